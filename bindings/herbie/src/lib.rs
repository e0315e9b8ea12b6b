//! `libegg_math`, the e-graph backend that Herbie 2.2 and 2.3 load, as an adapter over eqsat.
//!
//! The ABI has no channel for errors. A call with bad input writes one line to standard error, changes nothing,
//! and returns a neutral result: NULL, `UINT32_MAX` for an id or a cost, 0 for a count, and stop reason 4.

#![deny(clippy::disallowed_methods)]

#[allow(unsafe_code)]
mod abi;
#[allow(unsafe_code)]
mod boundary;
mod costs;
mod folding;
mod graph;
mod history;
mod language;
mod listing;
mod proof_text;
mod rule_cache;
mod sizes;
mod spare;

pub use abi::*;
pub use graph::Graph;
pub use history::Iteration;
