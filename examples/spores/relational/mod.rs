//! Relational algebra: where the rewriting happens.

pub mod analysis;
pub mod cost;
pub mod language;
pub mod lift;
pub mod lower;
pub mod rules;
