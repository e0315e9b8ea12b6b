//! The nodes of an input and of the forms that are proposed for its subterms.

use eqsat_engine::{Term, TermBuilder};

use crate::numbers::{Operator, Range, Rational};
use crate::theory::Math;

/// Shared nodes, each with its tree size. A method gives `None` only if memory runs out.
#[derive(Default)]
pub(super) struct Pool {
    nodes: TermBuilder<Math>,
    sizes: Vec<u64>,
    /// What is known of a node beyond what its children imply, such as that a radicand is not negative.
    ranges: Vec<Range>,
}

impl Pool {
    pub(super) fn push(&mut self, op: impl Into<Math>, children: &[usize]) -> Option<usize> {
        let node = self.nodes.push(op.into(), children).ok()?;
        if node == self.sizes.len() {
            self.sizes.push(children.iter().fold(1, |size, &child| size.saturating_add(self.sizes[child])));
            self.ranges.push(Range::ALL);
        }
        Some(node)
    }

    pub(super) fn number(&mut self, number: impl Into<Rational>) -> Option<usize> {
        self.push(number.into(), &[])
    }

    /// Joins the operands from left to right. Gives `None` if there are none.
    pub(super) fn chain(&mut self, operator: Operator, operands: &[usize]) -> Option<usize> {
        let (&first, rest) = operands.split_first()?;
        rest.iter().try_fold(first, |left, &right| self.push(operator, &[left, right]))
    }

    /// Adds up nodes, each with whether it is subtracted.
    pub(super) fn sum(&mut self, terms: &[(usize, bool)]) -> Option<usize> {
        if terms.is_empty() {
            return self.number(0);
        }
        let Some(first) = terms.iter().position(|&(_, is_subtracted)| !is_subtracted) else {
            let nodes: Vec<usize> = terms.iter().map(|&(node, _)| node).collect();
            let sum = self.chain(Operator::Add, &nodes)?;
            return self.push(Operator::Neg, &[sum]);
        };
        let mut others = terms[..first].iter().chain(&terms[first + 1..]);
        others.try_fold(terms[first].0, |sum, &(node, is_subtracted)| {
            self.push(if is_subtracted { Operator::Sub } else { Operator::Add }, &[sum, node])
        })
    }

    pub(super) fn op(&self, node: usize) -> &Math {
        self.nodes.op(node)
    }

    pub(super) fn children(&self, node: usize) -> &[usize] {
        self.nodes.children(node)
    }

    /// The number of nodes in the tree, with a shared node counted at each use.
    pub(super) fn size(&self, node: usize) -> u64 {
        self.sizes[node]
    }

    /// The node with the smaller tree. `node` wins a tie.
    pub(super) fn smaller(&self, node: usize, other: Option<usize>) -> usize {
        other.filter(|&other| self.size(other) < self.size(node)).unwrap_or(node)
    }

    pub(super) fn range(&self, node: usize) -> Range {
        self.ranges[node]
    }

    /// Records that the node's values lie in `range`.
    pub(super) fn narrow(&mut self, node: usize, range: Range) {
        self.ranges[node] = self.ranges[node].intersect(range);
    }

    pub(super) fn term(&self, node: usize) -> Term<Math> {
        self.nodes.build(node)
    }
}
