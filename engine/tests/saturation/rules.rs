//! Rule files, and conditional, dynamic and multi-pattern rules.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use eqsat_engine::{Error, ErrorKind, Limits, Pattern, Rewrite, RuleSet, Runner, StopReason, Symbol};

use crate::support::{best, every_rule, graph_of, run};

fn error_of(text: &str) -> String {
    RuleSet::<Symbol>::parse(text).unwrap_err().to_string()
}

#[test]
fn a_rule_file_may_have_comments_and_rules_over_several_lines() {
    let text = "\u{feff}; sums\r\nswap : (+ ?a ?b)\r\n  => (+ ?b ?a) ; why\r|a b|: [f ?x] <=> (g ?x)";
    let rules = RuleSet::<Symbol>::parse(text).unwrap();
    assert_eq!(
        format!("{rules:?}"),
        "[swap: (+ ?a ?b) => (+ ?b ?a), a b: (f ?x) => (g ?x), a b-rev: (g ?x) => (f ?x)]"
    );
}

#[test]
fn an_unbound_variable_is_named_with_its_rule_and_place() {
    let message = "rule `r` uses ?b on its right side, but its left side does not bind it";
    assert_eq!(error_of("ok: a => b\nr: (f ?a) => (g ?a ?b)"), format!("2:20: {message}"));
    assert_eq!(Rewrite::<Symbol>::new("r", "(f ?a)", "?b").unwrap_err().to_string(), message);
    assert!(error_of("r: (f ?a ?b) <=> ?a").starts_with("1:10: rule `r-rev` uses ?b"));
    assert!(error_of("r: (f ?a) => ?a if ?a = ?c").starts_with("1:25: rule `r` uses ?c in a condition"));
}

#[test]
fn a_malformed_rule_is_an_error_with_a_place() {
    for (text, start) in [
        ("(f ?a) => ?a", "1:1: expected a name"),
        ("r: (f ?a) -> ?a", "1:11: rule `r`: expected `=>` or `<=>`"),
        ("r: (f ?a) =>", "1:13: rule `r`: expected an expression"),
        ("r: a and b <=> c", "1:12: rule `r`: `<=>` needs one plain pattern"),
        ("r: (f ?a) => ?a if (> ?a 0)", "1:20: rule `r`: this language has no guards"),
        (&format!("r: (w{}) => a", " a".repeat(2000)), "1:4: rule `r`: a pattern may have 2000 nodes"),
    ] {
        assert!(error_of(text).starts_with(start), "{text}: {}", error_of(text));
    }
}

#[test]
fn a_condition_is_tried_again_as_the_graph_learns() {
    let (mut egraph, roots) = graph_of(["(f a (g b))", "(f a c)"]);
    let same =
        Rewrite::new("same", "(f ?x ?y)", "yes").unwrap().when(|_, m| Ok(m.get("?x")? == m.get("?y")?));
    let steps = [("(g b)", "d"), ("d", "a")].map(|(left, right)| Rewrite::new("step", left, right).unwrap());
    Runner::new().run(&mut egraph, &RuleSet::new([same].into_iter().chain(steps)).unwrap()).unwrap();
    assert_eq!([best(&egraph, roots[0]), best(&egraph, roots[1])], ["yes", "(f a c)"]);
}

#[test]
fn an_equality_condition_adds_its_sides_for_other_rules_to_prove() {
    let (mut egraph, roots) = graph_of(["(pick a b)", "(pick a c)"]);
    run(&mut egraph, "pick: (pick ?x ?y) => ?x if (size ?x) = (size ?y)  a: (size a) => 1  b: (size b) => 1");
    assert_eq!([best(&egraph, roots[0]), best(&egraph, roots[1])], ["a", "(pick a c)"]);
}

