//! The concrete terms that a proof under construction mentions.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::forest::Forest;
use crate::egraph::{Key, OpId, Store};
use crate::{Error, ErrorKind, Id, Laws, NodeId, Result};

/// Names a term. Equal terms have one id, and children have smaller ids than their parents.
pub(super) type TermId = u32;

#[derive(Debug)]
struct Node {
    op: OpId,
    children: Range<usize>,
    row: NodeId,
}

/// Terms that a congruent graph represents, each with the live row that its top node falls on.
#[derive(Debug)]
pub(super) struct Terms<'a> {
    store: &'a Store,
    nodes: Vec<Node>,
    children: Vec<TermId>,
    ids: HashTable<TermId>,
    originals: FxHashMap<NodeId, TermId>,
    classes: Vec<Id>,
}

impl<'a> Terms<'a> {
    pub fn new(store: &'a Store) -> Self {
        let (nodes, children, classes) = Default::default();
        Self { store, nodes, children, ids: HashTable::new(), originals: FxHashMap::default(), classes }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn op(&self, term: TermId) -> OpId {
        self.nodes[term as usize].op
    }

    pub fn children(&self, term: TermId) -> &[TermId] {
        &self.children[self.nodes[term as usize].children.clone()]
    }

    /// The live row with this term's operator and its children's classes.
    pub fn row(&self, term: TermId) -> NodeId {
        self.nodes[term as usize].row
    }

    pub fn class(&self, term: TermId) -> Id {
        self.store.class_of(self.row(term))
    }

    /// Fails if the graph does not represent the term.
    pub fn make(&mut self, op: OpId, children: &[TermId]) -> Result<TermId> {
        let hash = FxBuildHasher.hash_one((op, children));
        if let Some(&term) =
            self.ids.find(hash, |&term| self.op(term) == op && self.children(term) == children)
        {
            return Ok(term);
        }
        self.classes.clear();
        self.classes
            .extend(children.iter().map(|&child| self.store.class_of(self.nodes[child as usize].row)));
        let row = self.find_row(op)?;
        let term = TermId::try_from(self.nodes.len())
            .map_err(|_| Error::new(ErrorKind::Limit, "the proof has too many distinct terms"))?;
        self.nodes.try_reserve(1)?;
        self.children.try_reserve(children.len())?;
        self.nodes.push(Node {
            op,
            children: self.children.len()..self.children.len() + children.len(),
            row,
        });
        self.children.extend(children);
        self.ids.insert_unique(hash, term, |&term| {
            let node = &self.nodes[term as usize];
            FxBuildHasher.hash_one((node.op, &self.children[node.children.clone()]))
        });
        Ok(term)
    }

    /// The live row that a row has become: itself, or the equal one if it was dropped.
    pub fn live_row(&mut self, forest: &Forest<'_>, row: NodeId) -> Result<NodeId> {
        if !self.store.rows()[row.index()].is_dead() {
            return Ok(row);
        }
        let origin = &forest.origins[row.index()];
        self.classes.clear();
        self.classes.extend(origin.children(&forest.log.wide).iter().map(|&child| self.store.find(child)));
        self.find_row(origin.op)
    }

    /// The laws of a term's operator, if that is variadic.
    pub fn laws(&self, term: TermId) -> Option<Laws> {
        self.store.variadics.laws(self.op(term))
    }

    pub fn class_of_row(&self, row: NodeId) -> Id {
        self.store.class_of(row)
    }

    fn find_row(&mut self, op: OpId) -> Result<NodeId> {
        let key = Key::new(self.store.variadics.arrange(op, &mut self.classes), &self.classes);
        self.store.find_row(key.hash(), key).map_err(|_| absent())
    }

    /// The term that a row was added for.
    pub fn original(&mut self, forest: &Forest<'_>, row: NodeId) -> Result<TermId> {
        if let Some(&term) = self.originals.get(&row) {
            return Ok(term);
        }
        let (mut waiting, mut children) = (vec![row], Vec::new());
        while let Some(&next) = waiting.last() {
            let depth = waiting.len();
            children.clear();
            for child in forest.original_children(next) {
                match self.originals.get(&child) {
                    Some(&term) => children.push(term),
                    None => waiting.push(child),
                }
            }
            if waiting.len() == depth {
                let term = self.make(forest.origins[next.index()].op, &children)?;
                self.originals.insert(next, term);
                waiting.pop();
            }
        }
        Ok(self.originals[&row])
    }
}

pub(super) fn absent() -> Error {
    Error::new(ErrorKind::NotFound, "the graph does not hold it; add it before the run")
}
