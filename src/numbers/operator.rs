//! The table of the operators and named constants that have a mathematical meaning.
//!
//! Each has one row, from which the enum and its properties are generated. What needs more than a row, such as exact
//! folding or ranges, is a `match` without a default arm, so that the compiler lists what a new row still lacks.
//! `docs/adding-an-operator.md` goes through the steps.

use std::f64::consts;
use std::fmt;

/// Generates [`Operator`], and a method for each column of the table.
macro_rules! operators {
    ($(
        $variant:ident $name:literal ($($operand:ident),*) $kind:ident $domain:ident $parity:ident $cost:tt
            => $value:expr;
    )*) => {
        /// An operator or named constant of FPCore, or `neg`, each with a fixed number of arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Operator {
            $(#[doc = concat!("`(", $name, $(" ", stringify!($operand),)* ")`.")] $variant,)*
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
                    $(Self::$variant => const { <[&str]>::len(&[$(stringify!($operand)),*]) },)*
                }
            }

            fn kind(self) -> Kind {
                match self {
                    $(Self::$variant => Kind::$kind,)*
                }
            }

            fn domain(self) -> Domain {
                match self {
                    $(Self::$variant => Domain::$domain,)*
                }
            }

            /// For a function of one argument, what negating the argument does to the value, if that is known.
            pub(crate) fn parity(self) -> Option<Parity> {
                match self {
                    $(Self::$variant => $parity,)*
                }
            }

            /// What the optimizer takes it to cost, in additions, unless the caller gives a weight.
            pub(crate) fn default_cost(self) -> f64 {
                match self {
                    $(Self::$variant => $cost,)*
                }
            }

            /// The result as in C, where a truth value is 1 or 0. Operands beyond the arity are not read.
            ///
            /// The functions come from `libm`, so that the result is the same on every machine.
            pub(crate) fn on_doubles(self, operands: [f64; 3]) -> f64 {
                match self {
                    $(Self::$variant => {
                        let [$($operand,)* ..] = operands;
                        $value
                    })*
                }
            }
        }
    };
}

/// The families of operators that other code treats alike.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A function or a constant of none of the families below.
    Plain,
    /// Grows as an exponential of its one argument does, so that a moderate argument can overflow.
    Exponential,
    /// Rounds its one argument to a whole number.
    Rounding,
    /// Gives a truth value for two numbers.
    Comparison,
    /// Gives a truth value for truth values.
    Connective,
    /// Gives a truth value for one number, or is a truth value.
    Predicate,
}

/// Where an operator has a value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Domain {
    /// For all real arguments.
    Total,
    /// Perhaps not for all real arguments. This is always safe to say.
    Partial,
}

/// The symmetry of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parity {
    /// `f(-x) = -f(x)`.
    Odd,
    /// `f(-x) = f(x)`.
    Even,
}

const ODD: Option<Parity> = Some(Parity::Odd);
const EVEN: Option<Parity> = Some(Parity::Even);
/// No symmetry is used. This is always safe to say.
const NEITHER: Option<Parity> = None;

/// The cost of a function with no instruction of its own, in additions.
const CALL: f64 = 16.0;

