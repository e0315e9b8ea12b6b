//! Splits an exponent or an angle into rational multiples of summands that other ones share.

use super::atom_table::{AtomTable, Kind};
use super::polynomial::{Monomial, Polynomial, Product};
use super::span::{Dependence, LinearSpan};
use crate::numbers::Rational;

/// The most earlier summands of each sort in which a new one is expressed.
const MAX_CANDIDATES: usize = 32;

impl AtomTable<'_> {
    /// Writes `value` as a sum of summands, each with its rational amount. Each summand is real, has the leading
    /// coefficient 1, and has a value where `value` has.
    ///
    /// `is_total` says that `value` has a value at every point. Only then may later values be written in its
    /// summands.
    pub(super) fn summands(
        &mut self,
        value: &Product,
        is_total: bool,
    ) -> Option<Vec<(Polynomial, Rational)>> {
        let whole = || Some([Polynomial::default(), value.clone().into()]);
        let [plain, rest] = self.attempt(|table| table.plain_part(value)).or_else(whole)?;
        if is_total {
            self.plain_summands.extend(plain.monomials().cloned());
        }
        let mut summands: Vec<(Polynomial, Rational)> =
            plain.terms().map(|term| (Product::from(term.monomial).into(), term.coefficient)).collect();
        let Some(leading) = rest.leading() else { return Some(summands) };
        if let Some(known) = self.attempt(|table| table.in_earlier_summands(&rest)) {
            summands.extend(known);
        } else {
            let summand = rest.scaled(&Product::number(leading.coefficient.recip()?), self.work)?;
            if is_total {
                self.other_summands.push(summand.clone());
            }
            summands.push((summand, leading.coefficient));
        }
        Some(summands)
    }

    /// Splits a value into `[plain, rest]`. The plain terms are real and have no sum in their denominators, so each
    /// has only one spelling.
    fn plain_part(&mut self, value: &Product) -> Option<[Polynomial; 2]> {
        let is_sum_below = |table: &Self, monomial: &Monomial| {
            let mut powers = monomial.powers().iter();
            powers.any(|(atom, exponent)| exponent.is_negative() && matches!(table[*atom].kind, Kind::Sum(_)))
        };
        let (mut terms, mut rest) = (self.expand(&value.clone().into())?, Polynomial::default());
        if is_sum_below(self, &value.monomial) {
            let below = Product::from(
                value.monomial.only(|_, exponent| exponent.is_negative() && exponent.is_integer()),
            );
            let [above, divisor] =
                [value.over(&below)?, Product::number(1).over(&below)?].map(Polynomial::from);
            let (above, divisor) = (self.expand(&above)?, self.expand(&divisor)?);
            if above.atoms().chain(divisor.atoms()).all(|atom| self.is_real(atom)) {
                let [quotient, remainder] = self.with_remainder(above, &divisor)?;
                (terms, rest) = (self.expand(&quotient)?, remainder.scaled(&below, self.work)?);
            }
        }
        let mut plain = Polynomial::default();
        for term in terms.terms() {
            let is_plain =
                term.monomial.atoms().all(|atom| self.is_real(atom)) && !is_sum_below(self, &term.monomial);
            if is_plain { plain.add(term)? } else { rest.add(term)? }
        }
        Some([plain, rest])
    }

    /// Writes `value` as a rational combination of earlier summands, by Gaussian elimination over a common
    /// denominator.
    fn in_earlier_summands(&mut self, value: &Polynomial) -> Option<Vec<(Polynomial, Rational)>> {
        let plain =
            self.plain_summands.iter().take(MAX_CANDIDATES).map(|it| Product::from(it.clone()).into());
        let mut all: Vec<Polynomial> =
            plain.chain(self.other_summands.iter().take(MAX_CANDIDATES).cloned()).collect();
        all.push(value.clone());
        let tidy = all.iter().map(|summand| self.tidy_terms(summand)).collect::<Option<Vec<_>>>()?;
        let monomials = tidy.iter().flat_map(Polynomial::monomials).cloned().map(Product::from);
        let common = Polynomial::sum(monomials)?.content(|atom| self.is_real(atom));
        let denominator = Product::from(common.only(|_, exponent| exponent.is_negative()).inverse());
        let mut span = LinearSpan::default();
        let mut last = Dependence::Independent;
        for summand in &tidy {
            last = span.push(self.expand(&summand.scaled(&denominator, self.work)?)?, self.work)?;
        }
        // The last one to be pushed was `value`.
        let Dependence::Combination(amounts) = last else { return None };
        Some(all.into_iter().zip(amounts).filter(|(_, amount)| !amount.is_zero()).collect())
    }
}
