//! Exact rational numbers of bounded size.
//!
//! A number is a fraction in lowest terms. Its two parts are machine words where they fit, and big integers elsewhere.
//! Words are widened to 128 bits for an operation, and the result is reduced by the greatest common divisor: `1/6 + 1/3`
//! becomes `9/18`, and then `1/2`.

mod decimal;
mod integer;
mod parse;
mod power;

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::Neg;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub use parse::NumberError;

/// An exact rational number in lowest terms, with at most [`MAX_BITS`](Self::MAX_BITS) bits above
/// and below the line.
///
/// An operation gives `None` where its result is not rational, does not exist or is too large.
///
/// ```
/// use eqsat::math::Rational;
///
/// let tenth: Rational = "0.1".parse()?;
/// assert_eq!(tenth.checked_add(&"1/5".parse()?), Rational::new(3, 10));
/// assert_eq!(tenth.checked_div(&Rational::ZERO), None);
/// # Ok::<(), eqsat::math::NumberError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// A value that fits `Small` is never `Big`, so derived equality and hashing are by value.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    /// The denominator is positive. The numerator is not `i64::MIN`, so negation cannot overflow.
    Small(i64, NonZeroI64),
    /// The numerator and the positive denominator. They are no `BigRational`, because that hashes and compares
    /// by recursion over a continued fraction.
    Big(Arc<(BigInt, BigInt)>),
}

/// The denominator of an integer.
const UNIT: NonZeroI64 = NonZeroI64::new(1).unwrap();

impl Rational {
    /// The most bits in a numerator or a denominator: about 9,800 decimal digits.
    pub const MAX_BITS: u64 = 1 << 15;
    /// The number 0.
    pub const ZERO: Self = Self(Repr::Small(0, UNIT));
    /// The number 1.
    pub const ONE: Self = Self(Repr::Small(1, UNIT));
    pub(crate) const HALF: Self = Self(Repr::Small(1, NonZeroI64::new(2).unwrap()));

    /// The quotient of two integers, or `None` if `denominator` is zero.
    pub fn new(numerator: i64, denominator: i64) -> Option<Self> {
        (denominator != 0).then(|| Self::from_wide(numerator.into(), denominator.into()))
    }

    /// The quotient of two big integers, or `None` if `denominator` is zero or the result too large.
    pub fn from_big(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        if denominator.is_zero() {
            return None;
        }
        let mut divisor = big_gcd(&numerator, &denominator);
        if denominator.is_negative() {
            divisor = -divisor;
        }
        if divisor.is_one() {
            return Self::from_reduced(numerator, denominator);
        }
        Self::from_reduced(numerator / &divisor, denominator / &divisor)
    }

    /// Needs lowest terms and a positive denominator. Gives `None` if either part is too long.
    fn from_reduced(numerator: BigInt, denominator: BigInt) -> Option<Self> {
        if let (Some(n), Some(d)) = (numerator.to_i64(), denominator.to_i64())
            && let Some(small) = Self::small(n, d)
        {
            return Some(small);
        }
        (numerator.bits().max(denominator.bits()) <= Self::MAX_BITS)
            .then(|| Self(Repr::Big(Arc::new((numerator, denominator)))))
    }

    /// Needs lowest terms and a positive denominator. Gives `None` for the numerator `i64::MIN`.
    #[inline]
    fn small(numerator: i64, denominator: i64) -> Option<Self> {
        let denominator = NonZeroI64::new(denominator)?;
        (numerator != i64::MIN).then_some(Self(Repr::Small(numerator, denominator)))
    }

    /// Needs a non-zero denominator, and neither argument `i128::MIN`.
    #[inline]
    fn from_wide(numerator: i128, denominator: i128) -> Self {
        let (mut n, mut d) =
            if denominator < 0 { (-numerator, -denominator) } else { (numerator, denominator) };
        if d != 1 {
            // 128-bit division is a library call, so it is kept for values that need it.
            if let (Ok(narrow_n), Ok(narrow_d)) = (i64::try_from(n), i64::try_from(d)) {
                let divisor = narrow_n.gcd(&narrow_d);
                (n, d) = ((narrow_n / divisor).into(), (narrow_d / divisor).into());
            } else {
                let divisor = n.gcd(&d);
                (n, d) = (n / divisor, d / divisor);
            }
        }
        if let (Ok(n), Ok(d)) = (i64::try_from(n), i64::try_from(d))
            && let Some(small) = Self::small(n, d)
        {
            return small;
        }
        Self(Repr::Big(Arc::new((n.into(), d.into()))))
    }

    /// The numerator and the positive denominator, if both fit in 63 bits.
    #[inline]
    pub fn to_small(&self) -> Option<(i64, i64)> {
        match self.0 {
            Repr::Small(n, d) => Some((n, d.get())),
            Repr::Big(_) => None,
        }
    }

    /// The numerator and the positive denominator.
    pub fn to_big(&self) -> (BigInt, BigInt) {
        match &self.0 {
            Repr::Small(n, d) => ((*n).into(), d.get().into()),
            Repr::Big(big) => (**big).clone(),
        }
    }

