//! The rows and classes of a graph, apart from its language and analysis.

use std::sync::OnceLock;

use super::chains::Chains;
use super::congruence::ParentIndex;
use super::hashcons::{Hashcons, Lookup, Vacancy};
use super::log::Log;
use super::row::{Key, OpId, Row};
use super::union_find::UnionFind;
use super::{Id, NodeId};
use crate::memory::reserve;
use crate::{Error, ErrorKind, Result};

/// The most rows in a graph, and the most children of wide rows. The hashcons needs the other bits of a slot.
const MAX_ROWS: usize = 1 << 29;

/// The stamp of a row that is neither listed nor matched, but still deduplicated.
const HIDDEN: u32 = u32::MAX;

/// Live rows are distinct and all in the hashcons, at all times. Their children are canonical whenever
/// `merged` is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub rows: Vec<Row>,
    /// The children of wide rows.
    pub wide: Vec<Id>,
    /// The epoch in which each row was added, or its children or class last changed. Rows of the current
    /// epoch may lack an entry.
    stamps: Vec<u32>,
    pub classes: UnionFind,
    pub(super) hashcons: Hashcons,
    /// One more than the number of times that the graph has been frozen for a search.
    pub(super) epoch: u32,
    merges_when_frozen: usize,
    pub(super) dead_rows: usize,
    hidden_rows: usize,
    /// Ids absorbed since congruence last held.
    pub(super) merged: Vec<Id>,
    /// Absorbed ids whose analysis data is still to be joined, or `None` without an analysis.
    pub(super) unjoined: Option<Vec<Id>>,
    pub(super) parents: ParentIndex,
    /// Each class's rows, built when first asked for and then kept up.
    members: OnceLock<Chains>,
    pub log: Option<Box<Log>>,
    /// Whether memory is limited, and so matters more than time.
    pub is_frugal: bool,
}

impl Store {
    pub(super) fn new(has_analysis: bool) -> Self {
        Self { epoch: 1, unjoined: has_analysis.then(Vec::new), ..Self::default() }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.rows.len() - self.dead_rows - self.hidden_rows
    }

    #[inline]
    pub fn find(&self, id: Id) -> Id {
        self.classes.find(id)
    }

    #[inline]
    pub fn class_of(&self, node: NodeId) -> Id {
        self.find(self.rows[node.index()].class)
    }

    /// Whether a row is listed and matched.
    #[inline]
    pub fn is_visible(&self, node: NodeId) -> bool {
        !self.rows[node.index()].is_dead() && (self.hidden_rows == 0 || self.stamp(node) != HIDDEN)
    }

    #[inline]
    pub fn stamp(&self, node: NodeId) -> u32 {
        self.stamps.get(node.index()).copied().unwrap_or(self.epoch)
    }

    fn stamp_all_rows(&mut self) {
        self.stamps.resize(self.rows.len(), self.epoch);
    }

    /// The rows that are listed and matched, oldest first.
    #[inline]
    pub fn visible_rows(&self) -> impl Iterator<Item = (NodeId, &Row)> {
        (0..).map(NodeId).zip(&self.rows).filter(|&(node, _)| self.is_visible(node))
    }

    pub(super) fn hide(&mut self, node: NodeId) {
        if self.is_visible(node) {
            self.stamp_all_rows();
            self.stamps[node.index()] = HIDDEN;
            self.hidden_rows += 1;
        }
    }

