//! Turns a query into searches of one snapshot.

use std::hint::select_unpredictable;

use once_cell::race::OnceBox;
use smallvec::SmallVec;

use super::join_order::{Planner, is_surely_cheap, order_by_shape};
use super::plan::Plan;
use super::query::{Atom, Query};
use super::table::{CLASS_FIELD, Table};
use super::{Scope, Search, Snapshot};
use crate::Result;

/// With fewer entries than this over all atoms of a query, a plain search takes less time than sampling join
/// orders or copying deltas would.
const LARGE_QUERY_ENTRIES: usize = 4096;
/// One search from each atom's delta costs about its share of a full search, plus a plan and a copy. So they are
/// used only if the shares add up to clearly less than 1.
const MAX_DELTA_SHARE: f64 = 0.6;
/// Sampling grows with the square of the number of atoms.
const MAX_SAMPLED_ATOMS: usize = 32;

/// The plans that a query's shape gives, each made on first use: one for each atom to start from, without and
/// with the rows that proofs need. They take no lock, which a forked child could find held for good.
#[derive(Debug)]
pub(crate) struct Plans(SmallVec<[[OnceBox<Plan>; 2]; 4]>);

impl Plans {
    pub(super) fn new(query: &Query) -> Self {
        Self(query.atoms.iter().map(|_| Default::default()).collect())
    }

    fn get(&self, query: &Query, first_atom: usize, with_rows: bool) -> &Plan {
        let make = || Box::new(Plan::new(query, &order_by_shape(query, first_atom), with_rows));
        self.0[first_atom][usize::from(with_rows)].get_or_init(make)
    }
}

/// Space for what a [`Search`] borrows.
#[derive(Debug, Default)]
pub(crate) struct PlanBuffers {
    tables: Vec<Table>,
    plan: Option<Plan>,
}

impl Snapshot {
    /// The number of entries for each atom.
    #[inline]
    fn sizes(&self, query: &Query) -> impl Iterator<Item = usize> {
        query.relations.iter().map(|&relation| self.relations[relation as usize].entry_count)
    }

    fn is_large_for(&self, query: &Query) -> bool {
        self.sizes(query).sum::<usize>() >= LARGE_QUERY_ENTRIES
    }

    /// A quick test, which fails for most queries that have no match, and for all with an operator that the graph lacks.
    #[inline]
    pub fn may_match(&self, query: &Query) -> bool {
        self.shapes.meet(&query.needs) && self.sizes(query).all(|size| size > 0)
    }

    /// The atoms that have new entries, if one search from each should beat a single full search.
    pub fn delta_atoms(&self, query: &Query, applied_epoch: u32) -> Option<Vec<usize>> {
        let delta = |atom: &Atom| self.delta_counts[atom.relation];
        let share =
            || query.atoms.iter().map(|atom| delta(atom) as f64 / self.size(atom) as f64).sum::<f64>();
        // Deltas hold the last epoch alone, so they serve only a rule that ran in the iteration before.
        let pays = applied_epoch > 0
            && applied_epoch + 1 == self.epoch
            && self.is_large_for(query)
            && share() < MAX_DELTA_SHARE;
        pays.then(|| (0..query.atoms.len()).filter(|&atom| delta(&query.atoms[atom]) > 0).collect())
    }

    /// Chooses a plan, and builds the indexes that it needs.
    pub fn prepare<'a>(
        &'a mut self,
        query: &Query,
        plans: &'a Plans,
        scope: Scope,
        PlanBuffers { tables, plan: sampled_plan }: &'a mut PlanBuffers,
        byte_limit: usize,
    ) -> Result<Search<'a>> {
        // Among equals the last wins, which is the one nearest the root.
        let (mut smallest, mut least, mut total) = (0, usize::MAX, 0);
        for (atom, size) in self.sizes(query).enumerate() {
            (smallest, least) = select_unpredictable(size <= least, (atom, size), (smallest, least));
            total += size;
        }
        let is_large = total >= LARGE_QUERY_ENTRIES;
        let mut plan = plans.get(query, scope.delta_atom.unwrap_or(smallest), self.with_rows);
        let first = &plan.steps[0];
        tables.clear();
        tables.push(match scope.delta_atom {
            Some(_) => self.delta_table(first.relation, byte_limit)?,
            None => self.relations[first.relation],
        });
        self.push_joined_tables(plan, tables, byte_limit)?;
        if is_large && (3..=MAX_SAMPLED_ATOMS).contains(&query.atoms.len()) && !is_surely_cheap(tables) {
            let mut planner = Planner { snapshot: self, query, delta_atom: scope.delta_atom, byte_limit };
            if let Some(order) = planner.improve(plan.steps.iter().map(|step| step.atom))? {
                plan = sampled_plan.insert(Plan::new(query, &order, self.with_rows));
                tables.truncate(1);
                self.push_joined_tables(plan, tables, byte_limit)?;
            }
        }
        if is_large && scope.delta_atom.is_none() {
            // Matches in one class build and look up the same nodes, so going by class keeps those in the cache.
            tables[0] = self.table(plan.steps[0].relation, 1 << CLASS_FIELD, byte_limit)?;
        }
        Ok(Search { plan, tables, words: self.words(), scope })
    }

    /// Appends the table of each step but the first.
    #[inline]
    fn push_joined_tables(&mut self, plan: &Plan, tables: &mut Vec<Table>, byte_limit: usize) -> Result<()> {
        for step in &plan.steps[1..] {
            tables.push(self.table(step.relation, step.key, byte_limit)?);
        }
        Ok(())
    }
}
