//! Each way in which a graph merges classes shows in its proofs.

use eqsat_engine::proof::{Explainer, Reason};
use eqsat_engine::{ErrorKind, Rewrite};

use crate::support::{Arith, Graph, Rules, checked, fold, graph_of, lines, prove, run, term};

#[test]
fn a_term_equals_itself_in_no_steps() {
    let proof = prove("", "(f a)", "(f a)");
    assert_eq!((proof.rewrite_count(), lines(&proof)), (0, vec!["(f a)".to_owned()]));
}

#[test]
fn congruence_takes_no_step_of_its_own() {
    let proof = prove("ab: a => b", "(f a (g a) c)", "(f b (g b) c)");
    assert_eq!(lines(&proof), ["(f a (g a) c)", "= (f b (g a) c)  by ab", "= (f b (g b) c)  by ab"]);
}

#[test]
fn a_rule_used_backward_gets_back_the_variables_that_it_dropped() {
    let (mut egraph, rules) = (graph_of(&["(g (h a))"]), Rules::parse("drop: (g ?x) => c").unwrap());
    run(&mut egraph, &rules);
    let proof = checked(&mut egraph, &rules, &term("c"), &term("(g (h a))"));
    assert_eq!(lines(&proof), ["c", "= (g (h a))  by drop, reversed"]);
}

#[test]
fn a_repeated_variable_is_made_equal_first() {
    let proof = prove("ab: a => b  cancel: (- ?x ?x) => zero", "(- b a)", "zero");
    assert_eq!(lines(&proof), ["(- b a)", "= (- b b)  by ab", "= zero  by cancel"]);
}

#[test]
fn a_variable_is_rewritten_before_a_rule_copies_it() {
    let proof = prove("ab: a => b  copy: (d ?x) => (p ?x ?x ?x)", "(d a)", "(p b b b)");
    assert_eq!(lines(&proof), ["(d a)", "= (d b)  by ab", "= (p b b b)  by copy"]);
}

#[test]
fn a_bare_variable_applies_to_the_term_at_hand() {
    let proof = prove("ab: a => b  wrap: ?x => (id ?x)", "(f a)", "(f (id (id b)))");
    assert_eq!(proof.rewrite_count(), 3);
}

#[test]
fn folding_goes_through_literals() {
    let proof = prove("ab: a => b  two: (f b) => 2", "(* (+ (f a) 1) 2)", "6");
    let expected = [
        "(* (+ (f a) 1) 2)",
        "= (* (+ (f b) 1) 2)  by ab",
        "= (* (+ 2 1) 2)  by two",
        "= (* 3 2)  by constant folding",
        "= 6  by constant folding",
    ];
    assert_eq!(lines(&proof), expected);
}

#[test]
fn folding_may_leave_a_child_alone() {
    let proof = prove("", "(* (f x) (+ 1 -1))", "0");
    assert_eq!(lines(&proof)[1..], ["= (* (f x) 0)  by constant folding", "= 0  by constant folding"]);
}

#[test]
fn a_constant_from_outside_gives_a_step_that_the_checker_refuses() {
    let mut egraph = graph_of(&["(+ x 1)", "2"]);
    let x = egraph.add_expr("x").unwrap();
    egraph.refine(x, &Some(2)).unwrap();
    let proof = egraph.explain(&term("(+ x 1)"), &term("3")).unwrap();
    assert_eq!(lines(&proof), ["(+ x 1)", "= 3  by constant folding"]);
    assert!(proof.check(Rules::parse("").unwrap().rules(), fold).is_err());
}

