//! Results as people write them: short numbers, decimals, and the names of the input.

use eqsat::math::{Options, RuleGroups, Simplifier, infix};

use crate::shell::Shell;

/// Checks that `simplify` with these flags turns each input into exactly its partner.
#[track_caller]
fn assert_results(flags: &[&str], cases: &[(&str, &str)]) {
    let inputs: Vec<&str> = cases.iter().map(|case| case.0).collect();
    let output = Shell::new().eqsat(&[&["simplify"], flags, &inputs].concat()).clean();
    assert_eq!(output.lines().count(), cases.len());
    let misses: Vec<String> = (cases.iter().zip(output.lines()))
        .filter(|&(&(_, wanted), got)| got != wanted)
        .map(|((input, wanted), got)| format!("{input} gave {got}, not {wanted}"))
        .collect();
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}

#[track_caller]
fn assert_unchanged(flags: &[&str], inputs: &[&str]) {
    assert_results(flags, &inputs.iter().map(|&input| (input, input)).collect::<Vec<_>>());
}

#[test]
fn a_root_keeps_its_factor_outside() {
    assert_unchanged(
        &["--infix"],
        &["10*sqrt(2)", "1009*sqrt(1013)", "3*cbrt(2)", "sqrt(3)/2", "1/sqrt(5)", "2.5*sqrt(1.7)", "sqrt(8)"],
    );
    let cases = [
        ("2*5*sqrt(2)", "10*sqrt(2)"),
        ("4*sqrt(12) + 105*sqrt(12)", "218*sqrt(3)"),
        ("10*sqrt(2*x)", "10*sqrt(2*x)"),
        ("y*6*cbrt(2*x)*1", "6*y*cbrt(2*x)"),
        ("sqrt(200*x)*1", "sqrt(200*x)"),
        ("x/(x*sqrt(x + 1))", "1/sqrt(x + 1)"),
        ("sqrt(2*9.81)", "sqrt(19.62)"),
        ("0.5*sqrt(2)*1", "0.5*sqrt(2)"),
        ("x/(x*sqrt(5))", "1/sqrt(5)"),
        ("f(sqrt(8), sqrt(27))*1", "f(sqrt(8), sqrt(27))"),
    ];
    assert_results(&["--infix"], &cases);
}

#[test]
fn the_root_of_a_sum_keeps_its_factor_outside() {
    assert_unchanged(
        &["--infix"],
        &["12*sqrt(3*x + 1)", "sqrt(3*x + 1)/2", "1.5*sqrt(2*x + 1)", "3*sqrt(2*x - 5*y)"],
    );
    assert_unchanged(&[], &["(* 12 (sqrt (+ (* 3 x) 1)))"]);
    let cases =
        [("4*sqrt(3*x + 1) + sqrt(3*x + 1)*8", "12*sqrt(3*x + 1)"), ("sqrt(4*x + 4)/2", "sqrt(x + 1)")];
    assert_results(&["--infix"], &cases);
}

#[test]
fn a_square_is_a_power_unless_the_input_has_it_as_a_product() {
    let cases = [
        ("x^2 + y^2 + 0", "x^2 + y^2"),
        ("3*x^2*y + 0", "3*x^2*y"),
        ("pi*r^2*1", "pi*r^2"),
        ("-x^2 + 0", "-x^2"),
        ("a/x^2*1", "a/x^2"),
        ("x*(x + 1) - x", "x^2"),
        ("x*x + y^2 + 0", "x*x + y^2"),
    ];
    assert_results(&["--infix"], &cases);
    assert_results(&["--infix", "--forbid", "^"], &[("x^2 + y^2 + 0", "x*x + y*y")]);
}

#[test]
fn a_repeated_term_is_written_once() {
    let cases = [
        ("x^n*x^(n + 1)", "x^(2*n + 1)"),
        ("x^(n - 1)*x^n", "x^(2*n - 1)"),
        ("x^(1 - n)/x^n", "x^(1 - 2*n)"),
        ("x^(n + 2)*x^(n + 3)*y", "y*x^(2*n + 5)"),
    ];
    assert_results(&["--infix"], &cases);
}

#[test]
fn a_negated_factor_comes_first() {
    assert_results(&["--infix"], &[("exp(-a*t)/a + exp(-b*t)/a", "(exp(-b*t) + exp(-a*t))/a")]);
}

#[test]
fn long_numbers_count_against_a_form() {
    assert_unchanged(
        &["--infix"],
        &["0.31883663*x/(2.2189825*y + 1.6280622)", "x*2^100", "1.1^100", "x + 1e300/3", "7^300"],
    );
    let cases = [
        ("x*1*2^100", "2^100*x"),
        ("0.31883663*x*z/(z*(2.2189825*y + 1.6280622))", "0.31883663*x/(2.2189825*y + 1.6280622)"),
        ("123456*654321*x", "80779853376*x"),
        ("0.31883663*2.2189825*x", "0.707492902328975*x"),
        ("2^100", "1267650600228229401496703205376"),
    ];
    assert_results(&["--infix"], &cases);
}

