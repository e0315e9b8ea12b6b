//! Conditions that the caller promises about the variables.

use eqsat_engine::term::excerpt;
use eqsat_engine::{EGraph, Error, ErrorKind, Limits, Result, Runner, Term, TermBuilder};
use rustc_hash::FxHashSet;

use super::domain::{add_nodes, assume_within};
use super::{ContainsMath, Math, MathAnalysis, Numbers, RuleGroups, variadic};
use crate::numbers::Operator::{self, *};
use crate::numbers::Range;

/// The label under which an assumption is merged.
pub(crate) const ASSUMPTION: &str = "assumption";
/// The iterations for which the built-in rules run in search of a contradiction that ranges alone do not show.
const SEARCH_ITERATIONS: usize = 3;
/// The nodes that this search may reach, beyond twice those of the assumptions themselves.
const SEARCH_NODES: usize = 300;

/// Conditions that hold at every point of interest, such as `(> x 0)` or `(<= 0 x 1)`.
///
/// ```
/// use eqsat::math::Assumptions;
///
/// assert!(Assumptions::parse(["(<= 0 x 1)", "(> y x)"]).is_ok());
/// let error = Assumptions::parse(["(> x 1)", "(< x 1)"]).unwrap_err();
/// assert_eq!(error.message(), "the assumption (< x 1) contradicts those before it");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    /// Each is a comparison, or a condition that cannot be taken apart.
    conditions: Vec<Term<Math>>,
}

impl Assumptions {
    /// Assumes each of the conditions. Fails on a term that is not a condition, and where ranges or a short run
    /// of the built-in rules show that the conditions cannot all hold.
    pub fn new(conditions: impl IntoIterator<Item = Term<Math>>) -> Result<Self> {
        let mut assumptions = Self::default();
        let mut egraph = EGraph::<Math, MathAnalysis>::default();
        for condition in conditions {
            let parts = take_apart(variadic::spell_out(&condition)?.as_ref().unwrap_or(&condition))?;
            parts.iter().try_for_each(|part| assume(&mut egraph, part))?;
            if egraph.analysis.is_contradictory() {
                let fault =
                    if assumptions.is_empty() { "can never hold" } else { "contradicts those before it" };
                return Err(Error::new(
                    ErrorKind::InvalidArgument,
                    format!("the assumption {} {fault}", quote(&condition)),
                ));
            }
            assumptions.conditions.extend(parts);
        }
        if !assumptions.is_empty() {
            assumptions.apply(&mut egraph)?;
            let limits = Limits::NONE
                .with_iterations(SEARCH_ITERATIONS)
                .with_nodes(2 * egraph.node_count() + SEARCH_NODES);
            Runner::new().with_limits(limits).run(&mut egraph, &RuleGroups::default().rules()?)?;
        }
        if egraph.analysis.is_contradictory() { Err(contradiction()) } else { Ok(assumptions) }
    }

    /// The assumptions whose [`conditions`](Self::conditions) these were.
    pub(crate) fn of_parts(conditions: Vec<Term<Math>>) -> Self {
        Self { conditions }
    }

    /// Whether nothing is assumed.
    pub fn is_empty(&self) -> bool {
        self.conditions.is_empty()
    }

    /// What is assumed, with conjunctions and chains taken apart.
    pub fn conditions(&self) -> &[Term<Math>] {
        &self.conditions
    }

