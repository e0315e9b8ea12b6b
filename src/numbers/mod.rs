//! The kinds of number that the layers above compute with, and the table of operators.
//!
//! | type | stands for | method |
//! |---|---|---|
//! | [`Rational`] | one number, exactly | fractions in lowest terms, of machine words or big integers |
//! | [`Range`] | all values that an expression may take | interval arithmetic, rounded outward |
//! | `PrimeField`, `Residue` | a number modulo a prime, to test identities at random points | Montgomery multiplication |
//! | `Format` | the numbers of a floating-point type | rounding to nearest, and distance in units in the last place |
//!
//! Take `x * x + 1/2`. At `x = 1/3` it is the rational `11/18`. If `x` is in the range `[1, 2]`, it is in
//! `[1.5, 4.5]`, which shows that it is safe to divide by. Modulo 7, where `1/2` is 4, it is 6 at `x = 3`; `x * x + 1`
//! is 3 there, so the two expressions differ.
//!
//! [`Operator`] is the table of operators. `Budget` counts work, `Random` gives repeatable random numbers, and
//! `power_steps` is square-and-multiply.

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
