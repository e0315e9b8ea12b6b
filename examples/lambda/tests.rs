//! Known programs, and random ones against an interpreter.

use eqsat::{ErrorKind, StopReason, Term};
use fastrand::Rng;

use crate::common::map_terms;
use crate::evaluate::Evaluator;
use crate::language::Lambda;

fn evaluate(program: &str) -> String {
    Evaluator::new(20_000).unwrap().evaluate(&program.parse().unwrap()).unwrap().0.to_string()
}

#[test]
fn evaluates_under_a_binder() {
    assert_eq!(evaluate("(lam x (+ 4 (app (lam y (var y)) 4)))"), "(lam x 8)");
}

#[test]
fn composes_five_increments() {
    let chain =
        (0..4).fold("(var up)".to_owned(), |rest, _| format!("(app (app (var after) (var up)) {rest})"));
    let after = "(lam f (lam g (lam x (app (var f) (app (var g) (var x))))))";
    let result = evaluate(&format!("(let after {after} (let up (lam y (+ (var y) 1)) {chain}))"));
    assert!(["(lam x (+ (var x) 5))", "(lam x (+ 5 (var x)))"].contains(&&*result), "{result}");
}

#[test]
fn drops_a_test_only_if_it_makes_no_difference() {
    assert_eq!(
        evaluate("(if (= (var a) (var b)) (+ (var a) (var a)) (+ (var a) (var b)))"),
        "(+ (var a) (var b))"
    );
    let needed = "(if (= (var a) (var b)) (+ (var a) 1) (+ (var a) (var b)))";
    assert_eq!(evaluate(needed), needed);
}

#[test]
fn renames_a_binder_that_would_capture() {
    assert_eq!(evaluate("(let y (var x) (lam x (var y)))"), "(lam _1 (var x))");
    assert_eq!(evaluate("(let y (var f) (fix f (app (var y) (var f))))"), "(fix _1 (app (var f) (var _1)))");
    assert_eq!(evaluate("(let y (var z) (lam x (var y)))"), "(lam x (var z))");
}

#[test]
fn a_new_name_is_not_one_in_use() {
    assert_eq!(
        evaluate("(let y (app (var x) (var _1)) (lam x (app (var y) (var _2))))"),
        "(lam _3 (app (app (var x) (var _1)) (var _2)))"
    );
}

#[test]
fn computes_fibonacci_numbers_through_fix() {
    let call = |step: i64| format!("(app (var fib) (+ (var n) {step}))");
    let fib =
        format!("(fix fib (lam n (if (= (var n) 0) 0 (if (= (var n) 1) 1 (+ {} {})))))", call(-1), call(-2));
    for (n, expected) in [(0, "0"), (4, "3"), (15, "610")] {
        assert_eq!(evaluate(&format!("(let fib {fib} (app (var fib) {n}))")), expected);
    }
}

#[test]
fn evaluates_the_sample_programs() {
    let mut evaluator = Evaluator::new(10_000).unwrap();
    let results = map_terms(include_str!("inputs/programs.lambda"), |program| {
        let (residual, limit) = evaluator.evaluate(&program)?;
        assert_eq!(limit, None, "{program}");
        Ok(residual.to_string())
    });
    let expected = [
        "(lam n 19)",
        "(* (var p) (var q))",
        "(lam x (lam _1 (- (var x) (var _1))))",
        "12",
        "(lam x (+ 12 (var x)))",
        "(lam s (lam z (app (var s) (app (var s) (app (var s) (app (var s) (app (var s) (app (var s) (var z)))))))))",
        "55",
        "479001600",
        "(lam x (* (var x) (* (var x) (var x))))",
        "9",
        "7",
    ];
    assert_eq!(results.unwrap(), expected);
}

#[test]
fn a_program_that_never_ends_meets_a_limit() {
    let program = "(app (fix up (lam n (app (var up) (+ (var n) 1)))) 0)".parse().unwrap();
    let (_, limit) = Evaluator::new(500).unwrap().evaluate(&program).unwrap();
    assert_eq!(limit, Some(StopReason::NodeLimit));
}

