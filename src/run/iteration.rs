//! One iteration: each rule in turn is searched for in the snapshot and applied to the graph.

use super::limits::Clock;
use super::pass::{Conveyor, Pass};
use super::{Allowance, IterationReport, RuleReport, Scheduler, StopReason, Turn};
use crate::egraph::{Fault, OpId};
use crate::rewrite::{Builder, Preparation, Scope, Scratch, Snapshot};
use crate::workers::Workers;
use crate::{Analysis, EGraph, Error, ErrorKind, Id, Language, RuleSet};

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

/// Memory that a runner keeps from one run to the next.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    pub snapshot: Snapshot,
    /// The graph's id for each operator of the rule set.
    pub ops: Vec<OpId>,
    /// For each rule, the epoch of the last snapshot whose matches it applied in full.
    pub seen_epochs: Vec<u32>,
    preparation: Preparation,
    conveyor: Conveyor,
    scratch: Scratch,
}

/// What stays the same through a run.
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

/// How an iteration that ran to its end went.
pub(super) struct Outcome {
    pub held_a_rule_back: bool,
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

    /// The bytes that the snapshot may take.
    fn spare_bytes(&self) -> usize {
        if self.byte_limit == usize::MAX {
            usize::MAX
        } else {
            self.byte_limit.saturating_sub(self.egraph.memory_bytes())
        }
    }

    /// Gives each rule its turn on a rebuilt graph.
    pub fn apply_rules(
        &mut self,
        rules: &RuleSet<L, A>,
        iteration: usize,
        scheduler: &mut dyn Scheduler,
        buffers: &mut Buffers,
        report: &mut IterationReport,
    ) -> Flow<Outcome> {
        let epoch = self.egraph.store.freeze();
        buffers.snapshot.capture(&self.egraph.store, epoch, self.spare_bytes())?;
        report.search_time += self.clock.lap();

        let mut held_a_rule_back = false;
        for (index, (rule, compiled)) in rules.rules().iter().zip(rules.compiled()).enumerate() {
            if !buffers.snapshot.may_match(&compiled.query) {
                continue;
            }
            let turn = Turn { iteration, rule: index, name: rule.name() };
            let allowance = scheduler.allowance(turn);
            if allowance == Allowance::Skip {
                held_a_rule_back = true;
                continue;
            }
            let (mut tally, time_before) =
                (RuleReport { rule: index, ..RuleReport::default() }, report.time());
            let flow = self.apply_rule(rules, allowance, buffers, &mut tally, report);
            report.rules.push(RuleReport { time: report.time() - time_before, ..tally });
            flow?;
            if tally.bans > 0 {
                scheduler.exceeded(turn);
                held_a_rule_back = true;
            } else if !rule.revisits_matches() {
                buffers.seen_epochs[index] = epoch;
            }
        }
        if self.lacked_room {
            Err(Halt::Stop(StopReason::NodeLimit))
        } else {
            Ok(Outcome { held_a_rule_back })
        }
    }

    /// Gives the rule that `tally` is about its turn.
    fn apply_rule(
        &mut self,
        rules: &RuleSet<L, A>,
        allowance: Allowance,
        Buffers { snapshot, ops, seen_epochs, preparation, conveyor, scratch }: &mut Buffers,
        tally: &mut RuleReport,
        report: &mut IterationReport,
    ) -> Flow {
        let (rule, compiled) = (&rules.rules()[tally.rule], &rules.compiled()[tally.rule]);
        let (query, seen_epoch) = (&compiled.query, seen_epochs[tally.rule]);
        let logged_as = self.first_logged_rule.map(|first| first + tally.rule as u32);
        let builder = compiled.recipe.as_ref().map(|recipe| Builder { recipe, query, ops, logged_as });
        // An allowance counts old matches too, so they can be passed over only where there is none.
        let fresh_atoms =
            (allowance == Allowance::All).then(|| snapshot.fresh_atoms(query, seen_epoch)).flatten();
        let mut apply = |fresh_atom| {
            let search = &snapshot.prepare(
                query,
                Scope { seen_epoch, fresh_atom },
                preparation,
                self.spare_bytes(),
            )?;
            Pass { run: self, report, rule, compiled, builder, logged_as, search, scratch, tally }
                .run(allowance, conveyor)
        };
        match fresh_atoms {
            Some(atoms) => atoms.into_iter().map(Some).try_for_each(apply),
            None => apply(None),
        }
    }
}
