//! The checker refuses wrong algebraic steps, and accepts the right ones beside them.

use eqsat::math::{Assumptions, Math, Operator, Rational, Rules, Simplifier, infix};
use eqsat::proof::Reason;
use eqsat::{ErrorKind, Proof, Term, TermBuilder};

use crate::common::shared;
use crate::simplify::properties::{assert_none, seeds};
use crate::support::random::Random;
use crate::support::reference::{Point, evaluate};
use crate::term;

pub fn accepts(
    sides: [&Term<Math>; 2],
    reason: Reason,
    assumptions: &Assumptions,
    needs_value: bool,
) -> bool {
    match <Rules>::new().check_proof(&Proof::claim(sides, reason, assumptions, needs_value).unwrap()) {
        Ok(trusted) => assert_eq!(trusted, []),
        Err(error) if matches!(error.kind(), ErrorKind::Unsound | ErrorKind::Limit) => return false,
        Err(error) => panic!("{error}"),
    }
    true
}

/// Each line is `A = B`, after any assumptions that end in `;`. Gives those that the checker judges otherwise.
fn misjudged(lines: &str, reason: &Reason, needs_value: bool, is_right: bool) -> Vec<String> {
    let is_misjudged = |line: &&str| {
        let mut parts: Vec<&str> = line.split(';').collect();
        let (a, b) = parts.pop().unwrap().split_once(" = ").unwrap();
        let assumptions = Assumptions::new(parts.iter().map(|text| infix::parse(text).unwrap())).unwrap();
        let [a, b] = [a, b].map(|text| infix::parse(text).unwrap());
        accepts([&a, &b], reason.clone(), &assumptions, needs_value) != is_right
    };
    lines.trim().lines().filter(is_misjudged).map(|line| line.trim().to_owned()).collect()
}

#[test]
fn identities_that_hold_everywhere_are_accepted() {
    let identities = "
        (x + y)^3 - (x - y)^3 = 6*x^2*y + 2*y^3
        1/x + 1/(x + 1) = (2*x + 1)/(x^2 + x)
        sqrt(x) + y - y = sqrt(x)
        sqrt(x^2 + 2*x + 1) = abs(x + 1)
        abs(x*y) - abs(x)*abs(y) = 0
        cbrt(x^3*y) = x*cbrt(y)
        fmax(x, y) + fmin(x, y) = x + y
        sin(x + y) = sin(x)*cos(y) + cos(x)*sin(y)
        sin(x) + cos(x) = sqrt(2)*sin(x + pi/4)
        cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2
        sin(pi/5) = sqrt((5 - sqrt(5))/8)
        cos(atan(x)) = 1/sqrt(1 + x^2)
        exp(x/(x^2 + 1))*exp((x^2 - x + 1)/(x^2 + 1)) = exp(1)
        sinh(asinh(x)) = x
        log(1000003*1000033) = log(1000003) + log(1000033)
        sqrt(2 + sqrt(3))*sqrt(2 - sqrt(3)) = 1
        cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5)) = 1
        x*cbrt(7 + 5*sqrt(2)) = x + x*sqrt(2)
        exp(x*sqrt(3 - 2*sqrt(2)))*exp(x) = exp(x*sqrt(2))
        sqrt(1 + 2*sin(x) + sin(x)^2) - 1 = sin(x)
        tgamma(1/2)^2 = pi
        if(x < y, y, x) = fmax(x, y)
        if(isnan(x), if(isnan(x), a, b), c) = if(isnan(x), a, c)
        x > 1; abs(x - 1) + abs(x) = 2*x - 1
        x - y > 1; abs(x - y + 2) = x - y + 2
        x*y > 0; abs(x)/abs(y) = x/y
        x^2 == 1; x^2 < x*y; if(x*y > 1, a, b) = a
        x == y + 1; f(x) - f(y + 1) + x = y + 1
        fmin(abs(y), y^2) + 1/10 <= abs(y) = y^2 + 1/10 <= abs(y)
        p or (q and p) = p
        x < y and y < z and z < x = FALSE
        x <= y and y <= z and z <= x and x != y = FALSE
        x > 1 and log(x) < y and x > 0 = x > 1 and log(x) < y
        x^2*y^2 + y^2 + x^2 + 1 < 2*y*x^2 + 2*y = FALSE";
    assert_none(&misjudged(identities, &Reason::Algebra, false, true));
}

