//! Linear algebra: what the optimiser reads and writes.

pub mod estimate;
pub mod language;
pub mod matrices;
