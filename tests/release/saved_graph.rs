//! `graph.json` was saved by the first release, with weights, a forbidden node, a cycle, quoted symbols and three roots.

use eqsat::extract::FlatGraph;
use eqsat::math::{Math, MathAnalysis};
use eqsat::{EGraph, Extractor};
use serde_json::Value;

use crate::record::Record;

const CHEAPEST: [&str; 3] = ["(g (* (f |a b|) 2) -1/2 |3|)", "(list PI (neg π) h |say \"hi\"|)", "y"];

fn graph() -> FlatGraph<Math> {
    FlatGraph::from_json(&Record::FIRST.read("graph.json")).unwrap()
}

#[test]
fn every_node_is_read_and_written_back() {
    let [then, now]: [Value; 2] =
        [Record::FIRST.read("graph.json"), graph().to_json().unwrap()].map(|text| text.parse().unwrap());
    assert_eq!((graph().node_count(), graph().class_count()), (16, 14));
    assert_eq!(now["root_eclasses"], then["root_eclasses"]);
    for (id, node) in then["nodes"].as_object().unwrap() {
        for (key, value) in node.as_object().unwrap() {
            assert_eq!(&now["nodes"][id][key], value, "{key} of {id}");
        }
    }
}

#[test]
fn it_joins_an_egraph_with_its_equalities_and_costs() {
    let (graph, mut egraph) = (graph(), EGraph::<Math, MathAnalysis>::default());
    let loaded = graph.add_to(&mut egraph).unwrap();
    let cycle = egraph.lookup_term(&"(id (id y))".parse().unwrap()).unwrap();
    assert!(egraph.are_equal(cycle, loaded.roots()[2]));

    let costs = loaded.node_costs(&graph, &egraph);
    let extractor = Extractor::new(&egraph, &costs).unwrap();
    let terms = loaded.roots().iter().map(|&root| extractor.term(root).unwrap().to_string());
    assert_eq!(terms.collect::<Vec<_>>(), CHEAPEST);
}

#[test]
fn the_command_line_loads_it() {
    let shell = Record::FIRST.shell();
    assert_eq!(shell.eqsat(&["run", "--load", "graph.json"]).clean().lines().collect::<Vec<_>>(), CHEAPEST);
    assert_eq!(shell.eqsat(&["extract", "graph.json", "--json"]).json()["tree_cost"], 14.5);
}
