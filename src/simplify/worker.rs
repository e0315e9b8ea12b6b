//! One round of the simplifier: a new graph with the algebra's forms, and a run of the rules on it.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use eqsat_engine::run::Backoff;
use eqsat_engine::{EGraph, Error, ErrorKind, Id, Proof, Report, Result, Runner, StopReason, Term};

use super::allowance::Allowance;
use super::trail::{Plan, Stage, Trail};
use crate::algebra::Algebra;
use crate::algebra::style::Numerals;
use crate::numbers::Range;
use crate::theory::assumptions::{assume, contradiction};
use crate::theory::domain::{add_nodes, assume_within};
use crate::theory::saturate::for_inner_graph;
use crate::theory::{
    Facts, Math, MathAnalysis, Numbers, Options, RuleGroups, Rules, Schedule, aim, saturate,
};

/// The label under which a term is merged with one of the algebra's forms.
pub(super) const ALGEBRA: &str = "algebra";

pub(super) type MathGraph = EGraph<Math, MathAnalysis>;
/// Asked between steps; `false` cancels.
pub(super) type Proceed<'a> = &'a mut dyn FnMut() -> bool;

/// The error for an expression that was cancelled or interrupted.
pub(super) fn interruption() -> Error {
    Error::new(ErrorKind::Interrupted, "interrupted before the expression was simplified")
}

/// What one thread keeps from one expression to the next. None of it affects a result.
pub(super) struct Worker<'a> {
    /// The rules as the caller gave them.
    pub(super) given_rules: &'a Rules,
    /// The given rules, and under the caller's costs the other ways to write each operator.
    pub(super) rules: &'a Rules,
    pub(super) options: &'a Options,
    /// The caller's options, with the limits of the current run filled in.
    run_options: Options,
    /// Absent if the options or the rules turn it off.
    pub(super) algebra: Option<Algebra<'a>>,
    /// Whether runs prune. A head start overrides that in `run_options`, so it is kept here.
    prune: Option<bool>,
    runner: Runner,
    /// A graph with the assumptions and nothing else.
    pub(super) blank: MathGraph,
    /// When work on the current expressions began. The time limit counts from then.
    pub(super) started: Instant,
    /// How the numbers of the next results will be written.
    pub(super) numerals: Numerals,
    /// With proofs on, the rewrites that joined two constants in the last unsound run.
    pub(super) conflict: Option<Proof<Math>>,
    /// The record of the last search.
    pub(super) trail: Trail,
}

/// A graph for one round, with the class of each term.
pub(super) struct Seeded {
    pub(super) egraph: MathGraph,
    pub(super) roots: Vec<Id>,
    /// The smallest of the algebra's forms for each term, or else the term.
    pub(super) forms: Vec<Term<Math>>,
    /// Whether a term had several smaller forms, so that the next round may add the gains of the others.
    pub(super) has_rivals: bool,
}

impl<'a> Worker<'a> {
    /// A worker whose graphs record no proofs, and whose runs use this many threads.
    pub(super) fn new(rules: &'a Rules, options: &'a Options, threads: usize) -> Result<Self> {
        Self::with_graphs(rules, options, threads, false)
    }

    /// A worker for repeating a search: its graphs record proofs, and its runs use one thread.
    pub(super) fn with_proofs(rules: &'a Rules, options: &'a Options) -> Result<Self> {
        Self::with_graphs(rules, options, 1, true)
    }

    /// `have_proofs` says whether the graphs record proofs.
    fn with_graphs(
        rules: &'a Rules,
        options: &'a Options,
        threads: usize,
        have_proofs: bool,
    ) -> Result<Self> {
        let given_rules = rules;
        let rules = if options.costs.is_some() { rules.with_alternatives()? } else { rules };
        let mut run_options = for_inner_graph(options, rules);
        run_options.threads = threads;
        run_options.proofs = have_proofs;
        let mut blank = run_options.new_graph()?;
        given_rules.declare_partial(&mut blank);
        let groups = algebra_groups(rules, options, &blank.analysis)?;
        let algebra = Algebra::new(groups, options.interrupt.as_ref())
            .map(|algebra| algebra.avoiding_overflow(!options.reals_only));
        // An input's sums are put in order, and must still meet those in the assumptions.
        for condition in options.assumptions.conditions() {
            if let Some(reordered) = algebra.and_then(|algebra| algebra.reordered(condition)) {
                assume(&mut blank, &reordered)?;
            }
        }
        let runner = Runner::new().with_merges_past_node_limit(true);
        let prune = run_options.prune;
        Ok(Self {
            given_rules,
            rules,
            options,
            run_options,
            algebra,
            prune,
            runner,
            blank,
            started: Instant::now(),
            numerals: Numerals::default(),
            conflict: None,
            trail: Trail::default(),
        })
    }

