//! Matches as callers see them, and searching for one pattern.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::prepare::Plans;
use super::query::Query;
use super::{Batch, Matcher, PlanBuffers, Scope, Snapshot};
use crate::egraph::Operators;
use crate::term::PatternOp;
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Symbol};

/// One place where a pattern matches: a class, and a class for each variable.
#[derive(Clone, Debug)]
pub struct Match<'a> {
    class: Id,
    variables: Cow<'a, [Symbol]>,
    values: Cow<'a, [Id]>,
}

impl<'a> Match<'a> {
    /// A match of `class`, with one of `values` for each of `variables`.
    #[inline]
    pub fn new(class: Id, variables: &'a [Symbol], values: &'a [Id]) -> Self {
        Self { class, variables: variables.into(), values: values.into() }
    }

    /// The class that matched.
    #[inline]
    pub fn class(&self) -> Id {
        self.class
    }

    /// The names of the variables, each with its `?`.
    pub fn variables(&self) -> &[Symbol] {
        &self.variables
    }

    /// The class of each of the [`variables`](Self::variables).
    #[inline]
    pub fn values(&self) -> &[Id] {
        &self.values
    }

    /// The class of a variable such as `"?x"`.
    pub fn get(&self, variable: &str) -> Result<Id> {
        match self.variables.iter().zip(&*self.values).rfind(|(name, _)| name.as_str() == variable) {
            Some((_, &value)) => Ok(value),
            None => Err(Error::new(ErrorKind::NotFound, format!("the pattern does not bind {variable}"))),
        }
    }

    /// The classes of several variables.
    pub fn get_all<const N: usize>(&self, variables: [&str; N]) -> Result<[Id; N]> {
        let mut classes = [self.class; N];
        for (class, variable) in classes.iter_mut().zip(variables) {
            *class = self.get(variable)?;
        }
        Ok(classes)
    }

    /// This match with one more variable bound.
    #[must_use]
    pub fn with(&self, variable: &str, value: Id) -> Self {
        let mut extended = self.clone();
        extended.variables.to_mut().push(Symbol::new(variable));
        extended.values.to_mut().push(value);
        extended
    }

    /// Adds a pattern to the graph with this match's classes for its variables, and returns its class.
    pub fn instantiate<L: Language, A: Analysis<L>>(
        &self,
        egraph: &mut EGraph<L, A>,
        pattern: &Pattern<L>,
    ) -> Result<Id> {
        pattern.term().try_fold(|op, children| match op {
            PatternOp::Variable(name) => self.get(name.as_str()),
            PatternOp::Op(op) => egraph.add(op, children),
        })
    }
}

/// The matches of one pattern.
#[derive(Clone, Debug)]
pub struct Matches {
    variables: Vec<Symbol>,
    /// For each match, its class and then its variables.
    ids: Vec<Id>,
    is_complete: bool,
}

impl Matches {
    /// The pattern's variables, from left to right.
    pub fn variables(&self) -> &[Symbol] {
        &self.variables
    }

    /// The number of matches.
    pub fn len(&self) -> usize {
        self.iter().len()
    }

    /// Whether there is no match.
    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    /// Whether these are all the matches, and the search was not cut short.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// Each match, once.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Match<'_>> {
        self.ids
            .chunks_exact(1 + self.variables.len())
            .map(|ids| Match::new(ids[0], &self.variables, &ids[1..]))
    }
}

/// The most matches that [`EGraph::search`] returns. A pattern can have far more than memory would hold.
const MAX_MATCHES: usize = 1 << 24;

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Rebuilds the graph and finds every match of a pattern. More than 2<sup>24</sup> are an error.
    pub fn search(&mut self, pattern: &Pattern<L>) -> Result<Matches> {
        self.rebuild()?;
        self.search_without_rebuilding(pattern, None)
    }

    /// Finds up to `limit` matches, or all as [`search`](Self::search) does, where the graph can only be read, as
    /// in a condition. It misses those that need an equality which only rebuilding would find.
    pub fn search_without_rebuilding(&self, pattern: &Pattern<L>, limit: Option<usize>) -> Result<Matches> {
        let matches = self.collect_matches(pattern, limit.unwrap_or(MAX_MATCHES), &mut || false)?;
        if matches.is_complete() || limit.is_some() {
            return Ok(matches);
        }
        Err(Error::new(ErrorKind::Limit, format!("the pattern has more than {MAX_MATCHES} matches")))
    }

    /// Rebuilds the graph and finds up to `limit` matches. `should_stop` is asked often, and ends the search.
    pub fn search_until(
        &mut self,
        pattern: &Pattern<L>,
        limit: usize,
        mut should_stop: impl FnMut() -> bool,
    ) -> Result<Matches> {
        self.rebuild()?;
        self.collect_matches(pattern, limit, &mut should_stop)
    }

    fn collect_matches(
        &self,
        pattern: &Pattern<L>,
        limit: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Matches> {
        let variables: Vec<Symbol> = pattern.variables().cloned().collect();
        let mut operators = Operators::new();
        let query = Query::new(&[(None, pattern.clone())], &variables, &mut operators)?;
        let searched =
            operators.entries().iter().map(|(op, arity)| (self.operators.lookup(op, *arity), *arity));
        let (mut snapshot, mut plan_buffers) = (Snapshot::default(), PlanBuffers::default());
        snapshot.select(searched, query.node_count == 0, self.store());
        snapshot.capture(self.store(), 0, usize::MAX)?;
        if !snapshot.may_match(&query) {
            return Ok(Matches { variables, ids: Vec::new(), is_complete: true });
        }
        let plans = Plans::new(&query);
        let search = snapshot.prepare(&query, &plans, Scope::default(), &mut plan_buffers, usize::MAX)?;

        let (mut matcher, mut batch) = (Matcher::default(), Batch::default());
        let (mut ids, mut count, width) = (Vec::new(), 0, query.columns(false));
        // Nodes that rebuilding would make one give the same match.
        let mut seen = (!self.store().is_congruent()).then(FxHashSet::default);
        matcher.start(&search, 0..search.start_count());
        while !matcher.is_done() && count <= limit && !should_stop() {
            batch.reset(query.columns(self.has_proofs()), Batch::CAPACITY);
            matcher.advance(&search, &mut batch);
            ids.try_reserve(batch.len * width)?;
            for index in 0..batch.len {
                let found = (0..width).map(|column| Id(batch.get(column, index)));
                if let Some(seen) = &mut seen {
                    seen.try_reserve(1)?;
                    if !seen.insert(found.clone().collect::<Vec<_>>()) {
                        continue;
                    }
                }
                ids.extend(found);
                count += 1;
            }
        }
        ids.truncate(count.min(limit) * width);
        Ok(Matches { variables, ids, is_complete: matcher.is_done() && count <= limit })
    }
}
