//! Seeded random values, points and expressions.

use eqsat::Term;
use eqsat::math::Math;

use crate::support::reference::{Point, Value};
use crate::term;

/// Values at which rules tend to break: zero, both signs, odd and even, whole and not.
pub const SPECIAL_VALUES: [(i64, i64); 13] = [
    (0, 1),
    (1, 1),
    (-1, 1),
    (2, 1),
    (-2, 1),
    (3, 1),
    (-3, 1),
    (1, 2),
    (-1, 2),
    (3, 2),
    (-3, 2),
    (1, 3),
    (3, 4),
];

const VARIABLES: [&str; 3] = ["x", "y", "z"];
const NUMBERS: [&str; 10] = ["0", "1", "1", "-1", "2", "2", "-2", "3", "1/2", "-1/3"];

/// Shapes of expressions: `_` is a subexpression, `#` a number, and `$` and `%` the first two parts.
const ARITHMETIC: &[&str] =
    &["(+ _ _)", "(- _ _)", "(* _ _)", "(/ _ _)", "(* _ _)", "(neg _)", "(+ _ #)", "(* # _)", "(/ # _)"];
const THEMES: [&[&str]; 10] = [
    &[
        "(- (* $ $) (* % %))",
        "(+ (* $ (+ $ (* 2 %))) (* % %))",
        "(+ (* $ $) $)",
        "(/ _ (- $ %))",
        "(/ _ (+ $ %))",
        "(sqrt _)",
    ],
    &[
        "(sqrt (* # (/ $ %)))",
        "(sqrt (* $ %))",
        "(* _ (fabs $))",
        "(/ _ (cbrt %))",
        "(* _ (sqrt (neg $)))",
        "(* _ %)",
        "(/ _ $)",
    ],
    &[
        "(* _ (sin $))",
        "(+ _ (pow (cos $) 2))",
        "(- _ (pow (sin $) 2))",
        "(/ _ (cos $))",
        "(* _ (tan $))",
        "(fabs _)",
    ],
    &["(pow _ 2)", "(pow _ 3)", "(pow _ -1)"],
    &["(sqrt _)", "(cbrt _)", "(fabs _)", "(pow _ #)"],
    &["(exp _)", "(log _)", "(pow _ _)", "(pow _ #)", "(sqrt _)", "(fabs _)", "E"],
    &[
        "(sin _)",
        "(cos _)",
        "(tan _)",
        "(* # PI)",
        "(+ _ (* # PI))",
        "(atan _)",
        "(asin _)",
        "(acos _)",
        "(atan2 _ _)",
    ],
    &["(sinh _)", "(cosh _)", "(tanh _)", "(exp _)", "(asinh _)", "(acosh _)", "(atanh _)", "(log _)"],
    &[
        "(if (< _ _) _ _)",
        "(if (or (== _ #) (not (>= _ _))) _ _)",
        "(if (and (!= _ 0) (<= _ _)) _ _)",
        "(sqrt _)",
        "(log _)",
    ],
    &[
        "(fmin _ _)",
        "(fmax _ _)",
        "(fabs _)",
        "(floor _)",
        "(ceil _)",
        "(round _)",
        "(trunc _)",
        "(nearbyint _)",
        "(copysign _ _)",
        "(fdim _ _)",
        "(fmod _ _)",
        "(remainder _ _)",
        "(hypot _ _)",
        "(fma _ _ _)",
        "(log1p _)",
        "(expm1 _)",
        "(exp2 _)",
        "(log2 _)",
        "(log10 _)",
        "(erf _)",
        "(erfc _)",
        "(tgamma _)",
        "(f _)",
    ],
];

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0.u32(..limit as u32) as usize
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// A special value half the time, and otherwise one between -4 and 4.
    pub fn value(&mut self) -> Value {
        let (numerator, denominator) =
            if self.below(2) == 0 { self.pick(&SPECIAL_VALUES) } else { (self.below(809) as i64 - 404, 101) };
        Value::ratio(numerator, denominator)
    }

    /// Points at which all the variables are equal, then `count` at which they need not be.
    pub fn points(&mut self, variables: &[&str], count: usize) -> Vec<Point> {
        let point = |value: &mut dyn FnMut() -> Value| {
            variables.iter().map(|name| (name.to_string(), value())).collect()
        };
        let mut points: Vec<Point> =
            SPECIAL_VALUES[..5].iter().map(|&(n, d)| point(&mut || Value::ratio(n, d))).collect();
        points.extend((0..count).map(|_| point(&mut || self.value())));
        points
    }

    /// Points for the variables of [`expression`](Self::expression).
    pub fn expression_points(&mut self) -> Vec<Point> {
        self.points(&VARIABLES, 40)
    }

    /// An expression over one theme. Later parts reuse earlier ones, so that there is much to cancel.
    pub fn expression(&mut self) -> Term<Math> {
        let theme = self.pick(&THEMES);
        let mut parts: Vec<String> = VARIABLES[..=self.below(3)].iter().map(ToString::to_string).collect();
        for _ in 0..3 + self.below(10) {
            let shape = if self.below(5) < 3 { self.pick(ARITHMETIC) } else { self.pick(theme) };
            let mut part = String::new();
            for character in shape.chars() {
                match character {
                    '_' if self.below(2) == 0 => part += &self.pick(&parts[parts.len().saturating_sub(2)..]),
                    '_' => part += &self.pick(&parts),
                    '$' => part += &parts[0],
                    '%' => part += &parts[1 % parts.len()],
                    '#' => part += self.pick(&NUMBERS),
                    _ => part.push(character),
                }
            }
            parts.extend(Some(part).filter(|part| part.len() < 200));
        }
        term(parts.last().unwrap())
    }

    /// A comparison over the same variables.
    pub fn condition(&mut self) -> String {
        let comparison = self.pick(&["<", "<=", ">", ">=", "!=", ">", ">=", "=="]);
        let left =
            self.pick(&["x", "x", "y", "(* x y)", "(- x y)", "(fabs x)", "(/ x z)", "(sqrt y)", "(log x)"]);
        format!("({comparison} {left} {})", self.pick(&["0", "0", "1", "-1", "1/3", "y", "z"]))
    }
}
