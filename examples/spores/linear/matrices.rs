//! Declared matrices, and the shapes of expressions over them.

use std::collections::BTreeMap;
use std::fmt;

use eqsat::term::excerpt;
use eqsat::{Error, ErrorKind, Result, Symbol, Term};

use super::language::Linear;

/// The most rows or columns of a matrix.
const MAX_SIDE: usize = 1_000_000_000;
/// The highest entrywise power.
const MAX_EXPONENT: usize = 8;

/// The numbers of rows and columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape(pub usize, pub usize);

impl Shape {
    /// The number of entries.
    pub fn cells(self) -> f64 {
        self.0 as f64 * self.1 as f64
    }

    /// The shape to which both stretch, if there is one.
    pub fn stretched(self, other: Self) -> Option<Self> {
        let side = |a: usize, b: usize| (a == b || a.min(b) == 1).then_some(a.max(b));
        Some(Self(side(self.0, other.0)?, side(self.1, other.1)?))
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.0, self.1)
    }
}

/// What a declaration says.
#[derive(Clone, Copy, Debug)]
pub struct Declared {
    /// The matrix's shape.
    pub shape: Shape,
    /// The fraction of its entries that are not zero.
    pub density: f64,
}

/// The matrices declared so far.
#[derive(Debug, Default)]
pub struct Matrices(BTreeMap<Symbol, Declared>);

fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

fn side(op: &Linear) -> Result<usize> {
    let refusal = || invalid(format!("a side is a whole number from 1 to {MAX_SIDE}, not `{op}`"));
    op.to_count().filter(|&side| side <= MAX_SIDE).ok_or_else(refusal)
}

impl Matrices {
    /// Records `(matrix NAME ROWS COLUMNS [DENSITY])`, in place of any earlier matrix of that name.
    pub fn declare(&mut self, declaration: &Term<Linear>) -> Result<()> {
        let parts = declaration.children(declaration.root()).iter().map(|&part| declaration.op(part));
        let (name, rows, columns, density) = match parts.collect::<Vec<_>>()[..] {
            [Linear::Matrix(name), rows, columns] => (name, rows, columns, 1.0),
            [Linear::Matrix(name), rows, columns, Linear::Number(density)] => {
                (name, rows, columns, density.to_f64())
            }
            _ => return Err(invalid("a declaration is (matrix NAME ROWS COLUMNS [DENSITY])")),
        };
        if density <= 0.0 || density > 1.0 {
            return Err(invalid(format!("a density is above 0 and at most 1, not {density}")));
        }
        self.0.insert(name.clone(), Declared { shape: Shape(side(rows)?, side(columns)?), density });
        Ok(())
    }

    /// The declaration of a matrix.
    pub fn get(&self, name: &Symbol) -> Result<Declared> {
        let name_text = excerpt(name.as_str());
        let refusal =
            || invalid(format!("`{name_text}` is not declared; write (matrix {name_text} ROWS COLUMNS)"));
        self.0.get(name).copied().ok_or_else(refusal)
    }

    /// The shape of each node of `term`. Fails where operands do not fit.
    pub fn shapes(&self, term: &Term<Linear>) -> Result<Vec<Shape>> {
        let mut shapes: Vec<Shape> = Vec::new();
        for (op, children) in term.nodes() {
            let operands: Vec<Shape> = children.iter().map(|&child| shapes[child]).collect();
            let misfit = || {
                let listed: Vec<String> = operands.iter().map(Shape::to_string).collect();
                invalid(format!("`{op}` cannot take operands of the shapes {}", listed.join(", ")))
            };
            shapes.push(match op {
                Linear::Declare => return Err(invalid("a declaration cannot be part of an expression")),
                Linear::Matrix(name) => self.get(name)?.shape,
                Linear::Power if term.op(children[1]).to_count().is_none_or(|n| n > MAX_EXPONENT) => {
                    return Err(invalid(format!("an exponent is a whole number from 1 to {MAX_EXPONENT}")));
                }
                Linear::Fill => {
                    let shape = Shape(side(term.op(children[0]))?, side(term.op(children[1]))?);
                    shape.stretched(operands[2]).filter(|&stretched| stretched == shape).ok_or_else(misfit)?
                }
                _ => result_shape(op, &operands).ok_or_else(misfit)?,
            });
        }
        Ok(shapes)
    }
}

fn result_shape(op: &Linear, operands: &[Shape]) -> Option<Shape> {
    const SCALAR: Shape = Shape(1, 1);
    let are_factors = |x: Shape, u: Shape, v: Shape| x == Shape(u.0, v.0) && u.1 == v.1;
    match (op, operands) {
        (Linear::Number(_) | Linear::Sum, _) => Some(SCALAR),
        (Linear::Add | Linear::Subtract | Linear::Multiply, &[a, b]) => a.stretched(b),
        (Linear::Negate | Linear::Power, &[a, ..]) => Some(a),
        (Linear::Product, &[a, b]) => (a.1 == b.0).then_some(Shape(a.0, b.1)),
        (Linear::Transpose, &[a]) => Some(Shape(a.1, a.0)),
        (Linear::RowSums, &[a]) => Some(Shape(a.0, 1)),
        (Linear::ColumnSums, &[a]) => Some(Shape(1, a.1)),
        (Linear::Dot, &[a, b]) => (a == b).then_some(SCALAR),
        (Linear::Masked, &[x, u, v]) => are_factors(x, u, v).then_some(x),
        (Linear::SquaredLoss, &[x, u, v]) => are_factors(x, u, v).then_some(SCALAR),
        (Linear::Chain, &[x, v]) => (v == Shape(x.1, 1)).then_some(v),
        _ => None,
    }
}
