//! Weights, depth, forbidden operators, several results and shared results, on worked examples.

use eqsat_engine::extract::{
    Depth, FlatGraph, IlpOptions, Optimality, Weights, cost_fn, k_cheapest, variants,
};
use eqsat_engine::{EGraph, Error, ErrorKind, Extractor, Symbol, Term, TreeSize};

use crate::support::{check, flat_graph, grown, unit_costs};

const DOUBLING: &str = "add: (* ?a 2) => (+ ?a ?a)\nshift: (* ?a 2) => (<< ?a 1)";

fn texts<C>(results: Vec<(C, Term<Symbol>)>) -> Vec<String> {
    results.into_iter().map(|(_, term)| term.to_string()).collect()
}

#[test]
fn weights_decide_between_equal_terms() {
    let (egraph, root) = grown("(* x 2)", DOUBLING);
    let best = |weights: &Weights| Extractor::new(&egraph, weights)?.term(root).map(|term| term.to_string());
    let mut weights = Weights::new();
    assert_eq!(best(weights.set("<<", 0.5).unwrap()).unwrap(), "(<< x 1)");
    assert_eq!(best(weights.forbid("1").set("*", 3.0).unwrap()).unwrap(), "(+ x x)");
    assert_eq!(best(weights.set_default(10.0).unwrap()).unwrap(), "(* x 2)");
}

#[test]
fn depth_prefers_the_balanced_sum() {
    let (egraph, root) = grown("(+ a (+ b (+ c d)))", "regroup: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)");
    let extractor = Extractor::new(&egraph, Depth).unwrap();
    assert_eq!(extractor.term(root).unwrap().to_string(), "(+ (+ a b) (+ c d))");
    assert_eq!(extractor.cost(root), Ok(&3));
}

#[test]
fn where_no_term_remains_every_extractor_says_so() {
    let (egraph, root) = grown("(* x 2)", DOUBLING);
    let mut weights = Weights::new();
    weights.forbid("x");
    let flat = FlatGraph::new(&egraph, &[root], |node| Ok(weights.of(node.op))).unwrap();
    let errors = [
        Extractor::new(&egraph, &weights).unwrap().term(root).unwrap_err(),
        k_cheapest(&egraph, &weights, root, 3).unwrap_err(),
        variants(&egraph, &weights, root).unwrap_err(),
        flat.extract_tree().unwrap_err(),
        flat.extract_dag().unwrap_err(),
        flat.extract_ilp(&IlpOptions::default()).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::NotFound);
        assert!(
            error.message().contains("forbidden") && error.message().contains(&root.to_string()),
            "{error}"
        );
    }
}

#[test]
fn a_negative_or_nan_cost_is_an_error_that_names_the_operator() {
    let (egraph, root) = grown("x", "");
    for bad in [-1.0, f64::NAN, f64::NEG_INFINITY] {
        let errors = [
            Weights::new().set("x", bad).unwrap_err(),
            FlatGraph::new(&egraph, &[root], |_| Ok(bad)).unwrap_err(),
            k_cheapest(&egraph, cost_fn(|_, _, _: &[f64]| bad), root, 2).unwrap_err(),
        ];
        for error in errors {
            assert_eq!(error.kind(), ErrorKind::InvalidArgument);
            assert!(error.message().contains("`x`"), "{error}");
        }
    }
}

#[test]
fn a_failing_cost_reaches_the_caller() {
    let (egraph, root) = grown("x", "");
    let failure = Error::new(ErrorKind::Callback, "no price list");
    assert_eq!(FlatGraph::new(&egraph, &[root], |_| Err(failure.clone())).unwrap_err(), failure);
}

#[test]
fn a_cycle_that_costs_nothing_gives_finite_terms() {
    let (egraph, root) = grown("x", "wrap: ?a => (id ?a)");
    let mut weights = Weights::new();
    weights.set("id", 0.0).unwrap();
    let flat = FlatGraph::new(&egraph, &[root], |node| Ok(weights.of(node.op))).unwrap();
    for result in [flat.extract_tree(), flat.extract_dag(), flat.extract_ilp(&IlpOptions::default())] {
        assert_eq!(result.unwrap().to_shared_text().unwrap(), "x");
    }
    assert_eq!(texts(k_cheapest(&egraph, &weights, root, 3).unwrap()), ["x", "(id x)", "(id (id x))"]);
}

