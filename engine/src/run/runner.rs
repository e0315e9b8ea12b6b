//! The settings of a run, and the calls that start one.

use std::borrow::Cow;
use std::fmt;
use std::ops::ControlFlow;

use super::limits::Clock;
use super::progress::Progress;
use super::restart::{Restarts, tops};
use super::saturation::{Buffers, Ending, Saturation};
use super::state::{Flow, Halt, Run};
use super::steering::Hook;
use super::{Backoff, Interrupt, IterationReport, Limits, Report, Scheduler, Steering, StopReason};
use crate::rewrite::Step;
use crate::workers::Workers;
use crate::{Analysis, EGraph, Id, Language, Result, RuleSet};

/// A runner frees its buffers after a run whose snapshot took more than this. Such a run is long beside the time to
/// allocate them again, and a host's graph keeps its runner for life.
const MAX_KEPT_BYTES: usize = 4 << 20;

/// Applies rules to a graph until it is saturated or something stops it.
///
/// Whatever ends a run, the graph is congruent afterwards, and can be extracted from and run further. A runner
/// keeps its buffers while they are small, so one that is used for many short runs is faster than one for each.
///
/// ```
/// use eqsat_engine::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol};
///
/// let rules = RuleSet::parse("commute: (+ ?a ?b) => (+ ?b ?a)")?;
/// let mut egraph = EGraph::<Symbol>::default();
/// let (ab, ba) = (egraph.add_expr("(+ a b)")?, egraph.add_expr("(+ b a)")?);
/// let report = Runner::new().with_limits(Limits::default().with_nodes(1000)).run(&mut egraph, &rules)?;
/// assert_eq!(report.stop_reason, StopReason::Saturated);
/// assert!(egraph.are_equal(ab, ba));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub struct Runner {
    /// The limits of each run. Iterations and time count from the start of a call, also when it resumes.
    pub limits: Limits,
    /// Pairs of classes. If there are any, a run stops as soon as both of every pair are equal.
    pub goals: Vec<(Id, Id)>,
    /// Classes that may each stand in for the second class of any goal.
    pub alternatives: Vec<Id>,
    /// The classes whose cheapest terms a schedule's `restart` keeps, with those of the goals. If there are none, it
    /// keeps the classes that were no part of another when the run began.
    pub roots: Vec<Id>,
    scheduler: Box<dyn Scheduler>,
    interrupt: Option<Interrupt>,
    threads: usize,
    merges_past_node_limit: bool,
    /// The iterations since the scheduler was reset.
    iteration: usize,
    progress: Progress,
    buffers: Buffers,
}

impl Default for Runner {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner")
            .field("limits", &self.limits)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

impl Runner {
    /// A runner with the default [`Limits`], the [`Backoff`] scheduler and one thread.
    pub fn new() -> Self {
        Self {
            limits: Limits::default(),
            goals: Vec::new(),
            alternatives: Vec::new(),
            roots: Vec::new(),
            scheduler: Box::new(Backoff::default()),
            interrupt: None,
            threads: 1,
            merges_past_node_limit: false,
            iteration: 0,
            progress: Progress::default(),
            buffers: Buffers::default(),
        }
    }

    /// Sets the limits.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the scheduler.
    #[must_use]
    pub fn with_scheduler(self, scheduler: impl Scheduler + 'static) -> Self {
        Self { scheduler: Box::new(scheduler), ..self }
    }

    /// Adds a [goal](Self::goals).
    #[must_use]
    pub fn with_goal(mut self, a: Id, b: Id) -> Self {
        self.goals.push((a, b));
        self
    }

    /// Makes runs stop when `interrupt` is raised.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// Sets the number of threads, counting the caller's; 0 is one for each core. The graph and the counts in
    /// the report are the same for any number, and conditions, analyses and hooks stay on the caller's thread.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { threads: if threads == 0 { cores() } else { threads }, ..self }
    }

    /// Whether the iteration that reaches the node limit goes on to apply every match that adds no node. That
    /// finds more equalities in a graph of the same size, at the cost of finishing the search. Off by default.
    #[must_use]
    pub fn with_merges_past_node_limit(self, enabled: bool) -> Self {
        Self { merges_past_node_limit: enabled, ..self }
    }

