//! School identities come out as a person would write them.

use std::ops::ControlFlow;

use eqsat::math::{Math, MathAnalysis, RuleGroup, RuleGroups, Simplifier, prune_constants};
use eqsat::{EGraph, Limits, Runner, StopReason};

use crate::{assert_results, assert_unchanged};

#[test]
fn algebra() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(/ (* a 2) 2)", "a"),
            ("(- (* (+ x 1) (+ x 1)) (* x x))", "(+ (* 2 x) 1)"),
            ("(+ (+ x x) x)", "(* 3 x)"),
            ("(+ x (* -1 y))", "(- x y)"),
            ("(+ (+ x 2) -3)", "(- x 1)"),
            ("(* (/ x 4) 2)", "(/ x 2)"),
            ("(+ (* a b) (* a c))", "(* a (+ b c))"),
            ("(* x (* x (* x x)))", "(pow x 4)"),
            ("(+ (+ (* x x) (* 2 x)) 1)", "(pow (+ x 1) 2)"),
            ("(+ (- (* a a) (* 2 (* a b))) (* b b))", "(pow (- a b) 2)"),
            ("(+ (pow x 3) (+ (* 3 (* x x)) (+ (* 3 x) 1)))", "(pow (+ x 1) 3)"),
            ("(+ (+ (* a c) (* a d)) (+ (* b c) (* b d)))", "(* (+ a b) (+ c d))"),
            ("(- (pow (+ a b) 2) (pow (- a b) 2))", "(* 4 (* a b))"),
            ("(/ (- (* x x) 1) (- x 1))", "(+ x 1)"),
            ("(/ (- (pow a 3) (pow b 3)) (+ (* a a) (+ (* a b) (* b b))))", "(- a b)"),
            ("(/ (- (* x x) 1) (+ (* x x) (+ (* 3 x) 2)))", "(/ (- x 1) (+ x 2))"),
            ("(+ (/ x (+ x 1)) (/ 1 (+ x 1)))", "1"),
            ("(/ 1 (/ 1 x))", "x"),
        ],
    );
}

#[test]
fn powers_and_roots() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(sqrt (* x x))", "(fabs x)"),
            ("(cbrt (* x (* x x)))", "x"),
            ("(/ x (sqrt x))", "(sqrt x)"),
            ("(* (sqrt 2) (sqrt 8))", "4"),
            ("(* (sqrt 2) (sqrt 3))", "(sqrt 6)"),
            ("(- (sqrt 8) (* 2 (sqrt 2)))", "0"),
            ("(sqrt (+ (* x x) (+ (* 2 x) 1)))", "(fabs (+ x 1))"),
            ("(/ (pow x (+ n 1)) (pow x n))", "x"),
            ("(pow x 0)", "1"),
            ("(pow (pow x 2) 3)", "(pow x 6)"),
            ("(pow (pow x 2) 3/2)", "(pow (fabs x) 3)"),
            ("(* (pow 2 a) (pow 2 b))", "(pow 2 (+ a b))"),
            ("(* (+ (sqrt x) 1) (- (sqrt x) 1))", "(- x 1)"),
            ("(* (fabs x) (fabs x))", "(* x x)"),
        ],
    );
}

#[test]
fn exponentials_and_logarithms() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(log (exp x))", "x"),
            ("(* (exp x) (exp (neg x)))", "1"),
            ("(* (exp a) (exp b))", "(exp (+ a b))"),
            ("(+ (log a) (log b))", "(log (* a b))"),
            ("(- (log (* a b)) (log b))", "(log a)"),
            ("(exp (* 2 (log x)))", "(* x x)"),
            ("(/ (- (exp (* 2 x)) 1) (- (exp x) 1))", "(+ (exp x) 1)"),
            ("(/ (+ (exp x) (exp (neg x))) 2)", "(cosh x)"),
            ("(- (pow (cosh x) 2) (pow (sinh x) 2))", "1"),
        ],
    );
}

