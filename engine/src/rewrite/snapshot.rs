//! The copy of a graph that one iteration e-matches against. It is what separates reading from writing.

use super::query::{ALL_CLASSES, Atom};
use super::shapes::Shapes;
use super::table::{CLASS_FIELD, STAMP_FIELD, Table};
use crate::egraph::{OpId, Store};
use crate::memory::Growth;
use crate::{Error, ErrorKind, Result};

/// The relation of an operator that no left side mentions.
const UNSEARCHED: u32 = u32::MAX;
/// Every entry is written as this many words, which takes one instruction. A shorter entry spills into the place of
/// the next, so each relation is followed by this many spare words.
const ENTRY_WRITE_WORDS: usize = 4;

/// Where the next entry of a relation is written.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    at: usize,
    stride: usize,
    /// The first pass over the rows counts the relation's entries here, and the second its new entries.
    count: usize,
}

/// The rows that no rule searches for all go to a spare cursor that never moves, which saves a branch.
#[inline(always)]
fn cursor_of(relation_of: &[u32], spare: usize, op: OpId) -> usize {
    relation_of.get(op.index()).map_or(spare, |&relation| spare.min(relation as usize))
}

/// One relation for each operator that some rule searches for, with indexes made on demand.
///
/// It shares nothing with the graph, so applying a rule cannot change what the next one finds.
#[derive(Debug, Default)]
pub(crate) struct Snapshot {
    /// Those from `used_words` on are left over from earlier snapshots, which saves clearing them.
    words: Vec<u32>,
    used_words: usize,
    growth: Growth,
    /// For each of the graph's operators, its relation.
    relation_of: Vec<u32>,
    pub(super) relations: Vec<Table>,
    /// For each relation, the latest of its indexes in `indexes`, and with each index the one before it.
    latest_index: Vec<Option<u32>>,
    indexes: Vec<(Table, Option<u32>)>,
    /// For each relation, the size of its delta, which is its entries stamped in `epoch`, and a copy of that delta
    /// once one is needed.
    pub(super) delta_counts: Vec<usize>,
    delta_tables: Vec<Option<Table>>,
    /// The epoch that ended when this was captured.
    pub epoch: u32,
    matches_every_class: bool,
    id_count: usize,
    pub(super) with_rows: bool,
    pub(super) shapes: Shapes,
    cursors: Vec<Cursor>,
    hashes: Vec<u32>,
}

impl Snapshot {
    /// Sets the operators, with their arities, that later snapshots copy. Their relations follow
    /// [`ALL_CLASSES`], in this order.
    pub fn select(
        &mut self,
        operators: impl Iterator<Item = (Option<OpId>, usize)>,
        every_class: bool,
        store: &Store,
    ) {
        self.with_rows = store.log.is_some();
        self.matches_every_class = every_class;
        self.relation_of.clear();
        self.relations.clear();
        self.relations.push(Table { stride: CLASS_FIELD + 1, ..Table::default() });
        for (op, arity) in operators {
            if let Some(op) = op {
                self.relation_of.resize(self.relation_of.len().max(op.index() + 1), UNSEARCHED);
                self.relation_of[op.index()] = self.relations.len() as u32;
            }
            let stride = CLASS_FIELD + 1 + arity + usize::from(self.with_rows);
            self.relations.push(Table { stride, ..Table::default() });
        }
    }

    /// Copies the rows of a graph, in at most `byte_limit` bytes.
    pub fn capture(&mut self, store: &Store, epoch: u32, byte_limit: usize) -> Result<()> {
        (self.epoch, self.id_count, self.growth) = (epoch, store.id_count(), store.growth);
        self.delta_tables.clear();
        self.indexes.clear();
        self.latest_index.clear();
        self.latest_index.resize(self.relations.len(), None);
        self.used_words = 0;
        self.hashes.clear();

        self.cursors.clear();
        self.cursors.resize(self.relations.len() + 1, Cursor::default());
        let (cursors, relation_of) = (&mut self.cursors[..], &self.relation_of[..]);
        let spare = self.relations.len();
        store.for_each_row(|_, row, _| cursors[cursor_of(relation_of, spare, row.op)].count += 1);
        cursors[ALL_CLASSES].count = if self.matches_every_class { self.id_count } else { 0 };
        let mut length = ENTRY_WRITE_WORDS;
        for (relation, cursor) in self.relations.iter_mut().zip(cursors.iter_mut()) {
            (relation.entries, relation.entry_count) = (length, cursor.count);
            *cursor = Cursor { at: length, stride: relation.stride, count: 0 };
            length = relation.words().end + ENTRY_WRITE_WORDS;
        }
        self.allocate(length, byte_limit)?;
        self.capture_rows(store);
        self.capture_classes(store);
        if !store.has_no_merges_this_epoch() {
            self.canonicalize(store);
        }
        self.shapes.capture(&self.relations, &self.words, self.id_count, self.with_rows);
        Ok(())
    }

    /// Until an epoch ends, rows may name classes that were merged away, which no join would find.
    fn canonicalize(&mut self, store: &Store) {
        for table in &self.relations[ALL_CLASSES + 1..] {
            let ids = CLASS_FIELD..table.stride - usize::from(self.with_rows);
            for entry in self.words[table.words()].chunks_exact_mut(table.stride) {
                store.roots().find_all(&mut entry[ids.clone()]);
            }
        }
    }

