//! Proves a sharing-aware extraction cheapest: [`exact`] improves the heuristic's choice until [`bound`] or an integer
//! [`program`] shows that nothing is better.

mod bound;
mod clock;
mod exact;
mod program;
mod solver;

use std::time::Duration;

use self::clock::Clock;
use self::exact::{Regions, solve_exactly};
use super::heuristic::{Decomposition, heuristic};
use crate::extract::{Extraction, FlatGraph, Optimality};
use crate::{Interrupt, Language, Result};

/// When [`FlatGraph::extract_ilp`] gives up its search for a proof.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IlpOptions {
    /// Counted from the start of the call; 10 seconds by default. The heuristic always runs to its end.
    pub time_limit: Option<Duration>,
    /// Ends the search from another thread, with the best result so far.
    pub interrupt: Option<Interrupt>,
}

impl IlpOptions {
    /// These options, with another time limit. `None` lifts it.
    #[must_use]
    pub fn with_time_limit(self, limit: impl Into<Option<Duration>>) -> Self {
        Self { time_limit: limit.into(), ..self }
    }

    /// These options, with an interrupt to watch.
    #[must_use]
    pub fn with_interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }
}

impl Default for IlpOptions {
    fn default() -> Self {
        Self { time_limit: Some(Duration::from_secs(10)), interrupt: None }
    }
}

impl<L: Language> FlatGraph<L> {
    /// Improves on [`extract_dag`](Self::extract_dag) until the result is proved cheapest or
    /// `options` end the search. [`Extraction::optimality`] says which.
    pub fn extract_ilp(&self, options: &IlpOptions) -> Result<Extraction<L>> {
        let interrupted = || options.interrupt.as_ref().is_some_and(Interrupt::is_raised);
        let clock = Clock::start(options.time_limit, &interrupted);
        let (mut best, problem) = self.starting_point()?;
        if interrupted() {
            return Extraction::new(self, &best.origins, Optimality::Interrupted);
        }
        let (guess, decomposition) = heuristic(&problem, &interrupted);
        best.keep_cheaper(guess);
        let decomposition = decomposition.or_else(|| Decomposition::new(problem, &|| clock.is_up()));
        let (exact, mut optimality) = solve_exactly(decomposition, clock, Regions::Search);
        best.keep_cheaper(exact);
        if optimality != Optimality::Proved && interrupted() {
            optimality = Optimality::Interrupted;
        }
        Extraction::new(self, &best.origins, optimality)
    }
}
