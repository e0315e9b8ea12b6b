//! The threads that help a run.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{mem, process};

use once_cell::race::OnceBox;
use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

/// How long the calling thread waits awake for its helpers: some tens of microseconds.
const SPINS: usize = 4000;
/// How long a helper waits awake for the next call.
const LINGER: Duration = Duration::from_micros(500);

/// The calling thread, and a pool of others where the caller asked for more than one.
///
/// The calling thread works too and is never handed over, because hosts' callbacks must run on it.
/// The others start when there is first work for them, and have ended once this is dropped.
#[derive(Debug)]
pub(crate) struct Workers {
    helper_count: usize,
    /// Holds `None` if the system refused the threads. The calling thread then does all, to the same result.
    pool: OnceLock<Option<ThreadPool>>,
    threads: Mutex<Vec<JoinHandle<()>>>,
    /// The process that has the threads. A child that a hook forked has none.
    process: u32,
    wakefulness: Arc<Wakefulness>,
}

/// Keeps helpers from sleeping between two calls, because waking one takes a good part of a call's time.
#[derive(Debug, Default)]
struct Wakefulness {
    calls: AtomicUsize,
    lingering_helpers: AtomicUsize,
    is_over: AtomicBool,
}

impl Wakefulness {
    /// Runs the pool's jobs until no call has come for a while.
    fn linger(&self) {
        let (mut seen, mut since) = (self.calls.load(Relaxed), Instant::now());
        while since.elapsed() < LINGER && !self.is_over.load(Relaxed) {
            if rayon::yield_now() != Some(Yield::Executed) {
                thread::yield_now();
            }
            let calls = self.calls.load(Relaxed);
            if calls != mem::replace(&mut seen, calls) {
                since = Instant::now();
            }
        }
        self.lingering_helpers.fetch_sub(1, Relaxed);
    }
}

impl Workers {
    /// `count` includes the calling thread.
    pub fn new(count: usize) -> Self {
        let helper_count = count.saturating_sub(1);
        let process = if helper_count > 0 { process::id() } else { 0 };
        let (pool, threads, wakefulness) = Default::default();
        Self { helper_count, pool, threads, process, wakefulness }
    }

    /// The calling thread alone.
    pub fn none() -> &'static Self {
        static NONE: OnceBox<Workers> = OnceBox::new();
        NONE.get_or_init(|| Box::new(Self::new(1)))
    }

    pub fn count(&self) -> usize {
        1 + self.helper_count
    }

    pub fn is_parallel(&self) -> bool {
        self.helper_count > 0
    }

    fn has_threads_here(&self) -> bool {
        self.is_parallel() && self.process == process::id()
    }

    fn pool(&self) -> Option<&ThreadPool> {
        // The pool would not wait for threads of its own making to end.
        let spawn = |helper: rayon::ThreadBuilder| {
            let thread = thread::Builder::new().spawn(|| helper.run())?;
            self.threads.lock().unwrap_or_else(PoisonError::into_inner).push(thread);
            Ok(())
        };
        let start =
            || ThreadPoolBuilder::new().num_threads(self.helper_count).spawn_handler(spawn).build().ok();
        self.pool.get_or_init(start).as_ref()
    }

    /// Does `work` on every item, in any order.
    pub fn for_each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        self.for_each_while(items, work, || ());
    }

    /// As [`for_each`](Self::for_each), but the calling thread does `meanwhile` before it joins in.
    pub fn for_each_while<T: Send, R>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) + Sync,
        meanwhile: impl FnOnce() -> R,
    ) -> R {
        let is_shared = items.len() > 1 && self.has_threads_here();
        let Some(pool) = is_shared.then(|| self.pool()).flatten() else {
            let result = meanwhile();
            items.iter_mut().for_each(work);
            return result;
        };
        let helpers = pool.current_num_threads().min(items.len());
        let (queue, finished) = (Mutex::new(items.iter_mut()), AtomicUsize::new(0));
        self.wakefulness.calls.fetch_add(1, Relaxed);
        while self.wakefulness.lingering_helpers.load(Relaxed) < helpers {
            self.wakefulness.lingering_helpers.fetch_add(1, Relaxed);
            let wakefulness = Arc::clone(&self.wakefulness);
            pool.spawn(move || wakefulness.linger());
        }
        pool.in_place_scope(|scope| {
            // The two sides start from opposite ends, so an item tends to stay in one core's cache.
            for _ in 0..helpers {
                scope.spawn(|_| {
                    std::iter::from_fn(|| queue.lock().ok()?.next_back()).for_each(&work);
                    finished.fetch_add(1, Relaxed);
                });
            }
            let result = meanwhile();
            std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(&work);
            // The scope would put this thread to sleep, and waking takes longer than an item does.
            (0..SPINS).take_while(|_| finished.load(Relaxed) < helpers).for_each(|_| std::hint::spin_loop());
            result
        })
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let threads = mem::take(self.threads.get_mut().unwrap_or_else(PoisonError::into_inner));
        if !self.has_threads_here() {
            // In a forked child, ending the pool would wait for locks and threads that are its parent's.
            return mem::forget((self.pool.take(), threads));
        }
        self.wakefulness.is_over.store(true, Relaxed);
        self.pool.take();
        // A helper's panic has reached the calling thread already.
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}
