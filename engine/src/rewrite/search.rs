//! Searching a graph for one pattern.

use rustc_hash::FxHashSet;

use super::backtrack::{Advance, Backtracker, ClassIndex};
use super::prepare::Plans;
use super::query::Query;
use super::template::Template;
use super::{Batch, Captures, Match, Matcher, PlanBuffers, Scope, Snapshot, Variables};
use crate::egraph::Operators;
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Symbol};

/// The most matches that [`EGraph::search`] returns. A pattern can have far more than memory would hold.
const MAX_MATCHES: usize = 1 << 24;
/// The most bytes for the runs of the matches of one search.
const MAX_CAPTURED_BYTES: usize = 1 << 28;
/// The most steps of a search that backtracks, which take some seconds.
const MAX_STEPS: usize = 1 << 28;

/// The matches of one pattern.
#[derive(Clone, Debug)]
pub struct Matches {
    variables: Vec<Symbol>,
    /// For each match, its class and then its variables.
    ids: Vec<Id>,
    /// For each match, or empty if the pattern is plain.
    captures: Vec<Captures>,
    is_complete: bool,
}

impl Matches {
    /// The pattern's variables that stand for one class, from left to right.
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
        self.ids.chunks_exact(1 + self.variables.len()).enumerate().map(|(number, ids)| {
            let found = Match::new(ids[0], &self.variables, &ids[1..]);
            self.captures.get(number).into_iter().fold(found, Match::with_captures)
        })
    }
}

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Rebuilds the graph and finds every match of a pattern. More than 2<sup>24</sup> are an error, and so is a
    /// search among the children of variadic operators that takes 2<sup>28</sup> steps.
    pub fn search(&mut self, pattern: &Pattern<L>) -> Result<Matches> {
        self.rebuild()?;
        self.search_without_rebuilding(pattern, None)
    }

    /// Finds up to `limit` matches, or all as [`search`](Self::search) does, where the graph can only be read, as
    /// in a condition. It misses those that need an equality which only rebuilding would find.
    pub fn search_without_rebuilding(&self, pattern: &Pattern<L>, limit: Option<usize>) -> Result<Matches> {
        let matches = self.collect_matches(pattern, limit.unwrap_or(MAX_MATCHES), &mut || false)?;
        let message = match matches.len() {
            count if matches.is_complete() || Some(count) == limit => return Ok(matches),
            MAX_MATCHES => format!("the pattern has more than {MAX_MATCHES} matches"),
            _ => "the pattern has too many ways to match".into(),
        };
        Err(Error::new(ErrorKind::Limit, message))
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
        if pattern.is_relational(self.signature()) {
            self.join_matches(pattern, limit, should_stop)
        } else {
            self.backtrack_matches(pattern, limit, should_stop)
        }
    }

    fn backtrack_matches(
        &self,
        pattern: &Pattern<L>,
        limit: usize,
        should_stop: &mut dyn FnMut() -> bool,
    ) -> Result<Matches> {
        let left = vec![(None, pattern.clone())];
        let variables = Variables::of_left(&left, self.signature())
            .map_err(|misuse| Error::new(ErrorKind::Rule, format!("the pattern {}", misuse.complaint)))?;
        let (mut template, index) = (Template::new(), ClassIndex::new(self.store(), false, usize::MAX)?);
        template.add_left(&left, &variables);
        let mut search = Backtracker::new(&index, self, &template, &variables, &[]);

        let mut matches = Matches {
            variables: variables.classes().to_vec(),
            ids: Vec::new(),
            captures: Vec::new(),
            is_complete: false,
        };
        let (mut found, mut captured_bytes) = (search.blank_match(), 0);
        // Nodes that rebuilding would make one give the same match.
        let mut seen = (!self.store().is_congruent()).then(FxHashSet::default);
        while search.steps < MAX_STEPS && captured_bytes < MAX_CAPTURED_BYTES && !matches.is_complete {
            match search.advance() {
                Advance::Paused if should_stop() => break,
                Advance::Paused => {}
                Advance::Done => matches.is_complete = true,
                Advance::Found(_) => {
                    search.write(&mut found);
                    let key = || (found.class, found.values.clone(), found.captures.clone());
                    if seen.as_mut().is_some_and(|seen| !seen.insert(key())) {
                        continue;
                    }
                    if matches.len() == limit {
                        break;
                    }
                    matches.ids.try_reserve(1 + found.values.len())?;
                    matches.ids.extend([found.class].iter().chain(&found.values));
                    if !variables.are_plain() {
                        matches.captures.try_reserve(1)?;
                        matches.captures.push(found.captures.clone());
                        captured_bytes += found.memory_bytes();
                    }
                }
            }
        }
        Ok(matches)
    }

    fn join_matches(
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
            return Ok(Matches { variables, ids: Vec::new(), captures: Vec::new(), is_complete: true });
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
        Ok(Matches { variables, ids, captures: Vec::new(), is_complete: matcher.is_done() && count <= limit })
    }
}
