//! Values at fixed points, as evidence that a divisor is not zero.
//!
//! Rules cannot wait to learn that `(* (exp x) (exp (- x)))` is constant: dividing by its derivative first
//! would merge unequal integrals. The points are complex, so roots and logarithms have values there too.

use num_complex::Complex64;

use super::language::Algebra;

/// An expression's values at two points that differ only in the variable of integration.
pub type Samples = [Complex64; 2];

/// The values of the variable with this number.
pub fn of_variable(number: usize, is_integrated: bool) -> Samples {
    // Any values serve that are unrelated, near 1, and just off the real line.
    let value = Complex64::new(0.6 + (number as f64 + 1.3).sqrt().fract() / 2.0, 0.01);
    [value, if is_integrated { value + 0.173 } else { value }]
}

/// The values of a node over children with these values, unless they are unknown or not finite.
pub fn of_node(op: &Algebra, child: impl Fn(usize) -> Option<Samples>) -> Option<Samples> {
    let at = |point: usize| {
        let child = |position| Some(child(position)?[point]);
        let value = match op {
            Algebra::Number(number) => number.to_f64().into(),
            Algebra::Add => child(0)? + child(1)?,
            Algebra::Subtract => child(0)? - child(1)?,
            Algebra::Negate => -child(0)?,
            Algebra::Multiply => child(0)? * child(1)?,
            Algebra::Divide => child(0)? / child(1)?,
            Algebra::Power => child(0)?.powc(child(1)?),
            Algebra::Sqrt => child(0)?.sqrt(),
            Algebra::Exp => child(0)?.exp(),
            Algebra::Ln => child(0)?.ln(),
            Algebra::Sin => child(0)?.sin(),
            Algebra::Cos => child(0)?.cos(),
            Algebra::Tan => child(0)?.tan(),
            Algebra::Atan => child(0)?.atan(),
            _ => return None,
        };
        Some(value).filter(|value: &Complex64| value.is_finite())
    };
    Some([at(0)?, at(1)?])
}

/// Whether two values differ by more than rounding.
pub fn are_apart(a: Complex64, b: Complex64) -> bool {
    (a - b).norm() > 1e-9 * (1.0 + a.norm())
}
