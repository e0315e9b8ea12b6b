//! Runs: their iterations, stop reasons, costs, pruning and copies.

use egg_math::{egraph_add_root, egraph_get_size, egraph_is_unsound_detected};

use crate::handle::{Handle, NO_LIMIT, RuleText};

const SHRINK: [RuleText<'_>; 2] = [["fg", "(f ?x ?y)", "(g ?x)"], ["g", "(g ?x)", "?x"]];
const GROW: [RuleText<'_>; 1] = [["grow", "(f ?x)", "(f (s ?x))"]];

#[test]
fn each_iteration_has_its_starting_sizes_and_its_best_term() {
    let (graph, root) = Handle::of("(f a b)");
    assert_eq!((graph.stop_reason(), unsafe { egraph_get_size(graph.0) }), (4, 0));
    let sizes: Vec<_> =
        graph.run(&SHRINK).iter().map(|iteration| (iteration.nodes, iteration.classes)).collect();
    assert_eq!(sizes, [(3, 3), (4, 3), (4, 2)]);
    assert_eq!((graph.stop_reason(), unsafe { egraph_get_size(graph.0) }), (0, 4));
    assert_eq!([0, 1, 2, NO_LIMIT].map(|iteration| graph.cost(root, iteration)), [2, 1, 1, 1]);
    assert_eq!([0, 9].map(|iteration| graph.simplest(root, iteration).unwrap()), ["(g a)", "a"]);
    assert_eq!(["fg", "g", "absent"].map(|name| graph.times_applied(name)), [1, 1, 0]);
}

#[test]
fn limits_stop_a_run_after_one_iteration_at_least() {
    for (limits, iterations, reason) in
        [((3, NO_LIMIT), 3, 1), ((0, NO_LIMIT), 1, 1), ((NO_LIMIT, 0), 1, 2), ((NO_LIMIT, 10), 5, 2)]
    {
        let (graph, _) = Handle::of("(f z)");
        assert_eq!(
            (graph.run_with(&GROW, limits, true).len(), graph.stop_reason()),
            (iterations, reason),
            "{limits:?}"
        );
    }
    let empty = Handle::new();
    assert_eq!((empty.run(&[]).len(), empty.stop_reason()), (1, 0));
}

#[test]
fn backoff_holds_back_a_rule_with_many_matches() {
    let graph = Handle::new();
    for number in 0..1001 {
        graph.add("f", &[graph.add(&format!("a{number}"), &[])]);
    }
    let applied = |limit, simple| {
        let copy = graph.copy();
        copy.run_with(&[["fg", "(f ?x)", "(g ?x)"]], (limit, NO_LIMIT), simple);
        copy.times_applied("fg")
    };
    assert_eq!([applied(1, true), applied(1, false), applied(2, false)], [1001, 0, 1001]);
}

#[test]
fn a_handle_runs_once_and_its_copy_runs_again() {
    let graph = Handle::new();
    let root = graph.add("f", &[graph.add("a", &[]), graph.add("b", &[])]);
    unsafe { egraph_add_root(graph.0, root) };
    let first = graph.run(&SHRINK[..1]);
    assert_eq!((graph.run(&SHRINK), graph.cost(root, 9)), (first, 2));
    let copy = graph.copy();
    drop(graph);
    assert_eq!(copy.stop_reason(), 4);
    copy.run(&SHRINK);
    assert_eq!(copy.cost(root, 9), 1);
}

#[test]
fn a_pruned_node_is_found_but_neither_listed_nor_matched() {
    let (graph, root) = Handle::of("(f a b)");
    graph.run(&SHRINK);
    let copy = graph.copy();
    copy.run(&[["never", "(g ?x)", "c"]]);
    let (a, b) = (copy.add("a", &[]), copy.add("b", &[]));
    assert_eq!((copy.add("f", &[a, b]), copy.find(root)), (a, a));
    assert_eq!(copy.nodes(root), [("a".to_owned(), vec![])]);
}

#[test]
fn an_odd_root_costs_the_maximum() {
    for (expr, cost) in [
        ("(pow x 1/3)", NO_LIMIT),
        ("(+ (pow x -2/5) (pow y 1/3))", NO_LIMIT),
        ("(pow x 1/2)", 3),
        ("(pow x 3)", 3),
    ] {
        let (graph, root) = Handle::of(expr);
        graph.run(&[]);
        assert_eq!((graph.cost(root, 0), graph.simplest(root, 0).unwrap()), (cost, expr.to_owned()));
    }
    let (graph, root) = Handle::of("(pow x 1/3)");
    graph.run(&[["cbrt", "(pow ?x 1/3)", "(exp (/ (log ?x) 3))"]]);
    assert_eq!(graph.cost(root, 0), 5);
}

#[test]
fn unsoundness_stops_the_run_and_hides_its_costs() {
    let (graph, root) = Handle::of("(f (h a) b)");
    let rules = [SHRINK[0], ["zero", "(g ?x)", "0"], ["one", "(g ?x)", "1"], ["later", "1", "(k 1)"]];
    assert_eq!((graph.run(&rules).len(), graph.stop_reason()), (3, 3));
    assert!(unsafe { egraph_is_unsound_detected(graph.0) });
    assert_eq!((graph.simplest(root, 9).unwrap(), graph.times_applied("later")), ("(g (h a))".to_owned(), 0));
    let copy = graph.copy();
    assert_eq!((copy.run(&rules).len(), copy.stop_reason(), copy.times_applied("later")), (1, 3, 0));
}

#[test]
fn threads_share_rules_by_their_text_and_free_each_others_graphs() {
    // More lists than the cache holds, which differ only in their text, at addresses that are reused.
    let work = || {
        let run = |number: usize| {
            let (graph, root) = Handle::of("(f a)");
            graph.run(&[["same-name", "(f ?x)", &number.to_string()]]);
            assert_eq!(graph.simplest(root, 0), Some(number.to_string()));
            graph
        };
        (0..200).map(|round| run(round * round % 41)).collect::<Vec<_>>()
    };
    let threads: Vec<_> = (0..8).map(|_| std::thread::spawn(work)).collect();
    threads.into_iter().for_each(|thread| assert_eq!(thread.join().unwrap().len(), 200));
}

#[test]
fn a_cost_rises_when_an_exponent_turns_out_to_be_an_odd_root() {
    let (graph, root) = Handle::of("(g (pow x (f a)))");
    graph.run(&[["first", "(f a)", "(h a)"], ["second", "(h a)", "1/3"]]);
    assert_eq!([0, 1].map(|iteration| graph.cost(root, iteration)), [5, NO_LIMIT]);
    assert_eq!(graph.simplest(root, 1).unwrap(), "(g (pow x 1/3))");
}

#[test]
fn the_cost_of_a_shared_term_does_not_wrap() {
    for (depth, cost) in [(20, (2 << 20) - 1), (39, NO_LIMIT), (40, NO_LIMIT), (70, NO_LIMIT)] {
        let graph = Handle::new();
        let root = (0..depth).fold(graph.add("x", &[]), |below, _| graph.add("f", &[below, below]));
        let wide = graph.add("if", &[0, root, 0, 0]);
        [root, wide].into_iter().for_each(|root| unsafe { egraph_add_root(graph.0, root) });
        graph.run(&[]);
        assert_eq!([graph.cost(root, 0), graph.cost(wide, 0)], [cost, cost.saturating_add(4)]);
    }
}

#[test]
fn wrong_constants_do_not_breed_in_an_unsound_graph() {
    let (graph, root) = Handle::of("(+ (+ 5 5) (* x 7))");
    let one = graph.add("1", &[]);
    graph.run(&[["wrong", "5", "1"], ["unknown", "x", "5"]]);
    let leaves = |class| graph.nodes(class).into_iter().map(|(op, _)| op).collect::<Vec<_>>();
    assert_eq!(
        (leaves(one), leaves(root)),
        (vec!["5".to_owned(), "x".into(), "1".into()], vec!["17".to_owned()])
    );
}

#[test]
fn neither_a_graph_nor_its_copy_sees_what_the_other_does() {
    // Each round after the first builds its graphs in the memory of the last one's.
    for leaf in ["a", "b", "c"] {
        let (graph, root) = Handle::of(&format!("(f {leaf} y)"));
        let (before, copies) = (graph.serialize(), [graph.copy(), graph.copy()]);
        assert_eq!(before, format!("((0 {leaf})(1 y)(2(f 0 1)))"));
        copies[0].run(&SHRINK);
        assert_eq!((copies[0].cost(root, 9), graph.serialize()), (1, before.clone()));
        graph.add("z", &[]);
        assert_eq!(copies[1].serialize(), before);
    }
}

/// Each class of the chain gets cheaper through a younger one, so a pass over the nodes improves just one.
#[test]
fn costs_are_least_however_far_a_gain_must_travel() {
    for length in [3, 40] {
        let graph = Handle::new();
        let link = |n: u32| format!("(link{n} {})", "x ".repeat(2 * (length - n) as usize + 3));
        let root = graph.add_expr(&link(0));
        (1..=length).for_each(|n| _ = graph.add_expr(&link(n)));
        let texts: Vec<_> = (0..length).map(|n| [link(n), format!("(g {})", link(n + 1))]).collect();
        graph.run(&texts.iter().map(|[left, right]| ["next", left, right]).collect::<Vec<_>>());
        assert_eq!(graph.cost(root, 9), length + 4);
    }
}
