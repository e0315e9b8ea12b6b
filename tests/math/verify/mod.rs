//! The checker of proofs.

pub mod checker;
mod proofs;
