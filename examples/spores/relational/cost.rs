//! The estimated work of a relational term, if linear algebra can compute it.

use eqsat::{CostFunction, ENode, Id, Result};

use super::analysis::{Facts, Graph, cells};
use super::language::{Index, Relational};
use crate::linear::estimate::{Size, work};
use crate::linear::language::Linear;

/// Forbids each node that is not one operator over matrices.
pub struct Work;

impl CostFunction<Relational, Facts> for Work {
    type Cost = f64;

    fn cost(&mut self, egraph: &Graph, node: ENode<'_, Relational>, costs: &[f64]) -> Result<Option<f64>> {
        let schemas: Vec<&[Index]> =
            node.children.iter().map(|&child| &egraph.data(child).schema[..]).collect();
        let schema = node.op.schema(&schemas);
        // A node with an index that its class is known not to need would give a result of another shape.
        if schema.len() > 2 || schema != egraph.data(node.class).schema {
            return Ok(None);
        }
        if matches!(node.op, Relational::Bind) || node.children.is_empty() {
            return Ok(Some(0.0));
        }
        let Some((op, index_count)) = operator(node.op, &schemas) else { return Ok(None) };
        let size = |class: Id| Size {
            cells: cells(&egraph.data(class).schema),
            density: egraph.data(class).density,
        };
        let operands: Vec<Size> = node.children[index_count..].iter().map(|&child| size(child)).collect();
        let is_first_use = |&position: &usize| !node.children[..position].contains(&node.children[position]);
        let below: f64 = (0..costs.len()).filter(is_first_use).map(|position| costs[position]).sum();
        Ok(Some(below + work(&op, &operands, cells(schemas[0]), size(node.class))))
    }
}

/// The operator that computes a node over children with these schemas, and how many of them are indices.
fn operator(op: &Relational, schemas: &[&[Index]]) -> Option<(Linear, usize)> {
    let share_only = |k: &[Index], a: &[Index], b: &[Index]| a.iter().filter(|index| b.contains(index)).eq(k);
    let are_factors = |k: &[Index], x: &[Index], u: &[Index], v: &[Index]| {
        share_only(k, u, v) && x.len() == 2 && x == Relational::Contract.schema(&[k, u, v])
    };
    match (op, schemas) {
        (Relational::Join, _) => Some((Linear::Multiply, 0)),
        (Relational::Union, _) => Some((Linear::Add, 0)),
        (Relational::Minus, _) => Some((Linear::Subtract, 0)),
        (Relational::Aggregate, [k, a]) if share_only(k, k, a) => Some((Linear::Sum, 1)),
        (Relational::Contract, [k, a, b]) if share_only(k, a, b) => Some((Linear::Product, 1)),
        (Relational::Dot, [i, j, a, b])
            if i != j && a == b && a.len() == 2 && op.schema(schemas).is_empty() =>
        {
            Some((Linear::Dot, 2))
        }
        (Relational::Masked, [k, x, u, v]) if are_factors(k, x, u, v) => Some((Linear::Masked, 1)),
        (Relational::SquaredLoss, [k, x, u, v]) if are_factors(k, x, u, v) => Some((Linear::SquaredLoss, 1)),
        (Relational::Chain, [k, _, _, v]) if k == v => Some((Linear::Chain, 2)),
        _ => None,
    }
}