// A row's position is its operator's order and hash, on which results depend. So rows never move.
operators! {
    // variant    name         operands  kind        domain  parity  cost    value on doubles
    Add           "+"          (a, b)    Plain       Total   NEITHER 1.0  => a + b;
    Sub           "-"          (a, b)    Plain       Total   NEITHER 1.0  => a - b;
    Mul           "*"          (a, b)    Plain       Total   NEITHER 1.0  => a * b;
    Div           "/"          (a, b)    Plain       Partial NEITHER 4.0  => a / b;
    Neg           "neg"        (a)       Plain       Total   NEITHER 0.0  => -a;
    Fma           "fma"        (a, b, c) Plain       Total   NEITHER 2.0  => libm::fma(a, b, c);

    Pow           "pow"        (a, b)    Plain       Partial NEITHER CALL => libm::pow(a, b);
    Sqrt          "sqrt"       (a)       Plain       Partial NEITHER 4.0  => a.sqrt();
    Cbrt          "cbrt"       (a)       Plain       Total   ODD     CALL => libm::cbrt(a);
    Hypot         "hypot"      (a, b)    Plain       Total   NEITHER CALL => libm::hypot(a, b);

    Exp           "exp"        (a)       Exponential Total   NEITHER CALL => libm::exp(a);
    Exp2          "exp2"       (a)       Exponential Total   NEITHER CALL => libm::exp2(a);
    Expm1         "expm1"      (a)       Exponential Total   NEITHER CALL => libm::expm1(a);
    Log           "log"        (a)       Plain       Partial NEITHER CALL => libm::log(a);
    Log2          "log2"       (a)       Plain       Partial NEITHER CALL => libm::log2(a);
    Log10         "log10"      (a)       Plain       Partial NEITHER CALL => libm::log10(a);
    Log1p         "log1p"      (a)       Plain       Partial NEITHER CALL => libm::log1p(a);

    Sin           "sin"        (a)       Plain       Total   ODD     CALL => libm::sin(a);
    Cos           "cos"        (a)       Plain       Total   EVEN    CALL => libm::cos(a);
    Tan           "tan"        (a)       Plain       Partial ODD     CALL => libm::tan(a);
    Asin          "asin"       (a)       Plain       Partial ODD     CALL => libm::asin(a);
    Acos          "acos"       (a)       Plain       Partial NEITHER CALL => libm::acos(a);
    Atan          "atan"       (a)       Plain       Total   ODD     CALL => libm::atan(a);
    Atan2         "atan2"      (a, b)    Plain       Partial NEITHER CALL => libm::atan2(a, b);

    Sinh          "sinh"       (a)       Exponential Total   ODD     CALL => libm::sinh(a);
    Cosh          "cosh"       (a)       Exponential Total   EVEN    CALL => libm::cosh(a);
    Tanh          "tanh"       (a)       Plain       Total   ODD     CALL => libm::tanh(a);
    Asinh         "asinh"      (a)       Plain       Total   ODD     CALL => libm::asinh(a);
    Acosh         "acosh"      (a)       Plain       Partial NEITHER CALL => libm::acosh(a);
    Atanh         "atanh"      (a)       Plain       Partial ODD     CALL => libm::atanh(a);

    Erf           "erf"        (a)       Plain       Total   ODD     CALL => libm::erf(a);
    Erfc          "erfc"       (a)       Plain       Total   NEITHER CALL => libm::erfc(a);
    Tgamma        "tgamma"     (a)       Plain       Partial NEITHER CALL => libm::tgamma(a);
    Lgamma        "lgamma"     (a)       Plain       Partial NEITHER CALL => libm::lgamma(a);

    Floor         "floor"      (a)       Rounding    Total   NEITHER 1.0  => libm::floor(a);
    Ceil          "ceil"       (a)       Rounding    Total   NEITHER 1.0  => libm::ceil(a);
    Trunc         "trunc"      (a)       Rounding    Total   NEITHER CALL => libm::trunc(a);
    Round         "round"      (a)       Rounding    Total   NEITHER CALL => libm::round(a);
    Nearbyint     "nearbyint"  (a)       Rounding    Total   NEITHER CALL => libm::rint(a);
    Fmod          "fmod"       (a, b)    Plain       Partial NEITHER CALL => libm::fmod(a, b);
    Remainder     "remainder"  (a, b)    Plain       Partial NEITHER CALL => libm::remainder(a, b);

    Fabs          "fabs"       (a)       Plain       Total   EVEN    1.0  => a.abs();
    Fmin          "fmin"       (a, b)    Plain       Total   NEITHER 1.0  => libm::fmin(a, b);
    Fmax          "fmax"       (a, b)    Plain       Total   NEITHER 1.0  => libm::fmax(a, b);
    Fdim          "fdim"       (a, b)    Plain       Total   NEITHER CALL => libm::fdim(a, b);
    Copysign      "copysign"   (a, b)    Plain       Total   NEITHER 1.0  => a.copysign(b);

    Less          "<"          (a, b)    Comparison  Total   NEITHER CALL => (a < b).into();
    Greater       ">"          (a, b)    Comparison  Total   NEITHER CALL => (a > b).into();
    LessEqual     "<="         (a, b)    Comparison  Total   NEITHER CALL => (a <= b).into();
    GreaterEqual  ">="         (a, b)    Comparison  Total   NEITHER CALL => (a >= b).into();
    Equal         "=="         (a, b)    Comparison  Total   NEITHER CALL => (a == b).into();
    NotEqual      "!="         (a, b)    Comparison  Total   NEITHER CALL => (a != b).into();

    And           "and"        (a, b)    Connective  Total   NEITHER CALL => (a != 0.0 && b != 0.0).into();
    Or            "or"         (a, b)    Connective  Total   NEITHER CALL => (a != 0.0 || b != 0.0).into();
    Not           "not"        (a)       Connective  Total   NEITHER CALL => (a == 0.0).into();
    If            "if"         (a, b, c) Plain       Partial NEITHER CALL => if a != 0.0 { b } else { c };
    True          "TRUE"       ()        Predicate   Total   NEITHER 0.0  => 1.0;
    False         "FALSE"      ()        Predicate   Total   NEITHER 0.0  => 0.0;

    IsFinite      "isfinite"   (a)       Predicate   Total   NEITHER CALL => a.is_finite().into();
    IsInf         "isinf"      (a)       Predicate   Total   NEITHER CALL => a.is_infinite().into();
    IsNan         "isnan"      (a)       Predicate   Total   NEITHER CALL => a.is_nan().into();
    IsNormal      "isnormal"   (a)       Predicate   Total   NEITHER CALL => a.is_normal().into();
    Signbit       "signbit"    (a)       Predicate   Total   NEITHER CALL
        => (a.is_sign_negative() && !a.is_nan()).into();

    Pi            "PI"         ()        Plain       Total   NEITHER 0.0  => consts::PI;
    E             "E"          ()        Plain       Total   NEITHER 0.0  => consts::E;
    HalfPi        "PI_2"       ()        Plain       Total   NEITHER 0.0  => consts::FRAC_PI_2;
    QuarterPi     "PI_4"       ()        Plain       Total   NEITHER 0.0  => consts::FRAC_PI_4;
    OneOverPi     "M_1_PI"     ()        Plain       Total   NEITHER 0.0  => consts::FRAC_1_PI;
    TwoOverPi     "M_2_PI"     ()        Plain       Total   NEITHER 0.0  => consts::FRAC_2_PI;
    TwoOverSqrtPi "M_2_SQRTPI" ()        Plain       Total   NEITHER 0.0  => consts::FRAC_2_SQRT_PI;
    Ln2           "LN2"        ()        Plain       Total   NEITHER 0.0  => consts::LN_2;
    Ln10          "LN10"       ()        Plain       Total   NEITHER 0.0  => consts::LN_10;
    Log2E         "LOG2E"      ()        Plain       Total   NEITHER 0.0  => consts::LOG2_E;
    Log10E        "LOG10E"     ()        Plain       Total   NEITHER 0.0  => consts::LOG10_E;
    Sqrt2         "SQRT2"      ()        Plain       Total   NEITHER 0.0  => consts::SQRT_2;
    SqrtHalf      "SQRT1_2"    ()        Plain       Total   NEITHER 0.0  => consts::FRAC_1_SQRT_2;
    Infinity      "INFINITY"   ()        Plain       Total   NEITHER 0.0  => f64::INFINITY;
    Nan           "NAN"        ()        Plain       Total   NEITHER 0.0  => f64::NAN;

    // FPCore's operators end here. A new row goes last.
}

