//! Restores congruence after merges.
//!
//! Each round empties the worklist, finds the rows that have one of its ids as a child, and repairs them: a row
//! gets canonical children and is entered in the hashcons again. If an equal row is there already, their classes
//! merge, which fills the worklist for the next round.

use std::mem;
use std::ops::Range;

use super::log::Reason;
use super::row::{Key, Row};
use super::{Id, NodeId, Store};
use crate::memory::prefetch;
use crate::workers::Workers;

/// Rows are scanned 32 KiB at a time, so that those found are still in the first-level cache when they are used.
pub(crate) const SCAN_BLOCK: usize = 2048;
/// A graph with this many rows is scanned this many at a time, which is enough for threads to share...
const SHARED_SCAN_ROWS: usize = 1 << 17;
/// ...in parts of this many.
const SCAN_SHARE: usize = 1 << 13;
/// How many hashcons lookups are started before the first is finished, so that their cache misses overlap.
const PROBE_BLOCK: usize = 32;

impl Store {
    /// Restores congruence, and appends each row whose children changed to `repaired`.
    pub(super) fn restore_congruence(&mut self, mut repaired: Option<&mut Vec<NodeId>>, workers: &Workers) {
        let (mut absorbed, mut stale) = (Vec::new(), Vec::new());
        while !self.is_congruent() {
            absorbed.clear();
            mem::swap(&mut absorbed, &mut self.worklist);
            if self.parents.update_if_worthwhile(absorbed.len(), &self.rows, &self.wide, self.id_count()) {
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
                self.repair(&stale, &mut repaired, workers);
            } else {
                // The choice must not depend on the threads, since it decides which of two equal rows stays.
                let length = if self.rows.len() < SHARED_SCAN_ROWS { SCAN_BLOCK } else { SHARED_SCAN_ROWS };
                for start in (0..self.rows.len()).step_by(length) {
                    stale.clear();
                    let block = start..self.rows.len().min(start + length);
                    self.scan_with(workers, block, self.classes.roots().absorbed, &mut stale);
                    self.repair(&stale, &mut repaired, workers);
                }
            }
        }
    }

    /// Appends the rows with a child among `classes`, perhaps with repeats and dead rows. The graph must be
    /// congruent, and `classes` canonical.
    pub(super) fn find_parents(
        &mut self,
        mut classes: Vec<Id>,
        parents: &mut Vec<NodeId>,
        workers: &Workers,
    ) {
        debug_assert!(self.is_congruent() && classes.iter().all(|&class| self.find(class) == class));
        if self.parents.update_if_worthwhile(classes.len(), &self.rows, &self.wide, self.id_count()) {
            classes.sort_unstable();
            classes.dedup();
            parents.extend(classes.iter().flat_map(|&class| self.parents.lists.iter(class)));
            return;
        }
        let mut marks = vec![false; self.classes.id_count()];
        classes.iter().for_each(|class| marks[class.index()] = true);
        let first_found = parents.len();
        self.scan_with(workers, 0..self.rows.len(), &marks, parents);
        if marks[0] {
            // Rows with fewer than two children are padded with id 0, so the scan found all of them.
            let mut found = parents.split_off(first_found);
            found.retain(|node| {
                self.rows[node.index()].children(&self.wide).iter().any(|id| marks[id.index()])
            });
            parents.append(&mut found);
        }
    }

    /// As [`scan`](Self::scan), on several threads if the block is large.
    fn scan_with(&self, workers: &Workers, block: Range<usize>, marks: &[bool], found: &mut Vec<NodeId>) {
        if !workers.is_parallel() || block.len() < 2 * SCAN_SHARE {
            return self.scan(block, marks, found);
        }
        let share = |start: usize| (start..block.end.min(start + SCAN_SHARE), Vec::new());
        let mut shares: Vec<_> = block.clone().step_by(SCAN_SHARE).map(share).collect();
        workers.for_each(&mut shares, |(rows, found)| self.scan(rows.clone(), marks, found));
        shares.iter().for_each(|(_, share)| found.extend_from_slice(share));
    }

