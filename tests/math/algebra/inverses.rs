//! Relations among inverse circular and hyperbolic functions: the simplifier finds them, and the checker verifies them.

use eqsat::math::{Assumptions, Simplifier, infix};

/// Checks lines of the form `input => result`, in infix, and that each has a proof with nothing trusted.
#[track_caller]
fn assert_proved(simplifier: Simplifier, lines: &str) {
    let simplifier = simplifier.with_proofs(true);
    for line in lines.trim().lines() {
        let (input, wanted) = line.trim().split_once(" => ").unwrap();
        let result = simplifier.simplify(&infix::parse(input)).unwrap();
        assert_eq!(result.term, infix::parse(wanted).unwrap(), "{input}");
        assert_eq!(simplifier.rules().check_proof(result.proof().unwrap()), Ok(Vec::new()), "{input}");
    }
}

#[test]
fn special_values_are_multiples_of_pi() {
    assert_proved(
        Simplifier::new(),
        "6*asin(1/2) - pi => 0
         3*acos(-1/2) => 2*pi
         3*atan(-sqrt(3)) + pi => 0
         12*atan(2 - sqrt(3)) => pi
         8*atan(sqrt(2) - 1) => pi
         10*asin((sqrt(5) - 1)/4) => pi
         4*atan2(1, -1) => 3*pi
         6*atan2(-1, -sqrt(3)) => -5*pi",
    );
}

#[test]
fn sums_of_angles_are_multiples_of_pi() {
    assert_proved(
        Simplifier::new(),
        "atan(2/5) + atan(5/2) => pi/2
         atan(1) + atan(2) + atan(3) => pi
         4*atan(1/5) - atan(1/239) => pi/4
         8*atan(2) + 8*atan(3) => 6*pi
         asin(3/5) - atan(3/4) => 0
         atan(x^2) + atan(1/x^2) + atan(-5) + atan(3/5) - atan(-11/10) => pi/2
         acos(x) + acos(-x) => pi
         atan(1/2) + x + atan(1/3) + atan(y) - pi/4 => x + atan(y)
         f(x*atan(3) - x*atan(1/2) - x*pi/4) => f(0)",
    );
}

#[test]
fn an_angle_that_is_only_close_or_depends_on_a_sign_stays() {
    assert_proved(
        Simplifier::new(),
        "atan(x) + atan(1/x) => atan(x) + atan(1/x)
         6*asin(0.50000000000000000001) - pi => 6*asin(0.50000000000000000001) - pi
         atan2(y, x) - atan(y/x) => atan2(y, x) - atan(y/x)",
    );
    let assuming = |condition| Simplifier::new().with_assumptions(Assumptions::parse([condition]).unwrap());
    assert_proved(assuming("(> x 0)"), "atan(x) + atan(1/x) => pi/2");
    assert_proved(assuming("(< x 0)"), "atan(x) + atan(1/x) + pi/2 => 0");
}

#[test]
fn the_tangent_of_a_polar_angle_cancels_only_against_a_coordinate() {
    assert_proved(
        Simplifier::new(),
        "tan(atan2(y, x))*x => y
         y/tan(atan2(y, x)) => x
         3*x*tan(atan2(2*y, -3*x)) => -2*y
         (a + b)^2*tan(atan2(c, a + b))^2 - c^2 => 0
         x*sin(atan2(y, x)) - y*cos(atan2(y, x)) => 0
         tan(atan2(y, x)) => tan(atan2(y, x))",
    );
}

#[test]
fn inverse_hyperbolic_functions_cancel_against_logarithms() {
    assert_proved(
        Simplifier::new(),
        "2*atanh(1/3) - log(2) => 0
         2*atanh(1/3) => log(2)
         acosh(5/4) + log(1/2) => 0
         asinh(1) - log(1 + sqrt(2)) => 0
         atanh(1/2) + atanh(1/3) - atanh(5/7) => 0
         2*atanh(x) - log(1 + x) + log(1 - x) => 0
         asinh(2*x) - log(2*x + sqrt(4*x^2 + 1)) => 0",
    );
}
