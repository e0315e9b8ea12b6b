//! The prover: two expressions in, the rewrites between them out.
//!
//! The method is equality saturation with a goal: both sides go into one e-graph that records proofs, and the rules run
//! until the two are in one class. For `(+ a b)` and `(+ b a)` that takes one rewrite. If the graph grows or the run
//! ends first, `simplifying` tries the simplifier and its algebra.

mod simplifying;

use std::ops::ControlFlow;
use std::sync::Arc;

use eqsat_engine::run::IterationReport;
use eqsat_engine::{EGraph, Error, ErrorKind, Proof, Report, Result, Runner, StopReason, Term};

use super::{Expression, Simplifier};
use crate::theory::saturate::{for_inner_graph, saturate};
use crate::theory::{ContainsMath, Math, Options, Rules};

/// Rules alone are tried until the graph has grown by this many nodes, which takes some milliseconds. A proof that
/// they find by then is short, and says more than a step of algebra.
const NODES_BEFORE_ALGEBRA: usize = 1_000;

/// What came of a search for a proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict {
    /// The proof, or why there is none: `NotFound`, `Unsound` or `Interrupted`.
    pub proof: Result<Proof<Math>>,
    /// After an unsound run, the rewrites that joined two constants.
    pub conflict: Option<Proof<Math>>,
    /// How the run went.
    pub report: Report,
}

/// Adds two terms to a graph that records proofs, and runs rules until they are equal. If that is not soon, and the
/// options and rules allow the algebra, it also tries the simplifier, in graphs of its own. Neither term is assumed
/// to have a value. [`Simplifier::prove`] makes the graph too.
pub fn prove<A: ContainsMath>(
    egraph: &mut EGraph<Math, A>,
    terms: [&Term<Math>; 2],
    rules: &Rules<A>,
    options: &Options,
    mut hook: impl FnMut(&mut EGraph<Math, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
) -> Result<Verdict> {
    if !egraph.has_proofs() {
        return Err(Error::new(
            ErrorKind::InvalidArgument,
            "proving needs a graph that was made with proofs on",
        ));
    }
    let spell_out = |term: &Term<Math>| -> Result<Term<Math>> {
        Ok(rules.spell_out(term, false)?.unwrap_or_else(|| term.clone()))
    };
    let (from, to) = (spell_out(terms[0])?, spell_out(terms[1])?);
    egraph.adopt_theory(rules.theory())?;
    rules.declare_partial(egraph);
    let (start, goal) = (egraph.add_term(&from)?, egraph.add_term(&to)?);
    let mut runner = Runner::new().with_goal(start, goal);
    runner.roots.push(start);

    // Run the rules. The simplifier is tried at most once: when the graph has grown too much, or else after the run.
    let nodes_for_rules_alone = egraph.node_count() + NODES_BEFORE_ALGEBRA;
    let mut has_tried_simplifier = false;
    let mut simplifier_proof = None;
    let after_iteration = |egraph: &mut EGraph<Math, A>, iterations: &[IterationReport]| {
        if egraph.node_count() > nodes_for_rules_alone && !egraph.are_equal(start, goal) {
            if !has_tried_simplifier {
                has_tried_simplifier = true;
                simplifier_proof = simplifying::prove([&from, &to], rules, options);
            }
            if simplifier_proof.is_some() {
                return Ok(ControlFlow::Break(()));
            }
        }
        hook(egraph, iterations)
    };
    let mut report = saturate(egraph, rules, &for_inner_graph(options, rules), &mut runner, after_iteration)?;
    // A nested sum was added flat, but the run may have built it as it is written.
    let is_proved = egraph.are_equal(start, goal)
        || (!egraph.signature().is_empty() && egraph.explain(&from, &to).is_ok());
    let is_open = !matches!(report.stop_reason, StopReason::Unsound(_)) && !is_proved;
    let is_cancelled = matches!(report.stop_reason, StopReason::Interrupted | StopReason::Hook);
    if is_open && !is_cancelled && !has_tried_simplifier {
        simplifier_proof = simplifying::prove([&from, &to], rules, options);
    }
    if is_open && let Some(proof) = simplifier_proof {
        report.stop_reason = StopReason::Goal;
        return Ok(Verdict { proof: Ok(proof), conflict: None, report });
    }

    let not_found = |why: String| {
        // An equation may hold whatever `(sin a b)` means, so that is pointed out only where no proof was found.
        let message = match terms.iter().find_map(|term| rules.prepare(term).err()) {
            Some(mistake) => format!("{why}; note that {mistake}"),
            None => why,
        };
        Error::new(ErrorKind::NotFound, message)
    };
    let interrupted = || Error::new(ErrorKind::Interrupted, "interrupted before a proof was found");
    let mut conflict = None;
    let proof = match &report.stop_reason {
        unsound @ StopReason::Unsound(_) => {
            conflict = egraph.explain_conflict()?;
            Err(Error::new(ErrorKind::Unsound, unsound.to_string()))
        }
        _ if is_proved => {
            let mut proof = egraph.explain(&from, &to)?;
            proof.state_assumptions(options.assumptions.conditions());
            Ok(proof)
        }
        _ if options.is_interrupted() => Err(interrupted()),
        StopReason::Interrupted | StopReason::Hook => Err(interrupted()),
        StopReason::Saturated => Err(not_found("no proof: the rules saturated without one".into())),
        limit => {
            let ending = limit.describe_skipped(&report.skipped_phases);
            let ending = ending.unwrap_or_else(|| format!("the run stopped at its {limit}"));
            Err(not_found(format!("no proof within the limits; {ending}")))
        }
    };
    Ok(Verdict { proof, conflict, report })
}

impl Simplifier {
    /// The rewrites that lead from one expression to the other, neither of which is assumed to have a value.
    ///
    /// ```
    /// let proof = eqsat::math::Simplifier::new().prove("(+ a b c)", "(+ c b a)")?;
    /// assert_eq!(proof.to().to_string(), "(+ (+ c b) a)");
    /// # Ok::<(), eqsat::Error>(())
    /// ```
    pub fn prove(
        &self,
        from: &(impl Expression + ?Sized),
        to: &(impl Expression + ?Sized),
    ) -> Result<Proof<Math>> {
        let (from, to) = (self.parse(from)?, self.parse(to)?);
        let mut options = self.options().clone();
        options.proofs = true;
        options.theory = Some(Arc::clone(self.rules().theory()));
        let go_on = |_: &mut _, _: &_| Ok(ControlFlow::Continue(()));
        prove(&mut options.new_graph()?, [&from, &to], self.rules(), &options, go_on)?.proof
    }
}
