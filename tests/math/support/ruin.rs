//! Looks for a point at which a program is ruined in doubles and its input is not. It shares no code with the screen,
//! and asks true values whether the input works.

use std::collections::BTreeMap;

use dashu_float::FBig;
use dashu_float::round::mode::HalfEven;
use eqsat::math::Operator::*;
use eqsat::math::{Math, Program};

use crate::support::random::Random;

type Real = FBig<HalfEven>;
type Variables<'a> = &'a dyn Fn(&str) -> f64;

const PRECISION: usize = 400;
const POINTS: usize = 240;
/// True values are slow, so a program gets them at only this many points.
const MAX_CONFIRMED: usize = 6;

/// Counts pairs of an output and a point. One is decided if the input is finite there, and either the result is close
/// to it or a true value shows that the input does not work.
#[derive(Debug, Default)]
pub struct Tally {
    pub tried: usize,
    pub decided: usize,
}

/// Describes an output that errs by over 1e-4 where its input errs by under 1e-10.
pub fn find_ruin(
    input: &Program,
    result: &Program,
    random: &mut Random,
    tally: &mut Tally,
) -> Option<String> {
    let is_within = |got: f64, wanted: f64, error: f64| (got - wanted).abs() <= error * wanted.abs().max(1.0);
    let mut confirmed = 0;
    for number in 0..POINTS {
        let point = draw(input, number, random);
        let variables = |name: &str| point[name];
        let (old, new) = (in_doubles(input, &variables), in_doubles(result, &variables));
        let mut truth = None;
        tally.tried += old.len();
        for output in (0..old.len()).filter(|&output| old[output].is_finite()) {
            if is_within(new[output], old[output], 1e-4) {
                tally.decided += 1;
                continue;
            }
            if truth.is_none() && confirmed < MAX_CONFIRMED {
                (truth, confirmed) = (Some(true_values(input, &variables)), confirmed + 1);
            }
            let Some(truth) = truth.as_ref().and_then(|truth| truth[output]) else { continue };
            if is_within(old[output], truth, 1e-10) {
                return Some(format!("output {output} at {point:?}: {} became {}", old[output], new[output]));
            }
            tally.decided += 1;
        }
    }
    None
}

fn draw(input: &Program, number: usize, random: &mut Random) -> BTreeMap<String, f64> {
    let names = input.nodes().filter(|(op, children)| matches!(op, Math::Symbol(_)) && children.is_empty());
    let names: Vec<String> = names.map(|(op, _)| op.to_string()).collect();
    let numbers = input.nodes().filter_map(|(op, _)| Some(op.as_number()?.to_f64().abs()));
    let shifts: Vec<f64> = numbers.filter(|&number| number > 1e3).chain([1.0]).collect();
    let (chosen, shift, digits) = (random.below(names.len().max(1)), random.pick(&shifts), random.below(15));
    let mut ordinary = || random.below(1 << 30) as f64 / f64::from(1 << 28) - 2.000_000_000_123;
    let centre = 500.0 * ordinary();
    let value = |(index, name)| {
        let value = match (number % 8, index == chosen) {
            (1, true) | (2, _) => 500.0 * ordinary(),
            (3, true) => ordinary() * libm::exp10(-6.0 - digits as f64),
            (4, true) => 0.0,
            (5, true) => shift + ordinary(),
            (6, _) => centre + ordinary(),
            _ => ordinary(),
        };
        (name, value)
    };
    names.into_iter().enumerate().map(value).collect()
}

