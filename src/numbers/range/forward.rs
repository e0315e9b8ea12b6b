//! From the ranges of an operator's arguments to the range of its result.

use std::f64::consts;

use super::rounding;
use super::rounding::Direction::*;
use crate::numbers::Operator::{self, *};
use crate::numbers::{PowerStep, Range, power_steps};

impl Range {
    /// Encloses the operator's value wherever it has one. Operands beyond the arity must not be empty.
    ///
    /// [`Range::ALL`] is always a safe answer.
    pub(crate) fn image(operator: Operator, [a, b, c]: [Self; 3]) -> Self {
        let unit = Self::between(-1.0, 1.0);
        let one = Self::point(1.0);
        match operator {
            If => b.hull(c),
            // A truth value has no range.
            Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual | And | Or | Not | True | False
            | IsFinite | IsInf | IsNan | IsNormal | Signbit => Self::ALL,
            _ if a.is_empty() || b.is_empty() || c.is_empty() => Self::EMPTY,
            Add => a.add(b),
            Sub => a.sub(b),
            Mul => a.mul(b),
            Div => a.div(b),
            Neg => a.neg(),
            Fma => a.mul(b).add(c),
            Pow => a.pow(b),
            Sqrt => a.sqrt(),
            Cbrt => a.through_origin(libm::cbrt),
            Hypot => a.square().add(b.square()).sqrt(),
            Exp => a.exp(),
            Exp2 => a.mul(Self::near(consts::LN_2)).exp(),
            Expm1 => a.exp().sub(one).intersect(a.signs()),
            Log => a.log(),
            Log2 => a.log().mul(Self::near(consts::LOG2_E)),
            Log10 => a.log().mul(Self::near(consts::LOG10_E)),
            Log1p => a.add(one).log().intersect(a.signs()),
            Sin if a.is_within_quarter_turn() => a.through_origin(libm::sin).intersect(unit),
            Sin if a.is_within(Self::between(-consts::PI, consts::PI)) => a.signs().intersect(unit),
            // Cosine is even, and rises from -π to 0.
            Cos if a.is_within(Self::between(-consts::PI, consts::PI)) => {
                a.abs().neg().rising(libm::cos, (0.0, 1.0)).intersect(unit)
            }
            Sin | Cos => unit,
            Tan if a.is_within_quarter_turn() => a.through_origin(libm::tan),
            Asin => a.intersect(unit).through_origin(libm::asin),
            // The arccosine falls, so it rises as a function of `-a`.
            Acos => a.intersect(unit).neg().rising(|x| libm::acos(-x), (-1.0, 0.0)),
            Atan => a.through_origin(libm::atan),
            Atan2 => {
                let pi = Self::near(consts::PI).high;
                let low = if a.is_nonnegative() { 0.0 } else { -pi };
                Self::new(low, pi, a.nonzero).intersect(Self::angle_in_half_plane(a, b))
            }
            Sinh => a.through_origin(libm::sinh),
            Cosh => a.abs().rising(libm::cosh, (0.0, 1.0)),
            Tanh => a.through_origin(libm::tanh).intersect(unit),
            Asinh | Atanh => a.signs(),
            Acosh => Self::NONNEGATIVE,
            Erf => a.signs().intersect(unit),
            Erfc => Self::new(0.0, 2.0, true),
            Tgamma if a.is_nonnegative() => Self::POSITIVE,
            Tgamma => Self::NONZERO,
            Floor => Self::between(a.low.floor(), a.high.floor()),
            Ceil => Self::between(a.low.ceil(), a.high.ceil()),
            Trunc | Round | Nearbyint => Self::between(a.low.floor(), a.high.ceil()),
            Fmod => a.hull(Self::ZERO).intersect(b.hull(b.neg()).hull(Self::ZERO)),
            Remainder => b.hull(b.neg()).hull(Self::ZERO),
            Fabs => a.abs(),
            Fmin => a.neg().max(b.neg()).neg(),
            Fmax => a.max(b),
            Fdim => a.sub(b).max(Self::ZERO),
            Copysign if b.is_nonnegative() => a.abs(),
            Copysign => a.hull(a.neg()),
            Pi => Self::near(consts::PI),
            E => Self::near(consts::E),
            HalfPi => Self::near(consts::FRAC_PI_2),
            QuarterPi => Self::near(consts::FRAC_PI_4),
            OneOverPi => Self::near(consts::FRAC_1_PI),
            TwoOverPi => Self::near(consts::FRAC_2_PI),
            TwoOverSqrtPi => Self::near(consts::FRAC_2_SQRT_PI),
            Ln2 => Self::near(consts::LN_2),
            Ln10 => Self::near(consts::LN_10),
            Log2E => Self::near(consts::LOG2_E),
            Log10E => Self::near(consts::LOG10_E),
            Sqrt2 => Self::near(consts::SQRT_2),
            SqrtHalf => Self::near(consts::FRAC_1_SQRT_2),
            Tan | Lgamma | Infinity | Nan => Self::ALL,
        }
    }

