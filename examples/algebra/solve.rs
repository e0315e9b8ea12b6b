//! Removes derivatives and integrals, innermost first.
//!
//! The laws of arithmetic never saturate, so the work goes in rounds: each grows a small graph, and the next
//! starts from its cheapest term.

use std::ops::ControlFlow;

use eqsat::run::EveryRule;
use eqsat::{Error, ErrorKind, Extractor, Limits, Result, RuleSet, Runner, StopReason, Term, TermBuilder};

use super::analysis::{Facts, graph_of};
use super::cost::Unsolved;
use super::language::Algebra;
use super::rules::{ARITHMETIC, DERIVATIVES, IDENTITIES, INTEGRALS, REPEATED_PARTS, rules};
use crate::prune::prune_constants;

/// The most distinct subterms of an input.
const MAX_NODES: usize = 2000;
/// The e-nodes that one round may add.
const ROUND_NODES: usize = 4000;
/// A round of integration that gets nowhere is tried again with this many.
const HARD_ROUND_NODES: usize = 40_000;
/// The e-nodes that all rounds for one input may add.
const TOTAL_NODES: usize = 3_000_000;

type Expression = Term<Algebra>;

/// Differentiates, integrates and simplifies.
pub struct Solver {
    derivatives: RuleSet<Algebra, Facts>,
    integrals: RuleSet<Algebra, Facts>,
    repeated_parts: RuleSet<Algebra, Facts>,
    arithmetic: RuleSet<Algebra, Facts>,
    runner: Runner,
    nodes_left: usize,
}

/// Whether a term is free of derivatives and integrals.
pub fn is_solved(term: &Expression) -> bool {
    !term.nodes().any(|(op, _)| matches!(op, Algebra::Derivative | Algebra::Integral))
}

impl Solver {
    /// Compiles the rules.
    pub fn new() -> Result<Self> {
        Ok(Self {
            derivatives: RuleSet::new(rules(&[IDENTITIES, DERIVATIVES])?)?,
            integrals: RuleSet::new(rules(&[IDENTITIES, DERIVATIVES, INTEGRALS, ARITHMETIC])?)?,
            repeated_parts: RuleSet::new(rules(&[
                IDENTITIES,
                DERIVATIVES,
                INTEGRALS,
                REPEATED_PARTS,
                ARITHMETIC,
            ])?)?,
            arithmetic: RuleSet::new(rules(&[IDENTITIES, ARITHMETIC])?)?,
            runner: Runner::new().with_scheduler(EveryRule),
            nodes_left: 0,
        })
    }

    /// A small form of `input`, with only those derivatives and integrals that the rules cannot remove.
    pub fn solve(&mut self, input: &Expression) -> Result<Expression> {
        check(input)?;
        self.nodes_left = TOTAL_NODES;
        let mut builder = TermBuilder::new();
        let root = input.try_fold(|op, children| {
            let node = builder.push(op.clone(), children)?;
            let solved = match op {
                Algebra::Derivative => self.differentiate(builder.build(node))?,
                Algebra::Integral => self.integrate(&builder.build(node))?,
                _ => return Ok(node),
            };
            builder.push_term(&self.simplify(solved)?)
        })?;
        self.simplify(builder.build(root))
    }

    fn differentiate(&mut self, derivative: Expression) -> Result<Expression> {
        // An operand such as `(sqrt (- x x))` has a derivative only once it is simplified.
        let derivative = self.simplify(derivative)?;
        // These rules saturate, with a few nodes for each that they start from.
        let room = ROUND_NODES + 10 * derivative.node_count();
        Ok(self.round(&derivative, self.derivatives.clone(), room)?.unwrap_or(derivative))
    }

    /// Takes one integral after another out of the term, each time leaving easier ones or none.
    fn integrate(&mut self, integral: &Expression) -> Result<Expression> {
        // An integral that is already there has been tried, and belongs to the integrand.
        let is_integral = |term: &Expression, node: usize| *term.op(node) == Algebra::Integral;
        let mut stuck: Vec<Expression> = (0..integral.root())
            .filter(|&node| is_integral(integral, node))
            .map(|node| integral.subterm(node))
            .collect();
        let mut term = integral.clone();
        while self.nodes_left > 0 {
            let is_open = |&node: &usize| is_integral(&term, node) && !stuck.contains(&term.subterm(node));
            let Some(open) = (0..term.node_count()).find(is_open) else { break };
            match self.integration_step(&term.subterm(open))? {
                Some(easier) => term = replace(&term, open, &easier)?,
                None => stuck.push(term.subterm(open)),
            }
        }
        Ok(term)
    }

