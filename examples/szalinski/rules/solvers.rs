//! The solvers as dynamic rewrites over the lists of vectors that the analysis knows.

use eqsat::{Id, Result};

use super::graph::{add_rearranged, add_repeat, items, operator, points};
use super::{Rule, on_lists, once};
use crate::analysis::Graph;
use crate::language::Cad;
use crate::solve::Solver;

pub fn rules() -> Result<Vec<Rule>> {
    Ok(vec![on_lists("tabulate", tabulate)?, on_lists("reorder", reorder)?, partition()?])
}

/// Closed forms for a list as it stands.
fn tabulate(egraph: &mut Graph, vectors: &[Id]) -> Result<Vec<Id>> {
    let Some(points) = points(egraph, vectors) else { return Ok(Vec::new()) };
    let mut lists = Vec::new();
    for table in Solver::new(&points, egraph.analysis.slack).tables() {
        let body = egraph.add_expr(&table.body())?;
        if egraph.data(body).is_closed {
            return Ok(vec![add_repeat(egraph, points.len(), body)?]);
        }
        let loops = egraph.add_expr(&table.loops())?;
        lists.push(egraph.add(&Cad::Tabulate, &[loops, body])?);
    }
    Ok(lists)
}

/// The order in which a list has its shortest closed form.
fn reorder(egraph: &mut Graph, vectors: &[Id]) -> Result<Vec<Id>> {
    let solve = |points: Vec<_>| Solver::new(&points, egraph.analysis.slack).best_order();
    let order = points(egraph, vectors).and_then(solve);
    order.into_iter().map(|order| add_rearranged(egraph, vectors, &[order.places])).collect()
}

/// A list with no closed form, as parts that have one and a remainder.
fn partition() -> Result<Rule> {
    once("partition", "(Fold ?combine (Map2 ?op ?vectors ?solids))", &["?op"], |egraph, found| {
        let list = found.get("?vectors")?;
        let vectors = items(egraph, list);
        if operator(egraph, found.get("?op")?)?.is_transform()
            && let Some(points) = points(egraph, &vectors)
            && let parts @ [_, _, ..] = &Solver::new(&points, egraph.analysis.slack).regular_parts()[..]
        {
            let rearranged = add_rearranged(egraph, &vectors, parts)?;
            egraph.union(list, rearranged)?;
        }
        Ok(None)
    })
}
