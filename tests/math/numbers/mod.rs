//! Exact numbers.

mod rational;
