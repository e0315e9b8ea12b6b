//! One iteration: each rule in turn is searched for in the snapshot and applied to the graph.

use std::mem;

use super::limits::Clock;
use super::wave::{LANES, Waves};
use super::workers::Workers;
use super::{Allowance, IterationReport, RuleReport, Scheduler, StopReason, Turn};
use crate::egraph::{Fault, OpId};
use crate::rewrite::{Batch, Builder, CompiledRule, Match, Search, Snapshot, Tables};
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, Rewrite, RuleSet};

/// The bytes of matches that are kept while a scheduler's allowance is in doubt. Past this they are only
/// counted, and found again if the rule may run.
const HELD_BYTES: usize = 1 << 21;

/// What ends an iteration early.
#[derive(Debug)]
pub(super) enum Halt {
    Stop(StopReason),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::OutOfMemory {
            Self::Stop(StopReason::MemoryLimit)
        } else {
            Self::Failed(error)
        }
    }
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// Memory that a runner keeps from one run to the next.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    pub snapshot: Snapshot,
    /// The graph's id for each operator of the rule set.
    pub ops: Vec<OpId>,
    /// For each rule, the epoch of the last snapshot whose matches it applied in full.
    pub seen_epochs: Vec<u32>,
    tables: Tables,
    waves: Waves,
    held: Vec<Batch>,
}

/// What stays the same through a run.
pub(super) struct Run<'a, L: Language, A: Analysis<L>> {
    pub egraph: &'a mut EGraph<L, A>,
    pub clock: Clock,
    pub workers: &'a Workers,
    pub node_limit: usize,
    pub byte_limit: usize,
    pub merges_past_node_limit: bool,
    /// The goals that were not yet met when last checked, or `None` if the run has none.
    pub open_goals: Option<&'a [(Id, Id)]>,
    /// With proofs on, the number of the first rule in the graph's log.
    pub first_logged_rule: Option<u32>,
}

/// How an iteration that ran to its end went.
pub(super) struct Outcome {
    pub held_a_rule_back: bool,
}

