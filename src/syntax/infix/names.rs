//! What people and their libraries call the functions and constants.

use eqsat_engine::term::excerpt;
use eqsat_engine::{Result, Term, TermBuilder};

use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Operator(Operator),
    Defined(Definition),
}

/// A function that has no operator, as an s-expression in its arguments `a` and `b`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Definition(&'static str);

impl Definition {
    pub fn body(self) -> Result<Term<Math>> {
        Term::parse(self.0)
    }

    /// Which argument a node of a body stands for.
    pub fn parameter(op: &Math) -> Option<usize> {
        let Math::Symbol(name) = op else { return None };
        ["a", "b"].iter().position(|&parameter| parameter == name.as_str())
    }

    /// Adds the body with these arguments.
    pub fn push(self, builder: &mut TermBuilder<Math>, arguments: &[usize]) -> Result<usize> {
        self.body()?.try_fold(|op, children| match Self::parameter(op) {
            Some(position) => Ok(arguments[position]),
            None => builder.push(op.clone(), children),
        })
    }
}

/// The prefix of a name from Python's `math` or from NumPy, and the rest of it.
pub(super) fn split_module(name: &str) -> Option<(&'static str, &str)> {
    ["np.", "numpy.", "math."].into_iter().find_map(|module| Some((module, name.strip_prefix(module)?)))
}

/// Whether every module has an operator under FPCore's name, or for a constant under that in lower case.
pub(super) fn is_in_every_module(operator: Operator) -> bool {
    matches!(operator, Sqrt | Exp | Log | Log2 | Log10 | Fabs | Floor | Ceil | Pi | E)
        || matches!(operator, Sin | Cos | Tan | Sinh | Cosh | Tanh)
}

/// The operator of a name that can be nothing else, so that a wrong number of arguments is an error.
pub(super) fn reserved(name: &str, arity: usize) -> Option<Operator> {
    let operator = match name {
        "abs" => Fabs,
        "ln" => Log,
        "min" => Fmin,
        "max" => Fmax,
        "pi" | "π" => Pi,
        _ => Operator::from_name(name)?,
    };
    ((arity > 0) == (operator.arity() > 0)).then_some(operator)
}

/// What a name means with this many arguments, if it is not free for a variable or an unknown function.
pub(super) fn meaning(name: &str, arity: usize) -> Option<Meaning> {
    let (module, name) = split_module(name).unwrap_or(("", name));
    let is_numpy = module.starts_with('n');
    let defined = |body| Some(Meaning::Defined(Definition(body)));
    let operator = match (name, arity) {
        // NumPy's have other meanings than C's, or take an axis or an output as their second argument.
        ("remainder" | "min" | "max", _) | ("log" | "round", 2..) if is_numpy => return None,
        ("round", 1) if is_numpy => Nearbyint,
        ("e", 0) if !module.is_empty() => E,
        ("power", 2) if is_numpy => Pow,
        ("inf" | "Inf" | "infinity" | "Infinity" | "oo" | "∞", 0) => Infinity,
        ("nan" | "NaN" | "zoo", 0) => Nan,
        ("Abs" | "absolute", 1) => Fabs,
        ("ceiling", 1) => Ceil,
        ("rint", 1) => Nearbyint,
        ("gamma", 1) => Tgamma,
        ("Min", 2..) | ("minimum", 2) => Fmin,
        ("Max", 2..) | ("maximum", 2) => Fmax,
        ("arcsin", 1) => Asin,
        ("arccos", 1) => Acos,
        ("arctan", 1) => Atan,
        ("arctan2", 2) => Atan2,
        ("arcsinh" | "arsinh", 1) => Asinh,
        ("arccosh" | "arcosh", 1) => Acosh,
        ("arctanh" | "artanh", 1) => Atanh,
        ("log", 2) => return defined("(/ (log a) (log b))"),
        ("cot", 1) => return defined("(/ (cos a) (sin a))"),
        ("sec", 1) => return defined("(/ 1 (cos a))"),
        ("csc" | "cosec", 1) => return defined("(/ 1 (sin a))"),
        ("coth", 1) => return defined("(/ 1 (tanh a))"),
        ("sech", 1) => return defined("(/ 1 (cosh a))"),
        ("csch", 1) => return defined("(/ 1 (sinh a))"),
        ("acot" | "arccot", 1) => return defined("(atan (/ 1 a))"),
        ("asec" | "arcsec", 1) => return defined("(acos (/ 1 a))"),
        ("acsc" | "arccsc", 1) => return defined("(asin (/ 1 a))"),
        ("acoth" | "arccoth", 1) => return defined("(atanh (/ 1 a))"),
        ("asech" | "arcsech", 1) => return defined("(acosh (/ 1 a))"),
        ("acsch" | "arccsch", 1) => return defined("(asinh (/ 1 a))"),
        ("sign" | "sgn", 1) => return defined("(signum a)"),
        ("factorial", 1) => return defined("(tgamma (+ a 1))"),
        ("square", 1) if is_numpy => return defined("(pow a 2)"),
        _ if module.is_empty() => reserved(name, arity)?,
        // A module's function need not mean what an operator of the same name does, unless the name is FPCore's.
        _ => reserved(name, arity).filter(|operator| operator.is_in_fpcore() && operator.arity() == arity)?,
    };
    Some(Meaning::Operator(operator))
}

/// The operator that a name or sign stands for in infix, such as `pow` for `^`.
pub fn operator_named(name: &str) -> Option<Operator> {
    match (name, (0..=3).find_map(|arity| meaning(name, arity))) {
        ("^" | "**", _) => Some(Pow),
        (_, Some(Meaning::Operator(operator))) => Some(operator),
        _ => None,
    }
}

/// What to tell the writer of an s-expression that has a known function or constant under a name that is not FPCore's.
pub(crate) fn note_on(name: &str, arity: usize) -> Option<String> {
    let meaning = match (name, arity) {
        _ if Operator::from_name(name).is_some() => return None,
        ("^" | "**" | "expt" | "power", 2) => Meaning::Operator(Pow),
        ("=", 2..) => Meaning::Operator(Equal),
        ("sqr" | "square", 1) => Meaning::Defined(Definition("(pow a 2)")),
        _ => meaning(name, arity)?,
    };
    let advice = match meaning {
        Meaning::Operator(operator) => format!("FPCore's name is `{operator}`"),
        Meaning::Defined(Definition(body)) => format!("write {body}"),
    };
    let role = if arity == 0 { "a variable" } else { "an unknown function" };
    Some(format!("`{}` is {role} here; {advice}", excerpt(name)))
}
