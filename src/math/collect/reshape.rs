//! Other forms of a sum: multiplied out, or over one denominator.

use super::Collector;
use super::bases::Contents;
use super::polynomial::{Factor, Monomial, Sum, WHOLE};
use crate::math::Range;

/// The highest power of a sum that is multiplied out.
const MAX_EXPANDED_POWER: i32 = 6 * WHOLE;
/// How many levels of sums within products are multiplied out.
const MAX_EXPANSION_DEPTH: usize = 6;

impl Collector {
    /// The sum that a factor is a plain power of.
    pub(super) fn sum_under(&self, factor: Factor) -> Option<&Sum> {
        match &self.bases[factor.base].contents {
            Contents::Sum(sum) if self.is_plain(factor) => Some(sum),
            _ => None,
        }
    }

    /// Adds up monomials, after folding whole powers of numbers and opening multiples of a lone sum.
    pub(super) fn settle(&mut self, terms: Vec<Monomial>) -> Option<Sum> {
        self.spend(terms.len())?;
        let mut settled = Vec::with_capacity(terms.len());
        for mut term in terms {
            for factor in &mut term.factors {
                if let (Contents::Number(number), true) =
                    (&self.bases[factor.base].contents, factor.is_whole())
                {
                    let power = number.checked_powi((factor.exponent / WHOLE).into())?;
                    (term.coefficient, factor.exponent) = (term.coefficient.checked_mul(&power)?, 0);
                }
            }
            term.factors.retain(|factor| factor.exponent != 0 || factor.signed);
            if let [factor] = term.factors[..]
                && factor.exponent == WHOLE
                && let Some(sum) = self.sum_under(factor)
            {
                settled.extend_from_slice(sum.times(&[Monomial::number(term.coefficient)])?.terms());
            } else {
                settled.push(term);
            }
        }
        Sum::of(settled)
    }

    fn is_expandable(&self, factor: Factor) -> bool {
        (WHOLE..=MAX_EXPANDED_POWER).contains(&factor.exponent) && self.sum_under(factor).is_some()
    }

    /// Multiplies out one level. Gives `None` if there is nothing to multiply out, or too much.
    pub(super) fn expand_once(&mut self, sum: &Sum) -> Option<Sum> {
        sum.terms().iter().flat_map(|term| &term.factors).find(|&&factor| self.is_expandable(factor))?;
        let mut terms = Vec::new();
        for term in sum.terms() {
            let (sums, factors): (Vec<Factor>, _) =
                term.factors.iter().partition(|&&f| self.is_expandable(f));
            let mut product = Sum::of(vec![Monomial { coefficient: term.coefficient.clone(), factors }])?;
            for factor in sums {
                for _ in 0..factor.exponent / WHOLE {
                    product = product.times(self.sum_under(factor)?.terms())?;
                    self.spend(product.terms().len())?;
                }
            }
            terms.extend_from_slice(product.terms());
        }
        self.settle(terms)
    }

    /// Multiplies out as far as the limits allow.
    pub(super) fn expand(&mut self, mut sum: Sum) -> Sum {
        for _ in 0..MAX_EXPANSION_DEPTH {
            let Some(expanded) = self.expand_once(&sum) else { break };
            sum = expanded;
        }
        sum
    }

    /// Writes a sum as one quotient of polynomials, and cancels those that divide one another.
    pub(super) fn as_quotient(&mut self, sum: &Sum) -> Option<Monomial> {
        let terms =
            sum.terms().iter().map(|term| self.with_quotient_bases(term)).collect::<Option<Vec<_>>>()?;
        if let [term] = &terms[..] {
            return Some(term.clone());
        }
        let sum = Sum::of(terms)?;
        let denominator = Monomial::product_of(sum.common_denominator());
        let numerator = self.expand(sum.times(std::slice::from_ref(&denominator))?);
        let quotient = self.as_product(&numerator, Range::ALL)?.times(&denominator.inverse()?)?;
        Some(self.cancel(quotient))
    }

    /// Replaces each base that is a sum by its form as a quotient.
    fn with_quotient_bases(&mut self, term: &Monomial) -> Option<Monomial> {
        let mut product = Monomial::number(term.coefficient.clone());
        for &factor in &term.factors {
            let quotient = self.quotient_of_base(factor.base);
            let signed = if self.is_plain(factor) { factor.is_odd() } else { factor.signed };
            let power = quotient.and_then(|quotient| self.raise(&quotient, factor.exponent, signed));
            product = product.times(&power.unwrap_or_else(|| Monomial::product_of(vec![factor])))?;
        }
        Some(self.cancel(product))
    }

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

    fn cancel(&mut self, mut product: Monomial) -> Monomial {
        for _ in 0..product.factors.len() {
            let sums: Vec<Factor> =
                product.factors.iter().copied().filter(|&f| self.sum_under(f).is_some()).collect();
            let pairs = sums.iter().flat_map(|&a| sums.iter().map(move |&b| (a, b)));
            let mut opposed = pairs.filter(|(a, b)| a.exponent.signum() * b.exponent.signum() < 0);
            let Some(cancelled) = opposed.find_map(|(a, b)| self.split_off(&product, a, b)) else { break };
            product = cancelled;
        }
        product
    }

    /// If the sum under `divisor` divides the one under `multiple`, writes the latter as a product in `product`.
    fn split_off(&mut self, product: &Monomial, multiple: Factor, divisor: Factor) -> Option<Monomial> {
        self.spend(self.sum_under(multiple)?.terms().len())?;
        let is_polynomial = |term: &Monomial| term.factors.iter().all(|factor| factor.exponent > 0);
        let cofactor = self.sum_under(multiple)?.divided_by(self.sum_under(divisor)?, is_polynomial)?;
        let signed = !self.bases[divisor.base].nonnegative;
        let divisor = Monomial::product_of(vec![Factor { exponent: WHOLE, signed, ..divisor }]);
        let factored = self.as_product(&cofactor, Range::ALL)?.times(&divisor)?;
        let power = self.raise(&factored, multiple.exponent, multiple.is_odd())?;
        product.times(&Monomial::product_of(vec![multiple.inverse()]))?.times(&power)
    }
}
