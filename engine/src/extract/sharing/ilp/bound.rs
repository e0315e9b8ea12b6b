//! A lower bound on the shared cost, by the landmark-cut method of classical planning.
//!
//! A solution has no cycle, so if it uses any class of a set, the lowest such class takes an *exit*:
//! a node with no child in the set. The exits of a set that holds a root are thus a *landmark*, of
//! which every solution takes one. Charging each landmark its cheapest exit, and taking that much
//! off all its exits, never charges a solution more than it costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::extract::sharing::bottom_up::{Derivation, dijkstra};
use crate::extract::sharing::lists::Lists;
use crate::extract::sharing::marks::Marks;
use crate::extract::sharing::problem::Problem;

/// Paths only steer the choice of landmarks. So before they are found anew, they serve every root whose path costs
/// at least this share of the costliest.
const COSTLY_SHARE: f64 = 0.75;

pub(super) struct Bound {
    /// Every solution costs at least this, plus the `reduced_costs` of its nodes.
    pub value: f64,
    /// For each node, the part of its cost that no landmark was charged.
    pub reduced_costs: Vec<f64>,
    /// The first landmarks, for the integer program. Together they are no larger than the problem.
    pub landmarks: Lists,
}

impl Bound {
    /// Raises the bound until it can rise no further, passes `enough`, or is told to stop.
    pub fn new(problem: &Problem, enough: f64, stop: &dyn Fn() -> bool) -> Self {
        let reduced_costs = problem.nodes.iter().map(|node| node.cost).collect();
        let mut bound = Self { value: 0.0, reduced_costs, landmarks: Lists::new() };
        let mut inside = Marks::new(problem.class_count());
        let mut roots = problem.roots.clone();
        while bound.value <= enough && !stop() {
            let paths = bound.costliest_paths(problem);
            roots.retain(|&root| paths.prices[root] > 0.0);
            roots.sort_by(|&a, &b| paths.prices[b].total_cmp(&paths.prices[a]));
            let Some(&first) = roots.first() else { break };
            let costly =
                roots.iter().take_while(|&&root| paths.prices[root] >= COSTLY_SHARE * paths.prices[first]);
            for &root in costly.take_while(|_| !stop()) {
                let zone = bound.goal_zone(problem, root, &paths, &mut inside);
                bound.charge(problem, exits(problem, &zone, &inside).collect());
            }
        }
        bound
    }

    /// For each class, the least reduced cost that the costliest path of one of its terms can have.
    fn costliest_paths(&self, problem: &Problem) -> Derivation {
        dijkstra(problem, |node, found| {
            Some(self.reduced_costs[node] + found.highest(&problem.children[node]))
        })
    }

    /// Grows a set from `root` until no free node is an exit, by taking in its costliest child.
    fn goal_zone(
        &self,
        problem: &Problem,
        root: usize,
        paths: &Derivation,
        inside: &mut Marks,
    ) -> Vec<usize> {
        inside.clear();
        inside.insert(root);
        let mut zone = vec![root];
        let mut next = 0;
        while let Some(&class) = zone.get(next) {
            for node in problem.nodes_of(class).filter(|&node| self.reduced_costs[node] == 0.0) {
                let children = problem.children[node].iter().copied();
                if !children.clone().any(|child| inside.contains(child)) {
                    let costliest = children.max_by(|&a, &b| paths.prices[a].total_cmp(&paths.prices[b]));
                    zone.extend(costliest.filter(|&child| inside.insert(child)));
                }
            }
            next += 1;
        }
        zone
    }

    fn charge(&mut self, problem: &Problem, landmark: Vec<usize>) {
        let cheapest = landmark.iter().map(|&node| self.reduced_costs[node]).fold(f64::INFINITY, f64::min);
        self.value += cheapest;
        landmark.iter().for_each(|&node| self.reduced_costs[node] -= cheapest);
        if cheapest > 0.0 && self.landmarks.item_count() + landmark.len() <= problem.size() {
            self.landmarks.push(landmark);
        }
    }

    /// For each node, a lower bound on the solutions that use it: they hold a path from a root down
    /// to it, and one of its terms.
    pub fn bounds_by_node(&self, problem: &Problem) -> Vec<f64> {
        let mut above = vec![f64::INFINITY; problem.class_count()];
        let mut queue: BinaryHeap<_> = problem.roots.iter().map(|&root| Reverse((0, root))).collect();
        while let Some(Reverse((bits, class))) = queue.pop() {
            if above[class].is_finite() {
                continue;
            }
            above[class] = f64::from_bits(bits);
            for node in problem.nodes_of(class) {
                let bits = (above[class] + self.reduced_costs[node]).min(f64::MAX).to_bits();
                queue.extend(problem.children[node].iter().map(|&child| Reverse((bits, child))));
            }
        }
        let below = self.costliest_paths(problem);
        let floor = |node: usize| {
            let path = above[problem.nodes[node].class] + below.highest(&problem.children[node]);
            self.value + self.reduced_costs[node] + path
        };
        (0..problem.nodes.len()).map(floor).collect()
    }
}

/// The nodes of `classes` that have no child among them. `inside` marks the same classes.
pub(super) fn exits(problem: &Problem, classes: &[usize], inside: &Marks) -> impl Iterator<Item = usize> {
    let nodes = classes.iter().flat_map(|&class| problem.nodes_of(class));
    nodes.filter(|&node| !problem.children[node].iter().any(|&child| inside.contains(child)))
}