impl<L: Language, A: Analysis<L>> Run<'_, L, A> {
    /// Halts if the analysis, the goals or the clock say so.
    pub fn check(&mut self) -> Flow {
        self.check_graph()?;
        self.clock.alarm().map_or(Ok(()), |reason| Err(Halt::Stop(reason)))
    }

    /// Halts if the analysis or the goals say so.
    pub fn check_graph(&mut self) -> Flow {
        match self.egraph.analysis.fault() {
            Some(Fault::Unsound(what)) => return Err(Halt::Stop(StopReason::Unsound(what))),
            Some(Fault::Failed(error)) => return Err(Halt::Failed(error)),
            None => {}
        }
        if let Some(goals) = &mut self.open_goals {
            *goals = &goals[goals.iter().take_while(|&&(a, b)| self.egraph.are_equal(a, b)).count()..];
            if goals.is_empty() {
                return Err(Halt::Stop(StopReason::Goal));
            }
        }
        Ok(())
    }

    /// The bytes that the snapshot may take.
    fn spare_bytes(&self) -> usize {
        if self.byte_limit == usize::MAX {
            usize::MAX
        } else {
            self.byte_limit.saturating_sub(self.egraph.memory_bytes())
        }
    }

    /// Gives each rule its turn on a rebuilt graph.
    pub fn apply_rules(
        &mut self,
        rules: &RuleSet<L, A>,
        iteration: usize,
        scheduler: &mut dyn Scheduler,
        buffers: &mut Buffers,
        report: &mut IterationReport,
    ) -> Flow<Outcome> {
        let epoch = self.egraph.store.freeze();
        buffers.snapshot.capture(&self.egraph.store, self.spare_bytes())?;
        report.search_time += self.clock.lap();

        let (mut held_a_rule_back, mut lacked_room) = (false, false);
        for (index, (rule, compiled)) in rules.rules().iter().zip(rules.compiled()).enumerate() {
            if !buffers.snapshot.may_match(&compiled.query) {
                continue;
            }
            let turn = Turn { iteration, rule: index, name: rule.name() };
            let allowance = scheduler.allowance(turn);
            if allowance == Allowance::Skip {
                held_a_rule_back = true;
                continue;
            }
            // An old match of a rule that runs code may have another outcome now.
            let runs_code =
                !rule.conditions.is_empty() || !rule.equalities.is_empty() || rule.applier.is_some();
            let seen_epoch = if runs_code { 0 } else { buffers.seen_epochs[index] };
            let search = buffers.snapshot.prepare(
                &compiled.query,
                seen_epoch,
                &mut buffers.tables,
                self.spare_bytes(),
            )?;
            let logged_as = self.first_logged_rule.map(|first| first + index as u32);
            let builder = compiled.recipe.as_ref();
            let builder = builder.map(|recipe| Builder {
                recipe,
                query: &compiled.query,
                ops: &buffers.ops,
                logged_as,
            });

            let time_before = report.time();
            let mut pass = Pass {
                run: self,
                report,
                rule,
                compiled,
                builder,
                logged_as,
                runs_code,
                search: &search,
                tally: RuleReport { rule: index, ..RuleReport::default() },
                lacked_room: false,
            };
            let flow = pass.run(allowance, &mut buffers.waves, &mut buffers.held);
            let Pass { tally, lacked_room: rule_lacked_room, .. } = pass;
            report.rules.push(RuleReport { time: report.time() - time_before, ..tally });
            flow?;
            lacked_room |= rule_lacked_room;
            if tally.bans > 0 {
                scheduler.exceeded(turn);
                held_a_rule_back = true;
            } else {
                buffers.seen_epochs[index] = epoch;
            }
        }
        if lacked_room { Err(Halt::Stop(StopReason::NodeLimit)) } else { Ok(Outcome { held_a_rule_back }) }
    }
}

/// One rule's turn.
struct Pass<'a, 'r, L: Language, A: Analysis<L>> {
    run: &'a mut Run<'r, L, A>,
    report: &'a mut IterationReport,
    rule: &'a Rewrite<L, A>,
    compiled: &'a CompiledRule,
    builder: Option<Builder<'a>>,
    logged_as: Option<u32>,
    runs_code: bool,
    search: &'a Search<'a>,
    tally: RuleReport,
    /// Whether the node limit kept some match from being applied.
    lacked_room: bool,
}

impl<L: Language, A: Analysis<L>> Pass<'_, '_, L, A> {
    fn run(&mut self, allowance: Allowance, waves: &mut Waves, held: &mut Vec<Batch>) -> Flow {
        if let Allowance::AtMost(limit) = allowance {
            let held_count = self.count(limit, waves, held)?;
            if self.tally.matches > limit {
                self.tally.bans = 1;
                return Ok(());
            }
            if let Some(count) = held_count {
                return held[..count].chunks_mut(LANES).try_for_each(|wave| {
                    let fresh = wave.iter().map(|batch| batch.len).sum();
                    self.apply(&mut wave.iter_mut().collect::<Vec<_>>(), fresh, false)
                });
            }
            self.tally.matches = 0;
        }
        waves.start(self.search);
        while !waves.is_done() {
            let is_sieved = self.next_wave(waves, true)?;
            let fresh = waves.lanes().iter().map(|lane| lane.fresh).sum();
            if fresh > 0 {
                let mut wave: Vec<_> = waves.lanes().iter_mut().map(|lane| &mut lane.batch).collect();
                self.apply(&mut wave, fresh, is_sieved)?;
            }
        }
        Ok(())
    }

