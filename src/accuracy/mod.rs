//! Measures how a form of a program behaves in floating point, beside the input that it was made from.
//!
//! The method is differential testing at sampled points, with Monte Carlo arithmetic to tell where the input is stable,
//! and arbitrary precision for true values. Both programs become a `tape`, and there are two tests.
//!
//! - The `screen` asks only that no output is ruined. It runs the tapes in `lanes`, at many `probes` and
//!   `edges`, and `noise` tells where the input itself works.
//! - The `judge` asks that each is about as accurate. It runs them in a `format` at sampled `points`, and where they
//!   disagree it asks `precise` for the true value. `parts` saves what it can of a result that the judge refuses.
//!
//! For example, `log(1 + exp(x))` equals `x + log(1 + exp(-x))`. At `x = -800` the first gives 0, and noise hardly moves
//! it, so it works there. In the second `exp(800)` overflows, so the screen finds that form ruined.
//!
//! `growth` stands apart: it foresees such overflows from the shape of a term, without points.

mod centred;
mod edges;
mod functions;
mod gamma;
pub(crate) mod growth;
mod judge;
mod lanes;
mod noise;
mod parts;
mod points;
mod precise;
mod probes;
mod screen;
mod tape;

pub(crate) use judge::{Deadline, Judge, Verdict};
pub(crate) use lanes::{LANES, Lanes};
pub(crate) use parts::accurate_form;
pub(crate) use screen::{Fault, Screen, Witnesses};
pub(crate) use tape::{LARGE_NUMBER, Tape, meaning};