    /// The value, if it is an integer that fits in 63 bits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        self.to_small().and_then(|(n, d)| (d == 1).then_some(n))
    }

    /// A float within two units in the last place, or an infinity if the value is beyond floats.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(n, d) => *n as f64 / d.get() as f64,
            Repr::Big(big) => BigRational::new_raw(big.0.clone(), big.1.clone()).to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The bits in the numerator or the denominator, whichever is longer.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n, d) => (i64::BITS - (n.abs() | d.get()).leading_zeros()).into(),
            Repr::Big(big) => big.0.bits().max(big.1.bits()),
        }
    }

    /// Whether this is 0.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0, _))
    }

    /// Whether this is 1.
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1, UNIT))
    }

    /// Whether this is below 0.
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(n, _) => *n < 0,
            Repr::Big(big) => big.0.is_negative(),
        }
    }

    /// Whether this is above 0.
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    /// Whether the denominator is 1.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Small(_, d) => *d == UNIT,
            Repr::Big(big) => big.1.is_one(),
        }
    }

    /// Whether this is an even integer.
    pub fn is_even(&self) -> bool {
        self.is_integer()
            && match &self.0 {
                Repr::Small(n, _) => n.is_even(),
                Repr::Big(big) => big.0.is_even(),
            }
    }

    /// Whether this is an odd integer.
    pub fn is_odd(&self) -> bool {
        self.is_integer() && !self.is_even()
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// `[a, b, c, d]` for small operands `a/b` and `c/d`, widened so that a sum of two products cannot overflow.
    #[inline]
    fn wide_parts(&self, other: &Self) -> Option<[i128; 4]> {
        let ((a, b), (c, d)) = (self.to_small()?, other.to_small()?);
        Some([a, b, c, d].map(i128::from))
    }

    /// The sum.
    pub fn checked_add(&self, other: &Self) -> Option<Self> {
        if let Some([a, b, c, d]) = self.wide_parts(other) {
            return Some(Self::from_wide(a * d + c * b, b * d));
        }
        let ((a, b), (c, d)) = (self.to_big(), other.to_big());
        Self::from_big(a * &d + c * &b, b * d)
    }

    /// The difference.
    pub fn checked_sub(&self, other: &Self) -> Option<Self> {
        self.checked_add(&-other)
    }

    /// The product.
    pub fn checked_mul(&self, other: &Self) -> Option<Self> {
        if let Some([a, b, c, d]) = self.wide_parts(other) {
            return Some(Self::from_wide(a * c, b * d));
        }
        let ((a, b), (c, d)) = (self.to_big(), other.to_big());
        // Cancelling across first keeps the greatest common divisors short.
        let (left, right) = (big_gcd(&a, &d), big_gcd(&c, &b));
        Self::from_reduced((a / &left) * (c / &right), (b / right) * (d / left))
    }

    /// The quotient.
    pub fn checked_div(&self, other: &Self) -> Option<Self> {
        self.checked_mul(&other.recip()?)
    }

    /// One over this number, or `None` for 0.
    pub fn recip(&self) -> Option<Self> {
        match &self.0 {
            Repr::Small(n, d) => Self::small(d.get() * n.signum(), n.abs()),
            Repr::Big(big) => Self::from_reduced(&big.1 * big.0.signum(), big.0.abs()),
        }
    }

    /// The greatest integer that is not above this number.
    pub fn floor(&self) -> Self {
        self.to_integer(|n, d| Integer::div_floor(&n, &d), Integer::div_floor)
    }

    /// The least integer that is not below this number.
    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    /// The nearest integer toward zero.
    pub fn trunc(&self) -> Self {
        self.to_integer(|n, d| n / d, |n, d| n / d)
    }

    /// The nearest integer; halves go away from zero.
    pub fn round(&self) -> Self {
        // Adds a half away from zero, and truncates.
        self.to_integer(|n, d| (2 * n + n.signum() * d) / (2 * d), |n, d| (2 * n + n.signum() * d) / (2 * d))
    }

    /// The nearest integer; halves go to the even one.
    pub fn round_ties_even(&self) -> Self {
        let away = self.round();
        let is_half = self.to_big().1 == BigInt::from(2);
        if is_half && away.is_odd() { self.trunc() } else { away }
    }

    /// Divides the numerator by the denominator. `small` and `big` are the same division, for the two forms.
    fn to_integer(&self, small: fn(i128, i128) -> i128, big: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        match &self.0 {
            Repr::Small(n, d) => Self::from_wide(small((*n).into(), d.get().into()), 1),
            Repr::Big(value) => Self::from_reduced(big(&value.0, &value.1), BigInt::one())
                .expect("rounding does not lengthen a numerator"),
        }
    }
}

/// The greatest common divisor. `num_integer`'s binary algorithm takes a step for each bit of the longer operand,
/// so one division first brings that down to the length of the shorter.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (long, short) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    if short.is_zero() { long.abs() } else { short.gcd(&(long % short)) }
}

impl From<i64> for Rational {
    #[inline]
    fn from(value: i64) -> Self {
        Self::small(value, 1).unwrap_or_else(|| Self::from_wide(value.into(), 1))
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational(match &self.0 {
            Repr::Small(n, d) => Repr::Small(-n, *d),
            Repr::Big(big) => Repr::Big(Arc::new((-&big.0, big.1.clone()))),
        })
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.to_i64(), other.to_i64()) {
            return a.cmp(&b);
        }
        if let Some([a, b, c, d]) = self.wide_parts(other) {
            return (a * d).cmp(&(c * b));
        }
        let ((a, b), (c, d)) = (self.to_big(), other.to_big());
        (a * d).cmp(&(c * b))
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n, UNIT) => write!(f, "{n}"),
            Repr::Small(n, d) => write!(f, "{n}/{d}"),
            Repr::Big(big) if big.1.is_one() => write!(f, "{}", big.0),
            Repr::Big(big) => write!(f, "{}/{}", big.0, big.1),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
