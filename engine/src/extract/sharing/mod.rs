//! Chooses nodes of a [`FlatGraph`] for many roots at once, paying for a shared subterm only once.
//!
//! The problem is NP-hard. [`reduce`] shrinks it and splits it into parts, [`heuristic`] solves each
//! part well, and `ilp` improves that until it is proved cheapest.

mod anneal;
mod bottom_up;
mod cycles;
mod heuristic;
#[cfg(feature = "ilp")]
mod ilp;
mod lists;
mod marks;
mod negative;
mod problem;
mod reduce;
mod unavoidable;

#[cfg(feature = "ilp")]
pub use ilp::IlpOptions;

use self::anneal::anneal;
use self::bottom_up::{Derivation, cheapest_trees};
use self::heuristic::heuristic;
use self::lists::Lists;
use self::problem::{NONE, Node, Problem, Solution};
use super::{Extraction, FlatGraph, Optimality};
use crate::memory::check_room;
use crate::{Error, ErrorKind, Language, Result};

/// The memory that a search needs for each node and each child, estimated from above.
const BYTES_PER_NODE_OR_EDGE: usize = 200;

impl<L: Language> FlatGraph<L> {
    /// The cheapest term of each root, where a subterm is paid for each time that it occurs.
    pub fn extract_tree(&self) -> Result<Extraction<L>> {
        let (problem, trees) = self.cheapest_trees()?;
        Extraction::new(self, &problem.solution(&trees.choice).origins, Optimality::Proved)
    }

    /// Cheap terms for the roots, where a subterm is paid for once however often it occurs. The
    /// search is a heuristic with a fixed budget of steps, so its result is the same on every machine.
    pub fn extract_dag(&self) -> Result<Extraction<L>> {
        let (mut best, problem) = self.starting_point()?;
        best.keep_cheaper(heuristic(&problem, &|| false).0);
        Extraction::new(self, &best.origins, Optimality::Heuristic)
    }

    /// A quicker [`extract_dag`](Self::extract_dag), for a graph whose first nodes already make a cheap term. It
    /// starts from those, and visits about `work_for_each` nodes and edges for each one in the graph.
    pub fn extract_dag_within(&self, work_for_each: usize, stop: &dyn Fn() -> bool) -> Result<Extraction<L>> {
        let problem = self.problem(|node| self.node_costs()[node])?;
        let is_first = |node: usize| node == 0 || self.class_of(node - 1) != self.class_of(node);
        let mut choice = cheapest_trees(&problem, |node| if is_first(node) { 0.0 } else { 1.0 }).choice;
        anneal(&problem, &mut choice, problem.size() * work_for_each, stop);
        Extraction::new(self, &problem.solution(&choice).origins, Optimality::Heuristic)
    }

    /// The cheapest trees, and the problem without the nodes that are in no term of a root.
    fn starting_point(&self) -> Result<(Solution, Problem)> {
        let (whole, trees) = self.cheapest_trees()?;
        let search_bytes = BYTES_PER_NODE_OR_EDGE * (self.node_count() + self.children().len());
        check_room(search_bytes + unavoidable::most_bytes(self.class_count()), 1)?;
        let has_term = |class: &usize| trees.choice[*class] != NONE;
        let usable =
            |node: usize| whole.nodes[node].cost.is_finite() && whole.children[node].iter().all(has_term);
        Ok((whole.solution(&trees.choice), whole.retain(usable)))
    }

    /// The graph as a problem, and its cheapest trees. Fails unless every root has one.
    fn cheapest_trees(&self) -> Result<(Problem, Derivation)> {
        if self.roots().is_empty() {
            return Err(Error::new(ErrorKind::InvalidArgument, "the graph has no root class to extract"));
        }
        let problem = self.problem(|node| self.node_costs()[node])?;
        let trees = self.cheapest_trees_of(&problem)?;
        match problem.roots.iter().find(|&&root| trees.choice[root] == NONE) {
            None => Ok((problem, trees)),
            Some(&root) => {
                let reason = "each one has a forbidden node in it, or never ends";
                let message = format!("class {} has no term to extract: {reason}", self.class_label(root));
                Err(Error::new(ErrorKind::NotFound, message))
            }
        }
    }

    /// Fails if a root reaches a cycle of negative cost.
    fn cheapest_trees_of(&self, problem: &Problem) -> Result<Derivation> {
        let mut trees = cheapest_trees(problem, |node| problem.nodes[node].cost);
        if problem.rebate > 0.0 {
            negative::relax(problem, &mut trees).map_err(|class| {
                let class = self.class_label(class);
                let message =
                    format!("class {class} has no cheapest term: it lies on a cycle of negative cost");
                Error::new(ErrorKind::InvalidArgument, message)
            })?;
        }
        Ok(trees)
    }

    /// The top node of the cheapest tree of each class that has one, children first.
    pub(super) fn cheapest_nodes(&self) -> Result<Vec<usize>> {
        let mut problem = self.problem(|node| self.node_costs()[node])?;
        problem.roots = (0..self.class_count()).collect();
        let trees = self.cheapest_trees_of(&problem)?;
        Ok(trees.order.iter().map(|&class| trees.choice[class]).filter(|&node| node != NONE).collect())
    }

    /// One node of each class that has a finite term, forbidden or not, children first.
    pub(crate) fn first_nodes(&self) -> Result<Vec<usize>> {
        let lowest = cheapest_trees(&self.problem(|_| 1.0)?, |_| 1.0);
        Ok(lowest.order.iter().map(|&class| lowest.choice[class]).collect())
    }

    fn problem(&self, cost: impl Fn(usize) -> f64) -> Result<Problem> {
        check_room(self.node_count() + self.children().len(), BYTES_PER_NODE_OR_EDGE)?;
        let mut children = Lists::new();
        let mut nodes = Vec::with_capacity(self.node_count());
        for node in 0..self.node_count() {
            children.push(self.child_classes(node));
            nodes.push(Node { class: self.class_of(node), cost: cost(node), origin: node });
        }
        let roots = self.roots().iter().map(|&root| root as usize).collect();
        Ok(Problem::new(self.class_count(), nodes, children, roots))
    }
}
