//! How far a run has come through its schedule.

use crate::Symbol;
use crate::rewrite::{PhaseRules, Step};

/// A loop that is under way.
#[derive(Clone, Copy, Debug)]
struct Pass {
    /// The passes that may follow this one.
    remaining: Option<usize>,
    /// [`Progress::changes`] when it began.
    changes_before: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    step: usize,
    /// The iterations of that step so far.
    iterations: usize,
    /// Innermost last.
    passes: Vec<Pass>,
    /// Counts the iterations and restarts that made a difference. A loop ends after a pass that adds nothing to it.
    changes: usize,
    changes_at_restart: usize,
    /// The steps before this one have begun at some time.
    begun: usize,
    /// Whether the node limit has made some phase give way to a restart.
    pub was_cut_short: bool,
}

/// What a run does next.
pub(super) enum Next<'s> {
    /// An iteration of these rules.
    Iterate(&'s PhaseRules),
    Restart,
    End,
}

impl Progress {
    /// Goes on to the next iteration and counts it, or to a restart. After the last step it stays where it was, so a
    /// run that is resumed goes on with that.
    pub fn next<'s>(&mut self, steps: &'s [Step]) -> Next<'s> {
        // A run may be resumed with other rules, though it should not be.
        self.step = self.step.min(steps.len() - 1);
        loop {
            match &steps[self.step] {
                Step::Phase(phase) if phase.iterations.is_none_or(|limit| self.iterations < limit) => {
                    self.iterations += 1;
                    self.begun = self.begun.max(self.step + 1);
                    return Next::Iterate(phase);
                }
                Step::Restart if self.iterations == 0 => {
                    self.iterations = 1;
                    return Next::Restart;
                }
                _ if self.advance(steps) => {}
                _ => return Next::End,
            }
        }
    }

    /// Moves on to the next phase or restart, and says whether there is one.
    pub fn advance(&mut self, steps: &[Step]) -> bool {
        let mut later = Self { iterations: 0, ..self.clone() };
        loop {
            later.step = match (&steps[later.step], later.passes.last_mut()) {
                (&Step::Loop(passes), _) => {
                    later.passes.push(Pass {
                        remaining: passes.map(|passes| passes - 1),
                        changes_before: later.changes,
                    });
                    later.step + 1
                }
                (&Step::End(first), Some(pass))
                    if pass.remaining != Some(0) && pass.changes_before != later.changes =>
                {
                    *pass = Pass {
                        remaining: pass.remaining.map(|passes| passes - 1),
                        changes_before: later.changes,
                    };
                    first + 1
                }
                (Step::End(_), _) => {
                    later.passes.pop();
                    later.step + 1
                }
                (Step::Phase(_) | Step::Restart, _) => later.step + 1,
            };
            match steps.get(later.step) {
                None => return false,
                Some(Step::Loop(_) | Step::End(_)) => {}
                Some(Step::Phase(_) | Step::Restart) => {
                    *self = later;
                    return true;
                }
            }
        }
    }

    /// Passes over the phases before the next restart, and says whether there is one. The graph counts as changed.
    pub fn skip_to_restart(&mut self, steps: &[Step]) -> bool {
        let mut later = Self { changes: self.changes + 1, was_cut_short: true, ..self.clone() };
        while later.advance(steps) {
            if matches!(steps[later.step], Step::Restart) {
                *self = later;
                return true;
            }
        }
        false
    }

    /// At the end of a schedule, whether that is a loop whose last pass changed nothing.
    pub fn has_settled(&self, steps: &[Step]) -> bool {
        matches!(steps.last(), Some(Step::End(_)))
            && self.passes.first().is_some_and(|pass| pass.changes_before == self.changes)
    }

    pub fn note_change(&mut self) {
        self.changes += 1;
    }

    /// A restart from the same terms as the last one undoes all that happened between them.
    pub fn note_restart(&mut self, has_new_terms: bool) {
        self.changes = if has_new_terms { self.changes + 1 } else { self.changes_at_restart };
        self.changes_at_restart = self.changes;
    }

    /// The names of the phases that come after the furthest that has begun.
    pub fn skipped_phases(&self, steps: &[Step]) -> Vec<Symbol> {
        let name = |step: &Step| if let Step::Phase(phase) = step { phase.name.clone() } else { None };
        steps.iter().skip(self.begun).filter_map(name).collect()
    }
}
