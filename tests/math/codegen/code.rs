//! The text of emitted code. The Python package's tests compile and run it.

use eqsat::math::{Optimizer, Options, Program};
use eqsat::{ErrorKind, Interrupt, Result};

/// The code for a program that is searched as little as can be.
fn code(target: &str, inputs: &[&str], settings: &[(&str, &str)]) -> Result<String> {
    let (mut options, interrupt) = (Options::default(), Interrupt::new());
    interrupt.raise();
    options.interrupt = Some(interrupt);
    for (name, value) in [("emit", target)].iter().chain(settings) {
        options.set(name, value)?;
    }
    Ok(Optimizer::with(options).optimize(&Program::new(inputs)?)?.code.unwrap())
}

/// `t0` is `x`, and each later name is `step` of the one before it.
fn chain(length: usize, step: impl Fn(&str, usize) -> String) -> String {
    let bindings: String =
        (1..=length).map(|n| format!("(t{n} {})", step(&format!("t{}", n - 1), n))).collect();
    format!("(let* ((t0 x) {bindings}) t{length})")
}

#[test]
fn arguments_are_the_inputs_variables_in_order_or_those_given() {
    let inputs = ["(+ q10 q2)", "(* a (- b b))"];
    assert!(
        code("c", &inputs, &[])
            .unwrap()
            .contains("evaluate(double a, double b, double q2, double q10, double")
    );
    let given = ["q2", "unused", "q10", "b", "a"].map(|name| ("argument", name));
    let named = code("python", &inputs, &[&given[..], &[("function", "model")]].concat()).unwrap();
    assert!(named.contains("def model(q2, unused, q10, b, a):"), "{named}");
    let twice = code("c", &["x"], &[("argument", "x"), ("argument", "x")]).unwrap_err();
    assert_eq!(twice.message(), "the argument `x` is given twice");
    for name in ["", "int", "lambda", "sinf", "y0", "main", "a b", "NAN", "_x"] {
        assert_eq!(code("c", &["x"], &[("function", name)]).unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn a_missing_function_is_named() {
    for (target, input, start) in [
        ("c", "(besselj 0 x)", "C99 has no function `besselj`"),
        ("python", "(erf x)", "NumPy has no function `erf`"),
    ] {
        let error = code(target, &[input], &[]).unwrap_err();
        assert!(error.kind() == ErrorKind::NotFound && error.message().starts_with(start), "{error}");
    }
}

#[test]
fn work_is_before_an_if_only_where_every_path_needs_it() {
    let text = code("c", &["(if (< x 0) (+ (sin y) (exp y)) (* (sin y) (cos z)))", "(cos z)"], &[]).unwrap();
    let (before, inside) = text.split_once("if (").unwrap();
    assert!(before.contains("sin(y)") && before.contains("cos(z)") && !before.contains("exp(y)"), "{text}");
    assert!(inside.contains("exp(y)") && !inside.contains("sin(") && !inside.contains("cos("), "{text}");
}

#[test]
fn deep_programs_give_code_of_their_own_size() {
    const DEPTH: usize = 3000;
    let nested = chain(DEPTH, |last, n| format!("(if (< y {n}) (sin {last}) y)"));
    let shared = chain(DEPTH, |last, n| format!("(if (< y {n}) (sin {last}) (cos {last}))"));
    for input in [nested, shared] {
        for target in ["c", "python"] {
            assert_eq!(code(target, &[&input], &[]).unwrap().matches("sin(").count(), DEPTH);
        }
    }
}

#[test]
fn copies_in_branches_are_limited() {
    let input = chain(40, |last, n| format!("(if (< y {n}) (sin {last}) (if (< z {n}) (cos {last}) 0))"));
    assert_eq!(code("c", &[&input], &[]).unwrap_err().kind(), ErrorKind::Limit);
}
