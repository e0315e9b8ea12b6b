//! From values back to expressions, in the pool. The collector later searches for a smaller way to write each.

use super::product::Product;
use super::ring::{ExponentialForm, GeneratorKind, Ring};
use crate::algebra::laws::Laws;
use crate::algebra::polynomial::Polynomial;
use crate::numbers::Operator::*;
use crate::numbers::Rational;

/// A power of a number takes in a multiplier of its exponent if the base then stays this short: `8^x` for `2^(3x)`.
const MAX_MERGED_BASE_BITS: u64 = 7;
/// Logarithms of numbers are joined in one if its argument stays this short.
const MAX_MERGED_LOGARITHM_BITS: u64 = 24;

/// A subterm of the input with at most this many nodes, such as `x * y`, is as short as a monomial gets.
const MAX_SHORT_SUBTERM_SIZE: u64 = 3;

/// Nodes with integer exponents, to be multiplied.
type NodePowers = Vec<(usize, i32)>;

impl Ring<'_> {
    /// An expression for a value. A subterm of the input that has it serves, unless it is a long way to write a
    /// monomial.
    pub(super) fn write(&mut self, value: &Product) -> Option<usize> {
        let known = self.subterms.get(value).copied();
        let has_sum = value.factors.iter().any(|&(factor, _)| self.factors[factor].polynomial.len() > 1);
        if known.is_some_and(|known| has_sum || self.pool.size(known) <= MAX_SHORT_SUBTERM_SIZE) {
            return known;
        }
        let written = self.nested(|ring| ring.write_product(value, ExponentialForm::Rising));
        known.map(|known| self.pool.smaller(known, written)).or(written)
    }

    /// A value factor by factor. Its exponentials are joined in one, and so are its square roots of numbers.
    pub(super) fn write_product(&mut self, value: &Product, exponentials: ExponentialForm) -> Option<usize> {
        self.budget.spend(1 + value.factors.len())?;
        let value = self.with_whole_roots(value)?;
        let (mut coefficient, mut powers) = (value.coefficient.clone(), NodePowers::new());
        let (mut exponent, mut surd) = (Product::number(0), Rational::ONE);
        for &(factor, own) in &value.factors {
            let multiple = Rational::from(i64::from(own));
            match self.kind_of(factor).cloned() {
                Some(GeneratorKind::Exponential(unit)) => {
                    exponent = self.add(&exponent, &unit.scaled(&multiple)?)?
                }
                Some(GeneratorKind::Root { radicand, degree: 2, .. })
                    if own == 1 && radicand.factors.is_empty() =>
                {
                    surd = surd.checked_mul(&radicand.coefficient)?;
                }
                Some(GeneratorKind::Root { degree, node, .. })
                    if self.factors[factor].range.is_nonnegative() =>
                {
                    let root = self.write_root(node, &Rational::new(own.abs().into(), degree.into())?)?;
                    powers.push((root, own.signum()));
                }
                _ => {
                    let written = self.write_factor(factor, exponentials)?;
                    coefficient = coefficient.checked_mul(&written.scale.checked_powi(own.into())?)?;
                    exponent = self.add(&exponent, &written.exponent.scaled(&multiple)?)?;
                    powers.push((written.node, own));
                }
            }
        }
        if !surd.is_one() {
            let radicand = self.pool.number(surd)?;
            powers.insert(0, (self.pool.push(Sqrt, &[radicand])?, 1));
        }
        if !exponent.is_zero() {
            self.write_exponential(&exponent, &mut powers)?;
        }
        self.join_tangents(&mut powers)?;
        let product = self.write_powers(&coefficient, &powers)?;
        let distributed = match value.factors[..] {
            [(sum, 1)] if !value.coefficient.is_one() && self.factors[sum].polynomial.len() > 1 => self
                .factors[sum]
                .polynomial
                .scaled(&value.coefficient)
                .and_then(|sum| self.write_polynomial(&sum)),
            _ => None,
        };
        Some(self.pool.smaller(product, distributed))
    }

    /// Undoes the normal form's `√x / x`, which is `1 / √x`.
    fn with_whole_roots(&self, value: &Product) -> Option<Product> {
        value.factors.iter().try_fold(value.clone(), |value, &(factor, _)| {
            let (degree, power) = match self.kind_of(factor) {
                Some(GeneratorKind::Root { radicand, degree, .. }) => (*degree as i32, radicand.clone()),
                Some(GeneratorKind::Magnitude(inner)) => (2, inner.pow(2)?),
                _ => return Some(value),
            };
            let is_below = |&(part, own): &(usize, i32)| value.exponent(part) <= -own;
            if power.factors.is_empty() || !power.factors.iter().all(is_below) {
                return Some(value);
            }
            value.times(&power)?.times(&Product::power_of(factor, -degree))
        })
    }

    /// The node `radicand` to a rational power, as `sqrt` or `cbrt` where one of them fits.
    pub(super) fn write_root(&mut self, radicand: usize, exponent: &Rational) -> Option<usize> {
        match exponent.to_small()? {
            (1, 2) => self.pool.push(Sqrt, &[radicand]),
            (1, 3) => self.pool.push(Cbrt, &[radicand]),
            _ => {
                let exponent = self.pool.number(exponent.clone())?;
                self.pool.push(Pow, &[radicand, exponent])
            }
        }
    }

    /// Adds `exp(exponent)` to `powers`, with each multiple of a logarithm as a power of its argument.
    fn write_exponential(&mut self, exponent: &Product, powers: &mut NodePowers) -> Option<()> {
        // The exponent is sorted into pairs of a base and its exponent, and a `natural` rest whose base is e.
        let (mut natural, mut by_base) = (Product::number(0), Vec::<(Product, Product)>::new());
        for (part, amount) in self.linear_parts(exponent)? {
            let part = part.scaled(&amount)?;
            let logarithm = part.factors.iter().find_map(|&(factor, own)| match self.kind_of(factor) {
                Some(GeneratorKind::Logarithm(base)) if own == 1 => {
                    Some((Product::power_of(factor, 1), base.clone()))
                }
                _ => None,
            });
            let Some((logarithm, base)) = logarithm else {
                natural = self.add(&natural, &part)?;
                continue;
            };
            let part = part.over(&logarithm)?;
            match by_base.iter_mut().find(|(known, _)| *known == base) {
                Some((_, total)) => *total = self.add(total, &part)?,
                None => by_base.push((base, part)),
            }
        }
        // Bases with the same exponent are then multiplied: `2^x 3^x` is `6^x`.
        let mut by_exponent = Vec::<(Product, Product)>::new();
        for (mut base, mut exponent) in by_base {
            let merged = base.as_number().and_then(|number| number.checked_pow(&exponent.coefficient.abs()));
            if let Some(merged) = merged.filter(|merged| merged.bits() <= MAX_MERGED_BASE_BITS) {
                base = Product::number(merged);
                exponent = exponent.scaled(&exponent.coefficient.abs().recip()?)?;
            }
            if exponent.coefficient.is_negative()
                && self.write_size(&exponent.negated()) < self.write_size(&exponent)
            {
                base = base.pow(-1)?;
                exponent = exponent.negated();
            }
            match by_exponent.iter_mut().find(|(_, known)| *known == exponent) {
                Some((total, _)) => *total = total.times(&base)?,
                None => by_exponent.push((base, exponent)),
            }
        }
        for (base, exponent) in by_exponent {
            let is_reciprocal = base.coefficient <= Rational::ONE
                && base.factors.iter().all(|&(_, exponent)| exponent < 0)
                && base.coefficient.recip()?.is_integer();
            let base = self.write(&if is_reciprocal { base.pow(-1)? } else { base })?;
            let exponent = self.write(&exponent)?;
            powers.push((self.pool.push(Pow, &[base, exponent])?, if is_reciprocal { -1 } else { 1 }));
        }
        if natural == Product::number(1) {
            powers.push((self.pool.push(E, &[])?, 1));
        } else if !natural.is_zero() {
            let argument = self.write(&natural)?;
            powers.push((self.pool.push(Exp, &[argument])?, 1));
        }
        Some(())
    }

    fn write_size(&mut self, value: &Product) -> u64 {
        self.write(value).map_or(u64::MAX, |node| self.pool.size(node))
    }

    /// Replaces equal and opposite powers of a sine and a cosine by one of a tangent, where that has a value.
    fn join_tangents(&mut self, powers: &mut NodePowers) -> Option<()> {
        for place in 0..powers.len() {
            let (node, exponent) = powers[place];
            let (cosine, tangent) = match self.pool.op(node).as_operator() {
                Some(Sin) if self.allowed.contains(Laws::Circular) => (Cos, Tan),
                Some(Sinh) if self.allowed.contains(Laws::Hyperbolic) => (Cosh, Tanh),
                _ => continue,
            };
            let angle = self.pool.children(node)[0];
            let cosine = self.pool.push(cosine, &[angle])?;
            let has_value = tangent == Tanh || exponent > 0 || self.pool.range(cosine).is_nonzero();
            if has_value && let Some(partner) = powers.iter_mut().find(|power| **power == (cosine, -exponent))
            {
                partner.1 = 0;
                powers[place].0 = self.pool.push(tangent, &[angle])?;
            }
        }
        Some(())
    }

    /// The coefficient times the powers, as one fraction. A shared exponent is taken out: `a^2 / b^2` is `(a / b)^2`.
    pub(super) fn write_powers(&mut self, coefficient: &Rational, powers: &[(usize, i32)]) -> Option<usize> {
        if let [(_, first), _, ..] = *powers
            && first.abs() > 1
            && powers.iter().all(|(_, exponent)| exponent.abs() == first.abs())
        {
            let bases: NodePowers = powers.iter().map(|&(node, exponent)| (node, exponent / first)).collect();
            let base = self.write_powers(&Rational::ONE, &bases)?;
            return self.write_powers(coefficient, &[(base, first)]);
        }
        let (mut above, mut below) = (Vec::new(), Vec::new());
        for &(node, exponent) in powers.iter().filter(|&&(_, exponent)| exponent != 0) {
            let power = match exponent.abs() {
                1 => node,
                magnitude => {
                    let magnitude = self.pool.number(i64::from(magnitude))?;
                    self.pool.push(Pow, &[node, magnitude])?
                }
            };
            if exponent > 0 {
                above.push(power);
            } else {
                below.push(power);
            }
        }
        let is_unit = coefficient.abs().is_one() && !above.is_empty();
        if !is_unit {
            above.insert(0, self.pool.number(coefficient.clone())?);
        }
        let mut node = self.pool.chain(Mul, &above)?;
        if let Some(divisor) = self.pool.chain(Mul, &below) {
            node = self.pool.push(Div, &[node, divisor])?;
        }
        if is_unit && coefficient.is_negative() { self.pool.push(Neg, &[node]) } else { Some(node) }
    }

    /// A polynomial term by term.
    pub(super) fn write_polynomial(&mut self, polynomial: &Polynomial) -> Option<usize> {
        self.write_polynomial_over(polynomial, &Product::number(1))
    }

    /// A polynomial with each term divided by `divisor`, which is never zero.
    pub(super) fn write_polynomial_over(
        &mut self,
        polynomial: &Polynomial,
        divisor: &Product,
    ) -> Option<usize> {
        let mut terms: Vec<Product> = polynomial
            .terms()
            .iter()
            .map(|(powers, number)| self.product_of(powers).scaled(number)?.over(divisor))
            .collect::<Option<_>>()?;
        // The earliest generator's highest powers first, and the constant last.
        let order = |term: &Product| {
            term.factors
                .iter()
                .map(|&(factor, own)| (factor, -own))
                .chain([(usize::MAX, 0)])
                .collect::<Vec<_>>()
        };
        terms.sort_by_cached_key(order);
        let logarithm = self.join_logarithms(&mut terms);
        let mut write = |term: &Product| {
            let is_negative = term.coefficient.is_negative();
            Some((self.write(&term.clone().negated_if(is_negative))?, is_negative))
        };
        let mut nodes: Vec<_> = terms.iter().map(&mut write).collect::<Option<_>>()?;
        nodes.extend(logarithm.map(|node| (node, false)));
        self.pool.sum(&nodes)
    }

    /// Takes out of `terms` the integer multiples of logarithms of numbers, if there are several, and writes their sum.
    fn join_logarithms(&mut self, terms: &mut Vec<Product>) -> Option<usize> {
        let argument = |term: &Product| match &self.sole_generator(term)?.kind {
            GeneratorKind::Logarithm(value) => value.as_number()?.checked_pow(&term.coefficient),
            _ => None,
        };
        let arguments: Vec<Rational> = terms.iter().filter_map(argument).collect();
        let product = arguments.iter().try_fold(Rational::ONE, |product, next| product.checked_mul(next))?;
        if arguments.len() < 2 || product.bits() > MAX_MERGED_LOGARITHM_BITS {
            return None;
        }
        let others = terms.iter().filter(|term| argument(term).is_none()).cloned().collect();
        let product = self.pool.number(product)?;
        let logarithm = self.pool.push(Log, &[product])?;
        *terms = others;
        Some(logarithm)
    }
}
