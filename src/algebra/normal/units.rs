//! The choice of generators for values that are powers or multiples of one another.
//!
//! `exp(x)` and `exp(x/2)` must be powers of one generator, whose unit here is `1/2`. That is known only once both
//! have been read. A reading that finds a unit too coarse notes a finer one, and the term is read again.

use rustc_hash::FxHashMap;

use super::product::Product;
use crate::algebra::polynomial::{Polynomial, Variable, rational_gcd};
use crate::numbers::Rational;

/// The most units in an amount, which becomes a degree. A multiple angle expands to a dense polynomial, while a power
/// stays one term.
pub(super) const MAX_ANGLE_MULTIPLE: i64 = 64;
const MAX_POWER_MULTIPLE: i64 = 256;
/// The most generators in a family. A value that fits none of them gets one of its own, and shares it with nothing.
const MAX_MEMBERS: usize = 16;

/// Values that differ only in a rational amount.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Family {
    /// The sines and cosines of multiples of this.
    Angle(Product),
    /// The exponentials of multiples of this.
    Exponent(Product),
    /// The powers of this, which is not negative.
    Root(Polynomial),
    /// The powers of the cube root of this, which may have either sign.
    CubeRoot(Polynomial),
}

impl Family {
    fn max_multiple(&self) -> i64 {
        if matches!(self, Self::Angle(_)) { MAX_ANGLE_MULTIPLE } else { MAX_POWER_MULTIPLE }
    }
}

/// Names a request in a way that outlasts a reading: the node being read, and the count of its requests so far.
type Origin = (usize, usize);

struct Member {
    variable: Variable,
    unit: Rational,
    largest: Rational,
    origin: Origin,
}

pub(super) enum Multiple {
    /// The amount is this many units of a generator that exists.
    Known(Variable, i32),
    /// The amount is this many of a new unit, for which the caller makes and [registers](Units::register) a generator.
    New(Rational, i32),
}

/// What one reading hands on to the next.
#[derive(Default)]
pub(super) struct Hints {
    units: FxHashMap<Origin, Rational>,
    /// For the node of a gamma function, the greatest integer by which another one's argument is lower.
    pub(super) gamma_offsets: FxHashMap<usize, i64>,
    /// The `n` for which the rational multiples of π are multiples of `π / n`, or 0 if square roots express them all.
    pub(super) half_turn_parts: i64,
    /// Divisors that were found in large numbers.
    pub(super) divisors: Vec<Rational>,
}

#[derive(Default)]
pub(super) struct Units {
    pub(super) hints: Hints,
    /// Whether the hints have changed during this reading.
    pub(super) is_stale: bool,
    members: FxHashMap<Family, Vec<Member>>,
    origin: Origin,
}

impl Units {
    pub(super) fn new(hints: Hints) -> Self {
        Self { hints, ..Self::default() }
    }

    pub(super) fn start_node(&mut self, node: usize) {
        self.origin = (node, 0);
    }

    /// Expresses an amount other than zero as a multiple of a unit.
    pub(super) fn multiple(&mut self, family: &Family, amount: &Rational) -> Option<Multiple> {
        self.origin.1 += 1;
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
            let hint = self.hints.units.entry(member.origin).or_insert_with(|| unit.clone());
            *hint = rational_gcd(hint, &unit)?;
            self.is_stale = true;
        }
        let hinted = self.hints.units.get(&self.origin).and_then(|hint| rational_gcd(hint, amount));
        let unit = hinted.filter(|unit| count(amount, unit).is_some()).unwrap_or_else(|| amount.abs());
        let count = count(amount, &unit)?;
        Some(Multiple::New(unit, count))
    }

    /// Records the generator that was made for the last request.
    pub(super) fn register(&mut self, family: Family, variable: Variable, unit: Rational, amount: &Rational) {
        let members = self.members.entry(family).or_default();
        if members.len() < MAX_MEMBERS {
            members.push(Member { variable, unit, largest: amount.abs(), origin: self.origin });
        }
    }
}
