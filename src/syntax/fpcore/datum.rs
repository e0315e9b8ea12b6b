//! The nested lists of one core, stored flat, each with its place in the text.

use std::ops::Range;

use eqsat_engine::memory::check_room;
use eqsat_engine::term::{Bracket, Lexer, Token};
use eqsat_engine::{Error, ErrorKind, Position, Result};
use rustc_hash::FxHashSet;

use super::Obstacle;

/// An estimate from above of the memory that reading and rewriting a core take for each of its atoms and lists.
const BYTES_PER_DATUM: usize = 384;

/// An index into [`Data`]. The whole core is datum 0, and each list is followed by all that it holds.
pub(crate) type Datum = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Atom,
    /// A string, or a symbol between bars.
    Delimited,
    List(Bracket),
}

struct Item {
    kind: Kind,
    span: Range<usize>,
    /// The first datum that is not part of this one.
    next: Datum,
}

/// The atoms and lists of one core, in the order of its text.
pub(crate) struct Data<'a> {
    text: &'a str,
    items: Vec<Item>,
}

/// Whether the next tokens are `(FPCore`.
pub(crate) fn opens_core(lexer: &Lexer<'_>) -> bool {
    let mut ahead = lexer.clone();
    ahead.take(&Token::Open(Bracket::Round)) && ahead.take(&Token::Bare("FPCore"))
}

/// The names of the cores of a text, whether or not the rest of each can be read.
pub(crate) fn names_of_cores(text: &str) -> FxHashSet<&str> {
    let name_after = |(start, keyword): (usize, &str)| {
        let mut lexer = Lexer::new(&text[start + keyword.len()..]);
        if !text[..start].trim_end().ends_with('(') || lexer.offset() == 0 {
            return None;
        }
        match (lexer.next_token(), lexer.next_token()) {
            (Ok(Token::Bare(name)), Ok(Token::Open(_))) => Some(name),
            _ => None,
        }
    };
    text.match_indices("FPCore").filter_map(name_after).collect()
}

/// Where to go on after a text that does not start with a readable core.
pub(crate) fn distance_to_next_core(text: &str) -> usize {
    let mut offset = 0;
    for line in text.split_inclusive(['\n', '\r']) {
        if offset > 0 && opens_core(&Lexer::new(line)) {
            break;
        }
        offset += line.len();
    }
    text[..offset].trim_end().len()
}

impl<'a> Data<'a> {
    /// Reads the core at the start of `text`.
    pub fn read(text: &'a str) -> Result<Self> {
        let mut lexer = Lexer::new(text);
        if !opens_core(&lexer) {
            return Err(lexer.error(0, "expected a core, as in (FPCore (x) (+ x 1))"));
        }
        let (mut items, mut open): (Vec<Item>, Vec<Datum>) = (Vec::new(), Vec::new());
        while items.is_empty() || !open.is_empty() {
            let start = lexer.offset();
            // Cores do not nest, so the start of another shows that this one lacks a bracket.
            let is_cut_short = !open.is_empty() && text[start..].starts_with('(') && opens_core(&lexer);
            let token = if is_cut_short { Token::End } else { next_token(&mut lexer)? };
            let (kind, length) = match token {
                Token::Bare(atom) => (Kind::Atom, atom.len()),
                Token::Quoted(_) | Token::String(_) => (Kind::Delimited, delimited_length(&text[start..])),
                Token::Open(bracket) => {
                    open.push(items.len());
                    (Kind::List(bracket), 1)
                }
                Token::Close(bracket) => {
                    let (next, list) = (items.len(), open.pop().unwrap_or_default());
                    if items[list].kind != Kind::List(bracket) {
                        return Err(
                            lexer.error(start, "this bracket has another shape than the one it closes")
                        );
                    }
                    (items[list].span.end, items[list].next) = (start + 1, next);
                    continue;
                }
                Token::End => {
                    let innermost = open.last().map_or(0, |&list| items[list].span.start);
                    return Err(lexer.error(innermost, "this bracket is never closed"));
                }
            };
            items.try_reserve(1)?;
            open.try_reserve(1)?;
            items.push(Item { kind, span: start..start + length, next: items.len() + 1 });
        }
        check_room(items.len(), BYTES_PER_DATUM)?;
        Ok(Self { text: &text[..items[0].span.end], items })
    }

    /// The text of the whole core.
    pub fn source(&self) -> &'a str {
        self.text
    }

    pub fn span(&self, datum: Datum) -> Range<usize> {
        self.items[datum].span.clone()
    }

    /// A datum as it was written.
    pub fn text(&self, datum: Datum) -> &'a str {
        &self.text[self.span(datum)]
    }

    pub fn atom(&self, datum: Datum) -> Option<&'a str> {
        (self.items[datum].kind == Kind::Atom).then(|| self.text(datum))
    }

    pub fn list(&self, datum: Datum) -> Option<Vec<Datum>> {
        let Item { kind: Kind::List(_), next: end, .. } = self.items[datum] else { return None };
        let within = |element: Datum| (element < end).then_some(element);
        Some(std::iter::successors(within(datum + 1), |&element| within(self.items[element].next)).collect())
    }

    /// Splits elements into the `:name value` pairs at their start, and the rest.
    pub fn properties<'e>(&self, mut elements: &'e [Datum]) -> (Vec<(&'a str, Datum)>, &'e [Datum]) {
        let mut properties = Vec::new();
        while let [name, value, rest @ ..] = elements
            && let Some(name) = self.atom(*name).filter(|name| name.starts_with(':'))
        {
            properties.push((name, *value));
            elements = rest;
        }
        (properties, elements)
    }

    /// The fault of a datum that is not what its place calls for.
    pub fn malformed(&self, datum: Datum, message: impl Into<String>) -> Obstacle {
        Obstacle::Faulty(datum, Error::new(ErrorKind::Syntax, message))
    }

    pub fn locate(&self, datum: Datum) -> Position {
        Position::locate(self.text, self.span(datum).start)
    }
}

/// In FPCore a string ends the atom before it, as in `:name"a"`.
fn next_token<'a>(lexer: &mut Lexer<'a>) -> Result<Token<'a>> {
    let start = lexer.clone();
    let token = lexer.next_token()?;
    let Token::Bare(text) = token else { return Ok(token) };
    let Some((atom, _)) = text.split_once('"') else { return Ok(token) };
    *lexer = start;
    lexer.advance(atom.len());
    Ok(Token::Bare(atom))
}

/// The length of the token at the start of `text`, which the lexer has found to be closed.
fn delimited_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 1;
    while bytes[at] != bytes[0] {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}
