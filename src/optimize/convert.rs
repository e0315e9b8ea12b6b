//! From a [`Program`] to the form that the search works on, and back.

use eqsat_engine::{Result, TermBuilder};
use rustc_hash::FxHashMap;

use super::dag::{Dag, Edge, Op};
use super::listing::Program;
use crate::numbers::Operator::*;
use crate::numbers::Rational;
use crate::theory::Math;

/// Three square roots cost less than one `pow`.
const MAX_NESTED_ROOTS: u32 = 3;

/// For each node, whether it has a real value wherever all outputs have one. The others stand in a branch of an `if`,
/// or in a condition, which has a value even where its operands have none.
pub(super) fn always_defined(program: &Program) -> Vec<bool> {
    let mut is_needed = vec![false; program.nodes().len()];
    program.outputs().iter().for_each(|&output| is_needed[output] = true);
    for (node, (op, children)) in program.nodes().enumerate().rev() {
        if is_needed[node]
            && !op.as_operator().is_some_and(|operator| operator == If || operator.is_condition())
        {
            children.iter().for_each(|&child| is_needed[child] = true);
        }
    }
    let mut is_defined: Vec<bool> = Vec::with_capacity(is_needed.len());
    for (node, (op, children)) in program.nodes().enumerate() {
        let are_defined = children.iter().all(|&child| is_defined[child]);
        is_defined.push(match op.as_operator() {
            Some(Infinity | Nan) => false,
            Some(If) => is_needed[node] || are_defined,
            _ => are_defined && (is_needed[node] || has_value_everywhere(program, op, children)),
        });
    }
    is_defined
}

/// Whether a node of `program` has a value wherever its operands have.
pub(super) fn has_value_everywhere(program: &Program, op: &Math, children: &[usize]) -> bool {
    let second = || program.op(children[1]).as_number();
    match op.as_operator() {
        Some(Div) => second().is_some_and(|divisor| !divisor.is_zero()),
        Some(Pow) => second().is_some_and(|exponent| exponent.is_integer() && exponent.is_positive()),
        Some(operator) => operator.is_total(),
        // A leaf has a value, and an unknown function may have none.
        None => children.is_empty(),
    }
}

/// The program with its powers and `fma`s spelled out, but for the nodes that are `kept` or may have no value. Each
/// of `replacements` has one output, which stands for the node of that number.
pub(super) fn import(program: &Program, kept: &[bool], replacements: &FxHashMap<usize, Program>) -> Dag {
    let mut dag = Dag::new();
    let import_alone = |dag: &mut Dag, replacement| import_into(dag, replacement, &[], &|_, _| None)[0];
    dag.roots =
        import_into(&mut dag, program, kept, &|dag, node| Some(import_alone(dag, replacements.get(&node)?)));
    dag
}

/// Adds the nodes of `program` to `dag`, and gives its outputs. `replace` may give an edge to use for a node instead.
fn import_into(
    dag: &mut Dag,
    program: &Program,
    kept: &[bool],
    replace: &dyn Fn(&mut Dag, usize) -> Option<Edge>,
) -> Vec<Edge> {
    let (mut images, is_defined) = (Vec::new(), always_defined(program));
    for (node, (math, children)) in program.nodes().enumerate() {
        let arguments: Vec<Edge> = children.iter().map(|&child| images[child]).collect();
        let is_kept = !is_defined[node] || (kept.get(node) == Some(&true) && !children.is_empty());
        let op = Op { math: math.clone(), is_kept };
        let spelled_out = match (op.operator(), &arguments[..]) {
            (Some(Pow), &[base, exponent]) => dag.as_number(exponent).and_then(|n| power(dag, base, &n)),
            (Some(Div), &[a, b]) => dag.as_number(b).and_then(|n| n.recip()).map(|reciprocal| {
                let reciprocal = dag.number(&reciprocal);
                dag.mul(a, reciprocal)
            }),
            (Some(Fma), &[a, b, c]) => {
                let product = dag.mul(a, b);
                Some(dag.add(product, c))
            }
            _ => None,
        };
        images.push(replace(dag, node).or(spelled_out).unwrap_or_else(|| dag.push(&op, &arguments)));
    }
    program.outputs().iter().map(|&output| images[output]).collect()
}

/// A power as square roots and multiplications, if it is one.
fn power(dag: &mut Dag, base: Edge, exponent: &Rational) -> Option<Edge> {
    let (above, below) = exponent.to_small()?;
    // Each square root doubles the denominator.
    let roots = below.trailing_zeros();
    if below.count_ones() != 1 || roots > MAX_NESTED_ROOTS {
        return None;
    }
    let root = (0..roots).fold(base, |radicand, _| dag.apply(Sqrt, &[radicand]));
    Some(dag.power(root, above))
}

