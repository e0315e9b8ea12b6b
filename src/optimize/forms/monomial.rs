//! Products of whole powers, and sums of them.
//!
//! The polynomials' `Powers` cannot serve here: it packs a few small positive exponents into an array, where a program
//! has negative exponents for its divisors, and a base for each of its sums and calls.

use std::cmp::Ordering;

use crate::numbers::Rational;
use crate::optimize::dag::is_moderate;

/// Finding common pairs takes time in the square of a product's length.
const MAX_FACTORS: usize = 24;
/// Leaves room to add and multiply exponents without overflow.
const MAX_EXPONENT: i32 = 1 << 14;

/// A power of one base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Factor {
    /// The number of the base in its system.
    pub base: u32,
    /// Never zero in a [`Monomial`].
    pub exponent: i32,
}

/// A number times powers of distinct bases, sorted by base.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Monomial {
    pub coefficient: Rational,
    pub factors: Vec<Factor>,
}

/// For each base of either list, the exponent that `combine` makes of its two, where an absent one is zero.
pub(super) fn merge(
    mut left: &[Factor],
    mut right: &[Factor],
    combine: impl Fn(i32, i32) -> i32,
) -> Vec<Factor> {
    let mut merged = Vec::new();
    loop {
        let base = match (left.first(), right.first()) {
            (Some(a), Some(b)) => a.base.min(b.base),
            (Some(only), None) | (None, Some(only)) => only.base,
            (None, None) => return merged,
        };
        let take = |factors: &mut &[Factor]| match factors.split_first() {
            Some((first, rest)) if first.base == base => {
                *factors = rest;
                first.exponent
            }
            _ => 0,
        };
        let exponent = combine(take(&mut left), take(&mut right));
        if exponent != 0 {
            merged.push(Factor { base, exponent });
        }
    }
}

/// The exponent that two have in common: the one nearer to zero, if they have the same sign.
pub(super) fn common_exponent(a: i32, b: i32) -> i32 {
    a.min(b).max(0) + a.max(b).min(0)
}

/// The lexicographic order, highest powers first.
pub(super) fn lexicographic(a: &[Factor], b: &[Factor]) -> Ordering {
    match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((a, b)) => a.base.cmp(&b.base).then(b.exponent.cmp(&a.exponent)),
        None => b.len().cmp(&a.len()),
    }
}

impl Monomial {
    pub fn number(coefficient: Rational) -> Self {
        Self { coefficient, factors: Vec::new() }
    }

    pub fn product(factors: Vec<Factor>) -> Self {
        Self { coefficient: Rational::ONE, factors }
    }

    pub fn power(base: u32, exponent: i32) -> Self {
        Self::product(vec![Factor { base, exponent }])
    }

    pub fn negated_if(mut self, negated: bool) -> Self {
        if negated {
            self.coefficient = -&self.coefficient;
        }
        self
    }

    pub fn exponent_of(&self, base: u32) -> i32 {
        self.factors.iter().find(|factor| factor.base == base).map_or(0, |factor| factor.exponent)
    }

    /// This times a power of another. `None` where that is too large, or divides by zero.
    pub fn times_power(&self, other: &Self, exponent: i32) -> Option<Self> {
        let coefficient = match exponent {
            _ if other.coefficient.is_one() => self.coefficient.clone(),
            1 => self.coefficient.checked_mul(&other.coefficient)?,
            _ => self.coefficient.checked_mul(&other.coefficient.checked_powi(exponent.into())?)?,
        };
        if coefficient.is_zero() {
            return Some(Self::number(coefficient));
        }
        let factors =
            merge(&self.factors, &other.factors, |a, b| a.saturating_add(b.saturating_mul(exponent)));
        let fits = is_moderate(&coefficient)
            && factors.len() <= MAX_FACTORS
            && factors.iter().all(|factor| (-MAX_EXPONENT..=MAX_EXPONENT).contains(&factor.exponent));
        fits.then_some(Self { coefficient, factors })
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        self.times_power(other, 1)
    }

    pub fn over(&self, other: &Self) -> Option<Self> {
        self.times_power(other, -1)
    }
}

/// Sorts terms and adds the like ones.
pub(super) fn collect(mut terms: Vec<Monomial>) -> Option<Vec<Monomial>> {
    terms.sort_by(|a, b| lexicographic(&a.factors, &b.factors));
    let mut sum: Vec<Monomial> = Vec::with_capacity(terms.len());
    for term in terms {
        match sum.last_mut() {
            Some(last) if last.factors == term.factors => {
                last.coefficient = last.coefficient.checked_add(&term.coefficient)?;
            }
            _ => sum.push(term),
        }
    }
    sum.retain(|term| !term.coefficient.is_zero());
    Some(sum)
}

/// The product of two sums, multiplied out.
pub(super) fn multiply(a: &[Monomial], b: &[Monomial]) -> Option<Vec<Monomial>> {
    collect(b.iter().flat_map(|b| a.iter().map(|a| a.times(b))).collect::<Option<_>>()?)
}

/// The factors to take out of a sum: each base with its exponents in all terms folded by `combine`.
pub(super) fn content(terms: &[Monomial], combine: fn(i32, i32) -> i32) -> Vec<Factor> {
    let first = terms.first().map_or_else(Vec::new, |first| first.factors.clone());
    terms.iter().skip(1).fold(first, |common, term| merge(&common, &term.factors, combine))
}
