//! The record of a search, from which it is repeated with proofs.

use eqsat_engine::Term;

use crate::algebra::style::Numerals;
use crate::numbers::Range;
use crate::theory::Math;

/// All that is needed to repeat a search.
#[derive(Default)]
pub(super) struct Trail {
    /// One for each round, and a last one with the terms that the search ended with. Empty unless proofs are on.
    pub(super) stages: Vec<Stage>,
    /// Whether each term was taken to have a value.
    pub(super) assumes_values: bool,
    pub(super) numerals: Numerals,
}

/// What one round started from.
pub(super) struct Stage {
    pub(super) terms: Vec<Term<Math>>,
    /// The ranges that earlier rounds found for variables.
    pub(super) variables: Vec<(Math, Range)>,
    /// Present if the round ran the rules.
    pub(super) plan: Option<Plan>,
}

/// What sets the allowances of a round's runs.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    /// Whether no earlier round ran the rules. Only then do the caller's rules get a head start.
    pub(super) is_first_run: bool,
    /// Whether the algebra's forms are expected to win, so that the rules get fewer iterations.
    pub(super) algebra_leads: bool,
}
