//! Partial evaluation: saturate, then take the form with the least work left in it.

use std::ops::ControlFlow;

use eqsat::extract::cost_fn;
use eqsat::run::{Backoff, BackoffSettings};
use eqsat::{Error, ErrorKind, Extractor, Id, Limits, Result, RuleSet, Runner, StopReason, Term};

use super::analysis::{Facts, Graph};
use super::check::check;
use super::language::Lambda;
use super::rules::rules;
use crate::prune::prune_constants;

/// A substitution sinks one level in an iteration, so a program takes many small ones.
const MAX_ITERATIONS: usize = 2000;

/// Evaluates programs.
pub struct Evaluator {
    rules: RuleSet<Lambda, Facts>,
    runner: Runner,
}

impl Evaluator {
    /// An evaluator that gives each program `node_limit` e-nodes.
    pub fn new(node_limit: usize) -> Result<Self> {
        // Only regrouping can outgrow the program, so the other rules are never banned.
        let unbanned = Backoff::new(BackoffSettings { match_limit: usize::MAX, ban_length: 0 });
        let scheduler = ["group-add", "group-multiply"]
            .iter()
            .fold(unbanned, |scheduler, name| scheduler.with_rule(name, BackoffSettings::default()));
        let limits = Limits::default().with_iterations(MAX_ITERATIONS).with_nodes(node_limit);
        let runner = Runner::new().with_limits(limits).with_scheduler(scheduler);
        Ok(Self { rules: RuleSet::new(rules()?)?, runner })
    }

    /// The residual program, and the limit that cut evaluation short, if one did.
    pub fn evaluate(&mut self, program: &Term<Lambda>) -> Result<(Term<Lambda>, Option<StopReason>)> {
        check(program)?;
        let mut egraph = Graph::default();
        let root = egraph.add_term(program)?;
        let report = self.runner.run_with_hook(&mut egraph, &self.rules, |egraph, _| {
            prune_constants(egraph);
            let has_value = egraph.data(root).constant.is_some();
            Ok(if has_value { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        let limit = match report.stop_reason {
            StopReason::Unsound(what) => {
                return Err(Error::new(ErrorKind::Unsound, format!("this program implies that {what}")));
            }
            StopReason::Saturated | StopReason::Hook => None,
            limit => Some(limit),
        };
        Ok((residual(&egraph, root)?, limit))
    }
}

/// The term with the fewest substitutions and calls of known functions, and among those the smallest.
fn residual(egraph: &Graph, root: Id) -> Result<Term<Lambda>> {
    let mut is_function = vec![false; egraph.id_limit()];
    for node in egraph.all_nodes().filter(|node| *node.op == Lambda::Lam) {
        is_function[node.class.index()] = true;
    }
    let cost = cost_fn(|_: &Graph, node, children: &[(u64, u64)]| {
        let is_work = match node.op {
            Lambda::App => is_function[node.children[0].index()],
            op => *op == Lambda::Let,
        };
        children.iter().fold((u64::from(is_work), 1_u64), |(work, size), child| {
            (work.saturating_add(child.0), size.saturating_add(child.1))
        })
    });
    Extractor::new(egraph, cost)?.term(root)
}
