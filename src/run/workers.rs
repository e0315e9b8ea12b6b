//! The threads that help a run.

use std::sync::Mutex;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Error, ErrorKind, Result};

/// The calling thread, and a pool of others where the caller asked for more than one.
///
/// The calling thread works too and is never handed over, because hosts' callbacks must run on it.
#[derive(Debug, Default)]
pub(super) struct Workers(Option<ThreadPool>);

impl Workers {
    /// Starts or stops threads until `count` work, with the caller's.
    pub fn resize(&mut self, count: usize) -> Result<()> {
        let helpers = count.saturating_sub(1);
        if helpers != self.0.as_ref().map_or(0, ThreadPool::current_num_threads) {
            let pool =
                (helpers > 0).then(|| ThreadPoolBuilder::new().num_threads(helpers).build()).transpose();
            let refused =
                |error| Error::new(ErrorKind::Limit, format!("cannot start {count} threads: {error}"));
            self.0 = pool.map_err(refused)?;
        }
        Ok(())
    }

    pub fn is_parallel(&self) -> bool {
        self.0.is_some()
    }

    /// Does `work` on every item, in any order.
    pub fn for_each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) + Sync) {
        let Some(pool) = self.0.as_ref().filter(|_| items.len() > 1) else {
            return items.iter_mut().for_each(work);
        };
        let helpers = pool.current_num_threads().min(items.len() - 1);
        let queue = Mutex::new(items.iter_mut());
        let drain = || std::iter::from_fn(|| queue.lock().ok()?.next()).for_each(&work);
        pool.in_place_scope(|scope| {
            (0..helpers).for_each(|_| scope.spawn(|_| drain()));
            drain();
        });
    }
}
