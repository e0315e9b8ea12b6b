//! Cost functions.

use std::cmp::Ordering;
use std::fmt::Display;

use crate::term::excerpt;
use crate::{Analysis, EGraph, ENode, Error, ErrorKind, Language, Result};

/// A value that terms are ranked by. Lower is better.
pub trait Cost: Clone + PartialOrd + std::fmt::Debug {
    /// Whether extraction can work with this value: it is neither negative nor NaN.
    fn is_valid(&self) -> bool {
        true
    }
}

impl Cost for u32 {}
impl Cost for u64 {}
impl Cost for usize {}

impl Cost for f64 {
    fn is_valid(&self) -> bool {
        *self >= 0.0
    }
}

/// Ranks by the first cost, and breaks ties with the second.
impl<First: Cost, Second: Cost> Cost for (First, Second) {
    fn is_valid(&self) -> bool {
        self.0.is_valid() && self.1.is_valid()
    }
}

/// Passes on the cost of `op` if it is valid.
#[inline]
pub fn check_cost<C: Cost>(op: &impl Display, cost: C) -> Result<C> {
    if cost.is_valid() { Ok(cost) } else { Err(invalid_cost(op, cost)) }
}

#[cold]
fn invalid_cost(op: &impl Display, cost: impl Cost) -> Error {
    let op = op.to_string();
    let message =
        format!("the cost of `{}` is {cost:?}, but a cost may be neither negative nor NaN", excerpt(&op));
    Error::new(ErrorKind::InvalidArgument, message)
}

/// An entry of a `BinaryHeap` from which the cheapest, and then the least item, comes first.
pub(super) struct Queued<C, T>(pub C, pub T);

impl<C: Cost, T: Ord> Ord for Queued<C, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.partial_cmp(&self.0).unwrap_or(Ordering::Equal).then_with(|| other.1.cmp(&self.1))
    }
}

impl<C: Cost, T: Ord> PartialOrd for Queued<C, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Cost, T: Ord> PartialEq for Queued<C, T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: Cost, T: Ord> Eq for Queued<C, T> {}

/// Gives the cost of a term from its top node and the costs of its children.
///
/// A cheaper child must never make its parent dearer. Sums should saturate rather than wrap.
pub trait CostFunction<L: Language, A: Analysis<L> = ()> {
    /// What a term costs.
    type Cost: Cost;

    /// Whether a call is so slow that extraction should make as few as it can, at more work of its own.
    const IS_EXPENSIVE: bool = false;

    /// The cost of `node` over children with these costs, or `None` to forbid it.
    fn cost(
        &mut self,
        egraph: &EGraph<L, A>,
        node: ENode<'_, L>,
        children: &[Self::Cost],
    ) -> Result<Option<Self::Cost>>;

    /// The node's own cost, if a term costs the sum of its nodes and some of those costs are negative. Only a function
    /// that gives this for every node may give negative costs; a cycle of negative cost is then an error.
    fn signed_cost(&self, _node: ENode<'_, L>) -> Option<f64> {
        None
    }
}

/// A closure over the graph, the node and its children's costs is a cost function that forbids nothing.
impl<L: Language, A: Analysis<L>, C: Cost, F> CostFunction<L, A> for CostFn<F, C>
where
    F: FnMut(&EGraph<L, A>, ENode<'_, L>, &[C]) -> C,
{
    type Cost = C;

    fn cost(&mut self, egraph: &EGraph<L, A>, node: ENode<'_, L>, children: &[C]) -> Result<Option<C>> {
        Ok(Some((self.0)(egraph, node, children)))
    }
}

/// What [`cost_fn`] returns.
#[derive(Clone, Copy, Debug)]
pub struct CostFn<F, C>(F, std::marker::PhantomData<C>);

/// Makes a cost function of a closure over the graph, a node and the costs of its children.
pub fn cost_fn<L: Language, A: Analysis<L>, C: Cost, F>(cost: F) -> CostFn<F, C>
where
    F: FnMut(&EGraph<L, A>, ENode<'_, L>, &[C]) -> C,
{
    CostFn(cost, std::marker::PhantomData)
}

/// The number of nodes of a term as a tree, or `u64::MAX` if that is more.
#[derive(Clone, Copy, Debug, Default)]
pub struct TreeSize;

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for TreeSize {
    type Cost = u64;

    #[inline]
    fn cost(&mut self, _: &EGraph<L, A>, _: ENode<'_, L>, children: &[u64]) -> Result<Option<u64>> {
        Ok(Some(children.iter().fold(1, |size, &child| size.saturating_add(child))))
    }
}

/// The number of nodes on the longest path from the top of a term to a leaf.
#[derive(Clone, Copy, Debug, Default)]
pub struct Depth;

impl<L: Language, A: Analysis<L>> CostFunction<L, A> for Depth {
    type Cost = u64;

    #[inline]
    fn cost(&mut self, _: &EGraph<L, A>, _: ENode<'_, L>, children: &[u64]) -> Result<Option<u64>> {
        Ok(Some(children.iter().max().map_or(1, |deepest| deepest.saturating_add(1))))
    }
}
