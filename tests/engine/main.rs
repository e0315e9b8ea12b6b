//! The generic engine, through its public interface.

mod analysis;
#[path = "../common/mod.rs"]
mod common;
mod extraction;
mod limits;
mod matching;
mod naive;
mod rebuilding;
mod rules;
mod scheduling;
mod support;
mod text;
mod workloads;
