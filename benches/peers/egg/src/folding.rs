//! What `fractions` needs beyond patterns, as a user of egg would write it: exact constants, and guards on them.

use anyhow::{Result, bail};
use egg::{Analysis, DidMerge, EGraph, Id, Subst, Symbol, Var, define_language, merge_option};
use num_rational::Rational64;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, Signed, Zero};
use worker::Sexp;

define_language! {
    /// Numbers are pairs of machine integers, which is egg's fastest form and enough for this workload.
    pub enum Fraction {
        "+" = Add([Id; 2]),
        "*" = Multiply([Id; 2]),
        "/" = Divide([Id; 2]),
        "fabs" = Absolute(Id),
        Number(Rational64),
        Leaf(Symbol),
    }
}

type Graph = EGraph<Fraction, Folding>;

#[derive(Default)]
pub struct Folding;

impl Analysis<Fraction> for Folding {
    type Data = Option<Rational64>;

    fn make(graph: &mut Graph, node: &Fraction, _: Id) -> Self::Data {
        let value = |class: &Id| graph[*class].data;
        match node {
            Fraction::Add([a, b]) => value(a)?.checked_add(&value(b)?),
            Fraction::Multiply([a, b]) => value(a)?.checked_mul(&value(b)?),
            Fraction::Divide([a, b]) => value(a)?.checked_div(&value(b)?),
            Fraction::Absolute(a) => Some(value(a)?.abs()),
            Fraction::Number(number) => Some(*number),
            Fraction::Leaf(_) => None,
        }
    }

    fn merge(&mut self, known: &mut Self::Data, other: Self::Data) -> DidMerge {
        merge_option(known, other, |_, _| DidMerge(false, false))
    }

    fn modify(graph: &mut Graph, class: Id) {
        if let Some(number) = graph[class].data {
            let leaf = graph.add(Fraction::Number(number));
            graph.union(class, leaf);
        }
    }
}

/// That a variable is a known number with some property.
type Test = (Var, fn(&Rational64) -> bool);

/// Reads `(number ?a)`, `(!= ?a 0)`, `(> ?a 0)` and `and`.
fn tests(guard: &Sexp) -> Result<Vec<Test>> {
    let parts = guard.list().map_or(&[][..], Vec::as_slice);
    let words: Vec<String> = parts.iter().map(Sexp::to_string).collect();
    Ok(match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["and", ..] => parts[1..].iter().map(tests).collect::<Result<Vec<_>>>()?.concat(),
        ["number", variable] => vec![(variable.parse()?, |_| true)],
        ["!=", variable, "0"] => vec![(variable.parse()?, |number| !number.is_zero())],
        [">", variable, "0"] => vec![(variable.parse()?, Rational64::is_positive)],
        _ => bail!("egg's worker does not know the guard {guard}"),
    })
}

pub fn condition(guard: &Sexp) -> Result<impl Fn(&mut Graph, Id, &Subst) -> bool + use<>> {
    let tests = tests(guard)?;
    Ok(move |graph: &mut Graph, _, found: &Subst| {
        tests.iter().all(|(variable, holds)| graph[found[*variable]].data.as_ref().is_some_and(holds))
    })
}
