//! The threads that help a run.
//!
//! A run shares work thousands of times a second, and must never wait for a helper that has not begun: on a busy
//! machine that would take a time slice each time. General pools do wait, so this one is the engine's own.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, RwLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{fmt, hint, iter, mem, process};

use once_cell::race::OnceBox;

/// How long the calling thread waits awake for a helper to finish: some tens of microseconds.
const SPINS: usize = 4000;
/// How long a helper waits awake for the next call. Waking one takes a good part of a call's time.
const LINGER: Duration = Duration::from_micros(500);

/// The calling thread, and others where the caller asked for more than one.
///
/// The calling thread works too and is never handed over, because hosts' callbacks must run on it.
/// The others start when there is first work for them, and have ended once this is dropped.
pub struct Workers {
    helper_count: usize,
    /// Fewer than were asked for if the system refused some. The result is the same.
    helpers: OnceLock<Vec<JoinHandle<()>>>,
    /// The process that has the threads. A child that a hook forked has none.
    process: u32,
    /// `None` without helpers.
    board: Option<Arc<Board>>,
}

type Task<'a> = &'a (dyn Fn() + Sync);

/// Where helpers find their work.
#[derive(Default)]
struct Board {
    /// A helper holds the read lock for as long as it runs the task.
    task: RwLock<Option<Task<'static>>>,
    /// Whether some call has posted the task. A call inside that one, or beside it, gets no help.
    is_taken: AtomicBool,
    chore: Mutex<Option<Box<dyn FnOnce() + Send>>>,
    /// Goes up with each task and chore.
    news: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
    is_over: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Board {
    /// A helper's whole life.
    fn serve(&self) {
        let (mut seen, mut idle_since) = (0, Instant::now());
        while !self.is_over.load(SeqCst) {
            let news = self.news.load(SeqCst);
            if news != mem::replace(&mut seen, news) {
                self.run_task();
                let chore = lock(&self.chore).take();
                chore.into_iter().for_each(|chore| chore());
                idle_since = Instant::now();
            } else if idle_since.elapsed() < LINGER {
                thread::yield_now();
            } else {
                thread::park();
            }
        }
    }

    fn run_task(&self) {
        let task = self.task.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(Err(payload)) = task.map(|task| panic::catch_unwind(AssertUnwindSafe(task))) {
            *lock(&self.panic) = Some(payload);
        }
    }

    fn announce(&self, helpers: &[JoinHandle<()>]) {
        self.news.fetch_add(1, SeqCst);
        helpers.iter().for_each(|helper| helper.thread().unpark());
    }

    /// Lets helpers run `task` while this thread runs `own`. Returns once those that began it have finished.
    #[allow(unsafe_code)]
    fn share<R>(&self, helpers: &[JoinHandle<()>], task: Task<'_>, own: impl FnOnce() -> R) -> R {
        if self.is_taken.swap(true, SeqCst) {
            return own();
        }
        let posting = Posting(self);
        // SAFETY: helpers use the task only under the read lock. `posting` takes the write lock and removes the task
        // before this function returns or unwinds, so no use outlives the borrow.
        let task = unsafe { mem::transmute::<Task<'_>, Task<'static>>(task) };
        *self.task.write().unwrap_or_else(PoisonError::into_inner) = Some(task);
        self.announce(helpers);
        let result = own();
        drop(posting);
        result
    }
}

/// Withdraws a board's task when it is dropped, and passes on a helper's panic.
struct Posting<'a>(&'a Board);

impl Drop for Posting<'_> {
    fn drop(&mut self) {
        let Board { task, is_taken, panic, .. } = self.0;
        // Blocking would put this thread to sleep, and waking takes longer than an item does.
        let spun = (0..SPINS).find_map(|_| task.try_write().inspect_err(|_| hint::spin_loop()).ok());
        *spun.unwrap_or_else(|| task.write().unwrap_or_else(PoisonError::into_inner)) = None;
        let payload = lock(panic).take();
        is_taken.store(false, SeqCst);
        if let Some(payload) = payload.filter(|_| !thread::panicking()) {
            panic::resume_unwind(payload);
        }
    }
}

