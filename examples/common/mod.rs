//! What the example programs share: reading an input file, printing results and reporting errors.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use eqsat::export::read_text;
use eqsat::term::Parser;
use eqsat::{Error, ErrorKind, Language, Result, Term};

/// The exit status of a program: 0 if it did all it was asked, 1 if some answer was not found, and 2, with
/// the message on standard error, if it failed.
pub fn exit_status(all_answered: Result<bool>) -> ExitCode {
    match all_answered {
        Ok(all_answered) => ExitCode::from(u8::from(!all_answered)),
        Err(error) => {
            print_note(error);
            ExitCode::from(2)
        }
    }
}

/// Hands the text of a file to `work`. An error with a line and column is taken to be in that file.
pub fn with_file<T>(path: &Path, work: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    work(&read_text(path)?).map_err(|error| match error.position() {
        Some(_) => error.in_source(path.display().to_string()),
        None => error,
    })
}

/// Calls `work` on each term of a text. Nothing is called unless the whole text parses and holds a term, and
/// an error from `work` points at the term that caused it.
pub fn map_terms<L: Language, T>(text: &str, mut work: impl FnMut(Term<L>) -> Result<T>) -> Result<Vec<T>> {
    let mut parser = Parser::new(text);
    let mut terms = Vec::new();
    while terms.is_empty() || !parser.lexer.at_end() {
        terms.push((parser.lexer.offset(), parser.term()?));
    }
    let place = |error: Error, offset| match error.kind() {
        ErrorKind::Io => error,
        _ => error.at(parser.lexer.locate(offset)),
    };
    terms.into_iter().map(|(offset, term)| work(term).map_err(|error| place(error, offset))).collect()
}

/// Writes a line of the result. Unlike `println!`, this does not panic when the reader has gone.
pub fn print_line(line: impl Display) -> Result<()> {
    writeln!(io::stdout(), "{line}")
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot write the result: {error}")))
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn print_note(note: impl Display) {
    let _ = writeln!(io::stderr(), "{note}");
}
