//! The language of real-valued expressions.

use std::fmt;

use eqsat_engine::term::excerpt;
use eqsat_engine::{Atom, Language, Symbol};

use crate::numbers::{NumberError, Operator, Rational};

/// One node of a real-valued expression.
///
/// ```
/// use eqsat::Term;
/// use eqsat::math::Math;
///
/// let term: Term<Math> = "(f (- x) 0.25 (PI))".parse()?;
/// assert_eq!(term.to_string(), "(f (neg x) 1/4 PI)");
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Math {
    /// An exact number.
    Number(Rational),
    /// A known operator with its own number of children, or a named constant.
    Operator(Operator),
    /// A variable or, with children, an uninterpreted function. A known operator's name with another
    /// number of children is one too.
    Symbol(Symbol),
}

/// Characters that word processors put where `-` is meant.
const MINUS_SIGNS: [char; 7] =
    ['\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}', '\u{2212}', '\u{ff0d}'];

/// Other signs from printed mathematics, and how each is written here.
const TYPOGRAPHY: [(char, &str); 11] = [
    ('×', "*"),
    ('·', "*"),
    ('⋅', "*"),
    ('∗', "*"),
    ('÷', "/"),
    ('⁄', "/"),
    ('≤', "<="),
    ('≥', ">="),
    ('≠', "!="),
    ('²', "(pow _ 2)"),
    ('³', "(pow _ 3)"),
];

impl Math {
    /// The text that a leaf prints as, given any that reads as it: `1/2` for `0.5`. Other text stays.
    pub fn printed_name(text: &str) -> String {
        text.parse::<Rational>().map_or_else(|_| text.to_owned(), |number| number.to_string())
    }

    /// The number, if this is one.
    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The known operator, if this is one.
    pub fn as_operator(&self) -> Option<Operator> {
        match self {
            Self::Operator(operator) => Some(*operator),
            _ => None,
        }
    }

    /// Whether a node with this many children is `(signum a)`: 1 for a positive `a`, -1 for a negative one, 0 for 0.
    ///
    /// The built-in rules know it, but it is no [`Operator`], since released programs see it as a [`Math::Symbol`].
    pub(crate) fn is_signum(&self, arity: usize) -> bool {
        arity == 1 && matches!(self, Self::Symbol(name) if name.as_str() == "signum")
    }

    /// Reads text that starts like a number, and so may not be anything else.
    fn parse_number(text: &str, arity: usize) -> Result<Self, String> {
        match text.parse::<Rational>() {
            Ok(number) if arity == 0 => Ok(Self::Number(number)),
            Ok(_) => Err(format!(
                "the number {} stands where an operator belongs; the operator comes first, as in (+ 1 x)",
                excerpt(text)
            )),
            Err(NumberError::Malformed) if text.contains(',') => Err(format!(
                "`{}` has a comma; write a decimal point, as in 1.5, and no thousands separator",
                excerpt(text)
            )),
            Err(error) => Err(format!("`{}` {error}", excerpt(text))),
        }
    }

    /// Reads a typographic minus as an operator or a number's sign, and refuses it inside a name.
    fn parse_with_minus_sign(text: &str, sign: char, arity: usize) -> Result<Self, String> {
        match Self::parse(Atom::bare(&text.replace(MINUS_SIGNS, "-")), arity)? {
            Self::Symbol(_) => Err(format!(
                "`{}` has the typographic minus `{sign}` (U+{:04X}); write (- a b) or (neg a)",
                excerpt(text),
                u32::from(sign)
            )),
            meaningful => Ok(meaningful),
        }
    }
}

fn starts_like_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    unsigned.strip_prefix(['.', ',']).unwrap_or(unsigned).starts_with(|first: char| first.is_ascii_digit())
}

impl Language for Math {
    fn parse(Atom { text, quoted }: Atom<'_>, arity: usize) -> Result<Self, String> {
        if quoted {
            return Ok(Self::Symbol(text.into()));
        }
        if !text.is_ascii() {
            if let Some(sign) = text.chars().find(|character| MINUS_SIGNS.contains(character)) {
                return Self::parse_with_minus_sign(text, sign, arity);
            }
            if let Some((sign, plain)) = TYPOGRAPHY.iter().find(|(sign, _)| text.contains(*sign)) {
                return Err(format!(
                    "`{sign}` (U+{:04X}) is not an operator; write {plain}",
                    u32::from(*sign)
                ));
            }
        }
        if starts_like_number(text) {
            return Self::parse_number(text, arity);
        }
        Ok(match Operator::from_name(text) {
            Some(Operator::Sub) if arity == 1 => Operator::Neg.into(),
            Some(operator) if operator.arity() == arity => operator.into(),
            _ => Self::Symbol(text.into()),
        })
    }

    fn accepts(&self, arity: usize) -> bool {
        match self {
            Self::Number(_) => arity == 0,
            Self::Operator(operator) => operator.arity() == arity,
            Self::Symbol(_) => true,
        }
    }

    fn with_arity(&self, arity: usize) -> Option<Self> {
        Some(match self {
            Self::Operator(operator) if operator.arity() != arity => {
                Self::Symbol(Symbol::verbatim(operator.name()))
            }
            Self::Symbol(name) => {
                let known = Operator::from_name(name.as_str()).filter(|operator| operator.arity() == arity);
                known.map_or_else(|| self.clone(), Self::Operator)
            }
            _ => self.accepts(arity).then(|| self.clone())?,
        })
    }

    fn prints_bare(&self) -> bool {
        matches!(self, Self::Symbol(name) if name.is_verbatim())
    }
}

impl fmt::Display for Math {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Operator(operator) => operator.fmt(f),
            Self::Symbol(symbol) => symbol.fmt(f),
        }
    }
}

impl From<Rational> for Math {
    fn from(number: Rational) -> Self {
        Self::Number(number)
    }
}

impl From<Operator> for Math {
    fn from(operator: Operator) -> Self {
        Self::Operator(operator)
    }
}

impl From<bool> for Math {
    fn from(truth: bool) -> Self {
        Self::Operator(if truth { Operator::True } else { Operator::False })
    }
}
