//! Cosines of rational multiples of π.
//!
//! Multiples of `π / 12` are written in square roots. All others are polynomials in one generator, `2 cos(π / n)`,
//! which is reduced by its minimal polynomial.

use num_integer::Integer;

use super::numbers::half;
use super::product::Product;
use super::ring::{GeneratorKind, Relation, Ring};
use crate::algebra::polynomial::Polynomial;
use crate::numbers::Operator::*;
use crate::numbers::{Range, Rational};

/// The greatest `n`. It covers whole degrees, whose minimal polynomial has 25 terms.
const MAX_PARTS: i64 = 180;

impl Ring<'_> {
    /// Makes the generator that the last reading asked for, if any.
    pub(super) fn add_cyclotomic_generator(&mut self) -> Option<()> {
        let (parts, budget) = (self.units.hints.half_turn_parts, self.budget);
        let quarter_turn = usize::try_from(parts / 2).ok().filter(|&count| count > 0)?;
        let (pi, two, divisor) = (self.pool.push(Pi, &[])?, self.pool.number(2)?, self.pool.number(parts)?);
        let angle = self.pool.push(Div, &[pi, divisor])?;
        let cosine = self.pool.push(Cos, &[angle])?;
        let node = self.pool.push(Mul, &[two, cosine])?;
        let angle = Range::image(Pi, [Range::ALL; 3]).div(Range::around(&parts.into()));
        let cosine = Range::image(Cos, [angle; 3]);
        let variable = self.add_generator(GeneratorKind::Cyclotomic, node, cosine.add(cosine))?;

        // Chebyshev's recurrence, for twice the cosines of the multiples.
        let mut cosines = vec![Polynomial::constant(2), Polynomial::power_of(variable, 1)?];
        for k in 2..=quarter_turn {
            cosines.push(cosines[k - 1].times(&cosines[1], budget)?.minus(&cosines[k - 2], budget)?);
        }
        // The polynomial for the k-th multiple is the product of the minimal polynomials of `2 cos(π / 2d)`, over
        // the divisors `d` of `k` for which `k / d` is odd.
        let is_odd_multiple = |k: usize, d: usize| k % (2 * d) == d;
        let mut minimal: Vec<(usize, Polynomial)> = Vec::new();
        for k in (1..=quarter_turn).filter(|&k| is_odd_multiple(quarter_turn, k)) {
            let mut earlier = minimal.iter().filter(|(d, _)| is_odd_multiple(k, *d));
            let own = earlier.try_fold(cosines[k].clone(), |rest, (_, factor)| rest.over(factor, budget))?;
            minimal.push((k, own));
        }
        let minimal = minimal.pop()?.1;
        let degree = minimal.degree(variable);
        let value = Polynomial::power_of(variable, degree)?.minus(&minimal, budget)?;
        self.generators[usize::from(variable)].relation = Some(Relation { degree, value });
        self.cosines = cosines.into_iter().map(|cosine| self.reduce(cosine)).collect::<Option<_>>()?;
        Some(())
    }

    /// The `n` of the generator, or 0 if there is none.
    pub(super) fn half_turn_parts(&self) -> i64 {
        2 * self.cosines.len().saturating_sub(1) as i64
    }

    /// Twice the cosine of `π k / parts`, for an angle of at most a quarter turn, if the generator can express it.
    fn twice_cosine(&self, k: i64, parts: i64) -> Option<&Polynomial> {
        let (scale, remainder) = self.half_turn_parts().div_rem(&parts);
        self.cosines.get(usize::try_from(k * scale).ok()?).filter(|_| remainder == 0)
    }

    /// The square root of 2, 3 or 5, if it is a polynomial in the generator.
    pub(super) fn cyclotomic_root(&self, prime: &Rational) -> Option<Polynomial> {
        match prime.to_i64()? {
            2 => self.twice_cosine(1, 4).cloned(),
            3 => self.twice_cosine(1, 6).cloned(),
            5 => self.twice_cosine(1, 5)?.plus(self.twice_cosine(2, 5)?, self.budget),
            _ => None,
        }
    }

    /// The cosine of `π amount`.
    pub(super) fn cosine_of_half_turns(&mut self, amount: &Rational) -> Option<Product> {
        let (k, parts) = amount.to_small().filter(|&(_, parts)| parts <= MAX_PARTS)?;
        // The symmetries of the cosine bring the angle into a whole turn, a half turn, and then a quarter turn.
        let k = k.rem_euclid(2 * parts);
        let k = k.min(2 * parts - k);
        let (k, is_negative) = (k.min(parts - k), 2 * k > parts);
        let cosine = if 12 % parts == 0 {
            self.cosine_of_twelfths(k * 12 / parts)?
        } else if let Some(twice) = self.twice_cosine(k, parts) {
            self.as_product(twice.scaled(&half())?)?
        } else {
            let needed = self.units.hints.half_turn_parts.max(2).lcm(&parts);
            if needed <= MAX_PARTS {
                self.units.hints.half_turn_parts = needed;
                self.units.is_stale = true;
            }
            return None;
        };
        Some(cosine.negated_if(is_negative))
    }

    /// The cosine of `π k / 12`, for `k` from 0 to 6.
    fn cosine_of_twelfths(&mut self, k: i64) -> Option<Product> {
        let mut root = |above, below| self.power_of_number(&Rational::new(above, below)?, &half());
        match k {
            0 => root(1, 1),
            2 => root(3, 4),
            3 => root(1, 2),
            4 => root(1, 4),
            6 => Some(Product::number(0)),
            _ => {
                let (larger, smaller) = (root(3, 8)?, root(1, 8)?);
                self.add(&larger, &smaller.negated_if(k == 5))
            }
        }
    }
}
