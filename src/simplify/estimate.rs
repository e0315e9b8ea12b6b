//! Constant terms in floating point, each with an estimate of its error.

use crate::numbers::Operator::{False, If, True};
use crate::numbers::Rational;
use crate::theory::Math;

/// A real number that is within about `error` of `value`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Estimate {
    /// The estimate for a node from those for its children, if its value is a real number that a double holds.
    ///
    /// The error is the most that the value moves when each argument is off by its own error, plus one rounding.
    pub(super) fn of_node(op: &Math, children: &[Self]) -> Option<Self> {
        if let Some(number) = op.as_number() {
            return Self::of_number(number);
        }
        let operator =
            op.as_operator().filter(|op| !op.is_condition() && !matches!(op, If | True | False))?;
        // The value with each argument moved by a multiple of its error, which `shift` gives for its position.
        let evaluate = |shift: &dyn Fn(usize) -> f64| {
            let mut arguments = [0.0; 3];
            for (position, (argument, child)) in arguments.iter_mut().zip(children).enumerate() {
                *argument = child.value + shift(position) * child.error;
            }
            Some(operator.on_doubles(arguments)).filter(|value| value.is_finite())
        };
        let value = evaluate(&|_| 0.0).filter(|value| value.is_normal())?;
        let mut spread: f64 = 0.0;
        // Each bit of `corner` says in which direction one argument errs.
        for corner in 0..1_usize << children.len() {
            let moved = evaluate(&|position| if corner >> position & 1 == 1 { 1.0 } else { -1.0 })?;
            spread = spread.max((moved - value).abs());
        }
        Some(Self { value, error: spread + f64::EPSILON * value.abs() })
    }

    fn of_number(number: &Rational) -> Option<Self> {
        let value = number.to_f64();
        let is_exact = number.is_integer() && number.bits() <= f64::MANTISSA_DIGITS.into();
        let error = if is_exact { 0.0 } else { f64::EPSILON * value.abs() };
        number.is_in_double_range().then_some(Self { value, error })
    }
}
