//! Exact folding, its bounds, and unsoundness.

use eqsat::math::{Math, MathAnalysis, Operator, Rational, Simplifier, parse_rules};
use eqsat::{EGraph, ErrorKind, RuleSet, Runner, StopReason, TermBuilder};

use crate::{assert_results, assert_unchanged, term};

const STAYING: &[&str] = &[
    "(pow 0 -1)",
    "(/ 1 0)",
    "(/ 0 0)",
    "(log 0)",
    "(sqrt -4)",
    "(sqrt 2)",
    "(pow -8 1/3)",
    "PI",
    "E",
    "(fmod 1 0)",
    "(atan2 0 0)",
    "(log2 3)",
    "(log10 -10)",
    "(log2 0)",
    "(- INFINITY INFINITY)",
    "(* 0 NAN)",
];

const FOLDING: &[(&str, &str)] = &[
    ("(pow 0 0)", "1"),
    ("(pow -2/3 -3)", "-27/8"),
    ("(sqrt 9/4)", "3/2"),
    ("(cbrt -27/64)", "-3/4"),
    ("(sqrt (pow -3 2))", "3"),
    ("(+ 0.1 0.2)", "3/10"),
    ("(round 5/2)", "3"),
    ("(round -5/2)", "-3"),
    ("(floor -1/2)", "-1"),
    ("(ceil -1/2)", "0"),
    ("(+ 9223372036854775807 1)", "9223372036854775808"),
    ("(/ -9223372036854775808 -1)", "9223372036854775808"),
    ("(pow 8 2/3)", "4"),
    ("(log2 1/1024)", "-10"),
    ("(log10 1e300)", "300"),
    ("(hypot 3 -4)", "5"),
    ("(fma 2 3 4)", "10"),
    ("(fmod -7 2)", "-1"),
    ("(remainder 7 2)", "-1"),
    ("(nearbyint 5/2)", "2"),
    ("(if (and (< 1 2) (not (== 1 2))) 3 4)", "3"),
];

fn constant_of(text: &str, analysis: MathAnalysis) -> Option<String> {
    let mut egraph = EGraph::new(analysis);
    let class = egraph.add_expr(text).unwrap();
    egraph.rebuild().unwrap();
    egraph.data(class).constant().map(Math::to_string)
}

fn own_rules(text: &str) -> RuleSet<Math, MathAnalysis> {
    RuleSet::new(parse_rules(text).unwrap()).unwrap()
}

#[test]
fn what_has_no_rational_value_stays() {
    for text in STAYING {
        assert_eq!(constant_of(text, MathAnalysis::default()), None, "{text}");
    }
    assert_unchanged(&Simplifier::new(), STAYING);
    assert_unchanged(&Simplifier::new().with_shared_graph(true), STAYING);
}

#[test]
fn rational_values_fold_exactly() {
    for (text, value) in FOLDING {
        assert_eq!(constant_of(text, MathAnalysis::default()).as_deref(), Some(*value), "{text}");
    }
    assert_results(&Simplifier::new(), FOLDING);
}

#[test]
fn folding_can_be_switched_off() {
    assert_eq!(constant_of("(+ 2 3)", MathAnalysis::new(false)), None);
    assert_results(&Simplifier::new().with_fold(false), &[("(+ (* x 1) (+ 2 3))", "(+ x (+ 2 3))")]);
}

#[test]
fn huge_powers_fold_partly() {
    let two_to_the_4096 = Rational::from(2).checked_powi(4096).unwrap();
    let tower = format!("{}2{}", "(pow ".repeat(10), " 16)".repeat(10));
    let mut squares = TermBuilder::new();
    let three = squares.push(Rational::from(3).into(), &[]).unwrap();
    let root = (0..40).fold(three, |node, _| squares.push(Operator::Mul.into(), &[node, node]).unwrap());

    let folding_alone = Simplifier::new().with_rules(own_rules(""));
    let partly_folded = format!("{}{two_to_the_4096}{}", "(pow ".repeat(7), " 16)".repeat(7));
    assert_results(
        &folding_alone,
        &[("(pow 7 (pow 7 12))", "(pow 7 13841287201)"), (&tower, &partly_folded)],
    );
    assert_eq!(folding_alone.simplify(&squares.build(root)).unwrap().term.node_count(), 27);
    for input in [term("(pow 7 (pow 7 12))"), term(&tower), squares.build(root)] {
        let result = Simplifier::new().simplify(&input).unwrap().term;
        assert_eq!(result.op(result.root()), &Operator::Pow.into());
    }
}

const UNSOUND_RULES: &str = "cancel: (- ?a ?a) => 0  divide-self: (/ ?a ?a) => 1  divide-zero: (/ 0 ?a) => 0";

