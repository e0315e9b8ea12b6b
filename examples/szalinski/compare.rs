//! Decides whether two flat models are the same solid. Like the unroller, this shares no code with the rules.
//!
//! Every transform is multiplied down into the primitives. What is left of the two models must be the same
//! boolean expression, up to the order and grouping of operands, over primitives in nearly the same places.

use eqsat::Term;

use crate::language::Cad;

/// Allowed for rounding beyond the tolerance, as a fraction of the model's largest coordinate.
const ROUNDING: f64 = 1e-8;

/// The rows of an affine map.
type Matrix = [[f64; 4]; 3];

const IDENTITY: Matrix = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]];

/// A placed primitive, or an operator over `parts`.
struct Shape {
    op: Cad,
    placement: Matrix,
    /// In the order of their anchors where order is free.
    parts: Vec<Shape>,
    /// Shapes that match have anchors within the tolerance, which spares trying every pair of operands.
    anchor: f64,
}

/// Whether `other` is `model` with no point of any primitive moved by more than `tolerance` along any axis.
/// Both are results of [`unroll`](crate::unroll::unroll).
pub fn same_solid(model: &Term<Cad>, other: &Term<Cad>, tolerance: f64) -> bool {
    let [model, other] = [model, other].map(|term| place(term, term.root(), IDENTITY));
    let tolerance = tolerance + ROUNDING * model.extent();
    tolerance.is_finite() && model.matches(&other, tolerance)
}

fn place(term: &Term<Cad>, node: usize, placement: Matrix) -> Shape {
    match (term.op(node), term.children(node)) {
        (op, &[vector, solid]) if op.is_transform() => {
            let coordinate = |axis: usize| match term.op(term.children(vector)[axis]) {
                Cad::Number(number) => number.value(),
                _ => f64::NAN,
            };
            // A rotation turns about x first, so that factor comes last.
            let factors = [2, 1, 0].map(|axis| along(op, axis, coordinate(axis)));
            place(term, solid, factors.into_iter().fold(placement, compose))
        }
        (op, []) => {
            let image = placement.map(|row| 0.53 * row[0] + 0.31 * row[1] + 0.17 * row[2] + row[3]);
            let anchor = 0.618 * image[0] + 0.271 * image[1] + 0.111 * image[2];
            Shape { op: op.clone(), placement, parts: Vec::new(), anchor }
        }
        (op, children) => {
            Shape::over(op, children.iter().map(|&child| place(term, child, placement)).collect())
        }
    }
}

/// The part of a transform that belongs to one axis.
fn along(op: &Cad, axis: usize, amount: f64) -> Matrix {
    let mut matrix = IDENTITY;
    match op {
        Cad::Translate => matrix[axis][3] = amount,
        Cad::Scale => matrix[axis][axis] = amount,
        _ => {
            let (u, v, (sin, cos)) = ((axis + 1) % 3, (axis + 2) % 3, amount.to_radians().sin_cos());
            (matrix[u][u], matrix[u][v], matrix[v][u], matrix[v][v]) = (cos, -sin, sin, cos);
        }
    }
    matrix
}

fn compose(outer: Matrix, inner: Matrix) -> Matrix {
    outer.map(|row| {
        let mut product = [0, 1, 2, 3].map(|column| (0..3).map(|k| row[k] * inner[k][column]).sum::<f64>());
        product[3] += row[3];
        product
    })
}

impl Shape {
    fn over(op: &Cad, mut parts: Vec<Self>) -> Self {
        if op.is_commutative() {
            parts = parts
                .into_iter()
                .flat_map(|part| if part.op == *op { part.parts } else { vec![part] })
                .collect();
            parts.sort_by(|a, b| a.anchor.total_cmp(&b.anchor));
        } else if *op == Cad::Diff && parts[0].op == Cad::Diff {
            let mut inner = parts.remove(0).parts;
            parts.extend(inner.pop());
            inner.push(Self::over(&Cad::Union, parts));
            parts = inner;
        }
        let anchor = parts.iter().map(|part| part.anchor).fold(f64::INFINITY, f64::min);
        Self { op: op.clone(), placement: IDENTITY, parts, anchor }
    }

    fn extent(&self) -> f64 {
        if self.parts.is_empty() {
            self.placement.as_flattened().iter().fold(0.0, |extent, entry| entry.abs().max(extent))
        } else {
            self.parts.iter().map(Self::extent).fold(0.0, f64::max)
        }
    }

    fn matches(&self, other: &Self, tolerance: f64) -> bool {
        if self.op != other.op {
            false
        } else if self.parts.is_empty() {
            // Each primitive lies within [-1, 1]³, so a row's differences bound how far its points move.
            let shift = |a: &[f64; 4], b: &[f64; 4]| a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum::<f64>();
            self.placement.iter().zip(&other.placement).all(|(a, b)| shift(a, b) <= tolerance)
        } else if self.op.is_commutative() {
            cover_each_other(&self.parts, &other.parts, tolerance)
        } else {
            self.parts.iter().zip(&other.parts).all(|(a, b)| a.matches(b, tolerance))
        }
    }
}

/// Whether each shape has a match on the other side. An operand that occurs twice adds nothing to a union or
/// an intersection, so the matches need not pair off.
fn cover_each_other(left: &[Shape], right: &[Shape], tolerance: f64) -> bool {
    let mut is_matched = vec![false; right.len()];
    let mut first_unmatched = 0;
    for shape in left {
        let start = right.partition_point(|other| other.anchor < shape.anchor - tolerance);
        let end = right.partition_point(|other| other.anchor <= shape.anchor + tolerance);
        let (mut found, mut place) = (false, start);
        while place < end {
            if !(found && is_matched[place]) && shape.matches(&right[place], tolerance) {
                (found, is_matched[place]) = (true, true);
            }
            place = if found { first_unmatched.max(place + 1) } else { place + 1 };
        }
        if !found {
            return false;
        }
        first_unmatched += is_matched[first_unmatched..].iter().take_while(|&&matched| matched).count();
    }
    first_unmatched == right.len()
}
