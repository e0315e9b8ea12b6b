//! The table that finds a row by its operator and children.

use std::collections::TryReserveError;
use std::hint::select_unpredictable;

use super::bucket::Bucket;
use super::row::{Key, Row};
use super::{Id, NodeId};
use crate::memory::{Growth, PREFETCH_DISTANCE, Pages, prefetch, reuse};
use crate::workers::Workers;

/// How many of a bucket's eight slots may be filled, on average. At five, few lookups need a second bucket.
const LOAD: usize = 5;
/// The first sizes of a table, in buckets. These all fit in the cache, so long strides cost little and save refills.
const SMALL_SIZES: [usize; 3] = [32, 512, 2048];
/// How many rows a refill hashes before it enters them.
const REFILL_BLOCK: usize = 512;
/// Threads share a refill of this many rows or more.
const SHARED_REFILL_ROWS: usize = 1 << 15;
/// Each thread of a refill hashes every row, so more than this many gain little.
const MAX_SHARDS: usize = 4;
/// Set in every filled slot, so that no tag equals an empty one.
const FILLED: u32 = 1 << 31;

/// An open-addressing table of row numbers.
///
/// Nothing is ever removed. When a row changes or dies, its old slot stays behind: a lookup compares the
/// row itself, so such a slot can do no harm, and leaving it saves a cache miss for each repair. Those slots
/// go when the table is next refilled.
#[derive(Clone, Debug)]
pub(super) struct Hashcons {
    /// Their number is a power of two. A filled slot holds a row's number and, under `tag_mask`, its tag: some
    /// bits of its hash, which spare most comparisons with other rows.
    buckets: Vec<Bucket>,
    tag_mask: u32,
    /// How many more slots may be filled. Repairs may overdraw it a little.
    room: isize,
}

/// The empty slot at which a lookup ended. It is valid until the table next changes. Filling it uses it up, so a row
/// can be added only after a lookup of its own has failed.
#[derive(Debug)]
pub(crate) struct Vacancy {
    bucket: usize,
    slot: usize,
    tag: u32,
}

impl Default for Hashcons {
    fn default() -> Self {
        Self { buckets: vec![Bucket::default()], tag_mask: FILLED, room: 0 }
    }
}

