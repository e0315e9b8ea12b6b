//! The checker's decisions. Those that it refuses matter most: each is false at some point.

use super::*;
use crate::numbers::Random;

const LIMIT: usize = 400_000;

fn parse(text: &str) -> Term<Math> {
    text.parse().unwrap()
}

/// Decides an equation under some assumptions, where the `valued` terms have values.
fn decide_given(sides: [&str; 2], assumptions: &[&str], valued: &[&str], limit: usize) -> Decision {
    let mut terms = TermBuilder::new();
    let sides = sides.map(|side| terms.push_term(&parse(side)).unwrap());
    let valued: Vec<usize> = valued.iter().map(|term| terms.push_term(&parse(term)).unwrap()).collect();
    let assumptions: Vec<Term<Math>> = assumptions.iter().map(|condition| parse(condition)).collect();
    Hypotheses { terms: &terms, assumptions: &assumptions, valued: &valued, interrupt: None }
        .decide(sides, limit)
}

/// Asserts the decision for an equation, with its sides in both orders.
#[track_caller]
fn assert_decision(left: &str, right: &str, assumptions: &[&str], expected: Decision) {
    for sides in [[left, right], [right, left]] {
        assert_eq!(decide_given(sides, assumptions, &[], LIMIT), expected, "{sides:?} given {assumptions:?}");
    }
}

#[test]
fn identities_hold_and_their_near_misses_do_not() {
    for [left, equal, near_miss] in [
        ["(* (+ x y) (- x y))", "(- (* x x) (* y y))", "(+ (* x x) (* y y))"],
        ["(+ (/ 1 x) (/ 1 y))", "(/ (+ x y) (* x y))", "(/ (- x y) (* x y))"],
        ["(+ 1/3 1/6)", "1/2", "0.50000000000000000000001"],
        ["(sqrt (* x x))", "(fabs x)", "x"],
        ["(cbrt (* x (* x x)))", "x", "(fabs x)"],
        ["(sqrt 8)", "(* 2 (sqrt 2))", "2.8284271247461903"],
        ["(sqrt (+ 3 (* 2 (sqrt 2))))", "(+ 1 (sqrt 2))", "(- -1 (sqrt 2))"],
        ["(sqrt (- 3 (* 2 (sqrt 2))))", "(- (sqrt 2) 1)", "(- 1 (sqrt 2))"],
        ["(exp (+ x y))", "(* (exp x) (exp y))", "(+ (exp x) (exp y))"],
        ["(log 12)", "(+ (* 2 (log 2)) (log 3))", "(+ (log 2) (* 2 (log 3)))"],
        ["(* (cosh x) (cosh x))", "(+ 1 (* (sinh x) (sinh x)))", "(- 1 (* (sinh x) (sinh x)))"],
        ["(sin (* 2 x))", "(* 2 (* (sin x) (cos x)))", "(* 2 (sin x))"],
        ["(cos (+ x PI_2))", "(neg (sin x))", "(sin x)"],
        ["(cos (/ PI 6))", "(/ (sqrt 3) 2)", "1/2"],
        ["(+ (atan 1/2) (atan 1/3))", "PI_4", "(+ PI_4 (* 2 PI))"],
        ["(tgamma 5)", "24", "120"],
        ["(+ (fmax x y) (fmin x y))", "(+ x y)", "(* 2 x)"],
        ["(if (< x 0) (neg x) x)", "(fabs x)", "(neg (fabs x))"],
        ["(not (< x y))", "(>= x y)", "(> x y)"],
        ["(and (< x y) (and (< y z) (< z x)))", "FALSE", "TRUE"],
        ["(f (+ x x))", "(f (* 2 x))", "(g (* 2 x))"],
    ] {
        assert_decision(left, equal, &[], Decision::Holds);
        assert_decision(left, near_miss, &[], Decision::NotShown);
    }
}

#[test]
fn sides_with_different_domains_agree_only_under_an_assumption_that_is_strong_enough() {
    for [left, right, enough, too_weak] in [
        ["(/ x x)", "1", "(!= x 0)", "(>= x 0)"],
        ["(/ (* x y) x)", "y", "(< x 0)", "(!= y 0)"],
        ["(/ (- (* x x) 1) (- x 1))", "(+ x 1)", "(> x 1)", "(>= x 1)"],
        ["(* 0 (/ 1 x))", "0", "(> x 0)", "(> x -1)"],
        ["(- (log x) (log x))", "0", "(> x 0)", "(>= x 0)"],
        ["(* (sqrt x) (sqrt x))", "x", "(>= x 0)", "(>= x -1)"],
        ["(exp (log x))", "x", "(> x 0)", "(!= x 0)"],
        ["(log (* x x))", "(* 2 (log x))", "(> x 0)", "(!= x 0)"],
        ["(* (tan x) (cos x))", "(sin x)", "(!= (cos x) 0)", "(!= (sin x) 0)"],
        ["(sin (asin x))", "x", "(== x 1/2)", "(> x 0)"],
    ] {
        assert_decision(left, right, &[], Decision::NotShown);
        assert_decision(left, right, &[too_weak], Decision::NotShown);
        assert_decision(left, right, &[enough], Decision::Holds);
    }
}

