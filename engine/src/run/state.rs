//! The state of a run in progress, and the checks that end it.

use super::limits::Clock;
use super::{IterationReport, StopReason};
use crate::term::excerpt;
use crate::workers::Workers;
use crate::{Analysis, EGraph, Error, ErrorKind, Fault, Id, Language};

/// A run leaves this much of its memory limit to the extraction that usually follows. That takes about twice
/// as much, but the snapshot's memory is free by then.
const EXTRACTION_BYTES_PER_ID: usize = 12;
/// Constant folding must be able to finish at the node limit, but an analysis that adds nodes without end must be
/// stopped. So rebuilding may go to twice the limit, and this many nodes further for the sake of tiny limits...
const SPARE_REBUILD_NODES: usize = 64;
/// ...and past the memory limit by one part in this many.
const SPARE_REBUILD_MEMORY_DIVISOR: usize = 8;

/// What ends a run, possibly in the middle of an iteration.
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

/// The result of a step of a run: `Ok` if the run goes on.
pub(super) type Flow<T = ()> = Result<T, Halt>;

pub(super) fn stop_for(reason: Option<StopReason>) -> Flow {
    reason.map_or(Ok(()), |reason| Err(Halt::Stop(reason)))
}

/// What every part of a run shares.
pub(super) struct Run<'a, L: Language, A: Analysis<L>> {
    pub egraph: &'a mut EGraph<L, A>,
    pub clock: &'a mut Clock,
    pub workers: &'a Workers,
    pub node_limit: usize,
    pub byte_limit: usize,
    pub merges_past_node_limit: bool,
    /// Whether the node limit has kept some match from being applied.
    pub hit_node_limit: bool,
    /// The goals that were not yet met when last checked, or `None` if the run has none.
    pub open_goals: Option<&'a [(Id, Id)]>,
    pub alternatives: &'a [Id],
    /// The report of the iteration in progress.
    pub report: IterationReport,
}

impl<L: Language, A: Analysis<L>> Run<'_, L, A> {
    /// Halts if the analysis, the goals or the clock say so.
    pub fn check(&mut self) -> Flow {
        self.check_graph()?;
        stop_for(self.clock.alarm())
    }

    /// Halts if the analysis or the goals say so.
    pub fn check_graph(&mut self) -> Flow {
        match self.egraph.analysis.fault() {
            Some(Fault::Unsound(what) | Fault::Mismatch(what)) => {
                return Err(Halt::Stop(StopReason::Unsound(what)));
            }
            Some(Fault::Failed(error)) => return Err(Halt::Failed(error)),
            Some(Fault::Unsettled(_)) => return Err(Halt::Stop(StopReason::IterationLimit)),
            None => {}
        }
        let Some(goals) = &mut self.open_goals else { return Ok(()) };
        let is_met =
            |&&(a, b): &&(Id, Id)| [b].iter().chain(self.alternatives).any(|&b| self.egraph.are_equal(a, b));
        *goals = &goals[goals.iter().take_while(is_met).count()..];
        stop_for(goals.is_empty().then_some(StopReason::Goal))
    }

    /// Halts unless `new_rows` more nodes fit under the memory limit, beside the snapshot.
    pub fn check_memory(&self, new_rows: usize, snapshot_bytes: usize) -> Flow {
        let other_bytes = snapshot_bytes + self.egraph.id_limit() * EXTRACTION_BYTES_PER_ID;
        let fits = self.byte_limit == usize::MAX
            || self.egraph.memory_bytes_after(new_rows) + other_bytes <= self.byte_limit;
        stop_for((!fits).then_some(StopReason::MemoryLimit))
    }

    /// The nodes that may still be added.
    pub fn spare_nodes(&self) -> usize {
        self.node_limit.saturating_sub(self.egraph.size_for_limit())
    }

    /// The bytes that the snapshot may take.
    pub fn spare_bytes(&self) -> usize {
        match self.byte_limit {
            usize::MAX => usize::MAX,
            limit => limit.saturating_sub(self.egraph.memory_bytes()),
        }
    }

    /// Adds the rules that did it to a halt for a [mismatch](Fault::Mismatch).
    pub fn blame<'n>(&self, halt: Halt, rules: impl Iterator<Item = &'n str>) -> Halt {
        let (Halt::Stop(StopReason::Unsound(_)), Some(Fault::Mismatch(what))) =
            (&halt, self.egraph.analysis.fault())
        else {
            return halt;
        };
        let names: Vec<String> = rules.map(|name| format!("`{}`", excerpt(name))).collect();
        Halt::Stop(StopReason::Unsound(match &names[..] {
            [] => what,
            [only] => format!("{what}, by rule {only}"),
            _ => format!("{what}, by one of the rules {}", names.join(", ")),
        }))
    }

    /// Restores congruence, and runs the analysis for as long as the limits allow.
    pub fn rebuild(&mut self) -> Flow {
        let node_limit = self.node_limit.max(self.egraph.node_count());
        let node_limit = node_limit.saturating_mul(2).saturating_add(SPARE_REBUILD_NODES);
        let byte_limit = self.byte_limit.saturating_add(self.byte_limit / SPARE_REBUILD_MEMORY_DIVISOR);
        let mut reason = None;
        self.egraph.rebuild_until(self.workers, &mut |egraph| {
            let too_many_nodes = (egraph.node_count() > node_limit).then_some(StopReason::NodeLimit);
            let too_large = || (egraph.memory_bytes() > byte_limit).then_some(StopReason::MemoryLimit);
            reason = self.clock.alarm_now().or(too_many_nodes).or_else(too_large);
            reason.is_some()
        })?;
        stop_for(reason)
    }
}
