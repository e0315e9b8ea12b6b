//! `check_rules`: it passes what we ship, and refutes false mutants of it.

use eqsat::math::{Finding, Math, Options, RuleCheck, RuleGroups, Rules, Simplifier, check_rules};
use eqsat::{ErrorKind, Interrupt};

use super::rules;

pub(super) const INTEGER: &str = include_str!("../../../../examples/theories/integer.rules");
pub(super) const BITS: &str = include_str!("../../../../examples/theories/bits.rules");

fn check(rules: &Rules) -> Vec<RuleCheck> {
    check_rules(rules, &Options::default()).unwrap()
}

#[track_caller]
fn assert_finds(text: &str, finding: Finding, detail: &str) {
    let found = check(&rules(text)).pop().unwrap();
    assert!(found.finding == finding && found.detail.contains(detail), "{text}: {found}");
}

#[track_caller]
fn assert_passes(rules: &Rules, allowed: &[Finding]) {
    let others: Vec<_> = check(rules)
        .iter()
        .filter(|check| !allowed.contains(&check.finding))
        .map(|c| c.to_string())
        .collect();
    assert!(others.is_empty(), "\n{}", others.join("\n"));
}

const RIGHT: [Finding; 2] = [Finding::Sampled, Finding::Exhausted];

#[test]
fn the_built_in_rules_pass() {
    let mut built_in = Rules::from(RuleGroups::ALL);
    built_in.add_text(include_str!("../../../../src/theory/rules/alternatives.rules")).unwrap();
    assert_passes(&built_in, &RIGHT);
}

#[test]
fn the_example_theories_pass() {
    assert_passes(&rules(INTEGER), &RIGHT);
    assert_passes(&rules(BITS), &RIGHT);
    assert_passes(&rules(&BITS.replace("bits 32", "bits 3")), &[Finding::Exhausted]);
    let lambda = rules(include_str!("../../../../examples/theories/lambda.rules"));
    assert_passes(&lambda, &[Finding::Sampled, Finding::Exhausted, Finding::Unchecked]);
}

#[test]
fn the_example_theories_do_their_jobs() {
    let results = |theory, cases: &[(&str, &str)]| {
        crate::assert_results(&Simplifier::with(rules(theory), Options::default()), cases);
    };
    results(
        INTEGER,
        &[
            ("(/ -7 2)", "-4"),
            ("(< (+ (* (/ i 8) 8) (% j 8)) (+ i 8))", "1"),
            ("(== (+ (* 2 i) 1) (* 4 j))", "0"),
            ("(- (max (+ x 4) (+ y 4)) (max x y))", "4"),
        ],
    );
    results(
        BITS,
        &[
            ("(bvadd 0xffffffff 1)", "0"),
            ("(bvxor (bvxor x y) x)", "y"),
            ("(bvand (bvlshr x 24) 0xff)", "(bvlshr x 24)"),
            ("(bvsub (bvadd x y) x)", "y"),
        ],
    );
}

#[test]
fn a_wrong_rule_comes_with_its_values() {
    let found = check(&rules(
        "numbers bits 4\nfold (+ ?a ?b) = (bvadd ?a ?b)\nfold (< ?a ?b) = (< ?a ?b)\nup: (< ?a (+ ?a 1)) => true",
    ));
    assert_eq!(
        found[0].to_string(),
        "wrong: rule `up`: at ?a = 15, the left side is false and the right side is true"
    );
    assert_eq!(found[0].values, [("?a".into(), Math::Number(15.into()))]);
    for (text, detail) in [
        ("r: (sin (+ ?a ?b)) => (+ (sin ?a) (sin ?b))", "is about 0.9092974"),
        (
            "r: (log (* ?a ?b)) => (+ (log ?a) (log ?b))",
            "at ?a = -1, ?b = -1, the left side is 0 and the right side has no value",
        ),
        ("r: (< ?a ?b) => (not (> ?a ?b))", "?a = 0, ?b = 0"),
        ("r: (asin (sin ?a)) => ?a", "?a = 2"),
        ("r: (cos ?a) => 1 if (< (fabs ?a) 0.01)", "the right side is 1"),
        ("r: (erf ?a) => (tanh ?a)", "?a = 1"),
        ("r: (or ?p (and ?p ?q)) => ?q", "?p = TRUE, ?q = FALSE"),
        ("r: (== ?a ?b) => FALSE if (distinct ?a ?b)", "?a = 0, ?b = 0"),
        ("r: (fabs ?a) => ?a if (not (number ?a))", "?a = -1"),
        ("r: (* ?a ?b) => ?c where ?c = (+ ?a ?b)", "?a = 1, ?b = 0"),
        ("r: (* ?a ?b) => ?a if ?a = ?b", "?a = -1, ?b = -1"),
        ("r: ?p = (< ?a ?b) and ?p = (< ?b ?c) => (> ?a ?c)", "the left side is"),
        ("r: (fmin ?a 5000) => ?a", "the left side is 5000"),
        (
            "numbers bits 128\nfold (neg ?a) = (bvneg ?a)\nfold (= ?a ?b) = (= ?a ?b)\nr: (= ?a (neg ?a)) => (= ?a 0)",
            "?a = 1701411",
        ),
    ] {
        assert_finds(text, Finding::Wrong, detail);
    }
}

