//! Results against finite differences.

use eqsat::{Error, Term};
use fastrand::Rng;

use crate::common::map_terms;
use crate::language::Algebra;
use crate::solve::{Solver, is_solved};

type Expression = Term<Algebra>;

/// The values of `x`, `y`, `a` and `b`.
type Point = [f64; 4];

fn coordinate(variable: &Algebra) -> usize {
    ["x", "y", "a", "b"].iter().position(|name| *name == variable.to_string()).unwrap()
}

/// A central difference of fourth order.
fn slope(term: &Expression, node: usize, variable: &Algebra, point: Point, step: f64) -> f64 {
    let at = |steps: f64| {
        let mut moved = point;
        moved[coordinate(variable)] += steps * step;
        value(term, node, moved, step)
    };
    (8.0 * (at(1.0) - at(-1.0)) - (at(2.0) - at(-2.0))) / (12.0 * step)
}

fn value(term: &Expression, node: usize, point: Point, step: f64) -> f64 {
    let children = term.children(node);
    let child = |position: usize| value(term, children[position], point, step);
    match term.op(node) {
        Algebra::Number(number) => number.to_f64(),
        variable @ Algebra::Variable(_) => point[coordinate(variable)],
        Algebra::Add => child(0) + child(1),
        Algebra::Subtract => child(0) - child(1),
        Algebra::Negate => -child(0),
        Algebra::Multiply => child(0) * child(1),
        Algebra::Divide => child(0) / child(1),
        Algebra::Power => child(0).powf(child(1)),
        Algebra::Sqrt => child(0).sqrt(),
        Algebra::Exp => child(0).exp(),
        Algebra::Ln => child(0).ln(),
        Algebra::Sin => child(0).sin(),
        Algebra::Cos => child(0).cos(),
        Algebra::Tan => child(0).tan(),
        Algebra::Atan => child(0).atan(),
        Algebra::Derivative => slope(term, children[1], term.op(children[0]), point, step),
        other => panic!("`{other}` has no numerical value in {term}"),
    }
}

/// Compares a result with its input, or for an integral its slope with the integrand. Returns how many
/// points had a value that halving the step of the differences did not move.
fn compare(input: &Expression, result: &Expression) -> usize {
    let sides = |point: Point, step: f64| match (input.op(input.root()), input.children(input.root())) {
        (Algebra::Integral, &[integrand, variable]) => (
            value(input, integrand, point, step),
            slope(result, result.root(), input.op(variable), point, step),
        ),
        _ => (value(input, input.root(), point, step), value(result, result.root(), point, step)),
    };
    let is_near = |a: f64, b: f64, tolerance: f64| (a - b).abs() < tolerance * (1.0 + a.abs().min(b.abs()));
    let mut rng = Rng::with_seed(2);
    let points = (0..30).map(|_| [(); 4].map(|()| 4.0 * rng.f64() - 1.5));
    let is_compared = |&point: &Point| {
        let (coarse, (expected, found)) = (sides(point, 2e-3), sides(point, 1e-3));
        let is_steady = is_near(coarse.0, expected, 1e-7) && is_near(coarse.1, found, 1e-7);
        assert!(
            !is_steady || is_near(expected, found, 1e-5),
            "{input} gave {result}: {expected}, {found} at {point:?}"
        );
        is_steady
    };
    points.filter(is_compared).count()
}

fn solve(text: &str) -> String {
    Solver::new().unwrap().solve(&text.parse().unwrap()).unwrap().to_string()
}

fn check_samples(text: &str) {
    let mut solver = Solver::new().unwrap();
    for (input, result) in map_terms(text, |input| Ok((input.clone(), solver.solve(&input)?))).unwrap() {
        assert!(is_solved(&result), "{input} gave {result}");
        assert!(compare(&input, &result) >= 10, "{input} gave {result}, which is seldom defined");
    }
}

#[test]
fn the_sample_derivatives_are_right() {
    check_samples(include_str!("inputs/derivatives.algebra"));
}

#[test]
fn the_sample_integrals_are_right() {
    check_samples(include_str!("inputs/integrals.algebra"));
}

