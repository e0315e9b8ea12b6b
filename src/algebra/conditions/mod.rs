//! Simplifies conditions that are joined by `and`, `or` and `not`.
//!
//! An operand of `and` matters only where the others hold, and one of `or` only where they fail. So each is simplified
//! with that much known, and goes if it is then always true or always false. This is contextual simplification.
//!
//! In `x > 1 and x > 0`, the second operand is looked at where `x > 1`. The range of `x` makes it true there, so the
//! whole becomes `x > 1`. `implication` makes such decisions, and `extremes` first takes `max` and `min` out of a
//! comparison.
//!
//! A condition that may lack a value is never removed, and nothing is concluded from it.

mod extremes;
mod implication;

use eqsat_engine::Term;

use super::pool::Pool;
use super::subdomain::Subdomain;
use crate::numbers::Operator::{self, *};
use crate::theory::{Facts, Math};
use extremes::split_at_extreme;
use implication::Claim;

/// How many changes of connective deep a condition is followed, which bounds the stack.
const MAX_DEPTH: usize = 16;
/// The most times that one comparison is split at an extreme. The checker tries each order of an extreme's operands,
/// so its work is exponential in this number.
const MAX_SPLITS: usize = 5;

/// What is known of a node.
#[derive(Clone, Copy)]
struct Summary {
    is_defined: bool,
    /// A bit for each name in it. Names may share a bit.
    names: u64,
}

/// The nodes of a term, and those that are made for its conditions.
struct Conditions<'a> {
    subdomain: &'a Subdomain<'a>,
    pool: Pool,
    /// One for each node of the pool.
    summaries: Vec<Summary>,
}

/// `term` with its conditions simplified, or `None` if that changes nothing. `facts` are those of its nodes.
pub(super) fn with_simpler_conditions(
    subdomain: &Subdomain<'_>,
    term: &Term<Math>,
    facts: &[Facts],
) -> Option<Term<Math>> {
    let has = |wanted: fn(Operator) -> bool| term.nodes().any(|(op, _)| op.as_operator().is_some_and(wanted));
    let compares_extremes = || has(Operator::is_comparison) && has(|it| matches!(it, Fmax | Fmin));
    if !has(|it| matches!(it, And | Or)) && !compares_extremes() {
        return None;
    }

    let mut conditions = Conditions { subdomain, pool: Pool::default(), summaries: Vec::new() };
    // The nodes of a term are distinct, so each keeps its number in the pool.
    for ((op, children), facts) in term.nodes().zip(facts) {
        let node = conditions.push(op.clone(), children)?;
        // An input that is a condition is taken to have a value, but its operands may still have none.
        if !op.as_operator().is_some_and(Operator::is_condition) {
            conditions.summaries[node].is_defined = facts.is_defined();
        }
    }
    // A condition is whole unless it is only ever an operand of connectives.
    let mut is_whole = vec![false; term.node_count()];
    is_whole[term.root()] = true;
    for (_, children) in term.nodes().filter(|(op, _)| !op.as_operator().is_some_and(Operator::is_connective))
    {
        for &child in children {
            is_whole[child] = true;
        }
    }
    let mut nodes = Vec::with_capacity(term.node_count());
    for (node, (op, children)) in term.nodes().enumerate() {
        let is_condition = is_whole[node] && op.as_operator().is_some_and(Operator::is_condition);
        let simpler = if is_condition { conditions.simplest(node) } else { node };
        let children: Vec<usize> = children.iter().map(|&child| nodes[child]).collect();
        nodes.push(if simpler == node { conditions.push(op.clone(), &children)? } else { simpler });
    }
    nodes.pop().filter(|&root| root != term.root()).map(|root| conditions.pool.term(root))
}

