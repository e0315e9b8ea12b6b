//! Finds a contradiction among the ranges of sums that no single range shows, as in `x < y`, `y < z` and `z < x`.
//!
//! Each monomial is taken for an unknown of its own, which leaves linear inequalities. Fourier-Motzkin elimination
//! decides those exactly. A complex monomial stands for its real part, which is enough because the sums are real.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;

use super::atom_table::AtomTable;
use super::polynomial::{Monomial, Polynomial, Product};
use super::work::Work;
use crate::numbers::{Range, Rational};

/// A lower bound. Of two bounds, the greater one says more.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Bound {
    value: Rational,
    is_strict: bool,
}

impl Bound {
    /// The lower bound of a range, if it has one.
    fn below(range: Range) -> Option<Self> {
        let (numerator, denominator) = BigRational::from_float(range.low())?.into();
        let value = Rational::from_big(numerator, denominator)?;
        Some(Self { is_strict: value.is_zero() && range.is_nonzero(), value })
    }
}

#[derive(Default)]
struct Inequalities {
    /// By leading monomial, sums and their lower bounds. A sum has no constant term, and its leading coefficient is 1
    /// or -1.
    rows: BTreeMap<Monomial, BTreeMap<Polynomial, Bound>>,
    are_contradictory: bool,
}

impl Inequalities {
    /// Records both ends of a sum's range. The upper end is a lower bound of the negated sum.
    fn add_range(&mut self, sum: &Polynomial, range: Range, work: &Work<'_>) -> Option<()> {
        for (sign, range) in [(1, range), (-1, range.neg())] {
            if let Some(bound) = Bound::below(range) {
                self.add(sum.scaled(&Product::number(sign), work)?, bound, work)?;
            }
        }
        Some(())
    }

    /// Records a lower bound of a sum, unless a stronger one is known. A constant sum is just compared with it.
    fn add(&mut self, mut sum: Polynomial, Bound { value, is_strict }: Bound, work: &Work<'_>) -> Option<()> {
        let constant = sum.constant_term();
        sum.add(constant.negated())?;
        let value = value.checked_sub(&constant.coefficient)?;
        work.spend(Product::number(value.clone()).weight())?;
        let Some(leading) = sum.leading() else {
            self.are_contradictory |= value.is_positive() || (value.is_zero() && is_strict);
            return Some(());
        };
        let scale = leading.coefficient.abs().recip()?;
        let bound = Bound { value: value.checked_mul(&scale)?, is_strict };
        let sum = sum.scaled(&Product::number(scale), work)?;
        let known = self.rows.entry(leading.monomial).or_default().entry(sum).or_insert(bound.clone());
        *known = bound.max(known.clone());
        Some(())
    }

    /// Removes the unknowns from the highest down, by adding up each two rows in which one has opposite signs.
    fn eliminate(&mut self, work: &Work<'_>) -> Option<()> {
        while !self.are_contradictory
            && let Some((_, rows)) = self.rows.pop_last()
        {
            let (rising, falling): (Vec<_>, Vec<_>) =
                rows.iter().partition(|(sum, _)| sum.leading().is_some_and(|it| it.coefficient.is_one()));
            for &(first, first_bound) in &rising {
                for &(second, second_bound) in &falling {
                    let mut sum = first.clone();
                    sum.add_multiple(&Product::number(1), second, work)?;
                    let value = first_bound.value.checked_add(&second_bound.value)?;
                    let is_strict = first_bound.is_strict || second_bound.is_strict;
                    self.add(sum, Bound { value, is_strict }, work)?;
                }
            }
        }
        Some(())
    }
}

impl AtomTable<'_> {
    /// Whether no point satisfies all of these: the range of each total sum, the range that comes with each of
    /// `products`, and the range of each monomial in them. The products must be real and total.
    pub(super) fn has_contradictory_sums<'p>(
        &mut self,
        products: impl Iterator<Item = (&'p Product, Range)>,
    ) -> bool {
        let atoms = self.divisors.iter().map(|divisor| divisor.atom).filter(|&atom| self.is_total(atom));
        let sums = atoms.filter_map(|atom| Some((self.sum_of(atom)?.clone(), self[atom].range)));
        let mut sums: Vec<_> =
            sums.chain(products.map(|(product, range)| (product.clone().into(), range))).collect();
        sums.retain(|(_, range)| range.low().is_finite() || range.high().is_finite());
        let mut inequalities = Inequalities::default();
        self.attempt(|table| {
            table.list_inequalities(&sums, &mut inequalities)?;
            inequalities.eliminate(table.work)
        });
        inequalities.are_contradictory
    }

    /// Adds the range of each sum, multiplied out, and then that of each monomial in them.
    fn list_inequalities(
        &mut self,
        sums: &[(Polynomial, Range)],
        inequalities: &mut Inequalities,
    ) -> Option<()> {
        let mut unknowns = BTreeSet::new();
        for (sum, range) in sums {
            let sum = self.expand(sum)?;
            inequalities.add_range(&sum, *range, self.work)?;
            unknowns.extend(sum.monomials().cloned());
        }
        for unknown in unknowns {
            let unknown = Polynomial::from(Product::from(unknown));
            let range = self.range_of_sum(&unknown)?;
            inequalities.add_range(&unknown, range, self.work)?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests;
