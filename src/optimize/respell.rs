//! Rewrites a finished program with the operators that the caller's weights favour.

use std::ops::ControlFlow;

use eqsat_engine::extract::{FlatGraph, Weights};
use eqsat_engine::{EGraph, Id, Result, Runner, TermBuilder};
use rustc_hash::FxHashSet;

use super::context::Context;
use super::costs::cost_of_node;
use super::listing::Program;
use crate::theory::{Limit, Math, MathAnalysis, Options, RuleGroups, Rules, Schedule, saturate};

/// A spelling can lead to another, as from `-` to `neg` to `*`, but seldom further.
const ITERATIONS: usize = 3;
/// The nodes that the e-graph may grow to, however small the program.
const BASE_NODES: usize = 2000;
/// What each node that the e-graph starts with adds to that limit.
const NODES_FOR_EACH: usize = 12;
/// The extractor's work for each node. Each choice here is a local one, so a few sweeps settle it.
const EXTRACTION_WORK: usize = 40;

/// A program equal to `best` and to `input`, in the cheapest spelling that is found.
pub(super) fn respell(
    context: &Context<'_>,
    best: Program,
    input: &Program,
    weights: &Weights,
) -> Result<Program> {
    let mut spellings = Rules::new();
    spellings.add_text(include_str!("spellings.rules"))?;
    let respelled = rewrite(context, [&best, input], &spellings, weights)?.unwrap_or(best);
    if respelled.cost(weights).is_finite() {
        return Ok(respelled);
    }
    // The built-in rules cost far more, and are for the functions that only an identity removes.
    let built_in = Rules::from(RuleGroups::default());
    Ok(rewrite(context, [&respelled, input], built_in.with_alternatives()?, weights)?.unwrap_or(respelled))
}

/// Runs `rules` on an e-graph of two equal programs, and extracts the cheapest.
/// `None` where the graph contradicts itself, as that of a program with no value anywhere may.
fn rewrite(
    context: &Context<'_>,
    equal: [&Program; 2],
    rules: &Rules,
    weights: &Weights,
) -> Result<Option<Program>> {
    let mut egraph = EGraph::<Math, MathAnalysis>::default();
    let (first, second) = (add(&mut egraph, equal[0])?, add(&mut egraph, equal[1])?);
    // The two forms of an output are equal only where it has a value. So they meet under a node of that output's own,
    // and stay apart for their other users.
    let mut roots = Vec::new();
    for (number, (first, second)) in first.into_iter().zip(second).enumerate() {
        let output = Math::Symbol(format!("(output {number})").as_str().into());
        let (root, other) = (egraph.add(&output, &[first])?, egraph.add(&output, &[second])?);
        egraph.union(root, other)?;
        roots.push(root);
    }
    egraph.rebuild()?;

    let nodes = BASE_NODES + NODES_FOR_EACH * egraph.node_count();
    let options = Options {
        iteration_limit: Limit::At(ITERATIONS),
        node_limit: Limit::At(nodes),
        time_limit: Limit::Lifted,
        schedule: if rules.has_built_in() { Schedule::Automatic } else { Schedule::Simple },
        ..Options::default()
    };
    // A search that was stopped still gets one iteration, since a result with a forbidden operator is none.
    let hook = |_: &mut _, _: &_| {
        Ok(if context.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    };
    saturate(&mut egraph, rules, &options, &mut Runner::new(), hook)?;
    if egraph.analysis.is_contradictory() {
        return Ok(None);
    }

    let outputs: FxHashSet<Id> = roots.iter().map(|&root| egraph.find(root)).collect();
    let graph = FlatGraph::new(&egraph, &roots, |node| {
        if outputs.contains(&node.class) {
            return Ok(0.0);
        }
        let second = node.children.get(1).and_then(|&child| egraph.data(child).number());
        Ok(cost_of_node(weights, node.op, node.children.len(), second).min(context.prices.ceiling))
    })?;
    let extraction = graph.extract_dag_within(EXTRACTION_WORK, &|| false)?;
    let mut builder = TermBuilder::new();
    for (op, children) in extraction.nodes() {
        builder.push(op.clone(), children)?;
    }
    let chosen: Vec<usize> = extraction.roots().iter().map(|&root| builder.children(root)[0]).collect();
    Program::part_of(&mut builder, &chosen).map(Some)
}

/// Adds a program, and gives the classes of its outputs.
fn add(egraph: &mut EGraph<Math, MathAnalysis>, program: &Program) -> Result<Vec<Id>> {
    let mut classes = Vec::new();
    for (op, children) in program.nodes() {
        let children: Vec<Id> = children.iter().map(|&child| classes[child]).collect();
        classes.push(egraph.add(op, &children)?);
    }
    Ok(program.outputs().iter().map(|&output| classes[output]).collect())
}
