//! Tests of the normal form as a whole: from a term to its value, and back to proposals.

use eqsat_engine::{EGraph, Term};

use super::NormalForms;
use crate::algebra::laws::{LawSet, Laws};
use crate::algebra::pool::Pool;
use crate::numbers::{Budget, Random};
use crate::theory::domain::add_nodes;
use crate::theory::{Assumptions, Facts, Math, MathAnalysis};

fn all_laws() -> LawSet {
    let all = [Laws::Radical, Laws::Exponential, Laws::Hyperbolic, Laws::Circular, Laws::Gamma, Laws::Order];
    all.into_iter().fold(LawSet::NONE, LawSet::with)
}

/// Reads a term where `x > 1`, `y > 0` and `z` is any real, and hands its forms and its root to `inspect`. Constants
/// are not folded, so that the work is the normal form's.
fn read<T>(text: &str, allowed: LawSet, inspect: impl FnOnce(&mut NormalForms, usize) -> T) -> T {
    let term: Term<Math> = text.parse().unwrap();
    let mut egraph = EGraph::<Math, MathAnalysis>::new(MathAnalysis::new(false));
    let conditions = ["(> x 1)", "(> y 0)"].map(|condition| condition.parse().unwrap());
    Assumptions::new(conditions).unwrap().apply(&mut egraph).unwrap();
    let classes = add_nodes(&mut egraph, &term).unwrap();
    let facts: Vec<Facts> = classes.into_iter().map(|class| egraph.data(class).clone()).collect();
    let (mut pool, budget) = (Pool::default(), Budget::new(1_000_000, None));
    for (op, children) in term.nodes() {
        pool.push(op.clone(), children).unwrap();
    }
    inspect(&mut NormalForms::read(&mut pool, &facts, allowed, &budget), term.root())
}

fn are_equal_by(allowed: LawSet, a: &str, b: &str) -> bool {
    read(&format!("(- {a} {b})"), allowed, |forms, root| forms.values[root].as_ref().unwrap().is_zero())
}

fn are_equal(a: &str, b: &str) -> bool {
    are_equal_by(all_laws(), a, b)
}

fn proposals(text: &str) -> Vec<String> {
    read(text, all_laws(), |forms, root| {
        forms.proposals(root).into_iter().map(|node| forms.pool().term(node).to_string()).collect()
    })
}

/// The numerator and the denominator, multiplied out, are the same for both terms.
fn assert_same_fraction(a: &str, b: &str) {
    read(&format!("(f {a} {b})"), all_laws(), |forms, root| {
        let fraction = |place: usize| {
            let value = forms.values[forms.pool().children(root)[place]].as_ref().unwrap();
            forms.ring.expand_fraction(value).unwrap()
        };
        assert_eq!(fraction(0), fraction(1), "{a} and {b}");
    });
}

/// A rational function of `x` and `y` that is positive, and so can divide.
fn random_positive(random: &mut Random, depth: usize) -> String {
    if depth == 0 {
        return ["x", "y", "x", "y", "2", "3"][random.below(6)].to_owned();
    }
    let operator = ["+", "+", "*", "/"][random.below(4)];
    format!("({operator} {} {})", random_positive(random, depth - 1), random_positive(random, depth - 1))
}

#[test]
fn identities_come_to_zero_only_with_their_laws() {
    for (a, b) in [
        ("(+ (pow (sin z) 2) (pow (cos z) 2))", "1"),
        ("(sin (+ x z))", "(+ (* (sin x) (cos z)) (* (cos x) (sin z)))"),
        ("(sin (* -3 z))", "(- (* 4 (pow (sin z) 3)) (* 3 (sin z)))"),
        ("(cos (* 6 z))", "(- (* 2 (pow (cos (* 3 z)) 2)) 1)"),
        ("(exp z)", "(pow (exp (/ z 2)) 2)"),
        ("(log (* x y))", "(+ (log x) (log y))"),
        ("(- (pow (cosh z) 2) (pow (sinh z) 2))", "1"),
        ("(sqrt (* z z))", "(fabs z)"),
        ("(sqrt (+ 3 (sqrt 8)))", "(+ 1 (sqrt 2))"),
        ("(- (cos (/ PI 5)) (cos (/ (* 2 PI) 5)))", "1/2"),
        ("(+ (atan 1/2) (atan 1/3))", "(/ PI 4)"),
        ("(tgamma (+ x 1))", "(* x (tgamma x))"),
    ] {
        assert!(are_equal(a, b), "{a} and {b}");
        assert!(!are_equal_by(LawSet::NONE, a, b), "{a} and {b}, with no laws");
    }
}

#[test]
fn different_values_do_not_come_to_zero() {
    for (a, b) in [
        ("(sqrt (* z z))", "z"),
        ("(sin (* 2 z))", "(* 2 (sin z))"),
        ("(log (+ x y))", "(+ (log x) (log y))"),
        ("(asin (sin z))", "z"),
        ("(erf x)", "(erf y)"),
    ] {
        assert!(!are_equal(a, b), "{a} and {b}");
    }
}

#[test]
fn an_unknown_function_of_equal_arguments_is_one_generator() {
    assert!(are_equal("(erf (* z (+ z 1)))", "(erf (+ (* z z) z))"));
}

#[test]
fn fractions_are_cancelled() {
    assert_eq!(proposals("(/ (- (pow x 2) 1) (- x 1))")[0], "(+ x 1)");
    assert_eq!(proposals("(/ (- (pow x 2) (pow y 2)) (+ x y))")[0], "(- x y)");
    assert_eq!(proposals("(/ (- 4 (pow (cos z) 2)) (+ 2 (cos z)))")[0], "(- 2 (cos z))");
}

#[test]
fn a_fraction_that_may_lack_a_value_is_left_alone() {
    assert_eq!(proposals("(/ (- (pow z 2) 1) (- z 1))"), Vec::<String>::new());
}

#[test]
fn equal_rational_functions_get_equal_forms() {
    let mut random = Random::new(7);
    for _ in 0..25 {
        let [a, b, c] = [(); 3].map(|()| random_positive(&mut random, 2));
        let (product, distributed) = (format!("(* {a} (+ {b} {c}))"), format!("(+ (* {a} {b}) (* {a} {c}))"));
        assert_same_fraction(&product, &distributed);
        assert!(!are_equal(&product, &format!("(+ {distributed} 1)")), "{product}");
        assert_same_fraction(&format!("(+ (/ {a} {b}) {c})"), &format!("(/ (+ {a} (* {b} {c})) {b})"));
    }
}

#[test]
fn a_hidden_common_factor_is_cancelled() {
    let mut random = Random::new(8);
    for _ in 0..25 {
        let [a, b, c] = [(); 3].map(|()| random_positive(&mut random, 2));
        // Both sides are multiplied by `c + x`, term by term.
        let widened = format!("(/ (+ (* {a} {c}) (* {a} x)) (+ (* {b} {c}) (* {b} x)))");
        assert_same_fraction(&widened, &format!("(/ {a} {b})"));
    }
}

#[test]
fn every_proposal_has_the_value_of_its_term() {
    let (mut random, mut checked) = (Random::new(9), 0);
    for _ in 0..25 {
        let term = random_positive(&mut random, 3);
        for proposal in proposals(&term) {
            assert!(are_equal(&term, &proposal), "{term} and {proposal}");
            checked += 1;
        }
    }
    assert!(checked >= 10, "only {checked} proposals");
}
