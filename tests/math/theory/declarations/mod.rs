//! Theories: number domains, folds, facts, computed right sides, subsumption and phases.

mod check;
mod egg;
mod facts;
mod languages;
mod mistakes;
mod mutants;
mod numbers;
mod pitfalls;
mod primitives;
mod proofs;
mod redefined;
mod rules;

use std::ops::ControlFlow::Continue;

use eqsat::math::{Math, MathAnalysis, Options, Rules, saturate};
use eqsat::{EGraph, Extractor, Id, Report, Runner, TreeSize};

type Graph = EGraph<Math, MathAnalysis>;

#[track_caller]
fn rules(text: &str) -> Rules {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

/// An empty graph with proofs, under the theory of some rules.
fn graph(rules: &Rules) -> Graph {
    EGraph::with_proofs(MathAnalysis::default().with_theory(rules.theory().clone()))
}

fn run_with(egraph: &mut Graph, rules: &Rules, options: &Options) -> Report {
    let report = saturate(egraph, rules, options, &mut Runner::new(), |_, _| Ok(Continue(()))).unwrap();
    egraph.check_invariants().unwrap();
    report
}

fn run(egraph: &mut Graph, rules: &Rules) -> Report {
    run_with(egraph, rules, &Options::default())
}

fn smallest(egraph: &Graph, class: Id) -> String {
    Extractor::new(egraph, TreeSize).unwrap().term(class).unwrap().to_string()
}

/// Checks the smallest form of each input after a run of its own, and that the checker accepts the proof of it.
#[track_caller]
fn assert_smallest(text: &str, cases: &[(&str, &str)]) {
    let rules = rules(text);
    for &(input, wanted) in cases {
        let mut egraph = graph(&rules);
        let root = egraph.add_expr(input).unwrap();
        run(&mut egraph, &rules);
        assert_eq!(smallest(&egraph, root), wanted, "for {input}");
        let [from, to] = [input, wanted].map(|text| egraph.parse_term(text).unwrap());
        rules.check_proof(&egraph.explain(&from, &to).unwrap()).unwrap();
    }
}
