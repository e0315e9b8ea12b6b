//! One expression on its way into the simplifier, and its result on the way out.

use std::borrow::Cow;

use eqsat_engine::memory::check_room;
use eqsat_engine::{Error, ErrorKind, Result, Term};

use super::constants::{is_answer, with_constants_of};
use super::order::{ordered_like, with_coefficients_inside};
use super::ranking::{Price, check_allowed};
use super::repeats::{with_doubles, with_squares};
use super::roots::with_usual_roots;
use super::rounds::Simplified;
use crate::algebra::style::{Numerals, Readable};
use crate::numbers::Operator;
use crate::syntax::infix;
use crate::syntax::infix::Spelling;
use crate::theory::{Math, Numbers, Options, RuleGroup, RuleGroups, Rules, variadic};

/// The bytes that reordering and regrouping a result take for each node: a few copies of the term.
const FINISHING_BYTES_PER_NODE: usize = 512;

type Parse = fn(&str) -> Result<Term<Math>>;

/// What a [`Simplifier`](super::Simplifier) takes: a term, its text, or the outcome of reading one.
pub trait Expression: Sync {
    /// The term, or why there is none. Text is read with `parse`.
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>>;

    /// The text, if this is one. A theory's numbers read that in place of the term.
    fn as_text(&self) -> Option<&str> {
        None
    }

    /// How it was written, if it was read from infix.
    fn spelling(&self) -> Option<&Spelling> {
        None
    }
}

impl Expression for (Term<Math>, Spelling) {
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>> {
        self.0.to_term(parse)
    }

    fn spelling(&self) -> Option<&Spelling> {
        Some(&self.1)
    }
}

impl Expression for Term<Math> {
    fn to_term(&self, _: Parse) -> Result<Cow<'_, Term<Math>>> {
        Ok(Cow::Borrowed(self))
    }
}

impl Expression for str {
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>> {
        parse(self).map(Cow::Owned)
    }

    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl Expression for String {
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>> {
        self.as_str().to_term(parse)
    }

    fn as_text(&self) -> Option<&str> {
        Some(self)
    }
}

impl<E: Expression + ?Sized> Expression for &E {
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>> {
        (**self).to_term(parse)
    }

    fn as_text(&self) -> Option<&str> {
        (**self).as_text()
    }

    fn spelling(&self) -> Option<&Spelling> {
        (**self).spelling()
    }
}

impl<E: Expression> Expression for Result<E> {
    fn to_term(&self, parse: Parse) -> Result<Cow<'_, Term<Math>>> {
        self.as_ref().map_err(Clone::clone)?.to_term(parse)
    }

    fn as_text(&self) -> Option<&str> {
        self.as_ref().ok()?.as_text()
    }

    fn spelling(&self) -> Option<&Spelling> {
        self.as_ref().ok()?.spelling()
    }
}

/// An expression that has been read, with what is needed to write its result in the same manner.
pub(super) struct Input<'a> {
    given: Cow<'a, Term<Math>>,
    /// The term as the rules need it, if that differs: `(+ (+ a b) c)` for `(+ a b c)`.
    spelled_out: Option<Term<Math>>,
    spelling: Spelling,
    pub(super) numerals: Numerals,
}

