//! The checker for proofs about real-valued expressions.
//!
//! Its method is translation validation: the simplifier is not trusted, and each proof that it gives is verified. The
//! engine first replays the steps that follow from patterns and folds alone, and the rest are decided here.
//!
//! For example, the simplifier proves `(/ (* x y) x) = y` in one step, "by algebra, where the input has a value". No
//! pattern replays that, so the judge hands it to `equation`, with the premise that `(/ (* x y) x)` has a value. It
//! follows that `x` is not zero, and then both sides are `y`. Without the premise the step is refused, since only the
//! right side has a value at `x = 0`.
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
use equation::{Decision, Hypotheses};
use judge::{Input, Judge};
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
        let uses = rewrites(proof);
        // Under a caller's own costs the simplifier also runs alternative rules, which the proof may name.
        let names: FxHashSet<&str> = self.compiled()?.rules().iter().map(|rule| rule.name()).collect();
        let names_other_rule = |rewrite: &Use<'_>| match rewrite.reason {
            Reason::Rule(name) => !names.contains(name.as_str()),
            _ => false,
        };
        let rules = if uses.iter().any(names_other_rule) { self.with_alternatives()? } else { self };
        let mut trusted = rules.replay(proof)?;
        if trusted.is_empty() {
            return Ok(trusted);
        }

        let assumptions = Assumptions::of_parts(assumptions.to_vec());
        let theory = Some(Arc::clone(self.theory()));
        let blank = Options { assumptions, theory, ..Options::default() }.new_graph()?;
        // A host's own condition cannot run on another graph than the host's, so the judge may get no rules.
        let judged_rules = match rules.for_simplifier() {
            Ok(plain) if self.has_built_in() => plain.compiled()?.rules(),
            _ => &[],
        };
        let mut judge = Judge::new(proof, judged_rules, self.has_built_in(), &blank, None)?;
        // A reason stays on trust if any one of its uses is not confirmed.
        let open: FxHashSet<Reason> = trusted.iter().cloned().collect();
        let mut unconfirmed = FxHashSet::default();
        for rewrite in uses.into_iter().filter(|rewrite| open.contains(rewrite.reason)) {
            if unconfirmed.contains(rewrite.reason) {
                continue;
            }
            let needs_value = proof.needs_value(rewrite.before, rewrite.after);
            let input = if needs_value { Input::HasValue } else { Input::MayLackValue };
            match (judge.decide(rewrite, input)?, rewrite.reason) {
                (Decision::Holds, _) => {}
                (failure, Reason::Algebra | Reason::Reordering) => {
                    return Err(refusal(proof, rewrite, failure));
                }
                (_, reason) => {
                    unconfirmed.insert(reason);
                }
            }
        }
        trusted.retain(|reason| unconfirmed.contains(reason));
        Ok(trusted)
    }

    /// Replays the steps that follow from patterns and folds alone, and returns the reasons of the others.
    fn replay(&self, proof: &Proof<Math>) -> Result<Vec<Reason>> {
        let theory = self.theory();
        let needs_graph = |op: &Math, arity| theory.fold_reads_classes(op, arity);
        proof.check_or_trust(
            self.compiled()?.rules(),
            theory.signature(),
            |op, children| theory.fold(op, children),
            needs_graph,
        )
    }
}

/// The error for a step that is never taken on trust, and was not verified.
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
    // If the input has a value everywhere, a guard gained nothing from being told so, and need not be judged.
    let is_defined = judge.is_input_defined()?;
    let mut marked = Vec::new();
    for rewrite in rewrites(proof) {
        let may_rely = *rewrite.reason == Reason::Algebra || (!is_defined && judge.has_code(rewrite.reason));
        if may_rely && judge.decide(rewrite, Input::MayLackValue)? != Decision::Holds {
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
    let hypotheses =
        Hypotheses { terms: &terms, assumptions: assumptions.conditions(), valued: &[], interrupt };
    hypotheses.decide([a, b], WORK) == Decision::Holds
}
