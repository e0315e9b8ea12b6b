//! Tests of the compiler and its evaluators.

mod errors;
mod evaluation;
mod examples;
mod reference;