#[test]
fn a_sum_of_angles_is_accepted_only_with_the_right_multiple_of_pi() {
    let right = "
        atan(2) + atan(3) = 3*pi/4
        acos(-1/2) = 2*pi/3
        x < 0; atan(x) + atan(1/x) = -pi/2
        atan2(-1, -1) = -3*pi/4";
    assert_none(&misjudged(right, &Reason::Algebra, true, true));
    let wrong = "
        atan(2) + atan(3) = -pi/4
        atan(2) + atan(3) = 11*pi/4
        acos(-1/2) = -2*pi/3
        asin(0.50000000000000000001) = pi/6
        atan(x) + atan(1/x) = pi/2
        x < 0; atan(x) + atan(1/x) = pi/2
        2*atan(x) = atan(2*x/(1 - x^2))
        atan2(y, x) = atan(y/x)
        x < 0; atan2(y, x) + atan2(-y, x) = 0
        atan2(-1, -1) = 5*pi/4";
    assert_none(&misjudged(wrong, &Reason::Algebra, true, false));
}

#[test]
fn a_step_that_changes_the_domain_is_accepted_only_with_its_mark() {
    let conditional = "
        x/x = 1
        (x^2 - 1)/(x - 1) = x + 1
        (x^2 - 1)/(x^2 + x - 2) = (x + 1)/(x + 2)
        sqrt(x)^2 = x
        sqrt(x)*sqrt(y) = sqrt(x*y)
        exp(log(x)) = x
        log(x) + log(y) = log(x*y)
        0*log(x) = 0
        tan(x)*cos(x) = sin(x)
        2*tan(x)/(1 - tan(x)^2) = tan(2*x)
        sin(asin(x)) = x
        tgamma(x)*x = tgamma(x + 1)
        cbrt(y^2)/sqrt(cbrt(y) - y^3) = sqrt(y/(1 - cbrt(y^8)))
        f(x/x) = f(1)
        sqrt(x*y)^2 = x*y";
    assert_none(&misjudged(conditional, &Reason::Algebra, true, true));
    assert_none(&misjudged(conditional, &Reason::Algebra, false, false));
}

