//! Sparse polynomials in several variables, with rational coefficients.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_integer::Integer;

use super::powers::{Powers, Variable};
use crate::numbers::Budget;
use crate::numbers::Rational;

/// The most terms in a polynomial, and in a product before like terms are added. They bound memory at a few
/// megabytes.
const MAX_TERMS: usize = 10_000;
const MAX_UNCOLLECTED_TERMS: usize = 4 * MAX_TERMS;
/// Enough for a product of a few doubles, and short enough that no single step takes long.
const MAX_COEFFICIENT_BITS: u64 = 4096;

/// Terms with distinct powers and no zero coefficient, the greatest first.
///
/// An operation gives `None` where its result would be too large, or its budget does not cover it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(Vec<(Powers, Rational)>);

/// The greatest positive number of which both are integer multiples.
pub(crate) fn rational_gcd(a: &Rational, b: &Rational) -> Option<Rational> {
    if let (Some((p, q)), Some((r, s))) = (a.to_small(), b.to_small())
        && let Some(denominator) = (q / q.gcd(&s)).checked_mul(s)
    {
        return Rational::new(p.gcd(&r), denominator);
    }
    let ((p, q), (r, s)) = (a.to_big(), b.to_big());
    Rational::from_big(p.gcd(&r), q.lcm(&s))
}

/// The steps that an operation on a number counts as. Arithmetic beyond a machine word is far slower.
fn weight(number: &Rational) -> usize {
    if number.to_small().is_some() { 1 } else { number.bits() as usize / 8 }
}

