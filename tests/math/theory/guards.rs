//! Guards in a caller's rules, and under an analysis that contains the math one.

use eqsat::math::{Assumptions, ContainsMath, Facts, Math, MathAnalysis, RuleGroups, parse_rules};
use eqsat::run::EveryRule;
use eqsat::{Analysis, EGraph, ErrorKind, Fault, Id, Limits, RuleSet, Runner};

/// Whether `guard` holds with `?a` and `?b` for the two `arguments`, where nothing is assumed to have a value.
fn holds(guard: &str, arguments: &str) -> bool {
    let rules = RuleSet::new(parse_rules(&format!("test: (f ?a ?b) => yes if {guard}")).unwrap()).unwrap();
    let mut egraph = EGraph::<Math, MathAnalysis>::default();
    Assumptions::parse(["(> p 0)", "(< p q)", "(> r 1/10)"]).unwrap().apply(&mut egraph).unwrap();
    let (call, yes) =
        (egraph.add_expr(&format!("(f {arguments})")).unwrap(), egraph.add_expr("yes").unwrap());
    Runner::new().run(&mut egraph, &rules).unwrap();
    egraph.are_equal(call, yes)
}

#[test]
fn a_guard_holds_only_where_it_is_proved() {
    for (guard, proved, unproved) in [
        ("(!= ?a 0)", "(exp x) 0", "x 0"),
        ("(!= ?a 0)", "(/ 1 p) 0", "(/ 1 x) 0"),
        ("(>= ?a 0)", "(* x x) 0", "(sqrt x) 0"),
        ("(where-defined (>= ?a 0))", "(sqrt x) 0", "(log x) 0"),
        ("(where-defined (> ?a 9))", "(+ 10 (sqrt x)) 0", "(sqrt -1) 0"),
        ("(defined (pow ?a ?b))", "x 0", "x -1"),
        ("(defined ?a)", "(log q) 0", "(log x) 0"),
        ("(< ?a ?b)", "p q", "q p"),
        ("(> ?a 1/10)", "r 0", "p 0"),
        ("(<= ?a ?b)", "x x", "x y"),
        ("(<= -1 ?a 1)", "(sin x) 0", "(sinh x) 0"),
        ("(not (< ?a 0))", "(fabs x) 0", "x 0"),
        ("(> (* ?a ?b) 0)", "p 2", "p x"),
        ("(number ?a)", "(+ 1 2) 0", "PI 0"),
        ("(not (number ?a))", "x 0", "1 0"),
        ("(integer (/ ?a ?b))", "6 3", "6 4"),
        ("(not (integer ?a))", "1/2 0", "x 0"),
        ("(and (even ?a) (odd ?b))", "-2 -3", "2 2"),
        ("(or (< ?a 0) (< ?b 0))", "x -1", "x y"),
        ("(not (or (< ?a 0) (< ?b 0)))", "p 0", "p x"),
    ] {
        assert!(holds(guard, proved), "{guard} of {proved}");
        assert!(!holds(guard, unproved), "{guard} of {unproved}");
    }
}

