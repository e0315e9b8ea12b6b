//! What a caller wants minimized in place of size.

use std::fmt;
use std::sync::Arc;

use eqsat_engine::extract::{Weights, check_cost};
use eqsat_engine::{Result, Term};

use super::Math;

/// Gives the cost of a term from its operator and its children's costs, or `None` to forbid it.
pub type CostOfNode = Arc<dyn Fn(&Math, &[f64]) -> Result<Option<f64>> + Send + Sync>;

/// A cost of terms that belongs to no graph. The default is the size as a tree.
///
/// ```
/// use eqsat::math::Costs;
///
/// let mut costs = Costs::default();
/// costs.weights.set("*", 4.0)?.forbid("pow");
/// assert_eq!(costs.of_term(&"(* x x)".parse()?)?, Some(6.0));
/// assert_eq!(costs.of_term(&"(pow x 2)".parse()?)?, None);
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Costs {
    /// Each operator's own cost.
    pub weights: Weights,
    /// Whether a node pays for its dearest child alone, rather than for all.
    pub is_depth: bool,
    /// Replaces the two above for each node that its weight does not forbid. A cheaper child must never make its
    /// parent dearer.
    pub function: Option<CostOfNode>,
}

impl Costs {
    /// The cost of a node over children with these costs, or `None` if it is forbidden.
    pub fn of_node(&self, op: &Math, children: &[f64]) -> Result<Option<f64>> {
        let weight = self.weights.of(op);
        if weight.is_infinite() {
            return Ok(None);
        }
        if let Some(function) = &self.function {
            return function(op, children)?.map(|cost| check_cost(op, cost)).transpose();
        }
        let below =
            if self.is_depth { children.iter().copied().fold(0.0, f64::max) } else { children.iter().sum() };
        Ok(Some((weight + below).min(f64::MAX)))
    }

    /// The cost of a term as a tree, or `None` if it has a forbidden node.
    pub fn of_term(&self, term: &Term<Math>) -> Result<Option<f64>> {
        term.try_fold(|op, children: &[Option<f64>]| {
            match children.iter().copied().collect::<Option<Vec<_>>>() {
                Some(children) => self.of_node(op, &children),
                None => Ok(None),
            }
        })
    }
}

impl fmt::Debug for Costs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Costs")
            .field("weights", &self.weights)
            .field("is_depth", &self.is_depth)
            .finish_non_exhaustive()
    }
}
