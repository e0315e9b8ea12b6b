//! The search for one graph's expressions: collect, run the rules, extract, and start again from the result.
//!
//! Several small graphs reach further than one large one, because each starts without the forms that led nowhere.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Rules, Schedule, Simplified, Simplifier};
use crate::math::assumptions::contradiction;
use crate::math::collect::collect;
use crate::math::domain::{add_nodes, assume_within};
use crate::math::style::{Readable, Style};
use crate::math::{Facts, Math, MathAnalysis, Range, RuleGroup};
use crate::run::{Backoff, BackoffSettings, EveryRule};
use crate::{
    EGraph, Error, ErrorKind, Extractor, Id, Interrupt, Limits, Report, Result, RuleSet, Runner, StopReason,
    Term,
};

const MAX_ROUNDS: usize = 6;
const ITERATIONS: usize = 8;
const NODES_FOR_EACH_TERM: usize = 200;
const NODES_FOR_EACH_NODE: usize = 20;
const MATCHES: usize = 60;
const BAN: usize = 2;
/// The most nodes that the rules add by default, however large the input.
const MAX_GROWTH: usize = 200_000;

/// The groups whose work collecting does. It runs only if all are chosen.
const COLLECTED_GROUPS: [RuleGroup; 5] = [
    RuleGroup::Arithmetic,
    RuleGroup::Fractions,
    RuleGroup::Polynomials,
    RuleGroup::Powers,
    RuleGroup::Absolute,
];

type MathGraph = EGraph<Math, MathAnalysis>;
/// Asked between steps; `false` cancels.
type Proceed<'a> = &'a mut dyn FnMut() -> bool;

pub(super) fn interruption() -> Error {
    Error::new(ErrorKind::Interrupted, "interrupted before the expression was simplified")
}

/// What one thread keeps from one expression to the next. None of it affects a result.
pub(super) struct Worker<'a> {
    options: &'a Simplifier,
    rules: RuleSet<Math, MathAnalysis>,
    runner: Runner,
    /// A graph with the assumptions and nothing else.
    blank: MathGraph,
    collects: bool,
    started: Instant,
}

/// The terms of one graph, as far as the rounds have brought them.
struct Search {
    terms: Vec<Term<Math>>,
    /// Whether each term may be taken to have a value.
    assumes_values: bool,
    /// What earlier rounds knew of the variables, from parts of the input that may since have gone.
    variables: Vec<(Math, Facts)>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(options: &'a Simplifier, threads: usize) -> Result<Self> {
        let (rules, collects) = match &options.rules {
            Rules::BuiltIn(groups) => {
                (groups.rules()?, COLLECTED_GROUPS.iter().all(|&group| groups.contains(group)))
            }
            Rules::Own(rules) => (rules.clone(), false),
        };
        let mut runner = Runner::new().with_threads(threads).with_merges_past_node_limit(true);
        if let Some(interrupt) = &options.interrupt {
            runner = runner.with_interrupt(interrupt.clone());
        }
        let mut blank = EGraph::new(MathAnalysis::new(options.fold));
        options.assumptions.apply(&mut blank)?;
        Ok(Self {
            options,
            rules,
            runner,
            blank,
            collects: collects && options.fold,
            started: Instant::now(),
        })
    }

    /// Simplifies a term that has a graph to itself, and so may be assumed to have a value.
    pub(super) fn alone(&mut self, term: &Term<Math>, proceed: Proceed<'_>) -> Result<Simplified> {
        self.started = Instant::now();
        let mut results = match self.search(&[term], true, proceed) {
            // Anything follows from assuming a value for a term that has none, such as (/ 1 0).
            Err(error) if error.kind() == ErrorKind::Unsound => self.search(&[term], false, proceed),
            outcome => outcome,
        }?;
        Ok(results.swap_remove(0))
    }

    /// Simplifies terms in one graph, where one's domain must not narrow another's.
    pub(super) fn together(
        &mut self,
        terms: &[&Term<Math>],
        proceed: Proceed<'_>,
    ) -> Result<Vec<Simplified>> {
        self.started = Instant::now();
        self.search(terms, false, proceed)
    }

    fn search(
        &mut self,
        terms: &[&Term<Math>],
        assumes_values: bool,
        proceed: Proceed<'_>,
    ) -> Result<Vec<Simplified>> {
        let terms = terms.iter().map(|&term| term.clone()).collect();
        let mut search = Search { terms, assumes_values, variables: Vec::new() };
        let rounds = if let Rules::BuiltIn(_) = self.options.rules { MAX_ROUNDS } else { 1 };
        let (mut stop_reason, mut iterations, mut nodes) = (StopReason::Saturated, 0, 0);
        for _ in 0..rounds {
            if !proceed() || self.options.interrupt.as_ref().is_some_and(Interrupt::is_raised) {
                return Err(interruption());
            }
            let (report, is_worth_repeating) = self.round(&mut search, proceed)?;
            iterations += report.iterations.len();
            (stop_reason, nodes) = (report.stop_reason, nodes.max(report.nodes));
            if !is_worth_repeating || stop_reason == StopReason::TimeLimit {
                break;
            }
        }
        let finish = |term| Simplified { term, stop_reason: stop_reason.clone(), iterations, nodes };
        Ok(search.terms.into_iter().map(finish).collect())
    }

