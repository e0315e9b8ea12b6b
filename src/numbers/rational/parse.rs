//! Reads integers, fractions and decimals exactly.

use std::str::FromStr;

use eqsat_engine::{Atom, Literal};
use num_bigint::BigInt;

use crate::numbers::Rational;

/// Why text is not a [`Rational`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text has none of the forms of a number.
    #[error("is not a number; numbers look like 3, -1/2, 0.1 or 1e-3")]
    Malformed,
    /// A fraction such as `1/0`.
    #[error("has a zero denominator")]
    ZeroDenominator,
    /// The value needs more than [`Rational::MAX_BITS`] bits.
    #[error("needs more than {} bits, the limit for an exact number", Rational::MAX_BITS)]
    TooLarge,
}

/// More digits than any number within the size limit needs, so that longer text is refused unread.
const MAX_DIGITS: usize = Rational::MAX_BITS as usize;

impl FromStr for Rational {
    type Err = NumberError;

    /// Reads `3`, `-1/2`, `0.1`, `.5` or `1e-3`.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if let Ok(integer) = text.parse::<i64>() {
            return Ok(integer.into());
        }
        let (negative, unsigned) = split_sign(text);
        let magnitude = match unsigned.split_once('/') {
            Some((numerator, denominator)) => fraction(numerator, denominator)?,
            None => decimal(unsigned)?,
        };
        Ok(if negative { -&magnitude } else { magnitude })
    }
}

impl Literal for Rational {
    fn from_atom(atom: Atom<'_>) -> Option<Self> {
        if atom.quoted { None } else { atom.text.parse().ok() }
    }
}

/// Whether the text starts with a minus, and the text without its sign.
fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn check_digits(text: &str) -> Result<(), NumberError> {
    let well_formed = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if well_formed { Ok(()) } else { Err(NumberError::Malformed) }
}

/// The value of checked digits; no digits are 0.
fn natural(digits: &str) -> Result<BigInt, NumberError> {
    let digits = digits.trim_start_matches('0');
    if digits.len() > MAX_DIGITS {
        return Err(NumberError::TooLarge);
    }
    Ok(digits.parse().unwrap_or_default())
}

fn fraction(numerator: &str, denominator: &str) -> Result<Rational, NumberError> {
    check_digits(numerator)?;
    check_digits(denominator)?;
    if let (Ok(numerator), Ok(denominator)) = (numerator.parse(), denominator.parse()) {
        return Rational::new(numerator, denominator).ok_or(NumberError::ZeroDenominator);
    }
    let denominator = natural(denominator)?;
    if denominator == BigInt::ZERO {
        return Err(NumberError::ZeroDenominator);
    }
    Rational::from_big(natural(numerator)?, denominator).ok_or(NumberError::TooLarge)
}

fn decimal(text: &str) -> Result<Rational, NumberError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, places].concat();
    check_digits(&digits)?;
    check_digits(split_sign(exponent).1)?;
    let significant = digits.trim_end_matches('0');
    if significant.is_empty() {
        return Ok(Rational::ZERO);
    }
    let exponent: i64 = exponent.parse().map_err(|_| NumberError::TooLarge)?;
    // The number is `significant * 10^scale`.
    let scale = i128::from(exponent) + (digits.len() - significant.len()) as i128 - places.len() as i128;
    if scale.unsigned_abs() > MAX_DIGITS as u128 {
        return Err(NumberError::TooLarge);
    }
    let (value, power) = (natural(significant)?, BigInt::from(10).pow(scale.unsigned_abs() as u32));
    let (numerator, denominator) = if scale < 0 { (value, power) } else { (value * power, 1.into()) };
    Rational::from_big(numerator, denominator).ok_or(NumberError::TooLarge)
}
