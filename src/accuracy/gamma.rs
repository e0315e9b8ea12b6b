//! The gamma function at a chosen precision, by Stirling's series and the reflection formula.

use super::functions::{Arithmetic, Real, is_negative, is_zero, with_sign};
use crate::numbers::Operator::*;

/// At an argument of at least the precision in bits, each term of the series gains this many bits or more.
const BITS_FOR_EACH_TERM: usize = 8;

impl Arithmetic {
    pub(super) fn gamma(&mut self, x: &Real) -> Option<Real> {
        let size = self.log_gamma(x).and_then(|logarithm| self.apply(Exp, &[&logarithm]))?;
        // Below zero the sign is that of the sine in the reflection formula.
        Some(with_sign(&size, is_negative(x) && is_negative(&self.sine_of_half_turns(x)?)))
    }

    /// `ln |Γ(x)|`.
    pub(super) fn log_gamma(&mut self, x: &Real) -> Option<Real> {
        if is_negative(x) {
            // Γ(x) Γ(1 - x) = π / sin(πx)
            let pi = self.apply(Pi, &[])?;
            let sine = with_sign(&self.sine_of_half_turns(x)?, false);
            let product = self.apply(Div, &[&pi, &sine])?;
            let log_of_product = self.apply(Log, &[&product])?;
            let mirrored = self.apply(Sub, &[&Real::ONE, x])?;
            let log_of_other_factor = self.log_gamma(&mirrored)?;
            return self.apply(Sub, &[&log_of_product, &log_of_other_factor]);
        }
        if *x == Real::ONE || *x == Real::from(2) {
            return Some(Real::ZERO);
        }
        // Γ(x) = Γ(x + n) / (x (x + 1) ... (x + n - 1)), with an `n` that makes the series converge far enough.
        let (mut shifted, mut product) = (x.clone(), Real::ONE);
        let large_enough = Real::from(self.precision);
        while shifted < large_enough {
            product = self.apply(Mul, &[&product, &shifted])?;
            shifted = self.apply(Add, &[&shifted, &Real::ONE])?;
        }
        let (whole, excess) = (self.stirling(&shifted)?, self.apply(Log, &[&product])?);
        self.apply(Sub, &[&whole, &excess])
    }

    /// `sin(πx)`, or `None` at a whole `x`, where the reflection formula meets a pole of Γ.
    fn sine_of_half_turns(&mut self, x: &Real) -> Option<Real> {
        let (rest, pi) = (self.apply(Remainder, &[x, &2.into()])?, self.apply(Pi, &[])?);
        if is_zero(&rest) || with_sign(&rest, false) == Real::ONE {
            return None;
        }
        self.apply(Mul, &[&pi, &rest]).and_then(|angle| self.apply(Sin, &[&angle]))
    }

    /// `(x - 1/2) ln x - x + ln(2π)/2 + Σ B(2k) / (2k (2k - 1) x^(2k - 1))`, with Bernoulli numbers `B`.
    fn stirling(&mut self, x: &Real) -> Option<Real> {
        let (logarithm, less_half) = (self.apply(Log, &[x])?, self.apply(Sub, &[x, &(Real::ONE >> 1)])?);
        let full_turn = self.apply(Pi, &[])? << 1;
        let constant = self.apply(Log, &[&full_turn]).and_then(|log| self.apply(Sub, &[&(log >> 1), x]))?;
        let mut sum = self.apply(Fma, &[&less_half, &logarithm, &constant])?;
        let (mut power, square) = (x.clone(), self.apply(Mul, &[x, x])?);
        for (k, tangent) in (1..).zip(self.tangent_numbers(self.precision / BITS_FOR_EACH_TERM)?) {
            // B(2k) / 2k = ±T(k) / (4^k (4^k - 1)), with the tangent numbers T and alternating signs.
            let divisor = self.apply(Sub, &[&(Real::ONE << (2 * k)), &Real::ONE])? << (2 * k);
            let divisor = self.apply(Mul, &[&divisor, &(2 * k - 1).into()])?;
            let divisor = self.apply(Mul, &[&divisor, &power])?;
            let term = self.apply(Div, &[&tangent, &divisor])?;
            sum = self.apply(if k % 2 == 1 { Add } else { Sub }, &[&sum, &term])?;
            power = self.apply(Mul, &[&power, &square])?;
        }
        Some(sum)
    }

    /// The tangent numbers 1, 2, 16, 272, ..., by the recurrence of Knuth and Buckholtz, which only adds positive terms.
    fn tangent_numbers(&mut self, count: usize) -> Option<Vec<Real>> {
        let mut numbers = vec![Real::ONE];
        for k in 1..count {
            numbers.push(self.apply(Mul, &[&numbers[k - 1], &k.into()])?);
        }
        for k in 1..count {
            for j in k..count {
                let carried = self.apply(Mul, &[&numbers[j - 1], &(j - k).into()])?;
                numbers[j] = self.apply(Fma, &[&numbers[j], &(j - k + 2).into(), &carried])?;
            }
        }
        Some(numbers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::accuracy::functions::magnitude;

    #[test]
    fn gamma_of_a_half_is_the_root_of_pi_to_nearly_every_bit() {
        for precision in [128, 448, 1344] {
            let mut arithmetic = Arithmetic::default();
            arithmetic.precision = precision;
            let gamma = arithmetic.gamma(&(Real::ONE >> 1)).unwrap();
            let minus_pi = -arithmetic.apply(Pi, &[]).unwrap();
            let error = arithmetic.apply(Fma, &[&gamma, &gamma, &minus_pi]).unwrap();
            assert!(magnitude(&error) < 20.0 - precision as f64, "{error}");
        }
    }
}