    /// Replaces each term by the best in a new graph. Also says whether the rules made one smaller than it was
    /// when they started; if not, another round would only repeat this one.
    fn round(&mut self, search: &mut Search, proceed: Proceed<'_>) -> Result<(Report, bool)> {
        let mut egraph = self.blank.try_clone()?;
        for (variable, facts) in &search.variables {
            let class = egraph.add(variable, &[])?;
            egraph.refine(class, facts)?;
        }
        let mut roots = Vec::new();
        for term in &search.terms {
            roots.push(self.seed(&mut egraph, term, search.assumes_values)?);
        }
        self.prepare_runner(&egraph, roots.len());
        let hook = |_: &mut MathGraph, _: &[_]| {
            Ok(if proceed() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        };
        let report = self.runner.run_with_hook(&mut egraph, &self.rules, hook)?;
        self.check(&egraph, &report, search.assumes_values)?;

        let extractor = Extractor::new(&egraph, Readable)?;
        let mut is_worth_repeating = false;
        for (term, (root, seed_size)) in search.terms.iter_mut().zip(roots) {
            let Style { size, .. } = *extractor.cost(root)?;
            is_worth_repeating |= size < seed_size && size > 2;
            *term = extractor.term(root)?;
        }
        let leaves =
            egraph.all_nodes().filter(|node| matches!(node.op, Math::Symbol(_)) && node.children.is_empty());
        let narrowed = leaves
            .map(|node| (node.op, egraph.data(node.class).range()))
            .filter(|&(_, range)| range != Range::ALL);
        search.variables = narrowed.map(|(op, range)| (op.clone(), Facts::defined_within(range))).collect();
        Ok((report, is_worth_repeating))
    }

    /// Adds a term and its collected form. Returns their class and the smaller one's size.
    fn seed(&self, egraph: &mut MathGraph, term: &Term<Math>, assumes_value: bool) -> Result<(Id, u64)> {
        let add = |egraph: &mut MathGraph, term: &Term<Math>| {
            let classes = add_nodes(egraph, term)?;
            if assumes_value {
                assume_within(egraph, term, &classes, Range::ALL)?;
            }
            Ok::<_, Error>(classes)
        };
        let classes = add(egraph, term)?;
        let root = classes[term.root()];
        if !self.collects {
            return Ok((root, term.tree_size()));
        }
        egraph.rebuild()?;
        let facts: Vec<Facts> = classes.iter().map(|&class| egraph.data(class).clone()).collect();
        let Some(collected) = collect(term, &facts) else { return Ok((root, term.tree_size())) };
        let collected_root = add(egraph, &collected)?[collected.root()];
        egraph.union(root, collected_root)?;
        Ok((root, collected.tree_size()))
    }

    fn prepare_runner(&mut self, egraph: &MathGraph, term_count: usize) {
        let options = self.options;
        let (defaults, backoff) = match options.rules {
            Rules::Own(_) => (Limits::default(), BackoffSettings::default()),
            Rules::BuiltIn(_) => {
                let seeded = egraph.node_count();
                let growth = NODES_FOR_EACH_TERM * term_count
                    + NODES_FOR_EACH_NODE * (seeded - self.blank.node_count());
                let limits =
                    Limits::NONE.with_iterations(ITERATIONS).with_nodes(seeded + growth.min(MAX_GROWTH));
                (limits, BackoffSettings { match_limit: MATCHES * term_count + seeded, ban_length: BAN })
            }
        };
        let limits = Limits::NONE
            .with_iterations(options.iteration_limit.unwrap_or(defaults.iterations))
            .with_nodes(options.node_limit.unwrap_or(defaults.nodes))
            .with_time(options.time_limit.map(|limit| limit.saturating_sub(self.started.elapsed())))
            .with_memory(options.memory_limit);
        let runner = std::mem::take(&mut self.runner).with_limits(limits);
        self.runner = match &options.schedule {
            Schedule::Automatic => runner.with_scheduler(Backoff::new(backoff)),
            Schedule::Backoff(backoff) => runner.with_scheduler(backoff.clone()),
            Schedule::Simple => runner.with_scheduler(EveryRule),
        };
    }

    /// Fails if nothing in the graph can be trusted, or the caller no longer wants it.
    fn check(&self, egraph: &MathGraph, report: &Report, assumes_values: bool) -> Result<()> {
        let is_built_in = matches!(self.options.rules, Rules::BuiltIn(_));
        let is_contradictory = egraph.analysis.is_contradictory();
        match &report.stop_reason {
            StopReason::Hook | StopReason::Interrupted => Err(interruption()),
            _ if is_contradictory
                && is_built_in
                && !assumes_values
                && !self.options.assumptions.is_empty() =>
            {
                Err(contradiction())
            }
            StopReason::Unsound(what) => {
                Err(Error::new(ErrorKind::Unsound, format!("the rules are unsound: {what}")))
            }
            _ if is_contradictory && (is_built_in || assumes_values) => Err(Error::new(
                ErrorKind::Unsound,
                "the rules are unsound: they joined values that never meet",
            )),
            _ => Ok(()),
        }
    }
}
