//! Optimizes a list of expressions as one program, in which each shared part is paid for once.
//!
//! The method is multivariate Horner schemes and simulated annealing. Each gives several equal forms of the whole
//! program, and the engine's sharing-aware extractor chooses the best parts of them all. By default the search runs no
//! rewrite rules: nodes are known to be equal by their values at random points. Rules come in only at its edges, where
//! `simplified` asks the simplifier for one more starting point, and where `respell` follows weights that are given.
//!
//! For example, the outputs `a*x + a*y` and `(y + x)/b` cost 8, since a division costs 4. Horner's scheme takes `a`
//! out of the first, which leaves `a*(x + y)`. That sum has the same value as the second output's, so it is computed
//! once: `t = x + y`, `a*t` and `t/b` cost 6.
//!
//! | step | files |
//! |---|---|
//! | spell out powers, and set aside what may have no value | `convert` |
//! | merge the nodes that have the same value | `fingerprint`, `merge` |
//! | find other starting points | `simplified`, `branches`, `powers`, `split`, `symmetry` |
//! | multiply out, and nest again by Horner's scheme | `forms` |
//! | regroup sums and products so that they share parts | `sums`, `anneal`, `contract` |
//! | take the best parts of all forms | `choose` |
//! | follow the caller's weights | `respell` |
//! | keep each output's domain, and the program working in doubles | `domain`, `fragile`, `ranges`, `mend` |
//! | keep what accuracy depends on | `accurate` |
//!
//! `job` and `search` run these steps, and `dag` states the invariant that makes them safe.

mod accurate;
mod anneal;
mod branches;
mod choose;
mod context;
mod contract;
mod convert;
mod costs;
mod dag;
mod domain;
mod fingerprint;
mod forms;
mod fragile;
mod job;
mod listing;
mod mend;
mod merge;
mod optimizer;
mod pairs;
mod powers;
mod ranges;
mod respell;
mod search;
mod simplified;
mod split;
mod sums;
mod symmetry;

pub use listing::{Program, Statements};
pub use optimizer::{Optimized, Optimizer};
