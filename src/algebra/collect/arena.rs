//! Candidate expressions, each beside its negation, so that a sign goes wherever it costs least.

use eqsat_engine::{Term, TermBuilder};

use crate::accuracy::growth::{Trends, Watch};
use crate::algebra::style::{Readable, Style};
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::Math;

/// The best known expressions for a value and for its negation, as nodes of an [`ExprArena`].
///
/// With both at hand, negating `(- a b)` gives `(- b a)` and costs no node.
#[derive(Clone, Copy, Debug)]
pub(super) struct SignedExpr {
    pub(super) positive: usize,
    negative: usize,
}

impl SignedExpr {
    pub(super) fn negated(self) -> Self {
        Self { positive: self.negative, negative: self.positive }
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { self.negated() } else { self }
    }
}

/// An operator and its two operands: a node that is built only if it turns out to be the cheapest.
type Choice = (Operator, usize, usize);

/// Under a watch each node takes a kilobyte, and the search gives up after this many.
const MAX_WATCHED_NODES: usize = 1 << 15;

/// The nodes of all expressions, with their costs. A method gives `None` only if there is no room for a node.
pub(super) struct ExprArena<'a> {
    nodes: TermBuilder<Math>,
    /// The cost of the whole expression at each node.
    costs: Vec<Style>,
    readable: Readable,
    /// Makes a node that loses its value to an overflow dearer than any expression without one.
    watch: Option<Watch<'a>>,
    /// The trends of each node. Empty if there is no watch.
    trends: Vec<Trends>,
}

impl<'a> ExprArena<'a> {
    pub(super) fn new(readable: Readable, watch: Option<Watch<'a>>) -> Self {
        Self { nodes: TermBuilder::new(), costs: Vec::new(), readable, watch, trends: Vec::new() }
    }

    pub(super) fn term(&self, expr: SignedExpr) -> Term<Math> {
        self.nodes.build(expr.positive)
    }

    /// The cost of the cheaper sign.
    pub(super) fn cost(&self, expr: SignedExpr) -> Style {
        self.costs[self.magnitude(expr)]
    }

    pub(super) fn cost_of_positive(&self, expr: SignedExpr) -> Style {
        self.costs[expr.positive]
    }

    /// The cost of a node together with its children, whether or not it has been built.
    fn cost_of_node(&self, op: &Math, children: &[usize]) -> Style {
        let number = |position| children.get(position).and_then(|&child| self.nodes.op(child).as_number());
        let own = self.readable.of_node(op, [number(0), number(1)], children.first() == children.get(1));
        children.iter().fold(own, |cost, &child| cost.plus(self.costs[child]))
    }

    /// Adds a node with its cost and trends, or finds it if it is there already.
    fn push(&mut self, op: Math, children: &[usize]) -> Option<usize> {
        if self.watch.is_some()
            && (self.trends.try_reserve(1).is_err() || self.trends.len() >= MAX_WATCHED_NODES)
        {
            return None;
        }
        let mut cost = self.cost_of_node(&op, children);
        let node = self.nodes.push(op, children).ok()?;
        let is_new = node == self.costs.len();
        if is_new {
            if let Some(watch) = self.watch {
                let trends =
                    watch.trends(self.nodes.op(node), children.iter().map(|&child| &self.trends[child]));
                if watch.is_lost(&trends) {
                    cost = cost.plus(Style::OVERFLOW);
                }
                self.trends.push(trends);
            }
            self.costs.push(cost);
        }
        Some(node)
    }

    fn cheaper(&self, a: usize, b: usize) -> usize {
        if self.costs[b] < self.costs[a] { b } else { a }
    }

    /// The node of whichever sign is cheaper.
    pub(super) fn magnitude(&self, expr: SignedExpr) -> usize {
        self.cheaper(expr.positive, expr.negative)
    }

    /// The cheaper node of each sign, from two expressions of one value. The first wins ties.
    pub(super) fn best(&self, a: SignedExpr, b: Option<SignedExpr>) -> SignedExpr {
        b.map_or(a, |b| SignedExpr {
            positive: self.cheaper(a.positive, b.positive),
            negative: self.cheaper(a.negative, b.negative),
        })
    }

    pub(super) fn number(&mut self, number: &Rational) -> Option<SignedExpr> {
        Some(SignedExpr {
            positive: self.push(number.clone().into(), &[])?,
            negative: self.push((-number).into(), &[])?,
        })
    }

    /// A node that cannot absorb a sign, so that its negation is `neg` of it.
    pub(super) fn opaque(&mut self, op: Math, children: &[usize]) -> Option<SignedExpr> {
        let positive = self.push(op, children)?;
        Some(SignedExpr { positive, negative: self.push(Neg.into(), &[positive])? })
    }

    /// Builds the cheapest choice for a value, from `plus`, and for its negation, from `minus`. If one of the two is
    /// larger, `neg` of the other takes its place, since that adds only one node.
    fn choose(&mut self, plus: &[Choice], minus: &[Choice]) -> Option<SignedExpr> {
        let cheapest = |choices: &[Choice]| {
            let costed =
                choices.iter().map(|&(op, a, b)| (self.cost_of_node(&op.into(), &[a, b]), (op, a, b)));
            costed.min_by_key(|(cost, _)| *cost)
        };
        let (plus_cost, plus) = cheapest(plus)?;
        let (minus_cost, minus) = cheapest(minus)?;
        let flip = minus_cost < plus_cost;
        let ((op, a, b), (other_op, c, d)) = if flip { (minus, plus) } else { (plus, minus) };
        let expr = if plus_cost.size == minus_cost.size {
            SignedExpr {
                positive: self.push(op.into(), &[a, b])?,
                negative: self.push(other_op.into(), &[c, d])?,
            }
        } else {
            self.opaque(op.into(), &[a, b])?
        };
        Some(expr.negated_if(flip))
    }

    /// The sum of `a` and `b`, written as a difference where that is cheaper.
    pub(super) fn add(&mut self, a: SignedExpr, b: SignedExpr) -> Option<SignedExpr> {
        let choices = |a: SignedExpr, b: SignedExpr| {
            [(Add, a.positive, b.positive), (Sub, a.positive, b.negative), (Sub, b.positive, a.negative)]
        };
        self.choose(&choices(a, b), &choices(a.negated(), b.negated()))
    }

    /// The product or quotient of `a` and `b`, as `operator` is `Mul` or `Div`. A product of two numbers is folded.
    pub(super) fn combine(&mut self, operator: Operator, a: SignedExpr, b: SignedExpr) -> Option<SignedExpr> {
        if let (Mul, Some(a), Some(b)) =
            (operator, self.nodes.op(a.positive).as_number(), self.nodes.op(b.positive).as_number())
            && let Some(product) = a.checked_mul(b)
        {
            return self.number(&product);
        }
        let choices =
            |a: SignedExpr| [(operator, a.positive, b.positive), (operator, a.negative, b.negative)];
        self.choose(&choices(a), &choices(a.negated()))
    }

    /// An odd function of `argument`, with the sign inside or outside, whichever is cheaper. `extra` is a second
    /// argument that keeps its sign, such as an odd exponent.
    pub(super) fn odd(
        &mut self,
        operator: Operator,
        argument: SignedExpr,
        extra: Option<usize>,
    ) -> Option<SignedExpr> {
        let mut apply = |first: usize| match extra {
            Some(second) => self.opaque(operator.into(), &[first, second]),
            None => self.opaque(operator.into(), &[first]),
        };
        let (direct, mirrored) = (apply(argument.positive)?, apply(argument.negative)?);
        Some(self.best(direct, Some(mirrored.negated())))
    }
}
