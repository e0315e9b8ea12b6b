//! Translate, saturate, extract, and translate back.

use std::ops::ControlFlow;

use eqsat::run::{Backoff, BackoffSettings, EveryRule};
use eqsat::{Error, ErrorKind, Extractor, Limits, Result, RuleSet, Runner, StopReason, Term};

use crate::linear::estimate::total_work;
use crate::linear::language::Linear;
use crate::linear::matrices::Matrices;
use crate::prune::prune_constants;
use crate::relational::analysis::Facts;
use crate::relational::cost::Work;
use crate::relational::language::Relational;
use crate::relational::lift::lift;
use crate::relational::lower::lower;
use crate::relational::rules::{identities, kernels};

/// How often the search starts again from its best plan after meeting a limit.
const MAX_ROUNDS: usize = 4;

/// Finds cheap plans for expressions.
pub struct Optimizer {
    identities: RuleSet<Relational, Facts>,
    kernels: RuleSet<Relational, Facts>,
    node_limit: usize,
}

impl Optimizer {
    /// An optimiser whose identities may fill `node_limit` e-nodes.
    pub fn new(node_limit: usize) -> Result<Self> {
        Ok(Self { identities: identities()?, kernels: kernels()?, node_limit })
    }

    /// The equal expression with the least estimated work that was found; among equals, the smallest.
    pub fn optimize(&self, input: &Term<Linear>, matrices: &Matrices) -> Result<Term<Linear>> {
        let (mut best, mut least_work) = (input.clone(), total_work(input, matrices)?);
        for _ in 0..MAX_ROUNDS {
            let (Some(plan), is_saturated) = self.round(&best, matrices)? else { break };
            let work = total_work(&plan, matrices)?;
            if (work, plan.node_count()) >= (least_work, best.node_count()) {
                break;
            }
            (best, least_work) = (plan, work);
            if is_saturated {
                break;
            }
        }
        Ok(best)
    }

    /// The best plan in one graph, unless a limit struck before it had any, and whether the graph saturated.
    fn round(&self, input: &Term<Linear>, matrices: &Matrices) -> Result<(Option<Term<Linear>>, bool)> {
        let (mut egraph, root, axes) = lift(input, matrices)?;
        let limits = Limits::default().with_iterations(60).with_nodes(self.node_limit);
        let scheduler = Backoff::new(BackoffSettings { match_limit: 1000, ban_length: 2 });
        let mut runner = Runner::new().with_limits(limits).with_scheduler(scheduler);
        let report = runner.run_with_hook(&mut egraph, &self.identities, |egraph, _| {
            prune_constants(egraph);
            Ok(ControlFlow::Continue(()))
        })?;
        if let StopReason::Unsound(what) = report.stop_reason {
            return Err(Error::new(ErrorKind::Unsound, format!("the identities imply that {what}")));
        }
        // Kernels are found last, since no identity matches them. They saturate in a few iterations.
        let limits = Limits::default().with_nodes(egraph.node_count().saturating_mul(10));
        Runner::new().with_limits(limits).with_scheduler(EveryRule).run(&mut egraph, &self.kernels)?;
        let plan = match Extractor::new(&egraph, Work)?.term(root) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            term => Some(lower(&term?, axes)?),
        };
        Ok((plan, report.stop_reason == StopReason::Saturated))
    }
}
