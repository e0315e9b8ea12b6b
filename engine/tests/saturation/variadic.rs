//! Variadic operators, runs and operator variables, and their agreement with the reference that tries every order.

use std::collections::BTreeSet;

use eqsat_engine::{EGraph, ErrorKind, Id, Limits, Rewrite, RuleSet, Runner, StopReason, Symbol};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::permutations::{self, Bindings, Closure, SIGNATURE, Tree, is_commutative};
use crate::support::{best, dump, every_rule, seeded};

const UNGROUPED: &[&str] = &["l", "m", "m", "s", "f", "g"];
const GROUPED: &[&str] = &["cat", "+", "+", "or", "m", "f"];
const ALL: &[&str] = &["l", "m", "s", "cat", "+", "+", "or", "f", "g"];

fn rules(text: &str) -> RuleSet<Symbol> {
    RuleSet::parse(&format!("{SIGNATURE}{text}")).unwrap()
}

fn graph_of<S: AsRef<str>>(texts: impl IntoIterator<Item = S>) -> (EGraph<Symbol>, Vec<Id>) {
    let mut egraph = EGraph::default();
    egraph.adopt_signature(rules("").signature()).unwrap();
    let roots = texts.into_iter().map(|text| egraph.add_expr(text.as_ref()).unwrap()).collect();
    (egraph, roots)
}

fn tree(
    operators: &'static [&'static str],
    leaves: &'static [&'static str],
    depth: u32,
) -> impl Strategy<Value = Tree> {
    let leaf = prop::sample::select(leaves).prop_map(|leaf| Tree::new(leaf, Vec::new()));
    leaf.prop_recursive(depth, 10, 3, move |inner| {
        (prop::sample::select(operators), vec(inner, 1..4)).prop_map(|(op, mut children)| {
            children.truncate(if op == "f" { 1 } else { usize::MAX });
            Tree::new(op, children)
        })
    })
}

fn term(operators: &'static [&'static str]) -> impl Strategy<Value = Tree> {
    tree(operators, &["a", "b", "c"], 3)
}

fn merges() -> impl Strategy<Value = Vec<(usize, usize)>> {
    vec((0..999_usize, 0..999_usize), 0..5)
}

/// A pattern in which each `*` under a variadic operator has become a run, as far as runs are allowed.
fn pattern() -> impl Strategy<Value = Tree> {
    let shape = tree(ALL, &["?x", "?x", "?y", "?z", "a", "*", "*", "*"], 2);
    (shape, any::<u64>()).prop_map(|(mut pattern, choices)| {
        place_runs(&mut pattern, &mut fastrand::Rng::with_seed(choices), &mut 0);
        pattern
    })
}

fn place_runs(pattern: &mut Tree, choices: &mut fastrand::Rng, runs: &mut usize) {
    let mut may_have_run = !matches!(&*pattern.op, "f" | "g");
    let is_unordered = is_commutative(&pattern.op);
    if pattern.op == "*" {
        pattern.op = "?x".into();
    }
    for child in &mut pattern.children {
        if child.op == "*" && may_have_run {
            *runs += 1;
            let variable = |name: &str| Tree::new(&format!("?{name}{runs}s"), Vec::new());
            *child = match choices.usize(..6) {
                0 => Tree::new("f", vec![variable("a")]),
                1 => Tree::new("m", vec![variable("a"), variable("b")]),
                _ => variable("a"),
            };
            (child.has_dots, may_have_run) = (true, !is_unordered);
        } else {
            place_runs(child, choices, runs);
        }
    }
}

/// Adds a term node by node, and lists the class of each.
fn add_nodes(egraph: &mut EGraph<Symbol>, term: &Tree, ids: &mut Vec<Id>) -> Id {
    let children: Vec<Id> = term.children.iter().map(|child| add_nodes(egraph, child, ids)).collect();
    ids.push(egraph.add(&Symbol::new(&term.op), &children).unwrap());
    ids[ids.len() - 1]
}

fn add_to_closure(closure: &mut Closure, term: &Tree) -> usize {
    let children = term.children.iter().map(|child| add_to_closure(closure, child)).collect();
    closure.add(&term.op, children)
}

