//! Terms with variables.

use std::fmt;
use std::str::FromStr;

use super::{Atom, Language, Parser, Symbol, Term, excerpt, spell, write_tree};
use crate::{Error, ErrorKind, Result};

/// The most nodes that a pattern may have as a tree.
pub const MAX_PATTERN_NODES: u64 = 2000;

/// One node of a pattern, without its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum PatternOp<L> {
    /// A variable. Its name includes the `?`.
    Variable(Symbol),
    /// An operator or literal of the language.
    Op(L),
}

impl<L: Language> Language for PatternOp<L> {
    fn parse(atom: Atom<'_>, arity: usize) -> Result<Self, String> {
        Self::read(atom, arity, L::parse)
    }
}

impl<L> PatternOp<L> {
    fn read(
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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern<L>(Term<PatternOp<L>>);

impl<L: Language> Pattern<L> {
    /// Reads a text that holds exactly one pattern.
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

    /// The operators and literals, children first.
    pub fn operators(&self) -> impl Iterator<Item = &L> {
        self.0.nodes().filter_map(|(op, _)| match op {
            PatternOp::Op(op) => Some(op),
            PatternOp::Variable(_) => None,
        })
    }

    /// The distinct variables, from left to right.
    pub fn variables(&self) -> impl Iterator<Item = &Symbol> {
        self.0.nodes().filter_map(|(op, _)| match op {
            PatternOp::Variable(name) => Some(name),
            PatternOp::Op(_) => None,
        })
    }
}

impl Parser<'_> {
    /// Reads the next pattern.
    pub fn pattern<L: Language>(&mut self) -> Result<Pattern<L>> {
        self.pattern_with(L::parse)
    }

    /// Reads the next pattern, with `read_atom` in place of [`Language::parse`].
    pub fn pattern_with<L: Language>(
        &mut self,
        read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Pattern<L>> {
        let offset = self.lexer.offset();
        let term = self.read(true, |atom, arity| PatternOp::read(atom, arity, &read_atom))?;
        Pattern::new(term).map_err(|error| error.at(self.lexer.locate(offset)))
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
        let spell_node = |(op, children): (&PatternOp<L>, &[usize])| match op {
            PatternOp::Variable(name) => name.to_string(),
            PatternOp::Op(op) => spell(op, children.len()),
        };
        let spellings: Vec<String> = self.0.nodes().map(spell_node).collect();
        let mut text = String::new();
        write_tree(&self.0.0, self.0.root(), &spellings, &[], &mut text);
        f.pad(&text)
    }
}
