//! The cost that picks, among the smallest forms, the one that a person would write.

use super::Operator::*;
use super::{Math, MathAnalysis, Rational};
use crate::extract::Cost;
use crate::{CostFunction, EGraph, ENode, Result};

/// Size decides; oddness only breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Style {
    pub(crate) size: u64,
    oddness: u64,
}

impl Style {
    /// The cost of one node alone. `numbers` are the values of its first two children where they are numbers, and
    /// `twins` says that those children are the same.
    pub(crate) fn of_node(op: &Math, numbers: [Option<&Rational>; 2], twins: bool) -> Self {
        let oddness = match (op, numbers) {
            (Math::Number(number), _) => {
                2 * u64::from(number.is_negative()) + 2 * u64::from(!number.is_integer())
            }
            (Math::Operator(Add), _) if twins => 2,
            (Math::Operator(Add), [Some(_), None]) | (Math::Operator(Mul), [None, Some(_)]) => 1,
            (Math::Operator(Pow | Neg | Div), _) => 1,
            (Math::Operator(Fabs), _) => 2,
            _ => 0,
        };
        Self { size: 1, oddness }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            size: self.size.saturating_add(other.size),
            oddness: self.oddness.saturating_add(other.oddness),
        }
    }
}

impl Cost for Style {}

/// The cost function that ranks by [`Style`].
pub(crate) struct Readable;

impl CostFunction<Math, MathAnalysis> for Readable {
    type Cost = Style;

    fn cost(
        &mut self,
        egraph: &EGraph<Math, MathAnalysis>,
        node: ENode<'_, Math>,
        children: &[Style],
    ) -> Result<Option<Style>> {
        let number = |position| node.children.get(position).and_then(|&child| egraph.data(child).number());
        let own =
            Style::of_node(node.op, [number(0), number(1)], node.children.first() == node.children.get(1));
        Ok(Some(children.iter().copied().fold(own, Style::plus)))
    }
}