impl<'a> Input<'a> {
    /// Reads an expression and prepares it for the rules. Also fails if `digits` does not suit the rules or options.
    pub(super) fn read(rules: &Rules, options: &Options, expression: &'a impl Expression) -> Result<Self> {
        if options.digits.is_some() && rules.theory().numbers() != Numbers::Real {
            return Err(Error::new(ErrorKind::InvalidArgument, "only real numbers can be rounded to digits"));
        }
        if options.digits.is_some() && options.proofs {
            let message = "a rounded result has no proof; ask for digits or for proofs";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let (given, spelling) = Self::parse(rules, expression)?;
        let spelling = spelling.with_decimals(options.decimals.or(options.digits.map(|_| true)));
        let numerals = match options.digits {
            _ if !rules.has_built_in() => Numerals::Uncounted,
            Some(_) => Numerals::Rounded,
            None if options.is_fpcore => Numerals::Shortest,
            None if spelling.has_decimals() => Numerals::Decimals,
            None => Numerals::Fractions,
        };
        let spelled_out = rules.prepare(&given)?.filter(|prepared| *prepared != *given);
        Ok(Self { spelled_out, given, spelling, numerals })
    }

    /// The term as it was written, in the numbers of the rules' theory, and its spelling.
    pub(super) fn parse(
        rules: &Rules,
        expression: &'a (impl Expression + ?Sized),
    ) -> Result<(Cow<'a, Term<Math>>, Spelling)> {
        let numbers = rules.theory().numbers();
        if numbers != Numbers::Real {
            let convert = || numbers.convert_term(&*expression.to_term(Term::parse)?);
            let term = expression.as_text().map_or_else(convert, |text| numbers.parse(text))?;
            return Ok((Cow::Owned(term), Spelling::default()));
        }
        let spelling = expression.spelling().cloned().unwrap_or_default();
        if let Some((term, spelling)) = rules.reread_infix(&spelling)? {
            return Ok((Cow::Owned(term), spelling));
        }
        // The caller's rules may well be about `(fold + xs)`, which looks like infix.
        if !rules.is_only_built_in() {
            return Ok((expression.to_term(Term::parse)?, spelling));
        }
        let given = expression.to_term(infix::parse_prefix)?;
        if matches!(given.op(given.root()), Math::Symbol(name) if name.as_str() == "FPCore")
            && given.node_count() > 1
        {
            let message = "this is an FPCore, not an expression; use the call that simplifies FPCore text";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok((given, spelling))
    }

    pub(super) fn given(&self) -> &Term<Math> {
        &self.given
    }

    /// The term that the search starts from.
    pub(super) fn term(&self) -> &Term<Math> {
        self.spelled_out.as_ref().unwrap_or(&self.given)
    }

    /// Restyles the search's result. If it is then no improvement, the input as it was written takes its place.
    pub(super) fn finish(
        self,
        rules: &Rules,
        options: &Options,
        mut result: Simplified,
    ) -> Result<Simplified> {
        check_room(self.given.node_count(), FINISHING_BYTES_PER_NODE)?;
        let readable = Readable::new(&[self.term()], self.numerals);
        // A declared cost is known only in the graph, where the input competed too. So that result stands as it is.
        let is_final = result.declared_cost().is_some();
        if !is_final {
            result.term = self.restyled(result.term, rules, options, &readable)?;
        }
        result.note = self.note(rules, &result);
        // Where rules subsume, the input may be the very form that they rule out, so it must not come back.
        if !is_final && !rules.subsumes() && !self.is_improved_by(&result.term, rules, options, &readable)? {
            result.term = self.given.into_owned();
        }
        result.spelling = self.spelling.with_real_quotients(rules.groups() != RuleGroups::NONE);
        check_allowed(options.costs.as_ref(), &result.term)?;
        Ok(result)
    }

    /// `term` as a person would write it. A step that would raise its price is left out.
    fn restyled(
        &self,
        mut term: Term<Math>,
        rules: &Rules,
        options: &Options,
        readable: &Readable,
    ) -> Result<Term<Math>> {
        let price = |term: &Term<Math>| Price::of_term(options.costs.as_ref(), term);
        let cheaper = |new: Term<Math>, old: Term<Math>| -> Result<Term<Math>> {
            Ok(if price(&new)? <= price(&old)? { new } else { old })
        };
        if rules.groups().contains(RuleGroup::Arithmetic) {
            term = cheaper(with_doubles(&term)?, term)?;
            term = cheaper(ordered_like(&term, &self.given)?, term)?;
            if self.spelling.is_infix() {
                term = cheaper(self.with_usual_roots_that_fit(&term, readable)?, term)?;
                term = cheaper(with_squares(&term, self.term())?, term)?;
                term = cheaper(with_coefficients_inside(&term)?, term)?;
            }
        }
        if rules.theory().redefined().is_empty() {
            term = cheaper(with_constants_of(self.term(), &term, readable)?, term)?;
        }
        if self.spelled_out.is_some() {
            term = cheaper(variadic::gather_like(&term, &self.given)?, term)?;
        }
        Ok(term)
    }

    /// The usual form of a root has more nodes, so it is taken only if the result stays no larger than the input.
    fn with_usual_roots_that_fit(&self, term: &Term<Math>, readable: &Readable) -> Result<Term<Math>> {
        let usual = with_usual_roots(term, readable)?;
        let fits = usual != *term && usual.tree_size() <= self.term().tree_size();
        if fits { ordered_like(&usual, &self.given) } else { Ok(term.clone()) }
    }

    /// Whether `term` is better than the input: cheaper, or as cheap with no more nodes and a lower [`burden`].
    fn is_improved_by(
        &self,
        term: &Term<Math>,
        rules: &Rules,
        options: &Options,
        readable: &Readable,
    ) -> Result<bool> {
        // A function that the caller's rules define may have any number as its value, however long.
        let uncounted = Readable::new(&[], Numerals::Uncounted);
        let is_uncounted = is_answer(term) || has_own_call(rules, &self.given);
        let readable = if is_uncounted { &uncounted } else { readable };

        let price = |term| Price::of_term(options.costs.as_ref(), term);
        let (new_price, old_price) = (price(term)?, price(&self.given)?);
        let leaves_range =
            term.nodes().filter_map(|(op, _)| op.as_number()).any(|number| readable.is_out_of_range(number));
        // A number that no double holds is worth having only in order to be rid of a forbidden operator.
        if leaves_range && old_price.is_allowed() {
            return Ok(false);
        }
        if new_price != old_price {
            return Ok(new_price < old_price);
        }
        let (new, old) = (self.spelling.abbreviated(term)?, self.spelling.abbreviated(&self.given)?);
        Ok(new.tree_size() <= old.tree_size() && burden(&new, readable) < burden(&old, readable))
    }

    /// Names the phases that did not run, and each function or constant that the built-in rules know by another name.
    fn note(&self, rules: &Rules, result: &Simplified) -> Option<String> {
        let mut notes = Vec::from_iter(result.stop_reason.describe_skipped(&result.skipped_phases));
        if rules.has_built_in() && !self.spelling.is_infix() {
            for (op, children) in self.given.nodes() {
                if let Math::Symbol(name) = op
                    && let Some(note) = infix::note_on(name.as_str(), children.len())
                    && !notes.contains(&note)
                    && !rules.mentions(op, children.len())
                {
                    notes.push(note);
                }
            }
        }
        (!notes.is_empty()).then(|| notes.join(". "))
    }
}

/// Whether a term calls a function that the caller's rules mention.
pub(super) fn has_own_call(rules: &Rules, term: &Term<Math>) -> bool {
    let is_call = |(op, children): (&Math, &[usize])| {
        matches!(op, Math::Symbol(_)) && !children.is_empty() && rules.mentions(op, children.len())
    };
    !rules.is_only_built_in() && term.nodes().any(is_call)
}

/// What a result must lower where the price stays: the size or, failing that, the number of absolute values.
fn burden(term: &Term<Math>, readable: &Readable) -> (u64, usize) {
    match readable.size_of_term(term) {
        // Sizes saturate, so between two huge shared terms the count of distinct nodes decides.
        u64::MAX => (u64::MAX, term.node_count()),
        size => (size, term.nodes().filter(|(op, _)| op.as_operator() == Some(Operator::Fabs)).count()),
    }
}
