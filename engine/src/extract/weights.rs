//! A cost for each operator.

use std::collections::HashMap;
use std::fmt::Display;

use super::CostFunction;
use super::cost::check_cost;
use crate::{Analysis, EGraph, ENode, Language, Result};

/// Costs a term at the sum of its operators' weights. Operators and leaves are named by the text that
/// they print as, without bars, so one table serves any language.
///
/// ```
/// use eqsat_engine::extract::Weights;
/// use eqsat_engine::{EGraph, Extractor, Symbol};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let (square, product) = (egraph.add_expr("(pow x 2)")?, egraph.add_expr("(* x x)")?);
/// egraph.union(square, product)?;
/// egraph.rebuild()?;
/// let mut weights = Weights::new();
/// weights.set("*", 4.0)?.forbid("pow");
/// let extractor = Extractor::new(&egraph, &weights)?;
/// assert_eq!((extractor.term(square)?.to_string(), *extractor.cost(square)?), ("(* x x)".into(), 6.0));
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    named: HashMap<String, f64>,
    others: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self::new()
    }
}

impl Weights {
    /// A weight of 1 for everything.
    pub fn new() -> Self {
        Self { named: HashMap::new(), others: 1.0 }
    }

    /// Weighs one operator. An infinite weight forbids it, and a negative or NaN one is an error.
    pub fn set(&mut self, operator: &str, weight: f64) -> Result<&mut Self> {
        self.named.insert(operator.to_owned(), check_cost(&operator, weight)?);
        Ok(self)
    }

    /// Weighs every operator that is not named.
    pub fn set_default(&mut self, weight: f64) -> Result<&mut Self> {
        self.others = check_cost(&"any other operator", weight)?;
        Ok(self)
    }

    /// Keeps an operator out of every result.
    pub fn forbid(&mut self, operator: &str) -> &mut Self {
        self.named.insert(operator.to_owned(), f64::INFINITY);
        self
    }

    /// The weight that the caller gave an operator: by name or, unless it is a leaf, as the default.
    pub fn given(&self, operator: &impl Display, arity: usize) -> Option<f64> {
        self.by_name(operator).or((arity > 0 && self.others != 1.0).then_some(self.others))
    }

    /// The weight of an operator; infinite if it is forbidden.
    #[inline]
    pub fn of(&self, operator: &impl Display) -> f64 {
        self.by_name(operator).unwrap_or(self.others)
    }

    #[inline(always)]
    fn by_name(&self, operator: &impl Display) -> Option<f64> {
        if self.named.is_empty() { None } else { self.look_up(operator) }
    }

    /// Out of line, so that extraction with no named weights makes no call for each node.
    #[inline(never)]
    fn look_up(&self, operator: &impl Display) -> Option<f64> {
        self.named.get(&operator.to_string()).copied()
    }
}

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for &Weights {
    type Cost = f64;

    #[inline]
    fn cost(&mut self, _: &EGraph<L, A>, node: ENode<'_, L>, children: &[f64]) -> Result<Option<f64>> {
        Ok(weighted_sum(self.of(node.op), children))
    }
}

/// The cost of a node of weight `own`, which stops at the largest number, or `None` if it is forbidden.
#[inline]
pub(crate) fn weighted_sum(own: f64, children: &[f64]) -> Option<f64> {
    own.is_finite().then(|| saturate(own + children.iter().sum::<f64>()))
}

/// Pulls a sum that overflowed back to the largest number of its sign, because infinity means forbidden.
pub(crate) fn saturate(sum: f64) -> f64 {
    if sum < f64::MIN { f64::MIN } else { sum.min(f64::MAX) }
}