impl Hashcons {
    #[inline]
    pub fn room(&self) -> usize {
        self.room.max(0) as usize
    }

    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.buckets[..])
    }

    pub fn reuse_memory(&mut self, spare: Self) {
        reuse(&mut self.buckets, spare.buckets);
    }

    /// The size of a table that holds `rows` and leaves room to grow. A full table grows fourfold, since
    /// refilling it is slow, or twofold if its growth is frugal.
    pub fn bytes_for(rows: usize, growth: Growth) -> usize {
        let saves_memory = growth == Growth::Frugal;
        // Rounding up to a power of two turns 5/4 of a full table into twice its size, and 5/2 into four times.
        let planned = if saves_memory { 5 * rows / 4 } else { 5 * rows / 2 };
        let buckets = planned.div_ceil(LOAD).next_power_of_two();
        let step = SMALL_SIZES[..if saves_memory { 1 } else { SMALL_SIZES.len() }]
            .iter()
            .find(|&&size| size >= buckets);
        step.map_or(buckets, |&size| size) * size_of::<Bucket>()
    }

    #[inline(always)]
    pub fn lookup<'a>(&'a self, rows: &'a [Row], wide: &'a [Id]) -> Lookup<'a> {
        assert!(!self.buckets.is_empty(), "knowing this spares each probe a bounds check");
        Lookup { buckets: &self.buckets, tag_mask: self.tag_mask, rows, wide }
    }

    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, node: NodeId) {
        debug_assert_eq!(self.buckets[vacancy.bucket].0[vacancy.slot], 0, "the vacancy is stale");
        debug_assert_eq!(node.0 & self.tag_mask, 0, "the row's number overlaps its tag");
        self.buckets[vacancy.bucket].0[vacancy.slot % Bucket::SLOTS] = vacancy.tag | node.0;
        self.room -= 1;
    }

    /// Empties the table, grows it to `bytes`, and enters the live rows, which are distinct. Where it cannot
    /// grow it is still refilled.
    pub fn refill(
        &mut self,
        bytes: usize,
        growth: Growth,
        rows: &[Row],
        wide: &[Id],
        workers: &Workers,
    ) -> Result<(), TryReserveError> {
        let (wanted, mut outcome) = (bytes / size_of::<Bucket>(), Ok(()));
        let mut bucket_count = self.buckets.len();
        if (bucket_count..=self.buckets.capacity()).contains(&wanted) {
            bucket_count = wanted;
        } else if wanted > bucket_count {
            // The old table is freed before the new one is touched, so the two never take memory together.
            let mut larger = Vec::new();
            outcome = growth.reserve(&mut larger, wanted);
            if outcome.is_ok() {
                (self.buckets, bucket_count) = (larger, wanted);
            }
        }
        if workers.is_parallel() {
            let mut pages: Vec<_> = Pages::needed_by(&self.buckets, bucket_count).split().collect();
            workers.for_each(&mut pages, |pages| pages.populate());
        }
        self.buckets.clear();
        self.buckets.resize(bucket_count, Bucket::default());
        self.room = (bucket_count * LOAD) as isize;
        // Each new row takes a slot, so row numbers stay under this until the next refill.
        let row_limit = (rows.len() + self.room()).next_power_of_two();
        self.tag_mask = !(row_limit - 1) as u32 | FILLED;

        let shard_count = if rows.len() < SHARED_REFILL_ROWS { 1 } else { workers.count().min(MAX_SHARDS) };
        let (length, tag_mask) = (bucket_count.div_ceil(shard_count), self.tag_mask);
        let mut shards: Vec<_> = (0..)
            .step_by(length)
            .zip(self.buckets.chunks_mut(length))
            .map(|(first, buckets)| Shard {
                buckets,
                first,
                bucket_count,
                tag_mask,
                entered: 0,
                overflow: Vec::new(),
            })
            .collect();
        workers.for_each(&mut shards, |shard| shard.enter(rows, wide));
        self.room -= shards.iter().map(|shard| shard.entered as isize).sum::<isize>();
        for (hash, node) in shards.into_iter().flat_map(|shard| shard.overflow).collect::<Vec<_>>() {
            self.fill(self.lookup(rows, wide).vacancy(hash), node);
        }
        outcome
    }
}

/// The bucket at which a lookup of `hash` begins.
#[inline(always)]
fn home(hash: u64, bucket_count: usize) -> usize {
    (hash >> 32) as usize & (bucket_count - 1)
}

#[inline(always)]
fn tag(hash: u64, tag_mask: u32) -> u32 {
    hash as u32 & tag_mask | FILLED
}

/// The buckets that one thread refills. Which slot a row gets depends on the shards, but no lookup's result does.
struct Shard<'a> {
    buckets: &'a mut [Bucket],
    /// The number of the first of them in the table, which has `bucket_count`.
    first: usize,
    bucket_count: usize,
    tag_mask: u32,
    entered: usize,
    /// The few rows that found every bucket full, from their own to the last of the shard.
    overflow: Vec<(u64, NodeId)>,
}

