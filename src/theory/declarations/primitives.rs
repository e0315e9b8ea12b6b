//! The functions that expressions can call, by name.

use super::bits::{Width, distance, signed_modulus, signed_quotient, signed_remainder};
use crate::numbers::{Operator, Rational};
use crate::theory::{Numbers, Value};

pub(super) type Unary = fn(&Rational, Width) -> Option<Rational>;
pub(super) type Binary = fn(&Rational, &Rational, Width) -> Option<Rational>;
pub(super) type Comparison = fn(&Rational, &Rational, Width) -> bool;
pub(super) type Combination = fn(&Value, &Value) -> Option<Value>;

/// A function that needs the values of all its arguments. The compiler knows the other forms itself.
#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Unary(Unary),
    Binary(Binary),
    /// Takes two or more numbers, from the left.
    Associative(Binary),
    /// Holds between each two neighbours.
    Comparison(Comparison),
    Property(fn(&Rational) -> bool),
    /// Takes two or more sets, from the left.
    Combination(Combination),
    /// One of FPCore's, with its exact value.
    Real(Operator),
}

impl Primitive {
    /// The primitive of a domain with this name. `-` alone depends on the number of arguments.
    pub fn named(name: &str, arguments: usize, numbers: Numbers) -> Option<Self> {
        let name = if (name, arguments) == ("-", 1) { "neg" } else { name };
        Self::common(name).or_else(|| match numbers {
            Numbers::Real => {
                let is_numeric = |op: &Operator| op.arity() > 0 && !op.is_condition() && *op != Operator::If;
                Operator::from_name(name).filter(is_numeric).map(Self::Real)
            }
            _ if name == "floor" => Some(Self::Unary(|a, _| Some(a.floor()))),
            _ if name == "ceil" => Some(Self::Unary(|a, _| Some(a.ceil()))),
            _ if name == "pow" => Some(Self::Binary(|a, b, _| integer_power(a, b))),
            Numbers::Bits(_) => Self::bit_vector(name),
            Numbers::Integer | Numbers::None => None,
        })
    }

    /// Exact division, for where fractions are allowed.
    pub const DIVIDE: Self = Self::Associative(|a, b, _| a.checked_div(b));

    /// The value of an [associative](Self::Associative) primitive for no arguments, if it has one.
    pub fn unit(name: &str) -> Option<Rational> {
        match name {
            "+" | "gcd" | "bitor" | "bitxor" | "bvadd" | "bvor" | "bvxor" => Some(Rational::ZERO),
            "*" | "lcm" | "bvmul" => Some(Rational::ONE),
            "bitand" | "bvand" => Some((-1).into()),
            _ => None,
        }
    }

    /// The primitives of every domain. They are exact, and do not wrap under `numbers bits N`.
    fn common(name: &str) -> Option<Self> {
        Some(match name {
            "+" => Self::Associative(|a, b, _| a.checked_add(b)),
            "-" => Self::Associative(|a, b, _| a.checked_sub(b)),
            "*" => Self::Associative(|a, b, _| a.checked_mul(b)),
            "min" => Self::Associative(|a, b, _| Some(a.min(b).clone())),
            "max" => Self::Associative(|a, b, _| Some(a.max(b).clone())),
            "div" => Self::Associative(|a, b, _| a.div_euclid(b)),
            "mod" => Self::Binary(|a, b, _| a.rem_euclid(b)),
            "quot" => Self::Binary(|a, b, _| a.div_trunc(b)),
            "rem" => Self::Binary(|a, b, _| a.rem_trunc(b)),
            "gcd" => Self::Associative(|a, b, _| a.gcd(b)),
            "lcm" => Self::Associative(|a, b, _| a.lcm(b)),
            "bitand" => Self::Associative(|a, b, _| a.on_integers(b, |a, b| a & b, |a, b| a & b)),
            "bitor" => Self::Associative(|a, b, _| a.on_integers(b, |a, b| a | b, |a, b| a | b)),
            "bitxor" => Self::Associative(|a, b, _| a.on_integers(b, |a, b| a ^ b, |a, b| a ^ b)),
            "bitnot" => Self::Unary(|a, _| a.on_integers(a, |a, _| !a, |a, _| !a)),
            "shl" => Self::Binary(|a, b, _| a.shifted(b.to_i64().filter(|&distance| distance >= 0)?)),
            "shr" => Self::Binary(|a, b, _| a.shifted(-b.to_i64().filter(|&distance| distance >= 0)?)),
            "ilog2" => Self::Unary(|a, _| a.ilog2()),
            "neg" => Self::Unary(|a, _| Some(-a)),
            "abs" => Self::Unary(|a, _| Some(a.abs())),
            "<" => Self::Comparison(|a, b, _| a < b),
            "<=" => Self::Comparison(|a, b, _| a <= b),
            ">" => Self::Comparison(|a, b, _| a > b),
            ">=" => Self::Comparison(|a, b, _| a >= b),
            "integer" => Self::Property(Rational::is_integer),
            "even" => Self::Property(Rational::is_even),
            "odd" => Self::Property(Rational::is_odd),
            "union" => Self::Combination(Value::union),
            "intersection" => Self::Combination(Value::intersection),
            "difference" => Self::Combination(Value::difference),
            _ => return None,
        })
    }

