//! The operations of a core that the laws of the reals do not describe. The simplifier gets them as uninterpreted
//! functions.
//!
//! The simplifier assumes that an expression has a value, and so that each argument of a function has one. From
//! `(fmax (sqrt x) 0)` it would conclude that `x` is not negative, although in floats that is 0 for a negative `x`.
//! It concludes no such thing from a branch of `if`. An argument that may be NaN therefore goes in as
//! `(if TAKEN argument NOT-TAKEN)`, over two variables that nothing is known of. [`without_branches`] undoes that.

use eqsat_engine::{Result, Term, TermBuilder};

use super::context::{Context, in_context, name_and_context};
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::Math;

/// No atom can hold these names.
const TAKEN: &str = "(taken)";
const NOT_TAKEN: &str = "(not taken)";

pub(crate) fn name_in_fpcore(operator: Operator) -> &'static str {
    if operator == Neg { "-" } else { operator.name() }
}

/// Adds an operation as an uninterpreted function, if it means something else for floats than for reals.
/// `is_directed` says that its context does not round to the nearest even.
pub(crate) fn push_if_needed(
    builder: &mut TermBuilder<Math>,
    operator: Operator,
    arguments: &[usize],
    context: Context,
    is_directed: bool,
) -> Result<Option<usize>> {
    let number = |node: usize| builder.op(node).as_number();
    let is_zero = |node: usize| number(node).is_some_and(|number| number.is_zero());
    let is_negative = |node: usize| number(node).is_some_and(|number| number.is_negative());
    let is_number_or_variable =
        |&node: &usize| builder.children(node).is_empty() && builder.op(node).as_operator().is_none();
    let is_zero_from_below = || {
        let value =
            Math::from(operator).evaluate(&Vec::from_iter(arguments.iter().map(|&node| builder.op(node))));
        value == Some(Rational::ZERO.into()) && arguments.iter().any(|&node| is_negative(node))
    };
    let function = in_context(name_in_fpcore(operator), context);
    match (operator, arguments) {
        // A NaN fails a comparison and its opposite alike.
        (Not, &[test])
            if matches!(builder.op(test).as_operator(), Some(Less | Greater | LessEqual | GreaterEqual)) =>
        {
            let (name, operands) = (builder.op(test).to_string(), builder.children(test).to_vec());
            if operands.iter().all(|&operand| number(operand).is_some()) {
                return Ok(None);
            }
            let test = push_lazy(builder, in_context(&name, context), &operands)?;
            builder.push(Not.into(), &[test])
        }
        (If | And | Or | Not, _) => return Ok(None),
        // In floats these have a use that the reals lack: to drop a NaN, or to clamp a rounded value to a domain.
        (Fmin | Fmax, _) if !arguments.iter().all(is_number_or_variable) => {
            push_lazy(builder, function, arguments)
        }
        // The usual test for NaN.
        (Equal | NotEqual, &[a, b]) if a == b && number(a).is_none() => {
            push_lazy(builder, function, arguments)
        }
        // A value that this context has rounded already is not changed by a factor of 1.
        (Mul, &[one, other] | &[other, one])
            if is_directed
                && number(one).is_some_and(|number| number.is_one())
                && name_and_context(builder.op(other)).is_some_and(|(_, own)| own == context) =>
        {
            Ok(other)
        }
        _ if is_directed && operator.is_condition() => push_lazy(builder, function, arguments),
        _ if is_directed => builder.push(function, arguments),
        // These are negative zero.
        (Neg | Sub, &[a]) if is_zero(a) => builder.push(function, arguments),
        (Mul | Div | Ceil | Trunc | Round | Nearbyint | Fmod | Remainder | Copysign, _)
            if is_zero_from_below() =>
        {
            builder.push(function, arguments)
        }
        _ => return Ok(None),
    }
    .map(Some)
}

/// Adds a function that may have a value where its arguments have none.
fn push_lazy(builder: &mut TermBuilder<Math>, function: Math, arguments: &[usize]) -> Result<usize> {
    let (taken, not_taken) = (builder.push(variable(TAKEN), &[])?, builder.push(variable(NOT_TAKEN), &[])?);
    let branch = |&argument: &usize| builder.push(If.into(), &[taken, argument, not_taken]);
    let branches = arguments.iter().map(branch).collect::<Result<Vec<_>>>()?;
    builder.push(function, &branches)
}

fn variable(name: &str) -> Math {
    Math::Symbol(name.into())
}

/// Whether a node with this operator and first child is the `if` around an argument that may be NaN.
pub(crate) fn is_marker(op: &Math, first_child: &Math) -> bool {
    *op == If.into() && *first_child == variable(TAKEN)
}

/// The term with each argument taken out of its branch, or `None` if rules have moved one of the two variables elsewhere.
pub(crate) fn without_branches(term: &Term<Math>) -> Result<Option<Term<Math>>> {
    let variables = [TAKEN, NOT_TAKEN].map(variable);
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, children| match children {
        &[condition, argument, _] if is_marker(op, builder.op(condition)) => Ok(argument),
        _ => builder.push(op.clone(), children),
    })?;
    let term = builder.try_build(root)?;
    let is_clean = term.nodes().all(|(op, _)| !variables.contains(op));
    Ok(is_clean.then_some(term))
}
