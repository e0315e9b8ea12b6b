//! The operators on real numbers of a chosen precision.

use dashu_float::round::mode::HalfEven;
use dashu_float::{ConstCache, Context, FBig, FpResult};

use crate::numbers::Operator::{self, *};
use crate::numbers::{PowerStep, Rational, power_steps};

/// A binary float of any length. `<< n` and `>> n` multiply and divide it by 2^n, exactly.
pub(super) type Real = FBig<HalfEven>;

/// A value above 2 to this power counts as having none, and one below its reciprocal as zero.
const MAX_MAGNITUDE: f64 = 4e6;
/// `exp` of an argument above 2 to this power is not computed, since the result would be about out of bounds.
const MAX_EXPONENT_MAGNITUDE: f64 = 21.0;
/// An angle or a quotient above 2 to this power is refused, since its whole part would have to be computed in full.
const MAX_WHOLE_MAGNITUDE: f64 = 2100.0;
/// For an `|x|` above 2 to this power, `exp(-|x|)` is below the last bit of 1 at every precision that is used.
const ASYMPTOTE_MAGNITUDE: f64 = 10.0;
/// A whole exponent below 2 to this power is worked out by multiplications, which may be exact.
const MAX_MULTIPLIED_MAGNITUDE: f64 = 16.0;
/// Beyond this, `erfc` is less than any double.
const ERF_IS_ONE: f64 = 28.0;

/// The least `n` with `|x| < 2^n`; minus infinity for zero.
pub(super) fn magnitude(x: &Real) -> f64 {
    if is_zero(x) { f64::NEG_INFINITY } else { (x.repr().exponent() + x.repr().digits() as isize) as f64 }
}

pub(super) fn is_zero(x: &Real) -> bool {
    x.repr().significand().is_zero()
}

pub(super) fn is_negative(x: &Real) -> bool {
    !is_zero(x) && *x < Real::ZERO
}

/// `-|x|` if `negative`, and otherwise `|x|`.
pub(super) fn with_sign(x: &Real, negative: bool) -> Real {
    if is_negative(x) == negative { x.clone() } else { -x.clone() }
}

/// Applies operators at one precision. Each method gives `None` where there is no real value, or it is out of bounds.
#[derive(Default)]
pub(super) struct Arithmetic {
    /// In bits.
    pub precision: usize,
    /// Set by each operation that is not exact.
    pub has_rounded: bool,
    constants: ConstCache,
}

impl Arithmetic {
    pub fn number(&mut self, number: &Rational) -> Option<Real> {
        let (numerator, denominator) = match number.to_small() {
            Some((numerator, denominator)) => (numerator.into(), denominator.into()),
            None => {
                let read = |whole: num_bigint::BigInt| whole.to_str_radix(2).parse::<Real>().ok();
                let (numerator, denominator) = number.to_big();
                (read(numerator)?, read(denominator)?)
            }
        };
        self.apply(Div, &[&numerator, &denominator])
    }

    /// The result, unless it is not real or is out of bounds. A truth value is 1 or 0.
    pub fn apply(&mut self, operator: Operator, operands: &[&Real]) -> Option<Real> {
        if operands.len() != operator.arity() {
            return None;
        }
        let value = match operator {
            True | False | Pi | E | HalfPi | QuarterPi | OneOverPi | TwoOverPi | TwoOverSqrtPi | Ln2
            | Ln10 | Log2E | Log10E | Sqrt2 | SqrtHalf => self.constant(operator)?,
            Neg | Fabs | Sqrt | Cbrt | Exp | Exp2 | Expm1 | Log | Log2 | Log10 | Log1p | Sin | Cos | Tan
            | Asin | Acos | Atan | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh | Erf | Erfc | Tgamma
            | Lgamma | Floor | Ceil | Trunc | Round | Nearbyint | Not | IsFinite | IsInf | IsNan
            | IsNormal | Signbit => self.unary(operator, operands[0])?,
            Add | Sub | Mul | Div | Pow | Hypot | Atan2 | Fmod | Remainder | Fmin | Fmax | Fdim
            | Copysign | Less | Greater | LessEqual | GreaterEqual | Equal | NotEqual => {
                self.binary(operator, operands[0], operands[1])?
            }
            Fma => {
                let product = self.binary(Mul, operands[0], operands[1])?;
                self.binary(Add, &product, operands[2])?
            }
            // These may have a value where an operand has none, so the caller decides them.
            If | And | Or => return None,
            Infinity | Nan => return None,
        };
        match magnitude(&value) {
            size if size > MAX_MAGNITUDE => None,
            size if size < -MAX_MAGNITUDE => Some(Real::ZERO),
            _ => Some(value),
        }
    }

