//! Finds cheapest nodes for any graph and any cost function, by Knuth's generalization of Dijkstra's algorithm.
//!
//! Classes are settled from the cheapest up, and a node is costed once all its children are settled. Each
//! choice rests on earlier choices only, so every term is finite, whatever cycles the graph has.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::CostFunction;
use super::cost::{Queued, check_cost};
use crate::memory::{filled, reserve};
use crate::{Analysis, EGraph, ENode, Id, Language, NodeId, Result};

const NONE: u32 = u32::MAX;

/// How often a settled class may get cheaper. That happens only where a node can cost less than a child, and
/// around a cycle it could go on for ever.
const MAX_REVISIONS: u8 = 32;

/// A node for a class, over the choices that its children had when it was costed.
#[derive(Clone, Debug)]
pub(super) struct Choice<C> {
    pub node: NodeId,
    pub cost: C,
    /// The number of choices that had been made by then.
    pub costed_after: u32,
    /// The class's choice before this one.
    previous: u32,
    revision: u8,
}

/// Every choice that was made, in order.
#[derive(Debug)]
pub(super) struct History<C> {
    pub choices: Vec<Choice<C>>,
    /// For each canonical id, its latest choice.
    latest: Vec<u32>,
}

impl<C> History<C> {
    /// A class's latest choice among the first `count` that were made.
    pub fn choice_before(&self, class: Id, count: u32) -> Option<usize> {
        let mut choice = self.latest[class.index()];
        while choice != NONE && choice >= count {
            choice = self.choices[choice as usize].previous;
        }
        (choice != NONE).then_some(choice as usize)
    }
}

pub(super) fn dijkstra<L: Language, A: Analysis<L>, F: CostFunction<L, A>>(
    egraph: &EGraph<L, A>,
    cost_function: &mut F,
) -> Result<History<F::Cost>> {
    let mut history = History { choices: Vec::new(), latest: filled(NONE, egraph.id_limit())? };
    reserve(&mut history.choices, egraph.class_count())?;
    let offers = filled(None, egraph.id_limit())?;
    let mut search =
        Search { egraph, history, cost_function, offers, queue: BinaryHeap::new(), arguments: Vec::new() };
    search.run()?;
    Ok(search.history)
}

struct Search<'a, L: Language, A: Analysis<L>, F: CostFunction<L, A>> {
    egraph: &'a EGraph<L, A>,
    history: History<F::Cost>,
    cost_function: &'a mut F,
    /// For each class, the best choice that waits in the queue.
    offers: Vec<Option<Choice<F::Cost>>>,
    queue: BinaryHeap<Queued<F::Cost, Id>>,
    arguments: Vec<F::Cost>,
}

impl<L: Language, A: Analysis<L>, F: CostFunction<L, A>> Search<'_, L, A, F> {
    fn run(&mut self) -> Result<()> {
        let egraph = self.egraph;
        let (starts, parents) = parents_by_class(egraph)?;
        let mut unsettled_children = filled(0_u32, egraph.store().rows().len())?;
        for node in egraph.all_nodes() {
            unsettled_children[node.id.index()] = node.children.len() as u32;
            if node.children.is_empty() {
                self.offer(node)?;
            }
        }
        while let Some(Queued(_, class)) = self.queue.pop() {
            let Some(choice) = self.offers[class.index()].take() else { continue };
            let is_first = choice.previous == NONE;
            self.history.latest[class.index()] = self.history.choices.len() as u32;
            self.history.choices.push(choice);
            let mut last_costed = None;
            for &parent in &parents[starts[class.index()] as usize..starts[class.index() + 1] as usize] {
                let unsettled = &mut unsettled_children[parent.index()];
                *unsettled -= u32::from(is_first);
                if *unsettled == 0 && last_costed.replace(parent) != Some(parent) {
                    self.offer(egraph.node(parent))?;
                }
            }
        }
        Ok(())
    }

    /// Costs a node whose children are settled, and queues it if it is the best for its class so far.
    #[inline]
    fn offer(&mut self, node: ENode<'_, L>) -> Result<()> {
        let (egraph, History { choices, latest }) = (self.egraph, &self.history);
        let cost_of = |&child: &Id| choices[latest[egraph.find(child).index()] as usize].cost.clone();
        self.arguments.clear();
        self.arguments.try_reserve(node.children.len())?;
        self.arguments.extend(node.children.iter().map(cost_of));
        let Some(cost) = self.cost_function.cost(egraph, node, &self.arguments)? else { return Ok(()) };
        let cost = check_cost(node.op, cost)?;

        let previous = latest[node.class.index()];
        let revision = match choices.get(previous as usize) {
            None => 0,
            Some(settled) if cost < settled.cost && settled.revision < MAX_REVISIONS => settled.revision + 1,
            Some(_) => return Ok(()),
        };
        let offer = &mut self.offers[node.class.index()];
        match offer.as_ref().map(|best| (cost.partial_cmp(&best.cost), node.id < best.node)) {
            None | Some((Some(Ordering::Less), _)) => {
                self.queue.try_reserve(1)?;
                self.queue.push(Queued(cost.clone(), node.class));
            }
            Some((Some(Ordering::Equal), true)) => {}
            Some(_) => return Ok(()),
        }
        *offer = Some(Choice { node: node.id, cost, costed_after: choices.len() as u32, previous, revision });
        Ok(())
    }
}

/// For each class, the nodes that have it as a child, once for each such child: where its list starts, and
/// the lists.
fn parents_by_class<L: Language, A: Analysis<L>>(egraph: &EGraph<L, A>) -> Result<(Vec<u32>, Vec<NodeId>)> {
    let store = egraph.store();
    let for_each_edge = |visit: &mut dyn FnMut(usize, NodeId)| {
        for (node, row) in store.visible_rows() {
            store.children(row).iter().for_each(|&child| visit(store.find(child).index(), node));
        }
    };
    // A counting sort by child. Class c is counted in `starts[c + 2]`, so the running sum puts its start in
    // `starts[c + 1]`. Filling its list moves that on to its end, which is where the list of class c + 1 starts.
    let mut starts = filled(0_u32, egraph.id_limit() + 2)?;
    for_each_edge(&mut |child, _| starts[child + 2] += 1);
    (1..starts.len()).for_each(|class| starts[class] += starts[class - 1]);
    let mut parents = filled(NodeId(0), starts[starts.len() - 1] as usize)?;
    for_each_edge(&mut |child, node| {
        parents[starts[child + 1] as usize] = node;
        starts[child + 1] += 1;
    });
    Ok((starts, parents))
}
