//! The signs and precedences that reading and printing share.

use crate::numbers::Operator::{self, *};

/// How tightly a form holds its operands, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Disjunction,
    Conjunction,
    Denial,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// The level of an operator that has a sign, and that sign as it is printed.
pub(super) fn form(operator: Operator) -> Option<(Level, &'static str)> {
    Some(match operator {
        Or => (Level::Disjunction, " or "),
        And => (Level::Conjunction, " and "),
        Not => (Level::Denial, "not "),
        Less => (Level::Comparison, " < "),
        Greater => (Level::Comparison, " > "),
        LessEqual => (Level::Comparison, " <= "),
        GreaterEqual => (Level::Comparison, " >= "),
        Equal => (Level::Comparison, " == "),
        NotEqual => (Level::Comparison, " != "),
        Add => (Level::Sum, " + "),
        Sub => (Level::Sum, " - "),
        Mul => (Level::Product, "*"),
        Div => (Level::Product, "/"),
        Neg => (Level::Sign, "-"),
        Pow => (Level::Power, "^"),
        _ => return None,
    })
}

/// Every sign that is read, each before any that is a prefix of it.
pub(super) const SIGNS: &[(&str, Operator)] = &[
    ("**", Pow),
    ("<=", LessEqual),
    (">=", GreaterEqual),
    ("==", Equal),
    ("!=", NotEqual),
    ("&&", And),
    ("||", Or),
    ("+", Add),
    ("-", Sub),
    ("*", Mul),
    ("/", Div),
    ("^", Pow),
    ("<", Less),
    (">", Greater),
    ("!", Not),
    ("\u{2212}", Sub),
    ("\u{2013}", Sub),
    ("×", Mul),
    ("·", Mul),
    ("⋅", Mul),
    ("÷", Div),
    ("≤", LessEqual),
    ("≥", GreaterEqual),
    ("≠", NotEqual),
];

/// The operator that a word stands for in place of a sign.
pub(super) fn keyword(word: &str) -> Option<Operator> {
    Operator::from_name(word).filter(|operator| matches!(operator, And | Or | Not))
}

pub(super) fn starts_name(character: char) -> bool {
    character.is_alphabetic() || matches!(character, '_' | '∞')
}

/// Letters, digits, dots, primes, subscripts and combining accents.
pub(super) fn continues_name(character: char) -> bool {
    starts_name(character) || matches!(character, '0'..='9' | '.' | '\'' | '₀'..='₉' | '\u{300}'..='\u{36f}')
}
