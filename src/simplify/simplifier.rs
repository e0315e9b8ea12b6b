//! The simplifier's interface.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::time::Duration;

use eqsat_engine::{Interrupt, Proof, Result, RuleSet, Term};

use super::input::{Expression, Input};
use super::rounds::{Simplified, explain_conflict};
use super::{accurate, batch, inexact};
use crate::theory::{Assumptions, Math, MathAnalysis, Options, RuleGroups, Rules, Schedule};

/// Makes expressions smaller. With the built-in rules, a result has the same value as its input wherever that has
/// a real value and the assumptions hold.
///
/// A result is never larger than its input, which comes back as it is unless it shrinks or loses a `fabs`; a long number
/// counts as several nodes. Unless a time limit is set, the same input gives the same result on any machine and any number of threads.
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
    options: Options,
}

impl Default for Simplifier {
    fn default() -> Self {
        Self::new()
    }
}

impl Simplifier {
    /// A simplifier with the default groups, no assumptions, one thread and a graph for each expression.
    pub fn new() -> Self {
        Self::with(RuleGroups::default().into(), Options::default())
    }

    /// A simplifier with these rules and options. Each method below changes one of them.
    pub fn with(rules: Rules, options: Options) -> Self {
        Self { rules, options }
    }

    /// Uses just these groups of built-in rules.
    #[must_use]
    pub fn with_groups(self, groups: RuleGroups) -> Self {
        Self { rules: groups.into(), ..self }
    }

    /// Uses just these rules, in one run with the engine's default limits on iterations and nodes.
    #[must_use]
    pub fn with_rules(self, rules: RuleSet<Math, MathAnalysis>) -> Self {
        Self { rules: rules.into(), ..self }
    }

    /// Sets what is assumed of every expression's variables.
    #[must_use]
    pub fn with_assumptions(mut self, assumptions: Assumptions) -> Self {
        self.options.assumptions = assumptions;
        self
    }

    /// Limits the iterations of each run; `None` lifts the limit.
    #[must_use]
    pub fn with_iteration_limit(mut self, limit: impl Into<Option<usize>>) -> Self {
        self.options.iteration_limit = limit.into().into();
        self
    }

    /// Limits the e-nodes of each graph; `None` lifts the limit. By default it grows with the input.
    #[must_use]
    pub fn with_node_limit(mut self, limit: impl Into<Option<usize>>) -> Self {
        self.options.node_limit = limit.into().into();
        self
    }

    /// Limits the time for each expression, or for all that share a graph. By default there is no limit.
    #[must_use]
    pub fn with_time_limit(mut self, limit: impl Into<Option<Duration>>) -> Self {
        self.options.time_limit = limit.into().into();
        self
    }

    /// Limits the bytes of each graph. By default there is no limit.
    #[must_use]
    pub fn with_memory_limit(mut self, limit: impl Into<Option<usize>>) -> Self {
        self.options.memory_limit = limit.into().into();
        self
    }

    /// Sets the scheduler.
    #[must_use]
    pub fn with_schedule(mut self, schedule: Schedule) -> Self {
        self.options.schedule = schedule;
        self
    }

    /// Whether to do arithmetic on constants. On by default.
    #[must_use]
    pub fn with_fold(mut self, fold: bool) -> Self {
        self.options.fold = fold;
        self
    }

    /// Sets the number of threads, counting the caller's; 0 is one for each core.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.options.threads = threads;
        self
    }

    /// Whether a list goes into one graph. Its expressions then share work, but none is assumed to have a value,
    /// so `(/ x x)` stays. Off by default.
    #[must_use]
    pub fn with_shared_graph(mut self, shares_graph: bool) -> Self {
        self.options.shared_graph = shares_graph;
        self
    }

    /// Whether each result comes with its [proof](Simplified::proof). That changes no result, and takes several times
    /// as long. Off by default.
    #[must_use]
    pub fn with_proofs(mut self, proofs: bool) -> Self {
        self.options.proofs = proofs;
        self
    }

    /// Makes each expression that is unfinished when `interrupt` is raised fail as interrupted.
    #[must_use]
    pub fn with_interrupt(mut self, interrupt: Interrupt) -> Self {
        self.options.interrupt = Some(interrupt);
        self
    }

    /// Measures numbers as FPCore writes them, and leaves their range to the core's precision.
    pub(crate) fn for_fpcore(mut self) -> Self {
        self.options.is_fpcore = true;
        self
    }

    /// What is assumed of every expression's variables.
    pub fn assumptions(&self) -> &Assumptions {
        &self.options.assumptions
    }

    /// All the options.
    pub fn options(&self) -> &Options {
        &self.options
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
        let mut results = self.simplify_exactly(expressions, &mut progress);
        if let Some(digits) = self.options.rounding() {
            let mut progress = |_| progress(expressions.len());
            inexact::round_all(&mut results, digits, &mut |terms| {
                self.simplify_exactly(terms, &mut progress)
            });
        }
        results
    }

    /// Simplifies a list with no rounding to digits.
    fn simplify_exactly(
        &self,
        expressions: &[impl Expression],
        progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> Vec<Result<Simplified>> {
        if self.options.keep_accuracy {
            return accurate::simplify_all(&self.rules, &self.options, expressions, progress);
        }
        batch::simplify(&self.rules, &self.options, expressions, &|_, _, result| Ok(result), progress)
    }

    /// For a caller that measures accuracy itself: this simplifier without `keep-accuracy`. Fails if that option was
    /// on, and cannot be combined with the others.
    pub(crate) fn unmeasured(mut self) -> Result<Self> {
        if self.options.keep_accuracy {
            self.options.keep_accuracy = false;
            accurate::check_measurable(&self.rules, &self.options)?;
        }
        Ok(self)
    }

    /// The rules, against which a proof from here is [checked](Rules::check_proof).
    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The term of an expression, as it was written.
    pub(crate) fn parse<'a>(
        &self,
        expression: &'a (impl Expression + ?Sized),
    ) -> Result<Cow<'a, Term<Math>>> {
        Input::parse(&self.rules, expression).map(|(term, _)| term)
    }

    /// For expressions that failed as unsound in one graph, the rewrites that joined two constants.
    pub fn explain_conflict(&self, expressions: &[impl Expression]) -> Result<Option<Proof<Math>>> {
        let inputs: Vec<_> = expressions
            .iter()
            .flat_map(|expression| Input::read(&self.rules, &self.options, expression))
            .collect();
        explain_conflict(&self.rules, &self.options, &inputs.iter().map(Input::term).collect::<Vec<_>>())
    }
}
