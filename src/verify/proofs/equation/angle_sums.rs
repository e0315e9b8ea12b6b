//! Sums of inverse circular functions that are rational multiples of π, such as `atan(1/2) + atan(1/3)`.

use num_bigint::BigInt;
use num_integer::Integer;

use super::atom_table::{AtomTable, Kind};
use super::polynomial::{AtomId, Polynomial, Product};
use super::require;
use super::signs::image;
use crate::numbers::Operator::*;
use crate::numbers::{Range, Rational};

/// The most angles of one sum that are combined. Every subset of them is tried.
const MAX_ANGLES: usize = 10;
/// The most parts into which a quarter turn is divided.
const MAX_PARTS: i64 = 12;
/// The most whole numbers of quarter turns among which the sine and the cosine can still pick one.
const MAX_CANDIDATES: f64 = 8.0;
/// The most work for one search, which is repeated for each reading of each case.
const MAX_WORK: usize = 1_000_000;
/// The range of a constant angle is narrower than this, in radians, by a wide margin.
const MAX_WIDTH_OF_CONSTANT: f64 = 0.25;

impl AtomTable<'_> {
    /// Finds such relations among the angles of the sums read so far, and lets each replace one of its angles.
    pub(super) fn relate_angles(&mut self) -> Option<()> {
        let atoms = (0..self.applications.len()).filter_map(|number| self.find(&Kind::Opaque(number)));
        let angles: Vec<AtomId> = atoms.filter(|&atom| self.is_angle(atom)).collect();
        require(!angles.is_empty())?;
        // Most equations need no such relation, so the search must leave them their work.
        self.work.portion(self.effort.min(MAX_WORK), || self.search_sums(&angles))
    }

    /// Tries each constant angle alone, and then the angles that share a coefficient in some sum.
    fn search_sums(&mut self, angles: &[AtomId]) -> Option<()> {
        for &angle in angles {
            // An angle with a wide range has a variable argument, and so is no constant by itself.
            if self[angle].range.high() - self[angle].range.low() < MAX_WIDTH_OF_CONSTANT {
                self.solve_for_angle(&Product::power(angle, 1).into());
            }
        }
        let mut sums = Vec::new();
        // The latest sum is the difference of the sides, which has the fewest angles that do not matter.
        for divisor in self.divisors.iter().rev() {
            let sum = self.sum_of(divisor.atom)?;
            self.work.spend(sum.len())?;
            sums.extend(sum.grouped(|atom| !self.is_angle(atom)).into_values());
        }
        sums.iter().try_for_each(|sum| self.search_subsets(sum))
    }

    /// Tries two or more of the terms of a sum that are single angles. Small subsets go first, as they take far less work.
    fn search_subsets(&mut self, sum: &Polynomial) -> Option<()> {
        let is_open =
            |term: &Product| term.monomial.as_atom().is_some_and(|atom| self[atom].replacement.is_none());
        let terms: Vec<Product> = sum.terms().filter(is_open).take(MAX_ANGLES).collect();
        self.work.spend(1 << terms.len())?;
        let mut subsets: Vec<u32> =
            (0..1_u32 << terms.len()).filter(|subset| subset.count_ones() > 1).collect();
        subsets.sort_by_key(|subset| subset.count_ones());
        // The terms that are in a relation already, as bits.
        let mut related = 0;
        for subset in subsets {
            let chosen = terms.iter().enumerate().filter(|(place, _)| subset >> place & 1 == 1);
            let chosen = Polynomial::sum(chosen.map(|(_, term)| term.clone()))?;
            self.work.spend(chosen.len())?;
            if subset & related == 0 && self.solve_for_angle(&chosen).is_some() {
                related |= subset;
            }
        }
        Some(())
    }

    /// Whether an atom is an inverse circular function that has a value at every point.
    fn is_angle(&self, atom: AtomId) -> bool {
        let Kind::Opaque(number) = self[atom].kind else { return false };
        matches!(self.applications[number].op.as_operator(), Some(Asin | Acos | Atan | Atan2))
            && self.is_total(atom)
    }

    /// Replaces the leading angle of a sum, if the sum is a rational multiple of π.
    fn solve_for_angle(&mut self, sum: &Polynomial) -> Option<()> {
        let leading = sum.leading()?;
        let monic = sum.scaled(&Product::number(leading.coefficient.recip()?), self.work)?;
        let denominators = monic.terms().map(|term| term.coefficient.to_big().1);
        let scale = Rational::from_big(denominators.reduce(|a, b| a.lcm(&b))?, BigInt::from(1))?;
        for parts in 1..=MAX_PARTS {
            let scale = scale.checked_mul(&parts.into())?;
            let multiple = monic.scaled(&Product::number(scale.clone()), self.work)?;
            let range = self.range_of_sum(&multiple)?.div(image(HalfPi, Range::ALL));
            let (low, high) = (range.low().ceil(), range.high().floor());
            require(high - low < MAX_CANDIDATES && low.abs() < f64::from(i32::MAX))?;
            let Some(count) = self.quarter_turns(&multiple, low as i64..=high as i64) else { continue };

            let half_turns = Rational::new(count, 2)?.checked_div(&scale)?;
            let known = self.constant(Pi).times(&Product::number(half_turns))?;
            let mut angle = Polynomial::sum([known, leading.monomial.clone().into()])?;
            angle.add_multiple(&Product::number(-1), &monic, self.work)?;
            let angle = self.factor(&angle)?;
            return self.replace(leading.monomial.as_atom()?, angle);
        }
        None
    }

    /// The number of quarter turns that an angle is, given all whole numbers that its range allows.
    ///
    /// Where the sine of `angle - k π/2` is zero and its cosine is not negative, `angle` is `k` quarter turns plus
    /// whole turns. There are none of those if no other candidate differs from `k` by a multiple of 4.
    fn quarter_turns(
        &mut self,
        angle: &Polynomial,
        candidates: std::ops::RangeInclusive<i64>,
    ) -> Option<i64> {
        let is_alone = |count: &i64| !candidates.contains(&(count - 4)) && !candidates.contains(&(count + 4));
        require(candidates.clone().any(|count| is_alone(&count)))?;
        let angle = self.factor(angle)?;
        let (cosine, sine) = (self.circular(Cos, &angle, true)?, self.circular(Sin, &angle, true)?);
        candidates.clone().filter(is_alone).find(|count| {
            let (along, across) = if count % 2 == 0 { (&cosine, &sine) } else { (&sine, &cosine) };
            let range = self.range_of(along);
            across.is_zero()
                && if count.rem_euclid(4) < 2 { range.is_nonnegative() } else { range.is_nonpositive() }
        })
    }
}
