//! Decides the rewrites that cannot be replayed from patterns alone, with or without a value for the input.

use eqsat_engine::proof::{Reason, Step};
use eqsat_engine::{EGraph, Interrupt, Proof, Result, Rewrite};
use rustc_hash::FxHashMap;

use super::equation::{Decision, Hypotheses};
use super::guards::Guards;
use super::reordering::is_reordering;
use super::rewrites::Use;
use crate::theory::assumptions::ASSUMPTION;
use crate::theory::{Math, MathAnalysis};

/// The units of work for one algebraic step, which take some seconds.
const ALGEBRA_WORK: usize = 40_000_000;
/// The further units that an algebraic step gets for each term of the proof, so that long inputs can be read.
const WORK_FOR_EACH_TERM: usize = 1_000;
/// The work for a rule whose guard held only by what the search had merged. Such a step can still be taken on trust.
const RULE_WORK: usize = 200_000;

type Rule = Rewrite<Math, MathAnalysis>;

/// What a rewrite may assume of the input, which is the proof's first term.
#[derive(Clone, Copy)]
pub(super) enum Input {
    /// The rewrite must hold wherever the assumptions do.
    MayLackValue,
    /// The rewrite need only hold where the input has a value.
    HasValue,
}

pub(super) struct Judge<'a> {
    proof: &'a Proof<Math>,
    /// The terms of the main chain, from the input to the result.
    main_terms: Vec<usize>,
    rules: FxHashMap<&'a str, Vec<&'a Rule>>,
    /// Whether the rules leave the operators their meaning over the reals.
    is_real: bool,
    /// For [`Input::MayLackValue`]. Its graph is never told that a term has a value.
    guards_without_value: Guards<'a>,
    /// For [`Input::HasValue`].
    guards_with_value: Guards<'a>,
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
        for rule in rules {
            by_name.entry(rule.name()).or_default().push(rule);
        }
        let guards_without_value = Guards::new(proof, blank.try_clone()?);
        let guards_with_value = Guards::new(proof, blank.try_clone()?);
        Ok(Self {
            proof,
            main_terms,
            rules: by_name,
            is_real,
            guards_without_value,
            guards_with_value,
            interrupt,
        })
    }

    /// Whether ranges show that the input has a value wherever the assumptions hold.
    pub(super) fn is_input_defined(&mut self) -> Result<bool> {
        // Ranges mean nothing for `(/ a b c)` until it is spelled out.
        let is_respelled = matches!(
            self.proof.main_chain().steps[..],
            [Step::Rewrite { reason: Reason::Reordering, .. }, ..]
        );
        let input = if is_respelled { self.main_terms[1] } else { self.main_terms[0] };
        self.guards_without_value.is_defined(input)
    }

    /// Whether a reason is a rule with a guard or other code, which can read what is known of values.
    pub(super) fn has_code(&self, reason: &Reason) -> bool {
        let has_code = |rule: &&Rule| rule.has_conditions() || rule.right().is_none();
        let Reason::Rule(name) = reason else { return false };
        self.rules.get(name.as_str()).is_some_and(|rules| rules.iter().any(has_code))
    }

    /// Decides one rewrite. Rewrites must come in the order of the proof, because the guards never forget that a term
    /// has a value.
    pub(super) fn decide(&mut self, rewrite: Use<'_>, input: Input) -> Result<Decision> {
        let (terms, sides) = (self.proof.terms(), rewrite.sides());
        let (valued, guards) = match input {
            Input::MayLackValue => (&[][..], &mut self.guards_without_value),
            Input::HasValue => (&self.main_terms[..rewrite.reached], &mut self.guards_with_value),
        };
        let hypotheses =
            Hypotheses { terms, assumptions: self.proof.assumptions(), valued, interrupt: self.interrupt };
        let by_laws = |work| if self.is_real { hypotheses.decide(sides, work) } else { Decision::NotShown };
        Ok(match rewrite.reason {
            Reason::Algebra => {
                hypotheses.decide(sides, ALGEBRA_WORK + WORK_FOR_EACH_TERM * terms.node_count())
            }
            Reason::Reordering if is_reordering(&terms.try_build(sides[0])?, &terms.try_build(sides[1])?) => {
                Decision::Holds
            }
            Reason::Assertion(label) if label.as_str() == ASSUMPTION => by_laws(RULE_WORK),
            Reason::Rule(name) => {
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
