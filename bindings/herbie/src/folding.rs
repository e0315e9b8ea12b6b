//! Constant folding. Herbie's rules are written against exactly this set of folds, so it must not grow.

use eqsat::math::Rational;
use eqsat::{Analysis, Id};

use crate::language::{Function, Op};

/// The largest exponent, either way, that a constant is raised to.
const MAX_EXPONENT: i64 = 16;

pub type EGraph = eqsat::EGraph<Op, Folding>;

#[derive(Clone, Debug, Default)]
pub struct Folding {
    /// Whether two different constants were merged. This is not reported as a fault, which would stop a run in
    /// the middle of an iteration.
    pub is_unsound: bool,
}

impl Analysis<Op> for Folding {
    type Data = Option<Rational>;

    #[inline(always)]
    fn make(egraph: &EGraph, op: &Op, children: &[Id]) -> Option<Rational> {
        // No node folds unless its last child is a constant, and for most that is the whole answer.
        match children.last() {
            Some(&last) if egraph.data(last).is_none() => None,
            _ => fold(egraph, op, children),
        }
    }

    #[inline]
    fn join(&mut self, data: &mut Option<Rational>, other: &Option<Rational>) -> bool {
        let Some(other) = other else { return false };
        let conflicts = data.as_ref().is_some_and(|known| known != other);
        self.is_unsound |= conflicts;
        // In a conflict egg-herbie keeps the constant with more parents. That is 1 if either is, as Herbie's
        // rules put every class under a `(pow _ 1)`.
        let learns = data.is_none() || conflicts && other.is_one();
        if learns {
            *data = Some(other.clone());
        }
        learns
    }

    #[inline]
    fn constant(&self, data: &Option<Rational>) -> Option<Op> {
        data.clone().map(Op::Number)
    }
}

fn fold(egraph: &EGraph, op: &Op, children: &[Id]) -> Option<Rational> {
    let value = |child: Id| egraph.data(child).as_ref();
    match (op, children) {
        (Op::Number(number), _) => Some(number.clone()),
        _ if egraph.analysis.is_unsound && has_constant(egraph, op, children) => None,
        (Op::Function(Function::Pow), &[base, exponent]) => power(value(base), value(exponent)?),
        (Op::Function(function), &[a, b]) => binary(*function, value(a)?, value(b)?),
        (Op::Function(function), &[a]) => unary(*function, value(a)?),
        _ => None,
    }
}

/// Whether a node's class has a constant already. In an unsound graph such a class takes no other, or wrong
/// values would breed. A class of one node may be too new to have data.
#[cold]
fn has_constant(egraph: &EGraph, op: &Op, children: &[Id]) -> bool {
    egraph
        .lookup(op, children)
        .is_some_and(|class| egraph.nodes(class).nth(1).is_some() && egraph.data(class).is_some())
}

fn power(base: Option<&Rational>, exponent: &Rational) -> Option<Rational> {
    if base.is_some_and(Rational::is_zero) {
        return exponent.is_positive().then_some(Rational::ZERO);
    }
    if exponent.is_zero() {
        return Some(Rational::ONE);
    }
    base?.checked_powi(exponent.to_i64().filter(|exponent| exponent.abs() <= MAX_EXPONENT)?)
}

fn binary(function: Function, a: &Rational, b: &Rational) -> Option<Rational> {
    match function {
        Function::Add => a.checked_add(b),
        Function::Subtract => a.checked_sub(b),
        Function::Multiply => a.checked_mul(b),
        Function::Divide => a.checked_div(b),
        _ => None,
    }
}

fn unary(function: Function, a: &Rational) -> Option<Rational> {
    match function {
        Function::Negate => Some(-a),
        Function::Abs => Some(a.abs()),
        Function::Floor => Some(a.floor()),
        Function::Ceil => Some(a.ceil()),
        Function::Round => Some(a.round()),
        Function::Sqrt if a.is_positive() => a.root(2),
        Function::Cbrt if a.is_one() => Some(Rational::ONE),
        Function::Log if a.is_one() => Some(Rational::ZERO),
        _ => None,
    }
}
