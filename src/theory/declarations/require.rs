//! `require` lines: a rule fires only if the terms that it would add have certain facts.
//!
//! Those terms are not in the graph yet, and must not get there if they fail. So their facts are worked out beside it.

use std::borrow::Cow;
use std::sync::Arc;

use eqsat_engine::dialect::{Expansion, Piece};
use eqsat_engine::{EGraph, Id, Rewrite};

use super::frame::Frame;
use crate::theory::{ContainsMath, Facts, Math, Theory};

impl Theory {
    /// Gives a rule the condition for this theory's `require` lines, if it has any.
    pub(super) fn with_requirements<A: ContainsMath>(
        self: &Arc<Self>,
        rule: Rewrite<Math, A>,
    ) -> Rewrite<Math, A> {
        if self.required.is_empty() {
            return rule;
        }
        let theory = Arc::clone(self);
        rule.when_built(move |egraph, expansion, tops| {
            let nodes = foresee(egraph, expansion);
            tops.iter().all(|&top| theory.required.iter().all(|&fact| nodes[top].0.declared(fact).is_some()))
        })
    }
}

/// The facts that each node of an expansion would have, with its class if it is one.
fn foresee<'g, A: ContainsMath>(
    egraph: &'g EGraph<Math, A>,
    expansion: &Expansion<Math>,
) -> Vec<(Cow<'g, Facts>, Option<Id>)> {
    let (math, mut nodes) = (egraph.analysis.math(), Vec::<(Cow<'g, Facts>, Option<Id>)>::new());
    for node in 0..expansion.node_count() {
        nodes.push(match expansion.node(node) {
            (&Piece::Class(class), _) => {
                (Cow::Borrowed(A::facts(egraph.data(class))), Some(egraph.find(class)))
            }
            (Piece::Op(op), &[only])
                if egraph.signature().laws(op).is_some_and(|laws| laws.is_associative()) =>
            {
                nodes[only].clone()
            }
            (Piece::Op(op), children) => {
                let mut frame = Frame::default();
                for (facts, class) in children.iter().map(|&child| &nodes[child]) {
                    frame.add(Cow::Borrowed(facts), *class);
                }
                (Cow::Owned(math.theory().make(op, children.len(), &frame, math.folds())), None)
            }
        });
    }
    nodes
}
