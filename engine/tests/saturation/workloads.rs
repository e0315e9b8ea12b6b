//! Large runs: their exact sizes, and their independence of threads and proofs.

use std::fs::read_to_string;
use std::path::Path;

use eqsat_engine::term::split_expressions;
use eqsat_engine::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol};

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

/// egg and egglog build graphs of the same sizes.
#[test]
fn the_workloads_have_their_known_sizes() {
    let (own, public) =
        (Some(Path::new(env!("CARGO_MANIFEST_DIR")).join("../benches/workloads")), shared("workloads"));
    for (folder, name, sizes) in [
        (&own, "boolean", &[(8, 120_461, 35_156)][..]),
        (&own, "polynomial", &[(12, 90_217, 5922)]),
        (&own, "wide", &[(10, 185_639, 6995)]),
        (&public, "calculus", &[(8, 8113, 3576), (10, 136_446, 58_464), (11, 1_047_896, 443_832)]),
        (&public, "taso", &[(3, 28_018, 6029), (4, 127_573, 27_248)]),
    ] {
        let Some(folder) = folder else { continue };
        let read = |extension: &str| read_to_string(folder.join(format!("{name}.{extension}"))).unwrap();
        let (mut egraph, _) = graph_of(split_expressions(&read("terms")).iter().map(|term| term.text));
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

/// A right side is built a block of matches at a time, and the wider it is, the shorter the block.
#[test]
fn very_wide_right_sides_are_added_and_found() {
    for arity in [3, 100, 1900] {
        let (mut egraph, roots) = graph_of((0..70).map(|n| format!("(f x{n} y)")));
        let wide =
            |first: &str, rest: &str| format!("(wide {first}{})", format!(" {rest}").repeat(arity - 1));
        let rules = RuleSet::parse(&format!("a: (f ?x ?y) => {0} b: (f ?x ?y) => (g {0})", wide("?x", "?y")))
            .unwrap();
        every_rule(Limits::NONE).run(&mut egraph, &rules).unwrap();
        assert_eq!(egraph.node_count(), 1 + 4 * roots.len());
        for (n, &root) in roots.iter().enumerate() {
            assert_eq!(egraph.lookup_term(&wide(&format!("x{n}"), "y").parse().unwrap()), Some(root));
        }
    }
}

#[test]
fn leaves_are_the_visible_nodes_without_children() {
    let (mut egraph, _) = graph_of(["(f b (g a b) c (a a))"]);
    // The rule names a leaf that the graph never gets.
    egraph.prune(|_, node| node.op.as_str() == "c");
    every_rule(Limits::NONE).run(&mut egraph, &RuleSet::parse("r: (h ?x) => d").unwrap()).unwrap();
    assert_eq!(egraph.leaves().map(|leaf| leaf.op.as_str()).collect::<Vec<_>>(), ["b", "a"]);
}

/// Thousands of terms in which a few leaves are far more common than the rest.
fn skewed_terms() -> Vec<String> {
    let mut state = 1_u64;
    let mut pick = move |count: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % count
    };
    let mut term = || {
        let [a, b, c, d] = [3, 400, 3, 400].map(&mut pick);
        format!("(top (left k{a} (g x{b})) (right k{c} (g x{d})))")
    };
    (0..6000).map(|_| term()).collect()
}

#[test]
fn a_large_search_finds_exactly_the_matches_in_any_join_order() {
    let (mut egraph, roots) = graph_of(skewed_terms());
    roots.iter().skip(1).step_by(2).for_each(|&root| drop(egraph.union(roots[0], root)));
    let lefts: Vec<_> =
        egraph.all_nodes().filter(|node| node.op.as_str() == "left").map(|node| node.class).collect();
    lefts.iter().step_by(2).for_each(|&left| drop(egraph.union(lefts[0], left)));
    egraph.rebuild().unwrap();

    let mut expected = Vec::new();
    for top in egraph.all_nodes().filter(|node| node.op.as_str() == "top") {
        for left in egraph.nodes(top.children[0]) {
            let rights = egraph.nodes(top.children[1]).filter(|right| right.children[1] == left.children[1]);
            expected.extend(
                rights.map(|right| [top.class, left.children[0], right.children[0], left.children[1]]),
            );
        }
    }
    let found = egraph.search(&"(top (left ?a (g ?x)) (right ?b (g ?x)))".parse().unwrap()).unwrap();
    let inner = |x| egraph.lookup(&"g".into(), &[x]).unwrap();
    let mut found: Vec<_> =
        found.iter().map(|m| [m.class(), m.values()[0], m.values()[2], inner(m.values()[1])]).collect();
    found.sort();
    expected.sort();
    assert!(found == expected && found.len() > 1000, "{} found, {} expected", found.len(), expected.len());
}

#[test]
fn passing_over_old_matches_loses_nothing() {
    let rules = "step: (next x0) => x1  creep: (g (next ?x)) => (g (next (next ?x)))  seed: (g x7) => (g (next x0))
                 same: (top (left ?a ?x) (right ?b ?x)) => (left ?b ?x)  turn: (left ?a (g (next ?x))) => (right ?a (g ?x))
                 lift: (top (right ?a (g ?x)) ?y) => (top ?y (left ?a (g (next ?x))))  all: ?x => (id ?x)";
    let rules = RuleSet::parse(rules).unwrap();
    let (mut whole, _) = graph_of(skewed_terms());
    let mut stepwise = whole.clone();
    let report = every_rule(Limits::NONE.with_iterations(10)).run(&mut whole, &rules).unwrap();
    let mut passed_over = 0;
    for iteration in &report.iterations {
        // A new run has seen nothing, so it searches in full.
        let step = every_rule(Limits::NONE.with_iterations(1)).run(&mut stepwise, &rules).unwrap();
        assert_eq!((step.nodes, step.classes), (iteration.nodes, iteration.classes));
        passed_over += step.iterations[0].matches() - iteration.matches();
    }
    assert!(passed_over > 10_000, "{passed_over}");
}

#[test]
fn the_memory_of_another_graph_changes_nothing() {
    let rules = RuleSet::parse(SUM_RULES).unwrap();
    let grown = |spare: Option<EGraph<Symbol>>, variables| {
        let mut egraph = EGraph::with_proofs(());
        egraph.add_expr(&sum_of(variables)).unwrap();
        spare.into_iter().for_each(|spare| egraph.reuse_memory(spare));
        every_rule(Limits::NONE).run(&mut egraph, &rules).unwrap();
        egraph.check_invariants().unwrap();
        egraph
    };
    assert_eq!(dump(&grown(Some(grown(None, 7)), 5)), dump(&grown(None, 5)));
}
