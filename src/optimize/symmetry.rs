//! Removes a variable from the values that do not depend on it, as a length does not on the angle of its frame.

use super::context::Context;
use super::dag::{Dag, Edge};
use super::fingerprint::Fingerprint;
use super::merge::merge_equal_nodes;
use crate::numbers::Operator::{self, Cos, Sin};
use crate::theory::Math;

/// Each angle that is tried takes a pass over the program.
const MAX_ANGLES: usize = 16;

/// The program with 0 in place of each angle in the values that do not depend on it, where that is cheaper.
pub(super) fn drop_idle_angles(context: &Context<'_>, mut dag: Dag) -> Dag {
    let mut angles: Vec<Math> = Vec::new();
    for (_, _, arguments) in dag.nodes().filter(|(_, op, _)| matches!(op.operator(), Some(Sin | Cos))) {
        let (node, angle) = (arguments[0].node(), &dag.op(arguments[0].node()).math);
        let is_variable = matches!(angle, Math::Symbol(_)) && dag.arguments(node).is_empty();
        if is_variable && angles.len() < MAX_ANGLES && !angles.contains(angle) {
            angles.push(angle.clone());
        }
    }
    let mut values = context.fingerprinter.values(&dag);
    for angle in angles.iter().take_while(|_| !context.is_stopped()) {
        if let Some(reduced) = without(context, &dag, &values, angle)
            && context.cost(&reduced) < context.cost(&dag)
        {
            values = context.fingerprinter.values(&reduced);
            dag = reduced;
        }
    }
    dag
}

/// The program with 0 for `variable` in each value that mentions it but does not depend on it. `values` are the
/// fingerprints of the nodes. `None` if every value that mentions the variable depends on it.
fn without(context: &Context<'_>, dag: &Dag, values: &[Fingerprint], variable: &Math) -> Option<Dag> {
    // For each node that is not stuck, its fingerprint where the variable is 0.
    let mut at_zero = values.to_vec();
    let mut mentions = vec![false; dag.len()];
    // A node is stuck if it has an operation on the variable that may have no value at 0.
    let mut is_stuck = vec![false; dag.len()];
    for (node, op, arguments) in dag.nodes() {
        if op.math == *variable && arguments.is_empty() {
            at_zero[node] = [0; 2];
            mentions[node] = true;
        } else if arguments.iter().any(|argument| mentions[argument.node()]) {
            mentions[node] = true;
            is_stuck[node] = !op.operator().is_some_and(Operator::is_total)
                || arguments.iter().any(|a| is_stuck[a.node()]);
            if !is_stuck[node] {
                at_zero[node] = context.fingerprinter.of_node(op, arguments, &at_zero);
            }
        }
    }
    let is_idle = |node: usize| mentions[node] && !is_stuck[node] && at_zero[node] == values[node];
    if !(0..dag.len()).any(is_idle) {
        return None;
    }
    // For each node that is not stuck, its copy in the new program with 0 for the variable.
    let mut zeroed = vec![Edge::ZERO; dag.len()];
    let reduced = dag.map(|new, node, arguments| {
        if mentions[node] && !is_stuck[node] && !arguments.is_empty() {
            let arguments: Vec<Edge> = dag.arguments(node).iter().map(|edge| edge.image(&zeroed)).collect();
            zeroed[node] = new.push(dag.op(node), &arguments);
        }
        let image = if is_idle(node) { zeroed[node] } else { new.push(dag.op(node), arguments) };
        if !mentions[node] {
            zeroed[node] = image;
        }
        image
    });
    Some(merge_equal_nodes(context, &reduced))
}
