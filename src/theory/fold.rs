//! Constant folding: one step of exact evaluation, such as from `(/ 1 4)` to `1/4`.

use super::Math;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use num_rational::BigRational;
use num_traits::ToPrimitive;

impl Math {
    /// Whether this is a number, `TRUE` or `FALSE`: a leaf that differs in value from every other such leaf.
    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Operator(True | False))
    }

    /// Applies this operator to constants. This is all the folding there is, so a proof checker can replay a
    /// fold with it.
    ///
    /// Gives `None` where an argument is not a [constant](Self::is_constant), or the value does not exist, is
    /// irrational, or is too large.
    ///
    /// ```
    /// use eqsat::math::{Math, Operator, Rational};
    ///
    /// let number = |n| Math::from(Rational::from(n));
    /// let root = Math::from(Operator::Sqrt);
    /// assert_eq!(root.evaluate(&[&number(9)]), Some(number(3)));
    /// assert_eq!(root.evaluate(&[&number(2)]), None);
    /// ```
    pub fn evaluate(&self, arguments: &[&Self]) -> Option<Self> {
        use Math::Number;
        /// Stands for the operands beyond an operator's arity.
        static UNREAD: Rational = Rational::ZERO;

        let operator = self.as_operator().filter(|operator| operator.arity() == arguments.len())?;
        match (operator, arguments) {
            (If, [condition, then, otherwise]) if then.is_constant() && otherwise.is_constant() => {
                let chosen: &Self = if condition.as_truth()? { then } else { otherwise };
                Some(chosen.clone())
            }
            (Not, [p]) => Some((!p.as_truth()?).into()),
            (And, [p, q]) => Some((p.as_truth()? & q.as_truth()?).into()),
            (Or, [p, q]) => Some((p.as_truth()? | q.as_truth()?).into()),
            (_, [Number(a), Number(b)]) if operator.is_comparison() => Some(operator.compare(a, b).into()),
            (_, [Number(a)]) => exact_value(operator, [a, &UNREAD, &UNREAD]).map(Number),
            (_, [Number(a), Number(b)]) => exact_value(operator, [a, b, &UNREAD]).map(Number),
            (_, [Number(a), Number(b), Number(c)]) => exact_value(operator, [a, b, c]).map(Number),
            _ => None,
        }
    }

    /// The truth that this is, if it is `TRUE` or `FALSE`.
    pub(crate) fn as_truth(&self) -> Option<bool> {
        match self {
            Self::Operator(True) => Some(true),
            Self::Operator(False) => Some(false),
            _ => None,
        }
    }
}

impl Operator {
    /// Whether this comparison holds between two numbers.
    pub(crate) fn compare(self, a: &Rational, b: &Rational) -> bool {
        match self {
            Less => a < b,
            Greater => a > b,
            LessEqual => a <= b,
            GreaterEqual => a >= b,
            Equal => a == b,
            _ => a != b,
        }
    }
}

/// The value of a function at rational operands, if it is rational and not too large. `None` is always safe.
fn exact_value(operator: Operator, [a, b, c]: [&Rational; 3]) -> Option<Rational> {
    match operator {
        Neg => Some(-a),
        Fabs => Some(a.abs()),
        Sqrt => a.root(2),
        Cbrt => a.root(3),
        Floor => Some(a.floor()),
        Ceil => Some(a.ceil()),
        Trunc => Some(a.trunc()),
        Round => Some(a.round()),
        Nearbyint => Some(a.round_ties_even()),
        Exp2 => Rational::from(2).checked_pow(a),
        Log2 => logarithm(2, a),
        Log10 => logarithm(10, a),
        Add => a.checked_add(b),
        Sub => a.checked_sub(b),
        Mul => a.checked_mul(b),
        Div => a.checked_div(b),
        Fma => a.checked_mul(b)?.checked_add(c),
        Pow => a.checked_pow(b),
        Hypot => a.checked_mul(a)?.checked_add(&b.checked_mul(b)?)?.root(2),
        Fmin => Some(a.min(b).clone()),
        Fmax => Some(a.max(b).clone()),
        Fdim => Some(a.checked_sub(b)?.max(Rational::ZERO)),
        Fmod => a.checked_sub(&a.checked_div(b)?.trunc().checked_mul(b)?),
        Remainder => a.checked_sub(&a.checked_div(b)?.round_ties_even().checked_mul(b)?),
        Copysign => Some(if b.is_negative() { -&a.abs() } else { a.abs() }),
        Atan2 => (a.is_zero() && b.is_positive()).then_some(Rational::ZERO),
        // Each of these is folded at just one point.
        Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Expm1 | Log1p | Erf => {
            a.is_zero().then_some(Rational::ZERO)
        }
        Exp | Cos | Cosh | Erfc => a.is_zero().then_some(Rational::ONE),
        Log | Acos | Acosh => a.is_one().then_some(Rational::ZERO),
        // These take or give truth values, which `evaluate` sees to.
        Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual | And | Or | Not | If => None,
        // These are never folded.
        Tgamma | Lgamma | IsFinite | IsInf | IsNan | IsNormal | Signbit => None,
        // A named constant stays as it is.
        True | False | Infinity | Nan | Pi | E | HalfPi | QuarterPi | OneOverPi | TwoOverPi
        | TwoOverSqrtPi | Ln2 | Ln10 | Log2E | Log10E | Sqrt2 | SqrtHalf => None,
    }
}

/// The integer to which `base` must be raised to give `power`.
fn logarithm(base: u8, power: &Rational) -> Option<Rational> {
    // Only one exponent gives a number of this length, so that one is tried.
    let magnitude = ((power.bits() - 1) as f64 / libm::log2(base.into())).ceil() as i64;
    let exponent = if *power < Rational::ONE { -magnitude } else { magnitude };
    (Rational::from(i64::from(base)).checked_powi(exponent)? == *power).then(|| exponent.into())
}

impl Math {
    /// The double nearest to a number or a named constant. Anything else gives NaN.
    pub(crate) fn nearest_double(&self) -> f64 {
        match self {
            Self::Number(number) => {
                let (numerator, denominator) = number.to_big();
                BigRational::new_raw(numerator, denominator).to_f64().unwrap_or(f64::NAN)
            }
            Self::Operator(constant) if constant.arity() == 0 => constant.on_doubles([0.0; 3]),
            _ => f64::NAN,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fold_agrees_with_the_value_on_doubles() {
        let samples =
            ["0", "1", "-1", "1/4", "-5/2", "8", "100"].map(|text| text.parse::<Rational>().unwrap());
        for &operator in Operator::ALL {
            for operands in samples.iter().flat_map(|a| samples.iter().map(move |b| [a, b, a])) {
                let Some(exact) = exact_value(operator, operands) else { continue };
                let (got, want) = (exact.to_f64(), operator.on_doubles(operands.map(Rational::to_f64)));
                assert!(
                    got == want || (got - want).abs() <= 1e-13 * want.abs(),
                    "{operator} {operands:?}: {got}"
                );
            }
        }
    }
}