#[test]
fn a_rule_may_have_several_left_sides() {
    let (mut egraph, roots) = graph_of(["true", "(< a b)", "(< b c)", "(< c d)", "(< d e)"]);
    roots[1..4].iter().for_each(|&fact| assert!(egraph.union(roots[0], fact).unwrap()));
    let report = run(&mut egraph, "chain: ?p = (< ?a ?b) and ?p = (< ?b ?c) => (< ?a ?c)");
    assert_eq!(report.stop_reason, StopReason::Saturated);
    let holds = |text: &str| egraph.lookup_term(&text.parse().unwrap()) == Some(roots[0]);
    assert!(holds("(< a d)") && !holds("(< a e)") && !holds("(< d a)"));

    let (mut egraph, roots) = graph_of(["(f a)", "(f b)", "(pair a c)"]);
    run(&mut egraph, "r: (f ?x) and (pair ?x ?y) => ?y");
    assert_eq!([best(&egraph, roots[0]), best(&egraph, roots[1])], ["c", "(f b)"]);
}

#[test]
fn a_dynamic_rule_reads_the_graph_and_builds_its_result() {
    let (mut egraph, roots) = graph_of(["(length hello)", "(length (f x))"]);
    let right = Pattern::<Symbol>::parse("(number ?n)").unwrap();
    let length = Rewrite::<Symbol>::dynamic("length", "(length ?s)", move |egraph, found| {
        let Some(word) = egraph.nodes(found.get("?s")?).find(|node| node.children.is_empty()) else {
            return Ok(None);
        };
        let length = egraph.add_expr(&word.op.as_str().len().to_string())?;
        found.with("?n", length).instantiate(egraph, &right).map(Some)
    });
    let report = Runner::new().run(&mut egraph, &RuleSet::new(length).unwrap()).unwrap();
    assert_eq!((&report.stop_reason, report.rules()[0].applications), (&StopReason::Saturated, 1));
    assert_eq!(egraph.lookup_term(&"(number 5)".parse().unwrap()), Some(roots[0]));
}

#[test]
fn an_error_in_a_rule_reaches_the_caller_and_leaves_the_graph_usable() {
    let failure = || Error::new(ErrorKind::Callback, "no");
    let dynamic = Rewrite::dynamic("dynamic", "(f ?x)", move |_, _| Err(failure())).unwrap();
    let conditional = Rewrite::new("conditional", "(f ?x)", "?x").unwrap().when(move |_, _| Err(failure()));
    for failing in [dynamic, conditional] {
        let (mut egraph, roots) = graph_of(["(f a)", "(f b)"]);
        let rules = RuleSet::new([Rewrite::new("ab", "a", "b").unwrap(), failing]).unwrap();
        assert_eq!(Runner::new().run(&mut egraph, &rules).unwrap_err(), failure());
        assert!(egraph.are_equal(roots[0], roots[1]));
        assert_eq!(run(&mut egraph, "r: (f ?x) => ?x").stop_reason, StopReason::Saturated);
    }
}

#[test]
fn a_rule_marked_once_is_not_shown_old_matches() {
    for (is_once, expected_calls) in [(false, 1 + 2 + 3 + 4), (true, 4)] {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&calls);
        let count = Rewrite::<Symbol>::dynamic("count", "(f ?x ?y)", move |_, found| {
            let [x, y] = found.get_all(["?x", "?y"])?;
            counter.fetch_add(usize::from(x != y), Relaxed);
            Ok(None)
        });
        let mut rules = Rewrite::parse_unguarded("grow: (f ?x ?y) => (f (s ?x) ?y)").unwrap();
        rules.push(if is_once { count.unwrap().once() } else { count.unwrap() });
        let mut runner = Runner::new().with_limits(Limits::NONE.with_iterations(4));
        runner.run(&mut graph_of(["(f a b)"]).0, &RuleSet::new(rules).unwrap()).unwrap();
        assert_eq!(calls.load(Relaxed), expected_calls);
    }
}

#[test]
fn a_stray_bracket_or_bar_is_named() {
    for (text, part) in [
        ("a: (f ?x) => (g ?x))", "1:20: this bracket closes nothing"),
        ("a: (f ?x) => ?x]\nb: x => y", "1:16: this bracket closes nothing"),
        ("a: (f ?x)) => ?x", "1:10: rule `a`: this bracket closes nothing"),
        ("a: (| ?x 0) => ?x", r"is written |\||"),
        ("a: (| ?x ?y) => (| ?y ?x)", r"at 1:5, two bars quote ` ?x ?y) => (` as one symbol; write |\||"),
    ] {
        assert!(error_of(text).contains(part), "{text}: {}", error_of(text));
    }
}