    /// The value of a result of the library, noting whether it was rounded.
    fn take(&mut self, result: FpResult<Real>) -> Option<Real> {
        let rounded = result.ok()?;
        self.has_rounded |= rounded.error_ref().is_some();
        Some(rounded.value()).filter(|value| value.repr().is_finite())
    }

    fn constant(&mut self, operator: Operator) -> Option<Real> {
        let mut of = |function: Operator, whole: i32| self.unary(function, &whole.into());
        let (numerator, denominator) = match operator {
            True => return Some(Real::ONE),
            False => return Some(Real::ZERO),
            Pi => return of(Acos, -1),
            HalfPi => return of(Asin, 1),
            QuarterPi => return of(Atan, 1),
            E => return of(Exp, 1),
            Ln2 => return of(Log, 2),
            Ln10 => return of(Log, 10),
            Sqrt2 => return of(Sqrt, 2),
            OneOverPi => (1, of(Acos, -1)?),
            TwoOverPi => (2, of(Acos, -1)?),
            Log2E => (1, of(Log, 2)?),
            Log10E => (1, of(Log, 10)?),
            SqrtHalf => (1, of(Sqrt, 2)?),
            TwoOverSqrtPi => (2, of(Acos, -1).and_then(|pi| self.unary(Sqrt, &pi))?),
            _ => return None,
        };
        self.binary(Div, &numerator.into(), &denominator)
    }

    fn unary(&mut self, operator: Operator, x: &Real) -> Option<Real> {
        let context = Context::<HalfEven>::new(self.precision);
        let (size, bits) = (magnitude(x), self.precision as f64);
        // For a tiny or a huge `x`, the first term of a series or an asymptote is right to the last bit, and quicker.
        let (is_tiny, is_huge) = (size < -bits, size > bits);
        self.has_rounded |= !is_zero(x) && (is_tiny || is_huge);
        let (repr, cache) = (x.repr(), Some(&mut self.constants));
        let result = match operator {
            Neg => return Some(-x.clone()),
            Fabs => return Some(with_sign(x, false)),
            Not => return Some(u8::from(is_zero(x)).into()),
            IsFinite | IsInf | IsNan => return Some(u8::from(operator == IsFinite).into()),
            IsNormal => return Some(u8::from(!is_zero(x)).into()),
            Signbit => return Some(u8::from(is_negative(x)).into()),
            Floor | Ceil | Trunc | Round | Nearbyint if is_huge => return Some(x.clone()),
            Floor => return Some(x.floor()),
            Ceil => return Some(x.ceil()),
            Trunc => return Some(x.trunc()),
            Round => return Some(x.round()),
            Nearbyint => return Some(if size < 0.0 { Real::ZERO } else { x.to_int().value().into() }),
            Expm1 | Log1p | Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh if is_tiny => {
                return Some(x.clone());
            }
            Exp | Cos | Cosh if is_tiny => return Some(Real::ONE),
            Acos if is_tiny => return self.constant(HalfPi),
            Atan if is_huge => return Some(with_sign(&self.constant(HalfPi)?, is_negative(x))),
            Log1p if is_huge => return self.unary(Log, x),
            Asinh | Acosh if is_huge && (operator == Asinh || !is_negative(x)) => {
                let doubled = with_sign(x, false) << 1;
                return Some(with_sign(&self.unary(Log, &doubled)?, is_negative(x)));
            }
            Asin | Acos | Atanh if size > 1.0 => return None,
            Exp if size > MAX_EXPONENT_MAGNITUDE => return is_negative(x).then_some(Real::ZERO),
            Expm1 | Sinh | Cosh | Tanh if size > ASYMPTOTE_MAGNITUDE => return self.by_exp(operator, x),
            Sin | Cos | Tan if size > MAX_WHOLE_MAGNITUDE => return None,
            Sqrt | Log | Log2 | Log10 if is_negative(x) => return None,
            Exp2 => return self.binary(Pow, &2.into(), x),
            Erf => return self.erf(x),
            Erfc => return self.erf(x).and_then(|erf| self.binary(Sub, &Real::ONE, &erf)),
            Tgamma => return self.gamma(x),
            Lgamma => return self.log_gamma(x),
            Sqrt => context.sqrt(repr),
            Cbrt => context.cbrt(repr),
            Exp => context.exp(repr, cache),
            Expm1 => context.exp_m1(repr, cache),
            Log => context.ln(repr, cache),
            Log2 => context.log2(repr, cache),
            Log10 => context.log10(repr, cache),
            Log1p => context.ln_1p(repr, cache),
            Sin => context.sin(repr, cache),
            Cos => context.cos(repr, cache),
            Tan => context.tan(repr, cache),
            Asin => context.asin(repr, cache),
            Acos => context.acos(repr, cache),
            Atan => context.atan(repr, cache),
            Sinh => context.sinh(repr, cache),
            Cosh => context.cosh(repr, cache),
            Tanh => context.tanh(repr, cache),
            Asinh => context.asinh(repr, cache),
            Acosh => context.acosh(repr, cache),
            Atanh => context.atanh(repr, cache),
            _ => return None,
        };
        self.take(result)
    }

