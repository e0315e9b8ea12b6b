//! The direct algebra: cancelling, deciding zero, branches, and its limits.

use eqsat::math::{Assumptions, RuleGroup, RuleGroups, Simplifier, infix};
use eqsat::{ErrorKind, Interrupt};

use crate::common::shared;
use crate::term;

fn simplified(simplifier: &Simplifier, text: &str) -> String {
    infix::to_text(&simplifier.simplify(&infix::parse(text)).unwrap().term).unwrap()
}

/// Checks lines of the form `input => result`, in infix.
#[track_caller]
fn assert_lines(simplifier: &Simplifier, lines: &str) {
    let cases = lines.trim().lines().map(|line| line.trim().split_once(" => ").unwrap());
    let results = cases.map(|(input, wanted)| (input, wanted, simplified(simplifier, input)));
    let misses =
        results.filter(|(_, wanted, got)| infix::parse(wanted).unwrap() != infix::parse(got).unwrap());
    let misses: Vec<String> =
        misses.map(|(input, wanted, got)| format!("{input} gave {got}, not {wanted}")).collect();
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}

#[test]
fn fractions_come_out_in_lowest_terms() {
    assert_lines(
        &Simplifier::new(),
        "(2*x^2 + 5*x + 3)/(2*x^2 + 4*x*y + 3*x + 6*y) => (x + 1)/(x + 2*y)
         x^2 + sin(y) + 2*x + 1 => (x + 1)^2 + sin(y)
         (x^100 - 1)/(x^50 - 1) => x^50 + 1
         (f(x + y)^2 - z^2)/(f(y + x) + z) => f(x + y) - z
         (x + y)^5 - (x - y)^5 - (10*x^4*y + 20*x^2*y^3 + 2*y^5) => 0
         (x - y^2)/(sqrt(x) - y) - y => sqrt(x)",
    );
}

#[test]
fn circular_functions_of_related_angles_cancel() {
    assert_lines(
        &Simplifier::new(),
        "sin(3*x) - 3*sin(x) + 4*sin(x)^3 => 0
         sin(3*x) + (x + 1)^7 - 3*sin(x) + 4*sin(x)^3 => (x + 1)^7
         cos(x + y) + cos(x - y) => 2*(cos(x)*cos(y))
         2*tan(x)/(1 - tan(x)^2) => tan(2*x)
         (tan(x) + tan(y))/(1 - tan(x)*tan(y)) => tan(x + y)
         cos(x)^2/(1 + sin(x)) => 1 - sin(x)
         sin(x) + sin(x + 2*pi/3) + sin(x + 4*pi/3) => 0
         sin(x)/2 + sqrt(3)*cos(x)/2 => sin(x + pi/3)
         cos(2*pi/5) - sin(pi/10) => 0
         cos(pi/7)*cos(2*pi/7)*cos(3*pi/7) => 1/8
         4*cos(pi/5) - sqrt(5) => 1
         sin(2*atan(x))*(1 + x^2) => 2*x
         hypot(x, y)*cos(atan2(y, x)) => x
         sqrt(x^2 + y^2)*sin(atan2(y, x)) => y",
    );
}

#[test]
fn exponentials_and_logarithms_cancel() {
    assert_lines(
        &Simplifier::new(),
        "tanh(x)^2 + 1/cosh(x)^2 => 1
         cosh(2*x) - 2*sinh(x)^2 => 1
         2*tanh(x)/(1 + tanh(x)^2) => tanh(2*x)
         log(4) - 2*log(2) => 0
         log(9)/log(3) => 2
         log(1000003*1000033) - log(1000003) - log(1000033) => 0
         4^x - 2^(2*x) => 0
         5^(x/log(5)) => exp(x)
         (4^x - 1)/(2^x - 1) => 2^x + 1",
    );
}

#[test]
fn surds_and_gamma_functions_reduce() {
    assert_lines(
        &Simplifier::new(),
        "sqrt(4 + 2*sqrt(3)) => sqrt(3) + 1
         sqrt(3 - 2*sqrt(2)) => sqrt(2) - 1
         1/(1 + sqrt(2)) => sqrt(2) - 1
         1/(cbrt(2) - 1) - cbrt(4) => cbrt(2) + 1
         cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5)) => 1
         sqrt(578) - 17*sqrt(2) => 0
         tgamma(5) => 24
         tgamma(1/2)^2 => pi
         tgamma(x + 1)/tgamma(x) => x
         tgamma(x) - (x - 1)*tgamma(x - 1) => 0",
    );
}

#[test]
fn a_conjugate_that_can_be_zero_stays_out_of_a_denominator() {
    let input = term(
        "(- (/ 3 (+ 1 (* (cbrt x) (+ 1 (cbrt x))))) (/ (* x (+ 2 (cbrt x))) (pow (+ 1 (* (cbrt x) (+ 1 (cbrt x)))) 2)))",
    );
    let result = Simplifier::new().simplify(&input).unwrap().term;
    let at_one = Simplifier::new().with_assumptions(Assumptions::parse(["(== x 1)"]).unwrap());
    assert_eq!(at_one.simplify(&result).unwrap().term.to_string(), "2/3");
}