#[test]
fn conditional_and_dynamic_rules_are_named() {
    let nonzero = Rewrite::new("divide-self", "(/ ?a ?a)", "1")
        .unwrap()
        .when(|egraph: &Graph, found| Ok(*egraph.data(found.get("?a")?) != Some(0)));
    let digits = Rewrite::dynamic("digits", "(digits ?n)", |egraph: &mut Graph, found| {
        let count = egraph.data(found.get("?n")?).map(|n| n.to_string().len() as i64);
        count.map(|count| egraph.add(&Arith::Number(count), &[])).transpose()
    });
    let rules = Rules::new([nonzero, digits.unwrap()]).unwrap();
    let from = "(+ (/ x x) (digits 100))";
    let mut egraph = graph_of(&[from]);
    run(&mut egraph, &rules);
    let proof = checked(&mut egraph, &rules, &term(from), &term("4"));
    let expected =
        ["= (+ 1 (digits 100))  by divide-self", "= (+ 1 3)  by digits", "= 4  by constant folding"];
    assert_eq!(lines(&proof)[1..], expected);
    let trusted = ["divide-self", "digits"].map(|name| Reason::Rule(name.into()));
    assert_eq!(proof.check(rules.rules(), fold).unwrap(), trusted);
}

#[test]
fn a_rule_of_several_patterns_takes_variables_from_all() {
    let rules =
        Rules::parse("transitive: ?p = (< ?a ?b) and ?p = (< ?b ?c) => (< ?a ?c)  yes: (< y z) => (< x y)");
    let (mut egraph, rules) = (graph_of(&["(< y z)"]), rules.unwrap());
    run(&mut egraph, &rules);
    let proof = checked(&mut egraph, &rules, &term("(< x y)"), &term("(< x z)"));
    assert_eq!(lines(&proof), ["(< x y)", "= (< x z)  by transitive"]);
}

#[test]
fn assertions_carry_their_labels() {
    let mut egraph = graph_of(&["(f a)"]);
    let [a, b, c] = ["a", "b", "c"].map(|text| egraph.add_expr(text).unwrap());
    egraph.union_because(a, b, "given").unwrap();
    egraph.union(c, b).unwrap();
    let proof = egraph.explain(&term("(f a)"), &term("(f c)")).unwrap();
    assert_eq!(lines(&proof), ["(f a)", "= (f b)  by given", "= (f c)  by assertion, reversed"]);
}

#[test]
fn a_proof_spans_runs_copies_and_pruned_nodes() {
    let [first, second] =
        ["fg: (f ?x) => (g ?x)  ga: (g a) => b", "bc: b => c"].map(|text| Rules::parse(text).unwrap());
    let mut egraph = graph_of(&["(f a)"]);
    run(&mut egraph, &first);
    egraph.prune(|_, node| !node.children.is_empty());
    let mut copy = egraph.clone();
    run(&mut copy, &second);
    let proof = copy.explain(&term("(f a)"), &term("c")).unwrap();
    assert_eq!(lines(&proof), ["(f a)", "= (g a)  by fg", "= b  by ga", "= c  by bc"]);
    proof.check(first.rules().iter().chain(second.rules()), fold).unwrap();
    assert_eq!(egraph.explain(&term("(f a)"), &term("c")).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn refusals_say_why_and_leave_the_graph_usable() {
    let mut egraph = graph_of(&["(f a)", "b"]);
    let mut refusal = |from: &str, to: &str| egraph.explain(&term(from), &term(to)).unwrap_err().to_string();
    assert_eq!(refusal("a", "b"), "the graph has not found `a` equal to `b`");
    assert_eq!(
        refusal("(f b)", "b"),
        "no proof about `(f b)`: the graph does not hold it; add it before the run"
    );
    let [a, b] = ["a", "b"].map(|text| egraph.add_expr(text).unwrap());
    egraph.union(a, b).unwrap();
    assert!(Explainer::new(&egraph).unwrap_err().message().contains("rebuilt"));
    assert_eq!(egraph.explain(&term("(f b)"), &term("(f a)")).unwrap().rewrite_count(), 1);

    let error = Graph::default().explain(&term("a"), &term("a")).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidArgument && error.message().contains("records no proofs"));
}
