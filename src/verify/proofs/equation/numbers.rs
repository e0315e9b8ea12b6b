//! Algebraic numbers, as polynomials in roots: their inverses, and whether they are zero.

use super::field::{Field, Kind};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use super::span::Span;
use crate::numbers::Rational;

impl Field<'_> {
    /// The powers of a number that are independent, from the zeroth, and the amount of each in the next one.
    fn minimal_polynomial(&mut self, number: &Polynomial) -> Option<(Vec<Polynomial>, Vec<Rational>)> {
        let (mut span, mut powers) = (Span::default(), Vec::new());
        let mut power: Polynomial = Product::number(1).into();
        loop {
            if let Some(amounts) = span.push(power.clone(), self.work)? {
                return Some((powers, amounts));
            }
            let next = self.expand(&power.times(number, self.work)?)?;
            powers.push(std::mem::replace(&mut power, next));
        }
    }

    /// With `c^n = a0 + a1 c + ...`, this is `(c^n - ak c^k - ...) / c^k`, for `k` above 0.
    fn upper_part(&self, powers: &[Polynomial], amounts: &[Rational], k: usize) -> Option<Polynomial> {
        let mut part = powers.get(powers.len().checked_sub(k)?)?.clone();
        for (power, amount) in powers.iter().zip(&amounts[k..]) {
            part.add_multiple(&Product::number(-amount), power, self.work)?;
        }
        Some(part)
    }

    pub(super) fn inverse_of_number(&mut self, number: &Polynomial) -> Option<Polynomial> {
        let (powers, amounts) = self.minimal_polynomial(number)?;
        self.upper_part(&powers, &amounts, 1)?.scaled(&Product::number(amounts.first()?.recip()?), self.work)
    }

    /// Whether a number is the root 0 of its polynomial, since it is no root of the other factor. This is slower than
    /// conjugates, but knows roots of any degree.
    fn is_root_zero(&mut self, number: &Polynomial) -> Option<bool> {
        let (powers, amounts) = self.minimal_polynomial(number)?;
        let other_factor =
            self.upper_part(&powers, &amounts, amounts.iter().take_while(|it| it.is_zero()).count())?;
        Some(self.range_of_sum(&other_factor)?.is_nonzero())
    }

    /// Replaces `a + sqrt(c)` with a square, if `a^2 - c` is one, so that its root is a sum of plain roots even where
    /// it is not compared with anything, as in an exponent.
    pub(super) fn denest(&mut self, atom: AtomId) -> Option<()> {
        let terms: Vec<Product> = self.sum_of(atom)?.terms().collect();
        let [plain, surd] = &terms[..] else { return None };
        let (a, c) = (plain.as_number()?, self.tidy(surd.pow(&2.into())?)?);
        let gap = a.checked_mul(a)?.checked_sub(c.as_number()?)?.root(2)?;
        let sign = Product::number(if a.is_negative() { -1 } else { 1 });
        let [larger, smaller] = [gap.clone(), -&gap].map(|gap| {
            let mean = a.abs().checked_add(&gap)?.checked_mul(&Rational::HALF)?;
            self.magnitude(&Product::number(mean), &Rational::HALF)
        });
        let square = self.add(&larger?, &smaller?.times(&sign)?)?.pow(&2.into())?.times(&sign)?;
        self.are_equal(&Product::power(atom, 1), &square).then(|| self.replace(atom, square))?
    }

    /// Drops the terms whose coefficient is zero through a nested root, as `sqrt(3 + 2 sqrt(2)) - sqrt(2) - 1` is.
    pub(super) fn without_hidden_zeros(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        if !polynomial.atoms().any(|atom| !atom.is_variable && !self.components(atom).is_empty()) {
            return Some(polynomial);
        }
        let mut kept = Polynomial::default();
        for (variables, number) in polynomial.grouped(|atom| atom.is_variable) {
            let by_conjugates = self.attempt(|field| field.number_vanishes(&number));
            if by_conjugates.or_else(|| self.attempt(|field| field.is_root_zero(&number))) != Some(true) {
                kept.add_multiple(&variables.into(), &number, self.work)?;
            }
        }
        Some(kept)
    }

    /// A number is zero if its product with one that is not, its conjugate, is. Only the real part of a complex
    /// number has a range, which is enough to show that it is not zero.
    fn number_vanishes(&mut self, number: &Polynomial) -> Option<bool> {
        if number.is_zero() || self.range_of_sum(number)?.is_nonzero() {
            return Some(number.is_zero());
        }
        let is_square_root =
            |(atom, exponent): &(AtomId, Rational)| *exponent == Rational::HALF || !self.is_real(*atom);
        number.monomials().flat_map(Monomial::powers).all(is_square_root).then_some(())?;
        let conjugate = self.conjugate(number)?;
        let mut halves = conjugate.clone();
        let tests = if self.range_of_sum(&conjugate)?.is_nonzero() {
            vec![number.times(&conjugate, self.work)?]
        } else {
            halves.add_multiple(&Product::number(1), number, self.work)?;
            let root = Monomial::power(self.outermost_root(number)?, -&Rational::HALF);
            let mut odd = number.clone();
            odd.add_multiple(&Product::number(-1), &conjugate, self.work)?;
            vec![halves, odd.scaled(&root.into(), self.work)?]
        };
        tests.iter().try_fold(true, |all, test| {
            let test = self.expand(test)?;
            Some(all && self.nested(|field| field.number_vanishes(&test))?)
        })
    }

    fn outermost_root(&self, polynomial: &Polynomial) -> Option<AtomId> {
        let powers = polynomial.monomials().flat_map(Monomial::powers);
        let roots = powers.filter(|(atom, exponent)| *exponent == Rational::HALF && self.is_real(*atom));
        roots.map(|&(atom, _)| atom).max_by_key(|&atom| (!matches!(self[atom].kind, Kind::Integer(_)), atom))
    }

    /// The polynomial with the other sign for its outermost square root.
    pub(super) fn conjugate(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let root = self.outermost_root(polynomial)?;
        let flipped = |term: Product| {
            if *term.monomial.exponent(root) == Rational::HALF { term.negated() } else { term }
        };
        Polynomial::sum(polynomial.terms().map(flipped))
    }
}
