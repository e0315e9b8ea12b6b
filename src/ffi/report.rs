//! What a run did.

use std::ffi::{CStr, CString, c_char};
use std::ptr;

use eqsat_engine::{Report, StopReason, Symbol};
use once_cell::race::OnceBox;

use super::c_string::c_string;
use super::error::{eqsat_error, eqsat_status, invalid};
use super::guard::guard;
use super::handle::{borrow, free, handle_type};
use super::pointers::{Buffer, Output, TextArray, item, put};

/// One of `EQSAT_STOP_*`: why a run stopped.
pub type eqsat_stop_reason = u32;

/// No rule can change the graph any more.
pub const EQSAT_STOP_SATURATED: eqsat_stop_reason = 0;
/// The limit on iterations was reached.
pub const EQSAT_STOP_ITERATION_LIMIT: eqsat_stop_reason = 1;
/// A match needed a node past the limit.
pub const EQSAT_STOP_NODE_LIMIT: eqsat_stop_reason = 2;
/// The time ran out.
pub const EQSAT_STOP_TIME_LIMIT: eqsat_stop_reason = 3;
/// The limit on memory was reached, or the system had no more.
pub const EQSAT_STOP_MEMORY_LIMIT: eqsat_stop_reason = 4;
/// Two different constants were merged. `eqsat_egraph_explain_conflict` shows how.
pub const EQSAT_STOP_UNSOUND: eqsat_stop_reason = 5;
/// Every goal is met.
pub const EQSAT_STOP_GOAL: eqsat_stop_reason = 6;
/// The hook asked to stop.
pub const EQSAT_STOP_HOOK: eqsat_stop_reason = 7;
/// The interrupt was raised.
pub const EQSAT_STOP_INTERRUPTED: eqsat_stop_reason = 8;

/// Indexed by the constants above.
const STOP_NAMES: [&CStr; 9] = [
    c"saturated",
    c"iter-limit",
    c"node-limit",
    c"time-limit",
    c"memory-limit",
    c"unsound",
    c"goal",
    c"hook",
    c"interrupted",
];

#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn stop_code(reason: &StopReason) -> eqsat_stop_reason {
    match reason {
        StopReason::Saturated => EQSAT_STOP_SATURATED,
        StopReason::IterationLimit => EQSAT_STOP_ITERATION_LIMIT,
        StopReason::NodeLimit => EQSAT_STOP_NODE_LIMIT,
        StopReason::TimeLimit => EQSAT_STOP_TIME_LIMIT,
        StopReason::MemoryLimit => EQSAT_STOP_MEMORY_LIMIT,
        StopReason::Unsound(_) => EQSAT_STOP_UNSOUND,
        StopReason::Goal => EQSAT_STOP_GOAL,
        StopReason::Hook => EQSAT_STOP_HOOK,
        StopReason::Interrupted => EQSAT_STOP_INTERRUPTED,
        _ => unreachable!("clippy refuses a variant that has no arm"),
    }
}

/// What a run did, and why it stopped.
pub struct eqsat_report {
    report: Report,
    stop_description: CString,
    rule_names: OnceBox<TextArray>,
    skipped_phases: TextArray,
}
handle_type!(eqsat_report, 9);

impl From<Report> for eqsat_report {
    fn from(report: Report) -> Self {
        Self {
            stop_description: c_string(&report.stop_reason.to_string()),
            rule_names: OnceBox::new(),
            skipped_phases: report.skipped_phases.iter().map(Symbol::as_str).collect(),
            report,
        }
    }
}

/// The static name of a stop reason, such as "iter-limit", or NULL if there is no such reason.
#[unsafe(no_mangle)]
pub extern "C" fn eqsat_stop_reason_name(reason: eqsat_stop_reason) -> *const c_char {
    STOP_NAMES.get(reason as usize).map_or(ptr::null(), |name| name.as_ptr())
}

