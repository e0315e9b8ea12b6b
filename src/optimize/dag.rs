//! The form in which the search holds a program: distinct nodes, joined by edges that carry a sign.
//!
//! Every node that is not kept has a value wherever all of the input's outputs have one. So any such node may stand
//! for another of equal value, and any sum or product of them may be formed. A new divisor must be a factor of an old
//! one. For doubles there is a further condition, which `domain` states.

use std::hash::BuildHasher;
use std::ops::Neg;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::numbers::Operator::{self, *};
use crate::numbers::{Parity, PowerStep, Rational, power_steps};
use crate::theory::Math;

/// Whether a constant may be made by folding. One near the ends of a double's range could overflow where the input's
/// own operations did not, and arithmetic on a long one is slow.
pub(super) fn is_moderate(number: &Rational) -> bool {
    /// A number of this length is always moderate. A longer one must lie within this many powers of 2 of 1.
    const SHORT_BITS: u64 = 256;
    /// No longer number is moderate.
    const MAX_BITS: u64 = 1000;
    let has_moderate_magnitude = || {
        let (above, below) = number.to_big();
        above.bits().abs_diff(below.bits()) <= SHORT_BITS
    };
    number.bits() <= SHORT_BITS || (number.bits() <= MAX_BITS && has_moderate_magnitude())
}

/// A node or its negation. The lowest bit is the sign, and the others are the node's number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Edge(u32);

impl Edge {
    pub const ZERO: Self = Self::to(0);
    pub const ONE: Self = Self::to(1);

    pub const fn to(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negated: bool) -> Self {
        Self(self.0 ^ u32::from(negated))
    }

    pub fn unsigned(self) -> Self {
        Self(self.0 & !1)
    }

    /// This edge in another graph, given what each node became there.
    pub fn image(self, images: &[Self]) -> Self {
        images[self.node()].negated_if(self.is_negated())
    }
}

impl Neg for Edge {
    type Output = Self;

    fn neg(self) -> Self {
        self.negated_if(true)
    }
}

/// What a node computes. It is never `neg`, `-` or a negative number, since edges carry the signs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Op {
    pub math: Math,
    /// Whether the node must be computed as it is written. Algebra sees it as an unknown function of its arguments.
    pub is_kept: bool,
}

impl Op {
    /// The operator, if algebra may use its meaning.
    pub fn operator(&self) -> Option<Operator> {
        self.math.as_operator().filter(|_| !self.is_kept)
    }

    /// The symmetry of a function of one argument. It holds in doubles too, so a kept node has it as well.
    pub fn parity(&self) -> Option<Parity> {
        self.math.as_operator()?.parity()
    }
}

/// Nodes, with arguments before their users, and the edges to the outputs. Nodes 0 and 1 are those numbers.
#[derive(Clone, Debug)]
pub(super) struct Dag {
    ops: Vec<Op>,
    /// Node `n` has the arguments from `starts[n]` up to `starts[n + 1]`.
    starts: Vec<u32>,
    arguments: Vec<Edge>,
    /// The hash and the number of each node.
    hashcons: HashTable<(u32, u32)>,
    pub roots: Vec<Edge>,
}

impl PartialEq for Dag {
    fn eq(&self, other: &Self) -> bool {
        self.arguments == other.arguments && self.roots == other.roots && self.nodes().eq(other.nodes())
    }
}

impl Dag {
    pub fn new() -> Self {
        let mut dag = Self {
            ops: Vec::new(),
            starts: vec![0],
            arguments: Vec::new(),
            hashcons: HashTable::new(),
            roots: Vec::new(),
        };
        dag.number(&Rational::ZERO);
        dag.number(&Rational::ONE);
        dag
    }

    pub fn len(&self) -> usize {
        self.ops.len()
    }

    pub fn op(&self, node: usize) -> &Op {
        &self.ops[node]
    }

