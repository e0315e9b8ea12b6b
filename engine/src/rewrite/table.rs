//! A relation of a snapshot, or an index of one.

use std::ops::Range;

/// An entry is a row's stamp, its class, its children and, with proofs on, its number.
pub(super) const STAMP_FIELD: usize = 0;
pub(super) const CLASS_FIELD: usize = 1;
/// Only the fields before this one can be part of a key, which is a set of fields in a `u64`.
pub(super) const KEY_FIELDS: usize = 64;

/// An index on one field gets a bucket for every id, and so has no collisions, if that is at most this many buckets
/// for each entry.
const MAX_IDS_PER_ENTRY: usize = 16;

/// The entries of one relation, grouped by the hash of some of their fields.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Table {
    /// Where the entries start among the snapshot's words.
    pub entries: usize,
    pub entry_count: usize,
    /// The words in an entry.
    pub stride: usize,
    /// The fields that the buckets are keyed on, as a bit set. With none, there are no buckets.
    pub key: u64,
    /// Where the number of each bucket's first entry is kept, followed by the number of entries.
    pub buckets: usize,
    pub bucket_mask: u32,
    /// Whether a bucket holds only the entries with one value of the key.
    pub is_exact: bool,
    /// The entries in the fullest bucket, if there are buckets.
    pub largest_bucket: usize,
}

impl Table {
    #[inline]
    pub fn is_key_field(key: u64, field: usize) -> bool {
        field < KEY_FIELDS && key >> field & 1 != 0
    }

    /// The entries that may have a key with this hash.
    #[inline(always)]
    pub(super) fn bucket(&self, words: &[u32], hash: u32) -> Range<u32> {
        if self.key == 0 {
            return 0..self.entry_count as u32;
        }
        let bounds = &words[self.buckets + (hash & self.bucket_mask) as usize..][..2];
        bounds[0]..bounds[1]
    }

    pub(super) fn words(&self) -> Range<usize> {
        self.entries..self.entries + self.entry_count * self.stride
    }

    /// The layout of an index of this table on `key`, in the words from `start` on. It ends with its entries.
    pub(super) fn index_at(&self, start: usize, key: u64, id_count: usize) -> Self {
        let is_exact = key.is_power_of_two() && id_count <= MAX_IDS_PER_ENTRY * self.entry_count;
        let (bucket_count, bucket_mask) = if is_exact {
            (id_count, u32::MAX)
        } else {
            let count = (2 * self.entry_count).next_power_of_two();
            (count, count as u32 - 1)
        };
        Self { entries: start + bucket_count + 2, key, buckets: start, bucket_mask, is_exact, ..*self }
    }

    /// Fills an index with the entries of `source`, by a counting sort. `hashes` has a place for each of them.
    pub(super) fn fill(&mut self, source: &Self, words: &mut [u32], hashes: &mut [u32]) {
        let (earlier, own) = words[..self.words().end].split_at_mut(self.buckets);
        let (starts, sorted) = own.split_at_mut(self.entries - self.buckets);
        let (entries, stride, mask) = (&earlier[source.words()], self.stride, self.bucket_mask);

        let first_field = self.key.trailing_zeros() as usize;
        let firsts = hashes.iter_mut().zip(entries.chunks_exact(stride));
        firsts.for_each(|(hash, entry)| *hash = extend_hash(0, entry[first_field]));
        for field in (first_field + 1..stride).filter(|&field| Self::is_key_field(self.key, field)) {
            let hashes = hashes.iter_mut().zip(entries.chunks_exact(stride));
            hashes.for_each(|(hash, entry)| *hash = extend_hash(*hash, entry[field]));
        }
        // Bucket b is counted in `starts[b + 2]`, so the running sum puts its start in `starts[b + 1]`. Filling the
        // bucket moves that on to its end, which is where bucket b + 1 starts.
        starts.fill(0);
        let (mut total, mut largest) = (0, 0);
        for hash in &*hashes {
            let count = &mut starts[(hash & mask) as usize + 2];
            *count += 1;
            largest = largest.max(*count);
        }
        self.largest_bucket = largest as usize;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
        let places = hashes.iter().map(|hash| {
            let next = &mut starts[(hash & mask) as usize + 1];
            std::mem::replace(next, *next + 1) as usize
        });
        // With a constant length a copy is a few moves, and not a call of `memcpy`.
        match stride {
            3 => scatter::<3>(entries, places, sorted),
            4 => scatter::<4>(entries, places, sorted),
            5 => scatter::<5>(entries, places, sorted),
            _ => places
                .zip(entries.chunks_exact(stride))
                .for_each(|(place, entry)| sorted[place * stride..][..stride].copy_from_slice(entry)),
        }
    }
}

fn scatter<const STRIDE: usize>(entries: &[u32], places: impl Iterator<Item = usize>, sorted: &mut [u32]) {
    let (entries, sorted) = (entries.as_chunks::<STRIDE>().0, sorted.as_chunks_mut::<STRIDE>().0);
    places.zip(entries).for_each(|(place, entry)| sorted[place] = *entry);
}

/// Folds one more field into the hash of a key. One field hashes to itself, which keeps neighbours together.
#[inline(always)]
pub(super) fn extend_hash(hash: u32, value: u32) -> u32 {
    hash.wrapping_mul(0x9e37_79b9).rotate_left(15).wrapping_add(value)
}
