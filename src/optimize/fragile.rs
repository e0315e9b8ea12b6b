//! The operations of an input that are known to be harmed in doubles by algebra, and so are computed as written.

use super::convert::has_value_everywhere;
use super::listing::Program;
use crate::accuracy::{LARGE_NUMBER, meaning};
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// For each node, whether it must stay as written.
pub(super) fn fragile_nodes(program: &Program) -> Vec<bool> {
    let kinds = [shifts(program), delicate_under_jumps(program), guarded_exponentials(program)];
    (0..program.nodes().len()).map(|node| kinds.iter().any(|marks| marks[node])).collect()
}

/// Marks each exponential that only branches need. Its condition may be there to keep it from overflowing, so it must
/// neither be computed from another nor take another's place.
fn guarded_exponentials(program: &Program) -> Vec<bool> {
    let mut is_always_needed = vec![false; program.nodes().len()];
    program.outputs().iter().for_each(|&output| is_always_needed[output] = true);
    for (node, (op, children)) in program.nodes().enumerate().rev() {
        let needed = if op.as_operator() == Some(If) { &children[..1] } else { children };
        needed.iter().for_each(|&child| is_always_needed[child] |= is_always_needed[node]);
    }
    let is_exponential = |op: &Math| op.as_operator().is_some_and(Operator::is_exponential);
    program
        .nodes()
        .zip(is_always_needed)
        .map(|((op, _), is_needed)| !is_needed && is_exponential(op))
        .collect()
}

/// Marks each sum with a large number, such as `t - 1.7e9`, that is a factor of a product or the base of a power. The
/// sum is meant to be small, and multiplying it out leaves huge terms that cancel.
fn shifts(program: &Program) -> Vec<bool> {
    let count = program.nodes().len();
    let mut is_factor = vec![false; count];
    for (node, (op, children)) in program.nodes().enumerate().rev() {
        let passes_on = is_factor[node] && matches!(op.as_operator(), Some(Add | Sub | Neg));
        if passes_on || matches!(op.as_operator(), Some(Mul | Div | Pow | Fma)) {
            children.iter().for_each(|&child| is_factor[child] = true);
        }
    }
    let (mut is_large, mut is_shift) = (Vec::<bool>::with_capacity(count), Vec::with_capacity(count));
    for (node, (op, children)) in program.nodes().enumerate() {
        is_large.push(match (op.as_operator(), children) {
            (Some(Neg), &[operand]) => is_large[operand],
            (_, []) => meaning(op, 0).as_number().is_some_and(|number| number.to_f64().abs() >= LARGE_NUMBER),
            _ => false,
        });
        let is_sum = matches!(op.as_operator(), Some(Add | Sub));
        is_shift.push(is_sum && is_factor[node] && children.iter().any(|&child| is_large[child]));
    }
    is_shift
}

/// Marks each node under a [jump](is_jump) that divides, may have no value, or has such a part. A comparison is false
/// where an operand has no value, so that operand must not gain one. And `floor(n / 49)` is 1 at 49, where
/// `floor(n * (1/49))` is 0.
fn delicate_under_jumps(program: &Program) -> Vec<bool> {
    let count = program.nodes().len();
    let mut is_under_jump = vec![false; count];
    for (node, (op, children)) in program.nodes().enumerate().rev() {
        if is_under_jump[node] || op.as_operator().is_some_and(is_jump) {
            children.iter().for_each(|&child| is_under_jump[child] = true);
        }
    }
    let mut is_tested: Vec<bool> = Vec::with_capacity(count);
    for (node, (op, children)) in program.nodes().enumerate() {
        let is_delicate = op.as_operator() == Some(Div) || !has_value_everywhere(program, op, children);
        is_tested
            .push(is_under_jump[node] && (is_delicate || children.iter().any(|&child| is_tested[child])));
    }
    is_tested
}

/// Whether the least change of an operand can change the result by a whole step.
fn is_jump(operator: Operator) -> bool {
    operator.is_condition() || operator.is_rounding() || matches!(operator, Fmod | Remainder)
}
