//! What an expression can ask about the classes that its variables stand for.

use std::borrow::Cow;

use eqsat_engine::{EGraph, Id, Symbol};

use crate::theory::guard::RangeTest;
use crate::theory::{ContainsMath, Facts, Math};

/// A class for each variable, by position.
pub(crate) trait Classes {
    fn facts(&self, variable: usize) -> &Facts;

    fn are_same(&self, a: usize, b: usize) -> bool;

    /// The class's constant, or else its symbol.
    fn leaf(&self, variable: usize) -> Option<Cow<'_, Math>> {
        self.facts(variable).leaf().map(Cow::Borrowed)
    }

    /// Whether ranges prove a guard over the reals.
    fn proves(&self, _: &RangeTest) -> bool {
        false
    }

    /// Takes note that a fact lacks members, because a set was too large.
    fn report_overflow(&self, _fact: &Symbol) {}
}

/// The children of a node, or the values of a match.
pub(crate) struct InGraph<'a, A: ContainsMath> {
    pub egraph: &'a EGraph<Math, A>,
    pub ids: &'a [Id],
}

impl<A: ContainsMath> Classes for InGraph<'_, A> {
    #[inline(always)]
    fn facts(&self, variable: usize) -> &Facts {
        A::facts(self.egraph.data(self.ids[variable]))
    }

    fn are_same(&self, a: usize, b: usize) -> bool {
        self.egraph.are_equal(self.ids[a], self.ids[b])
    }

    #[inline]
    fn leaf(&self, variable: usize) -> Option<Cow<'_, Math>> {
        // Such a graph keeps no facts, so the leaf must be found among the nodes.
        if self.egraph.is_inert() {
            let leaf = self.egraph.nodes(self.ids[variable]).find(|node| node.children.is_empty())?;
            return Some(Cow::Owned(Math::Symbol(leaf.op.to_string().as_str().into())));
        }
        self.facts(variable).leaf().map(Cow::Borrowed)
    }

    fn proves(&self, test: &RangeTest) -> bool {
        test.holds(self.egraph, self.ids)
    }

    fn report_overflow(&self, fact: &Symbol) {
        self.egraph.analysis.math().patience.report_overflow(fact);
    }
}

/// Classes outside any graph, which are the same if they have the same leaf.
impl Classes for [Facts] {
    fn facts(&self, variable: usize) -> &Facts {
        &self[variable]
    }

    fn are_same(&self, a: usize, b: usize) -> bool {
        a == b || self[a].leaf().is_some_and(|leaf| self[b].leaf() == Some(leaf))
    }
}
