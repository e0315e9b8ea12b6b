//! Algebraic numbers, as polynomials in roots: their inverses, and whether they are zero.

use super::atom_table::{AtomTable, Kind};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use super::require;
use super::span::{Dependence, LinearSpan};
use crate::numbers::Rational;

/// The lowest power of a number `c` that is a combination of the lower ones: `c^n = a0 + a1 c + a2 c^2 + ...`.
struct MinimalPolynomial {
    /// The powers from `c^0` to `c^(n-1)`, multiplied out.
    powers: Vec<Polynomial>,
    /// `a0`, `a1` and so on.
    amounts: Vec<Rational>,
}

impl AtomTable<'_> {
    fn minimal_polynomial(&mut self, number: &Polynomial) -> Option<MinimalPolynomial> {
        let (mut span, mut powers) = (LinearSpan::default(), Vec::new());
        let mut power: Polynomial = Product::number(1).into();
        loop {
            if let Dependence::Combination(amounts) = span.push(power.clone(), self.work)? {
                return Some(MinimalPolynomial { powers, amounts });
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

    /// `1 / c`, which is `(c^n - a1 c - ...) / (a0 c)` by the minimal polynomial of `c`.
    pub(super) fn inverse_of_number(&mut self, number: &Polynomial) -> Option<Polynomial> {
        let MinimalPolynomial { powers, amounts } = self.minimal_polynomial(number)?;
        self.upper_part(&powers, &amounts, 1)?.scaled(&Product::number(amounts.first()?.recip()?), self.work)
    }

    /// Whether a number `c` is shown to be zero. Its minimal polynomial gives `c^k q(c) = 0`, so `c` is zero if the
    /// range of `q(c)` excludes zero. This is slower than conjugates, but knows roots of any degree.
    fn is_root_zero(&mut self, number: &Polynomial) -> Option<bool> {
        let MinimalPolynomial { powers, amounts } = self.minimal_polynomial(number)?;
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
        require(self.are_equal(&Product::power(atom, 1), &square))?;
        self.replace(atom, square)
    }

    /// Drops the terms whose coefficient is zero through a nested root, as `sqrt(3 + 2 sqrt(2)) - sqrt(2) - 1` is.
    pub(super) fn without_hidden_zeros(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        if !polynomial.atoms().any(|atom| !atom.is_variable && !self.components(atom).is_empty()) {
            return Some(polynomial);
        }
        let mut kept = Polynomial::default();
        for (variables, number) in polynomial.grouped(|atom| atom.is_variable) {
            let by_conjugates = self.attempt(|table| table.number_vanishes(&number));
            if by_conjugates.or_else(|| self.attempt(|table| table.is_root_zero(&number))) != Some(true) {
                kept.add_multiple(&variables.into(), &number, self.work)?;
            }
        }
        Some(kept)
    }

    /// Whether a number `a + b sqrt(r)` is zero, by removing one square root at a time.
    ///
    /// If its conjugate `a - b sqrt(r)` is not zero, it is zero when the product of the two is. Otherwise `a` and `b`
    /// are each tested. Only the real part of a complex number has a range, which is enough to show that it is not
    /// zero.
    fn number_vanishes(&mut self, number: &Polynomial) -> Option<bool> {
        if number.is_zero() || self.range_of_sum(number)?.is_nonzero() {
            return Some(number.is_zero());
        }
        let is_square_root =
            |(atom, exponent): &(AtomId, Rational)| *exponent == Rational::HALF || !self.is_real(*atom);
        require(number.monomials().flat_map(Monomial::powers).all(is_square_root))?;
        let conjugate = self.conjugate(number)?;
        let tests = if self.range_of_sum(&conjugate)?.is_nonzero() {
            vec![number.times(&conjugate, self.work)?]
        } else {
            let mut even = conjugate.clone();
            even.add_multiple(&Product::number(1), number, self.work)?;
            let root = Monomial::power(self.outermost_root(number)?, -&Rational::HALF);
            let mut odd = number.clone();
            odd.add_multiple(&Product::number(-1), &conjugate, self.work)?;
            vec![even, odd.scaled(&root.into(), self.work)?]
        };
        tests.iter().try_fold(true, |all, test| {
            let test = self.expand(test)?;
            Some(all && self.nested(|table| table.number_vanishes(&test))?)
        })
    }

    /// An atom whose square root is in the polynomial and under none of its other roots: the latest, with integers
    /// counting as earliest.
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
