//! Running rules on a graph under the caller's options.

use std::ops::ControlFlow;
use std::sync::Arc;

use eqsat_engine::run::{Backoff, EveryRule, IterationReport, Steering};
use eqsat_engine::{EGraph, ENode, Error, ErrorKind, Id, Limits, Report, Result, Rewrite, Runner};
use rustc_hash::FxHashSet;

use super::{ContainsMath, DeclaredCost, Facts, Math, Options, Rules, Schedule, prune_constants};

/// The size from which a run may stop keeping facts. In a smaller graph they take less than a millisecond.
const MIN_NODES_TO_DEFER: usize = 1 << 14;

/// What a forbidden node costs in a restart: more than any usual term, and little enough that others still count.
const FORBIDDEN_COST: f64 = 1e12;

/// Applies rules until the graph is saturated or something stops it, and calls `hook` after each iteration. Every
/// run of every front end is this one.
///
/// `runner` brings its goals, roots and buffers, and gets the limits, threads, interrupt and scheduler of the options. The
/// graph [adopts](EGraph::adopt_theory) the theory of the rules.
///
/// ```
/// use std::ops::ControlFlow::Continue;
/// use eqsat::Runner;
/// use eqsat::math::{Options, RuleGroups, Rules, saturate};
///
/// let (rules, options) = (Rules::from(RuleGroups::default()), Options::default());
/// let mut egraph = options.new_graph()?;
/// let (sum, x) = (egraph.add_expr("(+ x 0)")?, egraph.add_expr("x")?);
/// saturate(&mut egraph, &rules, &options, &mut Runner::new(), |_, _| Ok(Continue(())))?;
/// assert!(egraph.are_equal(sum, x));
/// # Ok::<(), eqsat::Error>(())
/// ```
pub fn saturate<A: ContainsMath>(
    egraph: &mut EGraph<Math, A>,
    rules: &Rules<A>,
    options: &Options,
    runner: &mut Runner,
    hook: impl FnMut(&mut EGraph<Math, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
) -> Result<Report> {
    if !egraph.analysis.math().is_on() && rules.needs_analysis(options) {
        let message = "the built-in rules, guards, facts, assumptions and pruning need the analysis, which is off in this graph";
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    let compiled = rules.compiled()?;
    egraph.adopt_theory(rules.theory())?;
    check_redefined(egraph, rules, options)?;
    configure(runner, options, rules.default_limits());
    // The built-in rules would fill the graph with forms of 0 and 1. A caller who brings both a graph and rules
    // may need those forms.
    let theory_prunes = rules.theory().prunes_constants();
    let prunes = options.prune.unwrap_or_else(|| theory_prunes || rules.is_only_built_in());
    if prunes && theory_prunes {
        egraph.rebuild()?;
        prune_constants(egraph);
    }
    let may_defer = options.defers_analysis && !reads_facts(egraph, rules, options)?;
    if !(may_defer && egraph.is_rebuilt()) {
        egraph.resume_analysis()?;
    }
    if !options.resume {
        runner.reset();
    }
    runner.resume_steered(egraph, compiled, &mut UnderOptions { options, prunes, may_defer, hook })
}

/// Steers a run as the caller's options say.
struct UnderOptions<'a, H> {
    options: &'a Options,
    prunes: bool,
    may_defer: bool,
    hook: H,
}

impl<A: ContainsMath, H> Steering<Math, A> for UnderOptions<'_, H>
where
    H: FnMut(&mut EGraph<Math, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
{
    fn after_iteration(
        &mut self,
        egraph: &mut EGraph<Math, A>,
        reports: &[IterationReport],
    ) -> Result<ControlFlow<()>> {
        if self.prunes {
            prune_constants(egraph);
        }
        // A deferred graph is checked whatever its size, since an unsound merge often shrinks it.
        if egraph.has_deferred_analysis() || (self.may_defer && egraph.node_count() >= MIN_NODES_TO_DEFER) {
            defer_while_sound(egraph)?;
        }
        (self.hook)(egraph, reports)
    }

    fn cost(&mut self, egraph: &EGraph<Math, A>, node: ENode<'_, Math>, children: &[f64]) -> Result<f64> {
        match &self.options.costs {
            // A later phase may yet replace a forbidden node, so a restart keeps it if it must.
            Some(costs) => Ok(costs
                .of_node(node.op, children)?
                .unwrap_or(FORBIDDEN_COST + children.iter().sum::<f64>())
                .min(f64::MAX)),
            None => DeclaredCost::of_node(egraph, node, children),
        }
    }

    fn prepare(&mut self, egraph: &mut EGraph<Math, A>) -> Result<()> {
        self.options.assumptions.apply(egraph)
    }
}

/// Refuses what would take an operator to have its meaning over the reals, where the graph's theory gives it another.
fn check_redefined<A: ContainsMath>(
    egraph: &EGraph<Math, A>,
    rules: &Rules<A>,
    options: &Options,
) -> Result<()> {
    let theory = egraph.analysis.math().theory();
    if options.algebra == Some(true)
        && let Some(operator) = theory.made_variadic().next()
    {
        let message = format!("`{operator}` is variadic, which rules out the algebra");
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    for &operator in theory.redefined() {
        let op = Math::from(operator);
        let clash = if rules.has_built_in() && !rules.theory().redefines(&op) {
            "the built-in rules; keep the declarations with the rules, which then leave out those about it"
        } else if options.algebra == Some(true) {
            "the algebra"
        } else if options.digits.is_some() && egraph.all_nodes().any(|node| *node.op == op) {
            "rounding to digits"
        } else {
            continue;
        };
        let message = format!("a fold redefines `{operator}`, which rules out {clash}");
        return Err(Error::new(ErrorKind::InvalidArgument, message));
    }
    Ok(())
}

/// Whether a run may read facts, or add to the graph by them. A run under a limit on memory does, to count their bytes.
fn reads_facts<A: ContainsMath>(
    egraph: &EGraph<Math, A>,
    rules: &Rules<A>,
    options: &Options,
) -> Result<bool> {
    let math = egraph.analysis.math();
    Ok(math.folds()
        || !math.theory().is_plain()
        || rules.needs_analysis(options)
        || rules.compiled()?.rules().iter().any(Rewrite::runs_code)
        || options.limits(Limits::default()).memory.is_some())
}

/// Defers the analysis, unless two constants are in one class. Then it is brought up to date, and reports them.
fn defer_while_sound<A: ContainsMath>(egraph: &mut EGraph<Math, A>) -> Result<()> {
    if has_merged_constants(egraph) {
        egraph.rebuild()
    } else {
        egraph.defer_analysis(|| A::only_facts(Facts::NONE))
    }
}

fn has_merged_constants<A: ContainsMath>(egraph: &EGraph<Math, A>) -> bool {
    let mut with_constant = FxHashSet::default();
    for leaf in egraph.leaves_with_hidden().filter(|leaf| leaf.op.is_constant()) {
        if !with_constant.insert(leaf.class) {
            return true;
        }
    }
    false
}

/// Adds the options' [`until`](Options::until) terms to a graph, and gives a runner the goal that each of `roots`
/// equals one of them, if there are any. A `restart` of that runner keeps the `roots`.
pub fn aim<A: ContainsMath>(
    egraph: &mut EGraph<Math, A>,
    roots: &[Id],
    rules: &Rules<A>,
    options: &Options,
    runner: &mut Runner,
) -> Result<()> {
    egraph.adopt_theory(rules.theory())?;
    runner.roots = roots.to_vec();
    let mut add = |text: &String| {
        let term = rules.theory().numbers().parse(text)?;
        egraph.add_term(rules.prepare(&term)?.as_ref().unwrap_or(&term))
    };
    let targets: Result<Vec<Id>> =
        options.until.iter().map(|text| add(text).map_err(|error| error.in_source("until"))).collect();
    if let Some((&first, others)) = targets?.split_first() {
        runner.goals.extend(roots.iter().map(|&root| (root, first)));
        runner.alternatives = others.to_vec();
    }
    Ok(())
}

/// The options for a graph from which only a term or a proof comes out, so that nobody misses what is pruned.
pub(crate) fn for_inner_graph<A: ContainsMath>(options: &Options, rules: &Rules<A>) -> Options {
    let mut inner = options.clone();
    inner.prune = options.prune.or(Some(rules.has_built_in() || rules.theory().prunes_constants()));
    inner.resume = false;
    inner.theory = Some(Arc::clone(rules.theory()));
    inner
}

/// Gives a runner the limits, threads and interrupt of the options, and a new scheduler unless it resumes.
fn configure(runner: &mut Runner, options: &Options, default_limits: Limits) {
    let configured = std::mem::take(runner)
        .with_limits(options.limits(default_limits))
        .with_threads(options.threads)
        .with_interrupt(options.interrupt.clone().unwrap_or_default());
    *runner = match &options.schedule {
        _ if options.resume => configured,
        Schedule::Automatic => configured.with_scheduler(Backoff::default()),
        Schedule::Backoff(backoff) => configured.with_scheduler(backoff.clone()),
        Schedule::Simple => configured.with_scheduler(EveryRule),
    };
}