#[test]
#[should_panic(expected = "gave")]
fn the_comparison_notices_a_wrong_sign() {
    compare(&"(i (sin x) x)".parse().unwrap(), &"(cos x)".parse().unwrap());
}

#[test]
fn results_are_simplified() {
    assert_eq!(solve("(d x (- (* x (ln x)) x))"), "(ln x)");
    assert_eq!(solve("(i (pow 1 x) x)"), "x");
    assert_eq!(solve("(i (* 2 x) x)"), "(pow x 2)");
    assert_eq!(solve("(d x (i (sin (sin x)) x))"), "(sin (sin x))");
}

#[test]
fn constants_in_disguise_are_not_divided_by() {
    assert_eq!(solve("(i (exp (- x)) x)"), "(- (exp (- x)))");
    assert_eq!(solve("(d x (sqrt (- x x)))"), "0");
}

#[test]
fn an_integral_with_no_closed_form_stays() {
    assert_eq!(solve("(i (exp (pow x 2)) x)"), "(i (exp (pow x 2)) x)");
}

fn random_expression(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return ["x", "x", "x", "y", "2", "-1/2"][rng.usize(..6)].to_owned();
    }
    let [a, b] = [depth - 1, rng.u32(..depth)].map(|depth| random_expression(rng, depth));
    match rng.usize(..14) {
        binary @ 0..6 => format!("({} {a} {b})", ["+", "-", "*", "*", "/", "+"][binary]),
        unary @ 6..12 => format!("({} {a})", ["sin", "cos", "exp", "ln", "sqrt", "atan"][unary - 6]),
        _ => format!("(pow {a} {})", [-2, -1, 2, 3][rng.usize(..4)]),
    }
}

/// Checks that an input which was refused deserves it: some part of it is not a finite number.
fn assert_has_no_value(input: &Expression, error: &Error) {
    let is_finite = |node| value(input, node, [0.7, 1.3, 0.0, 0.0], 1e-3).is_finite();
    assert!(!(0..input.root()).all(is_finite), "{input}: {error}");
}

#[test]
fn random_derivatives_are_right() {
    let (mut rng, mut solver, mut compared) = (Rng::with_seed(3), Solver::new().unwrap(), 0);
    for _ in 0..30 {
        let input = format!("(d x {})", random_expression(&mut rng, 3)).parse().unwrap();
        match solver.solve(&input) {
            Ok(result) => {
                assert!(is_solved(&result), "{input} gave {result}");
                compared += compare(&input, &result);
            }
            Err(error) => assert_has_no_value(&input, &error),
        }
    }
    assert!(compared > 300, "only {compared} points were compared");
}

#[test]
fn random_integrals_are_right_where_they_are_found() {
    let (mut rng, mut solver, mut compared) = (Rng::with_seed(5), Solver::new().unwrap(), 0);
    for _ in 0..30 {
        let input = format!("(i {} x)", random_expression(&mut rng, 2)).parse().unwrap();
        match solver.solve(&input) {
            Ok(result) if is_solved(&result) => compared += compare(&input, &result),
            Ok(_) => {}
            Err(error) => assert_has_no_value(&input, &error),
        }
    }
    assert!(compared > 300, "only {compared} points were compared");
}

#[test]
fn bad_expressions_are_refused_with_their_place() {
    let mut solver = Solver::new().unwrap();
    for (text, message) in [
        ("x\n (d 2 x)", "2:2: a derivative is (d VARIABLE EXPRESSION)"),
        ("(i x (sin x))", "1:1: an integral is (i EXPRESSION VARIABLE)"),
        ("(+ x 1/0)", "1:6: the language has no `1/0` with 0 children"),
        (
            "(i (/ 1 (- x x)) x)",
            "1:1: this expression has no value: it divides by zero, or takes a logarithm of zero or less",
        ),
        ("(plus-constant x)", "1:1: `plus-constant` is for the rules alone"),
    ] {
        assert_eq!(map_terms(text, |input| solver.solve(&input)).unwrap_err().to_string(), message);
    }
}
