//! The checker refuses a proof that the rules or the folding do not bear out.

use eqsat_engine::ErrorKind;

use crate::support::{Arith, Rules, fold, prove};

const SWAP: &str = "swap: (f ?a ?b) => (g ?b ?a)";

fn verdict(rules: &str) -> Result<usize, String> {
    let proof = prove(SWAP, "(h (f x y))", "(h (g y x))");
    let trusted = proof.check(Rules::parse(rules).unwrap().rules(), fold);
    assert!(trusted.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::Unsound));
    trusted.map(|trusted| trusted.len()).map_err(|error| error.to_string())
}

#[test]
fn a_step_must_be_an_instance_of_its_rule() {
    assert_eq!(verdict(SWAP), Ok(0));
    for other in
        ["(f ?a ?b) => (g ?a ?b)", "(f ?a ?a) => (g ?a ?a)", "(g ?b ?a) => (f ?a ?b)", "(f ?a) => (g ?a)"]
    {
        assert_eq!(
            verdict(&format!("swap: {other}")),
            Err("`swap` does not lead from `(f x y)` to `(g y x)`".into())
        );
    }
}

#[test]
fn a_rule_must_have_the_name_that_the_step_gives() {
    let expected = "the proof uses the rule `swap`, which is not among the rules";
    assert_eq!(verdict("other: (f ?a ?b) => (g ?b ?a)"), Err(expected.into()));
}

#[test]
fn a_rule_with_a_further_pattern_is_only_trusted() {
    assert_eq!(verdict("swap: (f ?a ?b) and (ok ?a) => (g ?b ?a)"), Ok(1));
}

#[test]
fn a_fold_must_give_what_the_evaluator_gives() {
    let (proof, rules) = (prove("", "(+ 1 2)", "3"), Rules::parse("").unwrap());
    for wrong in [None, Some(Arith::Number(4))] {
        let error = proof.check(rules.rules(), |_, _| wrong.clone()).unwrap_err();
        assert_eq!(error.message(), "`constant folding` does not lead from `(+ 1 2)` to `3`");
    }
}
