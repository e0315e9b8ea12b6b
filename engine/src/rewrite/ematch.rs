//! E-matching: runs a plan as a depth-first join over batches of partial matches. It can pause between any two.

use std::ops::Range;

use super::batch::{Batch, SLOTS, Slots, slot};
use super::plan::{Plan, Source, Step};
use super::table::{STAMP_FIELD, Table, extend_hash};

/// About how many entries [`Matcher::advance`] tries before it returns, so that limits are checked often.
const TRIES_PER_CALL: usize = 1 << 15;
/// What setting up one step of the join costs, counted in entries tried.
const TRIES_PER_STEP: usize = 8;
/// Copying this many columns of a candidate costs as much as trying it.
const COLUMNS_PER_TRY: usize = 8;
/// A batch with less room than this counts as full: a step that fills so little would be mostly set-up.
const MIN_ROOM: usize = Batch::CAPACITY / 8;
/// Candidates are written this many at a time, even past the end of their range. Most ranges are shorter, so the
/// loop over one runs once and is never mispredicted.
const BURST: usize = 4;

/// Which matches a search gives out. This is semi-naive evaluation: a match whose rows are all as they were when
/// the rule last ran has been applied already.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scope {
    /// Only those with a new entry, which is one stamped later than this epoch. At 0 every entry is new.
    pub applied_epoch: u32,
    /// Only those in which this is the first atom with a new entry. The search then starts from that atom's new
    /// entries, its delta, and does not come across the old matches, even to count them.
    pub delta_atom: Option<usize>,
}

/// One query, ready to run on one snapshot.
#[derive(Debug)]
pub(crate) struct Search<'a> {
    pub(super) plan: &'a Plan,
    /// The table that each step reads.
    pub(super) tables: &'a [Table],
    pub(super) words: &'a [u32],
    pub(super) scope: Scope,
}

impl Search<'_> {
    /// The number of entries that the search starts from. Ranges of them can be searched apart.
    pub fn start_count(&self) -> usize {
        self.tables[0].entry_count
    }

    /// The bytes of the snapshot that is searched.
    pub fn memory_bytes(&self) -> usize {
        size_of_val(self.words)
    }
}

/// The partial matches that wait for one step.
#[derive(Debug, Default)]
struct Level {
    input: Batch,
    /// For each partial match, the entries that it has yet to try. None is empty at first.
    ranges: Vec<Range<u32>>,
    /// The partial matches before this one are done.
    cursor: usize,
}

/// A partial match and an entry that may extend it, in one word so that they move together.
#[derive(Clone, Copy, Debug)]
struct Pair(u64);

impl Pair {
    /// `entry` is where the entry starts among the words of its table. No table has 2<sup>32</sup> of those.
    #[inline(always)]
    fn new(input: usize, entry: usize) -> Self {
        Self((input as u64) << 32 | entry as u64)
    }

    #[inline(always)]
    fn of_input(self, column: &Slots<u32>) -> u32 {
        column[slot((self.0 >> 32) as usize)]
    }

    /// `words` start at some field of the table's first entry.
    #[inline(always)]
    fn of_entry(self, words: &[u32]) -> u32 {
        words[self.0 as u32 as usize]
    }
}

#[derive(Debug)]
struct Candidates {
    pairs: Box<Slots<Pair>>,
    len: usize,
    /// For each pair, the hash of what the next step looks up.
    hashes: Box<Slots<u32>>,
}

impl Default for Candidates {
    fn default() -> Self {
        Self { pairs: Box::new([Pair(0); SLOTS]), len: 0, hashes: Box::new([0; SLOTS]) }
    }
}

/// The two sides of one step of the join.
#[derive(Clone, Copy)]
struct Sides<'a> {
    input: &'a Batch,
    /// The words of the table, from its first entry on.
    entries: &'a [u32],
}

/// The state of a search in progress, and its buffers.
#[derive(Debug, Default)]
pub(crate) struct Matcher {
    levels: Vec<Level>,
    /// The number of levels with work left.
    depth: usize,
    candidates: Candidates,
}

