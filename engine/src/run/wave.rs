//! Divides one search into waves of bounded size.
//!
//! A wave is one batch of matches from each of a fixed number of lanes, and each lane searches its own range of the
//! starting entries. Threads only change who runs a lane and when, so the matches and their order never depend on
//! them.

use std::mem;
use std::ops::Range;

use crate::egraph::Store;
use crate::rewrite::{Batch, Instantiator, Matcher, ProbeBuffers, Search};
use crate::workers::Workers;

/// The most batches in a wave, and so the most threads that can share a search.
pub(super) const LANES: usize = 16;
/// The most starting entries that a lane takes at a time. A search with no more than this uses one lane.
const MAX_CLAIM: usize = 1024;
/// Lanes take fewer toward the end, so that they finish together, but not so few that their batches are near empty.
const MIN_CLAIM: usize = 64;

/// The matches that are applied between two checks of the limits.
pub(super) struct Wave<'a> {
    pub batches: &'a mut [Batch],
    /// The matches found, counting those that earlier iterations applied and that the batches leave out.
    pub matches: usize,
    /// The matches that were put in the batches, counting those that a look-up then dropped.
    pub new_matches: usize,
    /// Whether the right sides have been [looked up](Lanes::look_up).
    pub is_looked_up: bool,
}

impl<'a> Wave<'a> {
    /// A wave of just the matches in `batches`.
    pub fn of(batches: &'a mut [Batch]) -> Self {
        let matches = batches.iter().map(|batch| batch.len).sum();
        Self { batches, matches, new_matches: matches, is_looked_up: false }
    }
}

#[derive(Debug, Default)]
struct Lane {
    matcher: Matcher,
    batch: Batch,
    matches: usize,
    new_matches: usize,
}

#[derive(Debug, Default)]
pub(super) struct Lanes {
    lanes: Vec<Lane>,
    probes: Vec<ProbeBuffers>,
    /// How many lanes this search uses.
    width: usize,
    columns: usize,
    /// The starting entries that no lane has taken yet.
    unclaimed: Range<usize>,
}

impl Lanes {
    /// Begins a search whose batches get `columns` columns.
    pub fn start(&mut self, search: &Search<'_>, columns: usize) {
        (self.unclaimed, self.columns) = (0..search.start_count(), columns);
        self.width = search.start_count().div_ceil(MAX_CLAIM).min(LANES);
        self.lanes.resize_with(self.lanes.len().max(self.width), Lane::default);
        self.lanes[..self.width].iter_mut().for_each(|lane| lane.matcher.abandon());
    }

    pub fn are_done(&self) -> bool {
        self.unclaimed.is_empty() && self.lanes[..self.width].iter().all(|lane| lane.matcher.is_done())
    }

    /// Searches for the next wave. The calling thread does `meanwhile` before it joins in.
    pub fn search_next<R>(
        &mut self,
        search: &Search<'_>,
        workers: &Workers,
        meanwhile: impl FnOnce() -> R,
    ) -> R {
        let lanes = &mut self.lanes[..self.width];
        for lane in lanes.iter_mut().filter(|lane| lane.matcher.is_done()) {
            let (start, left) = (self.unclaimed.start, self.unclaimed.len());
            self.unclaimed.start += (left / self.width).clamp(MIN_CLAIM, MAX_CLAIM).min(left);
            lane.matcher.start(search, start..self.unclaimed.start);
        }
        let search_lane = |lane: &mut Lane| {
            lane.batch.reset(self.columns, Batch::CAPACITY);
            lane.matches = lane.matcher.advance(search, &mut lane.batch);
            lane.new_matches = lane.batch.len;
        };
        workers.for_each_while(lanes, search_lane, meanwhile)
    }

    /// Looks the right sides of a wave up in the graph, and drops the matches that would change nothing.
    pub fn look_up(&mut self, wave: &mut Wave<'_>, rhs: Instantiator<'_>, store: &Store, workers: &Workers) {
        self.probes.resize_with(self.probes.len().max(wave.batches.len()), ProbeBuffers::default);
        let mut shares: Vec<_> = wave.batches.iter_mut().zip(&mut self.probes).collect();
        workers.for_each(&mut shares, |(batch, probes)| {
            rhs.canonicalize(store, batch);
            rhs.look_up(store, batch, 0..batch.len, probes);
            rhs.drop_no_ops(batch, probes);
        });
        wave.is_looked_up = true;
    }

    /// Exchanges the lanes' batches for others. Giving back those of a wave that is done keeps to the ones in the cache.
    pub fn swap_batches(&mut self, others: &mut [Batch]) {
        self.lanes[..self.width]
            .iter_mut()
            .zip(others)
            .for_each(|(lane, batch)| mem::swap(&mut lane.batch, batch));
    }

    /// Takes the wave that was last searched for. The lanes get the `spare` batches in exchange.
    pub fn take_wave<'a>(&mut self, spare: &'a mut Vec<Batch>) -> Wave<'a> {
        spare.resize_with(spare.len().max(self.width), Batch::default);
        self.swap_batches(spare);
        let lanes = self.lanes[..self.width].iter();
        let (matches, new_matches) =
            lanes.fold((0, 0), |(all, new), lane| (all + lane.matches, new + lane.new_matches));
        Wave { batches: &mut spare[..self.width], matches, new_matches, is_looked_up: false }
    }
}
