//! The cost that drives derivatives and integrals out of a term.

use eqsat::math::Rational;
use eqsat::{CostFunction, ENode, Result};

use super::analysis::{Facts, Graph, is};
use super::language::Algebra;

/// How many times dearer a term is under an integral. It is so large that any step which leaves an easier
/// integral pays for all that it puts outside.
const INTEGRAL_FACTOR: f64 = 1e5;

/// A term's size, except that what is still to be integrated or differentiated counts many times over.
/// A node that is known to have no value is forbidden.
pub struct Unsolved;

impl CostFunction<Algebra, Facts> for Unsolved {
    type Cost = f64;

    fn cost(&mut self, egraph: &Graph, node: ENode<'_, Algebra>, children: &[f64]) -> Result<Option<f64>> {
        let size = 1.0 + children.iter().sum::<f64>();
        let is = |position: usize, test: fn(&Rational) -> bool| is(egraph, node.children[position], test);
        Ok(match node.op {
            Algebra::Against => None,
            Algebra::Divide if is(1, Rational::is_zero) => None,
            Algebra::Power if is(0, Rational::is_zero) && is(1, Rational::is_negative) => None,
            Algebra::Ln if is(0, |value| !value.is_positive()) => None,
            Algebra::Derivative | Algebra::Integral | Algebra::Antiderivatives => {
                Some(INTEGRAL_FACTOR * size)
            }
            // A lower degree is progress, which is all that one integration by parts may bring.
            Algebra::Power => {
                let degree = egraph.data(node.children[1]).value.as_ref().map_or(0.0, |n| n.to_f64().abs());
                Some(size + degree.min(100.0) / 16.0)
            }
            // Among forms of one size, a square reads better than a product, and a product than a quotient.
            Algebra::Add | Algebra::Subtract | Algebra::Multiply => Some(size + 0.25),
            Algebra::Divide => Some(size + 0.375),
            _ => Some(size),
        })
    }
}
