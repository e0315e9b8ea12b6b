//! Reads the declarations of rule files.

use eqsat_engine::Result;
use eqsat_engine::dialect::{PREAMBLE_KEYWORDS, skim_file, skip_preamble_line, take_keyword};
use eqsat_engine::term::{Lexer, Token};

use super::declared::Join;
use super::syntax::Syntax;
use crate::theory::{Numbers, Width};

const KEYWORDS: [&str; 6] = ["numbers", "prune", "fold", "fact", "cost", "require"];

/// One declaration, as it is written.
pub(super) enum Declaration<'a> {
    /// `numbers DOMAIN`, with the word that names the domain, for errors to point at.
    Numbers(Numbers, Syntax<'a>),
    /// `prune constants`.
    Prune,
    /// `fact NAME by JOIN`.
    Join {
        fact: Syntax<'a>,
        join: Join,
    },
    Line(WrittenLine<'a>),
    /// `require FACT`.
    Require(Syntax<'a>),
    /// A `variadic` or `schedule` line, which the engine reads from this cursor.
    Preamble(Lexer<'a>),
}

/// What a line gives a value to.
pub(super) enum Keyword<'a> {
    Fold,
    /// `fact NAME`.
    Fact(Syntax<'a>),
    Cost,
}

impl Keyword<'_> {
    /// What goes in front of a message about the line.
    pub fn context(&self) -> String {
        match self {
            Self::Fold => "fold".into(),
            Self::Fact(name) => format!("fact {}", name.brief()),
            Self::Cost => "cost".into(),
        }
    }
}

/// `KEYWORD PATTERN = VALUE`.
pub(super) struct WrittenLine<'a> {
    pub keyword: Keyword<'a>,
    pub pattern: Syntax<'a>,
    pub value: Syntax<'a>,
}

impl<'a> Declaration<'a> {
    /// Reads the declaration at the cursor, if there is one.
    pub fn read(lexer: &mut Lexer<'a>) -> Result<Option<Self>> {
        for keyword in KEYWORDS {
            if take_keyword(lexer, keyword) {
                return Self::read_after(keyword, lexer).map(Some);
            }
        }
        let start = lexer.clone();
        Ok(skip_preamble_line(lexer)?.then_some(Self::Preamble(start)))
    }

    /// Whether this is one of the forms that came with quoted names, so that no older file has it.
    pub fn is_about_languages(&self) -> bool {
        match self {
            Self::Numbers(..) | Self::Prune => false,
            Self::Join { join, .. } => *join == Join::Equal,
            Self::Line(line) => matches!(line.keyword, Keyword::Cost),
            Self::Require(_) | Self::Preamble(_) => true,
        }
    }

    fn read_after(keyword: &str, lexer: &mut Lexer<'a>) -> Result<Self> {
        Ok(match keyword {
            "numbers" => {
                let word = read_word(lexer, "expected real, integer, bits N or none after `numbers`")?;
                Self::Numbers(read_numbers(&word, lexer)?, word)
            }
            "prune" if lexer.take(&Token::Bare("constants")) => Self::Prune,
            "prune" => return Err(lexer.error(lexer.offset(), "expected `constants` after `prune`")),
            "fold" => Self::read_line(Keyword::Fold, lexer).map_err(|error| error.context("fold"))?,
            "cost" => Self::read_line(Keyword::Cost, lexer).map_err(|error| error.context("cost"))?,
            "require" => Self::Require(read_word(lexer, "expected the name of a fact after `require`")?),
            _ => {
                let fact = read_word(lexer, "expected a name after `fact`, as in `fact low by max`")?;
                let context = format!("fact {}", fact.brief());
                Self::read_fact(fact, lexer).map_err(|error| error.context(context))?
            }
        })
    }

    fn read_fact(fact: Syntax<'a>, lexer: &mut Lexer<'a>) -> Result<Self> {
        // In `fact low by = 0`, the word `by` is a leaf and starts no join.
        let mut ahead = lexer.clone();
        if !ahead.take(&Token::Bare("by")) || ahead.clone().take(&Token::Bare("=")) {
            return Self::read_line(Keyword::Fact(fact), lexer);
        }
        *lexer = ahead;
        for (name, join) in Join::NAMES {
            if lexer.take(&Token::Bare(name)) {
                return Ok(Self::Join { fact, join });
            }
        }
        Err(lexer.error(
            lexer.offset(),
            "expected a join: min, max, and, or, union, intersection, gcd, lcm or equal",
        ))
    }

    fn read_line(keyword: Keyword<'a>, lexer: &mut Lexer<'a>) -> Result<Self> {
        let pattern = Syntax::read(lexer)?;
        if !lexer.take(&Token::Bare("=")) {
            return Err(lexer.error(lexer.offset(), "expected `=`, between spaces, after the pattern"));
        }
        Ok(Self::Line(WrittenLine { keyword, pattern, value: Syntax::read(lexer)? }))
    }
}

/// Reads an atom that is no variable, or fails with the message `expectation`.
fn read_word<'a>(lexer: &mut Lexer<'a>, expectation: &str) -> Result<Syntax<'a>> {
    let offset = lexer.offset();
    let word = Syntax::read(lexer).ok().filter(|word| !word.is_call && word.variable().is_none());
    word.ok_or_else(|| lexer.error(offset, expectation))
}

fn read_numbers(word: &Syntax<'_>, lexer: &mut Lexer<'_>) -> Result<Numbers> {
    const WIDTHS: &str = "expected a number of bits from 1 to 128";
    match &*word.name {
        "real" => Ok(Numbers::Real),
        "integer" => Ok(Numbers::Integer),
        "none" => Ok(Numbers::None),
        "bits" => {
            let count = read_word(lexer, WIDTHS)?;
            count.name.parse().ok().and_then(Width::new).map(Numbers::Bits).ok_or_else(|| count.error(WIDTHS))
        }
        _ => {
            Err(word
                .error(format!("{} is no number domain; choose real, integer, bits N or none", word.brief())))
        }
    }
}

/// The declarations of a rule file, in order.
pub(super) fn declarations(text: &str) -> Result<Vec<Declaration<'_>>> {
    let mut declarations = Vec::new();
    if KEYWORDS.iter().chain(&PREAMBLE_KEYWORDS).any(|keyword| text.contains(keyword)) {
        skim_file(text, |lexer| {
            let Some(declaration) = Declaration::read(lexer)? else { return Ok(false) };
            declarations.push(declaration);
            Ok(true)
        })?;
    }
    Ok(declarations)
}
