//! What only integers have: division with a remainder, and bits.

use num_bigint::BigInt;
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
        if divisor.is_zero() || !self.is_integer() || !divisor.is_integer() {
            return None;
        }
        match (self.to_i64(), divisor.to_i64()) {
            // A small number is never `i64::MIN`, so the quotient cannot overflow.
            (Some(a), Some(b)) => Some(small(a, b).into()),
            _ => Self::from_reduced(big(&self.to_big().0, &divisor.to_big().0), BigInt::one()),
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
