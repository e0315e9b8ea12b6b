//! Terms as flat arrays.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Language;
use crate::memory::Headroom;
use crate::{Error, ErrorKind, Result};

/// Most terms fit in this many nodes, and growing to it step by step would cost more than building them.
const USUAL_NODES: usize = 14;
/// An upper estimate for a node of a copy: its place in the new arrays, on the walk's path and in the map of copies.
const BYTES_TO_COPY_A_NODE: usize = 256;
/// The same for a node of a builder, which is usually copied later, and may have an entry in a table of the caller's.
const BYTES_TO_BUILD_A_NODE: usize = 320;

/// Nodes in an order where children come before their parents.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Nodes<L> {
    ops: Vec<L>,
    /// Where each node's children end in `children`; they start where the previous node's end.
    ends: Vec<usize>,
    children: Vec<usize>,
}

impl<L> Default for Nodes<L> {
    fn default() -> Self {
        Self { ops: Vec::new(), ends: Vec::new(), children: Vec::new() }
    }
}

impl<L> Nodes<L> {
    fn new() -> Self {
        Self {
            ops: Vec::with_capacity(USUAL_NODES),
            ends: Vec::with_capacity(USUAL_NODES),
            children: Vec::with_capacity(2 * USUAL_NODES),
        }
    }

    pub fn children(&self, node: usize) -> &[usize] {
        let start = node.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.children[start..self.ends[node]]
    }

    pub fn ops(&self) -> &[L] {
        &self.ops
    }

    pub fn clear(&mut self) {
        self.ops.clear();
        self.ends.clear();
        self.children.clear();
    }

    /// Makes room for one more node.
    pub fn reserve(&mut self, arity: usize) -> Result<()> {
        self.ops.try_reserve(1)?;
        self.ends.try_reserve(1)?;
        Ok(self.children.try_reserve(arity)?)
    }

    pub fn push(&mut self, op: L, children: impl IntoIterator<Item = usize>) -> usize {
        self.ops.push(op);
        self.children.extend(children);
        self.ends.push(self.children.len());
        self.ops.len() - 1
    }

    /// Whether [`reachable_from`](Self::reachable_from) would only make a copy.
    fn is_exactly_the_term_of(&self, root: usize) -> bool {
        let mut finished = 0;
        let mut path = Vec::with_capacity(USUAL_NODES);
        path.push((root, self.children(root).iter()));
        while let Some((node, unvisited)) = path.last_mut() {
            match unvisited.find(|&&child| child >= finished) {
                Some(&child) => path.push((child, self.children(child).iter())),
                None if *node == finished => {
                    finished += 1;
                    path.pop();
                }
                None => return false,
            }
        }
        finished == self.ops.len()
    }

    /// Copies what `root` reaches, in the order in which a left-to-right walk finishes each node.
    fn reachable_from(&self, root: usize) -> Self
    where
        L: Clone,
    {
        let Ok(copy) = self.try_reachable_from(root, |_| Ok::<_, std::convert::Infallible>(()));
        copy
    }

    /// Asks `allow` at each step, with the number of nodes that the walk has met.
    fn try_reachable_from<E>(
        &self,
        root: usize,
        mut allow: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Self, E>
    where
        L: Clone,
    {
        let mut copy = Self::new();
        let mut copied = FxHashMap::default();
        let mut path = vec![(root, self.children(root).iter())];
        while let Some((node, unvisited)) = path.last_mut() {
            if let Some(&child) = unvisited.find(|child| !copied.contains_key(*child)) {
                path.push((child, self.children(child).iter()));
            } else {
                let children = self.children(*node).iter().map(|child| copied[child]);
                let position = copy.push(self.ops[*node].clone(), children);
                copied.insert(*node, position);
                path.pop();
            }
            allow(path.len() + copied.len())?;
        }
        Ok(copy)
    }
}

/// An expression, stored flat: nodes are numbered from 0, children come before their parents, and the root is
/// last. Equal subterms are stored once, so two terms are `==` exactly when they are the same tree.
///
/// Methods that take a node's number panic, as slices do, if it is not below [`node_count`](Self::node_count).
///
/// ```
/// use eqsat_engine::{Symbol, Term};
///
/// let term: Term<Symbol> = "(* (+ a b) (+ a b))".parse()?;
/// assert_eq!((term.node_count(), term.tree_size()), (4, 7));
/// assert_eq!(term.to_shared_text(), "(let ((t0 (+ a b))) (* t0 t0))");
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term<L>(pub(super) Nodes<L>);

impl<L: Language> Term<L> {
    /// The number of distinct subterms.
    pub fn node_count(&self) -> usize {
        self.0.ops.len()
    }

    /// The number of the root node.
    pub fn root(&self) -> usize {
        self.node_count() - 1
    }

    /// A node's operator.
    pub fn op(&self, node: usize) -> &L {
        &self.0.ops[node]
    }

    /// The numbers of a node's children.
    pub fn children(&self, node: usize) -> &[usize] {
        self.0.children(node)
    }

