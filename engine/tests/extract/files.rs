//! Saving graphs, loading them, and running them further.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use eqsat_engine::export::write_atomically;
use eqsat_engine::extract::{FlatGraph, Weights};
use eqsat_engine::{
    EGraph, ErrorKind, Extractor, Limits, RuleSet, Runner, Symbol, TreeSize, define_language,
};

use crate::support::{flat_graph, grown, scratch_directory, unit_costs};

define_language! {
    enum Typed {
        Number(i64),
        Call(Symbol) / _,
    }
}

#[test]
fn a_saved_graph_runs_further_as_the_original_would() {
    let rules =
        "swap: (+ ?a ?b) => (+ ?b ?a)\nregroup: (+ ?a (+ ?b ?c)) => (+ (+ ?a ?b) ?c)\nzero: ?a => (id ?a)";
    let rules = RuleSet::parse(rules).unwrap();
    let mut original = EGraph::<Symbol>::default();
    let root = original.add_expr("(+ a (+ b (+ c (+ d e))))").unwrap();
    Runner::new().with_limits(Limits::NONE.with_iterations(2)).run(&mut original, &rules).unwrap();
    let mut weights = Weights::new();
    weights.set("+", 0.1 + 0.2).unwrap();
    let path = scratch_directory("further").join("graph.json");
    FlatGraph::new(&original, &[root], |node| Ok(weights.of(node.op))).unwrap().save(&path).unwrap();

    let (flat, mut copy) = (FlatGraph::load(&path).unwrap(), EGraph::<Symbol>::default());
    let loaded = flat.add_to(&mut copy).unwrap();
    assert_eq!((copy.node_count(), copy.class_count()), (original.node_count(), original.class_count()));
    for egraph in [&mut original, &mut copy] {
        Runner::new().run(egraph, &rules).unwrap();
        assert_eq!((egraph.node_count(), egraph.class_count()), (185 + 31, 31));
    }
    let costs = loaded.node_costs(&flat, &copy);
    assert!(copy.all_nodes().all(|node| costs.of(node.id) == weights.of(node.op)));
    assert_eq!(
        copy.lookup_term(&"(+ (+ e d) (+ c (+ a b)))".parse().unwrap()),
        Some(copy.find(loaded.roots()[0]))
    );
}

#[test]
fn any_symbol_survives_a_file_and_stays_apart_from_numbers() {
    let names = [
        "a b",
        "a)",
        "?x",
        "1",
        "λ",
        "\"",
        "|",
        "|a|",
        "\\",
        "",
        "\n",
        "\0",
        "\u{a0}",
        "\u{feff}x",
        "😀",
        ";",
    ];
    let mut egraph = EGraph::<Typed>::default();
    let ops = names.into_iter().map(|name| Typed::Call(name.into())).chain([Typed::Number(1)]);
    let roots = Vec::from_iter(ops.map(|op| egraph.add(&op, &[]).unwrap()));
    let flat = FlatGraph::new(&egraph, &roots, |_| Ok(1.0)).unwrap();
    assert_eq!(
        FlatGraph::<Typed>::from_json(&flat.to_json().unwrap()).unwrap().operators(),
        flat.operators()
    );
    let theirs: egraph_serialize::EGraph = serde_json::from_str(&flat.to_json().unwrap()).unwrap();
    assert_eq!(theirs.classes().len(), names.len() + 1);
}

