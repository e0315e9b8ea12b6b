//! The two notations beside s-expressions: infix and FPCore.

pub mod fpcore;
pub mod infix;
