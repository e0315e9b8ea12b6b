//! The ranges of products and sums, and what a known range says about their atoms.

use std::collections::BTreeSet;

use super::atom_table::{AtomTable, Kind, Relation};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use super::require;
use crate::numbers::Operator::{self, Cos, Fabs, Mul, Pi, Pow};
use crate::numbers::{Range, Rational};

/// The range of a longer sum says too little about any one term to be worth the time.
const MAX_TERMS_TO_NARROW: usize = 8;

/// The range of a function of one argument, or of a constant.
pub(super) fn image(operator: Operator, a: Range) -> Range {
    Range::image(operator, [a, Range::ALL, Range::ALL])
}

pub(super) fn zero() -> Range {
    Range::around(&Rational::ZERO)
}

fn times(a: Range, b: Range) -> Range {
    Range::image(Mul, [a, b, Range::ALL])
}

fn power(base: Range, exponent: &Rational) -> Range {
    if exponent.is_one() { base } else { Range::image(Pow, [base, Range::around(exponent), Range::ALL]) }
}

/// The range of a base whose power with this exponent is in `range`.
fn base_of_power(range: Range, exponent: &Rational) -> Option<Range> {
    if exponent.is_one() {
        return Some(range);
    }
    let root = power(image(Fabs, range), &exponent.recip()?).without_zero_if(range.is_nonzero());
    let size = if range == zero() { range } else { root };
    let signs = if exponent.is_odd() { range.signs() } else { Range::ALL };
    Some(size.hull(size.neg()).intersect(signs))
}

/// A sum without its constant term, and the range of that constant.
fn without_constant(sum: &Polynomial) -> Option<(Polynomial, Range)> {
    let constant = sum.constant_term();
    let mut rest = sum.clone();
    rest.add(constant.negated())?;
    Some((rest, Range::around(&constant.coefficient)))
}

