//! Terms with variables.

use std::fmt;
use std::str::FromStr;

use super::{Atom, Language, Parser, Signature, Symbol, Term, excerpt, spell};
use crate::{Error, ErrorKind, Result};

/// The most nodes that a pattern may have as a tree.
pub const MAX_PATTERN_NODES: u64 = 2000;

/// What repeats the pattern before it.
pub(crate) const DOTS: &str = "...";

/// One node of a pattern, without its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PatternOp<L> {
    /// A variable. Its name includes the `?`.
    ///
    /// Only a pattern that is not [plain](Pattern::is_plain) has one with children. It then stands for an operator, or
    /// it is named `...` and repeats its one child.
    Variable(Symbol),
    /// An operator or literal of the language.
    Op(L),
}

impl<L: Language> Language for PatternOp<L> {
    fn parse(atom: Atom<'_>, arity: usize) -> Result<Self, String> {
        Self::read(atom, arity, L::parse)
    }
}

/// What a node of a pattern stands for.
pub(crate) enum Form<'a, L> {
    Variable(&'a Symbol),
    Op(&'a L),
    /// Any operator over the node's children.
    Call(&'a Symbol),
    /// A run of children, each of which fits the node's one child.
    Repeat,
}

impl<L> PatternOp<L> {
    /// Whether this is the `...` that repeats a pattern.
    pub fn is_dots(&self) -> bool {
        matches!(self, Self::Variable(name) if name.as_str() == DOTS)
    }

    pub(super) fn read(
        atom: Atom<'_>,
        arity: usize,
        read_op: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Self, String> {
        match (atom.is_variable(), arity) {
            (false, _) => read_op(atom, arity).map(Self::Op),
            (true, 0) => Ok(Self::Variable(Symbol::new(atom.text))),
            (true, _) => Err(format!("the variable {} cannot stand for an operator", excerpt(atom.text))),
        }
    }
}

impl<L: Language> fmt::Display for PatternOp<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => name.fmt(f),
            Self::Op(op) => fmt::Display::fmt(op, f),
        }
    }
}

/// A term in which `?name` stands for any term, the same one wherever the name recurs.
///
/// The patterns of rules, and those that a [`Signature`] reads, may have more: `(?op ?a)` has any
/// operator, and under such a one or a variadic one, `?xs...` and `(f ?xs)...` are runs of children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern<L>(Term<PatternOp<L>>);

impl<L: Language> Pattern<L> {
    /// Reads a text that holds exactly one plain pattern.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser::new(text);
        let pattern = parser.pattern()?;
        parser.expect_end()?;
        Ok(pattern)
    }

    /// Makes a pattern of a term with variables. Fails past [`MAX_PATTERN_NODES`].
    pub fn new(term: Term<PatternOp<L>>) -> Result<Self> {
        if term.tree_size() > MAX_PATTERN_NODES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("a pattern may have {MAX_PATTERN_NODES} nodes at most"),
            ));
        }
        Ok(Self(term))
    }

    /// The pattern's nodes. As in any [`Term`], a repeated part is stored once.
    pub fn term(&self) -> &Term<PatternOp<L>> {
        &self.0
    }

    /// Whether it has no run and no operator variable.
    pub fn is_plain(&self) -> bool {
        self.0.nodes().all(|(op, children)| children.is_empty() || matches!(op, PatternOp::Op(_)))
    }

    /// Whether each of its nodes has a fixed operator and arity, and matches in order, as a relational join needs.
    pub(crate) fn is_relational(&self, signature: &Signature<L>) -> bool {
        self.is_plain() && (signature.is_empty() || self.operators().all(|op| signature.laws(op).is_none()))
    }

    pub(crate) fn form(&self, node: usize) -> Form<'_, L> {
        match self.0.op(node) {
            PatternOp::Op(op) => Form::Op(op),
            PatternOp::Variable(name) if self.0.children(node).is_empty() => Form::Variable(name),
            dots if dots.is_dots() => Form::Repeat,
            PatternOp::Variable(name) => Form::Call(name),
        }
    }

    /// The name, if the whole pattern is a variable.
    pub(crate) fn as_variable(&self) -> Option<&Symbol> {
        if let Form::Variable(name) = self.form(self.0.root()) { Some(name) } else { None }
    }

    /// The operators and literals, children first.
    pub fn operators(&self) -> impl Iterator<Item = &L> {
        self.0.nodes().filter_map(|(op, _)| match op {
            PatternOp::Op(op) => Some(op),
            PatternOp::Variable(_) => None,
        })
    }

    /// The distinct variables, from left to right, apart from those that stand as operators.
    pub fn variables(&self) -> impl Iterator<Item = &Symbol> {
        self.0.nodes().filter_map(|node| match node {
            (PatternOp::Variable(name), []) => Some(name),
            _ => None,
        })
    }
}

impl<L: Language> FromStr for Pattern<L> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl<L: Language> fmt::Display for Pattern<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A pattern is small, so each node can have its whole text.
        f.pad(&self.0.fold(|op, children: &[String]| {
            let head = match op {
                PatternOp::Variable(name) => name.to_string(),
                PatternOp::Op(op) => spell(op, children.len()),
            };
            match children {
                [] => head,
                [repeated] if op.is_dots() => format!("{repeated}{DOTS}"),
                _ => format!("({head} {})", children.join(" ")),
            }
        }))
    }
}
