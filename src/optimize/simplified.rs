//! Asks the simplifier about the parts of a program where it knows more than algebra does.

use std::sync::Arc;

use eqsat_engine::extract::Weights;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::convert::always_defined;
use super::costs::weight;
use super::listing::Program;
use crate::numbers::Operator::*;
use crate::simplify::Simplifier;
use crate::theory::{Costs, Math, Options, RuleGroups};

/// The simplifier takes far longer for each node than the other steps do. So it gets whole outputs only of a program
/// with this many nodes at most, and otherwise just the calls of functions, with their arguments.
const SMALL_PROGRAM: usize = 64;
/// The largest subterm that it gets, counted as a tree, which is how it counts.
const MAX_TREE_SIZE: u64 = 200;
/// The tree nodes that it gets in all, however small the program. Each node of the program adds one.
const BASE_BUDGET: u64 = 300;
/// Without assumptions or weights it seldom finds anything, so it takes this many nodes of the program to add one.
const PLAIN_NODES_FOR_ONE: u64 = 8;

/// Simpler forms of some nodes of `program`, none of which has a `kept` node in it.
pub(super) fn simplified_parts(
    context: &Context<'_>,
    program: &Program,
    kept: &[bool],
    options: &Options,
    weights: &Weights,
) -> FxHashMap<usize, Program> {
    let inner = Options {
        assumptions: options.assumptions.clone(),
        interrupt: options.interrupt.clone(),
        reals_only: !context.is_for_doubles,
        costs: options.costs.is_some().then(|| tree_costs(weights)),
        ..Options::default()
    };
    let simplifier = Simplifier::with(RuleGroups::default().into(), inner);
    let is_plain = options.assumptions.is_empty() && options.costs.is_none();
    let replacement = |node: usize| {
        let term = program.as_term().subterm(node);
        // Where the simplifier fails, the node stays, and any lack of memory comes up again in the next step.
        let simplified = simplifier.simplify(&term).ok()?.term;
        if simplified == term {
            return None;
        }
        let new = Program::new(&[simplified]).ok()?;
        (new.outputs().len() == 1).then_some((node, new))
    };
    parts(program, kept, is_plain)
        .into_iter()
        .take_while(|_| !context.is_stopped())
        .filter_map(replacement)
        .collect()
}

/// The weights as a cost of trees, in which every node counts for a little so that smaller forms win ties.
fn tree_costs(weights: &Weights) -> Costs {
    const TIE_BREAKER: f64 = 1.0 / 64.0;
    let weights = weights.clone();
    let cost = move |op: &Math, children: &[f64]| {
        // Most powers are squares.
        let is_square = op.as_operator() == Some(Pow) && weights.given(op, 2).is_none();
        let own = weight(&weights, &if is_square { Mul.into() } else { op.clone() }, children.len());
        Ok(own.is_finite().then(|| (own + TIE_BREAKER + children.iter().sum::<f64>()).min(f64::MAX)))
    };
    Costs { function: Some(Arc::new(cost)), ..Costs::default() }
}

/// The outermost nodes that are worth simplifying and small enough, as many as the budget covers.
/// `is_plain` says that there are neither assumptions nor weights.
fn parts(program: &Program, kept: &[bool], is_plain: bool) -> Vec<usize> {
    let (is_defined, count) = (always_defined(program), program.nodes().len());
    // A node that must stay counts as too large, and so then does each one above it.
    let (mut sizes, mut has_call, mut is_wanted) = (Vec::<u64>::new(), Vec::<bool>::new(), Vec::new());
    for (node, (op, children)) in program.nodes().enumerate() {
        let size = children.iter().fold(1, |size: u64, &child| size.saturating_add(sizes[child]));
        sizes.push(if kept.get(node) == Some(&true) && size > 1 { u64::MAX } else { size });
        let is_whole = |exponent: usize| program.op(exponent).as_number().is_some_and(|n| n.is_integer());
        let is_call = match op.as_operator() {
            Some(Add | Sub | Mul | Div | Neg) | None => false,
            Some(Pow) => !is_whole(children[1]),
            Some(_) => true,
        };
        let has_inner_call = children.iter().any(|&child| has_call[child]);
        // In a plain search, algebra finds all that the simplifier would about these calls on arithmetic.
        let is_known = is_plain && !has_inner_call && matches!(op.as_operator(), Some(Sin | Cos | Exp));
        has_call.push(is_call || has_inner_call);
        is_wanted.push(size > 1 && (count <= SMALL_PROGRAM || (is_call && !is_known)));
    }
    let (mut parts, mut is_reached) = (Vec::new(), vec![false; count]);
    program.outputs().iter().for_each(|&output| is_reached[output] = true);
    for (node, (_, children)) in program.nodes().enumerate().rev() {
        if is_reached[node] && is_wanted[node] && is_defined[node] && sizes[node] <= MAX_TREE_SIZE {
            parts.push(node);
        } else if is_reached[node] {
            children.iter().for_each(|&child| is_reached[child] = true);
        }
    }
    parts.sort_by_key(|&node| sizes[node]);
    let nodes_for_one = if is_plain { PLAIN_NODES_FOR_ONE } else { 1 };
    let budget = BASE_BUDGET + count as u64 / nodes_for_one;
    let mut spent = 0;
    parts.retain(|&node| {
        spent += sizes[node];
        spent <= budget
    });
    parts
}