impl Shard<'_> {
    /// Enters the live rows whose home is here.
    fn enter(&mut self, rows: &[Row], wide: &[Id]) {
        let (buckets, first, bucket_count) = (&mut *self.buckets, self.first, self.bucket_count);
        let place = |hash: u64| home(hash, bucket_count).wrapping_sub(first);
        let mut own = [(0, NodeId(0)); REFILL_BLOCK];
        for (first_row, block) in (0..).step_by(REFILL_BLOCK).zip(rows.chunks(REFILL_BLOCK)) {
            let mut count = 0;
            for (node, row) in (first_row..).map(NodeId).zip(block) {
                let hash = row.key(wide).hash();
                own[count % REFILL_BLOCK] = (hash, node);
                count += usize::from(!row.is_dead() & (place(hash) < buckets.len()));
            }
            let own = &own[..count];
            own.iter().take(PREFETCH_DISTANCE).for_each(|&(hash, _)| prefetch(buckets, place(hash)));
            for (position, &(hash, node)) in own.iter().enumerate() {
                prefetch(buckets, place(own[(count - 1).min(position + PREFETCH_DISTANCE)].0));
                let vacancy = buckets[place(hash)..]
                    .iter_mut()
                    .find_map(|bucket| Some((bucket.first_empty()?, bucket)));
                match vacancy {
                    Some((slot, bucket)) => bucket.0[slot] = tag(hash, self.tag_mask) | node.0,
                    None => self.overflow.push((hash, node)),
                }
            }
            self.entered += count;
        }
        self.entered -= self.overflow.len();
    }
}

/// A view of the table and its rows that a loop can keep in registers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup<'a> {
    buckets: &'a [Bucket],
    tag_mask: u32,
    rows: &'a [Row],
    wide: &'a [Id],
}

impl Lookup<'_> {
    #[inline(always)]
    fn home(self, hash: u64) -> usize {
        home(hash, self.buckets.len())
    }

    #[inline(always)]
    fn tag(self, hash: u64) -> u32 {
        tag(hash, self.tag_mask)
    }

    /// Starts loading the bucket at which a lookup of `hash` begins, and gives `hash` back.
    #[inline(always)]
    pub fn prefetch(self, hash: u64) -> u64 {
        prefetch(self.buckets, self.home(hash));
        hash
    }

    /// The row that a lookup of `hash` would compare first, or else row 0. It takes no branch, and starts loading
    /// that row.
    #[inline(always)]
    pub fn guess(self, hash: u64) -> NodeId {
        let (bucket, tag) = (&self.buckets[self.home(hash)], self.tag(hash));
        let tagged = bucket.slots_with(self.tag_mask, tag);
        let entry = bucket.0[tagged.trailing_zeros() as usize % Bucket::SLOTS];
        let node = NodeId(select_unpredictable(tagged != 0, entry ^ tag, 0));
        prefetch(self.rows, node.index());
        node
    }

    /// Starts loading the children of a row, if it is wide.
    #[inline(always)]
    pub fn prefetch_children(self, node: NodeId) {
        prefetch(self.wide, self.rows[node.index()].slots[0].index());
    }

    /// Whether a row has this key, and some id of the row's class.
    #[inline(always)]
    pub fn compare(self, node: NodeId, key: Key<'_>) -> (bool, Id) {
        let row = &self.rows[node.index()];
        (key.matches(row, self.wide), row.class)
    }

    #[inline(always)]
    pub fn find(self, hash: u64, key: Key<'_>) -> Result<NodeId, Vacancy> {
        let (mut index, tag) = (self.home(hash), self.tag(hash));
        loop {
            let bucket = &self.buckets[index];
            let mut tagged = bucket.slots_with(self.tag_mask, tag);
            while tagged != 0 {
                let node = NodeId(bucket.0[tagged.trailing_zeros() as usize % Bucket::SLOTS] ^ tag);
                if self.compare(node, key).0 {
                    return Ok(node);
                }
                tagged &= tagged - 1;
            }
            if let Some(slot) = bucket.first_empty() {
                return Err(Vacancy { bucket: index, slot, tag });
            }
            index = (index + 1) & (self.buckets.len() - 1);
        }
    }

    #[inline(always)]
    fn vacancy(self, hash: u64) -> Vacancy {
        let mut bucket = self.home(hash);
        loop {
            if let Some(slot) = self.buckets[bucket].first_empty() {
                return Vacancy { bucket, slot, tag: self.tag(hash) };
            }
            bucket = (bucket + 1) & (self.buckets.len() - 1);
        }
    }
}
