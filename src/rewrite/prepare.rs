//! Turns a query into searches of one snapshot.

use std::sync::OnceLock;

use super::order::{Planner, order_by_shape};
use super::plan::Plan;
use super::query::{Atom, Query};
use super::snapshot::{CLASS_FIELD, Table};
use super::{Search, Snapshot};
use crate::Result;

/// Below this many entries, over all atoms of a query, a search is over before any cleverness pays.
const LARGE: usize = 4096;
/// Sampling grows with the square of the number of atoms.
const MAX_SAMPLED_ATOMS: usize = 32;

/// Which matches a search gives out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// Only those with an entry that is fresh, which is to say stamped later than this.
    pub seen_epoch: u32,
    /// Only those whose first fresh entry is for this atom. The search then starts from that atom's fresh
    /// entries, and does not come across the old matches, even to count them.
    pub fresh_atom: Option<usize>,
}

impl Scope {
    pub const ALL: Self = Self { seen_epoch: 0, fresh_atom: None };
}

/// The plans that a query's shape gives, each made on first use: one for each atom to start from, without and
/// with the rows that proofs need.
#[derive(Debug)]
pub(crate) struct Plans(Vec<[OnceLock<Plan>; 2]>);

impl Plans {
    pub(super) fn new(query: &Query) -> Self {
        Self(query.atoms.iter().map(|_| Default::default()).collect())
    }

    fn get(&self, query: &Query, first_atom: usize, with_rows: bool) -> &Plan {
        let make = || Plan::new(query, &order_by_shape(query, first_atom), with_rows);
        self.0[first_atom][usize::from(with_rows)].get_or_init(make)
    }
}

/// Space for what a [`Search`] borrows.
#[derive(Debug, Default)]
pub(crate) struct Preparation {
    tables: Vec<Table>,
    plan: Option<Plan>,
}

impl Snapshot {
    #[inline]
    pub(super) fn size(&self, atom: &Atom) -> usize {
        self.relations[atom.relation].entry_count
    }

    fn is_large_for(&self, query: &Query) -> bool {
        query.atoms.iter().map(|atom| self.size(atom)).sum::<usize>() >= LARGE
    }

    /// Whether every operator of a query occurs in the graph.
    #[inline]
    pub fn may_match(&self, query: &Query) -> bool {
        query.atoms.iter().all(|atom| self.size(atom) > 0)
    }

    /// The atoms that have fresh entries, if one search from each should beat a single full search.
    pub fn fresh_atoms(&self, query: &Query, seen_epoch: u32) -> Option<Vec<usize>> {
        let fresh = |atom: &Atom| self.fresh_counts[atom.relation];
        let share =
            || query.atoms.iter().map(|atom| fresh(atom) as f64 / self.size(atom) as f64).sum::<f64>();
        let pays =
            seen_epoch > 0 && seen_epoch + 1 == self.epoch && self.is_large_for(query) && share() < 0.6;
        pays.then(|| (0..query.atoms.len()).filter(|&atom| fresh(&query.atoms[atom]) > 0).collect())
    }

    /// Chooses a plan, and builds the indexes that it needs.
    pub fn prepare<'a>(
        &'a mut self,
        query: &Query,
        plans: &'a Plans,
        scope: Scope,
        Preparation { tables, plan: sampled_plan }: &'a mut Preparation,
        byte_limit: usize,
    ) -> Result<Search<'a>> {
        // Among equals the last wins, which is the one nearest the root.
        let smallest = || (0..query.atoms.len()).rev().min_by_key(|&atom| self.size(&query.atoms[atom]));
        let mut plan =
            plans.get(query, scope.fresh_atom.or_else(smallest).unwrap_or_default(), self.with_rows);
        let is_large = self.is_large_for(query);
        if is_large && (3..=MAX_SAMPLED_ATOMS).contains(&query.atoms.len()) {
            let mut planner = Planner { snapshot: self, query, fresh_atom: scope.fresh_atom, byte_limit };
            if let Some(order) = planner.improve(plan.steps.iter().map(|step| step.atom))? {
                plan = sampled_plan.insert(Plan::new(query, &order, self.with_rows));
            }
        }

        let first = &plan.steps[0];
        tables.clear();
        tables.push(match scope.fresh_atom {
            Some(_) => self.fresh_table(first.relation, byte_limit)?,
            // Matches in one class build and look up the same nodes, so going by class keeps those in the cache.
            None => self.table(first.relation, u64::from(is_large) << CLASS_FIELD, byte_limit)?,
        });
        for step in &plan.steps[1..] {
            tables.push(self.table(step.relation, step.key, byte_limit)?);
        }
        Ok(Search { plan, tables, words: &self.words, scope })
    }
}
