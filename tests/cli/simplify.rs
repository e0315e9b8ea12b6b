//! `eqsat simplify`.

use crate::shell::{Shell, UNSOUND_INPUT, UNSOUND_RULES};

fn simplify(arguments: &[&str]) -> String {
    Shell::new().eqsat(&[&["simplify"], arguments].concat()).clean()
}

#[test]
fn prints_a_result_a_line_in_input_order() {
    assert_eq!(simplify(&["(/ (* a 2) 2)", "(+ 0.1 0.2)", "(sqrt (* x x))"]), "a\n3/10\n(fabs x)\n");
}

#[test]
fn a_leading_minus_starts_a_value_not_an_option() {
    assert_eq!(simplify(&["-2/4", "--threads", "2"]), "-1/2\n");
    assert_eq!(simplify(&["-x + 2*x", "--infix", "--assume", "-y < 0", "abs(y)"]), "x\ny\n");
    Shell::new().eqsat(&["simplify", "--infix", "-x +"]).assert_refused("expression 1:1:5:");
}

#[test]
fn operators_take_many_arguments() {
    assert_eq!(simplify(&["(+ 1 2 3 4)", "(* x 1 1)", "(- x 1 -1)", "(< 1 2 3)"]), "10\nx\nx\nTRUE\n");
    assert_eq!(simplify(&["(+ a b 0 c)"]), "(+ a b c)\n");
    Shell::new().eqsat(&["simplify", "(sin a b)"]).assert_refused("`sin` takes 1 argument, not 2");
}

#[test]
fn assumptions_are_used_and_checked() {
    assert_eq!(simplify(&["(sqrt (* x x))", "--assume", "(<= 0 x 1)"]), "x\n");
    let shell = Shell::new();
    shell
        .eqsat(&["simplify", "x", "--assume", "(> x 1)", "--assume", "(< x 0)"])
        .assert_refused("contradicts");
    shell
        .eqsat(&["simplify", "x", "--assume", "x > 0"])
        .assert_refused("assumption 1:1:1: `x > 0` looks like infix");
}

#[test]
fn groups_and_rule_files_choose_the_rules() {
    assert_eq!(simplify(&["(+ (log (exp x)) 0)", "--groups", "exponentials"]), "(+ x 0)\n");
    assert_eq!(simplify(&["(- (exp x) 1)", "--groups", "default,fused"]), "(expm1 x)\n");
    let shell = Shell::new().with("f.rules", "drop: (f ?x) => ?x");
    let own = ["simplify", "(+ (f x) 0)", "--rules", "f.rules"];
    assert_eq!(shell.eqsat(&own).clean(), "(+ x 0)\n");
    assert_eq!(shell.eqsat(&[&own[..], &["--groups", "default"]].concat()).clean(), "x\n");
    shell.eqsat(&["simplify", "x", "--groups", "algebra"]).assert_refused("no rule group is named `algebra`");
}

#[test]
fn neighbours_in_a_shared_graph_lend_no_facts() {
    assert_eq!(simplify(&["--shared-graph", "(sqrt x)", "(* 1 (fabs x))"]), "(sqrt x)\n(fabs x)\n");
}

#[test]
fn no_fold_keeps_arithmetic_on_constants() {
    assert_eq!(simplify(&["--no-fold", "(+ 20 3)"]), "(+ 20 3)\n");
}

#[test]
fn threads_and_batches_do_not_change_results() {
    let input: String = (1..=300).map(|n| format!("(- (+ x{n} {n}) {n})\n")).collect();
    let expected: String = (1..=300).map(|n| format!("x{n}\n")).collect();
    let shell = Shell::new().with("in", input);
    for threads in ["1", "2"] {
        assert_eq!(shell.eqsat(&["simplify", "--file", "in", "--threads", threads]).clean(), expected);
    }
}