    /// `expm1`, `sinh`, `cosh` or `tanh` of an `x` so far from zero that `exp(-|x|)` is below the last bit of 1.
    fn by_exp(&mut self, operator: Operator, x: &Real) -> Option<Real> {
        self.has_rounded = true;
        match operator {
            Tanh => Some(with_sign(&Real::ONE, is_negative(x))),
            Expm1 if is_negative(x) => Some(Real::NEG_ONE),
            Expm1 => self.unary(Exp, x),
            _ => {
                let half_of_exp = self.unary(Exp, &with_sign(x, false))? >> 1;
                Some(with_sign(&half_of_exp, operator == Sinh && is_negative(x)))
            }
        }
    }

    fn binary(&mut self, operator: Operator, x: &Real, y: &Real) -> Option<Real> {
        let (context, a, b) = (Context::<HalfEven>::new(self.precision), x.repr(), y.repr());
        let truth = |holds: bool| Some(u8::from(holds).into());
        let result = match operator {
            Div | Fmod | Remainder if is_zero(y) => return None,
            Add => context.add(a, b),
            Sub => context.sub(a, b),
            Mul => context.mul(a, b),
            Div => context.div(a, b),
            Atan2 if is_zero(x) && is_zero(y) => return None,
            Atan2 if is_zero(y) => {
                return Some(with_sign(&self.constant(HalfPi)?, is_negative(x)));
            }
            Atan2 => {
                let angle = self.binary(Div, x, y).and_then(|slope| self.unary(Atan, &slope))?;
                if !is_negative(y) {
                    return Some(angle);
                }
                let half_turn = with_sign(&self.constant(Pi)?, is_negative(x));
                return self.binary(Add, &angle, &half_turn);
            }
            Hypot => {
                let square = self.binary(Mul, x, x)?;
                return self.apply(Fma, &[y, y, &square]).and_then(|sum| self.unary(Sqrt, &sum));
            }
            Fmod | Remainder if magnitude(x) - magnitude(y) > MAX_WHOLE_MAGNITUDE => return None,
            Fmod | Remainder if magnitude(x) < magnitude(y) - 1.0 => return Some(x.clone()),
            Fmod => {
                // The library takes away the nearest multiple of `y`, but `fmod` keeps the sign of `x`.
                let rest = self.take(context.rem(a, b))?;
                let has_overshot = !is_zero(&rest) && is_negative(&rest) != is_negative(x);
                return if has_overshot {
                    self.binary(Add, &rest, &with_sign(y, is_negative(x)))
                } else {
                    Some(rest)
                };
            }
            Remainder => context.rem(a, b),
            Pow => return self.power(x, y),
            Fmin => return Some(x.min(y).clone()),
            Fmax => return Some(x.max(y).clone()),
            Fdim if x <= y => return Some(Real::ZERO),
            Fdim => context.sub(a, b),
            Copysign => return Some(with_sign(x, is_negative(y))),
            Less => return truth(x < y),
            Greater => return truth(x > y),
            LessEqual => return truth(x <= y),
            GreaterEqual => return truth(x >= y),
            Equal => return truth(x == y),
            NotEqual => return truth(x != y),
            _ => return None,
        };
        self.take(result)
    }

