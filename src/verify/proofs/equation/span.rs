//! Linear dependence of polynomials over the rationals.

use std::collections::BTreeMap;

use super::polynomial::{Monomial, Polynomial, Product};
use super::work::Work;
use crate::numbers::Rational;

/// The linear span of polynomials that come one at a time, kept in echelon form by Gaussian elimination.
#[derive(Default)]
pub(super) struct LinearSpan {
    /// The rows, by their leading monomials.
    rows: BTreeMap<Monomial, Row>,
    /// How many polynomials have been pushed.
    count: usize,
}

/// A linear combination of the polynomials so far.
struct Row {
    sum: Polynomial,
    /// The amount of each polynomial in the sum.
    amounts: Vec<Rational>,
}

/// How a polynomial stands to the earlier ones.
pub(super) enum Dependence {
    Independent,
    /// It is the sum of these amounts of them.
    Combination(Vec<Rational>),
}

impl LinearSpan {
    /// Takes in a polynomial. Gives `None` if the work runs out or a number grows too large.
    pub(super) fn push(&mut self, mut rest: Polynomial, work: &Work<'_>) -> Option<Dependence> {
        // The new polynomial is `rest` plus these amounts of the earlier ones.
        let mut amounts = vec![Rational::ZERO; self.count];
        self.count += 1;
        while let Some(leading) = rest.leading() {
            let Some(row) = self.rows.get(&leading.monomial) else {
                let amounts = amounts.iter().map(|amount| -amount).chain([Rational::ONE]).collect();
                self.rows.insert(leading.monomial, Row { sum: rest, amounts });
                return Some(Dependence::Independent);
            };
            let factor = leading.over(&row.sum.leading()?)?;
            rest.add_multiple(&factor.negated(), &row.sum, work)?;
            for (amount, own) in amounts.iter_mut().zip(&row.amounts) {
                *amount = amount.checked_add(&own.checked_mul(&factor.coefficient)?)?;
                work.spend(Product::number(amount.clone()).weight())?;
            }
        }
        Some(Dependence::Combination(amounts))
    }
}
