//! The grammar of a rule, and of a `phase` line.

use super::Action;
use super::rule::{Left, Phase};
use crate::term::{Lexer, Parser, ReadAtom, Token, UNOPENED, excerpt};
use crate::{Error, ErrorKind, Language, Pattern, Result, Signature, Symbol};

/// The most patterns on one left side, and the most actions.
const MAX_PATTERNS: usize = 32;
/// The most `where` clauses of one rule.
const MAX_COMPUTED: usize = 32;

/// A rule as it is written.
pub(super) struct RuleSyntax<'a, L> {
    pub name: String,
    pub name_offset: usize,
    pub left: Left<L>,
    pub left_start: Lexer<'a>,
    pub both_ways: bool,
    pub right: RightSide<'a, L>,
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

/// What follows the arrow.
pub(super) struct RightSide<'a, L> {
    /// The pattern that joins the matched class.
    pub term: Option<Located<'a, L>>,
    pub actions: Vec<Action<Located<'a, L>>>,
}

/// What follows an `if`.
pub(super) enum Clause<'a, L> {
    Guard(Located<'a, Symbol>),
    Equal([Located<'a, L>; 2]),
}

/// `where ?variable = VALUE`.
#[derive(Clone, Debug)]
pub struct Where<'a> {
    /// The variable that the clause computes.
    pub variable: Symbol,
    /// Whether it was written with dots, and so is a run.
    pub is_run: bool,
    /// A cursor at the variable.
    pub(super) start: Lexer<'a>,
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

/// Whether the name of a rule is next.
pub(super) fn starts_rule(lexer: &Lexer<'_>) -> bool {
    let mut ahead = lexer.clone();
    matches!(ahead.next_token(), Ok(Token::Bare(word)) if word.ends_with(':'))
        || ahead.take(&Token::Bare(":"))
}

/// Reads the `phase` line at the cursor, if there is one.
pub(super) fn read_phase(lexer: &mut Lexer<'_>) -> Result<Option<Phase>> {
    if !take_keyword(lexer, "phase") {
        return Ok(None);
    }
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
    pub fn read(parser: &mut Parser<'a>, signature: &Signature<L>, read: ReadAtom<'_, L>) -> Result<Self> {
        let name_offset = parser.lexer.offset();
        let name = parse_name(&mut parser.lexer)?;
        Self::read_named(&name, name_offset, parser, signature, read)
            .map_err(|error| error.context(format!("rule `{}`", excerpt(&name))))
    }

    fn read_named(
        name: &str,
        name_offset: usize,
        parser: &mut Parser<'a>,
        signature: &Signature<L>,
        read: ReadAtom<'_, L>,
    ) -> Result<Self> {
        let left_start = parser.lexer.clone();
        let left = parse_left(parser, signature, read)?;
        let both_ways = parse_arrow(&mut parser.lexer, &left)?;
        let right_offset = parser.lexer.offset();
        let right = RightSide::read(parser, signature, read)?;
        if both_ways && !right.actions.is_empty() {
            return Err(parser.lexer.error(right_offset, "actions need a direction; write `=>`"));
        }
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
                rule.clauses.push(parse_condition(parser, signature, read)?);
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
        let (start, variable_offset) = (lexer.clone(), lexer.offset());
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
        if self.computed.len() == MAX_COMPUTED {
            let message = format!("a rule may have {MAX_COMPUTED} `where` clauses at most");
            return Err(Error::new(ErrorKind::Limit, message).at(lexer.locate(offset)));
        }
        self.computed.push(Where { variable, is_run: false, start, value: lexer.clone() });
        parser.pattern::<Symbol>().map(drop)
    }
}

impl<'a, L: Language> RightSide<'a, L> {
    /// One pattern, and no action.
    pub fn of(term: Located<'a, L>) -> Self {
        Self { term: Some(term), actions: Vec::new() }
    }

    pub fn read(parser: &mut Parser<'a>, signature: &Signature<L>, read: ReadAtom<'_, L>) -> Result<Self> {
        let mut right = Self { term: None, actions: Vec::new() };
        loop {
            let offset = parser.lexer.offset();
            let is_add = take_add(&mut parser.lexer);
            let first = parse_located(parser, signature, read)?;
            if is_add {
                right.actions.push(Action::Add(first));
            } else if take_keyword(&mut parser.lexer, "=") {
                right.actions.push(Action::Merge([first, parse_located(parser, signature, read)?]));
            } else if right.term.replace(first).is_some() {
                let message = "a rule has one right side; after `and`, write `add (...)` or `A = B`";
                return Err(parser.lexer.error(offset, message));
            }
            check_count(right.actions.len(), "a rule may have", "actions", &parser.lexer, offset)?;
            if !take_keyword(&mut parser.lexer, "and") {
                return Ok(right);
            }
        }
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Located<'a, L>> {
        self.term.iter().chain(self.actions.iter().flat_map(Action::sides))
    }
}

/// Takes the word `add` if a bracket follows it. Anywhere else it is a symbol.
fn take_add(lexer: &mut Lexer<'_>) -> bool {
    let mut ahead = lexer.clone();
    let is_action =
        ahead.take(&Token::Bare("add")) && matches!(ahead.clone().next_token(), Ok(Token::Open(_)));
    if is_action {
        *lexer = ahead;
    }
    is_action
}

fn check_count(count: usize, owner: &str, things: &str, lexer: &Lexer<'_>, offset: usize) -> Result<()> {
    if count <= MAX_PATTERNS {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Limit, format!("{owner} {MAX_PATTERNS} {things} at most"))
        .at(lexer.locate(offset)))
}

pub(super) fn parse_left<L: Language>(
    parser: &mut Parser<'_>,
    signature: &Signature<L>,
    read: ReadAtom<'_, L>,
) -> Result<Left<L>> {
    let mut left = Vec::new();
    loop {
        let offset = parser.lexer.offset();
        let (mut binder, mut pattern) = (None, parser.pattern_under(signature, read)?);
        if let Some(name) = pattern.as_variable().cloned()
            && parser.lexer.take(&Token::Bare("="))
        {
            (binder, pattern) = (Some(name), parser.pattern_under(signature, read)?);
            if pattern.as_variable().is_some() {
                return Err(parser.lexer.error(offset, "this gives a variable two names; use one of them"));
            }
        }
        left.push((binder, pattern));
        check_count(left.len(), "a left side may have", "patterns", &parser.lexer, offset)?;
        if !parser.lexer.take(&Token::Bare("and")) {
            return Ok(left);
        }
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

fn parse_located<'a, L: Language>(
    parser: &mut Parser<'a>,
    signature: &Signature<L>,
    read: ReadAtom<'_, L>,
) -> Result<Located<'a, L>> {
    let start = parser.lexer.clone();
    Ok(Located { pattern: parser.pattern_under(signature, read)?, start })
}

fn parse_condition<'a, L: Language>(
    parser: &mut Parser<'a>,
    signature: &Signature<L>,
    read: ReadAtom<'_, L>,
) -> Result<Clause<'a, L>> {
    // What follows the first pattern tells which language it is in.
    let first = parse_located(parser, &Signature::default(), &Symbol::parse)?;
    if !parser.lexer.take(&Token::Bare("=")) {
        return Ok(Clause::Guard(first));
    }
    let first = parse_located(&mut Parser { lexer: first.start }, signature, read)?;
    Ok(Clause::Equal([first, parse_located(parser, signature, read)?]))
}
