//! A run that reports saturation has left nothing to do, however its scheduler held the rules back.

use eqsat::run::{Backoff, BackoffSettings};
use eqsat::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol};

fn tree(depth: usize, leaves: &[&str], random: &mut fastrand::Rng) -> String {
    match random.usize(..if depth == 0 { 1 } else { 4 }) {
        0 => random.choice(leaves).unwrap().to_string(),
        1 => format!("(f {})", tree(depth - 1, leaves, random)),
        _ => format!("(g {} {})", tree(depth - 1, leaves, random), tree(depth - 1, leaves, random)),
    }
}

#[test]
fn a_further_run_without_backoff_changes_nothing() {
    let (mut random, mut saturated_after_bans) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..500 {
        let mut rule = |name: usize| {
            let left = tree(2, &["?x", "?y", "a"], &mut random);
            let bound: Vec<_> = ["?x", "?y"].into_iter().filter(|variable| left.contains(variable)).collect();
            format!("r{name}: {left} => {}\n", tree(1, &[&bound[..], &["b"]].concat(), &mut random))
        };
        let text: String = (0..3).map(&mut rule).collect();
        let (rules, mut egraph) = (RuleSet::parse(&text).unwrap(), EGraph::<Symbol>::default());
        egraph.add_expr(&tree(5, &["a", "b", "c"], &mut random)).unwrap();

        let backoff = |match_limit, ban_length| {
            let scheduler = Backoff::new(BackoffSettings { match_limit, ban_length });
            Runner::new()
                .with_scheduler(scheduler)
                .with_limits(Limits::NONE.with_iterations(40).with_nodes(300))
        };
        let report = backoff(random.usize(1..4), random.usize(1..9)).run(&mut egraph, &rules).unwrap();
        if report.stop_reason == StopReason::Saturated {
            // A new rule set shares no memory of old matches with the first.
            let further = backoff(usize::MAX, 1).run(&mut egraph, &RuleSet::parse(&text).unwrap()).unwrap();
            assert_eq!((further.iterations[0].applications(), further.nodes), (0, report.nodes), "{text}");
            saturated_after_bans += usize::from(report.rules().iter().any(|rule| rule.bans > 0));
        }
    }
    assert!(saturated_after_bans > 100, "{saturated_after_bans}");
}
