//! Exact powers and roots. Each bounds the size of its result before computing it.

use num_bigint::BigInt;
use num_integer::Roots;
use num_traits::Signed;

use crate::numbers::Rational;

impl Rational {
    fn is_one_or_minus_one(&self) -> bool {
        matches!(self.to_small(), Some((1 | -1, 1)))
    }

    /// This number to an integer power. Zero to the power of zero is 1, and to a negative one gives `None`.
    pub fn checked_powi(&self, exponent: i64) -> Option<Self> {
        if exponent == 0 {
            return Some(Self::ONE);
        }
        if self.is_zero() {
            return (exponent > 0).then_some(Self::ZERO);
        }
        if self.is_one_or_minus_one() {
            return Some(if exponent % 2 == 0 { Self::ONE } else { self.clone() });
        }
        let base = if exponent < 0 { self.recip()? } else { self.clone() };
        let exponent = u32::try_from(exponent.unsigned_abs()).ok()?;
        if let Some((n, d)) = base.to_small()
            && let (Some(n), Some(d)) = (n.checked_pow(exponent), d.checked_pow(exponent))
            && let Some(small) = Self::small(n, d)
        {
            return Some(small);
        }
        // A part of `k` bits is at least 2^(k - 1), which bounds the length of its power from below.
        if (base.bits() - 1) * u64::from(exponent) >= Self::MAX_BITS {
            return None;
        }
        let (n, d) = base.to_big();
        Self::from_reduced(n.pow(exponent), d.pow(exponent))
    }

    /// This number to a rational power. As in C, a negative base needs an integer exponent.
    pub fn checked_pow(&self, exponent: &Self) -> Option<Self> {
        if exponent.is_zero() {
            return Some(Self::ONE);
        }
        if self.is_zero() {
            return exponent.is_positive().then_some(Self::ZERO);
        }
        if self.is_negative() && !exponent.is_integer() {
            return None;
        }
        if self.is_one_or_minus_one() {
            return Some(if exponent.is_odd() { self.clone() } else { Self::ONE });
        }
        let (power, degree) = exponent.to_small()?;
        self.root(u32::try_from(degree).ok()?)?.checked_powi(power)
    }

    /// The real root of this degree, if it is rational. Only odd degrees take a negative number.
    pub fn root(&self, degree: u32) -> Option<Self> {
        if degree == 0 || (self.is_negative() && degree.is_multiple_of(2)) {
            return None;
        }
        if degree == 1 || self.is_zero() || self.is_one_or_minus_one() {
            return Some(self.clone());
        }
        // The least whole power above 1 is 2^degree, which is longer than this number.
        if self.bits() <= degree.into() {
            return None;
        }
        if let Some((n, d)) = self.to_small() {
            let exact = |value: i64| {
                Some(value.nth_root(degree)).filter(|root| root.checked_pow(degree) == Some(value))
            };
            return Self::small(exact(n)?, exact(d)?);
        }
        let exact = |value: BigInt| Some(value.nth_root(degree)).filter(|root| root.pow(degree) == value);
        let (n, d) = self.to_big();
        Self::from_reduced(n.signum() * exact(n.abs())?, exact(d)?)
    }
}