impl AtomTable<'_> {
    /// The range of a product, which must be real.
    pub(super) fn range_of(&self, product: &Product) -> Range {
        let powers =
            product.monomial.powers().iter().map(|(atom, exponent)| power(self[*atom].range, exponent));
        powers.fold(Range::around(&product.coefficient), times)
    }

    /// The range of a sum's real part, from those of its terms and any bound that was learnt for the whole.
    pub(super) fn range_of_sum(&mut self, sum: &Polynomial) -> Option<Range> {
        let mut total = zero();
        for (variables, rest) in sum.grouped(|atom| atom.is_variable && self.is_real(atom)) {
            let factor =
                rest.terms().try_fold(zero(), |factor, term| Some(factor.add(self.real_part(&term)?)))?;
            self.work.spend(4 * variables.powers().len())?;
            total = total.add(times(factor, self.range_of(&variables.into())));
        }
        let (variable, constant) = without_constant(sum)?;
        Some(self.bounds.get(&variable).map_or(total, |bound| total.intersect(bound.add(constant))))
    }

    /// The range of a term's real part: its real factors, times the cosine of the angle of its complex ones.
    fn real_part(&mut self, term: &Product) -> Option<Range> {
        self.work.spend(4 * term.weight())?;
        let real = Product { monomial: term.monomial.only(|atom, _| self.is_real(atom)), ..term.clone() };
        if real.monomial == term.monomial {
            return Some(self.range_of(term));
        }
        let (mut turns, mut angle) = (Rational::ZERO, zero());
        for (atom, exponent) in term.monomial.powers() {
            match self[*atom].kind {
                Kind::Turn(_) => turns = turns.checked_add(exponent)?,
                // The range of a rotation is that of its angle.
                Kind::Rotation(_) => angle = angle.add(times(self[*atom].range, Range::around(exponent))),
                _ => {}
            }
        }
        let half_turns = turns.checked_sub(&turns.round())?.checked_mul(&2.into())?;
        let cosine = image(Cos, angle.add(times(image(Pi, Range::ALL), Range::around(&half_turns))));
        Some(times(self.range_of(&real), cosine))
    }

    /// Records that a real product has a value in `range` at every point.
    pub(super) fn learn(&mut self, product: &Product, range: Range) -> Option<()> {
        let powers = product.monomial.powers();
        self.mark_total(product.monomial.atoms());
        for (divisor, _) in powers.iter().filter(|(_, exponent)| exponent.is_negative()) {
            self.narrow(*divisor, Range::NONZERO)?;
        }
        let own = self.range_of(product);
        self.is_contradictory |= own.intersect(range).is_empty();
        if own.is_within(range) || self.is_contradictory {
            return Some(());
        }
        for (atom, exponent) in powers {
            self.work.spend(4 * powers.len())?;
            let others =
                Product { monomial: product.monomial.only(|other, _| other != *atom), ..product.clone() };
            // Where the others are zero, the product says nothing about this atom.
            let others = self.range_of(&others).without_zero_if(range.is_nonzero());
            if others.is_nonzero() {
                self.narrow(*atom, base_of_power(range.div(others), exponent)?)?;
            }
        }
        Some(())
    }

    /// Records that a real atom has a value in `range` at every point.
    pub(super) fn narrow(&mut self, atom: AtomId, range: Range) -> Option<()> {
        let range = self[atom].range.intersect(range);
        self.is_contradictory |= range.is_empty();
        let is_narrower = self[atom].range != range;
        self[atom].range = range;
        if is_narrower && !self.is_contradictory {
            // What follows for other atoms may be too deep to follow, which loses nothing else.
            self.nested(|table| table.narrow_components(atom, range));
        }
        self.work.spend(1)
    }

    /// Passes an atom's new range on to its replacement, or else to the atoms that it is made of.
    fn narrow_components(&mut self, atom: AtomId, range: Range) -> Option<()> {
        if let Some(replacement) = self[atom].replacement.clone() {
            let replacement = self.tidy(replacement)?;
            return self.learn(&replacement, range);
        }
        match self[atom].kind.clone() {
            Kind::Magnitude(inner) => self.narrow(inner, range.hull(range.neg())),
            Kind::Sum(sum) => {
                let (variable, constant) = without_constant(&sum)?;
                let bound = self.bounds.entry(variable).or_insert(Range::ALL);
                *bound = bound.intersect(range.sub(constant));
                require(sum.len() <= MAX_TERMS_TO_NARROW && sum.atoms().all(|atom| self.is_real(atom)))?;
                // Each term is the sum less the other terms.
                let terms: Vec<Product> = sum.terms().collect();
                terms.iter().try_for_each(|term| {
                    let others =
                        terms.iter().filter(|&other| other != term).map(|other| self.range_of(other));
                    let (implied, term) = (others.fold(range, Range::sub), self.tidy(term.clone())?);
                    self.learn(&term, implied)
                })
            }
            _ => Some(()),
        }
    }

    /// Replaces with 0 each of these atoms that is zero at every point. If it is a sum, that equation is also solved.
    pub(super) fn use_zeros(&mut self, atoms: impl IntoIterator<Item = AtomId>) {
        for atom in atoms {
            if self[atom].range == zero() && self[atom].replacement.is_none() && self.is_total(atom) {
                self[atom].replacement = Some(Product::number(0));
                self.attempt(|table| table.solve(&table.sum_of(atom)?.clone()));
            }
        }
    }

    /// Solves `sum = 0` for the highest power of its last atom, which gives that atom a replacement or a relation.
    /// The other atoms are earlier, so none of them is made of it.
    fn solve(&mut self, sum: &Polynomial) -> Option<()> {
        let (unknown, degree) = sum.leading()?.monomial.powers().first()?.clone();
        let mut groups = sum.grouped(|atom| atom == unknown);
        let factor = groups.pop_last()?.1.as_product()?;
        let is_plain = unknown.is_variable && self.components(unknown).is_empty() && self.is_real(unknown);
        let is_real = factor.monomial.atoms().all(|atom| self.is_real(atom));
        require(is_plain && is_real && self.range_of(&factor).is_nonzero())?;
        let mut power = sum.scaled(&Product::number(-1).over(&factor)?, self.work)?;
        power.add(Product::power(unknown, degree.clone()))?;
        if degree.is_one() && groups.len() == 1 {
            let value = self.factor(&power)?;
            return self.replace(unknown, value);
        }
        self[unknown].relation = Some(Relation { degree, value: power });
        Some(())
    }

    /// Looks harder for a reason why a sum is never zero: it divides a product of others, its norm is not zero, or it
    /// is a root times something that is not.
    pub(super) fn rule_out_zero(&mut self, atom: AtomId) {
        if self.attempt(|table| table.nonzero_as_divisor(atom)).is_some()
            || self.attempt(|table| table.nonzero_by_norm(atom)).is_some()
            || self.attempt(|table| table.nonzero_over_root(atom)).is_some()
        {
            self[atom].range = self[atom].range.without_zero_if(true);
        }
    }

    /// Succeeds if a sum divides a product of sums that are never zero.
    fn nonzero_as_divisor(&mut self, atom: AtomId) -> Option<()> {
        let divisor = self.divisors.iter().position(|it| it.atom == atom)?;
        let own = self.sum_of(atom)?.spans();
        let mut product: Polynomial = Product::number(1).into();
        for place in 0..self.divisors.len() {
            let (spans, other) = (&self.divisors[place].spans, self.divisors[place].atom);
            let shares_variable = spans.keys().any(|atom| atom.is_variable && own.contains_key(atom));
            if shares_variable && self[other].range.is_nonzero() && self.is_total(other) {
                product = self.expand(&product.times(self.sum_of(other)?, self.work)?)?;
                if self.quotient(&product, divisor).is_some() {
                    return Some(());
                }
            }
        }
        None
    }

    /// Succeeds if a sum times its conjugate is never zero.
    fn nonzero_by_norm(&mut self, atom: AtomId) -> Option<()> {
        let sum = self.sum_of(atom)?;
        let norm = self.factor(&sum.times(&self.conjugate(sum)?, self.work)?)?;
        require(self.range_of(&norm).is_nonzero())
    }

    /// Succeeds if a sum, divided by the roots in one of its terms, is known not to be zero. Whole powers of a root are
    /// multiplied out, so `1 - r^5` and `r - r^6` for `r = sqrt(abs(y))` are not seen to share a factor otherwise.
    fn nonzero_over_root(&mut self, atom: AtomId) -> Option<()> {
        let sum = self.sum_of(atom)?.clone();
        let is_root = |atom: AtomId, exponent: &Rational| {
            !exponent.is_integer() && self.is_real(atom) && self[atom].range.is_nonzero()
        };
        let roots: BTreeSet<Monomial> = sum.monomials().map(|monomial| monomial.only(is_root)).collect();
        for root in roots.iter().filter(|root| !root.powers().is_empty()) {
            let quotient = self.factor(&sum.scaled(&root.inverse().into(), self.work)?)?;
            if self.range_of(&quotient).is_nonzero() {
                return Some(());
            }
        }
        None
    }

    /// A product with the same sign as a real one at every point. Atoms of known sign drop out, and the others get
    /// the exponent 1 or 2.
    pub(super) fn sign_pattern(&self, product: &Product) -> Option<Product> {
        let sign = if product.coefficient.is_negative() { -1 } else { i64::from(!product.is_zero()) };
        let mut pattern = Product::number(sign);
        for (atom, exponent) in product.monomial.powers() {
            let (range, is_even) = (self[*atom].range, exponent.is_even());
            let factor = match range.is_nonzero() {
                true if is_even || range.is_nonnegative() => Product::number(1),
                true if range.is_nonpositive() => Product::number(-1),
                _ => Product::power(*atom, if is_even { 2 } else { 1 }),
            };
            pattern = pattern.times(&factor)?;
        }
        Some(pattern)
    }
}
