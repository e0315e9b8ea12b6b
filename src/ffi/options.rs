//! The setters of options.

use std::ffi::{c_char, c_void};
use std::mem::replace;
use std::sync::Arc;
use std::time::Duration;

use eqsat_engine::run::BackoffSettings;
use eqsat_engine::term::excerpt;

use super::callback::{UserData, callback, eqsat_destroy_fn};
use super::cost::{cost_model, eqsat_cost};
use super::error::{Outcome, eqsat_error, eqsat_status, invalid, unknown};
use super::graph::{
    Functions, eqsat_egraph, eqsat_id, eqsat_join_fn, eqsat_make_fn, eqsat_modify_fn, eqsat_release_fn,
};
use super::guard::guard;
use super::handle::{borrow, borrow_optional, free};
use super::interrupt::eqsat_interrupt;
use super::pointers::{Output, read_array, read_optional_text, read_text, read_texts};
use super::settings::{Settings, eqsat_options};
use crate::theory::{Assumptions, Limit, Schedule, check_threads};

/// One of `EQSAT_SCHEDULER_*`: what decides which rules run in an iteration.
pub type eqsat_scheduler = u32;

/// Bans a rule that has too many matches for a while.
pub const EQSAT_SCHEDULER_BACKOFF: eqsat_scheduler = 0;
/// Applies every match of every rule.
pub const EQSAT_SCHEDULER_SIMPLE: eqsat_scheduler = 1;

/// Called after each iteration of a run, with the number of iterations in this call. Setting `stop` ends the run.
pub type eqsat_hook_fn = Option<
    unsafe extern "C-unwind" fn(
        user: *mut c_void,
        egraph: *mut eqsat_egraph,
        iterations: usize,
        stop: *mut bool,
    ) -> eqsat_status,
>;

/// Called often while simplifying, with the number of finished items, or for FPCore of finished bytes. Setting
/// `stop` makes the unfinished items fail with `EQSAT_ERROR_INTERRUPTED`. `eqsat_optimize` gives it a percentage,
/// and on `stop` returns the best program so far.
pub type eqsat_progress_fn =
    Option<unsafe extern "C-unwind" fn(user: *mut c_void, finished: usize, stop: *mut bool) -> eqsat_status>;

unsafe fn set<Old>(options: *mut eqsat_options, change: impl FnOnce(&mut Settings) -> Old) -> Outcome {
    borrow(options)?.0.update(change);
    Ok(())
}

/// Makes options that hold the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_new(
    options: *mut *mut eqsat_options,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(options, "options")?.give(eqsat_options::default());
        Ok(())
    })
}

/// Sets an option by the name and value that the command line gives it, such as "rounds" and "3". The manual lists
/// them all. A switch is "on", "off" or "auto"; "until", "weight" and "forbid" add to what is there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set(
    options: *mut eqsat_options,
    name: *const c_char,
    value: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (name, value) = (read_text(name, "name")?, read_text(value, "value")?);
        let outcome = borrow(options)?.0.update(|settings| settings.options.set(name, value).map(drop));
        Ok(outcome.map_err(|error| {
            error.context(format_args!("cannot set {} to `{}`", excerpt(name), excerpt(value)))
        })?)
    })
}

/// Makes the simplifier minimize `cost`, as it is now, in place of size. NULL removes it. The simplifier's graphs are
/// its own, so a cost function gets NULL for the graph and `EQSAT_NO_ID` for each id, and all runs on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_cost(
    options: *mut eqsat_options,
    cost: *const eqsat_cost,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let costs = (!cost.is_null()).then(|| cost_model(cost)?.of_terms()).transpose()?;
        set(options, |settings| replace(&mut settings.options.costs, costs))
    })
}

/// Limits the iterations of a run; 0 lifts the limit. The default is 30, and the simplifier chooses its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_iteration_limit(
    options: *mut eqsat_options,
    iterations: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        set(options, |settings| settings.options.iteration_limit = Limit::unless_zero(iterations))
    })
}

/// Limits the nodes of a graph; 0 lifts the limit. The default is 100,000, and the simplifier chooses its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_node_limit(
    options: *mut eqsat_options,
    nodes: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || set(options, |settings| settings.options.node_limit = Limit::unless_zero(nodes)))
}

/// Limits time; 0 or infinity lifts the limit. The default is 60 for a run, 10 for `eqsat_egraph_extract_ilp`, and
/// no limit for the simplifier, where it counts for each graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_time_limit(
    options: *mut eqsat_options,
    seconds: f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(invalid(format!("a time limit cannot be {seconds} seconds")).into());
        }
        let limit = Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0);
        set(options, |settings| settings.options.time_limit = limit.into())
    })
}

/// Limits the memory of a graph and its search; 0, the default, lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_memory_limit(
    options: *mut eqsat_options,
    bytes: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || set(options, |settings| settings.options.memory_limit = Limit::unless_zero(bytes)))
}

