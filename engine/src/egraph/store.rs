//! The rows and classes of a graph, apart from its language and analysis.

use std::hint::select_unpredictable;
use std::sync::OnceLock;

use super::class_lists::ClassLists;
use super::hashcons::{Hashcons, Lookup, Vacancy};
use super::log::Log;
use super::parents::Parents;
use super::row::{Key, OpId, Row};
use super::union_find::{Roots, UnionFind};
use super::variadic::Variadics;
use super::{Id, NodeId};
use crate::memory::{Growth, Pages, reuse};
use crate::workers::Workers;
use crate::{Error, ErrorKind, Result};

/// The most rows in a graph, and the most children of wide rows. The hashcons needs the other bits of a slot.
const MAX_ROWS: usize = 1 << 29;

/// The stamp of a pruned row. It is neither listed nor matched, but stays in the hashcons.
pub(super) const HIDDEN: u32 = u32::MAX - 1;
/// The stamp of a subsumed row: a hidden one that also hides any row which turns out to equal it.
pub(super) const SUBSUMED: u32 = u32::MAX;

/// Dead rows are removed once they are more than one in this many, so each removal pays for a pass over few rows.
const ROWS_PER_DEAD_ROW: usize = 4;

/// Live rows are distinct and all in the hashcons, at all times. Their children are canonical whenever the
/// worklist is empty. `EGraph::check_invariants` has the full list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub(super) rows: Vec<Row>,
    /// The children of wide rows.
    pub(super) wide: Vec<Id>,
    /// The epoch in which each row was added, or its children or class last changed. Semi-naive e-matching
    /// tells new matches from old ones by these. Rows added in the current epoch may lack an entry.
    stamps: Vec<u32>,
    pub(super) classes: UnionFind,
    pub(super) hashcons: Hashcons,
    /// Counts from 1, and goes up with each snapshot for e-matching.
    pub(super) epoch: u32,
    merges_before_epoch: usize,
    pub(super) dead_rows: usize,
    pub(super) hidden_rows: usize,
    /// The ids that merges have absorbed since congruence last held. Their parents need repair.
    pub(super) worklist: Vec<Id>,
    /// Absorbed ids whose analysis data is still to be joined, or `None` without an analysis.
    pub(super) unjoined: Option<Vec<Id>>,
    pub(super) parents: Parents,
    /// Each class's rows, built when first asked for and then kept current.
    pub(super) members: OnceLock<ClassLists>,
    pub variadics: Variadics,
    pub log: Option<Box<Log>>,
    /// Frugal under a limit on memory. The hashcons then also grows in smaller steps, and so more often.
    pub growth: Growth,
}

/// A bit for each of up to 64 rows that is visible. Those past the end of `stamps` are not hidden.
fn visible_bits(rows: &[Row], stamps: &[u32]) -> u64 {
    let (mut visible, mut bits) = ([0; 64], 0);
    visible.iter_mut().zip(rows).for_each(|(visible, row)| *visible = u8::from(!row.is_dead()));
    visible.iter_mut().zip(stamps).for_each(|(visible, &stamp)| *visible &= u8::from(stamp < HIDDEN));
    for (eighth, &bytes) in visible.as_chunks().0.iter().enumerate() {
        // The product has the low bit of each of the eight bytes in its top byte.
        bits |= u64::from_le_bytes(bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * eighth);
    }
    bits
}

impl Store {
    pub(super) fn new(has_analysis: bool) -> Self {
        Self { epoch: 1, unjoined: has_analysis.then(Vec::new), ..Self::default() }
    }

    /// Every row, dead and hidden ones included.
    #[inline]
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    #[inline]
    pub fn children<'a>(&'a self, row: &'a Row) -> &'a [Id] {
        row.children(&self.wide)
    }