    /// The graph of one round of an earlier search, made again. The rules are not run if the algebra's forms already
    /// include the terms with which that round ended.
    pub(super) fn repeat(&mut self, trail: &Trail, round: usize, proceed: Proceed<'_>) -> Result<MathGraph> {
        let Stage { terms, variables, plan } = &trail.stages[round];
        let ends = &trail.stages[round + 1].terms;
        self.trail.assumes_values = trail.assumes_values;
        self.numerals = trail.numerals;
        let Seeded { mut egraph, roots, .. } = self.seed(terms, variables, trail.assumes_values, proceed)?;
        let is_reached =
            roots.iter().zip(ends).all(|(&root, end)| egraph.lookup_term(end) == Some(egraph.find(root)));
        if let Some(plan) = plan.filter(|_| !is_reached) {
            self.run_round(plan, &mut egraph, &roots, &mut 0, proceed)?;
        }
        egraph.rebuild()?;
        Ok(egraph)
    }

    /// Runs the rules on a seeded graph, and adds the iterations that they take to `iterations`.
    pub(super) fn run_round(
        &mut self,
        plan: Plan,
        egraph: &mut MathGraph,
        roots: &[Id],
        iterations: &mut usize,
        proceed: Proceed<'_>,
    ) -> Result<Report> {
        let rules = self.rules;
        let has_built_in = rules.has_built_in();
        let assumes_values = self.trail.assumes_values;
        self.runner.goals.clear();
        aim(egraph, roots, rules, self.options, &mut self.runner)?;
        let mut skipped_in_head_start = None;
        // The caller's rules go first, as they may need more steps than suit the built-in ones.
        if plan.is_first_run && has_built_in && !rules.is_only_built_in() {
            let allowance = Allowance::head_start(rules, egraph);
            let report = self.run(egraph, rules.own(), allowance, assumes_values, proceed)?;
            *iterations += report.iterations.iter().filter(|iteration| iteration.applications() > 0).count();
            skipped_in_head_start = Some(report.skipped_phases);
        }
        let allowance = if has_built_in {
            Allowance::tuned(egraph, roots.len(), self.blank.node_count(), plan.algebra_leads)
        } else {
            Allowance::general(rules)
        };
        let mut report = self.run(egraph, rules, allowance, assumes_values, proceed)?;
        if let Some(skipped) = skipped_in_head_start {
            report.skipped_phases.retain(|phase| skipped.contains(phase));
        }
        *iterations += report.iterations.len();
        Ok(report)
    }

    /// Whether one of the caller's rules changes something in the terms as they were written.
    pub(super) fn own_rules_apply(&mut self, terms: &[&Term<Math>], proceed: Proceed<'_>) -> Result<bool> {
        if self.algebra.is_none() || self.rules.is_only_built_in() {
            return Ok(false);
        }
        let mut egraph = self.blank.try_clone()?;
        for term in terms {
            egraph.add_term(term)?;
        }
        self.runner.goals.clear();
        self.runner.roots.clear();
        let mut allowance = Allowance::head_start(self.rules, &egraph);
        allowance.limits = allowance.limits.with_iterations(1);
        let report = self.run(&mut egraph, self.rules.own(), allowance, false, proceed)?;
        Ok(report.iterations.iter().any(|iteration| iteration.applications() > 0))
    }

