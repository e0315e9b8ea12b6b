//! Prints a term the way in which its input was written.

use std::borrow::Cow;
use std::sync::Arc;

use eqsat_engine::term::spell;
use eqsat_engine::{Result, Term};

use super::abbreviate::abbreviate;
use super::names::{Definition, Meaning, split_module};
use super::speller::Speller;
use super::vocabulary::Vocabulary;
use super::{parser, printer};
use crate::numbers::Rational;
use crate::theory::{Math, Numbers, variadic};

/// How an infix text wrote its numbers and names, so that a result can follow it. The default writes fractions and
/// FPCore's names.
///
/// ```
/// use eqsat::math::{Simplifier, infix};
///
/// let result = Simplifier::new().simplify(&infix::parse_spelled("0.50*cot(x) + 1.25 + 0.3")?)?;
/// assert_eq!(result.spelling.to_infix(&result.term)?, "0.50*cot(x) + 1.55");
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    text: Option<Arc<str>>,
    vocabulary: Option<Arc<Vocabulary>>,
    /// The caller's choice, which overrides the text's.
    pub(super) decimals: Option<bool>,
    /// Whether `/` is known to divide real numbers, so that `1/3/x` may be written `1/(3*x)`.
    pub(super) has_real_quotients: bool,
}

/// The term as infix that [`parse`](super::parse) reads back. Infix has no shared form, so this fails if the
/// tree is longer than [`MAX_PRINTED_BYTES`](eqsat_engine::term::MAX_PRINTED_BYTES).
pub fn to_text(term: &Term<Math>) -> Result<String> {
    Spelling::default().to_infix(term)
}

impl Spelling {
    pub(super) fn new(text: &str, vocabulary: Vocabulary) -> Self {
        Self { text: Some(text.into()), vocabulary: Some(Arc::new(vocabulary)), ..Self::default() }
    }

    /// Says whether numbers are exact decimals where they can be. With `None` they are so only in infix, and only if
    /// the text had a decimal.
    #[must_use]
    pub fn with_decimals(self, decimals: Option<bool>) -> Self {
        Self { decimals, ..self }
    }

    pub(crate) fn with_real_quotients(self, are_real: bool) -> Self {
        Self { has_real_quotients: are_real && self.is_infix(), ..self }
    }

    /// Adds the numerals and names of another text, for results that may draw on both.
    pub fn extend(&mut self, other: &Self) {
        if let Some(other) = &other.vocabulary {
            Arc::make_mut(self.vocabulary.get_or_insert_default()).extend(other);
        }
    }

    /// Whether it stems from an infix text.
    pub(crate) fn is_infix(&self) -> bool {
        self.vocabulary.is_some()
    }

    /// Whether infix has decimals.
    pub fn has_decimals(&self) -> bool {
        self.decimals.unwrap_or_else(|| self.vocabulary.as_ref().is_some_and(|known| known.has_decimals))
    }

    /// The text, if `is_own` holds for one of its names, given with its number of arguments.
    pub(crate) fn text_with_name(&self, is_own: impl Fn(&str, usize) -> bool) -> Option<&str> {
        let names = &self.vocabulary.as_ref()?.names;
        self.text.as_deref().filter(|_| names.iter().any(|(_, name, arity)| is_own(name, *arity)))
    }

    /// The term as an s-expression, with each repeated part under `let` if `is_shared`.
    pub fn to_s_expression(&self, term: &Term<Math>, is_shared: bool) -> Result<String> {
        let spell = |op: &Math, arity| {
            let decimal =
                op.as_number().filter(|_| self.decimals == Some(true)).and_then(Rational::to_decimal);
            decimal.unwrap_or_else(|| spell(op, arity))
        };
        term.to_text_with(spell, is_shared)
    }

    /// The term as infix. It reads back with the same value, and the text's own term comes out token for token.
    pub fn to_infix(&self, term: &Term<Math>) -> Result<String> {
        let nothing = Vocabulary::default();
        let vocabulary = self.vocabulary.as_deref().unwrap_or(&nothing);
        let module = vocabulary.names.iter().find_map(|(_, name, _)| Some(split_module(name)?.0));
        // In Python, `^` is not a power.
        let power_sign = if module.is_some() && vocabulary.has_double_star { "**" } else { "^" };
        let is_own = |name: &str, _| vocabulary.own_names.iter().any(|own| own == name);
        // A term that is still the text's own is printed from the text's tokens.
        if let Some(text) = self.text.as_deref().filter(|_| self.decimals.is_none() && !vocabulary.is_reduced)
            && parser::parse(text, Numbers::Real, &is_own)?.0 == *term
        {
            return printer::print(&parser::parse_tokens(text)?, power_sign);
        }

        // An operator with the wrong number of arguments is written as a quoted function.
        let spelled_out = variadic::spell_out(term).ok().flatten();
        let term = spelled_out.as_ref().unwrap_or(term);
        let definitions = self.definitions_for(term);
        let speller = Speller { spelling: self, vocabulary, module, definitions: &definitions };
        printer::print(&speller.tokens(&*self.abbreviated(term)?)?, power_sign)
    }

    /// The term with the functions that the text used, such as `cot`, in place of their definitions.
    pub(crate) fn abbreviated<'a>(&self, term: &'a Term<Math>) -> Result<Cow<'a, Term<Math>>> {
        let definitions = self.definitions_for(term);
        if definitions.is_empty() {
            Ok(Cow::Borrowed(term))
        } else {
            abbreviate(term, &definitions).map(Cow::Owned)
        }
    }

    /// The defined functions of the text, but for any whose name a symbol of `term` has.
    fn definitions_for(&self, term: &Term<Math>) -> Vec<(Definition, &str)> {
        let is_taken = |name: &str| {
            term.nodes().any(|(op, _)| matches!(op, Math::Symbol(symbol) if symbol.as_str() == name))
        };
        let names = self.vocabulary.iter().flat_map(|vocabulary| &vocabulary.names);
        let definitions = names.filter_map(|(meaning, name, _)| match meaning {
            Meaning::Defined(definition) if !is_taken(name) => Some((*definition, name.as_str())),
            _ => None,
        });
        definitions.collect()
    }
}
