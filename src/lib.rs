//! An equality-saturation engine.

mod error;
pub mod math;
pub mod term;

pub use error::{Error, ErrorKind, Position, Result};
pub use term::{Atom, Language, Literal, Pattern, Symbol, Term, TermBuilder};
