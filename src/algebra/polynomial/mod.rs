//! Exact polynomials in several variables, with greatest common divisors.
//!
//! They are written here because every operation must stop at a [`Budget`](super::budget::Budget) and at an
//! interrupt, which the libraries for this job do not offer.

mod gcd;
mod modular;
mod powers;
mod sparse;

pub(crate) use gcd::{eliminators, find_divisor, gcd};
pub(crate) use powers::{Powers, Variable};
pub(crate) use sparse::{Polynomial, rational_gcd};
