//! Restores congruence after merges.
//!
//! Each round finds the rows that mention an absorbed id, and files them again under their canonical
//! children; a row that meets its twin there merges their classes, which feeds the next round. A scan of all
//! rows finds them fastest when there are many. Lists of parents cost as much to build as many scans, so
//! they are built only once that many scans have found little, and kept until a large round comes.

use std::mem;
use std::ops::Range;

use super::chains::Chains;
use super::log::Reason;
use super::row::{Key, Row};
use super::{Id, NodeId, Store};

/// A round is small if it has fewer classes than one for this many rows.
const SMALL_ROUND_RATIO: usize = 64;
/// How many small rounds in a row are scanned before the lists of parents are built.
const PATIENCE: usize = 16;
/// Rows are scanned in blocks, so that those found are still cached when they are repaired.
const SCAN_BLOCK: usize = 2048;
/// How many hashcons probes are in flight at once.
const PROBE_BLOCK: usize = 32;

/// For each id, the rows that have it as a child.
#[derive(Clone, Debug, Default)]
pub(super) struct ParentIndex {
    lists: Chains,
    /// The rows before this one are in the lists.
    linked_rows: usize,
    small_rounds: usize,
}

impl ParentIndex {
    pub fn memory_bytes(&self) -> usize {
        self.lists.memory_bytes()
    }
}

impl Store {
    /// Whether all children are canonical, and congruent nodes are one.
    pub fn is_congruent(&self) -> bool {
        self.merged.is_empty()
    }

    /// Restores congruence, and appends each row whose children changed to `repaired`.
    pub(super) fn restore_congruence(&mut self, mut repaired: Option<&mut Vec<NodeId>>) {
        let (mut absorbed, mut stale) = (Vec::new(), Vec::new());
        while !self.is_congruent() {
            absorbed.clear();
            mem::swap(&mut absorbed, &mut self.merged);
            if self.prepare_parents(absorbed.len()) {
                stale.clear();
                for &id in &absorbed {
                    stale.extend(self.parents.lists.iter(id));
                }
                for &id in &absorbed {
                    self.parents.lists.splice(self.classes.find(id), id);
                }
                stale.sort_unstable();
                stale.dedup();
                stale.retain(|node| !self.rows[node.index()].is_dead());
                self.repair(&stale, &mut repaired);
            } else {
                for start in (0..self.rows.len()).step_by(SCAN_BLOCK) {
                    stale.clear();
                    let block = start..self.rows.len().min(start + SCAN_BLOCK);
                    self.scan(block, self.classes.roots().absorbed, &mut stale);
                    self.repair(&stale, &mut repaired);
                }
            }
        }
    }

    /// Appends the rows with a child among `classes`, perhaps with repeats and dead rows. The graph must be
    /// congruent, and `classes` canonical.
    pub(super) fn find_parents(&mut self, mut classes: Vec<Id>, parents: &mut Vec<NodeId>) {
        if self.prepare_parents(classes.len()) {
            classes.sort_unstable();
            classes.dedup();
            parents.extend(classes.iter().flat_map(|&class| self.parents.lists.iter(class)));
            return;
        }
        let mut marks = vec![false; self.classes.id_count()];
        classes.iter().for_each(|class| marks[class.index()] = true);
        let first_found = parents.len();
        self.scan(0..self.rows.len(), &marks, parents);
        if marks[0] {
            // The scan took the padding of short rows for id 0.
            let mut found = parents.split_off(first_found);
            found.retain(|node| {
                self.rows[node.index()].children(&self.wide).iter().any(|id| marks[id.index()])
            });
            parents.append(&mut found);
        }
    }

