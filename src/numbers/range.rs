//! Sets of reals that enclose an expression's values, and arithmetic that only ever widens them.
//!
//! The method is interval arithmetic with outward rounding, and a flag that excludes zero. `forward` goes from the
//! ranges of arguments to that of the result, and `backward` the other way, as in constraint propagation.
//!
//! If `x` is in `[1, 4]`, then `forward` puts `(sqrt x)` in `[1, 2]`. If all that is known is that `(sqrt x)` has a
//! value in `[1, 2]`, then `backward` puts `x` in `[1, 4]`.

mod backward;
mod forward;
mod rounding;

use std::fmt;

use super::{Operator, Rational};
use rounding::Direction::{Down, Up};

/// A closed interval of reals, possibly without zero.
///
/// Bounds are floats rounded outward, so every true value is inside. An infinite bound stands for
/// no bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    low: f64,
    high: f64,
    /// Always set where the bounds exclude zero, so that equal sets compare equal.
    nonzero: bool,
}

/// A [`Range`] without its seven bytes of padding, so that the other facts of a class can use that room.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, packed)]
pub(crate) struct PackedRange(f64, f64, bool);

impl PackedRange {
    #[inline]
    pub(crate) const fn new(Range { low, high, nonzero }: Range) -> Self {
        Self(low, high, nonzero)
    }

    #[inline]
    pub(crate) fn get(self) -> Range {
        Range { low: self.0, high: self.1, nonzero: self.2 }
    }
}