impl Conditions<'_> {
    fn push(&mut self, op: impl Into<Math>, children: &[usize]) -> Option<usize> {
        let node = self.pool.push(op, children)?;
        self.summarize_up_to(node);
        Some(node)
    }

    /// Gives a summary to each node up to `last` that lacks one.
    ///
    /// A new node is a connective, or part of a comparison that has a value. So it has a value wherever its children
    /// have.
    fn summarize_up_to(&mut self, last: usize) {
        for node in self.summaries.len()..=last {
            let is_name = matches!(self.pool.op(node), Math::Symbol(_));
            let mut summary = Summary { is_defined: true, names: u64::from(is_name) << (node % 64) };
            for &child in self.pool.children(node) {
                summary.is_defined &= self.summaries[child].is_defined;
                summary.names |= self.summaries[child].names;
            }
            self.summaries.push(summary);
        }
    }

    fn is(&self, operator: Operator, node: usize) -> bool {
        self.pool.op(node).as_operator() == Some(operator)
    }

    fn is_defined(&self, node: usize) -> bool {
        self.summaries[node].is_defined
    }

    /// Repeats [`simpler`](Self::simpler) until it changes nothing, or the budget ends.
    fn simplest(&mut self, mut node: usize) -> usize {
        while let Some(simpler) = self.simpler(node, &[], 0).filter(|&simpler| simpler != node) {
            node = simpler;
        }
        node
    }

    /// A condition that agrees with `node` wherever the `context` is right. Gives `None` if it had to give up.
    fn simpler(&mut self, node: usize, context: &[Claim], depth: usize) -> Option<usize> {
        self.subdomain.copies.spend(1)?;
        if depth >= MAX_DEPTH {
            return None;
        }
        match self.pool.op(node).as_operator() {
            Some(True | False) => Some(node),
            Some(Not) => {
                let operand = self.simpler(self.pool.children(node)[0], context, depth + 1)?;
                match self.pool.op(operand).as_truth() {
                    Some(truth) => self.push(!truth, &[]),
                    None => self.push(Not, &[operand]),
                }
            }
            Some(connective @ (And | Or)) => self.simpler_junction(connective, node, context, depth),
            _ if !self.is_defined(node) => Some(node),
            _ => match self.decide(node, context) {
                Some(truth) => self.push(truth, &[]),
                None => {
                    let mut splits_left = MAX_SPLITS;
                    let split = self.without_extremes(node, &mut splits_left).filter(|&split| split != node);
                    let simpler = split.and_then(|split| self.simpler(split, context, depth + 1));
                    Some(self.pool.smaller(node, simpler))
                }
            },
        }
    }

    /// [`simpler`](Self::simpler) for a nest of `and` or of `or`. Each operand has the others added to its context.
    fn simpler_junction(
        &mut self,
        connective: Operator,
        node: usize,
        context: &[Claim],
        depth: usize,
    ) -> Option<usize> {
        // The truth of an operand that leaves the outcome to the others.
        let neutral = connective == And;
        let nest = self.nest(connective, node)?;
        let mut operands: Vec<usize> = nest.iter().copied().filter(|&it| !self.is(connective, it)).collect();
        // From the last, so that the first of two equivalent operands stays.
        for place in (0..operands.len()).rev() {
            if self.subdomain.copies.spend(context.len() + operands.len()).is_none() {
                break;
            }
            let others = self.reliable_others(&operands, place).map(|node| Claim { node, holds: neutral });
            let context: Vec<Claim> = context.iter().copied().chain(others).collect();
            operands[place] = self.simpler(operands[place], &context, depth + 1).unwrap_or(operands[place]);
            if self.pool.op(operands[place]).as_truth() == Some(!neutral) && self.is_defined(node) {
                return Some(operands[place]);
            }
        }
        // The operands that are left keep their order and their grouping.
        let mut built = Vec::new();
        for &part in nest.iter().rev() {
            let rebuilt = if self.is(connective, part) {
                let (left, right): (usize, usize) = (built.pop()?, built.pop()?);
                match [left, right].map(|operand| self.pool.op(operand).as_truth() == Some(neutral)) {
                    [true, _] => right,
                    [_, true] => left,
                    _ => self.push(connective, &[left, right])?,
                }
            } else {
                operands.pop()?
            };
            built.push(rebuilt);
        }
        built.pop()
    }

    /// The uses of one connective that start at `root`, and their operands, in prefix order.
    fn nest(&self, connective: Operator, root: usize) -> Option<Vec<usize>> {
        let (mut waiting, mut nest) = (vec![root], Vec::new());
        while let Some(node) = waiting.pop() {
            self.subdomain.copies.spend(1)?;
            nest.push(node);
            if self.is(connective, node) {
                waiting.extend(self.pool.children(node).iter().rev());
            }
        }
        Some(nest)
    }

    /// The operands on which the one at `place` may rely.
    ///
    /// Those after one that may lack a value are left out. In `x > 0 and log(x) < y and x > 1`, the first operand keeps
    /// a program from taking the logarithm, which the last cannot do for it.
    fn reliable_others(&self, operands: &[usize], place: usize) -> impl Iterator<Item = usize> {
        let earlier = operands[..place].iter().filter(|&&node| self.is_defined(node));
        let later = operands[place..].iter().take_while(|&&node| self.is_defined(node)).skip(1);
        earlier.chain(later).copied()
    }

    /// A comparison split at all its extremes, with the algebra's form for each part. Gives `None` if that takes more
    /// than `splits_left`, which also bounds the stack.
    fn without_extremes(&mut self, comparison: usize, splits_left: &mut usize) -> Option<usize> {
        let is_comparison = self.pool.op(comparison).as_operator().is_some_and(Operator::is_comparison);
        let split = if is_comparison {
            split_at_extreme(&mut self.pool, comparison, self.subdomain.copies)
        } else {
            None
        };
        let Some((connective, [first, second])) = split else {
            let was_never_split = *splits_left == MAX_SPLITS;
            if was_never_split {
                return Some(comparison);
            }
            let form = self.subdomain.smallest_form(&self.pool.term(comparison))?;
            let nodes = form.try_fold(|op, children| self.push(op.clone(), children).ok_or(()));
            return nodes.ok();
        };
        *splits_left = splits_left.checked_sub(1)?;
        let parts = [self.without_extremes(first, splits_left)?, self.without_extremes(second, splits_left)?];
        self.push(connective, &parts)
    }
}
