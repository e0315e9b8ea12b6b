//! The settings of a run, and the calls that start one.

use std::fmt;
use std::ops::ControlFlow;

use super::limits::Clock;
use super::saturation::{Buffers, Hook, Progress, Saturation};
use super::state::{Halt, Run};
use super::{Backoff, Interrupt, IterationReport, Limits, Report, Scheduler};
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
    /// may change the graph.
    pub fn run_with_hook<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        hook: impl FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
    ) -> Result<Report> {
        self.scheduler.reset();
        (self.iteration, self.progress) = (0, Progress::default());
        self.resume_with_hook(egraph, rules, hook)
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
        mut hook: impl FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
    ) -> Result<Report> {
        self.start(egraph, rules, &mut hook)
    }

    /// Sets a run up, and makes its report. The loop is [`Saturation::saturate`].
    fn start<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        hook: Hook<'_, L, A>,
    ) -> Result<Report> {
        let clock = Clock::start(self.limits.time, self.interrupt.clone());
        self.goals.iter().try_for_each(|&(a, b)| egraph.id(a.max(b).0).map(drop))?;
        self.alternatives.iter().try_for_each(|class| egraph.id(class.0).map(drop))?;
        let workers = Workers::new(self.threads);
        let first_logged_rule = rules.bind(egraph, &mut self.buffers.snapshot, &mut self.buffers.ops)?;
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
                open_goals: Some(&self.goals[..]).filter(|goals| !goals.is_empty()),
                alternatives: &self.alternatives,
                report: IterationReport::default(),
            },
            rules,
            scheduler: &mut *self.scheduler,
            buffers: &mut self.buffers,
            first_logged_rule,
            applied_epochs: vec![0; rules.rules().len()],
            first_iteration: self.iteration,
            progress: &mut self.progress,
            reports: Vec::new(),
        };
        let outcome = saturation.saturate(self.limits.iterations, hook);
        let Saturation { run, buffers, reports: iterations, .. } = saturation;
        self.iteration += iterations.len();
        if buffers.snapshot.kept_bytes() > MAX_KEPT_BYTES {
            *buffers = Buffers::default();
        }
        let stop_reason = match outcome {
            Ok(reason) | Err(Halt::Stop(reason)) => reason,
            Err(Halt::Failed(error)) => return Err(error),
        };
        let (nodes, classes, time) = (run.egraph.node_count(), run.egraph.class_count(), run.clock.elapsed());
        let unsettled = match run.egraph.analysis.fault() {
            Some(crate::Fault::Unsettled(why)) => Some(why),
            _ => None,
        };
        Ok(Report {
            stop_reason,
            iterations,
            nodes,
            classes,
            time,
            skipped_phases: rules.phase_names_from(self.progress.next_to_begin()),
            unsettled,
            rule_names: rules.names().clone(),
        })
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