fn merged_graph(terms: &[Tree], merges: &[(usize, usize)]) -> (EGraph<Symbol>, Vec<Id>) {
    let (mut egraph, mut ids) = graph_of([""; 0]);
    terms.iter().for_each(|term| _ = add_nodes(&mut egraph, term, &mut ids));
    for &(a, b) in merges {
        egraph.union(ids[a % ids.len()], ids[b % ids.len()]).unwrap();
    }
    egraph.rebuild().unwrap();
    (egraph, ids)
}

/// Rules that hold in the [model](value).
const LAWS: &[&str] = &[
    "(+ ?a (f ?a) ?xs...) => (+ ?xs...)",
    "(f (+ ?xs...)) => (+ (f ?xs)...)",
    "(+ (f ?xs)...) => (f (+ ?xs...))",
    "(f (f ?a)) => ?a",
    "(+ (+ ?xs...) ?ys...) => (+ ?xs... ?ys...)",
    "(+ ?a ?b ?c ?xs...) => (+ (m ?a ?b) ?c ?xs...)",
    "(m ?xs...) => (+ ?xs...)",
    "(s ?xs...) => (or ?xs...)",
    "(or ?a ?b ?xs...) => (or (s ?a ?b) ?xs...)",
    "(l ?xs...) => (cat ?xs...)",
    "(cat ?xs... ?a ?b ?ys...) => (cat ?xs... ?a ?ys...)",
    "(g ?a ?b) => (+ ?a (f ?b))",
    "(?op ?a) => (?op (f (f ?a)))",
    "(+ ?a ?a) => (f (+ (f ?a) (f ?a)))",
];

/// Sums and negation of bytes, their bitwise or, and the first of a list.
fn value(op: &str, children: &[u8]) -> u8 {
    match (op, children) {
        ("a", _) => 19,
        ("b", _) => 70,
        ("c", _) => 141,
        ("+" | "m", _) => children.iter().fold(0, |sum, &next| sum.wrapping_add(next)),
        ("or" | "s", _) => children.iter().fold(0, |bits, next| bits | next),
        ("f", [only]) => only.wrapping_neg(),
        ("g", [a, b]) => a.wrapping_sub(*b),
        _ => children[0],
    }
}

