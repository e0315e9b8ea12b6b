//! Random inputs with a known answer planted in them: common factors, disguised zeros, and shuffled sums.

use std::collections::BTreeMap;

use eqsat::Term;
use eqsat::math::{Math, Simplifier, infix};

use crate::simplify::properties::seeds;
use crate::support::random::Random;
use crate::support::reference::Tally;

/// The coefficient of each choice of exponents.
type Polynomial = BTreeMap<[usize; 4], i64>;

const ATOMS: [&str; 7] = ["x", "y", "z", "f(x)", "erf(y)", "floor(z)", "atan(x)"];

/// Angles, or arguments of any size.
const ARGUMENTS: [&str; 9] = ["x", "y", "2*x", "x/2", "x + y", "x - z", "x*y", "x/3 + 1", "1/z"];
const POSITIVE_NUMBERS: [&str; 6] = ["2", "3", "5", "6", "12", "3/2"];

/// Each is zero wherever it has a value, for any arguments `A` and `B` and any positive numbers `M` and `N`.
const ZEROS: [&str; 26] = [
    "sin(3*A) - 3*sin(A) + 4*sin(A)^3",
    "cos(4*A) - 8*cos(A)^4 + 8*cos(A)^2 - 1",
    "sin(4*A)/tan(2*A) - 1 - cos(4*A)",
    "sin(A + B)*sin(A - B) - sin(A)^2 + sin(B)^2",
    "cos(A) + cos(B) - 2*cos((A + B)/2)*cos((A - B)/2)",
    "tan(A + B)*(1 - tan(A)*tan(B)) - tan(A) - tan(B)",
    "tan(A/2) - sin(A)/(1 + cos(A))",
    "cos(A) + cos(A + 2*pi/3) + cos(A - 2*pi/3)",
    "sqrt(2)*sin(A + pi/4) - sin(A) - cos(A)",
    "cos(A + pi/5) + cos(A - pi/5) - cos(A)*(1 + sqrt(5))/2",
    "cos(2*atan(A))*(1 + A^2) - 1 + A^2",
    "cosh(3*A) - 4*cosh(A)^3 + 3*cosh(A)",
    "tanh(A + B)*(1 + tanh(A)*tanh(B)) - tanh(A) - tanh(B)",
    "sinh(A)*exp(B) - (exp(A + B) - exp(B - A))/2",
    "sinh(2*asinh(A)) - 2*A*sqrt(1 + A^2)",
    "(M*N)^A - M^A*N^A",
    "(M^2)^(A + 1) - M^2*M^(2*A)",
    "M^(A/log(M)) - exp(A)",
    "log(M^3*N) - 3*log(M) - log(N)",
    "log(M*A^2) - log(M) - 2*log(abs(A))",
    "sqrt(M + N + 2*sqrt(M*N)) - sqrt(M) - sqrt(N)",
    "1/(sqrt(M) + sqrt(M + 1)) - sqrt(M + 1) + sqrt(M)",
    "(A - B)/(cbrt(A) - cbrt(B)) - cbrt(A)^2 - cbrt(A*B) - cbrt(B)^2",
    "sqrt(A^2 + 2*A*B + B^2) - abs(A + B)",
    "tgamma(A + 2) - A*(A + 1)*tgamma(A)",
    "1/(A*(A + M)) - (1/A - 1/(A + M))/M",
];

fn polynomial(random: &mut Random, variables: usize) -> Polynomial {
    let mut terms = Polynomial::new();
    while terms.len() < 2 + random.below(3) {
        let exponents = std::array::from_fn(|place| if place < variables { random.below(3) } else { 0 });
        terms.insert(exponents, random.pick(&[-7, -3, -2, -1, 1, 1, 2, 3, 5, 1009]));
    }
    terms
}

fn product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut terms = Polynomial::new();
    for ((left, m), (right, n)) in a.iter().flat_map(|left| b.iter().map(move |right| (left, right))) {
        *terms.entry(std::array::from_fn(|place| left[place] + right[place])).or_default() += m * n;
    }
    terms
}

fn written(polynomial: &Polynomial, atoms: &[&str]) -> String {
    let term = |(exponents, coefficient): (&[usize; 4], &i64)| {
        let powers = atoms.iter().zip(exponents).filter(|(_, exponent)| **exponent > 0);
        powers.fold(format!("({coefficient})"), |text, (atom, exponent)| format!("{text}*{atom}^{exponent}"))
    };
    polynomial.iter().map(term).collect::<Vec<_>>().join(" + ")
}

fn zero(random: &mut Random) -> String {
    let shape = random.pick(&ZEROS).to_owned();
    let holes =
        [("A", &ARGUMENTS[..]), ("B", &ARGUMENTS), ("M", &POSITIVE_NUMBERS), ("N", &POSITIVE_NUMBERS)];
    holes
        .into_iter()
        .fold(shape, |text, (hole, choices)| text.replace(hole, &format!("({})", random.pick(choices))))
}

