//! The text of a rule file.

use std::marker::PhantomData;
use std::sync::Arc;

use super::rule::Left;
use super::rule_syntax::{
    Clause, Located, RightSide, RuleSyntax, Where, read_phase, starts_rule, take_keyword,
};
use super::variables::{Misuse, unbound};
use super::{PREAMBLE_KEYWORDS, Preamble, Rewrite, Role, pitfalls, skip_preamble_line};
use crate::memory::Headroom;
use crate::term::{Lexer, Parser, Passage, ReadAtom, Token, excerpt, without_dots};
use crate::{Analysis, Atom, Error, ErrorKind, Language, Pattern, Result, Signature, Symbol};

/// An upper estimate for a rule of usual size: its patterns, its variables and its guards.
const BYTES_TO_READ_A_RULE: usize = 4096;

/// What a rule file leaves to its language. Expressions come as cursors at their start.
pub trait Dialect<'a, L: Language, A: Analysis<L>> {
    /// Reads an operator or a leaf, in place of [`Language::parse`].
    fn read(&self, atom: Atom<'_>, arity: usize) -> Result<L, String> {
        L::parse(atom, arity)
    }

    /// The `variadic` and `schedule` lines under which a text is read. A dialect that has declarations of its own must
    /// give these itself, since only it can tell where those end.
    fn preamble(&self, text: &str) -> Result<Preamble<L>> {
        Preamble::of_text(text, &|atom, arity| self.read(atom, arity))
    }

    /// Moves past the declaration at the cursor, and says whether there was one.
    fn declare(&mut self, _: &mut Lexer<'a>) -> Result<bool> {
        Ok(false)
    }

    /// The variables that a guard binds for itself.
    fn local_variables<'g>(&self, _guard: &'g Pattern<Symbol>) -> Vec<&'g Symbol> {
        Vec::new()
    }

    /// Gives a rule the condition for a guard, which may use the variables of its `where` clauses.
    fn add_guard(
        &mut self,
        rule: Rewrite<L, A>,
        guard: Lexer<'a>,
        clauses: &[Where<'a>],
    ) -> Result<Rewrite<L, A>>;

    /// Gives a rule the code for its `where` clauses, of which there are some.
    fn add_computed(&mut self, _: Rewrite<L, A>, _: &[Where<'a>]) -> Result<Rewrite<L, A>> {
        Err(Error::new(ErrorKind::Rule, "this language has no expressions for `where` to compute"))
    }
}

/// The dialect whose guards are patterns in the language `G`, which a function gives their meaning.
struct Guards<F, G>(F, PhantomData<G>);

impl<'a, L: Language, A: Analysis<L>, G: Language, F> Dialect<'a, L, A> for Guards<F, G>
where
    F: FnMut(Rewrite<L, A>, &Pattern<G>) -> Result<Rewrite<L, A>>,
{
    fn add_guard(&mut self, rule: Rewrite<L, A>, lexer: Lexer<'a>, _: &[Where<'a>]) -> Result<Rewrite<L, A>> {
        (self.0)(rule, &Parser { lexer }.pattern()?)
    }
}

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// Reads the rules of a rule file:
    ///
    /// ```text
    /// name: LEFT => RIGHT [and add (PATTERN)]... [and PATTERN = PATTERN]... [if GUARD]... [if PATTERN = PATTERN]... [subsume]
    /// name: LEFT <=> RIGHT ...
    /// phase NAME [ITERATIONS]
    /// schedule STEP...
    /// variadic OPERATOR [associative] [commutative] [idempotent]
    /// ```
    ///
    /// `<=>` gives two rules, of which the second is named `name-rev`. A guard is a pattern in
    /// the language `G`, and what it means is up to `add_guard`, which returns the rule with a [condition](Self::when) for it.
    pub fn parse_all<G: Language>(
        text: &str,
        add_guard: impl FnMut(Self, &Pattern<G>) -> Result<Self>,
    ) -> Result<Vec<Self>> {
        Self::read_file(text, &mut Guards(add_guard, PhantomData))
    }

    /// As [`parse_all`](Self::parse_all), with a dialect for the atoms, guards, `where` clauses and declarations.
    pub fn read_file<'a>(text: &'a str, dialect: &mut impl Dialect<'a, L, A>) -> Result<Vec<Self>> {
        let (mut parser, preamble) = (Parser::new(text), dialect.preamble(text)?);
        let (mut rules, mut phase, mut headroom) =
            (Vec::<Self>::new(), None, Headroom::new(BYTES_TO_READ_A_RULE));
        // Moves forward from one warning to the next, so that placing them all takes one pass over the text.
        let mut rest = Passage::whole(text);
        let mut previous = None;
        while !parser.lexer.at_end() {
            headroom.cover(rules.len())?;
            let before = previous.replace(parser.lexer.clone());
            if let Some(next) = read_phase(&mut parser.lexer)? {
                phase = Some(Arc::new(next));
            } else if !dialect.declare(&mut parser.lexer)? && !skip_preamble_line(&mut parser.lexer)? {
                let (start, first) = (parser.lexer.clone(), rules.len());
                let syntax = RuleSyntax::read(&mut parser, &preamble.signature, &|atom, arity| {
                    dialect.read(atom, arity)
                });
                let mut warnings = syntax
                    .map_err(|error| as_stray_word(error, text, &start, before))
                    .and_then(|syntax| Self::compile(syntax, &preamble, dialect, &mut rules))
                    .map_err(|error| with_likely_cause(error, start, preamble.signature.is_empty()))?;
                rules[first..].iter_mut().for_each(|rule| rule.phase.clone_from(&phase));
                warnings.sort_by_key(|&(offset, _)| offset);
                for (offset, warning) in warnings {
                    rest = rest.skip(offset - rest.start.offset);
                    rules[first].warnings.push(warning.at(rest.start));
                }
            }
        }
        Ok(rules)
    }

    /// Adds a rule to `rules`, and its reverse if it has one. Gives its warnings, each with its byte.
    fn compile<'a>(
        mut syntax: RuleSyntax<'a, L>,
        preamble: &Preamble<L>,
        dialect: &mut impl Dialect<'a, L, A>,
        rules: &mut Vec<Self>,
    ) -> Result<Vec<(usize, Error)>> {
        syntax.mark_computed_runs();
        let left = std::mem::take(&mut syntax.left);
        let RuleSyntax { name, left_start, right, .. } = &syntax;
        let mut warnings = Vec::new();
        let rule = syntax.compile(name, (left, left_start), right, preamble, dialect, &mut warnings)?;

        let mut found = pitfalls::in_tokens(left_start.clone(), syntax.end, rule.has_idle_dots());
        found.extend(pitfalls::in_name(name).map(|message| (syntax.name_offset, message)));
        let mut reverse = None;
        if let Some(Located { pattern, start }) = &right.term {
            found.extend(
                pitfalls::lost_question_mark(rule.left(), pattern).map(|message| (start.offset(), message)),
            );
            if syntax.both_ways {
                let (name, left) = (format!("{name}-rev"), vec![(None, pattern.clone())]);
                let right =
                    RightSide::of(Located { pattern: rule.left().clone(), start: left_start.clone() });
                // Its warnings would repeat those of the first rule.
                reverse =
                    Some(syntax.compile(&name, (left, start), &right, preamble, dialect, &mut Vec::new())?);
            }
        }
        rules.extend([rule].into_iter().chain(reverse));
        let warning = |(offset, message)| (offset, syntax.in_rule(Error::new(ErrorKind::Rule, message)));
        Ok(found.into_iter().map(warning).chain(warnings).collect())
    }

    /// As [`parse_all`](Self::parse_all), for a rule file that has no guards.
    pub fn parse_unguarded(text: &str) -> Result<Vec<Self>> {
        let message = "this language has no guards; `if A = B` tests two patterns for equality";
        Self::parse_all::<Symbol>(text, |_, _| Err(Error::new(ErrorKind::Rule, message)))
    }
}

