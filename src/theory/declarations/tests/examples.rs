//! Small theories, from their text to the merges of their rules.

use eqsat_engine::{EGraph, Runner};

use crate::theory::{MathAnalysis, Rules};

/// Whether running the rules on `term` makes it equal to `goal`.
fn reaches(rules: &Rules, term: &str, goal: &str) -> bool {
    let mut egraph = EGraph::new(MathAnalysis::default().with_theory(rules.theory().clone()));
    let (term, goal) = (egraph.add_expr(term).unwrap(), egraph.add_expr(goal).unwrap());
    Runner::new().run(&mut egraph, rules.compiled().unwrap()).unwrap();
    egraph.are_equal(term, goal)
}

#[test]
fn a_guard_reads_a_declared_fact() {
    let text = "numbers integer
        fact low by max
        fact low ?a = ?a
        fact low (abs ?a) = 0
        fact low (+ ?a ?b) = (+ (low ?a) (low ?b))
        positive: (sign ?a) => 1 if (> (low ?a) 0)";
    let rules = text.parse().unwrap();
    assert!(reaches(&rules, "(sign (+ (abs x) 2))", "1"));
    assert!(!reaches(&rules, "(sign (abs x))", "1"));
    assert!(!reaches(&rules, "(sign (+ x 2))", "1"));
}

#[test]
fn a_negated_part_about_ranges_must_be_refuted() {
    let rules = "r: (f ?a ?b) => yes if (and (symbol ?a) (not (or (symbol ?b) (< ?b 0))))".parse().unwrap();
    assert!(reaches(&rules, "(f x (* y y))", "yes"));
    assert!(!reaches(&rules, "(f x (+ y 1))", "yes"));
    assert!(!reaches(&rules, "(f 1 (* y y))", "yes"));
}

#[test]
fn a_later_declaration_holds_for_an_earlier_rule() {
    let mut rules: Rules = "ones: (not 0) => -1".parse().unwrap();
    assert!(!reaches(&rules, "(not 0)", "255"));
    rules.add_text("numbers bits 8").unwrap();
    assert!(reaches(&rules, "(not 0)", "255"));
}
