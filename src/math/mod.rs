//! Real-valued mathematics on top of the engine.

mod rational;

pub use rational::{NumberError, Rational};
