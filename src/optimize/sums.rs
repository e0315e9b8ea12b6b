//! Regroups all sums at once so that they share their commonest pairs of terms, as the rows of a transform do.

use super::dag::{Dag, Edge};
use super::pairs::extract_pairs;
use crate::numbers::Operator::Add;

/// A longer sum is taken as a sum of shorter ones, since it has too many pairs.
const MAX_TERMS: usize = 32;
/// The pairs that each node of the program pays for, which keeps the time linear.
const PAIRS_FOR_EACH_NODE: usize = 40;

/// The program with each pair of terms that recurs added once. `None` if no pair recurs, or there are too many pairs.
pub(super) fn share_partial_sums(dag: &Dag) -> Option<Dag> {
    let mut lists = flatten(dag);
    if lists.iter().map(|list| list.len() * list.len() / 2).sum::<usize>() > PAIRS_FOR_EACH_NODE * dag.len() {
        return None;
    }
    let pairs = extract_pairs(&mut lists, dag.len());
    if pairs.is_empty() {
        return None;
    }
    let mut images = vec![Edge::ZERO; dag.len()];
    Some(dag.map(|new, node, arguments| {
        images[node] = match &lists[node][..] {
            [] => new.push(dag.op(node), arguments),
            terms => add_up(new, terms, &images, &pairs),
        };
        images[node]
    }))
}

/// For each sum that is needed whole, its terms in order; for any other node, none.
fn flatten(dag: &Dag) -> Vec<Vec<Edge>> {
    let mut lists: Vec<Vec<Edge>> = Vec::with_capacity(dag.len());
    for (_, op, arguments) in dag.nodes() {
        let terms_of = |edge: &Edge| match &lists[edge.node()][..] {
            [] => vec![*edge],
            terms => terms.iter().map(|term| term.negated_if(edge.is_negated())).collect(),
        };
        // A list must be short, and have no node twice.
        let fitting = |mut terms: Vec<Edge>| {
            terms.sort_unstable();
            (terms.len() <= MAX_TERMS && terms.is_sorted_by(|a, b| a.node() < b.node())).then_some(terms)
        };
        let terms = match op.operator() {
            Some(Add) => {
                fitting(arguments.iter().flat_map(terms_of).collect()).or_else(|| fitting(arguments.to_vec()))
            }
            _ => None,
        };
        lists.push(terms.unwrap_or_default());
    }
    let mut is_needed = vec![false; dag.len()];
    dag.roots.iter().for_each(|root| is_needed[root.node()] = true);
    for (node, _, arguments) in dag.nodes().rev() {
        if is_needed[node] {
            let needs = if lists[node].is_empty() { arguments } else { &lists[node] };
            needs.iter().for_each(|edge| is_needed[edge.node()] = true);
        } else {
            lists[node] = Vec::new();
        }
    }
    lists
}

/// The sum of `terms`, in which a number past the `images` stands for one of the `pairs`. Pairs nest no deeper than a
/// sum has terms, which bounds the recursion.
fn add_up(dag: &mut Dag, terms: &[Edge], images: &[Edge], pairs: &[[Edge; 2]]) -> Edge {
    terms.iter().fold(Edge::ZERO, |sum, &term| {
        let term = match term.node().checked_sub(images.len()) {
            Some(pair) => add_up(dag, &pairs[pair], images, pairs).negated_if(term.is_negated()),
            None => term.image(images),
        };
        dag.add(sum, term)
    })
}
