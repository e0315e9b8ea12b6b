//! Reads terms from s-expressions, with a stack of its own in place of recursion.

use std::borrow::Cow;
use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::{Atom, Bracket, Language, Lexer, Term, TermBuilder, Token, excerpt};
use crate::memory::{GROWTH_FACTOR, Headroom};
use crate::{Error, ErrorKind, Result};

/// Reads terms one after another from a text.
///
/// `(let ((name term) ...) body)` and `let*` name shared subterms. A `let` that is not followed by a list of
/// lists is an ordinary operator, so a language may have one of its own.
#[derive(Clone, Debug)]
pub struct Parser<'a> {
    /// The cursor, for reading the tokens between terms.
    pub lexer: Lexer<'a>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Name<'a> {
    text: Cow<'a, str>,
    quoted: bool,
}

impl<'a> Name<'a> {
    fn atom(&self) -> Atom<'_> {
        Atom { text: &self.text, quoted: self.quoted }
    }

    fn from_token(token: Token<'a>) -> Option<Self> {
        match token {
            Token::Bare(text) => Some(Self { text: text.into(), quoted: false }),
            Token::Quoted(text) => Some(Self { text, quoted: true }),
            _ => None,
        }
    }
}

/// A list that is open, with the place of its bracket.
struct Frame<'a> {
    form: Form<'a>,
    bracket: Bracket,
    offset: usize,
    /// Where this list's values start in [`Reader::values`].
    first_value: usize,
}

