//! One equation with its premises, as numbered nodes, and interval arithmetic on those.

use std::collections::BTreeMap;

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::FxHashMap;

use super::conditions::conditions_in_order;
use super::values::is_strict;
use super::work::Work;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};
use crate::theory::Math;

/// What is known of a node.
#[derive(Clone, Copy)]
pub(super) struct Known {
    /// Holds its value wherever it has one.
    pub(super) range: Range,
    /// Whether it has one at every point.
    pub(super) has_value: bool,
    /// For a condition, its value at every point.
    pub(super) truth: Option<bool>,
}

/// The terms whose nodes are read, besides the assumptions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Roots {
    Sides,
    /// The sides, and the terms that are given to have values.
    SidesAndValued,
}

/// An equation and its premises, copied into one list of nodes in which children come before their parents.
pub(super) struct Problem {
    pub(super) terms: TermBuilder<Math>,
    pub(super) sides: [usize; 2],
    /// What the premises say of each node.
    pub(super) given: Vec<Known>,
    /// Maps each comparison, `fmax` or `fmin` of `a` and `b` to the node of `a - b`, which is an earlier node.
    pub(super) differences: BTreeMap<usize, usize>,
    /// The conditions by which cases may be split, in the order in which to try them.
    pub(super) conditions: Vec<usize>,
    /// The nodes that the assumptions are about: the difference for a comparison, and otherwise the condition.
    assumed: Vec<usize>,
    /// The nodes that are given to have values.
    valued: Vec<usize>,
}

pub(super) fn is_sum(op: &Math) -> bool {
    matches!(op.as_operator(), Some(Add | Sub | Neg))
}

impl Problem {
    /// `sides` and `valued`, the terms that have values, are nodes of `source`.
    pub(super) fn new(
        source: &TermBuilder<Math>,
        sides: [usize; 2],
        assumptions: &[Term<Math>],
        valued: &[usize],
        work: &Work<'_>,
    ) -> Option<Self> {
        let (mut nodes, mut assumed) = (Nodes::default(), Vec::new());
        let (mut truths, mut ranges) = (Vec::new(), Vec::new());
        for assumption in assumptions {
            work.spend(assumption.node_count())?;
            let node = assumption.try_fold(|op, children| nodes.push(op, children)).ok()?;
            match (nodes.terms.op(node).as_operator(), nodes.terms.children(node)) {
                (Some(comparison), &[a, b]) if comparison.is_comparison() => {
                    let (difference, range) = (nodes.differences[&node], Range::of_difference(comparison));
                    let reversed = nodes.push(&Sub.into(), &[b, a]).ok()?;
                    ranges.extend([(difference, range), (reversed, range.neg())]);
                    assumed.push(difference);
                }
                _ => {
                    truths.push(node);
                    assumed.push(node);
                }
            }
        }
        let mut copies = FxHashMap::default();
        let mut copy = |&node: &usize| copy_node(source, node, &mut nodes, &mut copies, work);
        let valued: Vec<usize> = valued.iter().map(&mut copy).collect::<Option<_>>()?;
        let sides = [copy(&sides[0])?, copy(&sides[1])?];
        let Nodes { terms, differences } = nodes;

        // Arithmetic on `INFINITY` or `NAN` is not about reals, so nothing follows from its having a value.
        let mut is_unreal = Vec::with_capacity(terms.node_count());
        for node in 0..terms.node_count() {
            let inherits =
                is_strict(terms.op(node)) && terms.children(node).iter().any(|&child| is_unreal[child]);
            is_unreal.push(inherits || matches!(terms.op(node).as_operator(), Some(Infinity | Nan)));
        }
        let mut given = vec![Known { range: Range::ALL, has_value: false, truth: None }; terms.node_count()];
        for (node, range) in valued.iter().map(|&node| (node, Range::ALL)).chain(ranges) {
            if !is_unreal[node] {
                given[node].range = given[node].range.intersect(range);
                given[node].has_value = true;
            }
        }
        for &node in &truths {
            given[node].truth = Some(true);
        }
        let conditions = conditions_in_order(&terms, sides, &truths);
        Some(Self { terms, sides, given, differences, conditions, assumed, valued })
    }

    /// For each node, whether its value is needed. That is so for the nodes under `roots` and under the assumptions,
    /// except a sum that is only a side or a part of a longer sum, whose summands are added up directly.
    pub(super) fn nodes_to_read(&self, roots: Roots) -> Vec<bool> {
        let mut is_read = vec![false; self.given.len()];
        let mut is_reached = vec![false; self.given.len()];
        for &node in &self.assumed {
            is_read[node] = true;
        }
        let valued = if roots == Roots::SidesAndValued { &self.valued[..] } else { &[] };
        for &node in self.sides.iter().chain(valued) {
            is_reached[node] = true;
        }
        for node in (0..is_read.len()).rev() {
            let is_sum = is_sum(self.terms.op(node));
            is_read[node] |= is_reached[node] && !is_sum;
            if is_read[node] || is_reached[node] {
                if let Some(&difference) = self.differences.get(&node) {
                    is_read[difference] = true;
                }
                for &child in self.terms.children(node) {
                    is_reached[child] = true;
                    is_read[child] |= !is_sum;
                }
            }
        }
        is_read
    }

