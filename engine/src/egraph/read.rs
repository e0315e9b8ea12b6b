//! The calls that read an e-graph.

use std::fmt;

use super::worklists::Fold;
use super::{Analysis, EGraph, Id, Key, NodeId, OpId, Store};
use crate::term::Parser;
use crate::{Error, ErrorKind, Language, Pattern, Result, Term};

/// One e-node: an operator over classes.
#[derive(Debug)]
#[non_exhaustive]
pub struct ENode<'a, L> {
    /// The node's name in its graph.
    pub id: NodeId,
    /// The operator or literal.
    pub op: &'a L,
    /// The classes of the children, which are canonical in a rebuilt graph.
    pub children: &'a [Id],
    /// The canonical class that holds the node.
    pub class: Id,
}

impl<L> Clone for ENode<'_, L> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<L> Copy for ENode<'_, L> {}

impl<L: Language, A: Analysis<L>> fmt::Debug for EGraph<L, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "EGraph({} nodes, {} classes)", self.node_count(), self.class_count())
    }
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    #[inline]
    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    /// A copy with the same ids, or an error where the system lacks the memory for one.
    pub fn try_clone(&self) -> Result<Self>
    where
        Self: Clone,
    {
        crate::memory::check_room(self.memory_bytes(), 1)?;
        Ok(self.clone())
    }

    /// Checks a number that is said to be an id of this graph.
    pub fn id(&self, number: u32) -> Result<Id> {
        if (number as usize) < self.id_limit() {
            return Ok(Id(number));
        }
        Err(Error::new(
            ErrorKind::InvalidArgument,
            format!("{number} is not the id of a class of this graph"),
        ))
    }

    /// The number of e-nodes.
    pub fn node_count(&self) -> usize {
        self.store.node_count()
    }

    /// The number of e-classes.
    pub fn class_count(&self) -> usize {
        self.id_limit() - self.store.classes.merge_count()
    }

    /// One more than the largest [`Id::index`]: the length of a side table over ids.
    pub fn id_limit(&self) -> usize {
        self.store.classes.id_count()
    }

    /// Whether the graph was made by [`with_proofs`](Self::with_proofs).
    pub fn has_proofs(&self) -> bool {
        self.store.log.is_some()
    }

    /// The bytes that the graph's arrays use, and the [`heap_bytes`](Analysis::heap_bytes) of its data. What operators
    /// point to is not counted.
    pub fn memory_bytes(&self) -> usize {
        self.memory_bytes_after(0)
    }

    /// The bytes in use once `rows` more nodes are added.
    pub(crate) fn memory_bytes_after(&self, rows: usize) -> usize {
        let data_entries = if self.is_inert() { 0 } else { self.data.len() + rows };
        self.store.memory_bytes_after(rows)
            + data_entries * size_of::<A::Data>()
            + self.data_heap_bytes
            + rows * self.data_heap_bytes.checked_div(self.data.len()).unwrap_or(0)
            + self.operators.memory_bytes()
            + self.worklists.len() * size_of::<Id>()
            + self.folds.len() * size_of::<Fold<L>>()
    }

    /// The canonical id of a class: the oldest of those merged into it.
    #[inline]
    pub fn find(&self, id: Id) -> Id {
        self.store.find(id)
    }

    /// Whether two ids name one class.
    #[inline]
    pub fn are_equal(&self, a: Id, b: Id) -> bool {
        self.find(a) == self.find(b)
    }

    /// What the analysis knows about a class.
    #[inline]
    pub fn data(&self, class: Id) -> &A::Data {
        self.data.get(self.find(class).index()).unwrap_or_else(|| self.shared_data())
    }

    #[cold]
    fn shared_data(&self) -> &A::Data {
        assert!(self.is_inert(), "the class has no data yet");
        &self.data[self.data.len() - 1]
    }

    /// What [`Analysis::is_inert`] said when the graph was made, or `true` while the analysis is deferred.
    #[inline]
    pub fn is_inert(&self) -> bool {
        A::IS_INERT || self.store.unjoined.is_none()
    }

    /// The canonical id of each class, ascending.
    pub fn classes(&self) -> impl Iterator<Item = Id> + use<'_, L, A> {
        (0..self.id_limit() as u32).map(Id).filter(|&id| !self.store.classes.is_absorbed(id))
    }

    /// The nodes of a class. The first call after a run takes a pass over the graph.
    pub fn nodes(&self, class: Id) -> impl Iterator<Item = ENode<'_, L>> {
        self.store.members(class).map(|node| self.node(node))
    }

    /// Every node, oldest first.
    #[inline]
    pub fn all_nodes(&self) -> impl Iterator<Item = ENode<'_, L>> {
        let roots = self.store.roots();
        self.store.visible_rows().map(
            #[inline(always)]
            move |(id, row)| ENode {
                id,
                op: self.operators.get(row.op),
                children: self.store.children(row),
                class: roots.find_often_absorbed(row.class),
            },
        )
    }

    /// Every node that has no children, oldest first. The time is in the number of operators, not of nodes.
    pub fn leaves(&self) -> impl Iterator<Item = ENode<'_, L>> {
        self.leaves_with_hidden().filter(|leaf| self.store.is_visible(leaf.id))
    }

    /// As [`leaves`](Self::leaves), with those that are pruned or subsumed.
    pub fn leaves_with_hidden(&self) -> impl Iterator<Item = ENode<'_, L>> {
        let operators = self.operators.entries().iter().enumerate().filter(|(_, (_, arity))| *arity == 0);
        let keys = operators.map(|(index, _)| Key::new(OpId::new(index, 0), &[]));
        let mut rows: Vec<NodeId> = keys.flat_map(|key| self.store.find_row(key.hash(), key)).collect();
        rows.sort_unstable();
        rows.into_iter().map(|node| self.node(node))
    }

    /// A node that was listed since the graph last changed.
    #[inline(always)]
    pub fn node(&self, id: NodeId) -> ENode<'_, L> {
        let row = &self.store.rows[id.index()];
        let children = self.store.children(row);
        ENode {
            id,
            op: self.operators.get(row.op),
            children,
            class: self.store.roots().find_often_absorbed(row.class),
        }
    }

    /// The class of a node, if the graph has it.
    pub fn lookup(&self, op: &L, children: &[Id]) -> Option<Id> {
        let found = self.lookup_row(op, children).map(|node| self.store.class_of(node));
        found.or_else(|| self.lookup_spliced(op, children))
    }

    /// The class of a term, if the graph represents it.
    pub fn lookup_term(&self, term: &Term<L>) -> Option<Id> {
        let class =
            |op: &L, children: &[Id]| self.lookup_row(op, children).map(|node| self.store.class_of(node));
        let forms = self.possible_forms(term).ok()?;
        forms.into_iter().find_map(|form| form.try_fold(|op, children| class(op, children).ok_or(())).ok())
    }

    /// Reads an s-expression as [`add_expr`](Self::add_expr) does: by [`Analysis::parse_atom`].
    pub fn parse_term(&self, text: &str) -> Result<Term<L>> {
        let mut parser = Parser::new(text);
        let term = parser.term_with(|atom, arity| self.analysis.parse_atom(atom, arity))?;
        parser.expect_end().map(|()| term)
    }

    /// Reads a pattern as [`parse_term`](Self::parse_term) reads a term, with runs under the graph's variadic operators.
    pub fn parse_pattern(&self, text: &str) -> Result<Pattern<L>> {
        self.signature.parse_pattern_with(text, |atom, arity| self.analysis.parse_atom(atom, arity))
    }

    /// Also finds a row that still has these very children, though merges have absorbed them.
    pub(crate) fn lookup_stale_row(&self, op: &L, children: &[Id]) -> Option<NodeId> {
        let stale = match self.signature.position(op) {
            Some(family) => self.store.find_in_family(family, children.to_vec()),
            None => {
                let key = Key::new(self.operators.lookup(op, children.len())?, children);
                self.store.find_row(key.hash(), key).ok()
            }
        };
        stale.or_else(|| self.lookup_row(op, children))
    }

    pub(crate) fn lookup_row(&self, op: &L, children: &[Id]) -> Option<NodeId> {
        if let Some(family) = self.signature.position(op) {
            return self.store.find_in_family(family, self.store.find_each(children));
        }
        let mut wide_children = Vec::new();
        let key =
            self.canonical_key(self.operators.lookup(op, children.len())?, children, &mut wide_children);
        self.store.find_row(key.hash(), key).ok()
    }

    /// The key of a node of a fixed arity, which borrows `buffer` if it is wide.
    pub(super) fn canonical_key<'a>(&self, op: OpId, children: &[Id], buffer: &'a mut Vec<Id>) -> Key<'a> {
        match Key::new(op, children) {
            Key::Narrow(op, slots) if children.is_empty() => Key::Narrow(op, slots),
            Key::Narrow(op, slots) => Key::Narrow(op, slots.map(|child| self.find(child))),
            Key::Wide(op, children) => {
                buffer.extend(children.iter().map(|&child| self.find(child)));
                Key::Wide(op, buffer)
            }
        }
    }
}
