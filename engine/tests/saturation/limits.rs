//! Limits and interrupts hold inside search and application.

use std::time::Duration;

use eqsat_engine::{EGraph, Id, Interrupt, Limits, Rewrite, RuleSet, Runner, StopReason, Symbol};

use crate::rebuilding::assert_invariants;
use crate::support::{best, every_rule, graph_of, run};

/// A class `c` with `count` nodes `(g aN)`, under `(f c c c)`.
fn cube(count: usize) -> (EGraph<Symbol>, Id) {
    let (mut egraph, roots) =
        graph_of(["(f c c c)".into()].into_iter().chain((0..count).map(|i| format!("(g a{i})"))));
    every_rule(Limits::NONE).run(&mut egraph, &RuleSet::parse("r: (g ?x) => c").unwrap()).unwrap();
    (egraph, roots[0])
}

fn billion_matches() -> RuleSet<Symbol> {
    RuleSet::parse("r: (f (g ?x) (g ?y) (g ?z)) => (h ?x ?y (k ?x ?y ?z))").unwrap()
}

#[test]
fn the_node_limit_is_passed_by_one_right_side_at_most() {
    let (mut egraph, root) = cube(1000);
    let report = every_rule(Limits::NONE.with_nodes(5000)).run(&mut egraph, &billion_matches()).unwrap();
    assert_eq!(report.stop_reason, StopReason::NodeLimit);
    assert!((5000..5002).contains(&report.nodes) && report.iterations[0].matches() < 10_000, "{report}");
    assert_eq!(best(&egraph, root), "(f c c c)");
}

#[test]
fn the_memory_limit_stops_a_run_that_can_then_go_on() {
    let (mut egraph, root) = cube(1000);
    let report = every_rule(Limits::NONE.with_memory(16 << 20)).run(&mut egraph, &billion_matches()).unwrap();
    assert_eq!(report.stop_reason, StopReason::MemoryLimit);
    assert!((10 << 20..=16 << 20).contains(&egraph.memory_bytes()), "{}", egraph.memory_bytes());
    assert_eq!(best(&egraph, root), "(f c c c)");
    run(&mut egraph, "r: (f ?x ?x ?x) => ?x");
    assert_eq!(best(&egraph, root), "c");
}

/// A trillion matches, none of which changes anything.
fn endless_search() -> (EGraph<Symbol>, RuleSet<Symbol>) {
    (cube(10_000).0, RuleSet::parse("r: (f (g ?x) (g ?y) (g ?z)) => (f c c c)").unwrap())
}

#[test]
fn the_time_limit_ends_a_search_that_changes_nothing() {
    let (mut egraph, rules) = endless_search();
    let report =
        every_rule(Limits::NONE.with_time(Duration::from_millis(20))).run(&mut egraph, &rules).unwrap();
    assert_eq!(report.stop_reason, StopReason::TimeLimit);
}

#[test]
fn the_time_limit_ends_a_search_that_finds_nothing() {
    let (mut egraph, _) = cube(10_000);
    let never = Rewrite::new("r", "(f (g ?x) (g ?y) (g ?z))", "c").unwrap().when(|_, _| Ok(false));
    let limits = Limits::NONE.with_time(Duration::from_millis(20));
    let report = Runner::new().with_limits(limits).run(&mut egraph, &RuleSet::new([never]).unwrap()).unwrap();
    assert_eq!((report.iterations[0].matches(), report.stop_reason), (0, StopReason::TimeLimit));
}

#[test]
fn another_thread_can_interrupt_a_run() {
    let ((mut egraph, rules), interrupt) = (endless_search(), Interrupt::new());
    let mut runner = every_rule(Limits::NONE).with_interrupt(interrupt.clone());
    let report = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(20));
            interrupt.raise();
        });
        runner.run(&mut egraph, &rules).unwrap()
    });
    assert_eq!(report.stop_reason, StopReason::Interrupted);
    assert_invariants(&egraph);
    interrupt.reset();
    assert_eq!(
        runner.run(&mut egraph, &RuleSet::new([]).unwrap()).unwrap().stop_reason,
        StopReason::Saturated
    );
}

#[test]
fn the_iteration_limit_counts_whole_iterations() {
    for limit in [0, 3] {
        let (mut egraph, _) = graph_of(["(f z)"]);
        let rules = RuleSet::parse("r: (f ?x) => (f (s ?x))").unwrap();
        let report = every_rule(Limits::NONE.with_iterations(limit)).run(&mut egraph, &rules).unwrap();
        assert_eq!((report.iterations.len(), report.nodes), (limit, 2 + 2 * limit));
        assert_eq!(report.stop_reason, StopReason::IterationLimit);
    }
}

#[test]
fn a_graph_that_saturates_at_the_node_limit_is_saturated() {
    let (mut egraph, _) = graph_of(["(+ a b)"]);
    let rules = RuleSet::parse("r: (+ ?a ?b) => (+ ?b ?a)").unwrap();
    let report = every_rule(Limits::NONE.with_nodes(4)).run(&mut egraph, &rules).unwrap();
    assert_eq!(report.stop_reason, StopReason::Saturated);
}

#[test]
fn matches_that_add_no_node_may_be_applied_past_the_node_limit() {
    let rules = RuleSet::parse("grow: (f ?x) => (g (g ?x))  shrink: (f ?x) => ?x").unwrap();
    for (enabled, expected) in [(false, "(f a)"), (true, "a")] {
        let (mut egraph, roots) = graph_of(["(f a)"]);
        let mut runner = every_rule(Limits::NONE.with_nodes(2)).with_merges_past_node_limit(enabled);
        let report = runner.run(&mut egraph, &rules).unwrap();
        assert_eq!((report.stop_reason, report.nodes), (StopReason::NodeLimit, 2));
        assert_eq!(best(&egraph, roots[0]), expected);
    }
}

#[test]
fn a_dynamic_rule_is_held_to_the_node_limit() {
    let (mut egraph, _) = cube(1000);
    let rule = Rewrite::<Symbol>::dynamic("r", "(f (g ?x) (g ?y) (g ?z))", |egraph, found| {
        egraph.add(&"h".into(), found.values()).map(Some)
    });
    let report =
        every_rule(Limits::NONE.with_nodes(3000)).run(&mut egraph, &RuleSet::new(rule).unwrap()).unwrap();
    assert_eq!((report.stop_reason, report.nodes), (StopReason::NodeLimit, 3000));
}
