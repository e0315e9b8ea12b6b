//! The lines of a rule file that the engine itself reads besides its rules: `variadic` and `schedule`.

use std::sync::Arc;

use super::rule_syntax::{starts_rule, take_keyword};
use super::schedule::Schedule;
use crate::term::{Lexer, ReadAtom, Token};
use crate::{Atom, Error, ErrorKind, Language, Laws, Result, Signature, Symbol};

/// What holds for all the rules of some files, wherever it stands in them. A clone shares it.
#[derive(Clone, Debug)]
pub struct Preamble<L> {
    /// The operators that `variadic` lines declare.
    pub signature: Signature<L>,
    pub(super) schedule: Option<Arc<Schedule>>,
}

impl<L> Default for Preamble<L> {
    fn default() -> Self {
        Signature::default().into()
    }
}

impl<L> From<Signature<L>> for Preamble<L> {
    fn from(signature: Signature<L>) -> Self {
        Self { signature, schedule: None }
    }
}

/// The words that start the lines of a [`Preamble`].
pub const PREAMBLE_KEYWORDS: [&str; 2] = ["variadic", "schedule"];

/// Moves past the line of a [`Preamble`] at the cursor, and says whether there was one.
pub fn skip_preamble_line(lexer: &mut Lexer<'_>) -> Result<bool> {
    Preamble::default().read_line(lexer, &Symbol::parse, None)
}

impl<L: Language> Preamble<L> {
    /// Adds the line at the cursor, and says whether there was one. A schedule's phases are looked for only when its
    /// rules are compiled, and an error then names `file`.
    pub fn read_line(
        &mut self,
        lexer: &mut Lexer<'_>,
        read: ReadAtom<'_, L>,
        file: Option<&str>,
    ) -> Result<bool> {
        let offset = lexer.offset();
        if take_keyword(lexer, "variadic") {
            self.read_variadic(lexer, read)?;
        } else if take_keyword(lexer, "schedule") {
            let schedule = Arc::new(Schedule::read(lexer, offset, file)?);
            self.add_schedule(&schedule).map_err(|error| error.at(lexer.locate(offset)))?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Whether it has a `schedule` line.
    pub fn has_schedule(&self) -> bool {
        self.schedule.is_some()
    }

    /// Adds what `other` declares, which must agree with this.
    pub(super) fn extend(&mut self, other: &Self) -> Result<()> {
        other.schedule.iter().try_for_each(|schedule| self.add_schedule(schedule))?;
        self.signature.extend(&other.signature)
    }

    fn add_schedule(&mut self, schedule: &Arc<Schedule>) -> Result<()> {
        let own = self.schedule.get_or_insert_with(|| Arc::clone(schedule));
        if Arc::ptr_eq(own, schedule) || own == schedule {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Rule, "there is a different `schedule` already; put all the steps in one"))
    }

    fn read_variadic(&mut self, lexer: &mut Lexer<'_>, read: ReadAtom<'_, L>) -> Result<()> {
        let (offset, is_missing) = (lexer.offset(), starts_rule(lexer));
        let token = lexer.next_token()?;
        let atom = match &token {
            Token::Bare(text) if !is_missing && !Atom::bare(text).is_variable() => Atom::bare(text),
            Token::Quoted(text) if !is_missing => Atom { text, quoted: true },
            _ => {
                return Err(lexer
                    .error(offset, "expected an operator after `variadic`, as in `variadic + commutative`"));
            }
        };
        // A language that lacks it with no children may have it with some, and then gets the clearer error below.
        let op =
            read(atom, 0).or_else(|message| (1..=3).find_map(|arity| read(atom, arity).ok()).ok_or(message));
        let op = op.map_err(|message| lexer.error(offset, message))?;
        let is_another = |arity| read(atom, arity).is_ok_and(|other| other.with_arity(0) != op.with_arity(0));
        if op.with_arity(0).is_some()
            && let Some(arity) = (1..=3).find(|&arity| is_another(arity))
        {
            let message =
                format!("at arity {arity} this name means another operator, so it cannot be variadic");
            return Err(lexer.error(offset, message));
        }
        let laws = read_laws(lexer)?;
        self.signature
            .declare(&op, laws)
            .map_err(|error| Error::new(ErrorKind::Rule, error.message()).at(lexer.locate(offset)))
    }
}

fn read_laws(lexer: &mut Lexer<'_>) -> Result<Laws> {
    let (mut is_associative, mut is_commutative, mut idempotent_at) = (false, false, None);
    loop {
        let offset = lexer.offset();
        if take_keyword(lexer, "associative") {
            is_associative = true;
        } else if take_keyword(lexer, "commutative") {
            is_commutative = true;
        } else if take_keyword(lexer, "idempotent") {
            idempotent_at = Some(offset);
        } else {
            break;
        }
    }
    let laws = match (is_commutative, idempotent_at) {
        (false, None) => Laws::LIST,
        (true, None) => Laws::MULTISET,
        (true, Some(_)) => Laws::SET,
        (false, Some(offset)) => {
            return Err(
                lexer.error(offset, "`idempotent` makes the children a set, so it needs `commutative` too")
            );
        }
    };
    Ok(if is_associative { laws.associative() } else { laws })
}
