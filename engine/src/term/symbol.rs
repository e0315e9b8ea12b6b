//! Uninterpreted names.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Atom, Language, Literal};

/// A name. As a [`Language`] it accepts any operator with any number of children, so that strings alone
/// define a language at run time.
///
/// There is no global table of names: a symbol's text is freed with its last owner.
#[derive(Clone)]
pub struct Symbol {
    text: Arc<str>,
    /// Only printers look at this; symbols compare by their text.
    is_verbatim: bool,
}

impl Symbol {
    /// A symbol with any text.
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), is_verbatim: false }
    }

    /// A symbol from a reader for which its text has no other meaning, so that it prints without bars.
    pub fn verbatim(text: &str) -> Self {
        Self { text: text.into(), is_verbatim: true }
    }

    /// Whether it was made by [`verbatim`](Self::verbatim).
    pub fn is_verbatim(&self) -> bool {
        self.is_verbatim
    }

    /// The symbol's text.
    pub fn as_str(&self) -> &str {
        &self.text
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.text, &other.text) || self.text == other.text
    }
}

impl Eq for Symbol {}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.text, &other.text) { Ordering::Equal } else { self.text.cmp(&other.text) }
    }
}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Symbol").field(&self.text).finish()
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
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
