//! The optimizer's default promise: what worked in doubles still does.

use std::fs;

use eqsat::math::{Assumptions, Optimized, Optimizer, Options, Program, RuleGroups, Simplifier};

use crate::common::shared;
use crate::simplify::properties::seeds;
use crate::support::random::Random;
use crate::support::ruin::{Tally, find_ruin, in_doubles};

const SIGMOID: &str = "(if (> x 0) (/ 1 (+ 1 (exp (neg x)))) (/ (exp x) (+ 1 (exp x))))";
const SHIFTED: &str = "(+ (pow (- t 1.7e9) 2) (* 3 (- t 1.7e9)) 1)";

fn optimize(input: &Program, settings: &[(&str, &str)]) -> Optimized {
    let mut options = Options::default();
    settings.iter().for_each(|(name, value)| _ = options.set(name, value).unwrap());
    Optimizer::with(options).optimize(input).unwrap()
}

fn program(text: &str) -> Program {
    Program::new(&[text]).unwrap()
}

/// Checks the outputs of the optimized program at a point, where any variable that is not listed is 0.75.
#[track_caller]
fn assert_values(text: &str, point: &[(&str, f64)], wanted: &[f64]) {
    let result = optimize(&program(text), &[]).program;
    let got =
        in_doubles(&result, &|name| point.iter().find(|known| known.0 == name).map_or(0.75, |known| known.1));
    let is_close = |(got, wanted): (&f64, &f64)| (got - wanted).abs() <= 1e-12 * wanted.abs().max(1.0);
    assert!(got.iter().zip(wanted).all(is_close), "{result} gave {got:?} at {point:?}, not {wanted:?}");
}

#[test]
fn related_exponentials_bring_in_no_overflow() {
    assert_values("(roots (tanh x) (/ 1 (pow (cosh x) 2)))", &[("x", 400.0)], &[1.0, 0.0]);
    let logistic = "(roots (/ 1 (+ 1 (exp (neg x)))) (/ 1 (+ 1 (exp x))))";
    assert_values(logistic, &[("x", 800.0)], &[1.0, 0.0]);
    assert_values(logistic, &[("x", -800.0)], &[0.0, 1.0]);
    assert_values("(roots (/ (sinh x) x) (cosh x))", &[("x", 1e-17)], &[1.0, 1.0]);
    assert_values("(roots (exp (- a b)) (exp a) (exp b))", &[("a", -900.0), ("b", -900.0)], &[1.0, 0.0, 0.0]);
    // They still share one call.
    for text in [logistic, &logistic.replace(" x)", " (- a b))")] {
        assert_eq!(optimize(&program(text), &[]).program.to_string().matches("exp").count(), 1);
    }
}

#[test]
fn what_decays_is_computed_from_what_decays() {
    let result = optimize(&program("(roots (exp (* -2 t)) (exp (* -3 t)))"), &[]);
    assert!(result.cost_after == 18.0 && result.program.to_string().contains("(exp (neg t))"), "{result:?}");
}

#[test]
fn a_result_may_be_right_where_the_input_overflowed_or_cancelled() {
    let cases = [
        ("(/ (* a (exp x)) (* b (exp x)))", "(/ a b)"),
        ("(log (exp x))", "x"),
        ("(/ (- (+ 1 x) 1) x)", "1"),
        ("(/ (- (* x x) (* y y)) (- x y))", "(+ x y)"),
    ];
    for (input, wanted) in cases {
        assert_eq!(optimize(&program(input), &[]).program.to_string(), wanted);
    }
}

#[test]
fn a_shift_or_a_branch_that_prevents_overflow_stays() {
    let close = [("x", 900.0), ("y", 900.0)];
    let shifted = |body: &str| format!("(let* ((m (fmax x y)) (p (exp (- x m))) (q (exp (- y m)))) {body})");
    assert_values(&shifted("(/ p (+ p q))"), &close, &[0.5]);
    assert_values(&shifted("(+ m (log (+ p q)))"), &close, &[900.0 + std::f64::consts::LN_2]);
    assert_values(SIGMOID, &[("x", 800.0)], &[1.0]);
    assert_values(SIGMOID, &[("x", -800.0)], &[0.0]);
    // Each branch keeps the exponential that cannot overflow there.
    let mirrored = SIGMOID.replace("(neg x)", "y").replace(" x", " (neg y)");
    for text in [SIGMOID, &mirrored] {
        let result = optimize(&program(text), &[]).program.to_string();
        assert!(result.contains("(if ") && result.matches("(exp ").count() == 2, "{result}");
    }
    let slow = SIGMOID.replace("(exp x)", "(exp (/ x 1e6))").replace("(neg x)", "(/ x -1e6)");
    assert_values(&slow, &[("x", 1e9)], &[1.0]);
}

#[test]
fn a_shift_by_a_large_number_is_not_multiplied_out() {
    assert_values(SHIFTED, &[("t", 1.7e9 + 10.0)], &[131.0]);
    for settings in [&[][..], &[("keep-accuracy", "on")]] {
        let optimized = optimize(&program(SHIFTED), settings);
        assert_eq!(in_doubles(&optimized.program, &|_| 1.7e9 + 10.0), [131.0], "{}", optimized.program);
    }
    // What stands around the shift is still regrouped.
    assert_eq!(optimize(&program(SHIFTED), &[]).cost_after, 4.0);
}

