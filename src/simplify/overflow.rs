//! Extraction that passes over the forms which overflow where the term that the round started from does not.
//!
//! A direction is one way for the variables to grow large; see [`Directions`]. A form is spoiled if it loses its value
//! in a direction in which the starting term keeps it.

use std::cmp::Ordering;
use std::rc::Rc;

use eqsat_engine::extract::Cost;
use eqsat_engine::memory::check_room;
use eqsat_engine::{CostFunction, ENode, Id, Result, Term};

use super::ranking::{Price, Priced, best_terms, extract};
use super::worker::MathGraph;
use crate::accuracy::growth::{Directions, Trends, Watch};
use crate::algebra::style::Readable;
use crate::theory::{Costs, Math, MathAnalysis};

/// The best term of each root that keeps its value in every direction in which the root's term in `starts` does.
/// A forbidden operator is worse than an overflow.
pub(super) fn extract_without_overflow(
    egraph: &MathGraph,
    roots: &[Id],
    starts: &[Term<Math>],
    directions: &Directions,
    costs: Option<&Costs>,
    readable: &Readable,
) -> Result<Vec<Term<Math>>> {
    let mut best = extract(egraph, roots, costs, readable)?;
    let spoiled: Vec<usize> =
        (0..roots.len()).filter(|&place| directions.is_spoiled(&starts[place], &best[place])).collect();
    if spoiled.is_empty() {
        return Ok(best);
    }
    // Watching is slow, so only the spoiled roots are extracted again under a watch.
    check_room(egraph.node_count(), size_of::<Trends>())?;
    let watch = directions.watch(spoiled.iter().map(|&place| &starts[place]));
    let spoiled_roots: Vec<Id> = spoiled.iter().map(|&place| roots[place]).collect();
    let others = match costs {
        None => best_terms(egraph, Watchful { watch, inner: readable }, &spoiled_roots),
        Some(costs) => {
            best_terms(egraph, Watchful { watch, inner: Priced { costs, readable } }, &spoiled_roots)
        }
    }?;
    for (place, other) in spoiled.into_iter().zip(others) {
        // The ranking is a heuristic, since a cheaper child may have other trends than a dearer one.
        let other = if directions.is_spoiled(&starts[place], &other) { starts[place].clone() } else { other };
        if Price::of_term(costs, &other)?.is_allowed() {
            best[place] = other;
        }
    }
    Ok(best)
}

/// Ranks by the number of nodes that lose their value, and then by another cost function.
struct Watchful<'a, F> {
    watch: Watch<'a>,
    inner: F,
}

/// The cost of a term under [`Watchful`].
#[derive(Clone, Debug)]
struct Standing<C> {
    lost_nodes: u64,
    cost: C,
    /// What the parents need for their own trends. It takes no part in comparisons.
    trends: Rc<Trends>,
}

impl<C: Cost> PartialEq for Standing<C> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<C: Cost> PartialOrd for Standing<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.lost_nodes, &self.cost).partial_cmp(&(other.lost_nodes, &other.cost))
    }
}

impl<C: Cost> Cost for Standing<C> {}

impl<F: CostFunction<Math, MathAnalysis>> CostFunction<Math, MathAnalysis> for Watchful<'_, F> {
    type Cost = Standing<F::Cost>;

    const IS_EXPENSIVE: bool = true;

    fn cost(
        &mut self,
        egraph: &MathGraph,
        node: ENode<'_, Math>,
        children: &[Self::Cost],
    ) -> Result<Option<Self::Cost>> {
        let Self { watch, inner } = self;
        let trends = watch.trends(node.op, children.iter().map(|child| &*child.trends));
        let own = u64::from(watch.is_lost(&trends));
        let lost_nodes = children.iter().map(|child| child.lost_nodes).fold(own, u64::saturating_add);
        let costs: Vec<F::Cost> = children.iter().map(|child| child.cost.clone()).collect();
        Ok(inner.cost(egraph, node, &costs)?.map(|cost| Standing {
            lost_nodes,
            cost,
            trends: Rc::new(trends),
        }))
    }
}
