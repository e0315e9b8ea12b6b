//! The threads that help a run.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::{Error, ErrorKind, Result};

/// How long the calling thread waits awake for its helpers: some tens of microseconds.
const SPINS: usize = 4000;
/// How long a helper waits awake for the next call.
const LINGER: Duration = Duration::from_micros(500);

/// The calling thread, and a pool of others where the caller asked for more than one.
///
/// The calling thread works too and is never handed over, because hosts' callbacks must run on it.
#[derive(Debug, Default)]
pub(crate) struct Workers {
    pool: Option<ThreadPool>,
    wakefulness: Arc<Wakefulness>,
}

/// Keeps helpers from sleeping between two calls, because waking one takes a good part of a call's time.
#[derive(Debug, Default)]
struct Wakefulness {
    calls: AtomicUsize,
    lingering_helpers: AtomicUsize,
}

impl Wakefulness {
    /// Runs the pool's jobs until no call has come for a while.
    fn linger(&self) {
        let (mut seen, mut since) = (self.calls.load(Relaxed), Instant::now());
        while since.elapsed() < LINGER {
            if rayon::yield_now() != Some(Yield::Executed) {
                std::thread::yield_now();
            }
            let calls = self.calls.load(Relaxed);
            if calls != std::mem::replace(&mut seen, calls) {
                since = Instant::now();
            }
        }
        self.lingering_helpers.fetch_sub(1, Relaxed);
    }
}

impl Workers {
    /// Starts or stops threads until `count` work, with the caller's.
    pub fn resize(&mut self, count: usize) -> Result<()> {
        let helpers = count.saturating_sub(1);
        if helpers != self.pool.as_ref().map_or(0, ThreadPool::current_num_threads) {
            let pool =
                (helpers > 0).then(|| ThreadPoolBuilder::new().num_threads(helpers).build()).transpose();
            let refused =
                |error| Error::new(ErrorKind::Limit, format!("cannot start {count} threads: {error}"));
            self.pool = pool.map_err(refused)?;
        }
        Ok(())
    }

    pub fn is_parallel(&self) -> bool {
        self.pool.is_some()
    }

    /// Does `work` on every item, in any order. The calling thread does `meanwhile` before it joins in.
    pub fn for_each_while<T: Send, R>(
        &self,
        items: &mut [T],
        work: impl Fn(&mut T) + Sync,
        meanwhile: impl FnOnce() -> R,
    ) -> R {
        let Some(pool) = self.pool.as_ref().filter(|_| items.len() > 1) else {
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
