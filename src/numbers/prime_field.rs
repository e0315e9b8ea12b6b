//! Arithmetic modulo a prime that is drawn at random.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::random::Random;
use crate::numbers::Rational;

/// With these witnesses, the Miller-Rabin test is exact for 64-bit numbers.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The integers modulo an odd number below 2^63. Elements are in Montgomery form: `x` is kept as `x * 2^64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeField {
    modulus: u64,
    /// The inverse of the modulus, modulo 2^64.
    modulus_inverse: u64,
    one: u64,
    one_squared: u64,
}

impl PrimeField {
    /// The field of a 63-bit safe prime, `2q + 1` with `q` prime. There no power but the square maps two elements
    /// to one, so a long chain of powers loses no randomness; and -1 is not a square.
    pub fn random(random: &mut Random) -> Self {
        loop {
            let candidate = random.next() >> 1 | 1 << 62 | 3;
            let pair = [candidate, candidate / 2];
            let has_small_factor = |number: &u64| WITNESSES.iter().any(|prime| number.is_multiple_of(prime));
            if !pair.iter().any(has_small_factor) && pair.iter().all(|&number| Self::new(number).is_prime()) {
                return Self::new(candidate);
            }
        }
    }

    fn new(modulus: u64) -> Self {
        // Each step of Newton's method doubles the number of right bits, from 3.
        let newton = |x: u64, _| x.wrapping_mul(2_u64.wrapping_sub(modulus.wrapping_mul(x)));
        let one = (1 << 64) % u128::from(modulus);
        Self {
            modulus,
            modulus_inverse: (0..5).fold(modulus, newton),
            one: one as u64,
            one_squared: (one * one % u128::from(modulus)) as u64,
        }
    }

    fn is_prime(&self) -> bool {
        let twos = (self.modulus - 1).trailing_zeros();
        WITNESSES.iter().all(|&witness| {
            let first = self.pow(self.mul(witness, self.one_squared), (self.modulus - 1) >> twos);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.take(twos as usize).any(|x| x == self.neg(self.one))
        })
    }

    pub fn one(&self) -> u64 {
        self.one
    }

    /// An element that looks random, and depends on nothing but `bits` and the field.
    pub fn scramble(&self, bits: u64) -> u64 {
        Random::new(bits ^ self.modulus_inverse).next() % self.modulus
    }

    pub fn number(&self, number: &Rational) -> u64 {
        let [above, below] = match number.to_small() {
            Some((above, below)) => [above, below].map(|n| n.rem_euclid(self.modulus as i64) as u64),
            None => {
                let reduce = |n: BigInt| n.mod_floor(&self.modulus.into()).to_u64().unwrap_or_default();
                <[BigInt; 2]>::from(number.to_big()).map(reduce)
            }
        };
        let element = |n| self.mul(n, self.one_squared);
        if below == 1 { element(above) } else { self.mul(element(above), self.inverse(element(below))) }
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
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

    /// The same for `a` and `-a`, and one of the two.
    #[inline]
    pub fn magnitude(&self, a: u64) -> u64 {
        a.min(self.modulus - a)
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple =
            u128::from((product as u64).wrapping_mul(self.modulus_inverse)) * u128::from(self.modulus);
        self.sub((product >> 64) as u64, (multiple >> 64) as u64)
    }

    /// The inverse, by Fermat's little theorem; 0 for 0.
    pub fn inverse(&self, a: u64) -> u64 {
        self.pow(a, self.modulus - 2)
    }

    fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = self.one;
        while exponent > 0 {
            power = self.mul(power, if exponent & 1 == 1 { base } else { self.one });
            (base, exponent) = (self.mul(base, base), exponent >> 1);
        }
        power
    }
}
