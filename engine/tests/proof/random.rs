//! Whatever the rules, every proof passes the checker, and its flat form changes one place at a time.

use eqsat_engine::proof::Explainer;
use eqsat_engine::{Extractor, Id, Limits, Rewrite, Runner, Term, TermBuilder, TreeSize};
use proptest::prelude::*;

use crate::support::{Arith, Graph, Rules, fold, graph_of, term};

fn expression(leaves: &'static [&'static str], depth: u32) -> impl Strategy<Value = String> {
    prop::sample::select(leaves).prop_map(str::to_owned).prop_recursive(depth, 12, 3, |inner| {
        let shapes = &[("f", 1), ("g", 1), ("+", 2), ("*", 2), ("h", 2), ("w", 3)][..];
        (prop::sample::select(shapes), prop::collection::vec(inner, 3))
            .prop_map(|((op, arity), children)| format!("({op} {})", children[..arity].join(" ")))
    })
}

/// Some term of each class: in each of a few passes, a node whose children have terms may replace its class's.
fn sample_terms(egraph: &Graph, mut seed: u64) -> Vec<Term<Arith>> {
    let (mut builder, mut chosen) = (TermBuilder::new(), vec![None; egraph.id_limit()]);
    for node in (0..3).flat_map(|_| egraph.all_nodes()) {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let children: Option<Vec<usize>> = node.children.iter().map(|child| chosen[child.index()]).collect();
        if let Some(children) = children.filter(|_| chosen[node.class.index()].is_none() || seed >> 61 == 0) {
            chosen[node.class.index()] = Some(builder.push(node.op.clone(), &children).unwrap());
        }
    }
    egraph.classes().filter_map(|class: Id| chosen[class.index()]).map(|root| builder.build(root)).collect()
}

/// Whether two terms are the same everywhere but at `position`.
fn differ_only_at(before: &Term<Arith>, after: &Term<Arith>, position: &[usize]) -> bool {
    let (mut old, mut new) = (before.root(), after.root());
    position.iter().all(|&index| {
        let (olds, news) = (before.children(old), after.children(new));
        let same_sibling = |sibling: usize| {
            sibling == index || before.subterm(olds[sibling]) == after.subterm(news[sibling])
        };
        let same_around = before.op(old) == after.op(new) && (0..olds.len()).all(same_sibling);
        (old, new) = (olds[index], news[index]);
        same_around
    })
}

fn check_proofs(egraph: &Graph, rules: &Rules, seed: u64) -> Result<(), TestCaseError> {
    let explainer = Explainer::new(egraph).unwrap();
    if let Some(conflict) = explainer.explain_conflict().unwrap() {
        conflict.check(rules.rules(), fold).unwrap();
        prop_assert_ne!(conflict.from(), conflict.to());
    }
    let (starts, goals) = (sample_terms(egraph, seed), sample_terms(egraph, !seed));
    for (from, to) in starts.iter().zip(&goals).take(12) {
        let proof = explainer.explain(from, to).unwrap();
        proof.check(rules.rules(), fold).unwrap();
        prop_assert!(proof.from() == *from && proof.to() == *to);
        if proof.rewrite_count() < 50
            && let Ok(steps) = proof.flatten()
        {
            prop_assert_eq!(steps.len() as u64, proof.rewrite_count());
            let mut current = from;
            for step in &steps {
                prop_assert!(differ_only_at(current, &step.term, &step.position));
                current = &step.term;
            }
            prop_assert_eq!(current, to);
        }
    }
    Ok(())
}

const LAWS: &[&str] = &[
    "",
    "commutative",
    "commutative idempotent",
    "associative",
    "associative commutative",
    "associative commutative idempotent",
];

