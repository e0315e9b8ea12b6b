//! The rule files that declare theories mean what they meant, and a graph saved under one loads.

use crate::record::Record;

#[test]
fn each_term_becomes_what_it_became() {
    let (shell, meanings) = (Record::SECOND.shell(), Record::SECOND.read("meanings.txt"));
    let (mut rules, mut breaks) = (Vec::new(), Vec::new());
    for line in meanings.lines().filter(|line| !line.is_empty() && !line.starts_with(';')) {
        if let Some(arguments) = line.strip_prefix("$ ") {
            rules = arguments.split(' ').collect();
            continue;
        }
        let (term, cheapest) = line.split_once(" -> ").unwrap();
        let outcome = shell.eqsat(&[&["run", term], &rules[..]].concat());
        if (outcome.status, outcome.output.trim_end()) != (0, cheapest) {
            breaks.push(format!("{}: {line}: {outcome:?}", rules.join(" ")));
        }
    }
    assert!(breaks.is_empty(), "{}", breaks.join("\n"));
}

/// `(twice x)` is cheaper than `(pair x x)`, but was subsumed.
#[test]
fn a_saved_graph_keeps_its_subsumed_nodes_and_large_numbers() {
    let outcome =
        Record::SECOND.shell().eqsat(&["run", "--load", "subsumed.json", "--rules", "integer.rules"]);
    assert_eq!(outcome.clean(), "(pair x x)\n(shl x 100000000000000000002)\n");
}
