//! Tests of the math layer.

mod rational;
