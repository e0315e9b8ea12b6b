//! E-graphs, rules and runs, through its public interface.

mod analysis;
#[path = "../../../tests/common/mod.rs"]
mod common;
mod extraction;
mod limits;
mod matching;
mod naive;
mod permutations;
mod rebuilding;
mod rules;
mod schedules;
mod scheduling;
mod support;
mod text;
mod variadic;
mod workloads;
