//! An expression as it is written, with the place of each part.

use std::borrow::Cow;
use std::fmt;

use eqsat_engine::term::{Lexer, Token, excerpt, without_dots};
use eqsat_engine::{Atom, Error, ErrorKind, Result};

/// How deep an expression may nest. This bounds every recursion over syntax and compiled expressions.
const MAX_DEPTH: usize = 64;
/// The most atoms in an expression, which bounds the work for one node or match.
const MAX_ATOMS: usize = 2000;

/// An atom, or a name applied to arguments.
#[derive(Clone, Debug)]
pub(super) struct Syntax<'a> {
    /// The cursor at its first token.
    pub start: Lexer<'a>,
    pub name: Cow<'a, str>,
    pub is_quoted: bool,
    /// Whether it is in brackets. `(set)` is a call with no arguments, and `set` is an atom.
    pub is_call: bool,
    pub arguments: Vec<Syntax<'a>>,
    /// Whether dots follow it, once those have been [attached](Self::attach_dots).
    pub is_repeated: bool,
}

impl<'a> Syntax<'a> {
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Self> {
        let mut atoms_left = MAX_ATOMS;
        Self::read_within(lexer, MAX_DEPTH, &mut atoms_left)
    }

    fn read_within(lexer: &mut Lexer<'a>, depth_left: usize, atoms_left: &mut usize) -> Result<Self> {
        let start = lexer.clone();
        let error = |message| start.error(start.offset(), message);
        if depth_left == 0 || *atoms_left == 0 {
            let message =
                format!("an expression may nest {MAX_DEPTH} deep and have {MAX_ATOMS} atoms at most");
            return Err(Error::new(ErrorKind::Limit, message).at(start.locate(start.offset())));
        }
        *atoms_left -= 1;
        let (bracket, head) = match lexer.next_token()? {
            Token::Open(bracket) => (Some(bracket), lexer.next_token()?),
            token => (None, token),
        };
        let (name, is_quoted) = match (head, bracket) {
            (Token::Bare(name), _) => (name.into(), false),
            (Token::Quoted(name), _) => (name, true),
            (Token::End, Some(_)) => return Err(error("this bracket is never closed")),
            (_, Some(_)) => return Err(error("a list must start with a name")),
            (_, None) => return Err(error("expected an expression")),
        };
        let mut arguments = Vec::new();
        if let Some(bracket) = bracket {
            while !lexer.take(&Token::Close(bracket)) {
                if lexer.at_end() {
                    return Err(error("this bracket is never closed"));
                }
                arguments.push(Self::read_within(lexer, depth_left - 1, atoms_left)?);
            }
        }
        Ok(Self { start, name, is_quoted, is_call: bracket.is_some(), arguments, is_repeated: false })
    }

    /// Gives dots their meaning in all arguments: `?xs...` and `(f ?xs) ...` each become one argument that is repeated.
    pub fn attach_dots(&mut self) -> Result<()> {
        for mut argument in std::mem::take(&mut self.arguments) {
            if argument.name == "..." && !argument.is_quoted && !argument.is_call {
                let before = self.arguments.last_mut().filter(|before| !before.is_repeated);
                before
                    .ok_or_else(|| argument.error("these dots follow nothing that they could repeat"))?
                    .is_repeated = true;
                continue;
            }
            if let Some(name) = without_dots(argument.atom()).filter(|_| !argument.is_call) {
                (argument.name, argument.is_repeated) = (name.to_owned().into(), true);
            }
            argument.attach_dots()?;
            self.arguments.push(argument);
        }
        Ok(())
    }

    pub fn atom(&self) -> Atom<'_> {
        Atom { text: &self.name, quoted: self.is_quoted }
    }

    /// The name with its `?`, if this is a variable.
    pub fn variable(&self) -> Option<&str> {
        (!self.is_call && self.atom().is_variable()).then_some(&self.name)
    }

    /// The name without its apostrophe, if this is one such as `'f32`.
    pub fn quoted_name(&self) -> Option<&str> {
        self.name.strip_prefix('\'').filter(|name| !name.is_empty() && !self.is_call && !self.is_quoted)
    }

    /// Whether the name starts as a numeral does.
    pub fn is_numeral(&self) -> bool {
        let unsigned = self.name.trim_start_matches(['-', '+', '.']);
        !self.is_quoted && unsigned.starts_with(|first: char| first.is_ascii_digit())
    }

    /// The first part, this one included, that passes a test.
    pub fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) { Some(self) } else { self.arguments.iter().find_map(|argument| argument.find(test)) }
    }

    /// A mistake in this part.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Rule, message).at(self.start.locate(self.start.offset()))
    }

    /// The start of the text, for a message.
    pub fn brief(&self) -> String {
        format!("`{}`", excerpt(&self.to_string()))
    }
}

impl fmt::Display for Syntax<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_call { "(" } else { "" })?;
        if self.is_quoted {
            write!(f, "|{}|", self.name.replace('\\', r"\\").replace('|', r"\|"))
        } else {
            f.write_str(&self.name)
        }?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {argument}"))?;
        f.write_str(if self.is_call { ")" } else { "" })?;
        f.write_str(if self.is_repeated { "..." } else { "" })
    }
}