    /// Counts the matches until they pass `limit`. If the new ones all fit in `held`, returns how many
    /// batches they fill.
    fn count(&mut self, limit: usize, waves: &mut Waves, held: &mut Vec<Batch>) -> Flow<Option<usize>> {
        let (mut count, mut bytes) = (0, 0);
        waves.start(self.search);
        while !waves.is_done() && self.tally.matches <= limit {
            self.next_wave(waves, false)?;
            for lane in waves.lanes().iter_mut().filter(|lane| lane.batch.len > 0) {
                bytes += self.columns() * Batch::ROWS * size_of::<u32>();
                if bytes <= HELD_BYTES {
                    held.resize_with(held.len().max(count + 1), Batch::default);
                    mem::swap(&mut held[count], &mut lane.batch);
                    count += 1;
                }
            }
        }
        Ok((bytes <= HELD_BYTES).then_some(count))
    }

    fn columns(&self) -> usize {
        self.builder
            .map_or(self.compiled.query.columns(self.logged_as.is_some()), |builder| builder.columns())
    }

    /// How many matches can be built before the node limit needs another look. Folding may add a leaf for
    /// each node.
    fn matches_that_fit(&self, builder: Builder<'_>) -> usize {
        let room = self.run.node_limit.saturating_sub(self.run.egraph.committed_node_count());
        match builder.recipe.node_count() {
            0 => usize::MAX,
            nodes => (room / (2 * nodes)).max(usize::from(room > 0)),
        }
    }