#[test]
fn no_number_leaves_the_range_of_a_double() {
    assert_unchanged(
        &["--infix"],
        &["x*1e300*1e300", "1e-200*x*1e-200", "10^400", "1e308 + 1e308", "1e-300/1e10"],
    );
    assert_unchanged(&["--infix", "--weight", "*=5"], &["x*1e300*1e300"]);
    assert_unchanged(&[], &["(pow 2 2000)"]);
    let cases =
        [("(1 + 1)^2000 + x - x", "2^2000"), ("1e400*x + 1e400*x", "2e400*x"), ("1e200*x*1e100", "1e300*x")];
    assert_results(&["--infix"], &cases);
}

#[test]
fn the_callers_function_may_have_a_long_value() {
    let shell = Shell::new().with("big.rules", "big: (big ?n) => (pow 7 ?n)");
    for groups in [&[][..], &["--groups", "default"]] {
        let output =
            shell.eqsat(&[&["simplify", "--rules", "big.rules", "(big 100)"], groups].concat()).clean();
        assert!(output.starts_with("3234476509624757991344647769100216810857"), "{output}");
    }
}

#[test]
fn decimals_in_give_decimals_out() {
    assert_unchanged(&["--infix"], &["x + 0.31883663", "f(0.50, .5, 1/2)", "f(2.0*x^2, 2*y^2.0)", "1E3*x"]);
    let cases = [
        ("1.25 + 3.3434", "4.5934"),
        ("1e-300*x*1", "1e-300*x"),
        ("0.1*x/(x + x^2)", "0.1/(x + 1)"),
        ("x/(3*(x + x^2))", "1/(3*(x + 1))"),
        ("0.50*x + 0", "0.50*x"),
        ("2.0*x*x*x^2/x^2", "2.0*x^2"),
        ("2.0*f(x)^2*1", "2.0*f(x)^2"),
        ("0.2*x + 0.3*x", "0.5*x"),
        ("1.5e-9*x + 1e-8*x", "1.15e-8*x"),
        ("x/0.3*1", "x/0.3"),
        ("1.0/4.0", "0.25"),
        ("0.1 - 0.35", "-0.25"),
        ("2.5*x*y/z*1", "2.5*x*y/z"),
        ("6/4", "3/2"),
        ("1/4 + 1/2", "3/4"),
    ];
    assert_results(&["--infix"], &cases);
}

#[test]
fn the_option_chooses_decimals_or_fractions() {
    assert_results(&[], &[("(+ 1.25 3.3434)", "22967/5000")]);
    assert_results(
        &["--decimals"],
        &[("-1/8", "-0.125"), ("(+ 1.25 3.3434)", "4.5934"), ("(+ 1/3 1)", "4/3")],
    );
    assert_results(&["--let", "--decimals"], &[("(f (g 0.5) (g 1/2))", "(let ((t0 (g 0.5))) (f t0 t0))")]);
    assert_results(&["--infix", "--decimals"], &[("x + 1/4", "x + 0.25")]);
    assert_results(&["--infix", "--decimals=off"], &[("x + 0.25", "x + 1/4")]);
}

#[test]
fn digits_fold_and_round() {
    let cases = [
        ("0.31883663*x/(2.2189825*y + 1.6280622)", "0.143686*x/(y + 0.733698)"),
        ("log(162.43)*x*2", "10.1805*x"),
        ("1.00000001*x + 999999.7", "x + 1e6"),
        ("1.00000001*x - x", "1e-8*x"),
        ("sin(pi) + 2/3", "0.666667"),
        ("x^1234567 - 1234567", "x^1234567 - 1234570"),
        ("if(log(2) > 0.5, a, b)", "a"),
        ("tgamma(0.5)*erf(1)", "1.49365"),
        // No double holds these, or tells their first digits.
        ("exp(1000)*x", "exp(1000)*x"),
        ("log(1.0000000000001)", "log(1.0000000000001)"),
        ("log(-1.23456789)", "log(-1.23456789)"),
    ];
    assert_results(&["--infix", "--digits", "6"], &cases);
    assert_results(&["--digits", "15"], &[("(log 162.43)", "5.0902471397313")]);
    assert_results(&["--digits", "1"], &[("(* x 0.95)", "x"), ("1.7e308", "1.7e308"), ("-0.0449", "-0.04")]);
    Shell::new().eqsat(&["simplify", "--digits", "16", "x"]).assert_refused("1 to 15");

    let mut options = Options::default();
    options.set("digits", "3").unwrap().proofs = true;
    let error = Simplifier::with(RuleGroups::default().into(), options).simplify("PI").unwrap_err();
    assert!(error.message().contains("no proof"), "{error}");
}

