//! Elements of one fixed [`PrimeField`], as numbers with `+`, `-` and `*`.

use std::ops::{Add, Mul, Neg};

use super::{PrimeField, Rational};

/// It is 3 modulo 4, which [`Residue::square_root`] needs.
const PRIME: u64 = (1 << 61) - 1;
const FIELD: PrimeField = PrimeField::new(PRIME);
/// 2^64 over the golden ratio, a multiplier that spreads neighbouring integers well.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// An integer modulo [`PRIME`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(u64);

impl Residue {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(FIELD.one());

    /// Gives `None` if the prime divides the denominator.
    pub(crate) fn of(number: &Rational) -> Option<Self> {
        FIELD.checked_number(number).map(Self)
    }

    /// A fixed value for each `index` of each `point`, with no algebraic relation to the others.
    pub(crate) fn arbitrary(point: u64, index: usize) -> Self {
        let mixed = (point.wrapping_mul(SPREAD) ^ (index as u64 + 1)).wrapping_mul(SPREAD);
        // A product carries bits only upward, so a shift brings the high ones down.
        let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(SPREAD);
        Self(FIELD.element(mixed))
    }

    /// A power whose exponent is not negative, which always exists.
    pub(crate) fn power(self, exponent: u64) -> Self {
        Self(FIELD.pow(self.0, exponent))
    }

    /// Gives `None` for a negative power of zero.
    pub(crate) fn pow(self, exponent: i64) -> Option<Self> {
        let base = if exponent < 0 { self.inverse()? } else { self };
        Some(base.power(exponent.unsigned_abs()))
    }

    fn inverse(self) -> Option<Self> {
        (self != Self::ZERO).then(|| Self(FIELD.inverse(self.0)))
    }

    /// One of the square roots, if there are any.
    pub(crate) fn square_root(self) -> Option<Self> {
        // By Euler's criterion, a square `x` has `x^((p + 1) / 2) = x`.
        let root = self.power(PRIME.div_ceil(4));
        (root * root == self).then_some(root)
    }
}

impl Add for Residue {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(FIELD.add(self.0, other.0))
    }
}

impl Neg for Residue {
    type Output = Self;

    fn neg(self) -> Self {
        Self(FIELD.neg(self.0))
    }
}

impl Mul for Residue {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(FIELD.mul(self.0, other.0))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn of(numerator: i64, denominator: i64) -> Residue {
        Residue::of(&Rational::new(numerator, denominator).unwrap()).unwrap()
    }

    #[test]
    fn the_prime_is_zero_and_has_no_inverse() {
        assert_eq!(of(PRIME as i64, 1), Residue::ZERO);
        assert_eq!(-Residue::ZERO, Residue::ZERO);
        assert_eq!(Residue::of(&Rational::new(1, PRIME as i64).unwrap()), None);
        assert_eq!(Residue::ZERO.pow(-1), None);
        assert_eq!(Residue::ZERO.pow(0), Some(Residue::ONE));
    }

    proptest! {
        #[test]
        fn residues_follow_the_rationals(a: i64, b in 1..i64::from(i32::MAX), c in 1..i64::from(i32::MAX), n in -5..5_i64) {
            let (x, y) = (Rational::new(a, b).unwrap(), Rational::new(b, c).unwrap());
            prop_assert_eq!(Residue::of(&x.checked_add(&y).unwrap()), Some(of(a, b) + of(b, c)));
            prop_assert_eq!(Residue::of(&x.checked_mul(&y).unwrap()), Some(of(a, b) * of(b, c)));
            prop_assert_eq!(Residue::of(&-&x), Some(-of(a, b)));
            prop_assert_eq!(Residue::of(&y.checked_powi(n).unwrap()), of(b, c).pow(n));
        }

        #[test]
        fn a_square_has_a_root_and_its_negation_has_none(integer in 1..PRIME as i64) {
            let x = of(integer, 1);
            let root = (x * x).square_root();
            prop_assert!(root == Some(x) || root == Some(-x));
            prop_assert_eq!((-(x * x)).square_root(), None);
        }
    }
}
