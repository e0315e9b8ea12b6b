//! An operator of the reals that a fold redefines keeps nothing of its built-in meaning.

use eqsat::math::{Assumptions, Options, Range, RuleGroups, Rules, Simplifier};

use super::{Graph, assert_smallest, graph, rules, run, smallest};

const QUOT: &str = "fold (/ ?a ?b) = (quot ?a ?b)";
const POSITIVE: &str = "positive: (f ?a) => yes if (> ?a 0)";
const SMALL_QUOTIENT: &str = "(f (/ 1 (+ 2 (fabs x))))";

fn simplified(rules: Rules, input: &str) -> String {
    Simplifier::with(rules, Options::default()).simplify(input).unwrap().term.to_string()
}

#[test]
fn it_has_no_range_and_may_lack_a_value() {
    assert_smallest(
        &format!("{QUOT} {POSITIVE}"),
        &[(SMALL_QUOTIENT, SMALL_QUOTIENT), ("(f (/ 7 2))", "yes")],
    );
    for (fold, term) in [
        (QUOT, "(/ (sin x) 2)"),
        ("fold (/ ?a 0) = 0", "(/ 1 x)"),
        ("fold (* ?a ?b) = (- ?a ?b)", "(* x x)"),
        ("fold (exp ?a) = ?a", "(exp x)"),
        ("fold (- ?a ?b) = (- ?b ?a)", "(- (fabs x) 1)"),
        ("fold (if ?c ?a ?b) = (+ ?a ?b)", "(if x (fabs y) 1)"),
    ] {
        for folds in [true, false] {
            let mut options = Options::default();
            options.set("theory", fold).unwrap().fold = folds;
            let mut egraph = options.new_graph().unwrap();
            let class = egraph.add_expr(term).unwrap();
            assert_eq!(
                (egraph.data(class).range(), egraph.data(class).is_defined()),
                (Range::ALL, false),
                "{fold}"
            );
        }
    }
}

#[test]
fn a_fold_that_restates_the_operator_changes_nothing() {
    let folds = "fold (/ ?a ?b) = (/ ?a ?b)  fold (+ ?a ?b) = (+ ?b ?a)  fold (fabs ?a) = (abs ?a)";
    assert_smallest(&format!("{folds} {POSITIVE}"), &[(SMALL_QUOTIENT, "yes")]);
}

#[test]
fn the_built_in_fold_is_only_for_operands_that_no_line_is_about() {
    assert_smallest("fold (/ ?a 0) = 0", &[("(/ 1 0)", "0"), ("(/ 6 4)", "3/2")]);
    assert_smallest("fold (pow ?a ?b) = (div ?a ?b)", &[("(pow 7 2)", "3"), ("(pow 7 0)", "(pow 7 0)")]);
}

#[test]
fn its_having_a_value_says_nothing_of_its_operands() {
    let (rule, input) = ("r: (f ?a) => yes if (>= ?a 0)", "(g (sqrt x) (f x))");
    assert_eq!(simplified(rules(rule), input), "(g (sqrt x) yes)");
    assert_eq!(simplified(rules(&format!("fold (sqrt ?a) = (abs ?a) {rule}")), input), input);

    let mut options = Options::default();
    options.set("theory", QUOT).unwrap().assumptions = Assumptions::parse(["(<= (/ x 2) 0)"]).unwrap();
    let mut egraph = options.new_graph().unwrap();
    let x = egraph.add_expr("x").unwrap();
    assert_eq!(egraph.data(x).range(), Range::ALL);
}

#[test]
fn a_guard_has_no_range_for_it_and_says_so() {
    let text = format!(
        "{QUOT}\nr: (f (/ ?a ?b)) => yes if (> (/ ?a ?b) 0)\ns: (g ?a ?b) => yes if (integer (/ ?a ?b))"
    );
    assert_smallest(&text, &[(SMALL_QUOTIENT, SMALL_QUOTIENT), ("(g 6 2)", "yes"), ("(g 7 2)", "(g 7 2)")]);
    assert!(rules(&text).warnings()[0].to_string().starts_with("2:28: rule `r`: a fold redefines `/`"));
}

#[test]
fn the_built_in_rules_about_it_are_left_out() {
    let mut both = Rules::from(RuleGroups::default());
    both.add_text(QUOT).unwrap();
    assert!(both.warnings()[0].message().starts_with("a fold redefines `/`, so the built-in rules"));
    assert_eq!(simplified(both.clone(), "(+ 0 (* 2 (/ x 2)))"), "(* 2 (/ x 2))");
    assert!(Simplifier::with(both.clone(), Options::default()).prove("(* 2 (/ x 2))", "x").is_err());

    for (option, value, clash) in [("algebra", "on", "the algebra"), ("digits", "3", "rounding to digits")] {
        let mut options = Options::default();
        options.set(option, value).unwrap();
        let error = Simplifier::with(both.clone(), options).simplify("(/ PI 2)").unwrap_err();
        assert_eq!(error.message(), format!("a fold redefines `/`, which rules out {clash}"));
    }
    let (apart, go_on) = (Rules::from(RuleGroups::default()), |_: &mut _, _: &_| Ok(super::Continue(())));
    let outcome =
        eqsat::math::saturate(&mut graph(&both), &apart, &Options::default(), &mut Default::default(), go_on);
    assert!(outcome.unwrap_err().message().contains("rules out the built-in rules"));
}

#[test]
fn a_graph_that_adopts_the_fold_forgets_the_old_range() {
    let rules = rules(&format!("{QUOT} {POSITIVE}"));
    let mut egraph = Graph::default();
    let root = egraph.add_expr(SMALL_QUOTIENT).unwrap();
    let mut merged = egraph.clone();
    run(&mut egraph, &rules);
    assert_eq!(smallest(&egraph, root), SMALL_QUOTIENT);

    let other = merged.add_expr("y").unwrap();
    merged.union(root, other).unwrap();
    assert!(merged.adopt_theory(rules.theory()).unwrap_err().message().starts_with("the rules redefine `/`"));
}

#[test]
fn an_assumption_relies_on_no_redefined_comparison_or_difference() {
    let range = |fold: &str, term: &str| {
        let mut options = Options::default();
        options.set("theory", fold).unwrap().assumptions = Assumptions::parse(["(>= x 1)"]).unwrap();
        let mut egraph = options.new_graph().unwrap();
        let class = egraph.add_expr(term).unwrap();
        egraph.data(class).range()
    };
    assert_eq!(range("fold (>= ?a ?b) = (>= (abs ?a) (abs ?b))", "x"), Range::ALL);
    let reversed = "fold (- ?a ?b) = (- ?b ?a)";
    assert_eq!((range(reversed, "(- x 1)"), range(reversed, "x").low()), (Range::ALL, 1.0));
}

#[test]
fn a_long_number_is_not_written_by_means_of_it() {
    let mut both = Rules::from(RuleGroups::default());
    both.add_text("fold (pow ?a ?b) = (+ ?a ?b)").unwrap();
    let result = simplified(both, "(g (pow 2 100) (+ 0 1267650600228229401496703205376))");
    assert_eq!(result, "(g 102 1267650600228229401496703205376)");
}