impl Matcher {
    /// Begins at the given range of the search's starting entries.
    pub fn start(&mut self, search: &Search<'_>, starts: Range<usize>) {
        if self.levels.len() < search.plan.steps.len() {
            self.levels.resize_with(search.plan.steps.len(), Level::default);
            // The join starts from a single partial match, which binds nothing and has the stamp 0.
            self.levels[0].input.reset(1, 1);
        }
        let first = &mut self.levels[0];
        first.ranges.clear();
        first.ranges.push(starts.start as u32..starts.end as u32);
        first.cursor = 0;
        self.depth = usize::from(!starts.is_empty());
    }

    pub fn is_done(&self) -> bool {
        self.depth == 0
    }

    pub fn abandon(&mut self) {
        self.depth = 0;
    }

    /// Appends new matches to `out` until it is nearly full, the search ends or it has worked for a while.
    /// Returns the number of matches found, old ones included.
    pub fn advance(&mut self, search: &Search<'_>, out: &mut Batch) -> usize {
        let (mut found, mut tries) = (0, 0);
        let (candidates, Scope { applied_epoch, delta_atom }) = (&mut self.candidates, search.scope);
        let meets_old_matches = applied_epoch > 0 && delta_atom.is_none();
        while self.depth > 0 {
            let (active, deeper) = self.levels.split_at_mut(self.depth);
            let level = &mut active[self.depth - 1];
            if level.cursor == level.ranges.len() {
                self.depth -= 1;
                continue;
            }
            if tries > TRIES_PER_CALL || out.room() < MIN_ROOM {
                break;
            }
            let (step, table) = (&search.plan.steps[self.depth - 1], &search.tables[self.depth - 1]);
            let is_last = self.depth == search.plan.steps.len();
            candidates.expand(level, table.stride, if is_last { out.room() } else { search.plan.capacity });
            tries += (candidates.len + TRIES_PER_STEP) * (1 + step.outputs.len() / COLUMNS_PER_TRY);

            let sides = Sides { input: &level.input, entries: &search.words[table.entries..] };
            let (input_stamps, entry_stamps) = (sides.input.slots(0), &sides.entries[STAMP_FIELD..]);
            let stamp = |pair: Pair| pair.of_input(input_stamps).max(pair.of_entry(entry_stamps));
            candidates.filter(step, table, sides);
            if delta_atom.is_some_and(|delta| step.atom < delta) {
                // The matches with a new entry here come from the search for this atom's own delta.
                candidates.retain(|pair| pair.of_entry(entry_stamps) <= applied_epoch);
            }
            if is_last {
                found += candidates.len;
                if meets_old_matches {
                    candidates.retain(|pair| stamp(pair) > applied_epoch);
                }
                candidates.gather(step, sides, out, 0);
            } else if candidates.look_ahead(search, self.depth, sides, &mut deeper[0]) {
                let next = &mut deeper[0].input;
                next.reset(1 + step.outputs.len(), search.plan.capacity);
                candidates.gather(step, sides, next, 1);
                if meets_old_matches {
                    next.column_mut(0)
                        .iter_mut()
                        .zip(&*candidates.pairs)
                        .for_each(|(word, &pair)| *word = stamp(pair));
                }
                self.depth += 1;
            }
        }
        found
    }
}

impl Candidates {
    /// Takes up to `limit` of the pairs that a level has yet to try.
    #[inline(never)]
    fn expand(&mut self, level: &mut Level, stride: usize, limit: usize) {
        let (mut len, mut cursor) = (0, level.cursor);
        let offsets: [u64; BURST] = std::array::from_fn(|lane| (lane * stride) as u64);
        while let Some(range) = level.ranges.get_mut(cursor) {
            let available = (range.end - range.start) as usize;
            let end = limit.min(len + available);
            let (mut at, mut first) = (len, Pair::new(cursor, range.start as usize * stride).0);
            loop {
                self.pairs[at..][..BURST].copy_from_slice(&offsets.map(|offset| Pair(first + offset)));
                (at, first) = (at + BURST, first + (BURST * stride) as u64);
                if at >= end {
                    break;
                }
            }
            let taken = end - std::mem::replace(&mut len, end);
            if taken < available {
                range.start += taken as u32;
                break;
            }
            cursor += 1;
        }
        (self.len, level.cursor) = (len, cursor);
    }

