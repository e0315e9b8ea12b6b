//! Chooses the order in which a query's atoms are joined.
//!
//! On a small graph the shape of the query decides. On a large one a bad order can cost a thousand times a
//! good one, and which is which depends on skew that no count of entries shows, so orders are tried on a
//! sample of the real data.

use super::Snapshot;
use super::plan::key_fields;
use super::query::{Atom, Query};
use super::table::{CLASS_FIELD, Table, extend_hash};
use crate::Result;

/// How many partial matches stand for all the others. Orders need only be told apart by a large factor.
const SAMPLE_SIZE: usize = 192;
/// An order that tries fewer entries than this is not worth improving.
const CHEAP_COST: f64 = 50_000.0;
/// How many atoms are tried in the first place, and in each later one. Each try may build an index.
const STARTS: usize = 6;
const CHOICES: usize = 3;
/// Costs are counted in entries tried. Finding the bucket for a partial match costs this much.
const LOOKUP_COST: f64 = 2.0;
/// What it costs to put an entry in an index, or to write a match out.
const WRITE_COST: f64 = 3.0;
/// Estimates are rough, so another order must come in under this share of the usual one's cost.
const CLEARLY_BETTER: f64 = 0.7;

/// Orders the atoms by the query's shape alone, taking the most promising each time.
pub(super) fn order_by_shape(query: &Query, first_atom: usize) -> Vec<usize> {
    let mut prefix = JoinPrefix::new(query);
    let mut next = Some(first_atom);
    while let Some(atom) = next {
        prefix.push(query, atom);
        next = prefix.waiting.iter().copied().max_by_key(|&atom| prefix.priority(query, atom));
    }
    prefix.order
}

/// Whether a search of these tables, in this order, is cheap even if every lookup meets the fullest bucket.
pub(super) fn is_surely_cheap(tables: &[Table]) -> bool {
    let (_, cost) = tables.iter().enumerate().fold((1.0, 0.0), |(matches, cost), (step, table)| {
        let each = if step == 0 || table.key == 0 { table.entry_count } else { table.largest_bucket } as f64;
        (matches * each, cost + matches * (LOOKUP_COST + each))
    });
    cost < CHEAP_COST
}

/// The first atoms of an order, and the unknowns that they bind.
#[derive(Clone)]
struct JoinPrefix {
    order: Vec<usize>,
    waiting: Vec<usize>,
    is_bound: Vec<bool>,
}

impl JoinPrefix {
    fn new(query: &Query) -> Self {
        Self {
            order: Vec::new(),
            waiting: (0..query.atoms.len()).collect(),
            is_bound: vec![false; query.unknown_count],
        }
    }

    fn push(&mut self, query: &Query, atom: usize) {
        self.waiting.retain(|&waiting| waiting != atom);
        self.order.push(atom);
        query.atoms[atom].unknowns.iter().for_each(|&unknown| self.is_bound[unknown] = true);
    }

    /// Ranks an atom as the next to join. The tuple says, from the most important on:
    /// 1. All its children are bound, so the join is a lookup with one result at most.
    /// 2. It is the parent or child of a joined atom. Atoms that share only a variable can pair up almost freely.
    /// 3. How many of its fields are bound.
    /// 4. Its class is bound. A class tends to have fewer nodes than parents.
    fn priority(&self, query: &Query, atom: usize) -> (bool, bool, usize, bool) {
        let unknowns = &query.atoms[atom].unknowns;
        let bound = unknowns.iter().filter(|&&unknown| self.is_bound[unknown]);
        let knows_class = self.is_bound[unknowns[0]];
        let is_lookup = bound.clone().count() - usize::from(knows_class) == unknowns.len() - 1;
        (is_lookup, bound.clone().any(|&unknown| query.is_inner[unknown]), bound.count(), knows_class)
    }
}

/// A prefix, tried on a sample.
#[derive(Clone)]
struct Trial {
    prefix: JoinPrefix,
    /// A value for each unknown, for each partial match of the sample.
    sample: Vec<u32>,
    /// Estimates over the whole graph: the partial matches, and the work to find them.
    matches: f64,
    cost: f64,
}

/// Tries orders for one query on one snapshot.
pub(super) struct Planner<'a> {
    pub snapshot: &'a mut Snapshot,
    pub query: &'a Query,
    /// The atom that must come first, with only its delta.
    pub delta_atom: Option<usize>,
    pub byte_limit: usize,
}

