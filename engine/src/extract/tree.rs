//! The cheapest term of each class, counted as a tree.

use rustc_hash::FxHashMap;

use super::dijkstra::{History, dijkstra};
use super::sweep::{Cheapest, sweep};
use super::{Cost, CostFunction, FlatGraph};
use crate::memory::{GROWTH_FACTOR, Headroom, filled};
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Id, Language, NodeId, Result, Term, TermBuilder};

/// The cheapest term of every class of a graph under one cost function.
///
/// Among terms of equal cost it prefers older nodes, so a term that cannot be improved tends to stay as it was.
///
/// ```
/// use eqsat_engine::{EGraph, Extractor, RuleSet, Runner, Symbol, TreeSize};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let root = egraph.add_expr("(f (+ x 0))")?;
/// Runner::new().run(&mut egraph, &RuleSet::parse("add-zero: (+ ?a 0) => ?a")?)?;
/// let extractor = Extractor::new(&egraph, TreeSize)?;
/// assert_eq!((extractor.term(root)?.to_string(), *extractor.cost(root)?), ("(f x)".into(), 2));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Debug)]
pub struct Extractor<'a, L: Language, A: Analysis<L>, C> {
    egraph: &'a EGraph<L, A>,
    choices: Choices<C>,
}

#[derive(Debug)]
enum Choices<C> {
    Swept(Cheapest<C>),
    Queued(History<C>),
}

/// A node that was chosen for a class.
struct Pick<'a, C> {
    /// Tells this choice from all others.
    number: usize,
    node: NodeId,
    cost: &'a C,
    /// Its children stand for what they did when this many choices had been made.
    costed_after: u32,
}

impl<'a, L: Language, A: Analysis<L>, C: Cost> Extractor<'a, L, A, C> {
    /// Costs the whole graph. Fails if the cost function does, if it gives a NaN cost or a negative one that is
    /// not [signed](CostFunction::signed_cost), or if a cycle has a negative cost.
    pub fn new(
        egraph: &'a EGraph<L, A>,
        mut cost_function: impl CostFunction<L, A, Cost = C>,
    ) -> Result<Self> {
        Self::borrowing(egraph, &mut cost_function)
    }

    pub(super) fn borrowing(
        egraph: &'a EGraph<L, A>,
        cost_function: &mut impl CostFunction<L, A, Cost = C>,
    ) -> Result<Self> {
        if egraph.all_nodes().next().is_some_and(|node| cost_function.signed_cost(node).is_some()) {
            return Ok(Self { egraph, choices: Choices::Swept(cheapest_signed(egraph, cost_function)?) });
        }
        let choices = match sweep(egraph, cost_function)? {
            Some(cheapest) => Choices::Swept(cheapest),
            None => Choices::Queued(dijkstra(egraph, cost_function)?),
        };
        Ok(Self { egraph, choices })
    }

    /// The cost of a class's cheapest term. Fails if every term of it has a forbidden node.
    pub fn cost(&self, class: Id) -> Result<&C> {
        Ok(self.pick(class, u32::MAX)?.cost)
    }

    /// The top node of a class's cheapest term.
    pub fn node(&self, class: Id) -> Result<ENode<'a, L>> {
        Ok(self.egraph.node(self.pick(class, u32::MAX)?.node))
    }

    /// A class's cheapest term.
    pub fn term(&self, class: Id) -> Result<Term<L>> {
        let mut builder = TermBuilder::new();
        let mut built: FxHashMap<usize, usize> = FxHashMap::default();
        let (mut waiting, mut children) = (vec![self.pick(class, u32::MAX)?], Vec::new());
        let root = waiting[0].number;
        let mut headroom = Headroom::new(GROWTH_FACTOR * size_of::<Pick<'_, C>>());
        while let Some(&Pick { number, node, costed_after, .. }) = waiting.last() {
            headroom.cover(waiting.len())?;
            if !built.contains_key(&number) {
                let (node, depth) = (self.egraph.node(node), waiting.len());
                children.clear();
                children.try_reserve(node.children.len())?;
                waiting.try_reserve(node.children.len())?;
                for &child in node.children {
                    let child = self.pick(child, costed_after)?;
                    match built.get(&child.number) {
                        Some(&position) => children.push(position),
                        None => waiting.push(child),
                    }
                }
                if waiting.len() > depth {
                    waiting[depth..].reverse();
                    continue;
                }
                built.insert(number, builder.push(node.op.clone(), &children)?);
            }
            waiting.pop();
        }
        Ok(builder.finish(built[&root]))
    }

    /// A class's latest choice among the first `count` that were made.
    fn pick(&self, class: Id, count: u32) -> Result<Pick<'_, C>> {
        let root = self.egraph.find(self.egraph.id(class.0)?);
        let pick = match &self.choices {
            Choices::Swept(cheapest) => cheapest[root.index()].as_ref().map(|(cost, node)| Pick {
                number: root.index(),
                node: *node,
                cost,
                costed_after: count,
            }),
            Choices::Queued(history) => history.choice_before(root, count).map(|number| {
                let choice = &history.choices[number];
                Pick { number, node: choice.node, cost: &choice.cost, costed_after: choice.costed_after }
            }),
        };
        pick.ok_or_else(|| {
            let store = self.egraph.store();
            let has_subsumed = (0..store.rows().len()).any(|row| store.is_subsumed(NodeId(row as u32)));
            let or_subsumed = if has_subsumed { " or a subsumed node" } else { "" };
            let message = format!("every term of class {class} has a forbidden operator{or_subsumed}");
            Error::new(ErrorKind::NotFound, message)
        })
    }
}

/// Leaves the choice of nodes to a flat graph, whose search allows for negative costs.
fn cheapest_signed<L: Language, A: Analysis<L>, F: CostFunction<L, A>>(
    egraph: &EGraph<L, A>,
    cost_function: &mut F,
) -> Result<Cheapest<F::Cost>> {
    let mut allowed = Vec::new();
    allowed.try_reserve_exact(egraph.store().rows().len())?;
    let flat = FlatGraph::with_signed_costs(egraph, &[], |node| {
        let cost = cost_function.signed_cost(node).unwrap_or(f64::NAN);
        allowed.extend(cost.is_finite().then_some(node.id));
        Ok(cost)
    })?;
    // The flat graph has its nodes in the order in which it asked for their costs, with pruned ones among them.
    let mut allowed = allowed.into_iter();
    let mut ids = filled(None, flat.node_count())?;
    ids.iter_mut()
        .zip(flat.node_costs())
        .filter(|(_, cost)| cost.is_finite())
        .for_each(|(id, _)| *id = allowed.next());

    let mut best: Cheapest<F::Cost> = filled(None, egraph.id_limit())?;
    for node in flat.cheapest_nodes()?.into_iter().filter_map(|node| ids[node]).map(|id| egraph.node(id)) {
        let cost_of = |&child: &Id| best[egraph.find(child).index()].as_ref().map(|(cost, _)| cost.clone());
        let Some(children) = node.children.iter().map(cost_of).collect::<Option<Vec<_>>>() else { continue };
        best[egraph.find(node.class).index()] =
            cost_function.cost(egraph, node, &children)?.map(|cost| (cost, node.id));
    }
    Ok(best)
}
