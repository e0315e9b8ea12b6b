//! Proofs in Herbie's notation.

use crate::handle::Handle;

#[test]
fn a_proof_nests_and_names_its_rules_across_runs() {
    let (graph, _) = Handle::of("(- (+ 1 x) x)");
    graph.run(&[["regroup", "(- (+ ?a ?b) ?c)", "(+ ?a (- ?b ?c))"]]);
    let copy = graph.copy();
    copy.run(&[["cancel", "(- ?a ?a)", "0"]]);
    let expected = "(Explanation (- (+ 1 x) x) (Rewrite=> regroup (+ 1 (- x x))) \
                    (+ 1 (Explanation (- x x) (Rewrite=> cancel 0))) (Rewrite=> metadata-eval 1))";
    assert_eq!(copy.proof("(- (+ 1 x) x)", "1").unwrap(), expected);
    assert_eq!(copy.proof("0", "(- x x)").unwrap(), "(Explanation 0 (Rewrite<= cancel (- x x)))");
    assert_eq!(copy.proof("(PI)", "PI").unwrap(), "(Explanation PI)");
}

#[test]
fn the_terms_of_a_proof_need_not_have_been_added() {
    let proof = Handle::new().proof("(f (neg 1))", "(f -1)").unwrap();
    assert_eq!(proof, "(Explanation (f (Explanation (neg 1) (Rewrite=> metadata-eval -1))))");
}

#[test]
fn a_proof_that_repeats_itself_names_its_parts() {
    let (graph, _) = Handle::of("v_0");
    graph.run(&[["step", "v_0", "y"]]);
    let tower = |leaf: &str| (0..10).fold(leaf.to_owned(), |below, _| format!("(f {below} {below})"));
    let proof = graph.proof(&tower("v_0"), &tower("y")).unwrap();
    assert!(
        proof.starts_with("(let (v_1 (Explanation v_0 (Rewrite=> step y))) (let (v_2 (f v_1 v_1)) "),
        "{proof}"
    );
    assert!(proof.ends_with("(Explanation (f v_10 v_10))))))))))))"), "{proof}");
}

#[test]
fn a_deep_term_needs_no_stack() {
    let test = || {
        let tower = |leaf: &str| format!("{}{leaf}{}", "(s ".repeat(50_000), ")".repeat(50_000));
        let (graph, root) = Handle::of(&tower("(g z)"));
        graph.run(&[["g", "(g ?x)", "?x"]]);
        assert!(graph.simplest(root, 0) == Some(tower("z")));
        let proof = graph.copy().proof(&tower("(g z)"), &tower("z"));
        assert!(proof == Some(format!("(Explanation {})", tower("(Explanation (g z) (Rewrite=> g z))"))));
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}
