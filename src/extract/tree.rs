//! The cheapest term of each class, counted as a tree.
//!
//! Classes are settled from the cheapest up, and a node is costed once all its children are settled. Each
//! choice rests on earlier choices only, so every term is finite, whatever cycles the graph has.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Cost, CostFunction};
use crate::memory::filled;
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Id, Language, NodeId, Result, Term, TermBuilder};

const NONE: u32 = u32::MAX;

/// How often a settled class may get cheaper. That happens only where a node can cost less than a child, and
/// around a cycle it could go on for ever.
const MAX_REVISIONS: u8 = 32;

/// A node for a class, over the choices that its children had when it was costed.
#[derive(Clone, Debug)]
struct Choice<C> {
    node: NodeId,
    cost: C,
    /// The number of choices that had been made by then.
    costed_after: u32,
    /// The class's choice before this one.
    previous: u32,
    revision: u8,
}

/// The cheapest term of every class of a graph under one cost function.
///
/// Among terms of equal cost it prefers older nodes, so a term that cannot be improved tends to stay as it was.
///
/// ```
/// use eqsat::{EGraph, Extractor, RuleSet, Runner, Symbol, TreeSize};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let root = egraph.add_expr("(f (+ x 0))")?;
/// Runner::new().run(&mut egraph, &RuleSet::parse("add-zero: (+ ?a 0) => ?a")?)?;
/// let extractor = Extractor::new(&egraph, TreeSize)?;
/// assert_eq!((extractor.term(root)?.to_string(), *extractor.cost(root)?), ("(f x)".into(), 2));
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Debug)]
pub struct Extractor<'a, L: Language, A: Analysis<L>, C> {
    egraph: &'a EGraph<L, A>,
    choices: Vec<Choice<C>>,
    /// For each canonical id, its latest choice.
    latest: Vec<u32>,
}

impl<'a, L: Language, A: Analysis<L>, C: Cost> Extractor<'a, L, A, C> {
    /// Costs the whole graph. Fails if the cost function does, or if it gives a negative or NaN cost.
    pub fn new(egraph: &'a EGraph<L, A>, cost_function: impl CostFunction<L, A, Cost = C>) -> Result<Self> {
        let mut extractor = Self { egraph, choices: Vec::new(), latest: filled(NONE, egraph.id_limit())? };
        extractor.choices.try_reserve(egraph.class_count())?;
        let offers = filled(None, egraph.id_limit())?;
        let mut settler =
            Settler { extractor, cost_function, offers, queue: BinaryHeap::new(), arguments: Vec::new() };
        settler.settle_all()?;
        Ok(settler.extractor)
    }

    /// The cost of a class's cheapest term. Fails if every term of it has a forbidden node.
    pub fn cost(&self, class: Id) -> Result<&C> {
        Ok(&self.choices[self.choice(class)? as usize].cost)
    }

    /// The top node of a class's cheapest term.
    pub fn node(&self, class: Id) -> Result<ENode<'a, L>> {
        Ok(self.egraph.node(self.choices[self.choice(class)? as usize].node))
    }

    /// A class's cheapest term.
    pub fn term(&self, class: Id) -> Result<Term<L>> {
        let root = self.choice(class)?;
        let mut builder = TermBuilder::new();
        let mut built: FxHashMap<u32, usize> = FxHashMap::default();
        let (mut waiting, mut children) = (vec![root], Vec::new());
        while let Some(&index) = waiting.last() {
            let choice = &self.choices[index as usize];
            let node = self.egraph.node(choice.node);
            let depth = waiting.len();
            children.clear();
            if !built.contains_key(&index) {
                for child in node.children.iter().map(|&child| self.choice_before(child, choice.costed_after))
                {
                    match built.get(&child) {
                        Some(&position) => children.push(position),
                        None => waiting.push(child),
                    }
                }
                if waiting.len() > depth {
                    continue;
                }
                built.insert(index, builder.push(node.op.clone(), &children)?);
            }
            waiting.pop();
        }
        Ok(builder.build(built[&root]))
    }

    fn choice(&self, class: Id) -> Result<u32> {
        match self.latest[self.egraph.find(self.egraph.id(class.0)?).index()] {
            NONE => Err(Error::new(
                ErrorKind::NotFound,
                format!("every term of class {class} has a forbidden operator"),
            )),
            choice => Ok(choice),
        }
    }

    /// A class's latest choice among the first `count` that were made.
    fn choice_before(&self, class: Id, count: u32) -> u32 {
        let mut choice = self.latest[self.egraph.find(class).index()];
        while choice >= count {
            choice = self.choices[choice as usize].previous;
        }
        choice
    }
}

/// A class in the queue. The cheapest, and then the oldest, is the greatest.
struct Queued<C>(C, Id);

impl<C: Cost> Ord for Queued<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.partial_cmp(&self.0).unwrap_or(Ordering::Equal).then(other.1.cmp(&self.1))
    }
}

impl<C: Cost> PartialOrd for Queued<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Cost> PartialEq for Queued<C> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: Cost> Eq for Queued<C> {}

struct Settler<'a, L: Language, A: Analysis<L>, F: CostFunction<L, A>> {
    extractor: Extractor<'a, L, A, F::Cost>,
    cost_function: F,
    /// For each class, the best choice that waits in the queue.
    offers: Vec<Option<Choice<F::Cost>>>,
    queue: BinaryHeap<Queued<F::Cost>>,
    arguments: Vec<F::Cost>,
}

impl<L: Language, A: Analysis<L>, F: CostFunction<L, A>> Settler<'_, L, A, F> {
    fn settle_all(&mut self) -> Result<()> {
        let egraph = self.extractor.egraph;
        let (starts, parents) = parents_by_class(egraph)?;
        let mut unsettled_children = filled(0_u32, egraph.store.rows.len())?;
        for node in egraph.all_nodes() {
            unsettled_children[node.id.index()] = node.children.len() as u32;
            if node.children.is_empty() {
                self.offer(node)?;
            }
        }
        while let Some(Queued(_, class)) = self.queue.pop() {
            let Some(choice) = self.offers[class.index()].take() else { continue };
            let is_first = choice.previous == NONE;
            self.extractor.latest[class.index()] = self.extractor.choices.len() as u32;
            self.extractor.choices.push(choice);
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
        let Extractor { egraph, choices, latest } = &self.extractor;
        let cost_of = |&child: &Id| choices[latest[egraph.find(child).index()] as usize].cost.clone();
        self.arguments.clear();
        self.arguments.extend(node.children.iter().map(cost_of));
        let Some(cost) = self.cost_function.cost(egraph, node, &self.arguments)? else { return Ok(()) };
        if !cost.is_valid() {
            let message =
                format!("the cost of `{}` is {cost:?}, but a cost may be neither negative nor NaN", node.op);
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }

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
    let store = &egraph.store;
    let for_each_edge = |visit: &mut dyn FnMut(usize, NodeId)| {
        for (node, row) in store.visible_rows() {
            row.children(&store.wide).iter().for_each(|&child| visit(store.find(child).index(), node));
        }
    };
    // Counts go two places up, so that filling each list leaves its start one place below its end.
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