/// Simplifies infix text, checks the proof, and compares the result with it at random points.
fn checked(text: &str, random: &mut Random, tally: &mut Tally) -> Term<Math> {
    let input = infix::parse(text).unwrap();
    let simplifier = Simplifier::new().with_proofs(true);
    let simplified = simplifier.simplify(&input).unwrap();
    if let Err(error) = simplifier.rules().check_proof(simplified.proof().unwrap()) {
        panic!("{text}: {error}");
    }
    let result = simplified.term;
    assert_eq!(tally.find_change(&input, &result, &random.expression_points()), None);
    result
}

#[test]
fn a_planted_factor_cancels() {
    let mut tally = Tally::default();
    for mut random in seeds(60) {
        let first = random.below(4);
        let atoms = &ATOMS[first..first + 2 + random.below(3)];
        let [common, above, below] = [(); 3].map(|()| polynomial(&mut random, atoms.len()));
        let common = if random.below(4) == 0 { product(&common, &common) } else { common };
        let quotient = |above: &Polynomial, below: &Polynomial| {
            format!("({})/({})", written(above, atoms), written(below, atoms))
        };
        let text = quotient(&product(&common, &above), &product(&common, &below));
        let result = checked(&text, &mut random, &mut tally);
        assert!(
            result.tree_size() <= infix::parse(&quotient(&above, &below)).unwrap().tree_size(),
            "{text} gave {result}"
        );
    }
    tally.assert_mostly_decided();
}

#[test]
fn a_disguised_zero_is_found() {
    let (mut tally, mut checked_inputs) = (Tally::default(), 0);
    for mut random in seeds(150) {
        let weight = written(&polynomial(&mut random, 2), &["x", "cos(y)"]);
        let text = format!("({})*({weight}) + ({})/(2 + sin(x))", zero(&mut random), zero(&mut random));
        let decided = tally.decided;
        let result = checked(&text, &mut random, &mut tally);
        // Equal arguments can leave an input with no value anywhere.
        if tally.decided > decided {
            assert_eq!(result.to_string(), "0", "{text}");
            checked_inputs += 1;
        }
    }
    assert!(checked_inputs > 130, "{checked_inputs}");
    tally.assert_mostly_decided();
}

#[test]
fn a_near_miss_of_a_zero_keeps_its_value() {
    let mut tally = Tally::default();
    for mut random in seeds(150) {
        let (from, to) = random.pick(&[
            (" - ", " + "),
            (" + ", " - "),
            ("2", "3"),
            ("*", "/"),
            ("x", "y"),
            ("sin", "cos"),
        ]);
        let shape = random.pick(&["_", "1/(_)", "sqrt(_)", "if(_ > 0, abs(x), x)", "(_)/(_)", "log(abs(_))"]);
        let mut pieces = shape.split('_');
        let start = pieces.next().unwrap().to_owned();
        let text = pieces.fold(start, |text, piece| {
            let miss = zero(&mut random).replace("asin", "#").replacen(from, to, 1).replace('#', "asin");
            format!("{text}{miss}{piece}")
        });
        checked(&text, &mut random, &mut tally);
    }
    tally.assert_mostly_decided();
}

#[test]
fn nested_conditions_keep_their_values() {
    let mut tally = Tally::default();
    let leaves = [
        "abs(x)",
        "x",
        "-x",
        "y",
        "max(x, y)",
        "sqrt(x^2)",
        "x/x",
        "abs(x*y)/y",
        "sqrt(x)^2",
        "0",
        "log(x*y)",
    ];
    let sides = ["x", "y", "0", "1", "-1", "2*x", "x + y", "x*y", "y - 1", "x^2", "1/x", "abs(y)"];
    for mut random in seeds(150) {
        let mut text = random.pick(&leaves).to_owned();
        for _ in 0..1 + random.below(3) {
            let comparison = random.pick(&["<", "<=", ">", ">=", "==", "!="]);
            let (condition, leaf) = (
                format!("{} {comparison} {}", random.pick(&sides), random.pick(&sides)),
                random.pick(&leaves),
            );
            text = if random.below(2) == 0 {
                format!("if({condition}, {text}, {leaf})")
            } else {
                format!("if({condition}, {leaf}, {text})")
            };
        }
        checked(&text, &mut random, &mut tally);
    }
    tally.assert_mostly_decided();
}

#[test]
fn the_order_of_a_sum_does_not_matter() {
    let terms = [
        "sin(4*x)/tan(2*x)",
        "1",
        "cos(4*x)",
        "x^2",
        "2*x*y",
        "y^2",
        "x/(x + y)",
        "y/(x + y)",
        "log(x)",
        "exp(x)*y",
        "sin(x)^2",
        "cos(x)^2",
    ];
    for mut random in seeds(25) {
        let mut chosen: Vec<String> = (0..3 + random.below(5))
            .map(|_| format!("{} {}", random.pick(&["+", "-"]), random.pick(&terms)))
            .collect();
        let mut shuffled = || {
            (1..chosen.len()).for_each(|place| chosen.swap(place, random.below(place + 1)));
            // The names come first, since a result lists them in the order in which the input has them.
            Simplifier::new()
                .simplify(&infix::parse(&format!("f(x, y, 0 {})", chosen.join(" "))))
                .unwrap()
                .term
        };
        let first = shuffled();
        (0..3).for_each(|_| assert_eq!(shuffled(), first));
    }
}
