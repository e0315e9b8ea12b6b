//! What a dialect adds to a rule: the code of its `where` clauses, and conditions on what it would build.

use std::sync::Arc;

use super::template::Template;
use super::{Expansion, Match, Rewrite, Values};
use crate::{Analysis, EGraph, Language, Result};

type Compute<L, A> = dyn Fn(&EGraph<L, A>, &Match<'_>, &mut Values<L>) -> bool + Send + Sync;
type Recompute<L> = dyn Fn(&[Vec<Option<&L>>]) -> Replay<L> + Send + Sync;

/// What `where` clauses give for a step of a proof, which has terms and no graph.
#[derive(Debug)]
pub enum Replay<L> {
    /// The leaves of each clause, which are one unless it computes a run.
    Gives(Vec<Vec<L>>),
    /// Some clause has no value, so the rule cannot have fired.
    NoValue,
    /// The clauses read what only the graph knew.
    CannotTell,
}

/// The code of a rule's `where` clauses.
pub struct Computation<L: Language, A: Analysis<L>> {
    compute: Arc<Compute<L, A>>,
    pub(crate) replay: Arc<Recompute<L>>,
}

impl<L: Language, A: Analysis<L>> Computation<L, A> {
    /// `compute` pushes the value of each computed variable of a match, and says whether all have one. `replay` does so
    /// for a proof's step. For each slot of the left side it gets the terms there, as far as they are leaves.
    pub fn new(
        compute: impl Fn(&EGraph<L, A>, &Match<'_>, &mut Values<L>) -> bool + Send + Sync + 'static,
        replay: impl Fn(&[Vec<Option<&L>>]) -> Replay<L> + Send + Sync + 'static,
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
    /// Gives the computed variables their code, which reads the constants of the variables in the slots `reads`. The
    /// caller then adds one condition: that they all have values.
    #[must_use]
    pub fn with_computation(mut self, computation: Computation<L, A>, reads: &[usize]) -> Self {
        self.constants_read =
            (0..self.all_variables().matched_count()).filter(|slot| reads.contains(slot)).collect();
        self.computation = Some(computation);
        self
    }

    /// Says that the rule's conditions fail unless the variables in these slots have [constants](Analysis::constant).
    /// A search among the children of a commutative node then passes over the others.
    pub fn note_needed_constants(&mut self, slots: impl IntoIterator<Item = usize>) {
        self.constants_needed.extend(slots);
    }

    /// Adds a condition on the terms that a match would add, those of `if A = B` too. `accepts` gets them before any is in the graph, as an
    /// expansion and the top node of each. A rule whose own code builds its right side stays as it is.
    #[must_use]
    pub fn when_built(
        self,
        accepts: impl Fn(&EGraph<L, A>, &Expansion<L>, &[usize]) -> bool + Send + Sync + 'static,
    ) -> Self
    where
        A: 'static,
    {
        if self.is_dynamic() {
            return self;
        }
        let (template, computation) = (Template::of_rule(&self), self.computation.clone());
        self.when_batch(move |egraph, matches, verdicts| {
            let (mut expansion, mut tops) = (Expansion::default(), Vec::new());
            'matches: for (found, verdict) in matches.iter().zip(verdicts) {
                expansion.bind(egraph, &found);
                if computation
                    .as_ref()
                    .is_some_and(|code| !(code.compute)(egraph, &found, &mut expansion.values))
                {
                    continue;
                }
                tops.clear();
                for root in template.roots.built().chain(template.roots.equalities.iter().flatten().copied())
                {
                    let Ok(Some(tree)) = expansion.expand(&template, root) else { continue 'matches };
                    tops.push(tree.end - 1);
                }
                *verdict = accepts(egraph, &expansion, &tops);
            }
            Ok(())
        })
    }

    /// Pushes the value of each computed variable of a match, and says whether all have one.
    pub(super) fn compute_into(
        &self,
        egraph: &EGraph<L, A>,
        found: &Match<'_>,
        values: &mut Values<L>,
    ) -> bool {
        self.computation.as_ref().is_none_or(|code| (code.compute)(egraph, found, values))
    }

    /// An expansion with no nodes yet, and the values of a match. Says whether each computed variable has one.
    pub(super) fn bind(&self, egraph: &EGraph<L, A>, found: &Match<'_>) -> Result<(Expansion<L>, bool)> {
        let found = &found.fitted_to(self.all_variables())?;
        let mut expansion = Expansion::default();
        expansion.bind(egraph, found);
        let is_computed = self.compute_into(egraph, found, &mut expansion.values);
        Ok((expansion, is_computed))
    }
}
