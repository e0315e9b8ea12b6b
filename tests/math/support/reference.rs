//! A numeric evaluator that shares no code with folding or ranges: exact where it can be, and otherwise floats
//! with an error bound.

use std::f64::consts;

use eqsat::Term;
use eqsat::math::Operator::{self, *};
use eqsat::math::{Math, Rational};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Exact(Rational),
    /// A float, and how far off it may be.
    Near(f64, f64),
    Truth(bool),
    Undefined,
    /// Rounding hides whether there is a value, or which.
    Unsure,
}

use Value::*;

/// The value of each variable.
pub type Point = Vec<(String, Value)>;

impl Value {
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Exact(Rational::new(numerator, denominator).unwrap())
    }

    fn near(value: f64, radius: f64) -> Self {
        let radius = radius + value.abs() * 1e-14 + 1e-300;
        if value.abs() < 1e100 && radius < 1e-7 * (1.0 + value.abs()) { Near(value, radius) } else { Unsure }
    }

    pub fn exists(&self) -> bool {
        !matches!(self, Undefined | Unsure)
    }

    /// The middle and radius of an interval that holds the value.
    pub fn ball(&self) -> Option<(f64, f64)> {
        match self {
            Exact(number) if number.is_integer() && number.bits() < 50 => Some((number.to_f64(), 0.0)),
            Exact(number) if number.bits() < 300 => Some((number.to_f64(), number.to_f64().abs() * 1e-15)),
            Near(middle, radius) => Some((*middle, *radius)),
            _ => None,
        }
    }

    /// Whether the two certainly differ, in value or in having one.
    pub fn differs_from(&self, other: &Self) -> bool {
        match (self, other, self.ball().zip(other.ball())) {
            (Unsure, ..) | (_, Unsure, _) => false,
            (Near(..), _, Some(((a, r), (b, s)))) | (_, Near(..), Some(((a, r), (b, s)))) => {
                (a - b).abs() > 8.0 * (r + s)
            }
            (Near(..), Exact(_), None) | (Exact(_), Near(..), None) => false,
            _ => self != other,
        }
    }
}

pub fn evaluate(term: &Term<Math>, point: &Point) -> Value {
    term.fold(|op, arguments| apply(op, arguments, point))
}

pub fn apply(op: &Math, arguments: &[Value], point: &Point) -> Value {
    match (op, arguments) {
        (Math::Number(number), _) => Exact(number.clone()),
        (Math::Symbol(name), []) => point.iter().find(|(known, _)| known == name.as_str()).unwrap().1.clone(),
        (Math::Operator(If), [Truth(condition), then, otherwise]) => {
            if *condition { then } else { otherwise }.clone()
        }
        (Math::Operator(If), [condition, ..]) => condition.clone(),
        _ if arguments.contains(&Undefined) => Undefined,
        _ if arguments.contains(&Unsure) => Unsure,
        (Math::Symbol(name), [value]) if name.as_str() == "signum" => {
            let is =
                |comparison: Operator| apply(&comparison.into(), &[value.clone(), Value::ratio(0, 1)], point);
            match (is(Greater), is(Less)) {
                (Truth(above), Truth(below)) => Value::ratio(i64::from(above) - i64::from(below), 1),
                _ => Unsure,
            }
        }
        // Any function with a value everywhere will do for an uninterpreted one.
        (Math::Symbol(_), [first, ..]) => apply(&Sub.into(), &[Value::ratio(3, 2), first.clone()], point),
        (Math::Operator(operator), _) => {
            exactly(*operator, arguments).unwrap_or_else(|| roughly(*operator, arguments))
        }
    }
}

