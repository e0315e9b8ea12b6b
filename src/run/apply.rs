//! The write phase: puts a wave of matches into the graph, within the limits.

use super::StopReason;
use super::pass::Pass;
use super::state::{Flow, Halt};
use crate::rewrite::{Batch, Builder, Side};
use crate::{Analysis, Language};

/// A run leaves this much of its memory limit to the extraction that usually follows. That takes about twice
/// as much, but the search's memory is free by then.
const EXTRACTION_BYTES_PER_ID: usize = 12;

impl<L: Language, A: Analysis<L>> Pass<'_, '_, L, A> {
    /// How many matches can be built before the node limit needs another look. Folding may add a leaf for
    /// each node.
    pub fn matches_that_fit(&self, builder: Builder<'_>) -> usize {
        let room = self.run.node_limit.saturating_sub(self.run.egraph.committed_node_count());
        match builder.recipe.node_count() {
            0 => usize::MAX,
            nodes => (room / (2 * nodes)).max(usize::from(room > 0)),
        }
    }

    /// Applies a wave that had `fresh` matches before any sieve.
    pub fn apply(&mut self, fresh: usize, wave: &mut [Batch], is_sieved: bool) -> Flow {
        if fresh == 0 {
            return Ok(());
        }
        let flow = self.apply_untimed(wave, fresh, is_sieved);
        self.report.apply_time += self.run.clock.lap();
        flow?;
        self.run.check()?;
        if self.run.lacked_room && !self.run.merges_past_node_limit {
            Err(Halt::Stop(StopReason::NodeLimit))
        } else {
            Ok(())
        }
    }

    fn apply_untimed(&mut self, wave: &mut [Batch], fresh: usize, is_sieved: bool) -> Flow {
        for [a, b] in &self.rule.equalities {
            for batch in wave.iter_mut() {
                self.retain(batch, |pass, found| {
                    let has_room = pass.has_room()?;
                    let egraph = &mut *pass.run.egraph;
                    Ok(has_room && found.instantiate(egraph, a)? == found.instantiate(egraph, b)?)
                })?;
            }
        }
        match self.builder {
            Some(builder) => self.build(builder, wave, fresh, is_sieved),
            None => wave.iter().try_for_each(|batch| self.compute(batch)),
        }
    }

    /// Whether code that adds any number of nodes may run once more.
    fn has_room(&mut self) -> Flow<bool> {
        self.check_memory(0)?;
        let has_room = self.run.egraph.committed_node_count() < self.run.node_limit;
        self.run.lacked_room |= !has_room;
        Ok(has_room)
    }

    fn check_memory(&self, new_rows: usize) -> Flow {
        let spared = self.run.egraph.id_limit() * EXTRACTION_BYTES_PER_ID;
        let bytes = || self.run.egraph.memory_bytes_after(new_rows) + self.search.memory_bytes() + spared;
        let fits = self.run.byte_limit == usize::MAX || bytes() <= self.run.byte_limit;
        if fits { Ok(()) } else { Err(Halt::Stop(StopReason::MemoryLimit)) }
    }

    /// Adds a pattern's nodes for each match while the node limit allows, and then merges.
    fn build(&mut self, builder: Builder<'_>, wave: &mut [Batch], fresh: usize, is_sieved: bool) -> Flow {
        let room = self.run.node_limit.saturating_sub(self.run.egraph.committed_node_count());
        let nodes_each = builder.recipe.node_count();
        let new_rows = (fresh * nodes_each).min(room.saturating_add(nodes_each));
        self.check_memory(new_rows)?;
        self.run.egraph.reserve(new_rows, fresh.min(new_rows) * builder.recipe.wide_children)?;

        for batch in wave.iter_mut() {
            if !is_sieved {
                builder.begin(&self.run.egraph.store, batch);
            }
            let mut done = 0;
            while done < batch.len {
                let count = self.matches_that_fit(builder).min(batch.len - done);
                if count == 0 {
                    builder.look_up(&self.run.egraph.store, batch, done..batch.len, self.scratch);
                    self.run.lacked_room |= builder.has_missing(batch);
                    break;
                }
                self.tally.applications +=
                    builder.insert(&mut self.run.egraph.store, batch, done..done + count, self.scratch);
                self.run.egraph.analyze_changes();
                done += count;
            }
        }
        for batch in wave {
            self.tally.applications += builder.merge(&mut self.run.egraph.store, batch, self.scratch);
        }
        self.run.egraph.analyze_changes();
        Ok(())
    }

    /// Calls a dynamic rule for each match.
    fn compute(&mut self, batch: &Batch) -> Flow {
        self.for_each_match(batch, |pass, index, found| {
            if !pass.has_room()? {
                return Ok(());
            }
            let egraph = &mut *pass.run.egraph;
            let Some(result) = pass.rule.build(egraph, found)? else { return Ok(()) };
            let result =
                egraph.id(result.0).map_err(|error| error.context(format!("rule `{}`", pass.rule.name())))?;
            let store = &mut egraph.store;
            let built = store.log.as_ref().map(|log| {
                let added = log.last_added.filter(|&node| store.class_of(node) == store.find(result));
                added.unwrap_or(log.founders[result.index()])
            });
            if store.union(found.class(), result) {
                if let (Some(log), Some(rule), Some(built)) = (&mut store.log, pass.logged_as, built) {
                    pass.compiled.query.log_matches(
                        log,
                        batch,
                        &[index as u32],
                        rule,
                        Side::Built(built),
                        0..0,
                    );
                }
                egraph.analyze_changes();
                pass.tally.applications += 1;
            }
            Ok(())
        })
    }
}
