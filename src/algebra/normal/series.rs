//! A polynomial as a sum of circular or hyperbolic functions of multiple arguments.

use std::collections::BTreeMap;

use super::numbers::half;
use super::product::Product;
use super::ring::{Kind, Ring, Spelling};
use crate::algebra::polynomial::{Polynomial, Powers, Variable, rational_gcd};
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;

/// A sum of even and odd functions of integer combinations of some units.
#[derive(Default)]
struct Series {
    /// For each combination, whose first entry other than zero is positive, the terms that multiply the even
    /// function and those that multiply the odd one.
    terms: BTreeMap<Vec<i32>, [Vec<(Powers, Rational)>; 2]>,
}

impl Series {
    fn push(&mut self, mut combination: Vec<i32>, is_odd: bool, powers: Powers, number: Rational) {
        let sign = combination.iter().find(|&&count| count != 0).map_or(0, |count| count.signum());
        if !is_odd || sign != 0 {
            combination.iter_mut().for_each(|count| *count *= sign);
            let number = if is_odd && sign < 0 { -&number } else { number };
            self.terms.entry(combination).or_default()[usize::from(is_odd)].push((powers, number));
        }
    }
}

impl Ring<'_> {
    /// The Fourier series: products of sines and cosines become sums. With `z = exp(iθ)`, a cosine is
    /// `(z + 1/z) / 2` and a sine `(z - 1/z) / 2i`.
    pub(super) fn in_multiple_angles(&mut self, polynomial: &Polynomial) -> Option<Spelling> {
        let (angles, mut series) = (self.angles_in(polynomial), Series::default());
        for (powers, number) in polynomial.terms() {
            let (mut waves, mut sines) = (BTreeMap::from([(vec![0; angles.len()], number.clone())]), 0);
            let mut rest = *powers;
            for (variable, exponent) in powers.iter() {
                let (cosine, rising, falling) = match self.generator(variable).kind {
                    Kind::Cyclotomic => (variable, Rational::ONE, Rational::ONE),
                    Kind::Cosine(_) => (variable, half(), half()),
                    Kind::Sine => (variable - 1, half(), -&half()),
                    _ => continue,
                };
                let place = angles.binary_search(&cosine).ok()?;
                rest = rest.only(|other| other != variable);
                sines += if cosine == variable { 0 } else { exponent };
                for _ in 0..exponent {
                    self.budget.spend(8 * waves.len())?;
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
            for (combination, number) in waves {
                series.push(
                    combination,
                    sines % 2 == 1,
                    rest,
                    if sines % 4 >= 2 { -&number } else { number },
                );
            }
        }
        let mut unit = |&angle: &Variable| match &self.generator(angle).kind {
            Kind::Cosine(unit) => Some(unit.clone()),
            _ => self.pi()?.scaled(&Rational::new(1, self.half_turn_parts())?),
        };
        let units: Vec<Product> = angles.iter().map(&mut unit).collect::<Option<_>>()?;
        self.write_series(series, &units, [Cos, Sin], polynomial.len())
    }

    /// The polynomial as the exponential of the middle of its exponents, times hyperbolic functions.
    pub(super) fn in_hyperbolics(&mut self, polynomial: &Polynomial) -> Option<Spelling> {
        // Each exponential, with the sum of its lowest and its highest power. The units are half its exponent.
        let (mut spans, mut units, mut middle) = (Vec::new(), Vec::new(), Product::number(0));
        for variable in polynomial.variables() {
            let Kind::Exponential(exponent) = &self.generator(variable).kind else { continue };
            let lowest = polynomial.terms().iter().map(|term| term.0.degree(variable)).min()?;
            let (span, unit) = ((lowest + polynomial.degree(variable)) as i32, exponent.scaled(&half())?);
            middle = self.add(&middle, &unit.scaled(&i64::from(span).into())?)?;
            spans.push((variable, span));
            units.push(unit);
        }
        spans.first()?;
        let mut series = Series::default();
        for (powers, number) in polynomial.terms() {
            let combination: Vec<i32> =
                spans.iter().map(|&(variable, span)| 2 * powers.degree(variable) as i32 - span).collect();
            let rest = powers.only(|variable| spans.iter().all(|span| span.0 != variable));
            series.push(combination.clone(), false, rest, number.clone());
            series.push(combination, true, rest, number.clone());
        }
        Some(Spelling {
            exponent: middle,
            ..self.write_series(series, &units, [Cosh, Sinh], polynomial.len())?
        })
    }

    /// Gives `None` if the series has more than `max_terms` terms.
    fn write_series(
        &mut self,
        series: Series,
        units: &[Product],
        functions: [Operator; 2],
        max_terms: usize,
    ) -> Option<Spelling> {
        let (mut waves, mut count) = (Vec::new(), 0);
        for (combination, [even, odd]) in series.terms.into_iter().rev() {
            let weights = [Polynomial::sum_of(even)?, Polynomial::sum_of(odd)?];
            let length = weights[0].len() + weights[1].len();
            count += length;
            waves.extend((length > 0).then_some((combination, weights)));
        }
        (count <= max_terms).then_some(())?;
        let waves: Vec<_> = waves
            .into_iter()
            .map(|(combination, weights)| self.wave(&combination, units, weights, functions[0]))
            .collect::<Option<_>>()?;
        let mut numbers =
            waves.iter().flat_map(|wave| &wave.1).flat_map(Polynomial::terms).map(|term| &term.1);
        let is_negative = numbers.clone().all(Rational::is_negative);
        let scale = numbers.try_fold(Rational::ZERO, |scale, next| rational_gcd(&scale, next))?;
        let scale = if is_negative { -&scale } else { scale };
        let mut terms = Vec::new();
        for (angle, weights) in waves {
            for (function, weight) in
                functions.into_iter().zip(weights).filter(|(_, weight)| !weight.is_zero())
            {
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
        Some(Spelling { scale, ..Spelling::plain(self.pool.sum(&terms)?) })
    }

    /// The argument of one pair of terms of a series, and their weights. `even` is the series' even function.
    fn wave(
        &mut self,
        combination: &[i32],
        units: &[Product],
        weights: [Polynomial; 2],
        even: Operator,
    ) -> Option<(Product, [Polynomial; 2])> {
        let mut angle = Product::number(0);
        for (unit, &count) in units.iter().zip(combination) {
            angle = self.add(&angle, &unit.scaled(&i64::from(count).into())?)?;
        }
        match (even == Cos).then(|| self.as_shifted_sine(&weights)).flatten() {
            Some((phase, amplitude)) => Some((self.add(&angle, &phase)?, [Polynomial::default(), amplitude])),
            None => Some((angle, weights)),
        }
    }

    /// The phase and the amplitude of `a cos θ + b sin θ`, if the phase is `±π/6` or `±π/3`. No other is shorter.
    fn as_shifted_sine(&mut self, [a, b]: &[Polynomial; 2]) -> Option<(Product, Polynomial)> {
        let has_root = |side: &Polynomial| {
            side.variables().into_iter().any(|variable| self.generator(variable).relation.is_some())
        };
        (a.len() == b.len() && (has_root(a) || has_root(b))).then_some(())?;
        let root = self.power_of_number(&3.into(), &half())?;
        let root = self.expand(&root)?;
        let pi = self.pi()?;
        [(a, b, 3), (b, a, 6)].into_iter().find_map(|(long, short, parts)| {
            let stretched = self.reduce(short.times(&root, self.budget)?)?;
            let sign = if stretched == *long { 1 } else { (stretched.negated() == *long).then_some(-1)? };
            let amplitude = short.scaled(&if parts == 3 { 2 } else { 2 * sign }.into())?;
            Some((pi.scaled(&Rational::new(sign, parts)?)?, amplitude))
        })
    }
}
