//! Splits a file into its expressions, so that a bad one does not take its neighbours with it.

use super::{Lexer, Token};
use crate::{Error, Position};

/// A part of a longer text, which knows where it stands in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage<'a> {
    /// The text of the part.
    pub text: &'a str,
    /// Where it starts in the whole.
    pub start: Position,
}

impl<'a> Passage<'a> {
    /// All of a text.
    pub fn whole(text: &'a str) -> Self {
        Self { text, start: Position { line: 1, column: 1, offset: 0 } }
    }

    /// Turns an error about this part into one about the whole. One with no place points at the start.
    pub fn place(&self, error: Error) -> Error {
        let position = error.position().map_or(self.start, |inner| self.shift(inner));
        error.at(position)
    }

    /// What is left from a byte on. This reads only the bytes that it skips.
    pub fn skip(&self, bytes: usize) -> Self {
        Self { text: &self.text[bytes..], start: self.shift(Position::locate(self.text, bytes)) }
    }

    fn shift(&self, inner: Position) -> Position {
        Position {
            line: self.start.line + inner.line - 1,
            column: if inner.line == 1 { self.start.column + inner.column - 1 } else { inner.column },
            offset: self.start.offset + inner.offset,
        }
    }
}

/// Lines that belong together by their indentation.
struct Paragraph {
    start: Position,
    end: usize,
    /// The brackets that it opens, less those that it closes.
    balance: isize,
}

/// Finds the expressions of a text that has one a line, among blank lines and comments.
///
/// An expression goes on over later lines while a bracket is open. A line that is complete by itself, and is
/// not indented further, always starts a new one, so a missing bracket spoils only its own expression.
///
/// ```
/// use eqsat_engine::term::split_expressions;
/// use eqsat_engine::{Symbol, Term};
///
/// let passages = split_expressions("(f a\n   b)\n(g\n(h c) ; fine\n");
/// let read = |n: usize| Term::<Symbol>::parse(passages[n].text).map_err(|error| passages[n].place(error));
/// assert_eq!(read(0)?.to_string(), "(f a b)");
/// assert_eq!(read(1).unwrap_err().to_string(), "3:1: this bracket is never closed");
/// assert_eq!(read(2)?.to_string(), "(h c)");
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub fn split_expressions(text: &str) -> Vec<Passage<'_>> {
    // Going backward, each paragraph that closes too much waits for one that opens as much.
    let mut joined: Vec<Paragraph> = Vec::new();
    let mut waiting: Option<(usize, isize)> = None;
    for mut paragraph in paragraphs(text).into_iter().rev() {
        let (last, owed) = waiting.take().unwrap_or((joined.len(), 0));
        let balance = owed + paragraph.balance;
        if balance == 0 && owed < 0 {
            paragraph.end = joined[last].end;
            joined.truncate(last);
        } else if balance < 0 && paragraph.balance != 0 {
            waiting = Some((last, balance));
        }
        joined.push(paragraph);
    }
    let passage = |Paragraph { start, end, .. }| Passage { text: &text[start.offset..end], start };
    joined.into_iter().rev().map(passage).collect()
}

fn paragraphs(text: &str) -> Vec<Paragraph> {
    let mut paragraphs: Vec<Paragraph> = Vec::new();
    let (mut number, mut offset) = (1, 0);
    for line in text.split_inclusive(['\n', '\r']) {
        let lexer = Lexer::new(line);
        if !lexer.at_end() {
            let indent = lexer.offset();
            let start =
                Position { line: number, column: lexer.locate(indent).column, offset: offset + indent };
            let (end, balance) = (offset + line.trim_end_matches(['\n', '\r']).len(), balance(line));
            match paragraphs.last_mut() {
                Some(open) if open.balance > 0 && start.column > open.start.column => {
                    (open.end, open.balance) = (end, open.balance + balance);
                }
                _ => paragraphs.push(Paragraph { start, end, balance }),
            }
        }
        offset += line.len();
        number += usize::from(!(line.ends_with('\r') && text[offset..].starts_with('\n')));
    }
    paragraphs
}

/// A line that cannot be split into tokens counts as complete, and is left for its reader to refuse.
fn balance(line: &str) -> isize {
    let (mut balance, mut may_hide_brackets) = (0, false);
    for byte in line.bytes() {
        balance += isize::from(matches!(byte, b'(' | b'[')) - isize::from(matches!(byte, b')' | b']'));
        may_hide_brackets |= matches!(byte, b'|' | b'"' | b';');
    }
    if !may_hide_brackets {
        return balance;
    }
    let (mut lexer, mut balance) = (Lexer::new(line), 0);
    loop {
        match lexer.next_token() {
            Ok(Token::Open(_)) => balance += 1,
            Ok(Token::Close(_)) => balance -= 1,
            Ok(Token::End) => return balance,
            Ok(_) => {}
            Err(_) => return 0,
        }
    }
}
