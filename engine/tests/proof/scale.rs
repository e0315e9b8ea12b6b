//! Deep, shared and wide inputs.

use eqsat_engine::{ErrorKind, Term, TermBuilder};

use crate::support::{Arith, Rules, checked, graph_of, run, term};

/// `leaf` under `depth` nodes, each with `arity` copies of the one below.
fn tower(leaf: &str, arity: usize, depth: usize) -> Term<Arith> {
    let (mut builder, op) = (TermBuilder::new(), Arith::Other("s".into()));
    let leaf = builder.push_term(&term(leaf)).unwrap();
    let top = (0..depth).fold(leaf, |below, _| builder.push(op.clone(), &vec![below; arity]).unwrap());
    builder.build(top)
}

fn prove_between(rules: &str, from: &Term<Arith>, to: &Term<Arith>) -> eqsat_engine::Proof<Arith> {
    let (mut egraph, rules) = (graph_of(&[]), Rules::parse(rules).unwrap());
    egraph.add_term(from).unwrap();
    egraph.add_term(to).unwrap();
    run(&mut egraph, &rules);
    checked(&mut egraph, &rules, from, to)
}

fn on_a_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_term_a_million_deep_needs_no_stack() {
    on_a_small_stack(|| {
        const DEPTH: usize = 1_000_000;
        let proof = prove_between("zw: z => w", &tower("z", 1, DEPTH), &tower("w", 1, DEPTH));
        let steps = proof.flatten().unwrap();
        assert_eq!((steps.len(), steps[0].position.len()), (1, DEPTH));
        assert_eq!(proof.to_shared_text().matches("by lemma").count(), DEPTH);
    });
}

#[test]
fn a_deep_cascade_of_folds_needs_no_stack() {
    on_a_small_stack(|| {
        let sum = term(&format!("{}0{}", "(+ 1 ".repeat(20_000), ")".repeat(20_000)));
        assert_eq!(prove_between("", &sum, &term("20000")).rewrite_count(), 20_000);
    });
}

#[test]
fn a_deep_nest_of_identities_is_peeled_once() {
    on_a_small_stack(|| {
        let proof = prove_between("peel: (s ?x) => ?x", &tower("z", 1, 20_000), &term("z"));
        assert_eq!(proof.rewrite_count(), 20_000);
    });
}

#[test]
fn a_shared_term_has_a_shared_proof_and_no_flat_one() {
    let proof = prove_between("xy: x => y", &tower("x", 2, 70), &tower("y", 2, 70));
    assert_eq!(proof.chains().iter().map(|chain| chain.steps.len()).sum::<usize>(), 71);
    assert_eq!(proof.rewrite_count(), u64::MAX);
    assert_eq!(proof.flatten().unwrap_err().kind(), ErrorKind::Limit);
    assert!(proof.to_string() == proof.to_shared_text() && proof.to_string().len() < 20_000);
}

#[test]
fn the_flat_form_is_refused_only_past_its_limit() {
    // 2^n rewrites, and one more term than that, of 2^(n+1) - 1 nodes each.
    let flat = |depth| prove_between("xy: x => y", &tower("x", 2, depth), &tower("y", 2, depth)).flatten();
    assert_eq!(flat(11).unwrap().len(), 2048);
    assert!(flat(12).is_err());
}

#[test]
fn many_merged_siblings_add_no_steps() {
    let terms: Vec<String> = (1..=50_000).map(|n| format!("(f (g a{n}))")).collect();
    let mut egraph = graph_of(&terms.iter().map(String::as_str).collect::<Vec<_>>());
    let rules = Rules::parse("collapse: (g ?x) => c").unwrap();
    run(&mut egraph, &rules);
    let proof = checked(&mut egraph, &rules, &term(&terms[0]), &term(&terms[49_999]));
    assert_eq!((proof.rewrite_count(), proof.terms().node_count()), (2, 7));
}

#[test]
fn a_conflict_between_deep_terms_needs_no_stack() {
    on_a_small_stack(|| {
        let mut egraph = graph_of(&[]);
        for (leaf, value) in [("z", "0"), ("w", "1")] {
            let deep = egraph.add_term(&tower(leaf, 1, 100_000)).unwrap();
            let constant = egraph.add_expr(value).unwrap();
            egraph.union_because(deep, constant, "given").unwrap();
        }
        run(&mut egraph, &Rules::parse("zw: z => w").unwrap());
        assert_eq!(egraph.explain_conflict().unwrap().unwrap().rewrite_count(), 3);
    });
}

#[test]
fn a_derivation_that_doubles_at_each_level_stays_shared() {
    // `(s t t)` becomes `ok` once both copies of `t` have, which a walk through the rules would find 2^40 times.
    let (mut egraph, deep) = (graph_of(&[]), tower("ok", 2, 40));
    let rules = Rules::parse("both: (s ok ok) => ok  swap: (s ?a ?b) => (t ?b ?a)").unwrap();
    egraph.add_term(&deep).unwrap();
    run(&mut egraph, &rules);
    let proof = checked(&mut egraph, &rules, &deep, &term("ok"));
    assert_eq!(proof.rewrite_count(), (1 << 40) - 1);
    assert!(proof.chains().len() < 200);
}
