//! A reference for variadic operators, which tries every order of children and every split of a list.
//!
//! The operators are `l` (a list), `m` (a multiset) and `s` (a set). `cat`, `+` and `or` are the same, but associative.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use eqsat_engine::{EGraph, Id, Symbol};

pub const SIGNATURE: &str = "
    variadic l
    variadic m commutative
    variadic s commutative idempotent
    variadic cat associative
    variadic + associative commutative
    variadic or associative commutative idempotent
";

pub fn is_commutative(op: &str) -> bool {
    matches!(op, "m" | "s" | "+" | "or")
}

fn is_idempotent(op: &str) -> bool {
    matches!(op, "s" | "or")
}

fn is_associative(op: &str) -> bool {
    matches!(op, "cat" | "+" | "or")
}

/// A term or a pattern.
#[derive(Clone, Debug)]
pub struct Tree {
    pub op: String,
    pub children: Vec<Tree>,
    pub has_dots: bool,
}

impl Tree {
    pub fn new(op: &str, children: Vec<Self>) -> Self {
        Self { op: op.into(), children, has_dots: false }
    }

    /// With each associative operator spliced into the same above it, and one over a single child replaced by that.
    pub fn flattened(&self) -> Self {
        let mut children: Vec<Self> = Vec::new();
        for child in self.children.iter().map(Self::flattened) {
            let is_spliced = is_associative(&self.op) && child.op == self.op;
            for child in if is_spliced { child.children } else { vec![child] } {
                if !(is_idempotent(&self.op) && children.iter().any(|other| other.is_reordering_of(&child))) {
                    children.push(child);
                }
            }
        }
        if is_associative(&self.op) && children.len() == 1 {
            children.remove(0)
        } else {
            Self::new(&self.op, children)
        }
    }

    pub fn is_reordering_of(&self, other: &Self) -> bool {
        self.op == other.op
            && are_same_children(&self.op, &self.children, &other.children, Self::is_reordering_of)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.children.is_empty() {
            write!(f, "{}", self.op)?;
        } else {
            write!(
                f,
                "({} {})",
                self.op,
                Vec::from_iter(self.children.iter().map(Self::to_string)).join(" ")
            )?;
        }
        f.write_str(if self.has_dots { "..." } else { "" })
    }
}

/// Every order in which an operator's children may be read.
fn orders<T: Clone>(op: &str, children: &[T]) -> Vec<Vec<T>> {
    if !is_commutative(op) || children.len() < 2 {
        return vec![children.to_vec()];
    }
    let mut all = Vec::new();
    for first in 0..children.len() {
        let mut rest = children.to_vec();
        let first = rest.remove(first);
        all.extend(orders(op, &rest).into_iter().map(|order| [vec![first.clone()], order].concat()));
    }
    all
}

fn are_same_children<T>(op: &str, a: &[T], b: &[T], are_same: impl Fn(&T, &T) -> bool) -> bool {
    if is_idempotent(op) {
        let includes = |a: &[T], b: &[T]| b.iter().all(|b| a.iter().any(|a| are_same(a, b)));
        return includes(a, b) && includes(b, a);
    }
    a.len() == b.len()
        && orders(op, &Vec::from_iter(a)).iter().any(|order| order.iter().zip(b).all(|(a, b)| are_same(a, b)))
}

/// Congruence closure by comparing every two nodes, until nothing changes.
#[derive(Default)]
pub struct Closure {
    nodes: Vec<(String, Vec<usize>)>,
    pub classes: Vec<usize>,
}

impl Closure {
    pub fn add(&mut self, op: &str, children: Vec<usize>) -> usize {
        self.nodes.push((op.into(), children));
        self.classes.push(self.classes.len());
        self.classes.len() - 1
    }

    pub fn union(&mut self, a: usize, b: usize) {
        let (kept, absorbed) = (self.classes[a], self.classes[b]);
        self.classes.iter_mut().filter(|class| **class == absorbed).for_each(|class| *class = kept);
    }

    pub fn close(&mut self) {
        let count = self.nodes.len();
        let pairs = || (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        while let Some((a, b)) =
            pairs().find(|&(a, b)| self.classes[a] != self.classes[b] && self.are_congruent(a, b))
        {
            self.union(a, b);
        }
    }

    fn are_congruent(&self, a: usize, b: usize) -> bool {
        let ((op, a), (other_op, b)) = (&self.nodes[a], &self.nodes[b]);
        op == other_op && are_same_children(op, a, b, |&a, &b| self.classes[a] == self.classes[b])
    }
}

/// The class of each variable, and the classes of each run.
pub type Bindings = BTreeMap<String, Vec<Id>>;

/// Every match of a pattern, with every order of each run. The variables of runs are those whose names end in `s`.
pub fn search(egraph: &EGraph<Symbol>, pattern: &Tree) -> BTreeSet<(Id, Bindings)> {
    let mut start = Bindings::new();
    start_runs(pattern, &mut start);
    let in_class = |class| {
        match_class(egraph, pattern, class, start.clone()).into_iter().map(move |found| (class, found))
    };
    egraph.classes().flat_map(in_class).collect()
}

fn is_run(variable: &str) -> bool {
    variable.starts_with('?') && variable.ends_with('s')
}

fn start_runs(pattern: &Tree, bindings: &mut Bindings) {
    if is_run(&pattern.op) {
        bindings.insert(pattern.op.clone(), Vec::new());
    }
    pattern.children.iter().for_each(|child| start_runs(child, bindings));
}

fn match_class(
    egraph: &EGraph<Symbol>,
    pattern: &Tree,
    class: Id,
    mut bindings: Bindings,
) -> BTreeSet<Bindings> {
    if pattern.op.starts_with('?') {
        let classes = bindings.entry(pattern.op.clone()).or_default();
        if is_run(&pattern.op) || classes.is_empty() {
            classes.push(class);
        }
        return (classes.last() == Some(&class)).then_some(bindings).into_iter().collect();
    }
    let nodes = egraph.nodes(class).filter(|node| node.op.as_str() == pattern.op);
    nodes
        .flat_map(|node| orders(&pattern.op, node.children))
        .flat_map(|order| match_list(egraph, &pattern.children, &order, bindings.clone()))
        .collect()
}

fn match_list(
    egraph: &EGraph<Symbol>,
    patterns: &[Tree],
    classes: &[Id],
    bindings: Bindings,
) -> BTreeSet<Bindings> {
    let Some((pattern, later)) = patterns.split_first() else {
        return classes.is_empty().then_some(bindings).into_iter().collect();
    };
    let mut found = BTreeSet::new();
    if pattern.has_dots {
        found.extend(match_list(egraph, later, classes, bindings.clone()));
    }
    if let Some((&class, rest)) = classes.split_first() {
        for bindings in match_class(egraph, pattern, class, bindings) {
            found.extend(match_list(egraph, if pattern.has_dots { patterns } else { later }, rest, bindings));
        }
    }
    found
}
