//! Every extractor against exhaustive search, on small graphs with cycles.

use std::collections::BTreeSet;

use eqsat_engine::extract::{Depth, FlatGraph, IlpOptions, Optimality, Weights, k_cheapest, variants};
use eqsat_engine::{EGraph, ErrorKind, Extractor, Id, Symbol, Term};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{Node, check, children_of, close, flat_graph};

/// `PROPTEST_CASES` asks for a longer run.
fn config() -> ProptestConfig {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { ProptestConfig::default().cases } else { 600 };
    ProptestConfig {
        cases,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(5),
        ..ProptestConfig::default()
    }
}

const COSTS: &[f64] = &[0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 3.0, 7.0, 20.0, 0.1, 2.5, f64::INFINITY];

/// Up to three nodes in each class, over any children at all.
fn tangles(most_classes: usize) -> impl Strategy<Value = (Vec<Node>, Vec<usize>)> {
    (1..=most_classes).prop_flat_map(|classes| {
        let node = (select(COSTS), vec(0..classes, 0..=3));
        let numbered = |members: Vec<Vec<_>>| {
            let with_class =
                |(class, nodes): (usize, Vec<_>)| nodes.into_iter().map(move |(c, list)| (class, c, list));
            members.into_iter().enumerate().flat_map(with_class).collect()
        };
        (vec(vec(node, 1..=3), classes).prop_map(numbered), vec(0..classes, 1..=4))
    })
}

/// Roots that each pick among costly shared classes, which in turn may be made from one another.
/// Bounds are loose on these, so the integer program and its ban on cycles have to do the work.
fn coverings() -> impl Strategy<Value = (Vec<Node>, Vec<usize>)> {
    const SHARED: usize = 5;
    let offer = || (select(&[0.0, 0.0, 1.0, 0.25][..]), vec(0..SHARED, 1..=2));
    let shared = vec((8..14_u8, vec(offer(), 0..=2)), SHARED);
    (shared, vec(vec(offer(), 2), 5..=7)).prop_map(|(shared, roots)| {
        let mut nodes = Vec::new();
        for (class, (price, offers)) in shared.into_iter().enumerate() {
            nodes.push((class, f64::from(price), Vec::new()));
            nodes.extend(offers.into_iter().map(|(cost, children)| (class, 4.0 * cost, children)));
        }
        for (class, offers) in (SHARED..).zip(&roots) {
            nodes.extend(offers.iter().map(|(cost, children)| (class, *cost, children.clone())));
        }
        (nodes, (SHARED..SHARED + roots.len()).collect())
    })
}

/// The tree cost of `class` under a complete `choice`, or infinity on a cycle.
fn tree_cost(graph: &FlatGraph<Symbol>, choice: &[Option<usize>], class: u32, path: u32) -> f64 {
    if path & (1 << class) != 0 {
        return f64::INFINITY;
    }
    let node = choice[class as usize].unwrap();
    let below =
        children_of(graph, node).iter().map(|&child| tree_cost(graph, choice, child, path | 1 << class));
    graph.node_costs()[node] + below.sum::<f64>()
}

/// The least tree cost and the least shared cost over all ways to complete `choice`.
fn least_costs(graph: &FlatGraph<Symbol>, choice: &mut [Option<usize>]) -> (f64, f64) {
    let chosen = || choice.iter().flatten();
    let mut needed = graph.roots().iter().chain(chosen().flat_map(|&node| children_of(graph, node)));
    let Some(&open) = needed.find(|&&class| choice[class as usize].is_none()) else {
        let tree: f64 = graph.roots().iter().map(|&root| tree_cost(graph, choice, root, 0)).sum();
        return (
            tree,
            if tree.is_finite() { chosen().map(|&node| graph.node_costs()[node]).sum() } else { tree },
        );
    };
    let mut least = (f64::INFINITY, f64::INFINITY);
    for node in (0..graph.node_count()).filter(|&node| graph.node_classes()[node] == open) {
        choice[open as usize] = Some(node);
        let (tree, dag) = least_costs(graph, choice);
        least = (least.0.min(tree), least.1.min(dag));
    }
    choice[open as usize] = None;
    least
}

