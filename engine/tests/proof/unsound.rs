//! An unsound run shows the rules that joined two constants.

use eqsat_engine::{Rewrite, StopReason};

use crate::support::{Graph, Rules, fold, graph_of, lines, run};

#[test]
fn the_chain_names_both_constants_and_the_rules_between() {
    let rules = "subtract-self: (- ?a ?a) => 0  divide-self: (/ ?a ?a) => 1  divide-zero: (/ 0 ?a) => 0";
    let (mut egraph, rules) = (graph_of(&["(/ (- y y) (- y y))"]), Rules::parse(rules).unwrap());
    assert!(matches!(run(&mut egraph, &rules).stop_reason, StopReason::Unsound(_)));
    let proof = egraph.explain_conflict().unwrap().unwrap();
    proof.check(rules.rules(), fold).unwrap();
    let expected = [
        "1",
        "= (/ (- y y) (- y y))  by divide-self, reversed",
        "= (/ 0 (- y y))  by subtract-self",
        "= 0  by divide-zero",
    ];
    assert_eq!(lines(&proof), expected);
}

#[test]
fn a_guarded_rule_is_not_blamed_for_what_the_conflict_merged() {
    let guarded = Rewrite::new("divide-self", "(/ ?a ?a)", "1")
        .unwrap()
        .when(|egraph: &Graph, found| Ok(egraph.data(found.get("?a")?).is_some_and(|value| value != 0)));
    let wrong = [
        ("late", "(f ?a)", "(g ?a)"),
        ("one", "(g ?a)", "1"),
        ("zero", "(g ?a)", "(/ 0 0)"),
        ("any", "(/ 0 ?a)", "0"),
    ];
    let wrong = wrong.map(|(name, left, right)| Rewrite::new(name, left, right).unwrap());
    let rules = Rules::new([guarded].into_iter().chain(wrong)).unwrap();
    let mut egraph = graph_of(&["(/ 1 1)", "(f x)"]);
    run(&mut egraph, &rules);
    let text = egraph.explain_conflict().unwrap().unwrap().to_string();
    assert_eq!(text, "1\n= (g x)  by one, reversed\n= (/ 0 0)  by zero\n= 0  by any");
}

#[test]
fn a_fold_can_be_the_last_link() {
    let (mut egraph, rules) =
        (graph_of(&["(+ x 1)"]), Rules::parse("wrong: (+ ?a 1) => ?a  five: x => 5").unwrap());
    run(&mut egraph, &rules);
    let proof = egraph.explain_conflict().unwrap().unwrap();
    proof.check(rules.rules(), fold).unwrap();
    let mut ends = [proof.from().to_string(), proof.to().to_string()];
    ends.sort();
    assert_eq!(ends, ["5", "6"]);
    assert!(proof.to_string().contains("by wrong"));
}

#[test]
fn a_sound_graph_has_no_conflict() {
    assert!(graph_of(&["(+ 1 2)", "(* 3 x)"]).explain_conflict().unwrap().is_none());
}
