//! When the exact search has to stop.

use std::time::{Duration, Instant};

/// A deadline and an interrupt.
#[derive(Clone, Copy)]
pub(super) struct Clock<'a> {
    deadline: Option<Instant>,
    pub interrupted: &'a dyn Fn() -> bool,
}

impl<'a> Clock<'a> {
    /// A limit too far off for the system's clock is no limit.
    pub fn start(limit: Option<Duration>, interrupted: &'a dyn Fn() -> bool) -> Self {
        Self { deadline: limit.and_then(|limit| Instant::now().checked_add(limit)), interrupted }
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_up(&self) -> bool {
        (self.interrupted)() || self.remaining() == Some(Duration::ZERO)
    }

    /// A clock that is up after `limit`, or with this one.
    pub fn at_most(&self, limit: Duration) -> Self {
        Self::start(Some(self.remaining().map_or(limit, |remaining| remaining.min(limit))), self.interrupted)
    }

    /// A clock with half of the time that is left.
    pub fn half(&self) -> Self {
        Self::start(self.remaining().map(|remaining| remaining / 2), self.interrupted)
    }
}
