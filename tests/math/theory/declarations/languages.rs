//! Variadic operators, lists, sorts, costs and schedules in theories.

use eqsat::math::{DeclaredCost, Options, RuleGroups, Rules, Simplifier};
use eqsat::{ErrorKind, Extractor, StopReason};

use super::{assert_smallest, graph, rules, run};

/// The value of a fact for a term that no rule has touched.
#[track_caller]
fn fact(theory: &str, name: &str, term: &str) -> Option<String> {
    let mut egraph = graph(&rules(theory));
    let root = egraph.add_expr(term).unwrap();
    egraph.rebuild().unwrap();
    egraph.fact(name, root).unwrap().map(|value| value.to_string())
}

#[track_caller]
fn cost(theory: &str, term: &str) -> eqsat::Result<f64> {
    let mut egraph = graph(&rules(theory));
    let root = egraph.add_expr(term).unwrap();
    egraph.rebuild().unwrap();
    Ok(*Extractor::new(&egraph, DeclaredCost)?.cost(root)?)
}

fn simplifier(text: &str) -> Simplifier {
    Simplifier::with(rules(text), Options::default())
}

#[test]
fn variadic_operators_of_the_reals_fold_and_have_ranges() {
    assert_smallest(
        "variadic + associative commutative  variadic * associative commutative
         cancel: (+ ?a (neg ?a) ?xs...) => (+ ?xs...)
         positive: (fabs ?a) => ?a if (> ?a 0)",
        &[
            ("(+ 1 (+ 2 (* 2 3 4)) 1/2)", "55/2"),
            ("(+ a (neg a))", "0"),
            ("(fabs (+ (exp a) (exp b) 1))", "(+ (exp a) (exp b) 1)"),
        ],
    );
}

#[test]
fn a_fold_may_have_a_run_and_fits_in_any_order() {
    assert_smallest(
        "numbers integer  variadic sum associative commutative  variadic product commutative
         fold (sum ?xs...) = (+ ?xs...)  fold (product 0 ?xs...) = 0",
        &[
            ("(sum 1 (sum 2 3) 4)", "10"),
            ("(sum)", "0"),
            ("(product x y 0 z)", "0"),
            ("(sum 1 x)", "(sum 1 x)"),
        ],
    );
}

#[test]
fn a_default_is_for_operators_with_no_line_of_their_own() {
    let theory = "numbers none  fact free by intersection
        fact free (?op ?xs...) = (union (free ?xs)...)
        fact free (var ?x) = (set ?x)
        fact free (lam ?x ?body) = (difference (free ?body) (set ?x))";
    assert_eq!(fact(theory, "free", "(f (var a) (lam b (g (var b) (var c) k)))").unwrap(), "(set a c)");
    assert_eq!(fact(theory, "free", "k").unwrap(), "(set)");
}

#[test]
fn an_empty_list_is_no_leaf_to_a_fact() {
    let theory = "variadic list  fact names by union  fact names ?leaf = (set ?leaf)
        fact names (list ?xs...) = (union (names ?xs)...)";
    assert_eq!(fact(theory, "names", "(list a (list))").unwrap(), "(set a)");
}

#[test]
fn expressions_over_lists_names_and_integers() {
    for (expression, wanted) in [
        ("(list ?xs...)", Some("(list 4 b 6)")),
        ("(append (list 'a) ?xs (set 2 1))", Some("(list a 4 b 6 1 2)")),
        ("(list (length ?xs) (list (nth ?xs 1)))", Some("(list 3 (list b))")),
        ("(nth ?xs 3)", None),
        ("(filter ?xs (number ?xs))", Some("(list 4 6)")),
        ("(filter ?x (list 1 2 3 4) (even ?x))", Some("(list 2 4)")),
        ("(+ ?xs...)", None),
        ("(if (member 'b ?xs) 'yes)", Some("yes")),
        ("(if (member 'c ?xs) 'yes)", None),
        ("(/ 3 (nth ?xs 0))", Some("3/4")),
        ("(list (gcd -12 18) (lcm 4 6) (ilog2 1023) (floor -7/2) (ceil -7/2))", Some("(list 6 12 9 -4 -3)")),
        (
            "(list (bitand -2 7) (bitor 4 1) (bitxor 5 3) (bitnot 0) (shl 3 4) (shr -7 1))",
            Some("(list 6 5 6 -1 48 -4)"),
        ),
        ("(ilog2 0)", None),
    ] {
        let theory =
            format!("numbers integer  variadic of  fact v by equal  fact v (of ?xs...) = {expression}");
        assert_eq!(fact(&theory, "v", "(of 4 b 6)").as_deref(), wanted, "{expression}");
    }
}