impl<L: Language> Preamble<L> {
    /// That of a rule file with no declarations of a dialect.
    pub(super) fn of_text(text: &str, read: ReadAtom<'_, L>) -> Result<Self> {
        let mut preamble = Self::default();
        if PREAMBLE_KEYWORDS.iter().any(|keyword| text.contains(keyword)) {
            skim_file(text, |lexer| preamble.read_line(lexer, read, None))?;
        }
        Ok(preamble)
    }
}

/// Offers `declare` each place in a rule file where a declaration could start. It moves past one, and says whether
/// there was one. Rules are read only to find where they end.
pub fn skim_file<'a>(text: &'a str, mut declare: impl FnMut(&mut Lexer<'a>) -> Result<bool>) -> Result<()> {
    let (mut parser, mut previous) = (Parser::new(text), None);
    while !parser.lexer.at_end() {
        let before = previous.replace(parser.lexer.clone());
        if read_phase(&mut parser.lexer)?.is_none() && !declare(&mut parser.lexer)? {
            let start = parser.lexer.clone();
            RuleSyntax::read(&mut parser, &Signature::default(), &Symbol::parse)
                .map_err(|error| as_stray_word(error, text, &start, before))
                .map_err(|error| with_likely_cause(error, start, !text.contains("variadic")))?;
        }
    }
    Ok(())
}

impl<'a, L: Language> RuleSyntax<'a, L> {
    /// In a rule with runs or operator variables, the dots of `where ?ys...` make a run. Elsewhere they are part of the name.
    fn mark_computed_runs(&mut self) {
        let right = self.right.patterns().map(|located| &located.pattern);
        if self.left.iter().map(|(_, pattern)| pattern).chain(right).all(Pattern::is_plain) {
            return;
        }
        for clause in &mut self.computed {
            if let Some(name) = without_dots(Atom::bare(clause.variable.as_str())) {
                (clause.variable, clause.is_run) = (Symbol::new(name), true);
            }
        }
    }

