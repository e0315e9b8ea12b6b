//! The variables without whose constants an expression has no value.
//!
//! `(+ ?j ?k ?xs...) => (+ ?n ?xs...) where ?n = (+ ?j ?k)` can fire only on two numbers. Knowing that, the search of a
//! long sum passes over its other children, and does not try every pair of them.

use super::expression::Expr;

impl Expr {
    /// Adds the variables that must have constants for this to have a value. It may miss some.
    pub(super) fn needs_for_a_value(&self, needed: &mut Vec<usize>) {
        let mut all =
            |operands: &[Self]| operands.iter().for_each(|operand| operand.needs_for_a_value(needed));
        match self {
            Self::Constant(variable) => needed.push(*variable),
            Self::Unary(_, only) | Self::Property(_, only) | Self::Not(only) => {
                only.needs_for_a_value(needed)
            }
            Self::Arithmetic(_, _, both) | Self::Order(_, both) => all(&both[..]),
            Self::Binary(_, first, rest) | Self::Compare(_, first, rest) => {
                all(rest);
                first.needs_for_a_value(needed);
            }
            Self::Real(_, operands) | Self::Equal(operands) | Self::Distinct(operands) => all(operands),
            Self::If(parts) => all(&parts[..1]),
            _ => {}
        }
    }

    /// The same, for this to be true.
    pub(super) fn needs_to_be_true(&self, needed: &mut Vec<usize>) {
        match self {
            Self::And(tests) => tests.iter().for_each(|test| test.needs_to_be_true(needed)),
            Self::IsNumber(operand) | Self::HasValue(operand) => operand.needs_for_a_value(needed),
            _ => self.needs_for_a_value(needed),
        }
    }
}
