//! One iteration: each rule in turn is searched for in the snapshot and applied to the graph.

use super::pass::{Conveyor, Pass};
use super::state::{Flow, Halt, Run};
use super::{Allowance, IterationReport, RuleReport, Scheduler, StopReason, Turn};
use crate::egraph::OpId;
use crate::rewrite::{Builder, Preparation, Scope, Scratch, Snapshot};
use crate::{Analysis, Language, RuleSet};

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

/// How an iteration that ran to its end went.
pub(super) struct Outcome {
    pub held_a_rule_back: bool,
}

impl<L: Language, A: Analysis<L>> Run<'_, L, A> {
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
                &compiled.plans,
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
