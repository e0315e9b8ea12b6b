//! A limit on work that is a count of steps, so that results do not depend on the clock.

use std::cell::Cell;

use eqsat_engine::Interrupt;
use eqsat_engine::memory::check_room;

/// The memory that a step may keep: at most a term of a polynomial, and a copy of it.
const BYTES_FOR_EACH_STEP: usize = 128;
/// The steps between two checks that the system has memory for them.
const UNCHECKED_STEPS: usize = 1 << 13;

/// The steps that are left. One step is about one product of two terms with short coefficients.
pub(crate) struct Budget {
    left: Cell<usize>,
    /// Whether some work was left undone for lack of steps.
    has_refused: Cell<bool>,
    /// The steps that the last check for memory still covers.
    covered: Cell<usize>,
    interrupt: Option<Interrupt>,
}

impl Budget {
    pub(crate) fn new(steps: usize, interrupt: Option<&Interrupt>) -> Self {
        Self {
            left: Cell::new(steps),
            has_refused: Cell::new(false),
            covered: Cell::new(UNCHECKED_STEPS),
            interrupt: interrupt.cloned(),
        }
    }

    /// Pays for work before it is done. Gives `None`, and takes nothing, if that would overdraw the budget, the
    /// interrupt is raised, or memory is short.
    pub(crate) fn spend(&self, steps: usize) -> Option<()> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_raised) {
            return None;
        }
        let Some(left) = self.left.get().checked_sub(steps) else {
            self.has_refused.set(true);
            return None;
        };
        if steps > self.covered.get() {
            check_room(steps + UNCHECKED_STEPS, BYTES_FOR_EACH_STEP).ok()?;
            self.covered.set(steps + UNCHECKED_STEPS);
        }
        self.covered.set(self.covered.get() - steps);
        self.left.set(left);
        Some(())
    }

    /// Whether some work was left undone for lack of steps.
    pub(crate) fn has_refused(&self) -> bool {
        self.has_refused.get()
    }

    /// Runs `work` on at most `limit` steps and at most half of those left, so that one hopeless task cannot starve
    /// the tasks after it.
    pub(crate) fn portion<T>(&self, limit: usize, work: impl FnOnce() -> T) -> T {
        let portion = limit.min(self.left.get() / 2);
        let set_aside = self.left.get() - portion;
        self.left.set(portion);
        let result = work();
        self.left.set(self.left.get() + set_aside);
        result
    }
}
