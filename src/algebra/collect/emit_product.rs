//! The search for a small expression for a monomial, by sharing powers, roots and absolute values among its factors.

use num_integer::Integer;

use super::arena::SignedExpr;
use super::state::{Collector, Contents, ProductSign};
use super::sum::{EXPONENT_SCALE, Factor, Factors, Monomial};
use crate::numbers::Operator::*;
use crate::numbers::Rational;

/// The scaled exponent of a square.
const SQUARE: i32 = 2 * EXPONENT_SCALE;
/// The scaled exponent of a square root.
const HALF: i32 = EXPONENT_SCALE / 2;
/// The scaled exponent of a cube root.
const THIRD: i32 = EXPONENT_SCALE / 3;
/// How many variables are tried, one at a time, inside a sum that they multiply. Each try emits that sum again.
const MAX_ABSORBED_VARIABLES: usize = 2;

fn inverses(factors: &[Factor]) -> Factors {
    factors.iter().map(|factor| factor.inverse()).collect()
}

/// Whether all the factors belong below the fraction line.
fn is_denominator(factors: &[Factor]) -> bool {
    factors.iter().all(|factor| factor.exponent < 0)
}

/// Factors with the same key may share one power, root or absolute value.
#[derive(Clone, Copy, PartialEq)]
enum GroupKey {
    /// An integer power of the base itself, by the magnitude of its scaled exponent.
    Power(i32),
    /// A power of a root or of an absolute value, by the scaled exponent of that root.
    Root(i32),
}

