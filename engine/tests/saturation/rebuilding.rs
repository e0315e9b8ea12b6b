//! Rebuilding, against a naive congruence closure, and the invariants that it restores.

use std::collections::BTreeSet;

use eqsat_engine::{Analysis, EGraph, ErrorKind, Symbol};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::naive::Twins;
use crate::support::{add_tower, graph_of, run, seeded, term_text};

#[derive(Clone, Debug)]
pub enum Action {
    Add(String),
    Union(usize, usize),
    Rebuild,
}

/// Long enough that rebuilding goes from scans to lists of parents and back.
pub fn actions() -> impl Strategy<Value = Vec<Action>> {
    let add =
        term_text(&["a", "b", "c", "d", "e", "i", "j", "k", "l", "n", "o", "p"], 3).prop_map(Action::Add);
    let union = (0..9999_usize, 0..9999_usize).prop_map(|(a, b)| Action::Union(a, b));
    vec(prop_oneof![add, union, Just(Action::Rebuild)], 1..200)
}

pub fn assert_invariants<A: Analysis<Symbol>>(egraph: &EGraph<Symbol, A>) {
    assert!(egraph.is_rebuilt());
    assert_eq!(egraph.check_invariants(), Ok(()));
    let distinct: BTreeSet<_> = egraph.all_nodes().map(|node| (node.op, node.children)).collect();
    assert_eq!(distinct.len(), egraph.node_count(), "congruent nodes are one");
    for node in egraph.all_nodes() {
        assert!(node.children.iter().all(|&child| egraph.find(child) == child), "children are canonical");
        assert_eq!(egraph.lookup(node.op, node.children), Some(node.class), "the hashcons finds each node");
    }
    let by_class = egraph.classes().flat_map(|class| egraph.nodes(class).map(move |node| (node.id, class)));
    let mut by_class: Vec<_> = by_class.collect();
    by_class.sort();
    assert_eq!(by_class, egraph.all_nodes().map(|node| (node.id, node.class)).collect::<Vec<_>>());
    assert_eq!(egraph.classes().count(), egraph.class_count());
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn rebuilding_gives_the_congruence_closure(actions in actions()) {
        let mut twins = Twins::default();
        twins.add("a");
        for action in actions.iter().chain([&Action::Rebuild]) {
            match *action {
                Action::Add(ref text) => twins.add(text),
                Action::Union(a, b) => twins.union(a, b),
                Action::Rebuild => {
                    twins.rebuild();
                    twins.assert_agree();
                    assert_invariants(&twins.real);
                }
            }
            prop_assert_eq!(twins.real.check_invariants(), Ok(()));
        }
    }
}

#[test]
fn a_merge_climbs_two_long_chains() {
    let mut egraph = EGraph::default();
    let tops = ["x", "y"].map(|leaf| add_tower(&mut egraph, leaf, 100_000));
    run(&mut egraph, "r: x => y");
    assert!(egraph.are_equal(tops[0], tops[1]));
    assert_eq!((egraph.node_count(), egraph.class_count()), (100_002, 100_001));
    assert_invariants(&egraph);
}

#[test]
fn an_operator_may_have_a_hundred_thousand_children() {
    let list = |prefix: &str| {
        format!("(list{})", (0..100_000).map(|i| format!(" ({prefix} a{i})")).collect::<String>())
    };
    let (mut egraph, roots) = graph_of([list("f"), list("g")]);
    run(&mut egraph, "r: (f ?x) => (g ?x)");
    assert!(egraph.are_equal(roots[0], roots[1]));
}

#[test]
fn a_copy_is_independent_and_has_the_same_ids() {
    let (mut egraph, roots) = graph_of(["(f a)", "(f b)"]);
    let copy = egraph.try_clone().unwrap();
    run(&mut egraph, "r: a => b");
    assert!(egraph.are_equal(roots[0], roots[1]) && !copy.are_equal(roots[0], roots[1]));
    assert_eq!(copy.lookup_term(&"(f b)".parse().unwrap()), Some(roots[1]));
}

#[test]
fn an_id_of_another_graph_is_refused() {
    let (_, foreign) = graph_of(["(f (g a))"]);
    let (mut egraph, roots) = graph_of(["a"]);
    assert_eq!(egraph.id(4_000_000_000).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert!(egraph.add(&"f".into(), &foreign).is_err() && egraph.union(roots[0], foreign[0]).is_err());
    assert_eq!(egraph.node_count(), 1);
}
