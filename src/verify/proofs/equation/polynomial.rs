//! Sums of products of atoms to rational powers, as formal expressions.
//!
//! The checker keeps its own polynomial on purpose: a mistake in one shared with the algebra would confirm itself.
//!
//! A function gives `None` where a number would be too large or the work runs out.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::work::Work;
use crate::numbers::Rational;

/// Names an atom. Algebraic numbers come first, so that the order of monomials treats them as coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct AtomId {
    /// False for an algebraic number, such as the 2 in `sqrt(2)`. Other constants, such as π, count as variables.
    pub(super) is_variable: bool,
    /// Its place in the table of atoms. An atom comes after those that it is made of.
    pub(super) index: usize,
}

/// Atoms in descending order, each with an exponent other than zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Monomial(Vec<(AtomId, Rational)>);

impl Monomial {
    pub(super) fn power(atom: AtomId, exponent: Rational) -> Self {
        Self(if exponent.is_zero() { Vec::new() } else { vec![(atom, exponent)] })
    }

    pub(super) fn powers(&self) -> &[(AtomId, Rational)] {
        &self.0
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = AtomId> + Clone {
        self.0.iter().map(|&(atom, _)| atom)
    }

    pub(super) fn exponent(&self, atom: AtomId) -> &Rational {
        self.0.binary_search_by(|(own, _)| atom.cmp(own)).map_or(&Rational::ZERO, |place| &self.0[place].1)
    }

    /// The atom that this is the first power of, if it is.
    pub(super) fn as_atom(&self) -> Option<AtomId> {
        if let [(atom, Rational::ONE)] = self.0[..] { Some(atom) } else { None }
    }

    /// The powers that `keep` accepts.
    pub(super) fn only(&self, keep: impl Fn(AtomId, &Rational) -> bool) -> Self {
        Self(self.0.iter().filter(|(atom, exponent)| keep(*atom, exponent)).cloned().collect())
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        // Merges the two sorted lists.
        let mut powers = Vec::with_capacity(self.0.len() + other.0.len());
        let mut rest = other.0.iter().peekable();
        for (atom, exponent) in &self.0 {
            while let Some(power) = rest.next_if(|(next, _)| next > atom) {
                powers.push(power.clone());
            }
            let exponent = match rest.next_if(|(next, _)| next == atom) {
                Some((_, more)) => exponent.checked_add(more)?,
                None => exponent.clone(),
            };
            if !exponent.is_zero() {
                powers.push((*atom, exponent));
            }
        }
        powers.extend(rest.cloned());
        Some(Self(powers))
    }

    pub(super) fn inverse(&self) -> Self {
        Self(self.0.iter().map(|(atom, exponent)| (*atom, -exponent)).collect())
    }
}

/// The lexicographic order, which multiplication keeps.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let shared = self.0.iter().zip(&other.0).take_while(|(a, b)| a == b).count();
        match (self.0.get(shared), other.0.get(shared)) {
            (None, None) => Ordering::Equal,
            (Some((_, own)), None) => own.cmp(&Rational::ZERO),
            (None, Some((_, theirs))) => Rational::ZERO.cmp(theirs),
            // The higher atom decides. A monomial that lacks it has it to the power 0.
            (Some((own_atom, own)), Some((their_atom, theirs))) => match own_atom.cmp(their_atom) {
                Ordering::Equal => own.cmp(theirs),
                Ordering::Greater => own.cmp(&Rational::ZERO),
                Ordering::Less => Rational::ZERO.cmp(theirs),
            },
        }
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A number times a monomial. Zero has no atoms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub(super) coefficient: Rational,
    pub(super) monomial: Monomial,
}

impl Product {
    pub(super) fn number(number: impl Into<Rational>) -> Self {
        Self { coefficient: number.into(), monomial: Monomial::default() }
    }

