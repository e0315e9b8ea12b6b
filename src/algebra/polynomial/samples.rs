//! Polynomials for tests.

use super::{Polynomial, Powers};
use crate::numbers::{Budget, Random};

pub(super) fn ample_budget() -> Budget {
    Budget::new(100_000_000, None)
}

/// The sum of terms, each a coefficient and the exponents of the variables 0, 1 and 2.
pub(super) fn polynomial(terms: &[(i64, [u32; 3])]) -> Polynomial {
    let term = |&(coefficient, exponents): &(i64, [u32; 3])| {
        let powers = (0..).zip(exponents).map(|(variable, exponent)| Powers::of(variable, exponent).unwrap());
        (powers.fold(Powers::ONE, |product, next| product.times(&next).unwrap()), coefficient.into())
    };
    Polynomial::sum_of(terms.iter().map(term).collect()).unwrap()
}

/// A polynomial in the variable 0, from its coefficients with the constant first.
pub(super) fn univariate(coefficients: &[i64]) -> Polynomial {
    let terms: Vec<_> =
        coefficients.iter().zip(0..).map(|(&coefficient, degree)| (coefficient, [degree, 0, 0])).collect();
    polynomial(&terms)
}

/// Two or three terms in three variables, with small coefficients and exponents.
pub(super) fn random_sum(random: &mut Random) -> Polynomial {
    loop {
        let terms = [(); 3].map(|()| (random.below(11) as i64 - 5, [(); 3].map(|()| random.below(3) as u32)));
        let sum = polynomial(&terms);
        if sum.len() > 1 {
            return sum;
        }
    }
}

pub(super) fn product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    a.times(b, &ample_budget()).unwrap()
}

pub(super) fn primitive_part(polynomial: &Polynomial) -> Polynomial {
    polynomial.primitive().unwrap().1
}