#[test]
fn other_names_are_understood() {
    let cases = [
        ("tan(x)*cot(x)", "1"),
        ("sec(x)*cos(x) + csc(x)*sin(x)", "2"),
        ("coth(x)*tanh(x) - sech(x)*cosh(x)", "0"),
        ("x*cos(asec(x))", "1"),
        ("Abs(x^2)", "x^2"),
        ("x - Abs(x)*sign(x)", "0"),
        ("sign(-3) + sign(0) + sign(exp(x))", "0"),
        ("sign(a - b) + sign(b - a)", "0"),
        ("ceiling(2.5) + Max(1, 2, 3)", "6"),
        ("sin(arcsin(x))", "x"),
        ("np.sin(x)**2 + math.cos(x)**2 + numpy.log(np.e)", "2"),
        ("np.round(2.5) + round(2.5)", "5"),
        ("log(x, 2)*log(2)", "log(x)"),
        ("log(64, 2)", "6"),
        ("v[0]*2 - v[0]", "v[0]"),
        ("A[i, j + 1] - A[i,j+1] + v[0] - v[1]", "v[0] - v[1]"),
    ];
    assert_results(&["--infix"], &cases);
    assert_unchanged(&["--infix"], &["inf - inf", "oo - oo", "NaN*0", "np.inf*0", "∞/∞", "math.nan - nan"]);
    assert_results(&["--infix", "--assume", "Abs(v[0]) < 1"], &[("v[0] < 2", "TRUE")]);
}

#[test]
fn results_have_the_names_of_their_inputs() {
    assert_unchanged(
        &["--infix"],
        &[
            "cot(x)",
            "x*sec(x)",
            "sec(x)^2",
            "log(x, 3)",
            "abs(x) + fabs(y)",
            "np.sin(x)**2",
            "sign(x - y)",
            "A[i, j]",
        ],
    );
    let cases = [
        ("2*cot(x + 0)*y/y", "2*cot(x)"),
        ("cot(x)/y*1", "cot(x)/y"),
        ("log(x*1, 3) - ln(pi)", "log(x, 3) - ln(pi)"),
        ("`cot`(x) + 0*cot(y)", "`cot`(x)"),
        ("sign(x)*1", "sign(x)"),
        ("np.sin(x)/np.cos(x) - y**3", "np.tan(x) - y**3"),
    ];
    assert_results(&["--infix"], &cases);
    let output = Shell::new().eqsat(&["run", "--groups", "default", "--infix", "arcsin(x)*1 + 0.10"]).clean();
    assert!(output.contains("arcsin(x)") && output.contains("0.10"), "{output}");
    let output = Shell::new().eqsat(&["optimize", "--infix", "sign(v[0]) + 0.10"]).output;
    assert!(output.contains("sign(v[0])") && output.contains("0.10"), "{output}");
}

#[test]
fn the_callers_rules_keep_their_names() {
    const RULE: &str = "own: (sec (sec ?a)) => (sec ?a)";
    let shell = Shell::new().with("own.rules", RULE);
    for command in ["simplify", "run"] {
        assert_eq!(
            shell.eqsat(&[command, "--infix", "--rules", "own.rules", "sec(sec(x))"]).clean(),
            "sec(x)\n"
        );
    }
    let mut rules = eqsat::math::Rules::new();
    rules.add_text(RULE).unwrap();
    let input = infix::parse_spelled("sec(sec(x))").unwrap();
    assert_eq!(
        Simplifier::with(rules, Options::default()).simplify(&input).unwrap().term.to_string(),
        "(sec x)"
    );
}

#[test]
fn an_s_expression_gets_a_note_with_the_name_in_fpcore() {
    let shell = Shell::new().with("own.rules", "own: (abs (abs ?a)) => (abs ?a)");
    for (input, advice) in [
        ("(abs x)", "`abs` is an unknown function here; FPCore's name is `fabs`"),
        ("(ln x)", "`log`"),
        ("(^ x 2)", "`pow`"),
        ("(expt x 2)", "`pow`"),
        ("(cot x)", "write (/ (cos a) (sin a))"),
        ("(sin pi)", "`pi` is a variable here; FPCore's name is `PI`"),
    ] {
        let outcome = shell.eqsat(&["simplify", input]);
        assert_eq!((outcome.status, outcome.output.trim_end()), (0, input));
        assert!(outcome.errors.contains("note: ") && outcome.errors.contains(advice), "{outcome:?}");
        let json = shell.eqsat(&["simplify", "--json", input]).json();
        assert!(json["results"][0]["note"].as_str().unwrap().contains(advice));
    }
    shell.eqsat(&["simplify", "--rules", "own.rules", "--groups", "default", "(abs (f x))"]).clean();
    shell.eqsat(&["simplify", "--rules", "own.rules", "(ln x)"]).clean();
}
