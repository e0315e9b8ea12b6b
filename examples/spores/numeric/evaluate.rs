//! Evaluates an expression and its plan on the same random matrices.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use eqsat::{Error, ErrorKind, Result, Symbol, Term};
use fastrand::Rng;

use super::kernels::{self, tabulate};
use super::matrix::Matrix;
use crate::linear::estimate::total_work;
use crate::linear::language::Linear;
use crate::linear::matrices::Matrices;

/// The most entries of all the matrices of one expression, counted as if dense: 2 GiB of floats.
const MAX_CELLS: f64 = (1 << 28) as f64;
/// The most estimated work of one expression.
const MAX_WORK: f64 = 2e10;
/// Plans differ from their inputs by rounding alone, which stays far below this.
const TOLERANCE: f64 = 1e-8;

/// The value of each declared matrix.
pub type Values = BTreeMap<Symbol, Matrix>;

/// How a plan fared beside its input.
#[derive(Debug)]
pub struct Comparison {
    /// The largest difference of two entries, over the largest entry or 1.
    pub error: f64,
    /// The shortest time of the input and of the plan.
    pub times: [Duration; 2],
}

impl Comparison {
    /// Whether the results are equal but for rounding.
    pub fn agrees(&self) -> bool {
        self.error < TOLERANCE
    }
}

/// Runs an input and its plan in turn, `repeats` times each.
pub fn compare(terms: [&Term<Linear>; 2], matrices: &Matrices, repeats: usize) -> Result<Comparison> {
    for term in terms {
        let cells: f64 = matrices.shapes(term)?.iter().map(|shape| shape.cells()).sum();
        if cells > MAX_CELLS || total_work(term, matrices)? > MAX_WORK {
            let message = format!("evaluation allows {MAX_CELLS} entries and {MAX_WORK} operations at most");
            return Err(Error::new(ErrorKind::Limit, message));
        }
    }
    let (mut values, mut rng) = (Values::new(), Rng::with_seed(0));
    for (op, _) in terms.iter().flat_map(|term| term.nodes()) {
        if let Linear::Matrix(name) = op
            && !values.contains_key(name)
        {
            values.insert(name.clone(), Matrix::random(matrices.get(name)?, &mut rng));
        }
    }
    let mut comparison = Comparison { error: 0.0, times: [Duration::MAX; 2] };
    for _ in 0..repeats {
        let mut results = Vec::new();
        for (term, time) in terms.iter().zip(&mut comparison.times) {
            let start = Instant::now();
            results.push(evaluate(term, matrices, &values)?);
            *time = start.elapsed().min(*time);
        }
        comparison.error = relative_error(&results[0], &results[1]);
    }
    Ok(comparison)
}

fn relative_error(expected: &Matrix, found: &Matrix) -> f64 {
    if expected.shape != found.shape {
        return f64::INFINITY;
    }
    let (mut largest, mut error) = (1.0_f64, 0.0_f64);
    for row in 0..expected.shape.0 {
        for (a, b) in expected.row(row).iter().zip(found.row(row).iter()) {
            // `max` would pass over a NaN.
            let difference = if (a - b).is_finite() { (a - b).abs() } else { return f64::INFINITY };
            (largest, error) = (largest.max(a.abs()), error.max(difference));
        }
    }
    error / largest
}

/// The value of `term`, all of whose matrices are in `values`. A repeated part is computed once.
pub fn evaluate(term: &Term<Linear>, matrices: &Matrices, values: &Values) -> Result<Matrix> {
    let mut results: Vec<Cow<'_, Matrix>> = Vec::new();
    for ((op, children), shape) in term.nodes().zip(matrices.shapes(term)?) {
        let operands: Vec<&Matrix> = children.iter().map(|&child| &*results[child]).collect();
        let result = match (op, &operands[..]) {
            (Linear::Matrix(name), _) => {
                results.push(Cow::Borrowed(&values[name]));
                continue;
            }
            (Linear::Number(number), _) => Matrix::scalar(number.to_f64()),
            (Linear::Add, [a, b]) => kernels::add(a, 1.0, b, shape),
            (Linear::Subtract, [a, b]) => kernels::add(a, -1.0, b, shape),
            (Linear::Negate, [a]) => a.map(|_, _, value| -value),
            (Linear::Multiply, [a, b]) => kernels::multiply(a, b, shape),
            (Linear::Power, [a, exponent]) => match exponent.get(0, 0) as i32 {
                2 => a.map(|_, _, value| value * value),
                exponent => a.map(|_, _, value| value.powi(exponent)),
            },
            (Linear::Product, [a, b]) => kernels::product(a, b),
            (Linear::Transpose, [a]) => kernels::transpose(a),
            (Linear::Sum, [a]) => kernels::row_sums(&kernels::column_sums(a)),
            (Linear::RowSums, [a]) => kernels::row_sums(a),
            (Linear::ColumnSums, [a]) => kernels::column_sums(a),
            (Linear::Fill, [_, _, a]) => tabulate(shape, |row, column| a.get(row, column)),
            (Linear::Dot, [a, b]) => kernels::dot(a, b),
            (Linear::Masked, [x, u, v]) => kernels::masked(x, u, v),
            (Linear::SquaredLoss, [x, u, v]) => kernels::squared_loss(x, u, v),
            (Linear::Chain, [x, v]) => kernels::chain(x, v),
            _ => return Err(Error::new(ErrorKind::InvalidArgument, format!("`{op}` has no value"))),
        };
        results.push(Cow::Owned(result));
    }
    Ok(results.swap_remove(term.root()).into_owned())
}
