//! Splits s-expression text into tokens.

use std::borrow::Cow;

use crate::{Error, ErrorKind, Position, Result};

/// The shape of a bracket. A list must close with the shape that opened it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    /// `(` or `)`.
    Round,
    /// `[` or `]`.
    Square,
}

/// One token of an s-expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    /// The start of a list.
    Open(Bracket),
    /// The end of a list.
    Close(Bracket),
    /// A run of characters up to a space, bracket or comment.
    Bare(&'a str),
    /// The text between bars, with its escapes resolved.
    Quoted(Cow<'a, str>),
    /// The text between double quotes, with its escapes resolved.
    String(Cow<'a, str>),
    /// The end of the text.
    End,
}

/// A cursor over s-expression text. Clone it to look ahead.
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    text: &'a str,
    /// Always at the start of a token, or at the end of the text.
    offset: usize,
}

/// Whether a character separates tokens. Editors leave byte-order marks and zero-width spaces in text unseen.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}')
}

/// Whether a character cannot be part of a bare atom.
pub(super) fn ends_atom(character: char) -> bool {
    matches!(character, '(' | ')' | '[' | ']' | ';') || is_space(character) || character.is_control()
}

/// The start of a text that may be too long to repeat in a message.
pub fn excerpt(text: &str) -> Cow<'_, str> {
    const MAX_CHARACTERS: usize = 60;
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

impl<'a> Lexer<'a> {
    /// A cursor at the first token of `text`.
    pub fn new(text: &'a str) -> Self {
        let mut lexer = Self { text, offset: 0 };
        lexer.advance(0);
        lexer
    }

    /// The byte at which the next token starts.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// Whether only spaces and comments were left.
    pub fn at_end(&self) -> bool {
        self.offset == self.text.len()
    }

    /// The line and column of a byte of the text.
    pub fn locate(&self, offset: usize) -> Position {
        Position::locate(self.text, offset)
    }

    /// A syntax error at a byte of the text.
    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.locate(offset))
    }

    /// Takes the next token if it is `expected`.
    pub fn take(&mut self, expected: &Token<'_>) -> bool {
        // Each keyword is asked for at each place where it could stand, and is seldom there.
        if matches!(expected, Token::Bare(word) if !self.text[self.offset..].starts_with(word)) {
            return false;
        }
        let mut ahead = self.clone();
        let found = ahead.next_token().is_ok_and(|token| token == *expected);
        if found {
            *self = ahead;
        }
        found
    }

    /// Takes the next token.
    pub fn next_token(&mut self) -> Result<Token<'a>> {
        let rest = &self.text[self.offset..];
        let (token, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some('(') => (Token::Open(Bracket::Round), 1),
            Some('[') => (Token::Open(Bracket::Square), 1),
            Some(')') => (Token::Close(Bracket::Round), 1),
            Some(']') => (Token::Close(Bracket::Square), 1),
            Some('|') => self.delimited('|').map(|(text, length)| (Token::Quoted(text), length))?,
            Some('"') => self.delimited('"').map(|(text, length)| (Token::String(text), length))?,
            Some(control) if control.is_control() => {
                let message = format!("unexpected control character U+{:04X}", u32::from(control));
                return Err(self.error(self.offset, message));
            }
            Some(_) => {
                let length = rest.find(ends_atom).unwrap_or(rest.len());
                (Token::Bare(&rest[..length]), length)
            }
        };
        self.advance(length);
        Ok(token)
    }

    /// Moves past `length` bytes, and then past spaces and comments.
    pub fn advance(&mut self, length: usize) {
        let mut rest = self.text[self.offset + length..].trim_start_matches(is_space);
        while rest.starts_with(';') {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r').trim_start_matches(is_space);
        }
        self.offset = self.text.len() - rest.len();
    }

    /// The text up to the closing `delimiter`, and the length of the whole token.
    fn delimited(&self, delimiter: char) -> Result<(Cow<'a, str>, usize)> {
        let body = &self.text[self.offset + 1..];
        let mut unescaped: Option<String> = None;
        let mut characters = body.char_indices();
        while let Some((at, character)) = characters.next() {
            if character == delimiter {
                return Ok((unescaped.map_or(Cow::Borrowed(&body[..at]), Cow::Owned), at + 2));
            } else if character == '\\' {
                let text = unescaped.get_or_insert_with(|| body[..at].to_owned());
                match characters.next().map(|(_, escaped)| escaped) {
                    Some('n') => text.push('\n'),
                    Some('r') => text.push('\r'),
                    Some('0') => text.push('\0'),
                    Some(literal @ ('\\' | '|' | '"')) => text.push(literal),
                    Some(other) => text.extend(['\\', other]),
                    None => break,
                }
            } else if let Some(text) = &mut unescaped {
                text.push(character);
            }
        }
        let advice = if delimiter == '|' {
            r"; bars quote a symbol, and the operator `|` is written |\||"
        } else {
            ""
        };
        Err(self.error(self.offset, format!("this `{delimiter}` is never closed{advice}")))
    }
}
