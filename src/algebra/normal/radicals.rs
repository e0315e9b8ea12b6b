//! Rational powers and absolute values.

use super::product::{FactorId, Product};
use super::ring::{GeneratorKind, Relation, Ring};
use super::signs::has_sign;
use super::units::{Multiple, UnitFamily};
use crate::numbers::Operator::*;
use crate::numbers::{Range, Rational};

/// The highest degree of a root. A power such as `x^0.318` is better treated as an exponential.
const MAX_DEGREE: i64 = 256;

/// What is known of the sign of the value under a root.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Radicand {
    Nonnegative,
    /// It may be negative, so the root must be a cube root.
    Signed,
}

impl Ring<'_> {
    /// A base to a rational power that has a value. So the base is not negative, unless the exponent is an integer.
    pub(super) fn rational_power(&mut self, base: &Product, exponent: &Rational) -> Option<Product> {
        let (numerator, degree) = exponent.to_small().filter(|&(_, degree)| degree <= MAX_DEGREE)?;
        let numerator = i32::try_from(numerator).ok()?;
        if degree == 1 || base.is_zero() {
            return self.raise(base, numerator);
        }
        if numerator < 0 {
            self.mark_nonzero(base);
        }
        let denested = match degree {
            2 => self.denested_root(base),
            3 => self.denested_cube_root(base),
            _ => None,
        };
        if let Some(root) = denested {
            return self.raise(&root, numerator);
        }
        let base = self.factored(base.clone())?;
        // The factors whose signs are unknown stay under one root, since only their product is known not to be
        // negative. Even that is unknown if another factor can be zero.
        let mut radicand = Product::number(1).negated_if(base.coefficient.is_negative());
        let mut others_are_nonzero = true;
        for &(factor, own) in &base.factors {
            let range = self.range_of_factor(factor);
            if own % 2 != 0 && !has_sign(range) {
                radicand.factors.push((factor, 1));
            } else {
                others_are_nonzero &= range.is_nonzero();
                radicand = radicand.negated_if(own % 2 != 0 && !range.is_nonnegative());
            }
        }
        if radicand.factors.is_empty() || !others_are_nonzero {
            return self.power_of_magnitude(&base, exponent);
        }
        let root = self.root_power(&radicand, exponent, Radicand::Nonnegative)?;
        let rest = self.power_of_magnitude(&base.over(&radicand)?, exponent)?;
        self.multiply(&root, &rest)
    }

    /// The real cube root. Each factor whose sign is unknown gets a root of its own.
    pub(super) fn cube_root(&mut self, value: &Product) -> Option<Product> {
        if let Some(root) = self.denested_cube_root(value) {
            return Some(root);
        }
        let (value, third) = (self.factored(value.clone())?, Rational::new(1, 3)?);
        let of_known_sign =
            value.only(|factor, _| has_sign(self.range_of_factor(factor))).scaled(&value.coefficient)?;
        let range = self.range_of(&of_known_sign);
        if !has_sign(range) {
            return None;
        }
        let mut root = self.power_of_magnitude(&of_known_sign, &third)?.negated_if(!range.is_nonnegative());
        for &(factor, own) in value.factors.iter().filter(|&&(factor, _)| of_known_sign.exponent(factor) == 0)
        {
            let power = self.root_power(
                &Product::power_of(factor, 1),
                &Rational::new(own.into(), 3)?,
                Radicand::Signed,
            )?;
            root = self.multiply(&root, &power)?;
        }
        Some(root)
    }

    /// The absolute value of `value`, to a power that has a value.
    pub(super) fn power_of_magnitude(&mut self, value: &Product, exponent: &Rational) -> Option<Product> {
        let number = self.power_of_number(&value.coefficient.abs(), exponent)?;
        value.factors.iter().try_fold(number, |product, &(factor, own)| {
            let exponent = exponent.checked_mul(&i64::from(own).into())?;
            let power = self.nested(|ring| ring.power_of_factor(factor, &exponent))?;
            self.multiply(&product, &power)
        })
    }

    /// The absolute value of one factor, to a power that has a value.
    fn power_of_factor(&mut self, factor: FactorId, exponent: &Rational) -> Option<Product> {
        match self.kind_of(factor) {
            _ if exponent.is_even() => {
                self.raise(&Product::power_of(factor, 1), exponent.to_i64()?.try_into().ok()?)
            }
            Some(GeneratorKind::Exponential(own)) if !exponent.is_integer() => {
                self.exponential(&own.scaled(exponent)?)
            }
            Some(GeneratorKind::Root { radicand, degree, .. })
                if !exponent.is_integer() && self.factors[factor].range.is_nonnegative() =>
            {
                let exponent = exponent.checked_div(&i64::from(*degree).into())?;
                self.root_power(&radicand.clone(), &exponent, Radicand::Nonnegative)
            }
            _ => {
                let magnitude = self.magnitude(factor)?;
                self.root_power(&magnitude, exponent, Radicand::Nonnegative)
            }
        }
    }

    /// The absolute value of a factor.
    pub(super) fn magnitude(&mut self, factor: FactorId) -> Option<Product> {
        let (value, range) = (Product::power_of(factor, 1), self.range_of_factor(factor));
        if has_sign(range) {
            return Some(value.negated_if(!range.is_nonnegative()));
        }
        let (count, square) = (self.generators.len(), self.expand(&value.pow(2)?)?);
        let magnitude = self.atom((Fabs.into(), vec![square.clone()]), |ring| {
            let node = ring.write(&value)?;
            Some((
                GeneratorKind::Magnitude(value),
                ring.pool.push(Fabs, &[node])?,
                Range::image(Fabs, [range; 3]),
            ))
        })?;
        // There is a generator at `count` only if this absolute value had not been met before.
        if let Some(new) = self.generators.get_mut(count) {
            new.relation = Some(Relation { degree: 2, value: square });
        }
        Some(magnitude)
    }

    /// A radicand with no denominator to a rational power, as a power of the generator for its roots.
    pub(super) fn root_power(
        &mut self,
        radicand: &Product,
        exponent: &Rational,
        sign: Radicand,
    ) -> Option<Product> {
        let signed = sign == Radicand::Signed;
        let (numerator, degree) = exponent.to_small().filter(|&(_, degree)| degree <= MAX_DEGREE)?;
        let numerator = i32::try_from(numerator).ok()?;
        if degree == 1 {
            return self.raise(radicand, numerator);
        }
        let (polynomial, amount) = (self.expand(radicand)?, Rational::new(1, degree)?);
        let family = if signed {
            UnitFamily::CubeRoot(polynomial.clone())
        } else {
            UnitFamily::Root(polynomial.clone())
        };
        let (variable, count) = match self.units.multiple(&family, &amount)? {
            Multiple::Known(variable, count) => (variable, count),
            Multiple::New(unit, count) => {
                // A hint from another family could ask for an even root of what may be negative.
                let (unit, count) = if signed { (amount.clone(), 1) } else { (unit, count) };
                let degree = u32::try_from(unit.recip()?.to_i64()?).ok()?;
                let range =
                    self.range_of(radicand).intersect(if signed { Range::ALL } else { Range::NONNEGATIVE });
                let node = self.write(radicand)?;
                self.pool.narrow(node, range);
                let root = self.write_root(node, &unit)?;
                let range =
                    Range::image(if signed { Cbrt } else { Pow }, [range, Range::around(&unit), Range::ALL]);
                let variable = self.add_generator(
                    GeneratorKind::Root { radicand: radicand.clone(), degree, node },
                    root,
                    range,
                )?;
                self.generators[usize::from(variable)].relation =
                    Some(Relation { degree, value: polynomial });
                self.units.register(family, variable, unit, &amount);
                (variable, count)
            }
        };
        self.raise(&self.power_of(variable, count), numerator)
    }
}