    pub(super) fn power(atom: AtomId, exponent: impl Into<Rational>) -> Self {
        Monomial::power(atom, exponent.into()).into()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub(super) fn as_number(&self) -> Option<&Rational> {
        self.monomial.0.is_empty().then_some(&self.coefficient)
    }

    pub(super) fn negated(&self) -> Self {
        Self { coefficient: -&self.coefficient, monomial: self.monomial.clone() }
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let coefficient = self.coefficient.checked_mul(&other.coefficient)?;
        let monomial =
            if coefficient.is_zero() { Monomial::default() } else { self.monomial.times(&other.monomial)? };
        Some(Self { coefficient, monomial })
    }

    pub(super) fn over(&self, other: &Self) -> Option<Self> {
        self.times(&other.pow(&(-1).into())?)
    }

    /// The exponent must be an integer.
    pub(super) fn pow(&self, exponent: &Rational) -> Option<Self> {
        let powers = self.monomial.0.iter().filter(|_| !exponent.is_zero());
        let powers = powers.map(|(atom, own)| Some((*atom, own.checked_mul(exponent)?)));
        let monomial = Monomial(powers.collect::<Option<_>>()?);
        Some(Self { coefficient: self.coefficient.checked_pow(exponent)?, monomial })
    }

    /// The units of work in copying or multiplying it.
    pub(super) fn weight(&self) -> usize {
        let words = self.coefficient.bits() as usize / 64;
        1 + self.monomial.0.len() + words * (4 + words / 16)
    }
}

impl From<Monomial> for Product {
    fn from(monomial: Monomial) -> Self {
        Self { coefficient: Rational::ONE, monomial }
    }
}

/// Monomials, each with a coefficient other than zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Polynomial(BTreeMap<Monomial, Rational>);

/// For each atom of a polynomial, its lowest and its highest exponent. A term without it counts as 0.
pub(super) type Spans = BTreeMap<AtomId, [Rational; 2]>;

impl Polynomial {
    pub(super) fn sum(terms: impl IntoIterator<Item = Product>) -> Option<Self> {
        let mut sum = Self::default();
        for term in terms {
            sum.add(term)?;
        }
        Some(sum)
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// From the lowest to the leading one.
    pub(super) fn terms(&self) -> impl DoubleEndedIterator<Item = Product> {
        self.0
            .iter()
            .map(|(monomial, number)| Product { coefficient: number.clone(), monomial: monomial.clone() })
    }

    pub(super) fn leading(&self) -> Option<Product> {
        self.terms().next_back()
    }

    pub(super) fn constant_term(&self) -> Product {
        Product::number(self.0.get(&Monomial::default()).cloned().unwrap_or(Rational::ZERO))
    }

    pub(super) fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.0.keys()
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = AtomId> {
        self.monomials().flat_map(Monomial::atoms)
    }

    /// The polynomial as a product, if it has at most one term.
    pub(super) fn as_product(&self) -> Option<Product> {
        (self.len() < 2).then(|| self.leading().unwrap_or(Product::number(0)))
    }

    pub(super) fn add(&mut self, term: Product) -> Option<()> {
        match self.0.entry(term.monomial) {
            Entry::Vacant(_) if term.coefficient.is_zero() => {}
            Entry::Vacant(place) => {
                place.insert(term.coefficient);
            }
            Entry::Occupied(mut place) => match place.get().checked_add(&term.coefficient)? {
                Rational::ZERO => {
                    place.remove();
                }
                sum => *place.get_mut() = sum,
            },
        }
        Some(())
    }

    /// Adds `factor` times `other`.
    pub(super) fn add_multiple(&mut self, factor: &Product, other: &Self, work: &Work<'_>) -> Option<()> {
        other.terms().try_for_each(|term| {
            let term = term.times(factor)?;
            work.spend(term.weight())?;
            self.add(term)
        })
    }

    pub(super) fn scaled(&self, factor: &Product, work: &Work<'_>) -> Option<Self> {
        let mut scaled = Self::default();
        scaled.add_multiple(factor, self, work)?;
        Some(scaled)
    }

    pub(super) fn times(&self, other: &Self, work: &Work<'_>) -> Option<Self> {
        let mut product = Self::default();
        for term in self.terms() {
            product.add_multiple(&term, other, work)?;
        }
        Some(product)
    }

    pub(super) fn spans(&self) -> Spans {
        /// The exponents of one atom, in the terms that have it.
        struct Seen<'a> {
            low: &'a Rational,
            high: &'a Rational,
            terms: usize,
        }
        let mut by_atom = BTreeMap::new();
        for (atom, exponent) in self.monomials().flat_map(Monomial::powers) {
            let seen = by_atom.entry(*atom).or_insert(Seen { low: exponent, high: exponent, terms: 0 });
            seen.low = seen.low.min(exponent);
            seen.high = seen.high.max(exponent);
            seen.terms += 1;
        }
        let span = |Seen { low, high, terms }: Seen<'_>| {
            if terms == self.len() {
                [low.clone(), high.clone()]
            } else {
                [low.clone().min(Rational::ZERO), high.clone().max(Rational::ZERO)]
            }
        };
        by_atom.into_iter().map(|(atom, seen)| (atom, span(seen))).collect()
    }

    /// The monomial that all terms have in common: the lowest power of each atom that `counts` accepts. Dividing by
    /// it also clears those atoms from denominators.
    pub(super) fn content(&self, counts: impl Fn(AtomId) -> bool) -> Monomial {
        let lowest = self.spans().into_iter().rev().map(|(atom, [low, _])| (atom, low));
        Monomial(lowest.filter(|(atom, low)| !low.is_zero() && counts(*atom)).collect())
    }

    /// For each monomial in the atoms that `is_outer` picks, the polynomial that multiplies it.
    pub(super) fn grouped(&self, is_outer: impl Fn(AtomId) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups: BTreeMap<Monomial, Self> = BTreeMap::new();
        for (monomial, number) in &self.0 {
            let group = groups.entry(monomial.only(|atom, _| is_outer(atom))).or_default();
            group.0.insert(monomial.only(|atom, _| !is_outer(atom)), number.clone());
        }
        groups
    }
}

impl From<Product> for Polynomial {
    fn from(term: Product) -> Self {
        if term.is_zero() {
            Self::default()
        } else {
            Self(BTreeMap::from([(term.monomial, term.coefficient)]))
        }
    }
}

#[cfg(test)]
mod tests;
