//! Proofs: what they cover, their forms, their size, and the checker.

mod checker;
mod coverage;
mod forms;
mod random;
mod scale;
mod support;
mod unsound;