    /// A new graph with the assumptions, the variables' ranges, the terms and the algebra's forms of them.
    pub(super) fn seed(
        &self,
        terms: &[Term<Math>],
        variables: &[(Math, Range)],
        assumes_values: bool,
        proceed: Proceed<'_>,
    ) -> Result<Seeded> {
        let mut egraph = self.blank.try_clone()?;
        for (variable, range) in variables {
            let class = egraph.add(variable, &[])?;
            egraph.refine(class, &Facts::defined_within(*range))?;
        }
        // Gives the class of each of the term's nodes.
        let add = |egraph: &mut MathGraph, term: &Term<Math>| {
            let classes = add_nodes(egraph, term)?;
            if assumes_values {
                assume_within(egraph, term, &classes, Range::ALL)?;
            }
            egraph.rebuild().map(|()| classes)
        };
        let (mut roots, mut forms, mut has_rivals) = (Vec::new(), Vec::new(), false);
        for term in terms {
            if !proceed() || self.options.is_interrupted() {
                return Err(interruption());
            }
            let classes = add(&mut egraph, term)?;
            let root = classes[term.root()];
            let mut best = term.clone();
            let algebra = self.algebra.filter(|_| self.time_left() != Some(Duration::ZERO));
            let algebra = algebra.map(|algebra| algebra.with_numerals(self.numerals));
            for form in algebra.map_or_else(Vec::new, |algebra| algebra.forms(&egraph, term, &classes)) {
                let form_root = add(&mut egraph, &form)?[form.root()];
                egraph.union_because(root, form_root, ALGEBRA)?;
                has_rivals |= form.tree_size() < term.tree_size() && best.tree_size() < term.tree_size();
                if form.tree_size() <= best.tree_size() {
                    best = form;
                }
            }
            roots.push(root);
            forms.push(best);
        }
        Ok(Seeded { egraph, roots, forms, has_rivals })
    }

    /// `None` if there is no time limit.
    fn time_left(&self) -> Option<Duration> {
        self.options.time_limit.or(None).map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// One run within the caller's limits, or else the allowance.
    fn run(
        &mut self,
        egraph: &mut MathGraph,
        rules: &Rules,
        allowance: Allowance,
        assumes_values: bool,
        proceed: Proceed<'_>,
    ) -> Result<Report> {
        let limits = self.options.limits(allowance.limits);
        self.run_options.iteration_limit = limits.iterations.into();
        self.run_options.node_limit = limits.nodes.into();
        self.run_options.time_limit = self.time_left().into();
        if matches!(self.options.schedule, Schedule::Automatic) {
            self.run_options.schedule = Schedule::Backoff(Backoff::new(allowance.backoff));
        }
        // A head start prunes nothing, so that rules which never match leave the graph as it was.
        let is_head_start = rules.has_built_in() != self.rules.has_built_in();
        self.run_options.prune = if is_head_start { Some(false) } else { self.prune };
        let hook =
            |_: &mut _, _: &_| Ok(if proceed() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) });
        let report = saturate(egraph, rules, &self.run_options, &mut self.runner, hook)?;
        if egraph.has_proofs() && matches!(report.stop_reason, StopReason::Unsound(_)) {
            self.conflict = egraph.explain_conflict()?;
        }
        self.check(egraph, &report, assumes_values)?;
        Ok(report)
    }

    /// Fails if nothing in the graph can be trusted, or the caller no longer wants it.
    fn check(&self, egraph: &MathGraph, report: &Report, assumes_values: bool) -> Result<()> {
        let has_built_in = self.rules.has_built_in();
        let is_contradictory = egraph.analysis.is_contradictory();
        // The built-in rules are sound, so a contradiction comes from the caller's assumptions, unless it may come
        // from an assumed value, or from a rule of the caller's that joined two constants.
        let blames_assumptions = is_contradictory
            && has_built_in
            && (self.given_rules.is_only_built_in() || egraph.analysis.conflict().is_none())
            && !assumes_values
            && !self.options.assumptions.is_empty();
        match &report.stop_reason {
            StopReason::Hook | StopReason::Interrupted => Err(interruption()),
            _ if blames_assumptions => Err(contradiction()),
            StopReason::Unsound(what) => {
                Err(Error::new(ErrorKind::Unsound, format!("the rules are unsound: {what}")))
            }
            _ if is_contradictory && (has_built_in || assumes_values) => Err(Error::new(
                ErrorKind::Unsound,
                "the rules are unsound: they joined values that never meet",
            )),
            _ => Ok(()),
        }
    }
}

/// The groups whose identities the algebra may use: all if the caller turned it on, and by default those of the rules.
fn algebra_groups(rules: &Rules, options: &Options, analysis: &MathAnalysis) -> Result<RuleGroups> {
    match (options.algebra, analysis.folds()) {
        (Some(true), _) if analysis.numbers() != Numbers::Real => {
            Err(Error::new(ErrorKind::InvalidArgument, "the algebra needs `numbers real`"))
        }
        (Some(true), false) => {
            let message = "the algebra does arithmetic on constants, so it needs folding and the analysis";
            Err(Error::new(ErrorKind::InvalidArgument, message))
        }
        (Some(true), true) => Ok(RuleGroups::ALL),
        (None, true) => Ok(rules.groups()),
        _ => Ok(RuleGroups::NONE),
    }
}
