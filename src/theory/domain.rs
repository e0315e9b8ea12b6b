//! What follows for the parts of a term from knowing that the whole has a value.

use std::sync::Arc;

use eqsat_engine::{EGraph, Id, Result, Term};

use super::{ContainsMath, Facts, Math};
use crate::numbers::{Operator, Range};

/// What one argument is found to be can tell more about another, so a second pass pays. Later ones seldom do.
const PASSES: usize = 2;

/// Adds a term, and returns the class of each of its nodes.
pub(crate) fn add_nodes<A: ContainsMath>(egraph: &mut EGraph<Math, A>, term: &Term<Math>) -> Result<Vec<Id>> {
    let mut classes = Vec::new();
    classes.try_reserve_exact(term.node_count())?;
    term.try_fold(|op, children| -> Result<Id> {
        let class = egraph.add(op, children)?;
        classes.push(class);
        Ok(class)
    })?;
    Ok(classes)
}

/// Records that `term`, whose nodes are in `classes`, has a value in `range` everywhere. Then so have the
/// arguments that it needs, each inside its operator's domain. Nothing follows for those of a redefined operator.
pub(crate) fn assume_within<A: ContainsMath>(
    egraph: &mut EGraph<Math, A>,
    term: &Term<Math>,
    classes: &[Id],
    range: Range,
) -> Result<()> {
    let theory = Arc::clone(egraph.analysis.math().theory());
    let needs_arguments = |op: &Math| is_strict(op) && !theory.redefines(op);
    let needed = needed_nodes(term, needs_arguments);
    // Arithmetic on these is not about reals, so nothing follows from its having a value.
    let is_unreal =
        |&node: &usize| matches!(term.op(node), Math::Operator(Operator::Infinity | Operator::Nan));
    if needed.iter().any(is_unreal) {
        return Ok(());
    }
    let refine = |egraph: &mut EGraph<Math, A>, node: usize, range| {
        egraph.refine(classes[node], &A::only_facts(Facts::defined_within(range)))
    };
    refine(egraph, term.root(), range)?;
    for _ in 0..PASSES {
        let mut learned = false;
        for &node in needed.iter().filter(|&&node| needs_arguments(term.op(node))) {
            let range_of = |&node: &usize| A::facts(egraph.data(classes[node])).range();
            let children = term.children(node);
            let arguments = [0, 1].map(|position| children.get(position).map_or(Range::ALL, range_of));
            let narrowed = match term.op(node) {
                Math::Operator(operator) => Range::narrow_arguments(*operator, range_of(&node), arguments),
                _ => [Range::ALL; 2],
            };
            for (position, &child) in children.iter().enumerate() {
                learned |= refine(egraph, child, narrowed.get(position).copied().unwrap_or(Range::ALL))?;
            }
        }
        egraph.rebuild()?;
        if !learned {
            break;
        }
    }
    Ok(())
}

/// Whether an operator has a value only where its arguments have one. `if` skips a branch, and in floating point a
/// condition has a value even where its operands have none.
fn is_strict(op: &Math) -> bool {
    !op.as_operator().is_some_and(|operator| operator == Operator::If || operator.is_condition())
}

/// The nodes without which the root has no value, parents first.
fn needed_nodes(term: &Term<Math>, needs_arguments: impl Fn(&Math) -> bool) -> Vec<usize> {
    let mut is_needed = vec![false; term.node_count()];
    is_needed[term.root()] = true;
    let mut needed = Vec::new();
    for (node, (op, children)) in term.nodes().enumerate().rev() {
        if is_needed[node] {
            needed.push(node);
            for &child in children {
                is_needed[child] |= needs_arguments(op);
            }
        }
    }
    needed
}
