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
    // By condition, and by position in the `if`. One that has a value everywhere is always evaluated or, if not, has
    // branches with values everywhere.
    let (is_defined, mut groups) = (always_defined(program), BTreeMap::<_, Vec<usize>>::new());
    let is_choice = |node: usize| program.op(node).as_operator() == Some(If) && is_defined[node];
    for (node, (_, children)) in program.nodes().enumerate().filter(|&(node, _)| is_choice(node)) {
        for position in (1..3).filter(|&position| !is_defined[children[position]]) {
            groups.entry((children[0], position)).or_default().push(node);
        }
    }
    let (mut nodes, mut replacements) = (TermBuilder::new(), FxHashMap::default());
    nodes.push_term(program.as_term())?;
    for ((_, position), choices) in groups {
        let branches: Vec<usize> = choices.iter().map(|&choice| nodes.children(choice)[position]).collect();
        let inner = Program::part_of(&mut nodes, &branches)?;
        let Some(left) = budget.get().checked_sub(inner.nodes().len().max(SMALLEST_CHARGE)) else { break };
        budget.set(left);
        if let Some(optimized) = optimize(&inner)? {
            let top = nodes.push_term(optimized.as_term())?;
            replacements
                .extend(choices.iter().map(|&choice| (choice, position)).zip(nodes.children(top).to_vec()));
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
    Program::part_of(&mut nodes, &program.outputs().iter().map(|&output| images[output]).collect::<Vec<_>>())
        .map(Some)
}
