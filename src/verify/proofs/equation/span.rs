//! Linear dependence of polynomials over the rationals.

use std::collections::BTreeMap;

use super::polynomial::{Monomial, Polynomial, Product};
use super::work::Work;
use crate::numbers::Rational;

/// Gaussian elimination on polynomials that come one at a time.
#[derive(Default)]
pub(super) struct Span {
    /// By leading monomial: a combination of the polynomials so far, and the amount of each in it.
    rows: BTreeMap<Monomial, (Polynomial, Vec<Rational>)>,
    count: usize,
}

impl Span {
    /// Takes in a polynomial. If it is a combination of the earlier ones, gives the amount of each.
    pub(super) fn push(&mut self, mut rest: Polynomial, work: &Work<'_>) -> Option<Option<Vec<Rational>>> {
        // The new polynomial is `rest` plus these amounts of the earlier ones.
        let mut amounts = vec![Rational::ZERO; self.count];
        self.count += 1;
        while let Some(leading) = rest.leading() {
            let Some((row, row_amounts)) = self.rows.get(&leading.monomial) else {
                let amounts = amounts.iter().map(|amount| -amount).chain([Rational::ONE]).collect();
                self.rows.insert(leading.monomial, (rest, amounts));
                return Some(None);
            };
            let factor = leading.over(&row.leading()?)?;
            rest.add_multiple(&factor.negated(), row, work)?;
            for (amount, own) in amounts.iter_mut().zip(row_amounts) {
                *amount = amount.checked_add(&own.checked_mul(&factor.coefficient)?)?;
                work.spend(Product::number(amount.clone()).weight())?;
            }
        }
        Some(Some(amounts))
    }
}
