//! Bounds on the nodes of a program, from the assumptions and from the operators' own ranges.

use eqsat_engine::{EGraph, Result};

use super::context::Context;
use super::dag::Dag;
use crate::numbers::Operator::Neg;
use crate::numbers::Range;
use crate::theory::{Math, MathAnalysis};

/// For each node, a range that has its value wherever it has one.
pub(super) fn ranges(context: &Context<'_>, dag: &Dag) -> Vec<Range> {
    // Bounds only permit more rewrites, so the search can do without them.
    analyze(context, dag).unwrap_or_else(|_| vec![Range::ALL; dag.len()])
}

fn analyze(context: &Context<'_>, dag: &Dag) -> Result<Vec<Range>> {
    let mut egraph = EGraph::<Math, MathAnalysis>::default();
    context.assumptions.apply(&mut egraph)?;
    let mut classes = Vec::with_capacity(dag.len());
    for (_, op, arguments) in dag.nodes() {
        let mut children = Vec::new();
        for argument in arguments {
            let class = classes[argument.node()];
            children.push(if argument.is_negated() { egraph.add(&Neg.into(), &[class])? } else { class });
        }
        classes.push(egraph.add(&op.math, &children)?);
    }
    Ok(classes.into_iter().map(|class| egraph.data(class).range()).collect())
}
