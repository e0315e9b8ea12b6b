//! Which of two equal terms the simplifier prefers.

use eqsat_engine::extract::Cost;
use eqsat_engine::term::excerpt;
use eqsat_engine::{CostFunction, EGraph, ENode, Error, ErrorKind, Extractor, Id, Result, Term};

use crate::algebra::style::{Readable, Style};
use crate::theory::{Costs, DeclaredCost, Math, MathAnalysis, Options, Rules};

/// A term's standing under the caller's costs. Forbidden nodes are counted rather than refused, so that each round
/// can remove some of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Price {
    /// The number of forbidden nodes. It is compared first.
    forbidden: u64,
    cost: f64,
}

impl Cost for Price {}

impl Price {
    fn of_node(costs: &Costs, op: &Math, children: impl Iterator<Item = Self> + Clone) -> Result<Self> {
        let forbidden = children.clone().fold(0, |count: u64, child| count.saturating_add(child.forbidden));
        let below: Vec<f64> = children.map(|child| child.cost).collect();
        Ok(match costs.of_node(op, &below)? {
            Some(cost) => Self { forbidden, cost },
            None => Self { forbidden: forbidden.saturating_add(1), cost: below.iter().sum() },
        })
    }

    pub(super) fn is_allowed(self) -> bool {
        self.forbidden == 0
    }

    /// Without costs, all terms have the same price.
    pub(super) fn of_term(costs: Option<&Costs>, term: &Term<Math>) -> Result<Self> {
        let Some(costs) = costs else { return Ok(Self::default()) };
        term.try_fold(|op, children| Self::of_node(costs, op, children.iter().copied()))
    }
}

/// Ranks by price, and breaks ties by size and style.
pub(super) struct Priced<'a> {
    pub(super) costs: &'a Costs,
    pub(super) readable: &'a Readable,
}

impl CostFunction<Math, MathAnalysis> for Priced<'_> {
    type Cost = (Price, Style);

    const IS_EXPENSIVE: bool = true;

    fn cost(
        &mut self,
        egraph: &EGraph<Math, MathAnalysis>,
        node: ENode<'_, Math>,
        children: &[Self::Cost],
    ) -> Result<Option<Self::Cost>> {
        let price = Price::of_node(self.costs, node.op, children.iter().map(|&(price, _)| price))?;
        let styles: Vec<Style> = children.iter().map(|&(_, style)| style).collect();
        Ok(self.readable.cost(egraph, node, &styles)?.map(|style| (price, style)))
    }
}

/// Ranks by the theory's `cost` lines, and breaks ties by size and style.
struct Declared<'a>(&'a Readable);

impl CostFunction<Math, MathAnalysis> for Declared<'_> {
    type Cost = (f64, Style);

    const IS_EXPENSIVE: bool = true;

    fn cost(
        &mut self,
        egraph: &EGraph<Math, MathAnalysis>,
        node: ENode<'_, Math>,
        children: &[Self::Cost],
    ) -> Result<Option<Self::Cost>> {
        let (costs, styles): (Vec<f64>, Vec<Style>) = children.iter().copied().unzip();
        let cost = DeclaredCost::of_node(egraph, node, &costs)?;
        Ok(self.0.cost(egraph, node, &styles)?.map(|style| (cost, style)))
    }
}

/// Whether the theory's `cost` lines rank the terms, as they do unless the caller has costs.
pub(super) fn is_by_declared_cost(rules: &Rules, options: &Options) -> bool {
    rules.theory().has_costs() && options.costs.is_none()
}

/// The cheapest term of each root by the theory's `cost` lines, and the cost of each.
pub(super) fn extract_by_declared_cost(
    egraph: &EGraph<Math, MathAnalysis>,
    roots: &[Id],
    readable: &Readable,
) -> Result<(Vec<Term<Math>>, Vec<f64>)> {
    let extractor = Extractor::new(egraph, Declared(readable))?;
    roots.iter().map(|&root| Ok((extractor.term(root)?, extractor.cost(root)?.0))).collect()
}

/// The best term of each root: the cheapest if the caller has costs, and otherwise the most readable.
pub(super) fn extract(
    egraph: &EGraph<Math, MathAnalysis>,
    roots: &[Id],
    costs: Option<&Costs>,
    readable: &Readable,
) -> Result<Vec<Term<Math>>> {
    match costs {
        None => best_terms(egraph, readable, roots),
        Some(costs) => best_terms(egraph, Priced { costs, readable }, roots),
    }
}

/// The cheapest term of each root under `ranking`.
pub(super) fn best_terms(
    egraph: &EGraph<Math, MathAnalysis>,
    ranking: impl CostFunction<Math, MathAnalysis>,
    roots: &[Id],
) -> Result<Vec<Term<Math>>> {
    let extractor = Extractor::new(egraph, ranking)?;
    roots.iter().map(|&root| extractor.term(root)).collect()
}

/// Fails on a result with a forbidden node, and names it.
pub(super) fn check_allowed(costs: Option<&Costs>, term: &Term<Math>) -> Result<()> {
    let Some(costs) = costs else { return Ok(()) };
    let allowed = term.try_fold(|op, children| {
        costs.of_node(op, children)?.ok_or_else(|| {
            let message = format!("found no equal form without the forbidden `{}`", excerpt(&op.to_string()));
            Error::new(ErrorKind::NotFound, message)
        })
    });
    allowed.map(drop)
}
