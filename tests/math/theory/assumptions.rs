//! What may be assumed: the caller's conditions, and that an expression alone in its graph has a value.

use eqsat::ErrorKind;
use eqsat::math::{Assumptions, Simplifier};

use crate::{assert_results, assert_unchanged, term};

fn given(conditions: &[&str]) -> Simplifier {
    Simplifier::new().with_assumptions(Assumptions::parse(conditions).unwrap())
}

#[test]
fn assumptions_open_guarded_rules() {
    for (conditions, input, result) in [
        (&["(>= x 0)"][..], "(sqrt (* x x))", "x"),
        (&["(< x 0)"], "(sqrt (* x x))", "(neg x)"),
        (&["(<= 0 x 1)"], "(fabs (- 1 x))", "(- 1 x)"),
        (&["(> x 0.1)"], "(fabs (- x 0.1))", "(- x 1/10)"),
        (&["(> x y)"], "(fmax x y)", "x"),
        (&["(> x y)", "(> y 0)"], "(fabs x)", "x"),
        (&["(> (* 2 x) 1)"], "(if (> x 0) a b)", "a"),
        (&["(not (or (< x 0) (< y 0)))"], "(fabs (* x y))", "(* x y)"),
        (&["(or (< x 0) (> x 1))"], "(if (or (< x 0) (> x 1)) a b)", "a"),
        (&["(== x 3)"], "(* x x)", "9"),
        (&["(<= -1 x 1)"], "(asin (sin x))", "x"),
        (&["(!= x 0)"], "(if (< y 0) (/ x x) 2)", "(if (< y 0) 1 2)"),
    ] {
        assert_results(&given(conditions), &[(input, result)]);
        assert_results(&given(conditions).with_shared_graph(true), &[(input, result)]);
    }
    assert_unchanged(&given(&["(or (> x 0) (> y 0))"]), &["(fabs x)"]);
    assert_unchanged(&given(&["(>= x -1e-400)"]), &["(fabs x)"]);
}

#[test]
fn contradictions_are_errors() {
    for conditions in [
        &["(> x 0)", "(< x 0)"][..],
        &["(> x 0)", "(<= x 0)"],
        &["(> x 0.1)", "(< x 0.1)"],
        &["(<= 2 x 1)"],
        &["(> x y)", "(> y x)"],
        &["(> x y)", "(> y 1)", "(< x 0)"],
        &["(== x 1)", "(== x 2)"],
        &["(== x 1)", "(!= x 1)"],
        &["(< x x)"],
        &["(< (* x x) 0)"],
        &["(> (sin x) 2)"],
        &["(< x 0)", "(> (sqrt x) 1)"],
        &["(< (+ x 1) x)"],
        &["(< 2 1)"],
        &["FALSE"],
    ] {
        let error = Assumptions::parse(conditions).expect_err(&conditions.join(" "));
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        assert!(error.message().contains("contradict") || error.message().contains("never hold"), "{error}");
    }
}

#[test]
fn only_conditions_can_be_assumed() {
    for text in ["x", "(+ x 1)", "(= x 1)", "(and (> x 0) 1)", "(> x)", "(> x 0"] {
        assert!(Assumptions::parse([text]).is_err(), "{text}");
    }
    assert_eq!(
        Assumptions::parse(["(<= 0 x 1)"]).unwrap().conditions(),
        [term("(<= 0 x)"), term("(<= x 1)")]
    );
}

#[test]
fn an_expression_alone_is_assumed_to_have_a_value() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(/ x x)", "1"),
            ("(exp (log x))", "x"),
            ("(* (sqrt x) (sqrt x))", "x"),
            ("(+ (log x) (fabs x))", "(+ x (log x))"),
            ("(- (/ 1 x) (/ 1 x))", "0"),
            ("(f (/ x x))", "(f 1)"),
        ],
    );
}

#[test]
fn nothing_is_assumed_under_a_condition() {
    assert_unchanged(
        &Simplifier::new(),
        &[
            "(if (> y 0) (sqrt x) (fabs x))",
            "(+ (fabs x) (if (> x 0) (log x) 0))",
            "(if (< (sqrt x) 2) y (fabs x))",
            "(if (isnan (log x)) (fabs x) y)",
        ],
    );
}

#[test]
fn an_expression_with_no_value_is_not_an_error() {
    assert_results(&Simplifier::new(), &[("(/ x (- y y))", "(/ x 0)"), ("(/ (- y y) (- y y))", "(/ 0 0)")]);
    assert_unchanged(&given(&["(< x 0)"]), &["(log x)"]);
}

#[test]
fn neighbours_lend_each_other_nothing() {
    let inputs = ["(sqrt x)", "(fabs x)", "(/ 1 y)", "(/ y y)", "(sqrt (neg x))"];
    let results = Simplifier::new().with_shared_graph(true).simplify_all(&inputs);
    assert_eq!(results.into_iter().map(|result| result.unwrap().term).collect::<Vec<_>>(), inputs.map(term));
}
