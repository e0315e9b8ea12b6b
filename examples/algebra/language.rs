//! Elementary functions of real variables, with derivatives and integrals.

use std::fmt;

use eqsat::math::Rational;
use eqsat::{Atom, Literal, Symbol, define_language};

define_language! {
    /// An expression, or a family of antiderivatives.
    ///
    /// Two antiderivatives of one function may differ by a constant, so merging them would make two numbers
    /// equal. Integration therefore rewrites families, each a function plus any constant, and no family is ever
    /// merged with an expression.
    pub enum Algebra {
        Add = "+" / 2,
        Subtract = "-" / 2,
        Negate = "-" / 1,
        Multiply = "*" / 2,
        Divide = "/" / 2,
        Power = "pow" / 2,
        Sqrt = "sqrt" / 1,
        Exp = "exp" / 1,
        Ln = "ln" / 1,
        Sin = "sin" / 1,
        Cos = "cos" / 1,
        Tan = "tan" / 1,
        Atan = "atan" / 1,
        /// The derivative by the first child of the second.
        Derivative = "d" / 2,
        /// One antiderivative of the first child by the second.
        Integral = "i" / 2,
        /// The family of all antiderivatives of the first child by the second.
        Antiderivatives = "antiderivatives" / 2,
        /// With children r, F and x, the antiderivatives of r times the derivative of F by x.
        Against = "against" / 3,
        /// The family of an expression.
        PlusConstant = "plus-constant" / 1,
        /// The sum of two families.
        Both = "both" / 2,
        /// A constant factor times a family.
        Scaled = "scaled" / 2,
        Number(Rational),
        Variable(Variable),
    }
}

/// A name that starts with a letter, so that `1/0` is an error and not a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable(pub Symbol);

impl Literal for Variable {
    fn from_atom(atom: Atom<'_>) -> Option<Self> {
        atom.text.starts_with(char::is_alphabetic).then(|| Self(Symbol::new(atom.text)))
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
