//! A polynomial as a sum of circular or hyperbolic functions of multiple arguments.

use std::collections::BTreeMap;

use super::numbers::half;
use super::product::Product;
use super::ring::{GeneratorKind, Ring, WrittenFactor};
use crate::algebra::polynomial::{Polynomial, Powers, Variable, rational_gcd};
use crate::numbers::Operator::{self, *};
use crate::numbers::{Parity, Rational};

/// A sum of even and odd functions of integer combinations of some units.
#[derive(Default)]
struct Series {
    /// The key is a combination, whose first entry other than zero is positive.
    terms: BTreeMap<Vec<i32>, Weights<Vec<(Powers, Rational)>>>,
}

/// What multiplies the even function of one argument, and what multiplies the odd one.
#[derive(Default)]
struct Weights<T> {
    even: T,
    odd: T,
}

/// The steps that it counts as to multiply one term of a Fourier series by a sine or a cosine.
const STEPS_FOR_EACH_WAVE: usize = 8;

impl Series {
    /// Adds `number * powers` times the even or the odd function of a combination.
    fn push(&mut self, mut combination: Vec<i32>, parity: Parity, powers: Powers, number: Rational) {
        let is_odd = parity == Parity::Odd;
        let sign = combination.iter().find(|&&count| count != 0).map_or(0, |count| count.signum());
        // An odd function of zero is zero.
        if is_odd && sign == 0 {
            return;
        }
        for count in &mut combination {
            *count *= sign;
        }
        let weights = self.terms.entry(combination).or_default();
        if is_odd {
            weights.odd.push((powers, if sign < 0 { -&number } else { number }));
        } else {
            weights.even.push((powers, number));
        }
    }
}

