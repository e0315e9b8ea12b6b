//! One rule's turn in an iteration: the flow of its matches from e-matching to the graph.

use std::mem;

use super::Allowance;
use super::apply::Applier;
use super::state::Flow;
use super::wave::{LANES, Lanes, Wave};
use crate::rewrite::{Batch, Search};
use crate::{Analysis, Language};

/// The bytes of matches that are kept while they are counted against an allowance. Past this they are only
/// counted, and searched for again if the rule may run.
pub(super) const HELD_BYTES: usize = 2 << 20;

/// The batches that matches travel in.
#[derive(Debug, Default)]
pub(super) struct MatchBuffers {
    lanes: Lanes,
    current: Vec<Batch>,
    held: Vec<Batch>,
}

impl<L: Language, A: Analysis<L>> Applier<'_, '_, L, A> {
    /// Applies the matches of a search. If there are more than the allowance, it applies none and reports a ban.
    pub fn match_and_apply(
        &mut self,
        search: &Search<'_>,
        allowance: Allowance,
        buffers: &mut MatchBuffers,
    ) -> Flow {
        if let Allowance::AtMost(limit) = allowance {
            let held_batches = self.count_and_hold(search, limit, buffers)?;
            if self.report.matches > limit {
                self.report.bans = 1;
                return Ok(());
            }
            if let Some(count) = held_batches {
                let mut waves = buffers.held[..count].chunks_mut(LANES).map(Wave::of);
                return waves.try_for_each(|mut wave| {
                    self.share_work(&mut wave, &mut buffers.lanes)?;
                    self.apply(wave)
                });
            }
            self.report.matches = 0;
        }
        self.stream(search, buffers)
    }

    /// Counts the matches until they pass `limit`. If the new ones fit in `held`, says how many batches they fill.
    fn count_and_hold(
        &mut self,
        search: &Search<'_>,
        limit: usize,
        MatchBuffers { lanes, current, held }: &mut MatchBuffers,
    ) -> Flow<Option<usize>> {
        let (columns, mut count) = (self.columns(), 0);
        let fits = |batches: usize| batches * columns * Batch::CAPACITY * size_of::<u32>() <= HELD_BYTES;
        lanes.start(search, columns);
        while !lanes.are_done() && self.report.matches <= limit {
            lanes.search_next(search, self.run.workers, || ());
            let wave = self.check_conditions(lanes.take_wave(current))?;
            for batch in wave.batches.iter_mut().filter(|batch| batch.len > 0) {
                count += 1;
                if fits(count) {
                    held.resize_with(held.len().max(count), Batch::default);
                    mem::swap(&mut held[count - 1], batch);
                }
            }
        }
        Ok(fits(count).then_some(count))
    }

    /// Applies each wave as it is found.
    fn stream(
        &mut self,
        search: &Search<'_>,
        MatchBuffers { lanes, current, .. }: &mut MatchBuffers,
    ) -> Flow {
        let workers = self.run.workers;
        lanes.start(search, self.columns());
        lanes.search_next(search, workers, || ());
        loop {
            let mut wave = self.check_conditions(lanes.take_wave(current))?;
            self.share_work(&mut wave, lanes)?;
            if lanes.are_done() {
                return self.apply(wave).map(|()| lanes.swap_batches(current));
            }
            if workers.is_parallel() {
                // The search reads only the snapshot, so other threads go on with it while this one writes.
                lanes.search_next(search, workers, || self.apply(wave))?;
            } else {
                self.apply(wave)?;
                lanes.swap_batches(current);
                lanes.search_next(search, workers, || ());
            }
        }
    }
}
