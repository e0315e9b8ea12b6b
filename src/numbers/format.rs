//! Binary floating-point formats whose numbers are all doubles.

/// The error of a result that is not finite, in bits: as far off as a double can be.
pub const WORST_ERROR: f64 = 64.0;

/// The bits in the exponent of a double.
const DOUBLE_EXPONENT_BITS: u16 = 11;

/// A binary floating-point format, with subnormal numbers as in IEEE 754.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    /// The bits of the significand, counting the leading 1.
    pub precision: i32,
    /// The exponent of the largest finite number.
    pub max_exponent: i32,
}

impl Format {
    pub const DOUBLE: Self = Self { precision: 53, max_exponent: 1023 };

    /// The IEEE 754 format with these numbers of bits, cut down to a double where it has more.
    pub fn of_float(exponent_bits: u16, total_bits: u16) -> Self {
        // The sign takes one bit, and the leading 1, which is not stored, gives it back.
        let precision = i32::from(total_bits - exponent_bits).min(Self::DOUBLE.precision);
        Self { precision, max_exponent: (1 << (exponent_bits.min(DOUBLE_EXPONENT_BITS) - 1)) - 1 }
    }

    /// The exponent of the last place of a finite number.
    fn last_place(self, value: f64) -> i32 {
        libm::ilogb(value).max(1 - self.max_exponent) + 1 - self.precision
    }

    /// The nearest number of this format, with ties to even.
    pub fn round(self, value: f64) -> f64 {
        if self == Self::DOUBLE || !value.is_finite() || value == 0.0 {
            return value;
        }
        let place = self.last_place(value);
        let rounded = libm::scalbn(libm::rint(libm::scalbn(value, -place)), place);
        if libm::ilogb(rounded) > self.max_exponent { value * f64::INFINITY } else { rounded }
    }

    /// The position of a finite number among those of this format, counted from zero.
    fn ordinal(self, value: f64) -> i128 {
        let place = self.last_place(value);
        // A binade, the numbers between two powers of 2, has 2^(precision - 1) of them.
        let binades = i128::from(place - self.last_place(0.0));
        let position = (binades << (self.precision - 1)) + libm::scalbn(value.abs(), -place) as i128;
        if value < 0.0 { -position } else { position }
    }

    /// The error in bits: `log2(1 + n)`, where it takes `n` steps through this format to get from `a` to `b`.
    pub fn bits_between(self, a: f64, b: f64) -> f64 {
        match [a, b].map(|value| self.round(value)) {
            [a, b] if a == b && a.is_finite() => 0.0,
            [a, b] if a.is_finite() && b.is_finite() => {
                libm::log2(1.0 + self.ordinal(a).abs_diff(self.ordinal(b)) as f64)
            }
            _ => WORST_ERROR,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binary32_rounds_and_counts_as_the_hardware_does() {
        let single = Format::of_float(8, 32);
        for value in [0.1, -1e-40, 1e-46, 3.402_823_5e38, 3.5e38, 16_777_217.0, 16_777_219.0] {
            assert_eq!(single.round(value), f64::from(value as f32), "{value}");
        }
        for value in [0.0_f32, 1e-44, 1.0, 0.3, f32::MAX] {
            assert_eq!(single.ordinal(value.into()), i128::from(value.to_bits()));
        }
        assert_eq!(Format::DOUBLE.bits_between(1.0, 1.0 + 3.0 * f64::EPSILON), 2.0);
    }
}
