//! Setting a graph's nodes aside, and copying others in. A run does that to restart, and yet keep the caller's ids.

use std::collections::VecDeque;
use std::mem::{replace, take};

use super::log::{Log, NO_ROW, Reason, Recorded};
use super::store::{HIDDEN, SUBSUMED};
use super::worklists::{Fold, Worklists};
use super::{Analysis, EGraph, Id, Key, NodeId, Store};
use crate::memory::filled;
use crate::{Language, Result};

/// The nodes and classes of a graph, with their data. Its analysis, operators and rules are not among them.
pub(crate) struct Contents<L, Data> {
    store: Store,
    data: Vec<Data>,
    data_heap_bytes: usize,
    deferred: Option<fn() -> Data>,
    worklists: Worklists,
    folds: VecDeque<Fold<L>>,
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Leaves the graph empty, and gives what it held.
    pub(crate) fn take_contents(&mut self) -> Contents<L, A::Data> {
        let mut store = Store::new(!self.is_inert() || self.has_deferred_analysis());
        store.log = self.has_proofs().then(Box::default);
        self.replace_contents(Contents {
            store,
            data: Vec::new(),
            data_heap_bytes: 0,
            deferred: None,
            worklists: Worklists { skips_modify: self.worklists.skips_modify, ..Worklists::default() },
            folds: VecDeque::new(),
        })
    }

    /// Puts back what [`take_contents`](Self::take_contents) gave, and gives what the graph held since.
    pub(crate) fn replace_contents(&mut self, mut contents: Contents<L, A::Data>) -> Contents<L, A::Data> {
        contents.store.variadics = take(&mut self.store.variadics);
        self.tried_heap_bytes = 0;
        Contents {
            store: replace(&mut self.store, contents.store),
            data: replace(&mut self.data, contents.data),
            data_heap_bytes: replace(&mut self.data_heap_bytes, contents.data_heap_bytes),
            deferred: replace(&mut self.deferred, contents.deferred),
            worklists: replace(&mut self.worklists, contents.worklists),
            folds: replace(&mut self.folds, contents.folds),
        }
    }

    /// Adds the nodes and equalities of other contents, which are congruent. Returns the class here of each of their ids.
    pub(crate) fn copy_in(&mut self, contents: &Contents<L, A::Data>) -> Result<Vec<Id>> {
        match &contents.store.log {
            Some(log) => self.replay_log(&contents.store, log),
            None => self.copy_rows(&contents.store),
        }
    }

    fn copy_rows(&mut self, source: &Store) -> Result<Vec<Id>> {
        let live = || source.rows.iter().filter(|row| !row.is_dead());
        // Each class has a row over older classes: its first, or the one that took the place of that.
        let mut founders = filled(None, source.id_count())?;
        for row in live() {
            let class = source.find(row.class);
            if source.children(row).iter().all(|&child| child < class) {
                founders[class.index()].get_or_insert(row);
            }
        }
        let mut classes: Vec<Option<Id>> = filled(None, source.id_count())?;
        for row in founders.into_iter().flatten().chain(live()) {
            let children: Option<Vec<Id>> =
                source.children(row).iter().map(|id| classes[id.index()]).collect();
            let node =
                self.find_or_add_unspliced(row.op, &children.expect("the founders come oldest first"))?;
            let copy = self.store.class_of(node);
            let class = *classes[source.find(row.class).index()].get_or_insert(copy);
            self.change_store(|store| store.union(class, copy));
        }
        Ok((0..source.id_count() as u32).filter_map(|id| classes[source.find(Id(id)).index()]).collect())
    }

    /// Adds each row as it was first added, and then makes each merge for its own reason, so that proofs can use them.
    fn replay_log(&mut self, source: &Store, log: &Log) -> Result<Vec<Id>> {
        let mut copies: Vec<NodeId> = Vec::new();
        copies.try_reserve_exact(source.rows.len())?;
        for origin in log.origins(&source.rows)? {
            let class_here = |id: &Id| self.store.class_of(copies[log.first_rows[id.index()].index()]);
            let children: Vec<Id> = origin.children(&log.wide).iter().map(class_here).collect();
            copies.push(self.find_or_add_unspliced(origin.op, &children)?);
        }
        let copy = |row: NodeId| if row == NO_ROW { row } else { copies[row.index()] };
        for (number, edge) in log.edges.iter().enumerate() {
            let (left, right) = (copy(edge.left), copy(edge.right));
            if self.store.union(self.store.class_of(left), self.store.class_of(right))
                && let Some(own) = &mut self.store.log
            {
                if let Reason::Recorded(step) = edge.reason {
                    let Recorded { rule, mut instance } = log.recorded[step as usize].clone();
                    instance.parts.iter_mut().for_each(|part| part.row = copy(part.row));
                    own.record(rule, instance);
                } else {
                    own.link(left, right, edge.reason, log.premises_of(number).iter().copied().map(copy));
                }
            }
            self.analyze_changes();
        }
        Ok(log.first_rows.iter().map(|&row| self.store.class_of(copy(row))).collect())
    }

    /// Makes each class that [was copied in](Self::copy_in) show just the nodes that it showed in those contents.
    /// The graph must be congruent.
    pub(crate) fn show_only(&mut self, contents: &Contents<L, A::Data>, classes: &[Id]) -> Result<()> {
        let source = &contents.store;
        let mut is_shown = filled(false, self.store.rows.len())?;
        let mut is_copied = filled(false, self.id_limit())?;
        for (node, row) in (0..).map(NodeId).zip(&source.rows).filter(|(_, row)| !row.is_dead()) {
            let mut children: Vec<Id> =
                source.children(row).iter().map(|id| self.find(classes[id.index()])).collect();
            let key = Key::new(self.store.variadics.arrange(row.op, &mut children), &children);
            let Ok(copy) = self.store.find_row(key.hash(), key) else { continue };
            if source.is_subsumed(node) {
                self.store.hide(copy, SUBSUMED);
            } else if source.is_visible(node) && !self.store.is_collapsed(copy) {
                is_shown[copy.index()] = true;
                is_copied[self.store.class_of(copy).index()] = true;
            }
        }
        for (node, is_shown) in (0..).map(NodeId).zip(is_shown) {
            if is_shown {
                self.store.reveal(node);
            } else if self.store.is_visible(node) && is_copied[self.store.class_of(node).index()] {
                self.store.hide(node, HIDDEN);
            }
        }
        Ok(())
    }
}