impl Operator {
    /// The default cost of a function with no instruction of its own, such as an unknown one.
    pub(crate) const COST_OF_CALL: f64 = CALL;

    /// Whether this is one of `<`, `>`, `<=`, `>=`, `==` and `!=`.
    pub fn is_comparison(self) -> bool {
        self.kind() == Kind::Comparison
    }

    /// Whether the result is a truth value.
    pub fn is_condition(self) -> bool {
        matches!(self.kind(), Kind::Comparison | Kind::Connective | Kind::Predicate)
    }

    /// Whether it has a value for all real arguments.
    pub(crate) fn is_total(self) -> bool {
        self.domain() == Domain::Total
    }

    /// Whether its value grows as an exponential of its one argument does.
    pub(crate) fn is_exponential(self) -> bool {
        self.kind() == Kind::Exponential
    }

    /// Whether it rounds its one argument to a whole number.
    pub(crate) fn is_rounding(self) -> bool {
        self.kind() == Kind::Rounding
    }

    /// Whether this is `and`, `or` or `not`.
    pub(crate) fn is_connective(self) -> bool {
        self.kind() == Kind::Connective
    }

    /// Whether FPCore has it. If not, its name may mean something else in an FPCore file or in a library.
    pub(crate) fn is_in_fpcore(self) -> bool {
        const LAST_OF_FPCORE: Operator = Operator::Nan;
        self <= LAST_OF_FPCORE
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

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLES: [f64; 7] = [0.0, 0.3, -0.5, 1.0, -1.0, 2.5, -7.0];

    fn points() -> impl Iterator<Item = [f64; 3]> {
        SAMPLES.into_iter().flat_map(|a| SAMPLES.map(|b| [a, b, 0.25]))
    }

    #[test]
    fn a_total_function_has_a_value_everywhere() {
        for operator in Operator::ALL.iter().filter(|operator| operator.is_total() && operator.arity() > 0) {
            for point in points() {
                assert!(operator.on_doubles(point).is_finite(), "{operator} {point:?}");
            }
        }
    }

    #[test]
    fn a_function_has_the_parity_of_its_row() {
        for operator in Operator::ALL {
            let Some(parity) = operator.parity() else { continue };
            assert_eq!(operator.arity(), 1, "{operator}");
            let sign = if parity == Parity::Odd { -1.0 } else { 1.0 };
            for x in SAMPLES {
                let [value, mirrored] = [x, -x].map(|x| operator.on_doubles([x, 0.0, 0.0]));
                assert!(mirrored == sign * value || (mirrored.is_nan() && value.is_nan()), "{operator} {x}");
            }
        }
    }

    #[test]
    fn each_comparison_has_an_opposite() {
        for operator in Operator::ALL {
            assert_eq!(operator.is_comparison(), operator.negated_comparison().is_some(), "{operator}");
            let Some(opposite) = operator.negated_comparison() else { continue };
            for point in points() {
                assert_eq!(operator.on_doubles(point), 1.0 - opposite.on_doubles(point), "{operator}");
            }
        }
    }
}
