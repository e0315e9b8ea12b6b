//! Random inputs, and evaluators that share no code with the library.

pub mod random;
pub mod reference;
pub mod ruin;