enum Form<'a> {
    Call { op: Name<'a>, op_offset: usize },
    Let { names: Vec<Name<'a>> },
    Bindings { sequential: bool, bound: Vec<(Name<'a>, usize)> },
    Binding { name: Name<'a> },
}

/// A node whose text has been read.
pub(super) struct Reduction<'r> {
    pub atom: Atom<'r>,
    /// The operator of the list that it stands in.
    pub parent: Option<Atom<'r>>,
    pub children: &'r [usize],
}

/// The state of reading one term.
struct Reader<'a, 'p, L, F> {
    /// Adds a node to the builder, and gives its number.
    build: F,
    lexer: &'p mut Lexer<'a>,
    builder: TermBuilder<L>,
    frames: Vec<Frame<'a>>,
    values: Vec<usize>,
    /// The nodes that each name stands for, innermost last.
    scope: FxHashMap<Name<'a>, Vec<usize>>,
}

impl<'a> Parser<'a> {
    /// A parser at the start of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { lexer: Lexer::new(text) }
    }

    /// Reads the next term.
    pub fn term<L: Language>(&mut self) -> Result<Term<L>> {
        self.term_with(L::parse)
    }

    /// Reads the next term, with `read_atom` in place of [`Language::parse`].
    pub fn term_with<L: Language>(
        &mut self,
        read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>,
    ) -> Result<Term<L>> {
        self.read(|builder, Reduction { atom, children, .. }| {
            let op = if atom.is_variable() {
                let name = excerpt(atom.text);
                Err(format!("`{name}` is a pattern variable; write |{name}| for a symbol of that name"))
            } else {
                read_atom(atom, children.len())
            };
            builder.push(op.map_err(|message| Error::new(ErrorKind::Syntax, message))?, children)
        })
    }

    /// Fails unless the text is used up.
    pub fn expect_end(&mut self) -> Result<()> {
        let offset = self.lexer.offset();
        match self.lexer.next_token()? {
            Token::End => Ok(()),
            Token::Close(_) => Err(self.lexer.error(offset, UNOPENED)),
            _ => Err(self.lexer.error(offset, "expected one expression, but more text follows it")),
        }
    }

    pub(super) fn read<L: Language>(
        &mut self,
        build: impl FnMut(&mut TermBuilder<L>, Reduction<'_>) -> Result<usize>,
    ) -> Result<Term<L>> {
        let mut reader = Reader {
            build,
            lexer: &mut self.lexer,
            builder: TermBuilder::new(),
            frames: Vec::with_capacity(8),
            values: Vec::with_capacity(16),
            scope: FxHashMap::default(),
        };
        let mut headroom = Headroom::new(GROWTH_FACTOR * size_of::<Frame<'_>>());
        while !reader.frames.is_empty() || reader.values.is_empty() {
            headroom.cover(reader.frames.len() + reader.values.len() + reader.scope.len())?;
            reader.step()?;
        }
        Ok(reader.builder.finish(reader.values[0]))
    }
}

pub(crate) const UNOPENED: &str = "this bracket closes nothing";

impl<'a, L: Language, F: FnMut(&mut TermBuilder<L>, Reduction<'_>) -> Result<usize>> Reader<'a, '_, L, F> {
    fn step(&mut self) -> Result<()> {
        let offset = self.lexer.offset();
        let in_bindings = matches!(self.frames.last(), Some(Frame { form: Form::Bindings { .. }, .. }));
        match self.lexer.next_token()? {
            Token::End => Err(match self.frames.last() {
                Some(frame) => self.lexer.error(frame.offset, "this bracket is never closed"),
                None => self.lexer.error(offset, "expected an expression, but the text ends"),
            }),
            Token::Close(bracket) => self.close(bracket, offset),
            Token::Open(bracket) => self.open(bracket, offset, in_bindings),
            _ if in_bindings => Err(self.lexer.error(offset, "expected a binding such as `(name value)`")),
            token => {
                let Some(name) = Name::from_token(token) else {
                    return Err(self
                        .lexer
                        .error(offset, "a string is not a term; bars quote a symbol: |a b|"));
                };
                match self.scope.get(&name).and_then(|nodes| nodes.last()) {
                    Some(&node) => self.values.push(node),
                    None => self.reduce(&name, offset, self.values.len())?,
                }
                Ok(())
            }
        }
    }

    fn open(&mut self, bracket: Bracket, offset: usize, in_bindings: bool) -> Result<()> {
        let head_offset = self.lexer.offset();
        let head = match self.lexer.next_token()? {
            Token::End => return Err(self.lexer.error(offset, "this bracket is never closed")),
            Token::Close(_) => return Err(self.lexer.error(offset, "a list needs an operator")),
            token => Name::from_token(token)
                .ok_or_else(|| self.lexer.error(head_offset, "a list must start with a name"))?,
        };
        if in_bindings {
            self.push_frame(Form::Binding { name: head }, bracket, offset);
        } else if let Some(inner) = self.bindings_after(&head) {
            self.push_frame(Form::Let { names: Vec::new() }, bracket, offset);
            let bindings = Form::Bindings { sequential: head.text == "let*", bound: Vec::new() };
            self.push_frame(bindings, inner, self.lexer.offset());
            self.lexer.next_token()?;
        } else {
            self.push_frame(Form::Call { op: head, op_offset: head_offset }, bracket, offset);
        }
        Ok(())
    }

    fn push_frame(&mut self, form: Form<'a>, bracket: Bracket, offset: usize) {
        self.frames.push(Frame { form, bracket, offset, first_value: self.values.len() });
    }

    /// The bracket of the list of bindings, if `head` starts a binding form.
    fn bindings_after(&self, head: &Name<'_>) -> Option<Bracket> {
        if head.quoted || !matches!(&*head.text, "let" | "let*") {
            return None;
        }
        let mut ahead = self.lexer.clone();
        match (ahead.next_token().ok()?, ahead.next_token().ok()?) {
            (Token::Open(bracket), Token::Open(_) | Token::Close(_)) => Some(bracket),
            _ => None,
        }
    }

    fn close(&mut self, bracket: Bracket, offset: usize) -> Result<()> {
        let frame = self.frames.pop().ok_or_else(|| self.lexer.error(offset, UNOPENED))?;
        if frame.bracket != bracket {
            return Err(self.lexer.error(offset, "this bracket has another shape than the one it closes"));
        }
        let holds_one_value = self.values.len() == frame.first_value + 1;
        match (frame.form, self.frames.last_mut().map(|outer| &mut outer.form)) {
            (Form::Call { op, op_offset }, _) => self.reduce(&op, op_offset, frame.first_value)?,
            (Form::Binding { name }, Some(Form::Bindings { sequential, bound })) if holds_one_value => {
                let node = self.values.swap_remove(frame.first_value);
                if *sequential {
                    self.scope.entry(name.clone()).or_default().push(node);
                }
                bound.push((name, node));
            }
            (Form::Bindings { sequential, bound }, Some(Form::Let { names })) => {
                for (name, node) in bound {
                    if !sequential {
                        self.scope.entry(name.clone()).or_default().push(node);
                    }
                    names.push(name);
                }
            }
            (Form::Let { names }, _) if holds_one_value => {
                for name in names {
                    self.scope.get_mut(&name).and_then(Vec::pop);
                }
            }
            _ => return Err(self.lexer.error(frame.offset, "a `let` and each binding need one expression")),
        }
        Ok(())
    }

    /// Replaces the values from `first_child` on with the node that has them as children.
    fn reduce(&mut self, op: &Name<'_>, offset: usize, first_child: usize) -> Result<()> {
        let parent = match self.frames.last() {
            Some(Frame { form: Form::Call { op, .. }, .. }) => Some(op.atom()),
            _ => None,
        };
        let reduction = Reduction { atom: op.atom(), parent, children: &self.values[first_child..] };
        let node = (self.build)(&mut self.builder, reduction)
            .map_err(|error| error.at(self.lexer.locate(offset)))?;
        self.values.truncate(first_child);
        self.values.push(node);
        Ok(())
    }
}

impl<L: Language> Term<L> {
    /// Reads a text that holds exactly one s-expression.
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser::new(text);
        let term = parser.term()?;
        parser.expect_end()?;
        Ok(term)
    }
}

impl<L: Language> FromStr for Term<L> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
