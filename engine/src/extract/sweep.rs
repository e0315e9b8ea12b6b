//! Finds cheapest nodes by scanning the rows, where a few scans are enough.
//!
//! Rows are mostly younger than their children, so one scan in order gets most classes right, and each later
//! one revisits only the rows over a class that got cheaper. That needs no lists of parents and no queue,
//! which on a large graph cost ten times as much.

use std::cmp::Ordering;

use super::CostFunction;
use super::cost::check_cost;
use crate::egraph::SCAN_BLOCK;
use crate::memory::filled;
use crate::{Analysis, EGraph, Language, NodeId, Result};

/// Scanning gives up after this many scans, or after costing each node this many times on average. Chains of
/// young children under old parents could otherwise make it quadratic.
const MAX_SCANS: usize = 32;
const MAX_COSTINGS: usize = 6;

/// For each id, the cost and the top node of its cheapest term.
pub(super) type Cheapest<C> = Vec<Option<(C, NodeId)>>;

/// The cheapest node of each class, or `None` if scanning does not suit this graph and cost function.
pub(super) fn sweep<L: Language, A: Analysis<L>, F: CostFunction<L, A>>(
    egraph: &EGraph<L, A>,
    cost_function: &mut F,
) -> Result<Option<Cheapest<F::Cost>>> {
    let store = egraph.store();
    if F::IS_EXPENSIVE || !store.is_congruent() {
        return Ok(None);
    }
    let mut best: Cheapest<F::Cost> = filled(None, egraph.id_limit())?;
    // The classes whose parents this scan must revisit, and those for the next scan.
    let mut marks = filled(false, egraph.id_limit())?;
    let mut next_marks = marks.clone();
    let (mut nodes, mut arguments, mut costings) = (Vec::new(), Vec::new(), 0);
    for scan in 0..MAX_SCANS {
        let mut has_improved = false;
        for start in (0..store.rows().len()).step_by(SCAN_BLOCK) {
            let block = start..store.rows().len().min(start + SCAN_BLOCK);
            nodes.clear();
            if scan == 0 {
                nodes.extend(block.map(|row| NodeId(row as u32)));
            } else {
                store.scan(block, &marks, &mut nodes);
            }
            costings += nodes.len();
            'nodes: for node in
                nodes.iter().filter(|&&node| store.is_visible(node)).map(|&node| egraph.node(node))
            {
                arguments.clear();
                arguments.try_reserve(node.children.len())?;
                for child in node.children {
                    let Some((cost, _)) = &best[child.index()] else {
                        next_marks[child.index()] = true;
                        continue 'nodes;
                    };
                    arguments.push(cost.clone());
                }
                let Some(cost) = cost_function.cost(egraph, node, &arguments)? else { continue };
                let cost = check_cost(node.op, cost)?;
                // Choices can only form a cycle through a node that costs no more than a child: by getting
                // cheaper around the cycle, or by winning a tie.
                if arguments.iter().any(|child| cost < *child) {
                    return Ok(None);
                }
                let class = node.class.index();
                match best[class].as_ref().map(|(known, rival)| (cost.partial_cmp(known), node.id < *rival)) {
                    None if scan == 0 => {}
                    None | Some((Some(Ordering::Less), _)) => next_marks[class] = true,
                    Some((Some(Ordering::Equal), true)) if !arguments.contains(&cost) => {}
                    Some(_) => continue,
                }
                best[class] = Some((cost, node.id));
                has_improved = true;
            }
        }
        if !has_improved || !next_marks.contains(&true) {
            return Ok(Some(best));
        }
        if costings > MAX_COSTINGS * store.rows().len() {
            break;
        }
        std::mem::swap(&mut marks, &mut next_marks);
        next_marks.fill(false);
    }
    Ok(None)
}
