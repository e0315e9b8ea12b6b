//! Runs rules, and keeps what Herbie asks about the run afterwards.

use std::cell::Cell;
use std::ops::ControlFlow;

use eqsat::run::{Backoff, EveryRule, IterationReport};
use eqsat::{Id, Limits, Report, Result, Runner, StopReason};

use crate::costs::BestTerms;
use crate::folding::EGraph;
use crate::rule_cache::Rules;

/// The stop reason for a graph that has not run, or whose run failed.
pub const NO_STOP_REASON: u32 = 4;

/// The size of a graph at the start of an iteration, and the time that the iteration took.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Iteration {
    /// The number of e-nodes.
    pub nodes: u32,
    /// The number of e-classes.
    pub classes: u32,
    /// The time, in seconds.
    pub seconds: f64,
}

impl Iteration {
    pub(crate) fn starting_at(egraph: &EGraph) -> Self {
        Self { nodes: egraph.node_count() as u32, classes: egraph.class_count() as u32, seconds: 0.0 }
    }
}

/// The limits and the scheduler that Herbie passes. `u32::MAX` is no limit.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub iteration_limit: u32,
    pub node_limit: u32,
    pub simple_scheduler: bool,
}

thread_local! {
    /// Herbie's runs are many and short, so each thread keeps a runner for its buffers.
    static RUNNER: Cell<Option<Runner>> = const { Cell::new(None) };
}

impl Settings {
    fn configure(self, runner: Runner) -> Runner {
        let limit = |limit: u32| (limit != u32::MAX).then_some(limit as usize);
        let limits =
            Limits::NONE.with_iterations(limit(self.iteration_limit)).with_nodes(limit(self.node_limit));
        let runner = runner.with_limits(limits);
        if self.simple_scheduler {
            runner.with_scheduler(EveryRule)
        } else {
            runner.with_scheduler(Backoff::default())
        }
    }
}

#[derive(Debug)]
pub struct History {
    /// Never empty.
    pub iterations: Vec<Iteration>,
    /// After each iteration. Never empty.
    best_terms: Vec<BestTerms>,
    report: Report,
    is_unsound: bool,
}

impl History {
    pub fn run(egraph: &mut EGraph, roots: &[Id], rules: &Rules, settings: Settings) -> Result<Self> {
        let (mut iterations, mut best_terms) = (Vec::new(), Vec::new());
        // A graph that is unsound already is not run further.
        let settings =
            if egraph.analysis.is_unsound { Settings { iteration_limit: 0, ..settings } } else { settings };
        let mut next = Iteration::starting_at(egraph);
        let mut record = |egraph: &mut EGraph, reports: &[IterationReport]| {
            let seconds = reports.last().map_or(0.0, |report| report.time().as_secs_f64());
            iterations.push(Iteration { seconds, ..next });
            next = Iteration::starting_at(egraph);
            best_terms.push(BestTerms::new(egraph, roots)?);
            Ok(if egraph.analysis.is_unsound { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let mut runner = settings.configure(RUNNER.take().unwrap_or_default());
        let report = runner.run_with_hook(egraph, rules, &mut record)?;
        RUNNER.set(Some(runner));
        // Herbie needs one iteration at least, and expects an empty one after that which went wrong.
        let (is_unsound, count) = (egraph.analysis.is_unsound, report.iterations.len());
        if count == 0 || is_unsound && count < settings.iteration_limit as usize {
            let _ = record(egraph, &[])?;
        }
        Ok(Self { iterations, best_terms, report, is_unsound })
    }

    pub fn stop_reason(&self) -> u32 {
        match self.report.stop_reason {
            _ if self.is_unsound => 3,
            StopReason::Saturated => 0,
            StopReason::IterationLimit => 1,
            StopReason::NodeLimit => 2,
            _ => NO_STOP_REASON,
        }
    }

    /// The best terms after an iteration, or after the last sound one if that is earlier.
    pub fn best_terms(&self, iteration: u32) -> &BestTerms {
        let from_end = if self.is_unsound { 3 } else { 1 };
        &self.best_terms[self.best_terms.len().saturating_sub(from_end).min(iteration as usize)]
    }

    pub fn times_applied(&self, name: &str) -> usize {
        let named = self
            .report
            .rules()
            .into_iter()
            .filter(|rule| self.report.rule_names()[rule.rule].as_str() == name);
        named.map(|rule| rule.applications).sum()
    }
}
