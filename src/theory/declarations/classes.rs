//! What an expression can ask about the classes that its variables stand for.

use std::borrow::Cow;

use eqsat_engine::{EGraph, Id};

use super::declared::Patience;
use crate::theory::guard::RangeTest;
use crate::theory::{ContainsMath, Facts, Math};

/// A class for each variable, by position.
pub(crate) trait Classes {
    fn facts(&self, variable: usize) -> &Facts;

    fn are_same(&self, a: usize, b: usize) -> bool;

    /// The canonical id, for a class of a graph.
    fn class(&self, _variable: usize) -> Option<Id> {
        None
    }

    /// The class's constant, or else its symbol.
    fn leaf(&self, variable: usize) -> Option<Cow<'_, Math>> {
        self.facts(variable).leaf().map(Cow::Borrowed)
    }

    /// Whether ranges prove a guard over the reals.
    fn proves(&self, _: &RangeTest) -> bool {
        false
    }

    /// Where the graph takes note of facts that cannot be kept.
    fn patience(&self) -> Option<&Patience> {
        None
    }

    // Only a [frame](super::frame) has runs.

    /// The members of a run, as pinned variables.
    fn members(&self, _run: usize) -> &[usize] {
        &[]
    }

    /// A variable that goes on standing for what this one stands for now.
    fn pinned(&self, variable: usize) -> usize {
        variable
    }

    /// Has the variable of a run stand for one of its members.
    fn select(&self, _run: usize, _pinned: usize) {}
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

    fn class(&self, variable: usize) -> Option<Id> {
        Some(self.egraph.find(self.ids[variable]))
    }

    fn patience(&self) -> Option<&Patience> {
        Some(&self.egraph.analysis.math().patience)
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
