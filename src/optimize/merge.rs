//! Computes each value once.

use super::context::Context;
use super::dag::{Dag, Edge};
use super::domain::{Domains, identity};
use super::fingerprint::ByValue;

/// The program with each node replaced by the first that has the same value, up to sign, and whose domain covers its
/// own.
pub(super) fn merge_equal_nodes(context: &Context<'_>, dag: &Dag) -> Dag {
    let values = context.fingerprinter.values(dag);
    let domains = Domains::new(context, dag, &values).of_nodes;
    let mut first = ByValue::new(context.fingerprinter);
    // For the nodes that the first of their value does not cover: the first with the same value and the same domain.
    let mut first_in_domain = ByValue::new(context.fingerprinter);
    let numbers = dag.nodes().filter(|(_, op, _)| op.math.as_number().is_some());
    let leaves = dag.nodes().filter(|(.., arguments)| arguments.is_empty());
    // A leaf is free, so it stands for its value even where it comes later.
    for (node, ..) in numbers.chain(leaves) {
        first.get_or_insert(values[node], Edge::to(node));
    }
    let mut images = vec![Edge::ZERO; dag.len()];
    dag.map(|new, node, arguments| {
        let mut same = first.get_or_insert(values[node], Edge::to(node));
        if !domains[same.node()].covers(&domains[node]) {
            same = first_in_domain
                .get_or_insert(identity(context, values[node], &domains[node]), Edge::to(node));
        }
        images[node] = match dag.arguments(same.node()) {
            [] => new.push(dag.op(same.node()), &[]).negated_if(same.is_negated()),
            _ if same.node() == node => new.push(dag.op(node), arguments),
            _ => same.image(&images),
        };
        images[node]
    })
}
