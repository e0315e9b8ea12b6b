//! Computed right sides, structural guards, pruning, subsumption, phases and goals.

use eqsat::StopReason;
use eqsat::math::{Math, Options, Simplifier};

use super::{assert_smallest, graph, rules, run, run_with, smallest};

const SHIFTS: &str = "numbers bits 8
    fold (+ ?a ?b) = (bvadd ?a ?b)
    shifts: (shl (shl ?x ?a) ?b) => (shl ?x ?c) where ?c = (+ ?a ?b) if (< (+ ?a ?b) 8)
    gone: (shl ?x ?a) => 0 if (>= ?a 8)
    halves: (split ?a) => (pair ?half ?rest) where ?half = (div ?a 2) where ?rest = (- ?a ?half) if (> ?rest ?half) subsume
    ratio: (ratio ?a ?b) => ?q where ?q = (div ?a ?b)";

#[test]
fn where_computes_leaves() {
    let unchanged = ["(shl (shl x 5) 4)", "(shl (shl x y) 1)", "(ratio 1 0)", "(split 4)"];
    assert_smallest(SHIFTS, &unchanged.map(|input| (input, input)));
    assert_smallest(
        SHIFTS,
        &[("(shl (shl x 2) (+ 1 2))", "(shl x 5)"), ("(split 5)", "(pair 2 3)"), ("(ratio 9 2)", "4")],
    );
}

#[test]
fn structural_guards_need_no_declaration() {
    let text = "other: (d ?x ?y) => 0 if (symbol ?y) if (distinct ?x ?y)  hidden: (id ?a) => ?a";
    let cases =
        [("(d x y)", "0"), ("(d x x)", "(d x x)"), ("(d x (f x))", "(d x (f x))"), ("(d x (id y))", "0")];
    assert_smallest(text, &cases);
    assert_smallest(text, &[("(d x 2)", "(d x 2)"), ("(d x PI)", "(d x PI)")]);
}

#[test]
fn outside_a_guard_distinct_compares_values() {
    let text =
        "numbers integer  fold (!= ?a ?b) = (if (distinct ?a ?b) 1 0)  fold (== ?a ?b) = (if (= ?a ?b) 1 0)";
    assert_smallest(text, &[("(!= 1 2)", "1"), ("(!= x y)", "(!= x y)"), ("(== x y)", "(== x y)")]);
}

#[test]
fn keywords_are_free_as_names() {
    let text = "fold: (fold ?where) => (fact ?where)  where : (fact ?a) => phase  subsume : phase => subsume
        phase : (numbers ?a) => ?a  prune: (f subsume) => numbers";
    assert_smallest(text, &[("(numbers (f (fold x)))", "numbers")]);
    assert_eq!(rules(text).compiled().unwrap().rules().len(), 5);
}

#[test]
fn pruning_leaves_a_constant_class_its_leaves() {
    let text = "numbers integer  fold (+ ?a ?b) = (+ ?a ?b)  peek: (f (+ ?a ?b)) => ?a";
    assert_smallest(text, &[("(f (+ 1 2))", "1")]);
    assert_smallest(&format!("prune constants {text}"), &[("(f (+ 1 2))", "(f 3)")]);
}

#[test]
fn a_subsumed_node_is_neither_matched_nor_extracted() {
    let text = "phase lower  square: (sq ?a) => (* ?a ?a) subsume  swap: (+ ?a ?a) => (+ ?a ?a) subsume
        phase later  back: (* ?a ?a) => (sq ?a)  seen: (sq ?a) => seen  merge: y => x";
    assert_smallest(
        text,
        &[
            ("(sq (sq x))", "(* (* x x) (* x x))"),
            ("(+ x x)", "(+ x x)"),
            ("(f (sq x) (* y y))", "(f (* x x) (* x x))"),
        ],
    );
    let simplifier = Simplifier::with(rules(text), Options::default());
    assert_eq!(simplifier.simplify("(sq x)").unwrap().term.to_string(), "(* x x)");
}

#[test]
fn subsumption_survives_a_merge_of_children_in_the_same_iteration() {
    let rules = rules("merge: b => a  square: (sq (f ?a)) => (mul ?a ?a ?a) subsume");
    let (mut egraph, mut options) = (graph(&rules), Options::default());
    options.set("iter-limit", "1").unwrap();
    egraph.add_expr("(f a)").unwrap();
    let root = egraph.add_expr("(sq (f b))").unwrap();
    run_with(&mut egraph, &rules, &options);
    assert_eq!(smallest(&egraph, root), "(mul a a a)");
}

#[test]
fn hosts_prune_and_subsume_directly() {
    let mut egraph = graph(&rules(""));
    let [x, y, fx, fy, large] =
        ["x", "y", "(f x)", "(f y)", "(g (h z))"].map(|text| egraph.add_expr(text).unwrap());
    let f = Math::Symbol("f".into());
    assert_eq!((egraph.subsume(&f, &[y]), egraph.subsume(&f, &[large])), (Ok(true), Ok(false)));
    egraph.union(fy, large).unwrap();
    egraph.union(x, y).unwrap();
    egraph.rebuild().unwrap();
    assert_eq!(smallest(&egraph, fx), "(g (h z))");

    assert_eq!((egraph.prune_to_leaves(fx), egraph.nodes(fx).count()), (Ok(false), 1));
    egraph.union(fx, x).unwrap();
    assert_eq!((egraph.prune_to_leaves(fx), egraph.nodes(fx).count()), (Ok(true), 2));
    egraph.check_invariants().unwrap();
}