#[test]
fn a_variance_keeps_its_shift() {
    let squares = |shift: &str| ["a", "b", "c"].map(|name| format!("(pow (- {name} {shift}) 2)")).join(" ");
    let point = [("a", 1e8), ("b", 1e8 + 1.0), ("c", 1e8 + 2.0), ("k", 1e8)];
    assert_values(&format!("(sqrt (/ (+ {}) 2))", squares("(/ (+ a b c) 3)")), &point, &[1.0]);
    let shifted = format!("(/ (- (+ {}) (/ (pow (+ (- a k) (- b k) (- c k)) 2) 3)) 2)", squares("k"));
    assert_values(&shifted, &point, &[1.0]);
}

#[test]
fn a_scaling_by_the_largest_value_stays() {
    let norm = "(let ((m (fmax (fabs x) (fabs y)))) (* m (sqrt (+ (pow (/ x m) 2) (pow (/ y m) 2)))))";
    assert_values(norm, &[("x", 3e200), ("y", 4e200)], &[5e200]);
    let quotient = "(if (> (fabs c) (fabs d)) (/ (+ a (* b (/ d c))) (+ c (* d (/ d c))))
                                              (/ (+ (* a (/ c d)) b) (+ (* c (/ c d)) d)))";
    assert_values(quotient, &[("a", 3e200), ("b", 4e200), ("c", 3e200), ("d", 4e200)], &[1.0]);
}

#[test]
fn an_output_does_not_take_on_the_poles_of_another() {
    let cases = [
        ("(roots (/ a x) (/ (- y 7/8) (* x (- y 7/8))) (/ b (* x (- y 7/8))))", ("y", 0.875), 1.0),
        ("(roots (pow u n) (pow u (- n 1)) (pow u (- n 2)))", ("u", 0.0), 0.0),
        ("(roots (+ (fabs x) 1) (* (fabs x) (/ (sqrt x) (sqrt x))))", ("x", -2.0), 3.0),
        ("(roots (if (> (/ (- y 7/8) (- y 7/8)) 0) 1 2) (/ (- y 7/8) (- y 7/8)))", ("y", 0.875), 2.0),
    ];
    for (text, value, first_output) in cases {
        assert_values(text, &[value], &[first_output]);
    }
}

#[test]
fn a_quotient_under_a_jump_is_rounded_as_written() {
    assert_values("(roots (floor (/ n 49)) (+ (* a b) (* a n)))", &[("n", 49.0)], &[1.0]);
}

#[test]
fn bounds_permit_what_is_safe_within_them() {
    let cost = |text: &str, conditions: &[&str]| {
        let mut options = Options::default();
        options.assumptions = Assumptions::parse(conditions).unwrap();
        Optimizer::with(options).optimize(&program(text)).unwrap().cost_after
    };
    let exponentials = "(roots (exp a) (exp b) (exp (+ a b)))";
    assert_eq!([cost(exponentials, &[]), cost(exponentials, &["(< -9 a 9)", "(< -9 b 9)"])], [49.0, 33.0]);
    let powers = "(roots (pow u n) (pow u (- n 1)))";
    assert_eq!([cost(powers, &[]), cost(powers, &["(< 1/8 u 8)", "(< 0 n 9)"])], [33.0, 18.0]);
}

#[test]
fn only_the_part_at_fault_is_left_as_it_was() {
    let text = "(+ (* a (tanh x)) (* b (tanh x)) (/ a (pow (cosh x) 2)) (/ b (pow (cosh x) 2)))";
    assert_values(text, &[("x", 800.0)], &[1.5]);
    assert!(optimize(&program(text), &[]).cost_after <= 40.0);
}

#[test]
fn with_keep_accuracy_off_the_algebra_is_that_of_the_reals() {
    let off = [("keep-accuracy", "off")];
    assert!(!optimize(&program(SIGMOID), &off).program.to_string().contains("if"));
    assert_eq!(optimize(&program(SHIFTED), &off).cost_after, 3.0);
    let mut options = Options::default();
    options.set("keep-accuracy", "off").unwrap();
    let decay =
        Simplifier::with(RuleGroups::default().into(), options).simplify("(/ (- 1 (exp (* -2 t))) 2)");
    assert_eq!(decay.unwrap().term.to_string(), "(/ (sinh t) (exp t))");
    let auto = [("keep-accuracy", "off"), ("keep-accuracy", "auto")];
    assert_eq!(optimize(&program(SHIFTED), &auto), optimize(&program(SHIFTED), &[]));
}

#[test]
fn a_ban_is_obeyed_even_where_no_safe_form_is_found() {
    let result = optimize(&program("(tanh x)"), &[("forbid", "tanh")]).program.to_string();
    assert!(!result.contains("tanh"), "{result}");
}

