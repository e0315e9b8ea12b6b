//! One match, as callers see it.

use std::borrow::Cow;

use super::firing::FiringBuffers;
use super::template::Template;
use super::{Expansion, Role, Variables};
use crate::egraph::OpId;
use crate::term::PatternOp;
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Symbol};

/// What a [`Match`] binds besides single classes: its runs and its operator variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Captures {
    pub(super) runs: Vec<(Symbol, Vec<Id>)>,
    pub(super) operators: Vec<(Symbol, OpId)>,
}

impl Captures {
    /// Some runs, each with the name of its variable, and no operator.
    pub fn of_runs(runs: Vec<(Symbol, Vec<Id>)>) -> Self {
        Self { runs, operators: Vec::new() }
    }
}

/// One place where a pattern matches: a class, and a class for each variable.
#[derive(Clone, Debug)]
pub struct Match<'a> {
    class: Id,
    variables: Cow<'a, [Symbol]>,
    values: Cow<'a, [Id]>,
    captures: Option<&'a Captures>,
}

impl<'a> Match<'a> {
    /// A match of `class`, with one of `values` for each of `variables`.
    #[inline]
    pub fn new(class: Id, variables: &'a [Symbol], values: &'a [Id]) -> Self {
        Self { class, variables: variables.into(), values: values.into(), captures: None }
    }

    /// This match with runs and operators too.
    #[must_use]
    pub fn with_captures(self, captures: &'a Captures) -> Self {
        Self { captures: Some(captures), ..self }
    }

    pub(super) fn captures(&self) -> Option<&'a Captures> {
        self.captures
    }

    /// The class that matched.
    #[inline]
    pub fn class(&self) -> Id {
        self.class
    }

    /// The names of the variables that stand for one class, each with its `?`.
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
            None => Err(unbound(variable)),
        }
    }

    /// Each run, with the name of its variable, which has no dots.
    pub fn runs(&self) -> impl Iterator<Item = (&'a Symbol, &'a [Id])> + use<'a> {
        self.captures.into_iter().flat_map(|captures| &captures.runs).map(|(name, run)| (name, &run[..]))
    }

    /// The classes of a run such as `?xs...`, by the name `"?xs"`.
    pub fn run(&self, variable: &str) -> Result<&'a [Id]> {
        self.runs()
            .find(|(name, _)| name.as_str() == variable)
            .map(|(_, run)| run)
            .ok_or_else(|| unbound(variable))
    }

    /// The operator that a variable such as the one in `(?op ?a)` stands for, in the graph that was searched.
    pub fn operator<'g, L: Language, A: Analysis<L>>(
        &self,
        egraph: &'g EGraph<L, A>,
        variable: &str,
    ) -> Result<&'g L> {
        let mut operators = self.captures.iter().flat_map(|captures| &captures.operators);
        let found = operators.find(|(name, _)| name.as_str() == variable);
        let entry = found.and_then(|(_, op)| egraph.operators.entries().get(op.index()));
        entry.map(|(op, _)| op).ok_or_else(|| unbound(variable))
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
        self.try_instantiate(egraph, pattern)?.ok_or_else(|| {
            let message = "the pattern repeats runs of different lengths together, or gives an operator too many children";
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }

    /// As [`instantiate`](Self::instantiate), but it gives `None` if this match does not suit the pattern.
    pub(crate) fn try_instantiate<L: Language, A: Analysis<L>>(
        &self,
        egraph: &mut EGraph<L, A>,
        pattern: &Pattern<L>,
    ) -> Result<Option<Id>> {
        if pattern.is_relational(egraph.signature()) && self.captures.is_none() {
            let add = |op: &PatternOp<L>, children: &[Id]| match op {
                PatternOp::Variable(name) => self.get(name.as_str()),
                PatternOp::Op(op) => egraph.add(op, children),
            };
            return pattern.term().try_fold(add).map(Some);
        }
        let variables = self.all_variables();
        variables
            .check_pattern(pattern, "here")
            .map_err(|misuse| Error::new(ErrorKind::NotFound, format!("the pattern {}", misuse.complaint)))?;
        let members = self.runs().flat_map(|(_, run)| run);
        self.values.iter().chain(members).try_for_each(|class| egraph.id(class.0).map(drop))?;
        let (mut template, mut expansion) = (Template::new(), Expansion::default());
        let root = template.add(pattern, &variables, egraph.signature());
        expansion.bind(egraph, self);
        FiringBuffers::of_expansion(expansion).add_pattern(egraph, &template, root)
    }

    fn all_variables(&self) -> Variables {
        let mut variables = Variables::default();
        self.variables.iter().for_each(|name| variables.push(name.clone(), Role::Class));
        self.runs().for_each(|(name, _)| variables.push(name.clone(), Role::Run));
        let operators = self.captures.iter().flat_map(|captures| &captures.operators);
        operators.for_each(|(name, _)| variables.push(name.clone(), Role::Operator));
        variables
    }

    /// This match with just the variables of a rule's left side, in their order.
    pub(super) fn fitted_to<'v>(&self, variables: &'v Variables) -> Result<Match<'v>>
    where
        'a: 'v,
    {
        let own = self.all_variables();
        let captured = &variables.names()[variables.classes().len()..variables.matched_count()];
        if own.names()[own.classes().len()..] != *captured {
            return Err(Error::new(
                ErrorKind::NotFound,
                "the match has other runs or operators than the rule",
            ));
        }
        let values = variables.classes().iter().map(|name| self.get(name.as_str())).collect::<Result<_>>()?;
        Ok(Match {
            class: self.class,
            variables: variables.classes().into(),
            values,
            captures: self.captures,
        })
    }
}

fn unbound(variable: &str) -> Error {
    Error::new(ErrorKind::NotFound, format!("the pattern does not bind {variable}"))
}
