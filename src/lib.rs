//! An equality-saturation engine.
//!
//! An [`EGraph`] holds many equal [`Term`]s compactly. A [`Runner`] grows it with a [`RuleSet`], and an
//! [`Extractor`] picks the cheapest term of a class. Terms are over any [`Language`]: one made by
//! [`define_language!`], plain [`Symbol`]s, or the real arithmetic of [`math`]. All but `math` is the
//! crate `eqsat-engine`, which can be used by itself.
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

// Each of these imports only from those after it; `tests/math/layers.rs` holds them to that.
mod ffi;

pub mod math;

mod named_options;

mod optimize;

mod codegen;

mod simplify;

mod algebra;

mod verify;

mod accuracy;

mod syntax;

mod theory;

mod numbers;

pub use eqsat_engine::{
    Analysis, Atom, Captures, CostFunction, EGraph, ENode, Error, ErrorKind, Extractor, Fault, Id, Interrupt,
    Language, Laws, Limits, Literal, Match, MatchBatch, Matches, NodeId, Pattern, Position, Proof, Report,
    Result, Rewrite, RuleSet, Runner, Signature, StopReason, Symbol, Term, TermBuilder, TreeSize,
    define_language, export, extract, proof, run, term,
};

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/extraction.md")]
    struct Extraction;
    #[doc = include_str!("../docs/inspection.md")]
    struct Inspection;
    #[doc = include_str!("../docs/fpcore.md")]
    struct Fpcore;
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
