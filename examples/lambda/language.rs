//! The untyped lambda calculus with integers, booleans and recursion.

use std::fmt;

use eqsat::{Atom, Literal, Symbol, define_language};

define_language! {
    /// A binder's first child is a name, and a use of that name is `(var NAME)`.
    pub enum Lambda {
        Var = "var" / 1,
        Lam = "lam" / 2,
        App = "app" / 2,
        Let = "let" / 3,
        Fix = "fix" / 2,
        If = "if" / 3,
        Add = "+" / 2,
        Subtract = "-" / 2,
        Multiply = "*" / 2,
        Equal = "=" / 2,
        Less = "<" / 2,
        Boolean(bool),
        Integer(i64),
        Name(Name),
    }
}

/// The name of a variable. It does not start like a number, so `1.5` is an error and not a name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name(pub Symbol);

impl Literal for Name {
    fn from_atom(atom: Atom<'_>) -> Option<Self> {
        let is_numeric =
            atom.text.trim_start_matches(['-', '+', '.']).starts_with(|c: char| c.is_ascii_digit());
        (atom.quoted || !is_numeric).then(|| Self(Symbol::new(atom.text)))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