#[test]
fn a_rule_that_means_something_else_loads_with_a_warning() {
    let warnings = |text: &str| {
        let rules = Rewrite::<Symbol>::parse_unguarded(&format!("ok: a => b\r\n{text}")).unwrap();
        Vec::from_iter(rules.iter().flat_map(Rewrite::warnings).map(Error::to_string))
    };
    for (text, place, advice) in [
        ("r: (& (| ?a ?b) (| ?a ?c)) => ?c", "2:8", r"write |\||"),
        ("r: (| ?a 0) => ?a\ns: (| ?a ?a) => ?a", "2:5", r"write |\||"),
        ("r: (|| ?a ?b) <=> (|| ?b ?a)", "2:5", r"write |\|\||"),
        ("r: (f ?a ?rest...) => (g ?rest...)", "2:10", "write ?rest,"),
        ("r: (f ?a ...) => ?a", "2:10", "declared `variadic`"),
        ("r: (f ?a, ?b) => ?b", "2:7", "write ?a,"),
        ("r: (f ?n:int) => 0", "2:7", "write ?n,"),
        ("r: (f ?a+?b) => 0", "2:7", "write ?a,"),
        ("r: (* 0 _) => 0", "2:9", "such as ?a"),
        ("r: (* ?a 1) => a", "2:16", "write ?a "),
        ("#r: (f ?a) => ?a", "2:1", "starts with `;`"),
    ] {
        let [warning] = &warnings(text)[..] else { panic!("{text}: {:?}", warnings(text)) };
        assert!(warning.starts_with(&format!("{place}: rule `")) && warning.contains(advice), "{warning}");
    }
    let meant = r"a: (|\|| |a b| |_| |(| | |) => (=> x y)  b: (d ?x x) => x  //-self: (// ?a' ?zero?) => 1";
    assert_eq!(warnings(meant), [""; 0]);

    let rule =
        Rewrite::<Symbol>::new("r", "(f ?a)", "(|| ?a ?a)").unwrap().when_equal("?a", "(g _)").unwrap();
    let places = Vec::from_iter(rule.warnings().iter().map(|warning| warning.to_string()[..25].to_owned()));
    assert_eq!(places, ["1:2: rule `r`: right side", "1:4: rule `r`: condition:"]);
}

#[test]
fn a_batch_condition_judges_each_match_once_after_those_before_it() {
    let (mut egraph, roots) = graph_of((0..1000).map(|n| format!("(f x{n})")));
    let calls = Arc::new(Mutex::new(Vec::new()));
    let sizes = calls.clone();
    let rule = Rewrite::<Symbol>::new("some", "(f ?x)", "(g ?x)").unwrap();
    let rule = rule.when(|_, found| Ok(found.values()[0].index() % 4 == 0)).when_batch(
        move |_, matches, verdicts| {
            assert!(!verdicts.contains(&true) && matches.ids().len() == 2 * verdicts.len());
            sizes.lock().unwrap().push(verdicts.len());
            matches
                .iter()
                .zip(verdicts)
                .for_each(|(found, verdict)| *verdict = found.class().index() % 3 == 0);
            Ok(())
        },
    );
    let mut runner = every_rule(Limits::NONE.with_iterations(1));
    runner.run(&mut egraph, &RuleSet::new([rule]).unwrap()).unwrap();
    for root in roots {
        let passes = (root.index() - 1) % 4 == 0 && root.index() % 3 == 0;
        assert_eq!(egraph.nodes(root).count(), 1 + usize::from(passes));
    }
    let calls = calls.lock().unwrap();
    assert!(calls.iter().sum::<usize>() == 500 && calls.len() < 25 && !calls.contains(&0), "{calls:?}");
}
