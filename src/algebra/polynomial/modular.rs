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

/// A polynomial, and the value of each of its terms at a fixed point.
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
        while let Some(&leading) = b.last() {
            while let Some(shift) = a.len().checked_sub(b.len()) {
                budget.spend((a.len() + b.len()) / PRODUCTS_IN_A_STEP)?;
                // Scaling `a` in place of dividing by the leading coefficient needs no inverse.
                let negated = -a[a.len() - 1];
                a.iter_mut().for_each(|coefficient| *coefficient = *coefficient * leading);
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

fn trim(coefficients: &mut Vec<Residue>) {
    while coefficients.last() == Some(&Residue::ZERO) {
        coefficients.pop();
    }
}
