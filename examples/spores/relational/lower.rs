//! From relational back to linear algebra.
//!
//! A relation has no rows and columns, so each is written out both ways round, and its parent takes the one
//! that fits. Of the terms for one way round, that which transposes the fewest entries is kept.

use eqsat::{Error, ErrorKind, Result, Term, TermBuilder};

use super::analysis::cells;
use super::language::{Axes, Index, Relational, Schema};
use crate::linear::language::Linear;

/// A node of the result.
#[derive(Clone, Copy)]
struct Form {
    node: usize,
    transposed_cells: f64,
}

/// A relation as a matrix.
struct Lowered {
    schema: Schema,
    /// With the first index of the schema on the rows, and with it on the columns.
    forms: [Form; 2],
}

impl Lowered {
    /// The form that fits into a matrix with these axes, which hold the whole schema.
    fn along(&self, [_, column]: Axes) -> Form {
        self.forms[usize::from(column.is_some() && column == self.axes()[0])]
    }

    fn axes(&self) -> Axes {
        axes_of(&self.schema)
    }

    fn has(&self, axis: Option<Index>) -> bool {
        axis.is_some_and(|index| self.schema.contains(&index))
    }
}

fn axes_of(schema: &[Index]) -> Axes {
    [schema.first().copied(), schema.get(1).copied()]
}

/// Writes a term that [`Work`](super::cost::Work) allows as a matrix with these axes.
pub fn lower(term: &Term<Relational>, axes: Axes) -> Result<Term<Linear>> {
    let mut lowerer = Lowerer { term, builder: TermBuilder::new(), done: Vec::new() };
    for node in 0..term.node_count() {
        let lowered = lowerer.lower(node)?;
        lowerer.done.push(lowered);
    }
    let Lowerer { mut builder, done, .. } = lowerer;
    let result = &done[term.root()];
    let mut root = result.along(axes).node;
    if result.schema.len() < axes.iter().flatten().count() {
        let side = |axis: Option<Index>| Linear::Number((axis.map_or(1, |index| index.length) as i64).into());
        let (rows, columns) = (builder.push(side(axes[0]), &[])?, builder.push(side(axes[1]), &[])?);
        root = builder.push(Linear::Fill, &[rows, columns, root])?;
    }
    Ok(builder.build(root))
}

struct Lowerer<'a> {
    term: &'a Term<Relational>,
    builder: TermBuilder<Linear>,
    done: Vec<Lowered>,
}

impl Lowerer<'_> {
    fn lower(&mut self, node: usize) -> Result<Lowered> {
        let schemas: Vec<&[Index]> =
            self.term.children(node).iter().map(|&child| &self.done[child].schema[..]).collect();
        let schema = self.term.op(node).schema(&schemas);
        let [first, second] = axes_of(&schema);
        let mut options = [Vec::new(), Vec::new()];
        for (way, axes) in [[first, second], [second, first]].into_iter().enumerate() {
            for (op, operands) in self.recipes(node, axes) {
                let children: Vec<usize> = operands.iter().map(|operand| operand.node).collect();
                let transposed_cells = operands.iter().map(|operand| operand.transposed_cells).sum();
                let form = Form { node: self.builder.push(op, &children)?, transposed_cells };
                options[way].push(form);
                if !schema.is_empty() {
                    let node = self.builder.push(Linear::Transpose, &[form.node])?;
                    options[1 - way].push(Form { node, transposed_cells: transposed_cells + cells(&schema) });
                }
            }
        }
        let best = |forms: Vec<Form>| {
            forms.into_iter().min_by(|a, b| a.transposed_cells.total_cmp(&b.transposed_cells))
        };
        let [Some(upright), Some(turned)] = options.map(best) else {
            let message = format!("`{}` is not an operator over matrices", self.term.op(node));
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        };
        Ok(Lowered { schema, forms: [upright, turned] })
    }

    /// The operators and operands that give `node` with these axes, without a final transposition.
    fn recipes(&self, node: usize, axes @ [row, column]: Axes) -> Vec<(Linear, Vec<Form>)> {
        let nodes = self.term.children(node);
        let children: Vec<&Lowered> = nodes.iter().map(|&child| &self.done[child]).collect();
        let index = |position: usize| children[position].axes()[0];
        let both_ways = |[a, b]: Axes| [[a, b], [b, a]];
        let factors = |[row, column]: Axes, x: &Lowered, u: &Lowered, v: &Lowered| {
            let (u, v) = if u.has(row) { (u, v) } else { (v, u) };
            vec![x.along([row, column]), u.along([row, index(0)]), v.along([column, index(0)])]
        };
        let is_minus_one = |node: usize| *self.term.op(node) == Relational::Number((-1).into());
        let recipe = match (self.term.op(node), &children[..]) {
            (Relational::Number(number), _) => (Linear::Number(number.clone()), vec![]),
            (Relational::Matrix(name), _) => (Linear::Matrix(name.clone()), vec![]),
            // No operator reads the form of an index.
            (Relational::Index(_) | Relational::NoIndex, _) => (Linear::Number(0.into()), vec![]),
            (Relational::Bind, [matrix, ..]) if axes == [index(1), index(2)] => {
                (self.builder.op(matrix.forms[0].node).clone(), vec![])
            }
            (Relational::Join, [_, a]) if is_minus_one(nodes[0]) => (Linear::Negate, vec![a.along(axes)]),
            (Relational::Join, [a, _]) if is_minus_one(nodes[1]) => (Linear::Negate, vec![a.along(axes)]),
            (Relational::Join, [a, b]) => (Linear::Multiply, vec![a.along(axes), b.along(axes)]),
            (Relational::Union, [a, b]) => (Linear::Add, vec![a.along(axes), b.along(axes)]),
            (Relational::Minus, [a, b]) => (Linear::Subtract, vec![a.along(axes), b.along(axes)]),
            (Relational::Aggregate, [_, a]) if row.is_some() => {
                (Linear::RowSums, vec![a.along([row, index(0)])])
            }
            (Relational::Aggregate, [_, a]) if column.is_some() => {
                (Linear::ColumnSums, vec![a.along([index(0), column])])
            }
            (Relational::Aggregate, _) => {
                let is_nested = *self.term.op(nodes[1]) == Relational::Aggregate;
                let terms = if is_nested { self.term.children(nodes[1])[1] } else { nodes[1] };
                return self.done[terms].forms.map(|form| (Linear::Sum, vec![form])).into();
            }
            (Relational::Contract, [_, a, b]) => {
                let (a, b) = if a.has(column) || b.has(row) { (b, a) } else { (a, b) };
                (Linear::Product, vec![a.along([row, index(0)]), b.along([index(0), column])])
            }
            (Relational::Dot, [_, _, a, b]) => {
                return both_ways(a.axes())
                    .map(|axes| (Linear::Dot, vec![a.along(axes), b.along(axes)]))
                    .into();
            }
            (Relational::Masked, [_, x, u, v]) => (Linear::Masked, factors(axes, x, u, v)),
            (Relational::SquaredLoss, [_, x, u, v]) => {
                return both_ways(x.axes()).map(|axes| (Linear::SquaredLoss, factors(axes, x, u, v))).into();
            }
            (Relational::Chain, [_, _, x, v]) if row.is_some() => {
                (Linear::Chain, vec![x.along([None, index(0)]), v.forms[0]])
            }
            _ => return Vec::new(),
        };
        vec![recipe]
    }
}
