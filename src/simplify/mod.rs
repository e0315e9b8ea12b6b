//! The simplifier, which takes expressions and gives smaller equal ones, and the prover.
//!
//! The method is equality saturation with restarts, seeded by computer algebra. Each round puts a term and the
//! algebra's forms of it into a new e-graph, runs the rules for a few iterations, and extracts the best term, from
//! which the next round starts. The algebra gives most of the reduction, and the rules finish.
//!
//! Take `(/ (- (* x x) 1) (- x 1))`. The input is assumed to have a value, so the graph learns that `(- x 1)` is not
//! zero. The algebra may then cancel that factor, and offers `(+ x 1)`. That has under half the nodes of the input, so
//! the second round starts from it at once. There the rules find nothing smaller, and `(+ x 1)` is the result.
//!
//! | step | files |
//! |---|---|
//! | take a list, and share it among threads | `simplifier`, `batch` |
//! | read one expression | `input` |
//! | search in rounds | `rounds`, `worker`, `allowance` |
//! | extract | `ranking`, `overflow` |
//! | write the result as a person would | `input`, with `order`, `repeats`, `roots` and `constants` |
//! | repeat the search with proofs | `trail`, `explain` |
//! | the options `keep-accuracy` and `digits` | `accurate`; `inexact`, `estimate` |
//! | other ways in | `prove`, `fpcore` |

mod accurate;
mod allowance;
mod batch;
mod constants;
mod estimate;
mod explain;
pub mod fpcore;
mod inexact;
mod input;
mod order;
mod overflow;
mod prove;
mod ranking;
mod repeats;
mod roots;
mod rounds;
mod simplifier;
mod trail;
mod worker;

pub use input::Expression;
pub use prove::{Verdict, prove};
pub use rounds::Simplified;
pub use simplifier::Simplifier;
