//! The loop of equality saturation.

use std::mem;
use std::ops::ControlFlow;

use super::apply::{Applier, Builder};
use super::backtracking::Backtracking;
use super::progress::{Next, Progress};
use super::state::{Flow, Halt, Run, stop_for};
use super::turn::MatchBuffers;
use super::{Allowance, IterationReport, RuleReport, Scheduler, Steering, StopReason, Turn};
use crate::egraph::OpId;
use crate::rewrite::{
    ClassIndex, ConditionBuffers, FiringBuffers, Instantiator, Method, PhaseRules, PlanBuffers, ProbeBuffers,
    Scope, Snapshot,
};
use crate::{Analysis, Language, RuleSet};

/// Memory that a runner keeps from one run to the next.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    pub snapshot: Snapshot,
    /// The graph's id for each operator of the rule set.
    pub ops: Vec<OpId>,
    plans: PlanBuffers,
    matches: MatchBuffers,
    probes: ProbeBuffers,
    conditions: ConditionBuffers,
}

/// Why the work on one graph ended, if nothing halted it.
pub(super) enum Ending {
    Stop(StopReason),
    /// The schedule goes on in a new graph.
    Restart,
}

/// One run of one rule set, on one graph.
pub(super) struct Saturation<'a, L: Language, A: Analysis<L>> {
    pub run: Run<'a, L, A>,
    pub rules: &'a RuleSet<L, A>,
    pub scheduler: &'a mut dyn Scheduler,
    pub buffers: &'a mut Buffers,
    /// With proofs on, the number of the first rule in the graph's log.
    pub first_logged_rule: Option<u32>,
    /// For each rule, the epoch of the last snapshot whose matches it applied in full, or 0.
    pub applied_epochs: Vec<u32>,
    /// The scheduler's number for the first iteration, which is not 0 in a resumed run.
    pub first_iteration: usize,
    pub progress: &'a mut Progress,
    pub reports: &'a mut Vec<IterationReport>,
    /// Why the run stops if its schedule has no further step.
    pub last_ending: &'a mut StopReason,
    /// The snapshot of the rules that backtrack.
    pub index: Option<ClassIndex>,
    pub firing: FiringBuffers<L>,
}

