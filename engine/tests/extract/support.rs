//! Graphs to test on, and a check of extractions that shares no code with the extractors.

use std::path::PathBuf;

use eqsat_engine::extract::{Extraction, FlatGraph};
use eqsat_engine::{EGraph, Id, RuleSet, Runner, Symbol};
use serde_json::{Map, json};

/// A node of a hand-made graph: its class, its cost (infinite for subsumed) and its child classes.
pub type Node = (usize, f64, Vec<usize>);

/// A graph whose node `n` has the operator `opN`. Every class that is a child must have a node.
pub fn flat_graph(nodes: &[Node], roots: &[usize]) -> FlatGraph<Symbol> {
    let first_of = |class: &usize| nodes.iter().position(|node| node.0 == *class).unwrap().to_string();
    let mut entries = Map::new();
    for (number, (class, cost, children)) in nodes.iter().enumerate() {
        let node = json!({
            "op": format!("op{number}"),
            "eclass": class.to_string(),
            "children": Vec::from_iter(children.iter().map(first_of)),
            "cost": cost.min(f64::MAX),
            "subsumed": cost.is_infinite(),
        });
        entries.insert(number.to_string(), node);
    }
    let roots = Vec::from_iter(roots.iter().map(usize::to_string));
    FlatGraph::from_json(&json!({"nodes": entries, "root_eclasses": roots}).to_string()).unwrap()
}

/// The graph that `rules` grow from `expression`, and the class of that expression.
pub fn grown(expression: &str, rules: &str) -> (EGraph<Symbol>, Id) {
    let mut egraph = EGraph::default();
    let root = egraph.add_expr(expression).unwrap();
    Runner::new().run(&mut egraph, &RuleSet::parse(rules).unwrap()).unwrap();
    (egraph, root)
}

pub fn unit_costs(egraph: &EGraph<Symbol>, roots: &[Id]) -> FlatGraph<Symbol> {
    FlatGraph::new(egraph, roots, |_| Ok(1.0)).unwrap()
}

pub fn children_of(graph: &FlatGraph<Symbol>, node: usize) -> &[u32] {
    &graph.children()[graph.child_starts()[node] as usize..graph.child_starts()[node + 1] as usize]
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

/// Asserts that the chosen nodes are allowed, complete and acyclic, and cost what `result` says.
pub fn check(graph: &FlatGraph<Symbol>, result: &Extraction<Symbol>) {
    let mut tree_costs: Vec<Option<f64>> = vec![None; graph.class_count()];
    let mut dag_cost = 0.0;
    for node in result.chosen_nodes().iter().map(|&node| node as usize) {
        let own = graph.node_costs()[node];
        assert!(own.is_finite(), "a forbidden node was chosen");
        let below =
            children_of(graph, node).iter().map(|&child| tree_costs[child as usize].expect("a gap or cycle"));
        let total = own + below.sum::<f64>();
        let earlier = tree_costs[graph.node_classes()[node] as usize].replace(total);
        assert_eq!(earlier, None, "two nodes were chosen in one class");
        dag_cost += own;
    }
    let tree_cost: f64 = graph.roots().iter().map(|&root| tree_costs[root as usize].expect("no root")).sum();
    assert!(close(tree_cost.min(f64::MAX), result.tree_cost()), "{tree_cost} {}", result.tree_cost());
    assert!(close(dag_cost.min(f64::MAX), result.dag_cost()), "{dag_cost} {}", result.dag_cost());
    assert_eq!(result.roots().len(), graph.roots().len());
}

/// An empty directory for one test.
pub fn scratch_directory(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("extract").join(name);
    if path.exists() {
        std::fs::remove_dir_all(&path).unwrap();
    }
    std::fs::create_dir_all(&path).unwrap();
    path
}