    #[inline(always)]
    fn retain(&mut self, keeps: impl Fn(Pair) -> bool) {
        let (pairs, mut kept) = (&mut *self.pairs, 0);
        for index in 0..self.len.min(SLOTS) {
            let pair = pairs[index];
            pairs[slot(kept)] = pair;
            kept += usize::from(keeps(pair));
        }
        self.len = kept;
    }

    /// Drops the pairs whose entry disagrees with the partial match or with itself.
    fn filter(&mut self, step: &Step, table: &Table, Sides { input, entries }: Sides<'_>) {
        for &(field, column) in &step.known {
            if !(table.is_exact && step.is_keyed_on(field)) {
                let (fields, values) = (&entries[field..], input.slots(column));
                self.retain(|pair| pair.of_entry(fields) == pair.of_input(values));
            }
        }
        for &(field, other) in &step.repeats {
            let (fields, others) = (&entries[field..], &entries[other..]);
            self.retain(|pair| pair.of_entry(fields) == pair.of_entry(others));
        }
    }

    /// Finds each pair's bucket in the table of the step at `depth`, which is the next, and gives those to its level.
    /// Drops the pairs whose bucket is empty, before anything is copied for them, and says whether any is left.
    #[inline(never)]
    fn look_ahead(&mut self, search: &Search<'_>, depth: usize, sides: Sides<'_>, next: &mut Level) -> bool {
        let (outputs, step, table) =
            (&search.plan.steps[depth - 1].outputs, &search.plan.steps[depth], &search.tables[depth]);
        let (pairs, hashes) = (&mut self.pairs[..self.len], &mut self.hashes[..self.len]);
        let keyed = step.known.iter().filter(|&&(field, _)| step.is_keyed_on(field));
        for (position, &(_, column)) in keyed.enumerate() {
            match position {
                0 => sides
                    .read(outputs[column - 1], pairs, hashes, |hash, value| *hash = extend_hash(0, value)),
                _ => sides.read(outputs[column - 1], pairs, hashes, |hash, value| {
                    *hash = extend_hash(*hash, value)
                }),
            }
        }
        next.cursor = 0;
        next.ranges.resize(pairs.len(), 0..0);
        let (ranges, table, words, mut kept) = (&mut next.ranges[..pairs.len()], *table, search.words, 0);
        for index in 0..pairs.len() {
            let range = table.bucket(words, hashes[index]);
            let is_kept = range.start != range.end;
            (pairs[kept], ranges[kept]) = (pairs[index], range);
            kept += usize::from(is_kept);
        }
        next.ranges.truncate(kept);
        self.len = kept;
        kept > 0
    }

    /// Appends a row for each pair to `out`, with the step's outputs from `first_column` on.
    #[inline(never)]
    fn gather(&self, step: &Step, sides: Sides<'_>, out: &mut Batch, first_column: usize) {
        let (first_row, pairs) = (out.len, &self.pairs[..self.len]);
        out.len += self.len;
        for (column, &source) in (first_column..).zip(&step.outputs) {
            sides.read(source, pairs, &mut out.column_mut(column)[first_row..], |word, value| *word = value);
        }
    }
}

impl Sides<'_> {
    /// Gives `write` each word of `out`, with the value that `source` has in the pair at the same position.
    #[inline(always)]
    fn read(self, source: Source, pairs: &[Pair], out: &mut [u32], write: impl Fn(&mut u32, u32)) {
        let words = out.iter_mut().zip(pairs);
        match source {
            Source::Column(column) => {
                let values = self.input.slots(column as usize);
                words.for_each(|(word, pair)| write(word, pair.of_input(values)));
            }
            Source::Field(field) => {
                let fields = &self.entries[field as usize..];
                words.for_each(|(word, pair)| write(word, pair.of_entry(fields)));
            }
        }
    }
}
