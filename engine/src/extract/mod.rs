//! Costs, and the extraction of cheap terms from a graph.
//!
//! | to get | use |
//! |---|---|
//! | the cheapest tree of any class, under any [`CostFunction`] | [`Extractor`] |
//! | several terms of one class | [`k_cheapest`], [`variants`] |
//! | terms for many roots that pay once for what they share | [`FlatGraph::extract_dag`], and with the feature `ilp`, `FlatGraph::extract_ilp` |

mod cost;
mod dijkstra;
mod extraction;
mod flat;
mod ranking;
mod sharing;
mod sweep;
mod tree;
mod weights;

pub use cost::{Cost, CostFn, CostFunction, Depth, TreeSize, check_cost, cost_fn};
pub use extraction::{Extraction, Optimality};
pub use flat::{FlatBuilder, FlatGraph};
pub use ranking::{k_cheapest, variants};
#[cfg(feature = "ilp")]
pub use sharing::IlpOptions;
pub use tree::Extractor;
pub use weights::Weights;

pub(crate) use weights::{saturate, weighted_sum};