fn agrees_with_exhaustive_search(graph: &FlatGraph<Symbol>) {
    let (tree, dag) = least_costs(graph, &mut vec![None; graph.class_count()]);
    let options = IlpOptions::default().with_time_limit(None);
    let results = [graph.extract_tree(), graph.extract_dag(), graph.extract_ilp(&options)];
    if tree.is_infinite() {
        return results
            .into_iter()
            .for_each(|result| assert_eq!(result.unwrap_err().kind(), ErrorKind::NotFound));
    }
    let results = results.map(Result::unwrap);
    results.iter().for_each(|result| check(graph, result));
    let [by_tree, by_heuristic, by_ilp] = results;
    assert!(close(by_tree.tree_cost(), tree), "{} is not {tree}", by_tree.tree_cost());
    assert!(close(by_ilp.dag_cost(), dag), "{} is not {dag}", by_ilp.dag_cost());
    assert_eq!(by_ilp.optimality(), Optimality::Proved);
    assert!(by_heuristic.dag_cost() <= by_tree.dag_cost() + 1e-9);
}

/// Whether some root still gets cheaper once its terms are higher than any without a cycle, and than any way to
/// go once around one. The costs must add up exactly.
fn falls_for_ever(graph: &FlatGraph<Symbol>) -> bool {
    let mut prices = vec![f64::INFINITY; graph.class_count()];
    let mut total_after = |rounds: usize| {
        for node in (0..rounds).flat_map(|_| 0..graph.node_count()) {
            let below: f64 = children_of(graph, node).iter().map(|&child| prices[child as usize]).sum();
            let class = graph.node_classes()[node] as usize;
            prices[class] = prices[class].min((graph.node_costs()[node] + below).max(-1e200));
        }
        graph.roots().iter().map(|&root| prices[root as usize]).sum::<f64>()
    };
    let (early, late) = (total_after(20), total_after(5000));
    late < early || late < -1e100
}

fn takes_negative_costs(nodes: &[Node], roots: &[usize]) {
    let graph = flat_graph(nodes, roots);
    if falls_for_ever(&graph) {
        for result in [graph.extract_tree(), graph.extract_dag(), graph.extract_ilp(&IlpOptions::default())] {
            assert!(result.unwrap_err().message().contains("cycle of negative cost"));
        }
        return;
    }
    let tree = graph.extract_tree();
    // A root with no term hides from `falls_for_ever` what the other roots reach.
    if tree.as_ref().is_err_and(|error| error.message().contains("negative")) {
        return assert!(least_costs(&graph, &mut vec![None; graph.class_count()]).0.is_infinite());
    }
    agrees_with_exhaustive_search(&graph);

    let (Ok(tree), mut egraph, mut whole) = (tree, EGraph::<Symbol>::default(), graph.clone()) else {
        return;
    };
    let loaded = graph.add_to(&mut egraph).unwrap();
    let costs = loaded.node_costs(&graph, &egraph);
    let Ok(extractor) = Extractor::new(&egraph, &costs) else {
        let falls = |class| whole.set_roots(&[class]).is_ok() && falls_for_ever(&whole);
        return assert!((0..graph.class_count() as u32).any(falls));
    };
    assert_eq!(
        loaded.roots().iter().map(|&root| extractor.cost(root).unwrap()).sum::<f64>(),
        tree.tree_cost()
    );
    let ranked = k_cheapest(&egraph, &costs, loaded.roots()[0], 5).unwrap();
    assert!(ranked.is_sorted_by_key(|(cost, _)| *cost));
    assert_eq!(ranked[0].0, *extractor.cost(loaded.roots()[0]).unwrap());
}

