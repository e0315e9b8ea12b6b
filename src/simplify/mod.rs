//! The simplifier: expressions in, smaller equal ones out.

mod accurate;
mod batch;
mod budget;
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
