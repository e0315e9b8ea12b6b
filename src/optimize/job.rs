//! One search from a [`Program`] to a cheaper one, with the searches that its branches need.

use std::cell::Cell;
use std::ops::ControlFlow;

use eqsat_engine::Result;
use eqsat_engine::extract::Weights;
use eqsat_engine::workers::Workers;
use rustc_hash::FxHashMap;

use super::branches::optimize_branches;
use super::context::Context;
use super::convert::{export, import};
use super::dag::Dag;
use super::fragile::fragile_nodes;
use super::listing::Program;
use super::search::{Report, Search};
use super::simplified::simplified_parts;
use crate::accuracy::Screen;
use crate::theory::Options;

/// How deep `if`s may nest and still have their branches searched. It bounds the recursion.
const MAX_NESTING: usize = 6;
/// The nodes that the searches of all branches may have together. Branches overlap, so without a bound they could
/// take quadratic time.
const BRANCH_NODES: usize = 2000;
/// What each node of the program adds to that bound.
const BRANCH_NODES_FOR_EACH: usize = 3;
/// The points at which a search of branches is screened. Its result is screened again as a part of the whole.
const BRANCH_POINTS: usize = 1024;

/// What a search and the searches of its branches have in common.
pub(super) struct Job<'a> {
    pub context: &'a Context<'a>,
    pub workers: Workers,
    pub options: &'a Options,
    pub weights: &'a Weights,
    pub rounds: usize,
}

impl Job<'_> {
    /// The best program that is found, in which the nodes that `kept` marks stay as they are. `screen` is that of
    /// `program`.
    pub fn run(
        &self,
        program: &Program,
        kept: &[bool],
        screen: Option<&Screen>,
        report: Report<'_>,
    ) -> Result<Program> {
        let budget = || Cell::new(BRANCH_NODES + BRANCH_NODES_FOR_EACH * program.nodes().len());
        let found = self.run_nested(program, kept, screen, report, 0, &budget())?;
        // The search mends against its own first form, which rounds a little differently from the input.
        let ruined_in =
            |found: &Program| screen.map_or(Vec::new(), |screen| screen.ruined_outputs(found.tape()));
        let ruined = ruined_in(&found);
        if ruined.is_empty() {
            return Ok(found);
        }
        let patched = found.with_outputs_of(program, &ruined)?;
        if self.context.is_stopped() {
            return Ok(patched);
        }
        // An output that is put back shares nothing with the others, unless they are searched with it kept.
        let kept = with_outputs_kept(program, kept, &ruined);
        let again =
            self.run_nested(program, &kept, screen, &mut |_, _| ControlFlow::Continue(()), 0, &budget())?;
        let again = again.with_outputs_of(program, &ruined_in(&again))?;
        Ok(if again.cost(self.weights) < patched.cost(self.weights) { again } else { patched })
    }

    /// Searches the branches of `program`, and then the whole of it. `nesting` counts the `if`s around it, and
    /// `budget` the nodes that searches of branches may still have.
    fn run_nested(
        &self,
        program: &Program,
        kept: &[bool],
        screen: Option<&Screen>,
        report: Report<'_>,
        nesting: usize,
        budget: &Cell<usize>,
    ) -> Result<Program> {
        let Self { context, workers, options, weights, rounds } = self;
        let optimize = |inner: &Program| {
            if context.is_stopped() {
                return Ok(None);
            }
            let screen =
                screen.map(|_| Screen::new(inner.tape(), &options.assumptions, BRANCH_POINTS)).transpose()?;
            let ignore = &mut |_, _| ControlFlow::Continue(());
            let best = self.run_nested(inner, &[], screen.as_ref(), ignore, nesting + 1, budget)?;
            Ok((best.cost(weights) < inner.cost(weights)).then_some(best))
        };
        // The marks of kept nodes would not carry over to a program with other branches.
        let may_change_branches = nesting < MAX_NESTING && !kept.contains(&true);
        let changed = if may_change_branches { optimize_branches(program, budget, optimize)? } else { None };

        let (mut program, mut kept) = (program, self.with_fragile(program, kept));
        let mut starts = vec![import(program, &kept, &FxHashMap::default())];
        if let Some(changed) = &changed {
            program = changed;
            kept = self.with_fragile(changed, &[]);
            starts.push(import(program, &kept, &FxHashMap::default()));
        }
        let simplified = simplified_parts(context, program, &kept, options, weights);
        if !simplified.is_empty() {
            starts.push(import(program, &kept, &simplified));
        }

        let room = options.node_limit.or(None).unwrap_or(usize::MAX);
        let search = Search {
            context,
            workers,
            screen,
            report,
            rounds: *rounds,
            room,
            forms: Vec::new(),
            screened: Dag::new(),
        };
        export(&search.run(starts)?)
    }

    /// The marks of `kept`, and for doubles those of the fragile nodes too.
    fn with_fragile(&self, program: &Program, kept: &[bool]) -> Vec<bool> {
        if !self.context.is_for_doubles {
            return kept.to_vec();
        }
        let mut marks = fragile_nodes(program);
        marks.iter_mut().zip(kept).for_each(|(mark, &is_kept)| *mark |= is_kept);
        marks
    }
}

/// The marks of `kept`, and those of every node that one of these outputs needs.
fn with_outputs_kept(program: &Program, kept: &[bool], outputs: &[usize]) -> Vec<bool> {
    let mut is_needed = vec![false; program.nodes().len()];
    outputs.iter().for_each(|&output| is_needed[program.outputs()[output]] = true);
    for (node, (_, children)) in program.nodes().enumerate().rev() {
        children.iter().for_each(|&child| is_needed[child] |= is_needed[node]);
    }
    is_needed.iter_mut().zip(kept).for_each(|(mark, &is_kept)| *mark |= is_kept);
    is_needed
}
