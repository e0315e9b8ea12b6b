//! The optimizer.

use std::ffi::c_char;

use eqsat_engine::{Result, TermBuilder};

use super::error::{eqsat_error, eqsat_status};
use super::guard::guard;
use super::handle::borrow;
use super::pointers::{Buffer, Output, put};
use super::report::{eqsat_stop_reason, stop_code};
use super::settings::{eqsat_options, settings};
use super::simplify::with_progress;
use super::term_list::{Item, TermList, eqsat_terms};
use crate::optimize::{Optimizer, Program};

fn read_program(list: &TermList) -> Result<Program> {
    for index in 0..list.items.len() {
        let item = list.item(index).and_then(|item| item.infix_hint.clone().map_or(Ok(()), Err));
        item.map_err(|error| error.context(format!("item {index}")))?;
    }
    let mut nodes = TermBuilder::new();
    let outputs = list.fold(|op, children| nodes.push(op.clone(), children))?;
    Program::from_nodes(nodes, &outputs)
}

fn list_outputs(program: &Program) -> Result<TermList> {
    let mut list = TermList::default();
    program.nodes().try_for_each(|(op, children)| list.nodes.push(op.clone(), children).map(drop))?;
    list.items.extend(program.outputs().iter().map(|&root| Ok(Item { root, ..Item::default() })));
    Ok(list)
}

/// Takes the items of `terms` as the outputs of one program, and makes that cheap to compute, with each shared part
/// paid for once. Wherever all items have real values and the assumptions hold, the results have the same.
///
/// `results` has an item for each of `terms`, and `eqsat_terms_arrays` gives their shared nodes in an order to
/// compute them in. `text` is the same program as `(let* (...) (roots A B ...))` or, with the named
/// option `emit`, as a function in C or Python. Every output is optional.
///
/// It reads the options' assumptions, weights, rounds, threads, limits, interrupt and progress function, and the
/// named options `keep-accuracy`, `emit`, `function` and `argument`. A limit or an interrupt is no error: it leaves
/// the best program so far, and a `reason` other than `EQSAT_STOP_SATURATED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_optimize(
    terms: *const eqsat_terms,
    options: *const eqsat_options,
    results: *mut *mut eqsat_terms,
    text: *mut *mut c_char,
    cost_before: *mut f64,
    cost_after: *mut f64,
    reason: *mut eqsat_stop_reason,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (input, settings) = (read_program(&borrow(terms)?.list())?, settings(options)?);
        let optimizer = Optimizer::with(settings.options.clone());
        let optimized = with_progress(&settings, |progress| {
            optimizer.optimize_with_progress(&input, |percent, _| progress(percent))
        })??;
        let list = list_outputs(&optimized.program)?;
        if let Some(output) = Output::optional(text) {
            output
                .give_buffer(Buffer::text(&optimized.code.map_or_else(|| optimized.program.to_text(), Ok)?)?);
        }
        if let Some(output) = Output::optional(results) {
            output.give(list.into());
        }
        put(cost_before, optimized.cost_before);
        put(cost_after, optimized.cost_after);
        put(reason, stop_code(&optimized.stop_reason));
        Ok(())
    })
}
