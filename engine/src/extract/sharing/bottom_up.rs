//! Bottom-up passes that give each class its cheapest node under some price.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::marks::Marks;
use super::problem::{NONE, Problem};
use crate::extract::saturate;

/// How many nodes and edges [`greedy`] may visit to price shared terms exactly.
const GREEDY_WORK: usize = 30_000_000;

/// A node for every class that has a finite term. The chosen nodes form no cycle.
pub(super) struct Derivation {
    /// For each class, its node, or [`NONE`].
    pub choice: Vec<usize>,
    /// For each class, the price of its node; infinite where it has none.
    pub prices: Vec<f64>,
    /// The classes that have a node, children first.
    pub order: Vec<usize>,
}

impl Derivation {
    /// The sum of the prices of `classes`.
    pub fn total(&self, classes: &[usize]) -> f64 {
        classes.iter().map(|&class| self.prices[class]).sum()
    }

    /// The highest price among `classes`, or 0.
    pub fn highest(&self, classes: &[usize]) -> f64 {
        classes.iter().map(|&class| self.prices[class]).fold(0.0, f64::max)
    }
}

/// Dijkstra's algorithm: settles classes from the cheapest up. `price` sees a node only once all its children
/// are settled, which is why no cycle can form, even among nodes that cost nothing.
///
/// A price that overflows counts as the largest number; `None` refuses the node.
pub(super) fn dijkstra(
    problem: &Problem,
    mut price: impl FnMut(usize, &Derivation) -> Option<f64>,
) -> Derivation {
    let classes = problem.class_count();
    let mut found = Derivation {
        choice: vec![NONE; classes],
        prices: vec![f64::INFINITY; classes],
        order: Vec::with_capacity(classes),
    };
    let mut settled = vec![false; classes];
    let mut waiting: Vec<usize> = problem.children.iter().map(<[usize]>::len).collect();
    let mut ready: Vec<usize> = (0..waiting.len()).filter(|&node| waiting[node] == 0).collect();
    let mut queue = BinaryHeap::new();
    loop {
        for node in ready.drain(..) {
            let class = problem.nodes[node].class;
            if settled[class] || problem.nodes[node].cost.is_infinite() {
                continue;
            }
            let Some(offer) = price(node, &found).map(saturate) else { continue };
            if offer < found.prices[class] {
                (found.choice[class], found.prices[class]) = (node, offer);
                queue.push(Reverse((sort_key(offer), class)));
            }
        }
        let Some(Reverse((_, class))) = queue.pop() else { return found };
        if std::mem::replace(&mut settled[class], true) {
            continue;
        }
        found.order.push(class);
        for &parent in &problem.parents[class] {
            waiting[parent] -= 1;
            if waiting[parent] == 0 {
                ready.push(parent);
            }
        }
    }
}

/// An integer that sorts as `price` does: the bits of a float's magnitude sort as their values do.
fn sort_key(price: f64) -> i64 {
    let magnitude = price.abs().to_bits() as i64;
    if price < 0.0 { -magnitude } else { magnitude }
}

/// A tree for each class when a node costs `cost(node)`. It is the cheapest if no cost is negative.
pub(super) fn cheapest_trees(problem: &Problem, cost: impl Fn(usize) -> f64) -> Derivation {
    dijkstra(problem, |node, found| Some(cost(node) + found.total(&problem.children[node])))
}

/// Gives each class the node whose term is cheapest when its shared parts count once, given the
/// choices below it. A price is never less than the cost of that term.
pub(super) fn greedy(problem: &Problem) -> Derivation {
    let mut seen = Marks::new(problem.class_count());
    let mut stack: Vec<usize> = Vec::new();
    let mut work = 0;
    dijkstra(problem, |node, found| {
        let (own, children) = (problem.nodes[node].cost, &problem.children[node]);
        let to_beat = found.prices[problem.nodes[node].class];
        // Walking every term is quadratic in a deep graph, so past the budget sharing goes unseen.
        if children.len() < 2 || work > GREEDY_WORK || own + found.highest(children) >= to_beat {
            return Some(own + found.total(children));
        }
        seen.clear();
        stack.extend(children);
        let mut total = own;
        while let Some(class) = stack.pop() {
            work += 1;
            if seen.insert(class) {
                total += problem.nodes[found.choice[class]].cost;
                stack.extend(&problem.children[found.choice[class]]);
            }
        }
        Some(total)
    })
}
