//! Proofs.

use std::ffi::c_char;

use eqsat_engine::proof::{FlatStep, Proof, Reason};
use eqsat_engine::{Error, ErrorKind, Result};
use once_cell::race::OnceBox;

use super::access::write;
use super::error::{Outcome, eqsat_error, eqsat_status, invalid};
use super::graph::{Access, Graph, eqsat_egraph};
use super::guard::guard;
use super::handle::{borrow, free, handle_type};
use super::pointers::{Buffer, Output, TextArray, item, put, read_text};
use super::rule_list::{eqsat_rules, rule_list};
use super::term_list::{Item, TermList, eqsat_terms};
use super::theory::numbers_of;
use crate::theory::Math;

/// One of `EQSAT_STEP_*`: what allows a rewrite of a proof.
pub type eqsat_step_kind = u32;

/// A rule.
pub const EQSAT_STEP_RULE: eqsat_step_kind = 0;
/// Arithmetic on constants.
pub const EQSAT_STEP_FOLD: eqsat_step_kind = 1;
/// A merge that the host asked for.
pub const EQSAT_STEP_ASSERTION: eqsat_step_kind = 2;
/// The simplifier's direct algebra.
pub const EQSAT_STEP_ALGEBRA: eqsat_step_kind = 3;
/// The same operands of commutative operators in another order or grouping.
pub const EQSAT_STEP_REORDER: eqsat_step_kind = 4;

/// Rewrites that lead from one term to another. It is stored with shared parts once; calls that need its flat form
/// fail with `EQSAT_ERROR_LIMIT` if that has more than 2^24 nodes.
pub struct eqsat_proof {
    proof: Proof<Math>,
    /// The flat form, and the name of each of its steps.
    flat: OnceBox<(Vec<FlatStep<Math>>, TextArray)>,
}
handle_type!(eqsat_proof, 11);

impl From<Proof<Math>> for eqsat_proof {
    fn from(proof: Proof<Math>) -> Self {
        Self { proof, flat: OnceBox::new() }
    }
}

impl eqsat_proof {
    fn flat(&self) -> Result<&(Vec<FlatStep<Math>>, TextArray)> {
        self.flat.get_or_try_init(|| {
            let steps = self.proof.flatten()?;
            let names: Vec<String> = steps.iter().map(|step| step.reason.to_string()).collect();
            Ok(Box::new((steps, names.iter().map(String::as_str).collect())))
        })
    }
}

unsafe fn explain(
    egraph: *mut eqsat_egraph,
    proof: *mut *mut eqsat_proof,
    find: impl FnOnce(&mut Graph) -> Result<Proof<Math>>,
) -> Outcome {
    let output = Output::required(proof, "proof")?;
    output.give(write(egraph, Access::Rebuild, find)?.into());
    Ok(())
}

/// Proves that two s-expressions are equal, in a graph that was made with proofs on. Fails with
/// `EQSAT_ERROR_NOT_FOUND` unless the graph represents both, in one class.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_explain(
    egraph: *mut eqsat_egraph,
    from: *const c_char,
    to: *const c_char,
    proof: *mut *mut eqsat_proof,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let numbers = numbers_of(egraph)?;
        let parse = |text, name| numbers.parse(read_text(text, name)?).map_err(|fault| fault.in_source(name));
        let (from, to) = (parse(from, "from")?, parse(to, "to")?);
        explain(egraph, proof, |graph| graph.explain(&from, &to))
    })
}

/// As `eqsat_egraph_explain`, for two items of a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_explain_terms(
    egraph: *mut eqsat_egraph,
    terms: *const eqsat_terms,
    from: usize,
    to: usize,
    proof: *mut *mut eqsat_proof,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let terms = borrow(terms)?.list().in_numbers(numbers_of(egraph)?)?;
        explain(egraph, proof, |graph| graph.explain(&terms.term(from)?, &terms.term(to)?))
    })
}

/// After an unsound run with proofs on: the rewrites that joined two different constants, one of which is false.
/// Fails with `EQSAT_ERROR_NOT_FOUND` if no class has two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_explain_conflict(
    egraph: *mut eqsat_egraph,
    proof: *mut *mut eqsat_proof,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let none = || Error::new(ErrorKind::NotFound, "no class of this graph has two different constants");
        explain(egraph, proof, |graph| graph.explain_conflict()?.ok_or_else(none))
    })
}

