//! The ranges of factors and products, from those that the e-graph knows for subterms.

use super::product::{FactorId, Product};
use super::ring::Ring;
use crate::algebra::polynomial::Polynomial;
use crate::numbers::Operator::{Mul, Pow};
use crate::numbers::{Range, Rational};

fn times(a: Range, b: Range) -> Range {
    Range::image(Mul, [a, b, Range::ALL])
}

fn power(base: Range, exponent: i64) -> Range {
    if exponent == 1 { base } else { Range::image(Pow, [base, Range::around(&exponent.into()), Range::ALL]) }
}

/// Whether the values lie on one side of zero, or at it.
pub(super) fn has_sign(range: Range) -> bool {
    range.is_nonnegative() || range.is_nonpositive()
}

/// A polynomial as `scale * variable_part + offset`, with a primitive variable part.
fn affine_parts(polynomial: &Polynomial) -> Option<(Range, Polynomial, Range)> {
    let (variable, constant): (Vec<_>, Vec<_>) =
        polynomial.terms().iter().cloned().partition(|(powers, _)| !powers.is_one());
    let (scale, variable_part) = Polynomial::sum_of(variable)?.primitive()?;
    let offset = constant.first().map_or(&Rational::ZERO, |(_, number)| number);
    Some((Range::around(&scale), variable_part, Range::around(offset)))
}

impl Ring<'_> {
    /// Records that a product is never zero, and so neither is any of its factors.
    pub(super) fn mark_nonzero(&mut self, product: &Product) {
        for &(factor, _) in &product.factors {
            self.factors[factor].range = self.factors[factor].range.without_zero_if(true);
        }
    }

    /// Records what follows for the factors from the product's values being in `range`.
    pub(super) fn learn(&mut self, product: &Product, range: Range) {
        if range.is_nonzero() {
            self.mark_nonzero(product);
        }
        if range.low().is_infinite() && range.high().is_infinite() {
            return;
        }
        // A factor is open if it is the only one, or if it has an odd exponent and an unknown sign. The range can be
        // passed on only if exactly one factor is open.
        let is_open = |&&(factor, exponent): &&(FactorId, i32)| {
            product.factors.len() == 1 || (exponent % 2 != 0 && !has_sign(self.factors[factor].range))
        };
        let mut open = product.factors.iter().filter(is_open);
        let (Some(&(factor, exponent)), None) = (open.next(), open.next()) else { return };
        let others = product.factors.iter().filter(|&&(other, _)| other != factor);
        let others = others.map(|&(other, exponent)| power(self.factors[other].range, exponent.into()));
        let others = others.fold(Range::around(&product.coefficient), times);
        // Where the others are zero, the product says nothing about this factor.
        if !others.is_nonzero() || exponent % 2 == 0 {
            return;
        }
        let implied = if exponent == 1 { range.div(others) } else { range.div(others).signs() };
        let known = &mut self.factors[factor];
        known.range = known.range.intersect(implied);
        if self.compares
            && let Some((scale, variable_part, offset)) = affine_parts(&known.polynomial)
        {
            let bound = self.bounds.entry(variable_part).or_insert(Range::ALL);
            *bound = bound.intersect(implied.sub(offset).div(scale));
        }
    }

    /// What has been learned of a factor, narrowed by interval arithmetic on its terms if the budget allows.
    pub(super) fn range_of_factor(&self, factor: FactorId) -> Range {
        let known = &self.factors[factor];
        if self.budget.spend(known.polynomial.steps()).is_none() {
            return known.range;
        }
        let terms = known.polynomial.terms().iter().map(|(powers, coefficient)| {
            let range_of = |variable| self.factors[self.generator(variable).factor].range;
            let powers = powers.iter().map(|(variable, exponent)| power(range_of(variable), exponent.into()));
            powers.fold(Range::around(coefficient), times)
        });
        let range = known.range.intersect(terms.reduce(Range::add).unwrap_or(Range::ALL));
        if self.compares
            && let Some((scale, variable_part, offset)) = affine_parts(&known.polynomial)
            && let Some(&bound) = self.bounds.get(&variable_part)
        {
            return range.intersect(times(scale, bound).add(offset));
        }
        range.intersect(Range::ALL)
    }

    pub(super) fn range_of(&self, product: &Product) -> Range {
        let factors = product
            .factors
            .iter()
            .map(|&(factor, exponent)| power(self.range_of_factor(factor), exponent.into()));
        factors.fold(Range::around(&product.coefficient), times)
    }
}
