//! Behaviour in floating point.

mod growth;
mod keep_accuracy;
