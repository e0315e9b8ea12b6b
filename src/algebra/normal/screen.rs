//! A cheap guess at whether a term is a constant in disguise, by evaluating it modulo a prime.
//!
//! The guess only decides whether a long computation is worth starting.

use super::product::Product;
use super::ring::{GeneratorKind, Relation, Ring};
use crate::numbers::Operator::*;
use crate::numbers::Residue;

/// A point is of no use if a radicand has no root there, which is so for half of them with each square root.
const MAX_POINTS: u64 = 16;

impl Ring<'_> {
    /// Whether the node at `root` has one value at two points. `values` are those that reading gave the nodes.
    pub(super) fn looks_constant(&self, values: &[Option<Product>], root: usize) -> bool {
        let mut results = (0..MAX_POINTS).filter_map(|point| self.evaluate(&values[..=root], point));
        results.next().is_some_and(|first| results.next() == Some(first))
    }

    /// The value of the last node at one point. Arithmetic is done anew, since reading may have given up on it.
    fn evaluate(&self, values: &[Option<Product>], point: u64) -> Option<Residue> {
        let generators = self.generators_at(point)?;
        let of_product = |product: &Product| {
            let mut value = Residue::of(&product.coefficient)?;
            for &(factor, exponent) in &product.factors {
                let base = Residue::of_polynomial(&self.factors[factor].polynomial, &generators)?;
                value = value * base.pow(exponent.into())?;
            }
            Some(value)
        };
        let mut residues: Vec<Residue> = Vec::with_capacity(values.len());
        for (node, value) in values.iter().enumerate() {
            let children = self.pool.children(node);
            let exponent = children.get(1).and_then(|&child| self.pool.op(child).as_number()?.to_i64());
            residues.push(match (self.pool.op(node).as_operator(), children, exponent) {
                (Some(Neg), &[a], _) => -residues[a],
                (Some(Add), &[a, b], _) => residues[a] + residues[b],
                (Some(Sub), &[a, b], _) => residues[a] + -residues[b],
                (Some(Mul), &[a, b], _) => residues[a] * residues[b],
                (Some(Div), &[a, b], _) => residues[a] * residues[b].pow(-1)?,
                (Some(Pow), &[a, _], Some(exponent)) => residues[a].pow(exponent)?,
                // Any other node has the value that it was read as, or else counts as an unknown.
                _ => value.as_ref().map_or(Some(Residue::arbitrary(!point, node)), of_product)?,
            });
        }
        residues.pop()
    }

    /// Values for the generators that meet the relations of sines and of square roots.
    fn generators_at(&self, point: u64) -> Option<Vec<Residue>> {
        let mut values: Vec<Residue> = Vec::with_capacity(self.generators.len());
        for (place, generator) in self.generators.iter().enumerate() {
            // With `t` the tangent of half the angle, this is `2 / (1 + t^2)`. The cosine is one less than that, and
            // the sine is `t` times it.
            let on_circle = |tangent: Residue| {
                Some((Residue::ONE + tangent * tangent).pow(-1)? * (Residue::ONE + Residue::ONE))
            };
            let free = Residue::arbitrary(point, place);
            values.push(match (&generator.kind, &generator.relation) {
                (GeneratorKind::Cosine(_), _) => on_circle(free)? + -Residue::ONE,
                (GeneratorKind::Sine, _) => {
                    let tangent = Residue::arbitrary(point, place - 1);
                    on_circle(tangent)? * tangent
                }
                // The root of a number may exist at no point, and then counts as unrelated.
                (_, Some(Relation { degree: 2, value: square })) => {
                    match Residue::of_polynomial(square, &values)?.square_root() {
                        None if square.as_number().is_some() => free,
                        root => root?,
                    }
                }
                _ => free,
            });
        }
        Some(values)
    }
}
