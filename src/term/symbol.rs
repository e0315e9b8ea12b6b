//! Uninterpreted names.

use std::fmt;
use std::sync::Arc;

use super::{Atom, Language, Literal};

/// A name. As a [`Language`] it accepts any operator with any number of children, so that strings alone
/// define a language at run time.
///
/// There is no global table of names: a symbol's text is freed with its last owner.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(Arc<str>);

impl Symbol {
    /// A symbol with any text.
    pub fn new(text: &str) -> Self {
        Self(text.into())
    }

    /// The symbol's text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Literal for Symbol {
    fn from_atom(atom: Atom<'_>) -> Option<Self> {
        Some(Self::new(atom.text))
    }
}

impl Language for Symbol {
    fn parse(atom: Atom<'_>, _arity: usize) -> Result<Self, String> {
        Ok(Self::new(atom.text))
    }
}
