//! Finds repeated factors of a sum, which can decide its sign although neither side of an equation shows them.
//!
//! Soundness does not rest on this file: what it finds is only tried as a divisor.

use super::atom_table::AtomTable;
use super::polynomial::{AtomId, Polynomial, Product};
use super::require;
use crate::numbers::Rational;

impl AtomTable<'_> {
    /// Splits the sums in a product, and their factors in turn, as far as the effort allows.
    pub(super) fn split_off_repeated_factors(&mut self, product: &Product) {
        let mut waiting: Vec<AtomId> = product.monomial.atoms().collect();
        while let Some(atom) = waiting.pop() {
            if self.work.spend(1).is_none() {
                return;
            }
            self.attempt(|table| table.split_once(atom));
            waiting.extend(self[atom].replacement.iter().flat_map(|it| it.monomial.atoms()));
        }
    }

    /// Replaces a sum with a product, if it has a factor in common with one of its derivatives. Such a factor is
    /// repeated, or lacks the derivative's variable.
    fn split_once(&mut self, atom: AtomId) -> Option<()> {
        let sum = self.sum_of(atom)?.clone();
        require(self[atom].replacement.is_none() && sum.atoms().all(|atom| self.is_real(atom)))?;
        for variable in sum.spans().into_keys().filter(|atom| atom.is_variable) {
            // This is the derivative times the variable, which is no factor of the sum.
            let slopes =
                sum.terms().map(|it| it.times(&Product::number(it.monomial.exponent(variable).clone())));
            let derivative = Polynomial::sum(slopes.collect::<Option<Vec<_>>>()?)?;
            let common = self.common_divisor(sum.clone(), derivative)?;
            // Making an atom of the common factor divides the earlier sums by it, and so replaces this one.
            self.factor(&common)?;
            if self[atom].replacement.is_some() {
                return Some(());
            }
        }
        None
    }

    /// A greatest common divisor, by Euclid's algorithm in the last atom and by recursion in the others.
    fn common_divisor(&mut self, a: Polynomial, b: Polynomial) -> Option<Polynomial> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a });
        }
        let Some(main) = a.atoms().chain(b.atoms()).max() else { return Some(Product::number(1).into()) };
        let [content_of_a, mut a] = self.content_and_rest(a, main)?;
        let [content_of_b, mut b] = self.content_and_rest(b, main)?;
        while !b.is_zero() {
            let remainder = self.scaled_remainder(a, &b, main)?;
            a = b;
            [_, b] = self.content_and_rest(remainder, main)?;
        }
        self.nested(|table| table.common_divisor(content_of_a, content_of_b))?.times(&a, self.work)
    }

    /// The common divisor of the coefficients of the powers of `main`, and the polynomial divided by that.
    fn content_and_rest(&mut self, polynomial: Polynomial, main: AtomId) -> Option<[Polynomial; 2]> {
        let mut content = Polynomial::default();
        for coefficient in polynomial.grouped(|atom| atom == main).into_values() {
            content = self.nested(|table| table.common_divisor(content, coefficient))?;
        }
        let Some(leading) = polynomial.leading() else { return Some([content, polynomial]) };
        // The content takes the leading number, which keeps the numbers of the rest short.
        let scale = leading.coefficient.checked_div(&content.leading()?.coefficient)?;
        let content = content.scaled(&Product::number(scale), self.work)?;
        let [rest, _] = self.with_remainder(polynomial, &content)?;
        Some([content, rest])
    }

    /// The pseudo-remainder: that of `dividend` as a polynomial in `main`, times whatever avoids dividing by the
    /// other atoms.
    fn scaled_remainder(
        &self,
        mut dividend: Polynomial,
        divisor: &Polynomial,
        main: AtomId,
    ) -> Option<Polynomial> {
        let top = |polynomial: &Polynomial| -> Option<(Rational, Polynomial)> {
            let (power, coefficient) = polynomial.grouped(|atom| atom == main).pop_last()?;
            Some((power.exponent(main).clone(), coefficient))
        };
        let (degree, leading) = top(divisor)?;
        while let Some((own_degree, own_leading)) = top(&dividend).filter(|(own, _)| *own >= degree) {
            let shift = Product::power(main, own_degree.checked_sub(&degree)?);
            dividend = dividend.times(&leading, self.work)?;
            dividend.add_multiple(&shift.negated(), &divisor.times(&own_leading, self.work)?, self.work)?;
        }
        Some(dividend)
    }
}