    /// Each node's operator and children, children first.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (&L, &[usize])> + DoubleEndedIterator {
        (0..self.node_count()).map(|node| (self.op(node), self.children(node)))
    }

    /// The term under a node.
    #[must_use]
    pub fn subterm(&self, node: usize) -> Self {
        Self(self.0.reachable_from(node))
    }

    /// Computes a value for each distinct subterm from its children's values, and returns the root's.
    pub fn try_fold<T: Clone, E>(&self, mut visit: impl FnMut(&L, &[T]) -> Result<T, E>) -> Result<T, E> {
        let mut values: Vec<T> = Vec::with_capacity(self.node_count());
        let mut arguments = Vec::new();
        for (op, children) in self.nodes() {
            arguments.clear();
            arguments.extend(children.iter().map(|&child| values[child].clone()));
            values.push(visit(op, &arguments)?);
        }
        Ok(values.swap_remove(self.root()))
    }

    /// As [`try_fold`](Self::try_fold), for a computation that cannot fail.
    pub fn fold<T: Clone>(&self, mut visit: impl FnMut(&L, &[T]) -> T) -> T {
        let Ok(value) = self.try_fold(|op, children| Ok::<_, std::convert::Infallible>(visit(op, children)));
        value
    }

    /// The number of nodes when written as a tree, or `u64::MAX` if that is more.
    pub fn tree_size(&self) -> u64 {
        self.fold(|_, children: &[u64]| children.iter().fold(1, |size, &child| size.saturating_add(child)))
    }
}

/// Builds [`Term`]s node by node, giving equal nodes the same number.
#[derive(Clone, Debug)]
pub struct TermBuilder<L> {
    pub(crate) nodes: Nodes<L>,
    numbers: HashTable<usize>,
    headroom: Headroom,
}

impl<L: Language> Default for TermBuilder<L> {
    fn default() -> Self {
        Self::new()
    }
}

impl<L: Language> TermBuilder<L> {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self {
            nodes: Nodes::new(),
            numbers: HashTable::with_capacity(USUAL_NODES),
            headroom: Headroom::new(BYTES_TO_BUILD_A_NODE),
        }
    }

    /// Adds a node over nodes added before, and returns its number.
    pub fn push(&mut self, op: L, children: &[usize]) -> Result<usize> {
        if let Some(child) = children.iter().find(|&&child| child >= self.node_count()) {
            let message =
                format!("`{op}` has node {child} as a child, but that node does not come before it");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let nodes = &mut self.nodes;
        let hash = FxBuildHasher.hash_one((&op, children));
        let same = |&node: &usize| nodes.ops[node] == op && nodes.children(node) == children;
        if let Some(&node) = self.numbers.find(hash, same) {
            return Ok(node);
        }
        check_arity(&op, children.len())?;
        self.headroom.cover(nodes.ops.len())?;
        nodes.reserve(children.len())?;
        let node = nodes.push(op, children.iter().copied());
        let rehash = |&node: &usize| FxBuildHasher.hash_one((&nodes.ops[node], nodes.children(node)));
        self.numbers.insert_unique(hash, node, rehash);
        Ok(node)
    }

    /// Adds a whole term, and returns the number of its root.
    pub fn push_term(&mut self, term: &Term<L>) -> Result<usize> {
        term.try_fold(|op, children| self.push(op.clone(), children))
    }

    /// The number of distinct nodes so far.
    pub fn node_count(&self) -> usize {
        self.nodes.ops.len()
    }

    /// The operator of a node that [`push`](Self::push) returned.
    pub fn op(&self, node: usize) -> &L {
        &self.nodes.ops[node]
    }

    /// The children of a node that [`push`](Self::push) returned.
    pub fn children(&self, node: usize) -> &[usize] {
        self.nodes.children(node)
    }

    /// The term under a node that [`push`](Self::push) returned.
    pub fn build(&self, root: usize) -> Term<L> {
        Term(self.nodes.reachable_from(root))
    }

    /// As [`build`](Self::build), but memory that the system refuses is an error.
    pub fn try_build(&self, root: usize) -> Result<Term<L>> {
        let mut headroom = Headroom::new(BYTES_TO_COPY_A_NODE);
        Ok(Term(self.nodes.try_reachable_from(root, |count| headroom.cover(count))?))
    }

    /// As [`build`](Self::build), but with no copy where the nodes were pushed from left to right.
    pub fn finish(self, root: usize) -> Term<L> {
        if self.nodes.is_exactly_the_term_of(root) { Term(self.nodes) } else { self.build(root) }
    }
}

/// Refuses an operator with a number of children that its language does not allow.
pub(crate) fn check_arity<L: Language>(op: &L, arity: usize) -> Result<()> {
    if op.accepts(arity) {
        return Ok(());
    }
    Err(Error::new(ErrorKind::InvalidArgument, format!("`{op}` cannot have {arity} children")))
}