    /// The primitives of `numbers bits N`, by their names in SMT-LIB.
    pub fn bit_vector(name: &str) -> Option<Self> {
        Some(match name {
            "bvneg" => Self::Unary(|a, width| Some(width.number(a.low_bits().wrapping_neg()))),
            "bvnot" => Self::Unary(|a, width| Some(width.number(!a.low_bits()))),
            "ubv_to_int" => Self::Unary(|a, width| Some(width.number(a.low_bits()))),
            "sbv_to_int" => Self::Unary(|a, width| {
                let signed = width.signed(a);
                let magnitude = Rational::from_u128(signed.unsigned_abs());
                Some(if signed < 0 { -&magnitude } else { magnitude })
            }),
            "bvadd" => Self::Associative(|a, b, width| width.on_unsigned(a, b, u128::wrapping_add)),
            "bvmul" => Self::Associative(|a, b, width| width.on_unsigned(a, b, u128::wrapping_mul)),
            "bvand" => Self::Associative(|a, b, width| width.on_unsigned(a, b, |a, b| a & b)),
            "bvor" => Self::Associative(|a, b, width| width.on_unsigned(a, b, |a, b| a | b)),
            "bvxor" => Self::Associative(|a, b, width| width.on_unsigned(a, b, |a, b| a ^ b)),
            "bvsub" => Self::Binary(|a, b, width| width.on_unsigned(a, b, u128::wrapping_sub)),
            "bvnand" => Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| !(a & b))),
            "bvnor" => Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| !(a | b))),
            "bvxnor" => Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| !(a ^ b))),
            "bvcomp" => Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| (a == b).into())),
            "bvudiv" => {
                Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| a.checked_div(b).unwrap_or(!0)))
            }
            "bvurem" => {
                Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| a.checked_rem(b).unwrap_or(a)))
            }
            "bvsdiv" => Self::Binary(|a, b, width| width.on_signed(a, b, signed_quotient)),
            "bvsrem" => Self::Binary(|a, b, width| width.on_signed(a, b, signed_remainder)),
            "bvsmod" => Self::Binary(|a, b, width| width.on_signed(a, b, signed_modulus)),
            "bvshl" => {
                Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| a.unbounded_shl(distance(b))))
            }
            "bvlshr" => {
                Self::Binary(|a, b, width| width.on_unsigned(a, b, |a, b| a.unbounded_shr(distance(b))))
            }
            "bvashr" => Self::Binary(|a, b, width| {
                Some(width.number(width.signed(a).unbounded_shr(distance(width.unsigned(b))) as u128))
            }),
            "bvult" => Self::Comparison(|a, b, width| width.unsigned(a) < width.unsigned(b)),
            "bvule" => Self::Comparison(|a, b, width| width.unsigned(a) <= width.unsigned(b)),
            "bvugt" => Self::Comparison(|a, b, width| width.unsigned(a) > width.unsigned(b)),
            "bvuge" => Self::Comparison(|a, b, width| width.unsigned(a) >= width.unsigned(b)),
            "bvslt" => Self::Comparison(|a, b, width| width.signed(a) < width.signed(b)),
            "bvsle" => Self::Comparison(|a, b, width| width.signed(a) <= width.signed(b)),
            "bvsgt" => Self::Comparison(|a, b, width| width.signed(a) > width.signed(b)),
            "bvsge" => Self::Comparison(|a, b, width| width.signed(a) >= width.signed(b)),
            _ => return None,
        })
    }
}

fn integer_power(base: &Rational, exponent: &Rational) -> Option<Rational> {
    if exponent.is_negative() || !exponent.is_integer() { None } else { base.checked_pow(exponent) }
}
