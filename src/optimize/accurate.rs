//! Searches again and again, with more or fewer operations kept as they are, for a program as accurate as the input.
//!
//! First each output that loses accuracy has more of its operations kept, until none does. Then the kept ones are
//! set free again in groups, and a group stays free if that does no harm.

use std::ops::ControlFlow;

use eqsat_engine::{ErrorKind, Result};

use super::listing::Program;
use super::search::Report;
use crate::accuracy::{Deadline, Judge, Verdict};
use crate::numbers::Format;
use crate::numbers::Operator::*;
use crate::theory::Options;

/// Keeping more of one output can change the others. After this many searches, all outputs are treated alike.
const SEPARATE_ROUNDS: usize = 4;
/// Each group that is set free takes one search of the whole program. This bounds the nodes of all those searches
/// together, so a large program gets few groups.
const NODES_SEARCHED: usize = 8000;
/// The most groups, since a search takes some time however small the program is.
const MAX_GROUPS: usize = 48;
/// The progress, in percent, that is reported for each round of keeping more, and for all of them.
const PERCENT_FOR_A_ROUND: usize = 3;
const PERCENT_FOR_KEEPING: usize = 20;

/// How much of an output is computed as it was written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kept {
    Nothing,
    /// Regrouping a product changes only its last bits, unless it overflows.
    AllButProducts,
    Everything,
}

/// A program and what it costs.
pub(super) struct Priced {
    pub program: Program,
    pub cost: f64,
}

/// Searches with the marked nodes kept. Gives `None` if the search was cut short.
pub(super) type Attempt<'a> = &'a mut dyn FnMut(&[bool], Report<'_>) -> Result<Option<Priced>>;

/// Leaves the cheapest accurate program so far in `best`, also if it fails as interrupted.
pub(super) fn search(
    input: &Program,
    options: &Options,
    deadline: Deadline,
    attempt: Attempt<'_>,
    report: Report<'_>,
    best: &mut Priced,
) -> Result<()> {
    let mut judge = Judge::new(input.tape(), Format::DOUBLE, options, deadline)?;
    let mut levels = vec![Kept::Nothing; input.outputs().len()];
    // Gives the outputs that lose accuracy, or `None` if the search has to end.
    let mut try_keeping = |kept: &[bool], levels: &[Kept], percent: usize| -> Result<Option<Vec<usize>>> {
        let cost = best.cost;
        let mut report_best = |_, _| -> ControlFlow<()> { report(percent, cost) };
        let found = match attempt(kept, &mut report_best) {
            // Whatever is forbidden was among the kept operations.
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return Ok(Some((0..levels.len()).collect()));
            }
            outcome => outcome?,
        };
        let Some(found) = found else { return Ok(None) };
        let verdicts = judge.verdicts(found.program.tape())?;
        let is_changed = changed_outputs(input, kept);
        let has_lost = |&output: &usize| match verdicts[output] {
            Verdict::Accurate => false,
            Verdict::Inaccurate => true,
            Verdict::TooFewPoints => is_changed[output],
        };
        let losers: Vec<usize> = (0..levels.len()).filter(has_lost).collect();
        if losers.is_empty() && found.cost < best.cost {
            *best = found;
        }
        Ok(Some(losers))
    };

    let mut kept = Vec::new();
    for round in 0.. {
        kept = kept_nodes(input, &levels);
        let Some(mut losers) = try_keeping(&kept, &levels, PERCENT_FOR_A_ROUND * round)? else {
            return Ok(());
        };
        if losers.is_empty() || levels.iter().all(|&level| level == Kept::Everything) {
            break;
        }
        if round >= SEPARATE_ROUNDS {
            losers = (0..levels.len()).collect();
        }
        for output in losers {
            levels[output] =
                if levels[output] == Kept::Nothing { Kept::AllButProducts } else { Kept::Everything };
        }
    }

    let nodes: Vec<usize> = (0..kept.len()).filter(|&node| kept[node]).collect();
    let count = (NODES_SEARCHED / kept.len().max(1)).min(MAX_GROUPS).min(nodes.len());
    // A single group would set everything free, which the first round has tried.
    if count <= 1 {
        return Ok(());
    }
    for number in 0..count {
        let group = &nodes[number * nodes.len() / count..(number + 1) * nodes.len() / count];
        group.iter().for_each(|&node| kept[node] = false);
        let percent = PERCENT_FOR_KEEPING + (100 - PERCENT_FOR_KEEPING) * number / count;
        let Some(losers) = try_keeping(&kept, &levels, percent)? else { return Ok(()) };
        group.iter().for_each(|&node| kept[node] = !losers.is_empty());
    }
    Ok(())
}

/// For each node, whether it is kept. `levels` are those of the outputs, and a node takes the highest of its users'.
fn kept_nodes(program: &Program, levels: &[Kept]) -> Vec<bool> {
    let mut of_nodes = vec![Kept::Nothing; program.nodes().len()];
    let raise = |level: &mut Kept, to: Kept| *level = to.max(*level);
    program.outputs().iter().zip(levels).for_each(|(&output, &level)| raise(&mut of_nodes[output], level));
    let mut kept = vec![false; of_nodes.len()];
    for (node, (op, children)) in program.nodes().enumerate().rev() {
        let level = of_nodes[node];
        children.iter().for_each(|&child| raise(&mut of_nodes[child], level));
        let is_product = match op.as_operator() {
            Some(Pow) => program.op(children[1]).as_number().is_some_and(|exponent| exponent.is_integer()),
            operator => matches!(operator, Some(Mul | Div | Neg)),
        };
        kept[node] =
            !children.is_empty() && (level == Kept::Everything || (level != Kept::Nothing && !is_product));
    }
    kept
}

/// For each output, whether it has an operation that is not kept.
fn changed_outputs(program: &Program, kept: &[bool]) -> Vec<bool> {
    let mut is_changed: Vec<bool> = Vec::with_capacity(kept.len());
    for ((_, children), &is_kept) in program.nodes().zip(kept) {
        is_changed.push(children.iter().any(|&child| !is_kept || is_changed[child]));
    }
    program.outputs().iter().map(|&output| is_changed[output]).collect()
}
