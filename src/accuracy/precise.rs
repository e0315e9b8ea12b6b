//! The true values of a tape's outputs, to the nearest double.
//!
//! Each value carries an estimate of its error. Where cancellation leaves too few good bits, the tape is run again
//! with more of them.

use eqsat_engine::Result;

use super::functions::{Arithmetic, Real, magnitude};
use super::points::BoundTape;
use super::tape::Instruction;
use crate::numbers::Operator::{self, *};

/// The working precisions, in bits. What the last one gives is taken as it is.
const PRECISIONS: [usize; 3] = [128, 448, 1344];
/// The bits of a result that must be good.
const GOOD_BITS: f64 = 64.0;
/// A result that is smaller than its error, and that error below 2 to this power, is taken for zero.
const NEGLIGIBLE: f64 = -700.0;
/// A result still counts as smaller than its error if it is larger by this many bits, since errors are only estimates.
const SLACK_BITS: f64 = 8.0;
/// The instructions between two looks at the interrupt.
const STRIDE: usize = 16;

#[derive(Clone)]
struct Estimate {
    /// `None` where there is no real value, or it is too large to work with.
    value: Option<Real>,
    /// About the logarithm of the absolute error, to the first order; minus infinity if there is none.
    error: f64,
}

impl Estimate {
    /// About the logarithm of the absolute value, to base 2; minus infinity for zero, or if there is no value.
    fn magnitude(&self) -> f64 {
        self.value.as_ref().map_or(f64::NEG_INFINITY, magnitude)
    }

    /// Whether the error is so small that more precision would not change the nearest double.
    fn is_settled(&self) -> bool {
        self.error <= (self.magnitude() - GOOD_BITS).max(NEGLIGIBLE)
    }
}

/// Computes true values.
#[derive(Default)]
pub(super) struct Oracle {
    arithmetic: Arithmetic,
}

impl Oracle {
    /// NaN for an output without a real value. `go_on` may end the work with an error.
    pub fn true_values(
        &mut self,
        input: &BoundTape,
        point: &[f64],
        go_on: &dyn Fn() -> Result<()>,
    ) -> Result<Vec<f64>> {
        let mut outputs = Vec::new();
        for precision in PRECISIONS {
            self.arithmetic.precision = precision;
            let mut values: Vec<Estimate> = Vec::with_capacity(input.tape.instructions.len());
            for (number, instruction) in input.tape.instructions.iter().enumerate() {
                if number % STRIDE == 0 {
                    go_on()?;
                }
                self.arithmetic.has_rounded = false;
                let (value, error) = match instruction {
                    Instruction::Variable(variable) => {
                        (Real::try_from(point[input.coordinates[*variable]]).ok(), f64::NEG_INFINITY)
                    }
                    Instruction::Number(number, _) => (self.arithmetic.number(number), f64::NEG_INFINITY),
                    Instruction::Apply(operator, operands, _) => {
                        let operands = operands[..operator.arity()].iter().map(|&operand| &values[operand]);
                        self.apply(*operator, &operands.collect::<Vec<_>>())
                    }
                };
                let mut estimate = Estimate { value, error };
                if self.arithmetic.has_rounded {
                    estimate.error = error.max(estimate.magnitude() - precision as f64);
                }
                values.push(estimate);
            }
            outputs = input.tape.outputs.iter().map(|&output| values[output].clone()).collect();
            if outputs.iter().all(Estimate::is_settled) {
                break;
            }
        }
        let nearest = |output: Estimate| match &output.value {
            Some(_) if output.magnitude() <= output.error + SLACK_BITS && output.error <= NEGLIGIBLE => 0.0,
            Some(value) => value.to_f64().value(),
            None => f64::NAN,
        };
        Ok(outputs.into_iter().map(nearest).collect())
    }

    /// The value, and the error that it inherits.
    fn apply(&mut self, operator: Operator, operands: &[&Estimate]) -> (Option<Real>, f64) {
        let is_true = |operand: &Estimate| operand.magnitude() > f64::NEG_INFINITY;
        let decided = match (operator, operands) {
            (If, &[condition, a, b]) if condition.value.is_some() => {
                Some(if is_true(condition) { a } else { b })
            }
            (And, &[a, b]) if a.value.is_some() => Some(if is_true(a) { b } else { a }),
            (Or, &[a, b]) if a.value.is_some() => Some(if is_true(a) { a } else { b }),
            _ => None,
        };
        if let Some(chosen) = decided {
            return (chosen.value.clone(), chosen.error.max(operands[0].error));
        }
        let values: Option<Vec<&Real>> = operands.iter().map(|operand| operand.value.as_ref()).collect();
        let Some(value) = values.and_then(|values| self.arithmetic.apply(operator, &values)) else {
            // An operand that is all error may be outside the domain by that alone.
            let is_in_doubt = operands.iter().any(|operand| operand.error > operand.magnitude() - GOOD_BITS);
            return (None, if is_in_doubt { f64::INFINITY } else { f64::NEG_INFINITY });
        };
        let inexact = (0..operands.len()).filter(|&position| operands[position].error > f64::NEG_INFINITY);
        let errors =
            inexact.map(|position| operands[position].error + slope(operator, position, operands, &value));
        let error = errors.fold(f64::NEG_INFINITY, f64::max);
        (Some(value), error)
    }
}

/// About the logarithm of the derivative by one operand, or more.
fn slope(operator: Operator, position: usize, operands: &[&Estimate], result: &Real) -> f64 {
    // A value may be as large as its error, though it came out as zero.
    let size = |position: usize| operands[position].magnitude().max(operands[position].error);
    let result = magnitude(result);
    match (operator, position) {
        (Mul | Fma, 0 | 1) => size(1 - position),
        (Div, 0) => -size(1),
        (Div, _) => size(0) - 2.0 * size(1),
        (Sqrt, _) => -size(0) / 2.0,
        (Cbrt, _) => -size(0) / 1.5,
        (Pow, 0) if result == f64::NEG_INFINITY => 0.0,
        (Pow, 0) => result - size(0) + size(1),
        (Pow, _) => result + libm::log2(size(0).abs() + 1.0),
        (Exp | Exp2, _) => result,
        (Expm1 | Sinh | Cosh, _) => result.max(0.0),
        (Log | Log2 | Log10, _) => -size(0),
        (Log1p, _) if size(0) <= 0.0 => libm::exp2(result) * std::f64::consts::LOG2_E,
        (Log1p | Asinh, _) => -size(0).max(0.0),
        (Tgamma, _) => result + size(0).abs(),
        (Lgamma, _) => size(0).abs(),
        (Tan, _) => 2.0 * result.max(0.0),
        (Atan2, _) => -size(0).max(size(1)),
        // Near 1 these lose up to half of the good bits.
        (Asin | Acos | Acosh | Atanh, _) if (0.0..=1.0).contains(&size(0)) => -operands[0].error / 2.0,
        // Any other function is treated as unknown, and taken to have a slope of about 1.
        _ => 0.0,
    }
}
