//! Puts the analysis off while nothing reads it, and catches it up in one pass.

use super::{Analysis, EGraph, Id, NodeId};
use crate::memory::{filled, reserve};
use crate::{Language, Result};

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Whether a run has [left the analysis](Self::defer_analysis) to the next
    /// [`rebuild`](Self::rebuild). Until then a class's data is true, but may tell less than it could.
    pub fn has_deferred_analysis(&self) -> bool {
        self.deferred.is_some()
    }

    /// Makes a rebuilt graph behave as one with an inert analysis. That must add nothing to the graph, and `unknown`
    /// must give data that tells nothing.
    pub fn defer_analysis(&mut self, unknown: fn() -> A::Data) -> Result<()> {
        if self.is_rebuilt() && !self.is_inert() {
            // The classes that come later all share this last entry.
            reserve(&mut self.data, 1)?;
            self.data.push(unknown());
            (self.store.unjoined, self.deferred) = (None, Some(unknown));
        }
        Ok(())
    }

    /// Shows a deferred analysis every merge and every row. What follows from that is left for rebuilding.
    pub fn resume_analysis(&mut self) -> Result<()> {
        let Some(unknown) = self.deferred else { return Ok(()) };
        let (known_ids, ids) = (self.data.len() - 1, self.id_limit());
        reserve(&mut self.data, ids - known_ids)?;
        let mut is_read = filled(false, ids)?;
        self.data.resize_with(ids, unknown);
        let absorbed = (0..known_ids as u32).map(Id).filter(|&id| self.store.classes.is_absorbed(id));
        (self.store.unjoined, self.deferred) = (Some(absorbed.collect()), None);
        self.analyze_changes();

        // Children are mostly older than their parents. Only a class that changes after a row has read it needs
        // its parents made again.
        self.worklists.changed.clear();
        for node in (0..self.store.rows.len() as u32).map(NodeId) {
            let row = self.store.rows[node.index()];
            if !row.is_dead() {
                self.store.children(&row).iter().for_each(|&child| is_read[self.find(child).index()] = true);
                let queued = self.worklists.changed.len();
                self.remake(node);
                if !is_read[self.find(row.class).index()] {
                    self.worklists.changed.truncate(queued);
                }
            }
        }
        Ok(())
    }
}