    /// Says whether a round over `class_count` classes should use the lists of parents, and if so updates them.
    fn prepare_parents(&mut self, class_count: usize) -> bool {
        let index = &mut self.parents;
        if class_count * SMALL_ROUND_RATIO > self.rows.len() + SCAN_BLOCK / 8 {
            *index = ParentIndex::default();
        }
        index.small_rounds += 1;
        if index.small_rounds <= PATIENCE {
            return false;
        }
        let unlinked = &self.rows[index.linked_rows..];
        let links = unlinked.iter().map(|row| row.children(&self.wide).len()).sum();
        if index.lists.reserve(self.classes.id_count(), links).is_err() {
            *index = ParentIndex::default();
            return false;
        }
        for (node, row) in (index.linked_rows as u32..).map(NodeId).zip(unlinked) {
            row.children(&self.wide).iter().for_each(|&child| index.lists.push(child, node));
        }
        index.linked_rows = self.rows.len();
        true
    }

    /// Appends the rows of `block` that have a marked id in some slot.
    pub fn scan(&self, block: Range<usize>, marks: &[bool], found: &mut Vec<NodeId>) {
        let wide = &self.wide[..];
        let is_marked = |row: &Row| {
            if row.op.is_wide() {
                wide[row.wide_range()].iter().any(|child| marks[child.index()])
            } else {
                marks[row.slots[0].index()] | marks[row.slots[1].index()]
            }
        };
        for (first, rows) in (block.start as u32..).step_by(64).zip(self.rows[block].chunks(64)) {
            let (mut hits, mut count) = ([NodeId(0); 64], 0);
            for (node, row) in (first..).map(NodeId).zip(rows) {
                hits[count % 64] = node;
                count += usize::from(is_marked(row));
            }
            found.extend_from_slice(&hits[..count]);
        }
    }

    /// Files distinct live rows, each with an absorbed child, under their canonical children.
    fn repair(&mut self, stale: &[NodeId], repaired: &mut Option<&mut Vec<NodeId>>) {
        if let Some(log) = &mut self.log {
            log.overwritten.extend(stale.iter().map(|&node| (node, self.rows[node.index()])));
        }
        let mut wide_children = Vec::new();
        for block in stale.chunks(PROBE_BLOCK) {
            if self.hashcons.room() < block.len() {
                self.refill_hashcons();
            }
            let mut probes = [(0, [Id(0); 2]); PROBE_BLOCK];
            let (lookup, roots) = (self.lookup(), self.classes.roots());
            for ((hash, slots), node) in probes.iter_mut().zip(block) {
                let row = &self.rows[node.index()];
                if !row.op.is_wide() {
                    *slots = [roots.find(row.slots[0]), roots.find(row.slots[1])];
                    *hash = Key::Narrow(row.op, *slots).hash();
                    lookup.prefetch(*hash);
                }
            }
            for &(hash, _) in &probes[..block.len()] {
                lookup.guess(hash);
            }
            for (&(hash, slots), &node) in probes.iter().zip(block) {
                let row = self.rows[node.index()];
                let found = if row.op.is_wide() {
                    wide_children.clear();
                    wide_children.extend(self.wide[row.wide_range()].iter().map(|&child| self.find(child)));
                    let key = Key::Wide(row.op, &wide_children);
                    self.find_row(key.hash(), key)
                } else {
                    self.find_row(hash, Key::Narrow(row.op, slots))
                };
                match found {
                    Ok(twin) if twin == node => {}
                    Ok(twin) => self.merge_twins(node, twin),
                    Err(vacancy) => {
                        if row.op.is_wide() {
                            self.wide[row.wide_range()].copy_from_slice(&wide_children);
                        } else {
                            self.rows[node.index()].slots = slots;
                        }
                        self.hashcons.fill(vacancy, node);
                        self.touch(node);
                        if let Some(repaired) = repaired {
                            repaired.push(node);
                        }
                    }
                }
            }
        }
    }

    #[inline]
    fn merge_twins(&mut self, node: NodeId, twin: NodeId) {
        self.drop_duplicate(node, twin);
        if self.union(self.rows[node.index()].class, self.rows[twin.index()].class)
            && let Some(log) = &mut self.log
        {
            log.link(node, twin, Reason::Congruence, []);
        }
    }
}
