//! Several terms of one class: the k cheapest, or the cheapest for each of its nodes.
//!
//! A class's terms are listed lazily, in order of cost. The next one is the best term of a node not yet
//! used, or an earlier term with one child moved on to that child's next term. A term only ever asks about
//! its own proper subterms, so the search ends even where classes form cycles.

use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cost::{Queued, check_cost};
use super::{CostFunction, Extractor};
use crate::memory::{Headroom, check_room};
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Id, Language, NodeId, Result, Term, TermBuilder};

/// The most terms in one answer.
const MAX_RESULTS: usize = 100_000;
/// The most nodes in all the terms of one answer.
const MAX_RESULT_NODES: usize = 1 << 24;
/// The most children's costs that one answer passes to the cost function.
const MAX_STEPS: usize = 1 << 27;
/// Upper estimates: for the lists of each class's nodes, which the graph makes when they are first read, and for a
/// ranked term with its candidates and its entries in the maps.
const BYTES_TO_LIST_A_NODE: usize = 32;
const BYTES_PER_RANKED_TERM: usize = 1024;

/// The `k` cheapest distinct terms of a class, cheapest first; fewer if it has no more.
///
/// The order is exact if a dearer child never makes a term cheaper. The graph must be rebuilt.
///
/// ```
/// use eqsat_engine::extract::k_cheapest;
/// use eqsat_engine::{EGraph, RuleSet, Runner, Symbol, TreeSize};
///
/// let mut egraph = EGraph::<Symbol>::default();
/// let root = egraph.add_expr("(f x)")?;
/// Runner::new().run(&mut egraph, &RuleSet::parse("wrap: x => (id x)")?)?;
/// let best = k_cheapest(&egraph, TreeSize, root, 3)?;
/// let texts: Vec<String> = best.iter().map(|(_, term)| term.to_string()).collect();
/// assert_eq!(texts, ["(f x)", "(f (id x))", "(f (id (id x)))"]);
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
pub fn k_cheapest<L: Language, A: Analysis<L>, F: CostFunction<L, A>>(
    egraph: &EGraph<L, A>,
    cost_function: F,
    class: Id,
    k: usize,
) -> Result<Vec<(F::Cost, Term<L>)>> {
    let mut ranking = Ranking::new(egraph, cost_function, class)?;
    let class = egraph.find(class);
    let mut results = Vec::new();
    while results.len() < k && ranking.reach(class, results.len())? {
        if results.len() == MAX_RESULTS {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the class has over {MAX_RESULTS} terms; ask for fewer"),
            ));
        }
        let (cost, derivation) = ranking.listing(class)?.terms[results.len()].clone();
        results.push((cost, ranking.build(&derivation)?));
    }
    Ok(results)
}

/// For each node of a class, the cheapest term with that node on top; cheapest first. Nodes that are
/// forbidden, or need something that is, are left out. The graph must be rebuilt.
pub fn variants<L: Language, A: Analysis<L>, F: CostFunction<L, A>>(
    egraph: &EGraph<L, A>,
    cost_function: F,
    class: Id,
) -> Result<Vec<(F::Cost, Term<L>)>> {
    let mut ranking = Ranking::new(egraph, cost_function, class)?;
    let mut queue = BinaryHeap::new();
    for node in egraph.nodes(class) {
        ranking.headroom.cover(queue.len() + node.children.len())?;
        queue.extend(ranking.cost_of(Derivation::best_of(node))?);
    }
    std::iter::from_fn(|| queue.pop())
        .map(|Queued(cost, derivation)| Ok((cost, ranking.build(&derivation)?)))
        .collect()
}

/// A term as a node and, for each child, the rank of a term of that child's class.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Derivation {
    node: NodeId,
    /// The ranks, but for the last step. Siblings share them, which keeps wide nodes linear in memory.
    base: Rc<[usize]>,
    /// The child that is one rank past `base`. Later steps move only it or children after it, so each
    /// list of ranks is reached in one way.
    moved: Option<usize>,
}