    #[inline(never)]
    fn capture_rows(&mut self, store: &Store) {
        let (cursors, relation_of, words) =
            (&mut self.cursors[..], &self.relation_of[..], &mut self.words[..]);
        let (spare, epoch, with_rows) = (self.relations.len(), self.epoch, self.with_rows);
        store.for_each_row(|node, row, stamp| {
            let cursor = &mut cursors[cursor_of(relation_of, spare, row.op)];
            let (at, end) = (cursor.at, cursor.at + cursor.stride);
            (cursor.at, cursor.count) = (end, cursor.count + usize::from(stamp == epoch));
            let entry = [stamp, row.class.0, row.slots[0].0, row.slots[1].0];
            words[at..at + ENTRY_WRITE_WORDS].copy_from_slice(&entry);
            if row.op.is_wide() && end > at {
                let fields = words[at + CLASS_FIELD + 1..].iter_mut();
                fields.zip(store.children(row)).for_each(|(field, child)| *field = child.0);
            }
            if with_rows {
                words[end.saturating_sub(1)] = node.0;
            }
        });
        self.delta_counts.clear();
        self.delta_counts.extend(cursors.iter().map(|cursor| cursor.count));
    }

    /// Fills the relation of all classes. A class gets the earliest stamp among its rows, since every search after
    /// that has seen it under this id.
    fn capture_classes(&mut self, store: &Store) {
        if !self.matches_every_class {
            return;
        }
        let table = &mut self.relations[ALL_CLASSES];
        let (entries, _) = self.words[table.words()].as_chunks_mut::<2>();
        (0..).zip(entries.iter_mut()).for_each(|(id, entry)| *entry = [u32::MAX, id]);
        for (node, row) in store.visible_rows() {
            let stamp = &mut entries[store.find(row.class).index()][STAMP_FIELD];
            *stamp = (*stamp).min(store.stamp(node));
        }
        table.entry_count = 0;
        for id in 0..entries.len() {
            self.delta_counts[ALL_CLASSES] += usize::from(entries[id][STAMP_FIELD] == self.epoch);
            entries[table.entry_count] = entries[id];
            table.entry_count += usize::from(entries[id][STAMP_FIELD] != u32::MAX);
        }
    }

    /// The number of entries that an atom ranges over.
    #[inline]
    pub(super) fn size(&self, atom: &Atom) -> usize {
        self.relations[atom.relation].entry_count
    }

    /// A relation's entries grouped by `key`, made now if this is their first use.
    #[inline]
    pub(super) fn table(&mut self, relation: usize, key: u64, byte_limit: usize) -> Result<Table> {
        if key == 0 {
            return Ok(self.relations[relation]);
        }
        let mut known = self.latest_index[relation];
        while let Some((table, earlier)) = known.map(|index| self.indexes[index as usize]) {
            if table.key == key {
                return Ok(table);
            }
            known = earlier;
        }
        self.build_index(relation, key, byte_limit)
    }

    /// The entries of a relation that changed in the last epoch, made now if this is their first use.
    pub(super) fn delta_table(&mut self, relation: usize, byte_limit: usize) -> Result<Table> {
        self.delta_tables.resize(self.relations.len(), None);
        if let Some(table) = self.delta_tables[relation] {
            return Ok(table);
        }
        let (source, entry_count) = (self.relations[relation], self.delta_counts[relation]);
        let entries = self.allocate(entry_count * source.stride, byte_limit)?;
        let (earlier, copies) = self.words.split_at_mut(entries);
        let delta = earlier[source.words()]
            .chunks_exact(source.stride)
            .filter(|entry| entry[STAMP_FIELD] == self.epoch);
        copies
            .chunks_exact_mut(source.stride)
            .zip(delta)
            .for_each(|(copy, entry)| copy.copy_from_slice(entry));
        Ok(*self.delta_tables[relation].insert(Table { entries, entry_count, ..source }))
    }

    #[inline(never)]
    fn build_index(&mut self, relation: usize, key: u64, byte_limit: usize) -> Result<Table> {
        let source = self.relations[relation];
        let mut index = source.index_at(self.used_words, key, self.id_count);
        let lacking = source.entry_count.saturating_sub(self.hashes.len());
        self.hashes.try_reserve(lacking)?;
        self.hashes.resize(self.hashes.len() + lacking, 0);
        self.allocate(index.words().end - self.used_words, byte_limit)?;
        index.fill(&source, &mut self.words, &mut self.hashes[..source.entry_count]);
        let earlier = self.latest_index[relation].replace(self.indexes.len() as u32);
        self.indexes.push((index, earlier));
        Ok(index)
    }

    /// Takes `length` more words, which may hold anything, and returns where they start.
    fn allocate(&mut self, length: usize, byte_limit: usize) -> Result<usize> {
        let (start, end) = (self.used_words, self.used_words + length);
        if (end + self.hashes.len()) * size_of::<u32>() > byte_limit {
            return Err(Error::new(ErrorKind::OutOfMemory, "the search needs more memory than its limit"));
        }
        let lacking = end.saturating_sub(self.words.len());
        self.growth.reserve(&mut self.words, lacking)?;
        self.words.resize(self.words.len() + lacking, 0);
        self.used_words = end;
        Ok(start)
    }

    /// The memory that the largest snapshot so far has left in use.
    pub fn kept_bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    #[inline]
    pub(super) fn words(&self) -> &[u32] {
        &self.words[..self.used_words]
    }
}
