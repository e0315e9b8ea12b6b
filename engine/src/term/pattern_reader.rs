//! Reads patterns, with their runs and operator variables.

use super::parser::Reduction;
use super::pattern::DOTS;
use super::{Atom, Language, Parser, Pattern, PatternOp, Signature, Symbol, TermBuilder, excerpt};
use crate::{Error, ErrorKind, Result};

impl<L: Language> Signature<L> {
    /// Reads a text that holds exactly one pattern, which may have runs under these operators, and operator variables.
    pub fn parse_pattern(&self, text: &str) -> Result<Pattern<L>> {
        self.parse_pattern_with(text, L::parse)
    }

    /// As [`parse_pattern`](Self::parse_pattern), with `read_atom` in place of [`Language::parse`].
    pub fn parse_pattern_with(
        &self,
        text: &str,
        read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Pattern<L>> {
        let mut parser = Parser::new(text);
        let pattern = parser.pattern_under(self, &read_atom)?;
        parser.expect_end().map(|()| pattern)
    }
}

/// What stands in for [`Language::parse`].
pub type ReadAtom<'r, L> = &'r dyn Fn(Atom<'_>, usize) -> Result<L, String>;

/// Adds one node of a pattern, and gives its position.
type BuildNode<'b, L> = &'b mut dyn FnMut(&mut TermBuilder<PatternOp<L>>, Reduction<'_>) -> Result<usize>;

/// The name of a variable that is written with dots, as `?xs` is in `?xs...`.
pub fn without_dots(atom: Atom<'_>) -> Option<&str> {
    atom.text.strip_suffix(DOTS).filter(|&name| Atom { text: name, ..atom }.is_variable())
}

impl Parser<'_> {
    /// Reads the next pattern, which has no runs and no operator variables.
    pub fn pattern<L: Language>(&mut self) -> Result<Pattern<L>> {
        self.pattern_with(L::parse)
    }

    /// As [`pattern`](Self::pattern), with `read_atom` in place of [`Language::parse`].
    pub fn pattern_with<L: Language>(
        &mut self,
        read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Pattern<L>> {
        self.read_pattern(&mut |builder, Reduction { atom, children, .. }| {
            builder.push(PatternOp::read(atom, children.len(), &read_atom).map_err(syntax_error)?, children)
        })
    }

    /// Reads the next pattern, which may have operator variables, and runs under those and the variadic operators.
    pub fn pattern_under<L: Language>(
        &mut self,
        signature: &Signature<L>,
        read_atom: ReadAtom<'_, L>,
    ) -> Result<Pattern<L>> {
        let takes_runs =
            |op: Atom<'_>| op.is_variable() || read_atom(op, 0).is_ok_and(|op| signature.laws(&op).is_some());
        let variable = |name: &str| PatternOp::Variable(Symbol::new(name));
        self.read_pattern(&mut |builder, Reduction { atom, parent, children }| {
            if children.is_empty()
                && !atom.quoted
                && atom.text.ends_with(DOTS)
                && parent.is_some_and(takes_runs)
            {
                if atom.text == DOTS {
                    // The parent attaches these to the child before them.
                    return builder.push(variable(DOTS), &[]);
                }
                if let Some(name) = without_dots(atom) {
                    let element = builder.push(variable(name), &[])?;
                    return builder.push(variable(DOTS), &[element]);
                }
            }
            let attached = attach_dots(builder, atom, children)?;
            let children = attached.as_deref().unwrap_or(children);
            let op = match atom.is_variable() {
                true => variable(atom.text),
                false => PatternOp::Op(read_atom(atom, children.len()).map_err(syntax_error)?),
            };
            builder.push(op, children)
        })
    }

    fn read_pattern<L: Language>(&mut self, build: BuildNode<'_, L>) -> Result<Pattern<L>> {
        let offset = self.lexer.offset();
        Pattern::new(self.read(build)?).map_err(|error| error.at(self.lexer.locate(offset)))
    }
}

fn syntax_error(message: String) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

/// The children of `op` with each `...` made one node with the child before it, or `None` if there are no dots.
fn attach_dots<L: Language>(
    builder: &mut TermBuilder<PatternOp<L>>,
    op: Atom<'_>,
    children: &[usize],
) -> Result<Option<Vec<usize>>> {
    let has_dots = |builder: &TermBuilder<PatternOp<L>>, node| builder.op(node).is_dots();
    let is_loose = |builder: &TermBuilder<PatternOp<L>>, node| {
        has_dots(builder, node) && builder.children(node).is_empty()
    };
    if !children.iter().any(|&child| is_loose(builder, child)) {
        return Ok(None);
    }
    let mut attached: Vec<usize> = Vec::new();
    for &child in children {
        if !is_loose(builder, child) {
            attached.push(child);
            continue;
        }
        let Some(repeated) = attached.pop().filter(|&before| !has_dots(builder, before)) else {
            let op = excerpt(op.text);
            return Err(syntax_error(format!(
                "under this `{op}`, some `...` follows no pattern that it could repeat"
            )));
        };
        attached.push(builder.push(builder.op(child).clone(), &[repeated])?);
    }
    Ok(Some(attached))
}