impl Workers {
    /// `count` includes the calling thread.
    pub fn new(count: usize) -> Self {
        let helper_count = count.saturating_sub(1);
        let process = if helper_count > 0 { process::id() } else { 0 };
        Self { helper_count, helpers: OnceLock::new(), process, board: (helper_count > 0).then(Arc::default) }
    }

    /// The calling thread alone.
    pub(crate) fn none() -> &'static Self {
        static NONE: OnceBox<Workers> = OnceBox::new();
        NONE.get_or_init(|| Box::new(Self::new(1)))
    }

    pub(crate) fn count(&self) -> usize {
        1 + self.helper_count
    }

    pub(crate) fn is_parallel(&self) -> bool {
        self.helper_count > 0
    }

    /// The board and at most `wanted` helpers, unless this process has none.
    fn hire(&self, wanted: usize) -> Option<(&Board, &[JoinHandle<()>])> {
        let board = self.board.as_ref().filter(|_| self.process == process::id())?;
        let spawn = |_| {
            let board = Arc::clone(board);
            thread::Builder::new().spawn(move || board.serve()).ok()
        };
        let helpers = self.helpers.get_or_init(|| (0..self.helper_count).map_while(spawn).collect());
        Some((board, &helpers[..wanted.min(helpers.len())]))
    }

    /// Leaves a chore that need not be done to a helper, in place of any earlier one. It must not panic.
    pub(crate) fn offer(&self, chore: impl FnOnce() + Send + 'static) {
        if let Some((board, helper)) = self.hire(1) {
            *lock(&board.chore) = Some(Box::new(chore));
            board.announce(helper);
        }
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
        let Some((board, helpers)) = (items.len() > 1).then(|| self.hire(items.len())).flatten() else {
            let result = meanwhile();
            items.iter_mut().for_each(work);
            return result;
        };
        // The two sides start from opposite ends, so an item tends to stay in one core's cache.
        let queue = Mutex::new(items.iter_mut());
        board.share(helpers, &|| iter::from_fn(|| lock(&queue).next_back()).for_each(&work), || {
            let result = meanwhile();
            iter::from_fn(|| lock(&queue).next()).for_each(&work);
            result
        })
    }
}

impl fmt::Debug for Workers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Workers").field(&self.count()).finish()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let (Some(board), Some(helpers)) = (&self.board, self.helpers.take()) else { return };
        if self.process != process::id() {
            // In a forked child, this would wait for threads that are its parent's.
            return mem::forget(helpers);
        }
        board.is_over.store(true, SeqCst);
        board.announce(&helpers);
        helpers.into_iter().for_each(|helper| drop(helper.join()));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn every_item_is_done_once_also_in_calls_inside_a_call() {
        let (workers, mut rows) = (Workers::new(4), vec![[0; 5]; 9]);
        for _ in 0..2000 {
            workers.for_each(&mut rows, |row| workers.for_each(row, |count| *count += 1));
        }
        assert_eq!(rows, vec![[2000; 5]; 9]);
    }

    #[test]
    fn a_panic_on_either_side_reaches_the_caller_after_the_other_side_has_finished() {
        let workers = Workers::new(2);
        for failing in [0, 1] {
            let (mut items, both_began) = ([(0, false), (1, false)], Barrier::new(2));
            let work = |(number, is_done): &mut (usize, bool)| {
                both_began.wait();
                assert_ne!(*number, failing);
                thread::sleep(Duration::from_millis(20));
                *is_done = true;
            };
            assert!(panic::catch_unwind(AssertUnwindSafe(|| workers.for_each(&mut items, work))).is_err());
            assert_eq!(items, [(0, failing != 0), (1, failing != 1)]);
        }
    }

    #[test]
    fn a_call_does_not_wait_for_a_helper_that_is_busy_elsewhere() {
        let (workers, meeting, mut items) = (Workers::new(2), Arc::new(Barrier::new(2)), [0; 8]);
        let in_chore = Arc::clone(&meeting);
        workers.offer(move || (0..2).for_each(|_| _ = in_chore.wait()));
        meeting.wait();
        workers.for_each(&mut items, |item| *item = 1);
        meeting.wait();
        assert_eq!(items, [1; 8]);
    }
}
