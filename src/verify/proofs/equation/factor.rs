//! Writes a polynomial as a product of atoms.
//!
//! Nothing here searches for factors. Each new sum is divided by the earlier ones and they by it, which is enough for
//! most steps: the factors that they rely on are written in one of their sides.

use std::collections::BTreeSet;

use super::atom_table::{AtomTable, Divisor, Inverse, Kind};
use super::polynomial::{AtomId, Monomial, Polynomial, Product, Spans};
use super::require;
use crate::numbers::Rational;

impl AtomTable<'_> {
    /// A real polynomial as a tidy product. What is left after its common factors are taken out becomes a `Sum` atom.
    pub(super) fn factor(&mut self, polynomial: &Polynomial) -> Option<Product> {
        if let Some(product) = polynomial.as_product() {
            return self.tidy(product);
        }
        let (content, rest) = self.split_content(polynomial)?;
        let rest = rest.as_product().or_else(|| self.sum_as_atom(&rest))?;
        self.tidy(rest.times(&content.into())?)
    }

    pub(super) fn add(&mut self, a: &Product, b: &Product) -> Option<Product> {
        self.factor(&Polynomial::sum([a.clone(), b.clone()])?)
    }

    /// An expanded sum with no common factor, as its leading coefficient times an atom.
    fn sum_as_atom(&mut self, sum: &Polynomial) -> Option<Product> {
        let scale = Product::number(sum.leading()?.coefficient);
        let sum = sum.scaled(&scale.pow(&(-1).into())?, self.work)?;
        let range = self.range_of_sum(&sum)?;
        let spans = sum.spans();
        let kind = Kind::Sum(sum);
        let is_new = self.find(&kind).is_none();
        let atom = self.atom(kind, range);
        if is_new {
            self.divisors.push(Divisor { atom, spans, inverse: Inverse::NotSought });
            self.nested(|table| table.compare_with_earlier(table.divisors.len() - 1));
        }
        scale.times(&Product::power(atom, 1))
    }

    /// The polynomial that an atom stands for, if it is a sum.
    pub(super) fn sum_of(&self, atom: AtomId) -> Option<&Polynomial> {
        if let Kind::Sum(sum) = &self[atom].kind { Some(sum) } else { None }
    }

    /// Divides the sum at place `new` in `divisors` by each earlier one, and each of those by it. Where a division is
    /// exact, the dividend is replaced by the divisor times the quotient.
    fn compare_with_earlier(&mut self, new: usize) -> Option<()> {
        let atom = self.divisors[new].atom;
        if !atom.is_variable {
            return self.attempt(|table| table.relate_number(new));
        }
        for (dividend, divisor) in (0..new).map(|old| (new, old)).chain((0..new).map(|old| (old, new))) {
            self.work.spend(1)?;
            let [above, below] = [dividend, divisor].map(|number| &self.divisors[number]);
            let (whole, part) = (above.atom, below.atom);
            let is_replaced = |atom: AtomId| self[atom].replacement.as_ref().is_some_and(|it| !it.is_zero());
            if !part.is_variable || is_replaced(part) || self[whole].replacement.is_some() {
                continue;
            }
            if quotient_spans(&above.spans, &below.spans).is_some()
                && let Some(quotient) =
                    self.attempt(|table| table.quotient(&table.sum_of(whole)?.clone(), divisor))
                && let Some(quotient) = self.factor(&quotient)
            {
                self.replace(whole, quotient.times(&Product::power(part, 1))?);
            }
        }
        Some(())
    }

    /// Lets a product stand for an atom from now on, unless the atom has a replacement already or is in the product.
    pub(super) fn replace(&mut self, atom: AtomId, product: Product) -> Option<()> {
        let product = self.tidy(product)?;
        require(self[atom].replacement.is_none() && product.monomial.exponent(atom).is_zero())?;
        self[atom].replacement = Some(product.clone());
        if self.is_total(atom) {
            self.learn(&product, self[atom].range)?;
        }
        Some(())
    }

    /// Replaces a sum of algebraic numbers if its square, or its product or quotient with an earlier one, is one term.
    fn relate_number(&mut self, new: usize) -> Option<()> {
        let atom = self.divisors[new].atom;
        let (sum, range) = (self.sum_of(atom)?.clone(), self[atom].range);
        if let Some(square) = self.expand(&sum.times(&sum, self.work)?)?.as_product()
            && square.as_number().is_some()
            && range.is_nonzero()
        {
            let root = self.magnitude(&square, &Rational::HALF)?;
            return self.replace(atom, if range.is_nonnegative() { root } else { root.negated() });
        }
        for old in 0..new {
            let other = self.divisors[old].atom;
            if other.is_variable || self[other].replacement.is_some() || !self[other].range.is_nonzero() {
                continue;
            }
            for (factor, exponent) in [(self.sum_of(other).cloned(), -1), (self.leading_inverse(old), 1)] {
                if let Some(term) = self.expand(&sum.times(&factor?, self.work)?)?.as_product() {
                    return self.replace(atom, term.times(&Product::power(other, exponent))?);
                }
            }
        }
        Some(())
    }

    /// The inverse of the algebraic number that multiplies the leading variables of a divisor.
    fn leading_inverse(&mut self, divisor: usize) -> Option<Polynomial> {
        if matches!(self.divisors[divisor].inverse, Inverse::NotSought) {
            let (_, number) =
                self.sum_of(self.divisors[divisor].atom)?.grouped(|atom| atom.is_variable).pop_last()?;
            let inverse = self.attempt(|table| table.inverse_of_number(&number));
            self.divisors[divisor].inverse = inverse.map_or(Inverse::GaveUp, Inverse::Found);
        }
        match &self.divisors[divisor].inverse {
            Inverse::Found(inverse) => Some(inverse.clone()),
            Inverse::NotSought | Inverse::GaveUp => None,
        }
    }

    /// The exact quotient by one of the divisors, with algebraic numbers as coefficients.
    pub(super) fn quotient(&mut self, dividend: &Polynomial, divisor: usize) -> Option<Polynomial> {
        let spans = quotient_spans(&dividend.spans(), &self.divisors[divisor].spans)?;
        let sum = self.sum_of(self.divisors[divisor].atom)?.clone();
        let inverse = self.leading_inverse(divisor)?;
        let leading = Product::from(sum.leading()?.monomial.only(|atom, _| atom.is_variable));
        let (mut rest, mut quotient) = (dividend.clone(), Polynomial::default());
        while let Some(top) = rest.leading() {
            let term = top.over(&leading)?;
            // A term outside the spans of an exact quotient shows that there is none.
            require(
                spans.iter().all(|(&atom, [low, high])| (low..=high).contains(&term.monomial.exponent(atom))),
            )?;
            let part = self.with_numbers_expanded(inverse.scaled(&term, self.work)?)?;
            let multiple = self.with_numbers_expanded(part.times(&sum, self.work)?)?;
            rest.add_multiple(&Product::number(-1), &multiple, self.work)?;
            quotient.add_multiple(&Product::number(1), &part, self.work)?;
            // A number that has two spellings could keep the leading term from cancelling.
            require(rest.leading().is_none_or(|next| next.monomial < top.monomial))?;
        }
        Some(quotient)
    }

    /// Multiplies out the algebraic numbers in a polynomial, and leaves its variables as they are.
    fn with_numbers_expanded(&mut self, polynomial: Polynomial) -> Option<Polynomial> {
        if polynomial.atoms().all(|atom| atom.is_variable) {
            return Some(polynomial);
        }
        let mut expanded = Polynomial::default();
        for (variables, number) in polynomial.grouped(|atom| atom.is_variable) {
            expanded.add_multiple(&variables.into(), &self.expand(&number)?, self.work)?;
        }
        Some(expanded)
    }

    /// Makes divisors of what multiplies each root in a sum. If `sqrt(s) - t` is zero, then `t` divides `s`.
    pub(super) fn factor_cofactors(&mut self, atom: AtomId) -> Option<()> {
        let sum = self.sum_of(atom)?;
        let powers = sum.monomials().flat_map(Monomial::powers);
        let is_compound = |atom: AtomId| matches!(self[atom].kind, Kind::Sum(_) | Kind::Magnitude(_));
        let roots = powers.filter(|(atom, exponent)| !exponent.is_integer() && is_compound(*atom));
        let roots: BTreeSet<AtomId> = roots.map(|&(atom, _)| atom).collect();
        require(!roots.is_empty())?;
        for cofactor in sum.grouped(|atom| roots.contains(&atom)).values() {
            self.factor(cofactor)?;
        }
        Some(())
    }

    /// Replaces a sum that is the `degree`-th power of a polynomial, whose terms are found from the leading one down.
    pub(super) fn take_root(&mut self, atom: AtomId, degree: i64) -> Option<()> {
        let sum = self.sum_of(atom)?.clone();
        require(sum.atoms().all(|atom| self.is_real(atom)))?;
        let mut first = Product::number(1);
        for (atom, exponent) in sum.leading()?.monomial.powers() {
            let exponent = exponent.checked_div(&degree.into())?;
            require(exponent.is_integer() || self[*atom].range.is_nonnegative())?;
            first = first.times(&Product::power(*atom, exponent))?;
        }
        let slope = first.pow(&(degree - 1).into())?.times(&Product::number(degree))?;
        let mut root = Polynomial::from(first);
        while root.len() <= sum.len() {
            let mut rest = (1..degree).try_fold(root.clone(), |power, _| power.times(&root, self.work))?;
            rest.add_multiple(&Product::number(-1), &sum, self.work)?;
            let Some(excess) = rest.leading() else {
                let power = self.factor(&root)?.pow(&degree.into())?;
                return self.replace(atom, power);
            };
            let term = excess.negated().over(&slope)?;
            require(term.monomial.powers().iter().all(|(_, exponent)| exponent.is_positive()))?;
            root.add(term)?;
        }
        None
    }

    /// Divides formally, and gives `[quotient, remainder]`. The remainder has each term that the divisor's leading
    /// monomial does not divide.
    pub(super) fn with_remainder(
        &self,
        mut rest: Polynomial,
        divisor: &Polynomial,
    ) -> Option<[Polynomial; 2]> {
        let leading = divisor.leading()?;
        let (mut quotient, mut remainder) = (Polynomial::default(), Polynomial::default());
        let is_whole =
            |monomial: &Monomial| monomial.powers().iter().all(|(_, exponent)| exponent.is_positive());
        while let Some(top) = rest.leading() {
            let term = top.over(&leading)?;
            if is_whole(&term.monomial) {
                rest.add_multiple(&term.negated(), divisor, self.work)?;
                quotient.add(term)?;
            } else {
                rest.add(top.negated())?;
                remainder.add(top)?;
            }
        }
        Some([quotient, remainder])
    }
}

/// The exponents that each variable can have in an exact quotient, or `None` if there can be none.
fn quotient_spans(dividend: &Spans, divisor: &Spans) -> Option<Spans> {
    require(divisor.keys().all(|atom| !atom.is_variable || dividend.contains_key(atom)))?;
    let span = |(atom, [low, high]): (&AtomId, &[Rational; 2])| {
        let [own_low, own_high] = divisor.get(atom).unwrap_or(&[Rational::ZERO; 2]);
        let (low, high) = (low.checked_sub(own_low)?, high.checked_sub(own_high)?);
        (low <= high).then_some((*atom, [low, high]))
    };
    dividend.iter().filter(|(atom, _)| atom.is_variable).map(span).collect()
}