impl Collector<'_> {
    /// The best expression found for a monomial.
    pub(super) fn emit_monomial(&mut self, monomial: &Monomial) -> Option<SignedExpr> {
        if monomial.factors.is_empty() {
            return self.arena.number(&monomial.coefficient);
        }
        let lowered = self.with_roots_below(monomial).and_then(|lowered| self.emit_with_factors(&lowered));
        let expr = self.emit_with_factors(monomial)?;
        Some(lowered.map_or(expr, |lowered| self.arena.best(lowered, Some(expr))))
    }

    /// `√5 / 5` as `1 / √5`, if the coefficient's denominator takes in every square root of a number.
    fn with_roots_below(&self, monomial: &Monomial) -> Option<Monomial> {
        if monomial.coefficient.is_integer() {
            return None;
        }
        let mut lowered = monomial.clone();
        for factor in lowered.factors.iter_mut().filter(|factor| factor.exponent == HALF) {
            if let Contents::Number(number) = &self.bases[factor.base].contents {
                let (_, denominator) = lowered.coefficient.to_small()?;
                if denominator % number.to_i64()? != 0 {
                    return None;
                }
                lowered.coefficient = lowered.coefficient.checked_mul(number)?;
                factor.exponent = -HALF;
            }
        }
        (lowered != *monomial).then_some(lowered)
    }

    /// A monomial that has at least one factor, with its roots where they stand.
    fn emit_with_factors(&mut self, monomial: &Monomial) -> Option<SignedExpr> {
        let (factors, flip) = self.without_separate_signs(&monomial.factors)?;
        let magnitude = monomial.coefficient.abs();
        let expr = if magnitude.is_one() {
            self.emit_product(&factors)
        } else {
            self.emit_multiple(&magnitude, &factors)
        };
        Some(expr?.negated_if(flip != monomial.coefficient.is_negative()))
    }

    /// Whether a factor is signed, yet is no odd power of its base or of the base's cube root. `x |x|` is such a one.
    fn needs_separate_sign(factor: Factor) -> bool {
        factor.signed && !(factor.exponent % THIRD == 0 && factor.exponent / THIRD % 2 != 0)
    }

    /// Equal factors of which none needs a separate sign, and whether their product must be negated.
    ///
    /// A known sign of a product may remove several signs at once. Any other is written by splitting off the base
    /// itself, so a base may occur twice in the result.
    fn without_separate_signs(&self, factors: &[Factor]) -> Option<(Factors, bool)> {
        let (mut factors, mut flip) = (Factors::from_slice(factors), false);
        // A separate sign costs two nodes or more, and an absolute value one.
        let sign_cost =
            |f: Factor| 2 * i32::from(Self::needs_separate_sign(f)) + i32::from(f.is_odd() && !f.signed);
        for ProductSign { bases, negative } in &self.product_signs {
            let related = || factors.iter().filter(|factor| bases.contains(&factor.base));
            let gain: i32 =
                related().map(|&f| sign_cost(f) - sign_cost(Factor { signed: !f.signed, ..f })).sum();
            if gain > 0 && related().count() == bases.len() {
                for factor in &mut factors {
                    factor.signed ^= bases.contains(&factor.base);
                }
                flip ^= negative;
            }
        }
        let mut placed = Factors::with_capacity(factors.len());
        for factor in factors {
            if !Self::needs_separate_sign(factor) {
                if factor.exponent != 0 {
                    placed.push(factor);
                }
                continue;
            }
            // Splitting off the base would leave a negative power, which has no value at zero.
            if (1..EXPONENT_SCALE).contains(&factor.exponent) && !self.bases[factor.base].nonzero {
                return None;
            }
            let step = if factor.exponent < 0 { -EXPONENT_SCALE } else { EXPONENT_SCALE };
            placed.push(Factor { exponent: step, ..factor });
            placed.push(Factor { exponent: factor.exponent - step, signed: false, ..factor });
        }
        Some((placed, flip))
    }

    /// A positive number other than 1, times factors.
    fn emit_multiple(&mut self, magnitude: &Rational, factors: &[Factor]) -> Option<SignedExpr> {
        let (number, product) = (self.arena.number(magnitude)?, self.emit_product(factors)?);
        let mut best = self.arena.combine(Mul, number, product)?;
        let reciprocal = magnitude.recip()?;
        if reciprocal.is_integer() {
            let divisor = self.arena.number(&reciprocal)?;
            let quotient = self.arena.combine(Div, product, divisor);
            best = self.arena.best(best, quotient);
        }
        if is_denominator(factors) {
            let quotient = self.attach(number, factors);
            best = self.arena.best(best, quotient);
        }
        // Try the number inside each sum that is a factor or a divisor.
        for (position, &factor) in factors.iter().enumerate() {
            if factor.exponent.abs() != EXPONENT_SCALE || self.sum_under(factor).is_none() {
                continue;
            }
            // Multiplying a variable into the sum is free where it only raises powers that are there already.
            let is_variable = |other: Factor| {
                other.exponent == factor.exponent && self.is_plain(other) && self.is_leaf(other)
            };
            let variables: Vec<usize> =
                (0..factors.len()).filter(|&other| is_variable(factors[other])).collect();
            let scale = if factor.exponent < 0 { &reciprocal } else { magnitude };
            let tried_variables = variables.into_iter().take(MAX_ABSORBED_VARIABLES).map(Some);
            for variable in std::iter::once(None).chain(tried_variables) {
                let absorbed =
                    self.nested(|this| this.emit_with_scaled_sum(factors, position, scale, variable));
                best = self.arena.best(best, absorbed);
            }
        }
        Some(best)
    }

    /// Whether a factor's base is written as one node.
    fn is_leaf(&self, factor: Factor) -> bool {
        self.arena.cost(self.bases[factor.base].expr).size == 1
    }

    /// The product of `factors`, with the sum at `position` multiplied through by `scale` and by the base at
    /// `variable`, which has the same exponent as the sum.
    fn emit_with_scaled_sum(
        &mut self,
        factors: &[Factor],
        position: usize,
        scale: &Rational,
        variable: Option<usize>,
    ) -> Option<SignedExpr> {
        let is_left = |&(index, _): &(usize, Factor)| index != position && Some(index) != variable;
        let others: Factors =
            factors.iter().copied().enumerate().filter(is_left).map(|(_, factor)| factor).collect();
        let absorbed = variable.map(|index| Factor { exponent: EXPONENT_SCALE, ..factors[index] });
        let multiplier = Monomial { coefficient: scale.clone(), factors: absorbed.into_iter().collect() };
        let scaled = self.sum_under(factors[position])?.times(&[multiplier])?;
        let scaled = self.emit_sum(&scaled)?;
        if factors[position].exponent > 0 {
            return self.attach(scaled, &others);
        }
        let others = self.emit_product(&others)?;
        self.arena.combine(Div, others, scaled)
    }

    /// `expr` times the factors.
    fn attach(&mut self, expr: SignedExpr, factors: &[Factor]) -> Option<SignedExpr> {
        if factors.is_empty() {
            return Some(expr);
        }
        let (operator, other) = if is_denominator(factors) {
            (Div, self.emit_product(&inverses(factors))?)
        } else {
            (Mul, self.emit_product(factors)?)
        };
        self.arena.combine(operator, expr, other)
    }

    /// The best of three ways to write a product. No factor may need a separate sign or have the exponent zero.
    fn emit_product(&mut self, factors: &[Factor]) -> Option<SignedExpr> {
        match factors {
            [] => return self.arena.number(&Rational::ONE),
            &[factor] if factor.exponent == EXPONENT_SCALE && self.is_plain(factor) => {
                return Some(self.bases[factor.base].expr);
            }
            _ => {}
        }
        if let Some(&known) = self.emitted_products.get(factors) {
            return Some(known);
        }
        self.spend(factors.len())?;
        let best = self.nested(|this| {
            let candidates =
                [this.emit_as_quotient(factors), this.emit_in_groups(factors), this.emit_as_power(factors)];
            candidates.into_iter().flatten().reduce(|best, other| this.arena.best(best, Some(other)))
        })?;
        self.emitted_products.insert(factors.into(), best);
        Some(best)
    }

    /// The factors with positive exponents over those with negative ones, if there are any of the latter.
    fn emit_as_quotient(&mut self, factors: &[Factor]) -> Option<SignedExpr> {
        let (below, above): (Factors, Factors) =
            factors.iter().copied().partition(|factor| factor.exponent < 0);
        if below.is_empty() {
            return None;
        }
        let above = self.emit_product(&above)?;
        self.attach(above, &below)
    }

    fn group_key(&self, factor: Factor) -> GroupKey {
        if self.is_plain(factor) {
            GroupKey::Power(factor.exponent.abs())
        } else {
            GroupKey::Root(factor.exponent.gcd(&EXPONENT_SCALE))
        }
    }

    /// The first factor's group times the others, or each factor in turn if all are in one group.
    fn emit_in_groups(&mut self, factors: &[Factor]) -> Option<SignedExpr> {
        let key = self.group_key(*factors.first()?);
        let (group, others): (Factors, Factors) =
            factors.iter().copied().partition(|&f| self.group_key(f) == key);
        if others.is_empty() {
            let (first, rest) = factors.split_first().filter(|(_, rest)| !rest.is_empty())?;
            return rest
                .iter()
                .try_fold(self.emit_product(&[*first])?, |product, &next| self.attach(product, &[next]));
        }
        let (first, second) = if is_denominator(&group) { (others, group) } else { (group, others) };
        let first = self.emit_product(&first)?;
        self.attach(first, &second)
    }

    /// One power, root or absolute value of a product.
    fn emit_as_power(&mut self, factors: &[Factor]) -> Option<SignedExpr> {
        let common = factors.iter().fold(0, |common, factor| common.gcd(&factor.exponent));
        let common = if is_denominator(factors) { -common } else { common };
        // A power such as 3/2 may also be written as a root of an integer power.
        let unit = common.gcd(&EXPONENT_SCALE);
        let as_root =
            if unit != common && unit != EXPONENT_SCALE { self.emit_raised(factors, unit) } else { None };
        match self.emit_raised(factors, common) {
            Some(power) => Some(self.arena.best(power, as_root)),
            None => as_root,
        }
    }

    /// The factors as some product to the power `exponent`, which divides all their exponents.
    fn emit_raised(&mut self, factors: &[Factor], exponent: i32) -> Option<SignedExpr> {
        let mut inner = Factors::with_capacity(factors.len());
        for factor in factors {
            let whole =
                Factor { exponent: (factor.exponent / exponent).checked_mul(EXPONENT_SCALE)?, ..*factor };
            inner.push(Factor { signed: whole.is_odd() && !self.bases[factor.base].nonnegative, ..whole });
        }
        let keeps_signs = inner.iter().zip(factors).all(|(inner, outer)| inner.signed == outer.signed);
        // That power would be the product itself, and the search would go round in a circle.
        if exponent == EXPONENT_SCALE && keeps_signs {
            return None;
        }
        // Only a cube root or an odd power lets signs through. Any other power is that of a magnitude.
        let is_odd = exponent == THIRD || (exponent % SQUARE).abs() == EXPONENT_SCALE;
        let carries_signs = is_odd && keeps_signs;
        if !carries_signs && factors.iter().any(|factor| factor.signed) {
            return None;
        }
        let product = self.emit_product(&inner)?;
        let power = self.arena.number(&Rational::new(exponent.into(), EXPONENT_SCALE.into())?)?.positive;
        if carries_signs {
            return if exponent == THIRD {
                self.arena.odd(Cbrt, product, None)
            } else {
                self.arena.odd(Pow, product, Some(power))
            };
        }
        if exponent % SQUARE == 0 {
            let base = self.arena.magnitude(product);
            let as_power = self.arena.opaque(Pow.into(), &[base, power])?;
            let as_square = if exponent == SQUARE { self.arena.combine(Mul, product, product) } else { None };
            return Some(self.arena.best(as_power, as_square));
        }
        let magnitude = self.emit_magnitude(product, &inner)?;
        match exponent {
            EXPONENT_SCALE => Some(magnitude),
            HALF => self.arena.opaque(Sqrt.into(), &[magnitude.positive]),
            THIRD => self.arena.odd(Cbrt, magnitude, None),
            _ => self.arena.opaque(Pow.into(), &[magnitude.positive, power]),
        }
    }

    /// The absolute value of `product`, which is an expression of `factors`.
    fn emit_magnitude(&mut self, product: SignedExpr, factors: &[Factor]) -> Option<SignedExpr> {
        let signed: Vec<usize> =
            factors.iter().filter(|factor| factor.signed).map(|factor| factor.base).collect();
        if signed.is_empty() {
            return Some(product);
        }
        match self.product_signs.iter().find(|known| known.bases == signed) {
            Some(known) => Some(product.negated_if(known.negative)),
            None => self.arena.opaque(Fabs.into(), &[self.arena.magnitude(product)]),
        }
    }
}
