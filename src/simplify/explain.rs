//! Proofs of the simplifier's results.
//!
//! The search records no proofs, so asking for one cannot change a result. Each of its rounds is repeated in a graph
//! that does, and the proofs of the rounds are joined.

use eqsat_engine::proof::{Explainer, Reason};
use eqsat_engine::{ErrorKind, Proof, Result, Term};

use super::rounds::Simplified;
use super::trail::Trail;
use super::worker::{ALGEBRA, Proceed, Worker, interruption};
use crate::theory::{Math, Options, RuleGroup, Rules};
use crate::verify::proofs::{is_reordering, mark_steps_that_need_value};

/// The two ends of the proof for one expression of a search.
pub(super) struct Ends<'a> {
    /// The expression's place among the terms of each stage of the trail.
    pub(super) place: usize,
    /// The expression as it was given.
    pub(super) given: Term<Math>,
    /// Its finished result, which receives the proof.
    pub(super) result: &'a mut Simplified,
}

/// Gives each result its proof, or the error that came instead. Fails only if it is interrupted.
pub(super) fn explain(
    rules: &Rules,
    options: &Options,
    trail: &Trail,
    ends: &mut [Ends<'_>],
    proceed: Proceed<'_>,
) -> Result<()> {
    let proofs = join_rounds(rules, &options.for_replay(), trail, ends, proceed);
    if options.is_interrupted() || proofs.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted)
    {
        return Err(interruption());
    }
    match proofs {
        Ok(proofs) => {
            for (Ends { result, .. }, proof) in ends.iter_mut().zip(proofs) {
                result.proof = Some(Ok(Box::new(proof)));
            }
        }
        Err(error) => {
            for Ends { result, .. } in ends {
                result.proof = Some(Err(error.clone().context("no proof of the result")));
            }
        }
    }
    Ok(())
}

/// A proof for each pair of ends.
fn join_rounds(
    rules: &Rules,
    options: &Options,
    trail: &Trail,
    ends: &[Ends<'_>],
    proceed: Proceed<'_>,
) -> Result<Vec<Proof<Math>>> {
    let mut worker = Worker::with_proofs(rules, options)?;
    let may_reorder = rules.groups().contains(RuleGroup::Arithmetic);

    // From each expression as it was given to the term that the search started from.
    let mut proofs = Vec::new();
    // An expression that is its own result needs no steps, whatever the search did with it.
    let mut are_changed = Vec::new();
    for Ends { place, given, result } in ends {
        let mut proof = Proof::starting_at(given, options.assumptions.conditions())?;
        let is_changed = *given != result.term;
        if is_changed && let Some(first) = trail.stages.first() {
            respell(&mut proof, rules, &first.terms[*place])?;
        }
        proofs.push(proof);
        are_changed.push(is_changed);
    }

    // Through each round. Its graph is made again only if some term was more than reordered.
    for (round, stages) in trail.stages.windows(2).enumerate() {
        let mut by_graph = Vec::new();
        for (index, proof) in proofs.iter_mut().enumerate().filter(|&(index, _)| are_changed[index]) {
            let place = ends[index].place;
            let (start, end) = (&stages[0].terms[place], &stages[1].terms[place]);
            if start == end || (may_reorder && is_reordering(start, end)) {
                proof.rewrite_to(end, Reason::Reordering)?;
            } else {
                by_graph.push((proof, start, end));
            }
        }
        if !by_graph.is_empty() {
            let egraph = worker.repeat(trail, round, proceed)?;
            let explainer = Explainer::new(&egraph)?;
            for (proof, start, end) in by_graph {
                if !proceed() {
                    return Err(interruption());
                }
                proof.append(&explainer.explain(start, end)?.with_algebra_for(ALGEBRA))?;
            }
        }
    }

    // From the term that the search ended with to the finished result.
    for (proof, Ends { result, .. }) in proofs.iter_mut().zip(ends) {
        respell(proof, rules, &result.term)?;
        if trail.assumes_values {
            mark_steps_that_need_value(proof, worker.rules, &worker.blank, options.interrupt.as_ref())?;
        }
    }
    Ok(proofs)
}

/// Extends a proof to `term`, for a change that was made outside any graph, before the search or after it.
fn respell(proof: &mut Proof<Math>, rules: &Rules, term: &Term<Math>) -> Result<()> {
    let (end, spelled_out) = (proof.to(), rules.prepare(term)?);
    if end != *term && !is_reordering(&end, term) {
        proof.rewrite_to(spelled_out.as_ref().unwrap_or(term), Reason::Algebra)?;
    }
    proof.rewrite_to(term, Reason::Reordering)
}