    fn in_rule(&self, error: Error) -> Error {
        error.context(format!("rule `{}`", excerpt(&self.name)))
    }

    /// The rule with these clauses from one side to the other. `warnings` gets the dialect's, each with its byte.
    fn compile<A: Analysis<L>>(
        &self,
        name: &str,
        (left, left_start): (Left<L>, &Lexer<'a>),
        right: &RightSide<'a, L>,
        preamble: &Preamble<L>,
        dialect: &mut impl Dialect<'a, L, A>,
        warnings: &mut Vec<(usize, Error)>,
    ) -> Result<Rewrite<L, A>> {
        let place = |error: Error, offset| {
            if error.position().is_some() { error } else { error.at(left_start.locate(offset)) }
        };
        let mut after_dialect = |outcome: Result<Rewrite<L, A>>, offset: usize| {
            let mut rule = outcome.map_err(|error| place(self.in_rule(error), offset))?;
            warnings.extend(rule.warnings.drain(..).map(|warning| (offset, warning)));
            Ok::<_, Error>(rule)
        };

        let mut rule =
            Rewrite::from_left(name, left, preamble).map_err(|misuse| misuse.in_text(name, left_start))?;
        for Where { variable, is_run, start, .. } in &self.computed {
            if rule.variables.slot(variable.as_str()).is_some() {
                let message =
                    format!("{} is bound already; `where` needs a new variable", excerpt(variable.as_str()));
                return Err(place(self.in_rule(Error::new(ErrorKind::Rule, message)), start.offset()));
            }
            rule.variables.push(variable.clone(), if *is_run { Role::ComputedRun } else { Role::Computed });
        }
        rule = rule.with_right(right).map_err(|(misuse, start)| misuse.in_text(name, &start))?;
        for clause in &self.clauses {
            rule = match clause {
                Clause::Equal(sides) => rule
                    .with_equality(sides.each_ref().map(|side| side.pattern.clone()))
                    .map_err(|(misuse, side)| misuse.in_text(name, &sides[side].start))?,
                Clause::Guard(Located { pattern, start }) => {
                    check_guard(&rule, pattern, &dialect.local_variables(pattern))
                        .map_err(|misuse| misuse.in_text(name, start))?;
                    after_dialect(dialect.add_guard(rule, start.clone(), &self.computed), start.offset())?
                }
            };
        }
        if let Some(first) = self.computed.first() {
            rule = after_dialect(dialect.add_computed(rule, &self.computed), first.value.offset())?;
        }
        match self.subsume {
            Some(offset) => rule.subsuming().map_err(|error| place(error, offset)),
            None => Ok(rule),
        }
    }
}

/// Refuses a variable of a guard that nothing binds. How it is used there is for the dialect to judge.
fn check_guard<L: Language, A: Analysis<L>>(
    rule: &Rewrite<L, A>,
    guard: &Pattern<Symbol>,
    locals: &[&Symbol],
) -> Result<(), Misuse> {
    let is_bound = |name: &Symbol| {
        let run = without_dots(Atom::bare(name.as_str())).filter(|_| !rule.variables.are_plain());
        locals.contains(&name) || rule.variables.slot(run.unwrap_or(name.as_str())).is_some()
    };
    guard.variables().find(|name| !is_bound(name)).map_or(Ok(()), |name| Err(unbound(name, "in a guard")))
}

/// What fails to start a rule in the middle of a line was more likely meant to go on with the item before it.
fn as_stray_word(error: Error, text: &str, start: &Lexer<'_>, previous: Option<Lexer<'_>>) -> Error {
    let is_mid_line = !text[..start.offset()].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let (Some(position), Some(mut previous)) = (error.position(), previous) else { return error };
    if !is_mid_line
        || position.offset != start.offset()
        || matches!(start.clone().next_token(), Ok(Token::Close(_)) | Err(_))
    {
        return error;
    }
    let advice = if starts_rule(&previous) {
        "a rule goes on only with `and`, `if`, `where` or `subsume`, and `add` takes a term in brackets"
    } else if take_keyword(&mut previous, "variadic") {
        "`variadic` takes one operator, and then only `associative`, `commutative` and `idempotent`"
    } else {
        "the declaration before this is complete"
    };
    Error::new(error.kind(), format!("{}; {advice}", error.message())).at(position)
}

/// A pitfall early in a rule often shows as an error further on, where the text is fine.
fn with_likely_cause(error: Error, rule_start: Lexer<'_>, dots_may_be_idle: bool) -> Error {
    let Some(position) = error.position() else { return error };
    let Some((offset, cause)) =
        pitfalls::in_tokens(rule_start.clone(), position.offset, dots_may_be_idle).into_iter().next()
    else {
        return error;
    };
    let at = rule_start.locate(offset);
    Error::new(error.kind(), format!("{}; at {}:{}, {cause}", error.message(), at.line, at.column))
        .at(position)
}
