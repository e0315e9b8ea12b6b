//! The search for a small expression for a sum, by taking common factors out of some of its terms.

use std::cmp::Reverse;

use super::arena::SignedExpr;
use super::state::Collector;
use super::sum::{Monomial, Sum};
use crate::numbers::{Range, Rational};

/// Something that several terms of a sum may have in common.
#[derive(Clone, PartialEq)]
enum Shared {
    /// A base, on one side of the fraction line.
    Base { base: usize, is_below: bool },
    /// A coefficient's magnitude.
    Coefficient(Rational),
}

/// A common part that may be taken out of a sum.
struct Candidate {
    shared: Shared,
    /// A bit for each term that has it.
    terms: u64,
    /// About how many nodes taking it out saves.
    saving: u64,
}

/// How many common parts are tried in a sum of this length. The search branches on each, so a long sum gets fewer.
fn breadth(term_count: usize) -> usize {
    match term_count {
        0..=5 => 3,
        6..=10 => 2,
        _ => 1,
    }
}

impl Shared {
    /// All that a term could have in common with another.
    fn all_of(term: &Monomial) -> impl Iterator<Item = Self> {
        let coefficient = Some(term.coefficient.abs()).filter(|magnitude| !magnitude.is_one());
        let bases =
            term.factors.iter().map(|factor| Self::Base { base: factor.base, is_below: factor.exponent < 0 });
        bases.chain(coefficient.map(Self::Coefficient))
    }

    fn is_in(&self, term: &Monomial) -> bool {
        Self::all_of(term).any(|shared| shared == *self)
    }
}

impl Collector<'_> {
    /// The best expression found for a sum: term by term, or with one of a few common parts taken out.
    pub(super) fn emit_sum(&mut self, sum: &Sum) -> Option<SignedExpr> {
        if let Some(&known) = self.emitted_sums.get(sum) {
            return Some(known);
        }
        let mut best = self.emit_term_by_term(sum)?;
        // Recorded before the search, which may come back to this same sum.
        self.emitted_sums.insert(sum.clone(), best);
        if sum.terms().len() > 1 {
            for shared in self.most_promising(sum) {
                let factored = self.nested(|this| this.emit_factored(sum, &shared));
                best = self.arena.best(best, factored);
            }
            *self.emitted_sums.get_mut(sum)? = best;
        }
        Some(best)
    }

    fn emit_term_by_term(&mut self, sum: &Sum) -> Option<SignedExpr> {
        self.spend(sum.steps())?;
        let Some((first, rest)) = sum.terms().split_first() else {
            return self.arena.number(&Rational::ZERO);
        };
        let mut expr = self.emit_monomial(first)?;
        for term in rest {
            let term = self.emit_monomial(term)?;
            expr = self.arena.add(expr, term)?;
        }
        Some(expr)
    }

    /// The sum as `shared * (...) + others`.
    fn emit_factored(&mut self, sum: &Sum, shared: &Shared) -> Option<SignedExpr> {
        let (sharing, others) = sum.split(|term| shared.is_in(term));
        let product = self.as_product(&sharing, Range::ALL)?;
        let product = self.emit_monomial(&product)?;
        if others.terms().is_empty() {
            return Some(product);
        }
        let others = self.emit_sum(&others)?;
        self.arena.add(product, others)
    }

    /// The few common parts that would save most by being written once.
    fn most_promising(&self, sum: &Sum) -> Vec<Shared> {
        // Each part with a bit for every term that has it. Terms beyond the width of the mask are not counted.
        let mut holders: Vec<(Shared, u64)> = Vec::new();
        for (position, term) in sum.terms().iter().enumerate().take(u64::BITS as usize) {
            for shared in Shared::all_of(term) {
                match holders.iter_mut().find(|(known, _)| *known == shared) {
                    Some((_, terms)) => *terms |= 1 << position,
                    None => holders.push((shared, 1 << position)),
                }
            }
        }
        // Parts that are in the same terms come out together, so their savings add up.
        let mut candidates: Vec<Candidate> = Vec::new();
        for (shared, terms) in holders.into_iter().filter(|(_, terms)| terms.count_ones() > 1) {
            let size = match shared {
                Shared::Base { base, .. } => self.arena.cost(self.bases[base].expr).size,
                Shared::Coefficient(_) => 1,
            };
            // Every term but one loses the part and its operator.
            let saving = size.saturating_add(1).saturating_mul((terms.count_ones() - 1).into());
            match candidates.iter_mut().find(|known| known.terms == terms) {
                Some(known) => known.saving = known.saving.saturating_add(saving),
                None => candidates.push(Candidate { shared, terms, saving }),
            }
        }
        candidates.sort_by_key(|candidate| Reverse(candidate.saving));
        candidates.into_iter().take(breadth(sum.terms().len())).map(|candidate| candidate.shared).collect()
    }
}
