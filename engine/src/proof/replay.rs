//! Proofs that replay the log exactly, through the terms that its rows were added for.
//!
//! They can be long, but they always exist: an edge rests on older edges only.

use rustc_hash::FxHashMap;

use super::arrange::Arrangement;
use super::draft::{ChainId, Draft, unrecorded};
use super::forest::Forest;
use super::terms::TermId;
use crate::egraph::{Instance, OpId};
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
                let bridges = bridges(draft, next)?;
                let (needs, depth) = (needs(draft, next, &bridges)?, waiting.len());
                waiting.try_reserve(needs.len())?;
                waiting.extend(needs.iter().map(|need| need.0).filter(|&need| self.known(need).is_none()));
                if waiting.len() > depth {
                    continue;
                }
                let known = |&(need, backward): &(Goal, bool)| Some(self.known(need)?.reversed_if(backward));
                let proofs: Vec<ChainId> = needs.iter().filter_map(known).collect();
                self.proved.insert(next, assemble(draft, next, &bridges, &proofs)?);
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

/// The way from the term of a row to a node over other terms, which are equal to its children.
struct Bridge {
    row: NodeId,
    op: OpId,
    /// Pairs of rows whose terms must be joined. Under a variadic operator, there is first one for each child of the
    /// row, which makes repeats the same. Then there is one for each child of the other node.
    pairs: Vec<(NodeId, NodeId)>,
    /// Under a variadic operator, the child of the row that each of the other node's comes from.
    sources: Option<Vec<usize>>,
}

impl Bridge {
    /// The other node is `op` over the terms of `children`. Only the edges before `edge` may be needed to join them.
    fn new(forest: &Forest<'_>, row: NodeId, op: OpId, children: &[NodeId], edge: usize) -> Result<Self> {
        let own: Vec<NodeId> = forest.original_children(row).collect();
        let Some(laws) = forest.laws(row) else {
            return Ok(Self {
                row,
                op,
                pairs: own.into_iter().zip(children.iter().copied()).collect(),
                sources: None,
            });
        };
        let keys =
            |rows: &[NodeId]| Vec::from_iter(rows.iter().map(|&row| forest.history.root_before(row, edge)));
        let Arrangement { firsts, sources } = Arrangement::new(laws, &keys(&own), &keys(children))?;
        let repeats = own.iter().zip(firsts).map(|(&child, first)| (child, own[first]));
        let pairs =
            repeats.chain(sources.iter().map(|&source| own[source]).zip(children.iter().copied())).collect();
        Ok(Self { row, op, pairs, sources: Some(sources) })
    }

    /// The chain across, given one for each of the pairs. Each child then goes on along its chain in `onward`.
    fn cross(
        &self,
        draft: &mut Draft<'_>,
        proofs: &[ChainId],
        onward: &[ChainId],
    ) -> Result<(ChainId, TermId)> {
        let (repeats, joins) = proofs.split_at(proofs.len() - onward.len());
        let (mut term, mut steps) = (draft.original(self.row)?, Vec::new());
        if let Some(sources) = &self.sources {
            steps.extend(draft.congruence(term, repeats)?);
            term = steps.last().map_or(term, |step| step.to);
            steps.extend(draft.reorder(term, self.op, sources)?);
            term = steps.last().map_or(term, |step| step.to);
        }
        let children = joins.iter().zip(onward).map(|(&join, &onward)| draft.join(&[join, onward]));
        let children = children.collect::<Result<Vec<_>>>()?;
        steps.extend(draft.congruence(term, &children)?);
        Ok((draft.chain(&steps)?, steps.last().map_or(term, |step| step.to)))
    }
}