    #[inline(always)]
    pub fn lookup(&self) -> Lookup<'_> {
        self.hashcons.lookup(&self.rows, &self.wide)
    }

    #[inline(always)]
    pub fn find_row(&self, hash: u64, key: Key<'_>) -> Result<NodeId, Vacancy> {
        self.lookup().find(hash, key)
    }

    /// Makes room for [`add_row`](Self::add_row) to be called `rows` times.
    pub fn reserve(&mut self, rows: usize, wide_children: usize) -> Result<()> {
        if self.rows.len() + rows > MAX_ROWS || self.wide.len() + wide_children > MAX_ROWS {
            return Err(Error::new(ErrorKind::Limit, format!("a graph holds {MAX_ROWS} nodes at most")));
        }
        let unstamped = self.rows.len() - self.stamps.len();
        reserve(&mut self.rows, rows)?;
        reserve(&mut self.wide, wide_children)?;
        reserve(&mut self.stamps, unstamped + rows)?;
        self.classes.reserve(rows)?;
        if let Some(members) = self.members.get_mut() {
            members.reserve(self.classes.id_count() + rows, rows)?;
        }
        if let Some(log) = &mut self.log {
            log.reserve(rows, wide_children)?;
        }
        if self.hashcons.room() < rows {
            self.hashcons.refill(self.table_bytes_to_add(rows), &self.rows, &self.wide)?;
        }
        Ok(())
    }

    fn table_bytes_to_add(&self, rows: usize) -> usize {
        Hashcons::bytes_for(self.rows.len() - self.dead_rows + rows, self.is_frugal)
    }

    /// Drops the stale slots of the hashcons. That adds no rows, so it is enough where the table cannot grow.
    pub(super) fn refill_hashcons(&mut self) {
        let bytes = Hashcons::bytes_for(self.rows.len() - self.dead_rows, true);
        let _ = self.hashcons.refill(bytes, &self.rows, &self.wide);
    }

    /// Adds a row that [`find_row`](Self::find_row) did not find, to `class` or else to a new class.
    #[inline(always)]
    pub fn add_row(&mut self, vacancy: Vacancy, key: Key<'_>, class: Option<Id>) -> (NodeId, Id) {
        let node = NodeId(self.rows.len() as u32);
        let id = class.unwrap_or_else(|| self.classes.make_set());
        self.rows.push(key.to_row(id, &mut self.wide));
        self.hashcons.fill(vacancy, node);
        (node, id)
    }

    /// Enters the rows from `first` on, which are new, in the lists of members and in the log. Doing that in
    /// bulk keeps [`add_row`](Self::add_row) short.
    pub(super) fn register_rows(&mut self, first: usize) {
        if let Some(members) = self.members.get_mut() {
            for (node, row) in (first as u32..).map(NodeId).zip(&self.rows[first..]) {
                members.push(self.classes.find(row.class), node);
            }
        }
        if let Some(log) = &mut self.log {
            log.register_rows(first, &self.rows, &self.wide, self.classes.id_count());
        }
    }

    /// Merges two classes, and says whether they were apart. The caller logs the reason.
    #[inline]
    pub fn union(&mut self, a: Id, b: Id) -> bool {
        let Some((root, absorbed)) = self.classes.union(a, b) else { return false };
        self.merged.push(absorbed);
        if let Some(unjoined) = &mut self.unjoined {
            unjoined.push(absorbed);
        }
        if let Some(members) = self.members.get_mut() {
            members.splice(root, absorbed);
        }
        true
    }

    /// Stamps a row as changed. A hidden row stays hidden.
    #[inline]
    pub(super) fn touch(&mut self, node: NodeId) {
        if let Some(stamp) = self.stamps.get_mut(node.index()) {
            *stamp = (*stamp).max(self.epoch);
        }
    }

    /// Drops a row in favour of its twin, which is visible afterwards if either was.
    #[inline]
    pub(super) fn drop_duplicate(&mut self, node: NodeId, twin: NodeId) {
        if !self.is_visible(node) {
            self.hidden_rows -= 1;
        } else if !self.is_visible(twin) {
            self.hidden_rows -= 1;
            self.stamps[twin.index()] = self.epoch;
        }
        let row = &mut self.rows[node.index()];
        (row.op, row.slots) = (OpId::DEAD, [Id(0); 2]);
        self.dead_rows += 1;
    }

    /// The visible rows of a class.
    pub fn members(&self, class: Id) -> impl Iterator<Item = NodeId> + use<'_> {
        let members = self.members.get_or_init(|| {
            let mut members = Chains::default();
            for (node, row) in (0..).map(NodeId).zip(&self.rows).filter(|(_, row)| !row.is_dead()) {
                members.push(self.find(row.class), node);
            }
            members
        });
        members.iter(self.find(class)).filter(|&node| self.is_visible(node))
    }

    /// Readies a congruent graph for a search: each row gets its canonical class. Returns the epoch that
    /// ends here; no stamp is later, and every later change is.
    pub fn freeze(&mut self) -> u32 {
        self.stamp_all_rows();
        for (row, stamp) in self.rows.iter_mut().zip(&mut self.stamps) {
            if self.classes.is_absorbed(row.class) {
                row.class = self.classes.find(row.class);
                *stamp = (*stamp).max(self.epoch);
            }
        }
        // It lists dead rows too, which would pile up over a long run.
        self.members.take();
        self.merges_when_frozen = self.classes.merge_count();
        self.epoch += 1;
        self.epoch - 1
    }

    /// Whether every id that was canonical at the last [`freeze`](Self::freeze) still is.
    pub fn is_as_frozen(&self) -> bool {
        self.merges_when_frozen == self.classes.merge_count()
    }

    /// Restarts the epochs well before they run out. No stamp from before may be compared with one after.
    pub fn renew_epochs(&mut self) {
        if self.epoch > u32::MAX / 2 {
            self.epoch = 1;
            self.stamps.iter_mut().filter(|stamp| **stamp != HIDDEN).for_each(|stamp| *stamp = 1);
        }
    }

    /// Removes the dead rows if they are many, which renumbers the rest. A log needs them all.
    pub(super) fn compact(&mut self) {
        if self.log.is_some() || self.dead_rows <= self.rows.len() / 4 {
            return;
        }
        self.stamp_all_rows();
        let (mut kept, mut wide_kept) = (0, 0);
        for index in 0..self.rows.len() {
            let mut row = self.rows[index];
            if row.op.is_wide() {
                self.wide.copy_within(row.wide_range(), wide_kept);
                row.slots[0] = Id(wide_kept as u32);
                wide_kept = row.wide_range().end;
            }
            (self.rows[kept], self.stamps[kept]) = (row, self.stamps[index]);
            kept += usize::from(!row.is_dead());
        }
        self.rows.truncate(kept);
        self.stamps.truncate(kept);
        self.wide.truncate(wide_kept);
        self.dead_rows = 0;
        self.members.take();
        self.parents = ParentIndex::default();
        self.refill_hashcons();
    }

    /// The bytes in use once `rows` more rows are added.
    pub fn memory_bytes_after(&self, rows: usize) -> usize {
        let table = if self.hashcons.room() < rows { self.table_bytes_to_add(rows) } else { 0 };
        (self.rows.len() + rows) * size_of::<Row>()
            + size_of_val(&self.stamps[..])
            + (self.classes.id_count() + rows) * (size_of::<Id>() + size_of::<bool>())
            + (self.wide.len() + self.merged.len()) * size_of::<Id>()
            + table.max(self.hashcons.memory_bytes())
            + self.parents.memory_bytes()
            + self.members.get().map_or(0, Chains::memory_bytes)
            + self.log.as_ref().map_or(0, |log| log.memory_bytes())
    }
}