#[test]
fn trigonometry() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(+ (* (sin x) (sin x)) (* (cos x) (cos x)))", "1"),
            ("(+ (pow (sin x) 2) (pow (cos x) 2))", "1"),
            ("(+ (* a (pow (cos x) 2)) (+ b (* a (pow (sin x) 2))))", "(+ a b)"),
            ("(* 2 (* (sin x) (cos x)))", "(sin (* 2 x))"),
            ("(- (pow (cos x) 2) (pow (sin x) 2))", "(cos (* 2 x))"),
            ("(* (tan x) (cos x))", "(sin x)"),
            ("(- (/ 1 (pow (cos x) 2)) (pow (tan x) 2))", "1"),
            ("(+ (pow (sin x) 3) (* (sin x) (pow (cos x) 2)))", "(sin x)"),
            ("(sin (+ x (* 7 PI)))", "(neg (sin x))"),
            ("(cos (- (/ PI 2) x))", "(sin x)"),
            ("(sin (/ (* 5 PI) 6))", "1/2"),
            ("(tan (/ PI 4))", "1"),
            ("(+ (* (sin a) (cos b)) (* (cos a) (sin b)))", "(sin (+ a b))"),
        ],
    );
}

#[test]
fn conditions() {
    assert_results(
        &Simplifier::new(),
        &[
            ("(if (>= x 0) x (neg x))", "(fabs x)"),
            ("(if (> a b) a b)", "(fmax a b)"),
            ("(if (< (exp x) 0) a b)", "b"),
            ("(if (not (< x y)) z z)", "z"),
            ("(if (< (+ x 1) (+ y 1)) a b)", "(if (< x y) a b)"),
            ("(fmax x (+ x 1))", "(+ x 1)"),
            ("(and (< x y) (not FALSE))", "(< x y)"),
        ],
    );
}

#[test]
fn what_cannot_shrink_stays_as_written() {
    assert_unchanged(
        &Simplifier::new(),
        &["x", "(* x 2)", "(+ 1 x)", "(* 1/2 x)", "(pow x 2)", "(log (* x y))", "(/ x (fabs x))"],
    );
}

#[test]
fn groups_decide_which_rules_run() {
    let cases = [
        ("(+ (* a b) c)", "(fma a b c)"),
        ("(sqrt (+ (* a a) (* b b)))", "(hypot a b)"),
        ("(- (exp x) 1)", "(expm1 x)"),
        ("(log (+ 1 x))", "(log1p x)"),
    ];
    assert_results(&Simplifier::new().with_groups(RuleGroups::ALL), &cases);
    assert_unchanged(&Simplifier::new(), &cases.map(|(input, _)| input));
    let without = |group| Simplifier::new().with_groups(RuleGroups::default().without(group));
    assert_unchanged(&without(RuleGroup::Trigonometry), &["(/ (sin x) (cos x))"]);
    assert_unchanged(&without(RuleGroup::Exponentials), &["(log (exp x))"]);
    assert_unchanged(&without(RuleGroup::Powers), &["(sqrt (* x x))"]);
}

#[test]
fn the_rules_alone_prove_identities_that_keep_the_domain() {
    let proves = |from: &str, to: &str| {
        let mut egraph = EGraph::<Math, _>::with_proofs(MathAnalysis::default());
        let (from, to) = (egraph.add_expr(from).unwrap(), egraph.add_expr(to).unwrap());
        let mut runner = Runner::new().with_limits(Limits::default().with_nodes(5000)).with_goal(from, to);
        let report =
            runner.run_with_hook(&mut egraph, &RuleGroups::default().rules().unwrap(), |egraph, _| {
                prune_constants(egraph);
                Ok(ControlFlow::Continue(()))
            });
        report.unwrap().stop_reason == StopReason::Goal
    };
    for (from, to) in [
        ("(/ (* a 2) 2)", "a"),
        ("(- (* (+ x 1) (+ x 1)) (* x x))", "(+ (* 2 x) 1)"),
        ("(pow (+ a b) 2)", "(+ (pow a 2) (+ (* 2 (* a b)) (pow b 2)))"),
        ("(pow (+ x 1) 3)", "(+ (pow x 3) (+ (* 3 (pow x 2)) (+ (* 3 x) 1)))"),
        ("(+ (pow (sin x) 2) (pow (cos x) 2))", "1"),
        ("(cos (* 2 x))", "(- 1 (* 2 (pow (sin x) 2)))"),
        ("(+ (/ 1 a) (/ 1 b))", "(/ (+ a b) (* a b))"),
        ("(+ (/ a b) 1)", "(/ (+ a b) b)"),
        ("(sqrt (* x x))", "(fabs x)"),
    ] {
        assert!(proves(from, to), "{from} = {to}");
    }
    for (from, to) in
        [("(/ x x)", "1"), ("(exp (log x))", "x"), ("(sqrt (* x x))", "x"), ("(* 0 (log x))", "0")]
    {
        assert!(!proves(from, to), "{from} = {to}");
    }
}
