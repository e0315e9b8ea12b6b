//! Running rules on a graph.

use std::ops::ControlFlow;

use eqsat_engine::{Error, ErrorKind, Result, StopReason};

use super::access::{lend_to_write, write};
use super::analysis::catch_up;
use super::callback::ask;
use super::error::{Outcome, eqsat_error, eqsat_status, invalid};
use super::graph::{Access, EQSAT_NO_ID, Graph, eqsat_egraph};
use super::guard::guard;
use super::handle::borrow;
use super::pointers::Output;
use super::report::eqsat_report;
use super::rule_list::{eqsat_rules, rule_list};
use super::settings::{Settings, eqsat_options, settings};
use crate::theory::{aim, saturate};

fn call_hook(settings: &Settings, graph: &mut Graph, iterations: usize) -> Result<ControlFlow<()>> {
    let Some((hook, user)) = settings.hook.as_deref() else { return Ok(ControlFlow::Continue(())) };
    let stops = ask(|stop| {
        // SAFETY: the function and the data belong together, and `stop` outlives the call.
        lend_to_write(graph, Access::Rebuild, &"the hook", |egraph| unsafe {
            hook(user.pointer(), egraph, iterations, stop)
        })
    })?;
    Ok(if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
}

unsafe fn run(
    egraph: *mut eqsat_egraph,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    output: Option<Output<eqsat_report>>,
    resumes: bool,
) -> Outcome {
    let (rules, settings) = (rule_list(rules)?, settings(options)?);
    let report = write(egraph, Access::Own, |graph| {
        let in_goal = |error: Error| error.context("a goal");
        let (open, closed): (Vec<[u32; 2]>, Vec<_>) =
            settings.goals.iter().partition(|goal| goal[1] == EQSAT_NO_ID);
        if !open.is_empty() && settings.options.until.is_empty() {
            return Err(in_goal(invalid("one class alone needs terms to reach; set the option \"until\"")));
        }
        let goals = closed
            .iter()
            .map(|&[a, b]| Ok((graph.id(a)?, graph.id(b)?)))
            .collect::<Result<_>>()
            .map_err(in_goal)?;
        let roots = open.iter().map(|goal| graph.id(goal[0])).collect::<Result<Vec<_>>>().map_err(in_goal)?;
        if !roots.is_empty() && !closed.is_empty() {
            return Err(in_goal(invalid("either all goals or none may ask for \"until\"")));
        }
        let (mut options, kept) = (settings.options_for(&rules)?, &borrow(egraph)?.runner);
        catch_up(graph)?;
        let last_runner = kept.take();
        options.resume = resumes && last_runner.is_some();
        options.defers_analysis = settings.hook.is_none() && graph.analysis.host.is_none();
        let mut runner = last_runner.unwrap_or_default();
        (runner.goals, runner.alternatives, runner.roots) = (goals, Vec::new(), Vec::new());
        if !roots.is_empty() {
            aim(graph, &roots, &rules, &options, &mut runner)?;
        }
        let report = saturate(graph, &rules, &options, &mut runner, |graph, done| {
            call_hook(&settings, graph, done.len())
        });
        kept.set(Some(runner));
        report
    })?;
    match (output, &report.stop_reason) {
        (Some(output), _) => output.give(report.into()),
        (None, StopReason::Unsound(what)) => return Err(Error::new(ErrorKind::Unsound, what).into()),
        (None, _) => {}
    }
    Ok(())
}

/// Applies rules until the graph is saturated or something stops it. Of the options it reads the limits, threads,
/// scheduler, "prune", goals, interrupt and hook. However it ends, the graph can be extracted from and run further.
///
/// The rules' declarations must be among those of the graph's theory. Otherwise the graph adopts theirs if that loses
/// nothing, and else the call fails.
///
/// Every stop is a success, and the optional `report` tells which. Only where `report` is NULL does an unsound run
/// fail, with `EQSAT_ERROR_UNSOUND`, so that it cannot go unnoticed.
///
/// By default, with nothing but built-in rules, a class that has a constant keeps only its leaves for listing, matching and
/// extraction, as its other nodes would fill the graph. Lookups and proofs still find them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_run(
    egraph: *mut eqsat_egraph,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    report: *mut *mut eqsat_report,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || run(egraph, rules, options, Output::optional(report), false))
}

/// As `eqsat_egraph_run`, but with the scheduler and bans of this handle's last run, which had the same rules.
/// Iterations and time count from the start of this call. On a new graph or copy it is the same as a run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_resume(
    egraph: *mut eqsat_egraph,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    report: *mut *mut eqsat_report,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || run(egraph, rules, options, Output::optional(report), true))
}
