//! Exact rationals, ranges of reals, floating-point formats, and the table of operators.

mod budget;
mod format;
mod operator;
mod power_steps;
mod prime_field;
mod random;
pub mod range;
mod rational;
mod residue;

pub(crate) use budget::Budget;
pub(crate) use format::Format;
pub use operator::Operator;
pub(crate) use operator::Parity;
pub(crate) use power_steps::{PowerStep, power_steps};
pub(crate) use prime_field::PrimeField;
pub(crate) use random::Random;
pub use range::Range;
pub use rational::{NumberError, Rational};
pub(crate) use residue::Residue;
