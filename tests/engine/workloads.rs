//! Large runs: their exact sizes, and their independence of threads and proofs.

use std::fs::read_to_string;

use eqsat::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol};

use crate::common::shared;
use crate::support::{dump, every_rule, graph_of};

const SUM_RULES: &str = "commute: (+ ?a ?b) => (+ ?b ?a)  associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)";

fn sum_of(variables: u32) -> String {
    (1..variables).fold("x0".into(), |sum, i| format!("(+ x{i} {sum})"))
}

#[test]
fn a_sum_saturates_at_the_size_that_counting_gives() {
    for n in 1..=9 {
        let (mut egraph, _) = graph_of([sum_of(n)]);
        let report = every_rule(Limits::NONE).run(&mut egraph, &RuleSet::parse(SUM_RULES).unwrap()).unwrap();
        let expected = (3_usize.pow(n) + n as usize + 1 - (2 << n), (1 << n) - 1, StopReason::Saturated);
        assert_eq!((report.nodes, report.classes, report.stop_reason), expected);
    }
}

#[test]
fn the_public_workloads_have_their_known_sizes() {
    for (name, sizes) in [
        ("calculus", &[(8, 8113, 3576), (10, 136_446, 58_464), (11, 1_047_896, 443_832)][..]),
        ("taso", &[(3, 28_018, 6029), (4, 127_573, 27_248)]),
    ] {
        let Some(folder) = shared("workloads") else { return };
        let read = |extension: &str| read_to_string(folder.join(format!("{name}.{extension}"))).unwrap();
        let (mut egraph, _) = graph_of(read("terms").lines());
        let mut runner = every_rule(Limits::NONE.with_iterations(sizes[sizes.len() - 1].0));
        let report = runner.run(&mut egraph, &RuleSet::parse(&read("rules")).unwrap()).unwrap();
        for &(iteration, nodes, classes) in sizes {
            let found = &report.iterations[iteration - 1];
            assert_eq!((found.nodes, found.classes), (nodes, classes), "{name} after {iteration}");
        }
    }
}

#[test]
fn the_graph_is_the_same_on_any_number_of_threads() {
    let ring = "swap: (* ?a ?b) => (* ?b ?a)  spread: (* ?a (+ ?b ?c)) <=> (+ (* ?a ?b) (* ?a ?c))
                wide: (* ?a (+ ?b ?c)) => (fused ?a (+ ?c ?b) ?a)  again: (fused ?a ?b ?a) => (* (twice ?a) ?b)";
    let rules = RuleSet::<Symbol>::parse(&format!("{SUM_RULES} {ring}")).unwrap();
    let text = format!("(* {} {})", sum_of(6), sum_of(4));
    let runners: [fn() -> Runner; 3] = [
        || every_rule(Limits::NONE.with_iterations(6)),
        || every_rule(Limits::NONE.with_nodes(150_000)),
        || Runner::new().with_limits(Limits::NONE.with_nodes(60_000)),
    ];
    for runner in runners {
        let outcome = |threads: usize, mut egraph: EGraph<Symbol>| {
            egraph.add_expr(&text).unwrap();
            let report = runner().with_threads(threads).run(&mut egraph, &rules).unwrap();
            let counts: Vec<_> =
                report.rules().iter().map(|rule| (rule.matches, rule.applications, rule.bans)).collect();
            assert!(report.nodes > 20_000, "too small to use threads: {report}");
            (dump(&egraph), counts, report.stop_reason)
        };
        let serial = outcome(1, EGraph::default());
        assert!([2, 5].iter().all(|&threads| outcome(threads, EGraph::default()) == serial));
        assert!(outcome(2, EGraph::with_proofs(())) == outcome(1, EGraph::with_proofs(())));
    }
}
