//! The operators and named constants that have a mathematical meaning.

use std::fmt;

macro_rules! operators {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        /// An operator or named constant of FPCore, or `neg`, each with a fixed number of arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Operator {
            $(#[doc = concat!("`", $name, "`, of arity ", $arity, ".")] $variant,)*
        }

        impl Operator {
            /// Every operator.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The operator with this name, whatever its arity.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The name in an s-expression.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The number of arguments.
            pub fn arity(self) -> usize {
                match self {
                    $(Self::$variant => $arity,)*
                }
            }
        }
    };
}

operators! {
    Add "+" 2, Sub "-" 2, Mul "*" 2, Div "/" 2, Neg "neg" 1, Fma "fma" 3,
    Pow "pow" 2, Sqrt "sqrt" 1, Cbrt "cbrt" 1, Hypot "hypot" 2,
    Exp "exp" 1, Exp2 "exp2" 1, Expm1 "expm1" 1,
    Log "log" 1, Log2 "log2" 1, Log10 "log10" 1, Log1p "log1p" 1,
    Sin "sin" 1, Cos "cos" 1, Tan "tan" 1, Asin "asin" 1, Acos "acos" 1, Atan "atan" 1, Atan2 "atan2" 2,
    Sinh "sinh" 1, Cosh "cosh" 1, Tanh "tanh" 1, Asinh "asinh" 1, Acosh "acosh" 1, Atanh "atanh" 1,
    Erf "erf" 1, Erfc "erfc" 1, Tgamma "tgamma" 1, Lgamma "lgamma" 1,
    Floor "floor" 1, Ceil "ceil" 1, Trunc "trunc" 1, Round "round" 1, Nearbyint "nearbyint" 1,
    Fmod "fmod" 2, Remainder "remainder" 2,
    Fabs "fabs" 1, Fmin "fmin" 2, Fmax "fmax" 2, Fdim "fdim" 2, Copysign "copysign" 2,
    Less "<" 2, Greater ">" 2, LessEqual "<=" 2, GreaterEqual ">=" 2, Equal "==" 2, NotEqual "!=" 2,
    And "and" 2, Or "or" 2, Not "not" 1, If "if" 3, True "TRUE" 0, False "FALSE" 0,
    IsFinite "isfinite" 1, IsInf "isinf" 1, IsNan "isnan" 1, IsNormal "isnormal" 1, Signbit "signbit" 1,
    Pi "PI" 0, E "E" 0, HalfPi "PI_2" 0, QuarterPi "PI_4" 0,
    OneOverPi "M_1_PI" 0, TwoOverPi "M_2_PI" 0, TwoOverSqrtPi "M_2_SQRTPI" 0,
    Ln2 "LN2" 0, Ln10 "LN10" 0, Log2E "LOG2E" 0, Log10E "LOG10E" 0, Sqrt2 "SQRT2" 0, SqrtHalf "SQRT1_2" 0,
    Infinity "INFINITY" 0, Nan "NAN" 0,
}

/// The symmetry of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    /// `f(-x) = -f(x)`.
    Odd,
    /// `f(-x) = f(x)`.
    Even,
}

impl Operator {
    /// Whether this is one of `<`, `>`, `<=`, `>=`, `==` and `!=`.
    pub fn is_comparison(self) -> bool {
        self.negated_comparison().is_some()
    }

    /// Whether the result is a truth value.
    pub fn is_condition(self) -> bool {
        use Operator::*;
        self.is_comparison()
            || matches!(self, And | Or | Not | True | False | IsFinite | IsInf | IsNan | IsNormal | Signbit)
    }

    /// Whether it has a value for all real arguments.
    pub(crate) fn is_total(self) -> bool {
        use Operator::*;
        self.arity() == 0
            || self.is_condition()
            || matches!(self, Add | Sub | Mul | Neg | Fma | Cbrt | Hypot | Exp | Exp2 | Expm1 | Erf | Erfc)
            || matches!(self, Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh)
            || matches!(self, Fabs | Fmin | Fmax | Fdim | Copysign | Floor | Ceil | Trunc | Round | Nearbyint)
    }

    /// For a function of one argument, what negating that does to the value, if it is known.
    pub(crate) fn parity(self) -> Option<Parity> {
        use Operator::*;
        match self {
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Cbrt | Erf => Some(Parity::Odd),
            Cos | Cosh | Fabs => Some(Parity::Even),
            _ => None,
        }
    }

    /// Whether its value grows as an exponential of its one argument does.
    pub(crate) fn is_exponential(self) -> bool {
        matches!(self, Self::Exp | Self::Exp2 | Self::Expm1 | Self::Sinh | Self::Cosh)
    }

    /// Whether it rounds its one argument to a whole number.
    pub(crate) fn is_rounding(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil | Self::Trunc | Self::Round | Self::Nearbyint)
    }

    /// Whether this is `and`, `or` or `not`.
    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Not)
    }

    /// The comparison that holds between two reals exactly when this one does not.
    pub(crate) fn negated_comparison(self) -> Option<Self> {
        use Operator::*;
        Some(match self {
            Less => GreaterEqual,
            Greater => LessEqual,
            LessEqual => Greater,
            GreaterEqual => Less,
            Equal => NotEqual,
            NotEqual => Equal,
            _ => return None,
        })
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
