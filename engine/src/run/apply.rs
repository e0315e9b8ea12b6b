//! Applies a wave of matches: checks the rule's conditions, instantiates its right side, and merges.

use super::state::{Flow, Halt, Run, stop_for};
use super::wave::{Lanes, Wave};
use super::{RuleReport, StopReason};
use crate::rewrite::{Batch, ConditionBuffers, Instantiator, ProbeBuffers, Query, Side};
use crate::workers::Workers;
use crate::{Analysis, Id, Language, Match, MatchBatch, Result, Rewrite};

/// A rule's own code may be slow, so the clock is read after this many calls of it, and not just after each wave.
const CALLS_BETWEEN_CHECKS: usize = MatchBatch::MAX_LEN;

/// Handing fewer matches than this to other threads takes longer than looking them up.
const MIN_SHARED_MATCHES: usize = 2 * Batch::CAPACITY;

/// One rule, ready to be applied in one run.
pub(super) struct Applier<'a, 'r, L: Language, A: Analysis<L>> {
    pub run: &'a mut Run<'r, L, A>,
    pub report: &'a mut RuleReport,
    pub rule: &'a Rewrite<L, A>,
    pub query: &'a Query,
    /// `None` for a rule that is applied one match at a time.
    pub rhs: Option<Instantiator<'a>>,
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
    pub snapshot_bytes: usize,
    pub probes: &'a mut ProbeBuffers,
    pub conditions: &'a mut ConditionBuffers,
}

impl<L: Language, A: Analysis<L>> Applier<'_, '_, L, A> {
    /// The columns that a batch of this rule's matches needs.
    pub fn columns(&self) -> usize {
        self.rhs.map_or(self.query.columns(self.logged_as.is_some()), |rhs| rhs.columns())
    }

    /// Keeps the matches that meet the rule's conditions, and counts them in its report.
    pub fn check_conditions<'w>(&mut self, mut wave: Wave<'w>) -> Flow<Wave<'w>> {
        if !self.rule.conditions.is_empty() && wave.matches > 0 {
            let (egraph, clock, mut unchecked) = (&*self.run.egraph, &self.run.clock, 0);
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
        let flow = self.check_equalities(wave.batches).and_then(|()| match self.rhs {
            Some(rhs) => self.instantiate_and_merge(rhs, wave),
            None if self.rule.right().is_some() => {
                wave.batches.iter().try_for_each(|batch| self.apply_one_by_one(batch))
            }
            None => wave.batches.iter().try_for_each(|batch| self.call_dynamic_rule(batch)),
        });
        self.run.report.apply_time += self.run.clock.lap();
        flow?;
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
        let Some(rhs) = self.rhs.filter(|_| is_large && self.rule.equalities.is_empty()) else {
            return Ok(());
        };
        if self.matches_that_fit(rhs) >= 2 * wave.new_matches {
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
        self.rule.equalities.iter().try_for_each(|[a, b]| {
            self.retain(batches, |this, found| {
                let (has_room, egraph) = (this.has_room()?, &mut *this.run.egraph);
                Ok(has_room && found.instantiate(egraph, a)? == found.instantiate(egraph, b)?)
            })
        })
    }

    /// Has the rule's own code build the right side of each match, and merges that with the matched class.
    fn call_dynamic_rule(&mut self, batch: &Batch) -> Flow {
        self.for_each_match(batch, |this, index, found| {
            let (has_room, egraph) = (this.has_room()?, &mut *this.run.egraph);
            let result = if has_room { this.rule.build(egraph, found)? } else { None };
            let Some(result) = result else { return Ok(()) };
            egraph.id(result.0).map_err(|error| error.context(format!("rule `{}`", this.rule.name())))?;
            if egraph.are_equal(found.class(), result) {
                return Ok(());
            }
            this.report.applications += 1;
            egraph.change_store(|store| {
                let built = store.row_meant_by(result);
                store.union(found.class(), result);
                if let (Some(log), Some(rule), Some(built)) = (&mut store.log, this.logged_as, built) {
                    this.query.log_matches(log, batch, &[index as u32], rule, Side::Built(built), 0..0);
                }
            });
            Ok(())
        })
    }

    /// Applies a rule that computes part of its right side, or subsumes what it matched.
    fn apply_one_by_one(&mut self, batch: &Batch) -> Flow {
        let (mut premises, mut found_ids) = (Vec::new(), Vec::new());
        self.for_each_match(batch, |this, index, found| {
            let (has_room, egraph, rule) = (this.has_room()?, &mut *this.run.egraph, this.rule);
            let right = if has_room { rule.add_right(egraph, found, &mut premises)? } else { None };
            let Some((class, top)) = right else { return Ok(()) };
            let mut changes = !egraph.are_equal(found.class(), class);
            if changes {
                egraph.change_store(|store| {
                    store.union(found.class(), class);
                    if let (Some(log), Some(number)) = (&mut store.log, this.logged_as) {
                        let built = Side::Built(top.unwrap_or(log.first_rows[class.index()]));
                        this.query.log_matches(log, batch, &[index as u32], number, built, 0..0);
                        log.add_premises(&premises);
                    }
                });
            }
            if rule.subsumes {
                found_ids.clear();
                found_ids
                    .extend((0..found.values().len()).map(|variable| Id(batch.get(1 + variable, index))));
                let matched =
                    rule.matched_row(egraph, &Match::new(found.class(), rule.variables(), &found_ids));
                if let Some(matched) =
                    matched.filter(|&row| top.is_none_or(|top| !egraph.store().are_congruent(row, top)))
                {
                    changes |= egraph.store().is_visible(matched);
                    egraph.subsume_row(matched);
                }
            }
            this.report.applications += usize::from(changes);
            Ok(())
        })
    }

    /// Whether code that adds any number of nodes may run once more.
    fn has_room(&mut self) -> Flow<bool> {
        self.run.check_memory(0, self.snapshot_bytes)?;
        let has_room = self.run.spare_nodes() > 0;
        self.run.hit_node_limit |= !has_room;
        Ok(has_room)
    }

    /// Shows each match, with canonical ids, to the rule's own code.
    fn for_each_match(
        &mut self,
        batch: &Batch,
        mut visit: impl FnMut(&mut Self, usize, &Match<'_>) -> Flow,
    ) -> Flow {
        let variables = self.rule.variables();
        let mut ids = vec![Id(0); 1 + variables.len()];
        for index in 0..batch.len {
            for (column, id) in ids.iter_mut().enumerate() {
                *id = self.run.egraph.find(Id(batch.get(column, index)));
            }
            visit(self, index, &Match::new(ids[0], variables, &ids[1..]))?;
            if (index + 1).is_multiple_of(CALLS_BETWEEN_CHECKS) {
                stop_for(self.run.clock.alarm_now())?;
            }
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
            self.for_each_match(batch, |this, index, found| {
                kept.extend(keeps(this, found)?.then_some(index as u32));
                Ok(())
            })?;
            batch.keep(&kept);
        }
        Ok(())
    }
}
