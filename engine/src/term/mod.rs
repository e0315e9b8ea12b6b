//! Languages, flat terms, patterns and variadic operators, and their s-expression text.

mod flat;
mod flatten;
mod language;
mod lexer;
mod list;
mod parser;
mod pattern;
mod pattern_reader;
mod printer;
mod signature;
mod symbol;

pub(crate) use flat::{Nodes, check_arity};
pub use flat::{Term, TermBuilder};
pub use language::{Atom, Language, Literal};
pub use list::{Passage, split_expressions};
pub(crate) use parser::UNOPENED;
pub(crate) use pattern::{DOTS, Form};
pub use pattern::{MAX_PATTERN_NODES, Pattern, PatternOp};
pub use printer::MAX_PRINTED_BYTES;
pub(crate) use printer::write_tree;
pub use signature::{Laws, MAX_CHILDREN, Signature};
pub(crate) use signature::{MAX_SPLICED, too_many_children, too_much_spliced};
pub use symbol::Symbol;

// Public for the front ends and examples of this repository and for `define_language!`, but not meant for others.
#[doc(hidden)]
pub use {
    lexer::{Bracket, Lexer, Token, excerpt},
    parser::Parser,
    pattern_reader::{ReadAtom, without_dots},
    printer::spell,
};
