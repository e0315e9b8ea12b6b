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
use super::row::Key;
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
                    self.scan(block, self.classes.absorbed_bits(), &mut stale);
                    self.repair(&stale, &mut repaired);
                }
            }
        }
    }

    /// Appends the rows with a child among `classes`, perhaps with repeats and dead rows. The graph must be
    /// congruent, and `classes` canonical.
    pub(super) fn find_parents(&mut self, classes: &[Id], parents: &mut Vec<NodeId>) {
        if self.prepare_parents(classes.len()) {
            parents.extend(classes.iter().flat_map(|&class| self.parents.lists.iter(class)));
            return;
        }
        let mut marks = vec![0_u64; self.classes.id_count().div_ceil(64)];
        classes.iter().for_each(|class| marks[class.index() / 64] |= 1 << (class.0 % 64));
        let first_found = parents.len();
        self.scan(0..self.rows.len(), &marks, parents);
        if marks[0] & 1 != 0 {
            // The scan took the padding of short rows for id 0.
            let is_marked = |child: &Id| marks[child.index() / 64] >> (child.0 % 64) & 1 != 0;
            let mut found = parents.split_off(first_found);
            found.retain(|node| self.rows[node.index()].children(&self.wide).iter().any(is_marked));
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

    /// Appends the rows of `block` that have a slot whose bit is set in `marks`.
    pub fn scan(&self, block: Range<usize>, marks: &[u64], found: &mut Vec<NodeId>) {
        let mark = |id: Id| marks[id.index() / 64] >> (id.0 % 64);
        for (chunk, rows) in self.rows[block.clone()].chunks(64).enumerate() {
            let mut hits = 0_u64;
            for (offset, row) in rows.iter().enumerate() {
                let marked = if row.op.is_wide() {
                    self.wide[row.wide_range()].iter().fold(0, |marked, &child| marked | mark(child))
                } else {
                    mark(row.slots[0]) | mark(row.slots[1])
                };
                hits |= (marked & 1) << offset;
            }
            while hits != 0 {
                found.push(NodeId((block.start + 64 * chunk) as u32 + hits.trailing_zeros()));
                hits &= hits - 1;
            }
        }
    }

    /// Files distinct live rows, each with an absorbed child, under their canonical children.
    fn repair(&mut self, stale: &[NodeId], repaired: &mut Option<&mut Vec<NodeId>>) {
        let mut wide_children = Vec::new();
        for block in stale.chunks(PROBE_BLOCK) {
            if self.hashcons.room() < block.len() {
                self.refill_hashcons();
            }
            let mut probes = [(0, [Id(0); 2]); PROBE_BLOCK];
            for ((hash, slots), node) in probes.iter_mut().zip(block) {
                let row = &self.rows[node.index()];
                if !row.op.is_wide() {
                    *slots = row.slots.map(|child| self.classes.find(child));
                    *hash = Key::Narrow(row.op, *slots).hash();
                    self.hashcons.prefetch(*hash);
                }
            }
            for &(hash, _) in &probes[..block.len()] {
                self.guess_row(hash);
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
