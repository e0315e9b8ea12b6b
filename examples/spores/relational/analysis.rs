//! One analysis of each class's schema, sparsity and constant.

use std::collections::BTreeMap;

use eqsat::math::Rational;
use eqsat::{Analysis, EGraph, Fault, Id, Symbol};

use super::language::{Index, Relational, Schema};
use crate::linear::estimate::summed_density;

/// An e-graph of relations.
pub type Graph = EGraph<Relational, Facts>;

/// The analysis.
#[derive(Debug, Default)]
pub struct Facts {
    /// The density of each matrix of the input.
    pub densities: BTreeMap<Symbol, f64>,
    contradiction: Option<String>,
}

/// What is known about a class.
#[derive(Clone, Debug)]
pub struct Known {
    /// The indices that the value may depend on.
    pub schema: Schema,
    /// The lowest of the upper estimates of the fraction of entries that are not zero.
    pub density: f64,
    /// The value of every entry, if they are one known number.
    pub constant: Option<Rational>,
    /// A form of the class for renaming to copy.
    pub witness: Witness,
}

/// The top node of a class's shallowest term. Its children are shallower, so following witnesses ends.
#[derive(Clone, Debug)]
pub struct Witness {
    height: usize,
    /// The node's operator.
    pub op: Relational,
    /// The node's children.
    pub children: Vec<Id>,
}

/// The index that a class is, if it is one. Rules match indices only where the language has them.
pub fn index_of(egraph: &Graph, class: Id) -> Option<Index> {
    if let Relational::Index(index) = egraph.data(class).witness.op { Some(index) } else { None }
}

/// Whether the relation `class` may depend on the index `index`.
pub fn depends_on(egraph: &Graph, class: Id, index: Id) -> bool {
    index_of(egraph, index).is_some_and(|index| egraph.data(class).schema.contains(&index))
}

/// The number of entries of a relation with this schema.
pub fn cells(schema: &[Index]) -> f64 {
    schema.iter().map(|index| index.length as f64).product()
}

fn density(facts: &Facts, op: &Relational, children: &[&Known]) -> f64 {
    match (op, children) {
        (Relational::Matrix(name), _) => facts.densities.get(name).copied().unwrap_or(1.0),
        (Relational::Number(number), _) if number.is_zero() => 0.0,
        (Relational::Bind, [matrix, ..]) => matrix.density,
        (Relational::Join, [a, b]) => a.density.min(b.density),
        (Relational::Union, [a, b]) => (a.density + b.density).min(1.0),
        (Relational::Aggregate, [index, a]) => summed_density(a.density, cells(&index.schema)),
        // A kernel joins a class that has its definition, and so its estimate.
        _ => 1.0,
    }
}

fn fold(op: &Relational, children: &[&Known]) -> Option<Rational> {
    let value = |position: usize| children[position].constant.as_ref();
    match op {
        Relational::Number(number) => Some(number.clone()),
        Relational::Dimension => i64::try_from(children[0].schema.first()?.length).ok().map(Rational::from),
        Relational::Join => value(0)?.checked_mul(value(1)?),
        Relational::Union => value(0)?.checked_add(value(1)?),
        _ => None,
    }
}

impl Analysis<Relational> for Facts {
    type Data = Known;

    fn make(egraph: &Graph, op: &Relational, ids: &[Id]) -> Known {
        let children: Vec<&Known> = ids.iter().map(|&child| egraph.data(child)).collect();
        let schemas: Vec<&[Index]> = children.iter().map(|child| &child.schema[..]).collect();
        let height = children.iter().map(|child| child.witness.height + 1).max().unwrap_or(0);
        Known {
            schema: op.schema(&schemas),
            density: density(&egraph.analysis, op, &children),
            constant: fold(op, &children),
            witness: Witness { height, op: op.clone(), children: ids.to_vec() },
        }
    }

    fn join(&mut self, known: &mut Known, other: &Known) -> bool {
        let summary = |known: &Known| (known.schema.len(), known.density, known.constant.is_some());
        let before = summary(known);
        known.schema.retain(|index| other.schema.contains(index));
        known.density = known.density.min(other.density);
        match (&known.constant, &other.constant) {
            (None, constant) => known.constant.clone_from(constant),
            (Some(a), Some(b)) if a != b => self.contradiction = Some(format!("{a} equals {b}")),
            _ => {}
        }
        // Any witness serves, so parents need not hear of a better one.
        if other.witness.height < known.witness.height {
            known.witness.clone_from(&other.witness);
        }
        before != summary(known)
    }

    fn constant(&self, known: &Known) -> Option<Relational> {
        known.constant.clone().map(Relational::Number)
    }

    fn fault(&self) -> Option<Fault> {
        self.contradiction.clone().map(Fault::Unsound)
    }
}