impl Derivation {
    fn best_of<L>(node: ENode<'_, L>) -> Self {
        Self { node: node.id, base: node.children.iter().map(|_| 0).collect(), moved: None }
    }

    fn ranks(&self) -> impl Iterator<Item = usize> {
        self.base.iter().enumerate().map(|(position, rank)| rank + usize::from(self.moved == Some(position)))
    }
}

/// The terms of one class that are known so far.
struct RankedTerms<C> {
    /// Cheapest first, and never empty.
    terms: Vec<(C, Derivation)>,
    candidates: BinaryHeap<Queued<C, Derivation>>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    /// Its next term waits for those of its children.
    Waiting,
    Exhausted,
}

struct Ranking<'a, L: Language, A: Analysis<L>, F: CostFunction<L, A>> {
    egraph: &'a EGraph<L, A>,
    cost_function: F,
    best: Extractor<'a, L, A, F::Cost>,
    listings: FxHashMap<Id, RankedTerms<F::Cost>>,
    builder: TermBuilder<L>,
    /// For a class and rank, that term's number in `builder`, or `None` while it is being built.
    built: FxHashMap<(Id, usize), Option<usize>>,
    steps: usize,
    result_nodes: usize,
    headroom: Headroom,
}

impl<'a, L: Language, A: Analysis<L>, F: CostFunction<L, A>> Ranking<'a, L, A, F> {
    /// Fails unless `class` has a term.
    fn new(egraph: &'a EGraph<L, A>, mut cost_function: F, class: Id) -> Result<Self> {
        if !egraph.store().is_congruent() {
            let message = "terms can be told apart only in a rebuilt graph; call `rebuild` first";
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        let best = Extractor::borrowing(egraph, &mut cost_function)?;
        best.cost(class)?;
        check_room(egraph.store().rows().len(), BYTES_TO_LIST_A_NODE)?;
        let (listings, builder, built) = Default::default();
        let headroom = Headroom::new(BYTES_PER_RANKED_TERM);
        Ok(Self {
            egraph,
            cost_function,
            best,
            listings,
            builder,
            built,
            steps: 0,
            result_nodes: 0,
            headroom,
        })
    }

    fn listing(&mut self, class: Id) -> Result<&mut RankedTerms<F::Cost>> {
        let (cost, node) = (self.best.cost(class)?, self.best.node(class)?);
        self.headroom.cover(self.listings.len() + self.built.len() + node.children.len())?;
        Ok(self.listings.entry(class).or_insert_with(|| RankedTerms {
            terms: vec![(cost.clone(), Derivation::best_of(node))],
            candidates: BinaryHeap::new(),
            state: State::Idle,
        }))
    }

    /// Lists the term of `class` at `rank`, which is at most one past those listed; or says that it has none.
    fn reach(&mut self, class: Id, rank: usize) -> Result<bool> {
        // A request comes up twice: to ask its children for their next terms, and to take its own.
        let mut requests = vec![(class, rank, false)];
        while let Some((class, rank, children_ready)) = requests.pop() {
            let listing = self.listing(class)?;
            if rank < listing.terms.len() || listing.state == State::Exhausted {
                continue;
            }
            let latest = listing.terms[rank - 1].1.clone();
            if children_ready {
                self.list_next(class, &latest)?;
            } else if std::mem::replace(&mut listing.state, State::Waiting) == State::Waiting {
                return Err(endless_descent(class));
            } else {
                requests.push((class, rank, true));
                let children = self.egraph.node(latest.node).children.iter().zip(latest.ranks());
                let movable = children.skip(latest.moved.unwrap_or(0));
                requests.extend(movable.map(|(&child, rank)| (child, rank + 1, false)));
            }
        }
        Ok(rank < self.listing(class)?.terms.len())
    }

    /// Offers what follows from the `latest` term of `class`, and lists the cheapest on offer.
    fn list_next(&mut self, class: Id, latest: &Derivation) -> Result<()> {
        let egraph = self.egraph;
        let mut derivations = Vec::new();
        if self.listing(class)?.terms.len() == 1 {
            derivations
                .extend(egraph.nodes(class).filter(|node| node.id != latest.node).map(Derivation::best_of));
        }
        let base: Rc<[usize]> = latest.ranks().collect();
        for (position, &child) in
            egraph.node(latest.node).children.iter().enumerate().skip(latest.moved.unwrap_or(0))
        {
            if base[position] + 1 < self.listing(child)?.terms.len() {
                derivations.push(Derivation { node: latest.node, base: base.clone(), moved: Some(position) });
            }
        }
        let offers = derivations.into_iter().filter_map(|derivation| self.cost_of(derivation).transpose());
        let offers = offers.collect::<Result<Vec<_>>>()?;

        let listing = self.listing(class)?;
        listing.candidates.extend(offers);
        let next = listing.candidates.pop();
        listing.state = if next.is_some() { State::Idle } else { State::Exhausted };
        listing.terms.extend(next.map(|Queued(cost, derivation)| (cost, derivation)));
        Ok(())
    }

    /// Costs a derivation, unless it needs something forbidden.
    fn cost_of(&mut self, derivation: Derivation) -> Result<Option<Queued<F::Cost, Derivation>>> {
        let node = self.egraph.node(derivation.node);
        self.steps += node.children.len();
        if self.steps > MAX_STEPS {
            return Err(too_much("take too long to rank"));
        }
        let cost_of = |(&child, rank): (&Id, usize)| match rank {
            0 => self.best.cost(child).ok().cloned(),
            _ => Some(self.listings[&child].terms[rank].0.clone()),
        };
        let children: Option<Vec<_>> = node.children.iter().zip(derivation.ranks()).map(cost_of).collect();
        let Some(children) = children else { return Ok(None) };
        let Some(cost) = self.cost_function.cost(self.egraph, node, &children)? else { return Ok(None) };
        let cost =
            if self.cost_function.signed_cost(node).is_some() { cost } else { check_cost(node.op, cost)? };
        Ok(Some(Queued(cost, derivation)))
    }

    fn build(&mut self, top: &Derivation) -> Result<Term<L>> {
        let egraph = self.egraph;
        let parts = |derivation: &Derivation| -> Vec<(Id, usize)> {
            egraph.node(derivation.node).children.iter().copied().zip(derivation.ranks()).collect()
        };
        // As in `reach`, a subterm comes up before its children and again after them.
        let mut stack: Vec<_> = parts(top).into_iter().map(|part| (part, false)).collect();
        while let Some(((class, rank), children_ready)) = stack.pop() {
            let derivation = self.listing(class)?.terms[rank].1.clone();
            match self.built.get(&(class, rank)) {
                Some(Some(_)) => {}
                Some(None) if children_ready => {
                    let number = self.assemble(derivation.node, &parts(&derivation))?;
                    self.built.insert((class, rank), Some(number));
                }
                Some(None) => return Err(endless_descent(class)),
                None => {
                    self.built.insert((class, rank), None);
                    stack.push(((class, rank), true));
                    stack.extend(parts(&derivation).into_iter().map(|part| (part, false)));
                }
            }
        }
        let root = self.assemble(top.node, &parts(top))?;
        let term = self.builder.try_build(root)?;
        self.result_nodes += term.node_count();
        if self.result_nodes > MAX_RESULT_NODES {
            return Err(too_much(&format!("have more than {MAX_RESULT_NODES} nodes together")));
        }
        Ok(term)
    }

    /// Adds a node over subterms that are built.
    fn assemble(&mut self, node: NodeId, parts: &[(Id, usize)]) -> Result<usize> {
        let children: Vec<usize> = parts.iter().filter_map(|part| self.built[part]).collect();
        self.builder.push(self.egraph.node(node).op.clone(), &children)
    }
}

fn too_much(reason: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("the terms asked for {reason}; ask for fewer"))
}

fn endless_descent(class: Id) -> Error {
    let message = format!("class {class} has no cheapest term: its cost keeps falling around a cycle");
    Error::new(ErrorKind::InvalidArgument, message)
}
