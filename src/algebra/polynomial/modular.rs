//! Polynomials evaluated modulo a prime, which shows cheaply that most pairs have no common factor.

use std::ops::Mul;

use super::powers::Variable;
use super::sparse::Polynomial;
use crate::numbers::Budget;
use crate::numbers::Residue;

/// A product modulo the prime is this many times cheaper than a step of the budget.
const PRODUCTS_IN_A_STEP: usize = 16;

impl Residue {
    /// The value of a polynomial, given those of its variables.
    pub(crate) fn of_polynomial(polynomial: &Polynomial, variables: &[Self]) -> Option<Self> {
        polynomial.terms().iter().try_fold(Self::ZERO, |sum, (powers, coefficient)| {
            let powers = powers
                .iter()
                .map(|(variable, exponent)| variables[usize::from(variable)].power(exponent.into()));
            Some(sum + powers.fold(Self::of(coefficient)?, Mul::mul))
        })
    }
}

/// A polynomial, and the value of each of its terms at a fixed point, modulo the prime.
pub(super) struct Image<'a> {
    polynomial: &'a Polynomial,
    values: Vec<Residue>,
}

impl<'a> Image<'a> {
    pub(super) fn of(polynomial: &'a Polynomial) -> Option<Self> {
        let values = polynomial.terms().iter().map(|(powers, coefficient)| {
            let powers = powers
                .iter()
                .map(|(variable, exponent)| Residue::arbitrary(0, variable.into()).power(exponent.into()));
            Some(powers.fold(Residue::of(coefficient)?, |product, next| product * next))
        });
        Some(Self { polynomial, values: values.collect::<Option<_>>()? })
    }

    /// The dense coefficients in `variable`, lowest first, with the other variables fixed. The variable itself is
    /// scaled by its value, which changes no degree.
    fn univariate(&self, variable: Variable) -> Vec<Residue> {
        let mut coefficients = vec![Residue::ZERO; self.polynomial.degree(variable) as usize + 1];
        for ((powers, _), &value) in self.polynomial.terms().iter().zip(&self.values) {
            let coefficient = &mut coefficients[powers.degree(variable) as usize];
            *coefficient = *coefficient + value;
        }
        trim(&mut coefficients);
        coefficients
    }

    /// The degree in `variable` of the greatest common divisor, unless the fixed point is unlucky. A wrong answer
    /// can only lose a factor, since every divisor is confirmed by division.
    pub(super) fn gcd_degree(&self, other: &Self, variable: Variable, budget: &Budget) -> Option<u32> {
        let (mut a, mut b) = (self.univariate(variable), other.univariate(variable));
        budget.spend(self.values.len() + other.values.len() + (a.len() + b.len()) / PRODUCTS_IN_A_STEP)?;
        // Euclid's algorithm. The inner loop replaces `a` by a multiple of its remainder.
        while let Some(&leading) = b.last() {
            while let Some(shift) = a.len().checked_sub(b.len()) {
                budget.spend((a.len() + b.len()) / PRODUCTS_IN_A_STEP)?;
                // Scaling `a` in place of dividing by the leading coefficient needs no inverse.
                let negated = -a[a.len() - 1];
                for coefficient in &mut a {
                    *coefficient = *coefficient * leading;
                }
                for (coefficient, &other) in a[shift..].iter_mut().zip(&b) {
                    *coefficient = *coefficient + negated * other;
                }
                trim(&mut a);
            }
            (a, b) = (b, a);
        }
        Some(a.len().saturating_sub(1) as u32)
    }
}

/// Drops leading zeros, so that the length is one more than the degree.
fn trim(coefficients: &mut Vec<Residue>) {
    while coefficients.last() == Some(&Residue::ZERO) {
        coefficients.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::super::samples::*;
    use super::*;
    use crate::numbers::Random;

    #[test]
    fn evaluation_gives_the_value_and_respects_products() {
        let residue = |integer: i64| Residue::of(&integer.into()).unwrap();
        let value =
            |polynomial: &Polynomial| Residue::of_polynomial(polynomial, &[2, -3, 5].map(residue)).unwrap();
        assert!(value(&polynomial(&[(3, [2, 1, 0]), (1, [0, 0, 1])])) == residue(-31));
        let mut random = Random::new(3);
        for _ in 0..50 {
            let [a, b] = [(); 2].map(|()| random_sum(&mut random));
            assert!(value(&product(&a, &b)) == value(&a) * value(&b), "{a:?} times {b:?}");
        }
    }

    #[test]
    fn the_predicted_degrees_are_those_of_a_planted_factor() {
        let (mut random, budget) = (Random::new(4), ample_budget());
        for _ in 0..50 {
            let [common, a] = [(); 2].map(|()| random_sum(&mut random));
            let coprime = a.plus(&Polynomial::constant(1), &budget).unwrap();
            let (a, b) = (product(&a, &common), product(&coprime, &common));
            let (a, b) = (Image::of(&a).unwrap(), Image::of(&b).unwrap());
            for variable in 0..3 {
                assert_eq!(a.gcd_degree(&b, variable, &budget), Some(common.degree(variable)));
            }
        }
    }
}
