//! Other forms of a whole program, by exact algebra: multiply out, collect, and nest again by Horner's scheme.

mod circle;
mod divisors;
mod draft;
mod estimate;
mod expand;
mod horner;
mod lower;
mod monomial;
mod system;

pub(super) use self::draft::Draft;
pub(super) use self::expand::Expansion;
