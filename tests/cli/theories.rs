//! Theories on the command line.

use serde_json::json;

use crate::shell::Shell;

const LAMBDA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/theories/lambda.rules");

#[test]
fn one_rule_file_evaluates_the_lambda_calculus() {
    let chain =
        (0..4).fold("(var up)".to_owned(), |rest, _| format!("(app (app (var after) (var up)) {rest})"));
    let after = "(lam f (lam g (lam x (app (var f) (app (var g) (var x))))))";
    let five = format!("(let after {after} (let up (lam y (+ (var y) 1)) {chain}))");
    let shell = Shell::new();
    for (program, residual) in [
        ("(lam x (+ 4 (app (lam y (var y)) 4)))", "(lam x 8)"),
        (&five, "(lam x (+ (var x) 5))"),
        ("(if (= (var a) (var b)) (+ (var a) (var a)) (+ (var a) (var b)))", "(+ (var a) (var b))"),
        ("(let y (var x) (lam x (var y)))", "(lam _1 (var x))"),
        ("(let y (var f) (fix f (app (var y) (var f))))", "(fix _1 (app (var f) (var _1)))"),
        (
            "(let y (app (var x) (var _1)) (lam x (app (var y) (var _2))))",
            "(lam _3 (app (app (var x) (var _1)) (var _2)))",
        ),
        ("(if (= (var a) (var b)) (+ (var a) 1) (var b))", "(if (= (var a) (var b)) (+ (var a) 1) (var b))"),
    ] {
        assert_eq!(shell.eqsat(&["simplify", "--rules", LAMBDA, program]).clean(), format!("{residual}\n"));
    }
    let programs = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/lambda/inputs/programs.lambda");
    let results =
        shell.eqsat(&["simplify", "--rules", LAMBDA, "--iter-limit", "0", "--file", programs]).clean();
    let values: Vec<&str> = results.lines().filter(|line| !line.starts_with('(')).collect();
    assert_eq!(values, ["12", "55", "479001600", "9", "7"]);
}

#[test]
fn every_option_reads_terms_in_the_domain() {
    let shell = Shell::new()
        .with("r", "numbers bits 8\nfold (+ ?a ?b) = (bvadd ?a ?b)\nfact high by min\nfact high ?n = ?n");
    let run = |arguments: &[&str]| shell.eqsat(&[&["run", "--rules", "r"], arguments].concat());
    assert_eq!(run(&["--infix", "f(0xff + 2)"]).clean(), "f(1)\n");
    assert_eq!(run(&["(+ x 1)", "--equal", "x", "0x0f"]).clean(), "16\n");
    assert_eq!(run(&["(f 255 y)", "--search", "(f -1 ?a)"]).clean(), "(f 255 y)  ?a = y\n");
    assert_eq!(run(&["(+ 1 254)", "--forbid", "0xff"]).clean(), "(+ 1 254)\n");
    let answer = run(&["(+ 1 2)", "x", "--until", "0b11", "--until", "x", "--json"]).json();
    assert_eq!(answer["stop_reason"], "goal");
    assert_eq!(
        [0, 1].map(|root| answer["results"][root]["facts"].clone()),
        [json!({"high": "3"}), json!({"high": null})]
    );
    run(&["x", "--until", "0.5"]).assert_refused("--until:1:1: `0.5` is not an integer");
    run(&["x", "--assume", "(> x 0)"]).assert_refused("assumptions are about real numbers");
    run(&["x", "--groups", "default"]).assert_refused("r: the built-in rules are about real numbers");
}

