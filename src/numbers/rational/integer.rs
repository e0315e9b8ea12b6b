//! What only integers have: division with a remainder, common divisors, and bits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, One, Signed};

use super::Repr;
use crate::numbers::Rational;

impl Rational {
    /// The quotient that leaves a remainder in `0..|divisor|`.
    pub(crate) fn div_euclid(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, i64::div_euclid, Euclid::div_euclid)
    }

    /// The remainder of [`div_euclid`](Self::div_euclid).
    pub(crate) fn rem_euclid(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, i64::rem_euclid, Euclid::rem_euclid)
    }

    /// The quotient, rounded toward zero.
    pub(crate) fn div_trunc(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, |a, b| a / b, |a, b| a / b)
    }

    /// The remainder of [`div_trunc`](Self::div_trunc), which has the sign of the dividend.
    pub(crate) fn rem_trunc(&self, divisor: &Self) -> Option<Self> {
        self.divide(divisor, |a, b| a % b, |a, b| a % b)
    }

    /// `None` unless both are integers and the divisor is not zero.
    #[inline]
    fn divide(
        &self,
        divisor: &Self,
        small: fn(i64, i64) -> i64,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Option<Self> {
        // A small number is never `i64::MIN`, so the quotient cannot overflow.
        if divisor.is_zero() { None } else { self.on_integers(divisor, small, big) }
    }

    /// `None` unless both are integers.
    #[inline]
    pub(crate) fn on_integers(
        &self,
        other: &Self,
        small: fn(i64, i64) -> i64,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Option<Self> {
        match (self.to_i64(), other.to_i64()) {
            (Some(a), Some(b)) => Some(small(a, b).into()),
            _ if !self.is_integer() || !other.is_integer() => None,
            _ => Self::from_reduced(big(&self.to_big().0, &other.to_big().0), BigInt::one()),
        }
    }

    /// The greatest common divisor of two integers, which is not negative.
    pub(crate) fn gcd(&self, other: &Self) -> Option<Self> {
        self.on_integers(other, |a, b| a.gcd(&b), Integer::gcd)
    }

    /// Their least common multiple, likewise.
    pub(crate) fn lcm(&self, other: &Self) -> Option<Self> {
        let divisor = self.gcd(other)?;
        if divisor.is_zero() {
            Some(divisor)
        } else {
            Some(self.div_euclid(&divisor)?.checked_mul(other)?.abs())
        }
    }

    /// The position of the highest bit of a positive integer.
    pub(crate) fn ilog2(&self) -> Option<Self> {
        (self.is_integer() && self.is_positive()).then(|| (self.to_big().0.bits() as i64 - 1).into())
    }

    /// An integer times 2^`distance`, rounded down.
    pub(crate) fn shifted(&self, distance: i64) -> Option<Self> {
        // Past its last bit, an integer has only copies of its sign.
        let distance = distance.max(-(self.bits() as i64) - 1);
        let factor = if self.is_zero() { Self::ONE } else { Self::from(2).checked_powi(distance.abs())? };
        if distance < 0 {
            self.div_euclid(&factor)
        } else {
            self.div_euclid(&Self::ONE)?.checked_mul(&factor)
        }
    }

    /// The numerator modulo 2^128.
    #[inline]
    pub(crate) fn low_bits(&self) -> u128 {
        match &self.0 {
            Repr::Small(numerator, _) => *numerator as u128,
            Repr::Big(big) => {
                let mut digits = big.0.iter_u64_digits().map(u128::from);
                let magnitude = digits.next().unwrap_or(0) | digits.next().unwrap_or(0) << 64;
                if big.0.is_negative() { magnitude.wrapping_neg() } else { magnitude }
            }
        }
    }

    /// An unsigned integer.
    #[inline]
    pub fn from_u128(value: u128) -> Self {
        match i64::try_from(value) {
            Ok(small) => Self::from(small),
            Err(_) => Self(Repr::Big((value.into(), BigInt::one()).into())),
        }
    }
}
