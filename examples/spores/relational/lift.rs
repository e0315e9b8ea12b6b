//! From linear to relational algebra.

use std::collections::BTreeMap;

use eqsat::{Error, ErrorKind, Id, Result, Term};

use super::analysis::Graph;
use super::language::{Axes, Index, Relational};
use crate::linear::language::{Linear, unfuse};
use crate::linear::matrices::{Matrices, Shape};

/// A shared subterm is translated once for each pair of indices that it is read with, and this bounds the total.
const MAX_USES: usize = 5000;

/// A node of the input, and the indices that it is read with.
type Use = (usize, Axes);

/// A graph that holds `term` as a relation, its class, and the indices of its rows and columns.
pub fn lift(term: &Term<Linear>, matrices: &Matrices) -> Result<(Graph, Id, Axes)> {
    let term = unfuse(term)?;
    let shapes = matrices.shapes(&term)?;
    let mut lifter =
        Lifter { term: &term, shapes: &shapes, matrices, egraph: Graph::default(), index_count: 0 };
    let Shape(rows, columns) = shapes[term.root()];
    let root = (term.root(), [lifter.new_index(rows), lifter.new_index(columns)]);

    // Indices go down from the root, and then relations are built up from the leaves.
    let (mut operands, mut waiting) = (BTreeMap::new(), vec![root]);
    while let Some(used) = waiting.pop() {
        if operands.len() > MAX_USES {
            let message = format!("an expression may translate to {MAX_USES} relations at most");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        operands.entry(used).or_insert_with(|| {
            let operands = lifter.operands(used);
            waiting.extend(&operands);
            operands
        });
    }
    let mut classes: BTreeMap<Use, Id> = BTreeMap::new();
    for (&used, operands) in &operands {
        let relations: Vec<(Id, Axes)> =
            operands.iter().map(|operand| (classes[operand], operand.1)).collect();
        classes.insert(used, lifter.relation(used, &relations)?);
    }
    Ok((lifter.egraph, classes[&root], root.1))
}

struct Lifter<'a> {
    term: &'a Term<Linear>,
    shapes: &'a [Shape],
    matrices: &'a Matrices,
    egraph: Graph,
    index_count: u32,
}

impl Lifter<'_> {
    fn new_index(&mut self, length: usize) -> Option<Index> {
        self.index_count += 1;
        (length > 1).then_some(Index { number: self.index_count, primes: 0, length })
    }

    /// How a use reads the children of its node.
    fn operands(&mut self, (node, [row, column]): Use) -> Vec<Use> {
        let children = self.term.children(node);
        let Some(&first) = children.first() else { return Vec::new() };
        let Shape(rows, columns) = self.shapes[first];
        match self.term.op(node) {
            Linear::Product => {
                let inner = self.new_index(columns);
                vec![(first, [row, inner]), (children[1], [inner, column])]
            }
            Linear::Transpose => vec![(first, [column, row])],
            Linear::Sum => vec![(first, [self.new_index(rows), self.new_index(columns)])],
            Linear::RowSums => vec![(first, [row, self.new_index(columns)])],
            Linear::ColumnSums => vec![(first, [self.new_index(rows), column])],
            _ => {
                let stretched =
                    |Shape(rows, columns)| [row.filter(|_| rows > 1), column.filter(|_| columns > 1)];
                children.iter().map(|&child| (child, stretched(self.shapes[child]))).collect()
            }
        }
    }

    fn relation(&mut self, (node, axes): Use, operands: &[(Id, Axes)]) -> Result<Id> {
        match (self.term.op(node), operands) {
            (Linear::Number(number), _) => self.egraph.add(&Relational::Number(number.clone()), &[]),
            (Linear::Matrix(name), _) => {
                self.egraph.analysis.densities.insert(name.clone(), self.matrices.get(name)?.density);
                let [row, column] = axes.map(|axis| axis.map_or(Relational::NoIndex, Relational::Index));
                let leaves = [Relational::Matrix(name.clone()), row, column];
                let leaves =
                    leaves.iter().map(|leaf| self.egraph.add(leaf, &[])).collect::<Result<Vec<_>>>()?;
                self.egraph.add(&Relational::Bind, &leaves)
            }
            (Linear::Add, &[(a, _), (b, _)]) => self.egraph.add(&Relational::Union, &[a, b]),
            (Linear::Subtract, &[(a, _), (b, _)]) => {
                let negated = self.negate(b)?;
                self.egraph.add(&Relational::Union, &[a, negated])
            }
            (Linear::Negate, &[(a, _)]) => self.negate(a),
            (Linear::Multiply, &[(a, _), (b, _)]) => self.egraph.add(&Relational::Join, &[a, b]),
            (Linear::Power, &[(a, _), _]) => {
                let exponent = self.term.op(self.term.children(node)[1]).to_count().unwrap_or(1);
                (1..exponent).try_fold(a, |power, _| self.egraph.add(&Relational::Join, &[power, a]))
            }
            (Linear::Product, &[(a, [_, inner]), (b, _)]) => {
                let terms = self.egraph.add(&Relational::Join, &[a, b])?;
                self.sum(terms, [inner, None])
            }
            (Linear::Sum, &[(a, both)]) => self.sum(a, both),
            (Linear::RowSums, &[(a, [_, column])]) => self.sum(a, [column, None]),
            (Linear::ColumnSums, &[(a, [row, _])]) => self.sum(a, [row, None]),
            (Linear::Transpose | Linear::Fill, &[.., (a, _)]) => Ok(a),
            (op, _) => Err(Error::new(ErrorKind::InvalidArgument, format!("`{op}` has no relational form"))),
        }
    }

    fn negate(&mut self, relation: Id) -> Result<Id> {
        let minus_one = self.egraph.add(&Relational::Number((-1).into()), &[])?;
        self.egraph.add(&Relational::Join, &[minus_one, relation])
    }

    fn sum(&mut self, relation: Id, indices: Axes) -> Result<Id> {
        indices.into_iter().flatten().try_fold(relation, |terms, index| {
            let index = self.egraph.add(&Relational::Index(index), &[])?;
            self.egraph.add(&Relational::Aggregate, &[index, terms])
        })
    }
}
