//! The simplifier.

use std::ffi::c_char;
use std::ops::ControlFlow;
use std::sync::Arc;

use eqsat_engine::Result;
use eqsat_engine::memory::check_room;

use super::callback::{ask, call_host};
use super::error::{eqsat_error, eqsat_status};
use super::graph::Hosted;
use super::guard::guard;
use super::handle::borrow;
use super::pointers::{Buffer, Output, put, read_text};
use super::report::stop_code;
use super::rule_list::{eqsat_rules, rule_list};
use super::settings::{Settings, eqsat_options, settings};
use super::term_list::{Item, TermList, eqsat_terms};
use super::terms::{eqsat_syntax, parse_list, print};
use crate::simplify::fpcore;
use crate::simplify::{Simplified, Simplifier};
use crate::theory::{Numbers, Rules};

/// What an FPCore text takes even if no core can be read: the copies of it in the result, and the start of a reading.
const FPCORE_BYTES_PER_BYTE: usize = 8;

/// Does `work` with the host's progress function, and fails if that did.
pub(super) fn with_progress<T>(
    settings: &Settings,
    work: impl FnOnce(&mut dyn FnMut(usize) -> ControlFlow<()>) -> T,
) -> Result<T> {
    let mut stops = Ok(false);
    let result = work(&mut |finished| {
        if let (Some((progress, user)), Ok(false)) = (settings.progress.as_deref(), &stops) {
            stops = ask(|stop| {
                // SAFETY: the function and the data belong together, and `stop` outlives the call.
                call_host(&"the progress function", || unsafe { progress(user.pointer(), finished, stop) })
            });
        }
        if stops == Ok(false) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    stops.map(|_| result)
}

fn simplifier(rules: &Rules<Hosted>, settings: &Settings) -> Result<Simplifier> {
    let mut options = settings.options_for(rules)?;
    // A host's callbacks run on the thread that made the call.
    if options.costs.as_ref().is_some_and(|costs| costs.function.is_some()) {
        options.threads = 1;
    }
    Ok(Simplifier::with(rules.for_simplifier()?.clone(), options))
}

unsafe fn simplify_list(
    list: Arc<TermList>,
    rules: *const eqsat_rules,
    settings: &Settings,
    proofs: bool,
) -> Result<Vec<Result<Simplified>>> {
    let rules = rule_list(rules)?;
    let (simplifier, is_built_in) =
        (simplifier(&rules, settings)?.with_proofs(proofs), rules.is_only_built_in());
    let list = list.in_numbers(rules.theory().numbers())?;
    let input = |index| match list.item(index)? {
        Item { infix_hint: Some(hint), .. } if is_built_in => Err(hint.clone()),
        item => Ok((list.term(index)?, item.spelling.clone())),
    };
    let inputs: Vec<_> = (0..list.items.len()).map(input).collect();
    let mut results =
        with_progress(settings, |progress| simplifier.simplify_all_with_progress(&inputs, progress))?;
    // A result's note is the one way to warn a host about a term.
    if let numbers @ Numbers::Bits(_) = rules.theory().numbers() {
        for (input, result) in inputs.iter().zip(&mut results) {
            if let (Ok((term, _)), Ok(result)) = (input, result)
                && let Some(warning) = numbers.warning_for(&term.to_shared_text())
            {
                let earlier = result.note.take().map_or(String::new(), |note| note + ". ");
                result.note = Some(earlier + warning.message());
            }
        }
    }
    Ok(results)
}

/// Simplifies one expression, and prints the result in the same syntax. It never costs more than the input.
///
/// With nothing but built-in rules, the result has the input's value wherever that is real and the assumptions hold.
/// Rules with callbacks are refused. The options' proofs, goals, hook and host's analysis are not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_simplify(
    text: *const c_char,
    syntax: eqsat_syntax,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    result: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(result, "result")?;
        let simplified =
            simplify_list(parse_list(&[text], syntax)?.into(), rules, &*settings(options)?, false)?
                .swap_remove(0)?;
        output.give_buffer(print(&simplified.term, &simplified.spelling, syntax)?);
        Ok(())
    })
}

/// As `eqsat_simplify`, for a list. `results` has an item for each of `terms`: its result, or its own error. With
/// proofs on in the options, `eqsat_terms_proof` gives each result's proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_simplify_terms(
    terms: *const eqsat_terms,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    results: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, mut list) = (Output::required(results, "results")?, TermList::default());
        let settings = settings(options)?;
        let costs = settings.options.costs.as_ref();
        for result in simplify_list(borrow(terms)?.list(), rules, &settings, settings.options.proofs)? {
            match result {
                Ok(result) => {
                    let proof = settings.options.proofs.then(|| result.proof().cloned());
                    let declared_cost = result.declared_cost();
                    let Simplified { term, stop_reason, iterations, nodes, spelling, note, .. } = result;
                    let outcome = Some((stop_code(&stop_reason), iterations, nodes));
                    let cost =
                        costs.map(|costs| costs.of_term(&term)).transpose()?.flatten().or(declared_cost);
                    list.push(&term, Item { outcome, cost, proof, spelling, note, ..Item::default() })?;
                }
                Err(failure) => list.items.push(Err(failure)),
            }
        }
        output.give(list.into());
        Ok(())
    })
}

/// Simplifies each core of an FPCore text under its `:pre`. A core that is unsupported or fails is copied as it is,
/// and the optional `notes` has a line that says where and why. `failures` counts those that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_simplify_fpcore(
    text: *const c_char,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    result: *mut *mut c_char,
    notes: *mut *mut c_char,
    failures: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, text) = (Output::required(result, "result")?, read_text(text, "text")?);
        check_room(text.len(), FPCORE_BYTES_PER_BYTE)?;
        let settings = settings(options)?;
        let simplifier = simplifier(&*rule_list(rules)?, &settings)?.with_proofs(false);
        let simplified =
            with_progress(&settings, |progress| fpcore::simplify_with_progress(text, &simplifier, progress))?;
        let lines = Buffer::lines(simplified.cores.iter().flat_map(|core| {
            let note = core
                .note
                .as_ref()
                .map(|note| format!("{}:{}: {note}", core.position.line, core.position.column));
            note.into_iter().chain(core.error.as_ref().map(ToString::to_string))
        }))?;
        output.give_buffer(Buffer::text(&simplified.text)?);
        if let Some(output) = Output::optional(notes) {
            output.give_buffer(lines);
        }
        put(failures, simplified.cores.iter().filter(|core| core.error.is_some()).count());
        Ok(())
    })
}