    /// Runs the rules. Fails only on a goal that is not in the graph, or where a rule's or the analysis's
    /// own code fails.
    pub fn run<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
    ) -> Result<Report> {
        self.run_with_hook(egraph, rules, |_, _| Ok(ControlFlow::Continue(())))
    }

    /// As [`run`](Self::run), calling `hook` after each iteration with the reports of this run so far. The hook
    /// may change the graph. After a schedule's `restart`, it sees a new graph, with other ids.
    pub fn run_with_hook<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        hook: impl FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
    ) -> Result<Report> {
        self.reset();
        self.resume_with_hook(egraph, rules, hook)
    }

    /// Forgets the last run, so that resuming starts a new one.
    pub fn reset(&mut self) {
        self.scheduler.reset();
        (self.iteration, self.progress) = (0, Progress::default());
    }

    /// As [`run`](Self::run), but with the scheduler's memory and the phase of the last run, which had the same rules.
    pub fn resume<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
    ) -> Result<Report> {
        self.resume_with_hook(egraph, rules, |_, _| Ok(ControlFlow::Continue(())))
    }

    /// As [`resume`](Self::resume), with the hook of [`run_with_hook`](Self::run_with_hook).
    pub fn resume_with_hook<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        hook: impl FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
    ) -> Result<Report> {
        self.resume_steered(egraph, rules, &mut Hook(hook))
    }

    /// As [`resume`](Self::resume), with a hook and a say in each `restart`.
    pub fn resume_steered<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        steering: &mut dyn Steering<L, A>,
    ) -> Result<Report> {
        let mut clock = Clock::start(self.limits.time, self.interrupt.clone());
        let aims = self.goals.iter().flat_map(|&(a, b)| [a, b]).chain(self.alternatives.iter().copied());
        aims.clone().chain(self.roots.iter().copied()).try_for_each(|class| egraph.id(class.0).map(drop))?;
        let rules = &*rules.agree_with(egraph)?;
        let mut carried = Vec::new();
        if rules.steps().iter().any(|step| matches!(step, Step::Restart)) {
            carried.extend(aims);
            carried.extend(if self.roots.is_empty() { tops(egraph)? } else { self.roots.clone() });
        }

        let (mut iterations, mut restarts) = (Vec::new(), Restarts::new(carried));
        let outcome =
            self.follow_schedule(egraph, rules, steering, &mut clock, &mut iterations, &mut restarts);
        let returned = restarts.go_home(egraph);
        self.iteration += iterations.len();
        if self.buffers.snapshot.kept_bytes() > MAX_KEPT_BYTES {
            self.buffers = Buffers::default();
        }
        let stop_reason = match outcome {
            Ok(reason) | Err(Halt::Stop(reason)) => reason,
            Err(Halt::Failed(error)) => return Err(error),
        };
        if returned? {
            // The copy's analysis is brought up to date, in the time that is left.
            egraph.rebuild_until(Workers::none(), &mut |_| clock.alarm_now().is_some())?;
        }
        let (nodes, classes, time) = (egraph.node_count(), egraph.class_count(), clock.elapsed());
        let unsettled = match egraph.analysis.fault() {
            Some(crate::Fault::Unsettled(why)) => Some(why),
            _ => None,
        };
        Ok(Report {
            stop_reason,
            iterations,
            nodes,
            classes,
            time,
            skipped_phases: self.progress.skipped_phases(rules.steps()),
            unsettled,
            rule_names: rules.names().clone(),
        })
    }

    /// Runs on one graph after another. The loop for each is [`Saturation::saturate`].
    fn follow_schedule<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        steering: &mut dyn Steering<L, A>,
        clock: &mut Clock,
        reports: &mut Vec<IterationReport>,
        restarts: &mut Restarts<L, A::Data>,
    ) -> Flow<StopReason> {
        let (workers, mut last_ending) = (Workers::new(self.threads), StopReason::IterationLimit);
        let (mut goals, mut alternatives) = (Cow::from(&self.goals), Cow::from(&self.alternatives));
        loop {
            let first_logged_rule = rules.bind(egraph, &mut self.buffers.snapshot, &mut self.buffers.ops);
            egraph.change_store(|store| store.begin_run(self.limits.memory.is_some()));
            let mut saturation = Saturation {
                run: Run {
                    egraph,
                    clock,
                    workers: &workers,
                    node_limit: self.limits.nodes.unwrap_or(usize::MAX),
                    byte_limit: self.limits.memory.unwrap_or(usize::MAX),
                    merges_past_node_limit: self.merges_past_node_limit,
                    hit_node_limit: false,
                    open_goals: Some(&goals[..]).filter(|goals| !goals.is_empty()),
                    alternatives: &alternatives,
                    report: IterationReport::default(),
                },
                rules,
                scheduler: &mut *self.scheduler,
                buffers: &mut self.buffers,
                first_logged_rule: first_logged_rule.map_err(Halt::Failed)?,
                applied_epochs: vec![0; rules.rules().len()],
                first_iteration: self.iteration,
                progress: &mut self.progress,
                reports,
                last_ending: &mut last_ending,
                index: None,
                firing: Default::default(),
            };
            if let Ending::Stop(reason) = saturation.saturate(self.limits.iterations, steering)? {
                return Ok(reason);
            }
            self.progress.note_restart(restarts.restart(egraph, steering)?);
            self.scheduler.reset();
            let (of_goals, later) = restarts.current_ids().split_at(2 * goals.len());
            goals = of_goals.chunks(2).map(|pair| (pair[0], pair[1])).collect();
            alternatives = later[..alternatives.len()].to_vec().into();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Symbol;
    use crate::run::EveryRule;

    #[test]
    fn buffers_outlast_a_small_run_but_not_a_large_one() -> Result<()> {
        let rules = RuleSet::parse("commute: (+ ?a ?b) => (+ ?b ?a)")?;
        let mut runner = Runner::new().with_scheduler(EveryRule).with_limits(Limits::NONE.with_iterations(1));
        // A sum takes four words of a snapshot.
        for (sums, are_kept) in [(10, true), (MAX_KEPT_BYTES / 16, false), (10, true)] {
            let mut egraph = EGraph::<Symbol>::default();
            egraph.add_expr(&format!("{}x{}", "(+ ".repeat(sums), " y)".repeat(sums)))?;
            runner.run(&mut egraph, &rules)?;
            assert_eq!(runner.buffers.snapshot.kept_bytes() > 0, are_kept);
            assert_eq!(runner.resume(&mut egraph, &rules)?.nodes, 2 * sums + 2);
        }
        Ok(())
    }
}
