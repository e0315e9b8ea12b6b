//! Sums, products and comparisons of machine integers, which are nearly all that guards and facts compute.
//!
//! These stay in registers, where a [`Rational`] goes through memory and has a destructor.

use std::cmp::Ordering;

use crate::numbers::Rational;
use crate::theory::{Facts, Value};

/// A machine integer, or one of two marks, which take the two least values of an `i64`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Small(pub i64);

impl Small {
    /// There is no value. No number reads as this, since [`Rational::to_i64`] never gives it.
    pub const NONE: Self = Self(i64::MIN);
    /// The general evaluator must decide. The integer that has these bits is thus left to it too, which is harmless.
    pub const OTHER: Self = Self(i64::MIN + 1);

    #[inline(always)]
    pub fn of_number(number: &Rational) -> Self {
        number.to_i64().map_or(Self::OTHER, Self)
    }

    #[inline(always)]
    pub fn of_value(value: &Value) -> Self {
        value.as_number().map_or(Self::OTHER, Self::of_number)
    }

    /// The constant of a class with these facts.
    #[inline(always)]
    pub fn of_constant(facts: &Facts) -> Self {
        facts
            .constant()
            .map_or(Self::NONE, |constant| constant.as_number().map_or(Self::OTHER, Self::of_number))
    }

    #[inline(always)]
    pub fn is_integer(self) -> bool {
        self.0 > Self::OTHER.0
    }
}

/// The primitives that are first tried on machine integers.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
}

impl Arithmetic {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => return None,
        })
    }

    /// The result, or [`Small::OTHER`] if it overflows or would read as a mark.
    #[inline(always)]
    pub fn apply(self, a: i64, b: i64) -> Small {
        let result = match self {
            Self::Add => a.checked_add(b),
            Self::Subtract => a.checked_sub(b),
            Self::Multiply => a.checked_mul(b),
            Self::Min => Some(a.min(b)),
            Self::Max => Some(a.max(b)),
        };
        Small(result.map_or(Small::OTHER.0, |result| result.max(Small::OTHER.0)))
    }
}

/// A comparison, as whether it holds of a number that is less than, equal to and greater than the other.
#[derive(Clone, Copy)]
pub(super) struct Order([bool; 3]);

impl Order {
    pub fn named(name: &str) -> Option<Self> {
        Some(Self(match name {
            "<" => [true, false, false],
            "<=" => [true, true, false],
            ">" => [false, false, true],
            ">=" => [false, true, true],
            _ => return None,
        }))
    }

    #[inline(always)]
    pub fn holds(self, ordering: Ordering) -> bool {
        self.0[(ordering as i8 + 1) as usize]
    }
}