/// Sets the number of threads, with the caller's: 1 by default, 1,024 at most, and 0 for one a core. Results do not
/// depend on it. The other threads end before each call does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_threads(
    options: *mut eqsat_options,
    threads: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let threads = check_threads(threads)?;
        set(options, |settings| settings.options.threads = threads)
    })
}

/// Chooses the scheduler. The default is backoff.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_scheduler(
    options: *mut eqsat_options,
    scheduler: eqsat_scheduler,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || match scheduler {
        EQSAT_SCHEDULER_BACKOFF => set(options, |settings| settings.options.schedule = Schedule::Automatic),
        EQSAT_SCHEDULER_SIMPLE => set(options, |settings| settings.options.schedule = Schedule::Simple),
        _ => Err(unknown("eqsat_scheduler", scheduler).into()),
    })
}

/// Makes backoff ban a rule for `ban_length` iterations when it has more than `match_limit` matches; both double
/// with each ban. The defaults are 1,000 matches and 5 iterations, and a limit of 0 never bans. With `rule` NULL
/// this holds for every rule without settings of its own. A run fails on a name that none of its rules has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_backoff(
    options: *mut eqsat_options,
    rule: *const c_char,
    match_limit: usize,
    ban_length: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let backoff = BackoffSettings {
            match_limit: if match_limit == 0 { usize::MAX } else { match_limit },
            ban_length,
        };
        match read_optional_text(rule, "rule")? {
            Some(rule) => set(options, |settings| settings.backoff_by_rule.insert(rule.to_owned(), backoff)),
            None => set(options, |settings| settings.backoff = Some(backoff)),
        }
    })
}

/// Whether a new graph, or the simplifier, does arithmetic on constants. On by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_fold(
    options: *mut eqsat_options,
    fold: bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || set(options, |settings| settings.options.fold = fold))
}

/// Whether a new graph records what it needs to give proofs. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_proofs(
    options: *mut eqsat_options,
    proofs: bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || set(options, |settings| settings.options.proofs = proofs))
}

/// Whether the simplifier puts a list into one graph. Its terms then share work, but none is assumed to have a
/// value, so "(/ x x)" stays. Off by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_shared_graph(
    options: *mut eqsat_options,
    shared: bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || set(options, |settings| settings.options.shared_graph = shared))
}

/// Sets what a new graph, or the simplifier, assumes: conditions such as "(> x 0)" and "(<= 0 y 1)". Fails if they
/// contradict each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_assumptions(
    options: *mut eqsat_options,
    conditions: *const *const c_char,
    count: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let assumptions = Assumptions::parse(read_texts(conditions, count, "conditions")?)?;
        set(options, |settings| settings.options.assumptions = assumptions)
    })
}

/// Makes a run stop as soon as both classes of every pair are equal. `pairs` holds `2 * count` ids. With the
/// option "until", each second id may be `EQSAT_NO_ID`, which stands for any of its terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_goals(
    options: *mut eqsat_options,
    pairs: *const eqsat_id,
    count: usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let goals = read_array(pairs.cast::<[eqsat_id; 2]>(), count, "pairs")?.to_vec();
        set(options, |settings| settings.goals = goals)
    })
}

/// Makes runs, the simplifier and exact extraction stop while `interrupt` is raised. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_interrupt(
    options: *mut eqsat_options,
    interrupt: *const eqsat_interrupt,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let interrupt = borrow_optional(interrupt)?.map(|interrupt| interrupt.0.clone());
        set(options, |settings| settings.options.interrupt = interrupt)
    })
}

/// Sets the hook of a graph's runs. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_hook(
    options: *mut eqsat_options,
    hook: eqsat_hook_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let hook = callback(hook, UserData::new(user, destroy));
        set(options, |settings| replace(&mut settings.hook, hook))
    })
}

/// Sets the function that hears of the simplifier's progress. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_progress(
    options: *mut eqsat_options,
    progress: eqsat_progress_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let progress = callback(progress, UserData::new(user, destroy));
        set(options, |settings| replace(&mut settings.progress, progress))
    })
}

/// Gives new graphs an analysis of the host's, beside constants and ranges. `modify` and `release` may be NULL.
/// After a callback fails the analysis rests, and the next run or `eqsat_egraph_data` shows it the whole graph anew.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_set_analysis(
    options: *mut eqsat_options,
    make: eqsat_make_fn,
    join: eqsat_join_fn,
    modify: eqsat_modify_fn,
    release: eqsat_release_fn,
    user: *mut c_void,
    destroy: eqsat_destroy_fn,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let analysis = Arc::new((Functions { make, join, modify, release }, UserData::new(user, destroy)));
        if make.is_none() || join.is_none() {
            return Err(invalid("an analysis needs both `make` and `join`").into());
        }
        set(options, |settings| settings.analysis.replace(analysis))
    })
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_options_free(options: *mut eqsat_options) {
    free(options);
}
