//! What every step of one search shares.

use std::sync::OnceLock;

use eqsat_engine::{Interrupt, StopReason};

use super::costs::Prices;
use super::dag::Dag;
use super::fingerprint::Fingerprinter;
use crate::accuracy::Deadline;
use crate::theory::Assumptions;

pub(super) struct Context<'a> {
    pub prices: Prices,
    pub fingerprinter: Fingerprinter,
    pub assumptions: &'a Assumptions,
    /// Whether the result must work in doubles, and each output wherever its own input has a value.
    pub is_for_doubles: bool,
    pub interrupt: Option<&'a Interrupt>,
    pub deadline: Deadline,
    /// Set once, when the search has to end.
    pub stop_reason: OnceLock<StopReason>,
}

impl Context<'_> {
    /// Whether the search has to end. Each step then returns soon, with a program that is right but may be dear.
    pub fn is_stopped(&self) -> bool {
        if self.interrupt.is_some_and(Interrupt::is_raised) {
            self.stop(StopReason::Interrupted);
        } else if self.deadline.has_passed() {
            self.stop(StopReason::TimeLimit);
        }
        self.stop_reason.get().is_some()
    }

    /// Ends the search. The first reason that is given stays.
    pub fn stop(&self, reason: StopReason) {
        self.stop_reason.get_or_init(|| reason);
    }

    /// The price of the nodes that the outputs need.
    pub fn cost(&self, dag: &Dag) -> f64 {
        let used = dag.uses().into_iter().enumerate().filter(|&(_, uses)| uses > 0);
        used.map(|(node, _)| self.prices.of(dag, node)).sum()
    }
}
