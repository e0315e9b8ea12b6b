//! The calls that change an e-graph.

use super::log::Reason;
use super::store::{HIDDEN, SUBSUMED};
use super::{Analysis, EGraph, ENode, Id, NodeId, OpId, Store};
use crate::workers::Workers;
use crate::{Language, Result, Term};

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Adds a node unless it is there, and returns its canonical class.
    ///
    /// Under an [associative](crate::Laws::associative) operator, a child is spliced in if the oldest node of its class
    /// has that operator. A long sum is therefore added faster as one node or as a term than two children at a time.
    pub fn add(&mut self, op: &L, children: &[Id]) -> Result<Id> {
        self.find_or_add_row(op, children).map(|node| self.store.class_of(node))
    }

    #[inline]
    pub(crate) fn find_or_add_row(&mut self, op: &L, children: &[Id]) -> Result<NodeId> {
        children.iter().try_for_each(|child| self.id(child.0).map(drop))?;
        let op = self.intern(op, children.len())?;
        self.find_or_add_interned(op, children)
    }

    /// The row of a node, which is hidden if the laws of its operator make another row stand for it.
    #[inline]
    pub(crate) fn find_or_add_interned(&mut self, op: OpId, children: &[Id]) -> Result<NodeId> {
        let node = if self.store.variadics.laws(op).is_some() {
            self.find_or_add_spliced(op, children)?
        } else {
            self.reserve(1, children.len(), Workers::none())?;
            let mut wide_children = Vec::new();
            let key = self.canonical_key(op, children, &mut wide_children);
            match self.store.find_row(key.hash(), key) {
                Ok(node) => node,
                Err(vacancy) => self.store.add_row(vacancy, key, None).0,
            }
        };
        if let Some(log) = &mut self.store.log {
            log.last_added = Some(node);
        }
        self.analyze_changes();
        Ok(node)
    }

    /// Adds a term, and returns its canonical class.
    pub fn add_term(&mut self, term: &Term<L>) -> Result<Id> {
        self.flattened(term)?.try_fold(|op, children| self.add(op, children))
    }

    /// Adds the term that an s-expression spells. Bad text adds nothing.
    pub fn add_expr(&mut self, text: &str) -> Result<Id> {
        self.add_term(&self.parse_term(text)?)
    }

    /// Merges two classes, and says whether they were apart. Congruence may not hold again until
    /// [`rebuild`](Self::rebuild).
    pub fn union(&mut self, a: Id, b: Id) -> Result<bool> {
        self.union_because(a, b, "assertion")
    }

    /// As [`union`](Self::union), with the name that proofs give to this step.
    pub fn union_because(&mut self, a: Id, b: Id, reason: &str) -> Result<bool> {
        let merged = self.store.union(self.id(a.0)?, self.id(b.0)?);
        if merged && let Some(log) = &mut self.store.log {
            let reason = Reason::Assertion(self.reasons.enter_label(reason));
            log.link(log.first_rows[a.index()], log.first_rows[b.index()], reason, []);
        }
        self.analyze_changes();
        Ok(merged)
    }

    /// Joins a fact from outside into a class's data, and says whether that changed it.
    pub fn refine(&mut self, class: Id, fact: &A::Data) -> Result<bool> {
        let class = self.id(class.0)?;
        self.resume_analysis()?;
        Ok(!self.is_inert() && self.join_into(class, fact))
    }

    /// Stops listing, matching and extracting the nodes that `is_unwanted` picks. Adding one again still
    /// finds its class, and proofs may still pass through it.
    pub fn prune(&mut self, mut is_unwanted: impl FnMut(&Self, ENode<'_, L>) -> bool) {
        let mut unwanted = Vec::new();
        self.all_nodes().filter(|&node| is_unwanted(self, node)).for_each(|node| unwanted.push(node.id));
        unwanted.into_iter().for_each(|node| self.store.hide(node, HIDDEN));
    }

    /// [Prunes](Self::prune) all but the leaves of one class, and says whether it has any. If not, nothing changes.
    pub fn prune_to_leaves(&mut self, class: Id) -> Result<bool> {
        let nodes = self.nodes(self.id(class.0)?);
        let (leaves, others): (Vec<_>, Vec<_>) =
            nodes.map(|node| (node.id, node.children.len())).partition(|node| node.1 == 0);
        others.into_iter().filter(|_| !leaves.is_empty()).for_each(|(node, _)| self.store.hide(node, HIDDEN));
        Ok(!leaves.is_empty())
    }

    /// As [`prune`](Self::prune) for one node, but for good: a node that merges make equal to it is subsumed too, and
    /// a saved graph keeps it. Says whether the graph has the node.
    pub fn subsume(&mut self, op: &L, children: &[Id]) -> Result<bool> {
        children.iter().try_for_each(|child| self.id(child.0).map(drop))?;
        Ok(self.lookup_stale_row(op, children).map(|node| self.subsume_row(node)).is_some())
    }

    pub(crate) fn subsume_row(&mut self, node: NodeId) {
        if !self.store.rows[node.index()].is_dead() {
            self.store.hide(node, SUBSUMED);
        }
    }

    /// Takes over the arrays of a graph that is done with, and changes nothing else. Over many small graphs, that saves
    /// growing each from nothing.
    pub fn reuse_memory(&mut self, spare: Self) {
        crate::memory::reuse(&mut self.data, spare.data);
        self.store.reuse_memory(spare.store);
    }

    /// Lets `change` add rows, for which there must be [room](Self::reserve), and merge classes. Then the analysis
    /// sees what it did.
    #[inline]
    pub(crate) fn change_store<R>(&mut self, change: impl FnOnce(&mut Store) -> R) -> R {
        let result = change(&mut self.store);
        self.analyze_changes();
        result
    }
}
