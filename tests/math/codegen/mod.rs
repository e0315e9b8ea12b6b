//! Emitted code.

mod code;