const VARIADIC_RULES: &[&str] = &[
    "(h ?x (f ?x) ?xs...) => (h ?xs...)",
    "(f (h ?xs...)) => (h (f ?xs)...)",
    "(w (g ?xs)...) => (g (w ?xs...))",
    "(w ?x ?xs...) => (h ?x (w ?xs...))",
    "(h (h ?xs...) ?ys...) => (h ?xs... ?ys...)",
    "(h ?xs...) => (w ?xs... ?xs...)",
    "(w 0 ?xs...) => (w ?xs...)",
    "(g ?x) => (h ?x)",
    "(g (?op ?xs...)) => (?op (g ?xs)...)",
    "(?op ?x ?x) => (w ?x b)",
    "(f ?x) and (g ?y) => add (h ?x ?y) and (w ?x ?y) = ?x",
    "(f ?x) => (w ?x a) subsume",
    "a => b",
];

const PATTERN_LEAVES: &[&str] = &["?x", "?x", "?y", "?y", "?z", "a", "0", "1"];

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_proof_checks(
        sides in prop::collection::vec((expression(PATTERN_LEAVES, 2), expression(PATTERN_LEAVES, 2)), 1..12),
        inputs in prop::collection::vec(expression(&["a", "b", "c", "0", "1", "2"], 4), 1..5),
        seed: u64,
    ) {
        let rules = sides.iter().enumerate().filter_map(|(n, (left, right))| Rewrite::new(&format!("r{n}"), left, right).ok());
        let rules = Rules::new(rules).unwrap();
        let mut egraph = graph_of(&inputs.iter().map(String::as_str).collect::<Vec<_>>());
        Runner::new().with_limits(Limits::NONE.with_iterations(5).with_nodes(300)).run(&mut egraph, &rules).unwrap();
        prop_assert_eq!(egraph.check_invariants(), Ok(()));

        check_proofs(&egraph, &rules, seed)?;
    }

    #[test]
    fn every_proof_under_the_laws_of_variadic_operators_checks(
        lines in prop::sample::subsequence(VARIADIC_RULES, 1..6),
        sides in prop::collection::vec((expression(PATTERN_LEAVES, 2), expression(PATTERN_LEAVES, 2)), 0..4),
        laws in prop::collection::vec(prop::sample::select(LAWS), 2),
        inputs in prop::collection::vec(expression(&["a", "b", "c", "0", "1", "2"], 4), 1..5),
        schedule in prop::sample::select(&["all all", "all restart all"][..]),
        seed: u64,
    ) {
        let is_rule = |(left, right): &&(String, String)| Rewrite::<Arith>::new("r", left, right).is_ok();
        let plain = sides.iter().filter(is_rule).map(|(left, right)| format!("{left} => {right}"));
        let lines = lines.into_iter().map(str::to_owned).chain(plain).enumerate();
        let lines: String = lines.map(|(number, rule)| format!("r{number}: {rule}\n")).collect();
        let text = format!("variadic h {}\nvariadic w {}\nphase all 2\n{lines}schedule {schedule}", laws[0], laws[1]);
        let rules = Rules::parse(&text).unwrap();

        // The first input is there before the laws are.
        let mut egraph = graph_of(&[&inputs[0]]);
        egraph.adopt_signature(rules.signature()).unwrap();
        inputs[1..].iter().for_each(|input| _ = egraph.add_expr(input).unwrap());
        Runner::new().with_limits(Limits::NONE.with_nodes(200)).run(&mut egraph, &rules).unwrap();
        prop_assert_eq!(egraph.check_invariants(), Ok(()));
        check_proofs(&egraph, &rules, seed)?;

        let extractor = Extractor::new(&egraph, TreeSize).unwrap();
        for input in inputs.iter().map(|text| term(text)) {
            let best = extractor.term(egraph.lookup_term(&input).unwrap()).unwrap();
            let proof = Explainer::new(&egraph).unwrap().explain(&input, &best).unwrap();
            proof.check(rules.rules(), fold).unwrap();
            prop_assert!(proof.from() == input && proof.to() == best);
        }
    }
}