#[test]
fn a_term_that_has_a_value_grants_its_own_domain_and_no_more() {
    let cancelled = ["(/ (- (* x x) 1) (- x 1))", "(+ x 1)"];
    assert_eq!(decide_given(cancelled, &[], &[cancelled[0]], LIMIT), Decision::Holds);
    assert_eq!(decide_given(cancelled, &[], &["(/ 1 (+ x 1))"], LIMIT), Decision::NotShown);
    // An `if` has a value even where the branch that it skips has none.
    assert_eq!(decide_given(["(/ x x)", "1"], &[], &["(if (< y 0) (/ 1 x) 0)"], LIMIT), Decision::NotShown);
}

#[test]
fn running_out_of_work_never_accepts_a_false_equation() {
    let left = "(pow (+ x 1) 3)";
    let [equal, unequal] = [1, 2].map(|last| format!("(+ (* x (+ (* x (+ x 3)) 3)) {last})"));
    assert_eq!(decide_given([left, &equal], &[], &[], LIMIT), Decision::Holds);
    assert_eq!(decide_given([left, &equal], &[], &[], 10), Decision::OutOfWork);
    for limit in (0..2_000).step_by(37) {
        assert_ne!(decide_given([left, &unequal], &[], &[], limit), Decision::Holds, "{limit}");
    }
}

/// A term in `x` and `y`, made of these operators.
fn random_term(random: &mut Random, operators: &[Operator], depth: usize) -> String {
    const LEAVES: [&str; 7] = ["x", "x", "y", "0", "1", "-1", "2"];
    if depth == 0 || random.chance(0.2) {
        return LEAVES[random.below(LEAVES.len())].to_owned();
    }
    let operator = operators[random.below(operators.len())];
    let operands: Vec<String> =
        (0..operator.arity()).map(|_| random_term(random, operators, depth - 1)).collect();
    format!("({operator} {})", operands.join(" "))
}

#[test]
fn random_instances_of_the_distributive_law_hold_and_no_longer_when_shifted() {
    use Operator::*;
    let mut random = Random::new(1);
    for _ in 0..40 {
        let [a, b, c] = [(); 3].map(|()| random_term(&mut random, &[Add, Sub, Mul, Neg], 2));
        let (product, sum) = (format!("(* {a} (+ {b} {c}))"), format!("(+ (* {c} {a}) (* {a} {b}))"));
        assert_decision(&product, &sum, &[], Decision::Holds);
        assert_decision(&product, &format!("(+ {sum} 1/1000000)"), &[], Decision::NotShown);
    }
}

/// The exact value of a term at a point, or `None` where it divides by zero.
fn value_at(term: &Term<Math>, x: i64, y: i64) -> Option<Math> {
    term.fold(|op, operands: &[Option<Math>]| match op {
        Math::Number(_) => Some(op.clone()),
        Math::Symbol(name) => Some(Math::Number(if name.as_str() == "x" { x } else { y }.into())),
        Math::Operator(_) => op.evaluate(&operands.iter().map(Option::as_ref).collect::<Option<Vec<_>>>()?),
    })
}

#[test]
fn random_terms_that_are_accepted_as_equal_agree_at_every_point_of_a_grid() {
    use Operator::*;
    let mut random = Random::new(2);
    let operators = [Add, Sub, Mul, Div, Neg, Fabs, Fmax, Fmin];
    let samples: Vec<(String, Vec<Option<Math>>)> = (0..140)
        .map(|_| {
            let text = random_term(&mut random, &operators, 2);
            let term = parse(&text);
            let grid = (-2..=2).flat_map(|x| (-2..=2).map(move |y| (x, y)));
            (text, grid.map(|(x, y)| value_at(&term, x, y)).collect())
        })
        .collect();
    let (mut accepted, mut refused) = (0, 0);
    for (place, (left, left_values)) in samples.iter().enumerate() {
        // Only terms that agree on most of the grid could be confused.
        let is_close = |(right, values): &&(String, Vec<Option<Math>>)| {
            right != left && 2 * values.iter().zip(left_values).filter(|(a, b)| a == b).count() > values.len()
        };
        if let Some((right, right_values)) = samples[place..].iter().find(is_close) {
            if decide_given([left, right], &[], &[], LIMIT / 10) == Decision::Holds {
                assert_eq!(left_values, right_values, "{left} = {right}");
                accepted += 1;
            } else if left_values != right_values {
                refused += 1;
            }
        }
    }
    assert!(accepted >= 20 && refused >= 20, "{accepted} accepted and {refused} refused");
}
