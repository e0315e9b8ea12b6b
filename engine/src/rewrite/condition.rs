//! Conditions, which judge several matches in one call.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Batch, Captures, Match};
use crate::{Analysis, EGraph, Id, Language, Result, Symbol};

/// Some matches of one rule, for a [condition that takes them together](super::Rewrite::when_batch).
#[derive(Clone, Copy, Debug)]
pub struct MatchBatch<'a> {
    variables: &'a [Symbol],
    ids: &'a [Id],
    /// Present only in a batch of one match.
    captures: Option<&'a Captures>,
}

impl<'a> MatchBatch<'a> {
    /// The most matches in one. Limits and interrupts are checked between two, since a condition may be slow.
    pub const MAX_LEN: usize = 32;

    /// For each match in turn, the matched class and then the class of each of the rule's variables.
    pub fn ids(self) -> &'a [Id] {
        self.ids
    }

    /// The classes of the variables, for each match.
    #[inline]
    pub fn values(self) -> impl Iterator<Item = &'a [Id]> {
        self.ids.chunks_exact(1 + self.variables.len()).map(|ids| &ids[1..])
    }

    /// Each match.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Match<'a>> {
        self.ids.chunks_exact(1 + self.variables.len()).map(move |ids| {
            self.captures
                .into_iter()
                .fold(Match::new(ids[0], self.variables, &ids[1..]), Match::with_captures)
        })
    }
}

type Judge<L, A> = dyn Fn(&EGraph<L, A>, MatchBatch<'_>, &mut [bool]) -> Result<()> + Send + Sync;

pub(crate) struct Condition<L: Language, A: Analysis<L>>(pub(super) Arc<Judge<L, A>>);

/// Working space, kept to spare each batch an allocation.
#[derive(Debug, Default)]
pub(crate) struct ConditionBuffers {
    ids: Vec<Id>,
    kept: Vec<u32>,
}

impl<L: Language, A: Analysis<L>> Clone for Condition<L, A> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<L: Language, A: Analysis<L>> Condition<L, A> {
    pub fn holds(&self, egraph: &EGraph<L, A>, found: &Match<'_>) -> Result<bool> {
        let ids: SmallVec<[Id; 8]> = [found.class()].iter().chain(found.values()).copied().collect();
        let (batch, mut holds) =
            (MatchBatch { variables: found.variables(), ids: &ids, captures: found.captures() }, [false]);
        self.0(egraph, batch, &mut holds).map(|()| holds[0])
    }

    /// Keeps the matches of a batch that meet this condition, which sees canonical ids. `check` gets the outcome
    /// of each call, and the number of matches in it.
    pub fn retain<E>(
        &self,
        egraph: &EGraph<L, A>,
        variables: &[Symbol],
        batch: &mut Batch,
        ConditionBuffers { ids, kept }: &mut ConditionBuffers,
        mut check: impl FnMut(Result<()>, usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let (width, roots) = (1 + variables.len(), egraph.store().roots());
        ids.resize(batch.len * width, Id(0));
        for column in 0..width {
            let pairs = ids.chunks_exact_mut(width).zip(batch.column(column));
            pairs.for_each(|(ids, &id)| ids[column] = roots.find_often_absorbed(Id(id)));
        }
        kept.resize(batch.len, 0);
        let mut count = 0;
        for (first, ids) in (0..).step_by(MatchBatch::MAX_LEN).zip(ids.chunks(MatchBatch::MAX_LEN * width)) {
            let verdicts = &mut [false; MatchBatch::MAX_LEN][..MatchBatch::MAX_LEN.min(batch.len - first)];
            check(self.0(egraph, MatchBatch { variables, ids, captures: None }, verdicts), verdicts.len())?;
            for (index, &holds) in (first as u32..).zip(&*verdicts) {
                kept[count] = index;
                count += usize::from(holds);
            }
        }
        batch.keep(&kept[..count]);
        Ok(())
    }
}
