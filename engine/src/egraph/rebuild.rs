//! Rebuilding: congruence and the analysis, driven to a common fixed point.

use super::{Analysis, EGraph, Fault};
use crate::workers::Workers;
use crate::{Language, Result};

impl<L: Language, A: Analysis<L>> EGraph<L, A> {
    /// Draws the consequences of all additions and merges: congruent nodes become one, and the analysis
    /// reaches its fixed point. Costs nothing on a graph that is rebuilt.
    ///
    /// After an error from the analysis, congruence holds and the rest of the work stays pending.
    pub fn rebuild(&mut self) -> Result<()> {
        self.resume_analysis()?;
        self.rebuild_until(Workers::none(), &mut |_| false)
    }

    /// Whether [`rebuild`](Self::rebuild) has nothing to do, apart from a [deferred](Self::has_deferred_analysis) analysis.
    pub fn is_rebuilt(&self) -> bool {
        self.store.is_congruent() && self.folds.is_empty() && self.worklists.len() == 0
    }

    /// Rebuilds, but leaves the analysis short of its fixed point once `should_stop` says so.
    pub(crate) fn rebuild_until(
        &mut self,
        workers: &Workers,
        should_stop: &mut dyn FnMut(&Self) -> bool,
    ) -> Result<()> {
        let mut outcome = Ok(());
        loop {
            let repaired = (!self.is_inert()).then_some(&mut self.worklists.to_remake);
            self.store.restore_congruence(repaired, workers);
            self.analyze_changes();
            if let Some(Fault::Failed(error)) = self.analysis.fault() {
                outcome = outcome.and(Err(error));
            }
            if self.is_rebuilt() || self.worklists.is_modifying || outcome.is_err() || should_stop(self) {
                return outcome;
            }
            // Each of these may merge classes or change data, so congruence comes first again afterwards.
            outcome = if !self.folds.is_empty() {
                self.add_folded_leaves()
            } else if !self.worklists.changed.is_empty() || !self.worklists.to_remake.is_empty() {
                self.remake_parents(workers, should_stop);
                Ok(())
            } else {
                self.modify_classes(should_stop)
            };
        }
    }

    /// Counts the nodes added, the merges and the changes of data. Two readings with no [`compact`](Self::compact)
    /// between them are equal only if nothing happened to the graph.
    pub(crate) fn change_counts(&self) -> (usize, usize, u64) {
        (self.store.rows.len(), self.store.classes.merge_count(), self.worklists.data_changes)
    }

    /// What counts against a limit on nodes: those that the graph has, its pending constants, and the children of
    /// long nodes.
    pub(crate) fn size_for_limit(&self) -> usize {
        self.node_count() + self.folds.len() + self.store.weight_of_children()
    }

    /// Reclaims dead rows, unless pending work refers to rows by number.
    pub(crate) fn compact(&mut self, workers: &Workers) {
        if self.is_rebuilt() {
            self.store.compact(workers);
            self.worklists.analyzed_rows = self.store.rows.len();
        }
    }
}