    /// Appends the rows of `block` that have a marked id as a child or as padding.
    pub fn scan(&self, block: Range<usize>, marks: &[bool], found: &mut Vec<NodeId>) {
        let wide = &self.wide[..];
        let is_narrow_marked = |row: &Row| marks[row.slots[0].index()] | marks[row.slots[1].index()];
        if wide.is_empty() {
            return self.scan_by(block, found, is_narrow_marked);
        }
        self.scan_by(block, found, |row| match row.op.is_wide() {
            true => wide[row.wide_range()].iter().fold(false, |any, child| any | marks[child.index()]),
            false => is_narrow_marked(row),
        });
    }

    #[inline(always)]
    fn scan_by(&self, block: Range<usize>, found: &mut Vec<NodeId>, is_marked: impl Fn(&Row) -> bool) {
        // Every row is written to `hits`, and only a hit moves `count` on, so no branch depends on the data.
        let mut hits = [NodeId(0); 256];
        for (first, rows) in
            (block.start as u32..).step_by(hits.len()).zip(self.rows[block].chunks(hits.len()))
        {
            let mut count = 0;
            for (offset, row) in rows.iter().enumerate() {
                hits[count % hits.len()] = NodeId(first + offset as u32);
                count += usize::from(is_marked(row));
            }
            found.extend_from_slice(&hits[..count]);
        }
    }

    /// Gives canonical children to the `stale` rows, which are live and distinct. A row that then equals another
    /// is dropped, and their classes merge.
    pub(super) fn repair(
        &mut self,
        stale: &[NodeId],
        repaired: &mut Option<&mut Vec<NodeId>>,
        workers: &Workers,
    ) {
        if let Some(log) = &mut self.log {
            log.overwritten.extend(stale.iter().map(|&node| (node, self.rows[node.index()])));
        }
        if self.variadics.is_empty() {
            return self.repair_fixed(stale, repaired, workers);
        }
        let (variadic, fixed): (Vec<_>, Vec<_>) =
            stale.iter().partition(|node| self.variadics.laws(self.rows[node.index()].op).is_some());
        self.repair_fixed(&fixed, repaired, workers);
        self.repair_variadic(&variadic, repaired, workers);
    }

    /// Repairs rows whose operators have a fixed number of children.
    fn repair_fixed(&mut self, stale: &[NodeId], repaired: &mut Option<&mut Vec<NodeId>>, workers: &Workers) {
        let mut wide_children = Vec::new();
        let mut ahead = stale.chunks(PROBE_BLOCK).skip(1);
        for block in stale.chunks(PROBE_BLOCK) {
            ahead.next().unwrap_or_default().iter().for_each(|node| prefetch(&self.rows, node.index()));
            if self.hashcons.room() < block.len() {
                self.refill_hashcons(workers);
            }
            // Two loops only warm the cache, with the buckets and then the rows that the third will compare.
            let mut probes = [(0, [Id(0); 2]); PROBE_BLOCK];
            let (lookup, roots) = (self.lookup(), self.classes.roots());
            for ((hash, slots), node) in probes.iter_mut().zip(block) {
                let row = &self.rows[node.index()];
                if !row.op.is_wide() {
                    *slots =
                        [roots.find_often_absorbed(row.slots[0]), roots.find_often_absorbed(row.slots[1])];
                    *hash = Key::Narrow(row.op, *slots).hash();
                    lookup.prefetch(*hash);
                }
            }
            for &(hash, _) in &probes[..block.len()] {
                // Called only so that it prefetches the row.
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
                    Ok(same) if same == node => {}
                    Ok(equal_row) => self.merge_congruent(node, equal_row),
                    Err(vacancy) => {
                        if row.op.is_wide() {
                            self.wide[row.wide_range()].copy_from_slice(&wide_children);
                        } else {
                            self.rows[node.index()].slots = slots;
                        }
                        self.hashcons.fill(vacancy, node);
                        self.restamp(node);
                        if let Some(repaired) = repaired {
                            repaired.push(node);
                        }
                    }
                }
            }
        }
    }

    #[inline]
    pub(super) fn merge_congruent(&mut self, node: NodeId, equal_row: NodeId) {
        self.drop_duplicate(node, equal_row);
        if self.union(self.rows[node.index()].class, self.rows[equal_row.index()].class)
            && let Some(log) = &mut self.log
        {
            log.link(node, equal_row, Reason::Congruence, []);
        }
    }
}