#[test]
fn merging_two_constants_stops_a_run_and_names_them() {
    let mut egraph = EGraph::<Math, MathAnalysis>::default();
    egraph.add_expr("(/ (- y y) (- y y))").unwrap();
    let report = Runner::new().run(&mut egraph, &own_rules(UNSOUND_RULES)).unwrap();
    assert_eq!(report.stop_reason, StopReason::Unsound("the constants 0 and 1 were made equal".into()));
    assert_eq!(egraph.analysis.conflict(), Some(&[Rational::ZERO.into(), Rational::ONE.into()]));
}

#[test]
fn unsound_rules_fail_only_the_expression_that_exposes_them() {
    let results = Simplifier::new()
        .with_rules(own_rules(UNSOUND_RULES))
        .simplify_all(&["(/ (- y y) (- y y))", "(/ y y)"]);
    let error = results[0].as_ref().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsound);
    assert!(
        ["0 and 1", "`cancel`", "`divide-self`", "`divide-zero`"]
            .iter()
            .all(|part| error.message().contains(part)),
        "{error}"
    );
    assert_eq!(results[1].as_ref().unwrap().term, term("1"));
}

#[test]
fn folding_feeds_on_what_rules_find() {
    let simplifier =
        Simplifier::new().with_rules(own_rules("a-is-b: a => b  f-of-b: (f b) => 2")).with_shared_graph(true);
    assert_eq!(simplifier.simplify_all(&["(* (+ (f a) 1) 2)", "(f b)"])[0].as_ref().unwrap().term, term("6"));
}

#[test]
fn ranges_settle_on_a_class_that_contains_itself() {
    for cycle in ["(/ (sin x) 2)", "(* (sin x) 0.999999)", "(+ (sin x) 1e-9)", "(sin (sin x))"] {
        let mut egraph = EGraph::<Math, MathAnalysis>::default();
        let (inner, outer) = (egraph.add_expr("(sin x)").unwrap(), egraph.add_expr(cycle).unwrap());
        egraph.union(inner, outer).unwrap();
        egraph.rebuild().unwrap();
        assert!(egraph.is_rebuilt() && egraph.data(inner).range().contains(0.0));
    }
}

#[test]
fn ranges_round_outward_and_only_where_they_must() {
    let range = |text: &str| {
        let mut egraph = EGraph::new(MathAnalysis::new(false));
        let class = egraph.add_expr(text).unwrap();
        egraph.data(class).range()
    };
    assert_eq!(range("(- 1 (* (sin x) (sin x)))").to_string(), "[0.0, 1.0]");
    assert_eq!(range("(sqrt (+ (pow x 2) 4))").to_string(), "[2.0, inf]");
    // Each of these is zero, which a float computation would miss.
    for text in [
        "(- (+ 0.1 0.2) 0.3)",
        "(- (* (/ 1 49) 49) 1)",
        "(- (- (+ 1e30 1) 1e30) 1)",
        "(sin PI)",
        "(- (log E) 1)",
    ] {
        assert!(range(text).contains(0.0), "{text}");
    }
    // Each of these is positive, and beyond what floats hold.
    for text in ["1e-400", "1e400", "(* 1e-200 1e-200)", "(exp -1000)", "(/ 1 (exp 1000))", "(/ 1e400 1e400)"]
    {
        assert!(range(text).is_nonzero() && range(text).low() >= 0.0 && !range(text).is_empty(), "{text}");
    }
}

#[test]
fn ranges_enclose_what_the_systems_functions_give() {
    type Function = fn(f64) -> f64;
    let functions: [(&str, Function); 12] = [
        ("sin", f64::sin),
        ("cos", f64::cos),
        ("tan", f64::tan),
        ("asin", f64::asin),
        ("acos", f64::acos),
        ("atan", f64::atan),
        ("sinh", f64::sinh),
        ("cosh", f64::cosh),
        ("tanh", f64::tanh),
        ("exp", f64::exp),
        ("log", f64::ln),
        ("cbrt", f64::cbrt),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let edges =
        [1.0, std::f64::consts::FRAC_PI_2, std::f64::consts::PI, 709.78, 710.47, 745.13, 1e-300, 1e300];
    let mut points: Vec<f64> = edges.into_iter().flat_map(|x| [x.next_down(), x, x.next_up()]).collect();
    points.extend((0..400).map(|_| (rng.f64() * 42.0 - 32.0).exp2()));
    let mut egraph = eqsat::EGraph::new(eqsat::math::MathAnalysis::new(false));
    for x in points.into_iter().flat_map(|x| [x, -x]) {
        for (name, function) in functions.into_iter().filter(|(_, function)| function(x).is_finite()) {
            // With this many digits the numeral is exactly the double.
            let class = egraph.add_expr(&format!("({name} {x:.800e})")).unwrap();
            let (range, value) = (egraph.data(class).range(), function(x));
            assert!(
                range.low() <= value && value <= range.high(),
                "{name}({x:e}) = {value:e} is outside {range}"
            );
        }
    }
}
