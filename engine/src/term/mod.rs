//! Languages, flat terms and patterns, and their s-expression text.

mod flat;
mod language;
mod lexer;
mod list;
mod parser;
mod pattern;
mod printer;
mod symbol;

pub(crate) use flat::check_arity;
pub use flat::{Term, TermBuilder};
pub use language::{Atom, Language, Literal};
pub use list::{Passage, split_expressions};
pub(crate) use parser::UNOPENED;
pub use pattern::{MAX_PATTERN_NODES, Pattern, PatternOp};
pub use printer::MAX_PRINTED_BYTES;
pub(crate) use printer::write_tree;
pub use symbol::Symbol;

// Public for the front ends and examples of this repository and for `define_language!`, but not meant for others.
#[doc(hidden)]
pub use {
    lexer::{Bracket, Lexer, Token, excerpt},
    parser::Parser,
    printer::spell,
};