/// Whether all the nodes of each class have one value, and each class has some.
fn is_sound(egraph: &EGraph<Symbol>) -> bool {
    let mut values: Vec<Option<u8>> = vec![None; egraph.id_limit()];
    for node in (0..egraph.class_count().min(40) + 1).flat_map(|_| egraph.all_nodes()) {
        if let Some(children) =
            node.children.iter().map(|child| values[child.index()]).collect::<Option<Vec<_>>>()
        {
            let own = value(node.op.as_str(), &children);
            if *values[node.class.index()].get_or_insert(own) != own {
                return false;
            }
        }
    }
    egraph.classes().all(|class| values[class.index()].is_some())
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn congruence_is_that_of_every_permutation(terms in vec(term(UNGROUPED), 1..8), merges in merges()) {
        let (egraph, ids) = merged_graph(&terms, &merges);
        let mut closure = Closure::default();
        terms.iter().for_each(|term| _ = add_to_closure(&mut closure, term));
        merges.iter().for_each(|&(a, b)| closure.union(a % ids.len(), b % ids.len()));
        closure.close();
        prop_assert_eq!(egraph.check_invariants(), Ok(()));
        for (a, b) in (0..ids.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            prop_assert_eq!(egraph.are_equal(ids[a], ids[b]), closure.classes[a] == closure.classes[b]);
        }
    }

    #[test]
    fn terms_are_one_class_just_if_they_flatten_to_reorderings(terms in vec(tree(GROUPED, &["a", "b"], 2), 2..24)) {
        let (mut egraph, whole) = graph_of(terms.iter().map(Tree::to_string));
        let (mut late, mut ids) = (EGraph::default(), Vec::new());
        let adopted: Vec<Id> = terms.iter().map(|term| add_nodes(&mut late, term, &mut ids)).collect();
        late.adopt_signature(egraph.signature()).unwrap();
        late.rebuild().unwrap();
        for (a, term) in terms.iter().enumerate() {
            prop_assert_eq!(add_nodes(&mut egraph, term, &mut ids), whole[a], "{}", term);
            for (b, other) in terms[..a].iter().enumerate() {
                let are_same = term.flattened().is_reordering_of(&other.flattened());
                prop_assert_eq!(whole[a] == whole[b], are_same, "{} and {}", term, other);
                prop_assert_eq!(late.are_equal(adopted[a], adopted[b]), are_same, "{} and {}", term, other);
            }
        }
        prop_assert_eq!((egraph.check_invariants(), late.check_invariants()), (Ok(()), Ok(())));
    }

    #[test]
    fn the_matcher_finds_what_every_permutation_does(terms in vec(term(ALL), 4..14), merges in merges(), patterns in vec(pattern(), 12)) {
        let (mut egraph, _) = merged_graph(&terms, &merges);
        prop_assume!(egraph.all_nodes().all(|node| node.children.len() <= 5));
        let sorted = |(class, mut bindings): (Id, Bindings)| {
            bindings.values_mut().for_each(|run| run.sort());
            (class, bindings)
        };
        for pattern in &patterns {
            let matches = egraph.search(&egraph.parse_pattern(&pattern.to_string()).unwrap()).unwrap();
            let found: BTreeSet<(Id, Bindings)> = matches.iter().map(|found| {
                let classes = found.variables().iter().zip(found.values().chunks(1));
                (found.class(), classes.chain(found.runs()).map(|(name, ids)| (name.to_string(), ids.to_vec())).collect())
            }).collect();
            let expected = permutations::search(&egraph, pattern);
            prop_assert!(found.is_subset(&expected), "{}", pattern);
            prop_assert_eq!(BTreeSet::from_iter(found.into_iter().map(sorted)), BTreeSet::from_iter(expected.into_iter().map(sorted)), "{}", pattern);
        }
    }

    #[test]
    fn runs_merge_only_what_a_model_does(terms in vec(term(ALL), 1..5), laws in prop::sample::subsequence(LAWS, 1..8), restarts: bool) {
        let lines: String = laws.iter().enumerate().map(|(number, law)| format!("r{number}: {law}\n")).collect();
        let rules = rules(&format!("phase all 2\n{lines}schedule all {} all", if restarts { "restart" } else { "" }));
        let (mut egraph, _) = graph_of(terms.iter().map(Tree::to_string));
        let (mut twin, limits) = (egraph.clone(), Limits::NONE.with_nodes(200));
        every_rule(limits).run(&mut egraph, &rules).unwrap();
        every_rule(limits).with_threads(2).run(&mut twin, &rules).unwrap();
        prop_assert_eq!(egraph.check_invariants(), Ok(()));
        prop_assert!(is_sound(&egraph));
        prop_assert_eq!(dump(&egraph), dump(&twin));
    }
}

fn count(term: &str, pattern: &str) -> usize {
    let (mut egraph, _) = graph_of([term]);
    egraph.search(&egraph.parse_pattern(pattern).unwrap()).unwrap().len()
}

fn rewritten(rule: &str, term: &str) -> String {
    let (mut egraph, roots) = graph_of([term]);
    Runner::new().run(&mut egraph, &rules(&format!("r: {rule} subsume"))).unwrap();
    best(&egraph, roots[0])
}

#[test]
fn equal_children_give_one_match() {
    assert_eq!(count("(m a a a a a a a a a a a a)", "(m ?p ?q ?r ?s ?xs...)"), 1);
    assert_eq!(count("(m a a b)", "(m ?p ?q ?r)"), 3);
}

#[test]
fn a_run_that_occurs_twice_has_the_same_members() {
    assert_eq!(count("(g (l a b) (l a b))", "(g (l ?xs...) (l ?xs...))"), 1);
    assert_eq!(count("(g (l a b) (l b a))", "(g (l ?xs...) (l ?xs...))"), 0);
    assert_eq!(count("(g a (l b a) (m a b))", "(g a (l ?xs...) (m ?xs...))"), 1);
    assert_eq!(count("(g a (m a b) (l b a))", "(g a (m ?xs...) (l ?xs...))"), 1);
    assert_eq!(count("(l a b a b)", "(l ?xs... ?xs...)"), 1);
}

#[test]
fn a_variable_outside_the_dots_is_one_class_for_every_member() {
    let factor = "(+ (g ?k ?x) (g ?k ?xs)...) => (h ?k (+ ?x ?xs...))";
    assert_eq!(rewritten(factor, "(+ (g k a) (g k b) (g k c))"), "(h k (+ a b c))");
    assert_eq!(rewritten(factor, "(+ (g k a) (g j b))"), "(+ (g k a) (g j b))");
}

