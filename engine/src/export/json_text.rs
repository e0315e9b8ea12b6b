//! JSON as people save it, and errors that point into it.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::error::Category;
use serde_json::value::RawValue;

use crate::term::excerpt;
use crate::{Error, ErrorKind, Position, Result};

/// The parser's message may quote a value of any length.
const MAX_MESSAGE_CHARACTERS: usize = 200;

/// A JSON text, from which values borrow so that each one knows its place.
pub(super) struct JsonText<'a> {
    original: &'a str,
    /// The original with plain spaces for the exotic ones outside strings, byte for byte.
    plain: Cow<'a, str>,
}

impl<'a> JsonText<'a> {
    pub fn new(original: &'a str) -> Self {
        let is_exotic =
            |c: char| !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        if original.is_ascii() || !original.contains(is_exotic) {
            return Self { original, plain: original.into() };
        }
        let mut plain = String::with_capacity(original.len());
        let (mut in_string, mut escaped) = (false, false);
        for character in original.chars() {
            if !in_string && is_exotic(character) {
                plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
            } else {
                plain.push(character);
            }
            in_string ^= character == '"' && !escaped;
            escaped = character == '\\' && !escaped;
        }
        Self { original, plain: plain.into() }
    }

    pub fn parse<'s, T: Deserialize<'s>>(&'s self) -> Result<T> {
        serde_json::from_str(&self.plain).map_err(|cause| self.explain(&cause))
    }

    /// An error at a value that came from [`parse`](Self::parse).
    pub fn error(&self, value: &RawValue, message: impl Into<String>) -> Error {
        self.error_at(value.get().as_ptr().addr() - self.plain.as_ptr().addr(), message)
    }

    /// The text of a value that has to be a string.
    pub fn string<'s>(&self, value: &'s RawValue, role: &str) -> Result<Cow<'s, str>> {
        let raw = value.get();
        match raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(text) if !text.contains('\\') => Ok(text.into()),
            _ => serde_json::from_str::<String>(raw).map(Cow::Owned).map_err(|_| {
                self.error(value, format!("{role} must be a string of Unicode text, not {}", excerpt(raw)))
            }),
        }
    }

    fn error_at(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(Position::locate(self.original, offset))
    }

    fn explain(&self, cause: &serde_json::Error) -> Error {
        let text = &*self.plain;
        let body = text.trim_start();
        if !body.is_empty() && !body.starts_with(['{', '/']) {
            let first_line = excerpt(body.split(['\n', '\r']).next().unwrap_or_default());
            let message =
                format!("a graph file is a JSON object, which starts with `{{`, not `{first_line}`");
            return self.error_at(text.len() - body.len(), message);
        }
        if cause.classify() == Category::Eof {
            let problem = if text.trim().is_empty() {
                "is empty"
            } else {
                "ends too early; it may have been cut short"
            };
            return self.error_at(text.len(), format!("the JSON text {problem}"));
        }
        // The parser counts bytes, and only line feeds.
        let line_start: usize =
            text.split_inclusive('\n').take(cause.line().saturating_sub(1)).map(str::len).sum();
        let byte = (line_start + cause.column()).saturating_sub(1).min(text.len());
        let offset = (0..=byte).rev().find(|&offset| text.is_char_boundary(offset)).unwrap_or(0);
        let (before, after) = text.split_at(offset);

        let full = cause.to_string();
        let reason = full.rsplit_once(" at line ").map_or(&*full, |(reason, _)| reason);
        let reason: String = reason
            .replace("expected f64", "expected a number")
            .chars()
            .take(MAX_MESSAGE_CHARACTERS)
            .collect();
        let hint = hint(before, after);
        self.error_at(offset, reason + &hint)
    }
}

/// What a person probably meant, where the parser stopped between `before` and `after`.
fn hint(before: &str, after: &str) -> String {
    let ends_in_digit = |text: &str| text.ends_with(|c: char| c.is_ascii_digit());
    let advice = match after.chars().next() {
        Some('0'..='9') if before.strip_suffix(',').is_some_and(ends_in_digit) => {
            "write a decimal point in place of the decimal comma"
        }
        Some('\u{2212}' | '\u{2013}') => "write `-` in place of the typographic minus",
        Some('/' | '#') => "JSON has no comments",
        _ if after.starts_with("NaN") || after.starts_with("Inf") => {
            "JSON has no NaN or infinity; to forbid a node, give it `\"subsumed\": true`"
        }
        Some(found) if !found.is_ascii() => return format!(", found `{found}` (U+{:04X})", u32::from(found)),
        _ => return String::new(),
    };
    format!("; {advice}")
}
