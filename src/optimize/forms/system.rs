//! A program as nested sums of products, with no brackets inside either.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::monomial::{Factor, Monomial, common_exponent, content};
use crate::numbers::Rational;
use crate::optimize::dag::Op;

/// What a monomial has powers of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Base {
    /// A leaf or a function of `parts`; `None` for their sum.
    pub op: Option<Op>,
    pub parts: Vec<Monomial>,
}

/// Distinct bases, each made of earlier ones, and the outputs.
#[derive(Clone, Debug, Default)]
pub(super) struct System {
    pub bases: Vec<Base>,
    /// The hash and the number of each base.
    hashcons: HashTable<(u64, u32)>,
    pub roots: Vec<Monomial>,
}

impl System {
    /// The number of a base, which is added if it is new.
    pub fn insert(&mut self, base: Base) -> u32 {
        let hash = FxBuildHasher.hash_one(&base);
        let is_same = |&(other, number): &(u64, u32)| other == hash && self.bases[number as usize] == base;
        let entry =
            self.hashcons.entry(hash, is_same, |entry| entry.0).or_insert((hash, self.bases.len() as u32));
        let number = entry.get().1;
        if number as usize == self.bases.len() {
            self.bases.push(base);
        }
        number
    }

    /// The first power of the base with this operation and these parts.
    pub fn atom(&mut self, op: Option<Op>, parts: Vec<Monomial>) -> Monomial {
        Monomial::power(self.insert(Base { op, parts }), 1)
    }

    /// The terms of a base that is a sum.
    pub fn terms(&self, base: u32) -> Option<&[Monomial]> {
        let base = &self.bases[base as usize];
        base.op.is_none().then_some(&base.parts)
    }

    /// A collected sum as one monomial: what its terms have in common, times a base for the rest. Multiples of one
    /// sum get the same base.
    pub fn sum(&mut self, mut terms: Vec<Monomial>) -> Option<Monomial> {
        if terms.len() <= 1 {
            return Some(terms.pop().unwrap_or(Monomial::number(Rational::ZERO)));
        }
        let mut outer = Monomial { coefficient: scale(&terms), factors: content(&terms, common_exponent) };
        for term in &mut terms {
            if !outer.coefficient.is_one() {
                term.coefficient = term.coefficient.checked_div(&outer.coefficient)?;
            }
            if !outer.factors.is_empty() {
                for factor in &mut term.factors {
                    factor.exponent -= outer.exponent_of(factor.base);
                }
                term.factors.retain(|factor| factor.exponent != 0);
            }
        }
        let base = self.insert(Base { op: None, parts: terms });
        match outer.factors.binary_search_by_key(&base, |factor| factor.base) {
            Ok(position) if outer.factors[position].exponent == -1 => {
                outer.factors.remove(position);
            }
            Ok(position) => outer.factors[position].exponent += 1,
            Err(position) => outer.factors.insert(position, Factor { base, exponent: 1 }),
        }
        Some(outer)
    }

    /// The bases that the outputs need, with their numbers.
    pub fn used_bases(&self) -> impl Iterator<Item = (usize, &Base)> {
        let mut is_used = vec![false; self.bases.len()];
        let mark = |is_used: &mut [bool], monomials: &[Monomial]| {
            monomials.iter().flat_map(|m| &m.factors).for_each(|factor| is_used[factor.base as usize] = true);
        };
        mark(&mut is_used, &self.roots);
        for (number, base) in self.bases.iter().enumerate().rev() {
            if is_used[number] {
                mark(&mut is_used, &base.parts);
            }
        }
        self.bases.iter().enumerate().filter(move |&(number, _)| is_used[number])
    }

    /// The parts of those bases, and then the outputs.
    pub fn used_monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.used_bases().flat_map(|(_, base)| &base.parts).chain(&self.roots)
    }
}

/// The number to divide a sum by, so that the most coefficients become 1 and the first positive.
fn scale(terms: &[Monomial]) -> Rational {
    let magnitudes = terms.iter().filter(|term| !term.factors.is_empty()).map(|term| term.coefficient.abs());
    let commonest = if terms.len() == 2 {
        magnitudes.min()
    } else {
        let mut magnitudes: Vec<Rational> = magnitudes.collect();
        magnitudes.sort_unstable();
        magnitudes.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len()).map(|run| run[0].clone())
    };
    let magnitude = commonest.unwrap_or(Rational::ONE);
    if terms[0].coefficient.is_negative() { -&magnitude } else { magnitude }
}
