//! The choice of generators for values that are powers or multiples of one another.
//!
//! `exp(x)` and `exp(x/2)` must be powers of one generator, whose unit here is `1/2`. That is known only once both
//! have been read. A reading that finds a unit too coarse notes a finer one, and the term is read again.

use rustc_hash::FxHashMap;

use super::product::Product;
use crate::algebra::polynomial::{Polynomial, Variable, rational_gcd};
use crate::numbers::Rational;

/// The most units in an angle. It is low because a multiple angle expands to a dense polynomial of that degree.
pub(super) const MAX_ANGLE_MULTIPLE: i64 = 64;
/// The most units in an exponent. A power of a generator stays one term, so this can be higher.
const MAX_POWER_MULTIPLE: i64 = 256;
/// The most generators in a family. A value that fits none of them gets one of its own, and shares it with nothing.
const MAX_MEMBERS: usize = 16;

/// Values that differ only in a rational amount.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum UnitFamily {
    /// The sines and cosines of multiples of this.
    Angle(Product),
    /// The exponentials of multiples of this.
    Exponent(Product),
    /// The powers of this, which is not negative.
    Root(Polynomial),
    /// The powers of the cube root of this, which may have either sign.
    CubeRoot(Polynomial),
}

impl UnitFamily {
    fn max_multiple(&self) -> i64 {
        if matches!(self, Self::Angle(_)) { MAX_ANGLE_MULTIPLE } else { MAX_POWER_MULTIPLE }
    }
}

/// Names a call of [`Units::multiple`] in a way that stays the same from one reading to the next.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct UnitRequest {
    /// The node that is being read.
    node: usize,
    /// How many calls that node has made.
    count: usize,
}

/// A generator of a family.
struct UnitGenerator {
    variable: Variable,
    /// The amount that the generator itself stands for.
    unit: Rational,
    /// The largest amount that has been asked of it, which limits how fine the unit can become.
    largest: Rational,
    /// The request for which it was made.
    request: UnitRequest,
}

/// An amount as a whole number of units.
pub(super) enum Multiple {
    /// The amount is this many units of a generator that exists.
    Known(Variable, i32),
    /// The amount is this many of a new unit, for which the caller makes and [registers](Units::register) a generator.
    New(Rational, i32),
}

/// What one reading hands on to the next.
#[derive(Default)]
pub(super) struct Hints {
    /// For a request that made a generator, the finer unit that later requests needed.
    units: FxHashMap<UnitRequest, Rational>,
    /// For the node of a gamma function, the greatest integer by which another one's argument is lower.
    pub(super) gamma_offsets: FxHashMap<usize, i64>,
    /// The `n` for which the rational multiples of π are multiples of `π / n`, or 0 if square roots express them all.
    pub(super) half_turn_parts: i64,
    /// Divisors that were found in large numbers.
    pub(super) divisors: Vec<Rational>,
}

/// The generators of each family in one reading.
#[derive(Default)]
pub(super) struct Units {
    pub(super) hints: Hints,
    /// Whether the hints have changed during this reading.
    pub(super) is_stale: bool,
    members: FxHashMap<UnitFamily, Vec<UnitGenerator>>,
    request: UnitRequest,
}

impl Units {
    pub(super) fn new(hints: Hints) -> Self {
        Self { hints, ..Self::default() }
    }

    pub(super) fn start_node(&mut self, node: usize) {
        self.request = UnitRequest { node, count: 0 };
    }

    /// Expresses an amount other than zero as a multiple of a unit.
    pub(super) fn multiple(&mut self, family: &UnitFamily, amount: &Rational) -> Option<Multiple> {
        self.request.count += 1;
        let count = |amount: &Rational, unit: &Rational| {
            let count = amount.checked_div(unit)?.to_i64()?;
            (count.abs() <= family.max_multiple()).then_some(count as i32)
        };
        for member in self.members.get_mut(family).into_iter().flatten() {
            let (unit, largest) =
                (rational_gcd(&member.unit, amount)?, amount.abs().max(member.largest.clone()));
            if count(&largest, &unit).is_none() {
                continue;
            }
            member.largest = largest;
            if unit == member.unit {
                return Some(Multiple::Known(member.variable, count(amount, &unit)?));
            }
            let hint = self.hints.units.entry(member.request).or_insert_with(|| unit.clone());
            *hint = rational_gcd(hint, &unit)?;
            self.is_stale = true;
        }
        let hinted = self.hints.units.get(&self.request).and_then(|hint| rational_gcd(hint, amount));
        let unit = hinted.filter(|unit| count(amount, unit).is_some()).unwrap_or_else(|| amount.abs());
        let count = count(amount, &unit)?;
        Some(Multiple::New(unit, count))
    }

    /// Records the generator that was made for the last request.
    pub(super) fn register(
        &mut self,
        family: UnitFamily,
        variable: Variable,
        unit: Rational,
        amount: &Rational,
    ) {
        let members = self.members.entry(family).or_default();
        if members.len() < MAX_MEMBERS {
            members.push(UnitGenerator { variable, unit, largest: amount.abs(), request: self.request });
        }
    }
}