#[test]
fn overflow_stays_unevaluated() {
    assert_eq!(evaluate("(+ 9223372036854775807 1)"), "(+ 9223372036854775807 1)");
}

#[test]
fn bad_programs_are_refused_with_their_place() {
    let mut evaluator = Evaluator::new(100).unwrap();
    for (text, message) in [
        ("1\n(lam x x)", "2:1: the name `x` stands for a value; write (var x)"),
        ("(lam 1 2)", "1:1: `lam` needs a name first, not `1`"),
        ("(+ 1.5 2)", "1:4: the language has no `1.5` with 0 children"),
        ("", "1:1: expected an expression, but the text ends"),
    ] {
        let error = map_terms(text, |program| evaluator.evaluate(&program)).unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::Syntax, message.to_owned()));
    }
}

/// Few names, so that shadowing and capture are common.
const NAMES: [&str; 3] = ["x", "y", "_1"];

/// A program whose value is an integer.
fn random_program(rng: &mut Rng, depth: u32) -> String {
    let name = NAMES[rng.usize(..NAMES.len())];
    if depth == 0 {
        return if rng.u8(..4) == 0 { rng.i64(0..3).to_string() } else { format!("(var {name})") };
    }
    let [a, b, c] = [(); 3].map(|()| {
        let depth = rng.u32(depth / 2..depth);
        random_program(rng, depth)
    });
    match rng.u8(..6) {
        0 => format!("(+ {a} {b})"),
        1 => format!("(- {a} {b})"),
        2 => format!("(let {name} {a} {b})"),
        3 => format!("(if (= (var {name}) {a}) {b} {c})"),
        4 => format!("(app (lam {name} {a}) {b})"),
        _ => format!("(app (app (lam {name} (lam {} {a})) {b}) {c})", NAMES[rng.usize(..NAMES.len())]),
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Integer(i64),
    Boolean(bool),
    Closure(usize, Scope),
}

type Scope = Vec<(String, Value)>;

fn interpret(term: &Term<Lambda>, node: usize, scope: &Scope) -> Value {
    let children = term.children(node);
    let value = |position: usize| interpret(term, children[position], scope);
    let bind = |scope: &Scope, name: usize, value| {
        [scope.clone(), vec![(term.op(name).to_string(), value)]].concat()
    };
    match term.op(node) {
        Lambda::Integer(n) => Value::Integer(*n),
        Lambda::Boolean(truth) => Value::Boolean(*truth),
        Lambda::Var => {
            scope.iter().rfind(|(name, _)| *name == term.op(children[0]).to_string()).unwrap().1.clone()
        }
        Lambda::Lam => Value::Closure(node, scope.clone()),
        Lambda::Let => interpret(term, children[2], &bind(scope, children[0], value(1))),
        Lambda::If => value(if value(0) == Value::Boolean(true) { 1 } else { 2 }),
        op => match (op, value(0), value(1)) {
            (Lambda::App, Value::Closure(function, scope), argument) => {
                let parts = term.children(function);
                interpret(term, parts[1], &bind(&scope, parts[0], argument))
            }
            (Lambda::Add, Value::Integer(a), Value::Integer(b)) => Value::Integer(a + b),
            (Lambda::Subtract, Value::Integer(a), Value::Integer(b)) => Value::Integer(a - b),
            (Lambda::Equal, a, b) => Value::Boolean(a == b),
            stuck => panic!("{stuck:?} in {term}"),
        },
    }
}

#[test]
fn random_programs_keep_their_values() {
    let (mut rng, mut evaluator) = (Rng::with_seed(1), Evaluator::new(2000).unwrap());
    for _ in 0..150 {
        let program: Term<Lambda> = random_program(&mut rng, 3).parse().unwrap();
        let (residual, _) = evaluator.evaluate(&program).unwrap();
        for _ in 0..8 {
            let scope = NAMES.iter().map(|name| (name.to_string(), Value::Integer(rng.i64(0..3)))).collect();
            let [before, after] = [&program, &residual].map(|term| interpret(term, term.root(), &scope));
            assert_eq!(before, after, "{program} became {residual}; {scope:?}");
        }
    }
}
