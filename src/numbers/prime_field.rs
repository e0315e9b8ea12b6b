//! Arithmetic modulo a prime, by Montgomery's method, and primes that are drawn at random.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::random::Random;
use crate::numbers::Rational;

/// With these witnesses, the Miller-Rabin test is exact for 64-bit numbers.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The integers modulo an odd number below 2^63, which are a field if that number is prime.
///
/// An element is a `u64` below the modulus, in Montgomery form: the integer `x` is kept as `x * 2^64`, reduced. A
/// product then needs no division. Zero is kept as 0, and equal elements have equal bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeField {
    modulus: u64,
    /// The inverse of the modulus, modulo 2^64.
    modulus_inverse: u64,
    /// The element 1, which is 2^64, reduced.
    one: u64,
    /// 2^128, reduced. Multiplying a plain integer by this brings it into Montgomery form.
    to_montgomery: u64,
}

impl PrimeField {
    /// The field of a 63-bit safe prime, `2q + 1` with `q` prime. There only even powers map two elements to one, so
    /// a long chain of powers loses no randomness; and -1 is not a square.
    pub fn random(random: &mut Random) -> Self {
        let has_small_factor = |number: &u64| WITNESSES.iter().any(|prime| number.is_multiple_of(prime));
        loop {
            // Bit 62 makes it 63 bits long, and the two lowest bits make both it and `q` odd.
            let candidate = (random.next() >> 1) | (1 << 62) | 0b11;
            let pair = [candidate, candidate / 2];
            if !pair.iter().any(has_small_factor) && pair.iter().all(|&number| Self::new(number).is_prime()) {
                return Self::new(candidate);
            }
        }
    }

    /// The modulus must be odd, and below 2^63.
    pub(super) const fn new(modulus: u64) -> Self {
        // An odd number is its own inverse modulo 8, and each step of Newton's method doubles the bits that are right.
        let mut modulus_inverse = modulus;
        let mut right_bits = 3;
        while right_bits < u64::BITS {
            let correction = 2_u64.wrapping_sub(modulus.wrapping_mul(modulus_inverse));
            modulus_inverse = modulus_inverse.wrapping_mul(correction);
            right_bits *= 2;
        }
        let one = (1 << 64) % modulus as u128;
        let to_montgomery = one * one % modulus as u128;
        Self { modulus, modulus_inverse, one: one as u64, to_montgomery: to_montgomery as u64 }
    }

    /// The Miller-Rabin test of the modulus, which must be above every witness.
    fn is_prime(&self) -> bool {
        let twos = (self.modulus - 1).trailing_zeros();
        let odd_part = (self.modulus - 1) >> twos;
        WITNESSES.iter().all(|&witness| {
            let first = self.pow(self.element(witness), odd_part);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.take(twos as usize).any(|x| x == self.neg(self.one))
        })
    }

    pub const fn one(&self) -> u64 {
        self.one
    }

    /// The element that stands for an integer.
    #[inline]
    pub(super) fn element(&self, integer: u64) -> u64 {
        self.mul(integer, self.to_montgomery)
    }

    /// An element that looks random, and depends on nothing but `bits` and the field.
    pub fn scramble(&self, bits: u64) -> u64 {
        Random::new(bits ^ self.modulus_inverse).next() % self.modulus
    }

    /// The element that stands for a rational; 0 if the modulus divides its denominator.
    pub fn number(&self, number: &Rational) -> u64 {
        self.checked_number(number).unwrap_or(0)
    }

