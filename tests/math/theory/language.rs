//! Reading and printing expressions.

use eqsat::math::{Math, Operator, Simplifier};
use eqsat::{RuleSet, Term, TermBuilder};

use crate::{assert_results, assert_unchanged, term};

#[test]
fn spellings_of_one_term_agree() {
    for (text, canonical) in [
        ("(- x)", "(neg x)"),
        ("(PI)", "PI"),
        ("(f 0.1 1e-3 -2/4 +7 .5)", "(f 1/10 1/1000 -1/2 7 1/2)"),
        ("(\u{2212} x \u{2212}3)", "(- x -3)"),
        ("(* \u{2013}0.5 1e\u{2212}2)", "(* -1/2 1/100)"),
    ] {
        assert_eq!(term(text), term(canonical));
        assert_eq!(term(text).to_string(), canonical);
    }
}

#[test]
fn near_misses_are_errors_that_say_where_and_why() {
    for (atom, reason) in [
        ("1/0", "zero denominator"),
        ("1e999999999", "bits"),
        ("1,5", "comma"),
        ("-0,5", "comma"),
        ("2x", "not a number"),
        ("1.2.3", "not a number"),
        ("\u{2212}x", "typographic minus"),
        ("a\u{2013}b", "typographic minus"),
        ("×", "write *"),
        ("x²", "pow"),
    ] {
        let error = Term::<Math>::parse(&format!("(f a\n  {atom})")).unwrap_err();
        assert!(error.message().contains(reason), "{error}");
        assert_eq!(error.position().map(|at| (at.line, at.column)), Some((2, 3)));
    }
    assert!(Term::<Math>::parse("(1 + x)").unwrap_err().message().contains("the operator comes first"));
}

#[test]
fn any_symbol_prints_and_reads_back() {
    for name in ["a b", "a)", "?x", "1", "λ", "it's \"so\"", "a|b", "PI", "1,5", "\u{2212}x", "1/0", "+.f64"]
    {
        let mut builder = TermBuilder::new();
        let leaf = builder.push(Math::Symbol(name.into()), &[]).unwrap();
        let call = builder.push(Math::Symbol("sin".into()), &[leaf]).unwrap();
        assert_eq!(term(&builder.build(call).to_string()), builder.build(call), "{name}");
    }
}

#[test]
fn every_operator_reads_back_at_its_arity() {
    for &operator in Operator::ALL {
        let call = term(&format!("({operator}{})", " x".repeat(operator.arity())));
        assert_eq!(call.op(call.root()), &Math::Operator(operator));
    }
}

#[test]
fn unknown_operators_are_functions_of_their_arguments() {
    let simplifier = Simplifier::new();
    assert_results(
        &simplifier,
        &[("(f (+ x 0) (g 1 2 3 (* 2 3)))", "(f x (g 1 2 3 6))"), ("(- (f (* 1 x)) (f x))", "0")],
    );
    assert_unchanged(&simplifier, &["(- (f x) (f x y))", "(- (|neg| x) x)", "(+ exp log)"]);
}

#[test]
fn infix_gets_a_hint_unless_the_rules_are_the_callers() {
    let own = Simplifier::new().with_rules(RuleSet::new([]).unwrap());
    for text in ["a*2/2", "(x + 1)"] {
        assert!(Simplifier::new().simplify(text).unwrap_err().message().contains("infix"), "{text}");
        assert_unchanged(&own, &[text]);
    }
}

#[test]
fn the_simplifier_takes_longer_sums_and_chains() {
    let simplifier = Simplifier::new();
    assert_results(
        &simplifier,
        &[
            ("(+ x 1 2 3)", "(+ x 6)"),
            ("(- x y x)", "(neg y)"),
            ("(< 1 2 3)", "TRUE"),
            ("(!= 1 2 1)", "FALSE"),
        ],
    );
    assert_results(&simplifier, &[("(+ a b 0 c)", "(+ a b c)"), ("(* 2 a b 3)", "(* 6 a b)")]);
    assert_unchanged(&simplifier, &["(+ a b c)", "(< a b c)"]);
    assert_eq!(simplifier.simplify("(sin x y)").unwrap_err().message(), "`sin` takes 1 argument, not 2");
}
