//! One plain loop for each operator. All skip the zeros of a sparse operand.

use super::matrix::Matrix;
use crate::linear::matrices::Shape;

/// A dense matrix with these entries.
pub fn tabulate(shape: Shape, entry: impl Fn(usize, usize) -> f64) -> Matrix {
    Matrix::dense(shape, |row, values| {
        values.iter_mut().enumerate().for_each(|(column, value)| *value = entry(row, column));
    })
}

/// `a + sign * b`, stretched to `shape`.
pub fn add(a: &Matrix, sign: f64, b: &Matrix, shape: Shape) -> Matrix {
    if a.shape != b.shape {
        return tabulate(shape, |row, column| a.get(row, column) + sign * b.get(row, column));
    }
    if !(a.is_sparse() && b.is_sparse()) {
        return Matrix::dense(shape, |row, values| {
            a.add_row_to(row, 1.0, values);
            b.add_row_to(row, sign, values);
        });
    }
    let merged = |row| {
        let mut entries = Vec::new();
        a.for_each_in_row(row, |column, value| entries.push((column, value)));
        b.for_each_in_row(row, |column, value| entries.push((column, sign * value)));
        entries.sort_by_key(|entry| entry.0);
        let same_column = entries.chunk_by(|a, b| a.0 == b.0);
        same_column.map(|terms| (terms[0].0, terms.iter().map(|term| term.1).sum())).collect()
    };
    Matrix::sparse(shape, (0..shape.0).map(merged).collect())
}

/// The entrywise product, stretched to `shape`.
pub fn multiply(a: &Matrix, b: &Matrix, shape: Shape) -> Matrix {
    let (a, b) = if b.shape == shape && (b.is_sparse() || a.shape != shape) { (b, a) } else { (a, b) };
    if a.shape == shape {
        return a.map(|row, column, value| value * b.get(row, column));
    }
    tabulate(shape, |row, column| a.get(row, column) * b.get(row, column))
}

/// The matrix product.
pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    Matrix::dense(Shape(a.shape.0, b.shape.1), |row, values| {
        a.for_each_in_row(row, |inner, factor| b.add_row_to(inner, factor, values));
    })
}

/// The transpose.
pub fn transpose(a: &Matrix) -> Matrix {
    let shape = Shape(a.shape.1, a.shape.0);
    if !a.is_sparse() {
        return tabulate(shape, |row, column| a.get(column, row));
    }
    let mut columns = vec![Vec::new(); shape.0];
    (0..a.shape.0).for_each(|row| a.for_each_in_row(row, |column, value| columns[column].push((row, value))));
    Matrix::sparse(shape, columns)
}

/// The sum of `term(column, value)` over the stored entries of a row.
fn row_sum(a: &Matrix, row: usize, term: impl Fn(usize, f64) -> f64) -> f64 {
    let mut sum = 0.0;
    a.for_each_in_row(row, |column, value| sum += term(column, value));
    sum
}

/// The column of the sums of the rows.
pub fn row_sums(a: &Matrix) -> Matrix {
    tabulate(Shape(a.shape.0, 1), |row, _| row_sum(a, row, |_, value| value))
}

/// The row of the sums of the columns.
pub fn column_sums(a: &Matrix) -> Matrix {
    Matrix::dense(Shape(1, a.shape.1), |_, sums| (0..a.shape.0).for_each(|row| a.add_row_to(row, 1.0, sums)))
}

/// The sum of the entrywise product.
pub fn dot(a: &Matrix, b: &Matrix) -> Matrix {
    let (a, b) = if b.is_sparse() { (b, a) } else { (a, b) };
    Matrix::scalar(
        (0..a.shape.0).map(|row| row_sum(a, row, |column, value| value * b.get(row, column))).sum(),
    )
}

/// The entrywise product of `x` and `u vᵀ`, which is computed only where `x` has entries.
pub fn masked(x: &Matrix, u: &Matrix, v: &Matrix) -> Matrix {
    x.map(|row, column, value| value * row_sum(u, row, |inner, factor| factor * v.get(column, inner)))
}

/// The sum of the squares of `x - u vᵀ`, a row at a time.
pub fn squared_loss(x: &Matrix, u: &Matrix, v: &Matrix) -> Matrix {
    let v_transposed = transpose(v);
    let row_loss = |row| {
        let mut errors = x.row(row).into_owned();
        u.for_each_in_row(row, |inner, factor| v_transposed.add_row_to(inner, -factor, &mut errors));
        errors.iter().map(|error| error * error).sum::<f64>()
    };
    Matrix::scalar((0..x.shape.0).map(row_loss).sum())
}

/// `xᵀ (x v)`, in one pass over `x`.
pub fn chain(x: &Matrix, v: &Matrix) -> Matrix {
    let mut sums = vec![0.0; x.shape.1];
    for row in 0..x.shape.0 {
        x.add_row_to(row, row_sum(x, row, |column, value| value * v.get(column, 0)), &mut sums);
    }
    tabulate(v.shape, |row, _| sums[row])
}
