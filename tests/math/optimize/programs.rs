//! The optimizer: programs keep their values, and cost less.

use std::fs;
use std::ops::ControlFlow;

use eqsat::extract::Weights;
use eqsat::math::{Assumptions, Math, Optimized, Optimizer, Options, Program};
use eqsat::{ErrorKind, Interrupt, StopReason, Term, TermBuilder};

use crate::common::shared;
use crate::simplify::properties::seeds;
use crate::support::random::Random;
use crate::support::reference::{Point, Value, evaluate, find_change};

fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    settings.iter().for_each(|(name, value)| _ = options.set(name, value).unwrap());
    options
}

/// Optimizes, and checks the costs that are reported, and each output's value at those `points` where it has one. Over
/// the reals, all outputs must have one.
#[track_caller]
fn checked_at(input: &Program, options: Options, points: &[Point]) -> Optimized {
    let weights = options.costs.clone().unwrap_or_default().weights;
    let reals_only = options.reals_only;
    let optimized = Optimizer::with(options).optimize(input).unwrap();
    assert_eq!(optimized.cost_before, input.cost(&weights));
    assert_eq!(optimized.cost_after, optimized.program.cost(&weights));
    assert!(optimized.cost_after <= optimized.cost_before, "{input} => {}", optimized.program);
    let (before, after): (Vec<_>, Vec<_>) = (input.terms().collect(), optimized.program.terms().collect());
    let has_values = |point: &&Point| !reals_only || before.iter().all(|term| evaluate(term, point).exists());
    let points: Vec<Point> = points.iter().filter(has_values).cloned().collect();
    assert_eq!(before.len(), after.len());
    let change = before.iter().zip(&after).find_map(|(before, after)| find_change(before, after, &points));
    assert_eq!(change, None, "in {input}");
    optimized
}

#[track_caller]
fn checked(expressions: &[impl AsRef<str>], options: Options) -> Optimized {
    let input = Program::new(&expressions.iter().map(AsRef::as_ref).collect::<Vec<_>>()).unwrap();
    let is_variable =
        |(op, children): &(&Math, &[usize])| matches!(op, Math::Symbol(_)) && children.is_empty();
    let names: Vec<String> = input.nodes().filter(is_variable).map(|(op, _)| op.to_string()).collect();
    checked_at(
        &input,
        options,
        &Random::new(0).points(&names.iter().map(String::as_str).collect::<Vec<_>>(), 6),
    )
}

#[track_caller]
fn assert_costs(settings: &[(&str, &str)], cases: &[(&[&str], f64)]) {
    for &(expressions, most) in cases {
        let Optimized { program, cost_after, .. } = checked(expressions, options(settings));
        assert!(cost_after <= most, "{expressions:?} gave {program}, which costs {cost_after}, not {most}");
    }
}

/// Three polynomials with most terms in common, long enough for every step to have work.
fn polynomials() -> Vec<String> {
    let term =
        |n: usize| format!("(* {} (pow x {}) (pow y {}) (pow z {}))", 1 + n % 3, n % 4, n / 4 % 3, n % 5);
    (0..3).map(|row| format!("(+ {})", (row..row + 20).map(term).collect::<Vec<_>>().join(" "))).collect()
}

#[test]
fn each_distinct_operation_is_paid_for_once() {
    let cost = |text: &str| Program::new(&[text]).unwrap().cost(&Weights::new());
    assert_eq!(cost("(roots (sin (+ x y)) (neg (+ x y)) (/ x (sqrt y)) (fma x y 1))"), 27.0);
    assert_eq!(["(pow x 1)", "(pow x 7)", "(pow x -2)", "(pow x 1/2)"].map(cost), [0.0, 4.0, 5.0, 16.0]);
}

