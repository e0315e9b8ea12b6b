//! Runs expressions on random matrices, to check plans and time them.

pub mod evaluate;
mod kernels;
pub mod matrix;
