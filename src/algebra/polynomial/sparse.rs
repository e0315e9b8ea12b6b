//! Sparse polynomials in several variables, with rational coefficients.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_integer::Integer;

use super::powers::{Powers, Variable};
use crate::numbers::Budget;
use crate::numbers::Rational;

/// The most terms in a polynomial, which bounds its memory at a few megabytes.
const MAX_TERMS: usize = 10_000;
/// The most terms that a product or a division holds while it is under way.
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
        terms.sort_by_key(|&(powers, _)| Reverse(powers));
        let mut fits = true;
        terms.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                match kept.1.checked_add(&next.1) {
                    Some(sum) => kept.1 = sum,
                    None => fits = false,
                }
            }
            is_like
        });
        terms.retain(|(_, number)| !number.is_zero());
        fits &=
            terms.len() <= MAX_TERMS && terms.iter().all(|(_, number)| number.bits() <= MAX_COEFFICIENT_BITS);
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
        self.0.iter().map(|(_, number)| weight(number)).sum()
    }

    pub(crate) fn degree(&self, variable: Variable) -> u32 {
        self.0.iter().map(|(powers, _)| powers.degree(variable)).max().unwrap_or(0)
    }

    /// The variables that occur, in ascending order.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<_> =
            self.0.iter().flat_map(|(powers, _)| powers.iter()).map(|(variable, _)| variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The coefficient of one power of `variable`.
    pub(crate) fn coefficient(&self, variable: Variable, degree: u32) -> Self {
        let terms = self.0.iter().filter(|(powers, _)| powers.degree(variable) == degree);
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
            for (other_powers, other_number) in &long.0 {
                terms.push((powers.times(other_powers)?, number.checked_mul(other_number)?));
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

    /// Splits the polynomial into a number times a primitive polynomial. Gives `None` for zero.
    pub(crate) fn primitive(&self) -> Option<(Rational, Self)> {
        let content =
            self.0.iter().try_fold(Rational::ZERO, |content, (_, number)| rational_gcd(&content, number))?;
        let content = if self.0.first()?.1.is_negative() { -&content } else { content };
        let rest = if content.is_one() { self.clone() } else { self.scaled(&content.recip()?)? };
        Some((content, rest))
    }

    /// The powers that divide every term, and the quotient by them.
    pub(crate) fn without_common_powers(mut self) -> (Powers, Self) {
        let common =
            self.0.iter().rev().map(|&(powers, _)| powers).reduce(|a, b| a.gcd(&b)).unwrap_or(Powers::ONE);
        if !common.is_one() {
            for (powers, _) in &mut self.0 {
                *powers = powers.over(&common).unwrap_or(*powers);
            }
        }
        (common, self)
    }

    pub(crate) fn derivative(&self, variable: Variable) -> Option<Self> {
        let once = Powers::of(variable, 1)?;
        let mut terms = Vec::new();
        for (powers, number) in &self.0 {
            if let Some(lowered) = powers.over(&once) {
                let exponent = i64::from(powers.degree(variable));
                terms.push((lowered, number.checked_mul(&exponent.into())?));
            }
        }
        Self::sum_of(terms)
    }

    /// The quotient, if `divisor` divides this.
    pub(crate) fn over(&self, divisor: &Self, budget: &Budget) -> Option<Self> {
        self.long_division(divisor, true, budget).map(|(quotient, _)| quotient)
    }

    /// A quotient, and a remainder with no term that the first term of `divisor` divides.
    pub(crate) fn divide(&self, divisor: &Self, budget: &Budget) -> Option<(Self, Self)> {
        self.long_division(divisor, false, budget)
    }

    /// The quotient and the remainder. If it `must_be_exact`, it gives up at the first term of a remainder.
    fn long_division(&self, divisor: &Self, must_be_exact: bool, budget: &Budget) -> Option<(Self, Self)> {
        let ((leading_powers, leading), tail) = divisor.0.split_first()?;
        budget.spend(self.steps())?;
        let mut rest: BTreeMap<Powers, Rational> = self.0.iter().cloned().collect();
        let (mut quotient, mut remainder, steps) = (Vec::new(), Vec::new(), divisor.steps());
        while let Some((powers, number)) = rest.pop_last() {
            let Some(powers) = powers.over(leading_powers) else {
                if must_be_exact {
                    return None;
                }
                remainder.push((powers, number));
                continue;
            };
            let number = number.checked_div(leading)?;
            // An update of the tree costs about two steps.
            budget.spend(2 * steps.max(weight(&number) * divisor.len()))?;
            for (tail_powers, tail_number) in tail {
                let change = -&number.checked_mul(tail_number)?;
                match rest.entry(powers.times(tail_powers)?) {
                    Entry::Vacant(entry) => drop(entry.insert(change)),
                    Entry::Occupied(entry) if *entry.get() == -&change => drop(entry.remove()),
                    Entry::Occupied(mut entry) => drop(entry.insert(entry.get().checked_add(&change)?)),
                }
            }
            quotient.push((powers, number));
            if quotient.len() + rest.len() > MAX_UNCOLLECTED_TERMS {
                return None;
            }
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
        while terms.0.iter().any(|(powers, _)| powers.degree(variable) >= degree) {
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

#[cfg(test)]
mod tests {
    use super::super::samples::*;
    use super::*;
    use crate::numbers::Random;

    fn sum(a: &Polynomial, b: &Polynomial) -> Polynomial {
        a.plus(b, &ample_budget()).unwrap()
    }

    #[test]
    fn the_laws_of_a_ring_and_the_product_rule_hold() {
        let (mut random, budget) = (Random::new(5), ample_budget());
        let derivative = |polynomial: &Polynomial| polynomial.derivative(1).unwrap();
        for _ in 0..50 {
            let [a, b, c] = [(); 3].map(|()| random_sum(&mut random));
            assert!(a.minus(&a, &budget).unwrap().is_zero());
            assert_eq!(product(&a, &b), product(&b, &a));
            assert_eq!(product(&a, &sum(&b, &c)), sum(&product(&a, &b), &product(&a, &c)));
            assert_eq!(a.pow(3, &budget).unwrap(), product(&a, &product(&a, &a)));
            assert_eq!(
                derivative(&product(&a, &b)),
                sum(&product(&derivative(&a), &b), &product(&a, &derivative(&b)))
            );
        }
    }

    #[test]
    fn division_undoes_multiplication() {
        let (mut random, budget) = (Random::new(6), ample_budget());
        for _ in 0..50 {
            let [a, divisor, extra] = [(); 3].map(|()| random_sum(&mut random));
            let multiple = product(&a, &divisor);
            assert_eq!(multiple.over(&divisor, &budget), Some(a));
            assert_eq!(sum(&multiple, &Polynomial::constant(1)).over(&divisor, &budget), None);

            let dividend = sum(&multiple, &extra);
            let (quotient, remainder) = dividend.divide(&divisor, &budget).unwrap();
            assert_eq!(sum(&product(&quotient, &divisor), &remainder), dividend);
            let leading = divisor.terms()[0].0;
            assert!(remainder.terms().iter().all(|(powers, _)| powers.over(&leading).is_none()));
        }
    }

    #[test]
    fn the_primitive_part_has_coprime_integers_and_starts_positive() {
        let thirds = univariate(&[4, -6]).scaled(&Rational::new(1, 3).unwrap()).unwrap();
        assert_eq!(thirds.primitive(), Some((Rational::new(-2, 3).unwrap(), univariate(&[-2, 3]))));
        assert_eq!(Polynomial::default().primitive(), None);
    }

    #[test]
    fn reducing_applies_a_relation_until_no_high_power_is_left() {
        // With x^2 = x + 1, the powers of x have Fibonacci numbers for coefficients.
        let power = Polynomial::power_of(0, 7).unwrap();
        assert_eq!(power.reduce(0, 2, &univariate(&[1, 1]), &ample_budget()), Some(univariate(&[8, 13])));
    }

    #[test]
    fn results_that_are_too_large_are_refused() {
        let (budget, high) = (ample_budget(), Polynomial::power_of(0, 40_000).unwrap());
        assert_eq!(high.times(&high, &budget), None);
        assert_eq!(univariate(&[1, 1]).pow(u32::MAX, &budget), None);
    }
}
