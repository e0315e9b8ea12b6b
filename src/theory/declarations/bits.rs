//! Bit-vectors of up to 128 bits, with SMT-LIB's operations.

use crate::numbers::Rational;

/// The length of a bit-vector: from 1 to 128.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Width(u32);

impl Width {
    pub(super) const MAX: Self = Self(u128::BITS);

    /// `None` unless `bits` is from 1 to 128.
    pub fn new(bits: u32) -> Option<Self> {
        (1..=u128::BITS).contains(&bits).then_some(Self(bits))
    }

    /// The number of bits.
    pub fn get(self) -> u32 {
        self.0
    }

    #[inline]
    fn truncate(self, bits: u128) -> u128 {
        bits & (u128::MAX >> (u128::BITS - self.0))
    }

    /// The low bits, as an unsigned number.
    #[inline]
    pub(super) fn number(self, bits: u128) -> Rational {
        Rational::from_u128(self.truncate(bits))
    }

    #[inline]
    pub(super) fn unsigned(self, number: &Rational) -> u128 {
        self.truncate(number.low_bits())
    }

    /// The low bits in two's complement.
    #[inline]
    pub(super) fn signed(self, number: &Rational) -> i128 {
        let spare = u128::BITS - self.0;
        (number.low_bits() << spare) as i128 >> spare
    }

    /// Applies `f` and wraps its result. That always has a value; the `Option` is what every primitive returns.
    #[inline]
    pub(super) fn on_unsigned(
        self,
        a: &Rational,
        b: &Rational,
        f: fn(u128, u128) -> u128,
    ) -> Option<Rational> {
        Some(self.number(f(self.unsigned(a), self.unsigned(b))))
    }

    /// As [`on_unsigned`](Self::on_unsigned), with the operands read in two's complement.
    #[inline]
    pub(super) fn on_signed(self, a: &Rational, b: &Rational, f: fn(i128, i128) -> i128) -> Option<Rational> {
        Some(self.number(f(self.signed(a), self.signed(b)) as u128))
    }
}

/// The distance of a shift. One that is too large for a `u32` still shifts out every bit.
pub(super) fn distance(bits: u128) -> u32 {
    u32::try_from(bits).unwrap_or(u32::MAX)
}

/// Rounds toward zero. Over zero it is -1, or 1 for a negative dividend.
pub(super) fn signed_quotient(a: i128, b: i128) -> i128 {
    match b {
        0 if a < 0 => 1,
        0 => -1,
        _ => a.wrapping_div(b),
    }
}

/// Has the sign of the dividend, which it equals over zero.
pub(super) fn signed_remainder(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { a.wrapping_rem(b) }
}

/// Has the sign of the divisor. Over zero it is the dividend.
pub(super) fn signed_modulus(a: i128, b: i128) -> i128 {
    let remainder = signed_remainder(a, b);
    if remainder != 0 && (remainder < 0) != (b < 0) { remainder + b } else { remainder }
}
