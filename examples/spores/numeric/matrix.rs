//! Dense and sparse matrices of floats.

use std::borrow::Cow;

use fastrand::Rng;

use crate::linear::matrices::{Declared, Shape};

/// A matrix, stored by rows.
#[derive(Clone, Debug)]
pub struct Matrix {
    /// Its shape.
    pub shape: Shape,
    entries: Entries,
}

#[derive(Clone, Debug)]
enum Entries {
    Dense(Vec<f64>),
    /// For each row, its columns that are not zero, ascending, with their values.
    Sparse(Vec<Vec<(usize, f64)>>),
}

impl Matrix {
    /// A dense matrix whose rows `fill` writes over zeros.
    pub fn dense(shape: Shape, mut fill: impl FnMut(usize, &mut [f64])) -> Self {
        let mut values = vec![0.0; shape.0 * shape.1];
        values.chunks_mut(shape.1).enumerate().for_each(|(row, values)| fill(row, values));
        Self { shape, entries: Entries::Dense(values) }
    }

    /// A sparse matrix with these rows, whose columns ascend.
    pub fn sparse(shape: Shape, rows: Vec<Vec<(usize, f64)>>) -> Self {
        Self { shape, entries: Entries::Sparse(rows) }
    }

    /// A matrix of one entry.
    pub fn scalar(value: f64) -> Self {
        Self::dense(Shape(1, 1), |_, row| row[0] = value)
    }

    /// A matrix as declared, with values between -1 and 1.
    pub fn random(Declared { shape, density }: Declared, rng: &mut Rng) -> Self {
        let mut uniform = || rng.f64();
        if density == 1.0 {
            return Self::dense(shape, |_, row| row.fill_with(|| 2.0 * uniform() - 1.0));
        }
        let mut entry = |column| (uniform() < density).then(|| (column, 2.0 * uniform() - 1.0));
        Self::sparse(shape, (0..shape.0).map(|_| (0..shape.1).filter_map(&mut entry).collect()).collect())
    }

    /// Whether only the entries that are not zero are stored.
    pub fn is_sparse(&self) -> bool {
        matches!(self.entries, Entries::Sparse(_))
    }

    /// One entry. A side of length 1 stretches to any index.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let (row, column) = (row.min(self.shape.0 - 1), column.min(self.shape.1 - 1));
        match &self.entries {
            Entries::Dense(values) => values[row * self.shape.1 + column],
            Entries::Sparse(rows) => rows[row]
                .binary_search_by_key(&column, |entry| entry.0)
                .map_or(0.0, |found| rows[row][found].1),
        }
    }

    /// Calls `visit` with the column and value of each stored entry of a row.
    #[inline]
    pub fn for_each_in_row(&self, row: usize, mut visit: impl FnMut(usize, f64)) {
        match &self.entries {
            Entries::Dense(_) => {
                self.row(row).iter().enumerate().for_each(|(column, &value)| visit(column, value))
            }
            Entries::Sparse(rows) => rows[row].iter().for_each(|&(column, value)| visit(column, value)),
        }
    }

    /// All entries of a row.
    #[inline]
    pub fn row(&self, row: usize) -> Cow<'_, [f64]> {
        match &self.entries {
            Entries::Dense(values) => values[row * self.shape.1..][..self.shape.1].into(),
            Entries::Sparse(rows) => {
                let mut values = vec![0.0; self.shape.1];
                rows[row].iter().for_each(|&(column, value)| values[column] = value);
                values.into()
            }
        }
    }

    /// Adds `factor` times a row to `target`.
    #[inline]
    pub fn add_row_to(&self, row: usize, factor: f64, target: &mut [f64]) {
        if self.is_sparse() {
            self.for_each_in_row(row, |column, value| target[column] += factor * value);
        } else {
            target.iter_mut().zip(self.row(row).iter()).for_each(|(sum, value)| *sum += factor * value);
        }
    }

    /// The matrix with `change(row, column, value)` in place of each stored entry.
    pub fn map(&self, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        let Entries::Sparse(rows) = &self.entries else {
            return Self::dense(self.shape, |row, values| {
                self.for_each_in_row(row, |column, value| values[column] = change(row, column, value));
            });
        };
        let changed = |(row, entries): (usize, &Vec<(usize, f64)>)| {
            entries.iter().map(|&(column, value)| (column, change(row, column, value))).collect()
        };
        Self::sparse(self.shape, rows.iter().enumerate().map(changed).collect())
    }
}
