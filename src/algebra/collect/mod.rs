//! Collects like terms and like factors, and searches for a small way to write the result.
//!
//! The method is collection of terms, followed by greedy factoring as in a multivariate Horner scheme. Each subterm
//! that has a value everywhere is brought into a sum of products of powers, its *form*. A short search then *emits*
//! that sum, which is to write it as an expression, in as few nodes as it can. It also tries the sum multiplied out,
//! and over one denominator. Any step may give up with `None`, which leaves that subterm as it was.
//!
//! Take `a*x + x*b + 2*a*x`. Its bases are `a`, `x` and `b`, and collecting gives the form `3 a x + x b`. Term by term
//! that takes nine nodes. Both terms have `x`, so the search takes it out and emits `x*(3*a + b)`, which takes seven.
//!
//! | file | job |
//! |---|---|
//! | `sum` | forms, as plain data |
//! | `state`, `bases` | the bases of which forms are made, and what is known of their signs |
//! | `form` | the form of a node, from those of its children |
//! | `reshape` | other forms with the same value |
//! | `emit_sum`, `emit_product` | the search |
//! | `arena` | the expressions that the search builds, and their costs |

mod arena;
mod bases;
mod emit_product;
mod emit_sum;
mod form;
mod reshape;
mod state;
mod sum;

use eqsat_engine::Term;

use super::pool::Pool;
use super::style::Readable;
use crate::accuracy::growth::Watch;
use crate::numbers::Budget;
use crate::theory::{Facts, Math};
use form::Part;
pub(super) use form::Search;
use state::Collector;

/// The best expressions found for the nodes of a pool.
pub(super) struct Collection<'a> {
    collector: Collector<'a>,
    /// The facts of the pool's first nodes, which are the input's. Any later node is part of a proposal from the normal
    /// form, and so has a value everywhere.
    facts: &'a [Facts],
    /// By node of the pool. `None` for one that has not been worked out.
    parts: Vec<Option<Part>>,
}

impl<'a> Collection<'a> {
    pub(super) fn new(
        facts: &'a [Facts],
        budget: &'a Budget,
        readable: Readable,
        watch: Option<Watch<'a>>,
    ) -> Self {
        Self { collector: Collector::new(budget, readable, watch), facts, parts: Vec::new() }
    }

    fn part(&self, node: usize) -> Option<&Part> {
        self.parts.get(node)?.as_ref()
    }

    /// The size of the best expression for a node that has been worked out.
    pub(super) fn size(&self, node: usize) -> Option<u64> {
        Some(self.collector.arena.cost_of_positive(self.part(node)?.expr).size)
    }

    /// The best expression for a node that has been worked out.
    pub(super) fn term(&self, node: usize) -> Option<Term<Math>> {
        Some(self.collector.arena.term(self.part(node)?.expr))
    }

    /// Works out a node whose children have been.
    pub(super) fn collect(&mut self, pool: &Pool, node: usize, search: Search) -> Option<()> {
        let (op, nodes) = (pool.op(node), pool.children(node));
        let children: Vec<&Part> =
            nodes.iter().map(|&child| self.parts[child].as_ref()).collect::<Option<_>>()?;
        let facts = self.facts.get(node).cloned().unwrap_or_else(|| {
            let twins = nodes.first() == nodes.get(1);
            let mut facts = Facts::of_node(op, children.iter().map(|child| &child.facts), twins, true);
            facts.absorb(&Facts::defined_within(pool.range(node)));
            facts
        });
        let part = self.collector.part(op, &children, facts, search)?;
        self.parts.resize(self.parts.len().max(node + 1), None);
        self.parts[node] = Some(part);
        Some(())
    }

    /// Lets `node` have the expression found for `proposal`, which has its value, if that is better.
    pub(super) fn offer(&mut self, pool: &Pool, node: usize, proposal: usize) -> Option<()> {
        // Work out the proposal from the leaves up, with no recursion. Only its root is worth a search.
        let mut path = vec![proposal];
        while let Some(&last) = path.last() {
            if let Some(&child) = pool.children(last).iter().find(|&&child| self.part(child).is_none()) {
                path.push(child);
                continue;
            }
            path.pop();
            let is_of_input = last < self.facts.len();
            if !is_of_input || self.part(last).is_none() {
                self.collect(pool, last, if last == proposal { Search::Always } else { Search::Never })?;
            }
        }
        let (known, offered) = (self.part(node)?, self.part(proposal)?);
        let cost = |part: &Part| self.collector.arena.cost_of_positive(part.expr);
        if cost(offered) < cost(known) {
            let mut part = offered.clone();
            part.facts.absorb(&known.facts);
            self.parts[node] = Some(part);
        }
        Some(())
    }
}