    pub fn arguments(&self, node: usize) -> &[Edge] {
        &self.arguments[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (usize, &Op, &[Edge])> {
        (0..self.len()).map(|node| (node, self.op(node), self.arguments(node)))
    }

    pub fn as_number(&self, edge: Edge) -> Option<Rational> {
        let number = self.op(edge.node()).math.as_number()?;
        Some(if edge.is_negated() { -number } else { number.clone() })
    }

    /// For each node, how often the roots and the nodes that they reach refer to it.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        self.roots.iter().for_each(|root| uses[root.node()] += 1);
        for node in (0..self.len()).rev() {
            if uses[node] > 0 {
                self.arguments(node).iter().for_each(|argument| uses[argument.node()] += 1);
            }
        }
        uses
    }

    /// A new graph with what `image` makes of each node in use, given the images of its arguments.
    pub fn map(&self, mut image: impl FnMut(&mut Self, usize, &[Edge]) -> Edge) -> Self {
        let (mut new, mut images, mut arguments) = (Self::new(), vec![Edge::ZERO; self.len()], Vec::new());
        for (node, _) in self.uses().into_iter().enumerate().filter(|&(_, uses)| uses > 0) {
            arguments.clear();
            arguments.extend(self.arguments(node).iter().map(|argument| argument.image(&images)));
            images[node] = image(&mut new, node, &arguments);
        }
        new.roots = self.roots.iter().map(|root| root.image(&images)).collect();
        new
    }

    pub fn number(&mut self, number: &Rational) -> Edge {
        self.insert(&Op { math: number.abs().into(), is_kept: false }, &[]).negated_if(number.is_negative())
    }

    pub fn add(&mut self, a: Edge, b: Edge) -> Edge {
        self.apply(Add, &[a, b])
    }

    pub fn mul(&mut self, a: Edge, b: Edge) -> Edge {
        self.apply(Mul, &[a, b])
    }

    pub fn div(&mut self, a: Edge, b: Edge) -> Edge {
        self.apply(Div, &[a, b])
    }

    /// A whole power, by square-and-multiply.
    pub fn power(&mut self, base: Edge, exponent: i64) -> Edge {
        let mut power = Edge::ONE;
        for step in power_steps(exponent.unsigned_abs()) {
            power = match step {
                PowerStep::Square => self.mul(power, power),
                PowerStep::Multiply => self.mul(power, base),
            };
        }
        if exponent < 0 { self.div(Edge::ONE, power) } else { power }
    }

    pub fn apply(&mut self, operator: Operator, arguments: &[Edge]) -> Edge {
        self.push(&Op { math: operator.into(), is_kept: false }, arguments)
    }

    /// Adds a node. Moving its signs outward and ordering its operands changes no rounding, so that is done to kept
    /// nodes too.
    pub fn push(&mut self, op: &Op, arguments: &[Edge]) -> Edge {
        if let Some(folded) = op.operator().and_then(|operator| self.fold(operator, arguments)) {
            return folded;
        }
        match (&op.math, arguments, op.parity()) {
            (Math::Number(number), ..) => self.number(number),
            (Math::Operator(Neg), &[a], _) => -a,
            (Math::Operator(Sub), &[a, b], _) => self.push(&Op { math: Add.into(), ..*op }, &[a, -b]),
            (Math::Operator(Add), &[a, b], _) => {
                let (a, b) = (a.min(b), a.max(b));
                self.insert(op, &[a.unsigned(), b.negated_if(a.is_negated())]).negated_if(a.is_negated())
            }
            (Math::Operator(operator @ (Mul | Div)), &[a, b], _) => {
                let operands = if *operator == Mul { [a.min(b), a.max(b)] } else { [a, b] };
                self.insert(op, &operands.map(Edge::unsigned)).negated_if(a.is_negated() != b.is_negated())
            }
            (_, &[a], Some(Parity::Odd)) => self.insert(op, &[a.unsigned()]).negated_if(a.is_negated()),
            (_, &[a], Some(Parity::Even)) => self.insert(op, &[a.unsigned()]),
            // A variable, or a function that is treated as unknown.
            _ => self.insert(op, arguments),
        }
    }

    /// Something simpler than a node, where its operands are constant or the same.
    fn fold(&mut self, operator: Operator, arguments: &[Edge]) -> Option<Edge> {
        match (operator, arguments) {
            // A division by zero has no value, so algebra must not see it as a division.
            (Div, &[_, b]) if b.unsigned() == Edge::ZERO => {
                Some(self.push(&Op { math: Div.into(), is_kept: true }, arguments))
            }
            (Add, &[a, b] | &[b, a]) if a.unsigned() == Edge::ZERO => Some(b),
            (Add, &[a, b]) if a == -b => Some(Edge::ZERO),
            (Mul | Div, &[a, _]) | (Mul, &[_, a]) if a.unsigned() == Edge::ZERO => Some(Edge::ZERO),
            (Mul | Div, &[a, b]) | (Mul, &[b, a]) if b.unsigned() == Edge::ONE => {
                Some(a.negated_if(b.is_negated()))
            }
            _ if arguments.iter().all(|edge| self.op(edge.node()).math.as_number().is_some()) => {
                let numbers: Vec<Math> =
                    arguments.iter().flat_map(|&a| self.as_number(a)).map(Math::from).collect();
                let value = Math::from(operator).evaluate(&numbers.iter().collect::<Vec<_>>())?;
                value.as_number().filter(|n| is_moderate(n)).map(|n| self.number(n))
            }
            _ => None,
        }
    }

    /// The node with exactly this operation and these arguments, which is added if it is new.
    fn insert(&mut self, op: &Op, arguments: &[Edge]) -> Edge {
        // The table holds part of each hash, so that growing it reads no node.
        let hash = FxBuildHasher.hash_one((op, arguments)) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(other, node): &(u32, u32)| {
            other == hash && self.arguments(node as usize) == arguments && self.op(node as usize) == op
        };
        if let Some(&(_, node)) = self.hashcons.find(widen(hash), is_same) {
            return Edge::to(node as usize);
        }
        self.hashcons.insert_unique(widen(hash), (hash, self.ops.len() as u32), |&(hash, _)| widen(hash));
        self.ops.push(op.clone());
        self.arguments.extend(arguments);
        self.starts.push(self.arguments.len() as u32);
        Edge::to(self.len() - 1)
    }
}