#[test]
fn a_cost_that_falls_around_a_cycle_is_an_error_not_a_hang() {
    let (egraph, root) = grown("x", "wrap: ?a => (id ?a)");
    let halving = || cost_fn(|_, _, children: &[f64]| children.first().map_or(1.0, |cost| cost / 2.0));
    assert_eq!(k_cheapest(&egraph, halving(), root, 3).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(variants(&egraph, halving(), root).unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn k_cheapest_stops_at_the_last_term_and_variants_give_one_for_each_node() {
    let (egraph, root) = grown("(* (neg (neg x)) 2)", &format!("{DOUBLING}\nplain: (neg (neg x)) => y"));
    assert_eq!(k_cheapest(&egraph, TreeSize, root, usize::MAX).unwrap().len(), 2 + 4 + 2);
    assert_eq!(texts(variants(&egraph, TreeSize, root).unwrap()), ["(* y 2)", "(+ y y)", "(<< y 1)"]);
}

#[test]
fn ranking_asks_for_a_rebuilt_graph() {
    let mut egraph = EGraph::<Symbol>::default();
    let [a, b, root] = ["a", "b", "(f (g a) (g b))"].map(|text| egraph.add_expr(text).unwrap());
    egraph.union(a, b).unwrap();
    assert!(k_cheapest(&egraph, TreeSize, root, 9).unwrap_err().message().contains("rebuild"));
    egraph.rebuild().unwrap();
    assert_eq!(k_cheapest(&egraph, TreeSize, root, 9).unwrap().len(), 4);
}

#[test]
fn sharing_changes_which_terms_are_best() {
    let mut egraph = EGraph::<Symbol>::default();
    let mut roots = Vec::new();
    for (alone, sharing) in [("(p (q (r x)))", "(f (a (b (c x))))"), ("(s (t (u x)))", "(g (a (b (c x))))")] {
        let [alone, sharing] = [alone, sharing].map(|text| egraph.add_expr(text).unwrap());
        egraph.union(alone, sharing).unwrap();
        roots.push(alone);
    }
    let flat = unit_costs(&egraph, &roots);
    let tree = flat.extract_tree().unwrap();
    assert_eq!((tree.tree_cost(), tree.dag_cost()), (8.0, 7.0));

    let shared = flat.extract_dag().unwrap();
    assert_eq!(
        (shared.tree_cost(), shared.dag_cost(), shared.optimality()),
        (10.0, 6.0, Optimality::Heuristic)
    );
    assert_eq!(shared.to_shared_text().unwrap(), "(let ((t0 (a (b (c x))))) (roots (f t0) (g t0)))");
    assert_eq!(Vec::from_iter(shared.terms().map(|term| egraph.lookup_term(&term).unwrap())), roots);
    assert_eq!((shared.nodes().len(), shared.roots()), (6, &[4, 5][..]));
}

#[test]
fn costs_saturate_on_a_term_too_large_to_print() {
    let mut egraph = EGraph::<Symbol>::default();
    let mut tower = egraph.add_expr("x").unwrap();
    for _ in 0..1100 {
        tower = egraph.add(&"f".into(), &[tower, tower]).unwrap();
    }
    let (top, small) = (egraph.add(&"g".into(), &[tower]).unwrap(), egraph.add_expr("(h y)").unwrap());
    egraph.union(top, small).unwrap();
    assert_eq!(unit_costs(&egraph, &[top]).extract_tree().unwrap().to_shared_text().unwrap(), "(h y)");

    let result = unit_costs(&egraph, &[tower]).extract_dag().unwrap();
    assert_eq!((result.tree_cost(), result.dag_cost()), (f64::MAX, 1101.0));
    let term = result.terms().next().unwrap();
    assert_eq!(term.to_text().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(Term::parse(&result.to_shared_text().unwrap()).unwrap(), term);
}

#[test]
fn extreme_costs_still_give_a_valid_result() {
    for (large, small) in [(f64::MAX, 1.0), (1e300, 1e-300), (5e-324, 0.0), (1e19, 3.0), (0.0, -0.0)] {
        let mut nodes = Vec::from_iter((0..3).map(|class| (class, large, vec![])));
        nodes.extend((0..3).flat_map(|edge| [edge, (edge + 1) % 3].map(|end| (3 + edge, small, vec![end]))));
        let graph = flat_graph(&nodes, &[3, 4, 5]);
        let result = graph.extract_ilp(&IlpOptions::default().with_time_limit(None)).unwrap();
        check(&graph, &result);
        assert!(result.dag_cost() <= 2.0 * large + 3.0 * small, "{large}: {}", result.dag_cost());
    }
}

#[test]
fn roots_are_checked() {
    let (egraph, root) = grown("(f x)", "");
    let mut flat = unit_costs(&egraph, &[]);
    assert!(flat.extract_dag().unwrap_err().message().contains("no root"));
    assert_eq!(flat.set_roots(&[4_000_000_000]).unwrap_err().kind(), ErrorKind::InvalidArgument);
    flat.set_roots(&[0, 1, 0]).unwrap();
    assert_eq!(flat.extract_dag().unwrap().to_shared_text().unwrap(), "(roots x (f x) x)");

    let smaller = EGraph::<Symbol>::default();
    assert_eq!(
        FlatGraph::new(&smaller, &[root], |_| Ok(1.0)).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    assert_eq!(k_cheapest(&smaller, TreeSize, root, 1).unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn a_cycle_whose_costs_cancel_is_not_negative() {
    let ring = |last| [(0, 0.7, vec![]), (0, 0.1, vec![1]), (1, 0.2, vec![2]), (2, last, vec![0])];
    assert_eq!(flat_graph(&ring(-0.3), &[0]).extract_tree().unwrap().tree_cost(), 0.7);
    let error = flat_graph(&ring(-0.300_001), &[0]).extract_tree().unwrap_err();
    assert!(
        error.message().ends_with("has no cheapest term: it lies on a cycle of negative cost"),
        "{error}"
    );
}
