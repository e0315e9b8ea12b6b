//! Herbie's operators.

use std::borrow::Cow;
use std::fmt;

use eqsat::math::Rational;
use eqsat::{Atom, Language, Symbol};

/// An operator that can fold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Divide,
    Pow,
    Negate,
    Sqrt,
    Cbrt,
    Log,
    Abs,
    Floor,
    Ceil,
    Round,
}

/// Each function with its name and arity, in the order of the enum.
const FUNCTIONS: [(Function, &str, usize); 13] = [
    (Function::Add, "+", 2),
    (Function::Subtract, "-", 2),
    (Function::Multiply, "*", 2),
    (Function::Divide, "/", 2),
    (Function::Pow, "pow", 2),
    (Function::Negate, "neg", 1),
    (Function::Sqrt, "sqrt", 1),
    (Function::Cbrt, "cbrt", 1),
    (Function::Log, "log", 1),
    (Function::Abs, "fabs", 1),
    (Function::Floor, "floor", 1),
    (Function::Ceil, "ceil", 1),
    (Function::Round, "round", 1),
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Number(Rational),
    Function(Function),
    /// Anything else: variables, decimals, and a function's name with another number of children.
    Other(Symbol),
}

impl Op {
    pub fn new(text: &str, arity: usize) -> Self {
        let known = match arity {
            0 => fraction(text).map(Self::Number),
            _ => FUNCTIONS
                .iter()
                .find(|entry| (entry.1, entry.2) == (text, arity))
                .map(|entry| Self::Function(entry.0)),
        };
        known.unwrap_or_else(|| Self::other(text))
    }

    pub fn other(text: &str) -> Self {
        Self::Other(Symbol::new(text))
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Number(number) => number.to_string().into(),
            Self::Function(function) => FUNCTIONS[*function as usize].1.into(),
            Self::Other(name) => name.as_str().into(),
        }
    }
}

/// Reads an integer or a fraction. One that is too large for a [`Rational`] stays a symbol, which is sound.
fn fraction(text: &str) -> Option<Rational> {
    text.bytes().all(|byte| byte.is_ascii_digit() || b"+-/".contains(&byte)).then(|| text.parse().ok())?
}

impl Language for Op {
    fn parse(atom: Atom<'_>, arity: usize) -> Result<Self, String> {
        Ok(if atom.quoted { Self::other(atom.text) } else { Self::new(atom.text, arity) })
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}
