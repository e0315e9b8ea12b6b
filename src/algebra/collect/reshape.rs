//! Other forms of a sum: multiplied out, or over one denominator.

use super::state::{Collector, Contents};
use super::sum::{EXPONENT_SCALE, Factor, Factors, Monomial, Sum};
use crate::numbers::Range;

/// The highest power of a sum that is multiplied out. Higher ones give many terms, which seldom cancel.
const MAX_EXPANDED_POWER: i32 = 6 * EXPONENT_SCALE;
/// How many levels of sums within products are multiplied out. Each level can multiply the number of terms.
const MAX_EXPANSION_DEPTH: usize = 6;
/// A sum that grows beyond this many terms by being multiplied out will not come out smaller, so it is not emitted.
const MAX_EXPANDED_TERMS: usize = 64;

impl Collector<'_> {
    /// Forms with the value of `sum` that may be smaller.
    pub(super) fn other_forms(&mut self, sum: &Sum) -> Vec<Sum> {
        let once = self.expand_once(sum);
        let fully = once.clone().map(|once| self.expand(once));
        let quotient = self.as_quotient(sum).and_then(|quotient| self.normalize(vec![quotient]));
        let expanded = quotient.as_ref().and_then(|quotient| self.expand_once(quotient));
        let mut forms: Vec<Sum> = [once, fully, quotient, expanded].into_iter().flatten().collect();
        forms.dedup();
        forms.retain(|form| form != sum);
        forms
    }

    /// The sum that a factor is a plain power of.
    pub(super) fn sum_under(&self, factor: Factor) -> Option<&Sum> {
        match &self.bases[factor.base].contents {
            Contents::Sum(sum) if self.is_plain(factor) => Some(sum),
            _ => None,
        }
    }

    /// Adds up monomials in the one form that makes like terms equal: `2^(3/2)` becomes `2 * 2^(1/2)`, and
    /// `3 (a + b)` becomes `3a + 3b`.
    pub(super) fn normalize(&mut self, terms: Vec<Monomial>) -> Option<Sum> {
        self.spend(terms.iter().map(Monomial::steps).sum())?;
        let mut normalized = Vec::with_capacity(terms.len());
        for mut term in terms {
            for factor in &mut term.factors {
                if let Contents::Number(number) = &self.bases[factor.base].contents {
                    let power = number.checked_powi(factor.exponent.div_euclid(EXPONENT_SCALE).into())?;
                    term.coefficient = term.coefficient.checked_mul(&power)?;
                    factor.exponent = factor.exponent.rem_euclid(EXPONENT_SCALE);
                }
            }
            term.factors.retain(|factor| factor.exponent != 0 || factor.signed);
            if let [factor] = term.factors[..]
                && factor.exponent == EXPONENT_SCALE
                && let Some(sum) = self.sum_under(factor)
            {
                normalized.extend_from_slice(sum.times(&[Monomial::number(term.coefficient)])?.terms());
            } else {
                normalized.push(term);
            }
        }
        Sum::of(normalized)
    }

    /// Whether a factor is a small positive integer power of a sum.
    fn is_expandable(&self, factor: Factor) -> bool {
        (EXPONENT_SCALE..=MAX_EXPANDED_POWER).contains(&factor.exponent) && self.sum_under(factor).is_some()
    }

    /// Multiplies out one level. Gives `None` if there is nothing to multiply out, or too much.
    fn expand_once(&mut self, sum: &Sum) -> Option<Sum> {
        if !sum.terms().iter().flat_map(|term| &term.factors).any(|&factor| self.is_expandable(factor)) {
            return None;
        }
        let mut terms = Vec::new();
        for term in sum.terms() {
            let (sums, factors): (Factors, _) =
                term.factors.iter().copied().partition(|&f| self.is_expandable(f));
            let mut product = Sum::of(vec![Monomial { coefficient: term.coefficient.clone(), factors }])?;
            for factor in sums {
                for _ in 0..factor.exponent / EXPONENT_SCALE {
                    product = product.times(self.sum_under(factor)?.terms())?;
                    self.spend(product.steps())?;
                }
            }
            terms.extend_from_slice(product.terms());
        }
        self.normalize(terms)
            .filter(|expanded| expanded.terms().len() <= sum.terms().len().max(MAX_EXPANDED_TERMS))
    }

    /// Multiplies out as far as the limits allow.
    fn expand(&mut self, mut sum: Sum) -> Sum {
        for _ in 0..MAX_EXPANSION_DEPTH {
            let Some(expanded) = self.expand_once(&sum) else { break };
            sum = expanded;
        }
        sum
    }

    /// Writes a sum as one quotient of polynomials.
    fn as_quotient(&mut self, sum: &Sum) -> Option<Monomial> {
        let terms =
            sum.terms().iter().map(|term| self.with_quotient_bases(term)).collect::<Option<Vec<_>>>()?;
        if let [term] = &terms[..] {
            return Some(term.clone());
        }
        let sum = Sum::of(terms)?;
        let denominator = Monomial::product_of(sum.common_denominator());
        let numerator = self.expand(sum.times(std::slice::from_ref(&denominator))?);
        self.as_product(&numerator, Range::ALL)?.times(&denominator.inverse()?)
    }

    /// Replaces each base that is a sum by its form as a quotient.
    fn with_quotient_bases(&mut self, term: &Monomial) -> Option<Monomial> {
        let mut product = Monomial::number(term.coefficient.clone());
        for &factor in &term.factors {
            let quotient = self.quotient_of_base(factor.base);
            let signed = if self.is_plain(factor) { factor.is_odd() } else { factor.signed };
            let power = quotient.and_then(|quotient| self.raise(&quotient, factor.exponent, signed));
            product = product
                .times(&power.unwrap_or_else(|| Monomial::product_of(Factors::from_slice(&[factor]))))?;
        }
        Some(product)
    }

    /// A base that is a sum, written over one denominator. The outcome is cached, even a failure.
    fn quotient_of_base(&mut self, base: usize) -> Option<Monomial> {
        let Contents::Sum(sum) = &self.bases[base].contents else { return None };
        if let Some(known) = self.quotients.get(&base) {
            return known.clone();
        }
        let sum = sum.clone();
        let quotient = self.nested(|this| this.as_quotient(&sum));
        if let Some(quotient) = &quotient
            && self.bases[base].nonzero
        {
            self.mark_nonzero(quotient);
        }
        self.quotients.insert(base, quotient.clone());
        quotient
    }
}