#[test]
fn phases_run_once_each_in_order() {
    let rules = rules(
        "numbers integer  first: start => (n 0)
         phase count 3  next: (n ?a) => (n ?b) where ?b = (+ ?a 1) subsume
         phase finish  done: (n ?a) => (done ?a) subsume  late: other => (n 0)",
    );
    let mut egraph = graph(&rules);
    let [root, _] = ["start", "(f other)"].map(|text| egraph.add_expr(text).unwrap());
    let report = run(&mut egraph, &rules);
    assert_eq!((report.stop_reason, report.iterations.len()), (StopReason::Saturated, 2 + 3 + 2));
    let has = |text| egraph.lookup_term(&egraph.parse_term(text).unwrap()) == Some(egraph.find(root));
    assert_eq!((has("(done 3)"), has("(done 2)"), has("(n 4)")), (true, false, false));

    let mut options = Options::default();
    options.set("iter-limit", "4").unwrap();
    let mut egraph = graph(&rules);
    egraph.add_expr("start").unwrap();
    assert_eq!(run_with(&mut egraph, &rules, &options).stop_reason, StopReason::IterationLimit);
    assert_eq!(egraph.lookup_term(&egraph.parse_term("(n 3)").unwrap()), None);
}

#[test]
fn a_resumed_run_goes_on_in_its_phase() {
    let rules = rules("phase up 2  up: (n ?a) => (n (s ?a))  phase down 1  down: (n ?a) => (m ?a)");
    let (mut whole, mut stepped) = (graph(&rules), graph(&rules));
    assert_eq!(whole.add_expr("(n z)"), stepped.add_expr("(n z)"));
    assert_eq!(run(&mut whole, &rules).stop_reason, StopReason::IterationLimit);
    let mut runner = eqsat::Runner::new().with_limits(eqsat::Limits::default().with_iterations(1));
    let steps =
        [(); 4].map(|()| runner.resume(&mut stepped, rules.compiled().unwrap()).unwrap().iterations.len());
    assert_eq!((steps, stepped.node_count()), ([1, 1, 1, 0], whole.node_count()));
}

#[test]
fn the_report_names_the_phases_that_had_not_begun() {
    let mut rules = rules(
        "phase idle  no: never => ever  phase up 2  up: (n ?a) => (n (s ?a))  phase |the end| 1  e: a => b",
    );
    rules.add_text("loose: c => d  other: e => f").unwrap();
    let mut egraph = graph(&rules);
    egraph.add_expr("(n z)").unwrap();
    let mut runner = eqsat::Runner::new().with_limits(eqsat::Limits::default().with_iterations(1));
    let all = ["up", "the end", "(loose ...)"];
    for begun in [0, 1, 1, 2, 3] {
        let report = runner.resume(&mut egraph, rules.compiled().unwrap()).unwrap();
        assert_eq!(Vec::from_iter(report.skipped_phases.iter().map(|name| name.as_str())), all[begun..]);
    }

    let mut options = Options::default();
    options.set("node-limit", &egraph.node_count().to_string()).unwrap();
    let report = run_with(&mut egraph, &rules, &options);
    assert_eq!(
        report.stop_reason.describe_skipped(&report.skipped_phases).unwrap(),
        "the run stopped at its node-limit, so phases `the end`, `(loose ...)` did not run"
    );
}

#[test]
fn until_ends_the_work_on_each_expression() {
    let rules = rules("numbers bits 8  next: (n ?a) => (n ?b) where ?b = (+ ?a 1)  end: (n 9) => done");
    let mut options = Options::default();
    options.set("until", "done").unwrap().set("until", "(n 0x2)").unwrap().set("rounds", "3").unwrap();
    let results = Simplifier::with(rules, options).simplify_all(&["(n 0)", "(n 5)", "done", "(n 100)"]);
    let outcomes: Vec<_> =
        results.into_iter().flatten().map(|result| (result.stop_reason, result.iterations)).collect();
    let goal = |iterations| (StopReason::Goal, iterations);
    // The rules rewrite the goals too, so (n 2) comes to meet (n 5).
    assert_eq!(outcomes, [goal(2), goal(3), goal(0), (StopReason::IterationLimit, 30)]);
}

#[test]
fn threads_do_not_change_a_run() {
    let rules = rules(
        "numbers bits 3  prune constants  fold (+ ?a ?b) = (bvadd ?a ?b)
         fact terms by min  fact terms ?leaf = 1  fact terms (+ ?a ?b) = (+ (terms ?a) (terms ?b))
         swap: (+ ?a ?b) => (+ ?b ?a)  group: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c) if (<= (terms ?b) 4)
         count: (+ ?a ?b) => (sum ?n ?a ?b) where ?n = (+ (terms ?a) (terms ?b))  drop: (sum 3 ?a ?b) => (+ ?a ?b) subsume",
    );
    let outcomes = ["1", "3"].map(|threads| {
        let (mut egraph, mut options) = (graph(&rules), Options::default());
        options.set("threads", threads).unwrap().set("scheduler", "simple").unwrap();
        egraph.add_expr("(+ a (+ 5 (+ b (+ c (+ 4 (+ d (+ e f)))))))").unwrap();
        let report =
            eqsat::math::saturate(&mut egraph, &rules, &options, &mut eqsat::Runner::new(), |_, _| {
                Ok(std::ops::ControlFlow::Continue(()))
            });
        let nodes: Vec<_> =
            egraph.all_nodes().map(|node| (node.op.clone(), node.children.to_vec(), node.class)).collect();
        (report.unwrap().stop_reason, nodes)
    });
    assert!(outcomes[0].1.len() > 3000 && outcomes[0] == outcomes[1]);
}
