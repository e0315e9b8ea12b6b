//! The checker for proofs about real-valued expressions.
//!
//! | module | job |
//! |---|---|
//! | `rewrites` | lists what a proof claims |
//! | `judge` | decides each claim, by one of the next three |
//! | `equation` | verifies an algebraic step, with nothing of the code that found it |
//! | `reordering` | verifies a reordering |
//! | `guards` | evaluates a rule's guard |

mod equation;
mod guards;
mod judge;
mod reordering;
mod rewrites;

use std::sync::Arc;

use eqsat_engine::proof::{Reason, brief};
use eqsat_engine::{EGraph, Error, ErrorKind, Interrupt, Proof, Result, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::theory::{Assumptions, ContainsMath, Math, MathAnalysis, Options, Rules};
use equation::{Decision, Scope};
use judge::Judge;
pub(crate) use reordering::is_reordering;
use rewrites::{Use, rewrites};

impl<A: ContainsMath> Rules<A> {
    /// Checks a proof against these rules, and returns the reasons that had to be taken on trust.
    ///
    /// It does all that [`Proof::check`] does, with the folds of the rules' theory, and trusts a fold that asks for a fact.
    /// In a proof from the simplifier or the prover it also verifies each
    /// algebraic step and each reordering, which are never trusted: one that it cannot verify is an error of the kind
    /// [`Unsound`](ErrorKind::Unsound), or [`Limit`](ErrorKind::Limit) if the work ran out. With built-in rules, a
    /// guard or an assumption is trusted only where it cannot be confirmed.
    ///
    /// ```
    /// use eqsat::math::{RuleGroups, Rules, Simplifier};
    ///
    /// let result = Simplifier::new().with_proofs(true).simplify("(/ (* x y) x)")?;
    /// let proof = result.proof()?;
    /// assert_eq!(proof.to_string(), "(/ (* x y) x)\n= y  by algebra, where the input has a value");
    /// assert_eq!(<Rules>::from(RuleGroups::default()).check_proof(proof)?, []);
    /// # Ok::<(), eqsat::Error>(())
    /// ```
    pub fn check_proof(&self, proof: &Proof<Math>) -> Result<Vec<Reason>> {
        if !proof.states_assumptions() {
            return self.replay(proof);
        }
        let assumptions = proof.assumptions();
        let (uses, compiled) = (rewrites(proof), self.compiled()?);
        // Under the caller's costs the simplifier has further rules.
        let names: FxHashSet<&str> = compiled.rules().iter().map(|rule| rule.name()).collect();
        let is_further = |rewrite: &Use<'_>| matches!(rewrite.reason, Reason::Rule(name) if !names.contains(name.as_str()));
        let rules = if uses.iter().any(is_further) { self.with_alternatives()? } else { self };
        let mut trusted = rules.replay(proof)?;
        if trusted.is_empty() {
            return Ok(trusted);
        }

        let (assumptions, theory) =
            (Assumptions::of_parts(assumptions.to_vec()), Some(Arc::clone(self.theory())));
        let blank = Options { assumptions, theory, ..Options::default() }.new_graph()?;
        // A host's own condition cannot run on another graph than the host's.
        let plain =
            rules.for_simplifier().ok().filter(|_| self.has_built_in()).map(Rules::compiled).transpose()?;
        let mut judge =
            Judge::new(proof, plain.map_or(&[], |rules| rules.rules()), self.has_built_in(), &blank, None)?;
        let (open, mut unconfirmed): (FxHashSet<Reason>, _) =
            (trusted.iter().cloned().collect(), FxHashSet::default());
        for rewrite in uses.into_iter().filter(|rewrite| open.contains(rewrite.reason)) {
            if unconfirmed.contains(rewrite.reason) {
                continue;
            }
            match (judge.decide(rewrite, proof.needs_value(rewrite.before, rewrite.after))?, rewrite.reason) {
                (Decision::Holds, _) => {}
                (failure, Reason::Algebra | Reason::Reordering) => {
                    return Err(refusal(proof, rewrite, failure));
                }
                (_, reason) => drop(unconfirmed.insert(reason)),
            }
        }
        trusted.retain(|reason| unconfirmed.contains(reason));
        Ok(trusted)
    }

    fn replay(&self, proof: &Proof<Math>) -> Result<Vec<Reason>> {
        let theory = self.theory();
        let needs_graph = |op: &Math, arity| theory.fold_reads_classes(op, arity);
        proof.check_or_trust(self.compiled()?.rules(), |op, children| theory.fold(op, children), needs_graph)
    }
}

fn refusal(proof: &Proof<Math>, rewrite: Use<'_>, failure: Decision) -> Error {
    let [from, to] = [rewrite.before, rewrite.after].map(|term| brief(&proof.terms().build(term)));
    let claim = format!("that {} leads from `{from}` to `{to}`", rewrite.reason);
    match failure {
        Decision::OutOfWork => {
            Error::new(ErrorKind::Limit, format!("it takes too much work to verify {claim}"))
        }
        _ => Error::new(ErrorKind::Unsound, format!("the checker cannot verify {claim}")),
    }
}

/// Marks each rewrite that may have relied on the first term having a value, and cannot be shown to hold without.
/// `blank` holds the proof's assumptions and nothing else.
pub(crate) fn mark_steps_that_need_value(
    proof: &mut Proof<Math>,
    rules: &Rules,
    blank: &EGraph<Math, MathAnalysis>,
    interrupt: Option<&Interrupt>,
) -> Result<()> {
    let mut judge = Judge::new(proof, rules.compiled()?.rules(), rules.has_built_in(), blank, interrupt)?;
    // A rule that the judge cannot follow relied on nothing if there was nothing to rely on.
    let (is_defined, mut marked) = (judge.is_input_defined()?, Vec::new());
    for rewrite in rewrites(proof) {
        let may_rely = *rewrite.reason == Reason::Algebra || (!is_defined && judge.has_code(rewrite.reason));
        if may_rely && judge.decide(rewrite, false)? != Decision::Holds {
            marked.push((rewrite.before, rewrite.after));
        }
    }
    proof.mark_needing_value(marked);
    Ok(())
}

/// Whether the checker would accept an algebraic step between two terms, with no value assumed.
pub(crate) fn follows_by_algebra(
    sides: [&Term<Math>; 2],
    assumptions: &Assumptions,
    interrupt: Option<&Interrupt>,
) -> bool {
    /// About a quarter of a second.
    const WORK: usize = 4_000_000;
    let mut terms = TermBuilder::new();
    let [Ok(a), Ok(b)] = sides.map(|side| terms.push_term(side)) else { return false };
    let scope = Scope { terms: &terms, assumptions: assumptions.conditions(), valued: &[], interrupt };
    scope.decide([a, b], WORK) == Decision::Holds
}