impl<L: Language, A: Analysis<L>> Saturation<'_, L, A> {
    /// Iterates until the graph is saturated, something halts the run, or the schedule restarts.
    pub fn saturate(
        &mut self,
        iteration_limit: Option<usize>,
        steering: &mut dyn Steering<L, A>,
    ) -> Flow<Ending> {
        let steps = self.rules.steps();
        self.run.rebuild()?;
        self.run.check()?;
        while iteration_limit != Some(self.reports.len()) {
            let phase = match self.progress.next(steps) {
                Next::Iterate(phase) => phase,
                Next::Restart => return Ok(Ending::Restart),
                Next::End => return Ok(Ending::Stop(self.ending_of_schedule())),
            };
            match self.iterate(phase, steering) {
                Ok(ControlFlow::Continue(())) => self.run.check()?,
                Ok(ControlFlow::Break(reason)) => return Ok(Ending::Stop(reason)),
                // A restart is there to make room.
                Err(Halt::Stop(StopReason::NodeLimit)) if self.progress.skip_to_restart(steps) => {}
                Err(halt) => return Err(halt),
            }
        }
        Ok(Ending::Stop(StopReason::IterationLimit))
    }

    /// Why a run stops that has come to the end of its schedule.
    fn ending_of_schedule(&self) -> StopReason {
        if self.progress.was_cut_short {
            StopReason::NodeLimit
        } else if self.progress.has_settled(self.rules.steps()) {
            StopReason::Saturated
        } else {
            self.last_ending.clone()
        }
    }

    /// One iteration of the paper's loop.
    fn iterate(
        &mut self,
        phase: &PhaseRules,
        steering: &mut dyn Steering<L, A>,
    ) -> Flow<ControlFlow<StopReason>> {
        let iteration = self.first_iteration + self.reports.len();
        self.run.clock.lap();
        self.run.egraph.compact(self.run.workers);
        let counts_before = self.run.egraph.change_counts();

        // Read phase. Every rule e-matches against this snapshot, so none sees what another adds.
        let snapshot_taken = self.take_snapshot();

        // Write phase. Each rule's matches are found and applied in waves, which breaks the invariants.
        let mut ran_every_rule = true;
        let applied = snapshot_taken.and_then(|()| {
            for rules in &phase.rules {
                for rule in rules.clone() {
                    ran_every_rule &= self.apply_rule(rule, iteration)?;
                }
            }
            stop_for(self.run.hit_node_limit.then_some(StopReason::NodeLimit))
        });

        // Restore the invariants, once. Also after a halt, since the caller goes on to extract.
        let rebuilt = self.run.rebuild();

        let hook_verdict = self.finish_iteration(applied, rebuilt, steering)?;
        let is_unchanged = self.run.egraph.change_counts() == counts_before;
        if is_unchanged && ran_every_rule {
            *self.last_ending = StopReason::Saturated;
            if !self.progress.advance(self.rules.steps()) {
                return Ok(ControlFlow::Break(StopReason::Saturated));
            }
        } else {
            *self.last_ending = StopReason::IterationLimit;
            self.progress.note_change();
            if is_unchanged {
                self.scheduler.stalled(iteration);
            }
        }
        Ok(hook_verdict.map_break(|()| StopReason::Hook))
    }

    fn take_snapshot(&mut self) -> Flow {
        debug_assert!(self.run.egraph.store().is_congruent(), "an iteration needs a rebuilt graph");
        let epoch = self.run.egraph.change_store(|store| store.end_epoch());
        self.buffers.snapshot.capture(self.run.egraph.store(), epoch, self.run.spare_bytes())?;
        // The last iteration's is freed first.
        self.index = None;
        self.index = self.rules.index_of(self.run.egraph, self.run.spare_bytes())?;
        self.run.report.search_time += self.run.clock.lap();
        Ok(())
    }

    /// Gives a rule its turn. Returns `false` if the scheduler held it back.
    #[inline]
    fn apply_rule(&mut self, index: usize, iteration: usize) -> Flow<bool> {
        if !self.buffers.snapshot.may_match(&self.rules.compiled()[index].query) {
            return Ok(true);
        }
        let rule = &self.rules.rules()[index];
        let turn = Turn { iteration, rule: index, name: rule.name() };
        let allowance = self.scheduler.allowance(turn);
        if allowance == Allowance::Skip {
            return Ok(false);
        }
        let mut report = RuleReport { rule: index, ..RuleReport::default() };
        let time_before = self.run.report.time();
        let flow = self.search_and_apply(allowance, &mut report);
        self.run.report.rules.push(RuleReport { time: self.run.report.time() - time_before, ..report });
        flow.map_err(|halt| self.run.blame(halt, [rule.name()].into_iter()))?;
        if report.bans > 0 {
            self.scheduler.exceeded(turn);
        } else if !rule.revisits_matches() {
            self.applied_epochs[index] = self.buffers.snapshot.epoch;
        }
        Ok(report.bans == 0)
    }

    /// Runs the searches that together find the new matches of the rule that `report` is about, and applies those.
    fn search_and_apply(&mut self, allowance: Allowance, report: &mut RuleReport) -> Flow {
        let Buffers { snapshot, ops, plans, matches, probes, conditions } = &mut *self.buffers;
        let (rule, compiled) = (&self.rules.rules()[report.rule], &self.rules.compiled()[report.rule]);
        let (query, applied_epoch) = (&compiled.query, self.applied_epochs[report.rule]);
        let logged_as = self.first_logged_rule.map(|first| first + report.rule as u32);
        let index_bytes = self.index.as_ref().map_or(0, ClassIndex::memory_bytes);
        let builder = match &compiled.method {
            Method::Batched(compiled) => Builder::Batched(Instantiator { compiled, query, ops, logged_as }),
            Method::Single(template) | Method::Backtracking(template) => Builder::Single(template),
        };
        let (run, firing) = (&mut self.run, &mut self.firing);
        let mut applier = Applier {
            run,
            report,
            rule,
            query,
            builder,
            logged_as,
            snapshot_bytes: index_bytes,
            probes,
            conditions,
            firing,
            unpolled: 0,
        };
        if let (Method::Backtracking(template), Some(index)) = (&compiled.method, &self.index) {
            return applier.backtrack_and_apply(&Backtracking { index, template, applied_epoch }, allowance);
        }
        // A limited allowance counts old matches too, so it needs the full search.
        let delta_atoms =
            (allowance == Allowance::All).then(|| snapshot.delta_atoms(query, applied_epoch)).flatten();
        let mut search_from = |delta_atom| {
            let (scope, spare_bytes) = (Scope { applied_epoch, delta_atom }, applier.run.spare_bytes());
            let search = snapshot.prepare(query, &compiled.plans, scope, plans, spare_bytes)?;
            applier.snapshot_bytes = search.memory_bytes() + index_bytes;
            applier.match_and_apply(&search, allowance, matches)
        };
        match delta_atoms {
            Some(atoms) => atoms.into_iter().map(Some).try_for_each(search_from),
            None => search_from(None),
        }
    }

    /// Files the iteration's report and calls the hook. Of several reasons to halt, an error comes first, then a
    /// goal or an unsound merge, and then the limit that struck first.
    fn finish_iteration(
        &mut self,
        applied: Flow,
        rebuilt: Flow,
        steering: &mut dyn Steering<L, A>,
    ) -> Flow<ControlFlow<()>> {
        let run = &mut self.run;
        run.report.rebuild_time = run.clock.lap();
        (run.report.nodes, run.report.classes) = (run.egraph.node_count(), run.egraph.class_count());
        self.reports.push(mem::take(&mut run.report));
        let within_limits = match (applied, rebuilt) {
            (Err(Halt::Failed(error)), _) | (_, Err(Halt::Failed(error))) => return Err(Halt::Failed(error)),
            (applied, rebuilt) => applied.and(rebuilt),
        };

        let verdict = steering.after_iteration(run.egraph, self.reports);
        // The hook may have changed the graph. Past a limit, only congruence is worth the time of a rebuild.
        let must_rebuild = within_limits.is_ok() || !run.egraph.store().is_congruent();
        let rebuilt = if must_rebuild { run.rebuild() } else { Ok(()) };
        let verdict = verdict.map_err(Halt::Failed)?;
        if let Err(halt) = run.check_graph() {
            // A mismatch that showed in a rule's turn has its culprit. One that rebuilding found has several suspects.
            let turns = self.reports.last().into_iter().flat_map(|report| &report.rules);
            let suspects =
                turns.filter(|turn| turn.applications > 0).map(|turn| self.rules.rules()[turn.rule].name());
            return Err(match within_limits {
                Err(blamed @ Halt::Stop(StopReason::Unsound(_))) => blamed,
                _ => run.blame(halt, suspects),
            });
        }
        within_limits.and(rebuilt).map(|()| verdict)
    }
}
