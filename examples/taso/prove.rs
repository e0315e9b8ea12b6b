//! Proves equations by saturating until their sides meet.

use std::ops::ControlFlow;

use eqsat::run::EveryRule;
use eqsat::{EGraph, Limits, Result, RuleSet, Runner};

use super::equations::Equation;
use super::language::Tensor;

/// The built-in axioms, as a rule file.
pub const AXIOMS: &str = include_str!("tensor.rules");

/// The e-nodes at which a graph is given up, unless the command line says otherwise.
pub const NODE_LIMIT: usize = 200_000;

/// Proves equations from one set of axioms.
pub struct Prover {
    axioms: RuleSet<Tensor>,
    runner: Runner,
}

impl Prover {
    /// A prover that gives up on a graph at `node_limit` e-nodes.
    pub fn new(axioms: RuleSet<Tensor>, node_limit: usize) -> Self {
        let limits = Limits::default().with_nodes(node_limit);
        Self { axioms, runner: Runner::new().with_limits(limits).with_scheduler(EveryRule) }
    }

    /// Whether each equation was proved, in a graph of its own.
    pub fn one_by_one(&mut self, equations: &[Equation]) -> Result<Vec<bool>> {
        equations.chunks(1).map(|equation| Ok(self.in_one_graph(equation)?[0])).collect()
    }

    /// Whether each equation was proved, with all in one graph so that they share their work. Those that it
    /// leaves open are tried alone, where no neighbour uses up the room.
    pub fn batched(&mut self, equations: &[Equation]) -> Result<Vec<bool>> {
        let mut proved = self.in_one_graph(equations)?;
        if equations.len() > 1 {
            for (proved, equation) in proved.iter_mut().zip(equations.chunks(1)) {
                *proved = *proved || self.in_one_graph(equation)?[0];
            }
        }
        Ok(proved)
    }

    fn in_one_graph(&mut self, equations: &[Equation]) -> Result<Vec<bool>> {
        let mut egraph = EGraph::default();
        let goals =
            equations.iter().map(|[left, right]| Ok((egraph.add_term(left)?, egraph.add_term(right)?)));
        let goals: Vec<_> = goals.collect::<Result<_>>()?;
        self.runner.goals.clone_from(&goals);
        // An iteration multiplies the whole graph, which does not pay once nine goals in ten are met.
        self.runner.run_with_hook(&mut egraph, &self.axioms, |egraph, _| {
            let open = goals.iter().filter(|&&(left, right)| !egraph.are_equal(left, right)).count();
            Ok(if 10 * open < goals.len() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        Ok(goals.iter().map(|&(left, right)| egraph.are_equal(left, right)).collect())
    }
}