/// The bridges that a goal needs: one from a term's row to the term, one across a congruence, or one to each operator
/// of a rewrite.
fn bridges(draft: &mut Draft<'_>, goal: Goal) -> Result<Vec<Bridge>> {
    let forest = draft.forest;
    match goal {
        Goal::Rows(..) => Ok(Vec::new()),
        Goal::Normalize(term) => {
            let terms = &draft.terms;
            let children: Vec<NodeId> = terms.children(term).iter().map(|&child| terms.row(child)).collect();
            Ok(vec![Bridge::new(forest, terms.row(term), terms.op(term), &children, usize::MAX)?])
        }
        Goal::Edge(edge) => {
            let Some(instance) = draft.instance(edge) else {
                let (left, right) = (forest.log.edges[edge].left, forest.log.edges[edge].right);
                let children: Vec<NodeId> = forest.original_children(right).collect();
                return Ok(vec![Bridge::new(forest, left, forest.op(right), &children, edge)?]);
            };
            let bridge = |part: usize| {
                let (op, parts) = instance.operator(part)?;
                let children: Vec<NodeId> = parts.iter().map(|&child| instance.parts[child].row).collect();
                Some(Bridge::new(forest, instance.parts[part].row, op, &children, edge))
            };
            (0..instance.parts.len()).filter_map(bridge).collect()
        }
    }
}

/// The goals that a goal is made of, each with whether it is read backward.
fn needs(draft: &Draft<'_>, goal: Goal, bridges: &[Bridge]) -> Result<Vec<(Goal, bool)>> {
    let rows = |&(from, to): &(NodeId, NodeId)| (Goal::Rows(from.min(to), from.max(to)), from > to);
    let pairs = bridges.iter().flat_map(|bridge| &bridge.pairs).map(rows);
    Ok(match goal {
        Goal::Rows(from, to) => {
            let path = draft.forest.path(from, to).ok_or_else(unrecorded)?;
            path.iter().map(|hop| (Goal::Edge(hop.edge), hop.backward)).collect()
        }
        Goal::Normalize(term) => pairs
            .chain(draft.terms.children(term).iter().map(|&child| (Goal::Normalize(child), true)))
            .collect(),
        Goal::Edge(_) => pairs.collect(),
    })
}

/// Proves a goal from the proofs of its [`needs`].
fn assemble(draft: &mut Draft<'_>, goal: Goal, bridges: &[Bridge], proofs: &[ChainId]) -> Result<ChainId> {
    match goal {
        Goal::Rows(..) => draft.join(proofs),
        Goal::Normalize(_) => {
            let (of_pairs, of_children) = proofs.split_at(bridges[0].pairs.len());
            Ok(bridges[0].cross(draft, of_pairs, of_children)?.0.reversed())
        }
        Goal::Edge(edge) => match draft.instance(edge) {
            Some(instance) => rewrite(draft, edge, &instance, bridges, proofs),
            None => {
                let arity = draft.forest.original_children(draft.forest.log.edges[edge].right).len();
                Ok(bridges[0].cross(draft, proofs, &vec![ChainId::EMPTY; arity])?.0)
            }
        },
    }
}

/// Leads from the left row's term to the rule's left side, across the rule, and on to the right row's term.
fn rewrite(
    draft: &mut Draft<'_>,
    edge: usize,
    instance: &Instance,
    bridges: &[Bridge],
    mut proofs: &[ChainId],
) -> Result<ChainId> {
    // For each part, the chain from its row's term to the part with its variables filled in, and that term.
    let (mut unfolded, mut bridges) = (Vec::<(ChainId, TermId)>::new(), bridges.iter());
    for (index, part) in instance.parts.iter().enumerate() {
        let Some((_, parts)) = instance.operator(index) else {
            unfolded.push((ChainId::EMPTY, draft.original(part.row)?));
            continue;
        };
        let (bridge, own) = (bridges.next().ok_or_else(unrecorded)?, proofs);
        proofs = &proofs[bridge.pairs.len()..];
        let onward: Vec<ChainId> = parts.iter().map(|&child| unfolded[child].0).collect();
        unfolded.push(bridge.cross(draft, &own[..bridge.pairs.len()], &onward)?);
    }
    let [(to_left, left), (to_right, right)] = instance.roots.map(|root| unfolded[root]);
    let across = draft.chain(&[draft.rewrite(left, right, edge, false)])?;
    draft.join(&[to_left, across, to_right.reversed()])
}