impl Planner<'_> {
    /// An order that is clearly better than `usual`, if one is found.
    pub fn improve(&mut self, usual: impl IntoIterator<Item = usize>) -> Result<Option<Vec<usize>>> {
        let sample = vec![0; self.query.unknown_count];
        let empty = Trial { prefix: JoinPrefix::new(self.query), sample, matches: 1.0, cost: 0.0 };
        let usual = usual.into_iter().try_fold(empty.clone(), |trial, atom| self.extend(&trial, atom))?;
        let size = |atom: &usize| self.snapshot.size(&self.query.atoms[*atom]);
        let mut starts: Vec<usize> = (0..self.query.atoms.len()).collect();
        // Another order needs indexes of its own, and has the same matches to write.
        let unavoidable = WRITE_COST * (starts.iter().map(size).sum::<usize>() as f64 + usual.matches);
        if usual.cost < CHEAP_COST + unavoidable {
            return Ok(None);
        }
        starts.retain(|&atom| self.delta_atom.is_none_or(|delta| delta == atom));
        starts.sort_by_key(size);

        let (mut best, mut cost_to_beat) = (None, CLEARLY_BETTER * usual.cost);
        for &start in starts.iter().take(STARTS) {
            let mut trial = self.extend(&empty, start)?;
            while trial.cost < cost_to_beat && !trial.prefix.waiting.is_empty() {
                trial = self.extend_best(&trial)?;
            }
            if trial.cost < cost_to_beat {
                (best, cost_to_beat) = (Some(trial.prefix.order), trial.cost);
            }
        }
        Ok(best)
    }

    /// Extends a trial by whichever of the most promising atoms leaves the least to do.
    fn extend_best(&mut self, trial: &Trial) -> Result<Trial> {
        let priority = |atom: &usize| trial.prefix.priority(self.query, *atom);
        let mut atoms = trial.prefix.waiting.clone();
        atoms.sort_by_key(|atom| std::cmp::Reverse(priority(atom)));
        let mut best = self.extend(trial, atoms[0])?;
        let is_obvious = priority(&atoms[0]).0 || trial.sample.is_empty();
        for &atom in atoms[1..].iter().take(if is_obvious { 0 } else { CHOICES - 1 }) {
            let other = self.extend(trial, atom)?;
            if other.cost + LOOKUP_COST * other.matches < best.cost + LOOKUP_COST * best.matches {
                best = other;
            }
        }
        Ok(best)
    }

    /// Joins a trial's sample with one more atom, and draws a new sample evenly from the candidates.
    fn extend(&mut self, trial: &Trial, atom: usize) -> Result<Trial> {
        let Atom { relation, unknowns } = &self.query.atoms[atom];
        let fields = || (CLASS_FIELD..).zip(unknowns.iter().copied());
        let known: Vec<_> = fields().filter(|&(_, unknown)| trial.prefix.is_bound[unknown]).collect();
        let key = key_fields(&known, unknowns.len());
        let table = if self.delta_atom == Some(atom) {
            self.snapshot.delta_table(*relation, self.byte_limit)?
        } else {
            self.snapshot.table(*relation, key, self.byte_limit)?
        };
        let words = self.snapshot.words();
        let rows = trial.sample.chunks_exact(self.query.unknown_count);
        let range_of = |row: &[u32]| {
            let keyed = known.iter().filter(|&&(field, _)| Table::is_key_field(key, field));
            table.bucket(words, keyed.fold(0, |hash, &(_, unknown)| extend_hash(hash, row[unknown])))
        };
        let candidates: usize = rows.clone().map(|row| range_of(row).len()).sum();
        let spacing = candidates.div_ceil(SAMPLE_SIZE).max(1);

        let (mut sample, mut skip, mut kept) = (Vec::new(), spacing / 2, 0);
        for row in rows.clone() {
            let range = range_of(row);
            for entry in range.clone().skip(skip).step_by(spacing) {
                let entry = &words[table.entries + entry as usize * table.stride..];
                let start = sample.len();
                sample.extend_from_slice(row);
                fields().for_each(|(field, unknown)| sample[start + unknown] = entry[field]);
                let agrees = fields().all(|(field, unknown)| sample[start + unknown] == entry[field])
                    && known.iter().all(|&(field, unknown)| row[unknown] == entry[field]);
                kept += usize::from(agrees);
                sample.truncate(kept * row.len());
            }
            skip = (skip + spacing - range.len() % spacing) % spacing;
        }
        let weight = trial.matches / rows.len().max(1) as f64;
        let mut prefix = trial.prefix.clone();
        prefix.push(self.query, atom);
        let cost = trial.cost + LOOKUP_COST * trial.matches + weight * candidates as f64;
        Ok(Trial { prefix, sample, matches: weight * (kept * spacing) as f64, cost })
    }
}
