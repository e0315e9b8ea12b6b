//! Streams one rule's matches in waves of bounded size.
//!
//! A wave is one batch from each of a fixed number of lanes, and each lane searches its own stretch of the
//! starting entries. Threads only change who runs a lane and when, so the matches and their order never
//! depend on them.

use std::mem;
use std::ops::Range;

use crate::egraph::Store;
use crate::rewrite::{Batch, Builder, Scratch, Search, Searcher};
use crate::workers::Workers;

/// The most batches in a wave.
pub(super) const LANES: usize = 32;
/// The most starting entries that a lane takes at a time.
const STRETCH: usize = 1024;

/// Makes each lane look its right sides up in the graph, and drop the matches that would change nothing.
pub(super) type Sieve<'a> = (Builder<'a>, &'a Store);

#[derive(Debug, Default)]
struct Lane {
    searcher: Searcher,
    batch: Batch,
    counts: Counts,
    scratch: Scratch,
}

/// The matches of a lane or a wave.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    /// Those found, old ones included.
    pub found: usize,
    /// Those put in a batch, whether or not a sieve dropped them.
    pub fresh: usize,
}

#[derive(Debug, Default)]
pub(super) struct Waves {
    lanes: Vec<Lane>,
    /// The lanes that this search uses.
    width: usize,
    unclaimed: Range<usize>,
}

impl Waves {
    pub fn start(&mut self, search: &Search<'_>) {
        self.unclaimed = 0..search.start_count();
        self.width = search.start_count().div_ceil(STRETCH).min(LANES);
        self.lanes.resize_with(self.lanes.len().max(self.width), Lane::default);
        self.lanes[..self.width].iter_mut().for_each(|lane| lane.searcher.abandon());
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn is_done(&self) -> bool {
        self.unclaimed.is_empty() && self.lanes[..self.width].iter().all(|lane| lane.searcher.is_done())
    }

    /// Searches for the next wave, whose batches get `columns` columns. The calling thread does `meanwhile`
    /// before it joins in.
    pub fn advance<R>(
        &mut self,
        search: &Search<'_>,
        columns: usize,
        sieve: Option<Sieve<'_>>,
        workers: &Workers,
        meanwhile: impl FnOnce() -> R,
    ) -> R {
        let lanes = &mut self.lanes[..self.width];
        for lane in lanes.iter_mut().filter(|lane| lane.searcher.is_done()) {
            // Stretches shorten toward the end, so that the lanes finish together.
            let length =
                (self.unclaimed.len() / self.width).clamp(STRETCH / 16, STRETCH).min(self.unclaimed.len());
            let start = self.unclaimed.start;
            self.unclaimed.start += length;
            lane.searcher.start(search, start..start + length);
        }
        let search_lane = |lane: &mut Lane| {
            lane.batch.reset(columns, Batch::ROWS);
            let found = lane.searcher.advance(search, &mut lane.batch);
            lane.counts = Counts { found, fresh: lane.batch.len };
            if let Some((builder, store)) = sieve {
                builder.begin(store, &mut lane.batch);
                builder.look_up(store, &mut lane.batch, 0..lane.counts.fresh, &mut lane.scratch);
                builder.drop_settled(&mut lane.batch, &mut lane.scratch);
            }
        };
        workers.for_each_while(lanes, search_lane, meanwhile)
    }

    /// Takes the wave that was last searched for, in exchange for spare batches.
    pub fn collect<'a>(&mut self, spare: &'a mut Vec<Batch>) -> (&'a mut [Batch], Counts) {
        spare.resize_with(spare.len().max(self.width), Batch::default);
        let mut total = Counts::default();
        for (lane, batch) in self.lanes[..self.width].iter_mut().zip(spare.iter_mut()) {
            mem::swap(&mut lane.batch, batch);
            total = Counts { found: total.found + lane.counts.found, fresh: total.fresh + lane.counts.fresh };
        }
        (&mut spare[..self.width], total)
    }
}