#[test]
fn a_hidden_operator_or_number_is_measured_as_what_it_hides() {
    let cost = |text: String| optimize(&program(&text), &[]).cost_after;
    // With one division the quotient is `g / (g + 1)`, which is NaN where `g` overflows.
    let logistic = |function: &str| format!("(/ 1 (+ 1 (/ 1 ({function} x))))");
    assert_eq!(["g", "exp@0"].map(logistic).map(cost), [21.0, 25.0]);
    // Multiplied out, the square would share its terms with the other outputs.
    let square =
        |shift: &str| format!("(roots (pow (- t {shift}) 2) (* t t) (* {shift} (- {shift} (* 2 t))))");
    assert!(cost(square("s")) < cost(square("|1.7e9@0|")));
    assert_values(&square("|1.7e9@0|"), &[("t", 1.7e9 + 10.0), ("1.7e9@0", 1.7e9)], &[100.0]);
}

/// Shapes of expressions, in which `_` is a subexpression, `$` and `%` are variables, and `#` is a number.
const ARITHMETIC: [&str; 8] =
    ["(+ _ _)", "(- _ _)", "(* _ _)", "(* _ _)", "(/ _ _)", "(* # _)", "(+ _ #)", "(pow _ 2)"];
const HAZARDS: [&str; 20] = [
    "(exp $)",
    "(exp (neg $))",
    "(exp (* # $))",
    "(exp (- $ %))",
    "(tanh $)",
    "(/ _ (cosh $))",
    "(/ (sinh $) $)",
    "(/ _ (+ 1 (exp (neg $))))",
    "(log (+ (exp (- $ (fmax $ %))) (exp (- % (fmax $ %)))))",
    "(/ (exp (- $ (fmax $ %))) (+ (exp (- $ (fmax $ %))) (exp (- % (fmax $ %)))))",
    "(* (- $ 1700000000) (+ (- $ 1700000000) #))",
    "(pow (- $ 2451545) 2)",
    "(/ _ $)",
    "(/ _ (* $ %))",
    "(/ _ (- $ %))",
    "(/ (pow (sin (/ $ 2)) 2) (* $ $))",
    "(if (> $ 0) _ _)",
    "(if (> $ 0) (/ 1 (+ 1 (exp (neg $)))) (/ (exp $) (+ 1 (exp $))))",
    "(if (< (fabs $) 1e-8) 1 (/ (sin $) $))",
    "(sqrt (+ (* $ $) (* % %)))",
];

fn random_program(random: &mut Random) -> Program {
    let variables = &["x", "y", "z"][..=random.below(3)];
    let hazards = [(); 4].map(|()| random.pick(&HAZARDS));
    let mut parts: Vec<String> = variables.iter().map(ToString::to_string).collect();
    for _ in 0..4 + random.below(10) {
        let shape = if random.below(2) == 0 { random.pick(&ARITHMETIC) } else { random.pick(&hazards) };
        let (first, second, mut part) = (random.pick(variables), random.pick(variables), String::new());
        for character in shape.chars() {
            match character {
                '_' => part += &random.pick(&parts),
                '$' => part += first,
                '%' => part += second,
                '#' => part += random.pick(&["2", "-2", "3", "1/2"]),
                _ => part.push(character),
            }
        }
        parts.extend(Some(part).filter(|part| part.len() < 400));
    }
    Program::new(&parts[parts.len() - 1 - random.below(4)..]).unwrap()
}

#[test]
fn random_programs_are_not_ruined() {
    let (mut tally, mut ruined_over_the_reals, mut cheaper, mut count) = (Tally::default(), 0, 0, 0);
    for mut random in seeds(150) {
        let input = random_program(&mut random);
        let optimized = optimize(&input, &[]);
        let ruin = find_ruin(&input, &optimized.program, &mut random, &mut tally);
        assert_eq!(ruin, None, "{input} => {}", optimized.program);
        let unguarded = optimize(&input, &[("keep-accuracy", "off")]).program;
        ruined_over_the_reals +=
            find_ruin(&input, &unguarded, &mut random, &mut Tally::default()).iter().count();
        cheaper += usize::from(optimized.cost_after < optimized.cost_before);
        count += 1;
    }
    assert!(tally.decided > tally.tried * 3 / 4, "{tally:?}");
    // The programs are ones that algebra can ruin, and the promise is not kept by leaving them alone.
    assert!(ruined_over_the_reals > count / 8 && cheaper > count / 2, "{ruined_over_the_reals}, {cheaper}");
}

#[test]
fn no_shared_program_is_ruined() {
    let (Some(corpus), Some(folder)) = (shared("corpus"), shared("programs")) else { return };
    let guarded = fs::read_to_string(corpus.join("guarded.txt")).unwrap();
    let files = ["kerr-christoffel.txt", "feynman-hessians.txt", "lennard-jones-hessian.txt"];
    let files = files.map(|name| fs::read_to_string(folder.join(name)).unwrap());
    let files = files.iter().map(|text| Program::new(&text.lines().collect::<Vec<_>>()).unwrap());
    for input in guarded.lines().map(program).chain(files) {
        let result = optimize(&input, &[]).program;
        assert_eq!(find_ruin(&input, &result, &mut Random::new(1), &mut Tally::default()), None, "{result}");
    }
}
