//! An equality-saturation engine.
