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

/// One expression of a search as it was given, and its finished result. `None` if it has no result.
pub(super) type Ends<'a> = Option<(Term<Math>, &'a mut Simplified)>;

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
    let mut proofs = proofs.map(Vec::into_iter);
    for (_, result) in ends.iter_mut().flatten() {
        let proof = proofs.as_mut().map_err(|error| error.clone()).map(Iterator::next).transpose();
        result.proof =
            proof.map(|proof| proof.map(Box::new).map_err(|error| error.context("no proof of the result")));
    }
    Ok(())
}

/// A proof for each of the ends that has a result.
fn join_rounds(
    rules: &Rules,
    options: &Options,
    trail: &Trail,
    ends: &[Ends<'_>],
    proceed: Proceed<'_>,
) -> Result<Vec<Proof<Math>>> {
    let mut worker = Worker::with_graphs(rules, options, 1, true)?;
    let may_reorder = rules.groups().contains(RuleGroup::Arithmetic);
    // Each proof, with the place of its term among those of a stage and the term that it must reach.
    let mut open = Vec::new();
    for (place, (given, result)) in
        ends.iter().enumerate().filter_map(|(place, it)| Some((place, it.as_ref()?)))
    {
        let mut proof = Proof::starting_at(given, options.assumptions.conditions())?;
        let is_done = *given == result.term;
        if let Some(first) = trail.stages.first().filter(|_| !is_done) {
            respell(&mut proof, rules, &first.terms[place])?;
        }
        open.push((proof, (!is_done).then_some(place), &result.term));
    }
    for (round, stages) in trail.stages.windows(2).enumerate() {
        let mut by_graph = Vec::new();
        for (proof, place, _) in &mut open {
            let Some([start, end]) = place.map(|place| [0, 1].map(|side| &stages[side].terms[place])) else {
                continue;
            };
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
                proceed().then_some(()).ok_or_else(interruption)?;
                proof.append(&explainer.explain(start, end)?.with_algebra_for(ALGEBRA))?;
            }
        }
    }
    let finish = |(mut proof, _, result)| {
        respell(&mut proof, rules, result)?;
        if trail.assumes_values {
            mark_steps_that_need_value(&mut proof, worker.rules, &worker.blank, options.interrupt.as_ref())?;
        }
        Ok(proof)
    };
    open.into_iter().map(finish).collect()
}

/// The steps for what was done to a term outside any graph, before the search or after it.
fn respell(proof: &mut Proof<Math>, rules: &Rules, term: &Term<Math>) -> Result<()> {
    let (end, spelled_out) = (proof.to(), rules.prepare(term)?);
    if end != *term && !is_reordering(&end, term) {
        proof.rewrite_to(spelled_out.as_ref().unwrap_or(term), Reason::Algebra)?;
    }
    proof.rewrite_to(term, Reason::Reordering)
}
