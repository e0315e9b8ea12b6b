//! Inverse transformations. A list does not equal its reordering, so a solver adds the reordering under an
//! `Unsort` that puts it back, and its regrouping under a `Concat`. These rules carry both outwards to a `Fold`,
//! where neither order nor grouping matters.

use eqsat::Result;

use super::graph::{add_combined, add_concat, items, operator};
use super::{Rule, once};
use crate::language::Cad;

/// The analysis carries out each `Sort`. Unzipping its result then leads to the solver's sorted list.
const UNSORTING: &str = "
    unsort-left:  ?list = (Map2 ?op (Unsort ?order ?left) ?right) => (Unsort ?order (Sort ?order ?list))
    unsort-right: ?list = (Map2 ?op ?left (Unsort ?order ?right)) => (Unsort ?order (Sort ?order ?list))
    fold-unsort:  (Fold ?combine (Unsort ?order ?list)) => (Fold ?combine ?list)";

pub fn rules() -> Result<Vec<Rule>> {
    Ok([Rule::parse_unguarded(UNSORTING)?, vec![map_concat()?, fold_concat()?]].concat())
}

/// A list of solids splits where its list of vectors does.
fn map_concat() -> Result<Rule> {
    once("map-concat", "(Map2 ?op (Concat ?parts) ?solids)", &["?parts"], |egraph, found| {
        let solids = items(egraph, found.class());
        let (mut rest, mut lists) = (&solids[..], Vec::new());
        for part in items(egraph, found.get("?parts")?) {
            let Some(piece) = rest.split_off(..items(egraph, part).len()) else { return Ok(None) };
            lists.push(egraph.add(&Cad::List, piece)?);
        }
        add_concat(egraph, &lists).map(Some)
    })
}

/// A union over several lists is the union of a union over each.
fn fold_concat() -> Result<Rule> {
    once("fold-concat", "(Fold ?combine (Concat ?parts))", &["?parts"], |egraph, found| {
        let op = operator(egraph, found.get("?combine")?)?;
        let parts = items(egraph, found.get("?parts")?).into_iter();
        let solids =
            parts.map(|part| add_combined(egraph, &op, &items(egraph, part))).collect::<Result<Vec<_>>>()?;
        add_combined(egraph, &op, &solids).map(Some)
    })
}
