//! Numbers in base ten: their text, their length and their rounding.

use num_bigint::BigInt;

use crate::numbers::Rational;

/// The most zeros that are written out in place of an exponent.
const MAX_ZEROS: i64 = 5;

impl Rational {
    /// The exact decimal, such as `0.25` or `1.5e-9`, if there is one.
    pub(crate) fn to_decimal(&self) -> Option<String> {
        if self.is_zero() {
            return Some("0".into());
        }
        let (digits, before_point) = self.significand()?;
        let sign = if self.is_negative() { "-" } else { "" };
        let zeros = |count: i64| "0".repeat(count as usize);
        // Negative if some digits stand after the point.
        let trailing_zeros = before_point - digits.len() as i64;
        Some(match trailing_zeros {
            0..=MAX_ZEROS => format!("{sign}{digits}{}", zeros(trailing_zeros)),
            ..0 if before_point > 0 => {
                let (whole, places) = digits.split_at(before_point as usize);
                format!("{sign}{whole}.{places}")
            }
            ..0 if -before_point <= MAX_ZEROS => format!("{sign}0.{}{digits}", zeros(-before_point)),
            _ => {
                let (first, rest) = digits.split_at(1);
                let point = if rest.is_empty() { "" } else { "." };
                format!("{sign}{first}{point}{rest}e{}", before_point - 1)
            }
        })
    }

    /// The significant digits of the exact decimal, and how many digits stand before the point, which is negative
    /// if zeros follow the point. So 12.5 gives `("125", 2)`, and 0.05 gives `("5", -1)`.
    fn significand(&self) -> Option<(String, i64)> {
        let (numerator, denominator) = self.abs().to_big();
        // A decimal ends only if the denominator is 2^twos * 5^fives. Only one power of 5 has the right length.
        let twos = denominator.trailing_zeros()? as u32;
        let odd_part = denominator >> twos;
        let fives = ((odd_part.bits() - 1) as f64 / libm::log2(5.0)).ceil() as u32;
        if BigInt::from(5).pow(fives) != odd_part {
            return None;
        }
        let places = twos.max(fives);
        let mut digits = ((numerator << (places - twos)) * BigInt::from(5).pow(places - fives)).to_string();
        let before_point = digits.len() as i64 - i64::from(places);
        digits.truncate(digits.trim_end_matches('0').len());
        Some((digits, before_point))
    }

    /// The number of significant digits in the exact decimal, if there is one.
    pub(crate) fn decimal_digits(&self) -> Option<u64> {
        self.significand().map(|(digits, _)| digits.len() as u64)
    }

    /// The number of digits above and below the line, where a 1 does not count. Beyond 63 bits it may be two too many.
    pub(crate) fn fraction_digits(&self) -> u64 {
        if let Some((numerator, denominator)) = self.to_small() {
            let digits = |part: i64| if part > 1 { u64::from(part.ilog10()) + 1 } else { 0 };
            return digits(numerator.abs()) + digits(denominator);
        }
        let (numerator, denominator) = self.to_big();
        ((numerator.bits() + denominator.bits() - 1) as f64 * std::f64::consts::LOG10_2).ceil() as u64
    }

    /// Whether a double holds this to full precision, with neither overflow nor underflow.
    pub(crate) fn is_in_double_range(&self) -> bool {
        self.bits() < f64::MIN_EXP.unsigned_abs().into() || self.to_f64().is_normal()
    }

    /// The nearest number with this many significant digits; halves go away from zero.
    pub(crate) fn to_significant_digits(&self, digits: u8) -> Option<Self> {
        let (numerator, denominator) = self.abs().to_big();
        let length = |part: &BigInt| part.to_string().len() as i64;
        let power_of_ten = |exponent| Self::from(10).checked_powi(exponent);
        // The lengths give the number of digits before the point, or one too few.
        let mut before_point = length(&numerator) - length(&denominator);
        before_point += i64::from(self.abs() >= power_of_ten(before_point)?);
        let last_place = power_of_ten(before_point - i64::from(digits))?;
        self.checked_div(&last_place)?.round().checked_mul(&last_place)
    }
}