/// Why the run stopped. The description is the reason's name, and for an unsound run goes on to name the constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_stop(
    report: *const eqsat_report,
    reason: *mut eqsat_stop_reason,
    description: *mut *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let handle = borrow(report)?;
        put(reason, stop_code(&handle.report.stop_reason));
        put(description, handle.stop_description.as_ptr());
        Ok(())
    })
}

/// The numbers of iterations and of rules, the graph's size at the end, and the time of the whole run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_totals(
    report: *const eqsat_report,
    iterations: *mut usize,
    rules: *mut usize,
    nodes: *mut usize,
    classes: *mut usize,
    seconds: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let report = &borrow(report)?.report;
        put(iterations, report.iterations.len());
        put(rules, report.rule_names().len());
        put(nodes, report.nodes);
        put(classes, report.classes);
        put(seconds, report.time.as_secs_f64());
        Ok(())
    })
}

/// One iteration, from 0: the graph's size at its end, its matches, those that changed the graph, and its times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_iteration(
    report: *const eqsat_report,
    iteration: usize,
    nodes: *mut usize,
    classes: *mut usize,
    matches: *mut usize,
    applications: *mut usize,
    search_seconds: *mut f64,
    apply_seconds: *mut f64,
    rebuild_seconds: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let iteration = item(&borrow(report)?.report.iterations, iteration, "iteration")?;
        put(nodes, iteration.nodes);
        put(classes, iteration.classes);
        put(matches, iteration.matches());
        put(applications, iteration.applications());
        put(search_seconds, iteration.search_time.as_secs_f64());
        put(apply_seconds, iteration.apply_time.as_secs_f64());
        put(rebuild_seconds, iteration.rebuild_time.as_secs_f64());
        Ok(())
    })
}

/// One rule, from 0, summed over the `count` iterations that start at `first`: its matches, those that changed the
/// graph, its bans and its time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_rule(
    report: *const eqsat_report,
    rule: usize,
    first: usize,
    count: usize,
    name: *mut *const c_char,
    matches: *mut usize,
    applications: *mut usize,
    bans: *mut usize,
    seconds: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let eqsat_report { report, rule_names, .. } = borrow(report)?;
        let names =
            rule_names.get_or_init(|| Box::new(report.rule_names().iter().map(Symbol::as_str).collect()));
        let rule_name = *item(names.pointers(), rule, "rule")?;
        let total = report.iterations.len();
        let beyond =
            || invalid(format!("there are no {count} iterations from {first} on: the count is {total}"));
        let iterations = report.iterations.get(first..first.saturating_add(count)).ok_or_else(beyond)?;
        let turns = iterations.iter().filter_map(|iteration| {
            iteration
                .rules
                .binary_search_by_key(&rule, |turn| turn.rule)
                .ok()
                .map(|found| iteration.rules[found])
        });
        put(name, rule_name);
        put(matches, turns.clone().map(|turn| turn.matches).sum());
        put(applications, turns.clone().map(|turn| turn.applications).sum());
        put(bans, turns.clone().map(|turn| turn.bans).sum());
        put(seconds, turns.map(|turn| turn.time).sum::<std::time::Duration>().as_secs_f64());
        Ok(())
    })
}

/// The names of the phases that had not begun when the run stopped, in order. They live as long as the report. Rules
/// outside any phase go by the first of them, as in "(commute ...)".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_skipped_phases(
    report: *const eqsat_report,
    names: *mut *const *const c_char,
    count: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let phases = borrow(report)?.skipped_phases.pointers();
        put(names, phases.as_ptr());
        put(count, phases.len());
        Ok(())
    })
}

/// The report as a table for people, with a row for each rule that matched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_text(
    report: *const eqsat_report,
    text: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(text, "text")?.give_buffer(Buffer::text(&borrow(report)?.report.to_string())?);
        Ok(())
    })
}

/// Frees a report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_report_free(report: *mut eqsat_report) {
    free(report);
}