    /// Searches on, and keeps the matches that meet the conditions. Says whether the lanes sieved them, which
    /// pays only with several threads and must not move the place at which a limit strikes.
    fn next_wave(&mut self, waves: &mut Waves, may_sieve: bool) -> Flow<bool> {
        let pays = may_sieve && !self.runs_code && self.run.workers.is_parallel() && waves.lanes().len() > 1;
        let sieve =
            self.builder.filter(|&builder| pays && self.matches_that_fit(builder) >= 2 * LANES * Batch::ROWS);
        let store = &self.run.egraph.store;
        waves.advance(self.search, self.columns(), sieve.map(|builder| (builder, store)), self.run.workers);
        for lane in waves.lanes() {
            if !self.rule.conditions.is_empty() {
                self.retain(&mut lane.batch, |pass, found| {
                    let mut verdicts = pass.rule.conditions.iter().map(|holds| holds(pass.run.egraph, found));
                    verdicts
                        .find(|verdict| !matches!(verdict, Ok(true)))
                        .unwrap_or(Ok(true))
                        .map_err(Halt::Failed)
                })?;
                (lane.found, lane.fresh) = (lane.batch.len, lane.batch.len);
            }
            self.tally.matches += lane.found;
        }
        self.report.search_time += self.run.clock.lap();
        self.run.check()?;
        Ok(sieve.is_some())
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
            visit(self, index, &Match::new(variables, &ids))?;
            if index % 16 == 15
                && let Some(reason) = self.run.clock.alarm_now()
            {
                return Err(Halt::Stop(reason));
            }
        }
        Ok(())
    }

    fn retain(
        &mut self,
        batch: &mut Batch,
        mut keeps: impl FnMut(&mut Self, &Match<'_>) -> Flow<bool>,
    ) -> Flow {
        let mut kept = Vec::new();
        self.for_each_match(batch, |pass, index, found| {
            kept.extend(keeps(pass, found)?.then_some(index as u32));
            Ok(())
        })?;
        batch.keep(&kept);
        Ok(())
    }

    /// Applies a wave that had `fresh` matches before any sieve.
    fn apply(&mut self, wave: &mut [&mut Batch], fresh: usize, is_sieved: bool) -> Flow {
        let flow = self.apply_untimed(wave, fresh, is_sieved);
        self.report.apply_time += self.run.clock.lap();
        flow?;
        self.run.check()?;
        if self.lacked_room && !self.run.merges_past_node_limit {
            Err(Halt::Stop(StopReason::NodeLimit))
        } else {
            Ok(())
        }
    }

    fn apply_untimed(&mut self, wave: &mut [&mut Batch], fresh: usize, is_sieved: bool) -> Flow {
        for [a, b] in &self.rule.equalities {
            for batch in wave.iter_mut() {
                self.retain(batch, |pass, found| {
                    let has_room = pass.has_room()?;
                    let egraph = &mut *pass.run.egraph;
                    Ok(has_room && found.instantiate(egraph, a)? == found.instantiate(egraph, b)?)
                })?;
            }
        }
        match self.builder {
            Some(builder) => self.build(builder, wave, fresh, is_sieved),
            None => wave.iter().try_for_each(|batch| self.compute(batch)),
        }
    }

    /// Whether code that adds any number of nodes may run once more.
    fn has_room(&mut self) -> Flow<bool> {
        self.check_memory(0)?;
        let has_room = self.run.egraph.committed_node_count() < self.run.node_limit;
        self.lacked_room |= !has_room;
        Ok(has_room)
    }

    fn check_memory(&self, new_rows: usize) -> Flow {
        let bytes = || self.run.egraph.memory_bytes_after(new_rows) + self.search.memory_bytes();
        let fits = self.run.byte_limit == usize::MAX || bytes() <= self.run.byte_limit;
        if fits { Ok(()) } else { Err(Halt::Stop(StopReason::MemoryLimit)) }
    }

    /// Adds a pattern's nodes for each match while the node limit allows, and then merges.
    fn build(
        &mut self,
        builder: Builder<'_>,
        wave: &mut [&mut Batch],
        fresh: usize,
        is_sieved: bool,
    ) -> Flow {
        let room = self.run.node_limit.saturating_sub(self.run.egraph.committed_node_count());
        let nodes_each = builder.recipe.node_count();
        let new_rows = (fresh * nodes_each).min(room.saturating_add(nodes_each));
        self.check_memory(new_rows)?;
        self.run.egraph.reserve(new_rows, fresh.min(new_rows) * builder.recipe.wide_children)?;

        for batch in wave.iter_mut() {
            if !is_sieved {
                builder.begin(&self.run.egraph.store, batch);
            }
            let mut done = 0;
            while done < batch.len {
                let count = self.matches_that_fit(builder).min(batch.len - done);
                if count == 0 {
                    builder.look_up(&self.run.egraph.store, batch, done..batch.len);
                    self.lacked_room |= builder.has_missing(batch);
                    break;
                }
                self.tally.applications +=
                    builder.insert(&mut self.run.egraph.store, batch, done..done + count);
                self.run.egraph.analyze_changes();
                done += count;
            }
        }
        for batch in wave {
            self.tally.applications += builder.merge(&mut self.run.egraph.store, batch);
        }
        self.run.egraph.analyze_changes();
        Ok(())
    }

    /// Calls a dynamic rule for each match.
    fn compute(&mut self, batch: &Batch) -> Flow {
        let Some(applier) = &self.rule.applier else { return Ok(()) };
        self.for_each_match(batch, |pass, index, found| {
            if !pass.has_room()? {
                return Ok(());
            }
            let egraph = &mut *pass.run.egraph;
            let Some(result) = applier(egraph, found)? else { return Ok(()) };
            let result =
                egraph.id(result.0).map_err(|error| error.context(format!("rule `{}`", pass.rule.name())))?;
            let store = &mut egraph.store;
            let built = store.log.as_ref().map(|log| {
                let added = log.last_added.filter(|&node| store.class_of(node) == store.find(result));
                added.unwrap_or(log.founders[result.index()])
            });
            if store.union(found.class(), result) {
                if let (Some(log), Some(rule), Some(built)) = (&mut store.log, pass.logged_as, built) {
                    pass.compiled.query.log_match(log, batch, index, rule, built, std::iter::empty());
                }
                egraph.analyze_changes();
                pass.tally.applications += 1;
            }
            Ok(())
        })
    }
}
