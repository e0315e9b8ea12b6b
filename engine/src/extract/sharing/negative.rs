//! Cheapest trees where some nodes have negative costs, by the Bellman-Ford method.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bottom_up::Derivation;
use super::cycles::finishing_order;
use super::lists::Lists;
use super::problem::{NONE, Problem};
use crate::extract::saturate;

/// A gain counts if it is this share of the costs that were added up. A cycle whose costs cancel, such as
/// 0.1 + 0.2 - 0.3, may otherwise seem to gain by rounding.
const LEAST_GAIN: f64 = 1e-14;

/// Improves the trees of the classes that the roots reach until they are the cheapest, and puts just those classes
/// in `trees.order`. Fails with a class on a cycle of negative cost.
pub(super) fn relax(problem: &Problem, trees: &mut Derivation) -> Result<(), usize> {
    let is_usable: Vec<bool> = (problem.nodes.iter().zip(problem.children.iter()))
        .map(|(node, children)| {
            node.cost.is_finite() && children.iter().all(|&child| trees.choice[child] != NONE)
        })
        .collect();
    // Children come first wherever cycles allow, so a graph with no cycle takes one round.
    let classes = children_first(problem, &problem.roots, |node| is_usable[node]);
    let mut ranks = vec![NONE; problem.class_count()];
    classes.iter().enumerate().for_each(|(rank, &class)| ranks[class] = rank);

    let mut is_queued = is_usable.clone();
    let nodes = classes.iter().flat_map(|&class| problem.nodes_of(class)).filter(|&node| is_usable[node]);
    let mut queue: BinaryHeap<_> =
        nodes.map(|node| Reverse((0_usize, ranks[problem.nodes[node].class], node))).collect();
    let mut work = 0;
    while let Some(Reverse((round, rank, node))) = queue.pop() {
        is_queued[node] = false;
        let (class, children) = (classes[rank], &problem.children[node]);
        let offer = saturate(problem.nodes[node].cost + trees.total(children));
        let noise = |price: f64| price.abs() * LEAST_GAIN;
        let noise = noise(problem.nodes[node].cost)
            + children.iter().map(|&child| noise(trees.prices[child])).sum::<f64>();
        if offer + noise < trees.prices[class] {
            (trees.choice[class], trees.prices[class]) = (node, offer);
            for &parent in &problem.parents[class] {
                let parent_rank = ranks[problem.nodes[parent].class];
                if is_usable[parent]
                    && parent_rank != NONE
                    && !std::mem::replace(&mut is_queued[parent], true)
                {
                    queue.push(Reverse((round + usize::from(parent_rank <= rank), parent_rank, parent)));
                }
            }
        }
        // Prices fall for ever around a negative cycle, so look for one now and then.
        work += 1 + children.len();
        if work > problem.size() {
            work = 0;
            chosen_order(problem, &classes, &trees.choice)?;
        }
    }
    trees.order = chosen_order(problem, &classes, &trees.choice)?;
    Ok(())
}

/// The classes that `starts` reach through the nodes that `follow` accepts, as a depth-first search finishes them.
fn children_first(problem: &Problem, starts: &[usize], follow: impl Fn(usize) -> bool) -> Vec<usize> {
    let mut successors = Lists::new();
    for class in 0..problem.class_count() {
        let nodes = problem.nodes_of(class).filter(|&node| follow(node));
        successors.push(nodes.flat_map(|node| problem.children[node].iter().copied()));
    }
    finishing_order(&successors, problem.class_count(), starts.iter().copied())
}

/// Sorts `classes` so that the children of each chosen node come first, or gives a class on a cycle of chosen nodes.
/// Each choice was a strict gain, so such a cycle has a negative cost.
fn chosen_order(problem: &Problem, classes: &[usize], choice: &[usize]) -> Result<Vec<usize>, usize> {
    let order = children_first(problem, classes, |node| choice[problem.nodes[node].class] == node);
    let mut is_done = vec![false; problem.class_count()];
    for &class in &order {
        if choice[class] != NONE && problem.children[choice[class]].iter().any(|&child| !is_done[child]) {
            return Err(class);
        }
        is_done[class] = true;
    }
    Ok(order)
}
