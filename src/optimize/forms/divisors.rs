//! Finds the factors that a sum has in common with the sums that the program divides by.

use super::monomial::{Factor, Monomial, collect};
use super::system::System;
use crate::algebra::polynomial::{Polynomial, Powers, Variable, gcd};
use crate::numbers::Budget;

/// How many of the latest divisors are tried on each new sum.
const TRIED_DIVISORS: usize = 8;
/// The steps of polynomial arithmetic that each node of the program pays for.
const STEPS_FOR_EACH_NODE: usize = 100;
/// The most steps for one division or GCD of two sums.
const STEPS_FOR_EACH_PAIR: usize = 5000;

pub(super) struct Divisors {
    /// Bases that are never zero, oldest first, with their terms.
    known: Vec<(u32, Polynomial)>,
    budget: Budget,
}

/// `None` where an exponent is negative, or a term has too many bases.
fn to_polynomial(terms: &[Monomial]) -> Option<Polynomial> {
    let times = |powers: Powers, &Factor { base, exponent }: &Factor| {
        powers.times(&Powers::of(Variable::try_from(base).ok()?, u32::try_from(exponent).ok()?)?)
    };
    let term =
        |term: &Monomial| Some((term.factors.iter().try_fold(Powers::ONE, times)?, term.coefficient.clone()));
    Polynomial::sum_of(terms.iter().map(term).collect::<Option<_>>()?)
}

fn to_terms(polynomial: &Polynomial) -> Option<Vec<Monomial>> {
    let term = |(powers, coefficient): &(Powers, _)| {
        let mut factors: Vec<_> = powers
            .iter()
            .map(|(base, exponent)| Factor { base: base.into(), exponent: exponent as i32 })
            .collect();
        factors.reverse();
        Monomial { coefficient: Clone::clone(coefficient), factors }
    };
    collect(polynomial.terms().iter().map(term).collect())
}

impl Divisors {
    pub fn new(node_count: usize) -> Self {
        Self {
            known: Vec::new(),
            budget: Budget::new(2 * STEPS_FOR_EACH_PAIR + STEPS_FOR_EACH_NODE * node_count, None),
        }
    }

    /// Whether a base is among the divisors that are still tried.
    pub fn has(&self, base: u32) -> bool {
        self.known.iter().rev().take(TRIED_DIVISORS).any(|&(known, _)| known == base)
    }

    /// Notes a base that is never zero, and equals the sum of `terms`.
    pub fn add(&mut self, base: u32, terms: &[Monomial]) {
        if let Some(polynomial) = to_polynomial(terms)
            && polynomial.len() > 1
        {
            self.known.push((base, polynomial));
        }
    }

    /// Rewrites the product of `sum` and `outer` with a simpler sum. A known divisor that divides the sum moves into the
    /// monomial, and a factor that the sum shares with one of the monomial's divisors cancels. `None` if nothing
    /// changed.
    pub fn cancel(
        &mut self,
        system: &mut System,
        sum: &[Monomial],
        outer: &Monomial,
    ) -> Option<(Vec<Monomial>, Monomial)> {
        if self.known.is_empty() {
            return None;
        }
        let mut rest = to_polynomial(sum).filter(|sum| sum.len() > 1)?;
        let mut new_outer = outer.clone();
        let mut new_divisors = Vec::new();
        let budget = &self.budget;
        for (base, divisor) in self.known.iter().rev().take(TRIED_DIVISORS) {
            let whole = Monomial::power(*base, 1);
            while let Some(quotient) = budget.portion(STEPS_FOR_EACH_PAIR, || rest.over(divisor, budget)) {
                rest = quotient;
                new_outer = new_outer.times(&whole)?;
            }
            let without_gcd = || {
                let common = gcd(&rest, divisor, budget).filter(|common| common.len() > 1)?;
                rest.over(&common, budget).zip(divisor.over(&common, budget))
            };
            if new_outer.exponent_of(*base) < 0
                && let Some((quotient, cofactor)) = budget.portion(STEPS_FOR_EACH_PAIR, without_gcd)
            {
                // The cofactor divides a divisor, so it is never zero either.
                let cofactor = system.sum(to_terms(&cofactor)?)?;
                rest = quotient;
                new_outer = new_outer.times(&whole)?.over(&cofactor)?;
                new_divisors.extend(cofactor.factors);
            }
        }
        for Factor { base, .. } in new_divisors {
            if let Some(terms) = system.terms(base) {
                self.add(base, terms);
            }
        }
        (new_outer != *outer).then_some((to_terms(&rest)?, new_outer))
    }
}
