//! Candidate expressions, each beside its negation, so that a sign goes wherever it costs least.

use crate::math::Operator::{self, *};
use crate::math::style::Style;
use crate::math::{Math, Rational};
use crate::{Term, TermBuilder};

/// The nodes of the best known spellings of a value and of its negation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drawing {
    pub(super) plus: usize,
    minus: usize,
}

impl Drawing {
    pub(super) fn negated(self) -> Self {
        Self { plus: self.minus, minus: self.plus }
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { self.negated() } else { self }
    }
}

/// A binary node that may or may not be built.
type Choice = (Operator, usize, usize);

/// The nodes of all drawings, with their costs. A method gives `None` only if memory runs out.
#[derive(Default)]
pub(super) struct Sketch {
    nodes: TermBuilder<Math>,
    costs: Vec<Style>,
}

impl Sketch {
    pub(super) fn term(&self, drawing: Drawing) -> Term<Math> {
        self.nodes.build(drawing.plus)
    }

    /// The cost of the cheaper sign.
    pub(super) fn cost(&self, drawing: Drawing) -> Style {
        self.costs[self.magnitude(drawing)]
    }

    fn cost_of_node(&self, op: &Math, children: &[usize]) -> Style {
        let number = |position| children.get(position).and_then(|&child| self.nodes.op(child).as_number());
        let own = Style::of_node(op, [number(0), number(1)], children.first() == children.get(1));
        children.iter().fold(own, |cost, &child| cost.plus(self.costs[child]))
    }

    fn push(&mut self, op: Math, children: &[usize]) -> Option<usize> {
        let cost = self.cost_of_node(&op, children);
        let node = self.nodes.push(op, children).ok()?;
        if node == self.costs.len() {
            self.costs.push(cost);
        }
        Some(node)
    }

    fn cheaper(&self, a: usize, b: usize) -> usize {
        if self.costs[b] < self.costs[a] { b } else { a }
    }

    /// The node of whichever sign is cheaper.
    pub(super) fn magnitude(&self, drawing: Drawing) -> usize {
        self.cheaper(drawing.plus, drawing.minus)
    }

    /// The better spelling of each sign, from two drawings of one value. The first wins ties.
    pub(super) fn best(&self, a: Drawing, b: Option<Drawing>) -> Drawing {
        b.map_or(a, |b| Drawing { plus: self.cheaper(a.plus, b.plus), minus: self.cheaper(a.minus, b.minus) })
    }

    pub(super) fn number(&mut self, number: &Rational) -> Option<Drawing> {
        Some(Drawing {
            plus: self.push(number.clone().into(), &[])?,
            minus: self.push((-number).into(), &[])?,
        })
    }

    /// A node that gives a sign no place inside.
    pub(super) fn opaque(&mut self, op: Math, children: &[usize]) -> Option<Drawing> {
        let plus = self.push(op, children)?;
        Some(Drawing { plus, minus: self.push(Neg.into(), &[plus])? })
    }

    /// Builds the cheapest choice for each sign, unless negating the other sign is as cheap.
    fn choose(&mut self, plus: &[Choice], minus: &[Choice]) -> Option<Drawing> {
        let cheapest = |choices: &[Choice]| {
            let costed =
                choices.iter().map(|&(op, a, b)| (self.cost_of_node(&op.into(), &[a, b]), (op, a, b)));
            costed.min_by_key(|(cost, _)| *cost)
        };
        let (plus, minus) = (cheapest(plus)?, cheapest(minus)?);
        let flip = minus.0 < plus.0;
        let ((cost, (op, a, b)), (other_cost, (other_op, c, d))) =
            if flip { (minus, plus) } else { (plus, minus) };
        let drawing = if other_cost.size > cost.size {
            self.opaque(op.into(), &[a, b])?
        } else {
            Drawing { plus: self.push(op.into(), &[a, b])?, minus: self.push(other_op.into(), &[c, d])? }
        };
        Some(drawing.negated_if(flip))
    }

    pub(super) fn add(&mut self, a: Drawing, b: Drawing) -> Option<Drawing> {
        let choices =
            |a: Drawing, b: Drawing| [(Add, a.plus, b.plus), (Sub, a.plus, b.minus), (Sub, b.plus, a.minus)];
        self.choose(&choices(a, b), &choices(a.negated(), b.negated()))
    }

    /// `operator` is `Mul` or `Div`.
    pub(super) fn combine(&mut self, operator: Operator, a: Drawing, b: Drawing) -> Option<Drawing> {
        let choices = |a: Drawing| [(operator, a.plus, b.plus), (operator, a.minus, b.minus)];
        self.choose(&choices(a), &choices(a.negated()))
    }

    /// An odd function of `argument`, which may take further arguments that keep their signs.
    pub(super) fn odd(
        &mut self,
        operator: Operator,
        argument: Drawing,
        extra: Option<usize>,
    ) -> Option<Drawing> {
        let mut apply = |first: usize| match extra {
            Some(second) => self.opaque(operator.into(), &[first, second]),
            None => self.opaque(operator.into(), &[first]),
        };
        let (direct, mirrored) = (apply(argument.plus)?, apply(argument.minus)?);
        Some(self.best(direct, Some(mirrored.negated())))
    }
}
