//! The grammar of a rule, and of a `phase` line.

use super::rule::{Left, Phase, ReadAtom, parse_left};
use crate::term::{Lexer, Parser, Token, UNOPENED, excerpt};
use crate::{Error, ErrorKind, Language, Pattern, Result, Symbol};

/// The most `where` clauses of one rule.
const MAX_COMPUTED: usize = 32;

/// A rule as it is written.
pub(super) struct RuleSyntax<'a, L> {
    pub name: String,
    pub name_offset: usize,
    pub left: Left<L>,
    pub left_start: Lexer<'a>,
    pub both_ways: bool,
    pub right: Located<'a, L>,
    pub clauses: Vec<Clause<'a, L>>,
    pub computed: Vec<Where<'a>>,
    /// The byte of its `subsume`.
    pub subsume: Option<usize>,
    /// The byte of whatever follows it.
    pub end: usize,
}

/// A pattern, with the cursor at its start so that an error can point into it.
pub(super) struct Located<'a, L> {
    pub pattern: Pattern<L>,
    pub start: Lexer<'a>,
}

/// What follows an `if`.
pub(super) enum Clause<'a, L> {
    Guard(Located<'a, Symbol>),
    Equal(Located<'a, L>, Located<'a, L>),
}

/// `where ?variable = VALUE`.
pub struct Where<'a> {
    /// The variable that the clause computes.
    pub variable: Symbol,
    /// A cursor at the start of the expression.
    pub value: Lexer<'a>,
}

/// Takes the next token if it is this word, unless a colon makes that the name of a rule.
pub fn take_keyword(lexer: &mut Lexer<'_>, keyword: &str) -> bool {
    let mut ahead = lexer.clone();
    let is_keyword = ahead.take(&Token::Bare(keyword)) && !ahead.clone().take(&Token::Bare(":"));
    if is_keyword {
        *lexer = ahead;
    }
    is_keyword
}

/// Reads the `phase` line at the cursor, if there is one.
pub(super) fn read_phase(lexer: &mut Lexer<'_>) -> Result<Option<Phase>> {
    if !take_keyword(lexer, "phase") {
        return Ok(None);
    }
    let starts_rule = |lexer: &Lexer<'_>| {
        let mut ahead = lexer.clone();
        matches!(ahead.next_token(), Ok(Token::Bare(word)) if word.ends_with(':'))
            || ahead.take(&Token::Bare(":"))
    };
    let offset = lexer.offset();
    let name = match (starts_rule(lexer), lexer.next_token()?) {
        (false, Token::Bare(name)) => Symbol::new(name),
        (false, Token::Quoted(name)) => Symbol::new(&name),
        _ => return Err(lexer.error(offset, "expected a name after `phase`, as in `phase expand 3`")),
    };
    let (offset, is_last) = (lexer.offset(), starts_rule(lexer));
    let iterations = match lexer.clone().next_token()? {
        Token::Bare(word)
            if !is_last
                && word.trim_start_matches(['-', '+']).starts_with(|first: char| first.is_ascii_digit()) =>
        {
            lexer.next_token()?;
            let count = word.parse().ok().filter(|&count| count > 0);
            let message = "expected a whole number of iterations, at least 1; with none, a phase runs until it is saturated";
            Some(count.ok_or_else(|| lexer.error(offset, message))?)
        }
        _ => None,
    };
    Ok(Some(Phase { name, iterations }))
}

impl<'a, L: Language> RuleSyntax<'a, L> {
    pub fn read(parser: &mut Parser<'a>, read: ReadAtom<'_, L>) -> Result<Self> {
        let name_offset = parser.lexer.offset();
        let name = parse_name(&mut parser.lexer)?;
        Self::read_named(&name, name_offset, parser, read)
            .map_err(|error| error.context(format!("rule `{}`", excerpt(&name))))
    }