#[test]
fn operators_from_other_programs_are_taken_literally() {
    let node = |op: &str| format!(r#""{op}": {{"op": "{op}", "eclass": "c", "extra": [1]}}"#);
    let json = format!(r#"{{"comment": 0, "nodes": {{{}}}}}"#, ["|a|", "lib l1", "7"].map(node).join(","));
    let flat = FlatGraph::<Typed>::from_json(&json).unwrap();
    assert_eq!(flat.operators(), [Typed::Call("|a|".into()), Typed::Call("lib l1".into()), Typed::Number(7)]);
    assert_eq!((flat.node_costs(), flat.roots()), (&[1.0; 3][..], &[][..]));
}

#[test]
fn equal_nodes_stay_apart_in_a_file_and_merge_in_an_egraph() {
    let json = r#"{"root_eclasses": ["A", "B"], "nodes": {
        "a": {"op": "x", "eclass": "A", "cost": 5}, "b": {"op": "x", "eclass": "B", "cost": 3},
        "c": {"op": "x", "eclass": "B", "cost": 2}, "d": {"op": "x", "eclass": "B", "subsumed": true}}}"#;
    let flat = FlatGraph::<Symbol>::from_json(json).unwrap();
    assert_eq!(flat.extract_dag().unwrap().dag_cost(), 7.0);
    let mut egraph = EGraph::<Symbol>::default();
    let loaded = flat.add_to(&mut egraph).unwrap();
    assert_eq!(loaded.roots()[0], loaded.roots()[1]);
    let extractor = Extractor::new(&egraph, &loaded.node_costs(&flat, &egraph)).unwrap();
    assert_eq!(extractor.cost(loaded.roots()[0]), Ok(&2.0));
}

#[test]
fn a_subsumed_node_is_never_extracted_and_is_saved_as_such() {
    let nodes = [(0, f64::INFINITY, vec![]), (0, 1.0, vec![1]), (1, 1.0, vec![]), (2, f64::INFINITY, vec![])];
    let flat = flat_graph(&[&nodes[..], &[(0, 0.0, vec![2])]].concat(), &[0]);
    assert_eq!(flat.extract_tree().unwrap().to_shared_text().unwrap(), "(op1 op2)");
    assert_eq!(
        FlatGraph::<Symbol>::from_json(&flat.to_json().unwrap()).unwrap().node_costs(),
        flat.node_costs()
    );

    let mut egraph = EGraph::<Symbol>::default();
    let root = flat.add_to(&mut egraph).unwrap().roots()[0];
    assert_eq!(Extractor::new(&egraph, TreeSize).unwrap().term(root).unwrap().to_string(), "(op1 op2)");
    // Class 2 has only a pruned node, and a file must still have one for its parent to name.
    let again = FlatGraph::<Symbol>::from_json(&unit_costs(&egraph, &[root]).to_json().unwrap()).unwrap();
    assert_eq!((again.class_count(), again.extract_tree().unwrap().tree_cost()), (3, 2.0));
}

#[test]
fn a_class_with_no_finite_term_is_left_out_unless_it_is_a_root() {
    let nodes = [(0, 1.0, vec![]), (0, 0.0, vec![1]), (1, 0.0, vec![1])];
    let mut egraph = EGraph::<Symbol>::default();
    let error = flat_graph(&nodes, &[1]).add_to(&mut egraph).unwrap_err();
    assert_eq!((error.message(), egraph.node_count()), ("the root class `1` has no finite term", 0));
    let loaded = flat_graph(&nodes, &[0]).add_to(&mut egraph).unwrap();
    assert_eq!(loaded.classes(), [Some(loaded.roots()[0]), None]);
}

#[test]
fn an_empty_graph_round_trips() {
    let json = unit_costs(&EGraph::default(), &[]).to_json().unwrap();
    assert_eq!(FlatGraph::<Symbol>::from_json(&json).unwrap().class_count(), 0);
}

#[test]
fn saving_replaces_the_file_whole_and_keeps_its_links_and_permissions() {
    let directory = scratch_directory("atomic");
    let (path, link) = (directory.join("graph.json"), directory.join("link.json"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&path, &link).unwrap();
    let earlier_reader = fs::File::open(&path).unwrap();

    let (egraph, root) = grown("(f x)", "");
    unit_costs(&egraph, &[root]).save(&link).unwrap();
    assert_eq!(std::io::read_to_string(earlier_reader).unwrap(), "old");
    assert_eq!(FlatGraph::<Symbol>::load(&path).unwrap().node_count(), 2);
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 2);
}

#[test]
fn a_failed_write_names_the_file_and_leaves_nothing_behind() {
    let directory = scratch_directory("failing");
    for path in [directory.join("missing/graph.json"), directory.join("x".repeat(300)), directory.clone()] {
        let error = write_atomically(&path, b"{}").unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
        assert!(error.to_string().starts_with(path.to_str().unwrap()), "{error}");
    }
    assert_eq!(fs::read_dir(&directory).unwrap().count(), 0);
}