#[test]
fn runs_of_different_lengths_are_not_repeated_together() {
    let zip = "(zip (l ?xs...) (l ?ys...)) => (l (g ?xs ?ys)...)";
    assert_eq!(rewritten(zip, "(zip (l a b) (l c d))"), "(l (g a c) (g b d))");
    assert_eq!(rewritten(zip, "(zip (l a b) (l c))"), "(zip (l a b) (l c))");
}

#[test]
fn an_operator_variable_is_one_operator_wherever_it_occurs() {
    let lift = "(g (?op ?a) (?op ?b)) => (?op (h ?a ?b))";
    assert_eq!(rewritten(lift, "(g (f a) (f b))"), "(f (h a b))");
    assert_eq!(rewritten(lift, "(g (f a) (k b))"), "(g (f a) (k b))");
}

#[test]
fn a_merge_can_leave_a_set_with_one_child() {
    let (mut egraph, ids) = graph_of(["a", "b", "(or a b)", "(s a b)", "(s a)"]);
    egraph.union(ids[0], ids[1]).unwrap();
    egraph.rebuild().unwrap();
    assert!(egraph.are_equal(ids[0], ids[2]) && egraph.are_equal(ids[3], ids[4]));
    assert!(!egraph.are_equal(ids[0], ids[4]));
}

#[test]
fn a_sum_that_contains_itself_saturates() {
    let (mut egraph, roots) = graph_of(["(+ a zero)", "(+ (+ a zero) b)"]);
    let report = Runner::new().run(&mut egraph, &rules("r: (+ zero ?xs...) => (+ ?xs...)")).unwrap();
    assert_eq!((report.stop_reason, best(&egraph, roots[1])), (StopReason::Saturated, "(+ a b)".into()));
}

#[test]
fn code_in_a_rule_sees_runs() {
    let signature = rules("").signature().clone();
    let is_long = |_: &EGraph<Symbol>, found: &eqsat_engine::Match<'_>| Ok(found.run("?xs")?.len() > 2);
    let rule = Rewrite::new_under(&signature, "long", "(l ?xs...)", "long").unwrap().when(is_long);
    let (mut egraph, roots) = graph_of(["(l a b)", "(l a b c)"]);
    Runner::new().run(&mut egraph, &RuleSet::new([rule]).unwrap()).unwrap();
    assert_eq!([best(&egraph, roots[0]), best(&egraph, roots[1])], ["(l a b)", "long"]);
}

#[test]
fn a_pattern_with_very_many_ways_to_match_stops_at_the_node_limit() {
    let sum = format!("(+ {})", Vec::from_iter((0..300).map(|number| format!("x{number}"))).join(" "));
    let five = "(+ ?a ?b ?c ?d ?e ?xs...)";
    for rule in
        [format!("r: {five} => (g ?a ?b ?c ?d ?e)"), format!("r: {five} => (+ ?e ?d ?c ?b ?a ?xs...)")]
    {
        let (mut egraph, _) = graph_of([&sum]);
        let report = every_rule(Limits::NONE.with_nodes(1000)).run(&mut egraph, &rules(&rule)).unwrap();
        assert_eq!(report.stop_reason, StopReason::NodeLimit, "{rule}");
    }
}

#[test]
fn a_sum_that_doubles_is_refused_before_it_fills_the_memory() {
    let (mut egraph, roots) = graph_of(["a"]);
    let doubled = (0..40).try_fold(roots[0], |sum, _| egraph.add(&"+".into(), &[sum, sum]));
    assert_eq!(doubled.unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(egraph.check_invariants(), Ok(()));
}

#[test]
fn a_right_side_that_splices_a_long_sum_many_times_stops_at_the_node_limit() {
    let names = Vec::from_iter((0..5000).map(|number| format!("x{number}"))).join(" ");
    let (mut egraph, _) = graph_of([format!("(g (l {names}) (cat {names}))")]);
    let report = Runner::new().run(&mut egraph, &rules("r: (g (l ?xs...) ?y) => (l (cat ?xs ?y)...)"));
    assert_eq!(report.unwrap().stop_reason, StopReason::NodeLimit);
    assert!(egraph.node_count() < 9000, "it gave up before it had built all 5,000 sums");
}