    fn read_named(
        name: &str,
        name_offset: usize,
        parser: &mut Parser<'a>,
        read: ReadAtom<'_, L>,
    ) -> Result<Self> {
        let left_start = parser.lexer.clone();
        let left = parse_left(parser, read)?;
        let both_ways = parse_arrow(&mut parser.lexer, &left)?;
        let right = parse_located(parser, read)?;
        let (clauses, computed) = (Vec::new(), Vec::new());
        let mut rule = Self {
            name: name.into(),
            name_offset,
            left,
            left_start,
            both_ways,
            right,
            clauses,
            computed,
            subsume: None,
            end: 0,
        };
        loop {
            rule.end = parser.lexer.offset();
            if parser.lexer.take(&Token::Bare("if")) {
                rule.clauses.push(parse_condition(parser, read)?);
                continue;
            } else if take_keyword(&mut parser.lexer, "where") {
                rule.read_where(parser)?;
            } else if take_keyword(&mut parser.lexer, "subsume") {
                rule.subsume = Some(rule.end);
            } else {
                return Ok(rule);
            }
            if both_ways {
                return Err(parser
                    .lexer
                    .error(rule.end, "`where` and `subsume` need a direction; write `=>`"));
            }
        }
    }

    fn read_where(&mut self, parser: &mut Parser<'a>) -> Result<()> {
        let (lexer, offset) = (&mut parser.lexer, self.end);
        let variable_offset = lexer.offset();
        let variable = match lexer.next_token()? {
            Token::Bare(name) if name.len() > 1 && name.starts_with('?') && lexer.take(&Token::Bare("=")) => {
                Symbol::new(name)
            }
            _ => {
                return Err(
                    lexer.error(variable_offset, "expected a variable and `=`, as in `where ?c = (+ ?a ?b)`")
                );
            }
        };
        let mut bound =
            self.left.iter().flat_map(|(binder, pattern)| binder.iter().chain(pattern.variables()));
        if bound.any(|name| *name == variable)
            || self.computed.iter().any(|earlier| earlier.variable == variable)
        {
            let message =
                format!("{} is bound already; `where` needs a new variable", excerpt(variable.as_str()));
            return Err(Error::new(ErrorKind::Rule, message).at(lexer.locate(variable_offset)));
        }
        if self.computed.len() == MAX_COMPUTED {
            let message = format!("a rule may have {MAX_COMPUTED} `where` clauses at most");
            return Err(Error::new(ErrorKind::Limit, message).at(lexer.locate(offset)));
        }
        self.computed.push(Where { variable, value: lexer.clone() });
        parser.pattern::<Symbol>().map(drop)
    }
}

fn parse_name(lexer: &mut Lexer<'_>) -> Result<String> {
    let offset = lexer.offset();
    match lexer.next_token()? {
        Token::Bare(word) if word.len() > 1 && word.ends_with(':') => Ok(word[..word.len() - 1].to_owned()),
        Token::Bare(word) if lexer.take(&Token::Bare(":")) => Ok(word.to_owned()),
        Token::Quoted(name) if lexer.take(&Token::Bare(":")) => Ok(name.into_owned()),
        Token::Close(_) => Err(lexer.error(offset, UNOPENED)),
        _ => Err(lexer.error(offset, "expected a name, a colon and a space, as in `name: (f ?x) => ?x`")),
    }
}

/// Reads the arrow, and says whether it points both ways.
fn parse_arrow<L>(lexer: &mut Lexer<'_>, left: &Left<L>) -> Result<bool> {
    let offset = lexer.offset();
    match (lexer.next_token()?, &left[..]) {
        (Token::Bare("=>"), _) => Ok(false),
        (Token::Bare("<=>"), [(None, _)]) => Ok(true),
        (Token::Bare("<=>"), _) => Err(lexer.error(offset, "`<=>` needs one plain pattern on each side")),
        (Token::Close(_), _) => Err(lexer.error(offset, UNOPENED)),
        _ => Err(lexer.error(offset, "expected `=>` or `<=>`, between spaces, after the left side")),
    }
}

fn parse_located<'a, L: Language>(parser: &mut Parser<'a>, read: ReadAtom<'_, L>) -> Result<Located<'a, L>> {
    let start = parser.lexer.clone();
    Ok(Located { pattern: parser.pattern_with(read)?, start })
}

fn parse_condition<'a, L: Language>(parser: &mut Parser<'a>, read: ReadAtom<'_, L>) -> Result<Clause<'a, L>> {
    // What follows the first pattern tells which language it is in.
    let first = parse_located(parser, &Symbol::parse)?;
    if !parser.lexer.take(&Token::Bare("=")) {
        return Ok(Clause::Guard(first));
    }
    Ok(Clause::Equal(parse_located(&mut Parser { lexer: first.start }, read)?, parse_located(parser, read)?))
}
