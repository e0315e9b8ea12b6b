//! The error type that every fallible call returns.

use std::collections::TryReserveError;
use std::fmt;

/// The result of a fallible call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that does not parse.
    Syntax,
    /// A rule that parses but cannot be used.
    Rule,
    /// An id, option or other argument that makes no sense.
    InvalidArgument,
    /// An input or result past one of the stated limits.
    Limit,
    /// The term, proof or name that was asked for does not exist.
    NotFound,
    /// Two values that differ were made equal.
    Unsound,
    /// A function of the caller's failed.
    Callback,
    /// A file could not be read or written.
    Io,
    /// The system refused an allocation.
    OutOfMemory,
    /// The call was cut short before it had a result.
    Interrupted,
}

/// A place in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line, from 1. LF, CRLF and CR each end a line.
    pub line: usize,
    /// The character within the line, from 1.
    pub column: usize,
    /// The byte within the text, from 0.
    pub offset: usize,
}

impl Position {
    /// Finds the line and column of a byte of `text`.
    pub fn locate(text: &str, offset: usize) -> Self {
        let (mut line, mut column, mut previous) = (1, 1, '\0');
        for (_, character) in text.char_indices().take_while(|&(start, _)| start < offset) {
            match character {
                '\n' if previous == '\r' => {}
                '\n' | '\r' => (line, column) = (line + 1, 1),
                '\u{feff}' => {}
                _ => column += 1,
            }
            previous = character;
        }
        Self { line, column, offset }
    }
}

/// An error with a kind, a message and, for text, a place. It prints as `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    source_name: Option<String>,
}

impl Error {
    /// An error with no place.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), position: None, source_name: None }))
    }

    /// Sets the place within the text.
    #[must_use]
    pub fn at(mut self, position: Position) -> Self {
        self.0.position = Some(position);
        self
    }

    /// Names the text that the error is in, usually by its file.
    #[must_use]
    pub fn in_source(mut self, name: impl Into<String>) -> Self {
        self.0.source_name = Some(name.into());
        self
    }

    /// Puts what was being done in front of the message.
    #[must_use]
    pub fn context(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place, for an error in text.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }
}

impl fmt::Display for Details {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.source_name, self.position) {
            (Some(name), Some(at)) => write!(f, "{name}:{}:{}: ", at.line, at.column)?,
            (Some(name), None) => write!(f, "{name}: ")?,
            (None, Some(at)) => write!(f, "{}:{}: ", at.line, at.column)?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "the system has no more memory to give")
    }
}
