//! Notices text in one notation where the other is expected.
//!
//! Much infix is also a well-formed s-expression: `a*2/2` is one symbol, and `(x + 1)` applies `x` to two.

use eqsat_engine::memory::check_room;
use eqsat_engine::term::{Lexer, Token, excerpt};
use eqsat_engine::{Error, ErrorKind, Result, Term};

use super::parser::{self, IsOwn};
use super::spelling::Spelling;
use super::syntax::SIGNS;
use super::vocabulary::Vocabulary;
use crate::numbers::{NumberError, Rational};
use crate::theory::{Math, Numbers};

/// Reads a text that holds exactly one infix expression.
pub fn parse(text: &str) -> Result<Term<Math>> {
    parse_in(text, Numbers::Real)
}

/// As [`parse`], in a number domain. Outside the reals `7/2` is a quotient, and `abs` and `min` stay as they are.
pub fn parse_in(text: &str, numbers: Numbers) -> Result<Term<Math>> {
    Ok(parse_or_hint(text, numbers, &|_, _| false)?.0)
}

/// As [`parse`], with how the text was written. A [`Simplifier`](crate::simplify::Simplifier) takes the pair.
pub fn parse_spelled(text: &str) -> Result<(Term<Math>, Spelling)> {
    parse_with_own_names(text, &|_, _| false)
}

/// As [`parse_spelled`], but a name such as `cot` that `is_own` picks stays a symbol.
pub(crate) fn parse_with_own_names(text: &str, is_own: IsOwn<'_>) -> Result<(Term<Math>, Spelling)> {
    let (term, vocabulary) = parse_or_hint(text, Numbers::Real, is_own)?;
    check_room(text.len(), 1)?;
    Ok((term, Spelling::new(text, vocabulary)))
}

fn parse_or_hint(text: &str, numbers: Numbers, is_own: IsOwn<'_>) -> Result<(Term<Math>, Vocabulary)> {
    parser::parse(text, numbers, is_own).map_err(|error| match Term::<Math>::parse(text) {
        Ok(term) if term.op(term.root()).as_operator().is_some() && term.node_count() > 1 => {
            let message = format!("{}; this looks like an s-expression, not infix", error.message());
            Error::new(ErrorKind::Syntax, message).at(error.position().unwrap_or(Lexer::new(text).locate(0)))
        }
        _ => error,
    })
}

/// Reads an s-expression as [`Term::parse`] does, but refuses with a hint what looks like infix.
pub fn parse_prefix(text: &str) -> Result<Term<Math>> {
    match Term::parse(text) {
        Ok(term) if !term.nodes().any(is_suspect) => Ok(term),
        Ok(term) => hint(text).map_or(Ok(term), Err),
        Err(error) if text.trim().parse::<Rational>() == Err(NumberError::ZeroDenominator) => Err(error),
        Err(error) => Err(match translation(text) {
            Some(prefix) => advice(text, Lexer::new(text).offset(), text, Some(prefix), None),
            None => error,
        }),
    }
}

/// What to tell the writer of a well-formed s-expression that seems to hold infix: a sign such as `+` among
/// the arguments, or a leaf such as `a*2`. Symbols between bars are taken as meant.
fn hint(text: &str) -> Option<Error> {
    let mut lexer = Lexer::new(text);
    let mut follows_bracket = false;
    while !lexer.at_end() {
        let offset = lexer.offset();
        let token = lexer.next_token().ok()?;
        if let Token::Bare(atom) = token
            && has_sign(atom)
            && (!follows_bracket || matches!(lexer.clone().next_token(), Ok(Token::Close(_))))
        {
            if SIGNS.iter().any(|&(sign, _)| sign == atom) {
                return Some(advice(text, offset, text, translation(text), Some(atom)));
            }
            if let Some(prefix) = translation(atom).filter(|_| !is_ordinary(atom)) {
                return Some(advice(text, offset, atom, Some(prefix), Some(atom)));
            }
        }
        follows_bracket = matches!(token, Token::Open(_));
    }
    None
}

/// Whether a node may have come from infix. Most terms have none, and need no second reading.
fn is_suspect((op, children): (&Math, &[usize])) -> bool {
    children.is_empty() && matches!(op, Math::Symbol(name) if has_sign(name.as_str()))
}

fn has_sign(atom: &str) -> bool {
    atom.contains(['+', '-', '*', '/', '^', '<', '>', '=', '&'])
}

/// Whether an atom that reads as infix is more likely a number, or a hyphenated name such as `x-scale`.
fn is_ordinary(atom: &str) -> bool {
    let is_word = |part: &str| part.chars().filter(|character| character.is_alphabetic()).count() > 1;
    let is_hyphenated = atom.split('-').all(|part| !part.is_empty() && !has_sign(part));
    (is_hyphenated && atom.split('-').any(is_word)) || atom.parse::<Rational>().is_ok()
}

/// The start of the s-expression for a text that reads as infix.
fn translation(text: &str) -> Option<String> {
    parser::parse(text, Numbers::Real, &|_, _| false)
        .ok()
        .map(|(term, _)| excerpt(&term.to_string()).into_owned())
}

fn advice(text: &str, offset: usize, suspect: &str, prefix: Option<String>, symbol: Option<&str>) -> Error {
    let suspect = suspect.trim().trim_start_matches('\u{feff}').lines().next().unwrap_or_default();
    let remedy =
        prefix.map_or("put each operator first, as in (+ x 1)".into(), |text| format!("write {text}"));
    let quoting =
        symbol.map_or(String::new(), |name| format!("; |{}| is a symbol of that name", excerpt(name)));
    let message = format!(
        "`{}` looks like infix; {remedy}, or ask for infix syntax (--infix on the command line){quoting}",
        excerpt(suspect)
    );
    Lexer::new(text).error(offset, message)
}
