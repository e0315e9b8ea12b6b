//! `(pow 0 0)` had no value in the first release, and is 1 now. The page on compatibility says what to write.

use crate::shell::Shell;

fn shell() -> Shell {
    Shell::new()
        .with("bare.rules", "zero: (pow 0 ?x) => 0")
        .with("guarded.rules", "zero: (pow 0 ?x) => 0 if (> ?x 0)")
}

#[test]
fn a_rule_that_makes_it_zero_is_unsound_and_named() {
    for command in ["run", "simplify"] {
        for term in ["(pow 0 0)", "(pow (- 2 2) (* 0 3))"] {
            let outcome = shell().eqsat(&[command, "--rules", "bare.rules", term]);
            let is_explained = outcome.errors.contains("unsound") && outcome.errors.contains("by zero");
            assert!(outcome.status == 1 && is_explained, "{outcome:?}");
        }
    }
}

#[test]
fn that_rule_works_at_other_exponents_with_a_guard_or_without_folding() {
    for command in ["run", "simplify"] {
        let results =
            |arguments: &[&str]| shell().eqsat(&[&[command, "--rules"], arguments].concat()).clean();
        assert_eq!(results(&["bare.rules", "(pow 0 y)"]), "0\n");
        assert_eq!(results(&["guarded.rules", "(pow 0 0)", "(pow 0 (exp y))"]), "1\n0\n");
        assert_eq!(results(&["bare.rules", "--no-fold", "(pow 0 0)"]), "0\n");
    }
}
