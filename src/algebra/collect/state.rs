//! What the collector knows while it works through one term, and the limits on that work.

use rustc_hash::FxHashMap;

use super::arena::{ExprArena, SignedExpr};
use super::sum::{Factors, Monomial, Sum};
use crate::accuracy::growth::Watch;
use crate::algebra::style::Readable;
use crate::numbers::{Budget, Rational};

/// How deep the search may recurse, which bounds the stack that it uses.
const MAX_DEPTH: usize = 40;

/// What a [`Factor`](super::sum::Factor) is a power of. It has a value everywhere.
///
/// A value that is known to be at most zero is stored negated, so that `nonnegative` is the only sign to track.
pub(super) struct Base {
    pub(super) expr: SignedExpr,
    pub(super) contents: Contents,
    pub(super) nonnegative: bool,
    pub(super) nonzero: bool,
}

/// What the collector can see inside a base.
pub(super) enum Contents {
    /// Nothing: the base is a variable or a function's result.
    Opaque,
    /// A positive number under a root.
    Number(Rational),
    /// Two or more terms with no common factor.
    Sum(Sum),
}

/// A known sign of a product of bases whose own signs are unknown. `(sqrt (* x y))` gives one for `x` and `y`.
#[derive(PartialEq)]
pub(super) struct ProductSign {
    pub(super) bases: Vec<usize>,
    /// Whether the product is negative, rather than positive, wherever it is not zero.
    pub(super) negative: bool,
}

/// The bases, expressions and caches for one term. Each step of the method adds its methods in a file of its own.
pub(super) struct Collector<'a> {
    pub(super) arena: ExprArena<'a>,
    pub(super) bases: Vec<Base>,
    /// Each base that is not a sum, as a monomial, by its node in the arena.
    pub(super) atoms: FxHashMap<usize, Monomial>,
    /// Each base that is a sum, as a monomial.
    pub(super) sums: FxHashMap<Sum, Monomial>,
    pub(super) product_signs: Vec<ProductSign>,
    /// Each base that is a sum, written over one denominator, once that has been tried. `None` records that it failed.
    pub(super) quotients: FxHashMap<usize, Option<Monomial>>,
    /// The best expression found so far for each sum.
    pub(super) emitted_sums: FxHashMap<Sum, SignedExpr>,
    /// The best expression found for each product.
    pub(super) emitted_products: FxHashMap<Factors, SignedExpr>,
    budget: &'a Budget,
    /// How many calls of [`nested`](Self::nested) are under way.
    depth: usize,
}

impl<'a> Collector<'a> {
    pub(super) fn new(budget: &'a Budget, readable: Readable, watch: Option<Watch<'a>>) -> Self {
        Self {
            arena: ExprArena::new(readable, watch),
            bases: Vec::new(),
            atoms: FxHashMap::default(),
            sums: FxHashMap::default(),
            product_signs: Vec::new(),
            quotients: FxHashMap::default(),
            emitted_sums: FxHashMap::default(),
            emitted_products: FxHashMap::default(),
            budget,
            depth: 0,
        }
    }

    /// Counts work, and gives `None` once there has been too much.
    pub(super) fn spend(&self, steps: usize) -> Option<()> {
        self.budget.spend(steps)
    }

    /// Runs `step` one level deeper, or gives `None` at the depth limit. All recursion passes through here.
    pub(super) fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }
}
