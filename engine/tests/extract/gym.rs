//! The graphs of extraction-gym, against the results of its own extractors, and graphs grown from our workloads.

use std::sync::LazyLock;
use std::time::Duration;

use eqsat_engine::extract::{FlatGraph, IlpOptions, Optimality};
use eqsat_engine::term::split_expressions;
use eqsat_engine::{EGraph, Extractor, Limits, RuleSet, Runner, Symbol, TreeSize};

use crate::common::shared;
use crate::support::{check, close, flat_graph, unit_costs};

struct Case {
    name: String,
    graph: FlatGraph<Symbol>,
    best_tree: f64,
    greedy_dag: f64,
    ilp_dag: f64,
}

/// The reference here is `Extractor`, which shares no code with the extractors of a `FlatGraph`.
fn own_cases() -> &'static [Case] {
    static CASES: LazyLock<[Case; 3]> = LazyLock::new(|| {
        ["boolean", "joins", "polynomial"].map(|name| {
            let path = format!("{}/../benches/workloads/{name}", env!("CARGO_MANIFEST_DIR"));
            let [rules, terms] =
                ["rules", "terms"].map(|kind| std::fs::read_to_string(format!("{path}.{kind}")).unwrap());
            let mut egraph = EGraph::<Symbol>::default();
            let root = egraph.add_expr(split_expressions(&terms)[1].text).unwrap();
            let mut runner = Runner::new().with_limits(Limits::NONE.with_iterations(2));
            runner.run(&mut egraph, &RuleSet::parse(&rules).unwrap()).unwrap();
            let best = Extractor::new(&egraph, TreeSize).unwrap().term(root).unwrap();
            let graph = FlatGraph::from_json(&unit_costs(&egraph, &[root]).to_json().unwrap()).unwrap();
            let (best_tree, dag) = (best.tree_size() as f64, best.node_count() as f64);
            Case { name: name.into(), graph, best_tree, greedy_dag: dag, ilp_dag: dag }
        })
    });
    &*CASES
}

fn all_cases() -> impl Iterator<Item = &'static Case> {
    own_cases().iter().chain(cases().unwrap_or_default())
}

fn cases() -> Option<&'static [Case]> {
    static CASES: LazyLock<Option<Vec<Case>>> = LazyLock::new(|| {
        let folder = shared("extraction")?;
        let case = |line: &str| {
            let (name, costs) = line.split_once('\t').unwrap();
            let costs: Vec<f64> = costs.split('\t').map(|cost| cost.parse().unwrap()).collect();
            let graph = FlatGraph::load(folder.join(name)).unwrap();
            Case { name: name.into(), graph, best_tree: costs[0], greedy_dag: costs[1], ilp_dag: costs[2] }
        };
        let table = std::fs::read_to_string(folder.join("costs.tsv")).unwrap();
        let cases = Vec::from_iter(table.lines().skip(1).map(case));
        assert_eq!(cases.len(), 20);
        Some(cases)
    });
    CASES.as_deref()
}

fn at_most(ours: f64, theirs: f64) -> bool {
    ours < theirs || close(ours, theirs)
}

#[test]
fn trees_cost_what_the_best_ones_do() {
    for Case { name, graph, best_tree, .. } in all_cases() {
        let result = graph.extract_tree().unwrap();
        check(graph, &result);
        assert!(close(result.tree_cost(), *best_tree), "{name}: {}", result.tree_cost());
    }
}

#[test]
fn the_heuristic_never_loses_to_greedy_and_sometimes_wins() {
    let wins = |Case { name, graph, greedy_dag, .. }: &Case| {
        let result = graph.extract_dag().unwrap();
        check(graph, &result);
        assert!(at_most(result.dag_cost(), *greedy_dag), "{name}: {}", result.dag_cost());
        usize::from(!close(result.dag_cost(), *greedy_dag))
    };
    own_cases().iter().for_each(|case| _ = wins(case));
    let Some(cases) = cases() else { return };
    let wins: usize = cases.iter().map(wins).sum();
    assert!(wins >= 4, "{wins}");
}

