//! Simplifies each branch of an `if` with the facts that hold where it is taken.

use eqsat_engine::{Term, TermBuilder};

use super::subdomain::Subdomain;
use crate::numbers::Operator::*;
use crate::numbers::Rational;
use crate::theory::Math;

/// How many `if`s deep conditions are followed, which bounds the stack.
const MAX_DEPTH: usize = 12;

/// What an `if` becomes through the facts of one branch.
enum Simpler {
    /// The same `if`, with that branch simpler.
    If(usize),
    /// The other branch, since the two are equal wherever this one is taken.
    OtherBranch(usize),
}

impl Subdomain<'_> {
    /// `term` with the branches of its outermost `if`s simplified, or `None` if that changes nothing.
    pub(super) fn with_simpler_branches(&self, term: &Term<Math>) -> Option<Term<Math>> {
        let is_if = |op: &Math| op.as_operator() == Some(If);
        if self.depth >= MAX_DEPTH || !term.nodes().any(|(op, _)| is_if(op)) {
            return None;
        }
        // Whether some path from the root reaches the node without passing through an `if`.
        let mut is_outside = vec![false; term.node_count()];
        is_outside[term.root()] = true;
        for (node, (op, children)) in term.nodes().enumerate().rev() {
            if is_outside[node] && !is_if(op) {
                for &child in children {
                    is_outside[child] = true;
                }
            }
        }
        let (mut builder, mut nodes) = (TermBuilder::new(), Vec::with_capacity(term.node_count()));
        builder.push_term(term).ok()?;
        for (node, (op, children)) in term.nodes().enumerate() {
            let rebuilt = if !is_if(op) {
                let children: Vec<usize> = children.iter().map(|&child| nodes[child]).collect();
                builder.push(op.clone(), &children).ok()?
            } else if is_outside[node] {
                self.simpler_if(&mut builder, node)
            } else {
                node
            };
            nodes.push(rebuilt);
        }
        nodes.last().filter(|&&root| root != term.root()).map(|&root| builder.build(root))
    }

    /// The `if` at `node` with each branch simplified in turn, or the one branch that serves for both.
    fn simpler_if(&self, builder: &mut TermBuilder<Math>, mut node: usize) -> usize {
        for holds in [true, false] {
            let mut children = builder.children(node).to_vec();
            match self.under_condition(builder, &mut children, holds) {
                Some(Simpler::If(simpler)) => node = simpler,
                Some(Simpler::OtherBranch(branch)) => return branch,
                None => {}
            }
        }
        node
    }

    /// A simpler form of the `if` with these `children`, from the points where its condition `holds`, or does not.
    fn under_condition(
        &self,
        builder: &mut TermBuilder<Math>,
        children: &mut [usize],
        holds: bool,
    ) -> Option<Simpler> {
        let (taken, other) = if holds { (1, 2) } else { (2, 1) };
        let known = if holds { children[0] } else { builder.push(Not.into(), &children[..1]).ok()? };
        let mut premises = self.assuming(&[builder.build(known)])?;
        let gap = builder.push(Sub.into(), &children[1..]).ok()?;
        let (gap, branch) = (builder.build(gap), builder.build(children[taken]));
        premises.egraph.add_term(&gap).ok()?;
        premises.egraph.rebuild().ok()?;
        // Anything follows where the branch is never taken. The rules remove it if they can tell.
        if premises.are_contradictory() {
            return None;
        }
        let inner = self.within(&premises);

        if inner.smallest_form(&gap).is_some_and(|form| *form.op(form.root()) == Rational::ZERO.into()) {
            return Some(Simpler::OtherBranch(children[other]));
        }
        let nested = inner.with_simpler_branches(&branch);
        let form = inner.smallest_form(nested.as_ref().unwrap_or(&branch));
        let simpler = form.or(nested).filter(|form| *form != branch)?;
        children[taken] = builder.push_term(&simpler).ok()?;
        builder.push(If.into(), children).ok().map(Simpler::If)
    }
}
