//! Deep and wide graphs, time limits and interrupts.

use std::time::Duration;

use eqsat_engine::export::DotOptions;
use eqsat_engine::extract::{FlatGraph, IlpOptions, Optimality, k_cheapest, variants};
use eqsat_engine::{EGraph, ErrorKind, Interrupt, Symbol, TreeSize};

use crate::support::{check, flat_graph, grown, unit_costs};

/// A sum of seven variables in every order. All its terms cost 13, which no solver can prove soon.
fn hard_graph() -> FlatGraph<Symbol> {
    let rules = "swap: (+ ?a ?b) => (+ ?b ?a)\nregroup: (+ ?a (+ ?b ?c)) => (+ (+ ?a ?b) ?c)";
    let (egraph, root) = grown("(+ a (+ b (+ c (+ d (+ e (+ f g))))))", rules);
    assert_eq!(egraph.class_count(), 127);
    unit_costs(&egraph, &[root])
}

#[test]
fn the_time_limit_gives_the_best_result_so_far() {
    let graph = hard_graph();
    for limit in [Duration::ZERO, Duration::from_millis(300)] {
        let result = graph.extract_ilp(&IlpOptions::default().with_time_limit(limit)).unwrap();
        check(&graph, &result);
        assert_eq!((result.dag_cost(), result.optimality()), (13.0, Optimality::TimeLimit));
    }
}

#[test]
fn an_interrupt_ends_a_search_that_has_no_time_limit() {
    let (graph, interrupt) = (hard_graph(), Interrupt::new());
    let options = IlpOptions::default().with_time_limit(Duration::MAX).with_interrupt(interrupt.clone());
    let during = std::thread::scope(|scope| {
        let search = scope.spawn(|| graph.extract_ilp(&options));
        std::thread::sleep(Duration::from_millis(300));
        interrupt.raise();
        search.join().unwrap()
    });
    for result in [during.unwrap(), graph.extract_ilp(&options).unwrap()] {
        check(&graph, &result);
        assert_eq!(result.optimality(), Optimality::Interrupted);
    }
}

/// The cheapest way to touch every edge of a complete graph leaves out one corner, while the linear
/// relaxation takes half of each, so only branching proves it.
#[test]
fn branching_closes_the_gap_that_bounds_leave() {
    const CORNERS: usize = 9;
    let mut nodes = Vec::from_iter((0..CORNERS).map(|corner| (corner, 10.0 + corner as f64, vec![])));
    let edges = (0..CORNERS).flat_map(|a| (0..a).map(move |b| [a, b]));
    nodes.extend((CORNERS..).zip(edges).flat_map(|(class, ends)| ends.map(|end| (class, 0.0, vec![end]))));
    let graph = flat_graph(&nodes, &Vec::from_iter(CORNERS..=nodes.last().unwrap().0));
    let result = graph.extract_ilp(&IlpOptions::default().with_time_limit(None)).unwrap();
    assert_eq!(
        (result.dag_cost(), result.optimality()),
        (f64::from((10..18).sum::<u8>()), Optimality::Proved)
    );
}

#[test]
fn the_heuristic_gives_the_same_result_each_time() {
    let graph = hard_graph();
    assert_eq!(graph.extract_dag().unwrap().chosen_nodes(), graph.extract_dag().unwrap().chosen_nodes());
}

#[test]
fn a_deep_graph_needs_no_deep_stack() {
    const DEPTH: usize = 50_000;
    let work = || {
        let mut egraph = EGraph::<Symbol>::default();
        let [mut root, other] = ["z", "w"].map(|text| egraph.add_expr(text).unwrap());
        egraph.union(root, other).unwrap();
        for _ in 0..DEPTH {
            root = egraph.add(&"s".into(), &[root]).unwrap();
        }
        egraph.rebuild().unwrap();
        let sizes =
            Vec::from_iter(k_cheapest(&egraph, TreeSize, root, 3).unwrap().into_iter().map(|best| best.0));
        assert_eq!(sizes, [DEPTH as u64 + 1; 2]);
        assert_eq!(variants(&egraph, TreeSize, root).unwrap().len(), 1);

        let flat = FlatGraph::<Symbol>::from_json(&unit_costs(&egraph, &[root]).to_json().unwrap()).unwrap();
        let best = flat.extract_ilp(&IlpOptions::default().with_time_limit(None)).unwrap();
        assert_eq!((best.dag_cost(), best.optimality()), (DEPTH as f64 + 1.0, Optimality::Proved));
        assert_eq!(best.to_shared_text().unwrap().len(), 4 * DEPTH + 1);
        assert!(flat.to_dot(&DotOptions::default().with_marked(&best)).unwrap().len() < 100_000);
        let mut copy = EGraph::<Symbol>::default();
        flat.add_to(&mut copy).unwrap();
        assert_eq!(copy.node_count(), egraph.node_count());
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_node_may_have_very_many_children() {
    const WIDTH: usize = 100_000;
    let mut egraph = EGraph::<Symbol>::default();
    let leaves =
        Vec::from_iter((0..WIDTH).map(|leaf| egraph.add(&Symbol::new(&format!("x{leaf}")), &[]).unwrap()));
    let [root, twin] = ["list", "vector"].map(|op| egraph.add(&op.into(), &leaves).unwrap());
    egraph.union(root, twin).unwrap();
    egraph.rebuild().unwrap();
    assert_eq!(k_cheapest(&egraph, TreeSize, root, 3).unwrap().len(), 2);
    let flat = unit_costs(&egraph, &[root]);
    assert_eq!(flat.extract_dag().unwrap().dag_cost(), WIDTH as f64 + 1.0);
    assert!(flat.to_dot(&DotOptions::default()).unwrap().contains("99976 not shown"));
}

#[test]
fn asking_for_endlessly_many_terms_is_refused() {
    let (egraph, root) = grown("x", "wrap: ?a => (id ?a)");
    assert_eq!(k_cheapest(&egraph, TreeSize, root, usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}
