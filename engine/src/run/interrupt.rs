//! Stopping long work from outside.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The shortest and longest pauses between two polls.
const MIN_PAUSE: Duration = Duration::from_millis(10);
const MAX_PAUSE: Duration = Duration::from_millis(200);
/// A pause is this many times as long as the poll before it, which may have waited for an interpreter's lock.
const PAUSE_PER_POLL: u32 = 20;

/// A flag that stops runs from another thread or a signal handler. Clones share it, and it stays raised until
/// it is [`reset`](Self::reset).
#[derive(Clone, Default)]
pub struct Interrupt {
    flag: Arc<AtomicBool>,
    poll: Option<Arc<Poll>>,
}

struct Poll {
    parent: Interrupt,
    should_stop: AssertUnwindSafe<Box<dyn Fn() -> bool + Send + Sync>>,
    thread: usize,
    created: Instant,
    /// When to ask next, in microseconds since `created`.
    due: AtomicU64,
}

/// A number that no other live thread has. `thread::current` would allocate on a host's thread, and never free.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

impl Interrupt {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new flag, which counts as raised while this one is, and is raised when `should_stop` says so.
    ///
    /// [`is_raised`](Self::is_raised) asks it about every 10 ms, and only on the thread that made this call. So a
    /// host can handle its signals or events there, while that thread is busy with a run.
    #[must_use]
    pub fn or_poll(&self, should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        let poll = Poll {
            parent: self.clone(),
            should_stop: AssertUnwindSafe(Box::new(should_stop)),
            thread: this_thread(),
            created: Instant::now(),
            due: AtomicU64::new(MIN_PAUSE.as_micros() as u64),
        };
        Self { flag: Arc::default(), poll: Some(Arc::new(poll)) }
    }

    /// Asks every run that watches this flag to stop.
    pub fn raise(&self) {
        self.flag.store(true, Relaxed);
    }

    /// Lowers the flag.
    pub fn reset(&self) {
        self.flag.store(false, Relaxed);
    }

    /// Whether the flag is raised. Long work asks this often, also while it waits for other threads.
    pub fn is_raised(&self) -> bool {
        std::iter::successors(Some(self), |child| Some(&child.poll.as_ref()?.parent)).any(|interrupt| {
            if !interrupt.flag.load(Relaxed) && interrupt.poll.as_deref().is_some_and(Poll::ask_if_due) {
                interrupt.raise();
            }
            interrupt.flag.load(Relaxed)
        })
    }
}

impl fmt::Debug for Interrupt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Interrupt").field(&self.flag).finish()
    }
}

impl Poll {
    fn ask_if_due(&self) -> bool {
        if self.thread != this_thread() {
            return false;
        }
        let before = self.created.elapsed();
        if (before.as_micros() as u64) < self.due.load(Relaxed) {
            return false;
        }
        let stops = (*self.should_stop)();
        let after = self.created.elapsed();
        let pause = ((after - before) * PAUSE_PER_POLL).clamp(MIN_PAUSE, MAX_PAUSE);
        self.due.store((after + pause).as_micros() as u64, Relaxed);
        stops
    }
}