impl Ring<'_> {
    /// The Fourier series: products of sines and cosines become sums. With `z = exp(iθ)`, a cosine is
    /// `(z + 1/z) / 2` and a sine `(z - 1/z) / 2i`.
    pub(super) fn in_multiple_angles(&mut self, polynomial: &Polynomial) -> Option<WrittenFactor> {
        let (angles, mut series) = (self.angles_in(polynomial), Series::default());
        for (powers, number) in polynomial.terms() {
            // The coefficient of each product of powers of the `z`, leaving out the `i` that each sine divides by.
            let (mut waves, mut sines) = (BTreeMap::from([(vec![0; angles.len()], number.clone())]), 0);
            let mut rest = *powers;
            for (variable, exponent) in powers.iter() {
                let (cosine, rising, falling) = match self.generator(variable).kind {
                    GeneratorKind::Cyclotomic => (variable, Rational::ONE, Rational::ONE),
                    GeneratorKind::Cosine(_) => (variable, half(), half()),
                    GeneratorKind::Sine => (variable - 1, half(), -&half()),
                    _ => continue,
                };
                let place = angles.binary_search(&cosine).ok()?;
                rest = rest.only(|other| other != variable);
                sines += if cosine == variable { 0 } else { exponent };
                for _ in 0..exponent {
                    self.budget.spend(STEPS_FOR_EACH_WAVE * waves.len())?;
                    for (combination, number) in std::mem::take(&mut waves) {
                        for (step, weight) in [(1, &rising), (-1, &falling)] {
                            let mut combination = combination.clone();
                            combination[place] += step;
                            let total = waves.entry(combination).or_insert(Rational::ZERO);
                            *total = total.checked_add(&number.checked_mul(weight)?)?;
                        }
                    }
                }
            }
            // An odd number of sines leaves an odd function, and each pair of them the factor `i^2 = -1`.
            let parity = if sines % 2 == 1 { Parity::Odd } else { Parity::Even };
            let is_negated = sines % 4 >= 2;
            for (combination, number) in waves {
                series.push(combination, parity, rest, if is_negated { -&number } else { number });
            }
        }
        let mut unit = |&angle: &Variable| match &self.generator(angle).kind {
            GeneratorKind::Cosine(unit) => Some(unit.clone()),
            _ => self.pi()?.scaled(&Rational::new(1, self.half_turn_parts())?),
        };
        let units: Vec<Product> = angles.iter().map(&mut unit).collect::<Option<_>>()?;
        self.write_series(series, &units, [Cos, Sin], polynomial.len())
    }

    /// The polynomial as the exponential of the middle of its exponents, times hyperbolic functions.
    pub(super) fn in_hyperbolics(&mut self, polynomial: &Polynomial) -> Option<WrittenFactor> {
        // Each exponential, with the sum of its lowest and its highest power. The units are half its exponent.
        let (mut spans, mut units, mut middle) = (Vec::new(), Vec::new(), Product::number(0));
        for variable in polynomial.variables() {
            let GeneratorKind::Exponential(exponent) = &self.generator(variable).kind else { continue };
            let lowest = polynomial.terms().iter().map(|(powers, _)| powers.degree(variable)).min()?;
            let (span, unit) = ((lowest + polynomial.degree(variable)) as i32, exponent.scaled(&half())?);
            middle = self.add(&middle, &unit.scaled(&i64::from(span).into())?)?;
            spans.push((variable, span));
            units.push(unit);
        }
        if spans.is_empty() {
            return None;
        }
        let mut series = Series::default();
        for (powers, number) in polynomial.terms() {
            let combination: Vec<i32> =
                spans.iter().map(|&(variable, span)| 2 * powers.degree(variable) as i32 - span).collect();
            let rest = powers.only(|variable| spans.iter().all(|&(exponential, _)| exponential != variable));
            // An exponential is the sum of a `cosh` and a `sinh`.
            series.push(combination.clone(), Parity::Even, rest, number.clone());
            series.push(combination, Parity::Odd, rest, number.clone());
        }
        Some(WrittenFactor {
            exponent: middle,
            ..self.write_series(series, &units, [Cosh, Sinh], polynomial.len())?
        })
    }

    /// A series as an expression in its even and its odd `functions`, with the common factor of its numbers taken
    /// out. Gives `None` if it has more than `max_terms` terms.
    fn write_series(
        &mut self,
        series: Series,
        units: &[Product],
        functions: [Operator; 2],
        max_terms: usize,
    ) -> Option<WrittenFactor> {
        let (mut waves, mut count) = (Vec::new(), 0);
        for (combination, Weights { even, odd }) in series.terms.into_iter().rev() {
            let weights = Weights { even: Polynomial::sum_of(even)?, odd: Polynomial::sum_of(odd)? };
            let length = weights.even.len() + weights.odd.len();
            count += length;
            if length > 0 {
                waves.push((combination, weights));
            }
        }
        if count > max_terms {
            return None;
        }
        let waves: Vec<_> = waves
            .into_iter()
            .map(|(combination, weights)| self.wave(&combination, units, weights, functions[0]))
            .collect::<Option<_>>()?;
        let numbers = || {
            let all_weights = waves.iter().flat_map(|(_, weights)| [&weights.even, &weights.odd]);
            all_weights.flat_map(Polynomial::terms).map(|(_, number)| number)
        };
        let is_negative = numbers().all(Rational::is_negative);
        let scale = numbers().try_fold(Rational::ZERO, |scale, next| rational_gcd(&scale, next))?;
        let scale = if is_negative { -&scale } else { scale };
        let mut terms = Vec::new();
        for (angle, Weights { even, odd }) in waves {
            for (function, weight) in functions.into_iter().zip([even, odd]) {
                if weight.is_zero() {
                    continue;
                }
                let weight = self.as_product(weight.scaled(&scale.recip()?)?)?;
                let is_subtracted = weight.coefficient.is_negative();
                let weight = weight.negated_if(is_subtracted);
                let mut factors = Vec::new();
                if angle.is_zero() || weight != Product::number(1) {
                    factors.push(self.write(&weight)?);
                }
                if !angle.is_zero() {
                    let angle = self.write(&angle)?;
                    factors.push(self.pool.push(function, &[angle])?);
                }
                terms.push((self.pool.chain(Mul, &factors)?, is_subtracted));
            }
        }
        Some(WrittenFactor { scale, ..WrittenFactor::plain(self.pool.sum(&terms)?) })
    }

    /// The argument of one pair of terms of a series, and their weights. `even` is the series' even function.
    fn wave(
        &mut self,
        combination: &[i32],
        units: &[Product],
        weights: Weights<Polynomial>,
        even: Operator,
    ) -> Option<(Product, Weights<Polynomial>)> {
        let mut angle = Product::number(0);
        for (unit, &count) in units.iter().zip(combination) {
            angle = self.add(&angle, &unit.scaled(&i64::from(count).into())?)?;
        }
        if even == Cos
            && let Some((phase, amplitude)) = self.as_shifted_sine(&weights.even, &weights.odd)
        {
            let weights = Weights { even: Polynomial::default(), odd: amplitude };
            return Some((self.add(&angle, &phase)?, weights));
        }
        Some((angle, weights))
    }

    /// The phase and the amplitude of `a cos θ + b sin θ`, if the phase is `±π/6` or `±π/3`. No other is shorter.
    fn as_shifted_sine(&mut self, a: &Polynomial, b: &Polynomial) -> Option<(Product, Polynomial)> {
        let has_root = |side: &Polynomial| {
            side.variables().into_iter().any(|variable| self.generator(variable).relation.is_some())
        };
        if a.len() != b.len() || !(has_root(a) || has_root(b)) {
            return None;
        }
        let root = self.power_of_number(&3.into(), &half())?;
        let root = self.expand(&root)?;
        let pi = self.pi()?;
        // The phase is `±π / parts` if the `long` weight is `±√3` times the `short` one.
        [(a, b, 3), (b, a, 6)].into_iter().find_map(|(long, short, parts)| {
            let stretched = self.reduce(short.times(&root, self.budget)?)?;
            let sign = if stretched == *long {
                1
            } else if stretched.negated() == *long {
                -1
            } else {
                return None;
            };
            let amplitude = short.scaled(&if parts == 3 { 2 } else { 2 * sign }.into())?;
            Some((pi.scaled(&Rational::new(sign, parts)?)?, amplitude))
        })
    }
}