#[test]
fn the_numbers_of_a_rule_and_its_theory_are_tried_with_their_neighbours() {
    let wrap = "numbers integer
        fold (wrap ?a) = (- (mod (+ ?a 9223372036854775808) 18446744073709551616) 9223372036854775808)";
    assert_finds(&format!("{wrap}  r: (wrap ?a) => ?a"), Finding::Wrong, "?a = -9223372036854775809");
    let guarded = |high| format!("{wrap}  r: (wrap ?a) => ?a if (<= -9223372036854775808 ?a {high})");
    assert_finds(&guarded(1_u64 << 63), Finding::Wrong, "?a = 9223372036854775808");
    assert_finds(&guarded((1_u64 << 63) - 1), Finding::Sampled, "");
    assert_finds("r: (fmin ?a 1e30) => ?a if (> ?a 1e25)", Finding::Wrong, "the left side is 1000");
    assert_finds("r: (* ?a 2) => ?a if (== ?a 123456789)", Finding::Wrong, "?a = 123456789");
}

#[test]
fn what_is_not_certain_is_no_fault() {
    assert_finds("r: (/ ?a ?a) => 1", Finding::Warning, "at ?a = 0, the left side has no value");
    assert_finds("r: (f ?a) => ?a", Finding::Unchecked, "no fold gives `f` a value");
    assert_finds("numbers integer\nr: (+ ?a 0) => ?a", Finding::Unchecked, "no fold gives `+` a value");
    assert_finds("r: (+ ?a 1) => ?a if (== (* 3 ?a) 123456789)", Finding::Unchecked, "passes its guard");
    assert_finds("r: (not (not ?p)) => ?p", Finding::Exhausted, "2 in all");
    let power = "numbers integer\nfold (^ ?a ?n) = (pow ?a ?n)\nfold (* ?a ?b) = (* ?a ?b)\n";
    for right in [
        "r: (sqrt (pow ?a 2)) => (fabs ?a)",
        "r: (exp (log (+ (* ?a ?a) 1))) => (+ (* ?a ?a) 1)",
        "r: (sin PI) => 0",
        "r: (floor (* (sqrt 2) (sqrt 2))) => 2",
        "fold (root ?a) = (sqrt ?a)\nr: (fabs ?a) => (* (root (fabs ?a)) (root (fabs ?a)))",
        "fact low by max\nfact low ?n = (if (number ?n) ?n 0)\nr: (fabs ?a) => ?a if (>= (low ?a) 0)",
        &format!("{power}r: (* 0 ?n) => (* 0 (^ 3 ?n)) if (>= ?n 0)"),
    ] {
        assert_finds(right, Finding::Sampled, "sample");
    }
}

#[test]
fn an_interrupt_ends_the_check() {
    let (mut options, interrupt) = (Options::default(), Interrupt::new());
    interrupt.raise();
    options.interrupt = Some(interrupt);
    assert_eq!(check_rules(&RuleGroups::ALL.into(), &options).unwrap_err().kind(), ErrorKind::Interrupted);
}

#[test]
fn runs_and_actions_are_tried() {
    let sums = "numbers integer  variadic + associative commutative  fold (+ ?xs...) = (+ ?xs...)  fold (* ?a ?b) = (* ?a ?b)";
    let finding = |rule: &str| {
        let checks = check(&rules(&format!("{sums}  r: {rule}")));
        checks.into_iter().find(|check| check.rule == "r").unwrap().finding
    };
    assert_eq!(finding("(* ?a (+ ?xs...)) => (+ (* ?a ?xs)...)"), Finding::Sampled);
    assert_eq!(finding("(+ ?a (+ ?xs...)) => (+ (+ ?a ?xs)...)"), Finding::Wrong);
    assert_eq!(finding("(* ?a 1) => ?a and (+ ?a 1) = ?a"), Finding::Wrong);
    assert_eq!(finding("(?op ?a ?b) => (?op ?b ?a)"), Finding::Unchecked);
}

#[test]
fn a_declared_law_is_checked_against_the_folds() {
    let checks = check(&rules("numbers integer  variadic sub commutative  fold (sub ?a ?b) = (- ?a ?b)"));
    let [law] = &checks[..] else { panic!("{checks:?}") };
    assert_eq!((&*law.rule, law.finding), ("sub is commutative", Finding::Wrong));
}
