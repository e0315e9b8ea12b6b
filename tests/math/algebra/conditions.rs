//! Conditions, extremes and rounding: their results, and the proofs of those.

use eqsat::Term;
use eqsat::math::{Assumptions, Math, Simplifier, infix};
use eqsat::proof::Reason;

use crate::simplify::properties::{assert_none, seeds};
use crate::support::random::Random;
use crate::support::reference::{Point, Value, evaluate};
use crate::term;
use crate::verify::checker::accepts;

/// The result in infix, if the checker accepts its proof with nothing trusted.
fn proved_result(input: &str) -> Result<String, String> {
    let simplifier = Simplifier::new().with_proofs(true);
    let result = simplifier.simplify(&infix::parse_spelled(input).unwrap()).unwrap();
    match simplifier.rules().check_proof(result.proof().unwrap()) {
        Ok(trusted) if trusted.is_empty() => Ok(result.spelling.to_infix(&result.term).unwrap()),
        outcome => Err(format!("{outcome:?}")),
    }
}

/// Each line is `INPUT -> RESULT`, or an input that stays as it is.
#[track_caller]
fn assert_proved(lines: &str) {
    let fault = |line: &str| {
        let (input, wanted) = line.split_once(" -> ").unwrap_or((line, line));
        let result = proved_result(input);
        (result.as_deref() != Ok(wanted)).then(|| format!("{input} gave {result:?}, not {wanted}"))
    };
    assert_none(&lines.trim().lines().map(str::trim).filter_map(fault).collect::<Vec<_>>());
}

#[test]
fn joined_conditions_bound_one_another() {
    assert_proved(
        "x > 1 and x < 0 -> FALSE
        x >= 0 or x <= 1 -> TRUE
        x > 0 and x > 1 -> x > 1
        if(x > 1 and x < 0, a, b) -> b
        1 < x and y > 0 and 0 > x -> FALSE
        x > 1 and x < 1 -> FALSE
        x >= 1 and x > 1 -> x > 1
        x > 1 or x >= 1 -> x >= 1
        x < 1 or x > 1 -> x != 1
        x > 1/3 and 3*x <= 1 -> FALSE
        x != 1 or x != 2 -> TRUE
        not (x > 1) or x > 0 -> TRUE
        x > y + 1 and x > y -> x > y + 1
        x > 0 and y > 0 and x + y > 0 -> x > 0 and y > 0
        abs(x) < 1 and x < 2 -> abs(x) < 1
        x^4 < 1 and x < 2 -> x^4 < 1
        x > 1 and (x < 0 or y > 0) -> x > 1 and y > 0
        (x > 2 or x < -2) and x != 0 -> x > 2 or x < -2
        x > 0 and x < 1
        x > 1 or x < 0",
    );
}

#[test]
fn any_condition_is_absorbed() {
    assert_proved(
        "p or (p and q) -> p
        p and (r or q or p) -> p
        (p and q) or (p and not q) -> p
        (p and q) or (p and r) -> p and (q or r)
        p and (not p or q) -> p and q
        (p or q) and (r or q or p) -> p or q
        isnan(x) or (y > 0 and isnan(x)) -> isnan(x)",
    );
}

#[test]
fn a_condition_that_may_lack_a_value_stays_and_keeps_its_guard() {
    assert_proved(
        "log(x) > 0 or log(x) <= 0
        p or p and log(x) > 0
        max(log(x), y) >= log(x)
        x > 0 and log(x) < y and x > 1
        x > 1 and log(x) < y and x > 0 -> x > 1 and log(x) < y
        log(x) > 0 or (log(x) > 0 and p) -> log(x) > 0",
    );
}

#[test]
fn conditions_are_simplified_beside_other_algebra() {
    let input = "if(x > 0 and x > 1, a, b) + (y^3 - 1)/(y^2 + y + 1) + sin(3*z) + 4*sin(z)^3";
    let result = proved_result(input).unwrap();
    assert!(result.contains("if(x > 1, a, b)") && !result.contains('^'), "{result}");
}

#[test]
fn long_conditions_are_simplified_and_proved() {
    let joined = |count, part: fn(usize) -> String| (0..count).map(part).collect::<Vec<_>>().join(" and ");
    assert_eq!(proved_result(&joined(30, |n| format!("x > {n}"))).unwrap(), "x > 29");
    let extremes = joined(10, |n| format!("max(a{n}, b{n}, c{n}) >= a{n}"));
    assert_eq!(proved_result(&format!("{extremes} and p")).unwrap(), "p");
    let unrelated = joined(20, |n| format!("(a{n} > 0 or b{n} >= 1)"));
    assert_eq!(proved_result(&format!("x > 1 and {unrelated} and x < 0")).unwrap(), "FALSE");
    let result = proved_result(&format!("x > 0 and {unrelated} and x > 1")).unwrap();
    assert_eq!(result.matches('x').count(), 1, "{result}");
}

#[test]
fn terms_and_factors_move_through_extremes() {
    assert_proved(
        "max(a + c, b + c) -> max(a, b) + c
        min(c + a, b + c) -> min(a, b) + c
        max(c - a, c - b) -> c - min(a, b)
        max(3*a, 3*b)/3 -> max(a, b)
        min(-3*a, -3*b)/-3 -> max(a, b)
        max(a/exp(c), b/exp(c)) -> max(a, b)/exp(c)
        min(0, n - c) + c -> min(n, c)
        c + max(n - c, 0) -> max(c, n)
        min(max(a + c, b + c), d + c) -> min(max(a, b), d) + c
        max(a, min(b, a)) -> a
        max(a*c, b*c)",
    );
}