/// Writes the signs of the edges as `-` where it can, and as `neg` where it must.
pub(super) fn export(dag: &Dag) -> Result<Program> {
    let (uses, wishes) = (dag.uses(), wished_signs(dag));
    let mut writer =
        Writer { dag, builder: TermBuilder::new(), written: vec![Written::default(); dag.len()] };
    for (node, op, arguments) in dag.nodes().filter(|&(node, ..)| uses[node] > 0) {
        writer.written[node] = writer.write(op, arguments, wishes[node] == Some(true))?;
    }
    let outputs = dag.roots.iter().map(|&root| writer.exactly(root)).collect::<Result<Vec<_>>>()?;
    Program::part_of(&mut writer.builder, &outputs)
}

/// For each node, whether a user that cannot absorb a sign would like it negated. `None` if no user cares.
fn wished_signs(dag: &Dag) -> Vec<Option<bool>> {
    let mut wishes = vec![None; dag.len()];
    for root in &dag.roots {
        wishes[root.node()].get_or_insert(root.is_negated());
    }
    // Whether a node can be written negated at no cost: a difference, a number, or a product with such a factor.
    let mut can_flip: Vec<bool> = Vec::with_capacity(dag.len());
    for (_, op, arguments) in dag.nodes() {
        can_flip.push(match op.math.as_operator() {
            Some(Add) => arguments[1].is_negated(),
            Some(Mul | Div) => arguments.iter().any(|argument| can_flip[argument.node()]),
            _ => op.math.as_number().is_some(),
        });
    }
    for (node, op, arguments) in dag.nodes().rev() {
        match op.math.as_operator() {
            Some(Add) => {}
            Some(Mul | Div) => {
                // A product passes its wish on to one factor that can grant it.
                let free =
                    arguments.iter().rfind(|edge| can_flip[edge.node()] && wishes[edge.node()].is_none());
                if let Some(free) = free {
                    wishes[free.node()] = wishes[node];
                }
            }
            // Any other function needs its arguments with the signs that they have.
            _ => {
                for edge in arguments {
                    wishes[edge.node()].get_or_insert(edge.is_negated());
                }
            }
        }
    }
    wishes
}

/// A node of the output that has the value of a node or an edge of the [`Dag`], up to sign.
#[derive(Clone, Copy, Default)]
struct Written {
    node: usize,
    is_negation: bool,
}

struct Writer<'a> {
    dag: &'a Dag,
    builder: TermBuilder<Math>,
    /// What each node of `dag` has become in `builder`.
    written: Vec<Written>,
}

impl Writer<'_> {
    fn of_edge(&self, edge: Edge) -> Written {
        let Written { node, is_negation } = self.written[edge.node()];
        Written { node, is_negation: is_negation != edge.is_negated() }
    }

    /// Writes a node or its negation, whichever needs no `neg`. Where both are free, `wants_negation` decides.
    fn write(&mut self, op: &Op, arguments: &[Edge], wants_negation: bool) -> Result<Written> {
        let is_number = |edge: Edge| self.dag.as_number(edge).is_some();
        let (operator, children, is_negation) = match (op.math.as_operator(), arguments) {
            (Some(Add), &[a, b]) => {
                // A number is written last in a sum, and first in a product.
                let [a, b] = if is_number(a) { [b, a] } else { [a, b] }.map(|edge| self.of_edge(edge));
                if a.is_negation == b.is_negation {
                    (Add, [a.node, b.node], a.is_negation)
                } else if a.is_negation == wants_negation {
                    (Sub, [a.node, b.node], wants_negation)
                } else {
                    (Sub, [b.node, a.node], wants_negation)
                }
            }
            (Some(operator @ (Mul | Div)), &[a, b]) => {
                let (a, b) = if operator == Mul && is_number(b) { (b, a) } else { (a, b) };
                let (first, second) = (self.of_edge(a), self.of_edge(b));
                if is_number(a) {
                    let number = self.exactly(a.negated_if(second.is_negation != wants_negation))?;
                    (operator, [number, second.node], wants_negation)
                } else {
                    (operator, [first.node, second.node], first.is_negation != second.is_negation)
                }
            }
            _ => {
                let children =
                    arguments.iter().map(|&edge| self.exactly(edge)).collect::<Result<Vec<_>>>()?;
                return Ok(Written {
                    node: self.builder.push(op.math.clone(), &children)?,
                    is_negation: false,
                });
            }
        };
        Ok(Written { node: self.builder.push(operator.into(), &children)?, is_negation })
    }

    /// A node with the very value of an edge.
    fn exactly(&mut self, edge: Edge) -> Result<usize> {
        if let Some(number) = self.dag.as_number(edge) {
            return self.builder.push(number.into(), &[]);
        }
        let Written { node, is_negation } = self.of_edge(edge);
        if is_negation { self.builder.push(Neg.into(), &[node]) } else { Ok(node) }
    }
}
