//! Float arithmetic that rounds in a chosen direction, and not at all where the result is exact.
//!
//! Exactness matters at the edge of a domain: `1 - sin(x)^2` must have the lower bound 0, not a
//! little less, for its square root to count as defined.

/// The side of the true value on which a result must lie.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Down,
    Up,
}

use Direction::{Down, Up};

/// Below this size, the rounding error of a product can itself underflow.
const TINY: f64 = 1e-280;

/// A bound on the relative error of the `libm` functions that ranges call. This is some 450 units in the last place,
/// and they are off by a few at most.
const LIBRARY_ERROR: f64 = 1e-13;

/// Steps past `value` unless `error`, the true value minus `value`, shows that there is no need.
/// A NaN error means that it is not known.
fn correct(value: f64, error: f64, direction: Direction) -> f64 {
    match direction {
        Down if error >= 0.0 => value,
        Up if error <= 0.0 => value,
        Down => value.next_down(),
        Up => value.next_up(),
    }
}

/// A bound on the true value of which `value` is a `libm` function's result.
pub(super) fn loosen(value: f64, direction: Direction) -> f64 {
    let margin = value.abs().min(f64::MAX) * LIBRARY_ERROR + f64::MIN_POSITIVE;
    match direction {
        Down => value.min(f64::MAX) - margin,
        Up => value.max(f64::MIN) + margin,
    }
}

/// The operands may not be opposite infinities.
pub(super) fn add(a: f64, b: f64, direction: Direction) -> f64 {
    // Knuth's two-sum gives the rounding error exactly, and NaN where anything is infinite.
    let sum = a + b;
    let b_part = sum - a;
    correct(sum, (a - (sum - b_part)) + (b - b_part), direction)
}

/// Bounds below and above the product. Zero times an infinite bound is zero.
pub(super) fn mul(a: f64, b: f64) -> (f64, f64) {
    if a == 0.0 || b == 0.0 {
        return (0.0, 0.0);
    }
    let product = a * b;
    if product == 0.0 {
        return if product.is_sign_positive() { (0.0, TINY) } else { (-TINY, 0.0) };
    }
    if a.is_infinite() || b.is_infinite() {
        return (product.min(f64::MAX), product.max(f64::MIN));
    }
    let error = if (TINY..f64::MAX).contains(&product.abs()) { a.mul_add(b, -product) } else { f64::NAN };
    (correct(product, error, Down), correct(product, error, Up))
}

/// The operand may not be negative.
pub(super) fn recip(a: f64, direction: Direction) -> f64 {
    let quotient = 1.0 / a;
    if a == 0.0 || a.is_infinite() {
        return quotient;
    }
    let error = if quotient.is_finite() { (-quotient).mul_add(a, 1.0) } else { f64::NAN };
    correct(quotient, error, direction)
}

/// The operand may not be negative.
pub(super) fn sqrt(a: f64, direction: Direction) -> f64 {
    let root = a.sqrt();
    if a == 0.0 {
        return root;
    }
    correct(root, if a >= TINY { (-root).mul_add(root, a) } else { f64::NAN }, direction)
}
