//! The kinds of identity that a caller can allow, or leave out with their rule groups.

/// One kind of identity beyond those of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Laws {
    /// Rational powers and absolute values, and `fmin`, `fmax` and `copysign` where a sign decides them.
    Radical,
    /// Exponentials, logarithms, and powers of a positive base.
    Exponential,
    /// Hyperbolic functions, as exponentials.
    Hyperbolic,
    /// Sines, cosines and tangents of sums, multiples, rational multiples of π, and inverse functions.
    Circular,
    /// `Γ(x + 1) = x Γ(x)`, `Γ(1) = 1` and `Γ(1/2) = √π`.
    Gamma,
    /// A comparison depends only on the sign of the difference of its operands.
    Order,
}

/// The kinds of identity that are allowed, with one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct LawSet(u8);

impl LawSet {
    pub(super) const NONE: Self = Self(0);

    pub(super) fn with(self, laws: Laws) -> Self {
        Self(self.0 | 1 << laws as u8)
    }

    pub(super) fn contains(self, laws: Laws) -> bool {
        self == self.with(laws)
    }
}