#[test]
fn sums_and_products_are_regrouped_to_share_their_parts() {
    assert_costs(
        &[],
        &[
            (&["(+ a b c)", "(+ d c b)"], 3.0),
            (&["(* a b c)", "(* c d a)", "(- (* a c))"], 3.0),
            (&["(+ (* a x x x) (* b x x) (* c x) d)"], 6.0),
            (&["(+ (* a c) (* a d) (* b c) (* b d))"], 3.0),
            (&["(/ a d)", "(/ b d)", "(/ c (* d d))"], 8.0),
            (&["(pow x 5)", "(pow x 7)", "(pow x 12)"], 5.0),
            (&["(+ a b c d)", "(- (+ a b) c d)", "(- (+ a c) b d)", "(- (+ a d) b c)"], 8.0),
            (&["(pow u -3/2)", "(pow u -5/2)"], 11.0),
            (&["(+ (/ 1 (- x 1)) (/ 1 (+ x 1)) (/ (* -2 x) (- (* x x) 1)))"], 0.0),
        ],
    );
}

#[test]
fn common_factors_cancel_in_a_program_too_long_for_the_simplifier() {
    let quotient = "(/ (+ (* p p) (* p q) (* p r) (* q r)) (- (+ (* p p) (* p q)) (* p s) (* q s)))";
    let optimized = checked(&[polynomials(), vec![quotient.into()]].concat(), Options::default());
    let cancelled = Program::new(&[optimized.program.terms().last().unwrap()]).unwrap();
    assert_eq!(cancelled.cost(&Weights::new()), 6.0, "{cancelled}");
}

#[test]
fn calls_are_saved_by_identities() {
    assert_costs(
        &[],
        &[
            (&["(+ (* a (pow (sin t) 2)) (* (cos t) a (cos t)))"], 0.0),
            (&["(- (* (cos a) (cos b)) (* (sin a) (sin b)))"], 17.0),
            (
                &["(sin a)", "(cos a)", "(sin b)", "(cos b)", "(sin (- a b))", "(cos (* 2 b))", "(tan a)"],
                74.0,
            ),
            (&["(exp x)", "(exp (* -2 x))"], 21.0),
            (&["(pow u 2/3)", "(pow u -1/3)"], 21.0),
            (&["(log (exp (+ x y)))", "(* 2 (+ y x))"], 2.0),
            (&["(+ (pow (+ (cos a) (* r (cos (+ a b)))) 2) (pow (+ (sin a) (* r (sin (+ a b)))) 2))"], 20.0),
        ],
    );
    // The first would overflow a little sooner in doubles, and the second would give `u^n` a pole.
    assert_costs(
        &[("keep-accuracy", "off")],
        &[
            (&["(exp x)", "(exp (* -2 x))", "(cosh x)"], 23.0),
            (&["(pow u n)", "(pow u (- n 1))", "(pow u (- n 2))"], 19.0),
        ],
    );
}

#[test]
fn work_that_may_have_no_value_stays_inside_its_branch() {
    let branches = ["(if (!= y 0) (+ (/ a y) (/ b y) (* x c) (* x d)) 0)", "(if (> x 0) (log x) (* y y))"];
    let outside = ["(* (+ c d) x)", "(- (+ x (if (> y 0) (sqrt y) 0)) x)", "(+ a b)"];
    let optimized = checked(&[&branches[..], &outside].concat(), Options::default());
    let zeros: Point =
        ["a", "b", "c", "d", "x", "y"].map(|name| (name.to_owned(), Value::ratio(0, 1))).into();
    assert!(optimized.program.terms().all(|term| evaluate(&term, &zeros).exists()), "{}", optimized.program);
    assert!(optimized.cost_after < optimized.cost_before);
}

