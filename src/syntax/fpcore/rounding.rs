//! What a context's `:precision` and `:round` say about the numbers that it computes with.

use eqsat_engine::term::excerpt;

use super::Obstacle;
use super::datum::{Data, Datum};
use crate::numbers::{Format, Rational};
use crate::theory::Facts;

/// The least and the greatest magnitude that a format holds at its full precision.
#[derive(Clone)]
struct Magnitudes {
    least: Rational,
    greatest: Rational,
    format: Format,
}

#[derive(Clone)]
pub(crate) struct Rounding {
    /// Absent for the reals, and for a format that holds every exact number there can be.
    magnitudes: Option<Magnitudes>,
    /// What accuracy is measured in: the format itself if a double holds its numbers, and otherwise a double.
    pub format: Format,
    /// Whether `:round` asks for something other than `nearestEven`.
    pub is_directed: bool,
}

impl Default for Rounding {
    /// FPCore leaves the default open, and tools take `binary64`.
    fn default() -> Self {
        Self { magnitudes: Magnitudes::of_float(11, 64), format: Format::DOUBLE, is_directed: false }
    }
}

impl Rounding {
    /// That of the reals.
    pub const NONE: Self = Self { magnitudes: None, format: Format::DOUBLE, is_directed: false };

    /// Takes in one property. Refuses integer, fixed-point and unknown precisions, where rounding may be the purpose of
    /// a computation and not an error in it.
    pub fn set(&mut self, data: &Data<'_>, name: &str, value: Datum) -> Result<(), Obstacle> {
        match name {
            ":round" => self.is_directed = data.atom(value) != Some("nearestEven"),
            ":precision" => {
                self.magnitudes = Magnitudes::read(data, value)?;
                self.format = self.magnitudes.as_ref().map_or(Format::DOUBLE, |magnitudes| magnitudes.format);
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether a value with these facts is sure to overflow or underflow.
    pub fn cannot_hold(&self, facts: &Facts) -> bool {
        // A range's bounds are doubles themselves. Beyond these magnitudes, they have underflowed or overflowed.
        const LEAST_BOUND: f64 = 1e-280;
        const GREATEST_BOUND: f64 = 1e308;

        let Some(Magnitudes { least, greatest, .. }) = &self.magnitudes else { return false };
        if let Some(number) = facts.number() {
            return !number.is_zero() && !(least..=greatest).contains(&&number.abs());
        }
        let range = facts.range();
        if range.is_empty() || !range.is_nonzero() {
            return false;
        }
        // These bound the magnitude.
        let (low, high) = (range.low().max(-range.high()), range.high().max(-range.low()));
        let has_underflowed = low <= 0.0 && high <= LEAST_BOUND;
        low > greatest.to_f64().min(GREATEST_BOUND) || high < least.to_f64() || has_underflowed
    }
}

pub(crate) fn integer_precision() -> Obstacle {
    Obstacle::Unsupported("it computes in integer precision".into())
}

impl Magnitudes {
    fn read(data: &Data<'_>, precision: Datum) -> Result<Option<Self>, Obstacle> {
        let elements = data.list(precision).unwrap_or_else(|| vec![precision]);
        let name = elements.first().and_then(|&name| data.atom(name)).unwrap_or_default();
        let sizes: Option<Vec<u16>> =
            elements.iter().skip(1).map(|&size| data.text(size).parse().ok()).collect();
        Ok(match (name, sizes.as_deref()) {
            ("real", Some([])) => None,
            ("binary16", Some([])) => Self::of_float(5, 16),
            ("bfloat16", Some([])) => Self::of_float(8, 16),
            ("binary32", Some([])) => Self::of_float(8, 32),
            ("binary64", Some([])) => Self::of_float(11, 64),
            // One of its 80 bits is the leading 1, which the other formats imply.
            ("binary80", Some([])) => Self::of_float(15, 79),
            ("binary128", Some([])) => Self::of_float(15, 128),
            ("float", Some(&[exponent @ 2..=60, total])) if total > exponent => {
                Self::of_float(exponent, total)
            }
            ("posit8", Some([])) => Self::of_posit(0, 8),
            ("posit16", Some([])) => Self::of_posit(1, 16),
            ("posit32", Some([])) => Self::of_posit(2, 32),
            ("posit64", Some([])) => Self::of_posit(3, 64),
            ("posit", Some(&[exponent @ 0..=32, total])) if total >= 2 => Self::of_posit(exponent, total),
            ("integer", _) => return Err(integer_precision()),
            ("fixed", _) => return Err(Obstacle::Unsupported("it computes in fixed point".into())),
            _ => {
                let precision = excerpt(data.text(precision));
                return Err(Obstacle::Unsupported(format!("it has the unknown precision `{precision}`")));
            }
        })
    }

    /// The normal numbers of an IEEE 754 format with these numbers of bits.
    fn of_float(exponent: u16, total: u16) -> Option<Self> {
        let (highest, significand) = ((1 << (exponent - 1)) - 1, i64::from(total - exponent));
        let greatest = power_of_two(highest + 1)?.checked_sub(&power_of_two(highest + 1 - significand)?)?;
        Some(Self { least: power_of_two(1 - highest)?, greatest, format: Format::of_float(exponent, total) })
    }

    fn of_posit(exponent: u16, total: u16) -> Option<Self> {
        let highest = i64::from(total - 2) << exponent;
        Some(Self {
            least: power_of_two(-highest)?,
            greatest: power_of_two(highest)?,
            format: Format::DOUBLE,
        })
    }
}

fn power_of_two(exponent: i64) -> Option<Rational> {
    Rational::from(2).checked_powi(exponent)
}
