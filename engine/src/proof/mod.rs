//! Proofs that two terms are equal, and a checker for them.
//!
//! A graph made by [`EGraph::with_proofs`](crate::EGraph::with_proofs) records why it merged classes, and
//! builds terms from that record only when a proof is asked for.
//!
//! ```
//! use eqsat_engine::{EGraph, RuleSet, Runner, Symbol};
//!
//! let rules = RuleSet::<Symbol>::parse("commute: (+ ?a ?b) => (+ ?b ?a)  add-zero: (+ ?a 0) => ?a")?;
//! let mut egraph = EGraph::with_proofs(());
//! egraph.add_expr("(f (+ 0 x))")?;
//! Runner::new().run(&mut egraph, &rules)?;
//!
//! let proof = egraph.explain(&"(f (+ 0 x))".parse()?, &"(f x)".parse()?)?;
//! assert_eq!(proof.to_text()?, "(f (+ 0 x))\n= (f (+ x 0))  by commute\n= (f x)  by add-zero");
//! proof.check(rules.rules(), |_, _| None)?;
//! # Ok::<(), eqsat_engine::Error>(())
//! ```

mod arrange;
mod chain;
mod check;
mod compose;
mod conflict;
mod draft;
mod explainer;
mod flat;
mod forest;
mod history;
mod instance;
mod replay;
mod shorten;
mod terms;
mod text;
mod walk;

pub use chain::{Chain, Proof, Reason, Step, brief};
pub use explainer::Explainer;
pub use flat::{FlatStep, MAX_FLAT_NODES};
