//! `keep-accuracy`, in the simplifier, FPCore and the optimizer.

use eqsat::math::{Assumptions, Optimizer, Options, Program, RuleGroups, Simplifier, fpcore};
use eqsat::{ErrorKind, Interrupt, StopReason};

use crate::support::ruin::in_doubles;
use crate::{assert_results, assert_unchanged};

const HALF_ANGLE: &str = "(* 2 (pow (sin (/ x 2)) 2))";
const SQUARES: &str = "(* (- 1 x) (+ 1 x))";

fn options() -> Options {
    let mut options = Options::default();
    options.set("keep-accuracy", "on").unwrap();
    options
}

fn simplifier(options: Options) -> Simplifier {
    Simplifier::with(RuleGroups::default().into(), options)
}

#[test]
fn a_form_that_cancels_or_overflows_is_refused() {
    let stable = [HALF_ANGLE, SQUARES, "(* (fabs x) (sqrt (+ 1 (pow (/ y x) 2))))"];
    for input in stable {
        assert_ne!(Simplifier::new().simplify(input).unwrap().term.to_string(), input);
    }
    assert_unchanged(&simplifier(options()), &stable);
}

#[test]
fn a_form_that_is_as_accurate_or_more_so_is_taken() {
    let cases = [("(- (+ x 1) x)", "1"), ("(- (- (+ a b) a) b)", "0"), ("(f (+ (* x 1) 0))", "(f x)")];
    assert_results(&simplifier(options()), &cases);
}

#[test]
fn what_stands_inside_and_around_a_refused_form_is_simplified() {
    let cases = [
        ("(* 2 (pow (sin (/ (+ x 0) 2)) 2))", HALF_ANGLE),
        (&*format!("(* (/ y y) {SQUARES})"), SQUARES),
        (&*format!("(if (< y 0) (+ 0 {SQUARES}) (* y 1))"), &*format!("(if (< y 0) {SQUARES} y)")),
    ];
    assert_results(&simplifier(options()), &cases);
}

#[test]
fn samples_stay_within_the_assumptions() {
    let plain = Simplifier::new().simplify(HALF_ANGLE).unwrap().term.to_string();
    for conditions in [&["(<= 1 x 3)"][..], &["(== x (+ y 1))", "(< 0 y 2)"]] {
        let assuming = simplifier(options()).with_assumptions(Assumptions::parse(conditions).unwrap());
        assert_ne!(assuming.simplify(HALF_ANGLE).unwrap().term.to_string(), HALF_ANGLE, "{conditions:?}");
    }
    let near_zero = simplifier(options()).with_assumptions(Assumptions::parse(["(< 0 x 1e-30)"]).unwrap());
    assert_ne!(near_zero.simplify(HALF_ANGLE).unwrap().term.to_string(), plain);
}

#[test]
fn the_gamma_function_is_measured_against_true_values() {
    let assuming = simplifier(options()).with_assumptions(Assumptions::parse(["(< 1 x 10)"]).unwrap());
    let cases =
        [("(/ (tgamma (+ x 1)) (tgamma x))", "x"), ("(/ (tgamma (- 2 x)) (tgamma (- 1 x)))", "(- 1 x)")];
    assert_results(&assuming, &cases);
    let optimized =
        Optimizer::with(assuming.options().clone()).optimize(&Program::new(&[cases[0].0]).unwrap());
    assert_eq!(optimized.unwrap().program.to_string(), "x");
}

#[test]
fn a_shift_by_a_large_number_stays() {
    let input = "(- (* (- t 1700000000) (- t 1700000000)) (* 2 (- t 1700000000)) -1 (* 0 t))";
    let result = simplifier(options()).simplify(input).unwrap().term;
    assert_eq!(in_doubles(&Program::new(&[&result]).unwrap(), &|_| 1.7e9 + 10.0), [81.0], "{result}");
}

#[test]
fn measuring_ends_at_the_time_limit() {
    let terms: Vec<String> = (1..=60).map(|k| format!("(* 1 (/ (sin (* {k} x)) {k}))")).collect();
    let (sum, mut options) = (format!("(+ {})", terms.join(" ")), options());
    // Measuring this sum takes seconds. What is held to the limit is the reason that is given, and not the clock.
    options.set("time-limit", "0.1").unwrap();
    assert_eq!(
        simplifier(options.clone()).simplify(sum.as_str()).unwrap().stop_reason,
        StopReason::TimeLimit
    );
    let optimized = Optimizer::with(options).optimize(&Program::new(&[sum]).unwrap()).unwrap();
    assert_eq!(optimized.stop_reason, StopReason::TimeLimit);
}

#[test]
fn a_core_is_measured_in_its_own_precision() {
    // The square of such a number is a double, but not a single.
    let body = "(* (sqrt x) (sqrt y))";
    let core = |head: &str, body: &str| {
        format!("(FPCore (x y) {head} :pre (and (< 1e20 x 1e30) (< 1e20 y 1e30)) {body})")
    };
    let is_changed = |text: String| fpcore::simplify(&text, &simplifier(options())).text != text;
    assert!(is_changed(core(":precision binary64", body)));
    assert!(!is_changed(core(":precision binary32", body)));
    assert!(!is_changed(core("", &format!("(! :precision binary32 {body})"))));
    assert!(!is_changed(core(":precision binary32", &format!("(fmax 0 {body})"))));
    assert!(is_changed(core(":precision binary32", &format!("(* 1 {body})"))));
}

#[test]
fn the_optimizer_changes_only_the_outputs_that_stay_accurate() {
    let program = Program::new(&["(+ (* a y) (* a z))", &format!("(* 1 {HALF_ANGLE})")]).unwrap();
    let outputs = |options| {
        let optimized = Optimizer::with(options).optimize(&program).unwrap();
        optimized.program.terms().map(|term| term.to_string()).collect::<Vec<_>>()
    };
    let (plain, accurate) = (outputs(Options::default()), outputs(options()));
    assert!(plain[1].contains("cos"), "{plain:?}");
    assert!(accurate[1].contains("sin") && !accurate[1].contains("(* 1 "), "{accurate:?}");
    assert_eq!(accurate[0], plain[0]);
}

#[test]
fn an_interrupt_leaves_the_optimizer_its_input() {
    let (mut options, interrupt) = (options(), Interrupt::new());
    interrupt.raise();
    options.interrupt = Some(interrupt);
    let program = Program::new(&[HALF_ANGLE]).unwrap();
    let optimized = Optimizer::with(options).optimize(&program).unwrap();
    assert_eq!((optimized.program, optimized.stop_reason), (program, StopReason::Interrupted));
}

#[test]
fn what_cannot_go_with_it_is_an_error() {
    let mut with_proofs = options();
    with_proofs.proofs = true;
    let mut rounding = options();
    rounding.set("digits", "3").unwrap();
    assert!(simplifier(rounding).simplify("x").unwrap_err().message().contains("rounding to digits"));
    let integers = Simplifier::with("numbers integer".parse().unwrap(), options());
    for (simplifier, message) in [(simplifier(with_proofs), "no proof"), (integers, "`numbers integer`")] {
        let error = simplifier.simplify("(+ x 0)").unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.message().contains(message), "{error}");
    }
    let mut without_sine = options();
    without_sine.set("forbid", "sin").unwrap();
    let error = simplifier(without_sine).simplify(HALF_ANGLE).unwrap_err();
    assert!(error.message().contains("keep-accuracy") && error.message().contains("`sin`"), "{error}");
}