#[test]
fn divisors_join_by_lcm_and_multiples_by_gcd() {
    for (join, wanted) in [("gcd", "2"), ("lcm", "12")] {
        let theory =
            format!("numbers integer  fact d by {join}  fact d (f ?a ?b) = ?a  fact d (f ?a ?b) = ?b");
        assert_eq!(fact(&theory, "d", "(f 4 -6)").unwrap(), wanted);
    }
}

#[test]
fn guards_and_where_clauses_see_the_members_of_runs() {
    assert_smallest(
        "variadic list
         positive: (all-positive (list ?xs...)) => yes if (and (> ?xs 0)...)
         mixed: (not-all-positive (list ?xs...)) => yes if (not (and (> ?xs 0)...))
         has: (has ?x (list ?xs...)) => yes if (member ?x ?xs)
         without: (without ?x (list ?xs...)) => (list ?ys...) where ?ys... = (filter ?xs (distinct ?xs ?x))
         total: (total (list ?xs...)) => ?n where ?n = (+ ?xs...)
         name: (name (?op ?xs...)) => ?n where ?n = ?op",
        &[
            ("(all-positive (list (exp x) 1))", "yes"),
            ("(all-positive (list x 1))", "(all-positive (list x 1))"),
            ("(all-positive (list))", "yes"),
            ("(not-all-positive (list x -1))", "yes"),
            ("(not-all-positive (list x 1))", "(not-all-positive (list x 1))"),
            ("(has (f a) (list b (f a)))", "yes"),
            ("(has (f a) (list b (f b)))", "(has (f a) (list b (f b)))"),
            ("(without (f a) (list (f a) (f b) c (f a)))", "(list (f b) c)"),
            ("(total (list 1 2 3))", "6"),
            ("(name (g a b))", "g"),
            ("(+ 1 (name 3))", "4"),
        ],
    );
}

const TYPES: &str = "numbers none  fact type by equal  fact type x = 'f32  fact type n = 'i32
    fact type (cast ?a) = 'f32  fact type (add ?a ?b) = (if (= (type ?a) (type ?b)) (type ?a))\n";

