//! One rule's turn in an iteration: the flow of its matches from the search to the graph.

use std::mem;

use super::state::{Flow, Halt, Run};
use super::wave::{Counts, LANES, Waves};
use super::{Allowance, IterationReport, RuleReport};
use crate::rewrite::{Batch, Builder, CompiledRule, Match, Scratch, Search};
use crate::{Analysis, Id, Language, Rewrite};

/// The bytes of matches that are kept while a scheduler's allowance is in doubt. Past this they are only
/// counted, and found again if the rule may run.
const HELD_BYTES: usize = 1 << 21;

/// The batches that matches travel in.
#[derive(Debug, Default)]
pub(super) struct Conveyor {
    waves: Waves,
    current: Vec<Batch>,
    held: Vec<Batch>,
}

pub(super) struct Pass<'a, 'r, L: Language, A: Analysis<L>> {
    pub run: &'a mut Run<'r, L, A>,
    pub report: &'a mut IterationReport,
    pub rule: &'a Rewrite<L, A>,
    pub compiled: &'a CompiledRule,
    /// `None` for a dynamic rule.
    pub builder: Option<Builder<'a>>,
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
    pub search: &'a Search<'a>,
    pub scratch: &'a mut Scratch,
    pub tally: &'a mut RuleReport,
}

impl<L: Language, A: Analysis<L>> Pass<'_, '_, L, A> {
    /// Applies the matches, unless there are more than the allowance; that counts as a ban.
    pub fn run(&mut self, allowance: Allowance, conveyor: &mut Conveyor) -> Flow {
        if let Allowance::AtMost(limit) = allowance {
            let held_count = self.count(limit, conveyor)?;
            if self.tally.matches > limit {
                self.tally.bans = 1;
                return Ok(());
            }
            if let Some(count) = held_count {
                let fresh = |wave: &[Batch]| wave.iter().map(|batch| batch.len).sum();
                return conveyor.held[..count]
                    .chunks_mut(LANES)
                    .try_for_each(|wave| self.apply(fresh(wave), wave, false));
            }
            self.tally.matches = 0;
        }
        self.stream(conveyor)
    }

    /// Counts the matches until they pass `limit`. If the fresh ones were all held, returns how many batches
    /// they fill.
    fn count(
        &mut self,
        limit: usize,
        Conveyor { waves, current, held }: &mut Conveyor,
    ) -> Flow<Option<usize>> {
        let (mut count, mut bytes) = (0, 0);
        waves.start(self.search);
        while !waves.is_done() && self.tally.matches <= limit {
            waves.advance(self.search, self.columns(), None, self.run.workers, || ());
            let (wave, counts) = waves.collect(current);
            self.admit(wave, counts)?;
            for batch in wave.iter_mut().filter(|batch| batch.len > 0) {
                bytes += self.columns() * Batch::ROWS * size_of::<u32>();
                if bytes <= HELD_BYTES {
                    held.resize_with(held.len().max(count + 1), Batch::default);
                    mem::swap(&mut held[count], batch);
                    count += 1;
                }
            }
        }
        Ok((bytes <= HELD_BYTES).then_some(count))
    }

    /// Applies each wave as it is found.
    ///
    /// Other threads help in one of two ways. While most matches change nothing, they sieve those out. While
    /// most change the graph, which only this thread may do, they search ahead for the next wave.
    fn stream(&mut self, Conveyor { waves, current, .. }: &mut Conveyor) -> Flow {
        let (search, columns, workers) = (self.search, self.columns(), self.run.workers);
        waves.start(search);
        let has_help = workers.is_parallel() && waves.width() > 1;
        let (mut is_searched_ahead, mut is_mostly_settled) = (false, false);
        while is_searched_ahead || !waves.is_done() {
            // A sieve must not move the place at which the node limit strikes.
            let is_far_from_limit =
                |builder: &Builder<'_>| self.matches_that_fit(*builder) >= 2 * LANES * Batch::ROWS;
            let may_sieve =
                self.builder.filter(|_| has_help && !self.rule.runs_code()).filter(is_far_from_limit);
            let sieve = may_sieve.filter(|_| is_mostly_settled && !is_searched_ahead);
            if !is_searched_ahead {
                let sieve = sieve.map(|builder| (builder, &self.run.egraph.store));
                waves.advance(search, columns, sieve, workers, || ());
            }
            let (wave, counts) = waves.collect(current);
            let fresh = self.admit(wave, counts)?;
            let applied_before = self.tally.applications;
            is_searched_ahead = has_help && !waves.is_done() && !(is_mostly_settled && may_sieve.is_some());
            if is_searched_ahead {
                waves.advance(search, columns, None, workers, || self.apply(fresh, wave, sieve.is_some()))?;
            } else {
                self.apply(fresh, wave, sieve.is_some())?;
            }
            is_mostly_settled = 2 * (self.tally.applications - applied_before) <= fresh;
        }
        Ok(())
    }

    fn columns(&self) -> usize {
        self.builder
            .map_or(self.compiled.query.columns(self.logged_as.is_some()), |builder| builder.columns())
    }

    /// Keeps the matches of a wave that meet the conditions, and counts them. Returns how many are fresh.
    fn admit(&mut self, wave: &mut [Batch], mut counts: Counts) -> Flow<usize> {
        if !self.rule.conditions.is_empty() {
            for batch in wave.iter_mut() {
                self.retain(batch, |pass, found| {
                    let mut verdicts = pass.rule.conditions.iter().map(|holds| holds(pass.run.egraph, found));
                    verdicts
                        .find(|verdict| !matches!(verdict, Ok(true)))
                        .unwrap_or(Ok(true))
                        .map_err(Halt::Failed)
                })?;
            }
            let kept = wave.iter().map(|batch| batch.len).sum();
            counts = Counts { found: kept, fresh: kept };
        }
        self.tally.matches += counts.found;
        self.report.search_time += self.run.clock.lap();
        self.run.check()?;
        Ok(counts.fresh)
    }

    /// Shows each match, with canonical ids, to the rule's own code.
    pub fn for_each_match(
        &mut self,
        batch: &Batch,
        mut visit: impl FnMut(&mut Self, usize, &Match<'_>) -> Flow,
    ) -> Flow {
        let variables = self.rule.variables();
        let mut ids = vec![Id(0); if batch.len == 0 { 0 } else { 1 + variables.len() }];
        for index in 0..batch.len {
            for (column, id) in ids.iter_mut().enumerate() {
                *id = self.run.egraph.find(Id(batch.get(column, index)));
            }
            visit(self, index, &Match::new(ids[0], variables, &ids[1..]))?;
            if index % 32 == 31
                && let Some(reason) = self.run.clock.alarm_now()
            {
                return Err(Halt::Stop(reason));
            }
        }
        Ok(())
    }

    pub fn retain(
        &mut self,
        batch: &mut Batch,
        mut keeps: impl FnMut(&mut Self, &Match<'_>) -> Flow<bool>,
    ) -> Flow {
        let mut kept = Vec::with_capacity(batch.len);
        self.for_each_match(batch, |pass, index, found| {
            kept.extend(keeps(pass, found)?.then_some(index as u32));
            Ok(())
        })?;
        batch.keep(&kept);
        Ok(())
    }
}