    /// Adds the conditions to a graph as facts, for good, and rebuilds it. Fails, and leaves the facts in, if
    /// they contradict what the graph knows.
    pub fn apply<A: ContainsMath>(&self, egraph: &mut EGraph<Math, A>) -> Result<()> {
        if !self.is_empty() && !egraph.analysis.math().is_on() {
            return Err(Error::new(
                ErrorKind::InvalidArgument,
                "assumptions need the analysis, which is off",
            ));
        }
        let numbers = egraph.analysis.math().numbers();
        if !self.is_empty() && numbers != Numbers::Real {
            let message = format!(
                "assumptions are about real numbers; under `numbers {numbers}`, state them as facts, as in `fact low x = 0`"
            );
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let was_contradictory = egraph.analysis.math().is_contradictory();
        // The second pass, backward, lets a later condition sharpen what an earlier one says.
        self.conditions
            .iter()
            .chain(self.conditions.iter().rev())
            .try_for_each(|part| assume(egraph, part))?;
        if egraph.analysis.math().is_contradictory() && !was_contradictory {
            Err(contradiction())
        } else {
            Ok(())
        }
    }
}

impl AsRef<[Term<Math>]> for Assumptions {
    fn as_ref(&self) -> &[Term<Math>] {
        self.conditions()
    }
}

/// The error for assumptions that were found to hold nowhere.
pub(crate) fn contradiction() -> Error {
    Error::new(ErrorKind::InvalidArgument, "the assumptions contradict one another")
}

fn quote(term: &Term<Math>) -> String {
    excerpt(&term.to_string()).to_string()
}

/// Splits conjunctions, and moves `not` into comparisons.
pub(crate) fn take_apart(condition: &Term<Math>) -> Result<Vec<Term<Math>>> {
    let mut builder = TermBuilder::new();
    // Each entry is a node, and whether it is assumed to hold or to fail.
    let mut waiting = vec![(builder.push_term(condition)?, true)];
    let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some((node, holds)) = waiting.pop() {
        if !seen.insert((node, holds)) {
            continue;
        }
        let children = builder.children(node).to_vec();
        match (builder.op(node).as_operator(), holds) {
            (Some(Not), _) => waiting.push((children[0], !holds)),
            (Some(And), true) | (Some(Or), false) => {
                waiting.extend(children.iter().rev().map(|&child| (child, holds)))
            }
            (Some(operator), _) if operator.is_condition() || operator == If => {
                let part = match operator.negated_comparison() {
                    _ if holds => node,
                    Some(opposite) => builder.push(opposite.into(), &children)?,
                    None => builder.push(Not.into(), &[node])?,
                };
                parts.push(builder.build(part));
            }
            _ => {
                let message = format!(
                    "cannot assume {}: it is not a condition such as (> x 0), (== x y) or (<= 0 x 1)",
                    quote(&builder.build(node))
                );
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
        }
    }
    Ok(parts)
}

/// Merges one of the parts that [`take_apart`] gives with `TRUE`, records what follows for its operands, and rebuilds.
pub(crate) fn assume<A: ContainsMath>(egraph: &mut EGraph<Math, A>, condition: &Term<Math>) -> Result<()> {
    let classes = add_nodes(egraph, condition)?;
    let root = condition.root();
    if let Some(comparison) = condition.op(root).as_operator()
        && let &[a, b] = condition.children(root)
        && comparison.is_comparison()
        && !egraph.analysis.math().redefines(condition.op(root))
    {
        assume_differences(egraph, condition, comparison)?;
        if comparison == Equal {
            egraph.union_because(classes[a], classes[b], ASSUMPTION)?;
        }
    }
    let truth = egraph.add(&true.into(), &[])?;
    egraph.union_because(classes[root], truth, ASSUMPTION)?;
    egraph.rebuild()
}

/// Keeps a comparison as the sign of its operands' differences. That is exact where rounded bounds are not, and
/// works between two variables.
fn assume_differences<A: ContainsMath>(
    egraph: &mut EGraph<Math, A>,
    condition: &Term<Math>,
    comparison: Operator,
) -> Result<()> {
    let mut builder = TermBuilder::new();
    let root = builder.push_term(condition)?;
    let &[a, b] = builder.children(root) else { return Ok(()) };
    let range = Range::of_difference(comparison);
    for (operands, range) in [([a, b], range), ([b, a], range.neg())] {
        if egraph.analysis.math().redefines(&Sub.into()) {
            // No class stands for the difference, so one operand's range bounds the other's.
            let [bounded, bound] = operands.map(|operand| builder.build(operand));
            let classes = add_nodes(egraph, &bounded)?;
            let bound = egraph.add_term(&bound)?;
            let range = range.add(A::facts(egraph.data(bound)).range());
            assume_within(egraph, &bounded, &classes, range)?;
            continue;
        }
        let difference = builder.push(Sub.into(), &operands)?;
        let difference = builder.build(difference);
        let classes = add_nodes(egraph, &difference)?;
        assume_within(egraph, &difference, &classes, range)?;
    }
    Ok(())
}
