//! Proofs that replay the log exactly, through the terms that its rows were added for.
//!
//! They can be long, but they always exist: an edge rests on older edges only.

use rustc_hash::FxHashMap;

use super::draft::{ChainId, Draft, DraftStep, unrecorded};
use super::instance::Instance;
use super::terms::TermId;
use crate::{NodeId, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Goal {
    /// From the term of one row to that of another.
    Rows(NodeId, NodeId),
    /// From the term of an edge's left row to that of its right row.
    Edge(usize),
    /// From a term to that of its live row.
    Normalize(TermId),
}

#[derive(Debug, Default)]
pub(super) struct Replayer {
    proved: FxHashMap<Goal, ChainId>,
}

impl Replayer {
    pub fn prove(&mut self, draft: &mut Draft<'_>, goal: Goal) -> Result<ChainId> {
        let mut waiting = vec![goal];
        while let Some(&next) = waiting.last() {
            if self.known(next).is_none() {
                let (needs, depth) = (needs(draft, next)?, waiting.len());
                waiting.try_reserve(needs.len())?;
                waiting.extend(needs.iter().map(|need| need.0).filter(|&need| self.known(need).is_none()));
                if waiting.len() > depth {
                    continue;
                }
                let known = |&(need, backward): &(Goal, bool)| Some(self.known(need)?.reversed_if(backward));
                let proofs: Vec<ChainId> = needs.iter().filter_map(known).collect();
                self.proved.insert(next, assemble(draft, next, &proofs)?);
            }
            waiting.pop();
        }
        self.known(goal).ok_or_else(unrecorded)
    }

    fn known(&self, goal: Goal) -> Option<ChainId> {
        match goal {
            Goal::Rows(from, to) if from == to => Some(ChainId::EMPTY),
            _ => self.proved.get(&goal).copied(),
        }
    }
}

/// The goals that a goal is made of, each with whether it is read backward.
fn needs(draft: &mut Draft<'_>, goal: Goal) -> Result<Vec<(Goal, bool)>> {
    let forest = draft.forest;
    let rows = |(from, to): (NodeId, NodeId)| (Goal::Rows(from.min(to), from.max(to)), from > to);
    Ok(match goal {
        Goal::Rows(from, to) => {
            let path = forest.path(from, to).ok_or_else(unrecorded)?;
            path.iter().map(|hop| (Goal::Edge(hop.edge), hop.backward)).collect()
        }
        Goal::Normalize(term) => {
            let children =
                draft.terms.children(term).iter().zip(forest.original_children(draft.terms.row(term)));
            children
                .flat_map(|(&child, original)| {
                    [(Goal::Normalize(child), false), rows((draft.terms.row(child), original))]
                })
                .collect()
        }
        Goal::Edge(edge) => match draft.instance(edge) {
            None => {
                let edge = forest.log.edges[edge];
                forest
                    .original_children(edge.left)
                    .zip(forest.original_children(edge.right))
                    .map(rows)
                    .collect()
            }
            Some(instance) => {
                let pairs = instance.parts.iter().enumerate().flat_map(|(index, part)| {
                    let used = instance.children(index).unwrap_or_default().iter();
                    forest.original_children(part.row).zip(used.map(|&child| instance.parts[child].row))
                });
                pairs.map(rows).collect()
            }
        },
    })
}

/// Proves a goal from the proofs of its [`needs`].
fn assemble(draft: &mut Draft<'_>, goal: Goal, proofs: &[ChainId]) -> Result<ChainId> {
    match goal {
        Goal::Rows(..) => draft.join(proofs),
        Goal::Normalize(term) => {
            let children = proofs.chunks(2).map(|pair| draft.join(pair)).collect::<Result<Vec<_>>>()?;
            draft.congruence_chain(term, &children)
        }
        Goal::Edge(edge) => match draft.instance(edge) {
            Some(instance) => rewrite(draft, edge, &instance, proofs),
            None => {
                let from = draft.original(draft.forest.log.edges[edge].left)?;
                draft.congruence_chain(from, proofs)
            }
        },
    }
}

/// Leads from the left row's term to the rule's left side, across the rule, and on to the right row's term.
fn rewrite(
    draft: &mut Draft<'_>,
    edge: usize,
    instance: &Instance,
    mut proofs: &[ChainId],
) -> Result<ChainId> {
    // For each part, the chain from its row's term to the part with its variables filled in, and that term.
    let mut unfolded: Vec<(ChainId, TermId)> = Vec::new();
    for (index, part) in instance.parts.iter().enumerate() {
        let parts = instance.children(index).unwrap_or_default();
        let own;
        (own, proofs) = proofs.split_at(parts.len());
        let children = own.iter().zip(parts).map(|(&chain, &child)| draft.join(&[chain, unfolded[child].0]));
        let children = children.collect::<Result<Vec<_>>>()?;
        let original = draft.original(part.row)?;
        let chain = draft.congruence_chain(original, &children)?;
        unfolded.push((chain, draft.ends(chain).map_or(original, |(_, to)| to)));
    }
    let [(to_left, left), (to_right, right)] = instance.roots.map(|root| unfolded[root]);
    let across = draft.chain(&[DraftStep::rewrite(left, right, edge, false)])?;
    draft.join(&[to_left, across, to_right.reversed()])
}
