//! Exponentials, logarithms, hyperbolic functions and the gamma function.

use super::numbers::half;
use super::product::{FactorId, Product};
use super::ring::{Gamma, GeneratorKind, Ring};
use super::units::{Multiple, UnitFamily};
use crate::algebra::polynomial::Polynomial;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};

/// The most factors in which one gamma function is expressed through another. 170! is the last that a double holds.
const MAX_GAMMA_STEPS: i64 = 170;

impl Ring<'_> {
    /// The exponential of a sum is the product of those of its parts.
    pub(super) fn exponential(&mut self, exponent: &Product) -> Option<Product> {
        self.linear_parts(exponent)?.into_iter().try_fold(Product::number(1), |product, (part, amount)| {
            let power = self.nested(|ring| ring.exponential_of_inverse(&part, &amount));
            let power = power.or_else(|| self.exponential_of_part(part, &amount))?;
            self.multiply(&product, &power)
        })
    }

    /// The exponential of a multiple of a logarithm or of an inverse hyperbolic function, which is algebraic.
    fn exponential_of_inverse(&mut self, part: &Product, amount: &Rational) -> Option<Product> {
        let (base, scale) = match self.sole_generator(part)?.kind.clone() {
            GeneratorKind::Logarithm(value) => (value, Rational::ONE),
            GeneratorKind::Inverse(function, arguments) => self.as_logarithm(function, &arguments[0])?,
            _ => return None,
        };
        self.learn(&base, Range::POSITIVE);
        self.rational_power(&base, &amount.checked_mul(&scale)?)
    }

    /// An inverse hyperbolic function as a multiple of a logarithm: the logarithm's argument, and the multiple.
    pub(super) fn as_logarithm(
        &mut self,
        function: Operator,
        argument: &Product,
    ) -> Option<(Product, Rational)> {
        let one = Product::number(1);
        match function {
            Atanh => {
                let (above, below) = (self.add(&one, argument)?, self.subtract(&one, argument)?);
                Some((self.divide(&above, &below)?, half()))
            }
            Asinh | Acosh => {
                let radicand = self.add(&argument.pow(2)?, &one.negated_if(function == Acosh))?;
                let root = self.rational_power(&radicand, &half())?;
                Some((self.add(argument, &root)?, Rational::ONE))
            }
            _ => None,
        }
    }

    /// `exp(amount * part)`, as a power of the generator for the exponentials of that part.
    fn exponential_of_part(&mut self, part: Product, amount: &Rational) -> Option<Product> {
        let family = UnitFamily::Exponent(part.clone());
        let (variable, count) = match self.units.multiple(&family, amount)? {
            Multiple::Known(variable, count) => (variable, count),
            Multiple::New(unit, count) => {
                let exponent = part.scaled(&unit)?;
                let argument = self.write(&exponent)?;
                let node = self.pool.push(Exp, &[argument])?;
                let range = Range::image(Exp, [self.range_of(&exponent); 3]);
                let variable = self.add_generator(GeneratorKind::Exponential(exponent), node, range)?;
                self.units.register(family, variable, unit, amount);
                (variable, count)
            }
        };
        Some(self.power_of(variable, count))
    }

    /// `function` is `Sinh`, `Cosh` or `Tanh`.
    pub(super) fn hyperbolic(&mut self, function: Operator, argument: &Product) -> Option<Product> {
        let rising = self.exponential(argument)?;
        let falling = self.raise(&rising, -1)?;
        let twice = self.add(&rising, &falling.clone().negated_if(function != Cosh))?;
        if function != Tanh {
            return twice.scaled(&half());
        }
        let twice_cosh = self.add(&rising, &falling)?;
        self.divide(&twice, &twice_cosh)
    }

    /// The logarithm of the absolute value of something that is not zero, as a sum over its factors.
    pub(super) fn logarithm(&mut self, value: &Product) -> Option<Product> {
        if value.is_zero() {
            return None;
        }
        self.mark_nonzero(value);
        let value = self.factored(value.clone())?;
        let mut sum = Product::number(0);
        for (prime, exponent) in self.prime_powers(&value.coefficient.abs())? {
            let logarithm = self.logarithm_of_positive(Product::number(prime))?;
            sum = self.add(&sum, &logarithm.scaled(&exponent.into())?)?;
        }
        for &(factor, exponent) in &value.factors {
            let logarithm = self.nested(|ring| ring.logarithm_of_factor(factor))?;
            sum = self.add(&sum, &logarithm.scaled(&i64::from(exponent).into())?)?;
        }
        Some(sum)
    }

    fn logarithm_of_factor(&mut self, factor: FactorId) -> Option<Product> {
        match self.kind_of(factor).cloned() {
            Some(GeneratorKind::Exponential(exponent)) => Some(exponent),
            Some(GeneratorKind::Magnitude(value)) => self.logarithm(&value),
            Some(GeneratorKind::Root { radicand, degree, .. }) => {
                self.logarithm(&radicand)?.scaled(&Rational::new(1, degree.into())?)
            }
            _ => {
                let magnitude = self.magnitude(factor)?;
                self.logarithm_of_positive(magnitude)
            }
        }
    }

    /// The generator for the logarithm of a positive value that splits no further.
    fn logarithm_of_positive(&mut self, value: Product) -> Option<Product> {
        self.learn(&value, Range::POSITIVE);
        self.atom((Log.into(), vec![self.expand(&value)?]), |ring| {
            let (argument, range) = (ring.write(&value)?, Range::image(Log, [ring.range_of(&value); 3]));
            Some((GeneratorKind::Logarithm(value), ring.pool.push(Log, &[argument])?, range))
        })
    }

    /// The gamma function at `node` of the input, through `Γ(x + 1) = x Γ(x)`.
    ///
    /// It is expressed in the one with the lowest argument that the input has, since a lower one may have no value.
    pub(super) fn gamma(&mut self, argument: &Product, node: usize) -> Option<Product> {
        let constant = self.linear_parts(argument)?.into_iter().find(|(part, _)| part.factors.is_empty());
        let shift = constant.map_or(Rational::ZERO, |(_, amount)| amount);
        let rest = self.subtract(argument, &Product::number(shift.clone()))?;
        let fraction = shift.checked_sub(&shift.floor())?;
        let (mut value, lowest) = match (rest.is_zero(), fraction.to_small()?) {
            (true, (0, 1)) => (Product::number(1), Rational::ONE),
            (true, (1, 2)) => {
                let pi = self.pi()?;
                (self.rational_power(&pi, &fraction)?, fraction)
            }
            _ => self.lowest_gamma(&rest, &shift, fraction, node)?,
        };
        let steps = shift.checked_sub(&lowest)?.to_i64().filter(|steps| steps.abs() <= MAX_GAMMA_STEPS)?;
        for step in steps.min(0)..steps.max(0) {
            let next = self.add(&rest, &Product::number(lowest.checked_add(&step.into())?))?;
            value = if steps > 0 { self.multiply(&value, &next) } else { self.divide(&value, &next) }?;
        }
        Some(value)
    }

    /// The generator for the gamma functions of `rest + fraction` plus an integer, and its argument's constant term.
    ///
    /// If the generator that exists has a higher argument than `rest + shift`, this gives `None`, and leaves a hint
    /// that lowers it in the next reading.
    fn lowest_gamma(
        &mut self,
        rest: &Product,
        shift: &Rational,
        fraction: Rational,
        node: usize,
    ) -> Option<(Product, Rational)> {
        let [above, below] = self.expand_fraction(rest)?;
        let key = [above, below, Polynomial::constant(fraction)];
        if let Some(Gamma { value, shift: lowest, node: first_node, shift_of_node }) = self.gammas.get(&key) {
            if shift >= lowest {
                return Some((value.clone(), lowest.clone()));
            }
            let offset =
                shift_of_node.checked_sub(shift)?.to_i64().filter(|&offset| offset <= MAX_GAMMA_STEPS)?;
            let hint = self.units.hints.gamma_offsets.entry(*first_node).or_default();
            *hint = offset.max(*hint);
            self.units.is_stale = true;
            return None;
        }
        let offset = self.units.hints.gamma_offsets.get(&node).copied().unwrap_or(0);
        let lowest = shift.checked_sub(&offset.into())?;
        let argument = self.add(rest, &Product::number(lowest.clone()))?;
        let (written, range) = (self.write(&argument)?, Range::image(Tgamma, [self.range_of(&argument); 3]));
        let written = self.pool.push(Tgamma, &[written])?;
        let variable = self.add_generator(GeneratorKind::Opaque, written, range)?;
        let value = self.power_of(variable, 1);
        self.gammas.insert(
            key,
            Gamma { value: value.clone(), shift: lowest.clone(), node, shift_of_node: shift.clone() },
        );
        Some((value, lowest))
    }
}
