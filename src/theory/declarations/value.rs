//! The values of expressions and of declared facts.

use std::fmt;
use std::sync::Arc;

use eqsat_engine::Symbol;
use eqsat_engine::term::spell;

use crate::numbers::{Operator, Rational};
use crate::theory::Math;

/// What an expression of a rule file computes, and what a declared fact holds.
///
/// It prints as `3`, `true`, `x`, `(set x y)` or `(list 2 3)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// An exact number.
    Number(Rational),
    /// The outcome of a test.
    Truth(bool),
    /// A name.
    Symbol(Symbol),
    /// At most [`MAX_MEMBERS`](Self::MAX_MEMBERS) values, ascending, none of which is a set or a list.
    Set(Arc<[Value]>),
    /// Any values in order. With the members of those, there are at most [`MAX_MEMBERS`](Self::MAX_MEMBERS).
    List(Arc<[Value]>),
}

/// How deep lists may nest. This bounds every recursion over a value.
const MAX_LIST_DEPTH: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Keep {
    Shared,
    Unshared,
}

impl Value {
    /// The most members of a set or a list.
    pub const MAX_MEMBERS: usize = 1024;

    /// The number, if this is one.
    #[inline]
    pub fn as_number(&self) -> Option<&Rational> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// The truth value, if this is one.
    #[inline]
    pub fn as_truth(&self) -> Option<bool> {
        if let Self::Truth(truth) = self { Some(*truth) } else { None }
    }

    /// The members, if this is a set.
    #[inline]
    pub fn as_set(&self) -> Option<&[Value]> {
        if let Self::Set(members) = self { Some(members) } else { None }
    }

    /// The members, if this is a list.
    #[inline]
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Self::List(members) = self { Some(members) } else { None }
    }

    /// The members of a set or a list.
    pub(super) fn members(&self) -> Option<&[Value]> {
        self.as_set().or(self.as_list())
    }

    /// The list of some values, unless it is too large.
    pub(super) fn list(members: Vec<Self>) -> Option<Self> {
        let list = Self::List(members.into());
        let (count, depth) = list.extent();
        (count <= Self::MAX_MEMBERS && depth <= MAX_LIST_DEPTH).then_some(list)
    }

    /// The number of members at all levels, and the number of levels.
    pub(super) fn extent(&self) -> (usize, usize) {
        let Some(members) = self.members() else { return (0, 0) };
        let inner = members.iter().map(Self::extent);
        inner.fold((members.len(), 1), |(count, depth), inner| (count + inner.0, depth.max(1 + inner.1)))
    }

    /// The value of a leaf as [`Facts`](crate::theory::Facts) keep it.
    #[inline]
    pub(super) fn of_leaf(leaf: &Math) -> Self {
        match leaf {
            Math::Number(number) => Self::Number(number.clone()),
            Math::Operator(operator) => Self::Truth(*operator == Operator::True),
            Math::Symbol(name) => Self::Symbol(name.clone()),
        }
    }

    /// The set of some values in any order, unless they are too many.
    pub(super) fn set(mut members: Vec<Self>) -> Option<Self> {
        members.sort();
        members.dedup();
        (members.len() <= Self::MAX_MEMBERS).then(|| Self::Set(members.into()))
    }

    /// Whether a set or a list has a member.
    pub(super) fn contains(&self, member: &Self) -> Option<bool> {
        match self {
            Self::Set(members) => Some(members.binary_search(member).is_ok()),
            _ => Some(self.as_list()?.contains(member)),
        }
    }

    // Each operation on sets gives `None` if an operand is not a set.

    pub(super) fn is_subset(&self, other: &Self) -> Option<bool> {
        let (members, mut others) = (self.as_set()?, other.as_set()?.iter());
        // Both ascend, so each search goes on where the last one ended.
        Some(
            members.len() <= others.len() && members.iter().all(|member| others.any(|other| other == member)),
        )
    }

    // Most sets equal those of their neighbours in the graph, so an operand is shared wherever it is the result.

    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        if other.is_subset(self)? {
            Some(self.clone())
        } else if self.is_subset(other)? {
            Some(other.clone())
        } else {
            Self::set([self.as_set()?, other.as_set()?].concat())
        }
    }

    pub(super) fn intersection(&self, other: &Self) -> Option<Self> {
        if other.is_subset(self)? { Some(other.clone()) } else { self.filter(other, Keep::Shared) }
    }

    pub(super) fn difference(&self, other: &Self) -> Option<Self> {
        self.filter(other, Keep::Unshared)
    }

    /// The members of this set that `other` has too, or those that it lacks.
    fn filter(&self, other: &Self, keep: Keep) -> Option<Self> {
        let (members, others) = (self.as_set()?, other.as_set()?);
        let keeps = |member: &&Self| others.binary_search(member).is_ok() == (keep == Keep::Shared);
        if members.iter().all(|member| keeps(&member)) {
            return Some(self.clone());
        }
        Some(Self::Set(members.iter().filter(keeps).cloned().collect()))
    }

    /// The first of `_1`, `_2`, ... that this set lacks. Taking the first makes a rule that is applied twice
    /// give the same term twice.
    pub(super) fn fresh_name(&self) -> Option<Self> {
        let members = self.as_set()?;
        let mut names = (1_usize..).map(|number| Self::Symbol(Symbol::new(&format!("_{number}"))));
        names.find(|name| members.binary_search(name).is_err())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Truth(truth) => truth.fmt(f),
            Self::Symbol(name) if matches!(name.as_str(), "true" | "false") => write!(f, "|{name}|"),
            // With the bars that it needs over the reals, so that a host can read it without knowing the domain.
            Self::Symbol(name) => f.write_str(&spell(&Math::Symbol(Symbol::new(name.as_str())), 0)),
            Self::Set(members) | Self::List(members) => {
                f.write_str(if self.as_set().is_some() { "(set" } else { "(list" })?;
                members.iter().try_for_each(|member| write!(f, " {member}"))?;
                f.write_str(")")
            }
        }
    }
}
