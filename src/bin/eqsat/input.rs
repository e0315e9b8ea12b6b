//! Where expressions come from: arguments, files and standard input.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use eqsat::export::{read_text, read_text_from};
use eqsat::math::fpcore::is_fpcore;
use eqsat::term::{Lexer, Passage, split_expressions};
use eqsat::{Error, ErrorKind, Result};

use crate::console::Console;

#[derive(Args)]
pub struct Inputs {
    /// Expressions such as '(+ x 0)'. With none and no file, standard input is read
    #[arg(value_name = "EXPR")]
    expressions: Vec<String>,
    /// A file with an expression a line, or - for standard input
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
}

/// A text, with the name that messages give it.
pub struct Source {
    pub name: String,
    pub text: String,
    /// A file holds any number of expressions, and an argument exactly one.
    is_file: bool,
}

/// The text of one expression, with its place.
pub struct Item<'a> {
    source: &'a Source,
    passage: Passage<'a>,
}

impl Inputs {
    pub fn is_empty(&self) -> bool {
        self.expressions.is_empty() && self.file.is_empty()
    }

    /// The arguments, and then the files.
    pub fn sources(&self, console: &mut Console) -> Result<Vec<Source>> {
        if self.is_empty() {
            let piped = (!io::stdin().is_terminal()).then(|| Source::file(Path::new("-"))).transpose()?;
            let message = "no expression to work on; give one, as in '(+ x 0)', or --file FILE";
            let piped = piped.filter(|source| !source.text.is_empty());
            return piped
                .map(|source| vec![source])
                .ok_or_else(|| Error::new(ErrorKind::InvalidArgument, message));
        }
        let numbered = (1..).zip(&self.expressions);
        let arguments =
            numbered.map(|(number, text)| Ok(Source::argument(format!("expression {number}"), text)));
        arguments.chain(self.file.iter().map(|path| Source::list(path, console))).collect()
    }
}

impl Source {
    pub fn argument(name: impl Into<String>, text: &str) -> Self {
        Self { name: name.into(), text: text.to_owned(), is_file: false }
    }

    /// A file, or standard input for `-`.
    pub fn file(path: &Path) -> Result<Self> {
        const STANDARD_INPUT: &str = "standard input";
        let (name, text) = if path == Path::new("-") {
            (
                STANDARD_INPUT.into(),
                read_text_from(io::stdin()).map_err(|error| error.in_source(STANDARD_INPUT))?,
            )
        } else {
            (path.display().to_string(), read_text(path)?)
        };
        Ok(Self { name, text, is_file: true })
    }

    /// A file of expressions or rules. One with none is no error, but more likely a mistake than meant.
    pub fn list(path: &Path, console: &mut Console) -> Result<Self> {
        let source = Self::file(path)?;
        if Lexer::new(&source.text).at_end() {
            console.note(format_args!(
                "{}: warning: the file holds nothing but spaces and comments",
                source.name
            ));
        }
        Ok(source)
    }

    pub fn is_fpcore(&self) -> bool {
        is_fpcore(&self.text)
    }

    /// All of the text as one expression.
    pub fn whole(&self) -> Item<'_> {
        Item { source: self, passage: Passage::whole(&self.text) }
    }

    pub fn items(&self) -> Vec<Item<'_>> {
        if !self.is_file {
            return vec![self.whole()];
        }
        split_expressions(&self.text).into_iter().map(|passage| Item { source: self, passage }).collect()
    }
}

impl Item<'_> {
    pub fn text(&self) -> &str {
        self.passage.text
    }

    /// Gives an error about this expression its file, line and column.
    pub fn place(&self, error: Error) -> Error {
        self.passage.place(error).in_source(&self.source.name)
    }
}
