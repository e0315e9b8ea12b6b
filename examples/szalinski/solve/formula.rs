//! A closed form for one coordinate, and the rounding that makes its numbers readable.

use std::fmt;

use super::round;
use crate::language::Number;

/// The names of the loop indices, outermost first.
pub const INDICES: [&str; 4] = ["i", "j", "k", "l"];

/// The most decimal places that rounding tries.
pub const MAX_DIGITS: i32 = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Its numbers are a constant, and then for each index the factors of the index and of its square.
    Polynomial,
    /// Its numbers are a centre, a radius, a first angle and a step in degrees.
    Cosine,
    Sine,
}

#[derive(Clone)]
pub struct Formula {
    pub form: Form,
    pub numbers: Vec<f64>,
}

/// One coordinate of a list, to be made by nested loops with these counts.
pub struct Column<'a> {
    pub values: Vec<f64>,
    pub counts: &'a [usize],
    pub rounding: f64,
    pub slack: f64,
}

impl Column<'_> {
    /// The value of each index at a place in the list.
    pub fn indices(&self, mut place: usize) -> [usize; INDICES.len()] {
        let mut indices = [0; INDICES.len()];
        for (index, count) in indices.iter_mut().zip(self.counts).rev() {
            (*index, place) = (place % count, place / count);
        }
        indices
    }

    /// How far a formula misses each value. Wrong formulas do worst at the end, so that comes first.
    pub fn misses(&self, formula: &Formula) -> impl Iterator<Item = f64> {
        let places = self.values.iter().enumerate().rev();
        places.map(|(place, value)| (formula.at(self.indices(place)) - value).abs())
    }

    pub fn is_within(&self, formula: &Formula, bound: f64) -> bool {
        self.misses(formula).all(|miss| miss <= bound)
    }

    /// How far a rounded form of a best fit may miss, or `None` if the fit itself is too far off. Exact data
    /// leaves no room, so it keeps its digits.
    pub fn room(&self, fit: &Formula) -> Option<f64> {
        let worst = || self.misses(fit).fold(0.0, f64::max);
        self.is_within(fit, self.slack).then(|| (8.0 * worst()).max(self.rounding).min(self.slack))
    }

    /// Gives each number as few digits as keep the formula within `room`.
    pub fn shorten(&self, mut formula: Formula, room: f64) -> Formula {
        // Errors in the numbers of a fit offset each other, so rounding all at once succeeds where rounding
        // each alone would not.
        let all = 0..formula.numbers.len();
        for places in std::iter::once(all.clone()).chain(all.map(|place| place..place + 1)) {
            let mut candidates = (0..=MAX_DIGITS).map(|digits| {
                let mut rounded = formula.clone();
                rounded.numbers[places.clone()]
                    .iter_mut()
                    .for_each(|number| *number = round(*number, digits));
                rounded
            });
            let is_good =
                |rounded: &Formula| rounded.numbers == formula.numbers || self.is_within(rounded, room);
            formula = candidates.find(is_good).unwrap_or(formula);
        }
        formula
    }
}

impl Formula {
    fn at(&self, indices: [usize; INDICES.len()]) -> f64 {
        let (constant, rest) = (self.numbers[0], &self.numbers[1..]);
        let angle = || (rest[1] + rest[2] * indices[0] as f64).to_radians();
        let polynomial = |(factors, index): (&[f64], f64)| (factors[0] + factors[1] * index) * index;
        constant
            + match self.form {
                Form::Polynomial => {
                    rest.chunks(2).zip(indices.map(|index| index as f64)).map(polynomial).sum()
                }
                Form::Cosine => rest[0] * angle().cos(),
                Form::Sine => rest[0] * angle().sin(),
            }
    }
}

/// The shortest text for a constant plus multiples of expressions.
fn sum(constant: f64, mut terms: Vec<(f64, String)>) -> String {
    let spell = |value: f64| Number::new(value).map_or(value.to_string(), |number| number.to_string());
    let times =
        |factor: f64, text| if factor == 1.0 { text } else { format!("(* {} {text})", spell(factor)) };
    terms.retain(|&(factor, _)| factor != 0.0);
    terms.sort_by_key(|&(factor, _)| factor < 0.0);
    let start = (constant != 0.0).then(|| spell(constant));
    let total = terms.into_iter().fold(start, |total, (factor, text)| {
        Some(match total {
            None => times(factor, text),
            Some(total) => {
                format!("({} {total} {})", if factor < 0.0 { '-' } else { '+' }, times(factor.abs(), text))
            }
        })
    });
    total.unwrap_or_else(|| spell(0.0))
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (constant, rest) = (self.numbers[0], &self.numbers[1..]);
        let wave =
            |name| vec![(rest[0], format!("({name} {})", sum(rest[1], vec![(rest[2], INDICES[0].into())])))];
        let powers =
            |(factors, i): (&[f64], &str)| [(factors[0], i.into()), (factors[1], format!("(* {i} {i})"))];
        let terms = match self.form {
            Form::Polynomial => rest.chunks(2).zip(INDICES).flat_map(powers).collect(),
            Form::Cosine => wave("cos"),
            Form::Sine => wave("sin"),
        };
        f.write_str(&sum(constant, terms))
    }
}
