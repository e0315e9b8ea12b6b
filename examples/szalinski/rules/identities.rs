//! CAD identities. They drive transforms towards one order, `Rotate` outside `Translate` outside `Scale`, so
//! that copies of a part meet there however they were written. No rule goes back, so the rules saturate.

use std::array::from_fn;

use eqsat::{Result, Rewrite};

use super::Rule;
use super::graph::{add_transform, oldest};
use crate::analysis::Graph;
use crate::language::{Cad, Point};

/// Transforms that do nothing. The way back is taken only on demand, when a list is unzipped.
pub fn neutral() -> Result<Vec<Rule>> {
    Rule::parse_unguarded(
        "translate-by-zero: (Translate (Vector 0 0 0) ?solid) => ?solid
         rotate-by-zero:    (Rotate (Vector 0 0 0) ?solid) => ?solid
         scale-by-one:      (Scale (Vector 1 1 1) ?solid) => ?solid",
    )
}

pub fn moves() -> Result<Vec<Rule>> {
    use Cad::{Rotate, Scale, Translate};
    Ok(vec![
        nested("join-translations", Translate, Translate, |a, b| vec![(Translate, sum(a, b))])?,
        nested("join-scales", Scale, Scale, |a, b| vec![(Scale, product(a, b))])?,
        nested("join-rotations", Rotate, Rotate, |outer, inner| {
            // One `Rotate` turns about x, then y, then z, so the outer turns must not come earlier than the inner.
            let first_outer = outer.iter().position(|&angle| angle != 0.0);
            let last_inner = inner.iter().rposition(|&angle| angle != 0.0);
            if last_inner <= first_outer { vec![(Rotate, sum(outer, inner))] } else { Vec::new() }
        })?,
        nested("scale-inwards", Scale, Translate, |scale, shift| {
            vec![(Translate, product(scale, shift)), (Scale, scale)]
        })?,
        nested("translate-inwards", Translate, Rotate, |shift, angles| {
            vec![(Rotate, angles), (Translate, turn_back(shift, angles))]
        })?,
        commute()?,
    ])
}

/// A rule for one transform around another. From their vectors, `replace` gives the transforms that do the
/// same, outermost first, or none if the rule does not apply.
fn nested(
    name: &str,
    outer: Cad,
    inner: Cad,
    replace: fn(Point, Point) -> Vec<(Cad, Point)>,
) -> Result<Rule> {
    let left = format!("({outer} ?outer ?middle) and ?middle = ({inner} ?inner ?solid)");
    let rule = Rewrite::dynamic(name, &left, move |egraph: &mut Graph, found| {
        let [outer, inner] = found.get_all(["?outer", "?inner"])?.map(|id| egraph.data(id).vector());
        let transforms = outer.zip(inner).map_or(Vec::new(), |(outer, inner)| replace(outer, inner));
        let mut solid = (!transforms.is_empty()).then_some(found.get("?solid")?);
        for (op, point) in transforms.iter().rev() {
            let Some(inside) = solid else { break };
            solid = add_transform(egraph, op, *point, inside)?;
        }
        Ok(solid)
    });
    // Transforms that cancel put a solid inside itself, and each trip round that cycle would give new vectors.
    // Such a trip starts by going to a solid that has more transforms than the one it is part of.
    Ok(rule?.when(|egraph, found| {
        let (whole, [middle, inside]) = (found.class(), found.get_all(["?middle", "?solid"])?);
        let transforms = |class| egraph.data(class).transforms;
        Ok(whole != middle
            && transforms(middle) <= transforms(whole)
            && transforms(inside) < transforms(middle))
    }))
}

/// Lists the operands of each union and intersection by class, so that those with the same operands merge.
fn commute() -> Result<Rule> {
    Rewrite::dynamic("commute", "?solid", |egraph: &mut Graph, found| {
        let Some(node) = oldest(egraph, found.class(), Cad::is_commutative) else { return Ok(None) };
        let op = node.op.clone();
        let mut operands: Vec<_> = node.children.iter().map(|&child| egraph.find(child)).collect();
        operands.sort();
        egraph.add(&op, &operands).map(Some)
    })
}

fn sum(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] + b[axis])
}

fn product(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] * b[axis])
}

/// The point that `Rotate` by these angles takes to `point`.
fn turn_back(mut point: Point, angles: Point) -> Point {
    let size = point.iter().fold(0.0, |size, coordinate| coordinate.abs().max(size));
    for axis in [2, 1, 0] {
        let (u, v, (sin, cos)) = ((axis + 1) % 3, (axis + 2) % 3, angles[axis].to_radians().sin_cos());
        (point[u], point[v]) = (cos * point[u] + sin * point[v], cos * point[v] - sin * point[u]);
    }
    // The last digits of the input are rounding, and must not keep equal points apart.
    let digits = 9 - size.max(1e-200).log10().floor() as i32;
    point.map(|coordinate| crate::solve::round(coordinate, digits))
}
