//! Tree extraction.

use eqsat_engine::extract::cost_fn;
use eqsat_engine::{EGraph, ErrorKind, Extractor, Limits, RuleSet, Symbol, Term, TreeSize};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support::{add_tower, best, every_rule, graph_of, ground_text, run, seeded};

fn weight(op: &Symbol) -> u64 {
    u64::from(op.as_str().as_bytes()[0] % 4)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn each_class_gets_a_cheapest_term_of_its_own(terms in vec(ground_text(), 1..12), merges in vec((0..99_u32, 0..99_u32), 0..8)) {
        let (mut egraph, _) = graph_of(terms);
        for (a, b) in merges {
            let [a, b] = [a, b].map(|number| egraph.id(number % egraph.id_limit() as u32).unwrap());
            egraph.union(a, b).unwrap();
        }
        egraph.rebuild().unwrap();
        let cost_of = |op: &Symbol, children: &[u64]| weight(op) + children.iter().sum::<u64>();
        let extractor = Extractor::new(&egraph, cost_fn(|_, node, children: &[u64]| cost_of(node.op, children))).unwrap();
        let by_size = Extractor::new(&egraph, TreeSize).unwrap();
        for node in egraph.all_nodes() {
            let term = extractor.term(node.class).unwrap();
            prop_assert_eq!(egraph.lookup_term(&term), Some(node.class));
            prop_assert_eq!(term.fold(cost_of), *extractor.cost(node.class).unwrap());
            let children: Vec<u64> = node.children.iter().map(|&child| *extractor.cost(child).unwrap()).collect();
            prop_assert!(term.fold(cost_of) <= cost_of(node.op, &children));

            let smallest = by_size.term(node.class).unwrap();
            prop_assert_eq!((egraph.lookup_term(&smallest), &smallest.tree_size()), (Some(node.class), by_size.cost(node.class).unwrap()));
            prop_assert!(smallest.tree_size() <= node.children.iter().fold(1, |size, &child| size + by_size.cost(child).unwrap()));
        }
    }
}

#[test]
fn a_term_a_million_deep_needs_no_stack() {
    let work = || {
        let chain = |leaf: &str| format!("{}{leaf}{}", "(s ".repeat(1_000_000), ")".repeat(1_000_000));
        let (mut egraph, roots) = graph_of([chain("(z z)")]);
        every_rule(Limits::NONE).run(&mut egraph, &RuleSet::parse("r: (z z) => w").unwrap()).unwrap();
        assert!(best(&egraph.clone(), roots[0]) == chain("w"));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn costs_saturate_and_a_huge_tree_prints_only_in_shared_form() {
    let mut egraph = EGraph::default();
    let tower = add_tower(&mut egraph, "x", 63);
    let root = egraph.add(&"g".into(), &[tower]).unwrap();
    run(&mut egraph, "r: (g ?a) => (h y)");
    assert_eq!(best(&egraph, root), "(h y)");

    let term = Extractor::new(&egraph, TreeSize).unwrap().term(tower).unwrap();
    assert_eq!(term.to_text().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(Term::parse(&term.to_shared_text()), Ok(term));
}

#[test]
fn a_free_cycle_gives_a_finite_term_and_a_bad_cost_is_an_error() {
    let (mut egraph, roots) = graph_of(["x"]);
    run(&mut egraph, "r: ?a => (id ?a)");
    let with_id_costing = |price: f64| {
        let cost = cost_fn(move |_, _, children: &[f64]| children.first().map_or(1.0, |child| child * price));
        Extractor::new(&egraph, cost).and_then(|extractor| extractor.term(roots[0]))
    };
    assert_eq!(with_id_costing(1.0).unwrap().to_string(), "x");
    assert_eq!(egraph.lookup_term(&with_id_costing(0.5).unwrap()), Some(roots[0]));
    for price in [-2.0, f64::NAN] {
        assert!(with_id_costing(price).unwrap_err().message().contains("the cost of `id`"));
    }
}

#[test]
fn a_node_may_cost_less_than_its_child() {
    let (mut egraph, roots) = graph_of(["(f (g a))", "(g a)", "(free (g (g (g b))))"]);
    egraph.union(roots[1], roots[2]).unwrap();
    let cost = cost_fn(|_: &EGraph<Symbol>, node, children: &[u64]| match node.op.as_str() {
        "free" => 0,
        _ => 1 + children.iter().sum::<u64>(),
    });
    let extractor = Extractor::new(&egraph, cost).unwrap();
    assert_eq!(extractor.term(roots[0]).unwrap().to_string(), "(f (free (g (g (g b)))))");
}
