//! The record of a search, from which it is repeated with proofs.

use eqsat_engine::Term;

use crate::algebra::style::Numerals;
use crate::numbers::Range;
use crate::theory::Math;

/// What each round of a search started from, and last what the search ended with. That is enough to repeat it.
#[derive(Default)]
pub(super) struct Trail {
    pub(super) stages: Vec<Stage>,
    pub(super) assumes_values: bool,
    pub(super) numerals: Numerals,
}

pub(super) struct Stage {
    pub(super) terms: Vec<Term<Math>>,
    pub(super) variables: Vec<(Math, Range)>,
    /// Present if the round ran the rules.
    pub(super) plan: Option<Plan>,
}

/// What sets the budgets of a round's runs.
#[derive(Clone, Copy)]
pub(super) struct Plan {
    pub(super) is_first_run: bool,
    pub(super) algebra_leads: bool,
}
