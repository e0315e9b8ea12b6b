//! What a caller can do in the course of a run.

use std::ops::ControlFlow;

use super::IterationReport;
use crate::{Analysis, EGraph, ENode, Language, Result};

/// The caller's part in a [run](super::Runner::resume_steered). Each method is called on the thread that started it, and
/// an error from one ends the run.
pub trait Steering<L: Language, A: Analysis<L>> {
    /// Called after each iteration, with the reports of the run so far. It may change the graph.
    fn after_iteration(
        &mut self,
        egraph: &mut EGraph<L, A>,
        reports: &[IterationReport],
    ) -> Result<ControlFlow<()>>;

    /// What a `restart` minimizes: the cost of a node over children with these costs. By default that is the size.
    fn cost(&mut self, _egraph: &EGraph<L, A>, _node: ENode<'_, L>, children: &[f64]) -> Result<f64> {
        Ok((1.0 + children.iter().sum::<f64>()).min(f64::MAX))
    }

    /// Gives the empty graph of a `restart` what it needs besides the cheapest terms.
    fn prepare(&mut self, _egraph: &mut EGraph<L, A>) -> Result<()> {
        Ok(())
    }
}

/// The steering of a caller who has only a hook.
pub(super) struct Hook<F>(pub F);

impl<L: Language, A: Analysis<L>, F> Steering<L, A> for Hook<F>
where
    F: FnMut(&mut EGraph<L, A>, &[IterationReport]) -> Result<ControlFlow<()>>,
{
    fn after_iteration(
        &mut self,
        egraph: &mut EGraph<L, A>,
        reports: &[IterationReport],
    ) -> Result<ControlFlow<()>> {
        self.0(egraph, reports)
    }
}