#[test]
fn a_branch_knows_its_condition() {
    assert_lines(
        &Simplifier::new(),
        "if(x > 0, abs(x), -x) => abs(x)
         if(x > 1, if(x > 0, a, b), c) => if(x > 1, a, c)
         if(x >= 2, a, if(x > 3, b, c)) => if(x >= 2, a, c)
         if(x > y + 1, if(2*x > 2*y, a, b), c) => if(x > y + 1, a, c)
         if(x > y, max(x, y), min(x, y)) => x
         if(x == 0, 0, x*y) => x*y
         if(x > 0, if(x > 1, a, b), c) => if(x > 0, if(x > 1, a, b), c)
         if(y > 0, x/x, 2) => if(y > 0, x/x, 2)
         x + y >= x - y => y >= 0
         7 - 2*x < 3 => x > 2
         x*exp(y) > 0 => x > 0",
    );
}

#[test]
fn assumptions_reach_a_sum_in_any_order() {
    let assumptions = Assumptions::parse(["(> (+ e d c b a) 0)"]).unwrap();
    assert_lines(
        &Simplifier::new().with_assumptions(assumptions),
        "abs(c + e + a + d + b) - a - b - c - d => e",
    );
}

#[test]
fn a_group_that_is_left_out_takes_its_identities_along() {
    let without = |group| Simplifier::new().with_groups(RuleGroups::default().without(group));
    assert_lines(&without(RuleGroup::Exponentials), "log(9)/log(3) => log(9)/log(3)");
    assert_lines(&without(RuleGroup::Hyperbolics), "cosh(x)*tanh(x) => cosh(x)*tanh(x)");
    assert_lines(&without(RuleGroup::Conditions), "x + y >= x - y => x + y >= x - y");
}

#[test]
fn the_ricci_tensor_of_the_kerr_metric_is_zero() {
    let Some(path) = shared("programs/kerr-ricci.txt") else { return };
    for entry in std::fs::read_to_string(path).unwrap().lines() {
        assert_eq!(Simplifier::new().simplify(entry).unwrap().term.to_string(), "0");
    }
}

#[test]
fn a_zero_beyond_the_usual_budget_is_still_found() {
    let zero = "(a^2 + 2*a*b + b^2 - c^2 + d)^18 - ((a + b)^2 - c^2 + d + 1)*((a + b)^2 - c^2 + d)^17";
    assert_lines(&Simplifier::new(), &format!("{zero} + ((a + b - c)*(a + b + c) + d)^17 => 0"));
    assert_lines(
        &Simplifier::new(),
        "((x + y + z + 1)^20 + 1)*((x + y + z + 1)^10 - 1) - (x + y + z + 1)^30 + (x + y + z + 1)^20 - (x + y + z + 1)^10 => -1",
    );
}

/// Polynomials that no budget covers: of huge degree, in many variables, and with long coefficients.
fn hopeless() -> Vec<String> {
    let sum = |count: usize, shift: usize| {
        (0..count).map(|i| format!("v{i}*v{}", (i + shift) % count)).collect::<Vec<_>>().join(" + ")
    };
    let long = "123456789".repeat(300);
    vec![
        "(x^1000000 - 1)/(x - 1)".into(),
        "(x^60000 + x + 1)/(x^59999 + 3*x^2 + 1)".into(),
        "(x + y + z + 1)^200 - (x + y + z)^200".into(),
        "(x + 1)^2000000000 - (x - 1)^2000000000".into(),
        format!("({})^6/(({})^5 + 1)", sum(30, 1), sum(30, 2)),
        format!("({long}*x^3 + x + 1)^9/((x^2 + {long}*y)^9 + 1)"),
        "sin(64*x + 63*y + 62*z)^20 + cos(x)*cos(y)*cos(z)".into(),
        "tgamma(x + 1000000)/tgamma(x) + sqrt(10^900 + 7)*log(10^900 + 9)".into(),
    ]
}

#[test]
fn hopeless_polynomials_come_back_with_the_rest_simplified() {
    for hard in hopeless() {
        let input = infix::parse(&format!("f({hard}, (p^2 - q^2)/(p - q), sin(3*p) + 4*sin(p)^3)")).unwrap();
        let result = Simplifier::new().simplify(&input).unwrap().term;
        let arguments: Vec<String> = result.children(result.root())[1..]
            .iter()
            .map(|&child| result.subterm(child).to_string())
            .collect();
        assert_eq!(arguments, ["(+ p q)", "(* 3 (sin p))"], "beside {hard:.80}");
    }
}

#[test]
fn deep_nests_use_no_deep_stack() {
    for (before, after) in [("(exp (+ 1 ", "))"), ("(sqrt (* y ", "))"), ("(if (< x y) (+ x 1) (+ 1 ", "))")]
    {
        let input = format!("(+ (- z z) {}x{})", before.repeat(1000), after.repeat(1000));
        let simplify =
            move || Simplifier::new().with_iteration_limit(1).simplify(&input).unwrap().term.to_string();
        let result =
            std::thread::Builder::new().stack_size(512 << 10).spawn(simplify).unwrap().join().unwrap();
        assert!(!result.contains('z'), "{result:.80}");
    }
}

#[test]
fn an_interrupt_ends_the_algebra() {
    let interrupt = Interrupt::new();
    let simplifier = Simplifier::new().with_interrupt(interrupt.clone());
    let inputs: Vec<_> = hopeless().iter().cycle().take(400).map(|text| infix::parse(text)).collect();
    let results = std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            interrupt.raise();
        });
        simplifier.simplify_all(&inputs)
    });
    assert_eq!(results.last().unwrap().as_ref().unwrap_err().kind(), ErrorKind::Interrupted);
}