impl Range {
    /// All reals.
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, nonzero: false };
    pub(crate) const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, nonzero: true };
    pub(crate) const NONZERO: Self = Self { nonzero: true, ..Self::ALL };
    pub(crate) const NONNEGATIVE: Self = Self { low: 0.0, ..Self::ALL };
    pub(crate) const POSITIVE: Self = Self { nonzero: true, ..Self::NONNEGATIVE };
    const ZERO: Self = Self { low: 0.0, high: 0.0, nonzero: false };

    /// Neither bound may be NaN.
    fn new(low: f64, high: f64, nonzero: bool) -> Self {
        if low > high || (nonzero && low == 0.0 && high == 0.0) {
            return Self::EMPTY;
        }
        // A lower bound that overflowed to infinity would exclude every real, so it becomes the largest double, and
        // likewise an upper bound. Adding 0 turns -0 into 0.
        let (low, high) = (low.min(f64::MAX) + 0.0, high.max(f64::MIN) + 0.0);
        Self { low, high, nonzero: nonzero || low > 0.0 || high < 0.0 }
    }

    fn between(low: f64, high: f64) -> Self {
        Self::new(low, high, false)
    }

    fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    /// A narrow range around a number: a single point if a float holds it exactly.
    pub(crate) fn around(number: &Rational) -> Self {
        let nearest = number.to_f64();
        // A double holds a short numerator over a power of 2 exactly.
        if let Some((numerator, denominator)) = number.to_small()
            && numerator.abs() < 1 << f64::MANTISSA_DIGITS
            && denominator.count_ones() == 1
        {
            return Self::point(nearest);
        }
        let sign = if number.is_negative() { Self::POSITIVE.neg() } else { Self::POSITIVE };
        if nearest.is_nan() {
            return sign;
        }
        Self::between(rounding::loosen(nearest, Down), rounding::loosen(nearest, Up)).intersect(sign)
    }

    /// The values of `a - b` for which `(comparison a b)` holds; all reals for other operators.
    pub(crate) fn of_difference(comparison: Operator) -> Self {
        match comparison {
            Operator::Less => Self::POSITIVE.neg(),
            Operator::LessEqual => Self::NONNEGATIVE.neg(),
            Operator::Greater => Self::POSITIVE,
            Operator::GreaterEqual => Self::NONNEGATIVE,
            Operator::Equal => Self::ZERO,
            Operator::NotEqual => Self::NONZERO,
            _ => Self::ALL,
        }
    }

    /// No value is below this. It may be minus infinity.
    pub fn low(self) -> f64 {
        self.low
    }

    /// No value is above this. It may be infinity.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether zero is excluded.
    pub fn is_nonzero(self) -> bool {
        self.nonzero
    }

    /// Whether there is no value at all.
    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// Whether `value` is inside.
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high && !(self.nonzero && value == 0.0)
    }

    /// Whether every value is also in `other`.
    #[inline]
    pub(crate) fn is_within(self, other: Self) -> bool {
        (other.low <= self.low) & (self.high <= other.high) & (self.nonzero | !other.nonzero)
    }

    #[inline]
    pub(crate) fn is_all(self) -> bool {
        Self::ALL.is_within(self)
    }

    pub(crate) fn is_nonnegative(self) -> bool {
        self.low >= 0.0
    }

    pub(crate) fn is_nonpositive(self) -> bool {
        self.high <= 0.0
    }

    fn is_positive(self) -> bool {
        self.is_within(Self::POSITIVE)
    }

    /// The one value, if it is an integer.
    fn as_integer(self) -> Option<f64> {
        (self.low == self.high && self.low.fract() == 0.0).then_some(self.low)
    }

    fn has_no_integer(self) -> bool {
        self.high.floor() < self.low
    }

    pub(crate) fn intersect(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high), self.nonzero || other.nonzero)
    }

    /// The least range that holds both.
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high), self.nonzero && other.nonzero)
    }

    pub(crate) fn without_zero_if(self, nonzero: bool) -> Self {
        Self::new(self.low, self.high, self.nonzero || nonzero)
    }

    /// All reals with the signs that occur here.
    pub(crate) fn signs(self) -> Self {
        let low = if self.is_nonnegative() { 0.0 } else { f64::NEG_INFINITY };
        let high = if self.is_nonpositive() { 0.0 } else { f64::INFINITY };
        Self::new(low, high, self.nonzero)
    }

    pub(crate) fn neg(self) -> Self {
        Self::new(-self.high, -self.low, self.nonzero)
    }

    fn abs(self) -> Self {
        Self::new(self.low.max(-self.high).max(0.0), self.high.max(-self.low), self.nonzero)
    }

    pub(crate) fn add(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (low, high) =
            (rounding::add(self.low, other.low, Down), rounding::add(self.high, other.high, Up));
        // The operands cannot cancel if they are on the same side of zero, or if one of them is zero.
        let cannot_cancel = (self.is_nonnegative() && other.is_nonnegative())
            || (self.is_nonpositive() && other.is_nonpositive())
            || self == Self::ZERO
            || other == Self::ZERO;
        Self::new(low, high, cannot_cancel && (self.nonzero || other.nonzero))
    }

    pub(crate) fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for a in [self.low, self.high] {
            for b in [other.low, other.high] {
                let (below, above) = rounding::mul(a, b);
                (low, high) = (low.min(below), high.max(above));
            }
        }
        Self::new(low, high, self.nonzero && other.nonzero)
    }

    /// The reciprocals of the values other than zero.
    fn recip(self) -> Self {
        if self.without_zero_if(true).is_empty() {
            Self::EMPTY
        } else if self.is_nonnegative() {
            Self::new(rounding::recip(self.high, Down), rounding::recip(self.low, Up), true)
        } else if self.is_nonpositive() {
            self.neg().recip().neg()
        } else {
            Self::NONZERO
        }
    }

    pub(crate) fn div(self, other: Self) -> Self {
        self.mul(other.recip())
    }

    /// Tighter than a product with itself, whose factors may take opposite signs.
    pub(crate) fn square(self) -> Self {
        self.abs().mul(self.abs())
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("no value");
        }
        let hole = if self.nonzero && self.low <= 0.0 && self.high >= 0.0 { " without 0" } else { "" };
        write!(f, "[{:?}, {:?}]{hole}", self.low(), self.high())
    }
}
