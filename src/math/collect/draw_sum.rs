//! The search for a small spelling of a sum, by taking common factors out of some of its terms.

use std::cmp::Reverse;

use super::Collector;
use super::polynomial::{Monomial, Sum};
use super::sketch::Drawing;
use crate::math::{Range, Rational};

/// Something that several terms of a sum may have in common.
#[derive(Clone, PartialEq)]
enum Shared {
    /// A base, and whether it is below the fraction line.
    Base(usize, bool),
    /// A coefficient's magnitude.
    Coefficient(Rational),
}

impl Shared {
    fn all_of(term: &Monomial) -> impl Iterator<Item = Self> {
        let coefficient = Some(term.coefficient.abs()).filter(|magnitude| !magnitude.is_one());
        let bases = term.factors.iter().map(|factor| Self::Base(factor.base, factor.exponent < 0));
        bases.chain(coefficient.map(Self::Coefficient))
    }

    fn is_in(&self, term: &Monomial) -> bool {
        Self::all_of(term).any(|shared| shared == *self)
    }
}

impl Collector {
    pub(super) fn draw_sum(&mut self, sum: &Sum) -> Option<Drawing> {
        if let Some(&known) = self.drawn_sums.get(sum) {
            return Some(known);
        }
        let mut best = self.draw_term_by_term(sum)?;
        // Recorded before the search, which may come back to this same sum.
        self.drawn_sums.insert(sum.clone(), best);
        if sum.terms().len() > 1 {
            for shared in self.most_promising(sum) {
                let factored = self.nested(|this| this.draw_factored(sum, &shared));
                best = self.sketch.best(best, factored);
            }
            *self.drawn_sums.get_mut(sum)? = best;
        }
        Some(best)
    }

    fn draw_term_by_term(&mut self, sum: &Sum) -> Option<Drawing> {
        self.spend(sum.steps())?;
        let Some((first, rest)) = sum.terms().split_first() else {
            return self.sketch.number(&Rational::ZERO);
        };
        rest.iter().try_fold(self.draw_monomial(first)?, |drawing, term| {
            let term = self.draw_monomial(term)?;
            self.sketch.add(drawing, term)
        })
    }

    fn draw_factored(&mut self, sum: &Sum, shared: &Shared) -> Option<Drawing> {
        let (sharing, others) = sum.split(|term| shared.is_in(term));
        let product = self.as_product(&sharing, Range::ALL)?;
        let product = self.draw_monomial(&product)?;
        if others.terms().is_empty() {
            return Some(product);
        }
        let others = self.draw_sum(&others)?;
        self.sketch.add(product, others)
    }

    /// The few things in common that would save most by being written once. A long sum gets fewer, since the
    /// search branches on each.
    fn most_promising(&self, sum: &Sum) -> Vec<Shared> {
        // Each with the set of terms that have it, among the first 64.
        let mut holders: Vec<(Shared, u64)> = Vec::new();
        for (position, term) in sum.terms().iter().enumerate().take(64) {
            for shared in Shared::all_of(term) {
                match holders.iter_mut().find(|(known, _)| *known == shared) {
                    Some((_, terms)) => *terms |= 1 << position,
                    None => holders.push((shared, 1 << position)),
                }
            }
        }
        let mut savings: Vec<(Shared, u64, u64)> = Vec::new();
        for (shared, terms) in holders.into_iter().filter(|(_, terms)| terms.count_ones() > 1) {
            let size = match shared {
                Shared::Base(base, _) => self.sketch.cost(self.bases[base].drawing).size,
                Shared::Coefficient(_) => 1,
            };
            let saving = size.saturating_add(1).saturating_mul((terms.count_ones() - 1).into());
            match savings.iter_mut().find(|(_, known, _)| *known == terms) {
                Some((_, _, total)) => *total = total.saturating_add(saving),
                None => savings.push((shared, terms, saving)),
            }
        }
        savings.sort_by_key(|&(_, _, saving)| Reverse(saving));
        let breadth = match sum.terms().len() {
            0..=5 => 3,
            6..=10 => 2,
            _ => 1,
        };
        savings.into_iter().take(breadth).map(|(shared, ..)| shared).collect()
    }
}
