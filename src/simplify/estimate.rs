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
    /// The value of a node whose children have these, if it is a real number that a double holds.
    pub(super) fn of_node(op: &Math, children: &[Self]) -> Option<Self> {
        if let Some(number) = op.as_number() {
            return Self::of_number(number);
        }
        let operator =
            op.as_operator().filter(|op| !op.is_condition() && !matches!(op, If | True | False))?;
        // The bits of `corner` say in which direction each argument errs.
        let at = |corner: Option<usize>| {
            let mut arguments = [0.0; 3];
            for (position, (argument, child)) in arguments.iter_mut().zip(children).enumerate() {
                let direction = corner.map_or(0.0, |bits| if bits >> position & 1 == 1 { 1.0 } else { -1.0 });
                *argument = child.value + direction * child.error;
            }
            Some(operator.on_doubles(arguments)).filter(|value| value.is_finite())
        };
        let value = at(None).filter(|value| value.is_normal())?;
        let spread = (0..1 << children.len())
            .try_fold(0.0, |spread: f64, corner| Some(spread.max((at(Some(corner))? - value).abs())))?;
        Some(Self { value, error: spread + f64::EPSILON * value.abs() })
    }

    fn of_number(number: &Rational) -> Option<Self> {
        let value = number.to_f64();
        let is_exact = number.is_integer() && number.bits() <= f64::MANTISSA_DIGITS.into();
        let error = if is_exact { 0.0 } else { f64::EPSILON * value.abs() };
        number.is_in_double_range().then_some(Self { value, error })
    }
}