    /// The element that stands for a rational, unless the modulus divides its denominator.
    #[inline]
    pub(super) fn checked_number(&self, number: &Rational) -> Option<u64> {
        let reduce_small = |integer: i64| integer.rem_euclid(self.modulus as i64) as u64;
        let reduce_big = |integer: BigInt| integer.mod_floor(&self.modulus.into()).to_u64();
        let (numerator, denominator) = match number.to_small() {
            Some((integer, 1)) => return Some(self.element(reduce_small(integer))),
            Some((numerator, denominator)) => (reduce_small(numerator), reduce_small(denominator)),
            None => {
                let (numerator, denominator) = number.to_big();
                (reduce_big(numerator)?, reduce_big(denominator)?)
            }
        };
        match denominator {
            0 => None,
            1 => Some(self.element(numerator)),
            _ => Some(self.mul(self.element(numerator), self.inverse(self.element(denominator)))),
        }
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        // Of the two candidates, the wrong one is too large or has wrapped around. So `min` chooses, with no branch.
        let sum = a + b;
        sum.min(sum.wrapping_sub(self.modulus))
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.modulus))
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn negated_if(&self, a: u64, negated: bool) -> u64 {
        if negated { self.neg(a) } else { a }
    }

    /// Whichever of `a` and `-a` has the lesser bits, as a key that is blind to signs.
    #[inline]
    pub fn magnitude(&self, a: u64) -> u64 {
        a.min(self.modulus - a)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        // The product has one factor 2^64 too many. Taking away the multiple of the modulus that has the same low
        // half leaves a number that 2^64 divides exactly, and the quotient is the difference of the high halves.
        let product = u128::from(a) * u128::from(b);
        let count = (product as u64).wrapping_mul(self.modulus_inverse);
        let multiple = u128::from(count) * u128::from(self.modulus);
        self.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }

    /// The inverse, by Fermat's little theorem; 0 for 0.
    pub fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.modulus - 2)
    }

    // Not by `power_steps`, which is slower here: from the lowest bit up, a step's two products run side by side.
    pub(super) fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = self.one;
        while exponent > 0 {
            power = self.mul(power, if exponent & 1 == 1 { base } else { self.one });
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const PRIMES: [u64; 4] = [41, 1_000_000_007, (1 << 61) - 1, (1 << 63) - 25];

    /// The integer that an element stands for.
    fn plain(field: &PrimeField, element: u64) -> u128 {
        assert!(element < field.modulus);
        field.mul(element, 1).into()
    }

    fn check_arithmetic(modulus: u64, a: u64, b: u64) {
        let field = PrimeField::new(modulus);
        let (x, y) = (field.element(a), field.element(b));
        let [modulus, a, b] = [modulus, a % modulus, b % modulus].map(u128::from);
        assert_eq!(plain(&field, x), a);
        assert_eq!(plain(&field, field.add(x, y)), (a + b) % modulus);
        assert_eq!(plain(&field, field.sub(x, y)), (a + modulus - b) % modulus);
        assert_eq!(plain(&field, field.neg(x)), (modulus - a) % modulus);
        assert_eq!(plain(&field, field.mul(x, y)), a * b % modulus);
        assert_eq!(plain(&field, field.inverse(x)) * a % modulus, u128::from(a != 0));
        assert_eq!(field.magnitude(x), field.magnitude(field.neg(x)));
    }

    #[test]
    fn arithmetic_is_right_at_the_ends_of_the_field() {
        for modulus in PRIMES {
            let ends = [0, 1, 2, modulus / 2, modulus - 1, modulus, u64::MAX];
            for a in ends {
                for b in ends {
                    check_arithmetic(modulus, a, b);
                }
            }
        }
    }

    #[test]
    fn a_fraction_whose_denominator_vanishes_has_no_element() {
        let (field, fraction) = (PrimeField::new(41), Rational::new(1, 82).unwrap());
        assert_eq!(field.checked_number(&fraction), None);
        assert_eq!(field.number(&fraction), 0);
    }

    #[test]
    fn the_test_for_primes_agrees_with_trial_division() {
        for number in (39..2000).step_by(2) {
            let is_prime = (2..number).all(|divisor| number % divisor != 0);
            assert_eq!(PrimeField::new(number).is_prime(), is_prime, "{number}");
        }
        assert!(PRIMES.iter().all(|&prime| PrimeField::new(prime).is_prime()));
        // A composite number that passes with every witness up to 31.
        assert!(!PrimeField::new(149_491 * 747_451 * 34_233_211).is_prime());
    }

    #[test]
    fn a_random_modulus_is_a_safe_prime_of_63_bits() {
        for seed in 0..4 {
            let modulus = PrimeField::random(&mut Random::new(seed)).modulus;
            assert_eq!(modulus.ilog2(), 62);
            for prime in [modulus, modulus / 2].map(BigInt::from) {
                assert_eq!(BigInt::from(43).modpow(&(&prime - 1), &prime), BigInt::from(1));
            }
        }
    }

    proptest! {
        #[test]
        fn arithmetic_agrees_with_wide_integers(modulus in prop::sample::select(&PRIMES[..]), a: u64, b: u64) {
            check_arithmetic(modulus, a, b);
        }

        #[test]
        fn powers_agree_with_big_integers(modulus in prop::sample::select(&PRIMES[..]), base: u64, exponent: u64) {
            let field = PrimeField::new(modulus);
            let power = plain(&field, field.pow(field.element(base), exponent));
            prop_assert_eq!(BigInt::from(power), BigInt::from(base).modpow(&exponent.into(), &modulus.into()));
        }

        #[test]
        fn a_fraction_times_its_denominator_is_its_numerator(above: i128, below in 1..1000_u32, shift in 0..128_u32) {
            let field = PrimeField::new(PRIMES[3]);
            let numerator = BigInt::from(above >> shift);
            let fraction = Rational::from_big(numerator.clone(), below.into()).unwrap();
            let product = field.mul(field.number(&fraction), field.element(below.into()));
            prop_assert_eq!(BigInt::from(plain(&field, product)), numerator.mod_floor(&field.modulus.into()));
        }
    }
}