/// The proof that leads from the input to one of the results of `eqsat_simplify_terms`. Fails with
/// `EQSAT_ERROR_INVALID_ARGUMENT` unless that call's options had proofs on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_proof(
    results: *const eqsat_terms,
    index: usize,
    proof: *mut *mut eqsat_proof,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, results) = (Output::required(proof, "proof")?, borrow(results)?.list());
        let absent = || invalid("only a result of `eqsat_simplify_terms` with proofs on has a proof");
        output.give(results.item(index)?.proof.clone().ok_or_else(absent)??.into());
        Ok(())
    })
}

/// The number of rewrites in the flat form, or `UINT64_MAX` if that is more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_length(
    proof: *const eqsat_proof,
    rewrites: *mut u64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(rewrites, borrow(proof)?.proof.rewrite_count());
        Ok(())
    })
}

/// Prints the flat form, with a line for each rewrite, or the `shared` form: a tree of lemmas that is never refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_text(
    proof: *const eqsat_proof,
    shared: bool,
    text: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, proof) = (Output::required(text, "text")?, &borrow(proof)?.proof);
        output.give_buffer(Buffer::text(&if shared {
            proof.try_to_shared_text()?
        } else {
            proof.to_text()?
        })?);
        Ok(())
    })
}

/// The terms of the flat form: the first, and then the one after each rewrite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_terms(
    proof: *const eqsat_proof,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, handle) = (Output::required(terms, "terms")?, borrow(proof)?);
        let mut list = TermList::default();
        list.push(&handle.proof.terms().try_build(handle.proof.main_chain().from)?, Item::default())?;
        handle.flat()?.0.iter().try_for_each(|step| list.push(&step.term, Item::default()))?;
        output.give(list.into());
        Ok(())
    })
}

/// One rewrite of the flat form, from 0: what allows it, under which name, whether it is used from right to left,
/// and where. `path` has `depth` items, each the child to go down to, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_step(
    proof: *const eqsat_proof,
    index: usize,
    kind: *mut eqsat_step_kind,
    name: *mut *const c_char,
    backward: *mut bool,
    path: *mut *const usize,
    depth: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (steps, names) = borrow(proof)?.flat()?;
        let step = item(steps, index, "step")?;
        #[deny(clippy::wildcard_enum_match_arm)]
        let code = match step.reason {
            Reason::Rule(_) => EQSAT_STEP_RULE,
            Reason::Fold => EQSAT_STEP_FOLD,
            Reason::Assertion(_) => EQSAT_STEP_ASSERTION,
            Reason::Algebra => EQSAT_STEP_ALGEBRA,
            Reason::Reordering => EQSAT_STEP_REORDER,
            _ => unreachable!("clippy refuses a variant that has no arm"),
        };
        put(kind, code);
        put(name, names.pointers()[index]);
        put(backward, step.backward);
        put(path, step.position.as_ptr());
        put(depth, step.position.len());
        Ok(())
    })
}

/// Whether a rewrite of the flat form is claimed only where the proof's first term has a value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_step_needs_value(
    proof: *const eqsat_proof,
    index: usize,
    needs_value: *mut bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(needs_value, item(&borrow(proof)?.flat()?.0, index, "step")?.needs_value);
        Ok(())
    })
}

/// Replays a proof against rules, without the graph. The first step that does not hold fails with
/// `EQSAT_ERROR_UNSOUND`. The optional `trusted` gets a line for each name that had to be taken on trust: assertions,
/// and rules with a guard, a callback or several left sides, of which only the patterns are checked.
/// Declared folds and `where` values are computed again, unless they ask for facts.
///
/// A proof from the simplifier or the prover carries its assumptions. Its algebra is verified and never trusted, or
/// fails with `EQSAT_ERROR_LIMIT` if that takes too much work. With built-in rules its guards are evaluated too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_check(
    proof: *const eqsat_proof,
    rules: *const eqsat_rules,
    trusted: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let reasons = rule_list(rules)?.check_proof(&borrow(proof)?.proof)?;
        if let Some(output) = Output::optional(trusted) {
            output.give_buffer(Buffer::lines(reasons.iter().map(Reason::to_string))?);
        }
        Ok(())
    })
}

/// Frees a proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_proof_free(proof: *mut eqsat_proof) {
    free(proof);
}
