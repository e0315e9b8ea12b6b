//! The bound on the work for one equation.
//!
//! The checker keeps its own counter on purpose: what it can verify must not depend on how the algebra counts.

use std::cell::Cell;

use eqsat_engine::Interrupt;
use eqsat_engine::memory::check_room;

/// The units between two looks at the interrupt and at the memory that is left: some milliseconds.
const POLL_INTERVAL: usize = 1 << 15;
/// An upper estimate of what a unit of work allocates, with the copies that are made of it.
const BYTES_PER_UNIT: usize = 512;

/// Counts work in units of about one operation on small numbers. The count is the same on every machine.
pub(super) struct Work<'a> {
    used: Cell<usize>,
    limit: Cell<usize>,
    has_run_short: Cell<bool>,
    interrupt: Option<&'a Interrupt>,
}

impl<'a> Work<'a> {
    pub(super) fn new(limit: usize, interrupt: Option<&'a Interrupt>) -> Self {
        Self { used: Cell::new(0), limit: Cell::new(limit), has_run_short: Cell::new(false), interrupt }
    }

    /// Counts `units` of work. If fewer are left, it uses those up and gives `None`. After an interrupt, or when
    /// memory is short, all later calls give `None`.
    pub(super) fn spend(&self, units: usize) -> Option<()> {
        let (before, limit) = (self.used.get(), self.limit.get());
        let after = before.saturating_add(units);
        self.used.set(after.min(limit).max(before));
        let must_stop = || {
            self.interrupt.is_some_and(Interrupt::is_raised)
                || check_room(POLL_INTERVAL + units, BYTES_PER_UNIT).is_err()
        };
        if after / POLL_INTERVAL != before / POLL_INTERVAL && after <= limit && must_stop() {
            self.used.set(usize::MAX);
        }
        if after > limit {
            self.has_run_short.set(true);
            return None;
        }
        Some(())
    }

    /// Whether anything was given up for lack of work, if only within its portion.
    pub(super) fn has_run_short(&self) -> bool {
        self.has_run_short.get()
    }

    /// Whether nothing is left of the current portion, or outside any portion, of the whole.
    pub(super) fn is_spent(&self) -> bool {
        self.used.get() >= self.limit.get()
    }

    /// Lets `attempt` use at most `units` of what is left.
    pub(super) fn portion<T>(&self, units: usize, attempt: impl FnOnce() -> T) -> T {
        let limit = self.limit.get();
        self.limit.set(limit.min(self.used.get().saturating_add(units)));
        let outcome = attempt();
        self.limit.set(limit);
        outcome
    }
}