    fn integration_step(&mut self, integral: &Expression) -> Result<Option<Expression>> {
        let &[integrand, variable] = integral.children(integral.root()) else { return Ok(None) };
        let mut builder = TermBuilder::new();
        let integrand = builder.push_term(&self.simplify(integral.subterm(integrand))?)?;
        let variable = builder.push_term(&integral.subterm(variable))?;
        let family = builder.push(Algebra::Antiderivatives, &[integrand, variable])?;
        let attempts = [
            (self.integrals.clone(), ROUND_NODES),
            (self.integrals.clone(), HARD_ROUND_NODES),
            (self.repeated_parts.clone(), HARD_ROUND_NODES),
        ];
        for (rules, room) in attempts {
            if let Some(easier) = self.round(&builder.build(family), rules, room)? {
                return member_of(&easier).map(Some);
            }
        }
        Ok(None)
    }

    fn simplify(&mut self, mut term: Expression) -> Result<Expression> {
        while let Some(smaller) = self.round(&term, self.arithmetic.clone(), ROUND_NODES)? {
            term = smaller;
        }
        Ok(term)
    }

    /// A cheaper form of `term`, if `rules` find one within `room` new e-nodes.
    fn round(
        &mut self,
        term: &Expression,
        rules: RuleSet<Algebra, Facts>,
        room: usize,
    ) -> Result<Option<Expression>> {
        if self.nodes_left == 0 {
            return Ok(None);
        }
        let (mut egraph, root) = graph_of(term)?;
        let cost_before = *Extractor::new(&egraph, Unsolved)?.cost(root).map_err(|_| no_value())?;
        let iterations = 30 + term.node_count();
        self.runner.limits =
            Limits::default().with_iterations(iterations).with_nodes(egraph.node_count() + room);
        let report = self.runner.run_with_hook(&mut egraph, &rules, |egraph, _| {
            prune_constants(egraph);
            Ok(ControlFlow::Continue(()))
        })?;
        // Each rule is right wherever its left side has a value.
        if matches!(report.stop_reason, StopReason::Unsound(_)) {
            return Err(no_value());
        }
        self.nodes_left = self.nodes_left.saturating_sub(report.nodes);
        let extractor = Extractor::new(&egraph, Unsolved)?;
        (*extractor.cost(root).map_err(|_| no_value())? < cost_before)
            .then(|| extractor.term(root))
            .transpose()
    }
}

fn no_value() -> Error {
    let message = "this expression has no value: it divides by zero, or takes a logarithm of zero or less";
    Error::new(ErrorKind::InvalidArgument, message)
}

/// Refuses a term that is too large, names a family, or has something other than a variable where one belongs.
fn check(input: &Expression) -> Result<()> {
    use Algebra::{Against, Antiderivatives, Both, Derivative, Integral, PlusConstant, Scaled, Variable};
    if input.node_count() > MAX_NODES {
        let message = format!("an expression may have {MAX_NODES} distinct subterms at most");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let is_variable = |node: usize| matches!(input.op(node), Variable(_));
    for (op, children) in input.nodes() {
        let message = match op {
            Derivative if !is_variable(children[0]) => "a derivative is (d VARIABLE EXPRESSION)".to_owned(),
            Integral if !is_variable(children[1]) => "an integral is (i EXPRESSION VARIABLE)".to_owned(),
            Antiderivatives | Against | PlusConstant | Both | Scaled => {
                format!("`{op}` is for the rules alone")
            }
            _ => continue,
        };
        return Err(Error::new(ErrorKind::Syntax, message));
    }
    Ok(())
}

/// One function of a family.
fn member_of(family: &Expression) -> Result<Expression> {
    let mut builder = TermBuilder::new();
    let root = family.try_fold(|op, children| match op {
        Algebra::PlusConstant => Ok(children[0]),
        Algebra::Both => builder.push(Algebra::Add, children),
        Algebra::Scaled => builder.push(Algebra::Multiply, children),
        Algebra::Antiderivatives => builder.push(Algebra::Integral, children),
        _ => builder.push(op.clone(), children),
    })?;
    Ok(builder.build(root))
}

/// `term` with `replacement` in place of the node `old`.
fn replace(term: &Expression, old: usize, replacement: &Expression) -> Result<Expression> {
    let mut builder = TermBuilder::new();
    let mut nodes = 0..;
    let root = term.try_fold(|op, children| {
        if nodes.next() == Some(old) {
            builder.push_term(replacement)
        } else {
            builder.push(op.clone(), children)
        }
    })?;
    Ok(builder.build(root))
}
