//! Optimizes the work inside the branches of `if` that may have no value outside them.
//!
//! The main search leaves such work as it is. But the branches that are taken under one condition all have values
//! when it holds, so together they are a program like any other.

use std::cell::Cell;
use std::collections::BTreeMap;

use eqsat_engine::{Result, TermBuilder};
use rustc_hash::FxHashMap;

use super::convert::always_defined;
use super::listing::Program;
use crate::numbers::Operator::If;

/// The nodes that a search counts as, however small its program.
const SMALLEST_CHARGE: usize = 64;

/// One side of a condition.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    condition: usize,
    /// The branch's place among the operands of an `if`: 1 where the condition holds, and 2 where it does not.
    position: usize,
}

/// The program with what `optimize` makes of the branches of each condition; `None` if nothing changed. Their nodes
/// are taken from `budget`, and those that it does not cover stay.
pub(super) fn optimize_branches(
    program: &Program,
    budget: &Cell<usize>,
    mut optimize: impl FnMut(&Program) -> Result<Option<Program>>,
) -> Result<Option<Program>> {
    if program.nodes().all(|(op, _)| op.as_operator() != Some(If)) {
        return Ok(None);
    }
    // The `if`s, grouped by each side on which their branch may have no value. An `if` that is always defined and has
    // such a branch is one that the outputs always need, so that branch has a value whenever its side is taken.
    let is_defined = always_defined(program);
    let mut groups = BTreeMap::<Side, Vec<usize>>::new();
    let is_choice = |node: usize| program.op(node).as_operator() == Some(If) && is_defined[node];
    for (node, (_, children)) in program.nodes().enumerate().filter(|&(node, _)| is_choice(node)) {
        for position in (1..3).filter(|&position| !is_defined[children[position]]) {
            groups.entry(Side { condition: children[0], position }).or_default().push(node);
        }
    }
    let (mut nodes, mut replacements) = (TermBuilder::new(), FxHashMap::default());
    nodes.push_term(program.as_term())?;
    for (Side { position, .. }, choices) in groups {
        let branches: Vec<usize> = choices.iter().map(|&choice| nodes.children(choice)[position]).collect();
        let inner = Program::part_of(&mut nodes, &branches)?;
        let Some(left) = budget.get().checked_sub(inner.nodes().len().max(SMALLEST_CHARGE)) else { break };
        budget.set(left);
        if let Some(optimized) = optimize(&inner)? {
            let top = nodes.push_term(optimized.as_term())?;
            for (&choice, &branch) in choices.iter().zip(nodes.children(top)) {
                replacements.insert((choice, position), branch);
            }
        }
    }
    if replacements.is_empty() {
        return Ok(None);
    }
    let mut images = Vec::new();
    for (node, (op, children)) in program.nodes().enumerate() {
        let image =
            |(position, &child)| replacements.get(&(node, position)).copied().unwrap_or(images[child]);
        let children: Vec<usize> = children.iter().enumerate().map(image).collect();
        images.push(nodes.push(op.clone(), &children)?);
    }
    let outputs: Vec<usize> = program.outputs().iter().map(|&output| images[output]).collect();
    Program::part_of(&mut nodes, &outputs).map(Some)
}
