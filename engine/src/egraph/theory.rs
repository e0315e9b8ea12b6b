//! The place where a language with declarations of its own gives its graphs two more methods.

use super::{Analysis, EGraph, Id};
use crate::{Language, Result};

/// A language whose graphs follow a *theory*: declarations, read at run time, that say what the analysis `A` computes.
/// The engine only passes the calls of [`EGraph::fact`] and [`EGraph::adopt_theory`] on to it.
pub trait HasTheory<A: Analysis<Self>>: Language {
    /// The declarations.
    type Theory;
    /// What a fact can be.
    type Value;

    /// See [`EGraph::fact`].
    fn fact(egraph: &EGraph<Self, A>, name: &str, class: Id) -> Result<Option<Self::Value>>;

    /// See [`EGraph::adopt_theory`].
    fn adopt_theory(egraph: &mut EGraph<Self, A>, theory: &Self::Theory) -> Result<()>;
}

impl<L: HasTheory<A>, A: Analysis<L>> EGraph<L, A> {
    /// The value of a declared fact for a class, if one is known. Fails if the graph's theory has no such fact.
    pub fn fact(&self, name: &str, class: Id) -> Result<Option<L::Value>> {
        L::fact(self, name, class)
    }

    /// Readies the graph for the rules of a theory. Fails if that would falsify what the graph has already worked out.
    pub fn adopt_theory(&mut self, theory: &L::Theory) -> Result<()> {
        L::adopt_theory(self, theory)
    }
}
