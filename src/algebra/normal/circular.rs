//! Sines and cosines, as polynomials in those of a few basic angles.

use super::numbers::half;
use super::product::Product;
use super::ring::{GeneratorKind, Relation, Ring};
use super::units::{MAX_ANGLE_MULTIPLE, Multiple, UnitFamily};
use crate::algebra::polynomial::Polynomial;
use crate::numbers::Operator::*;
use crate::numbers::{PowerStep, Range, Rational, power_steps};

/// The cosine and the sine of one angle.
#[derive(Clone)]
pub(super) struct Rotation {
    pub(super) cosine: Product,
    pub(super) sine: Product,
}

impl Ring<'_> {
    /// The cosine and the sine of an angle.
    ///
    /// An angle that `is_related` to others is split into its parts. Otherwise only its quarter turns are split off,
    /// since the longer polynomial could cancel nothing.
    pub(super) fn rotation(&mut self, angle: &Product, is_related: bool) -> Option<Rotation> {
        let mut parts = self.linear_parts(angle)?;
        if !is_related && parts.len() > 1 {
            parts.retain(|(part, amount)| {
                self.is_pi(part) && amount.to_small().is_some_and(|(_, denominator)| denominator <= 2)
            });
            let turns = parts.first().map_or(Some(Product::number(0)), |(pi, amount)| pi.scaled(amount))?;
            let rest = self.subtract(angle, &turns)?;
            parts.push((rest.without_coefficient(), rest.coefficient));
        }
        let none = Rotation { cosine: Product::number(1), sine: Product::number(0) };
        parts.into_iter().try_fold(none, |total, (part, amount)| {
            let next =
                self.algebraic_rotation(&part, &amount).or_else(|| self.basic_rotation(part, &amount))?;
            self.compose(&total, &next)
        })
    }

    fn is_pi(&self, part: &Product) -> bool {
        self.sole_generator(part).is_some_and(|generator| *self.pool.op(generator.node) == Pi.into())
    }

    /// The addition formulas.
    fn compose(&mut self, a: &Rotation, b: &Rotation) -> Option<Rotation> {
        let cosine = self.subtract(&a.cosine.times(&b.cosine)?, &a.sine.times(&b.sine)?)?;
        let sine = self.add(&a.sine.times(&b.cosine)?, &a.cosine.times(&b.sine)?)?;
        Some(Rotation { cosine: self.lowest_terms(cosine)?, sine: self.lowest_terms(sine)? })
    }

    /// The rotation by a multiple of the angle, by repeated doubling. `count` is not zero.
    fn repeat(&mut self, once: &Rotation, count: i32) -> Option<Rotation> {
        if count == 0 {
            return None;
        }
        // The first two steps only lead from no rotation to `once`.
        let mut total = once.clone();
        for step in power_steps(count.unsigned_abs().into()).skip(2) {
            total = match step {
                PowerStep::Square => self.compose(&total, &total)?,
                PowerStep::Multiply => self.compose(&total, once)?,
            };
        }
        Some(Rotation { sine: total.sine.negated_if(count < 0), ..total })
    }

    /// The rotation by a rational multiple of π, or by an integer multiple of an inverse function.
    fn algebraic_rotation(&mut self, part: &Product, amount: &Rational) -> Option<Rotation> {
        if self.is_pi(part) {
            let cosine = self.cosine_of_half_turns(amount)?;
            return Some(Rotation {
                cosine,
                sine: self.cosine_of_half_turns(&amount.checked_sub(&half())?)?,
            });
        }
        let GeneratorKind::Inverse(function, arguments) = self.sole_generator(part)?.kind.clone() else {
            return None;
        };
        let count = amount.to_i64().filter(|count| count.abs() <= MAX_ANGLE_MULTIPLE)?;
        let (one, value) = (Product::number(1), arguments[0].clone());
        let once = match function {
            Asin | Acos => {
                let square = self.subtract(&one, &value.pow(2)?)?;
                let other = self.rational_power(&square, &half())?;
                let (cosine, sine) = if function == Asin { (other, value) } else { (value, other) };
                Rotation { cosine, sine }
            }
            Atan | Atan2 => {
                let run = arguments.get(1).unwrap_or(&one);
                let square = self.add(&value.pow(2)?, &run.pow(2)?)?;
                // At the origin the angle may have a value, but these quotients have none.
                if ![run, &value, &square].iter().any(|side| self.range_of(side).is_nonzero()) {
                    return None;
                }
                self.learn(&square, Range::POSITIVE);
                let scale = self.rational_power(&square, &-&half())?;
                Rotation { cosine: self.multiply(run, &scale)?, sine: self.multiply(&value, &scale)? }
            }
            _ => return None,
        };
        self.repeat(&once, count as i32)
    }

    /// The rotation by `amount * part`, in the pair of generators for the angles of that part.
    fn basic_rotation(&mut self, part: Product, amount: &Rational) -> Option<Rotation> {
        let family = UnitFamily::Angle(part.clone());
        let (cosine, count) = match self.units.multiple(&family, amount)? {
            Multiple::Known(cosine, count) => (cosine, count),
            Multiple::New(unit, count) => {
                let angle = part.scaled(&unit)?;
                let (argument, ranges) = (self.write(&angle)?, [self.range_of(&angle); 3]);
                let nodes = [self.pool.push(Cos, &[argument])?, self.pool.push(Sin, &[argument])?];
                let cosine =
                    self.add_generator(GeneratorKind::Cosine(angle), nodes[0], Range::image(Cos, ranges))?;
                let square = Polynomial::constant(1).minus(&Polynomial::power_of(cosine, 2)?, self.budget)?;
                let sine = self.add_generator(GeneratorKind::Sine, nodes[1], Range::image(Sin, ranges))?;
                self.generators[usize::from(sine)].relation = Some(Relation { degree: 2, value: square });
                self.units.register(family, cosine, unit, amount);
                (cosine, count)
            }
        };
        self.repeat(&Rotation { cosine: self.power_of(cosine, 1), sine: self.power_of(cosine + 1, 1) }, count)
    }
}
