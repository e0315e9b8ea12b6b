//! Shrinks a problem and splits it into independent parts, keeping its least cost.

use super::bottom_up::{Derivation, greedy};
use super::cycles::strong_components;
use super::lists::Lists;
use super::marks::Marks;
use super::problem::{NONE, Problem, Solution};
use super::unavoidable::Unavoidable;

/// How many nodes of its class a node is compared with.
const MAX_RIVALS: usize = 48;
/// The nodes and edges that all rounds together may start from.
const ROUNDS_WORK: usize = 2_000_000;

/// A problem taken apart. Any solutions of the parts, with `forced`, solve the whole.
pub(super) struct Reduction {
    /// The nodes for which no decision is left.
    pub forced: Solution,
    /// Smallest first. No two have a class in common.
    pub parts: Vec<Problem>,
}

/// Every class of `problem` must have a finite term, and its lists of children must be sorted sets.
/// Gives up as soon as a pass ends with `stop` true.
pub(super) fn reduce(mut problem: Problem, stop: &dyn Fn() -> bool) -> Option<Reduction> {
    if problem.rebate > 0.0 {
        let whole = problem.retain(|node| !problem.children[node].contains(&problem.nodes[node].class));
        return Some(Reduction { forced: Solution::default(), parts: vec![whole] });
    }
    let go_on = || (!stop()).then_some(());
    let mut work = 0;
    while work < ROUNDS_WORK {
        go_on()?;
        let before = problem.size();
        work += before;
        let terms = greedy(&problem);
        go_on()?;
        let unavoidable = Unavoidable::find(&problem, &terms);
        go_on()?;
        let useful = useful_nodes(&problem, &terms, &unavoidable);
        let required = unavoidable.required(&problem);
        go_on()?;
        let groups = strong_components(&problem, |node| useful[node]);
        go_on()?;
        // A required class is paid for whoever uses it, so an edge to it matters only inside a cycle.
        let matters = |class: usize, child: usize| !required[child] || groups[class] == groups[child];
        let roots: Vec<usize> = (0..required.len()).filter(|&class| required[class]).collect();
        problem = problem.subproblem(&roots, |node| useful[node], matters, &mut vec![NONE; required.len()]);
        // A round that gains less than one percent is the last.
        if problem.size() + before / 100 >= before {
            break;
        }
    }
    go_on().map(|()| split(&problem))
}

/// Rules out the nodes that can only close a cycle, and those that a rival can always replace.
/// The nodes of `terms` stay, so every class keeps a term, at no more than its price there.
fn useful_nodes(problem: &Problem, terms: &Derivation, unavoidable: &Unavoidable) -> Vec<bool> {
    let mut useful = vec![false; problem.nodes.len()];
    let mut below = Marks::new(problem.class_count());
    let (mut candidates, mut rivals) = (Vec::new(), Vec::new());
    let cost = |node: usize| problem.nodes[node].cost;
    let children = |node: usize| &problem.children[node];
    for class in 0..problem.class_count() {
        let chosen = terms.choice[class];
        useful[chosen] = true;
        rivals.clear();
        rivals.push(chosen);

        candidates.extend(problem.nodes_of(class).filter(|&node| node != chosen));
        candidates.sort_by(|&a, &b| {
            let by_children = children(a).len().cmp(&children(b).len()).then(children(a).cmp(children(b)));
            by_children.then(cost(a).total_cmp(&cost(b)))
        });
        candidates.dedup_by_key(|node| children(*node));
        for node in candidates.drain(..) {
            unavoidable.mark_below(children(node), &mut below);
            // A rival pays in full for each child that `node` does not bring along.
            let replaces = |&rival: &usize| {
                let extra = children(rival).iter().filter(|&&child| !below.contains(child));
                extra
                    .map(|&child| terms.prices[child])
                    .try_fold(cost(rival), |sum, price| Some(sum + price).filter(|&sum| sum <= cost(node)))
                    .is_some_and(|sum| sum <= cost(node))
            };
            if below.contains(class) || terms.prices[class] <= cost(node) || rivals.iter().any(replaces) {
                continue;
            }
            useful[node] = true;
            if rivals.len() < MAX_RIVALS {
                rivals.push(node);
            }
        }
    }
    useful
}

/// Separates the connected components.
fn split(problem: &Problem) -> Reduction {
    let classes = problem.class_count();
    let mut component = vec![NONE; classes];
    let mut stack = Vec::new();
    for &root in &problem.roots {
        stack.push(root);
        while let Some(class) = stack.pop() {
            if component[class] == NONE {
                component[class] = root;
                stack.extend(problem.nodes_of(class).flat_map(|node| &problem.children[node]));
                stack.extend(problem.parents[class].iter().map(|&parent| problem.nodes[parent].class));
            }
        }
    }

    let mut reduction = Reduction { forced: Solution::default(), parts: Vec::new() };
    let mut numbers = vec![NONE; classes];
    let roots_by_component =
        Lists::grouped(classes, problem.roots.iter().map(|&root| (component[root], root)));
    for roots in roots_by_component.iter().filter(|roots| !roots.is_empty()) {
        let nodes = problem.nodes_of(roots[0]);
        if roots.len() == 1 && nodes.len() == 1 && problem.children[nodes.start].is_empty() {
            reduction.forced.origins.push(problem.nodes[nodes.start].origin);
            reduction.forced.cost += problem.nodes[nodes.start].cost;
        } else {
            reduction.parts.push(problem.subproblem(roots, |_| true, |_, _| true, &mut numbers));
        }
    }
    reduction.parts.sort_by_key(Problem::size);
    reduction
}
