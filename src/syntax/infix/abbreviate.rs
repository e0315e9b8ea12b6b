//! Finds the bodies of defined functions in a term, and puts their names back: `cot(x)` for `cos(x)/sin(x)`.

use eqsat_engine::{Result, Term, TermBuilder};

use super::names::Definition;
use crate::numbers::Operator::{Div, Mul};
use crate::theory::Math;

/// A use of a defined function, by the nodes of the term that has it.
struct Call {
    arguments: Vec<usize>,
    /// What else the call is multiplied by, and divided by.
    factor: Option<usize>,
    divisor: Option<usize>,
}

/// `term` with each of these names, as a symbol, in place of its definition.
pub(super) fn abbreviate(term: &Term<Math>, definitions: &[(Definition, &str)]) -> Result<Term<Math>> {
    let mut bodies = Vec::new();
    for &(definition, name) in definitions {
        bodies.push((definition.body()?, Math::Symbol(name.into())));
    }
    let (mut builder, mut built) = (TermBuilder::new(), Vec::new());
    built.try_reserve_exact(term.node_count())?;
    for (node, (op, children)) in term.nodes().enumerate() {
        let rebuilt = |nodes: &[usize]| nodes.iter().map(|&node| built[node]).collect::<Vec<usize>>();
        let new = match bodies.iter().find_map(|(body, name)| Some((name, find_call(term, node, body)?))) {
            None => builder.push(op.clone(), &rebuilt(children))?,
            Some((name, Call { arguments, factor, divisor })) => {
                let mut new = builder.push(name.clone(), &rebuilt(&arguments))?;
                if let Some(factor) = factor {
                    new = builder.push(Mul.into(), &[built[factor], new])?;
                }
                divisor.map_or(Ok(new), |divisor| builder.push(Div.into(), &[new, built[divisor]]))?
            }
        };
        built.push(new);
    }
    builder.try_build(built[term.root()])
}

fn find_call(term: &Term<Math>, node: usize, body: &Term<Math>) -> Option<Call> {
    if term.op(node) != body.op(body.root()) {
        return None;
    }
    let (Math::Operator(Div), &[above, below], &[body_above, body_below]) =
        (term.op(node), term.children(node), body.children(body.root()))
    else {
        let arguments = bind(term, body, vec![(node, body.root())])?;
        return Some(Call { arguments, factor: None, divisor: None });
    };
    // Other factors may have joined either side of a quotient, as in `2*cos(x)/sin(x)`.
    splits(term, above).into_iter().find_map(|(above, factor)| {
        splits(term, below).into_iter().find_map(|(below, divisor)| {
            let arguments = bind(term, body, vec![(above, body_above), (below, body_below)])?;
            Some(Call { arguments, factor, divisor })
        })
    })
}

/// The ways to take a node as one factor and the rest.
fn splits(term: &Term<Math>, node: usize) -> Vec<(usize, Option<usize>)> {
    match (term.op(node), term.children(node)) {
        (Math::Operator(Mul), &[left, right]) => vec![(right, Some(left)), (left, Some(right))],
        _ => vec![(node, None)],
    }
}

/// The arguments under which each node of the term is its partner in the body.
fn bind(term: &Term<Math>, body: &Term<Math>, mut pairs: Vec<(usize, usize)>) -> Option<Vec<usize>> {
    let mut arguments = [None; 2];
    while let Some((node, partner)) = pairs.pop() {
        let (children, partners) = (term.children(node), body.children(partner));
        match Definition::parameter(body.op(partner)) {
            Some(position) if *arguments[position].get_or_insert(node) == node => {}
            None if term.op(node) == body.op(partner) && children.len() == partners.len() => {
                pairs.extend(children.iter().copied().zip(partners.iter().copied()));
            }
            _ => return None,
        }
    }
    Some(arguments.into_iter().flatten().collect())
}
