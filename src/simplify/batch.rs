//! Spreads a list of expressions over graphs and threads.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use eqsat_engine::Result;

use super::explain::explain;
use super::input::{Expression, Input};
use super::rounds::Simplified;
use super::worker::{Worker, interruption};
use crate::theory::{Options, Rules};

/// How often the caller's thread reports progress while it waits for the others.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

pub(super) type Progress<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;
/// The last step for each result, which is given with the number of its expression and the time when work on it began.
type Review<'a> = &'a (dyn Fn(usize, Instant, Simplified) -> Result<Simplified> + Sync);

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

/// Gives each expression a graph of its own. Threads take the next one as they become free.
fn apart(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    review: Review<'_>,
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    let (next, finished, cancelled) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let work = |on_step: &mut dyn FnMut()| {
        let mut worker = Worker::new(rules, options, 1);
        let mut proceed = || {
            on_step();
            !cancelled.load(Relaxed)
        };
        let mut results = Vec::new();
        while let Some((index, expression)) =
            Some(next.fetch_add(1, Relaxed)).and_then(|i| Some((i, expressions.get(i)?)))
        {
            let started = Instant::now();
            let result = Input::read(rules, options, expression).and_then(|input| {
                let worker = worker.as_mut().map_err(|error| error.clone())?;
                worker.numerals = input.numerals;
                let result = worker.alone(input.term(), &mut proceed)?;
                if !options.proofs {
                    return input.finish(rules, options, result);
                }
                let given = input.given().clone();
                let mut result = input.finish(rules, options, result)?;
                explain(rules, options, &worker.trail, &mut [Some((given, &mut result))], &mut proceed)?;
                Ok(result)
            });
            results.push((index, result.and_then(|result| review(index, started, result))));
            finished.fetch_add(1, Relaxed);
        }
        results
    };
    let mut report = || {
        if !cancelled.load(Relaxed) && progress(finished.load(Relaxed)).is_break() {
            cancelled.store(true, Relaxed);
        }
    };

    let threads = options.thread_count();
    if threads.min(expressions.len()) <= 1 {
        // A scope would allocate a handle for the host's thread, which leak checkers then report.
        let results = work(&mut report);
        report();
        return results.into_iter().map(|(_, result)| result).collect();
    }
    let mut results = thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 1..threads.min(expressions.len()) {
            let (sender, work) = (sender.clone(), &work);
            // The threads that did start take the share of one that the system refuses.
            if thread::Builder::new().spawn_scoped(scope, move || sender.send(work(&mut || ()))).is_err() {
                break;
            }
        }
        drop(sender);
        let mut results = work(&mut report);
        loop {
            match receiver.recv_timeout(PROGRESS_INTERVAL) {
                Ok(share) => results.extend(share),
                // A host may raise the interrupt only when this thread asks for it.
                Err(RecvTimeoutError::Timeout) if options.is_interrupted() => {}
                Err(RecvTimeoutError::Timeout) => report(),
                Err(RecvTimeoutError::Disconnected) => return results,
            }
        }
    });
    report();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Puts every expression that can be read into one graph.
fn together(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    let (mut inputs, mut unread) = (Vec::new(), Vec::new());
    for expression in expressions {
        unread.push(Input::read(rules, options, expression).map(|input| inputs.push(input)).err());
    }
    let mut proceed = || progress(0).is_continue();
    let outcome = Worker::new(rules, options, options.threads).and_then(|mut worker| {
        worker.numerals = inputs.iter().map(|input| input.numerals).max().unwrap_or_default();
        let results = worker.together(&inputs.iter().map(Input::term).collect::<Vec<_>>(), &mut proceed)?;
        let given: Vec<_> =
            inputs.iter().filter(|_| options.proofs).map(|input| input.given().clone()).collect();
        let finish = |(input, result): (Input<'_>, _)| input.finish(rules, options, result);
        let mut results: Vec<_> = inputs.into_iter().zip(results).map(finish).collect();
        if options.proofs {
            let ends = given
                .into_iter()
                .zip(&mut results)
                .map(|(given, result)| Some((given, result.as_mut().ok()?)));
            explain(rules, options, &worker.trail, &mut ends.collect::<Vec<_>>(), &mut proceed)?;
        }
        Ok(results)
    });
    if outcome.is_ok() {
        // Nothing is left to cancel.
        let _ = progress(expressions.len());
    }
    let mut outcome = outcome.map(Vec::into_iter);
    let mut next_result =
        || outcome.as_mut().map_err(|error| error.clone())?.next().ok_or_else(interruption)?;
    unread.into_iter().map(|error| error.map_or_else(&mut next_result, Err)).collect()
}
