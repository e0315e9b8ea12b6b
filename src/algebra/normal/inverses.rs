//! Relations among the inverse circular and hyperbolic functions, which are generators with none of their own.

use super::product::{FactorId, Product};
use super::ring::{GeneratorKind, Ring};
use super::signs::has_sign;
use crate::algebra::laws::Laws;
use crate::algebra::polynomial::{Polynomial, Powers, Variable};
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};

/// The most angles of one sum that are combined. Every subset of them is tried.
const MAX_ANGLES: usize = 5;
/// A sum of angles is recognized if this many times it, or fewer, is a whole number of quarter turns.
const MAX_MULTIPLE: i64 = 12;
/// Two turns. A wider range holds more than one angle with any given sine and cosine.
const MAX_QUARTER_TURNS: f64 = 8.0;
/// The steps for the sine and cosine of one sum.
const STEPS_FOR_ROTATION: usize = 20_000;

impl Ring<'_> {
    /// A simpler value for a node with this operator, if a relation gives one.
    pub(super) fn with_inverses_related(&mut self, operator: Operator, value: &Product) -> Option<Product> {
        let is_circular = self.allowed.contains(Laws::Circular);
        match operator {
            Add | Sub if is_circular => {
                self.with_known_angles(value).or_else(|| self.with_logarithms_cancelled(value))
            }
            Add | Sub => self.with_logarithms_cancelled(value),
            Asin | Acos | Atan | Atan2 if is_circular => self.with_known_angles(value),
            Mul | Div if is_circular => self.without_polar_tangent(value),
            _ => None,
        }
    }

    /// A sum with logarithms for its inverse hyperbolic functions, if it then has fewer terms.
    fn with_logarithms_cancelled(&mut self, value: &Product) -> Option<Product> {
        let has = |test: fn(&GeneratorKind) -> bool| {
            value.factors.iter().any(|&(factor, _)| self.mentions(factor, test))
        };
        let may_cancel = self.allowed.contains(Laws::Hyperbolic)
            && has(|kind| matches!(kind, GeneratorKind::Inverse(Asinh | Acosh | Atanh, _)))
            && has(|kind| matches!(kind, GeneratorKind::Logarithm(_)));
        if !may_cancel {
            return None;
        }
        let (parts, mut sum) = (self.linear_parts(value)?, Product::number(0));
        for (part, amount) in &parts {
            let mut term = part.scaled(amount)?;
            for &(factor, _) in part.factors.iter().filter(|&&(_, exponent)| exponent == 1) {
                if let Some(GeneratorKind::Inverse(function, arguments)) = self.kind_of(factor).cloned()
                    && let Some((base, scale)) = self.as_logarithm(function, &arguments[0])
                {
                    let logarithm = self.logarithm(&base)?.scaled(&scale)?;
                    term = self.multiply(&term.over(&Product::power_of(factor, 1))?, &logarithm)?;
                }
            }
            sum = self.add(&sum, &term)?;
        }
        (self.linear_parts(&sum)?.len() < parts.len()).then_some(sum)
    }

    /// `value` with multiples of π for angles such as `asin(1/2)` and `atan(2/5) + atan(5/2)`, if it has any.
    fn with_known_angles(&mut self, value: &Product) -> Option<Product> {
        value.factors.iter().filter(|&&(_, exponent)| exponent == 1).find_map(|&(factor, _)| {
            let zero = self.angles_by_cofactor(factor).into_iter().find_map(|(cofactor, angles)| {
                self.relation_among(&angles)?.times(&Polynomial::term(cofactor, Rational::ONE), self.budget)
            })?;
            let simpler = self.factors[factor].polynomial.minus(&zero, self.budget)?;
            let simpler = self.as_product(simpler)?;
            self.multiply(&simpler, &value.over(&Product::power_of(factor, 1))?)
        })
    }

    fn is_angle(&self, variable: Variable) -> bool {
        matches!(self.generator(variable).kind, GeneratorKind::Inverse(Asin | Acos | Atan | Atan2, _))
    }

    /// The multiples of single angles in a factor, grouped by the other generators that multiply them.
    fn angles_by_cofactor(&self, factor: FactorId) -> Vec<(Powers, Vec<(Powers, Rational)>)> {
        let mut groups: Vec<(Powers, Vec<_>)> = Vec::new();
        for (powers, amount) in self.factors[factor].polynomial.terms() {
            let angle = powers.only(|variable| self.is_angle(variable));
            if angle.iter().map(|(_, exponent)| exponent).sum::<u32>() != 1 {
                continue;
            }
            if self.budget.spend(1 + groups.len()).is_none() {
                break;
            }
            let cofactor = powers.only(|variable| !self.is_angle(variable));
            match groups.iter_mut().find(|(known, _)| *known == cofactor) {
                Some((_, angles)) => angles.push((angle, amount.clone())),
                None => groups.push((cofactor, vec![(angle, amount.clone())])),
            }
        }
        groups
    }

    /// Some of the terms minus the multiple of π that they add up to, which is a polynomial with the value zero.
    fn relation_among(&mut self, angles: &[(Powers, Rational)]) -> Option<Polynomial> {
        let angles = &angles[..angles.len().min(MAX_ANGLES)];
        (1..1_usize << angles.len()).find_map(|subset| {
            let chosen = angles.iter().enumerate().filter(|(place, _)| subset >> place & 1 == 1);
            let sum = Polynomial::sum_of(chosen.map(|(_, term)| term.clone()).collect())?;
            let (scale, whole_multiples) = sum.primitive()?;
            let half_turns = self.half_turns_in(whole_multiples)?.checked_mul(&scale)?;
            let known = self.pi()?.scaled(&half_turns)?;
            sum.minus(&self.expand(&known)?, self.budget)
        })
    }

    /// A sum of angles divided by π, if that is a number. Its sine and cosine give it up to whole turns, and its range
    /// must settle those.
    fn half_turns_in(&mut self, sum: Polynomial) -> Option<Rational> {
        let (is_single, sum) = (sum.len() == 1, self.as_product(sum)?);
        let quarter_turns = self.range_of(&sum).div(Range::image(HalfPi, [Range::ALL; 3]));
        // One angle with a wide range has a variable argument, and so is no constant.
        if is_single && quarter_turns.high() - quarter_turns.low() > 1.0 / MAX_MULTIPLE as f64 {
            return None;
        }
        for multiple in 1..=MAX_MULTIPLE {
            let range = Range::image(Mul, [quarter_turns, Range::around(&multiple.into()), Range::ALL]);
            let (first, last) = (range.low().ceil(), range.high().floor());
            let is_narrow = last - first < MAX_QUARTER_TURNS && first.abs() < f64::from(i32::MAX);
            if !is_narrow {
                return None;
            }
            if first > last {
                continue;
            }
            let (angle, budget) = (sum.scaled(&multiple.into())?, self.budget);
            let Some(phase) = budget.portion(STEPS_FOR_ROTATION, || self.phase_of(&angle)) else { continue };
            let mut counts = (first as i64..=last as i64).filter(|count| count.rem_euclid(4) == phase);
            let (Some(count), None) = (counts.next(), counts.next()) else { return None };
            return Rational::new(count, 2 * multiple);
        }
        None
    }

    /// The number of quarter turns in an angle modulo 4, if it is a whole number.
    fn phase_of(&mut self, angle: &Product) -> Option<i64> {
        let rotation = self.rotation(angle, true)?;
        let (phase, unit) = match (rotation.sine.is_zero(), rotation.cosine.is_zero()) {
            (true, _) => (0, rotation.cosine),
            (_, true) => (1, rotation.sine),
            _ => return None,
        };
        let range = self.range_of(&unit);
        has_sign(range).then_some(if range.is_nonnegative() { phase } else { phase + 2 })
    }

    /// `value` with `y` for `x tan(θ)` and `x` for `y / tan(θ)`, where `θ` is `atan2(y, x)`, if it has either.
    ///
    /// This uses `x sin(θ) = y cos(θ)`, which holds at the origin too, whatever the angle is there.
    fn without_polar_tangent(&mut self, value: &Product) -> Option<Product> {
        value.factors.iter().find_map(|&(factor, exponent)| {
            let GeneratorKind::Cosine(angle) = self.kind_of(factor)? else { return None };
            let GeneratorKind::Inverse(Atan2, arguments) = &self.sole_generator(angle)?.kind else {
                return None;
            };
            let [y, x] = &arguments[..] else { return None };
            if !angle.coefficient.is_one() {
                return None;
            }
            let sine = self.generator(self.as_variable(factor)? + 1).factor;
            // A tangent has its sine and its cosine on opposite sides of the fraction.
            if exponent.signum() != -value.exponent(sine).signum() {
                return None;
            }
            let x_sine = x.times(&Product::power_of(sine, 1))?;
            let y_cosine = y.times(&Product::power_of(factor, 1))?;
            let (old, new) = if exponent < 0 { (x_sine, y_cosine) } else { (y_cosine, x_sine) };
            let old = self.refresh(old)?;
            // The old side may be zero, so it is taken out only as often as the value has it.
            let above = old.factors.iter().filter(|&&(_, exponent)| exponent > 0);
            let count = above.map(|&(part, own)| value.exponent(part) / own).min()?.min(exponent.abs());
            if count <= 0 {
                return None;
            }
            self.multiply(&value.over(&old.pow(count)?)?, &new.pow(count)?)
        })
    }
}