pub fn in_doubles(program: &Program, variables: Variables<'_>) -> Vec<f64> {
    let mut values: Vec<f64> = Vec::new();
    for (op, children) in program.nodes() {
        let operands: Vec<f64> = children.iter().map(|&child| values[child]).collect();
        values.push(match (op, op.as_operator(), &operands[..]) {
            (Math::Number(number), ..) => number.to_f64(),
            (Math::Symbol(name), _, []) => variables(name.as_str()),
            (_, Some(Pi), []) => std::f64::consts::PI,
            (_, Some(Neg), &[a]) => -a,
            (_, Some(Fabs), &[a]) => a.abs(),
            (_, Some(Floor), &[a]) => a.floor(),
            (_, Some(Sqrt), &[a]) => a.sqrt(),
            (_, Some(Exp), &[a]) => libm::exp(a),
            (_, Some(Expm1), &[a]) => libm::expm1(a),
            (_, Some(Log), &[a]) => libm::log(a),
            (_, Some(Sin), &[a]) => libm::sin(a),
            (_, Some(Cos), &[a]) => libm::cos(a),
            (_, Some(Tan), &[a]) => libm::tan(a),
            (_, Some(Sinh), &[a]) => libm::sinh(a),
            (_, Some(Cosh), &[a]) => libm::cosh(a),
            (_, Some(Tanh), &[a]) => libm::tanh(a),
            (_, Some(Add), &[a, b]) => a + b,
            (_, Some(Sub), &[a, b]) => a - b,
            (_, Some(Mul), &[a, b]) => a * b,
            (_, Some(Div), &[a, b]) => a / b,
            (_, Some(Pow), &[a, b]) => libm::pow(a, b),
            (_, Some(Hypot), &[a, b]) => libm::hypot(a, b),
            (_, Some(Copysign), &[a, b]) => a.copysign(b),
            (_, Some(Fmax), &[a, b]) => a.max(b),
            (_, Some(Fmin), &[a, b]) => a.min(b),
            (_, Some(Less), &[a, b]) | (_, Some(Greater), &[b, a]) => (a < b).into(),
            (_, Some(LessEqual), &[a, b]) | (_, Some(GreaterEqual), &[b, a]) => (a <= b).into(),
            (_, Some(If), &[condition, a, b]) => [b, a][usize::from(condition != 0.0)],
            _ => panic!("`{op}` has no meaning here"),
        });
    }
    program.outputs().iter().map(|&output| values[output]).collect()
}

/// `None` for an output that has no real value, or one that is too large to work out.
fn true_values(program: &Program, variables: Variables<'_>) -> Vec<Option<f64>> {
    let mut values: Vec<Option<Real>> = Vec::new();
    for (op, children) in program.nodes() {
        let operands: Option<Vec<&Real>> = children.iter().map(|&child| values[child].as_ref()).collect();
        let value = match op {
            Math::Number(number) => {
                number.to_small().map(|(above, below)| precise(above.into()) / Real::from(below))
            }
            Math::Symbol(name) => Real::try_from(variables(name.as_str())).ok(),
            Math::Operator(If) => values[children[0]]
                .as_ref()
                .and_then(|condition| values[children[if *condition == Real::ZERO { 2 } else { 1 }]].clone()),
            _ => operands.and_then(|operands| apply(op, &operands)),
        };
        values.push(value.map(precise));
    }
    program.outputs().iter().map(|&output| Some(values[output].as_ref()?.to_f64().value())).collect()
}

fn precise(value: Real) -> Real {
    value.with_precision(PRECISION).value()
}

fn apply(op: &Math, operands: &[&Real]) -> Option<Real> {
    let is_moderate = |a: &Real| a.to_f64().value().abs() < 1e5;
    Some(match (op.as_operator()?, operands) {
        (Pi, []) => precise(Real::NEG_ONE).acos(),
        (Neg, &[a]) => -a,
        (Fabs, &[a]) => a.clone().max(-a),
        (Sqrt, &[a]) if *a >= Real::ZERO => a.sqrt(),
        (Log, &[a]) if *a > Real::ZERO => a.ln(),
        (Exp, &[a]) if is_moderate(a) => a.exp(),
        (Expm1, &[a]) if is_moderate(a) => a.exp_m1(),
        (Sinh, &[a]) if is_moderate(a) => a.sinh(),
        (Cosh, &[a]) if is_moderate(a) => a.cosh(),
        (Tanh, &[a]) if is_moderate(a) => a.tanh(),
        (Sin, &[a]) => a.sin(),
        (Cos, &[a]) => a.cos(),
        (Add, &[a, b]) => a + b,
        (Sub, &[a, b]) => a - b,
        (Mul, &[a, b]) => a * b,
        (Div, &[a, b]) if *b != Real::ZERO => a / b,
        (Pow, &[a, b]) if b.repr().is_int() && (*a != Real::ZERO || *b > Real::ZERO) => {
            a.powi(b.to_int().value())
        }
        (Pow, &[a, b]) if *a > Real::ZERO => a.powf(b),
        (Fmax, &[a, b]) => a.max(b).clone(),
        (Less, &[a, b]) | (Greater, &[b, a]) => u8::from(a < b).into(),
        _ => return None,
    })
}