#[test]
fn a_step_that_fails_at_some_point_is_refused() {
    let wrong = "
        1 = x/x
        x + 1 = (x^2 - 1)/(x - 1)
        sqrt(x^2) = x
        sqrt(x*y) = sqrt(x)*sqrt(y)
        sqrt(x*y^2) = sqrt(x)*abs(y)
        log(x*y) = log(x) + log(y)
        log(x^2) = 2*log(x)
        (x^2)^(1/6) = cbrt(x)
        cbrt(x) = x^(1/3)
        (x^y)^z = x^(y*z)
        tan(2*x) = 2*tan(x)/(1 - tan(x)^2)
        asin(sin(x)) = x
        atan(x) + atan(1/x) = pi/2
        sqrt(1 - cos(x)^2) = sin(x)
        sqrt(4 - 2*sqrt(3)) = 1 - sqrt(3)
        cbrt(2 + sqrt(5)) = (1 - sqrt(5))/2
        cbrt(2 + sqrt(5)) - cbrt(2 - sqrt(5)) = sqrt(5) + 1e-30
        exp(x*sqrt(3 - 2*sqrt(2))) = exp(x - x*sqrt(2))
        sqrt(1 - 4*sin(x) + 4*sin(x)^2) = 1 - 2*sin(x)
        cos(pi/5) = (1 - sqrt(5))/4
        cos(x/2) = sqrt((1 + cos(x))/2)
        tgamma(x + 1) = x*tgamma(x)
        1/(sqrt(x) + 1) = (sqrt(x) - 1)/(x - 1)
        copysign(1, x) = abs(x)/x
        cos(atan2(y, x)) = x/hypot(x, y)
        exp(1/x - 1/x + y) = exp(y + 0*log(x))
        if(x > 0, 1, 0) = if(x >= 0, 1, 0)
        if(x > 0, sqrt(x), 0) = if(x > 0, sqrt(x), 0) + 0*sqrt(x)
        if(log(x) > 0, a, b) = if(log(x) <= 0, b, a)
        x^2*y > 0 = y > 0
        p or (q and p) = q
        p and q = p
        x <= y and y <= z and z <= x = FALSE
        x > 1/3 and 3*x < 1 + 1e-30 = FALSE
        x*y == 0 and x != 0 = FALSE
        log(x) > 0 or log(x) <= 0 = TRUE
        not (log(x) > 0) = log(x) <= 0
        log(x) > 0 or x <= 1 = x > 0
        if(x > 1 and x < 0 and log(y) > 0, a, b) = a
        fmax(log(x), y) >= log(x) = TRUE
        x^2 + 1 <= 2*x = FALSE
        cosh(x)^2 <= cosh(x) = FALSE
        x^64 + 1e-300 = x^64
        TRUE = 1
        0 = INFINITY - INFINITY
        x >= 0; 1 = x/x
        x*y >= 0; abs(x)*y = x*abs(y) + 0/y
        x*y == 0; x = 0
        x^2 == 1; x = 1";
    assert_none(&misjudged(wrong, &Reason::Algebra, true, false));
}

#[test]
fn a_reordering_keeps_its_operands() {
    let right = "a - (b - c*d*e) = e*(d*c) + a - b\n -(a + b) = -b - a\n hypot(a, b) == c = c == hypot(b, a)";
    assert_none(&misjudged(right, &Reason::Reordering, false, true));
    let wrong = "a - b = b - a\n a + b - b = a\n a + a = a\n a*a*b = a*b*b\n a*(b + c) = a*b + c\n a/b = b/a\n a < b = b < a";
    assert_none(&misjudged(wrong, &Reason::Reordering, false, false));
}

/// The term with one node changed, dropped or wrapped.
fn mutant(original: &Term<Math>, random: &mut Random) -> Term<Math> {
    use Operator::*;
    let (mut builder, mut built, chosen) =
        (TermBuilder::new(), Vec::new(), random.below(original.node_count()));
    for (node, (op, children)) in original.nodes().enumerate() {
        let mut children: Vec<usize> = children.iter().map(|&child| built[child]).collect();
        let own = builder.push(op.clone(), &children).unwrap();
        let leaf = builder
            .push(term(random.pick(&["x", "y", "0", "1", "2", "-1", "1/2"])).op(0).clone(), &[])
            .unwrap();
        let mut push =
            |operator: Operator, children: &[usize]| builder.push(operator.into(), children).unwrap();
        built.push(match (random.below(6), children.len()) {
            _ if node != chosen || op.as_operator().is_some_and(|it| it == If || it.is_condition()) => own,
            (0, _) => push(random.pick(&[Neg, Fabs]), &[own]),
            // The next two keep the value, and may change the domain.
            (1, _) => {
                let product = push(Mul, &[own, leaf]);
                push(Div, &[product, leaf])
            }
            (2, _) => {
                let (inner, outer) = random.pick(&[(Log, Exp), (Asin, Sin), (Tan, Atan), (Cosh, Acosh)]);
                let inner = push(inner, &[own]);
                push(outer, &[inner])
            }
            (3, 1..) => random.pick(&children),
            (4, 2) => {
                children.reverse();
                builder.push(op.clone(), &children).unwrap()
            }
            (_, 1) => {
                push(random.pick(&[Neg, Fabs, Sqrt, Cbrt, Sin, Cos, Tan, Exp, Log, Sinh, Cosh]), &children)
            }
            (_, 2) => push(random.pick(&[Add, Sub, Mul, Div, Pow, Fmax, Hypot]), &children),
            _ => leaf,
        });
    }
    builder.build(built[original.root()])
}

