//! Where a negative numeral keeps its sign under `numbers bits N`: among the integers that `sbv_to_int` gives.
//! Everywhere else it is a bit-vector, and wraps.

use super::declaration::{Keyword, WrittenLine};
use super::syntax::Syntax;
use crate::theory::{Numbers, Theory};

/// The primitives whose value is signed if that of an operand is.
const SIGN_KEEPERS: [&str; 18] = [
    "+",
    "-",
    "*",
    "neg",
    "abs",
    "min",
    "max",
    "div",
    "mod",
    "quot",
    "rem",
    "pow",
    "if",
    "ite",
    "set",
    "union",
    "intersection",
    "difference",
];

impl Theory {
    /// Whether the value of an expression stems from `sbv_to_int`.
    pub(super) fn is_signed(&self, syntax: &Syntax<'_>) -> bool {
        matches!(self.numbers, Numbers::Bits(_))
            && syntax.is_call
            && (syntax.name == "sbv_to_int"
                || self.fact_number(&syntax.name).is_some_and(|fact| self.facts[fact].is_signed)
                || (SIGN_KEEPERS.contains(&&*syntax.name)
                    && syntax.arguments.iter().any(|argument| self.is_signed(argument))))
    }

    /// Marks each fact to which one of these lines gives a signed value, perhaps that of another such fact.
    pub(super) fn mark_signed_facts<'a>(&mut self, lines: impl Iterator<Item = &'a WrittenLine<'a>> + Clone) {
        let newly_signed = |theory: &Self, line: &WrittenLine<'_>| {
            let WrittenLine { keyword: Keyword::Fact(name), value, .. } = line else { return None };
            theory
                .fact_number(&name.name)
                .filter(|&fact| !theory.facts[fact].is_signed && theory.is_signed(value))
        };
        while let Some(fact) = lines.clone().find_map(|line| newly_signed(self, line)) {
            self.facts[fact].is_signed = true;
        }
    }
}
