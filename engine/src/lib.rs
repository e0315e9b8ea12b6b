//! An equality-saturation engine, after "egg: Fast and Extensible Equality Saturation" (Willsey et al., POPL 2021).
//!
//! An [`EGraph`] holds many equal [`Term`]s compactly. A [`Runner`] grows it with a [`RuleSet`], and an
//! [`Extractor`] picks the cheapest term of a class. Terms are over any [`Language`]: one made by
//! [`define_language!`], or plain [`Symbol`]s.
//!
//! ```
//! use eqsat_engine::{EGraph, Extractor, RuleSet, Runner, Symbol, TreeSize};
//!
//! let rules = RuleSet::parse(
//!     "regroup: (/ (* ?a ?b) ?c) => (* ?a (/ ?b ?c))
//!      cancel:  (/ 2 2) => 1
//!      one:     (* ?a 1) => ?a",
//! )?;
//! let mut egraph = EGraph::<Symbol>::default();
//! let root = egraph.add_expr("(/ (* a 2) 2)")?;
//! Runner::new().run(&mut egraph, &rules)?;
//! assert_eq!(Extractor::new(&egraph, TreeSize)?.term(root)?.to_string(), "a");
//! # Ok::<(), eqsat_engine::Error>(())
//! ```
//!
//! This crate knows nothing about numbers. The crate `eqsat` re-exports it, and adds mathematics and a C ABI.
//!
//! | feature | adds |
//! |---|---|
//! | `ilp` | `FlatGraph::extract_ilp`, which proves an extraction cheapest with a linear-programming solver |
//! | `json` | saving and loading graphs |
//!
//! Most clients need only the items at this level. [`dialect`] is for one that adds to the syntax of rule files, and
//! [`memory`] and [`workers`] are for one that wants to fail and to share work as the engine does.

#![deny(clippy::disallowed_methods)]

mod egraph;
mod error;
pub mod export;
pub mod extract;
pub mod memory;
pub mod proof;
mod rewrite;
pub mod run;
pub mod term;
pub mod workers;

pub use egraph::{Analysis, EGraph, ENode, Fault, HasTheory, Id, NodeId};
pub use error::{Error, ErrorKind, Position, Result};
pub use extract::{CostFunction, Extractor, TreeSize};
pub use proof::Proof;
pub use rewrite::{Captures, Match, MatchBatch, Matches, Rewrite, RuleSet};
pub use run::{Interrupt, Limits, Report, Runner, StopReason};
pub use term::{Atom, Language, Laws, Literal, Pattern, Signature, Symbol, Term, TermBuilder};

/// How a client reads guards, `where` clauses and declarations of its own in a rule file.
pub mod dialect {
    pub use crate::rewrite::{
        Action, Computation, Dialect, Expansion, PREAMBLE_KEYWORDS, Piece, Preamble, Replay, Role, Roots,
        Values, Variables, Where, skim_file, skip_preamble_line, take_keyword,
    };
}