#[test]
fn the_branches_of_one_condition_are_optimized_together() {
    let choice = |then: &str| format!("(if (> y 0) {then} (if (< y 0) (+ (/ a y) (/ b y)) 0))");
    let long = ["(+ (* a (log y)) (* b (log y)))", "(/ (+ (* a (log y)) (* (log y) b)) c)"].map(choice);
    let short = ["(* (+ a b) (log y))", "(/ (* (+ a b) (log y)) c)"]
        .map(|then| choice(then).replace("(+ (/ a y) (/ b y))", "(/ (+ a b) y)"));
    let optimized = checked(&[&long[..], &polynomials()].concat(), Options::default());
    let branches = Program::new(&optimized.program.terms().take(2).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        branches.cost(&Weights::new()),
        Program::new(&short).unwrap().cost(&Weights::new()),
        "{branches}"
    );
}

#[test]
fn coefficients_that_are_large_primes_do_not_vanish() {
    let primes = ["2305843009213693951", "9223372036854775783", "18446744069414584321"];
    let program = Program::new(&primes.map(|prime| format!("(+ x (* {prime} y))"))).unwrap();
    assert_eq!(Optimizer::new().optimize(&program).unwrap().program, program);
}

#[test]
fn random_programs_keep_their_values() {
    for (number, mut random) in seeds(120).enumerate() {
        let terms: Vec<Term<Math>> = (0..1 + number % 8).map(|_| random.expression()).collect();
        let points = random.expression_points();
        // Over the reals, an output with no value would leave no point to check the others at.
        let is_common =
            |term: &&Term<Math>| points.iter().filter(|point| evaluate(term, point).exists()).count() > 25;
        let input = Program::new(&terms.iter().filter(is_common).collect::<Vec<_>>()).unwrap();
        let weights = [("weight", "fma=1"), ("weight", "neg=2"), ("weight", "/=1"), ("weight", "*=0")];
        let mut options = options(weights.get(number % 20).map_or(&[], std::slice::from_ref));
        checked_at(&Program::new(&terms).unwrap(), options.clone(), &points);
        options.reals_only = true;
        checked_at(&input, options, &points);
    }
}

#[test]
fn assumptions_weights_and_bans_apply() {
    let text = |expression: &str, options| checked(&[expression], options).program.to_string();
    assert_eq!(text("(+ (* a b) c)", options(&[("weight", "fma=1")])), "(fma a b c)");
    assert_eq!(text("(pow x 9)", options(&[("weight", "pow=1")])), "(pow x 9)");
    assert_eq!(text("(tan x)", options(&[("forbid", "tan")])), "(/ (sin x) (cos x))");
    assert_eq!(text("(pow x 2)", options(&[("forbid", "pow")])), "(* x x)");
    assert!(
        !checked(&polynomials(), options(&[("forbid", "-"), ("forbid", "neg")]))
            .program
            .to_string()
            .contains("(- ")
    );

    let error = Optimizer::with(options(&[("forbid", "f")])).optimize(&Program::new(&["(f x)"]).unwrap());
    assert_eq!(error.unwrap_err().message(), "found no equal program without the forbidden `f`");
    let error = Optimizer::with(options(&[("cost", "depth")])).optimize(&Program::new(&["x"]).unwrap());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::InvalidArgument);

    let mut assuming = Options::default();
    assuming.assumptions = Assumptions::parse(["(> r 0)"]).unwrap();
    let long = Program::new(&[polynomials(), vec!["(sqrt (* r r))".into()]].concat()).unwrap();
    let optimized = Optimizer::with(assuming).optimize(&long).unwrap();
    assert_eq!(optimized.program.terms().last().unwrap().to_string(), "r");
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let [one, three] = ["1", "3"].map(|threads| checked(&polynomials(), options(&[("threads", threads)])));
    assert_eq!(one, three);
    assert!(one.cost_after < 0.7 * one.cost_before && one.stop_reason == StopReason::Saturated);
}

