//! Finds the parts of a `:pre` that can be assumed. To leave one out is safe: it only admits more points.

use eqsat_engine::Term;
use rustc_hash::FxHashSet;

use super::Obstacle;
use super::datum::{Data, Datum};
use super::header::Header;
use super::reader::Reader;
use crate::numbers::Operator::*;
use crate::theory::{Assumptions, Math};

/// The caller's assumptions, and the usable conjuncts of the core's `:pre`. Fails if they contradict each other.
pub(crate) fn assumptions(
    data: &Data<'_>,
    header: &Header<'_>,
    given: &Assumptions,
) -> Result<Assumptions, Obstacle> {
    let Some(precondition) = header.precondition else { return Ok(given.clone()) };
    let mut conditions = given.conditions().to_vec();
    for conjunct in written_conjuncts(data, precondition) {
        if let Ok((expression, _)) = Reader::over_reals(data, &header.names).read(conjunct) {
            conditions.extend(usable_conjuncts(&expression.term));
        }
    }
    Assumptions::new(conditions).map_err(|error| Obstacle::Faulty(precondition, error))
}

/// Splits `and` before reading, so that a part that cannot be read does not take the others with it.
fn written_conjuncts(data: &Data<'_>, precondition: Datum) -> Vec<Datum> {
    let (mut waiting, mut conjuncts) = (vec![precondition], Vec::new());
    while let Some(datum) = waiting.pop() {
        match data.list(datum).as_deref() {
            Some([head, parts @ ..]) if data.atom(*head) == Some("and") => waiting.extend(parts.iter().rev()),
            _ => conjuncts.push(datum),
        }
    }
    conjuncts
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Real,
    Truth,
    /// It speaks of rounding, of another function or of a value that is not real, or it is ill-typed.
    Unusable,
}

fn sort(op: &Math, arguments: &[Sort]) -> Sort {
    let (needed, result) = match (op, arguments) {
        (Math::Number(_) | Math::Symbol(_), []) => return Sort::Real,
        (Math::Operator(If), &[Sort::Truth, a, b]) if a == b => return a,
        (Math::Operator(And | Or | Not), _) => (Sort::Truth, Sort::Truth),
        (Math::Operator(If | Infinity | Nan) | Math::Number(_) | Math::Symbol(_), _) => {
            return Sort::Unusable;
        }
        (Math::Operator(operator), _) => {
            (Sort::Real, if operator.is_condition() { Sort::Truth } else { Sort::Real })
        }
    };
    if arguments.iter().all(|&argument| argument == needed) { result } else { Sort::Unusable }
}

/// Splits the `and`s that stood under a `let` or came from a chain of comparisons.
fn usable_conjuncts(term: &Term<Math>) -> Vec<Term<Math>> {
    let mut sorts = Vec::new();
    term.fold(|op, arguments| {
        sorts.push(sort(op, arguments));
        sorts[sorts.len() - 1]
    });
    let (mut waiting, mut seen, mut conjuncts) = (vec![term.root()], FxHashSet::default(), Vec::new());
    while let Some(node) = waiting.pop() {
        if sorts[node] == Sort::Truth {
            conjuncts.push(term.subterm(node));
        } else if *term.op(node) == And.into() {
            waiting.extend(term.children(node).iter().rev().filter(|&&child| seen.insert(child)));
        }
    }
    conjuncts
}
