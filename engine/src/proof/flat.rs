//! The flat form of a proof: one whole term for each rewrite.

use super::{Proof, Reason, Step};
use crate::memory::{Headroom, check_room};
use crate::{Error, ErrorKind, Language, Result, Term};

/// The most nodes in a flat proof, summed over its terms written as trees.
pub const MAX_FLAT_NODES: u64 = 1 << 24;
/// Upper estimates, for a copy of the proof's terms with their sizes, and for a step with its position and term.
const BYTES_TO_COPY_A_NODE: usize = 256;
const BYTES_PER_FLAT_STEP: usize = 1024;

/// One rewrite of a flat proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlatStep<L> {
    /// What allows it.
    pub reason: Reason,
    /// Whether the reason is used from right to left.
    pub backward: bool,
    /// Whether it is claimed only where the proof's first term has a value.
    pub needs_value: bool,
    /// Where it applies: the child to go down to at each level, from 0.
    pub position: Vec<usize>,
    /// The whole term afterwards.
    pub term: Term<L>,
}

/// A congruence that is being spelled out.
struct Level<'a> {
    /// The steps of its chain that follow it.
    rest: &'a [Step],
    to: usize,
    chains: &'a [Option<usize>],
    /// The children as they are now.
    children: Vec<usize>,
    /// How many of the children's chains have been started.
    started: usize,
}

impl<L: Language> Proof<L> {
    /// The rewrites that lead on from [`from`](Self::from), one at a time. Fails past [`MAX_FLAT_NODES`].
    pub fn flatten(&self) -> Result<Vec<FlatStep<L>>> {
        check_room(self.terms.node_count() + self.chains.len(), BYTES_TO_COPY_A_NODE)?;
        if self.flat_nodes() > MAX_FLAT_NODES {
            let message =
                format!("flat, this proof has more than {MAX_FLAT_NODES} nodes; ask for its shared form");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let (mut terms, mut flat, mut levels) = (self.terms.clone(), Vec::new(), Vec::<Level<'_>>::new());
        let mut headroom = Headroom::new(BYTES_PER_FLAT_STEP);
        let (mut term, mut steps) = (self.main_chain().from, &self.main_chain().steps[..]);
        loop {
            match steps.split_first() {
                Some((Step::Rewrite { reason, backward, to }, rest)) => {
                    let needs_value = self.needs_value(term, *to);
                    (term, steps) = (*to, rest);
                    let mut whole = term;
                    for level in levels.iter_mut().rev() {
                        level.children[level.started - 1] = whole;
                        whole = terms.push(self.terms.op(level.to).clone(), &level.children)?;
                    }
                    let position = levels.iter().map(|level| level.started - 1).collect();
                    flat.try_reserve(1)?;
                    headroom.cover(flat.len())?;
                    flat.push(FlatStep {
                        reason: reason.clone(),
                        backward: *backward,
                        needs_value,
                        position,
                        term: terms.try_build(whole)?,
                    });
                }
                Some((Step::Congruence { children: chains, to }, rest)) => {
                    levels.push(Level {
                        rest,
                        to: *to,
                        chains,
                        children: self.terms.children(term).to_vec(),
                        started: 0,
                    });
                    steps = &[];
                }
                None => {
                    let Some(level) = levels.last_mut() else { return Ok(flat) };
                    if let Some(&chain) = level.chains.get(level.started) {
                        term = level.children[level.started];
                        steps = chain.map_or(&[], |chain| &self.chains[chain].steps);
                        level.started += 1;
                    } else {
                        (term, steps) = (level.to, level.rest);
                        levels.pop();
                    }
                }
            }
        }
    }

    /// The nodes of all the terms of the flat form, as trees, or `u64::MAX` if that is more.
    fn flat_nodes(&self) -> u64 {
        let mut sizes: Vec<u64> = Vec::with_capacity(self.terms.node_count());
        for term in 0..self.terms.node_count() {
            sizes.push(
                self.terms.children(term).iter().fold(1, |size, &child| sizes[child].saturating_add(size)),
            );
        }
        // For each chain, its rewrites and the nodes of the terms after them.
        let mut totals: Vec<(u64, u64)> = Vec::with_capacity(self.chains.len());
        for chain in &self.chains {
            let (mut rewrites, mut nodes) = (0_u64, 0_u64);
            for (before, step) in chain.transitions() {
                let Step::Congruence { children, .. } = step else {
                    (rewrites, nodes) = (rewrites.saturating_add(1), nodes.saturating_add(sizes[step.to()]));
                    continue;
                };
                let mut size = sizes[before];
                for &child in children.iter().flatten() {
                    let around = size.saturating_sub(sizes[self.chains[child].from]);
                    let (inner_rewrites, inner_nodes) = totals[child];
                    rewrites = rewrites.saturating_add(inner_rewrites);
                    nodes = nodes
                        .saturating_add(inner_nodes)
                        .saturating_add(around.saturating_mul(inner_rewrites));
                    size = around.saturating_add(sizes[self.chains[child].to()]);
                }
            }
            totals.push((rewrites, nodes));
        }
        sizes[self.main_chain().from].saturating_add(totals[totals.len() - 1].1)
    }
}