#[test]
fn a_bad_expression_costs_only_its_own_line() {
    let shell = Shell::new();
    let outcome = shell.eqsat(&["simplify", "(* a 1)", "(+ b", "(+ c 0)"]);
    assert_eq!((outcome.status, &*outcome.output), (2, "a\n\nc\n"));
    assert_eq!(outcome.errors, "eqsat: expression 2:1:1: this bracket is never closed\n");

    let results = &shell.eqsat(&["simplify", "--json", "(f a))", "(+ c 0)"]).json()["results"];
    assert_eq!((&results[0]["line"], &results[0]["column"]), (&1.into(), &6.into()));
    assert_eq!((&results[1]["expr"], &results[1]["cost"]), (&"c".into(), &1.into()));
}

#[test]
fn malformed_text_is_refused_with_line_and_column() {
    let shell = Shell::new();
    let cases = [
        ("(f a))", "1:6: this bracket closes nothing"),
        ("(f a) b", "1:7: expected one expression"),
        ("(f a", "1:1: this bracket is never closed"),
        ("()", "1:1: a list needs an operator"),
        ("((f) a)", "1:2: a list must start with a name"),
        ("", "1:1: expected an expression"),
        ("1/0", "1:1: `1/0` has a zero denominator"),
        ("1e999999999", "1:1: `1e999999999` needs more than"),
        ("(+ x\n 1,5)", "2:2: `1,5` has a comma"),
    ];
    for (text, message) in cases {
        shell.eqsat(&["simplify", text]).assert_refused(&format!("expression 1:{message}"));
    }
}

#[test]
fn odd_symbols_come_back_as_themselves() {
    let text = r#"(f |a b| |a)| |?x| |1| λ |"q| |a*2|)"#;
    let printed = simplify(&[text]);
    assert_eq!(eqsat::Term::<eqsat::math::Math>::parse(&printed), text.parse());
}

#[test]
fn infix_by_mistake_is_an_error_or_with_own_rules_a_warning() {
    let shell = Shell::new().with("f.rules", "sum: (fold + ?xs) => (sum ?xs)");
    shell
        .eqsat(&["simplify", "a*2/2"])
        .assert_refused("write (/ (* a 2) 2), or ask for infix syntax (--infix on the command line)");
    let outcome = shell.eqsat(&["simplify", "--rules", "f.rules", "(fold + xs)"]);
    assert_eq!((outcome.status, &*outcome.output), (0, "(sum xs)\n"));
    assert!(outcome.errors.contains("warning: `(fold + xs)` looks like infix"), "{outcome:?}");
}

#[test]
fn a_huge_tree_prints_with_let() {
    let bindings: String = (0..70).map(|n| format!("(a{} (f a{n} a{n}))", n + 1)).collect();
    let text = format!("(let* ({bindings}) a70)");
    let printed = simplify(&[&text]);
    assert_eq!(eqsat::Term::<eqsat::Symbol>::parse(&printed), text.parse());
    assert_eq!(simplify(&["--let", "(f (g x) (g x))"]), "(let ((t0 (g x))) (f t0 t0))\n");
}

#[test]
fn unsound_rules_are_named_and_the_other_results_kept() {
    let shell = Shell::new().with("bad.rules", UNSOUND_RULES);
    let outcome = shell.eqsat(&["simplify", "--rules", "bad.rules", UNSOUND_INPUT, "(- x x)"]);
    assert_eq!((outcome.status, &*outcome.output), (1, "\n0\n"));
    assert!(
        ["0 and 1", "by self", "by zero"].iter().all(|part| outcome.errors.contains(part)),
        "{outcome:?}"
    );
}

#[test]
fn bad_options_are_refused() {
    let shell = Shell::new();
    let cases = [
        ("--time-limit", "-1"),
        ("--time-limit", "NaN"),
        ("--iter-limit", "-1"),
        ("--threads", "99999"),
        ("--scheduler", "x"),
    ];
    for (option, value) in cases {
        shell
            .eqsat(&["simplify", "x", option, value])
            .assert_refused(&format!("invalid value '{value}' for '{option}"));
    }
    shell.eqsat(&["simplify"]).assert_refused("no expression to work on");
}
