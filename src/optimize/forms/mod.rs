//! Other forms of a whole program, by exact algebra: multiply out, collect, and nest again by Horner's scheme.
//!
//! The method is multivariate Horner schemes, with hill climbing on the order of the variables. `expand` turns the
//! program into a `system` of sums of products of *bases*: variables, calls and other sums. `draft` searches for the
//! order in which to take the bases out, and `estimate` counts what each order costs. Then `horner` nests the sums in
//! the best order, and `lower` turns them back into operations.
//!
//! For example, `x*(x*y + z) + x*w` has 5 operations. Multiplied out, it is `x^2*y + x*z + x*w`. Taking out `x` first
//! gives `x*(x*y + z + w)`, which has 4.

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