    /// Whether the operator has a real value for all arguments in these ranges.
    ///
    /// Conventions differ on `(atan2 0 0)`, so it neither counts as having a value
    /// here, nor is ruled out by [`narrow_arguments`](Self::narrow_arguments).
    pub(crate) fn is_in_domain(operator: Operator, [a, b, _]: [Self; 3]) -> bool {
        match operator {
            Div | Fmod | Remainder => b.nonzero,
            Pow => match b.as_integer() {
                Some(exponent) => exponent >= 0.0 || a.nonzero,
                None => a.is_positive() || (a.is_nonnegative() && b.is_nonnegative()),
            },
            Sqrt => a.is_nonnegative(),
            Log | Log2 | Log10 | Tgamma | Lgamma => a.is_positive(),
            Log1p => a.low > -1.0,
            Tan => a.is_within_quarter_turn(),
            Asin | Acos => a.abs().high <= 1.0,
            Atanh => a.abs().high < 1.0,
            Acosh => a.low >= 1.0,
            Atan2 => a.nonzero || b.nonzero,
            Infinity | Nan => false,
            // Whether the branch that is taken has a value is for the caller to find out.
            If => true,
            _ => operator.is_total(),
        }
    }

    /// Encloses `(atan2 y x)` by an arctangent, if the points are all right of, above or below the origin.
    fn angle_in_half_plane(y: Self, x: Self) -> Self {
        let atan = |slope| Self::image(Atan, [slope, Self::ALL, Self::ALL]);
        let quarter_turn = Self::near(consts::FRAC_PI_2);
        if x.is_positive() {
            atan(y.div(x))
        } else if y.is_positive() {
            quarter_turn.sub(atan(x.div(y)))
        } else if y.neg().is_positive() {
            quarter_turn.neg().sub(atan(x.div(y)))
        } else {
            Self::ALL
        }
    }

    /// Encloses the real number whose nearest float is `value`.
    fn near(value: f64) -> Self {
        Self::between(value.next_down(), value.next_up())
    }

    /// Whether all values are strictly between -π/2 and π/2. The float for π/2 is below the true value.
    fn is_within_quarter_turn(self) -> bool {
        self.abs().high <= consts::FRAC_PI_2
    }

    /// The image under a strictly increasing function that takes `from` to exactly `to`.
    ///
    /// That one exact point keeps rounding from pushing a bound across it: `exp` of `[0, 1]` starts at 1, not just below.
    fn rising(self, function: fn(f64) -> f64, (from, to): (f64, f64)) -> Self {
        if self.is_empty() {
            return self;
        }
        let bound = |x: f64, direction| if x == from { to } else { rounding::loosen(function(x), direction) };
        let (low, high) = (bound(self.low, Down), bound(self.high, Up));
        let low = if self.low >= from { low.max(to) } else { low };
        let high = if self.high <= from { high.min(to) } else { high };
        Self::between(low, high)
    }

