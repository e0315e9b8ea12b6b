//! The grid solver: tries each way to make a list, in the order that it has, with nested loops.

use super::formula::{Column, Formula, INDICES};
use super::{Solver, minus, polar, polynomial, reach};

/// Up to this length, a list gets a table for every nest of up to three loops.
const MAX_LENGTH_FOR_EVERY_NEST: usize = 256;

/// Nested loops, and a formula over their indices for each coordinate.
pub struct Table {
    counts: Vec<usize>,
    coordinates: [Formula; 3],
}

impl Table {
    /// The text of a `Loops` term.
    pub fn loops(&self) -> String {
        let loops = INDICES.iter().zip(&self.counts).map(|(index, count)| format!(" {index} {count}"));
        format!("(Loops{})", loops.collect::<String>())
    }

    /// The text of a `Vector` term.
    pub fn body(&self) -> String {
        let [x, y, z] = &self.coordinates;
        format!("(Vector {x} {y} {z})")
    }

    /// The atoms of the whole `Tabulate`.
    pub(super) fn size(&self) -> usize {
        2 * self.counts.len() + self.body().split_whitespace().count()
    }
}

/// Each way to write `length` as a product of `depth` counts above 1.
fn nests(length: usize, depth: usize) -> Vec<Vec<usize>> {
    let divisors: Vec<usize> = (2..length).filter(|&count| length.is_multiple_of(count)).collect();
    (1..depth).fold(vec![vec![length]], |nests, _| {
        let mut deeper = Vec::new();
        for nest in nests {
            let counts = divisors.iter().filter(|&&count| count < nest[0] && nest[0].is_multiple_of(count));
            deeper.extend(counts.map(|&count| [&[nest[0] / count, count], &nest[1..]].concat()));
        }
        deeper
    })
}

impl Solver {
    /// The tables for this list. Two lists can share a loop only if their nests agree, so these include nests
    /// that are deeper than this list needs.
    pub fn tables(&self) -> Vec<Table> {
        let mut tables = self.shallowest_tables();
        if let Some(depth) = tables.first().map(|table| table.counts.len())
            && self.points.len() <= MAX_LENGTH_FOR_EVERY_NEST
        {
            tables.extend((depth + 1..=3).flat_map(|depth| self.tables_of_depth(depth)));
        }
        tables
    }

    pub(super) fn shallowest_tables(&self) -> Vec<Table> {
        let mut by_depth = (1..=INDICES.len()).map(|depth| self.tables_of_depth(depth));
        by_depth.find(|tables| !tables.is_empty()).unwrap_or_default()
    }

    fn tables_of_depth(&self, depth: usize) -> Vec<Table> {
        nests(self.points.len(), depth).into_iter().filter_map(|counts| self.table(counts)).collect()
    }

    fn table(&self, counts: Vec<usize>) -> Option<Table> {
        // Every row starts with the same step. Most nests fail that, and it is quick to check.
        let step = |start: usize| minus(self.points[start + 1], self.points[start]);
        let mut row_starts = (1..counts.len()).map(|level| counts[level..].iter().product());
        if row_starts.any(|start| reach(minus(step(start), step(0))) > 4.0 * self.slack) {
            return None;
        }
        let fit = |axis: usize| {
            let values = self.points.iter().map(|point| point[axis]).collect();
            let column = Column { values, counts: &counts, rounding: self.rounding, slack: self.slack };
            polynomial::fit(&column).or_else(|| polar::fit(&column))
        };
        let coordinates = [fit(0)?, fit(1)?, fit(2)?];
        Some(Table { counts, coordinates })
    }
}
