//! A finished proof, in its shared form.

use std::collections::BTreeSet;
use std::fmt;

use crate::term::excerpt;
use crate::{Language, Symbol, Term, TermBuilder};

/// Why one term may be replaced by another.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The rule of this name.
    Rule(Symbol),
    /// The analysis computed a constant for one operator over its children.
    Fold,
    /// The caller merged the two, under this label.
    Assertion(Symbol),
    /// The laws of real arithmetic and of the elementary functions, applied directly.
    Algebra,
    /// The same operands of sums, products and other commutative operators, in another order or grouping. For
    /// [variadic operators](crate::Signature), it is whatever their laws allow.
    Reordering,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(name) | Self::Assertion(name) => name.fmt(f),
            Self::Fold => f.write_str("constant folding"),
            Self::Algebra => f.write_str("algebra"),
            Self::Reordering => f.write_str("reordering"),
        }
    }
}

/// One step of a [`Chain`]. Terms are numbered as in [`Proof::terms`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// The whole term is rewritten.
    Rewrite {
        /// What allows it.
        reason: Reason,
        /// Whether the reason is used from right to left.
        backward: bool,
        /// The term afterwards.
        to: usize,
    },
    /// The operator stays, and some children change.
    Congruence {
        /// For each child that changes, the position in [`Proof::chains`] of the chain that changes it.
        children: Vec<Option<usize>>,
        /// The term afterwards.
        to: usize,
    },
}

impl Step {
    /// The term after this step.
    pub fn to(&self) -> usize {
        let (Self::Rewrite { to, .. } | Self::Congruence { to, .. }) = self;
        *to
    }
}

/// A term, and steps that each start where the one before ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chain {
    /// The first term, numbered as in [`Proof::terms`].
    pub from: usize,
    /// Empty only in the proof that a term equals itself.
    pub steps: Vec<Step>,
}

impl Chain {
    /// The last term.
    pub fn to(&self) -> usize {
        self.steps.last().map_or(self.from, Step::to)
    }

    /// Each step, with the term before it.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &Step)> {
        std::iter::once(self.from).chain(self.steps.iter().map(Step::to)).zip(&self.steps)
    }
}

/// Rewrites that lead from one term to another. A part that is needed twice is stored once, so a proof about
/// shared terms stays small; [`flatten`](Self::flatten) spells it out.
///
/// It prints in its flat form, or in its shared form where the flat one is too large.
#[derive(Clone, Debug)]
pub struct Proof<L> {
    pub(super) terms: TermBuilder<L>,
    /// Never empty.
    pub(super) chains: Vec<Chain>,
    pub(super) rewrite_count: u64,
    /// Present if the proof is known to assume nothing else, which one that comes straight from a graph is not.
    pub(super) assumptions: Option<Vec<Term<L>>>,
    /// The terms before and after each rewrite that relies on the first term having a value.
    pub(super) needing_value: BTreeSet<(usize, usize)>,
}

impl<L: Language> PartialEq for Proof<L> {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |node| {
            self.terms.op(node) == other.terms.op(node)
                && self.terms.children(node) == other.terms.children(node)
        };
        (&self.chains, &self.assumptions, &self.needing_value)
            == (&other.chains, &other.assumptions, &other.needing_value)
            && self.terms.node_count() == other.terms.node_count()
            && (0..self.terms.node_count()).all(is_same)
    }
}

impl<L: Language> Eq for Proof<L> {}

impl<L: Language> Proof<L> {
    /// The term that the proof starts from.
    pub fn from(&self) -> Term<L> {
        self.terms.build(self.main_chain().from)
    }

    /// The term that the proof ends at.
    pub fn to(&self) -> Term<L> {
        self.terms.build(self.main_chain().to())
    }

    /// The number of rewrites in the flat form, or `u64::MAX` if that is more.
    pub fn rewrite_count(&self) -> u64 {
        self.rewrite_count
    }

    /// Whether the proof is known to assume nothing but its [`assumptions`](Self::assumptions). One that comes straight
    /// from a graph is not.
    pub fn states_assumptions(&self) -> bool {
        self.assumptions.is_some()
    }

    /// States that the proof assumes these conditions, and nothing else.
    pub fn state_assumptions(&mut self, conditions: &[Term<L>]) {
        self.assumptions = Some(conditions.to_vec());
    }

    /// Marks rewrites, each given by its terms before and after, as relying on the first term having a value.
    pub fn mark_needing_value(&mut self, rewrites: impl IntoIterator<Item = (usize, usize)>) {
        self.needing_value.extend(rewrites);
    }

    /// The conditions under which a proof from the simplifier or the prover holds.
    pub fn assumptions(&self) -> &[Term<L>] {
        self.assumptions.as_deref().unwrap_or_default()
    }

    /// Whether the rewrite from one of the [`terms`](Self::terms) to another is claimed only where the proof's first
    /// term has a value.
    pub fn needs_value(&self, before: usize, after: usize) -> bool {
        self.needing_value.contains(&(before, after))
    }

    /// Whether any rewrite [needs a value](Self::needs_value).
    pub fn assumes_value(&self) -> bool {
        !self.needing_value.is_empty()
    }

    /// Every term and subterm that the proof mentions.
    pub fn terms(&self) -> &TermBuilder<L> {
        &self.terms
    }

    /// Each chain, after the chains that it uses. The last is the [main one](Self::main_chain).
    pub fn chains(&self) -> &[Chain] {
        &self.chains
    }

    /// The chain that leads from [`from`](Self::from) to [`to`](Self::to).
    pub fn main_chain(&self) -> &Chain {
        &self.chains[self.chains.len() - 1]
    }
}

/// The start of a term's text, for a message.
pub fn brief<L: Language>(term: &Term<L>) -> String {
    /// A term with shared parts can be exponentially larger as a tree.
    const MAX_TREE_NODES: u64 = 1000;
    let text = if term.tree_size() > MAX_TREE_NODES { term.to_shared_text() } else { term.to_string() };
    excerpt(&text).to_string()
}
