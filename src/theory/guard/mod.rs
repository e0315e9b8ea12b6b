//! Guards over the reals: conditions on a rule that the ranges of the matched classes must prove.
//!
//! A guard is compiled to negation normal form, and each comparison in it is decided by interval arithmetic. For
//! example, `(not (or (< ?a 0) (== ?b 0)))` becomes `?a >= 0 and ?b != 0`. That passes where `?a` is `(* x x)` and
//! `?b` is 2. It fails where `?a` is `x`, and so does its opposite, since the range of `x` proves neither.
//!
//! There are two compilers of guards because this one proves things about terms of unknown value, such as
//! `(sqrt ?a)`, while that of [`declarations`](super::declarations) computes exact values from constants and declared
//! facts. A rule's text goes to that one first, which hands over each part that is about ranges as a [`RangeTest`].

mod compile;
mod range_test;
mod warnings;

use eqsat_engine::{Error, ErrorKind, Pattern, Result, Rewrite};

use super::{ContainsMath, Math, Theory};

pub(super) use range_test::RangeTest;

/// Reads a rule file whose guards speak of ranges, definedness and numbers.
///
/// ```
/// use eqsat::math::{MathAnalysis, parse_rules};
///
/// let rules = parse_rules::<MathAnalysis>("divide-self: (/ ?a ?a) => 1 if (!= ?a 0)")?;
/// assert_eq!(rules[0].name(), "divide-self");
/// # Ok::<(), eqsat::Error>(())
/// ```
pub fn parse_rules<A: ContainsMath>(text: &str) -> Result<Vec<Rewrite<Math, A>>> {
    Theory::read_plain_rules(text)
}

/// Makes a rule apply only where `guard` is known to hold. What keeps it from ever passing goes into the rule's
/// [`warnings`](Rewrite::warnings).
pub fn add_guard<A: ContainsMath>(rule: Rewrite<Math, A>, guard: &Pattern<Math>) -> Result<Rewrite<Math, A>> {
    let test = RangeTest::proving(guard, rule.variables())?;
    let warnings = warnings::for_guard(guard, &test, &rule);
    let rule = warnings.into_iter().map(rule_error).fold(rule, Rewrite::with_warning);
    Ok(rule.when(move |egraph, found| {
        if !egraph.analysis.math().is_on() {
            let message = "guards need the analysis, which is off in this graph";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok(test.holds(egraph, found.values()))
    }))
}

fn rule_error(message: String) -> Error {
    Error::new(ErrorKind::Rule, message)
}

#[cfg(test)]
mod tests {
    use eqsat_engine::EGraph;

    use super::*;
    use crate::theory::MathAnalysis;

    #[derive(Debug, PartialEq)]
    enum Outcome {
        Proved,
        Refuted,
        Unknown,
    }

    /// What ranges make of a guard when `?a` and `?b` stand for these terms.
    fn decide(guard: &str, terms: [&str; 2]) -> Outcome {
        let mut egraph = EGraph::<Math, MathAnalysis>::default();
        let classes = terms.map(|term| egraph.add_expr(term).unwrap());
        let guard = Pattern::parse(guard).unwrap();
        let variables = ["?a".into(), "?b".into()];
        let is_proved = RangeTest::proving(&guard, &variables).unwrap().holds(&egraph, &classes);
        let is_refuted = RangeTest::refuting(&guard, &variables).unwrap().holds(&egraph, &classes);
        match (is_proved, is_refuted) {
            (true, false) => Outcome::Proved,
            (false, true) => Outcome::Refuted,
            (false, false) => Outcome::Unknown,
            (true, true) => panic!("a guard and its opposite both pass for {terms:?}"),
        }
    }

    #[test]
    fn failing_to_prove_a_guard_does_not_prove_its_opposite() {
        let guard = "(not (or (< ?a 0) (== ?b 0)))";
        assert_eq!(decide(guard, ["(* x x)", "2"]), Outcome::Proved);
        assert_eq!(decide(guard, ["x", "2"]), Outcome::Unknown);
        assert_eq!(decide(guard, ["x", "0"]), Outcome::Refuted);
        assert_eq!(decide("(!= ?a 0)", ["(+ (* x x) 1)", "x"]), Outcome::Proved);
        assert_eq!(decide("(!= ?b 0)", ["(+ (* x x) 1)", "x"]), Outcome::Unknown);
    }

    #[test]
    fn a_comparison_needs_values_unless_it_is_under_where_defined() {
        assert_eq!(decide("(>= ?a ?b)", ["(sqrt x)", "0"]), Outcome::Unknown);
        assert_eq!(decide("(where-defined (>= ?a ?b))", ["(sqrt x)", "0"]), Outcome::Proved);
    }

    #[test]
    fn a_class_equals_itself_whatever_its_range() {
        assert_eq!(decide("(<= ?a ?b)", ["x", "x"]), Outcome::Proved);
        assert_eq!(decide("(< ?a ?b)", ["x", "x"]), Outcome::Refuted);
        assert_eq!(decide("(<= ?a ?b)", ["x", "y"]), Outcome::Unknown);
    }
}
