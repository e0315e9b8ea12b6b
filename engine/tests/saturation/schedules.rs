//! The actions of rules, and the schedules of phases.

use eqsat_engine::{Limits, Pattern, RuleSet, Runner, StopReason};

use crate::support::{best, graph_of, run};

/// Each phase wraps the term once in its own name, so a result spells the order in which they ran.
const PHASES: &str = "
    phase a 1
    wrap-a: (n ?t) => (n (a ?t)) subsume
    phase b 1
    wrap-b: (n ?t) => (n (b ?t)) subsume
    phase peel 1
    peel: (n (a ?t)) => (n ?t) subsume
";

fn scheduled(schedule: &str, term: &str) -> String {
    let (mut egraph, roots) = graph_of([term]);
    run(&mut egraph, &format!("{PHASES}schedule {schedule}"));
    assert_eq!(egraph.check_invariants(), Ok(()));
    best(&egraph, roots[0])
}

#[test]
fn phases_run_in_the_order_of_the_schedule() {
    assert_eq!(scheduled("b a b", "(n z)"), "(n (b (a (b z))))");
    assert_eq!(scheduled("(repeat 2 a (repeat 2 b))", "(n z)"), "(n (b (b (a (b (b (a z)))))))");
    assert_eq!(scheduled("(saturate peel) b", "(n (a (a (a z))))"), "(n (b z))");
}

#[test]
fn a_restart_forgets_what_was_subsumed_and_keeps_the_callers_ids() {
    assert_eq!(scheduled("a a restart peel restart peel", "(n z)"), "(n z)");
}

#[test]
fn a_restart_makes_room_under_the_node_limit() {
    let rules = "
        phase grow
        junk: (n ?t) => (n (pad ?t ?t))
        phase shrink 1
        peel: (n (s ?t)) => (n ?t)
        schedule (saturate shrink grow restart)";
    let (mut egraph, roots) = graph_of(["(n (s (s (s z))))"]);
    let mut runner = Runner::new().with_limits(Limits::NONE.with_nodes(40));
    let report = runner.run(&mut egraph, &RuleSet::parse(rules).unwrap()).unwrap();
    assert_eq!((best(&egraph, roots[0]).as_str(), report.stop_reason), ("(n z)", StopReason::NodeLimit));
}

#[test]
fn a_schedule_without_end_stops_at_the_iteration_limit() {
    let (mut egraph, _) = graph_of(["(n z)"]);
    let rules = RuleSet::parse(&format!("{PHASES}schedule (saturate a restart)")).unwrap();
    let report = Runner::new().with_limits(Limits::NONE.with_iterations(9)).run(&mut egraph, &rules).unwrap();
    assert_eq!((report.stop_reason, report.iterations.len()), (StopReason::IterationLimit, 9));
}

#[test]
fn a_loop_whose_restart_brings_nothing_new_is_saturated() {
    let (mut egraph, _) = graph_of(["a"]);
    let report = run(&mut egraph, "phase p 1  r: a => (f a)\nschedule (saturate p restart)");
    assert_eq!((report.stop_reason, report.iterations.len()), (StopReason::Saturated, 2));
}

#[test]
fn actions_add_the_transitive_closure() {
    let (mut egraph, _) = graph_of((0..8).map(|number| format!("(edge v{number} v{})", number + 1)));
    let rules =
        "base: (edge ?a ?b) => add (path ?a ?b)  step: (path ?a ?b) and (edge ?b ?c) => add (path ?a ?c)";
    assert_eq!(run(&mut egraph, rules).stop_reason, StopReason::Saturated);
    assert_eq!(egraph.search(&Pattern::parse("(path ?a ?b)").unwrap()).unwrap().len(), 36);
    assert_eq!(egraph.class_count(), egraph.node_count(), "nothing is merged");
}

#[test]
fn one_match_makes_several_merges() {
    let (mut egraph, ids) = graph_of(["(both (f a) (g b))", "(f a)", "(g b)"]);
    run(&mut egraph, "r: (both ?p ?q) and ?p = (f ?x) and ?q = (g ?y) => done and ?p = ?x and ?q = ?y");
    assert_eq!(Vec::from_iter(ids.iter().map(|&id| best(&egraph, id))), ["done", "a", "b"]);
}

#[test]
fn add_alone_is_still_a_symbol() {
    let (mut egraph, roots) = graph_of(["(f a)"]);
    run(&mut egraph, "r: (f ?x) => add");
    assert_eq!(best(&egraph, roots[0]), "add");
}