/// Every term of `class` that costs at most `budget`, with its cost and depth. Weights are at least 1.
fn terms_within(
    egraph: &EGraph<Symbol>,
    weights: &Weights,
    class: Id,
    budget: f64,
) -> Vec<(f64, u64, String)> {
    let mut terms = Vec::new();
    for node in egraph.nodes(class).filter(|node| weights.of(node.op) <= budget) {
        let mut partial = vec![(weights.of(node.op), 1, node.op.to_string())];
        for &child in node.children {
            let extend = |(cost, depth, text): (f64, u64, String)| {
                let below = terms_within(egraph, weights, child, budget - cost).into_iter();
                below.map(move |(c, d, t)| (cost + c, depth.max(d + 1), format!("{text} {t}")))
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        let bracket = |text| if node.children.is_empty() { text } else { format!("({text})") };
        terms.extend(partial.into_iter().map(|(cost, depth, text)| (cost, depth, bracket(text))));
    }
    terms.sort_by(|a, b| a.0.total_cmp(&b.0));
    terms
}

const BUDGET: f64 = 8.0;

fn ranks_as_exhaustive_search_does(egraph: &EGraph<Symbol>, weights: &Weights, root: Id, k: usize) {
    let expected = terms_within(egraph, weights, root, BUDGET);
    let Ok(found) = k_cheapest(egraph, weights, root, k) else { return assert_eq!(expected, []) };
    let texts: BTreeSet<String> = found.iter().map(|(_, term)| term.to_string()).collect();
    assert_eq!(texts.len(), found.len(), "a term came twice");
    let weigh =
        |term: &Term<Symbol>| term.fold(|op, below: &[f64]| weights.of(op) + below.iter().sum::<f64>());
    for (cost, term) in &found {
        assert_eq!((egraph.lookup_term(term), weigh(term)), (Some(root), *cost));
    }
    let costs: Vec<f64> = found.iter().map(|(cost, _)| *cost).collect();
    assert!(costs.is_sorted());
    let within_budget = Vec::from_iter(costs.into_iter().filter(|&cost| cost <= BUDGET));
    assert_eq!(within_budget, Vec::from_iter(expected.iter().take(k).map(|term| term.0)));

    // Each node has an operator of its own, so the operator on top names the node.
    let top = |text: &str| text.trim_start_matches('(').split(' ').next().unwrap().to_owned();
    let mut tops = BTreeSet::new();
    let best_by_top = expected.iter().filter(|term| tops.insert(top(&term.2)));
    let best_by_top = BTreeSet::from_iter(best_by_top.map(|term| (top(&term.2), term.0 as u64)));
    let found = variants(egraph, weights, root).unwrap().into_iter().filter(|(cost, _)| *cost <= BUDGET);
    assert_eq!(
        BTreeSet::from_iter(found.map(|(cost, term)| (top(&term.to_string()), cost as u64))),
        best_by_top
    );
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn tangled_graphs((nodes, roots) in tangles(9)) {
        agrees_with_exhaustive_search(&flat_graph(&nodes, &roots));
    }

    #[test]
    fn covering_problems((nodes, roots) in coverings()) {
        agrees_with_exhaustive_search(&flat_graph(&nodes, &roots));
    }

    #[test]
    fn negative_costs((mut nodes, roots) in tangles(7), rebates in vec(select(&[0.0, 0.0, 0.0, 1.0, 2.5][..]), 21)) {
        // Halves add up exactly.
        nodes.iter_mut().zip(rebates).for_each(|(node, rebate)| node.1 = (2.0 * node.1).round() / 2.0 - rebate);
        takes_negative_costs(&nodes, &roots);
    }

    #[test]
    fn k_cheapest_and_variants((nodes, roots) in tangles(5), k in 0..40_usize) {
        let mut weights = Weights::new();
        for (number, node) in nodes.iter().enumerate() {
            weights.set(&format!("op{number}"), node.1.floor().max(1.0)).unwrap();
        }
        let all_allowed = Vec::from_iter(nodes.into_iter().map(|(class, _, children)| (class, 1.0, children)));
        let mut egraph = EGraph::<Symbol>::default();
        // A root with no finite term cannot be loaded.
        let Ok(loaded) = flat_graph(&all_allowed, &roots[..1]).add_to(&mut egraph) else { return Ok(()) };
        let root = loaded.roots()[0];
        ranks_as_exhaustive_search_does(&egraph, &weights, root, k);

        let by_depth = k_cheapest(&egraph, Depth, root, k).unwrap();
        let small = terms_within(&egraph, &Weights::new(), root, 6.0);
        let mut depths = Vec::from_iter(small.into_iter().map(|term| term.1));
        depths.sort_unstable();
        prop_assert!(by_depth.len() >= depths.len().min(k));
        prop_assert!(by_depth.iter().zip(depths).all(|((found, _), depth)| *found <= depth));
    }
}