fn exactly(operator: Operator, arguments: &[Value]) -> Option<Value> {
    let number = match (operator, arguments) {
        (True | False, []) => return Some(Truth(operator == True)),
        (Not, [Truth(p)]) => return Some(Truth(!p)),
        (And, [Truth(p), Truth(q)]) => return Some(Truth(*p && *q)),
        (Or, [Truth(p), Truth(q)]) => return Some(Truth(*p || *q)),
        (_, [Exact(a), Exact(b)]) if operator.is_comparison() => return Some(Truth(holds(operator, a, b))),
        (Div, [_, Exact(b)]) if b.is_zero() => return Some(Undefined),
        (Add, [Exact(a), Exact(b)]) => a.checked_add(b),
        (Sub, [Exact(a), Exact(b)]) => a.checked_sub(b),
        (Mul, [Exact(a), Exact(b)]) => a.checked_mul(b),
        (Div, [Exact(a), Exact(b)]) => a.checked_div(b),
        (Pow, [Exact(a), Exact(b)]) if b.bits() < 6 => a.checked_powi(b.to_i64()?),
        (Neg, [Exact(a)]) => Some(-a),
        (Fabs, [Exact(a)]) => Some(a.abs()),
        (Floor, [Exact(a)]) => Some(a.floor()),
        (Ceil, [Exact(a)]) => Some(a.ceil()),
        (Round, [Exact(a)]) => Some(a.round()),
        (Fmin, [Exact(a), Exact(b)]) => Some(a.min(b).clone()),
        (Fmax, [Exact(a), Exact(b)]) => Some(a.max(b).clone()),
        _ => None,
    };
    number.map(Exact)
}

fn holds<T: PartialOrd>(comparison: Operator, a: T, b: T) -> bool {
    match comparison {
        Less => a < b,
        Greater => a > b,
        LessEqual => a <= b,
        GreaterEqual => a >= b,
        Equal => a == b,
        _ => a != b,
    }
}

/// Tries each argument at both ends of its interval, and at an integer inside it, where poles and edges lie.
fn roughly(operator: Operator, arguments: &[Value]) -> Value {
    let Some(balls) = arguments.iter().map(Value::ball).collect::<Option<Vec<_>>>() else { return Unsure };
    let middles: Vec<f64> = balls.iter().map(|ball| ball.0).collect();
    if let &[(a, r), (b, s)] = &balls[..]
        && operator.is_comparison()
    {
        return if (a - b).abs() > r + s { Truth(holds(operator, a, b)) } else { Unsure };
    }
    let (value, mut radius) = (in_floats(operator, &middles), 0.0);
    for (position, &(middle, spread)) in balls.iter().enumerate().filter(|(_, ball)| ball.1 > 0.0) {
        let mut worst: f64 = 0.0;
        for sample in
            [middle - spread, middle + spread, middle.round().clamp(middle - spread, middle + spread)]
        {
            let mut moved = middles.clone();
            moved[position] = sample;
            let other = in_floats(operator, &moved);
            if other.is_nan() != value.is_nan() || other.is_infinite() {
                return Unsure;
            }
            worst = worst.max((other - value).abs());
        }
        radius += worst;
    }
    let is_at_zero_or_one = balls.iter().all(|&ball| ball == (0.0, 0.0) || ball == (1.0, 0.0));
    match value {
        _ if value.is_nan() => Undefined,
        0.0 | 1.0 if is_at_zero_or_one => Value::ratio(value as i64, 1),
        _ => Value::near(value, radius),
    }
}

