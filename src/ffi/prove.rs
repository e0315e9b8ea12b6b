//! The prover.

use std::ops::ControlFlow;
use std::sync::Arc;

use eqsat_engine::Error;

use super::access::{free_handle, write};
use super::analysis::catch_up;
use super::egraph::new_graph;
use super::error::{eqsat_error, eqsat_status, invalid};
use super::graph::{Access, eqsat_egraph};
use super::guard::guard;
use super::handle::borrow;
use super::pointers::Output;
use super::proof::eqsat_proof;
use super::report::eqsat_report;
use super::rule_list::{eqsat_rules, rule_list};
use super::settings::{Settings, eqsat_options, settings};
use super::term_list::eqsat_terms;
use crate::simplify::prove;

/// Runs rules until the two items of `terms` are equal, and gives the rewrites that lead from the first to the
/// second. Neither is assumed to have a value. With `egraph` NULL it works in a new graph, made from the options;
/// otherwise in that one, which has proofs on. With built-in rules it also tries the simplifier, unless the option
/// `algebra` is off. The options' goals and hook are not read.
///
/// Without a proof it fails with `EQSAT_ERROR_NOT_FOUND`, `EQSAT_ERROR_INTERRUPTED` or `EQSAT_ERROR_UNSOUND`, whose
/// message shows how two constants were joined. The optional `report` is written in these cases too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_prove(
    egraph: *mut eqsat_egraph,
    terms: *const eqsat_terms,
    rules: *const eqsat_rules,
    options: *const eqsat_options,
    proof: *mut *mut eqsat_proof,
    report: *mut *mut eqsat_report,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, terms) = (Output::required(proof, "proof")?, borrow(terms)?.list());
        if terms.items.len() != 2 {
            return Err(invalid(format!("a proof is between two terms, not {}", terms.items.len())).into());
        }
        let (rules, settings) = (rule_list(rules)?, settings(options)?);
        let terms = terms.in_numbers(rules.theory().numbers())?;
        let read = |index| match rules.reread_infix(&terms.item(index)?.spelling)? {
            Some((term, _)) => Ok(term),
            None => terms.term(index),
        };
        let (from, to) = (read(0)?, read(1)?);
        let options = settings.options_for(&rules)?;
        let mut settings = Settings::clone(&settings);
        settings.options.theory = Some(Arc::clone(rules.theory()));
        let handle = if egraph.is_null() { new_graph(&settings, true)? } else { egraph };
        let verdict = write(handle, Access::Own, |graph| {
            if graph.has_deferred_analysis() {
                graph.rebuild()?;
            }
            catch_up(graph)?;
            prove(graph, [&from, &to], &rules, &options, |_, _| Ok(ControlFlow::Continue(())))
        });
        if egraph.is_null() {
            free_handle(handle)?;
        }
        let verdict = verdict?;
        if let Some(output) = Output::optional(report) {
            output.give(verdict.report.into());
        }
        let with_chain = |error: Error, chain| Error::new(error.kind(), format!("{error}\n{chain}"));
        output.give(verdict.proof.map_err(|error| verdict.conflict.iter().fold(error, with_chain))?.into());
        Ok(())
    })
}
