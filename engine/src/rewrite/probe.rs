//! Looks one node of a right side up in the hashcons, or adds it, for a whole batch of matches.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::batch::{Batch, Columns, SLOTS, Slots, slot};
use super::rhs::Operand;
use crate::egraph::{Id, Key, NodeId, OpId, Store};
use crate::memory::{PREFETCH_DISTANCE, pipeline};

/// In a node's column: the graph is not known to have this node.
pub(super) const MISSING: u32 = u32::MAX;

/// The column of a child that a node does not have.
static PADDING: [u32; Batch::CAPACITY] = [0; Batch::CAPACITY];
/// A graph with fewer rows is in the cache, where lookups gain nothing by going in stages.
const CACHED_ROWS: usize = 1 << 14;
/// The most children of wide nodes that are laid out at a time, unless one node has more.
const WIDE_BLOCK: usize = 4096;

/// Working space, kept to spare each batch an allocation.
#[derive(Debug, Default)]
pub(crate) struct ProbeBuffers {
    /// Made on first use, since most of a new runner's cost would be this.
    probes: Option<Box<Probes>>,
    /// The children of a wide node, one match after another.
    wide_children: Vec<Id>,
    /// For [`Task::Insert`]. Empty between uses.
    pub(super) added: Vec<u32>,
}

/// The searches for one node, by the position of the match.
#[derive(Debug)]
struct Probes {
    hashes: Slots<u64>,
    /// The row that is likely the node.
    guesses: Slots<NodeId>,
    /// A list of positions.
    picked: Slots<u32>,
}

impl Default for Probes {
    fn default() -> Self {
        Self { hashes: [0; SLOTS], guesses: [NodeId(0); SLOTS], picked: [0; SLOTS] }
    }
}

impl ProbeBuffers {
    /// Room for a list of a batch's matches.
    pub(super) fn picked(&mut self) -> &mut Slots<u32> {
        &mut self.probes.get_or_insert_default().picked
    }
}

/// One node of a right side, with its columns of a batch.
#[derive(Debug)]
pub(super) struct NodeColumns<'a> {
    pub op: OpId,
    pub children: &'a [Operand],
    /// The class column of the right side's first node.
    pub first_node_column: usize,
    /// The columns of the match, and of the nodes before this one.
    pub inputs: Columns<'a>,
    pub classes: &'a mut [u32],
    /// Present with proofs on.
    pub rows: Option<&'a mut [u32]>,
}

/// What to do about a node.
pub(super) enum Task<'a> {
    /// Fill it in where the graph has it and its children, and mark it [`MISSING`] elsewhere.
    LookUp(&'a Store),
    Insert {
        store: &'a mut Store,
        /// Whether a new node joins the matched class, rather than get its own.
        is_top: bool,
        /// Whether a look-up came first, and left only the nodes that are marked [`MISSING`].
        only_missing: bool,
        /// Gets the matches for which the node was new.
        added: &'a mut Vec<u32>,
    },
}

impl NodeColumns<'_> {
    pub fn run(mut self, mut task: Task<'_>, matches: Range<usize>, buffers: &mut ProbeBuffers) {
        let (op, arity, inputs, first) = (self.op, self.children.len(), self.inputs, self.first_node_column);
        let column = |child: &Operand| inputs.column(child.column(first));
        if !op.is_wide() {
            let child = |slot: usize| &self.children.get(slot).map_or(&PADDING[..], column)[matches.clone()];
            let keys = NarrowKeys(op, child(0), child(1));
            return self.block(keys, matches).run(&mut task, buffers.probes.get_or_insert_default());
        }
        let (block_length, children) = (WIDE_BLOCK.div_ceil(arity), &mut buffers.wide_children);
        for start in matches.clone().step_by(block_length) {
            let block = start..matches.end.min(start + block_length);
            children.resize(children.len().max(block.len() * arity), Id(0));
            for (position, child) in self.children.iter().enumerate() {
                let pairs = children.chunks_exact_mut(arity).zip(&column(child)[block.clone()]);
                pairs.for_each(|(children, &id)| children[position] = Id(id));
            }
            self.block(WideKeys { op, arity, children }, block)
                .run(&mut task, buffers.probes.get_or_insert_default());
        }
    }

    fn block<K>(&mut self, keys: K, matches: Range<usize>) -> Block<'_, K> {
        Block {
            keys,
            start: matches.start as u32,
            matched: &self.inputs.column(0)[matches.clone()],
            classes: &mut self.classes[matches.clone()],
            rows: self.rows.as_mut().map(|rows| &mut rows[matches]),
        }
    }
}

/// The key of one node for each of some matches. There are two kinds so that the usual loops carry nothing for wide
/// nodes.
trait Keys<'a>: Copy {
    fn get(self, position: usize) -> Key<'a>;

    fn iter(self) -> impl Iterator<Item = Key<'a>>;
}

#[derive(Clone, Copy)]
struct NarrowKeys<'a>(OpId, &'a [u32], &'a [u32]);

impl<'a> Keys<'a> for NarrowKeys<'a> {
    #[inline(always)]
    fn get(self, position: usize) -> Key<'a> {
        Key::Narrow(self.0, [Id(self.1[position]), Id(self.2[position])])
    }

    #[inline(always)]
    fn iter(self) -> impl Iterator<Item = Key<'a>> {
        self.1.iter().zip(self.2).map(move |(&a, &b)| Key::Narrow(self.0, [Id(a), Id(b)]))
    }
}

#[derive(Clone, Copy)]
struct WideKeys<'a> {
    op: OpId,
    arity: usize,
    children: &'a [Id],
}