#[test]
fn the_ilp_matches_or_beats_the_reference() {
    // Ten seconds prove nothing about these, and a shorter limit only makes the comparison harder.
    let unproved = ["egg-math_associate_adds.json", "herbie-1774.json", "rover-fir8.json"];
    for Case { name, graph, ilp_dag, .. } in all_cases() {
        let is_hard = unproved.contains(&name.as_str());
        let time_limit = Some(Duration::from_secs(if is_hard { 1 } else { 10 }));
        let result = graph.extract_ilp(&IlpOptions::default().with_time_limit(time_limit)).unwrap();
        check(graph, &result);
        assert!(at_most(result.dag_cost(), *ilp_dag), "{name}: {}", result.dag_cost());
        assert!(is_hard || result.optimality() == Optimality::Proved, "{name}: {}", result.optimality());
    }
}

#[test]
fn a_saved_graph_has_the_same_classes_and_costs_for_us_and_for_egraph_serialize() {
    for Case { name, graph, .. } in all_cases() {
        let json = graph.to_json().unwrap();
        let reread = FlatGraph::<Symbol>::from_json(&json).unwrap();
        assert_eq!(format!("{reread:?}"), format!("{graph:?}"), "{name}");

        let theirs: egraph_serialize::EGraph = serde_json::from_str(&json).unwrap();
        assert_eq!(theirs.classes().len(), graph.class_count(), "{name}");
        let costs = Vec::from_iter(theirs.nodes.values().map(|node| node.cost.into_inner()));
        assert_eq!(costs, graph.node_costs(), "{name}");
        let class_name = |&class: &u32| graph.class_names()[class as usize].as_str();
        let children = theirs.nodes.values().flat_map(|node| &node.children);
        let child_classes = children.map(|child| theirs.nid_to_cid(child).as_ref());
        assert!(child_classes.eq(graph.children().iter().map(class_name)), "{name}");
        assert!(
            theirs.root_eclasses.iter().map(AsRef::as_ref).eq(graph.roots().iter().map(class_name)),
            "{name}"
        );
    }
}

#[test]
fn loading_into_an_egraph_keeps_the_costs_unless_equal_nodes_merge_classes() {
    let mut unmerged = 0;
    for Case { name, graph, best_tree, .. } in all_cases() {
        let mut egraph = EGraph::<Symbol>::default();
        let loaded = graph.add_to(&mut egraph).unwrap();
        let extractor = Extractor::new(&egraph, &loaded.node_costs(graph, &egraph)).unwrap();
        let cost: f64 = loaded.roots().iter().map(|&root| extractor.cost(root).unwrap()).sum();
        assert!(at_most(cost, *best_tree), "{name}: {cost}");
        if egraph.class_count() == graph.class_count() {
            assert!(close(cost, *best_tree), "{name}: {cost}");
            unmerged += 1;
        }
    }
    assert_eq!(unmerged, own_cases().len() + cases().map_or(0, |_| 12));
}

#[test]
fn a_graph_with_negative_costs_is_extracted() {
    // Two roots share a leaf of cost -3, which a tree gains twice and a DAG once.
    let own =
        flat_graph(&[(0, -3.0, vec![]), (1, 1.0, vec![0]), (1, 0.0, vec![]), (2, 1.0, vec![0])], &[1, 2]);
    assert_eq!(
        (own.extract_tree().unwrap().tree_cost(), own.extract_dag().unwrap().dag_cost()),
        (-4.0, -2.0)
    );

    let Some(folder) = shared("extraction") else { return };
    let graph = FlatGraph::<Symbol>::load(folder.join("maxsat-maxcut-140.json")).unwrap();
    let options = IlpOptions::default().with_time_limit(Duration::from_millis(300));
    let results =
        [graph.extract_tree(), graph.extract_dag(), graph.extract_ilp(&options)].map(Result::unwrap);
    results.iter().for_each(|result| check(&graph, result));
    let [tree, dag, ilp] = results;
    // Each of the 630 edges is in two variables' trees, satisfies one clause, and one more if it is cut.
    assert_eq!(tree.tree_cost(), -1260.0);
    assert!(ilp.dag_cost() <= dag.dag_cost() && dag.dag_cost() < -630.0 - 440.0, "{}", dag.dag_cost());
}