    /// Flattens the sum at `root` into nodes that are not sums, each with its coefficient. A node whose coefficient
    /// comes to zero stays in the list, since it may have no value.
    pub(super) fn summands(&self, root: usize, work: &Work<'_>) -> Option<Vec<(usize, Rational)>> {
        let (mut waiting, mut summands) = (BTreeMap::from([(root, Rational::ONE)]), Vec::new());
        while let Some((node, amount)) = waiting.pop_last() {
            work.spend(1)?;
            let signs: &[i64] = match self.terms.op(node).as_operator() {
                Some(Add) => &[1, 1],
                Some(Sub) => &[1, -1],
                Some(Neg) => &[-1],
                _ => {
                    summands.push((node, amount));
                    continue;
                }
            };
            for (&child, &sign) in self.terms.children(node).iter().zip(signs) {
                let total = waiting.entry(child).or_insert(Rational::ZERO);
                *total = total.checked_add(&amount.checked_mul(&sign.into())?)?;
            }
        }
        Some(summands)
    }

    /// The ranges of a node's children, padded with `Range::ALL`.
    pub(super) fn argument_ranges(&self, node: usize, known: &[Known]) -> [Range; 3] {
        [0, 1, 2]
            .map(|place| self.terms.children(node).get(place).map_or(Range::ALL, |&child| known[child].range))
    }

    /// Adds what follows for a node from its children.
    pub(super) fn infer(&self, node: usize, known: &mut [Known]) {
        let (op, children) = (self.terms.op(node), self.terms.children(node));
        let ranges = self.argument_ranges(node, known);
        let range = match op {
            Math::Number(number) => Range::around(number),
            Math::Operator(Mul) if children[0] == children[1] => ranges[0].square(),
            Math::Operator(operator) => Range::image(*operator, ranges),
            Math::Symbol(_) => Range::ALL,
        };
        let is_in_domain =
            op.as_operator().is_none_or(|operator: Operator| Range::is_in_domain(operator, ranges));
        known[node].has_value |= is_in_domain && children.iter().all(|&child| known[child].has_value);
        known[node].range = known[node].range.intersect(range);
    }

    /// One pass from the leaves up, and one down from the nodes that have a value or a truth.
    pub(super) fn propagate(&self, known: &mut [Known], work: &Work<'_>) -> Option<()> {
        work.spend(8 * known.len())?;
        (0..known.len()).for_each(|node| self.infer(node, known));
        for node in (0..known.len()).rev() {
            if let Some(holds) = known[node].truth {
                self.pass_truth_down(node, holds, known);
            }
            if !known[node].has_value || !is_strict(self.terms.op(node)) {
                continue;
            }
            let [a, b, _] = self.argument_ranges(node, known);
            let narrow = |operator| Range::narrow_arguments(operator, known[node].range, [a, b]);
            let ranges = self.terms.op(node).as_operator().map_or([Range::ALL; 2], narrow);
            for (place, &child) in self.terms.children(node).iter().enumerate() {
                let range = ranges.get(place).copied().unwrap_or(Range::ALL);
                known[child].range = known[child].range.intersect(range);
                known[child].has_value = true;
            }
        }
        Some(())
    }

    /// Adds what follows for the operands of a condition from its truth. An operand that has a truth keeps it: if the
    /// two conflict, reading the condition shows that.
    fn pass_truth_down(&self, node: usize, holds: bool, known: &mut [Known]) {
        let Some(operator) = self.terms.op(node).as_operator() else { return };
        if let Some(negated) = operator.negated_comparison() {
            let range = &mut known[self.differences[&node]].range;
            *range = range.intersect(Range::of_difference(if holds { operator } else { negated }));
        }
        let of_operands = match (operator, holds) {
            (Not, _) => !holds,
            (And, true) | (Or, false) => holds,
            _ => return,
        };
        for &child in self.terms.children(node) {
            known[child].truth.get_or_insert(of_operands);
        }
    }
}

/// The nodes of a problem while they are gathered.
#[derive(Default)]
struct Nodes {
    terms: TermBuilder<Math>,
    differences: BTreeMap<usize, usize>,
}

impl Nodes {
    /// Adds a node. A comparison, `fmax` or `fmin` is preceded by the difference of its operands.
    fn push(&mut self, op: &Math, children: &[usize]) -> Result<usize> {
        let compares = op.as_operator().is_some_and(|it| it.is_comparison() || matches!(it, Fmax | Fmin));
        if !compares {
            return self.terms.push(op.clone(), children);
        }
        let difference = self.terms.push(Sub.into(), children)?;
        let node = self.terms.push(op.clone(), children)?;
        self.differences.insert(node, difference);
        Ok(node)
    }
}

/// Copies a node and those under it, from left to right.
fn copy_node(
    source: &TermBuilder<Math>,
    root: usize,
    target: &mut Nodes,
    copies: &mut FxHashMap<usize, usize>,
    work: &Work<'_>,
) -> Option<usize> {
    let mut waiting = vec![root];
    while let Some(&node) = waiting.last() {
        let (children, depth) = (source.children(node), waiting.len());
        work.spend(1 + children.len())?;
        waiting.extend(children.iter().rev().filter(|child| !copies.contains_key(child)));
        if waiting.len() == depth {
            let children: Vec<usize> = children.iter().map(|child| copies[child]).collect();
            copies.insert(node, target.push(source.op(node), &children).ok()?);
            waiting.pop();
        }
    }
    copies.get(&root).copied()
}
