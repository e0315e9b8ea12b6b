//! Relations: real functions of named indices.

use std::fmt;

use eqsat::math::Rational;
use eqsat::{Atom, Literal, Symbol, define_language};

define_language! {
    /// An operator that sums has the indices that it sums over as its first children.
    pub enum Relational {
        /// A matrix with an index for its rows and one for its columns.
        Bind = "bind" / 3,
        Join = "join" / 2,
        Union = "union" / 2,
        Aggregate = "agg" / 2,
        /// The number of values of an index.
        Dimension = "dim" / 1,
        Minus = "minus" / 2,
        Contract = "contract" / 3,
        Dot = "dot" / 4,
        Masked = "masked" / 4,
        SquaredLoss = "sqloss" / 4,
        /// With children k, j, X and v, the entry j of `(mmchain X v)`, where k is the index of v.
        Chain = "chain" / 4,
        /// Stands for the index of a side of length 1.
        NoIndex = "_",
        Number(Rational),
        Index(Index),
        Matrix(Symbol),
    }
}

/// An index variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Index {
    /// Tells apart the indices of the input.
    pub number: u32,
    /// Tells apart the copies that renaming makes of one of those.
    pub primes: u32,
    /// The number of its values.
    pub length: usize,
}

/// The indices of the rows and columns of a matrix. A side of length 1 has none.
pub type Axes = [Option<Index>; 2];

/// The indices that a relation depends on, ascending.
pub type Schema = Vec<Index>;

impl Relational {
    /// The schema of a node over children with these schemas. That of an index is itself.
    pub fn schema(&self, children: &[&[Index]]) -> Schema {
        let summed_count = match self {
            Self::Index(index) => return vec![*index],
            Self::Chain => return children[1].to_vec(),
            Self::Dimension | Self::SquaredLoss => return Vec::new(),
            Self::Aggregate | Self::Contract | Self::Masked => 1,
            Self::Dot => 2,
            _ => 0,
        };
        let (summed, operands) = children.split_at(summed_count);
        let mut schema = operands.concat();
        schema.retain(|index| !summed.iter().any(|summed| summed.contains(index)));
        schema.sort_unstable();
        schema.dedup();
        schema
    }
}

impl Literal for Index {
    /// Only translation makes indices; rules match them with variables.
    fn from_atom(_: Atom<'_>) -> Option<Self> {
        None
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "i{}{}", self.number, "'".repeat(self.primes as usize))
    }
}
