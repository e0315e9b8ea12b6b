//! An equality-saturation engine.
//!
//! An [`EGraph`] holds many equal [`Term`]s compactly. A [`Runner`] grows it with a [`RuleSet`], and an
//! [`Extractor`] picks the cheapest term of a class. Terms are over any [`Language`]: one made by
//! [`define_language!`], plain [`Symbol`]s, or the real arithmetic of [`math`].
//!
//! ```
//! use eqsat::{EGraph, Extractor, RuleSet, Runner, Symbol, TreeSize};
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
//! # Ok::<(), eqsat::Error>(())
//! ```

#![deny(clippy::disallowed_methods)]

mod egraph;
mod error;
pub mod export;
pub mod extract;
mod ffi;
pub mod math;
mod memory;
pub mod proof;
mod rewrite;
pub mod run;
pub mod term;
mod workers;

pub use egraph::{Analysis, EGraph, ENode, Fault, Id, NodeId};
pub use error::{Error, ErrorKind, Position, Result};
pub use extract::{CostFunction, Extractor, TreeSize};
pub use proof::Proof;
pub use rewrite::{Match, MatchBatch, Matches, Rewrite, RuleSet};
pub use run::{Interrupt, Limits, Report, Runner, StopReason};
pub use term::{Atom, Language, Literal, Pattern, Symbol, Term, TermBuilder};

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/extraction.md")]
    struct Extraction;
    #[doc = include_str!("../docs/inspection.md")]
    struct Inspection;
    #[doc = include_str!("../docs/fpcore.md")]
    struct Fpcore;
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/rust.md")]
    struct Rust;
    #[doc = include_str!("../docs/from-egg.md")]
    struct FromEgg;
    #[doc = include_str!("../docs/expressions.md")]
    struct Expressions;
    #[doc = include_str!("../docs/theories.md")]
    struct Theories;
    #[doc = include_str!("../docs/simplify.md")]
    struct Simplify;
    #[doc = include_str!("../docs/optimize.md")]
    struct Optimize;
    #[doc = include_str!("../docs/proofs.md")]
    struct Proofs;
}
