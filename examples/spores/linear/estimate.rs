//! The cost model: multiplications, additions and entries written.

use eqsat::{Result, Term};

use super::language::Linear;
use super::matrices::Matrices;

/// The size of an operand or result.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// The number of entries.
    pub cells: f64,
    /// An upper estimate of the fraction of them that are not zero.
    pub density: f64,
}

impl Size {
    fn nonzeros(self) -> f64 {
        self.cells * self.density
    }
}

/// The density of a sum of `count` terms of one density.
pub fn summed_density(density: f64, count: f64) -> f64 {
    (density * count).min(1.0)
}

/// The work of one operator. `inner` is the length of the side that a matrix product sums over.
pub fn work(op: &Linear, operands: &[Size], inner: f64, result: Size) -> f64 {
    let arithmetic = match (op, operands) {
        (_, []) | (Linear::Transpose, _) => return 0.0,
        (Linear::Sum | Linear::RowSums | Linear::ColumnSums, [a]) => a.nonzeros() + result.cells,
        (Linear::Product, [a, b]) => 2.0 * a.nonzeros() * b.nonzeros() / inner + result.cells,
        (Linear::Dot, [a, b]) => 2.0 * a.nonzeros().min(b.nonzeros()),
        (Linear::Masked, [x, ..]) => 2.0 * x.nonzeros() * (inner + 1.0),
        (Linear::SquaredLoss, [x, ..]) => 2.0 * x.cells * (inner + 1.0),
        (Linear::Chain, [x, _]) => 4.0 * x.nonzeros() + result.cells,
        _ => 2.0 * result.nonzeros(),
    };
    1.0 + arithmetic
}

/// The work of a whole expression, in which a repeated part is computed once.
pub fn total_work(term: &Term<Linear>, matrices: &Matrices) -> Result<f64> {
    let shapes = matrices.shapes(term)?;
    let (mut sizes, mut total) = (Vec::<Size>::new(), 0.0);
    for ((op, children), shape) in term.nodes().zip(&shapes) {
        let operands: Vec<Size> = children.iter().map(|&child| sizes[child]).collect();
        let inner = match op {
            Linear::Product => shapes[children[0]].1 as f64,
            Linear::Masked | Linear::SquaredLoss => shapes[children[1]].1 as f64,
            _ => 1.0,
        };
        let density = match (op, &operands[..]) {
            (Linear::Matrix(name), _) => matrices.get(name)?.density,
            (Linear::Number(number), _) if number.is_zero() => 0.0,
            (Linear::Add | Linear::Subtract, [a, b]) => (a.density + b.density).min(1.0),
            (Linear::Multiply | Linear::Product, [a, b]) => summed_density(a.density.min(b.density), inner),
            (Linear::RowSums | Linear::ColumnSums, [a]) => summed_density(a.density, a.cells / shape.cells()),
            (Linear::Negate | Linear::Power | Linear::Transpose | Linear::Masked, [a, ..])
            | (Linear::Fill, [.., a]) => a.density,
            _ => 1.0,
        };
        let size = Size { cells: shape.cells(), density };
        total += work(op, &operands, inner, size);
        sizes.push(size);
    }
    Ok(total)
}
