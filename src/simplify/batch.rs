//! Spreads a list of expressions over graphs and threads.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use eqsat_engine::Result;
use eqsat_engine::workers::Workers;

use super::explain::{Ends, explain};
use super::input::{Expression, Input};
use super::rounds::Simplified;
use super::worker::{Proceed, Worker, interruption};
use crate::theory::{Options, Rules};

/// How often the caller's thread reports progress while it waits for the others.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

/// Is told on the caller's thread how many expressions are finished, and breaks to cancel the others.
pub(super) type Progress<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;
/// The last step for each result, which is given with the number of its expression and the time when work on it began.
type Review<'a> = &'a (dyn Fn(usize, Instant, Simplified) -> Result<Simplified> + Sync);

/// A result or an error for each expression, in order.
pub(super) fn simplify(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    review: Review<'_>,
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    if !options.shared_graph {
        return apart(rules, options, expressions, review, progress);
    }
    let started = Instant::now();
    let results = together(rules, options, expressions, progress).into_iter().enumerate();
    results.map(|(index, result)| review(index, started, result?)).collect()
}

/// The results that one thread found, each with the number of its expression.
type Share = Vec<(usize, Result<Simplified>)>;

/// A list of expressions from which each thread takes the next as it becomes free.
struct Queue<'a, E> {
    rules: &'a Rules,
    options: &'a Options,
    expressions: &'a [E],
    review: Review<'a>,
    /// The number of the first expression that no thread has taken.
    next: AtomicUsize,
    finished: AtomicUsize,
    is_cancelled: AtomicBool,
}

/// Gives each expression a graph of its own.
fn apart(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    review: Review<'_>,
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    let queue = Queue {
        rules,
        options,
        expressions,
        review,
        next: AtomicUsize::new(0),
        finished: AtomicUsize::new(0),
        is_cancelled: AtomicBool::new(false),
    };
    let mut report = || queue.report(progress);
    let threads = options.thread_count().min(expressions.len());
    let mut results =
        if threads <= 1 { queue.work(&mut report) } else { queue.work_with_helpers(threads, &mut report) };
    report();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

impl<E: Expression> Queue<'_, E> {
    /// Tells the caller how many expressions are finished, unless it has cancelled.
    fn report(&self, progress: Progress<'_>) {
        if !self.is_cancelled.load(Relaxed) && progress(self.finished.load(Relaxed)).is_break() {
            self.is_cancelled.store(true, Relaxed);
        }
    }

    /// Simplifies expressions on this thread until none is left to take, and calls `on_step` between the steps.
    fn work(&self, on_step: &mut dyn FnMut()) -> Share {
        let mut worker = Worker::new(self.rules, self.options, 1);
        let mut proceed = || {
            on_step();
            !self.is_cancelled.load(Relaxed)
        };
        let mut results = Vec::new();
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let Some(expression) = self.expressions.get(index) else { return results };
            let started = Instant::now();
            // An error in the expression comes before one in the options.
            let result = Input::read(self.rules, self.options, expression).and_then(|input| {
                let worker = worker.as_mut().map_err(|error| error.clone())?;
                let result = simplify_one(worker, input, &mut proceed)?;
                (self.review)(index, started, result)
            });
            results.push((index, result));
            self.finished.fetch_add(1, Relaxed);
        }
    }

    /// As [`work`](Self::work) on `threads` threads, of which this one reports until all have finished.
    ///
    /// [`Workers`] would wait for its helpers in silence. So each helper sends its share through a channel, and this
    /// thread waits on that, waking to report.
    fn work_with_helpers(&self, threads: usize, report: &mut dyn FnMut()) -> Share {
        let (sender, receiver) = mpsc::channel();
        // Only a thread that is at work holds the sender, so the channel closes once the last of them has finished
        // or panicked. A helper that never starts is not waited for.
        let sender = Arc::new(sender);
        let weak_sender = Arc::downgrade(&sender);
        let help = |_: &mut ()| {
            if self.next.load(Relaxed) < self.expressions.len()
                && let Some(sender) = weak_sender.upgrade()
            {
                // The receiver outlives the helpers, so this cannot fail.
                let _ = sender.send(self.work(&mut || ()));
            }
        };
        let work_and_wait = || {
            let mut results = self.work(report);
            drop(sender);
            loop {
                match receiver.recv_timeout(PROGRESS_INTERVAL) {
                    Ok(share) => results.extend(share),
                    // A host may raise the interrupt only when this thread asks for it.
                    Err(RecvTimeoutError::Timeout) if self.options.is_interrupted() => {}
                    Err(RecvTimeoutError::Timeout) => report(),
                    Err(RecvTimeoutError::Disconnected) => return results,
                }
            }
        };
        // An item is a turn at the queue and not an expression, so that a thread keeps its `Worker` between those.
        Workers::new(threads).for_each_while(&mut vec![(); threads], help, work_and_wait)
    }
}

/// Simplifies one input in a graph of its own, and proves the result if proofs are on.
fn simplify_one(worker: &mut Worker<'_>, input: Input<'_>, proceed: Proceed<'_>) -> Result<Simplified> {
    let (rules, options) = (worker.given_rules, worker.options);
    worker.numerals = input.numerals;
    let result = worker.alone(input.term(), proceed)?;
    if !options.proofs {
        return input.finish(rules, options, result);
    }
    let given = input.given().clone();
    let mut result = input.finish(rules, options, result)?;
    explain(rules, options, &worker.trail, &mut [Ends { place: 0, given, result: &mut result }], proceed)?;
    Ok(result)
}

/// Puts every expression that can be read into one graph.
fn together(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    let mut inputs = Vec::new();
    // For each expression, whether it is among the inputs, or why not.
    let mut readings: Vec<Result<()>> = Vec::new();
    for expression in expressions {
        match Input::read(rules, options, expression) {
            Ok(input) => {
                inputs.push(input);
                readings.push(Ok(()));
            }
            Err(error) => readings.push(Err(error)),
        }
    }
    let mut results = match simplify_in_one_graph(rules, options, inputs, &mut || progress(0).is_continue()) {
        Ok(results) => results.into_iter(),
        Err(error) => return readings.into_iter().map(|reading| reading.and(Err(error.clone()))).collect(),
    };
    // Nothing is left to cancel.
    let _ = progress(expressions.len());
    let mut next_result = || results.next().unwrap_or_else(|| Err(interruption()));
    readings.into_iter().map(|reading| reading.and_then(|()| next_result())).collect()
}

/// A result or an error for each input. The outer error is one that they all share.
fn simplify_in_one_graph(
    rules: &Rules,
    options: &Options,
    inputs: Vec<Input<'_>>,
    proceed: Proceed<'_>,
) -> Result<Vec<Result<Simplified>>> {
    let mut worker = Worker::new(rules, options, options.threads)?;
    worker.numerals = inputs.iter().map(|input| input.numerals).max().unwrap_or_default();
    let results = worker.together(&inputs.iter().map(Input::term).collect::<Vec<_>>(), proceed)?;
    let given: Vec<_> =
        if options.proofs { inputs.iter().map(|input| input.given().clone()).collect() } else { Vec::new() };
    let mut results: Vec<_> =
        inputs.into_iter().zip(results).map(|(input, result)| input.finish(rules, options, result)).collect();
    if options.proofs {
        let mut ends = Vec::new();
        for (place, (given, result)) in given.into_iter().zip(&mut results).enumerate() {
            if let Ok(result) = result {
                ends.push(Ends { place, given, result });
            }
        }
        explain(rules, options, &worker.trail, &mut ends, proceed)?;
    }
    Ok(results)
}
