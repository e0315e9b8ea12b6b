//! The types by which the compiler finds a value of the wrong kind.

use std::ops::BitOr;

/// The kinds of [`Value`](crate::theory::Value) that an expression may have, as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Type(u8);

impl Type {
    pub const NUMBER: Self = Self(1 << 0);
    pub const TRUTH: Self = Self(1 << 1);
    pub const SYMBOL: Self = Self(1 << 2);
    pub const SET: Self = Self(1 << 3);
    pub const LIST: Self = Self(1 << 4);
    pub const COLLECTION: Self = Self(Self::SET.0 | Self::LIST.0);
    /// What the constant of a class can be.
    pub const CONSTANT: Self = Self(Self::NUMBER.0 | Self::TRUTH.0);
    /// What a leaf or a member of a set can be.
    pub const LEAF: Self = Self(Self::CONSTANT.0 | Self::SYMBOL.0);
    pub const ANY: Self = Self(Self::LEAF.0 | Self::COLLECTION.0);

    /// Whether some value has both types.
    pub fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::NUMBER => "a number",
            Self::TRUTH => "a truth value",
            Self::SYMBOL => "a symbol",
            Self::SET => "a set",
            Self::CONSTANT => "a constant",
            Self::LIST => "a list",
            Self::COLLECTION => "a set or a list",
            _ if self.overlaps(Self::COLLECTION) => "a value",
            _ => "a constant or a symbol",
        }
    }
}

impl BitOr for Type {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}
