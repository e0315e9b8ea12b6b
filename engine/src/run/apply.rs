//! Applies a wave of matches: checks the rule's conditions, instantiates its right side, and merges.

use super::state::{Flow, Halt, Run, stop_for};
use super::wave::{Lanes, Wave};
use super::{RuleReport, StopReason};
use crate::rewrite::template::Template;
use crate::rewrite::{Batch, ConditionBuffers, Firing, FiringBuffers, Instantiator, ProbeBuffers, Query};
use crate::workers::Workers;
use crate::{Analysis, ErrorKind, Id, Language, Match, MatchBatch, Pattern, Result, Rewrite};

/// A rule's own code may be slow, so the clock is read after this many calls of it, and not just after each wave.
const CALLS_BETWEEN_CHECKS: usize = MatchBatch::MAX_LEN;

/// Handing fewer matches than this to other threads takes longer than looking them up.
const MIN_SHARED_MATCHES: usize = 2 * Batch::CAPACITY;

/// How a rule's right side is built.
pub(super) enum Builder<'a, L> {
    Batched(Instantiator<'a>),
    Single(&'a Template<L>),
}

/// One rule, ready to be applied in one run.
pub(super) struct Applier<'a, 'r, L: Language, A: Analysis<L>> {
    pub run: &'a mut Run<'r, L, A>,
    pub report: &'a mut RuleReport,
    pub rule: &'a Rewrite<L, A>,
    pub query: &'a Query,
    pub builder: Builder<'a, L>,
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
    pub snapshot_bytes: usize,
    pub probes: &'a mut ProbeBuffers,
    pub conditions: &'a mut ConditionBuffers,
    pub firing: &'a mut FiringBuffers<L>,
    /// The matches that were handled one at a time since the clock was last read.
    pub unpolled: usize,
}

impl<L: Language, A: Analysis<L>> Applier<'_, '_, L, A> {
    /// The columns that a batch of this rule's matches needs.
    pub fn columns(&self) -> usize {
        match self.builder {
            Builder::Batched(rhs) => rhs.columns(),
            Builder::Single(_) => self.query.columns(self.logged_as.is_some()),
        }
    }

    /// Keeps the matches that meet the rule's conditions, and counts them in its report.
    pub fn check_conditions<'w>(&mut self, mut wave: Wave<'w>) -> Flow<Wave<'w>> {
        if !self.rule.conditions.is_empty() && wave.matches > 0 {
            let (egraph, clock, mut unchecked) = (&*self.run.egraph, &*self.run.clock, 0);
            let mut check = |outcome: Result<()>, calls| {
                outcome.map_err(Halt::Failed)?;
                unchecked += calls;
                let is_due = unchecked >= CALLS_BETWEEN_CHECKS;
                unchecked %= CALLS_BETWEEN_CHECKS;
                stop_for(is_due.then(|| clock.alarm_now()).flatten())
            };
            for batch in wave.batches.iter_mut() {
                for condition in &self.rule.conditions {
                    condition.retain(egraph, self.rule.variables(), batch, self.conditions, &mut check)?;
                }
            }
            wave = Wave::of(wave.batches);
        }
        self.report.matches += wave.matches;
        self.run.report.search_time += self.run.clock.lap();
        self.run.check()?;
        Ok(wave)
    }

    /// Applies the matches, and then checks the limits.
    pub fn apply(&mut self, wave: Wave<'_>) -> Flow {
        if wave.new_matches == 0 {
            return Ok(());
        }
        let flow = self.check_equalities(wave.batches).and_then(|()| match self.builder {
            Builder::Batched(rhs) => self.instantiate_and_merge(rhs, wave),
            Builder::Single(template) => wave.batches.iter().try_for_each(|batch| {
                self.for_each_match(batch, |this, _, forms| this.fire(template, forms))
            }),
        });
        self.finish_applying(flow)
    }

    /// Counts the time since the last lap as spent on applying, and then checks the limits.
    pub fn finish_applying(&mut self, flow: Flow) -> Flow {
        self.run.report.apply_time += self.run.clock.lap();
        flow?;
        self.check_after_applying()
    }

    pub fn check_after_applying(&mut self) -> Flow {
        self.run.check()?;
        stop_for(
            (self.run.hit_node_limit && !self.run.merges_past_node_limit).then_some(StopReason::NodeLimit),
        )
    }

    /// Has all threads do what they can of applying a wave: grow the hashcons, and look the right sides up. Not where
    /// that could change the outcome: an `if A = B` adds nodes first, and near the node limit the number of matches
    /// decides where that limit strikes.
    pub fn share_work(&mut self, wave: &mut Wave<'_>, lanes: &mut Lanes) -> Flow {
        let is_large = self.run.workers.is_parallel() && wave.new_matches > MIN_SHARED_MATCHES;
        let Builder::Batched(rhs) = self.builder else { return Ok(()) };
        if is_large && self.rule.equalities.is_empty() && self.matches_that_fit(rhs) >= 2 * wave.new_matches {
            self.reserve(rhs, wave, self.run.workers)?;
            // Where most matches add nodes, this thread would only have to fetch the buckets from the others' caches.
            if 2 * self.report.applications <= self.report.matches.saturating_sub(wave.matches) {
                lanes.look_up(wave, rhs, self.run.egraph.store(), self.run.workers);
            }
        }
        Ok(())
    }

    /// Makes room for all that a wave may add.
    fn reserve(&mut self, rhs: Instantiator<'_>, wave: &Wave<'_>, workers: &Workers) -> Flow {
        let most_rows = self.run.spare_nodes().saturating_add(rhs.node_count());
        let new_rows = (wave.new_matches * rhs.node_count()).min(most_rows);
        self.run.check_memory(new_rows, self.snapshot_bytes)?;
        Ok(self.run.egraph.reserve(
            new_rows,
            wave.new_matches.min(new_rows) * rhs.compiled.wide_children,
            workers,
        )?)
    }

    /// How many matches can be instantiated before the node limit needs another look. Each node counts twice,
    /// since folding may add a constant for it.
    fn matches_that_fit(&self, rhs: Instantiator<'_>) -> usize {
        let room = self.run.spare_nodes();
        room.checked_div(2 * rhs.node_count()).map_or(usize::MAX, |count| count.max(usize::from(room > 0)))
    }

    /// Adds the right side of each match while the node limit allows, and then merges each with its matched class.
    fn instantiate_and_merge(&mut self, rhs: Instantiator<'_>, wave: Wave<'_>) -> Flow {
        if !wave.is_looked_up {
            self.reserve(rhs, &wave, Workers::none())?;
        }
        for batch in wave.batches.iter_mut() {
            if !wave.is_looked_up {
                rhs.canonicalize(self.run.egraph.store(), batch);
            }
            let mut done = 0;
            while done < batch.len {
                let count = self.matches_that_fit(rhs).min(batch.len - done);
                if count == 0 {
                    // The right sides that the graph has already can still be merged.
                    rhs.look_up(self.run.egraph.store(), batch, done..batch.len, self.probes);
                    self.run.hit_node_limit |= rhs.has_missing(batch);
                    break;
                }
                self.report.applications += self.run.egraph.change_store(|store| {
                    rhs.insert(store, batch, done..done + count, wave.is_looked_up, self.probes)
                });
                done += count;
            }
        }
        self.run.egraph.change_store(|store| {
            wave.batches
                .iter()
                .for_each(|batch| self.report.applications += rhs.merge(store, batch, self.probes));
        });
        Ok(())
    }

    /// Keeps the matches for which both patterns of each `if A = B` fall in one class, once they are added.
    fn check_equalities(&mut self, batches: &mut [Batch]) -> Flow {
        self.rule
            .equalities
            .iter()
            .try_for_each(|sides| self.retain(batches, |this, found| this.are_equal(sides, found)))
    }

    pub fn are_equal(&mut self, [a, b]: &[Pattern<L>; 2], found: &Match<'_>) -> Flow<bool> {
        let (has_room, egraph) = (self.has_room()?, &mut *self.run.egraph);
        let first = if has_room { found.try_instantiate(egraph, a)? } else { None };
        Ok(first.is_some() && first == found.try_instantiate(egraph, b)?)
    }

    /// Applies the rule to one match, which is given with the ids that the search found and with canonical ones.
    pub fn fire(&mut self, template: &Template<L>, forms: [&Match<'_>; 2]) -> Flow {
        if !self.has_room()? {
            return Ok(());
        }
        let firing = Firing { rule: self.rule, template, logged_as: self.logged_as };
        match firing.fire(self.run.egraph, forms, self.firing) {
            Ok(changes) => self.report.applications += usize::from(changes),
            // A node with too many children is a limit on size like any other.
            Err(error) if error.kind() == ErrorKind::Limit && !self.rule.is_dynamic() => {
                self.run.hit_node_limit = true
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// Counts a match that was handled by itself, and now and then reads the clock.
    pub fn poll_clock(&mut self) -> Flow {
        self.unpolled = (self.unpolled + 1) % CALLS_BETWEEN_CHECKS;
        stop_for((self.unpolled == 0).then(|| self.run.clock.alarm_now()).flatten())
    }

    /// Whether code that adds any number of nodes may run once more.
    fn has_room(&mut self) -> Flow<bool> {
        self.run.check_memory(0, self.snapshot_bytes)?;
        let has_room = self.run.spare_nodes() > 0;
        self.run.hit_node_limit |= !has_room;
        Ok(has_room)
    }

    /// Shows each match to `visit`, with the ids that the search found and with canonical ones.
    fn for_each_match(
        &mut self,
        batch: &Batch,
        mut visit: impl FnMut(&mut Self, usize, [&Match<'_>; 2]) -> Flow,
    ) -> Flow {
        let variables = self.rule.variables();
        let mut ids = vec![Id(0); 2 * (1 + variables.len())];
        let (stale, canonical) = ids.split_at_mut(1 + variables.len());
        for index in 0..batch.len {
            for (column, (stale, canonical)) in stale.iter_mut().zip(&mut *canonical).enumerate() {
                *stale = Id(batch.get(column, index));
                *canonical = self.run.egraph.find(*stale);
            }
            let [stale, found] = [&*stale, &*canonical].map(|ids| Match::new(ids[0], variables, &ids[1..]));
            visit(self, index, [&stale, &found])?;
            self.poll_clock()?;
        }
        Ok(())
    }

    fn retain(
        &mut self,
        batches: &mut [Batch],
        mut keeps: impl FnMut(&mut Self, &Match<'_>) -> Flow<bool>,
    ) -> Flow {
        for batch in batches.iter_mut().filter(|batch| batch.len > 0) {
            let mut kept = Vec::with_capacity(batch.len);
            self.for_each_match(batch, |this, index, [_, found]| {
                kept.extend(keeps(this, found)?.then_some(index as u32));
                Ok(())
            })?;
            batch.keep(&kept);
        }
        Ok(())
    }
}