    /// The image under a function whose slope is between -1 and 1, which is narrow for a narrow range.
    pub(crate) fn gently_sloped(self, function: fn(f64) -> f64) -> Self {
        if !(self.low.is_finite() && self.high.is_finite()) {
            return Self::ALL;
        }
        let (start, width) = (function(self.low), rounding::add(self.high, -self.low, Up));
        Self::between(rounding::loosen(start, Down), rounding::loosen(start, Up))
            .add(Self::between(-width, width))
    }

    /// The image under a strictly increasing function that takes 0 to 0.
    fn through_origin(self, function: fn(f64) -> f64) -> Self {
        self.rising(function, (0.0, 0.0)).without_zero_if(self.nonzero)
    }

    pub(super) fn exp(self) -> Self {
        self.rising(libm::exp, (0.0, 1.0)).intersect(Self::POSITIVE)
    }

    pub(super) fn log(self) -> Self {
        self.intersect(Self::POSITIVE).rising(libm::log, (1.0, 0.0))
    }

    fn sqrt(self) -> Self {
        match self.intersect(Self::NONNEGATIVE) {
            radicand if radicand.is_empty() => radicand,
            Self { low, high, nonzero } => {
                Self::new(rounding::sqrt(low, Down), rounding::sqrt(high, Up), nonzero)
            }
        }
    }

    fn max(self, other: Self) -> Self {
        let nonzero = (self.nonzero && other.nonzero) || self.is_positive() || other.is_positive();
        Self::new(self.low.max(other.low), self.high.max(other.high), nonzero)
    }

    fn pow(self, exponent: Self) -> Self {
        match exponent.as_integer() {
            Some(n) if n.abs() <= f64::from(u32::MAX) => {
                let power = self.natural_power(n.abs() as u32);
                if n < 0.0 { power.recip() } else { power }
            }
            // No negative base has a value here. A positive one gives `exp(exponent * log(base))`, and 0 gives 0 or 1.
            _ if self.is_nonnegative() || exponent.has_no_integer() => {
                let of_positive = exponent.mul(self.log()).exp();
                if self.contains(0.0) { of_positive.hull(Self::between(0.0, 1.0)) } else { of_positive }
            }
            _ => Self::ALL.without_zero_if(self.nonzero),
        }
    }

    pub(super) fn natural_power(self, exponent: u32) -> Self {
        power_steps(exponent.into()).fold(Self::point(1.0), |power, step| match step {
            PowerStep::Square => power.square(),
            PowerStep::Multiply => power.mul(self),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [f64; 9] = [-7.0, -4.5, -1.0, -0.25, 0.0, 0.5, 1.0, 2.0, 4.5];

    /// Each sample, with a range that has it alone, and with wider ranges.
    fn values_in_ranges() -> impl Iterator<Item = (f64, Range)> {
        let ranges = |x: f64| [Range::point(x), Range::between(x - 0.5, x + 1.0), Range::ALL];
        SAMPLES.into_iter().flat_map(move |x| ranges(x).map(|range| (x, range)))
    }

    #[test]
    fn the_value_on_doubles_is_in_the_image_and_exists_in_the_domain() {
        for &operator in Operator::ALL {
            for (a, range_of_a) in values_in_ranges() {
                for (b, range_of_b) in values_in_ranges() {
                    let ranges = [range_of_a, range_of_b, range_of_a];
                    let value = operator.on_doubles([a, b, a]);
                    if value.is_finite() {
                        assert!(
                            Range::image(operator, ranges).contains(value),
                            "{operator} {a} {b}: {value}"
                        );
                    } else {
                        assert!(!Range::is_in_domain(operator, ranges), "{operator} {a} {b}");
                    }
                }
            }
        }
    }
}