#[test]
fn a_saved_graph_is_read_under_the_theory() {
    let shell = Shell::new()
        .with("lower", "numbers none\nsquare: (sq ?a) => (* ?a ?a) subsume")
        .with("raise", "numbers none\nback: (* ?a ?a) => (sq ?a)");
    let lowered = "(f 2 (* 2.0 2.0))\n";
    assert_eq!(
        shell.eqsat(&["run", "--rules", "lower", "(f 2 (sq 2.0))", "--save", "g.json"]).clean(),
        lowered
    );
    assert_eq!(
        shell.eqsat(&["run", "--rules", "raise", "--load", "g.json", "--save", "h.json"]).clean(),
        lowered
    );
    assert_eq!(shell.eqsat(&["extract", "h.json"]).clean(), lowered);
}

#[test]
fn a_fact_that_never_settles_is_named() {
    let shell = Shell::new().with("r", "fact n by max\nfact n x = 0\nfact n (f ?a) = (+ (n ?a) 1)");
    let outcome = shell.eqsat(&["run", "--rules", "r", "x", "--equal", "x", "(f x)"]);
    assert_eq!((outcome.status, &*outcome.output), (0, "x\n"));
    assert!(outcome.errors.contains("fact `n` does not settle"), "{outcome:?}");
}

#[test]
fn check_exits_with_1_only_for_a_wrong_rule() {
    let shell = Shell::new()
        .with("doubtful", "self: (/ ?a ?a) => 1\nown: (f ?a) => ?a")
        .with("wrong", "up: (+ ?a 1) => ?a");
    let doubtful = shell.eqsat(&["check", "doubtful"]).clean();
    assert!(
        doubtful.starts_with("warning: rule `self`: at ?a = 0,")
            && doubtful.contains("\nunchecked: rule `own`")
    );
    let outcome = shell.eqsat(&["check", "doubtful", "wrong", "--json"]);
    assert_eq!((outcome.status, &outcome.json()["rules"][2]["values"]), (1, &json!({"?a": "0"})));
    assert!(shell.eqsat(&["check", "--groups", "fused"]).clean().starts_with("wrong: 0,"));
    shell.eqsat(&["check", "missing"]).assert_refused("missing");
}

const LATE: &str = "phase a 50  up: (n ?a) => (n (s ?a))  phase b  end: (n ?a) => done";

#[test]
fn phases_that_did_not_run_are_named() {
    let shell = Shell::new().with("r", LATE);
    let message = "the run stopped at its iter-limit, so phase `b` did not run";
    let outcome = shell.eqsat(&["run", "--rules", "r", "(n z)", "--json", "--report"]);
    assert_eq!((outcome.status, &outcome.json()["skipped_phases"]), (0, &json!(["b"])));
    assert!(outcome.errors.contains(message) && outcome.errors.contains("phases that did not run: b\n"));
    let outcome = shell.eqsat(&["simplify", "--rules", "r", "(n z)", "--json"]);
    assert_eq!((outcome.status, &outcome.json()["results"][0]["skipped_phases"]), (0, &json!(["b"])));
    assert!(outcome.errors.contains(message), "{outcome:?}");
    let outcome = shell.eqsat(&["prove", "--rules", "r", "(n z)", "done", "--json"]);
    assert_eq!((outcome.status, &outcome.json()["skipped_phases"]), (1, &json!(["b"])));
    assert!(outcome.errors.contains(message), "{outcome:?}");
    assert_eq!(shell.eqsat(&["run", "--rules", "r", "(n z)", "--iter-limit", "51"]).clean(), "done\n");
    assert_eq!(shell.eqsat(&["run", "--rules", "r", "(n z)", "--until", "(n (s z))"]).clean(), "(n z)\n");
}

#[test]
fn a_bit_vector_that_is_spelled_as_in_smt_lib_gets_a_warning() {
    let shell = Shell::new().with("r", "numbers bits 8");
    for command in ["run", "simplify"] {
        let outcome = shell.eqsat(&[command, "--rules", "r", "(f #xff)"]);
        assert_eq!((outcome.status, &*outcome.output), (0, "(f #xff)\n"));
        assert_eq!(
            outcome.errors,
            "eqsat: expression 1:1:4: warning: `#xff` is a symbol, not a numeral; write 0xff\n"
        );
    }
}
