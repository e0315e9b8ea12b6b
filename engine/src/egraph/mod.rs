//! The e-graph: union-find, hashcons, deferred rebuilding and e-class analyses.
//!
//! [`Store`] holds everything that does not depend on the language or the analysis, so the hot loops are
//! compiled once. [`EGraph`] adds the table of operators and the analysis data to it.

mod analysis;
mod bucket;
mod check;
mod class_lists;
mod congruence;
mod contents;
mod deferral;
mod graph;
mod hashcons;
mod id;
mod instance;
pub(crate) mod log;
mod operators;
mod parents;
mod read;
mod rebuild;
mod row;
mod splice;
mod store;
mod theory;
mod union_find;
mod variadic;
mod worklists;
mod write;

pub use graph::{Analysis, EGraph, Fault};
pub use id::{Id, NodeId};
pub use read::ENode;
pub use theory::HasTheory;

pub(crate) use congruence::SCAN_BLOCK;
pub(crate) use contents::Contents;
pub(crate) use instance::Instance;
pub(crate) use operators::{OperatorList, Operators};
pub(crate) use row::{Key, OpId, Row};
pub(crate) use store::Store;