#[test]
fn a_bad_guard_names_its_rule_and_place() {
    for (guard, reason) in [
        ("(positive ?a)", "`positive` with 1 argument"),
        ("?a", "not a guard"),
        ("(> ?a)", "not a guard"),
        ("(not (defined ?a))", "cannot be negated"),
        ("(> ?b 0)", "?b"),
    ] {
        let error = parse_rules::<MathAnalysis>(&format!("\nmine: (f ?a) => ?a if {guard}")).unwrap_err();
        assert!(error.message().contains("`mine`") && error.message().contains(reason), "{error}");
        assert_eq!(error.position().map(|at| at.line), Some(2));
    }
    let deep = format!("deep: (f ?a) => ?a if {}(> ?a 0){}", "(not ".repeat(500), ")".repeat(500));
    assert_eq!(parse_rules::<MathAnalysis>(&deep).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_guard_that_cannot_work_has_a_warning() {
    let warnings = |rule: &str| {
        let rules = parse_rules::<MathAnalysis>(&format!("\nmine: {rule}")).unwrap();
        Vec::from_iter(rules.iter().flat_map(|rule| rule.warnings()).map(ToString::to_string))
    };
    for (guard, cause, advice) in [
        ("(== (% ?a ?b) 0)", "`%`", "write `fmod`"),
        ("(or (> ?b 0) (even (+ 1 (abs ?a))))", "`abs`", "write `fabs`"),
        ("(< (size ?a) (size ?b))", "`size` of 1 argument", "the graph"),
        ("(> (+ ?a ?b 1) 0)", "`+` of 3 arguments", "takes 2"),
        ("(!= a 0)", "`a`", "write ?a"),
        ("(< ?a pi)", "`pi`", "write PI"),
        ("(< ?a INFINITY)", "`INFINITY`", "(defined A)"),
        ("(> 1 2)", "only numbers", "do not make it pass"),
    ] {
        let found = warnings(&format!("(f ?a ?b) <=> (g ?a ?b) if {guard}"));
        let [warning] = &found[..] else { panic!("{guard}: {found:?}") };
        assert!(warning.starts_with("2:34: rule `mine`: "), "{warning}");
        assert!(warning.contains(cause) && warning.contains(advice), "{warning}");
    }
    for rule in ["(f (size ?a)) => ?a if (> (size ?a) 0)", "(f ?a) => ?a if (and (defined (g ?a)) (> x 0))"] {
        assert_eq!(warnings(rule), [""; 0]);
    }
    assert!(RuleGroups::ALL.rules().unwrap().rules().iter().all(|rule| rule.warnings().is_empty()));
}

#[test]
fn nothing_follows_from_facts_that_contradict() {
    let rules = "halve: (/ 7 2) => 3  vanish: (exp z) => (- -1 (* z z))  root: (sqrt -1) => i
                 big: (big ?a) => yes if (> ?a 1000)  lazy: (big ?a) => yes if (where-defined (> ?a 1000))";
    let mut egraph = EGraph::<Math, _>::new(MathAnalysis::new(false));
    let terms = ["(/ 7 2)", "(+ x 3)", "(* 2 (/ 7 2))", "(+ (/ 7 2) (fabs (sin x)))", "(exp z)", "(sqrt -1)"];
    let classes = terms.map(|text| egraph.add_expr(text).unwrap());
    let calls = terms.map(|text| egraph.add_expr(&format!("(big {text})")).unwrap());
    let yes = egraph.add_expr("yes").unwrap();
    Runner::new().run(&mut egraph, &RuleSet::new(parse_rules(rules).unwrap()).unwrap()).unwrap();
    assert!(calls.iter().all(|&call| !egraph.are_equal(call, yes)));
    let all = "[-inf, inf]";
    let ranges = classes.map(|class| egraph.data(class).range().to_string());
    assert_eq!(ranges, ["[3.0, 3.0]", all, "[6.0, 6.0]", "[3.0, 4.0]", all, all]);
}

/// The math analysis, and beside it the height of a class's lowest term.
#[derive(Default)]
struct WithHeight(MathAnalysis);

impl Analysis<Math> for WithHeight {
    type Data = (Facts, usize);

    fn make(egraph: &EGraph<Math, Self>, op: &Math, children: &[Id]) -> Self::Data {
        let height = children.iter().map(|&child| egraph.data(child).1 + 1).max().unwrap_or(0);
        (MathAnalysis::facts_of(egraph, op, children), height)
    }

    fn join(&mut self, data: &mut Self::Data, other: &Self::Data) -> bool {
        let is_lower = other.1 < data.1;
        data.1 = data.1.min(other.1);
        self.0.join(&mut data.0, &other.0) || is_lower
    }

    fn constant(&self, data: &Self::Data) -> Option<Math> {
        self.0.constant(&data.0)
    }

    fn fault(&self) -> Option<Fault> {
        self.0.fault()
    }
}

impl ContainsMath for WithHeight {
    fn math(&self) -> &MathAnalysis {
        &self.0
    }

    fn facts(data: &Self::Data) -> &Facts {
        &data.0
    }

    fn only_facts(facts: Facts) -> Self::Data {
        (facts, usize::MAX)
    }
}

#[test]
fn built_in_rules_and_assumptions_work_beside_another_analysis() {
    let mut egraph = EGraph::<Math, WithHeight>::default();
    Assumptions::parse(["(> x 0)"]).unwrap().apply(&mut egraph).unwrap();
    let [known, unknown] = ["(/ x x)", "(/ y y)"].map(|text| egraph.add_expr(text).unwrap());
    let mut runner = Runner::new();
    runner.limits.iterations = Some(2);
    runner.run(&mut egraph, &RuleGroups::default().compile().unwrap()).unwrap();
    let summary = |class| (egraph.data(class).0.constant().map(Math::to_string), egraph.data(class).1);
    assert_eq!([summary(known), summary(unknown)], [(Some("1".into()), 0), (None, 1)]);
}

#[test]
fn guards_and_folding_give_the_same_graph_on_any_number_of_threads() {
    let text = "commute: (+ ?a ?b) => (+ ?b ?a)  associate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)
        halves: (+ ?a ?b) => (* 2 (mean ?a ?b)) if (> ?a 0)";
    let sum = (1..6).fold("x0".into(), |sum: String, i| format!("(+ x{i} {sum})"));
    let rules = RuleSet::new(parse_rules::<MathAnalysis>(text).unwrap()).unwrap();
    let outcome = |threads: usize| {
        let mut egraph = EGraph::new(MathAnalysis::default());
        egraph.add_expr(&format!("(+ 1 (+ (exp y) (+ 2 (+ 4 {sum}))))")).unwrap();
        let report = Runner::new()
            .with_scheduler(EveryRule)
            .with_limits(Limits::NONE.with_iterations(6))
            .with_threads(threads)
            .run(&mut egraph, &rules)
            .unwrap();
        assert!(report.nodes > 20_000, "too small to use threads: {report}");
        let nodes = egraph.all_nodes().map(|node| {
            (node.op.clone(), node.children.to_vec(), node.class, egraph.data(node.class).clone())
        });
        nodes.collect::<Vec<_>>()
    };
    assert!(outcome(1) == outcome(3));
}
