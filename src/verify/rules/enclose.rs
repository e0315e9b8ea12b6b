//! Encloses the value of a real operator whose arguments are known to many digits.

use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};

/// How many terms of the series for `erf` are summed.
const ERF_TERMS: i64 = 48;
/// The largest argument at which those terms give ten digits.
const ERF_REACH: f64 = 3.0;

/// The plain range of an operator of two arguments.
fn apply(operator: Operator, a: Range, b: Range) -> Range {
    Range::image(operator, [a, b, Range::ALL])
}

/// The narrow range of a function of one argument, or of a constant.
fn of(operator: Operator, a: Range) -> Range {
    image(operator, [a, Range::ALL, Range::ALL])
}

fn whole(number: i64) -> Range {
    Range::around(&Rational::from(number))
}

/// The range of an operator's value. It narrows that of [`Range::image`], which is made for wide ranges and knows
/// little more than the sign of some functions.
pub(super) fn image(operator: Operator, arguments: [Range; 3]) -> Range {
    let ([a, b, _], one) = (arguments, whole(1));
    let narrow = match operator {
        Sin => a.gently_sloped(libm::sin),
        Cos => a.gently_sloped(libm::cos),
        Tan => of(Sin, a).div(of(Cos, a)),
        Asinh if a.is_nonpositive() && !a.is_nonnegative() => of(Asinh, a.neg()).neg(),
        Asinh => of(Log, a.add(apply(Hypot, a, one))),
        Acosh => of(Log, a.add(of(Sqrt, a.square().sub(one)))),
        Atanh => of(Log, one.add(a).div(one.sub(a))).div(whole(2)),
        // Half the angle has a tangent with no sign to tell apart, except on the negative axis.
        Atan2 if a.is_nonzero() || b.low() > 0.0 => {
            apply(Mul, whole(2), of(Atan, a.div(apply(Hypot, a, b).add(b))))
        }
        Atan2 if a == whole(0) && b.high() < 0.0 => of(Pi, Range::ALL),
        Erf if a.low() >= -ERF_REACH && a.high() <= ERF_REACH => erf(a),
        Erfc => one.sub(of(Erf, a)),
        Copysign if b.high() < 0.0 => of(Fabs, a).neg(),
        // Nothing is known beyond the plain range.
        _ => Range::ALL,
    };
    Range::image(operator, arguments).intersect(narrow)
}

/// The Taylor series. By its end the terms alternate and shrink, so the next one bounds the rest.
fn erf(x: Range) -> Range {
    let (mut sum, mut power) = (whole(0), x);
    for n in 0..ERF_TERMS {
        sum = sum.add(power.div(whole(2 * n + 1)));
        power = apply(Mul, power, x.square()).div(whole(-n - 1));
    }
    apply(Mul, of(TwoOverSqrtPi, Range::ALL), sum.add(power.hull(power.neg())))
}

/// Whether the operator has a value for all of these arguments, for none, or `None` if that cannot be told.
pub(super) fn has_value(operator: Operator, arguments: [Range; 3]) -> Option<bool> {
    let [a, b, _] = arguments;
    if Range::is_in_domain(operator, arguments) || (operator == Tan && of(Cos, a).is_nonzero()) {
        return Some(true);
    }
    let [first, second] = Range::narrow_arguments(operator, Range::ALL, [a, b]);
    let is_outside = a.intersect(first).is_empty()
        || b.intersect(second).is_empty()
        || (operator == Atanh && (a.low() >= 1.0 || a.high() <= -1.0))
        || (matches!(operator, Log | Log1p) && Range::image(operator, arguments).is_empty());
    is_outside.then_some(false)
}
