//! Splits infix text into tokens.

use std::borrow::Cow;

use eqsat_engine::term::Lexer;
use eqsat_engine::{Error, ErrorKind, Position, Result};

use super::syntax::{SIGNS, continues_name, keyword, starts_name};
use crate::numbers::Operator;
use crate::theory::Numbers;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// Text that starts like a number.
    Number(&'a str),
    /// A name with any subscripts, as in `v[0]`.
    Name(Cow<'a, str>),
    /// The text between backquotes, which is a symbol whatever it spells.
    Quoted(String),
    Sign(Operator),
    Open,
    Close,
    Comma,
    End,
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    pub numbers: Numbers,
    /// Always at the start of a token, or at the end of the text.
    offset: usize,
    last: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, numbers: Numbers) -> Self {
        let mut tokens = Self { text, numbers, offset: 0, last: "" };
        tokens.advance(0);
        tokens
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The text of the token that [`next`](Self::next) gave last.
    pub fn last(&self) -> &'a str {
        self.last
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(Position::locate(self.text, offset))
    }

    /// Takes the next token if it is this bracket.
    pub fn take(&mut self, bracket: char) -> bool {
        let found = self.text[self.offset..].starts_with(bracket);
        if found {
            self.advance(1);
        }
        found
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let (token, length) = token(&self.text[self.offset..], self.numbers)
            .map_err(|message| self.error(self.offset, message))?;
        self.last = &self.text[self.offset..][..length];
        self.advance(length);
        Ok(token)
    }

    /// Moves past `length` bytes, and then past spaces and comments, which are those of s-expressions.
    fn advance(&mut self, length: usize) {
        self.offset += length;
        self.offset += Lexer::new(&self.text[self.offset..]).offset();
    }
}

/// The token at the start of `rest`, and its length.
fn token(rest: &str, numbers: Numbers) -> Result<(Token<'_>, usize), String> {
    let Some(first) = rest.chars().next() else { return Ok((Token::End, 0)) };
    if let Some(&(sign, operator)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Ok((Token::Sign(operator), sign.len()));
    }
    match first {
        '(' => Ok((Token::Open, 1)),
        ')' => Ok((Token::Close, 1)),
        ',' => Ok((Token::Comma, 1)),
        '`' => quoted(rest),
        '0'..='9' | '.' => {
            let mut length = number_length(rest);
            if numbers != Numbers::Real {
                // As in 0xff.
                length += rest[length..].bytes().take_while(u8::is_ascii_alphanumeric).count();
            }
            let text = &rest[..length];
            Ok((Token::Number(text), text.len()))
        }
        _ if starts_name(first) => {
            let name = &rest[..rest.find(|character| !continues_name(character)).unwrap_or(rest.len())];
            match keyword(name) {
                Some(operator) => Ok((Token::Sign(operator), name.len())),
                None if rest[name.len()..].starts_with('[') => subscripted(name, rest),
                None => Ok((Token::Name(name.into()), name.len())),
            }
        }
        _ => Err(refusal(first)),
    }
}

/// Whether a text reads as one name, and as just that one.
pub(super) fn is_one_name(text: &str) -> bool {
    matches!(token(text, Numbers::Real), Ok((Token::Name(name), _)) if name == text)
}

/// Reads a name that `rest` starts with, and that has a subscript after `base`. A subscript is not computed with, so
/// only its spaces are dropped, where that joins no two words.
fn subscripted<'a>(base: &str, rest: &'a str) -> Result<(Token<'a>, usize), String> {
    if Operator::from_name(&base.to_lowercase()).is_some_and(|operator| operator.arity() > 0) {
        return Err(format!("a function's arguments go in round brackets, as in {}(x)", base.to_lowercase()));
    }
    let (mut name, mut depth, mut follows_space) = (String::new(), 0_usize, false);
    for (at, character) in rest.char_indices() {
        match character {
            '[' => depth += 1,
            _ if continues_name(character) => {
                name.extend((follows_space && name.ends_with(continues_name)).then_some(' '))
            }
            _ if depth == 0 => return Ok((Token::Name(name.into()), at)),
            ']' if name.ends_with('[') => return Err("this name has an empty subscript".into()),
            ']' => depth -= 1,
            ' ' | '+' | '-' | '*' | '/' | '%' | ',' | ':' | '(' | ')' => {}
            _ => return Err(format!("a subscript of this name has `{}`", character.escape_debug())),
        }
        follows_space = character == ' ';
        name.extend((!follows_space).then_some(character));
    }
    if depth > 0 {
        return Err("the subscript of this name is never closed".into());
    }
    Ok((Token::Name(name.into()), rest.len()))
}

fn number_length(rest: &str) -> usize {
    let digits_in = |text: &str| text.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
    let mantissa = digits_in(rest);
    let Some(exponent) = rest[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let unsigned = exponent.strip_prefix(['-', '+']).unwrap_or(exponent);
    match digits_in(unsigned) {
        0 => mantissa,
        digits => rest.len() - unsigned.len() + digits,
    }
}

fn quoted(rest: &str) -> Result<(Token<'_>, usize), String> {
    let mut name = String::new();
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        name.push(match character {
            '`' => return Ok((Token::Quoted(name), at + 1)),
            '\\' => match characters.next() {
                Some((_, 'n')) => '\n',
                Some((_, 'r')) => '\r',
                Some((_, '0')) => '\0',
                Some((_, literal)) => literal,
                None => break,
            },
            _ => character,
        });
    }
    Err("this backquote is never closed".into())
}

fn refusal(character: char) -> String {
    let advice = match character {
        '=' => "; write == to compare",
        '|' => "; write abs(x) for an absolute value",
        '%' => "; write fmod(a, b) for a remainder",
        '[' | ']' | '{' | '}' => "; group with round brackets",
        '²' | '³' => "; write a power as x^2",
        '√' => "; write sqrt(x)",
        '\u{2010}'..='\u{2015}' | '\u{ff0d}' => "; write - for a minus",
        _ => "",
    };
    format!("unexpected character `{}` (U+{:04X}){advice}", character.escape_debug(), u32::from(character))
}
