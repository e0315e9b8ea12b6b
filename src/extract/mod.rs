//! Costs, and the extraction of cheap terms from a graph.

mod cost;
mod tree;

pub use cost::{Cost, CostFn, CostFunction, TreeSize, cost_fn};
pub use tree::Extractor;
