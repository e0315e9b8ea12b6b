//! Keeps the analysis invariant: the data of a class is the join of what `make` gives for its nodes, and `modify`
//! has nothing left to add to it.

use std::mem;

use super::log::{NO_ROW, Reason};
use super::worklists::Fold;
use super::{Analysis, EGraph, Id, Key, NodeId};
use crate::memory::{PREFETCH_DISTANCE, prefetch};
use crate::workers::Workers;
use crate::{Language, Result};

/// How many calls of `make` or `modify` pass between two checks of a run's limits, each of which reads the clock.
const CALLS_BETWEEN_CHECKS: usize = 1024;
/// The data of up to this many classes is in the cache without prefetching.
const CACHED_CLASSES: usize = 1 << 14;
/// An estimate from above of what `make` allocates.
const HEAP_BYTES_PER_ROW: usize = 256;
const HEAP_BYTES_PER_TRIAL: usize = 64 << 10;

/// [`Analysis::join`], which adds to `heap_bytes` what the data gain.
#[inline(always)]
fn join<L: Language, A: Analysis<L>>(
    analysis: &mut A,
    data: &mut A::Data,
    other: &A::Data,
    heap_bytes: &mut usize,
) -> bool {
    let before = A::heap_bytes(data);
    let changed = analysis.join(data, other);
    *heap_bytes = (*heap_bytes + A::heap_bytes(data)).saturating_sub(before);
    changed
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Makes room for `rows` new nodes, and for their data and the work that they bring.
    pub(crate) fn reserve(&mut self, rows: usize, wide_children: usize, workers: &Workers) -> Result<()> {
        self.store.reserve(rows, wide_children, workers)?;
        if self.is_inert() {
            return Ok(());
        }
        self.store.growth.reserve(&mut self.data, rows)?;
        self.folds.try_reserve(rows)?;
        self.worklists.to_modify.try_reserve(if self.worklists.skips_modify { 0 } else { rows })?;
        // `make` cannot report a refused allocation. So while it is seen to allocate, the room for that is tried ahead.
        let grown = self.data_heap_bytes.saturating_sub(self.tried_heap_bytes);
        if grown > 0 && grown + rows * HEAP_BYTES_PER_ROW > HEAP_BYTES_PER_TRIAL {
            crate::memory::check_room(rows * HEAP_BYTES_PER_ROW + 4 * HEAP_BYTES_PER_TRIAL, 1)?;
            self.tried_heap_bytes = self.data_heap_bytes;
        }
        Ok(())
    }

    /// Calls `make` for each row that the store has gained, and `join` for each merge. This must follow every change
    /// to the store, before any data is read or congruence is restored.
    pub(super) fn analyze_changes(&mut self) {
        self.store.register_rows(self.worklists.analyzed_rows);
        if self.is_inert() {
            self.worklists.analyzed_rows = self.store.rows.len();
            if self.data.is_empty() && !self.store.rows.is_empty() {
                self.data.push(self.make(NodeId(0)));
            }
            return;
        }
        for node in (self.worklists.analyzed_rows as u32..self.store.rows.len() as u32).map(NodeId) {
            self.prefetch_data(node.index() + PREFETCH_DISTANCE / 2);
            let class = self.store.rows[node.index()].class;
            let made = self.make(node);
            let is_new_class = class.index() == self.data.len();
            self.queue_fold(node, &made, (!is_new_class).then_some(class));
            if is_new_class {
                self.data_heap_bytes += A::heap_bytes(&made);
                self.data.push(made);
            } else {
                // The row went straight into a class that has data, with which its own is joined.
                self.join_into(class, &made);
            }
            self.worklists.modify_later(&[class]);
        }
        self.worklists.analyzed_rows = self.store.rows.len();

        let Some(unjoined) = &mut self.store.unjoined else { return };
        for (done, &absorbed) in unjoined.iter().enumerate() {
            if let Some(&later) = unjoined.get(done + PREFETCH_DISTANCE / 2) {
                prefetch(&self.data, later.index());
                prefetch(&self.data, self.store.classes.roots().find_often_absorbed(later).index());
            }
            let root = self.store.classes.find(absorbed);
            let (older, newer) = self.data.split_at_mut(absorbed.index());
            if join(&mut self.analysis, &mut older[root.index()], &newer[0], &mut self.data_heap_bytes) {
                self.worklists.changed.push(root);
            }
            self.worklists.modify_later(&[root]);
        }
        unjoined.clear();
    }

    /// Joins a fact into a class's data, and schedules what follows if that changed.
    #[inline(always)]
    pub(super) fn join_into(&mut self, class: Id, fact: &A::Data) -> bool {
        let class = self.find(class);
        let changed =
            join(&mut self.analysis, &mut self.data[class.index()], fact, &mut self.data_heap_bytes);
        if changed {
            self.worklists.changed.push(class);
            self.worklists.modify_later(&[class]);
            self.worklists.data_changes += 1;
        }
        changed
    }

    /// Has the next rebuild show every node to an analysis that can now tell more.
    pub fn remake_all(&mut self) {
        if !self.is_inert() {
            self.worklists.to_remake.extend((0..self.store.rows.len() as u32).map(NodeId));
        }
    }

    /// Whether each class is just the node that it was added with, so that the graph holds terms and nothing more.
    pub fn has_only_terms(&self) -> bool {
        self.store.rows.len() == self.class_count() && self.class_count() == self.id_limit()
    }

    /// Replaces the data of a graph that [has only terms](Self::has_only_terms), after a change of its analysis.
    pub fn analyze_anew(&mut self) {
        self.folds.clear();
        for index in 0..self.data.len() {
            let made = self.make(NodeId(index as u32));
            if !self.is_inert() {
                self.queue_fold(NodeId(index as u32), &made, None);
            }
            self.data[index] = made;
        }
        self.data_heap_bytes = self.data.iter().map(A::heap_bytes).sum();
    }

    /// Starts loading the data of a row's class and of its first two children, if there is such a row.
    #[inline(always)]
    fn prefetch_data(&self, row: usize) {
        if self.data.len() > CACHED_CLASSES
            && let Some(row) = self.store.rows.get(row)
        {
            prefetch(&self.data, row.class.index());
            for id in row.slots {
                prefetch(&self.data, id.index());
                prefetch(self.store.roots().absorbed, id.index());
            }
        }
    }

    #[inline(always)]
    fn make(&self, node: NodeId) -> A::Data {
        let row = &self.store.rows[node.index()];
        A::make(self, self.operators.get(row.op), row.children(&self.store.wide))
    }

    pub(super) fn remake(&mut self, node: NodeId) {
        if self.store.is_collapsed(node) {
            return;
        }
        let class = self.store.class_of(node);
        let made = self.make(node);
        self.queue_fold(node, &made, Some(class));
        self.join_into(class, &made);
    }

    /// Queues the leaf that a node equals, unless its class is known to equal that already.
    #[inline(always)]
    fn queue_fold(&mut self, node: NodeId, made: &A::Data, class: Option<Id>) {
        if let Some(leaf) = self.analysis.constant(made) {
            self.queue_leaf(node, leaf, class);
        }
    }

    #[inline(never)]
    fn queue_leaf(&mut self, node: NodeId, leaf: L, class: Option<Id>) {
        let constant = |class: Id| self.analysis.constant(self.data(class));
        let row = &self.store.rows[node.index()];
        if *self.operators.get(row.op) == leaf || class.and_then(constant).as_ref() == Some(&leaf) {
            return;
        }
        let children = if self.has_proofs() { row.children(&self.store.wide) } else { &[] };
        let arguments = children.iter().map(|&child| constant(child)).collect();
        self.folds.push_back(Fold { node, leaf, arguments });
    }

    /// Adds each queued constant to the class of the node that folded to it.
    pub(super) fn add_folded_leaves(&mut self) -> Result<()> {
        for _ in 0..self.folds.len() {
            self.reserve(1, 0, Workers::none())?;
            let Some(Fold { node, leaf, arguments }) = self.folds.pop_front() else { break };
            let key = Key::new(self.operators.intern(&leaf, 0)?, &[]);
            let class = self.store.class_of(node);
            self.store.hide_if_unit(node);
            let leaf = match self.store.find_row(key.hash(), key) {
                Ok(leaf) if !self.store.union(class, self.store.class_of(leaf)) => continue,
                Ok(leaf) => leaf,
                Err(vacancy) => self.store.add_row(vacancy, key, Some(class)).0,
            };
            let row_of =
                |argument: Option<L>| argument.and_then(|op| self.lookup_row(&op, &[])).unwrap_or(NO_ROW);
            let premises: Vec<NodeId> = arguments.into_iter().map(row_of).collect();
            if let Some(log) = &mut self.store.log {
                log.link(node, leaf, Reason::Fold, premises);
            }
            self.analyze_changes();
        }
        Ok(())
    }

    /// Calls `make` again for each node with a child that changed, and joins the result into the node's class.
    pub(super) fn remake_parents(&mut self, workers: &Workers, should_stop: &mut dyn FnMut(&Self) -> bool) {
        let (mut changed, mut nodes) =
            (mem::take(&mut self.worklists.changed), mem::take(&mut self.worklists.to_remake));
        if !changed.is_empty() {
            changed.iter_mut().for_each(|class| *class = self.find(*class));
            self.store.find_parents(changed, &mut nodes, workers);
        }
        // The list is a few ascending runs, on which the stable sort is faster than the unstable one.
        nodes.sort();
        nodes.dedup();
        for (done, &node) in nodes.iter().enumerate() {
            if (done + 1).is_multiple_of(CALLS_BETWEEN_CHECKS) && should_stop(self) {
                return self.worklists.to_remake.extend(&nodes[done..]);
            }
            let ahead = |distance: usize| nodes.get(done + distance).map_or(usize::MAX, |node| node.index());
            prefetch(&self.store.rows, ahead(PREFETCH_DISTANCE));
            self.prefetch_data(ahead(PREFETCH_DISTANCE / 2));
            if !self.store.rows[node.index()].is_dead() {
                self.remake(node);
            }
        }
    }

    /// Calls `modify` once for each queued class.
    pub(super) fn modify_classes(&mut self, should_stop: &mut dyn FnMut(&Self) -> bool) -> Result<()> {
        let mut classes = mem::take(&mut self.worklists.to_modify);
        classes.iter_mut().for_each(|class| *class = self.find(*class));
        classes.sort_unstable();
        classes.dedup();
        for (done, &class) in classes.iter().enumerate() {
            self.worklists.is_modifying = true;
            let outcome = A::modify(self, self.find(class));
            self.worklists.is_modifying = false;
            if outcome.is_err() || (done + 1).is_multiple_of(CALLS_BETWEEN_CHECKS) && should_stop(self) {
                self.worklists.modify_later(&classes[done..]);
                return outcome;
            }
        }
        Ok(())
    }
}
