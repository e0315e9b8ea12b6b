//! The state of a run in progress, and what ends it.

use super::StopReason;
use super::limits::Clock;
use crate::workers::Workers;
use crate::{Analysis, EGraph, Error, ErrorKind, Fault, Id, Language};

/// What ends an iteration early.
#[derive(Debug)]
pub(super) enum Halt {
    Stop(StopReason),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::OutOfMemory {
            Self::Stop(StopReason::MemoryLimit)
        } else {
            Self::Failed(error)
        }
    }
}

pub(super) type Flow<T = ()> = Result<T, Halt>;

/// What every part of a run shares.
pub(super) struct Run<'a, L: Language, A: Analysis<L>> {
    pub egraph: &'a mut EGraph<L, A>,
    pub clock: Clock,
    pub workers: &'a Workers,
    pub node_limit: usize,
    pub byte_limit: usize,
    pub merges_past_node_limit: bool,
    /// Whether the node limit has kept some match from being applied.
    pub lacked_room: bool,
    /// The goals that were not yet met when last checked, or `None` if the run has none.
    pub open_goals: Option<&'a [(Id, Id)]>,
    /// With proofs on, the number of the first rule in the graph's log.
    pub first_logged_rule: Option<u32>,
}

impl<L: Language, A: Analysis<L>> Run<'_, L, A> {
    /// Halts if the analysis, the goals or the clock say so.
    pub fn check(&mut self) -> Flow {
        self.check_graph()?;
        self.clock.alarm().map_or(Ok(()), |reason| Err(Halt::Stop(reason)))
    }

    /// Halts if the analysis or the goals say so.
    pub fn check_graph(&mut self) -> Flow {
        match self.egraph.analysis.fault() {
            Some(Fault::Unsound(what)) => return Err(Halt::Stop(StopReason::Unsound(what))),
            Some(Fault::Failed(error)) => return Err(Halt::Failed(error)),
            None => {}
        }
        if let Some(goals) = &mut self.open_goals {
            *goals = &goals[goals.iter().take_while(|&&(a, b)| self.egraph.are_equal(a, b)).count()..];
            if goals.is_empty() {
                return Err(Halt::Stop(StopReason::Goal));
            }
        }
        Ok(())
    }
}