impl Polynomial {
    pub(crate) fn term(powers: Powers, coefficient: Rational) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(powers, coefficient)] })
    }

    pub(crate) fn constant(number: impl Into<Rational>) -> Self {
        Self::term(Powers::ONE, number.into())
    }

    pub(crate) fn power_of(variable: Variable, exponent: u32) -> Option<Self> {
        Some(Self::term(Powers::of(variable, exponent)?, Rational::ONE))
    }

    /// Adds up terms in any order.
    pub(crate) fn sum_of(mut terms: Vec<(Powers, Rational)>) -> Option<Self> {
        // The stable sort merges runs that are in order already, as the rows of a product are.
        terms.sort_by_key(|term| Reverse(term.0));
        let mut fits = true;
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                fits &= kept.1.checked_add(&next.1).map(|sum| kept.1 = sum).is_some();
            }
            is_like
        });
        terms.retain(|term| !term.1.is_zero());
        fits &= terms.len() <= MAX_TERMS && terms.iter().all(|term| term.1.bits() <= MAX_COEFFICIENT_BITS);
        fits.then_some(Self(terms))
    }

    pub(crate) fn terms(&self) -> &[(Powers, Rational)] {
        &self.0
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn as_number(&self) -> Option<Rational> {
        match self.terms() {
            [] => Some(Rational::ZERO),
            [(powers, number)] if powers.is_one() => Some(number.clone()),
            _ => None,
        }
    }

    /// The steps that one pass over the terms counts as.
    pub(crate) fn steps(&self) -> usize {
        self.0.iter().map(|term| weight(&term.1)).sum()
    }

    pub(crate) fn degree(&self, variable: Variable) -> u32 {
        self.0.iter().map(|term| term.0.degree(variable)).max().unwrap_or(0)
    }

    /// The variables that occur, in ascending order.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<_> =
            self.0.iter().flat_map(|term| term.0.iter()).map(|entry| entry.0).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The coefficient of one power of `variable`.
    pub(crate) fn coefficient(&self, variable: Variable, degree: u32) -> Self {
        let terms = self.0.iter().filter(|term| term.0.degree(variable) == degree);
        Self(terms.map(|(powers, number)| (powers.only(|other| other != variable), number.clone())).collect())
    }

    /// The coefficients of the powers of `variable` that occur, by exponent.
    pub(crate) fn coefficients(&self, variable: Variable) -> BTreeMap<u32, Self> {
        let mut coefficients = BTreeMap::<u32, Self>::new();
        for (powers, number) in &self.0 {
            let rest = powers.only(|other| other != variable);
            coefficients.entry(powers.degree(variable)).or_default().0.push((rest, number.clone()));
        }
        coefficients
    }

    pub(crate) fn negated(&self) -> Self {
        Self(self.0.iter().map(|(powers, number)| (*powers, -number)).collect())
    }

    pub(crate) fn scaled(&self, factor: &Rational) -> Option<Self> {
        let scale = |(powers, number): &(Powers, Rational)| Some((*powers, number.checked_mul(factor)?));
        Self::sum_of(self.0.iter().map(scale).collect::<Option<_>>()?)
    }

    pub(crate) fn plus(&self, other: &Self, budget: &Budget) -> Option<Self> {
        budget.spend(self.steps() + other.steps())?;
        Self::sum_of([self.terms(), other.terms()].concat())
    }

    pub(crate) fn minus(&self, other: &Self, budget: &Budget) -> Option<Self> {
        self.plus(&other.negated(), budget)
    }

    pub(crate) fn times(&self, other: &Self, budget: &Budget) -> Option<Self> {
        budget.spend((self.steps() * other.len()).max(other.steps() * self.len()))?;
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        let mut terms = Vec::with_capacity((short.len() * long.len()).min(MAX_UNCOLLECTED_TERMS));
        for (powers, number) in &short.0 {
            if terms.len() + long.len() > MAX_UNCOLLECTED_TERMS {
                terms = Self::sum_of(terms)?.0;
            }
            for term in &long.0 {
                terms.push((powers.times(&term.0)?, number.checked_mul(&term.1)?));
            }
        }
        Self::sum_of(terms)
    }

    pub(crate) fn pow(&self, exponent: u32, budget: &Budget) -> Option<Self> {
        if let [(powers, number)] = self.terms() {
            let mut raised =
                powers.iter().map(|(variable, own)| Powers::of(variable, own.checked_mul(exponent)?));
            let powers = raised.try_fold(Powers::ONE, |product, next| product.times(&next?))?;
            return Self::sum_of(vec![(powers, number.checked_powi(exponent.into())?)]);
        }
        // The k-th power of a sum has more than k terms. Paying that much at once refuses a huge exponent at no cost.
        budget.spend((exponent as usize).saturating_pow(2))?;
        (0..exponent).try_fold(Self::constant(1), |power, _| power.times(self, budget))
    }

    /// A number and a polynomial with coprime integer coefficients, the first positive, whose product this is.
    pub(crate) fn primitive(&self) -> Option<(Rational, Self)> {
        let content =
            self.0.iter().try_fold(Rational::ZERO, |content, term| rational_gcd(&content, &term.1))?;
        let content = if self.0.first()?.1.is_negative() { -&content } else { content };
        let rest = if content.is_one() { self.clone() } else { self.scaled(&content.recip()?)? };
        Some((content, rest))
    }

    /// The powers that divide every term, and the quotient by them.
    pub(crate) fn without_common_powers(mut self) -> (Powers, Self) {
        let common = self.0.iter().rev().map(|term| term.0).reduce(|a, b| a.gcd(&b)).unwrap_or(Powers::ONE);
        if !common.is_one() {
            self.0.iter_mut().for_each(|term| term.0 = term.0.over(&common).unwrap_or(term.0));
        }
        (common, self)
    }

    pub(crate) fn derivative(&self, variable: Variable) -> Option<Self> {
        let once = Powers::of(variable, 1)?;
        let lower = |(powers, number): &(Powers, Rational)| {
            let lowered = powers.over(&once)?;
            Some(
                number
                    .checked_mul(&i64::from(powers.degree(variable)).into())
                    .map(|number| (lowered, number)),
            )
        };
        Self::sum_of(self.0.iter().filter_map(lower).collect::<Option<_>>()?)
    }

    /// The quotient, if `divisor` divides this.
    pub(crate) fn over(&self, divisor: &Self, budget: &Budget) -> Option<Self> {
        self.long_division(divisor, true, budget).map(|(quotient, _)| quotient)
    }

    /// A quotient, and a remainder with no term that the first term of `divisor` divides.
    pub(crate) fn divide(&self, divisor: &Self, budget: &Budget) -> Option<(Self, Self)> {
        self.long_division(divisor, false, budget)
    }

    fn long_division(&self, divisor: &Self, must_be_exact: bool, budget: &Budget) -> Option<(Self, Self)> {
        let ((leading_powers, leading), tail) = divisor.0.split_first()?;
        budget.spend(self.steps())?;
        let mut rest: BTreeMap<Powers, Rational> = self.0.iter().cloned().collect();
        let (mut quotient, mut remainder, steps) = (Vec::new(), Vec::new(), divisor.steps());
        while let Some((powers, number)) = rest.pop_last() {
            let Some(powers) = powers.over(leading_powers) else {
                (!must_be_exact).then(|| remainder.push((powers, number)))?;
                continue;
            };
            let number = number.checked_div(leading)?;
            // An update of the tree costs about two steps.
            budget.spend(2 * steps.max(weight(&number) * divisor.len()))?;
            for term in tail {
                let change = -&number.checked_mul(&term.1)?;
                match rest.entry(powers.times(&term.0)?) {
                    Entry::Vacant(entry) => drop(entry.insert(change)),
                    Entry::Occupied(entry) if *entry.get() == -&change => drop(entry.remove()),
                    Entry::Occupied(mut entry) => drop(entry.insert(entry.get().checked_add(&change)?)),
                }
            }
            quotient.push((powers, number));
            (quotient.len() + rest.len() <= MAX_UNCOLLECTED_TERMS).then_some(())?;
        }
        Some((Self::sum_of(quotient)?, Self::sum_of(remainder)?))
    }

    /// Rewrites `variable^degree` as `value`, which has a lower degree in it, until no such power is left.
    pub(crate) fn reduce(
        self,
        variable: Variable,
        degree: u32,
        value: &Self,
        budget: &Budget,
    ) -> Option<Self> {
        let (power, mut terms) = (Powers::of(variable, degree)?, self);
        while terms.0.iter().any(|term| term.0.degree(variable) >= degree) {
            let (mut high, mut low) = (Self::default(), Self::default());
            for (powers, number) in terms.0 {
                match powers.over(&power) {
                    Some(lowered) => high.0.push((lowered, number)),
                    None => low.0.push((powers, number)),
                }
            }
            terms = high.times(value, budget)?.plus(&low, budget)?;
        }
        Some(terms)
    }
}
