//! A proof under construction: chains of steps over shared terms, of which only some will be used.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forest::Forest;
use super::instance::{self, Rules};
use super::terms::{TermId, Terms};
use crate::egraph::{Instance, OpId, Store};
use crate::{Error, ErrorKind, NodeId, Result};

/// The most steps that are built for one proof, used or not. That is over half a gigabyte of them.
const MAX_STEPS: usize = 1 << 24;

/// Names a chain of the draft. The lowest bit is set if it is to be read backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ChainId(u32);

impl ChainId {
    /// The chain with no steps, from any term to itself.
    pub const EMPTY: Self = Self(0);

    fn is_backward(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn reversed(self) -> Self {
        self.reversed_if(true)
    }

    pub fn reversed_if(self, backward: bool) -> Self {
        if self == Self::EMPTY { self } else { Self(self.0 ^ u32::from(backward)) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// At the top, by this edge of the log.
    Rewrite { edge: u32 },
    /// At the top, by the laws of a variadic operator.
    Reorder,
    /// In the children, by the chains that start here in [`Draft::child_chains`].
    Congruence { first_child: usize },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DraftStep {
    pub from: TermId,
    pub to: TermId,
    pub action: Action,
    /// Whether the edge or the chains are read backward.
    pub backward: bool,
    /// The rewrites that it takes when written out flat.
    pub cost: u64,
}

impl DraftStep {
    fn reorder(from: TermId, to: TermId) -> Self {
        Self { from, to, action: Action::Reorder, backward: false, cost: 1 }
    }

    pub fn is_congruence(&self) -> bool {
        matches!(self.action, Action::Congruence { .. })
    }
}

#[derive(Debug)]
struct StoredChain {
    steps: Range<usize>,
    cost: u64,
}

/// Every chain refers only to chains that were made before it.
pub(super) struct Draft<'a> {
    pub forest: &'a Forest<'a>,
    pub terms: Terms<'a>,
    rules: &'a dyn Rules,
    instances: FxHashMap<usize, Option<Rc<Instance>>>,
    chains: Vec<StoredChain>,
    steps: Vec<DraftStep>,
    child_chains: Vec<ChainId>,
    /// For each term, the number of steps after which a chain is last at it. Working space for [`chain`](Self::chain).
    last_visits: Vec<usize>,
    /// Grows with the time spent so far, but is the same on every machine.
    pub work: usize,
}

impl<'a> Draft<'a> {
    pub fn new(store: &'a Store, forest: &'a Forest<'a>, rules: &'a dyn Rules) -> Self {
        let (instances, steps, child_chains, last_visits) = Default::default();
        let chains = vec![StoredChain { steps: 0..0, cost: 0 }];
        Self {
            forest,
            terms: Terms::new(store),
            rules,
            instances,
            chains,
            steps,
            child_chains,
            last_visits,
            work: 0,
        }
    }

    /// `None` for a congruence.
    pub fn instance(&mut self, edge: usize) -> Option<Rc<Instance>> {
        let describe = || instance::of_edge(self.forest, self.rules, edge).map(Rc::new);
        self.instances.entry(edge).or_insert_with(describe).clone()
    }

    pub fn original(&mut self, row: NodeId) -> Result<TermId> {
        self.terms.original(self.forest, row)
    }

    pub fn cost(&self, chain: ChainId) -> u64 {
        self.chains[chain.0 as usize / 2].cost
    }

    pub fn steps(
        &self,
        chain: ChainId,
    ) -> impl DoubleEndedIterator<Item = DraftStep> + ExactSizeIterator + use<'_> {
        let steps = &self.steps[self.chains[chain.0 as usize / 2].steps.clone()];
        (0..steps.len()).map(move |index| {
            if !chain.is_backward() {
                return steps[index];
            }
            let step = steps[steps.len() - 1 - index];
            DraftStep { from: step.to, to: step.from, backward: !step.backward, ..step }
        })
    }

    /// The first and the last term of a chain that is not empty.
    pub fn ends(&self, chain: ChainId) -> Option<(TermId, TermId)> {
        Some((self.steps(chain).next()?.from, self.steps(chain).next_back()?.to))
    }

    /// The chain for each child of a congruence, and none for a rewrite.
    pub fn child_chains(&self, step: DraftStep) -> impl DoubleEndedIterator<Item = ChainId> + use<'_> {
        let child_chains = match step.action {
            Action::Rewrite { .. } | Action::Reorder => &[],
            Action::Congruence { first_child } => {
                &self.child_chains[first_child..][..self.terms.children(step.from).len()]
            }
        };
        child_chains.iter().map(move |chain| chain.reversed_if(step.backward))
    }

    /// The step across an edge of the log.
    pub fn rewrite(&self, from: TermId, to: TermId, edge: usize, backward: bool) -> DraftStep {
        if self.forest.log.is_by_laws(edge) {
            return DraftStep::reorder(from, to);
        }
        DraftStep { from, to, action: Action::Rewrite { edge: edge as u32 }, backward, cost: 1 }
    }

    /// The step to `op` over the children of `from` at the positions `sources`, unless that is `from` itself.
    pub fn reorder(&mut self, from: TermId, op: OpId, sources: &[usize]) -> Result<Option<DraftStep>> {
        let children: Vec<TermId> = sources.iter().map(|&source| self.terms.children(from)[source]).collect();
        let to = self.terms.make(op, &children)?;
        self.work += sources.len();
        Ok((to != from).then(|| DraftStep::reorder(from, to)))
    }

    /// The step that takes each child of `from` along its chain, unless all the chains are empty.
    pub fn congruence(&mut self, from: TermId, child_chains: &[ChainId]) -> Result<Option<DraftStep>> {
        if child_chains.iter().all(|&chain| chain == ChainId::EMPTY) {
            return Ok(None);
        }
        let end = |(&child, &chain): (&TermId, &ChainId)| self.ends(chain).map_or(child, |(_, to)| to);
        let children: Vec<TermId> = self.terms.children(from).iter().zip(child_chains).map(end).collect();
        let to = self.terms.make(self.terms.op(from), &children)?;
        let cost = child_chains.iter().fold(0_u64, |sum, &chain| sum.saturating_add(self.cost(chain)));
        let action = Action::Congruence { first_child: self.child_chains.len() };
        self.child_chains.try_reserve(child_chains.len())?;
        self.child_chains.extend(child_chains);
        self.work += child_chains.len();
        Ok(Some(DraftStep { from, to, action, backward: false, cost }))
    }

    /// Makes a chain of consecutive steps, leaving out every loop that comes back to a term. Reorderings in a row
    /// become one.
    pub fn chain(&mut self, steps: &[DraftStep]) -> Result<ChainId> {
        if steps.first().map(|first| first.from) == steps.last().map(|last| last.to) {
            return Ok(ChainId::EMPTY);
        }
        if self.steps.len() + steps.len() > MAX_STEPS {
            return Err(too_large());
        }
        self.work += steps.len();
        self.steps.try_reserve(steps.len())?;
        self.chains.try_reserve(1)?;
        self.last_visits.resize(self.terms.count(), 0);
        self.last_visits[steps[0].from as usize] = 0;
        for (done, step) in (1..).zip(steps) {
            self.last_visits[step.to as usize] = done;
        }
        let (start, mut cost, mut at) = (self.steps.len(), 0_u64, steps[0].from);
        while let Some(&step) = steps.get(self.last_visits[at as usize]) {
            match (self.steps[start..].last_mut(), step.action) {
                (Some(DraftStep { action: Action::Reorder, to, .. }), Action::Reorder) => *to = step.to,
                _ => {
                    self.steps.push(step);
                    cost = cost.saturating_add(step.cost);
                }
            }
            at = step.to;
        }
        self.chains.push(StoredChain { steps: start..self.steps.len(), cost });
        Ok(ChainId(2 * (self.chains.len() as u32 - 1)))
    }

    /// One chain after another.
    pub fn join(&mut self, parts: &[ChainId]) -> Result<ChainId> {
        let mut filled = parts.iter().copied().filter(|&chain| chain != ChainId::EMPTY);
        if let (only, None) = (filled.next(), filled.next()) {
            return Ok(only.unwrap_or(ChainId::EMPTY));
        }
        let steps: Vec<DraftStep> = parts.iter().flat_map(|&chain| self.steps(chain)).collect();
        self.chain(&steps)
    }

    /// `root` and the chains under it, each once and after those that it uses.
    pub fn chains_under(&self, root: ChainId) -> Vec<ChainId> {
        let mut is_used = vec![false; 2 * self.chains.len()];
        is_used[root.0 as usize] = true;
        let mut used = Vec::new();
        for chain in (2..=root.0).rev().map(ChainId) {
            if is_used[chain.0 as usize] {
                used.push(chain);
                self.steps(chain)
                    .flat_map(|step| self.child_chains(step))
                    .for_each(|child| is_used[child.0 as usize] = true);
            }
        }
        used.reverse();
        used
    }
}

fn too_large() -> Error {
    Error::new(ErrorKind::Limit, format!("the proof takes more than {MAX_STEPS} steps to build"))
}

/// The error for a log that does not join two rows of one class.
pub(super) fn unrecorded() -> Error {
    Error::new(ErrorKind::NotFound, "the graph has no record of why two of its nodes are equal")
}
