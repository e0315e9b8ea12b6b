//! The rows of variadic operators, whose children are kept in a canonical form.
//!
//! A row's operator is interned with its arity, so one variadic operator has many ids: its *family*. The children of a
//! commutative row ascend by id, and those of an idempotent one are also distinct. So the hashcons needs to know
//! nothing of the laws, and finds `(+ b a)` as `(+ a b)`. A merge can disturb that order, or make two children one, and
//! repairing the row restores it.

use super::row::{Key, OpId};
use super::store::HIDDEN;
use super::{Id, Instance, NodeId, Store};
use crate::Laws;
use crate::workers::Workers;

/// In a graph with variadic operators, this many children of wide nodes count as a node against a run's limit. Rules
/// could otherwise fill the memory with a few long nodes.
const CHILDREN_PER_NODE: usize = 64;

#[derive(Clone, Debug)]
struct Family {
    laws: Laws,
    /// The id for each arity that has been used. An idempotent family has them all up to the largest, since a repair
    /// may drop children, and cannot intern.
    by_arity: Vec<Option<OpId>>,
}

/// Which of a graph's operators are variadic.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variadics {
    /// In the order of the graph's signature.
    families: Vec<Family>,
    /// The family of each operator, by index, as far as they have been classified.
    family_of: Vec<Option<u32>>,
}

impl Variadics {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.families.is_empty()
    }

    /// Adds families, after which every operator must be classified again.
    pub(super) fn add_families(&mut self, laws: impl Iterator<Item = Laws>) {
        self.families.extend(laws.map(|laws| Family { laws, by_arity: Vec::new() }));
        self.family_of.clear();
    }

    /// The number of operators that have been classified.
    pub(super) fn classified(&self) -> usize {
        self.family_of.len()
    }

    /// Notes the family of the next operator.
    pub(super) fn classify(&mut self, family: Option<usize>) {
        self.family_of.push(family.map(|family| family as u32));
    }

    #[inline]
    pub fn family(&self, op: OpId) -> Option<usize> {
        self.family_of.get(op.index()).copied().flatten().map(|family| family as usize)
    }

    #[inline]
    pub fn laws(&self, op: OpId) -> Option<Laws> {
        self.family(op).map(|family| self.families[family].laws)
    }

    /// A family's id for an arity.
    pub fn member(&self, family: usize, arity: usize) -> Option<OpId> {
        self.families[family].by_arity.get(arity).copied().flatten()
    }

    pub(super) fn set_member(&mut self, family: usize, arity: usize, op: OpId) {
        let by_arity = &mut self.families[family].by_arity;
        by_arity.resize(by_arity.len().max(arity + 1), None);
        by_arity[arity] = Some(op);
    }

    /// Puts the children of a node in the form that its operator's laws give them, and returns the operator for so many.
    pub fn arrange(&self, op: OpId, children: &mut Vec<Id>) -> OpId {
        self.family(op).and_then(|family| self.arrange_in(family, children)).unwrap_or(op)
    }

    fn arrange_in(&self, family: usize, children: &mut Vec<Id>) -> Option<OpId> {
        self.families[family].laws.arrange(children);
        self.member(family, children.len())
    }
}

impl Store {
    pub(super) fn find_each(&self, ids: &[Id]) -> Vec<Id> {
        ids.iter().map(|&id| self.find(id)).collect()
    }

    /// The row of a family that has just these ids as children.
    pub(super) fn find_in_family(&self, family: usize, mut children: Vec<Id>) -> Option<NodeId> {
        let key = Key::new(self.variadics.arrange_in(family, &mut children)?, &children);
        self.find_row(key.hash(), key).ok()
    }

    /// The operator and children that a row has once it is repaired.
    pub fn canonical_form(&self, node: NodeId) -> (OpId, Vec<Id>) {
        let row = &self.rows[node.index()];
        let mut children = self.find_each(self.children(row));
        (self.variadics.arrange(row.op, &mut children), children)
    }

    /// The children of all wide nodes together.
    #[inline]
    pub fn wide_len(&self) -> usize {
        self.wide.len()
    }

    /// What long nodes add to the size of the graph, in nodes.
    #[inline]
    pub(super) fn weight_of_children(&self) -> usize {
        if self.variadics.is_empty() { 0 } else { self.wide.len() / CHILDREN_PER_NODE }
    }

    /// Whether a row is an associative operator over one child. It is hidden in that child's class, and the analysis
    /// does not see it: only lookups and proofs need it.
    #[inline]
    pub(super) fn is_collapsed(&self, node: NodeId) -> bool {
        !self.variadics.is_empty() && {
            let row = &self.rows[node.index()];
            self.children(row).len() == 1 && self.variadics.laws(row.op).is_some_and(Laws::is_associative)
        }
    }

    /// Hides a [collapsed](Self::is_collapsed) row, and logs why it is in the class of its child.
    pub(super) fn note_collapse(&mut self, node: NodeId) {
        self.hide(node, HIDDEN);
        let row = self.rows[node.index()];
        if let Some(log) = &mut self.log {
            let mut instance = Instance::default();
            let child = instance.add_variable(log.first_rows[row.slots[0].index()]);
            instance.roots = [instance.add_operator(node, row.op, &[child]), child];
            log.record(None, instance);
        }
    }

    /// Hides a row that folds, if it is an associative operator over nothing. `(+)` is as small as its constant, and
    /// would be extracted in its place.
    pub(super) fn hide_if_unit(&mut self, node: NodeId) {
        let row = &self.rows[node.index()];
        if self.variadics.laws(row.op).is_some_and(Laws::is_associative) && self.children(row).is_empty() {
            self.hide(node, HIDDEN);
        }
    }

    /// As [`repair`](Self::repair), for rows of variadic operators.
    pub(super) fn repair_variadic(
        &mut self,
        stale: &[NodeId],
        repaired: &mut Option<&mut Vec<NodeId>>,
        workers: &Workers,
    ) {
        for &node in stale {
            if self.hashcons.room() == 0 {
                self.refill_hashcons(workers);
            }
            let (op, children) = self.canonical_form(node);
            let key = Key::new(op, &children);
            let kept = match self.find_row(key.hash(), key) {
                Ok(same) if same == node => node,
                Ok(equal_row) => {
                    self.merge_congruent(node, equal_row);
                    equal_row
                }
                Err(vacancy) => {
                    self.overwrite(node, key);
                    self.hashcons.fill(vacancy, node);
                    self.restamp(node);
                    repaired.iter_mut().for_each(|repaired| repaired.push(node));
                    node
                }
            };
            if self.is_collapsed(kept) {
                if self.union(self.class_of(kept), children[0]) {
                    self.note_collapse(kept);
                } else {
                    self.hide(kept, HIDDEN);
                }
            }
        }
    }

    /// Gives a row a key with no more children than it has.
    fn overwrite(&mut self, node: NodeId, key: Key<'_>) {
        let row = &mut self.rows[node.index()];
        match key {
            Key::Narrow(op, slots) => (row.op, row.slots) = (op, slots),
            Key::Wide(op, children) => {
                (row.op, row.slots[1]) = (op, Id(children.len() as u32));
                self.wide[row.wide_range()].copy_from_slice(children);
            }
        }
    }
}
