//! The optimizer.

mod doubles;
mod programs;