impl<'a> Keys<'a> for WideKeys<'a> {
    #[inline(always)]
    fn get(self, position: usize) -> Key<'a> {
        Key::Wide(self.op, &self.children[position * self.arity..][..self.arity])
    }

    #[inline(always)]
    fn iter(self) -> impl Iterator<Item = Key<'a>> {
        self.children.chunks_exact(self.arity).map(move |children| Key::Wide(self.op, children))
    }
}

/// [`NodeColumns`] for the matches from `start` on.
struct Block<'a, K> {
    keys: K,
    start: u32,
    matched: &'a [u32],
    classes: &'a mut [u32],
    rows: Option<&'a mut [u32]>,
}

impl<'k, K: Keys<'k>> Block<'_, K> {
    fn run(mut self, task: &mut Task<'_>, probes: &mut Probes) {
        match task {
            Task::LookUp(store) => {
                let count = self.find_likely::<true>(store, probes);
                self.find_rest(store, probes, count);
            }
            Task::Insert { store, is_top, only_missing, added } => {
                let count = match *only_missing || store.rows().len() < CACHED_ROWS {
                    true => self.pick(*only_missing, probes),
                    false => self.find_likely::<false>(store, probes),
                };
                let count = self.add_rest(store, *is_top, probes, count);
                added.extend_from_slice(&probes.picked[..count]);
            }
        }
    }

    /// The fast path of a lookup, which tries only the first likely slot of each bucket and so finds nearly every
    /// node that is there. It has three stages with no branch (hash, read the bucket, compare the row), each of which
    /// prefetches for the next. Picks the matches that need a full lookup, and returns their number.
    #[inline(never)]
    fn find_likely<const MAY_LACK_CHILDREN: bool>(&mut self, store: &Store, probes: &mut Probes) -> usize {
        let (lookup, count) = (store.lookup(), self.classes.len());
        let (hashes, guesses) = (&mut probes.hashes[..count], &mut probes.guesses[..count]);
        let is_hopeless = |key: Key<'_>| MAY_LACK_CHILDREN && key.has_child(Id(MISSING));
        let keys = self.keys;
        pipeline(
            count,
            // Hopeless lookups share a bucket, which stays in the cache.
            |position| {
                lookup.prefetch(select_unpredictable(
                    is_hopeless(keys.get(position)),
                    0,
                    keys.get(position).hash(),
                ))
            },
            |position, hash| (hashes[position], guesses[position]) = (hash, lookup.guess(hash)),
        );
        if let Key::Wide(..) = self.keys.get(0) {
            guesses.iter().for_each(|&guess| lookup.prefetch_children(guess));
        }
        let mut left = 0;
        for (position, ((class, &guess), key)) in
            self.classes.iter_mut().zip(&*guesses).zip(self.keys.iter()).enumerate()
        {
            let (is_found, found) = lookup.compare(guess, key);
            *class = select_unpredictable(is_found, found.0, 0);
            probes.picked[slot(left)] = position as u32;
            left += usize::from(!is_found);
        }
        if !store.has_no_merges_this_epoch() {
            store.roots().find_all(self.classes);
        }
        if let Some(rows) = &mut self.rows {
            rows.iter_mut().zip(&*guesses).for_each(|(row, guess)| *row = guess.0);
        }
        left
    }

    /// Picks and hashes all the matches, or those for which a look-up did not find the node. Returns their number.
    fn pick(&self, only_missing: bool, probes: &mut Probes) -> usize {
        let mut count = 0;
        for (position, (&class, key)) in self.classes.iter().zip(self.keys.iter()).enumerate() {
            (probes.picked[slot(count)], probes.hashes[slot(position)]) = (position as u32, key.hash());
            count += usize::from(!only_missing | (class == MISSING));
        }
        count
    }

    fn find_rest(&mut self, store: &Store, probes: &Probes, count: usize) {
        let lookup = store.lookup();
        for position in probes.picked[..count].iter().map(|&position| position as usize) {
            let key = self.keys.get(position);
            self.classes[position] = MISSING;
            if !key.has_child(Id(MISSING))
                && let Ok(row) = lookup.find(probes.hashes[slot(position)], key)
            {
                self.record(position, row, store.class_of(row));
            }
        }
    }

    /// Finds or adds the node for the picked matches. Picks those for which it was new, and returns their number.
    #[inline(never)]
    fn add_rest(&mut self, store: &mut Store, is_top: bool, probes: &mut Probes, count: usize) -> usize {
        let prefetch = |store: &Store, probes: &Probes, next: usize| {
            store.lookup().prefetch(probes.hashes[slot(probes.picked[slot(next)] as usize)]);
        };
        (0..count.min(PREFETCH_DISTANCE)).for_each(|next| prefetch(store, probes, next));
        let mut added = 0;
        for next in 0..count {
            prefetch(store, probes, (count - 1).min(next + PREFETCH_DISTANCE));
            let position = probes.picked[slot(next)] as usize;
            let key = self.keys.get(position);
            let (row, class) = match store.find_row(probes.hashes[slot(position)], key) {
                Ok(row) => (row, store.class_of(row)),
                Err(vacancy) => {
                    probes.picked[slot(added)] = self.start + position as u32;
                    added += 1;
                    store.add_row(vacancy, key, is_top.then(|| Id(self.matched[position])))
                }
            };
            self.record(position, row, class);
        }
        added
    }

    #[inline(always)]
    fn record(&mut self, position: usize, row: NodeId, class: Id) {
        self.classes[position] = class.0;
        if let Some(rows) = &mut self.rows {
            rows[position] = row.0;
        }
    }
}