#[test]
fn two_sorts_in_one_class_stop_the_run_and_name_the_rule() {
    let rules = rules(&format!("{TYPES}drop: (cast ?a) => ?a"));
    let mut egraph = graph(&rules);
    egraph.add_expr("(add x (cast n))").unwrap();
    let StopReason::Unsound(message) = run(&mut egraph, &rules).stop_reason else { panic!("it went on") };
    assert!(["`type`", "f32", "i32", "rule `drop`"].iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn a_rule_whose_terms_lack_a_required_fact_adds_nothing() {
    for right in [
        "(add (add ?a ?a) ?b)",
        "?a and add (add ?a ?b)",
        "?a if (add ?a ?b) = ?a",
        "(add ?a ?b) if (cast ?a) = ?a",
    ] {
        let rules = rules(&format!("{TYPES}require type  r: (add ?a (cast ?b)) => {right}"));
        let mut egraph = graph(&rules);
        egraph.add_expr("(add x (cast n))").unwrap();
        assert_eq!(run(&mut egraph, &rules).stop_reason, StopReason::Saturated);
        assert_eq!((egraph.node_count(), egraph.class_count()), (4, 4), "{right}");
    }
    assert_smallest(
        &format!("{TYPES}require type  r: (add ?a (cast ?b)) => (add ?a ?b)"),
        &[("(add x (cast x))", "(add x x)")],
    );
}

#[test]
fn costs_read_facts_and_the_costs_of_children() {
    let theory =
        "numbers none  variadic all  fact rows by min  fact rows big = 1024  fact rows (sort ?t) = (rows ?t)
        cost (sort ?t) = (+ (* (rows ?self) (log2 (rows ?self))) (cost ?t))
        cost (all ?xs...) = (max 1/2 (cost ?xs)...)
        cost (debt ?t) = -1  cost (pick ?n) = (if (= ?n 'a) 7)";
    assert_eq!((cost(theory, "(pick a)"), cost(theory, "(pick b)")), (Ok(7.0), Ok(2.0)));
    assert_eq!(cost(theory, "(sort big)"), Ok(10_241.0));
    assert_eq!(cost(theory, "(sort unknown)"), Ok(2.0));
    assert_eq!(cost(theory, "(f (all) (all a (g b)))"), Ok(3.5));
    assert!(cost(theory, "(debt a)").unwrap_err().message().contains("debt"));
}

#[test]
fn the_simplifier_and_a_restart_minimize_the_declared_cost() {
    let theory = "numbers none  cost (slow ?a) = (+ 100 (cost ?a))
        phase first  unroll: (slow ?a) => (f (f (f ?a)))
        phase second  late: (slow ?a) => done\n";
    for (schedule, wanted, cost) in [
        ("first", "(f (f (f x)))", 4.0),
        ("first second", "done", 1.0),
        ("first restart second", "(f (f (f x)))", 4.0),
    ] {
        let result = simplifier(&format!("{theory}schedule {schedule}")).simplify("(slow x)").unwrap();
        assert_eq!((result.term.to_string().as_str(), result.declared_cost()), (wanted, Some(cost)));
    }
}

#[test]
fn a_nested_result_has_a_proof() {
    let simplifier = simplifier("numbers none  variadic p associative commutative  r: (f ?x) => (p a b)");
    let result = simplifier.simplify("(p (f (g (g b))) c)").unwrap().term;
    let proof = simplifier.prove("(p (f (g (g b))) c)", &result).unwrap();
    assert_eq!(simplifier.rules().check_proof(&proof).unwrap(), []);
}

#[test]
fn a_reordering_needs_its_law() {
    let proof = simplifier("numbers none  variadic p commutative").prove("(p a b c)", "(p c a b)").unwrap();
    assert_eq!(rules("numbers none  variadic p commutative").check_proof(&proof).unwrap(), []);
    assert_eq!(
        rules("numbers none  variadic p associative").check_proof(&proof).unwrap_err().kind(),
        ErrorKind::Unsound
    );
}

#[test]
fn long_sums_in_any_order_are_proved_equal() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut bracketed = || {
        let mut parts = Vec::from_iter((0..2000).map(|number| format!("x{number}")));
        while parts.len() > 1 {
            let [a, b] = [(); 2].map(|()| parts.swap_remove(random.usize(..parts.len())));
            parts.push(format!("(+ {a} {b})"));
        }
        parts.remove(0)
    };
    let (simplifier, from, to) = (simplifier("variadic + associative commutative"), bracketed(), bracketed());
    let proof = simplifier.prove(&from, &to).unwrap();
    assert_eq!(simplifier.rules().check_proof(&proof).unwrap(), []);
    assert_eq!(
        simplifier.prove(&from, &to.replace("x17 ", "x18 ").replace("x17)", "x18)")).unwrap_err().kind(),
        ErrorKind::NotFound
    );
}

#[test]
fn a_variadic_operator_of_the_reals_leaves_the_algebra_out() {
    let mut both = Rules::from(RuleGroups::default());
    both.add_text("variadic + associative commutative  variadic * associative commutative").unwrap();
    assert!(both.warnings()[0].message().contains("`+` is variadic"));
    let simplifier = Simplifier::with(both.clone(), Options::default());
    let proof = simplifier.prove("(* (+ a b 1) 1)", "(+ a b 1)").unwrap();
    simplifier.rules().check_proof(&proof).unwrap();
    let mut options = Options::default();
    options.algebra = Some(true);
    assert!(
        Simplifier::with(both, options)
            .simplify("x")
            .unwrap_err()
            .message()
            .contains("rules out the algebra")
    );
}

#[test]
fn each_mistake_is_placed_and_explained() {
    for (text, wanted) in [
        ("variadic", "1:9: expected an operator after `variadic`"),
        (
            "variadic + comutative",
            "1:12: expected a name, a colon and a space, as in `name: (f ?x) => ?x`; `variadic` takes",
        ),
        ("variadic + idempotent", "1:12: `idempotent` makes the children a set"),
        ("variadic +\nvariadic + commutative", "2:10: `+` was declared earlier"),
        ("variadic + commutative  r: (+ ?xs... ?ys...) => 0", "1:29: rule `r` has two runs under `+`"),
        (
            "variadic l  r: (l ?xs...) => (f ?xs)",
            "1:33: rule `r` uses the run ?xs on its right side with no `...`",
        ),
        ("variadic l  r: (l ?x) => (l ?x...)", "1:29: rule `r` has a `...` on its right side with no run"),
        ("variadic l  r: (l (l ?xs...)...) => 0", "1:22: rule `r` has a run inside a run"),
        (
            "variadic l  r: (f ?xs...) => (l ?xs...)",
            "1:33: rule `r` uses ?xs on its right side, but its left side does not bind it; there the dots",
        ),
        ("variadic l  r: (l ?xs...) => 0 if (> ?xs 0)", "1:38: rule `r`: ?xs is a run"),
        (
            "variadic l  r: (l ?xs...) => ?n where ?n = (abs ?xs...)",
            "1:49: rule `r`: `abs` does not take any number of arguments",
        ),
        (
            "variadic l  r: (l ?xs...) => (l ?ys...) where ?ys... = (filter 1 true)",
            "1:64: rule `r`: expected (filter ?xs TEST)",
        ),
        ("variadic l  fold (l ?xs... ?ys...) = 0", "1:28: fold: a line may have one run"),
        ("variadic -", "1:10: at arity 1 this name means another operator"),
        ("r: (f ?a) => (?a b)", "1:15: rule `r` uses ?a as an operator"),
        ("r: (f ?a) => ?a and (g ?a)", "1:21: rule `r`: a rule has one right side"),
        (
            "r: (f ?a) => add done",
            "1:18: expected a name, a colon and a space, as in `name: (f ?x) => ?x`; a rule goes on",
        ),
        ("r: (f ?a) <=> add (g ?a)", "1:15: rule `r`: actions need a direction"),
        ("require type", "1:9: fact `type` has no join"),
        ("cost (f ?a) = (cost ?self)", "1:21: cost: the cost of ?self"),
        ("cost (f ?a) = (+ 1 'a)", "1:20: cost: `'a` is a symbol, but a number is needed"),
        ("phase a  r: x => y\nschedule a b", "2:12: the schedule names `b`"),
        ("phase a  r: x => y\nschedule (repeat a)", "2:18: expected a whole number of passes"),
        ("phase a  r: x => y\nschedule (saturate a", "2:10: this bracket is never closed"),
        ("phase a  r: x => y\nschedule a\nschedule a a", "3:1: there is a different `schedule` already"),
    ] {
        let error =
            text.parse::<Rules>().and_then(|rules| rules.compiled().map(drop)).expect_err(text).to_string();
        assert!(error.starts_with(wanted), "{text}: {error}");
    }
}
