//! The cases of egg's `math` and `prop` tests, under rules that need no asserted terms in place of guards.

use std::fs;
use std::ops::ControlFlow::{Break, Continue};

use eqsat::math::{Options, saturate};
use eqsat::{Runner, StopReason};

use super::{Graph, graph, rules, run};
use crate::common::shared;

fn read(name: &str) -> Option<String> {
    shared(&format!("egg-tests/{name}")).map(|path| fs::read_to_string(path).unwrap())
}

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect())
}

fn are_equal(egraph: &Graph, a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(|text| egraph.lookup_term(&egraph.parse_term(text).unwrap()));
    a.is_some() && a == b
}

#[test]
fn the_math_cases_come_out_as_in_egg() {
    let (Some(mut text), Some(table)) = (read("math.rules"), read("math.tests.tsv")) else { return };
    for (workaround, guard) in [
        ("and (sym ?x) => 1", "=> 1 if (symbol ?x)"),
        ("and (sym ?x) => 0", "=> 0 if (symbol ?x)"),
        ("and (distinct ?x ?c) => 0", "=> 0 if (symbol ?x) if (symbol ?c) if (distinct ?x ?c)"),
    ] {
        assert!(text.contains(workaround));
        text = text.replace(workaround, guard);
    }
    let rules = rules(&format!("prune constants\n{text}"));
    let mut wrong = Vec::new();
    for row in rows(&table) {
        let [name, start, goal, proves, iterations, nodes, also] = row[..] else { panic!("{row:?}") };
        let mut options = Options::default();
        options.set("iter-limit", iterations).unwrap().set("node-limit", nodes).unwrap();
        let mut egraph = options.new_graph().unwrap();
        for text in [start, also].into_iter().filter(|&text| text != "-") {
            egraph.add_expr(text).unwrap();
        }
        let until_proved = |egraph: &mut Graph, _: &_| {
            Ok(if are_equal(egraph, start, goal) { Break(()) } else { Continue(()) })
        };
        let report = saturate(&mut egraph, &rules, &options, &mut Runner::new(), until_proved).unwrap();
        if are_equal(&egraph, start, goal) != (proves == "yes")
            || matches!(report.stop_reason, StopReason::Unsound(_))
        {
            wrong.push((name, report.stop_reason));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn the_prop_cases_come_out_as_in_egg() {
    const FOLDS: &str = r"numbers none
        fold (& ?a ?b) = (and ?a ?b)  fold (\| ?a ?b) = (or ?a ?b)  fold (~ ?a) = (not ?a)  fold (-> ?a ?b) = (=> ?a ?b)";
    let Some(table) = read("prop.tests.tsv") else { return };
    for row in rows(&table) {
        let [name, start, goal] = row[..] else { panic!("{row:?}") };
        let mut rules = rules(FOLDS);
        rules.add_text(&read("prop-contrapositive.rules").unwrap()).unwrap();
        if name == "chain" {
            rules.add_text(&read("prop-chain.rules").unwrap()).unwrap();
        }
        let mut egraph = graph(&rules);
        let [root, truth] = [start, "true"].map(|text| egraph.add_expr(text).unwrap());
        egraph.union(root, truth).unwrap();
        run(&mut egraph, &rules);
        assert!(are_equal(&egraph, start, goal), "{name}: {goal}");
    }
    super::assert_smallest(FOLDS, &[(r"(\| (& false true) (& true false))", "false")]);
}
