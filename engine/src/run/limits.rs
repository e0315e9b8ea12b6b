//! What bounds a run.

use std::time::{Duration, Instant};

use super::StopReason;
use super::interrupt::Interrupt;

/// The limits of one run. `None` lifts a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most iterations. The default is 30.
    pub iterations: Option<usize>,
    /// The most e-nodes, which one right side may pass. The default is 100,000.
    pub nodes: Option<usize>,
    /// The longest time. The default is a minute.
    pub time: Option<Duration>,
    /// The most bytes for the graph and the search. By default there is no limit.
    pub memory: Option<usize>,
}

impl Limits {
    /// No limit of any kind.
    pub const NONE: Self = Self { iterations: None, nodes: None, time: None, memory: None };

    /// These limits, with another on iterations.
    #[must_use]
    pub fn with_iterations(self, limit: impl Into<Option<usize>>) -> Self {
        Self { iterations: limit.into(), ..self }
    }

    /// These limits, with another on e-nodes.
    #[must_use]
    pub fn with_nodes(self, limit: impl Into<Option<usize>>) -> Self {
        Self { nodes: limit.into(), ..self }
    }

    /// These limits, with another on time.
    #[must_use]
    pub fn with_time(self, limit: impl Into<Option<Duration>>) -> Self {
        Self { time: limit.into(), ..self }
    }

    /// These limits, with another on bytes of memory.
    #[must_use]
    pub fn with_memory(self, limit: impl Into<Option<usize>>) -> Self {
        Self { memory: limit.into(), ..self }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::NONE.with_iterations(30).with_nodes(100_000).with_time(Duration::from_secs(60))
    }
}

/// Times the phases of a run and watches its deadline, with one reading of the clock for both.
#[derive(Debug)]
pub(super) struct Clock {
    started: Instant,
    last_reading: Instant,
    deadline: Option<Instant>,
    interrupt: Option<Interrupt>,
}

impl Clock {
    pub fn start(limit: Option<Duration>, interrupt: Option<Interrupt>) -> Self {
        let now = Instant::now();
        Self {
            started: now,
            last_reading: now,
            deadline: limit.and_then(|limit| now.checked_add(limit)),
            interrupt,
        }
    }

    /// The time since the last lap.
    pub fn lap(&mut self) -> Duration {
        let now = Instant::now();
        now - std::mem::replace(&mut self.last_reading, now)
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Why the run must stop, by the time of the last lap.
    pub fn alarm(&self) -> Option<StopReason> {
        self.alarm_at(self.last_reading)
    }

    /// Why the run must stop, by the time now.
    pub fn alarm_now(&self) -> Option<StopReason> {
        self.alarm_at(if self.deadline.is_some() { Instant::now() } else { self.last_reading })
    }

    fn alarm_at(&self, now: Instant) -> Option<StopReason> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_raised) {
            return Some(StopReason::Interrupted);
        }
        self.deadline.is_some_and(|deadline| now >= deadline).then_some(StopReason::TimeLimit)
    }
}
