//! Exact polynomials in several variables, with greatest common divisors.
//!
//! Polynomials are sparse and distributed, with their terms in lexicographic order. A greatest common divisor is found
//! by the subresultant remainder sequence, one variable at a time. An image modulo a prime first predicts its degree
//! in each variable, which settles most pairs with no sequence at all.
//!
//! For `x^2 - 1` and `x^2 + 2x + 1`, the image predicts the degree 1. Neither input has that degree, so neither is the
//! answer. The first remainder, `-2x - 2`, has it, and its primitive part `x + 1` is the answer.
//!
//! A polynomial is *primitive* if its coefficients are coprime integers and the first is positive. Its *content* in a
//! variable is the greatest common divisor of the polynomials that multiply the powers of that variable.
//!
//! All this is written here because every operation must stop at a [`Budget`](crate::numbers::Budget) and at an
//! interrupt, which the libraries for this job do not offer.

mod gcd;
mod modular;
mod powers;
#[cfg(test)]
mod samples;
mod sparse;

pub(crate) use gcd::{eliminators, find_divisor, gcd};
pub(crate) use powers::{Powers, Variable};
pub(crate) use sparse::{Polynomial, rational_gcd};
