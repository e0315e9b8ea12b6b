//! What a run did, and why it stopped.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::Symbol;
use crate::term::excerpt;

/// Why a run stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// No rule can change the graph any more.
    Saturated,
    /// The limit on iterations was reached.
    IterationLimit,
    /// A match needed a node past the limit.
    NodeLimit,
    /// The time ran out.
    TimeLimit,
    /// The limit on memory was reached, or the system had no more.
    MemoryLimit,
    /// The analysis found two unequal things merged. The text says which.
    Unsound(String),
    /// Both sides of every goal are equal.
    Goal,
    /// The hook asked to stop.
    Hook,
    /// The run's [`Interrupt`](super::Interrupt) was raised.
    Interrupted,
}

impl StopReason {
    /// The reason's fixed name, such as `iter-limit`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Saturated => "saturated",
            Self::IterationLimit => "iter-limit",
            Self::NodeLimit => "node-limit",
            Self::TimeLimit => "time-limit",
            Self::MemoryLimit => "memory-limit",
            Self::Unsound(_) => "unsound",
            Self::Goal => "goal",
            Self::Hook => "hook",
            Self::Interrupted => "interrupted",
        }
    }

    /// A sentence for people, if this is a limit and it kept some phases from running.
    pub fn describe_skipped(&self, phases: &[Symbol]) -> Option<String> {
        let is_limit =
            matches!(self, Self::IterationLimit | Self::NodeLimit | Self::TimeLimit | Self::MemoryLimit);
        (is_limit && !phases.is_empty()).then(|| {
            let noun = if phases.len() == 1 { "phase" } else { "phases" };
            let names: Vec<_> = phases.iter().map(|name| format!("`{}`", excerpt(name.as_str()))).collect();
            format!("the run stopped at its {self}, so {noun} {} did not run", names.join(", "))
        })
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsound(what) => write!(f, "unsound: {what}"),
            _ => f.write_str(self.name()),
        }
    }
}

/// What one rule did, in an iteration or a whole run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleReport {
    /// The rule's position in its set.
    pub rule: usize,
    /// The matches found. One that is found again in a later iteration counts again, but without backoff a
    /// search of a large graph may pass over old ones.
    pub matches: usize,
    /// The matches that changed the graph.
    pub applications: usize,
    /// The times that it had more matches than the scheduler allowed.
    pub bans: usize,
    /// The time spent searching for it and applying it.
    pub time: Duration,
}

/// What one iteration did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct IterationReport {
    /// The e-nodes at its end.
    pub nodes: usize,
    /// The e-classes at its end.
    pub classes: usize,
    /// The time spent indexing the graph and searching it.
    pub search_time: Duration,
    /// The time spent applying matches.
    pub apply_time: Duration,
    /// The time spent rebuilding.
    pub rebuild_time: Duration,
    /// The rules that were searched for, in order.
    pub rules: Vec<RuleReport>,
}

impl IterationReport {
    /// The matches of all rules.
    pub fn matches(&self) -> usize {
        self.rules.iter().map(|rule| rule.matches).sum()
    }

    /// The matches that changed the graph.
    pub fn applications(&self) -> usize {
        self.rules.iter().map(|rule| rule.applications).sum()
    }

    /// The time that the iteration took.
    pub fn time(&self) -> Duration {
        self.search_time + self.apply_time + self.rebuild_time
    }
}

/// What a run did. It prints as a table with a row for each rule that matched.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Why it stopped.
    pub stop_reason: StopReason,
    /// Each iteration, the last one perhaps cut short.
    pub iterations: Vec<IterationReport>,
    /// The e-nodes at its end.
    pub nodes: usize,
    /// The e-classes at its end.
    pub classes: usize,
    /// The time that it took, with its hooks.
    pub time: Duration,
    /// The names of the phases that had not begun when it stopped, in order. Rules outside any phase go by the first
    /// of them, as in `(commute ...)`.
    pub skipped_phases: Vec<Symbol>,
    /// What did not [settle](crate::Fault::Unsettled), if that is why it stopped.
    pub(super) unsettled: Option<String>,
    pub(super) rule_names: Arc<[Symbol]>,
}

impl Report {
    /// The name of each rule, by position.
    pub fn rule_names(&self) -> &[Symbol] {
        &self.rule_names
    }

    /// Each rule's totals over the run, by position.
    pub fn rules(&self) -> Vec<RuleReport> {
        let mut totals: Vec<_> =
            (0..self.rule_names.len()).map(|rule| RuleReport { rule, ..Default::default() }).collect();
        for turn in self.iterations.iter().flat_map(|iteration| &iteration.rules) {
            let total = &mut totals[turn.rule];
            total.matches += turn.matches;
            total.applications += turn.applications;
            total.bans += turn.bans;
            total.time += turn.time;
        }
        totals
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let name = |rule: &RuleReport| self.rule_names[rule.rule].as_str();
        let (matched, unmatched): (Vec<_>, Vec<_>) =
            self.rules().into_iter().partition(|rule| rule.matches > 0);
        let width = matched.iter().map(|rule| name(rule).chars().count()).fold(4, usize::max).min(60);
        writeln!(
            f,
            "{:width$}  {:>10}  {:>12}  {:>4}  {:>10}",
            "rule", "matches", "applications", "bans", "time (ms)"
        )?;
        for rule in &matched {
            let RuleReport { matches, applications, bans, time, .. } = *rule;
            let time = milliseconds(time);
            writeln!(f, "{:width$}  {matches:>10}  {applications:>12}  {bans:>4}  {time:>10.3}", name(rule))?;
        }
        if !unmatched.is_empty() {
            writeln!(f, "rules with no match: {}", unmatched.len())?;
        }
        if !self.skipped_phases.is_empty() {
            let names: Vec<_> = self.skipped_phases.iter().map(Symbol::as_str).collect();
            writeln!(f, "phases that did not run: {}", names.join(", "))?;
        }
        let (iterations, time) = (self.iterations.len(), milliseconds(self.time));
        writeln!(
            f,
            "iterations: {iterations}, nodes: {}, classes: {}, time: {time:.3} ms",
            self.nodes, self.classes
        )?;
        write!(f, "stopped: {}", self.stop_reason)?;
        self.unsettled.iter().try_for_each(|why| write!(f, ", because {why}"))
    }
}
