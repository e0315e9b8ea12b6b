//! How one value behaves in doubles as its variables go far out in one direction.

use crate::numbers::Operator::{self, *};

/// The order of a logarithm, which grows more slowly than any root in common use.
const ORDER_OF_LOGARITHM: f32 = 1.0 / 1024.0;
/// Two coefficients cancel if their sum is this much smaller than they are. It allows for their rounding errors.
const CANCELLATION: f64 = 1e-12;

/// The leading term `coefficient * T^order` of a value, for a large `T`.
///
/// No power of `T` counts as out of range, but an exponential of one does. Its coefficient is then infinite or zero,
/// so that arithmetic on the coefficients gives NaN where arithmetic on the values would.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trend {
    coefficient: f64,
    order: f32,
    fidelity: Fidelity,
}

/// How much the leading term says about the value. A result has the worst fidelity of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fidelity {
    /// The value has no other term.
    Whole,
    /// Smaller terms were dropped.
    Leading,
    /// Growing terms cancelled, as in `(T + 1)^2 - T^2`, and those that were dropped may grow too.
    Cancelled,
}

impl Trend {
    const LOST: Self = Self::constant(f64::NAN);

    pub(super) const fn constant(value: f64) -> Self {
        Self { coefficient: value, order: 0.0, fidelity: Fidelity::Whole }
    }

    pub(super) fn new(coefficient: f64, order: f32) -> Self {
        let is_in_range = coefficient.is_finite() && coefficient != 0.0;
        Self { order: if is_in_range { order } else { 0.0 }, ..Self::constant(coefficient) }
    }

    /// Whether the doubles no longer tell the value, as after `inf/inf`, `0*inf`, `inf - inf` or `log(inf)`.
    pub(super) fn is_lost(self) -> bool {
        self.coefficient.is_nan()
    }

    fn grows(self) -> bool {
        self.order > 0.0
    }

    fn vanishes(self) -> bool {
        self.order < 0.0
    }

    fn limit(self) -> f64 {
        if self.grows() {
            self.coefficient * f64::INFINITY
        } else if self.vanishes() {
            self.coefficient * 0.0
        } else {
            self.coefficient
        }
    }

    /// This trend, with a fidelity that is no better than the given one.
    fn at_best(self, fidelity: Fidelity) -> Self {
        Self { fidelity: self.fidelity.max(fidelity), ..self }
    }

    /// The trend of an operator's result. Operands beyond its arity must be constants.
    pub(super) fn of_operator(operator: Operator, operands: [Self; 3]) -> Self {
        let [a, b, c] = operands;
        if operator == If && !a.is_lost() {
            return if a.coefficient != 0.0 { b } else { c };
        }
        if operands.iter().any(|operand| operand.is_lost()) {
            return Self::LOST;
        }
        let on_coefficients = || operator.on_doubles(operands.map(|operand| operand.coefficient));
        let result = match operator {
            Neg | Fabs | Copysign => Self::new(on_coefficients(), a.order),
            Add => a.plus(b),
            Sub => a.minus(b),
            Mul => a.times(b),
            Div => Self::new(on_coefficients(), a.order - b.order),
            Fma => a.times(b).plus(c),
            Sqrt => Self::new(on_coefficients(), a.order / 2.0),
            Cbrt => Self::new(on_coefficients(), a.order / 3.0),
            Pow if b.order == 0.0 => Self::new(on_coefficients(), a.order * b.coefficient as f32),
            Fmin | Fmax if (a.minus(b).coefficient > 0.0) == (operator == Fmax) => a,
            Fmin | Fmax => b,
            Fdim => Self::of_operator(Fmax, [a.minus(b), Self::constant(0.0), c]),
            Hypot => Self::of_operator(Sqrt, [a.times(a).plus(b.times(b)), c, c]),
            _ if operator.is_comparison() => {
                Self::constant(operator.on_doubles([a.minus(b).coefficient, 0.0, 0.0]))
            }
            _ => Self::of_function(operator, a, b).at_best(Fidelity::Leading),
        };
        result.at_best(a.fidelity.max(b.fidelity).max(c.fidelity))
    }

    /// The trend of a function that is not algebraic.
    fn of_function(function: Operator, a: Self, b: Self) -> Self {
        let at = |a: f64, b: f64| function.on_doubles([a, b, 0.0]);
        let at_limit = || Self::constant(at(a.limit(), b.limit()));
        match function {
            // Nothing tells whether these overflow.
            _ if function.is_exponential() && a.fidelity == Fidelity::Cancelled => Self::LOST,
            Pow if b.fidelity == Fidelity::Cancelled => Self::LOST,
            // Near 0 these are about proportional to their argument.
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Expm1 | Log1p | Erf if a.vanishes() => a,
            _ if (function.is_rounding() || function == Lgamma) && a.grows() => a,
            // A periodic function has no limit, and any one of its values serves.
            Sin | Cos | Tan if a.grows() => Self::constant(at(a.coefficient, 0.0)),
            Fmod | Remainder => Self::constant(at(a.coefficient, b.coefficient)),
            Log | Log2 | Log10 | Log1p | Asinh | Acosh | Atanh => {
                let limit = at_limit();
                if !limit.coefficient.is_infinite() {
                    limit
                } else if a.order != 0.0 {
                    Self::new(a.order.abs().into(), ORDER_OF_LOGARITHM)
                        .times(Self::constant(limit.coefficient.signum()))
                } else {
                    // The logarithm of what overflowed or underflowed is in range, but the doubles give infinity.
                    Self::LOST
                }
            }
            // Of any other function, nothing is known but its value at the limit.
            _ => at_limit(),
        }
    }

    fn times(self, other: Self) -> Self {
        Self::new(self.coefficient * other.coefficient, self.order + other.order)
            .at_best(self.fidelity.max(other.fidelity))
    }

    fn minus(self, other: Self) -> Self {
        self.plus(Self { coefficient: -other.coefficient, ..other })
    }

    fn plus(self, other: Self) -> Self {
        let (sum, fidelity) = (self.coefficient + other.coefficient, self.fidelity.max(other.fidelity));
        let (larger, smaller) = if self.order < other.order { (other, self) } else { (self, other) };
        let result = if !sum.is_finite() {
            Self::constant(sum)
        } else if larger.coefficient == 0.0 {
            smaller
        } else if smaller.coefficient == 0.0 {
            larger
        } else if larger.order != smaller.order {
            larger.at_best(Fidelity::Leading)
        } else if sum.abs() > CANCELLATION * self.coefficient.abs() {
            Self::new(sum, self.order)
        } else if self.grows() && fidelity != Fidelity::Whole {
            Self::constant(0.0).at_best(Fidelity::Cancelled)
        } else {
            Self::constant(0.0)
        };
        result.at_best(fidelity)
    }
}
