//! Finds the merge that first made two different constants equal.

use super::forest::Forest;
use crate::{Analysis, EGraph, Language, NodeId, Result};

/// Replays the log's edges, oldest first, and returns the rows of the first two constants to meet.
pub(super) fn first_conflict<L: Language, A: Analysis<L>>(
    egraph: &EGraph<L, A>,
    Forest { log, origins, .. }: &Forest<'_>,
) -> Result<Option<(NodeId, NodeId)>> {
    let is_constant = |row: usize| {
        let (origin, op) = (&origins[row], egraph.operators.get(origins[row].op));
        origin.children(&log.wide).is_empty()
            && egraph.analysis.constant(&A::make(egraph, op, &[])).as_ref() == Some(op)
    };
    // A union-find over rows, in which a set that has a constant has that as its root.
    let mut parents = Vec::new();
    parents.try_reserve_exact(origins.len())?;
    parents.extend(0..origins.len());
    let constants: Vec<bool> = (0..origins.len()).map(is_constant).collect();
    for edge in &log.edges {
        let [left, right] = [edge.left, edge.right].map(|row| find(&mut parents, row.index()));
        match (constants[left], constants[right]) {
            (true, true) => return Ok(Some((NodeId(left as u32), NodeId(right as u32)))),
            (false, true) => parents[left] = right,
            (_, false) => parents[right] = left,
        }
    }
    Ok(None)
}

fn find(parents: &mut [usize], mut row: usize) -> usize {
    while parents[row] != row {
        parents[row] = parents[parents[row]];
        row = parents[row];
    }
    row
}
