//! What a program costs to compute.

use eqsat_engine::extract::Weights;

use super::dag::Dag;
use super::listing::Program;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::Math;

/// The cost of a function with no instruction of its own, in additions.
const CALL: f64 = Operator::COST_OF_CALL;
/// The search sees a forbidden operator as this many times dearer than a multiplication, so that it can still count
/// how many are left.
const PENALTY: f64 = 1e6;

pub(super) fn weight(weights: &Weights, op: &Math, arity: usize) -> f64 {
    weights.given(op, arity).unwrap_or(match op.as_operator() {
        _ if arity == 0 => 0.0,
        Some(operator) => operator.default_cost(),
        None => CALL,
    })
}

/// The cost of one node, which is infinite if it is forbidden. `second` is its second argument, if that is a number.
pub(super) fn cost_of_node(weights: &Weights, op: &Math, arity: usize, second: Option<&Rational>) -> f64 {
    let is_whole_power = |n: &&Rational| op.as_operator() == Some(Pow) && n.is_integer() && !n.is_zero();
    let spelled_out = second.filter(is_whole_power).map(|exponent| {
        let magnitude = exponent.to_big().0.into_parts().1;
        // Square-and-multiply squares for each bit but the highest, and multiplies for each set bit but the highest.
        let steps =
            [(Mul, magnitude.bits() + magnitude.count_ones() - 2), (Div, exponent.is_negative().into())];
        let needed = steps.into_iter().filter(|&(_, count)| count > 0);
        needed.fold(0.0, |sum, (step, count)| sum + count as f64 * weight(weights, &step.into(), 2))
    });
    let spelled_out = spelled_out.filter(|cost| cost.is_finite() && weights.given(op, arity).is_none());
    spelled_out.unwrap_or_else(|| weight(weights, op, arity))
}

impl Program {
    /// The cost of computing all outputs, with each distinct subterm paid for once; infinite if one is forbidden.
    ///
    /// Unless `weights` say otherwise, leaves and `neg` are free; `+`, `-`, `*`, `fabs`, `fmin`, `fmax`, `copysign`,
    /// `floor` and `ceil` cost 1; `fma` 2; `/` and `sqrt` 4; and any other function 16. A whole power costs the
    /// multiplications of square-and-multiply, and a division more if it is negative.
    pub fn cost(&self, weights: &Weights) -> f64 {
        let add = |sum: f64, cost: f64| {
            if sum.max(cost).is_finite() { (sum + cost).min(f64::MAX) } else { f64::INFINITY }
        };
        self.node_costs(weights).fold(0.0, add)
    }

    pub(super) fn node_costs<'a>(&'a self, weights: &'a Weights) -> impl Iterator<Item = f64> {
        self.nodes().map(|(op, children)| {
            cost_of_node(
                weights,
                op,
                children.len(),
                children.get(1).and_then(|&child| self.op(child).as_number()),
            )
        })
    }
}

/// The costs as the search sees them: finite, and blind to signs.
pub(super) struct Prices {
    weights: Weights,
    /// The price of what is forbidden.
    pub ceiling: f64,
    pub add: f64,
    pub mul: f64,
    pub div: f64,
}

impl Prices {
    pub fn new(weights: &Weights) -> Self {
        let of = |operator: Operator| weight(weights, &operator.into(), 2);
        let basic = [of(Add).min(of(Sub)), of(Mul), of(Div)];
        // Beyond the square root of the largest number, sums of costs could overflow.
        let dearest =
            basic.into_iter().filter(|cost| cost.is_finite()).fold(CALL, f64::max).min(f64::MAX.sqrt());
        let ceiling = PENALTY * dearest;
        let [add, mul, div] = basic.map(|cost| cost.min(ceiling));
        Self { weights: weights.clone(), ceiling, add, mul, div }
    }

    /// The price of one node, without its arguments.
    pub fn of(&self, dag: &Dag, node: usize) -> f64 {
        let (op, arguments) = (&dag.op(node).math, dag.arguments(node));
        match op.as_operator() {
            Some(Add) => self.add,
            Some(Mul) => self.mul,
            Some(Div) => self.div,
            _ => {
                let second = arguments.get(1).and_then(|&edge| dag.as_number(edge));
                cost_of_node(&self.weights, op, arguments.len(), second.as_ref()).min(self.ceiling)
            }
        }
    }

    /// The price of a function of one argument.
    pub fn call(&self, function: Operator) -> f64 {
        weight(&self.weights, &function.into(), 1).min(self.ceiling)
    }

    /// What annealing counts as one more operation: a multiplication, or an addition if that is free or forbidden.
    pub fn step(&self) -> f64 {
        if self.mul < self.ceiling && self.mul > 0.0 { self.mul } else { self.add }
    }
}
