//! The work that the analysis has put off until the next rebuild.

use super::{Id, NodeId};

#[derive(Clone, Debug, Default)]
pub(super) struct Worklists {
    /// `make` has seen the rows before this one.
    pub analyzed_rows: usize,
    /// Classes with data that their parents have not seen.
    pub changed: Vec<Id>,
    /// Nodes that need `make` again, because the ids or the data of their children changed.
    pub to_remake: Vec<NodeId>,
    /// Classes that need `modify`.
    pub to_modify: Vec<Id>,
    /// Set once the analysis is known to have no `modify` of its own.
    pub skips_modify: bool,
    /// Set during `modify`, where a rebuild would recurse.
    pub is_modifying: bool,
    /// How many times any class's data has changed. A run is not saturated while this grows.
    pub data_changes: u64,
}

impl Worklists {
    #[inline]
    pub fn modify_later(&mut self, classes: &[Id]) {
        if !self.skips_modify {
            self.to_modify.extend_from_slice(classes);
        }
    }

    pub fn len(&self) -> usize {
        self.changed.len() + self.to_remake.len() + self.to_modify.len()
    }
}

/// A node that was found to equal a leaf.
#[derive(Clone, Debug)]
pub(super) struct Fold<L> {
    pub node: NodeId,
    pub leaf: L,
    /// The constants that its children had then. Kept for proofs only.
    pub arguments: Vec<Option<L>>,
}
