//! Shorthands, and generators of random terms.

use eqsat_engine::run::EveryRule;
use eqsat_engine::{
    Analysis, EGraph, Extractor, Id, Language, Limits, Report, RuleSet, Runner, Symbol, TreeSize,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn graph_of<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> (EGraph<Symbol>, Vec<Id>) {
    let mut egraph = EGraph::default();
    let roots = texts.into_iter().map(|text| egraph.add_expr(text.as_ref()).unwrap()).collect();
    (egraph, roots)
}

pub fn every_rule(limits: Limits) -> Runner {
    Runner::new().with_scheduler(EveryRule).with_limits(limits)
}

pub fn run<L: Language, A: Analysis<L>>(egraph: &mut EGraph<L, A>, rules: &str) -> Report {
    Runner::new().run(egraph, &RuleSet::parse(rules).unwrap()).unwrap()
}

pub fn best<L: Language, A: Analysis<L>>(egraph: &EGraph<L, A>, class: Id) -> String {
    Extractor::new(egraph, TreeSize).unwrap().term(class).unwrap().to_string()
}

/// Every node with its class, in the graph's own order.
pub fn dump(egraph: &EGraph<Symbol>) -> Vec<(String, Vec<Id>, Id)> {
    egraph.all_nodes().map(|node| (node.op.to_string(), node.children.to_vec(), node.class)).collect()
}

/// `leaf` under `depth` levels of `(f t t)`.
pub fn add_tower(egraph: &mut EGraph<Symbol>, leaf: &str, depth: usize) -> Id {
    let leaf = egraph.add(&leaf.into(), &[]).unwrap();
    (0..depth).fold(leaf, |below, _| egraph.add(&"f".into(), &[below, below]).unwrap())
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// The text of a term over `leaves`, with operators of one to four children.
pub fn term_text(leaves: &'static [&'static str], depth: u32) -> impl Strategy<Value = String> {
    let operators = [("g", 1), ("f", 1), ("f", 2), ("f", 2), ("h", 2), ("m", 3), ("w", 4)];
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(depth, 12, 2, move |inner| {
        (prop::sample::select(operators.to_vec()), prop::collection::vec(inner, 4))
            .prop_map(|((op, arity), children)| format!("({op} {})", children[..arity].join(" ")))
    })
}

pub fn ground_text() -> impl Strategy<Value = String> {
    term_text(&["a", "b", "c"], 3)
}

pub fn pattern_text() -> impl Strategy<Value = String> {
    term_text(&["?x", "?x", "?y", "?y", "?z", "a"], 2)
}
