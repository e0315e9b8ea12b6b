//! The cheapest node of each class, by passes over a flat copy of the graph.
//!
//! Herbie asks for its costs after every iteration. They only add up small integers, so a pass needs few branches, and takes a
//! fraction of the time of an [`Extractor`](eqsat::Extractor), which serves any cost.

use eqsat::{ENode, Id, NodeId};

use crate::folding::EGraph;
use crate::language::Op;

/// A graph that needs more passes than this is left to the general extractor.
const MAX_PASSES: usize = 16;
/// The cost of a class that has no term yet, or none that costs less.
const TOO_LARGE: u64 = u32::MAX as u64;

/// A node with two children, as places in [`Sizes::best`]. One with more is a chain of these.
#[derive(Clone, Copy)]
struct Sum {
    class: u32,
    operands: [u32; 2],
    own: u32,
    node: NodeId,
}

impl Sum {
    /// The entry of [`Sizes::best`] that this sum, which has this number, would give its class.
    #[inline(always)]
    fn offer(&self, number: usize, best: &[u64]) -> u64 {
        let cost = |operand: usize| best[self.operands[operand] as usize] >> 32;
        (cost(0) + cost(1) + u64::from(self.own)).min(TOO_LARGE) << 32 | number as u64
    }
}

pub struct Sizes<'a> {
    egraph: &'a EGraph,
    sums: Vec<Sum>,
    /// For each id, and then for the missing child and each link of a chain, the least cost in the high half and the
    /// number of its sum in the low one. So the least entry has the oldest of the cheapest nodes.
    best: Vec<u64>,
}

impl<'a> Sizes<'a> {
    /// `None` if the passes do not settle. The graph must be rebuilt, and `own_cost` at least 1.
    pub fn new(egraph: &'a EGraph, own_cost: impl Fn(ENode<'_, Op>) -> u32) -> Option<Self> {
        let missing = egraph.id_limit() as u32;
        let (mut sums, mut best) =
            (Vec::with_capacity(egraph.node_count()), vec![u64::MAX; egraph.id_limit() + 1]);
        best[missing as usize] = 0;
        // The first pass goes with the copying. It improves about every other class that it meets, so it takes no branch.
        let mut add = |sum: Sum, best: &mut [u64]| {
            best[sum.class as usize] = best[sum.class as usize].min(sum.offer(sums.len(), best));
            sums.push(sum);
        };
        egraph.all_nodes().for_each(|node| {
            let child = |position: usize| node.children.get(position).map_or(missing, |&child| child.into());
            let mut operands = [child(0), child(1)];
            for position in 2..node.children.len() {
                let link = best.len() as u32;
                best.push(u64::MAX);
                add(Sum { class: link, operands, own: 0, node: node.id }, &mut best);
                operands = [link, child(position)];
            }
            add(Sum { class: node.class.into(), operands, own: own_cost(node), node: node.id }, &mut best);
        });
        (1..MAX_PASSES).any(|_| !improve(&sums, &mut best)).then_some(Self { egraph, sums, best })
    }

    /// The cost of a class's cheapest term, unless that is 2<sup>32</sup> − 1 or more.
    pub fn cost(&self, class: Id) -> Option<u32> {
        let cost = self.best[self.egraph.find(class).index()] >> 32;
        (cost < TOO_LARGE).then_some(cost as u32)
    }

    /// The top node of the cheapest term of a canonical class that has a [cost](Self::cost).
    pub fn node(&self, class: Id) -> ENode<'a, Op> {
        self.egraph.node(self.sums[self.best[class.index()] as u32 as usize].node)
    }
}

/// One pass. Says whether some cost fell.
fn improve(sums: &[Sum], best: &mut [u64]) -> bool {
    let mut has_fallen = false;
    for (number, sum) in sums.iter().enumerate() {
        let (offered, known) = (sum.offer(number, best), &mut best[sum.class as usize]);
        if offered < *known {
            has_fallen |= offered >> 32 < *known >> 32;
            *known = offered;
        }
    }
    has_fallen
}
