//! Variadic operators, and the laws that their children obey.

use std::fmt;
use std::sync::Arc;

use super::{Language, excerpt, spell};
use crate::{Error, ErrorKind, Result};

/// The most children of one node of a variadic operator. Splicing can double their number at each step.
pub const MAX_CHILDREN: usize = 1 << 22;
/// The most children that splicing may add to all the nodes of one term.
pub(crate) const MAX_SPLICED: usize = 1 << 24;

/// What counts as the same children for a variadic operator. It prints as the words of a `variadic` line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Laws {
    is_associative: bool,
    is_commutative: bool,
    is_idempotent: bool,
}

impl Laws {
    /// Any number of children, in order.
    pub const LIST: Self = Self { is_associative: false, is_commutative: false, is_idempotent: false };
    /// Commutative: their order does not count.
    pub const MULTISET: Self = Self { is_commutative: true, ..Self::LIST };
    /// Commutative and idempotent: neither their order nor repeats count.
    pub const SET: Self = Self { is_idempotent: true, ..Self::MULTISET };

    /// These laws, and that a child with the same operator is spliced in, and a single child stands for itself.
    #[must_use]
    pub const fn associative(self) -> Self {
        Self { is_associative: true, ..self }
    }

    /// Whether grouping does not count.
    pub fn is_associative(self) -> bool {
        self.is_associative
    }

    /// Whether order does not count.
    pub fn is_commutative(self) -> bool {
        self.is_commutative
    }

    /// Whether repeats do not count.
    pub fn is_idempotent(self) -> bool {
        self.is_idempotent
    }

    /// Puts children in the one form that these laws give all that are the same, but for splicing.
    pub(crate) fn arrange<T: Ord>(self, children: &mut Vec<T>) {
        if self.is_commutative {
            // After a merge or a rewrite they are a few ascending runs, on which the stable sort is the faster.
            children.sort();
        }
        if self.is_idempotent {
            children.dedup();
        }
    }
}

impl fmt::Display for Laws {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = [
            self.is_associative.then_some("associative"),
            self.is_commutative.then_some("commutative"),
            self.is_idempotent.then_some("idempotent"),
        ];
        f.write_str(&Vec::from_iter(words.into_iter().flatten()).join(" "))
    }
}

/// The variadic operators of a language, each with its [`Laws`]. A clone shares them.
///
/// A graph [adopts](crate::EGraph::adopt_signature) a signature, and a rule file states one in its `variadic` lines.
///
/// ```
/// use eqsat_engine::{EGraph, Laws, Signature, Symbol};
///
/// let mut signature = Signature::default();
/// signature.declare(&Symbol::new("+"), Laws::MULTISET.associative())?;
/// let mut egraph = EGraph::<Symbol>::default();
/// egraph.adopt_signature(&signature)?;
/// assert_eq!(egraph.add_expr("(+ a (+ b c))")?, egraph.add_expr("(+ (+ c a) b)")?);
/// # Ok::<(), eqsat_engine::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature<L> {
    /// Each operator as it is with no children. `None` if there is none, which spares most graphs an allocation.
    operators: Option<Arc<Vec<(L, Laws)>>>,
}

impl<L> Default for Signature<L> {
    fn default() -> Self {
        Self { operators: None }
    }
}

impl<L: Language> Signature<L> {
    /// Makes an operator variadic. Fails if its language gives it a fixed number of children, or it has other laws.
    pub fn declare(&mut self, op: &L, laws: Laws) -> Result<()> {
        let refusal = |why: &str| {
            Err(Error::new(ErrorKind::InvalidArgument, format!("`{}` {why}", excerpt(&op.to_string()))))
        };
        let (Some(bare), Some(_)) = (op.with_arity(0), op.with_arity(1)) else {
            return refusal("has a fixed number of children, so it cannot be variadic");
        };
        match self.laws(op) {
            Some(earlier) if earlier == laws => Ok(()),
            Some(earlier) => refusal(&format!("was declared earlier as `{}`", line(&bare, earlier))),
            None => {
                Arc::make_mut(self.operators.get_or_insert_default()).push((bare, laws));
                Ok(())
            }
        }
    }

    /// Declares each operator of `other`. If that fails, nothing changes.
    pub fn extend(&mut self, other: &Self) -> Result<()> {
        if self.is_empty() {
            self.clone_from(other);
        } else if !self.includes(other) {
            let mut both = self.clone();
            other.operators().iter().try_for_each(|(op, laws)| both.declare(op, *laws))?;
            *self = both;
        }
        Ok(())
    }

    /// Whether this has each operator of `other`, with the same laws.
    pub fn includes(&self, other: &Self) -> bool {
        std::ptr::eq(self.operators(), other.operators())
            || other.operators().iter().all(|operator| self.operators().contains(operator))
    }

    /// Whether no operator is variadic.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.operators.is_none()
    }

    /// The operators in the order of their declarations, each as it is with no children.
    pub fn operators(&self) -> &[(L, Laws)] {
        self.operators.as_deref().map_or(&[], Vec::as_slice)
    }

    /// The place of an operator among the [`operators`](Self::operators), whatever its number of children.
    #[inline]
    pub fn position(&self, op: &L) -> Option<usize> {
        let operators = self.operators.as_ref()?;
        let bare = op.with_arity(0)?;
        operators.iter().position(|(known, _)| *known == bare)
    }

    /// The laws of an operator, if it is variadic.
    #[inline]
    pub fn laws(&self, op: &L) -> Option<Laws> {
        self.position(op).map(|position| self.operators()[position].1)
    }

    /// The `variadic` line of each operator.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.operators().iter().map(|(op, laws)| line(op, *laws))
    }
}

fn line<L: Language>(op: &L, laws: Laws) -> String {
    let space = if laws == Laws::LIST { "" } else { " " };
    format!("variadic {}{space}{laws}", spell(op, 0))
}

pub(crate) fn too_much_spliced() -> Error {
    Error::new(ErrorKind::Limit, format!("splicing may add {MAX_SPLICED} children to one term at most"))
}

pub(crate) fn too_many_children() -> Error {
    Error::new(ErrorKind::Limit, format!("a node may have {MAX_CHILDREN} children at most"))
}
