//! Right sides that are built one match at a time: those with `where` clauses, and those that subsume.

use std::sync::Arc;

use super::{Match, Rewrite};
use crate::egraph::log::NO_ROW;
use crate::term::PatternOp;
use crate::{Analysis, EGraph, Id, Language, NodeId, Result};

type Compute<L, A> = dyn Fn(&EGraph<L, A>, &Match<'_>) -> Option<Vec<L>> + Send + Sync;
type Replay<L> = dyn Fn(&[Option<&L>]) -> Option<Option<Vec<L>>> + Send + Sync;

/// The code of a rule's `where` clauses.
pub struct Computation<L: Language, A: Analysis<L>> {
    pub(crate) compute: Arc<Compute<L, A>>,
    pub(crate) replay: Arc<Replay<L>>,
}

impl<L: Language, A: Analysis<L>> Computation<L, A> {
    /// `compute` gives a leaf for each computed variable of a match, unless one has no value. `replay` does so for a
    /// proof's step, from those of the rule's variables that are leaves there. Its outer `None` says that terms alone do
    /// not tell.
    pub fn new(
        compute: impl Fn(&EGraph<L, A>, &Match<'_>) -> Option<Vec<L>> + Send + Sync + 'static,
        replay: impl Fn(&[Option<&L>]) -> Option<Option<Vec<L>>> + Send + Sync + 'static,
    ) -> Self {
        Self { compute: Arc::new(compute), replay: Arc::new(replay) }
    }
}

impl<L: Language, A: Analysis<L>> Clone for Computation<L, A> {
    fn clone(&self) -> Self {
        Self { compute: Arc::clone(&self.compute), replay: Arc::clone(&self.replay) }
    }
}

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// Gives the computed variables their code, which reads the constants of the variables at `reads`. The caller
    /// then adds one condition: that they all have values.
    #[must_use]
    pub fn with_computation(mut self, computation: Computation<L, A>, reads: &[usize]) -> Self {
        // A variable that is a whole side stands for the row that a proof passes through, whatever that is.
        let is_a_side = |name| {
            let mut sides = [self.left()].into_iter().chain(self.right());
            sides.any(|side| side.operators().next().is_none() && side.variables().eq([name]))
        };
        let read = self
            .variables()
            .iter()
            .enumerate()
            .filter(|&(position, name)| reads.contains(&position) && !is_a_side(name));
        self.equation.constants = read.map(|(_, name)| name.clone()).collect();
        self.computation = Some(computation);
        self
    }

    /// Whether the right side is a pattern that can be built for a whole batch of matches.
    pub(super) fn is_batched(&self) -> bool {
        self.computation.is_none() && !self.subsumes
    }

    /// Adds the right side's pattern for one match. Returns its class, and its top row unless it is a bare variable
    /// of the left side. `premises` gets the rows that a proof needs besides those of the left side.
    pub(crate) fn add_right(
        &self,
        egraph: &mut EGraph<L, A>,
        found: &Match<'_>,
        premises: &mut Vec<NodeId>,
    ) -> Result<Option<(Id, Option<NodeId>)>> {
        let leaves = self.computation.as_ref().map_or(Some(Vec::new()), |code| (code.compute)(egraph, found));
        let (Some(right), Some(leaves)) = (self.right(), leaves) else { return Ok(None) };
        premises.clear();
        for name in self.equation.constants.iter().filter(|_| egraph.has_proofs()) {
            let class = found.get(name.as_str())?;
            let leaf =
                egraph.analysis.constant(egraph.data(class)).and_then(|leaf| egraph.lookup_row(&leaf, &[]));
            // A constant that the class has only just learned may not have joined it yet.
            premises.push(
                leaf.filter(|&leaf| egraph.are_equal(egraph.node(leaf).class, class)).unwrap_or(NO_ROW),
            );
        }
        let mut top = None;
        let class = right.term().try_fold(|op, children| {
            let op = match op {
                PatternOp::Op(op) => op,
                PatternOp::Variable(name) => {
                    match self.equation.computed.iter().position(|known| known == name) {
                        Some(position) => &leaves[position],
                        None => return found.get(name.as_str()),
                    }
                }
            };
            let row = egraph.find_or_add_row(op, children)?;
            premises.push(row);
            top = Some(row);
            Ok(egraph.node(row).class)
        })?;
        Ok(Some((class, top)))
    }

    /// The row of the left side's top node, given a match with the ids that the search found.
    pub(crate) fn matched_row(&self, egraph: &EGraph<L, A>, found: &Match<'_>) -> Option<NodeId> {
        let mut top = None;
        let class = self.left().term().try_fold(|op, children| match op {
            PatternOp::Variable(name) => found.get(name.as_str()).map_err(drop),
            PatternOp::Op(op) => {
                let row = egraph.lookup_stale_row(op, children).ok_or(())?;
                top = Some(row);
                Ok(egraph.store().rows()[row.index()].class)
            }
        });
        class.ok().and(top)
    }
}
