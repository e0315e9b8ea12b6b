//! Terms for several roots that share their subterms.

use std::fmt;

use super::{FlatGraph, saturate};
use crate::memory::check_room;
use crate::term::{Atom, TermBuilder};
use crate::{Error, ErrorKind, Language, Result, Term};

/// An upper estimate for a class's [`Progress`] and its places on the stacks of the walk.
const BYTES_PER_CLASS: usize = 160;

/// Whether an [`Extraction`] is known to be cheapest, and if not, why not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Optimality {
    /// Nothing is cheaper by the cost that was minimised. The ILP proves it to one part in ten million.
    Proved,
    /// No proof was attempted.
    Heuristic,
    /// Part of the graph is too large to be handed to the solver whole.
    TooLarge,
    /// The solver gave up, or the costs overflow.
    SolverFailed,
    /// The time ran out.
    TimeLimit,
    /// The search was interrupted.
    Interrupted,
}

impl fmt::Display for Optimality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Heuristic => "heuristic",
            Self::TooLarge => "too-large",
            Self::SolverFailed => "solver-failed",
            Self::TimeLimit => "time-limit",
            Self::Interrupted => "interrupted",
        })
    }
}

/// A term for each root of a [`FlatGraph`], with equal subterms stored once.
#[derive(Clone, Debug)]
pub struct Extraction<L> {
    terms: TermBuilder<L>,
    roots: Vec<usize>,
    chosen_nodes: Vec<u32>,
    tree_cost: f64,
    dag_cost: f64,
    optimality: Optimality,
}

/// How far the walk in [`Extraction::new`] has come with a class.
#[derive(Clone, Copy)]
enum Progress {
    Unchosen,
    Chosen { node: usize },
    Entered,
    Built { number: usize, tree_cost: f64 },
}

impl<L: Language> Extraction<L> {
    /// Builds the terms of the `chosen` nodes, and on the way checks that they are complete and acyclic.
    pub(super) fn new(graph: &FlatGraph<L>, chosen: &[usize], optimality: Optimality) -> Result<Self> {
        check_room(graph.class_count(), BYTES_PER_CLASS)?;
        let mut progress = vec![Progress::Unchosen; graph.class_count()];
        chosen.iter().for_each(|&node| progress[graph.class_of(node)] = Progress::Chosen { node });
        let (terms, roots, chosen_nodes) = (TermBuilder::new(), Vec::new(), Vec::new());
        let mut this = Self { terms, roots, chosen_nodes, tree_cost: 0.0, dag_cost: 0.0, optimality };

        // Each entry is a class to enter, or with its node, one whose children are on `built`.
        let mut stack: Vec<_> = graph.roots().iter().rev().map(|&root| (root as usize, None)).collect();
        let (mut built, mut built_costs): (Vec<usize>, Vec<f64>) = (Vec::new(), Vec::new());
        while let Some((class, entered_node)) = stack.pop() {
            if let Some(node) = entered_node {
                let first = built.len() - graph.child_classes(node).len();
                let number = this.terms.push(graph.operator_of(node).clone(), &built[first..])?;
                built.truncate(first);
                let tree_cost = built_costs.drain(first..).fold(graph.node_costs()[node], saturating_add);
                progress[class] = Progress::Built { number, tree_cost };
                this.dag_cost = saturating_add(this.dag_cost, graph.node_costs()[node]);
                this.chosen_nodes.push(node as u32);
            }
            match progress[class] {
                Progress::Built { number, tree_cost } => {
                    built.push(number);
                    built_costs.push(tree_cost);
                }
                Progress::Chosen { node } => {
                    progress[class] = Progress::Entered;
                    stack.push((class, Some(node)));
                    stack.extend(graph.child_classes(node).rev().map(|child| (child, None)));
                }
                Progress::Unchosen | Progress::Entered => {
                    let class = graph.class_label(class);
                    let message =
                        format!("extraction left a gap or a cycle at class {class}; this is a bug in eqsat");
                    return Err(Error::new(ErrorKind::NotFound, message));
                }
            }
        }
        this.roots = built;
        this.tree_cost = built_costs.into_iter().fold(0.0, saturating_add);
        Ok(this)
    }

    /// The cost of the terms written out as trees, or [`f64::MAX`] if that is more.
    pub fn tree_cost(&self) -> f64 {
        self.tree_cost
    }

    /// The cost with each chosen node counted once, or [`f64::MAX`] if that is more.
    pub fn dag_cost(&self) -> f64 {
        self.dag_cost
    }

    /// Whether the result is known to be cheapest.
    pub fn optimality(&self) -> Optimality {
        self.optimality
    }

    /// The graph's nodes that were chosen, one for each class in use, children first.
    pub fn chosen_nodes(&self) -> &[u32] {
        &self.chosen_nodes
    }

    /// Each distinct subterm's operator and children, numbered from 0 with children first.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&L, &[usize])> {
        (0..self.terms.node_count()).map(|node| (self.terms.op(node), self.terms.children(node)))
    }

    /// For each root of the graph, its number in [`nodes`](Self::nodes).
    pub fn roots(&self) -> &[usize] {
        &self.roots
    }

    /// Each root's term by itself.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<L>> {
        self.roots.iter().map(|&root| self.terms.build(root))
    }

    /// All the terms, with each repeated subterm written once under `let`. Several roots stand
    /// together as `(roots a b ...)`.
    pub fn to_shared_text(&self) -> Result<String> {
        if let [root] = self.roots[..] {
            return self.terms.try_build(root)?.try_to_shared_text();
        }
        let mut all = TermBuilder::new();
        for (op, children) in self.nodes() {
            all.push(OrRoots(Some(op.clone())), children)?;
        }
        let top = all.push(OrRoots(None), &self.roots)?;
        all.try_build(top)?.try_to_shared_text()
    }
}

fn saturating_add(a: f64, b: f64) -> f64 {
    saturate(a + b)
}

/// A language with one more operator, which holds the roots together.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct OrRoots<L>(Option<L>);

const ROOTS: &str = "roots";

impl<L: Language> Language for OrRoots<L> {
    fn parse(atom: Atom<'_>, arity: usize) -> Result<Self, String> {
        let holds_roots = atom == Atom::bare(ROOTS) && arity > 1;
        Ok(Self(if holds_roots { None } else { Some(L::parse(atom, arity)?) }))
    }
}

impl<L: Language> fmt::Display for OrRoots<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(op) => fmt::Display::fmt(op, f),
            None => f.write_str(ROOTS),
        }
    }
}
