//! Strongly connected components of the graph of classes.

use super::lists::Lists;
use super::problem::{NONE, Problem};

/// Numbers the classes so that two share a number exactly when each reaches the other through the
/// nodes that `follow` accepts. Numbers are below the count of classes.
pub(super) fn strong_components(problem: &Problem, follow: impl Fn(usize) -> bool) -> Vec<usize> {
    let classes = problem.class_count();
    let mut successors = Lists::new();
    for class in 0..classes {
        let nodes = problem.nodes_of(class).filter(|&node| follow(node));
        successors.push(nodes.flat_map(|node| problem.children[node].iter().copied()));
    }

    // Kosaraju's algorithm: walk the edges backwards, latest finisher of a depth-first search first.
    let mut groups = vec![NONE; classes];
    let mut stack = Vec::new();
    for start in finishing_order(&successors, classes, 0..classes).into_iter().rev() {
        stack.push(start);
        while let Some(class) = stack.pop() {
            if groups[class] == NONE {
                groups[class] = start;
                let parents = problem.parents[class].iter().filter(|&&parent| follow(parent));
                stack.extend(parents.map(|&parent| problem.nodes[parent].class));
            }
        }
    }
    groups
}

/// The vertices that `starts` reach, in the order in which a depth-first search is done with them.
pub(super) fn finishing_order(
    successors: &Lists,
    count: usize,
    starts: impl Iterator<Item = usize>,
) -> Vec<usize> {
    let mut order = Vec::with_capacity(count);
    let mut entered = vec![false; count];
    let mut path = Vec::new();
    for start in starts {
        if !std::mem::replace(&mut entered[start], true) {
            path.push((start, successors[start].iter()));
        }
        while let Some((class, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !entered[next]) {
                entered[next] = true;
                path.push((next, successors[next].iter()));
            } else {
                order.push(*class);
                path.pop();
            }
        }
    }
    order
}
