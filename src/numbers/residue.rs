//! Arithmetic modulo a prime.

use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::numbers::Rational;

/// A Mersenne prime, so that reducing takes a shift and an addition.
const PRIME: u64 = (1 << 61) - 1;
/// 2^64 over the golden ratio, a multiplier that spreads neighbouring integers well.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Residue(u64);

impl Residue {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    /// Gives `None` if the prime divides the denominator.
    pub(crate) fn of(number: &Rational) -> Option<Self> {
        if let Some(integer) = number.to_i64() {
            return Some(Self(integer.rem_euclid(PRIME as i64) as u64));
        }
        let reduce = |integer: BigInt| integer.mod_floor(&PRIME.into()).to_u64().map(Self);
        let (numerator, denominator) = number.to_big();
        Some(reduce(numerator)? * reduce(denominator)?.pow(-1)?)
    }

    /// A fixed value for each `index` of each `point`, with no algebraic relation to the others.
    pub(crate) fn arbitrary(point: u64, index: usize) -> Self {
        let mixed = (point.wrapping_mul(SPREAD) ^ (index as u64 + 1)).wrapping_mul(SPREAD);
        Self((mixed ^ mixed >> 29).wrapping_mul(SPREAD) % PRIME)
    }

    pub(crate) fn power(self, exponent: u64) -> Self {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(Self::ONE, |result, bit| {
            if exponent >> bit & 1 == 1 { result * result * self } else { result * result }
        })
    }

    /// Gives `None` for a negative power of zero.
    pub(crate) fn pow(self, exponent: i64) -> Option<Self> {
        let base = if exponent < 0 { (self != Self::ZERO).then(|| self.power(PRIME - 2))? } else { self };
        Some(base.power(exponent.unsigned_abs()))
    }

    /// One of the square roots, if there are any. The prime is 3 modulo 4, so a power gives it.
    pub(crate) fn square_root(self) -> Option<Self> {
        Some(self.power(PRIME.div_ceil(4))).filter(|&root| root * root == self)
    }
}

impl Add for Residue {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        Self(sum.checked_sub(PRIME).unwrap_or(sum))
    }
}

impl Neg for Residue {
    type Output = Self;

    fn neg(self) -> Self {
        Self(PRIME - self.0) + Self::ZERO
    }
}

impl Mul for Residue {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self(product as u64 & PRIME) + Self((product >> PRIME.count_ones()) as u64)
    }
}