#[test]
fn an_extreme_is_compared_by_its_operands() {
    assert_proved(
        "max(x, y) >= x -> TRUE
        min(x, y) > y -> FALSE
        max(x, y) > x -> y > x
        max(a, b, c, d, e, f) >= c -> TRUE
        min(x, y) <= max(x, z) -> TRUE
        max(x, y) + 1 > x -> TRUE
        2*min(x, y) <= x + y -> TRUE
        max(y, 1) >= 2 -> y >= 2
        max(x, y) >= z",
    );
}

#[test]
fn rounded_quotients_by_integers_combine() {
    assert_proved(
        "floor(floor(x/2)/3) -> floor(x/6)
        ceil(ceil(ceil(x/2)/3)/4) -> ceil(x/24)
        trunc(trunc(x/2)/3) -> trunc(x/6)
        floor((floor(x/2) + 1)/3) -> floor((x + 2)/6)
        floor(ceil(x)/-3) -> floor(x/-3)
        floor(floor(x/2)/-3)
        floor(ceil(x/2)/3)
        floor(floor(x/2)/1.5)",
    );
}

#[test]
fn hidden_squares_and_roots_of_magnitudes_are_verified() {
    assert_proved(
        "cosh(x)^2 < cosh(x) -> FALSE
        x^2 + cos(x)^2 >= 2*x*cos(x) -> TRUE
        x^2*y^2 + y^2 + x^2 + 1 < 2*y*x^2 + 2*y -> FALSE",
    );
    let [from, to] = ["y^2/((1/y^2)^(1/4) - y^2)", "abs(y)^(5/2)/(1 - abs(y)^(5/2))"];
    let [from_term, to_term] = [from, to].map(|text| infix::parse(text).unwrap());
    assert!(accepts([&from_term, &to_term], Reason::Algebra, &Assumptions::default(), true));
    proved_result(from).unwrap();
}

const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

fn random_condition(random: &mut Random, depth: usize) -> String {
    let operands =
        ["x", "x", "y", "(+ x y)", "(* x y)", "(* 2 x)", "(fabs x)", "(fmax x y)", "(fmin x 1)", "(/ 1 x)"];
    match random.below(if depth == 0 { 6 } else { 24 }) {
        0 => "p".into(),
        1..6 => {
            let (comparison, left) = (random.pick(&COMPARISONS), random.pick(&operands));
            format!("({comparison} {left} {})", random.pick(&["0", "1", "-1", "1/2", "y"]))
        }
        6..8 => format!("(not {})", random_condition(random, depth - 1)),
        _ => {
            let [a, b] = [(); 2].map(|()| random_condition(random, depth - 1));
            format!("({} {a} {b})", random.pick(&["and", "or"]))
        }
    }
}

/// Points on each bound of the random conditions, and between them.
fn grid() -> Vec<Point> {
    let mut points = Vec::new();
    for x in -6..=6 {
        for y in -6..=6 {
            for p in [false, true] {
                let values = [("x", Value::ratio(x, 4)), ("y", Value::ratio(y, 4)), ("p", Value::Truth(p))];
                points.push(values.map(|(name, value)| (name.to_owned(), value)).into());
            }
        }
    }
    points
}

fn differ(a: &Term<Math>, b: &Term<Math>, points: &[Point]) -> bool {
    points.iter().any(|point| evaluate(a, point).differs_from(&evaluate(b, point)))
}

#[test]
fn random_conditions_keep_their_truth_and_are_proved() {
    let (simplifier, points) = (Simplifier::new().with_proofs(true), grid());
    let (mut faults, mut shrunk) = (Vec::new(), 0);
    for mut random in seeds(200) {
        // Inside an `if`, a condition is not taken to have a value, so its domain must stay too.
        let input = term(&format!("(if {} 1 0)", random_condition(&mut random, 3)));
        let result = simplifier.simplify(&input).unwrap();
        shrunk += usize::from(result.term.tree_size() < input.tree_size());
        faults.extend(differ(&input, &result.term, &points).then(|| format!("{input} gave {}", result.term)));
        let checked = simplifier.rules().check_proof(result.proof().unwrap());
        faults.extend(checked.err().map(|error| format!("{input}: {error}")));
    }
    assert_none(&faults);
    assert!(shrunk > 100, "{shrunk}");
}

#[test]
fn a_changed_comparison_is_refused_where_it_matters() {
    let (points, mut faults, mut refuted) = (grid(), Vec::new(), 0);
    for mut random in seeds(600) {
        let text = random_condition(&mut random, 3);
        let [old, new] = [(); 2].map(|()| format!("({} ", random.pick(&COMPARISONS)));
        let [original, mutant] = [term(&text), term(&text.replacen(&old, &new, 1))];
        if differ(&original, &mutant, &points) {
            refuted += 1;
            let is_accepted = accepts([&original, &mutant], Reason::Algebra, &Assumptions::default(), false);
            faults.extend(is_accepted.then(|| format!("{original} = {mutant}")));
        }
    }
    assert_none(&faults);
    assert!(refuted > 100, "{refuted}");
}
