//! The simplifier as a whole.

mod corpus;
mod identities;
mod lists;
pub mod properties;
