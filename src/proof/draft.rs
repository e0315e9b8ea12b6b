//! A proof under construction: chains of steps over shared terms, of which only some will be used.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forest::Forest;
use super::instance::{Instance, Rules};
use super::terms::{TermId, Terms};
use crate::egraph::Store;
use crate::{Error, ErrorKind, NodeId, Result};

/// The most steps that are built for one proof, used or not.
const MAX_STEPS: usize = 1 << 24;

/// A chain, to be read forward or backward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Link(u32);

impl Link {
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
    /// In the children, by the links that start here in [`Draft::links`].
    Congruence { first_link: usize },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub from: TermId,
    pub to: TermId,
    pub action: Action,
    /// Whether the edge or the links are read backward.
    pub backward: bool,
    /// The rewrites that it takes when written out flat.
    pub cost: u64,
}

impl Move {
    pub fn rewrite(from: TermId, to: TermId, edge: usize, backward: bool) -> Self {
        Self { from, to, action: Action::Rewrite { edge: edge as u32 }, backward, cost: 1 }
    }

    pub fn is_congruence(&self) -> bool {
        matches!(self.action, Action::Congruence { .. })
    }
}

#[derive(Debug)]
struct Span {
    moves: Range<usize>,
    cost: u64,
}

/// Every chain refers only to chains that were made before it.
pub(super) struct Draft<'a> {
    pub forest: &'a Forest<'a>,
    pub terms: Terms<'a>,
    rules: &'a dyn Rules,
    instances: FxHashMap<usize, Option<Rc<Instance>>>,
    chains: Vec<Span>,
    moves: Vec<Move>,
    links: Vec<Link>,
    /// By term, scratch for [`chain`](Self::chain).
    last_visits: Vec<usize>,
    /// Grows with the time spent so far, but is the same on every machine.
    pub work: usize,
}

impl<'a> Draft<'a> {
    pub fn new(store: &'a Store, forest: &'a Forest<'a>, rules: &'a dyn Rules) -> Self {
        let (instances, moves, links, last_visits) = Default::default();
        let chains = vec![Span { moves: 0..0, cost: 0 }];
        Self {
            forest,
            terms: Terms::new(store),
            rules,
            instances,
            chains,
            moves,
            links,
            last_visits,
            work: 0,
        }
    }

    /// `None` for a congruence.
    pub fn instance(&mut self, edge: usize) -> Option<Rc<Instance>> {
        let describe = || Instance::of_edge(self.forest, self.rules, edge).map(Rc::new);
        self.instances.entry(edge).or_insert_with(describe).clone()
    }

    pub fn original(&mut self, row: NodeId) -> Result<TermId> {
        self.terms.original(self.forest, row)
    }

    pub fn cost(&self, link: Link) -> u64 {
        self.chains[link.0 as usize / 2].cost
    }

    pub fn moves(&self, link: Link) -> impl DoubleEndedIterator<Item = Move> + ExactSizeIterator + use<'_> {
        let moves = &self.moves[self.chains[link.0 as usize / 2].moves.clone()];
        (0..moves.len()).map(move |index| {
            if !link.is_backward() {
                return moves[index];
            }
            let step = moves[moves.len() - 1 - index];
            Move { from: step.to, to: step.from, backward: !step.backward, ..step }
        })
    }

    /// The first and the last term of a chain that is not empty.
    pub fn ends(&self, link: Link) -> Option<(TermId, TermId)> {
        Some((self.moves(link).next()?.from, self.moves(link).next_back()?.to))
    }

    /// The link for each child of a congruence, and none for a rewrite.
    pub fn links(&self, step: Move) -> impl DoubleEndedIterator<Item = Link> + use<'_> {
        let links = match step.action {
            Action::Rewrite { .. } => &[],
            Action::Congruence { first_link } => {
                &self.links[first_link..][..self.terms.children(step.from).len()]
            }
        };
        links.iter().map(move |link| link.reversed_if(step.backward))
    }

    /// The move that takes each child of `from` along its link, unless all the links are empty.
    pub fn congruence(&mut self, from: TermId, links: &[Link]) -> Result<Option<Move>> {
        if links.iter().all(|&link| link == Link::EMPTY) {
            return Ok(None);
        }
        let end = |(&child, &link): (&TermId, &Link)| self.ends(link).map_or(child, |(_, to)| to);
        let children: Vec<TermId> = self.terms.children(from).iter().zip(links).map(end).collect();
        let to = self.terms.make(self.terms.op(from), &children)?;
        let cost = links.iter().fold(0_u64, |sum, &link| sum.saturating_add(self.cost(link)));
        let action = Action::Congruence { first_link: self.links.len() };
        self.links.try_reserve(links.len())?;
        self.links.extend(links);
        self.work += links.len();
        Ok(Some(Move { from, to, action, backward: false, cost }))
    }

    /// Makes a chain of consecutive moves, leaving out every stretch that returns to a term.
    pub fn chain(&mut self, moves: &[Move]) -> Result<Link> {
        if moves.first().map(|first| first.from) == moves.last().map(|last| last.to) {
            return Ok(Link::EMPTY);
        }
        if self.moves.len() + moves.len() > MAX_STEPS {
            return Err(too_large());
        }
        self.work += moves.len();
        self.moves.try_reserve(moves.len())?;
        self.chains.try_reserve(1)?;
        self.last_visits.resize(self.terms.count(), 0);
        self.last_visits[moves[0].from as usize] = 0;
        for (done, step) in (1..).zip(moves) {
            self.last_visits[step.to as usize] = done;
        }
        let (start, mut cost, mut at) = (self.moves.len(), 0_u64, moves[0].from);
        while let Some(&step) = moves.get(self.last_visits[at as usize]) {
            self.moves.push(step);
            (cost, at) = (cost.saturating_add(step.cost), step.to);
        }
        self.chains.push(Span { moves: start..self.moves.len(), cost });
        Ok(Link(2 * (self.chains.len() as u32 - 1)))
    }

    /// One chain after another.
    pub fn join(&mut self, links: &[Link]) -> Result<Link> {
        let mut filled = links.iter().copied().filter(|&link| link != Link::EMPTY);
        if let (only, None) = (filled.next(), filled.next()) {
            return Ok(only.unwrap_or(Link::EMPTY));
        }
        let moves: Vec<Move> = links.iter().flat_map(|&link| self.moves(link)).collect();
        self.chain(&moves)
    }

    /// The chain of the one move that [`congruence`](Self::congruence) makes.
    pub fn congruence_chain(&mut self, from: TermId, links: &[Link]) -> Result<Link> {
        let step = self.congruence(from, links)?;
        self.chain(step.as_slice())
    }

    /// `root` and the chains under it, each once and after those that it uses.
    pub fn chains_under(&self, root: Link) -> Vec<Link> {
        let mut is_used = vec![false; 2 * self.chains.len()];
        is_used[root.0 as usize] = true;
        let mut used = Vec::new();
        for link in (2..=root.0).rev().map(Link) {
            if is_used[link.0 as usize] {
                used.push(link);
                self.moves(link)
                    .flat_map(|step| self.links(step))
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
