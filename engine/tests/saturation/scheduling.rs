//! Schedulers, hooks, goals, resumed runs and reports.

use std::ops::ControlFlow;

use eqsat_engine::run::{Allowance, Backoff, BackoffSettings, Scheduler, Turn};
use eqsat_engine::{EGraph, Limits, Report, RuleSet, Runner, StopReason, Symbol};

use crate::support::{every_rule, graph_of};

fn many_fs(count: usize) -> EGraph<Symbol> {
    graph_of((0..count).map(|i| format!("(f a{i})"))).0
}

fn rename() -> RuleSet<Symbol> {
    RuleSet::parse("rename: (f ?x) => (g ?x)").unwrap()
}

/// Rules of which the first is banned again and again, while the second keeps the run going.
fn busy() -> (EGraph<Symbol>, RuleSet<Symbol>, Runner) {
    let mut egraph = many_fs(35);
    egraph.add_expr("(count z)").unwrap();
    let rules = RuleSet::parse("rename: (f ?x) => (g ?x)  tick: (count ?n) => (count (s ?n))").unwrap();
    let backoff = Backoff::new(BackoffSettings { match_limit: 10, ban_length: 2 })
        .with_rule("tick", BackoffSettings { match_limit: usize::MAX, ..BackoffSettings::default() });
    (egraph, rules, Runner::new().with_scheduler(backoff))
}

/// For each iteration in which the first rule was searched for: the iteration, its bans and its applications.
fn turns_of_first_rule(reports: &[Report]) -> Vec<(usize, usize, usize)> {
    let turns =
        reports.iter().flat_map(|report| &report.iterations).map(|iteration| iteration.rules[0]).enumerate();
    turns
        .filter(|(_, turn)| turn.rule == 0)
        .map(|(iteration, turn)| (iteration, turn.bans, turn.applications))
        .collect()
}

#[test]
fn each_ban_doubles_the_limit_and_the_next_ban() {
    let (mut egraph, rules, runner) = busy();
    let report = runner.with_limits(Limits::NONE.with_iterations(8)).run(&mut egraph, &rules).unwrap();
    assert_eq!(turns_of_first_rule(&[report]), [(0, 1, 0), (2, 1, 0), (6, 0, 35), (7, 0, 0)]);
}

#[test]
fn a_resumed_run_keeps_its_bans() {
    let (mut egraph, rules, runner) = busy();
    let mut runner = runner.with_limits(Limits::NONE.with_iterations(4));
    let reports = [runner.run(&mut egraph, &rules).unwrap(), runner.resume(&mut egraph, &rules).unwrap()];
    assert_eq!(turns_of_first_rule(&reports), [(0, 1, 0), (2, 1, 0), (6, 0, 35), (7, 0, 0)]);
}

#[test]
fn a_long_ban_is_lifted_when_nothing_else_happens() {
    let mut egraph = many_fs(1001);
    let backoff = Backoff::new(BackoffSettings { match_limit: 1000, ban_length: 1000 });
    let mut runner = Runner::new().with_scheduler(backoff).with_limits(Limits::NONE.with_iterations(10));
    let report = runner.run(&mut egraph, &rename()).unwrap();
    assert_eq!((report.rules()[0].applications, report.stop_reason), (1001, StopReason::Saturated));
    assert_eq!(every_rule(Limits::NONE).run(&mut egraph, &rename()).unwrap().iterations[0].applications(), 0);
}

struct Always(Allowance);

impl Scheduler for Always {
    fn allowance(&mut self, _: Turn<'_>) -> Allowance {
        self.0
    }
}

#[test]
fn a_run_that_holds_a_rule_back_is_never_saturated() {
    for allowance in [Allowance::Skip, Allowance::AtMost(2)] {
        let report = Runner::new().with_scheduler(Always(allowance)).run(&mut many_fs(3), &rename()).unwrap();
        assert_eq!((report.stop_reason, report.nodes), (StopReason::IterationLimit, 6));
    }
}

#[test]
fn an_allowance_too_large_to_buffer_is_applied_in_full() {
    let mut runner =
        Runner::new().with_scheduler(Always(Allowance::AtMost(250_000))).with_limits(Limits::NONE);
    let rules = RuleSet::parse("pair: (f ?x) and (f ?y) => (pair ?x ?y)").unwrap();
    let report = runner.run(&mut many_fs(500), &rules).unwrap();
    assert_eq!((report.iterations[0].matches(), report.iterations[0].applications()), (250_000, 250_000));
}

#[test]
fn a_run_stops_when_all_its_goals_are_met() {
    let (mut egraph, roots) = graph_of(["(f z)", "(f (s z))", "(f (s (s (s (s z)))))"]);
    let rules = RuleSet::parse("r: (f ?x) => (f (s ?x))").unwrap();
    let mut runner = Runner::new().with_goal(roots[0], roots[1]).with_goal(roots[1], roots[2]);
    let report = runner.run(&mut egraph, &rules).unwrap();
    assert_eq!((report.stop_reason, report.iterations.len()), (StopReason::Goal, 3));
    assert!(runner.run(&mut egraph, &rules).unwrap().iterations.is_empty());
    assert!(runner.run(&mut graph_of(["a"]).0, &rules).is_err());
}

#[test]
fn a_hook_can_feed_the_graph_and_stop_the_run() {
    let mut egraph = many_fs(1);
    let report = Runner::new().run_with_hook(&mut egraph, &rename(), |egraph, done| {
        egraph.add_expr(&format!("(f b{})", done.len()))?;
        Ok(if done.len() == 4 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    });
    let report = report.unwrap();
    assert_eq!((report.rules()[0].applications, report.stop_reason), (4, StopReason::Hook));
}

#[test]
fn a_report_prints_as_a_table() {
    let rules = RuleSet::parse("rename: (f ?x) => (g ?x)  idle: (h ?x) => ?x").unwrap();
    let table = Runner::new().run(&mut many_fs(3), &rules).unwrap().to_string();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(rows[0][..4], ["rule", "matches", "applications", "bans"]);
    assert_eq!(rows[1][..4], ["rename", "6", "3", "0"]);
    assert!(table.contains("rules with no match: 1") && table.ends_with("stopped: saturated"), "{table}");
}
