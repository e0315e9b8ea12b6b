//! The simplifier does not write what decays as a quotient of things that grow.

use eqsat::Term;
use eqsat::math::{Assumptions, Math, Operator::*, Options, RuleGroups, Rules, Simplifier, infix};

use crate::simplify::properties::assert_none;

/// The value in doubles, where `t` is the time and `a` and `b` are rates.
fn in_doubles(term: &Term<Math>, [t, a, b]: [f64; 3]) -> f64 {
    term.fold(|op, children: &[f64]| match (op.as_operator(), children) {
        (Some(Add), [x, y]) => x + y,
        (Some(Sub), [x, y]) => x - y,
        (Some(Mul), [x, y]) => x * y,
        (Some(Div), [x, y]) => x / y,
        (Some(Pow), [x, y]) => x.powf(*y),
        (Some(Fmax), [x, y]) => x.max(*y),
        (Some(Fmin), [x, y]) => x.min(*y),
        (Some(Greater), [x, y]) => f64::from(x > y),
        (Some(If), [condition, x, y]) => *(if *condition == 1.0 { x } else { y }),
        (Some(Neg), [x]) => -x,
        (Some(Fabs), [x]) => x.abs(),
        (Some(Exp), [x]) => x.exp(),
        (Some(Log), [x]) => x.ln(),
        (Some(Sin), [x]) => x.sin(),
        (Some(Cos), [x]) => x.cos(),
        (Some(Sinh), [x]) => x.sinh(),
        (Some(Cosh), [x]) => x.cosh(),
        (Some(Tanh), [x]) => x.tanh(),
        _ => match op.to_string().as_str() {
            "t" => t,
            "a" => a,
            "b" => b,
            _ => op.as_number().unwrap_or_else(|| panic!("no value for {op}")).to_f64(),
        },
    })
}

/// Shapes in which `U` stands for an exponent.
const SHAPES: [&str; 12] = [
    "(1 - exp(-2*U))/2",
    "(1 + exp(-2*U))/2 + sin(b)^2 + cos(b)^2",
    "exp(-U)/a - exp(-(U + b*t))/a",
    "exp(-a*t)/a - exp(-(a + b)*U)/a",
    "1 - 1/(1 + exp(U))",
    "1/(1 + exp(-U)) - 1/(1 + exp(U))",
    "exp(-U)/(1 + exp(-U))^2",
    "U + log(1 + exp(-U))",
    "cos(t)/2 - exp(-2*U)*cos(t)/2",
    "if(U > 0, 1/(1 + exp(-U)), exp(U)/(1 + exp(U)))",
    "exp(U - fmax(U, b))/(exp(U - fmax(U, b)) + exp(b - fmax(U, b)))",
    "1 - 1/(1 + 2^U)",
];

fn faults(simplifier: &Simplifier) -> Vec<String> {
    let exponents = ["t", "(-t)", "(3*t)", "(a*t)", "(t/1000000000)", "(t - a)", "(a/t)"];
    let texts = SHAPES.iter().flat_map(|shape| exponents.map(|exponent| shape.replace('U', exponent)));
    let times = [1e-6, 500.0, 2000.0, 1e14, -2000.0];
    let points: Vec<[f64; 3]> = times.iter().flat_map(|&t| [[t, 0.7, 3.0], [t, 5.0, 0.4]]).collect();
    let fault = |text: String| {
        let input = infix::parse(&text).unwrap();
        let result = simplifier.simplify(&input).unwrap();
        assert_eq!(simplifier.rules().check_proof(result.proof().unwrap()), Ok(Vec::new()), "{text}");
        let is_ruined = |&&point: &&[f64; 3]| {
            in_doubles(&input, point).is_finite() && !in_doubles(&result.term, point).is_finite()
        };
        Some(format!("{text} gave {} at {:?}", result.term, points.iter().find(is_ruined)?))
    };
    texts.filter_map(fault).collect()
}

fn with_option(name: &str, value: &str) -> Simplifier {
    let mut options = Options::default();
    options.set(name, value).unwrap();
    Simplifier::with(RuleGroups::default().into(), options)
}

fn simplified(simplifier: &Simplifier, text: &str) -> String {
    infix::to_text(&simplifier.simplify(&infix::parse(text)).unwrap().term).unwrap()
}

#[test]
fn a_result_is_finite_far_out_where_its_input_is() {
    assert_none(&faults(&Simplifier::new().with_proofs(true)));
}

#[test]
fn so_is_one_under_costs_or_without_the_algebra() {
    assert_none(&faults(&with_option("forbid", "tan").with_proofs(true)));
    assert_none(&faults(&with_option("algebra", "off").with_proofs(true)));
}

#[test]
fn the_rest_of_the_term_is_still_simplified() {
    for (input, wanted) in [
        ("(1 - exp(-2*t))/2 + sin(x)^2 + cos(x)^2", "(3 - exp(-2*t))/2"),
        ("exp(-a*t)/a - exp(-(a + b)*t)/a", "(exp(-a*t) - exp(-(a + b)*t))/a"),
        ("1 - 1/(1 + exp(x))", "1/(exp(-x) + 1)"),
        ("log(exp((t + 1)^2 - t^2) + 1)", "log(exp(2*t + 1) + 1)"),
    ] {
        assert_eq!(simplified(&Simplifier::new(), input), wanted);
    }
}

#[test]
fn a_bounded_variable_overflows_nothing() {
    let bounded = Simplifier::new().with_assumptions(Assumptions::parse(["(< 0 t 1)"]).unwrap());
    assert_eq!(simplified(&bounded, "(1 - exp(-2*t))/2"), "sinh(t)/exp(t)");
}

#[test]
fn what_the_caller_asks_for_comes_first() {
    let result = simplified(&with_option("forbid", "tanh"), "tanh(x)");
    assert!(!result.contains("tanh"), "{result}");

    let mut rules = Rules::from(RuleGroups::default());
    rules.add_text("softplus: (softplus ?a ?b ?c ?d ?e) => (log (+ (exp ?a) 1))").unwrap();
    let simplifier = Simplifier::with(rules, Options::default());
    assert_eq!(simplified(&simplifier, "softplus(x, 1, 2, 3, 4)"), "log(exp(x) + 1)");
}
