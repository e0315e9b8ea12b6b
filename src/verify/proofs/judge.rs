//! Decides the rewrites that cannot be replayed from patterns alone, with or without a value for the input.

use eqsat_engine::proof::{Reason, Step};
use eqsat_engine::{EGraph, Interrupt, Proof, Result, Rewrite};
use rustc_hash::FxHashMap;

use super::equation::{Decision, Scope};
use super::guards::Guards;
use super::reordering::is_reordering;
use super::rewrites::Use;
use crate::theory::assumptions::ASSUMPTION;
use crate::theory::{Math, MathAnalysis};

/// The work for one algebraic step, some seconds, and more for each term of the proof.
const ALGEBRA_WORK: usize = 40_000_000;
const WORK_FOR_EACH_TERM: usize = 1_000;
/// The work for a rule whose guard held only by what the search had merged. Such a step can still be taken on trust.
const RULE_WORK: usize = 200_000;

type Rule = Rewrite<Math, MathAnalysis>;

pub(super) struct Judge<'a> {
    proof: &'a Proof<Math>,
    main_terms: Vec<usize>,
    rules: FxHashMap<&'a str, Vec<&'a Rule>>,
    /// Whether the rules leave the operators their meaning over the reals.
    is_real: bool,
    /// Without a value for the input, and with one.
    guards: [Guards<'a>; 2],
    interrupt: Option<&'a Interrupt>,
}

impl<'a> Judge<'a> {
    /// `blank` holds the proof's assumptions and nothing else.
    pub(super) fn new(
        proof: &'a Proof<Math>,
        rules: &'a [Rule],
        is_real: bool,
        blank: &EGraph<Math, MathAnalysis>,
        interrupt: Option<&'a Interrupt>,
    ) -> Result<Self> {
        let main = proof.main_chain();
        let main_terms = [main.from].into_iter().chain(main.steps.iter().map(Step::to)).collect();
        let mut by_name: FxHashMap<&str, Vec<&Rule>> = FxHashMap::default();
        rules.iter().for_each(|rule| by_name.entry(rule.name()).or_default().push(rule));
        let guards = [Guards::new(proof, blank.try_clone()?), Guards::new(proof, blank.try_clone()?)];
        Ok(Self { proof, main_terms, rules: by_name, is_real, guards, interrupt })
    }

    /// Whether ranges show that the input has a value wherever the assumptions hold.
    pub(super) fn is_input_defined(&mut self) -> Result<bool> {
        // Ranges mean nothing for `(/ a b c)` until it is spelled out.
        let is_respelled = matches!(
            self.proof.main_chain().steps[..],
            [Step::Rewrite { reason: Reason::Reordering, .. }, ..]
        );
        self.guards[0].is_defined(self.main_terms[usize::from(is_respelled)])
    }

    /// Whether a reason is a rule with a guard or other code, which can read what is known of values.
    pub(super) fn has_code(&self, reason: &Reason) -> bool {
        let has_code = |rule: &&Rule| rule.has_conditions() || rule.right().is_none();
        let Reason::Rule(name) = reason else { return false };
        self.rules.get(name.as_str()).is_some_and(|rules| rules.iter().any(has_code))
    }

    /// Rewrites must come in the order of the proof.
    pub(super) fn decide(&mut self, rewrite: Use<'_>, has_value: bool) -> Result<Decision> {
        let (terms, sides) = (self.proof.terms(), rewrite.sides());
        let valued = &self.main_terms[..if has_value { rewrite.reached } else { 0 }];
        let scope = Scope { terms, assumptions: self.proof.assumptions(), valued, interrupt: self.interrupt };
        let by_laws = |work| if self.is_real { scope.decide(sides, work) } else { Decision::NotShown };
        Ok(match rewrite.reason {
            Reason::Algebra => scope.decide(sides, ALGEBRA_WORK + WORK_FOR_EACH_TERM * terms.node_count()),
            Reason::Reordering if is_reordering(&terms.try_build(sides[0])?, &terms.try_build(sides[1])?) => {
                Decision::Holds
            }
            Reason::Assertion(label) if label.as_str() == ASSUMPTION => by_laws(RULE_WORK),
            Reason::Rule(name) => {
                let guards = &mut self.guards[usize::from(has_value)];
                guards.assume_values(valued)?;
                for rule in self.rules.get(name.as_str()).into_iter().flatten() {
                    if guards.allow(rule, sides)? {
                        return Ok(Decision::Holds);
                    }
                }
                by_laws(RULE_WORK)
            }
            _ => Decision::NotShown,
        })
    }
}
