//! The option `digits`: constant terms become numbers, and numbers are rounded.
//!
//! Exact simplification comes first, so that `sin(PI)` is 0 and nothing is rounded before it has cancelled.

use eqsat_engine::{Result, Term, TermBuilder};

use super::estimate::Estimate;
use super::rounds::Simplified;
use crate::numbers::{Operator, Rational};
use crate::syntax::infix::Spelling;
use crate::theory::Math;

/// Simplifies a list exactly.
type Simplify<'a> = &'a mut dyn FnMut(&[(Term<Math>, Spelling)]) -> Vec<Result<Simplified>>;

/// How far to take the numbers of a term.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Constant terms become numbers, with all the digits of a double.
    Fold,
    /// As `Fold`, and every number is then rounded to the digits that were asked for.
    Round,
}

/// Rounds exact results. They are simplified again after folding, which lets the new numbers combine, and after
/// rounding, which may leave a factor of 1.
pub(super) fn round_all(results: &mut [Result<Simplified>], digits: u8, simplify: Simplify<'_>) {
    approximate_and_simplify(results, digits, Stage::Fold, simplify);
    approximate_and_simplify(results, digits, Stage::Round, simplify);
    // The last simplification may have made new numbers.
    for outcome in results {
        let Ok(result) = outcome else { continue };
        match approximate(&result.term, digits, Stage::Round) {
            Ok(term) => result.term = term,
            Err(error) => *outcome = Err(error),
        }
    }
}

/// Takes each result to `stage`, and simplifies again those that this changes.
fn approximate_and_simplify(
    results: &mut [Result<Simplified>],
    digits: u8,
    stage: Stage,
    simplify: Simplify<'_>,
) {
    let (mut changed, mut inputs) = (Vec::new(), Vec::new());
    for outcome in results {
        let Ok(result) = outcome else { continue };
        match approximate(&result.term, digits, stage) {
            Err(error) => *outcome = Err(error),
            Ok(term) if term == result.term => result.term = term,
            Ok(term) => {
                inputs.push((term, result.spelling.clone()));
                changed.push(outcome);
            }
        }
    }
    if inputs.is_empty() {
        return;
    }
    for (outcome, again) in changed.into_iter().zip(simplify(&inputs)) {
        match (&mut *outcome, again) {
            (Ok(result), Ok(again)) => {
                result.term = again.term;
                result.iterations += again.iterations;
                result.nodes = result.nodes.max(again.nodes);
            }
            (_, again) => *outcome = again,
        }
    }
}

/// What [`approximate`] knows of a subterm.
#[derive(Clone, Copy)]
struct Operand {
    /// Its node as it was.
    exact: usize,
    /// Its node with the numbers taken to the stage.
    new: usize,
    /// Whether it has no variable in it.
    is_constant: bool,
    estimate: Option<Estimate>,
}

/// `term` with a number for each constant subterm that doubles give to `digits` digits.
fn approximate(term: &Term<Math>, digits: u8, stage: Stage) -> Result<Term<Math>> {
    let finish = |number: Rational| match stage {
        Stage::Fold => number,
        Stage::Round => {
            // Rounding must not push a number out of the range of a double.
            let rounded = number.to_significant_digits(digits);
            rounded
                .filter(|rounded| rounded.is_in_double_range() || !number.is_in_double_range())
                .unwrap_or(number)
        }
    };
    let tolerance = 1.0 / 10_u64.pow(digits.into()) as f64;
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, children: &[Operand]| -> Result<Operand> {
        let exact = builder.push(op.clone(), &Vec::from_iter(children.iter().map(|child| child.exact)))?;
        let is_arithmetic = op.as_operator().is_some_and(|operator| !operator.is_condition());
        let is_constant =
            op.as_number().is_some() || (is_arithmetic && children.iter().all(|child| child.is_constant));
        let estimates: Option<Vec<Estimate>> = children.iter().map(|child| child.estimate).collect();
        let estimate = estimates.and_then(|estimates| Estimate::of_node(op, &estimates));
        let value = op.as_number().cloned().or_else(|| {
            let Estimate { value, .. } =
                estimate.filter(|estimate| estimate.error <= tolerance * estimate.value.abs())?;
            // By way of the shortest decimal that reads back as this double, not its long exact value.
            format!("{value:e}").parse().ok()
        });
        let new = match value {
            Some(number) => builder.push(finish(number).into(), &[])?,
            // Its value is too sensitive for a double, so rounding its parts would spoil it altogether.
            None if is_constant => exact,
            None => {
                let mut operands: Vec<usize> = children.iter().map(|child| child.new).collect();
                // A whole exponent stays exact, since its parity decides the sign of the power.
                if *op == Operator::Pow.into()
                    && builder.op(children[1].exact).as_number().is_some_and(Rational::is_integer)
                {
                    operands[1] = children[1].exact;
                }
                builder.push(op.clone(), &operands)?
            }
        };
        Ok(Operand { exact, new, is_constant, estimate })
    })?;
    builder.try_build(root.new)
}
