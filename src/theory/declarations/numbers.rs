//! Number domains, and how each reads the atoms of a term.

use std::fmt;

use eqsat_engine::term::{Parser, excerpt};
use eqsat_engine::{Atom, Language, Pattern, Result, Symbol, Term, TermBuilder};

use super::bits::Width;
use crate::numbers::{Operator, Rational};
use crate::theory::Math;

/// What the numerals of a term stand for: the `numbers` line of a rule file.
///
/// Outside [`Real`](Self::Real), a [`Math::Operator`] is a name like any other.
///
/// ```
/// use eqsat::math::Numbers;
///
/// assert_eq!(Numbers::Integer.parse("(/ 7 2.0)")?.to_string(), "(/ 7 2)");
/// assert_eq!(Numbers::None.parse("(- 2.0)")?.to_string(), "(- 2.0)");
/// assert!(Numbers::Integer.parse("7/2").is_err());
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Numbers {
    /// Exact rationals, under FPCore's operators.
    #[default]
    Real,
    /// Integers.
    Integer,
    /// Integers modulo a power of two, kept unsigned.
    Bits(Width),
    /// Every atom is a symbol.
    None,
}

impl Numbers {
    /// Reads an operator that has `arity` children, or says why there is none.
    pub fn read(self, atom: Atom<'_>, arity: usize) -> Result<Math, String> {
        if self == Self::Real {
            return Math::parse(atom, arity);
        }
        let as_real = Math::parse(Atom::bare(atom.text), arity);
        let name = || Math::Symbol(Symbol::verbatim(atom.text));
        match (self, as_real) {
            // An atom keeps the form that it has over the reals if that prints alike, so that terms built
            // by hand, and infix, mean the same in every domain.
            (Self::None, Ok(op @ (Math::Operator(_) | Math::Number(_)))) if op.to_string() == atom.text => {
                Ok(op)
            }
            (Self::None, _) => Ok(name()),
            (_, Ok(Math::Symbol(_))) => Ok(name()),
            (_, Ok(Math::Operator(operator))) if !atom.quoted || operator.name() == atom.text => {
                Ok(operator.into())
            }
            _ if atom.quoted => Ok(Math::Symbol(atom.text.into())),
            (Self::Bits(width), _) if arity == 0 && prefixed_digits(atom.text).is_some() => {
                Ok(width.number(read_prefixed(atom.text)?.low_bits()).into())
            }
            (_, Ok(Math::Number(number))) => self.admit(&number).map(Math::Number).ok_or_else(|| {
                format!("`{}` is not an integer, as `numbers {self}` requires", excerpt(atom.text))
            }),
            (_, as_real) => as_real,
        }
    }

    /// The member of this domain that a number stands for.
    pub(crate) fn admit(self, number: &Rational) -> Option<Rational> {
        match self {
            Self::Real | Self::None => Some(number.clone()),
            _ if !number.is_integer() => None,
            Self::Integer => Some(number.clone()),
            Self::Bits(width) => Some(width.number(number.low_bits())),
        }
    }

    /// Reads a text that holds exactly one s-expression.
    pub fn parse(self, text: &str) -> Result<Term<Math>> {
        let mut parser = Parser::new(text);
        let term = parser.term_with(|atom, arity| self.read(atom, arity))?;
        parser.expect_end().map(|()| term)
    }

    /// Reads a text that holds exactly one pattern.
    pub fn parse_pattern(self, text: &str) -> Result<Pattern<Math>> {
        let mut parser = Parser::new(text);
        let pattern = parser.pattern_with(|atom, arity| self.read(atom, arity))?;
        parser.expect_end().map(|()| pattern)
    }

    /// Reads again an operator that was built, or read, without this domain in mind: under `bits 8`, -1 is 255.
    pub fn convert(self, op: &Math, arity: usize) -> Result<Math> {
        match op {
            _ if self == Self::Real => Ok(op.clone()),
            Math::Operator(_) => Ok(op.clone()),
            Math::Symbol(name) => self.read(Atom { text: name.as_str(), quoted: true }, arity),
            Math::Number(number) => self.read(Atom::bare(&number.to_string()), arity),
        }
        .map_err(|message| eqsat_engine::Error::new(eqsat_engine::ErrorKind::Syntax, message))
    }

    /// As [`convert`](Self::convert), for every node of a term.
    pub fn convert_term(self, term: &Term<Math>) -> Result<Term<Math>> {
        let mut builder = TermBuilder::new();
        let root = term.try_fold(|op, children| builder.push(self.convert(op, children.len())?, children))?;
        Ok(builder.finish(root))
    }

    /// The leaf for a name.
    pub(super) fn symbol(self, name: &str) -> Math {
        self.read(Atom { text: name, quoted: true }, 0).unwrap_or_else(|_| Math::Symbol(name.into()))
    }

    /// The leaves for false and true, where a theory names none.
    pub(super) fn truths(self) -> [Math; 2] {
        match self {
            Self::Real => [Operator::False.into(), Operator::True.into()],
            _ => ["false", "true"].map(|name| self.symbol(name)),
        }
    }
}

/// The radix and the digits of a numeral that starts with `0x` or `0b`.
fn prefixed_digits(text: &str) -> Option<(u32, &str)> {
    match text.strip_prefix(['-', '+']).unwrap_or(text).split_at_checked(2)? {
        ("0x" | "0X", digits) => Some((16, digits)),
        ("0b" | "0B", digits) => Some((2, digits)),
        _ => None,
    }
}

/// Reads a numeral that starts with `0x` or `0b`. Its magnitude is taken modulo 2^128.
pub(super) fn read_prefixed(text: &str) -> Result<Rational, String> {
    let magnitude =
        prefixed_digits(text).filter(|(_, digits)| !digits.is_empty()).and_then(|(radix, digits)| {
            digits.chars().try_fold(0_u128, |value, digit| {
                Some(value.wrapping_mul(radix.into()).wrapping_add(digit.to_digit(radix)?.into()))
            })
        });
    let malformed =
        || format!("`{}` is not a number; bit-vectors look like 255, -1, 0xff or 0b101", excerpt(text));
    let magnitude = Rational::from_u128(magnitude.ok_or_else(malformed)?);
    Ok(if text.starts_with('-') { -&magnitude } else { magnitude })
}

/// What follows `numbers` in a rule file.
impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real => f.write_str("real"),
            Self::Integer => f.write_str("integer"),
            Self::Bits(width) => write!(f, "bits {}", width.get()),
            Self::None => f.write_str("none"),
        }
    }
}