/// Claims steps to mutants of each input's result. Those that differ at a point must be refused. Gives their number.
fn refuted_mutants(
    inputs: &[Term<Math>],
    points: &[Point],
    random: &mut Random,
    faults: &mut Vec<String>,
) -> usize {
    let mut refuted = 0;
    for input in inputs {
        let result = Simplifier::new().simplify(input).unwrap().term;
        let values: Vec<_> = points.iter().map(|point| evaluate(input, point)).collect();
        for mutant in
            [result.clone()].into_iter().chain((0..6).map(|_| mutant(&result, random))).collect::<Vec<_>>()
        {
            let needs_value = random.below(2) == 0;
            let mut relevant = points.iter().zip(&values).filter(|(_, value)| value.exists() || !needs_value);
            if let Some((point, _)) =
                relevant.find(|(point, value)| value.differs_from(&evaluate(&mutant, point)))
            {
                refuted += 1;
                let is_accepted =
                    accepts([input, &mutant], Reason::Algebra, &Assumptions::default(), needs_value);
                faults
                    .extend(is_accepted.then(|| format!("{input} = {mutant} ({needs_value}) at {point:?}")));
            }
        }
    }
    refuted
}

#[test]
fn mutants_of_random_results_are_refused() {
    let (mut faults, mut refuted) = (Vec::new(), 0);
    for mut random in seeds(30) {
        let inputs: Vec<_> = (0..10).map(|_| random.expression()).collect();
        refuted += refuted_mutants(&inputs, &random.expression_points(), &mut random, &mut faults);
    }
    assert_none(&faults);
    assert!(refuted > 700, "{refuted}");
}

#[test]
fn mutants_of_known_identities_are_refused() {
    let Some(path) = shared("corpus/identities.txt") else { return };
    let inputs: Vec<_> = std::fs::read_to_string(path).unwrap().lines().map(term).collect();
    let leaves = inputs.iter().flat_map(Term::nodes).filter(|(op, _)| matches!(op, Math::Symbol(_)));
    let names: std::collections::BTreeSet<String> = leaves.map(|(op, _)| op.to_string()).collect();
    let (mut faults, mut refuted) = (Vec::new(), 0);
    for mut random in seeds(1) {
        let points = random.points(&names.iter().map(String::as_str).collect::<Vec<_>>(), 20);
        refuted += refuted_mutants(&inputs, &points, &mut random, &mut faults);
    }
    assert_none(&faults);
    assert!(refuted > 500, "{refuted}");
}

#[test]
fn huge_and_deep_claims_are_decided_or_refused() {
    let tower = |leaf: &str, operator: Operator, levels: usize| {
        let mut builder = TermBuilder::new();
        let (start, one) =
            (builder.push_term(&term(leaf)).unwrap(), builder.push(Rational::ONE.into(), &[]).unwrap());
        let level = |below: usize, _| {
            let inner = builder.push(operator.into(), &[below; 2][..operator.arity()]).unwrap();
            builder.push(Operator::Add.into(), &[inner, one]).unwrap()
        };
        let root = (0..levels).fold(start, level);
        builder.build(root)
    };
    let none = Assumptions::default();
    for (operator, levels) in [(Operator::Mul, 100), (Operator::Atan, 20_000)] {
        let [sum, product] = ["(+ x x)", "(* 2 x)"].map(|leaf| tower(leaf, operator, levels));
        assert!(accepts([&sum, &product], Reason::Algebra, &none, false));
    }
    let [a, b] = ["x", "y"].map(|leaf| tower(leaf, Operator::Atan, 2_000));
    assert!(!accepts([&a, &b], Reason::Algebra, &none, false));
    assert!(!accepts(
        [&term("(pow (+ x 1) 1e30)"), &term("(+ (pow x 1e30) 1)")],
        Reason::Algebra,
        &none,
        false
    ));
}
