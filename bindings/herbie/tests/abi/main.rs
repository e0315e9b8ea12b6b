//! Every symbol of `libegg_math`, called as Herbie calls it, and the installer.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod bad_input;
mod folding;
mod handle;
mod install;
mod proofs;
mod random_calls;
mod reading;
mod runs;
mod traces;
