//! The checker verifies declared folds and computed values.

use eqsat::math::{Math, Options, Simplifier};
use eqsat::{ErrorKind, Proof};
use fastrand::Rng;

use super::{graph, rules, run_with, smallest};

const SHIFTS: &str = "numbers integer  fold (+ ?a ?b) = (+ ?a ?b)  cancel: (- ?a ?a) => 0
    shifts: (shl (shl ?x ?a) ?b) => (shl ?x ?c) where ?c = (+ ?a ?b)";

fn prove(text: &str, from: &str, to: &str) -> Proof<Math> {
    Simplifier::with(rules(text), Options::default()).prove(from, to).unwrap()
}

#[test]
fn a_computed_step_is_shown_over_constants_and_verified() {
    let proof = prove(SHIFTS, "(shl (shl x (- y y)) (+ 1 2))", "(shl x 3)");
    assert!(
        proof.to_text().unwrap().ends_with("(shl (shl x 0) 3)  by constant folding\n= (shl x 3)  by shifts"),
        "{proof}"
    );
    assert_eq!(rules(SHIFTS).check_proof(&proof), Ok(vec![]));
    for (right, wrong) in
        [("?c = (+ ?a ?b)", "?c = (* ?a ?b)"), ("?c = (+ ?a ?b)", "?c = (div ?b ?a)"), (") = (+", ") = (*")]
    {
        let error = rules(&SHIFTS.replace(right, wrong)).check_proof(&proof).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsound, "{wrong}");
    }
}

#[test]
fn what_rests_on_facts_is_named_as_trusted() {
    let text = "numbers integer  fact low by max  fact low (sq ?a) = 0  same: y => (sq x)
        fold (negative ?a) = (if (>= (low ?a) 0) 0 (div 1 0))  bound: (bound ?a) => ?c where ?c = (low ?a)";
    let trusted = rules(text).check_proof(&prove(text, "(f (negative y) (bound y))", "(f 0 0)")).unwrap();
    assert_eq!(trusted.iter().map(ToString::to_string).collect::<Vec<_>>(), ["constant folding", "bound"]);
}

#[test]
fn a_conflict_under_a_theory_is_explained() {
    let simplifier = Simplifier::with(
        rules("numbers bits 4  fold (+ ?a ?b) = (bvadd ?a ?b)  grows: (+ ?a 1) => 15"),
        Options::default(),
    );
    let error = simplifier.simplify("(+ 15 1)").unwrap_err();
    assert_eq!(error.message(), "the rules are unsound: the constants 0 and 15 were made equal, by `grows`");
}

fn random_term(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 || rng.u8(..6) == 0 {
        return ["x", "y", "0", "1", "2", "0xf"][rng.usize(..6)].into();
    }
    let op = ["+", "+", "*", "-"][rng.usize(..4)];
    format!("({op} {} {})", random_term(rng, depth - 1), random_term(rng, depth - 1))
}

#[test]
fn proofs_through_pruned_subsumed_and_computed_nodes_check() {
    let rules = rules(
        "numbers bits 4  prune constants  fold (+ ?a ?b) = (bvadd ?a ?b)  fold (* ?a ?b) = (bvmul ?a ?b)
         swap: (+ ?a ?b) => (+ ?b ?a)  zero: (+ ?a 0) => ?a  one: (* ?a 1) => ?a  none: (* ?a 0) => 0  cancel: (- ?a ?a) => 0
         minus: (- ?a ?b) => (+ ?a ?c) where ?c = (bvneg ?b) subsume
         sums: (+ (+ ?x ?a) ?b) => (+ ?x ?c) where ?c = (+ ?a ?b)
         spread: (* (+ ?x ?a) ?b) => (+ (* ?x ?b) ?c) where ?c = (* ?a ?b)",
    );
    let mut options = Options::default();
    options.set("iter-limit", "6").unwrap();
    let (mut rng, mut verified) = (Rng::with_seed(3), 0);
    for _ in 0..200 {
        let (mut egraph, input) = (graph(&rules), random_term(&mut rng, 4));
        let root = egraph.add_expr(&input).unwrap();
        assert!(!matches!(
            run_with(&mut egraph, &rules, &options).stop_reason,
            eqsat::StopReason::Unsound(_)
        ));
        let [from, to] = [&input, &smallest(&egraph, root)].map(|text| egraph.parse_term(text).unwrap());
        let proof = egraph.explain(&from, &to).unwrap();
        verified += usize::from(
            rules.check_proof(&proof).unwrap_or_else(|error| panic!("{error}\n{proof}")).is_empty(),
        );
    }
    assert!(verified >= 190, "{verified}");
}
