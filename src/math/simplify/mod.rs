//! The simplifier: expressions in, smaller equal ones out.

mod batch;
mod input;
mod order;
mod rounds;

use std::ops::ControlFlow;
use std::time::Duration;

use super::{Assumptions, Math, MathAnalysis, RuleGroups};
use crate::run::Backoff;
use crate::{Interrupt, Result, RuleSet, StopReason, Term};

pub use input::Expression;

/// Makes expressions smaller. With the built-in rules, a result has the same value as its input wherever that has
/// a real value and the assumptions hold.
///
/// A result is never larger than its input, which comes back as it is unless it shrinks or loses a `fabs`. Unless a
/// time limit is set, the same input gives the same result on any machine and any number of threads.
///
/// ```
/// use eqsat::math::{Assumptions, Simplifier};
///
/// let simplifier = Simplifier::new().with_assumptions(Assumptions::parse(["(>= x 0)"])?);
/// assert_eq!(simplifier.simplify("(sqrt (* x x))")?.term.to_string(), "x");
///
/// let results = simplifier.simplify_all(&["(/ (* a 2) 2)", "(+ a"]);
/// assert_eq!(results[0].as_ref().unwrap().term.to_string(), "a");
/// assert!(results[1].is_err());
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simplifier {
    rules: Rules,
    assumptions: Assumptions,
    /// For these two limits, the outer `None` leaves the choice to the simplifier and the inner lifts the limit.
    iteration_limit: Option<Option<usize>>,
    node_limit: Option<Option<usize>>,
    time_limit: Option<Duration>,
    memory_limit: Option<usize>,
    schedule: Schedule,
    fold: bool,
    threads: usize,
    shares_graph: bool,
    interrupt: Option<Interrupt>,
}

#[derive(Clone, Debug)]
enum Rules {
    BuiltIn(RuleGroups),
    Own(RuleSet<Math, MathAnalysis>),
}

/// Which scheduler a [`Simplifier`] gives to each of its runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Schedule {
    /// Backoff, with settings that suit the rules and the size of the input.
    #[default]
    Automatic,
    /// Backoff, with the caller's settings.
    Backoff(Backoff),
    /// Every match of every rule, in every iteration.
    Simple,
}

/// One simplified expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simplified {
    /// The smallest equal term that was found.
    pub term: Term<Math>,
    /// Why the last run stopped.
    pub stop_reason: StopReason,
    /// The iterations of all runs.
    pub iterations: usize,
    /// The e-nodes of the largest graph.
    pub nodes: usize,
}

impl Default for Simplifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Simplifier {
    /// A simplifier with the default groups, no assumptions, one thread and a graph for each expression.
    pub fn new() -> Self {
        Self {
            rules: Rules::BuiltIn(RuleGroups::default()),
            assumptions: Assumptions::default(),
            iteration_limit: None,
            node_limit: None,
            time_limit: None,
            memory_limit: None,
            schedule: Schedule::Automatic,
            fold: true,
            threads: 1,
            shares_graph: false,
            interrupt: None,
        }
    }

    /// Uses these groups of built-in rules.
    #[must_use]
    pub fn with_groups(self, groups: RuleGroups) -> Self {
        Self { rules: Rules::BuiltIn(groups), ..self }
    }

    /// Uses just these rules, in one run with the engine's default limits on iterations and nodes.
    #[must_use]
    pub fn with_rules(self, rules: RuleSet<Math, MathAnalysis>) -> Self {
        Self { rules: Rules::Own(rules), ..self }
    }

    /// Sets what is assumed of every expression's variables.
    #[must_use]
    pub fn with_assumptions(self, assumptions: Assumptions) -> Self {
        Self { assumptions, ..self }
    }

    /// Limits the iterations of each run; `None` lifts the limit.
    #[must_use]
    pub fn with_iteration_limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { iteration_limit: Some(limit.into()), ..self }
    }

    /// Limits the e-nodes of each graph; `None` lifts the limit. By default it grows with the input.
    #[must_use]
    pub fn with_node_limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { node_limit: Some(limit.into()), ..self }
    }

    /// Limits the time for each expression, or for all that share a graph. By default there is no limit.
    #[must_use]
    pub fn with_time_limit(self, limit: impl Into<Option<Duration>>) -> Self {
        Self { time_limit: limit.into(), ..self }
    }

    /// Limits the bytes of each graph. By default there is no limit.
    #[must_use]
    pub fn with_memory_limit(self, limit: impl Into<Option<usize>>) -> Self {
        Self { memory_limit: limit.into(), ..self }
    }

    /// Sets the scheduler.
    #[must_use]
    pub fn with_schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    /// Whether to do arithmetic on constants. On by default.
    #[must_use]
    pub fn with_fold(self, fold: bool) -> Self {
        Self { fold, ..self }
    }

    /// Sets the number of threads, counting the caller's; 0 is one for each core.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Whether a list goes into one graph. Its expressions then share work, but none is assumed to have a value,
    /// so `(/ x x)` stays. Off by default.
    #[must_use]
    pub fn with_shared_graph(self, shares_graph: bool) -> Self {
        Self { shares_graph, ..self }
    }

    /// Makes each expression that is unfinished when `interrupt` is raised fail as interrupted.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// What is assumed of every expression's variables.
    pub fn assumptions(&self) -> &Assumptions {
        &self.assumptions
    }

    fn has_built_in_rules(&self) -> bool {
        matches!(self.rules, Rules::BuiltIn(_))
    }

    /// Simplifies one expression.
    pub fn simplify(&self, expression: &(impl Expression + ?Sized)) -> Result<Simplified> {
        self.simplify_all(&[expression]).swap_remove(0)
    }

    /// Simplifies a list, and gives a result or an error for each item, in order.
    pub fn simplify_all(&self, expressions: &[impl Expression]) -> Vec<Result<Simplified>> {
        self.simplify_all_with_progress(expressions, |_| ControlFlow::Continue(()))
    }

    /// As [`simplify_all`](Self::simplify_all), telling `progress` how many items are finished. It is called on
    /// the caller's thread, after each iteration and each item there. If it breaks, the unfinished items fail as
    /// interrupted.
    pub fn simplify_all_with_progress(
        &self,
        expressions: &[impl Expression],
        mut progress: impl FnMut(usize) -> ControlFlow<()>,
    ) -> Vec<Result<Simplified>> {
        if self.shares_graph {
            batch::together(self, expressions, &mut progress)
        } else {
            batch::apart(self, expressions, &mut progress)
        }
    }
}
