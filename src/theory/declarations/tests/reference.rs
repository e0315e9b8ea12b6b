//! Random expressions over the integers, and a plain evaluator for them that shares no code with the real one.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::numbers::Random;

/// Small numbers, and those at the edges of the 32-bit and 64-bit forms and of their marks.
pub const NUMERALS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "2",
    "-7",
    "2147483647",
    "-2147483646",
    "-2147483648",
    "4294967296",
    "9223372036854775807",
    "-9223372036854775806",
    "-9223372036854775807",
    "-9223372036854775808",
    "18446744073709551616",
];

/// What is known of the class of `?a` or `?b`.
pub struct Class {
    pub constant: Option<BigInt>,
    pub low: Option<BigInt>,
}

/// An atom, or a call if it has arguments.
#[derive(Clone)]
pub struct Tree {
    name: &'static str,
    arguments: Vec<Tree>,
}

fn atom(name: &'static str) -> Tree {
    Tree { name, arguments: Vec::new() }
}

fn pick(random: &mut Random, names: &[&'static str]) -> &'static str {
    names[random.below(names.len())]
}

impl Tree {
    pub fn random_number(random: &mut Random, depth: usize) -> Self {
        if depth == 0 || random.chance(0.15) {
            return match random.below(3) {
                0 => atom(pick(random, &NUMERALS)),
                1 => atom(pick(random, &["?a", "?b"])),
                _ => Self { name: "low", arguments: vec![atom(pick(random, &["?a", "?b"]))] },
            };
        }
        let (name, count) = match random.below(10) {
            0 => (pick(random, &["neg", "abs"]), 1),
            1 | 2 => (pick(random, &["div", "mod", "quot", "rem"]), 2),
            3 => ("if", 2),
            _ => (pick(random, &["+", "-", "*", "min", "max"]), 2),
        };
        let mut arguments: Vec<_> = (0..count).map(|_| Self::random_number(random, depth - 1)).collect();
        if name == "if" {
            arguments.insert(0, Self::random_test(random, depth - 1));
        }
        Self { name, arguments }
    }

    pub fn random_test(random: &mut Random, depth: usize) -> Self {
        if depth > 0 && random.chance(0.4) {
            let name = pick(random, &["and", "or", "not", "xor", "=>"]);
            let count = if name == "not" { 1 } else { 2 };
            return Self {
                name,
                arguments: (0..count).map(|_| Self::random_test(random, depth - 1)).collect(),
            };
        }
        let name = pick(random, &["<", "<=", ">", ">=", "=", "!=", "even", "number"]);
        let count = if matches!(name, "even" | "number") { 1 } else { 2 };
        let depth = depth.saturating_sub(1);
        Self { name, arguments: (0..count).map(|_| Self::random_number(random, depth)).collect() }
    }

    /// The same expression with an idle third operand in each form that has a quick path for two.
    pub fn without_quick_paths(&self) -> Self {
        let mut arguments: Vec<_> = self.arguments.iter().map(Self::without_quick_paths).collect();
        let beyond_second = |name| Self { name, arguments: vec![arguments[1].clone(), atom("1"), atom("0")] };
        let third = match self.name {
            "+" | "-" => Some(atom("0")),
            "*" => Some(atom("1")),
            "min" | "max" | "<=" | ">=" => Some(arguments[1].clone()),
            "<" => Some(beyond_second("+")),
            ">" => Some(beyond_second("-")),
            _ => None,
        };
        arguments.extend(third);
        Self { name: self.name, arguments }
    }

    pub fn number(&self, classes: [&Class; 2]) -> Option<BigInt> {
        let class = |name| if name == "?a" { classes[0] } else { classes[1] };
        match (self.name, &self.arguments[..]) {
            ("?a" | "?b", []) => class(self.name).constant.clone(),
            (numeral, []) => Some(numeral.parse().unwrap()),
            ("low", [variable]) => class(variable.name).low.clone(),
            ("neg", [a]) => Some(-a.number(classes)?),
            ("abs", [a]) => Some(a.number(classes)?.abs()),
            ("if", [test, yes, no]) => {
                if test.truth(classes)? {
                    yes.number(classes)
                } else {
                    no.number(classes)
                }
            }
            (name, [a, b]) => {
                let (a, b) = (a.number(classes)?, b.number(classes)?);
                Some(match name {
                    "+" => a + b,
                    "-" => a - b,
                    "*" => a * b,
                    "min" => a.min(b),
                    "max" => a.max(b),
                    _ if b.is_zero() => return None,
                    "div" => (&a - a.mod_floor(&b.abs())) / b,
                    "mod" => a.mod_floor(&b.abs()),
                    "quot" => a / b,
                    "rem" => a % b,
                    _ => panic!("{self} is not a number"),
                })
            }
            _ => panic!("{self} is not a number"),
        }
    }

    /// The connectives are those of Kleene's three-valued logic.
    pub fn truth(&self, classes: [&Class; 2]) -> Option<bool> {
        let not = |a: Option<bool>| a.map(|a| !a);
        let or = |a: Option<bool>, b: Option<bool>| {
            if a == Some(true) || b == Some(true) { Some(true) } else { a.and(b) }
        };
        match (self.name, &self.arguments[..]) {
            ("not", [a]) => not(a.truth(classes)),
            ("or", [a, b]) => or(a.truth(classes), b.truth(classes)),
            ("and", [a, b]) => not(or(not(a.truth(classes)), not(b.truth(classes)))),
            ("=>", [a, b]) => or(not(a.truth(classes)), b.truth(classes)),
            ("xor", [a, b]) => Some(a.truth(classes)? != b.truth(classes)?),
            ("even", [a]) => Some(a.number(classes)?.is_even()),
            ("number", [a]) => Some(a.number(classes).is_some()),
            (name, [a, b]) => {
                let (a, b) = (a.number(classes)?, b.number(classes)?);
                Some(match name {
                    "<" => a < b,
                    "<=" => a <= b,
                    ">" => a > b,
                    ">=" => a >= b,
                    "=" => a == b,
                    "!=" => a != b,
                    _ => panic!("{self} is not a test"),
                })
            }
            _ => panic!("{self} is not a test"),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.arguments.is_empty() {
            return f.write_str(self.name);
        }
        write!(f, "({}", self.name)?;
        for argument in &self.arguments {
            write!(f, " {argument}")?;
        }
        f.write_str(")")
    }
}
