//! The loop of equality saturation.

use std::fmt;
use std::ops::ControlFlow;

use super::iteration::Buffers;
use super::limits::Clock;
use super::state::{Flow, Halt, Run};
use super::{Backoff, Interrupt, IterationReport, Limits, Report, Scheduler, StopReason};
use crate::workers::Workers;
use crate::{Analysis, EGraph, Id, Language, Result, RuleSet};

/// Applies rules to a graph until it is saturated or something stops it.
///
/// Whatever ends a run, the graph is congruent afterwards, and can be extracted from and run further. A runner
/// keeps its buffers and threads, so one that is used for many short runs is faster than one for each.
///
/// ```
/// use eqsat::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol};
///
/// let rules = RuleSet::parse("commute: (+ ?a ?b) => (+ ?b ?a)")?;
/// let mut egraph = EGraph::<Symbol>::default();
/// let (ab, ba) = (egraph.add_expr("(+ a b)")?, egraph.add_expr("(+ b a)")?);
/// let report = Runner::new().with_limits(Limits::default().with_nodes(1000)).run(&mut egraph, &rules)?;
/// assert_eq!(report.stop_reason, StopReason::Saturated);
/// assert!(egraph.are_equal(ab, ba));
/// # Ok::<(), eqsat::Error>(())
/// ```
pub struct Runner {
    /// The limits of each run. Iterations and time count from the start of a call, also when it resumes.
    pub limits: Limits,
    /// Pairs of classes. If there are any, a run stops as soon as both of every pair are equal.
    pub goals: Vec<(Id, Id)>,
    scheduler: Box<dyn Scheduler>,
    interrupt: Option<Interrupt>,
    threads: usize,
    merges_past_node_limit: bool,
    /// The iterations since the scheduler was reset.
    iteration: usize,
    workers: Workers,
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

type Hook<'a, L, A> = &'a mut dyn FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>;

impl Runner {
    /// A runner with the default [`Limits`], the [`Backoff`] scheduler and one thread.
    pub fn new() -> Self {
        Self {
            limits: Limits::default(),
            goals: Vec::new(),
            scheduler: Box::new(Backoff::default()),
            interrupt: None,
            threads: 1,
            merges_past_node_limit: false,
            iteration: 0,
            workers: Workers::default(),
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
        self.iteration = 0;
        self.resume_with_hook(egraph, rules, hook)
    }

    /// As [`run`](Self::run), but the scheduler remembers the last run, which had the same rules.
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
        self.saturate(egraph, rules, &mut hook)
    }

    fn saturate<L: Language, A: Analysis<L>>(
        &mut self,
        egraph: &mut EGraph<L, A>,
        rules: &RuleSet<L, A>,
        hook: Hook<'_, L, A>,
    ) -> Result<Report> {
        let clock = Clock::start(self.limits.time, self.interrupt.clone());
        self.goals.iter().try_for_each(|&(a, b)| egraph.id(a.max(b).0).map(drop))?;
        self.workers.resize(self.threads)?;
        let buffers = &mut self.buffers;
        let first_logged_rule = rules.bind(egraph, &mut buffers.snapshot, &mut buffers.ops)?;
        egraph.store.renew_epochs();
        egraph.store.is_frugal = self.limits.memory.is_some();
        buffers.seen_epochs.clear();
        buffers.seen_epochs.resize(rules.rules().len(), 0);
        let mut run = Run {
            egraph,
            clock,
            workers: &self.workers,
            node_limit: self.limits.nodes.unwrap_or(usize::MAX),
            byte_limit: self.limits.memory.unwrap_or(usize::MAX),
            merges_past_node_limit: self.merges_past_node_limit,
            lacked_room: false,
            open_goals: Some(&self.goals[..]).filter(|goals| !goals.is_empty()),
            first_logged_rule,
        };

        let mut iterations = Vec::new();
        let mut flow = run.rebuild().and_then(|()| run.check());
        let stop_reason = loop {
            match flow {
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Stop(reason)) => break reason,
                Ok(()) if self.limits.iterations == Some(iterations.len()) => {
                    break StopReason::IterationLimit;
                }
                Ok(()) => {
                    flow = run.iterate(
                        rules,
                        self.iteration,
                        &mut *self.scheduler,
                        buffers,
                        &mut iterations,
                        hook,
                    )
                }
            }
            self.iteration += 1;
        };
        let (nodes, classes) = (run.egraph.node_count(), run.egraph.class_count());
        Ok(Report {
            stop_reason,
            iterations,
            nodes,
            classes,
            time: run.clock.elapsed(),
            rule_names: rules.names().clone(),
        })
    }
}

impl<L: Language, A: Analysis<L>> Run<'_, L, A> {
    /// Restores congruence, and runs the analysis for as long as the limits allow.
    fn rebuild(&mut self) -> Flow {
        // Folding must be able to finish at the node limit, but an analysis that adds without end must not.
        let node_limit = self.node_limit.max(self.egraph.node_count()).saturating_mul(2).saturating_add(64);
        let mut reason = None;
        self.egraph.rebuild_until(&mut |egraph| {
            let too_many_nodes = (egraph.node_count() > node_limit).then_some(StopReason::NodeLimit);
            let too_large =
                || (egraph.memory_bytes() / 9 * 8 > self.byte_limit).then_some(StopReason::MemoryLimit);
            reason = self.clock.alarm_now().or(too_many_nodes).or_else(too_large);
            reason.is_some()
        })?;
        reason.map_or(Ok(()), |reason| Err(Halt::Stop(reason)))
    }

    fn iterate(
        &mut self,
        rules: &RuleSet<L, A>,
        iteration: usize,
        scheduler: &mut dyn Scheduler,
        buffers: &mut Buffers,
        reports: &mut Vec<IterationReport>,
        hook: Hook<'_, L, A>,
    ) -> Flow {
        self.clock.lap();
        self.egraph.compact();
        let version = self.egraph.version();
        let mut report = IterationReport::default();
        let applied = self.apply_rules(rules, iteration, scheduler, buffers, &mut report);
        let rebuilt = self.rebuild();
        report.rebuild_time = self.clock.lap();
        (report.nodes, report.classes) = (self.egraph.node_count(), self.egraph.class_count());
        reports.push(report);
        let outcome = match (applied, rebuilt) {
            (Err(Halt::Failed(error)), _) | (_, Err(Halt::Failed(error))) => return Err(Halt::Failed(error)),
            (applied, rebuilt) => applied.and_then(|outcome| rebuilt.map(|()| outcome)),
        };

        let verdict = hook(self.egraph, reports);
        let rebuilt =
            if outcome.is_ok() || !self.egraph.store.is_congruent() { self.rebuild() } else { Ok(()) };
        let verdict = verdict.map_err(Halt::Failed)?;
        // What the graph has come to outranks the limit that struck on the way there.
        self.check_graph()?;
        let outcome = outcome?;
        rebuilt?;
        let is_unchanged = self.egraph.version() == version;
        if is_unchanged && !outcome.held_a_rule_back {
            return Err(Halt::Stop(StopReason::Saturated));
        }
        if is_unchanged {
            scheduler.stalled(iteration);
        }
        if verdict.is_break() { Err(Halt::Stop(StopReason::Hook)) } else { self.check() }
    }
}