#[test]
fn a_search_that_is_cut_short_gives_its_best_so_far() {
    let mut interrupted = Options::default();
    interrupted.interrupt.insert(Interrupt::new()).raise();
    let cases = [
        (interrupted, StopReason::Interrupted),
        (options(&[("time-limit", "1e-9")]), StopReason::TimeLimit),
        (options(&[("node-limit", "10")]), StopReason::NodeLimit),
        (options(&[("iter-limit", "1")]), StopReason::IterationLimit),
    ];
    for (options, reason) in cases {
        let optimized = checked(&polynomials(), options);
        assert!(
            optimized.stop_reason == reason && optimized.cost_after < optimized.cost_before,
            "{optimized:?}"
        );
    }
    let mut heard = Vec::new();
    let stopped =
        Optimizer::new().optimize_with_progress(&Program::new(&polynomials()).unwrap(), |percent, cost| {
            heard.push((percent, cost));
            if heard.len() < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
    let stopped = stopped.unwrap();
    assert!(heard.is_sorted_by(|a, b| a.0 < b.0 && a.1 >= b.1) && heard.len() == 3, "{heard:?}");
    assert_eq!((stopped.stop_reason, stopped.cost_after), (StopReason::Hook, heard[2].1));
}

#[test]
fn a_deep_program_that_is_huge_as_a_tree_needs_no_deep_stack() {
    let job = || {
        let mut nodes = TermBuilder::new();
        let mut push = |op: &str, children: &[usize]| {
            nodes
                .push(eqsat::Language::parse(eqsat::Atom::bare(op), children.len()).unwrap(), children)
                .unwrap()
        };
        let (mut x, rate) = (push("x", &[]), push("r", &[]));
        for _ in 0..600 {
            let scaled = push("*", &[rate, x]);
            let square = push("*", &[x, x]);
            let loss = push("*", &[rate, square]);
            x = push("-", &[scaled, loss]);
        }
        let optimized = Optimizer::new().optimize(&Program::from_nodes(nodes, &[x]).unwrap()).unwrap();
        assert!(
            optimized.cost_before == 2400.0 && optimized.cost_after <= 1800.0,
            "{}",
            optimized.cost_after
        );
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(job).unwrap().join().unwrap();
}

#[test]
fn programs_are_read_and_written_whole() {
    let program = Program::new(&["(roots (* (+ t0 1 y) z) (+ t0 1 y))", "z"]).unwrap();
    assert_eq!(program.to_string(), "(let ((t1 (+ (+ t0 1) y))) (roots (* t1 z) t1 z))");
    let statements = program.statements().unwrap();
    let assignments: Vec<_> =
        statements.assignments.iter().map(|(name, term)| format!("{name} = {term}")).collect();
    assert_eq!(assignments, ["t1 = (+ (+ t0 1) y)"]);
    assert_eq!(statements.outputs.iter().map(Term::to_string).collect::<Vec<_>>(), ["(* t1 z)", "t1", "z"]);
    assert_eq!(checked(&[""; 0], Options::default()).program.outputs(), [0; 0]);
    assert!(Program::new(&["x", "(sin x y)"]).unwrap_err().to_string().contains("expression 2"));
}

#[test]
fn no_shared_program_costs_more_than_the_best_peer_makes_it() {
    let Some(folder) = shared("programs") else { return };
    let (mut ours, mut sympy) = (0.0, 0.0);
    for row in fs::read_to_string(folder.join("costs.tsv")).unwrap().lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let text = fs::read_to_string(folder.join(cells[0])).unwrap();
        let optimized = checked(&text.lines().collect::<Vec<_>>(), Options::default());
        let best_peer = cells[2..].iter().filter_map(|cell| cell.parse().ok()).fold(f64::INFINITY, f64::min);
        assert_eq!(optimized.cost_before.to_string(), cells[1], "{row}");
        assert!(optimized.cost_after <= best_peer, "{row}: {}", optimized.cost_after);
        if cells[4] == "-" {
            (ours, sympy) = (ours + optimized.cost_after, sympy + cells[2].parse::<f64>().unwrap());
        }
    }
    assert!(ours > 0.0 && ours <= 0.65 * sympy, "{ours} against {sympy}");
}
