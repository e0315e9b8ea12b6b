//! From the fact that an operator has a value in some range to the ranges of its arguments.

use crate::numbers::Operator::{self, *};
use crate::numbers::Range;

impl Range {
    /// Ranges that the first two arguments must lie in, given that the operator has a value in `result`.
    ///
    /// An operator that is not listed narrows nothing, which is always safe.
    pub(crate) fn narrow_arguments(operator: Operator, result: Self, [a, b]: [Self; 2]) -> [Self; 2] {
        let nonzero_like_result = Self::ALL.without_zero_if(result.nonzero);
        // A factor that may be zero says nothing about the other, unless the product is not zero.
        let cofactor =
            |factor: Self| if factor.nonzero || result.nonzero { result.div(factor) } else { Self::ALL };
        let first = match operator {
            Add => result.sub(b),
            Sub => result.add(b),
            Mul => cofactor(b),
            Div => result.mul(b.without_zero_if(true)),
            Neg => result.neg(),
            Pow => {
                // A negative base needs a whole exponent, and an odd power has the sign of its base.
                let domain = if b.has_no_integer() { Self::NONNEGATIVE } else { Self::ALL };
                let is_odd_power = b.as_integer().is_some_and(|n| n % 2.0 != 0.0);
                let sign = if is_odd_power { result.signs() } else { Self::ALL };
                // Zero has no negative power, and its positive powers are zero.
                let is_base_nonzero = b.nonzero && (b.is_nonpositive() || result.nonzero);
                domain.intersect(sign).without_zero_if(is_base_nonzero)
            }
            Sqrt => result.square(),
            Cbrt => result.natural_power(3),
            Fabs => result.hull(result.neg()),
            Floor => result.add(Self::between(0.0, 1.0)),
            Ceil => result.sub(Self::between(0.0, 1.0)),
            Fmax => result.sub(Self::NONNEGATIVE),
            Fmin => result.add(Self::NONNEGATIVE),
            Exp => result.log(),
            Log => result.exp(),
            Log2 | Log10 => Self::POSITIVE,
            Log1p => result.signs().intersect(Self::between(-1.0, f64::INFINITY)),
            Sin | Tan => nonzero_like_result,
            Asin | Atanh => result.signs().intersect(Self::between(-1.0, 1.0)),
            Acos => Self::between(-1.0, 1.0),
            Acosh => Self::between(1.0, f64::INFINITY),
            Expm1 | Atan | Sinh | Tanh | Asinh | Erf => result.signs(),
            _ => Self::ALL,
        };
        let second = match operator {
            Add => result.sub(a),
            Sub => a.sub(result),
            Mul => cofactor(a),
            Fmax | Fmin => first,
            Div if result.nonzero || a.nonzero => a.div(result).without_zero_if(true),
            Div | Fmod | Remainder => Self::NONZERO,
            _ => Self::ALL,
        };
        [first, second]
    }
}
