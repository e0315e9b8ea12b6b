//! The loop of equality saturation.

use std::mem;
use std::ops::{ControlFlow, Range};

use super::apply::Applier;
use super::state::{Flow, Halt, Run, stop_for};
use super::turn::MatchBuffers;
use super::{Allowance, IterationReport, RuleReport, Scheduler, StopReason, Turn};
use crate::egraph::OpId;
use crate::rewrite::{ConditionBuffers, Instantiator, PlanBuffers, ProbeBuffers, Scope, Snapshot};
use crate::{Analysis, EGraph, Language, Result, RuleSet};

pub(super) type Hook<'a, L, A> =
    &'a mut dyn FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>;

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

/// How far a run has come through the phases of its rules.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Progress {
    phase: usize,
    /// The iterations of that phase so far.
    iterations: usize,
}

impl Progress {
    /// The position of the first phase that has had no iteration.
    pub fn next_to_begin(self) -> usize {
        self.phase + usize::from(self.iterations > 0)
    }
}

/// One run of one rule set.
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
    pub reports: Vec<IterationReport>,
}

impl<L: Language, A: Analysis<L>> Saturation<'_, L, A> {
    /// Iterates until the graph is saturated or something halts the run.
    pub fn saturate(&mut self, iteration_limit: Option<usize>, hook: Hook<'_, L, A>) -> Flow<StopReason> {
        self.run.rebuild()?;
        self.run.check()?;
        while iteration_limit != Some(self.reports.len()) {
            let Some(rules) = self.begin_iteration() else { break };
            let iteration = self.first_iteration + self.reports.len();
            self.run.clock.lap();
            self.run.egraph.compact(self.run.workers);
            let counts_before = self.run.egraph.change_counts();

            // Read phase. Every rule e-matches against this snapshot, so none sees what another adds.
            let snapshot_taken = self.take_snapshot();

            // Write phase. Each rule's matches are found and applied in waves, which breaks the invariants.
            let mut ran_every_rule = true;
            let applied = snapshot_taken.and_then(|()| {
                for rule in rules {
                    ran_every_rule &= self.apply_rule(rule, iteration)?;
                }
                stop_for(self.run.hit_node_limit.then_some(StopReason::NodeLimit))
            });

            // Restore the invariants, once. Also after a halt, since the caller goes on to extract.
            let rebuilt = self.run.rebuild();

            let hook_verdict = self.finish_iteration(applied, rebuilt, hook)?;
            if self.run.egraph.change_counts() == counts_before {
                if !ran_every_rule {
                    self.scheduler.stalled(iteration);
                } else if !self.next_phase() {
                    return Ok(StopReason::Saturated);
                }
            }
            if hook_verdict.is_break() {
                return Ok(StopReason::Hook);
            }
            self.run.check()?;
        }
        Ok(StopReason::IterationLimit)
    }

    /// Counts an iteration of the current phase, or of the next if that has had all of its own. Returns the rules to
    /// apply, or `None` after the last phase.
    fn begin_iteration(&mut self) -> Option<Range<usize>> {
        let phases = self.rules.phases();
        // A run may be resumed with other rules, though it should not be.
        self.progress.phase = self.progress.phase.min(phases.len() - 1);
        let is_over = phases[self.progress.phase].1.is_some_and(|limit| self.progress.iterations >= limit);
        if is_over && !self.next_phase() {
            return None;
        }
        self.progress.iterations += 1;
        Some(phases[self.progress.phase].0.clone())
    }

    /// Moves to the next phase, and says whether there is one.
    fn next_phase(&mut self) -> bool {
        let phase = self.progress.phase + 1;
        let exists = phase < self.rules.phases().len();
        if exists {
            *self.progress = Progress { phase, iterations: 0 };
        }
        exists
    }

    fn take_snapshot(&mut self) -> Flow {
        debug_assert!(self.run.egraph.store().is_congruent(), "an iteration needs a rebuilt graph");
        let epoch = self.run.egraph.change_store(|store| store.end_epoch());
        self.buffers.snapshot.capture(self.run.egraph.store(), epoch, self.run.spare_bytes())?;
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
        flow?;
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
        let rhs = compiled.rhs.as_ref().map(|compiled| Instantiator { compiled, query, ops, logged_as });
        // A limited allowance counts old matches too, so it needs the full search.
        let delta_atoms =
            (allowance == Allowance::All).then(|| snapshot.delta_atoms(query, applied_epoch)).flatten();
        let mut search_from = |delta_atom| {
            let (run, scope) = (&mut self.run, Scope { applied_epoch, delta_atom });
            let search = snapshot.prepare(query, &compiled.plans, scope, plans, run.spare_bytes())?;
            let snapshot_bytes = search.memory_bytes();
            let mut applier =
                Applier { run, report, rule, query, rhs, logged_as, snapshot_bytes, probes, conditions };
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
        hook: Hook<'_, L, A>,
    ) -> Flow<ControlFlow<()>> {
        let run = &mut self.run;
        run.report.rebuild_time = run.clock.lap();
        (run.report.nodes, run.report.classes) = (run.egraph.node_count(), run.egraph.class_count());
        self.reports.push(mem::take(&mut run.report));
        let within_limits = match (applied, rebuilt) {
            (Err(Halt::Failed(error)), _) | (_, Err(Halt::Failed(error))) => return Err(Halt::Failed(error)),
            (applied, rebuilt) => applied.and(rebuilt),
        };

        let verdict = hook(run.egraph, &self.reports);
        // The hook may have changed the graph. Past a limit, only congruence is worth the time of a rebuild.
        let must_rebuild = within_limits.is_ok() || !run.egraph.store().is_congruent();
        let rebuilt = if must_rebuild { run.rebuild() } else { Ok(()) };
        let verdict = verdict.map_err(Halt::Failed)?;
        run.check_graph()?;
        within_limits.and(rebuilt).map(|()| verdict)
    }
}
