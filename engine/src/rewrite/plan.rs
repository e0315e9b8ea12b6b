//! The joins that answer a query, and what each of them keeps.

use smallvec::SmallVec;

use super::Batch;
use super::query::{Atom, Query};
use super::table::{CLASS_FIELD, KEY_FIELDS, Table};

/// The words that the partial matches of one search may take up together: 1 MiB. Only a very large pattern gets
/// smaller batches for that.
const WORD_BUDGET: usize = 1 << 18;
/// Beside its values, a partial match has a stamp and the two ends of a range of entries.
const WORDS_BESIDE_VALUES: usize = 3;

/// Joins a batch of partial matches with one relation.
///
/// Column 0 of a partial match is the latest stamp among its entries. The other columns are the values that
/// later steps or the result still need.
#[derive(Debug)]
pub(super) struct Step {
    pub atom: usize,
    pub relation: usize,
    /// The fields of an entry whose values are known, each with the column that has the value.
    pub known: SmallVec<[(usize, usize); 2]>,
    /// The fields among `known` that the index is keyed on, as a bit set.
    pub key: u64,
    /// Pairs of fields that bind one unknown, and so must be equal.
    pub repeats: Vec<(usize, usize)>,
    /// The columns that come out, apart from the stamp.
    pub outputs: SmallVec<[Source; 8]>,
}

impl Step {
    #[inline]
    pub fn is_keyed_on(&self, field: usize) -> bool {
        Table::is_key_field(self.key, field)
    }
}

/// Where an output of a step comes from: the partial match, or the entry that extends it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    Column(u32),
    Field(u32),
}

#[derive(Debug)]
pub(super) struct Plan {
    pub steps: SmallVec<[Step; 3]>,
    /// The most partial matches in a batch.
    pub capacity: usize,
}

impl Plan {
    pub fn new(query: &Query, order: &[usize], with_rows: bool) -> Self {
        // Values are the unknowns, and after them the rows of the operator nodes.
        let row_of = |atom: usize| query.unknown_count + atom;
        let rows = (0..if with_rows { query.node_count } else { 0 }).map(row_of);
        let result: Vec<usize> =
            [query.root].into_iter().chain(0..query.variable_count).chain(rows).collect();

        let mut last_needed = vec![0; row_of(query.atoms.len())];
        for (step, &atom) in order.iter().enumerate() {
            query.atoms[atom].unknowns.iter().for_each(|&unknown| last_needed[unknown] = step);
        }
        result.iter().for_each(|&value| last_needed[value] = order.len());

        let mut sources: Vec<Option<Source>> = vec![None; last_needed.len()];
        let mut live: Vec<usize> = Vec::new();
        let mut steps = SmallVec::<[Step; 3]>::new();
        for (step, &atom) in order.iter().enumerate() {
            let Atom { relation, unknowns } = &query.atoms[atom];
            let (mut known, mut repeats) = (SmallVec::new(), Vec::new());
            for (field, &value) in (CLASS_FIELD..).zip(unknowns.iter().chain(&[row_of(atom)])) {
                match sources[value] {
                    Some(Source::Column(column)) => known.push((field, column as usize)),
                    Some(Source::Field(first)) => repeats.push((field, first as usize)),
                    None => {
                        sources[value] = Some(Source::Field(field as u32));
                        live.push(value);
                    }
                }
            }
            live.retain(|&value| last_needed[value] > step);
            let kept = if step + 1 == order.len() { &result } else { &live };
            let outputs = kept.iter().filter_map(|&value| sources[value]).collect();
            (1..).zip(&live).for_each(|(column, &value)| sources[value] = Some(Source::Column(column)));
            let key = key_fields(&known, unknowns.len());
            steps.push(Step { atom, relation: *relation, known, key, repeats, outputs });
        }
        let columns: usize = steps.iter().map(|step| step.outputs.len() + WORDS_BESIDE_VALUES).sum();
        Self { steps, capacity: (WORD_BUDGET / columns).clamp(1, Batch::CAPACITY) }
    }
}

/// The fields to look an atom up by.
pub(super) fn key_fields(known: &[(usize, usize)], field_count: usize) -> u64 {
    let children = known.iter().filter(|&&(field, _)| field != CLASS_FIELD).count();
    // All the children pick out one node, so one index serves whether or not the class is known.
    let skipped = if children == field_count - 1 { CLASS_FIELD } else { usize::MAX };
    let fields =
        known.iter().map(|&(field, _)| field).filter(|&field| field != skipped && field < KEY_FIELDS);
    fields.fold(0, |key, field| key | 1 << field)
}
