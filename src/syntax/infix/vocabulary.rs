//! The numerals and names that one text uses.

use rustc_hash::FxHashMap;

use super::names::Meaning;
use crate::numbers::Rational;

/// What the parser notes down. Of two ways to write one thing, the first is kept.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Vocabulary {
    /// How each number was written, by its absolute value.
    pub numerals: FxHashMap<Rational, String>,
    /// The same for exponents, which are kept apart since `2.0*x^2` writes 2 in both ways.
    pub exponents: FxHashMap<Rational, String>,
    pub has_decimals: bool,
    /// The names of operators and defined functions, with the number of their arguments.
    pub names: Vec<(Meaning, String, usize)>,
    /// Names that have a meaning, but were left to the caller's rules.
    pub own_names: Vec<String>,
    /// Whether a power was written `**`.
    pub has_double_star: bool,
    /// Whether reading did arithmetic, as on `6/4`, so that the term is simpler than the text.
    pub is_reduced: bool,
}

impl Vocabulary {
    pub fn add_name(&mut self, meaning: Meaning, name: &str, arity: usize) {
        if !self.names.iter().any(|known| known.0 == meaning && known.1 == name) {
            self.names.push((meaning, name.into(), arity));
        }
    }

    pub fn add_own_name(&mut self, name: &str) {
        if !self.own_names.iter().any(|known| known == name) {
            self.own_names.push(name.into());
        }
    }

    pub fn extend(&mut self, other: &Self) {
        for (own, others) in [(&mut self.numerals, &other.numerals), (&mut self.exponents, &other.exponents)]
        {
            for (number, text) in others {
                own.entry(number.clone()).or_insert_with(|| text.clone());
            }
        }
        other.names.iter().for_each(|(meaning, name, arity)| self.add_name(*meaning, name, *arity));
        other.own_names.iter().for_each(|name| self.add_own_name(name));
        self.has_decimals |= other.has_decimals;
        self.has_double_star |= other.has_double_star;
    }
}
