//! The matcher and whole iterations, against the naive graph.

use std::collections::{BTreeMap, BTreeSet};

use eqsat_engine::{Limits, Pattern, Rewrite, RuleSet, StopReason, Symbol};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::naive::Twins;
use crate::support::{best, every_rule, graph_of, ground_text, pattern_text, run, seeded};

fn twins() -> impl Strategy<Value = (Vec<String>, Vec<(usize, usize)>)> {
    (vec(ground_text(), 1..12), vec((0..999_usize, 0..999_usize), 0..6))
}

fn build((terms, merges): &(Vec<String>, Vec<(usize, usize)>)) -> Twins {
    let mut twins = Twins::default();
    terms.iter().for_each(|text| twins.add(text));
    merges.iter().for_each(|&(a, b)| twins.union(a, b));
    twins.rebuild();
    twins
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_matcher_finds_what_the_naive_one_does(recipe in twins(), patterns in vec(pattern_text(), 6)) {
        let mut twins = build(&recipe);
        let label: BTreeMap<_, _> = twins.ids.iter().map(|&(a, b)| (twins.real.find(a), twins.naive.find(b))).collect();
        for pattern in patterns.iter().map(|text| Pattern::parse(text).unwrap()) {
            let matches = twins.real.search(&pattern).unwrap();
            let found: BTreeSet<_> = matches.iter().map(|found| {
                let values = found.values().iter().map(|id| label[id]);
                (label[&found.class()], found.variables().iter().cloned().zip(values).collect())
            }).collect();
            prop_assert_eq!(found.len(), matches.len(), "{} has a match twice", pattern);
            prop_assert_eq!(found, twins.naive.search(&pattern), "{}", pattern);
        }
    }

    #[test]
    fn runs_grow_the_graph_as_naive_iterations_do(recipe in twins(), sides in vec((pattern_text(), pattern_text()), 1..6)) {
        let mut twins = build(&recipe);
        let rules: Vec<Rewrite<Symbol>> = sides.iter().filter_map(|(l, r)| Rewrite::new("r", l, r).ok()).collect();
        let sides: Vec<_> = rules.iter().map(|rule| (rule.left().clone(), rule.right().unwrap().clone())).collect();
        let rules = RuleSet::new(rules).unwrap();
        let trial = every_rule(Limits::NONE.with_iterations(5).with_nodes(250)).run(&mut twins.real.clone(), &rules).unwrap();
        let whole_iterations = trial.iterations.len() - usize::from(trial.stop_reason == StopReason::NodeLimit);

        let report = every_rule(Limits::NONE.with_iterations(whole_iterations)).run(&mut twins.real, &rules).unwrap();
        for iteration in &report.iterations {
            let matches: usize = sides.iter().map(|(left, _)| twins.naive.search(left).len()).sum();
            twins.naive.step(&sides);
            prop_assert_eq!((iteration.matches(), (iteration.nodes, iteration.classes)), (matches, twins.naive.size()));
        }
        twins.assert_agree();
        prop_assert_eq!(twins.real.check_invariants(), Ok(()));
        if report.stop_reason == StopReason::Saturated {
            twins.naive.step(&sides);
            twins.assert_agree();
        }
    }
}

#[test]
fn a_repeated_literal_must_match_in_each_place() {
    let (mut egraph, roots) = graph_of(["(m a 1 0)", "(m b 0 1)", "(m c 0 0)"]);
    run(&mut egraph, "r: (m ?x 0 0) => ?x");
    assert_eq!(
        roots.iter().map(|&root| best(&egraph, root)).collect::<Vec<_>>(),
        ["(m a 1 0)", "(m b 0 1)", "c"]
    );
}

#[test]
fn arity_is_part_of_an_operator() {
    let (mut egraph, _) = graph_of(["(f a b)"]);
    assert_eq!(run(&mut egraph, "r: (f ?x) => ?x").iterations[0].matches(), 0);
}

#[test]
fn a_bare_variable_matches_every_class() {
    let (mut egraph, roots) = graph_of(["q"]);
    assert_eq!(run(&mut egraph, "r: ?a => (* ?a 1)").stop_reason, StopReason::Saturated);
    assert_eq!((egraph.class_count(), best(&egraph, roots[0]).as_str()), (2, "q"));
}

#[test]
fn the_deepest_and_widest_patterns_match() {
    let deep = |leaf: &str| format!("{}{leaf}{}", "(s ".repeat(1999), ")".repeat(1999));
    let wide = |prefix: &str| {
        format!("(w{})", (0..1999).map(|i| format!(" {prefix}{}", i % 1000)).collect::<String>())
    };
    let (mut egraph, roots) = graph_of([deep("z"), wide("c")]);
    run(&mut egraph, &format!("deep: {} => ?x  wide: {} => ?v999", deep("?x"), wide("?v")));
    assert_eq!([best(&egraph, roots[0]), best(&egraph, roots[1])], ["z", "c999"]);
}

#[test]
fn a_search_can_be_cut_short() {
    let (mut egraph, _) = graph_of((0..1000).map(|i| format!("(g a{i})")));
    let pattern = Pattern::parse("(g ?x)").unwrap();
    let sizes = [10, 1000].map(|limit| egraph.search_until(&pattern, limit, || false).unwrap());
    assert_eq!(sizes.map(|found| (found.len(), found.is_complete())), [(10, false), (1000, true)]);
    assert!(!egraph.search_until(&pattern, 1000, || true).unwrap().is_complete());
}

#[test]
fn a_pruned_node_is_found_by_adding_but_not_by_matching() {
    let (mut egraph, roots) = graph_of(["(f a)", "b", "(f c)"]);
    egraph.union(roots[0], roots[1]).unwrap();
    egraph.prune(|_, node| node.class == roots[0] && !node.children.is_empty());
    assert_eq!(egraph.search(&"(f ?x)".parse().unwrap()).unwrap().len(), 1);
    assert_eq!(egraph.add_expr("(f a)").unwrap(), roots[0]);
    assert_eq!((egraph.nodes(roots[0]).count(), egraph.node_count()), (1, 4));

    run(&mut egraph, "r: a => c");
    assert!(egraph.are_equal(roots[1], roots[2]));
    assert_eq!((egraph.nodes(roots[0]).count(), egraph.node_count()), (2, 4));
    assert_eq!(egraph.check_invariants(), Ok(()));
}
