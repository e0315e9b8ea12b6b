//! Asks a graph for proofs.

use std::fmt;

use rustc_hash::FxHashMap;

use super::chain::brief;
use super::draft::{Action, ChainId, Draft, unrecorded};
use super::forest::Forest;
use super::replay::{Goal, Replayer};
use super::shorten::Shortener;
use super::terms::{TermId, absent};
use super::walk::Walker;
use super::{Chain, Proof, Reason, Step, conflict};
use crate::egraph::log;
use crate::memory::check_room;
use crate::{Analysis, EGraph, Error, ErrorKind, Language, Result, Term, TermBuilder};

/// The work allowed for a walk before the log is replayed instead: this much, and [`WORK_PER_NODE`] for each node
/// of the terms and the graph. So a walk that gets lost costs no more than some passes over the graph.
const WALK_WORK: usize = 20_000;
const WORK_PER_NODE: usize = 32;
/// The work allowed for shortening: this much, and this many times what the first proof took.
const SHORTEN_WORK: usize = 4000;
const SHORTEN_FACTOR: usize = 2;
/// An upper estimate for a node of the two terms: its entries in the draft, the walk and the finished proof.
const BYTES_PER_TERM_NODE: usize = 1024;

/// Gives proofs from one graph. Making it takes a pass over the graph, which
/// [`EGraph::explain`] repeats for each proof.
pub struct Explainer<'a, L: Language, A: Analysis<L> = ()> {
    egraph: &'a EGraph<L, A>,
    forest: Forest<'a>,
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Rebuilds the graph and proves that two of its terms are equal. See [`Explainer::explain`].
    pub fn explain(&mut self, from: &Term<L>, to: &Term<L>) -> Result<Proof<L>> {
        self.rebuild()?;
        Explainer::new(self)?.explain(from, to)
    }

    /// Rebuilds the graph and shows how it became unsound. See [`Explainer::explain_conflict`].
    pub fn explain_conflict(&mut self) -> Result<Option<Proof<L>>> {
        self.rebuild()?;
        Explainer::new(self)?.explain_conflict()
    }
}

impl<'a, L: Language, A: Analysis<L>> Explainer<'a, L, A> {
    /// Fails unless the graph was made by [`EGraph::with_proofs`], and was rebuilt since it last merged classes.
    pub fn new(egraph: &'a EGraph<L, A>) -> Result<Self> {
        let refusal = |message: &str| Error::new(ErrorKind::InvalidArgument, message);
        let log = egraph.store().log.as_deref();
        let log = log.ok_or_else(|| refusal("this graph records no proofs; turn them on when it is made"))?;
        if !egraph.store().is_congruent() {
            return Err(refusal("the graph must be rebuilt before it can give proofs"));
        }
        Ok(Self { egraph, forest: Forest::new(log, egraph.store())? })
    }

    /// A short proof, though not always the shortest, that two terms are equal. Neither has to have been
    /// added as such, but the graph must represent both, in one class; otherwise the error is
    /// [`NotFound`](ErrorKind::NotFound).
    pub fn explain(&self, from: &Term<L>, to: &Term<L>) -> Result<Proof<L>> {
        check_room(from.node_count() + to.node_count(), BYTES_PER_TERM_NODE)?;
        let mut draft = self.draft();
        let (starts, goals) = (self.import(&mut draft, from)?, self.import(&mut draft, to)?);
        let mut pairs = starts.iter().flat_map(|&start| goals.iter().map(move |&goal| (start, goal)));
        let Some((start, goal)) =
            pairs.find(|&(start, goal)| draft.terms.class(start) == draft.terms.class(goal))
        else {
            let message = format!("the graph has not found `{}` equal to `{}`", brief(from), brief(to));
            return Err(Error::new(ErrorKind::NotFound, message));
        };
        if let Some(proof) = Proof::by_laws(self.egraph.signature(), from, to)? {
            return Ok(proof);
        }
        let mut walker = Walker::default();
        let nodes = from.node_count() + to.node_count() + self.forest.log.edges.len();
        let chain = match walker.walk(&mut draft, start, goal, WALK_WORK + WORK_PER_NODE * nodes)? {
            Some(chain) => chain,
            None => walker.replay(&mut draft, start, goal)?,
        };
        let chain = Shortener::new(Some(&mut walker), shortening_limit(&draft)).shorten(&mut draft, chain)?;
        let proof = self.export(&draft, start, chain)?;
        if self.egraph.signature().is_empty() { Ok(proof) } else { proof.reordered_at_ends(from, to) }
    }

