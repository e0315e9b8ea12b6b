//! Streams one rule's matches in waves of bounded size.
//!
//! A wave is one batch from each of a fixed number of lanes, and each lane searches its own stretch of the
//! starting entries. Threads only change who runs a lane, so the matches and their order never depend on them.

use std::ops::Range;

use super::workers::Workers;
use crate::egraph::Store;
use crate::rewrite::{Batch, Builder, Search, Searcher};

/// The most batches in a wave.
pub(super) const LANES: usize = 8;
/// The starting entries that a lane takes at a time.
const STRETCH: usize = 2048;

#[derive(Debug, Default)]
pub(super) struct Lane {
    searcher: Searcher,
    pub batch: Batch,
    /// The matches found for this wave, old ones included.
    pub found: usize,
    /// The matches that were put in the batch, whether or not they have been dropped since.
    pub fresh: usize,
    scratch: Vec<u32>,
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
        self.lanes().iter_mut().for_each(|lane| lane.searcher.abandon());
    }

    pub fn lanes(&mut self) -> &mut [Lane] {
        &mut self.lanes[..self.width]
    }

    pub fn is_done(&self) -> bool {
        self.unclaimed.is_empty() && self.lanes[..self.width].iter().all(|lane| lane.searcher.is_done())
    }

    /// Fills each lane's batch, which gets `columns` columns. With `sieve`, each lane also looks its right
    /// sides up, and drops the matches that would change nothing.
    pub fn advance(
        &mut self,
        search: &Search<'_>,
        columns: usize,
        sieve: Option<(Builder<'_>, &Store)>,
        workers: &Workers,
    ) {
        for lane in &mut self.lanes[..self.width] {
            if lane.searcher.is_done() && !self.unclaimed.is_empty() {
                let end = self.unclaimed.end.min(self.unclaimed.start + STRETCH);
                lane.searcher.start(search, std::mem::replace(&mut self.unclaimed.start, end)..end);
            }
        }
        workers.for_each(self.lanes(), |lane| {
            lane.batch.reset(columns, Batch::ROWS);
            lane.found = lane.searcher.advance(search, &mut lane.batch);
            lane.fresh = lane.batch.len;
            if let Some((builder, store)) = sieve {
                builder.begin(store, &mut lane.batch);
                builder.look_up(store, &mut lane.batch, 0..lane.fresh);
                builder.drop_settled(&mut lane.batch, &mut lane.scratch);
            }
        });
    }
}
