//! An equality-saturation engine.

pub mod math;