    #[inline(always)]
    pub fn roots(&self) -> Roots<'_> {
        self.classes.roots()
    }

    #[inline]
    pub fn id_count(&self) -> usize {
        self.classes.id_count()
    }

    /// Whether all children are canonical, and congruent nodes are one.
    pub fn is_congruent(&self) -> bool {
        self.worklist.is_empty()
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
        !self.rows[node.index()].is_dead() && (self.hidden_rows == 0 || self.stamp(node) < HIDDEN)
    }

    pub fn is_subsumed(&self, node: NodeId) -> bool {
        self.stamp(node) == SUBSUMED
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
        // Whether a row is visible is hard to predict, so 64 are tested at a time with no branch.
        let stamps = if self.hidden_rows == 0 { &[] } else { &self.stamps[..] };
        (0..).step_by(64).zip(self.rows.chunks(64)).flat_map(move |(first, rows)| {
            let mut visible = visible_bits(rows, stamps.get(first..).unwrap_or_default());
            std::iter::from_fn(move || {
                let offset = visible.trailing_zeros() as usize;
                visible &= visible.wrapping_sub(1);
                rows.get(offset).map(|row| (NodeId((first + offset) as u32), row))
            })
        })
    }

    /// Visits each row that is not hidden, with its stamp. Dead rows are among them, since telling them from the others
    /// would be a branch that is hard to predict.
    #[inline(always)]
    pub fn for_each_row(&self, mut visit: impl FnMut(NodeId, &Row, u32)) {
        let (stamps, epoch) = (&self.stamps[..], self.epoch);
        for (index, row) in self.rows.iter().enumerate() {
            let stamp = stamps.get(index).copied().unwrap_or(epoch);
            if stamp < HIDDEN {
                visit(NodeId(index as u32), row, stamp);
            }
        }
    }

    /// Stamps a live row as [`HIDDEN`] or [`SUBSUMED`].
    pub(super) fn hide(&mut self, node: NodeId, stamp: u32) {
        self.hidden_rows += usize::from(self.is_visible(node));
        self.stamp_all_rows();
        self.stamps[node.index()] = self.stamps[node.index()].max(stamp);
    }

    /// Makes a live row visible, even if it was subsumed.
    pub(super) fn reveal(&mut self, node: NodeId) {
        if !self.is_visible(node) {
            self.hidden_rows -= 1;
            self.stamps[node.index()] = self.epoch;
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
    pub(super) fn reserve(&mut self, rows: usize, wide_children: usize, workers: &Workers) -> Result<()> {
        if self.rows.len() + rows > MAX_ROWS || self.wide.len() + wide_children > MAX_ROWS {
            return Err(Error::new(ErrorKind::Limit, format!("a graph holds {MAX_ROWS} nodes at most")));
        }
        let unstamped = self.rows.len() - self.stamps.len();
        self.growth.reserve(&mut self.rows, rows)?;
        self.growth.reserve(&mut self.wide, wide_children)?;
        self.growth.reserve(&mut self.stamps, unstamped + rows)?;
        self.classes.reserve(rows, self.growth)?;
        if let Some(members) = self.members.get_mut() {
            members.reserve(self.classes.id_count() + rows, rows)?;
        }
        if let Some(log) = &mut self.log {
            log.reserve(rows, wide_children, self.growth)?;
        }
        if workers.is_parallel() && self.growth == Growth::Fast {
            let pages =
                [Pages::ahead_of(&self.rows), Pages::ahead_of(&self.wide), self.classes.pages_ahead()];
            workers.offer(move || pages.into_iter().for_each(Pages::populate));
        }
        if self.hashcons.room() < rows {
            let bytes = self.table_bytes_to_add(rows);
            self.hashcons.refill(bytes, self.growth, &self.rows, &self.wide, workers)?;
        }
        Ok(())
    }

    fn table_bytes_to_add(&self, rows: usize) -> usize {
        Hashcons::bytes_for(self.rows.len() - self.dead_rows + rows, self.growth)
    }

    /// Makes room in the hashcons by dropping its stale slots. The live rows fit as they did before, so it does not
    /// matter if the table cannot grow.
    pub(super) fn refill_hashcons(&mut self, workers: &Workers) {
        let bytes = Hashcons::bytes_for(self.rows.len() - self.dead_rows, Growth::Frugal);
        let _ = self.hashcons.refill(bytes, self.growth, &self.rows, &self.wide, workers);
    }

    /// Adds a row that [`find_row`](Self::find_row) did not find, to `class` or else to a new class.
    #[inline(always)]
    pub fn add_row(&mut self, vacancy: Vacancy, key: Key<'_>, class: Option<Id>) -> (NodeId, Id) {
        debug_assert!(self.hashcons.room() > 0, "`reserve` comes first");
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
        self.worklist.push(absorbed);
        if let Some(unjoined) = &mut self.unjoined {
            unjoined.push(absorbed);
        }
        if let Some(members) = self.members.get_mut() {
            members.splice(root, absorbed);
        }
        true
    }

    /// With proofs on, the row whose term a dynamic rule means by returning `class`: the one that it added last,
    /// if that is in the class.
    pub fn row_meant_by(&self, class: Id) -> Option<NodeId> {
        let log = self.log.as_ref()?;
        let added = log.last_added.filter(|&node| self.class_of(node) == self.find(class));
        Some(added.unwrap_or(log.first_rows[class.index()]))
    }

    /// Stamps a row as changed. A hidden row stays hidden.
    #[inline]
    pub(super) fn restamp(&mut self, node: NodeId) {
        if let Some(stamp) = self.stamps.get_mut(node.index()) {
            *stamp = (*stamp).max(self.epoch);
        }
    }

    /// Drops a row in favour of an equal one, which is visible afterwards if either was and neither was subsumed.
    #[inline]
    pub(super) fn drop_duplicate(&mut self, node: NodeId, kept: NodeId) {
        if !self.is_visible(node) {
            self.hidden_rows -= 1;
            if self.is_subsumed(node) {
                self.hidden_rows += usize::from(self.stamp(kept) < HIDDEN);
                self.stamp_all_rows();
                self.stamps[kept.index()] = SUBSUMED;
            }
        } else if !self.is_visible(kept) && !self.is_subsumed(kept) {
            self.reveal(kept);
        }
        let row = &mut self.rows[node.index()];
        (row.op, row.slots) = (OpId::DEAD, [Id(0); 2]);
        self.dead_rows += 1;
    }

    /// The visible rows of a class.
    pub fn members(&self, class: Id) -> impl Iterator<Item = NodeId> + use<'_> {
        let members = self.members.get_or_init(|| {
            let mut members = ClassLists::default();
            for (node, row) in (0..).map(NodeId).zip(&self.rows).filter(|(_, row)| !row.is_dead()) {
                members.push(self.find(row.class), node);
            }
            members
        });
        members.iter(self.find(class)).filter(|&node| self.is_visible(node))
    }

    /// Ends an epoch, and returns it: every row that changes from now on gets a later stamp. A row whose class
    /// was absorbed gets the canonical id, and counts as changed in the epoch that ends.
    pub fn end_epoch(&mut self) -> u32 {
        debug_assert!(self.is_congruent(), "e-matching needs a rebuilt graph");
        self.stamp_all_rows();
        if !self.has_no_merges_this_epoch() {
            let (roots, epoch) = (self.classes.roots(), self.epoch);
            for (row, stamp) in self.rows.iter_mut().zip(&mut self.stamps) {
                let root = roots.find_often_absorbed(row.class);
                *stamp = (*stamp).max(select_unpredictable(root == row.class, 0, epoch));
                row.class = root;
            }
        }
        // The lists of members keep dead rows, which would pile up over a long run.
        self.members.take();
        self.merges_before_epoch = self.classes.merge_count();
        self.epoch += 1;
        self.epoch - 1
    }

    /// Whether every id that was canonical at the last [`end_epoch`](Self::end_epoch) still is.
    pub fn has_no_merges_this_epoch(&self) -> bool {
        self.merges_before_epoch == self.classes.merge_count()
    }

    /// Also restarts the epochs if half of them are used up. That is safe only here, since a run compares stamps
    /// with no epochs but its own.
    pub fn begin_run(&mut self, has_memory_limit: bool) {
        self.growth = if has_memory_limit { Growth::Frugal } else { Growth::Fast };
        if self.epoch > u32::MAX / 2 {
            self.epoch = 1;
            self.stamps.iter_mut().filter(|stamp| **stamp < HIDDEN).for_each(|stamp| *stamp = 1);
        }
    }

    /// Removes the dead rows if they are many, which renumbers the rest. Proofs refer to rows by number, so
    /// a graph with a log keeps them all.
    pub(super) fn compact(&mut self, workers: &Workers) {
        if self.log.is_some() || self.dead_rows <= self.rows.len() / ROWS_PER_DEAD_ROW {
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
        self.parents = Parents::default();
        self.refill_hashcons(workers);
    }

    pub(super) fn reuse_memory(&mut self, spare: Self) {
        reuse(&mut self.rows, spare.rows);
        reuse(&mut self.wide, spare.wide);
        reuse(&mut self.stamps, spare.stamps);
        self.classes.reuse_memory(spare.classes);
        self.hashcons.reuse_memory(spare.hashcons);
        if let (Some(log), Some(spare)) = (&mut self.log, spare.log) {
            log.reuse_memory(*spare);
        }
    }

    /// The bytes in use once `rows` more rows are added.
    pub fn memory_bytes_after(&self, rows: usize) -> usize {
        let table = if self.hashcons.room() < rows { self.table_bytes_to_add(rows) } else { 0 };
        (self.rows.len() + rows) * size_of::<Row>()
            + size_of_val(&self.stamps[..])
            + (self.classes.id_count() + rows) * (size_of::<Id>() + size_of::<bool>())
            + (self.wide.len() + self.worklist.len()) * size_of::<Id>()
            + table.max(self.hashcons.memory_bytes())
            + self.parents.lists.memory_bytes()
            + self.members.get().map_or(0, ClassLists::memory_bytes)
            + self.log.as_ref().map_or(0, |log| log.memory_bytes())
    }
}
