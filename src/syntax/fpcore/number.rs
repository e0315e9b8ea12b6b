//! FPCore's own ways to write a number: hexadecimal, `digits`, and decimals on the way out.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::numbers::{NumberError, Rational};

/// What Racket writes for the `e` of a single or double float.
const RACKET_EXPONENTS: [char; 4] = ['f', 'F', 'd', 'D'];

/// Whether an atom is a number, or starts as only a number may. `-1x` is a symbol.
pub(super) fn is_numeral(atom: &str) -> bool {
    atom.starts_with(|first: char| first.is_ascii_digit()) || read(atom) != Err(NumberError::Malformed)
}

/// Reads any number that is one atom.
pub(super) fn read(atom: &str) -> Result<Rational, NumberError> {
    hexadecimal(atom).unwrap_or_else(|| atom.replacen(RACKET_EXPONENTS, "e", 1).parse())
}

/// Whether a number is written as `1f0`, which only tools that read FPCore as Racket accept.
pub(super) fn is_racket_only(numeral: &str) -> bool {
    numeral.contains(RACKET_EXPONENTS) && !numeral.contains(['x', 'X', '(', '['])
}

/// Reads `-0x1.8p3`, if the atom starts like that.
fn hexadecimal(atom: &str) -> Option<Result<Rational, NumberError>> {
    let unsigned = atom.strip_prefix(['-', '+']).unwrap_or(atom);
    let magnitude = hexadecimal_magnitude(unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"))?);
    Some(magnitude.map(|magnitude| if atom.starts_with('-') { -&magnitude } else { magnitude }))
}

fn hexadecimal_magnitude(text: &str) -> Result<Rational, NumberError> {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, places].concat();
    let is_in_base = |text: &str, base| !text.is_empty() && text.chars().all(|digit| digit.is_digit(base));
    if !is_in_base(&digits, 16) || !is_in_base(exponent.strip_prefix(['-', '+']).unwrap_or(exponent), 10) {
        return Err(NumberError::Malformed);
    }
    let exponent = exponent.parse::<i64>().map_err(|_| NumberError::TooLarge)?;
    let mantissa = BigInt::parse_bytes(digits.as_bytes(), 16).ok_or(NumberError::Malformed)?;
    scale(mantissa, exponent.saturating_sub(4 * places.len() as i64), &2.into())
}

/// The value of `(digits mantissa exponent base)`.
pub(super) fn digits([mantissa, exponent, base]: [Rational; 3]) -> Result<Rational, NumberError> {
    if ![&mantissa, &exponent, &base].iter().all(|part| part.is_integer()) || base <= Rational::ONE {
        return Err(NumberError::Malformed);
    }
    scale(mantissa.to_big().0, exponent.to_i64().ok_or(NumberError::TooLarge)?, &base.to_big().0)
}

/// `mantissa * base^exponent`, refused before it is computed if it is far too large.
fn scale(mantissa: BigInt, exponent: i64, base: &BigInt) -> Result<Rational, NumberError> {
    if mantissa.is_zero() {
        return Ok(Rational::ZERO);
    }
    if exponent.unsigned_abs().saturating_mul(base.bits()).max(mantissa.bits()) > 4 * Rational::MAX_BITS {
        return Err(NumberError::TooLarge);
    }
    let power = base.pow(exponent.unsigned_abs() as u32);
    let (numerator, denominator) =
        if exponent < 0 { (mantissa, power) } else { (mantissa * power, 1.into()) };
    Rational::from_big(numerator, denominator).ok_or(NumberError::TooLarge)
}

/// A fraction, or an exact decimal where that is shorter.
pub(super) fn to_text(number: &Rational) -> String {
    let fraction = number.to_string();
    number.to_decimal().filter(|decimal| decimal.len() < fraction.len()).unwrap_or(fraction)
}
