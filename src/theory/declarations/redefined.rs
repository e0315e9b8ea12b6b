//! The operators of the reals to which a `fold` line gives a meaning of its own. Nothing that the library knows of
//! such an operator holds: its range, its domain, or the laws that it obeys.

use super::syntax::Syntax;
use crate::numbers::Operator::{self, *};
use crate::theory::{Math, Numbers, Theory};

impl Theory {
    /// The redefined operators, in the order of their first lines. There are none outside the reals.
    pub(crate) fn redefined(&self) -> &[Operator] {
        &self.redefined
    }

    /// Whether this is one of the [redefined](Self::redefined) operators.
    #[inline]
    pub(crate) fn redefines(&self, op: &Math) -> bool {
        op.as_operator().is_some_and(|operator| self.redefined.contains(&operator))
    }

    /// The operators of the reals that are declared variadic. They keep their meaning, but the algebra and its checker
    /// know them only with their usual number of operands.
    pub(crate) fn made_variadic(&self) -> impl Iterator<Item = Operator> {
        let operators = self.signature().operators().iter().filter(|_| self.numbers == Numbers::Real);
        operators.filter_map(|(op, _)| Operator::from_name(&op.to_string()))
    }

    /// Takes note of the line `fold PATTERN = VALUE`, which is about `op`.
    pub(super) fn note_fold(&mut self, op: &Math, pattern: &Syntax<'_>, value: &Syntax<'_>) {
        // A line about a variadic operator may be written with any number of operands, and still be about that of the reals.
        let named =
            self.signature().laws(op).and_then(|_| Operator::from_name(&op.to_string())).map(Math::from);
        let op = named.as_ref().unwrap_or(op);
        if let (Numbers::Real, Some(operator)) = (self.numbers, op.as_operator())
            && !op.is_constant()
            && !self.redefines(op)
            && !self.restates(operator, pattern, value)
        {
            self.redefined.push(operator);
        }
    }

    /// Whether a line only says what the operator means anyway, as `fold (+ ?a ?b) = (+ ?a ?b)` does.
    fn restates(&self, operator: Operator, pattern: &Syntax<'_>, value: &Syntax<'_>) -> bool {
        let primitive = match &*value.name {
            name if self.fact_number(name).is_some() => None,
            "-" if value.arguments.len() == 1 => Some(Neg),
            "abs" => Some(Fabs),
            "min" => Some(Fmin),
            "max" => Some(Fmax),
            "=" => Some(Equal),
            "distinct" => Some(NotEqual),
            "ite" => Some(If),
            name => Operator::from_name(name),
        };
        let commutes = matches!(operator, Add | Mul | Hypot | Fmin | Fmax | Equal | NotEqual | And | Or);
        let [operands, arguments] =
            [pattern, value].map(|call| Vec::from_iter(call.arguments.iter().map(Syntax::to_string)));
        primitive == Some(operator)
            && (operands == arguments || (commutes && operands.iter().eq(arguments.iter().rev())))
    }

    /// The warning for a guard that calculates with a redefined operator.
    pub(super) fn redefined_in_guard(&self, guard: &Syntax<'_>) -> Option<String> {
        // The tests of a guard are its own, whatever the operators of those names mean in terms.
        let is_test = |operator: Operator| operator.is_condition() || operator == If;
        let part = guard.find(&|part| {
            self.numbers
                .read(part.atom(), part.arguments.len())
                .is_ok_and(|op| self.redefines(&op) && !op.as_operator().is_some_and(is_test))
        })?;
        Some(format!(
            "a fold redefines `{}`, but a guard does not use that fold: {} has no range, and on constants it has its \
             value over the reals",
            part.name,
            part.brief()
        ))
    }
}
