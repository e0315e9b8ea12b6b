//! Typed indices.

use std::fmt;

/// Names an e-class of one graph and of its copies.
///
/// An id stays valid for the life of the graph. After merges, several ids name one class, and
/// [`find`](super::EGraph::find) gives the canonical one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub(crate) u32);

/// Names an e-node of one graph, until that graph is next changed. The older of two nodes has the lower id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(crate) u32);

macro_rules! index_type {
    ($name:ident) => {
        impl $name {
            /// The id as an index into a side table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for u32 {
            #[inline]
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}
index_type!(Id);
index_type!(NodeId);