    fn power(&mut self, base: &Real, exponent: &Real) -> Option<Real> {
        let is_whole = is_zero(exponent) || exponent.repr().exponent() >= 0;
        if is_whole && magnitude(exponent) <= MAX_MULTIPLIED_MAGNITUDE {
            let mut power = Real::ONE;
            for step in power_steps(exponent.to_f64().value().abs() as u64) {
                power = match step {
                    PowerStep::Square => self.binary(Mul, &power, &power)?,
                    PowerStep::Multiply => self.binary(Mul, &power, base)?,
                };
            }
            return if is_negative(exponent) { self.binary(Div, &Real::ONE, &power) } else { Some(power) };
        }
        if is_zero(base) {
            return (!is_negative(exponent)).then_some(Real::ZERO);
        }
        if is_negative(base) && !is_whole {
            return None;
        }
        let logarithm = self.unary(Log, &with_sign(base, false))?;
        let size = self.binary(Mul, &logarithm, exponent).and_then(|product| self.unary(Exp, &product))?;
        // A significand is odd, so a whole number is odd if its exponent is 0.
        Some(with_sign(&size, is_negative(base) && exponent.repr().exponent() == 0))
    }

    /// By the series `2/√π exp(-x²) Σ x (2x²)ⁿ / (2n + 1)!!`, whose terms all have one sign.
    fn erf(&mut self, x: &Real) -> Option<Real> {
        if x.to_f64().value().abs() > ERF_IS_ONE {
            return Some(with_sign(&Real::ONE, is_negative(x)));
        }
        let square = self.binary(Mul, x, x)?;
        let ratio = square.clone() << 1;
        let (mut term, mut sum) = (x.clone(), x.clone());
        let mut divisor = 1_u32;
        while magnitude(&term) > magnitude(&sum) - self.precision as f64 {
            divisor += 2;
            term = self.binary(Mul, &term, &ratio)?;
            term = self.binary(Div, &term, &divisor.into())?;
            sum = self.binary(Add, &sum, &term)?;
        }
        let (scale, decay) = (self.constant(TwoOverSqrtPi)?, self.unary(Exp, &-square)?);
        self.binary(Mul, &scale, &decay).and_then(|factor| self.binary(Mul, &factor, &sum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_agrees_with_its_version_on_doubles() {
        let values = [0.0, 1.0, -1.0, 0.3, -2.5, 7.0, 1e-60, -1e60, 600.0, -2000.0];
        let mut arithmetic = Arithmetic { precision: 448, ..Arithmetic::default() };
        for &operator in Operator::ALL.iter().filter(|operator| !matches!(operator, If | And | Or)) {
            let others = if operator.arity() > 1 { &values[..] } else { &[0.0] };
            for point in values.iter().flat_map(|&a| others.iter().map(move |&b| [a, b, 0.25])) {
                let operands = point.map(|value| Real::try_from(value).unwrap());
                let precise = arithmetic.apply(operator, &operands.each_ref()[..operator.arity()]);
                let (got, want) =
                    (precise.map_or(f64::NAN, |x| x.to_f64().value()), operator.on_doubles(point));
                let is_close = (got - want).abs() <= 1e-13 * want.abs();
                let is_open = operator == Atan2 && point[..2] == [0.0, 0.0];
                assert!(
                    is_close || is_open || !(got.is_finite() || want.is_finite()),
                    "{operator} {point:?}: {got}"
                );
            }
        }
    }
}
