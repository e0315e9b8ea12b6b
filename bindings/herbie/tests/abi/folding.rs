//! What is a number, and what folds.

use crate::handle::Handle;

fn folded(expr: &str) -> String {
    let (graph, root) = Handle::of(expr);
    graph.run(&[]);
    graph.simplest(root, 0).unwrap()
}

#[test]
fn these_fold() {
    for (expr, value) in [
        ("6/4", "3/2"),
        ("(+ 1/2 (* 2 (- 1 (/ 1 (neg 4)))))", "3"),
        ("(+ 9223372036854775807 1)", "9223372036854775808"),
        ("(fabs -2/3)", "2/3"),
        ("(floor -1/2)", "-1"),
        ("(ceil -1/2)", "0"),
        ("(round -5/2)", "-3"),
        ("(sqrt 9/4)", "3/2"),
        ("(log 1)", "0"),
        ("(cbrt 1)", "1"),
        ("(pow 0 1/2)", "0"),
        ("(pow x 0)", "1"),
        ("(pow -2/3 -3)", "-27/8"),
        ("(pow 2 -16)", "1/65536"),
    ] {
        assert_eq!(folded(expr), value, "{expr}");
    }
}

#[test]
fn these_stay() {
    let partial = ["(/ 1 0)", "(pow 0 0)", "(pow 0 -1)", "(log 0)", "(sqrt -4)", "(sqrt 2)"];
    let outside_the_set = ["(sqrt 0)", "(cbrt 8)", "(pow 2 17)", "(pow 4 1/2)", "(exp 0)", "(* x 0)"];
    let uninterpreted = ["(+ 0.5 1)", "(+ 1/0 1)", "(+ 1e3 1)", "(+ 1 2 3)", "(- 1)", "(+.f64 1 2)", "(2 1)"];
    for expr in partial.iter().chain(&outside_the_set).chain(&uninterpreted) {
        assert_eq!(folded(expr), *expr);
    }
}

#[test]
fn a_tower_of_powers_folds_only_in_part() {
    let tower = format!("{}2{}", "(pow ".repeat(10), " 16)".repeat(10));
    assert_eq!(folded(&tower).matches("pow").count(), 7);
}

#[test]
fn a_node_folds_as_it_is_added() {
    let graph = Handle::new();
    let (one, two) = (graph.add("1", &[]), graph.add("4/2", &[]));
    assert_eq!(graph.add("+", &[one, one]), two);
    assert_eq!(graph.add_expr("(PI)"), graph.add("PI", &[]));
}