/// NaN where there is no real value, and an infinity on overflow.
fn in_floats(operator: Operator, arguments: &[f64]) -> f64 {
    let [a, b, c] = [0, 1, 2].map(|position| arguments.get(position).copied().unwrap_or(0.0));
    match operator {
        Div if b == 0.0 => f64::NAN,
        Pow if a == 0.0 && b < 0.0 => f64::NAN,
        Log | Log2 | Log10 if a <= 0.0 => f64::NAN,
        Log1p if a <= -1.0 => f64::NAN,
        Atanh if a.abs() >= 1.0 => f64::NAN,
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div => a / b,
        Neg => -a,
        Fma => a.mul_add(b, c),
        Pow => a.powf(b),
        Sqrt => a.sqrt(),
        Cbrt => a.cbrt(),
        Hypot => a.hypot(b),
        Exp => a.exp(),
        Exp2 => a.exp2(),
        Expm1 => a.exp_m1(),
        Log => a.ln(),
        Log2 => a.log2(),
        Log10 => a.log10(),
        Log1p => a.ln_1p(),
        Sin => a.sin(),
        Cos => a.cos(),
        Tan => a.tan(),
        Asin => a.asin(),
        Acos => a.acos(),
        Atan => a.atan(),
        Atan2 => (a + 0.0).atan2(b + 0.0),
        Sinh => a.sinh(),
        Cosh => a.cosh(),
        Tanh => a.tanh(),
        Asinh => a.asinh(),
        Acosh => a.acosh(),
        Atanh => a.signum() * a.abs().atanh(),
        Erf => libm::erf(a),
        Erfc => libm::erfc(a),
        Tgamma if a == 0.0 => f64::NAN,
        Tgamma => libm::tgamma(a),
        Floor => a.floor(),
        Ceil => a.ceil(),
        Trunc => a.trunc(),
        Round => a.round(),
        Nearbyint => a.round_ties_even(),
        Fmod => a % b,
        Remainder => libm::remainder(a, b),
        Fabs => a.abs(),
        Fmin => a.min(b),
        Fmax => a.max(b),
        Fdim => (a - b).max(0.0),
        Copysign => a.copysign(b + 0.0),
        Pi => consts::PI,
        E => consts::E,
        HalfPi => consts::FRAC_PI_2,
        QuarterPi => consts::FRAC_PI_4,
        OneOverPi => consts::FRAC_1_PI,
        TwoOverPi => consts::FRAC_2_PI,
        TwoOverSqrtPi => consts::FRAC_2_SQRT_PI,
        Ln2 => consts::LN_2,
        Ln10 => consts::LN_10,
        Log2E => consts::LOG2_E,
        Log10E => consts::LOG10_E,
        Sqrt2 => consts::SQRT_2,
        SqrtHalf => consts::FRAC_1_SQRT_2,
        _ => panic!("the reference evaluator has no `{operator}` over {arguments:?}"),
    }
}

/// As [`Tally::find_change`], with no count kept.
pub fn find_change(before: &Term<Math>, after: &Term<Math>, points: &[Point]) -> Option<String> {
    Tally::default().find_change(before, after, points)
}

/// Counts the points at which results were compared with their inputs.
#[derive(Default)]
pub struct Tally {
    /// Those at which the input has a value, and the result's is known.
    pub decided: usize,
    /// Those at which rounding hid either.
    unsure: usize,
    /// Those at which the input has no value, so that any result will do.
    undefined: usize,
}

impl Tally {
    /// Describes the first point at which `before` has a value and `after` does not have that value.
    pub fn find_change(
        &mut self,
        before: &Term<Math>,
        after: &Term<Math>,
        points: &[Point],
    ) -> Option<String> {
        points.iter().find_map(|point| {
            let (wanted, got) = (evaluate(before, point), evaluate(after, point));
            *match (&wanted, &got) {
                (Undefined, _) => &mut self.undefined,
                (Unsure, _) | (_, Unsure) => &mut self.unsure,
                _ => &mut self.decided,
            } += 1;
            (wanted.exists() && wanted.differs_from(&got))
                .then(|| format!("{before} => {after}: at {point:?}, {wanted:?} became {got:?}"))
        })
    }

    /// A property that held at few points has shown little.
    #[track_caller]
    pub fn assert_mostly_decided(&self) {
        let Self { decided, unsure, undefined } = *self;
        assert!(
            decided > unsure + undefined,
            "{decided} decided, {unsure} unsure, {undefined} without a value"
        );
    }
}
