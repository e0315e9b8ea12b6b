//! Built-in rules together with the caller's, the named options, costs and the prover.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use eqsat::math::{Costs, Options, RuleGroups, Rules, Simplifier, saturate};
use eqsat::{ErrorKind, Runner};

use crate::{assert_results, assert_unchanged};

fn options(settings: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    for (name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

fn rules(groups: &str, text: &str) -> Rules {
    Rules::from(groups.parse::<RuleGroups>().unwrap()).add_text(text).unwrap().clone()
}

fn built_in(settings: &[(&str, &str)]) -> Simplifier {
    Simplifier::with(RuleGroups::default().into(), options(settings))
}

fn extended(text: &str) -> Simplifier {
    Simplifier::with(rules("default", text), Options::default())
}

#[test]
fn a_rule_that_never_matches_changes_nothing() {
    let corpus = crate::common::shared("corpus/expressions.txt").map(std::fs::read_to_string);
    let corpus = corpus.map(Result::unwrap).unwrap_or_default();
    let own =
        ["(+ a b 0 c)", "(/ (- (* y y) 1) (- y 1))", "(- (pow (+ x 1) 3) (* x x x))", "(/ 1 0)", "(+ 1 2)"];
    let inputs: Vec<_> = own.into_iter().chain(corpus.lines().step_by(5)).collect();
    let expected = Simplifier::new().simplify_all(&inputs);
    for idle in ["idle: (never ?x) => ?x", "idle: (+ (never ?x) 1) => (* ?x 7) if (> ?x 0)"] {
        assert_eq!(extended(idle).simplify_all(&inputs), expected);
    }
}

#[test]
fn own_rules_work_together_with_the_built_in_ones() {
    let sigmoid = extended("sigmoid: (/ 1 (+ 1 (exp (neg ?x)))) => (sigmoid ?x)");
    assert_results(&sigmoid, &[("(/ 2 (* 2 (+ (exp (- 0 y)) 1)))", "(sigmoid y)")]);
    assert_results(&extended("twice: (twice ?a) => (* 2 ?a)"), &[("(- (+ (twice x) y) (+ x x))", "y")]);
}

#[test]
fn own_rules_may_take_many_steps() {
    let text = "base: (sum-to 0) => 0  step: (sum-to ?n) => (+ ?n (sum-to (- ?n 1))) if (> ?n 0)";
    assert_results(&extended(text), &[("(* (sum-to 20) (/ x x))", "210")]);
}

#[test]
fn own_rules_keep_the_operators_that_they_mention() {
    let simplifier = extended("three: (+ ?a ?b ?c) => (add3 ?a)");
    assert_results(&simplifier, &[("(* 1 (+ a b c))", "(add3 a)"), ("(* 1 (sin a b))", "(sin a b)")]);
    assert_results(&simplifier, &[("(* a b 0)", "0")]);
}

#[test]
fn a_function_that_own_rules_define_may_lack_a_value() {
    let simplifier = extended(
        "root: (root ?a) => (sqrt ?a)  again: (other ?a) => (root ?a)  inverse: (inv ?a) => (/ 1 ?a)",
    );
    for input in [
        "(if (>= x 0) (pow (root x) 2) 5)",
        "(if (>= x 0) (pow (other x) 2) 5)",
        "(if (== x 0) 0 (* x (inv x)))",
    ] {
        assert!(simplifier.simplify(input).unwrap().term.to_string().starts_with("(if "), "{input}");
    }
    assert_results(&simplifier, &[("(pow (root x) 2)", "x"), ("(inv 0)", "(inv 0)")]);
    let prover = simplifier.with_node_limit(2000);
    assert!(prover.prove("(if (>= x 0) (pow (root x) 2) (neg x))", "x").is_err());
}

#[test]
fn a_long_sum_in_own_rules_is_still_a_sum() {
    let simplifier = extended("sum: (total ?a ?b ?c) => (+ ?a ?b ?c)");
    assert_results(&simplifier, &[("(+ 1 2 3)", "6"), ("(total 1 2 3)", "6"), ("(total x x x)", "(* 3 x)")]);
}

#[test]
fn a_wrong_rule_beside_the_built_in_ones_is_named() {
    let simplifier = extended("wrong: (f ?a) => (+ ?a 1)  same: (f ?a) => ?a");
    let error = simplifier.simplify("(f 1)").unwrap_err();
    assert!(error.kind() == ErrorKind::Unsound && error.message().ends_with("by `same`, `wrong`"), "{error}");
    assert!(simplifier.explain_conflict(&["(f 1)"]).unwrap().is_some());
}

#[test]
fn rounds_start_again_from_the_result() {
    let peel = |rounds| {
        Simplifier::with(
            rules("", "peel: (f (f ?a)) and (g (f (f ?a))) => ?a"),
            options(&[("iter-limit", "1"), ("rounds", rounds)]),
        )
    };
    assert_results(&peel("1"), &[("(g (f (f (f (f a)))))", "(g (f (f a)))")]);
    assert_results(&peel("3"), &[("(g (f (f (f (f a)))))", "(g a)")]);
}

#[test]
fn the_algebra_is_an_option() {
    let input = "(- (+ x y) x)";
    assert_unchanged(&Simplifier::with(Rules::new(), Options::default()), &[input]);
    assert_results(&Simplifier::with(Rules::new(), options(&[("algebra", "on")])), &[(input, "y")]);
    let needs_algebra = "(- (pow (+ x y) 4) (* (pow (+ (* x (+ x (* 2 y))) (* y y)) 2) 1))";
    let size = |algebra| {
        built_in(&[("algebra", algebra), ("iter-limit", "1")])
            .simplify(needs_algebra)
            .unwrap()
            .term
            .tree_size()
    };
    assert!(size("on") == 1 && size("off") > 1);
    let refused = built_in(&[("algebra", "on")]).with_fold(false).simplify("x").unwrap_err();
    assert!(refused.message().contains("needs folding"), "{refused}");
}

#[test]
fn pruning_is_an_option() {
    let nodes_of_three = |rules: Rules, prune| {
        let options = options(&[("prune", prune), ("iter-limit", "1")]);
        let mut egraph = options.new_graph().unwrap();
        let sum = egraph.add_expr("(+ 1 2)").unwrap();
        saturate(&mut egraph, &rules, &options, &mut Runner::new(), |_, _| Ok(Continue(()))).unwrap();
        egraph.nodes(sum).count()
    };
    assert_eq!([nodes_of_three(Rules::new(), "auto"), nodes_of_three(Rules::new(), "on")], [2, 1]);
    assert_eq!(nodes_of_three(RuleGroups::default().into(), "auto"), 1);
    assert!(nodes_of_three(RuleGroups::default().into(), "off") > 1);
}

#[test]
fn without_the_analysis_numbers_are_symbols_and_guards_are_refused() {
    let without = |rules| Simplifier::with(rules, options(&[("analysis", "off")]));
    assert_results(&without(rules("", "same: (f 1) => 2  other: (f 1) => 1")), &[("(+ (f 1) 2)", "(+ 1 1)")]);
    for needs_it in [rules("", "guarded: (f ?a) => ?a if (> ?a 0)"), RuleGroups::default().into()] {
        assert!(without(needs_it).simplify("(f 1)").unwrap_err().message().contains("need the analysis"));
    }
}

#[test]
fn forbidden_operators_are_written_with_others() {
    for (forbidden, input, wanted) in [
        ("pow", "(pow x 2)", "(* x x)"),
        ("pow", "(pow x -2)", "(/ 1 (* x x))"),
        ("pow", "(pow 2 y)", "(exp (* y (log 2)))"),
        ("tan", "(tan x)", "(/ (sin x) (cos x))"),
        ("-", "(- a b)", "(+ a (neg b))"),
        ("/", "(/ x 2)", "(* 1/2 x)"),
    ] {
        assert_results(&built_in(&[("forbid", forbidden)]), &[(input, wanted)]);
    }
    let seventh = built_in(&[("forbid", "pow")]).simplify("(pow x 7)").unwrap().term;
    assert_eq!(Simplifier::new().simplify(&seventh).unwrap().term.to_string(), "(pow x 7)");
    assert!(!seventh.to_string().contains("pow"));
    let error = built_in(&[("forbid", "pow")]).simplify("(pow x y)").unwrap_err();
    assert_eq!(error.message(), "found no equal form without the forbidden `pow`");
}

#[test]
fn weights_depth_and_functions_choose_the_result() {
    assert_results(&built_in(&[("weight", "*=5")]), &[("(* 2 x)", "(+ x x)")]);
    assert_results(&built_in(&[("cost", "depth")]), &[("(+ a (+ b (+ c d)))", "(+ (+ a b) (+ c d))")]);
    let with_function = |cost_of_product: f64| {
        let (mut options, mut costs) = (Options::default(), Costs::default());
        costs.function = Some(Arc::new(move |op, children| {
            Ok(Some(children.iter().sum::<f64>() + if op.to_string() == "*" { cost_of_product } else { 1.0 }))
        }));
        options.costs = Some(costs);
        Simplifier::with(RuleGroups::default().into(), options)
    };
    assert_results(&with_function(9.0), &[("(* x x)", "(pow x 2)")]);
    assert_eq!(with_function(f64::NAN).simplify("(* x x)").unwrap_err().kind(), ErrorKind::InvalidArgument);
}

#[test]
fn a_bad_value_is_refused_and_changes_nothing() {
    let mut options = Options::default();
    for (name, value) in
        [("rounds", "0"), ("prune", "yes"), ("weight", "pow=-1"), ("weight", "pow"), ("round", "1")]
    {
        assert!(options.set(name, value).is_err(), "{name}");
    }
    assert_eq!(format!("{options:?}"), format!("{:?}", Options::default()));
}

#[test]
fn the_prover_reads_operators_as_the_simplifier_does() {
    let prover = Simplifier::new().with_node_limit(2000);
    assert!(prover.prove("(+ a b c)", "(+ c b a)").unwrap().rewrite_count() > 0);
    assert!(prover.prove("(* 1 (log x 2))", "(log x 2)").is_ok());
    let error = prover.prove("(sin a b)", "a").unwrap_err();
    assert!(
        error.kind() == ErrorKind::NotFound && error.message().contains("`sin` takes 1 argument"),
        "{error}"
    );
}

#[test]
fn a_large_run_leaves_its_facts_to_the_next_rebuild_only_if_allowed() {
    let rules = Rules::default().add_text("wrap: (f ?x) => (fabs ?x)").unwrap().clone();
    for defers in [false, true] {
        let mut options = options(&[("analysis", "on"), ("scheduler", "simple")]);
        (options.fold, options.defers_analysis) = (false, defers);
        let mut egraph = options.new_graph().unwrap();
        let roots: Vec<_> = (0..9000).map(|n| egraph.add_expr(&format!("(f x{n})")).unwrap()).collect();
        saturate(&mut egraph, &rules, &options, &mut Runner::new(), |_, _| Ok(Continue(()))).unwrap();
        assert_eq!(egraph.has_deferred_analysis(), defers);
        egraph.rebuild().unwrap();
        assert!(!egraph.has_deferred_analysis());
        assert!(roots.iter().all(|&root| egraph.data(root).range().to_string().starts_with("[0.0,")));
    }
}