    /// The proof that two different constants are equal, for the first two that the graph joined, or `None`
    /// if no class has two. One of its steps is false for the terms that it is applied to.
    ///
    /// A constant is a leaf for which [`Analysis::constant`] gives that leaf.
    pub fn explain_conflict(&self) -> Result<Option<Proof<L>>> {
        let Some((first, second)) = conflict::first_conflict(self.egraph, &self.forest)? else {
            return Ok(None);
        };
        // A walk could use what the conflict went on to merge, and blame a rule whose guard was right.
        let mut draft = self.draft();
        let chain = Replayer::default().prove(&mut draft, Goal::Rows(first, second))?;
        let chain = Shortener::new(None, shortening_limit(&draft)).shorten(&mut draft, chain)?;
        let start = draft.original(first)?;
        self.export(&draft, start, chain).map(Some)
    }

    fn draft(&self) -> Draft<'_> {
        Draft::new(self.egraph.store(), &self.forest, &self.egraph.reasons)
    }

    /// Each form in which the graph represents a term. Fails if there is none.
    fn import(&self, draft: &mut Draft<'_>, term: &Term<L>) -> Result<Vec<TermId>> {
        let (mut forms, mut failure) = (Vec::new(), absent());
        for form in self.egraph.possible_forms(term)? {
            let imported = form.try_fold(|op, children| {
                draft
                    .terms
                    .make(self.egraph.operators.lookup(op, children.len()).ok_or_else(absent)?, children)
            });
            match imported {
                Ok(form) => forms.push(form),
                Err(error) => failure = error,
            }
        }
        if forms.is_empty() {
            Err(failure.context(format_args!("no proof about `{}`", brief(term))))
        } else {
            Ok(forms)
        }
    }

    /// Copies the chain from `start`, and just the chains and terms that it uses, out of the draft.
    fn export(&self, draft: &Draft<'_>, start: TermId, root: ChainId) -> Result<Proof<L>> {
        let used_chains = draft.chains_under(root);
        let mut is_used = vec![false; draft.terms.count()];
        is_used[start as usize] = true;
        for step in used_chains.iter().flat_map(|&chain| draft.steps(chain)) {
            (is_used[step.from as usize], is_used[step.to as usize]) = (true, true);
        }
        for term in (0..is_used.len()).rev() {
            if is_used[term] {
                draft.terms.children(term as TermId).iter().for_each(|&child| is_used[child as usize] = true);
            }
        }
        let (mut terms, mut numbers, mut children) = (TermBuilder::new(), vec![0; is_used.len()], Vec::new());
        for term in (0..).zip(is_used).filter_map(|(term, is_used)| is_used.then_some(term)) {
            children.clear();
            children.extend(draft.terms.children(term).iter().map(|&child| numbers[child as usize]));
            numbers[term as usize] =
                terms.push(self.egraph.operators.get(draft.terms.op(term)).clone(), &children)?;
        }

        let positions: FxHashMap<ChainId, usize> = used_chains.iter().copied().zip(0..).collect();
        let mut chains = Vec::new();
        chains.try_reserve_exact(used_chains.len().max(1))?;
        for &chain in &used_chains {
            let steps = draft.steps(chain).map(|step| {
                let to = numbers[step.to as usize];
                Ok(match step.action {
                    Action::Rewrite { edge } => {
                        Step::Rewrite { reason: self.reason(edge)?, backward: step.backward, to }
                    }
                    Action::Reorder => Step::Rewrite { reason: Reason::Reordering, backward: false, to },
                    Action::Congruence { .. } => {
                        let children =
                            draft.child_chains(step).map(|child| positions.get(&child).copied()).collect();
                        Step::Congruence { children, to }
                    }
                })
            });
            let (from, _) = draft.ends(chain).ok_or_else(unrecorded)?;
            chains.push(Chain { from: numbers[from as usize], steps: steps.collect::<Result<_>>()? });
        }
        if chains.is_empty() {
            chains.push(Chain { from: numbers[start as usize], steps: Vec::new() });
        }
        Ok(Proof {
            terms,
            chains,
            rewrite_count: draft.cost(root),
            assumptions: None,
            needing_value: Default::default(),
        })
    }

    fn reason(&self, edge: u32) -> Result<Reason> {
        let reasons = &self.egraph.reasons;
        match self.forest.log.edges[edge as usize].reason {
            log::Reason::Rule(rule) => Ok(Reason::Rule(reasons.equation(rule).name.clone())),
            log::Reason::Recorded(step) => match self.forest.log.recorded[step as usize].rule {
                Some(rule) => Ok(Reason::Rule(reasons.equation(rule).name.clone())),
                None => Ok(Reason::Reordering),
            },
            log::Reason::Fold => Ok(Reason::Fold),
            log::Reason::Assertion(label) => Ok(Reason::Assertion(reasons.labels[label as usize].clone())),
            log::Reason::Congruence => Err(unrecorded()),
        }
    }
}

impl<L: Language, A: Analysis<L>> fmt::Debug for Explainer<'_, L, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Explainer").field(self.egraph).finish()
    }
}

fn shortening_limit(draft: &Draft<'_>) -> usize {
    SHORTEN_WORK + (1 + SHORTEN_FACTOR) * draft.work
}
