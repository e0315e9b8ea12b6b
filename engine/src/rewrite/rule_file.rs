//! The text of a rule file.

use std::marker::PhantomData;
use std::sync::Arc;

use super::rule_syntax::{Clause, Located, RuleSyntax, Where, read_phase};
use super::{Rewrite, pitfalls};
use crate::memory::Headroom;
use crate::term::{Lexer, Parser, Passage, Token, excerpt};
use crate::{Analysis, Atom, Error, ErrorKind, Language, Pattern, Result, Symbol};

/// An upper estimate for a rule of usual size: its patterns, its variables and its guards.
const BYTES_TO_READ_A_RULE: usize = 4096;

/// What a rule file leaves to its language. Expressions come as cursors at their start.
pub trait Dialect<'a, L: Language, A: Analysis<L>> {
    /// Reads an operator or a leaf, in place of [`Language::parse`].
    fn read(&self, atom: Atom<'_>, arity: usize) -> Result<L, String> {
        L::parse(atom, arity)
    }

    /// Moves past the declaration at the cursor, and says whether there was one.
    fn declare(&mut self, _: &mut Lexer<'a>) -> Result<bool> {
        Ok(false)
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
    /// name: LEFT => RIGHT [if GUARD]... [if PATTERN = PATTERN]... [subsume]
    /// name: LEFT <=> RIGHT ...
    /// phase NAME [ITERATIONS]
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
        let mut parser = Parser::new(text);
        let (mut rules, mut phase, mut headroom) =
            (Vec::<Self>::new(), None, Headroom::new(BYTES_TO_READ_A_RULE));
        // Moves forward from one warning to the next, so that placing them all takes one pass over the text.
        let mut rest = Passage::whole(text);
        while !parser.lexer.at_end() {
            headroom.cover(rules.len())?;
            if let Some(next) = read_phase(&mut parser.lexer)? {
                phase = Some(Arc::new(next));
            } else if !dialect.declare(&mut parser.lexer)? {
                let (start, first) = (parser.lexer.clone(), rules.len());
                let syntax = RuleSyntax::read(&mut parser, &|atom, arity| dialect.read(atom, arity));
                let mut warnings = syntax
                    .and_then(|syntax| Self::compile(syntax, dialect, &mut rules))
                    .map_err(|error| with_likely_cause(error, start))?;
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
        syntax: RuleSyntax<'a, L>,
        dialect: &mut impl Dialect<'a, L, A>,
        rules: &mut Vec<Self>,
    ) -> Result<Vec<(usize, Error)>> {
        let RuleSyntax {
            name,
            name_offset,
            left,
            left_start,
            both_ways,
            right,
            clauses,
            computed,
            subsume,
            end,
        } = syntax;
        let in_rule = |error: Error| error.context(format!("rule `{}`", excerpt(&name)));
        let place = |error: Error, offset| {
            if error.position().is_some() { error } else { error.at(left_start.locate(offset)) }
        };

        let mut found = pitfalls::in_tokens(left_start.clone(), end);
        found.extend(pitfalls::in_name(&name).map(|message| (name_offset, message)));
        let lost = pitfalls::lost_question_mark(&left[0].1, &right.pattern);
        found.extend(lost.map(|message| (right.start.offset(), message)));
        let warning = |(offset, message)| (offset, in_rule(Error::new(ErrorKind::Rule, message)));
        let mut warnings: Vec<_> = found.into_iter().map(warning).collect();
        // Those that the dialect gave for the clause at `offset`. The reverse rule would repeat them.
        let mut take_warnings = |rule: &mut Self, offset: usize| {
            let of_clause = std::mem::take(&mut rule.warnings);
            if rule.name() == name {
                warnings.extend(of_clause.into_iter().map(|warning| (offset, warning)));
            }
        };

        let reverse = both_ways.then(|| {
            let rule = Self::from_left(&format!("{name}-rev"), vec![(None, right.pattern.clone())]);
            (rule, Located { pattern: left[0].1.clone(), start: left_start.clone() })
        });
        for (mut rule, right) in [(Self::from_left(&name, left), right)].into_iter().chain(reverse) {
            rule.equation.computed = computed.iter().map(|clause| clause.variable.clone()).collect();
            right.check_bound(&rule, "on its right side")?;
            rule = rule.with_right(right.pattern)?;
            for clause in &clauses {
                match clause {
                    Clause::Equal(a, b) => {
                        [a, b].iter().try_for_each(|side| side.check_bound(&rule, "in a condition"))?;
                        let sides = [a.pattern.clone(), b.pattern.clone()];
                        rule = rule.with_equality(sides).map_err(|error| place(error, a.start.offset()))?;
                    }
                    Clause::Guard(guard) => {
                        guard.check_bound(&rule, "in a guard")?;
                        let offset = guard.start.offset();
                        let guarded = dialect.add_guard(rule, guard.start.clone(), &computed);
                        rule = guarded.map_err(|error| place(in_rule(error), offset))?;
                        take_warnings(&mut rule, offset);
                    }
                }
            }
            if let Some(first) = computed.first() {
                rule = dialect
                    .add_computed(rule, &computed)
                    .map_err(|error| place(in_rule(error), first.value.offset()))?;
                take_warnings(&mut rule, first.value.offset());
            }
            if let Some(offset) = subsume {
                rule = rule.subsuming().map_err(|error| place(error, offset))?;
            }
            rules.push(rule);
        }
        Ok(warnings)
    }

    /// As [`parse_all`](Self::parse_all), for a rule file that has no guards.
    pub fn parse_unguarded(text: &str) -> Result<Vec<Self>> {
        let message = "this language has no guards; `if A = B` tests two patterns for equality";
        Self::parse_all::<Symbol>(text, |_, _| Err(Error::new(ErrorKind::Rule, message)))
    }
}

/// Offers `declare` each place in a rule file where a declaration could start. It moves past one, and says whether
/// there was one. Rules are read only to find where they end.
pub fn skim_file<'a>(text: &'a str, mut declare: impl FnMut(&mut Lexer<'a>) -> Result<bool>) -> Result<()> {
    let mut parser = Parser::new(text);
    while !parser.lexer.at_end() {
        if read_phase(&mut parser.lexer)?.is_none() && !declare(&mut parser.lexer)? {
            let start = parser.lexer.clone();
            RuleSyntax::read(&mut parser, &Symbol::parse).map_err(|error| with_likely_cause(error, start))?;
        }
    }
    Ok(())
}

impl<G: Language> Located<'_, G> {
    /// Points at the first variable that the rule does not bind.
    fn check_bound<L: Language, A: Analysis<L>>(&self, rule: &Rewrite<L, A>, place: &str) -> Result<()> {
        rule.check_bound(&self.pattern, place).map_err(|error| {
            let wanted = rule.first_unbound(&self.pattern).map(|name| Token::Bare(name.as_str()));
            let mut lexer = self.start.clone();
            let mut offset = lexer.offset();
            while lexer.next_token().is_ok_and(|token| token != Token::End && Some(&token) != wanted.as_ref())
            {
                offset = lexer.offset();
            }
            error.at(lexer.locate(offset))
        })
    }
}

/// A pitfall early in a rule often shows as an error further on, where the text is fine.
fn with_likely_cause(error: Error, rule_start: Lexer<'_>) -> Error {
    let Some(position) = error.position() else { return error };
    let Some((offset, cause)) = pitfalls::in_tokens(rule_start.clone(), position.offset).into_iter().next()
    else {
        return error;
    };
    let at = rule_start.locate(offset);
    Error::new(error.kind(), format!("{}; at {}:{}, {cause}", error.message(), at.line, at.column))
        .at(position)
}
