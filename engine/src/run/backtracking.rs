//! The turn of a rule that backtracks: its matches come one at a time, on the calling thread.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::apply::Applier;
use super::state::{Flow, Halt, stop_for};
use super::turn::HELD_BYTES;
use super::{Allowance, StopReason};
use crate::rewrite::template::Template;
use crate::rewrite::{Advance, Backtracker, ClassIndex, Found};
use crate::{Analysis, Language};

/// A search may take this many steps for each node of the run's limit. A pattern over the children of one long node can
/// have more ways to match than there is time for, and yet add no node, so no other limit need ever strike.
const STEPS_PER_NODE: usize = 1000;
/// Under a smaller limit on nodes, a search still gets as many steps as under this one.
const MIN_NODES_FOR_STEPS: usize = 10_000;
/// What a match costs beyond the search for it, in steps: this much, and one for each member of its runs.
const STEPS_PER_MATCH: usize = 16;

/// What one rule searches.
pub(super) struct Backtracking<'a, L> {
    pub index: &'a ClassIndex,
    pub template: &'a Template<L>,
    /// A match whose rows are all stamped no later than this has been applied already.
    pub applied_epoch: u32,
}

impl<L: Language, A: Analysis<L>> Applier<'_, '_, L, A> {
    /// Applies the matches of a search. If there are more than the allowance, it applies none and reports a ban.
    pub fn backtrack_and_apply(&mut self, search: &Backtracking<'_, L>, allowance: Allowance) -> Flow {
        if let Allowance::AtMost(limit) = allowance {
            let (mut held, mut held_bytes) = (Vec::new(), 0);
            self.for_each_found(search, |this, found| {
                held_bytes += found.map_or(0, Found::memory_bytes);
                held.extend(found.filter(|_| held_bytes <= HELD_BYTES).cloned());
                Ok(if this.report.matches > limit {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            })?;
            self.run.report.search_time += self.run.clock.lap();
            if self.report.matches > limit {
                self.report.bans = 1;
                return Ok(());
            }
            if held_bytes <= HELD_BYTES {
                let applied = held.iter().try_for_each(|found| self.apply_found(search.template, found));
                return self.finish_applying(applied);
            }
            self.report.matches = 0;
        }
        let applied = self.for_each_found(search, |this, found| {
            found.map_or(Ok(()), |found| this.apply_found(search.template, found)).map(ControlFlow::Continue)
        });
        self.finish_applying(applied)
    }

    /// Counts each match that meets the rule's conditions, and shows it to `visit` if it is new.
    fn for_each_found(
        &mut self,
        &Backtracking { index, template, applied_epoch }: &Backtracking<'_, L>,
        mut visit: impl FnMut(&mut Self, Option<&Found>) -> Flow<ControlFlow<()>>,
    ) -> Flow {
        let (rule, variables) = (self.rule, self.rule.all_variables());
        let step_limit = self.run.node_limit.max(MIN_NODES_FOR_STEPS).saturating_mul(STEPS_PER_NODE);
        let mut search =
            Backtracker::new(index, self.run.egraph, template, variables, &rule.constants_needed);
        let mut found = search.blank_match();
        loop {
            let stamp = match search.advance() {
                Advance::Found(stamp) => stamp,
                Advance::Done => return Ok(()),
                Advance::Paused => {
                    stop_for(self.run.clock.alarm_now())?;
                    stop_for((search.steps > step_limit).then_some(StopReason::NodeLimit))?;
                    continue;
                }
            };
            search.write(&mut found);
            search.steps += STEPS_PER_MATCH + found.id_count();
            if rule.has_conditions() {
                self.canonicalize(&mut found);
                let holds = rule
                    .conditions_hold(self.run.egraph, &found.as_match(variables))
                    .map_err(Halt::Failed)?;
                // A condition may be the caller's own, and slow.
                self.poll_clock()?;
                if !holds {
                    continue;
                }
                // Applying it needs the ids that its rows still have.
                search.write(&mut found);
            }
            self.report.matches += 1;
            if visit(self, (stamp > applied_epoch).then_some(&found))?.is_break() {
                return Ok(());
            }
        }
    }

    fn canonicalize(&self, found: &mut Found) {
        found.map_ids(|id| self.run.egraph.find(id));
    }

    fn apply_found(&mut self, template: &Template<L>, stale: &Found) -> Flow {
        let (variables, mut canonical) = (self.rule.all_variables(), Cow::Borrowed(stale));
        if !stale.all_ids(|id| self.run.egraph.find(id) == id) {
            self.canonicalize(canonical.to_mut());
        }
        let found = canonical.as_match(variables);
        let mut holds = true;
        for sides in self.rule.equalities() {
            holds = holds && self.are_equal(sides, &found)?;
        }
        if holds {
            self.fire(template, [&stale.as_match(variables), &found])?;
        }
        self.poll_clock()?;
        self.check_after_applying()
    }
}
