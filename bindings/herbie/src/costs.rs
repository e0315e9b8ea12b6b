//! Herbie's cost, and the best terms of the roots at one moment.

use eqsat::math::Rational;
use eqsat::{CostFunction, ENode, Extractor, Id, Result, Term, TermBuilder};

use crate::folding::{EGraph, Folding};
use crate::language::{Function, Op};
use crate::sizes::Sizes;

/// Tree size, but an odd root written as a power costs more than Herbie can be told: `pow` of a negative base
/// is NaN in floating point, where the real value exists.
pub struct HerbieCost;

impl CostFunction<Op, Folding> for HerbieCost {
    type Cost = u64;

    #[inline(always)]
    fn cost(&mut self, egraph: &EGraph, node: ENode<'_, Op>, children: &[u64]) -> Result<Option<u64>> {
        let own = own_cost(egraph, node).into();
        Ok(Some(children.iter().fold(own, |sum: u64, &child| sum.saturating_add(child))))
    }
}

#[inline(always)]
fn own_cost(egraph: &EGraph, node: ENode<'_, Op>) -> u32 {
    let is_avoided = matches!(node.op, Op::Function(Function::Pow))
        && egraph.data(node.children[1]).as_ref().is_some_and(is_odd_root);
    if is_avoided { u32::MAX } else { 1 }
}

fn is_odd_root(exponent: &Rational) -> bool {
    !exponent.is_integer()
        && exponent.to_small().map_or_else(|| exponent.to_big().1.bit(0), |(_, below)| below % 2 == 1)
}

/// The best terms of some classes, kept apart from the graph, which goes on changing.
#[derive(Clone, Debug, Default)]
pub struct BestTerms {
    terms: TermBuilder<Op>,
    /// For each class that was asked for, its term and that term's cost.
    roots: Vec<(usize, u32)>,
}

impl BestTerms {
    pub fn new(egraph: &EGraph, roots: &[Id]) -> Result<Self> {
        if roots.is_empty() {
            return Ok(Self::default());
        }
        if let Some(sizes) = Sizes::new(egraph, |node| own_cost(egraph, node))
            && let Some(costs) = roots.iter().map(|&root| sizes.cost(root)).collect()
        {
            return Self::copy(egraph, roots, costs, |class| Ok(sizes.node(class)));
        }
        let extractor = Extractor::new(egraph, HerbieCost)?;
        let cost = |&root: &Id| Ok(u32::try_from(*extractor.cost(root)?).unwrap_or(u32::MAX));
        Self::copy(egraph, roots, roots.iter().map(cost).collect::<Result<_>>()?, |class| {
            extractor.node(class)
        })
    }

    fn copy<'a>(
        egraph: &EGraph,
        roots: &[Id],
        costs: Vec<u32>,
        best_node: impl Fn(Id) -> Result<ENode<'a, Op>>,
    ) -> Result<Self> {
        let mut best = Self::default();
        let mut copied: Vec<Option<usize>> = vec![None; egraph.id_limit()];
        let (mut waiting, mut children) = (Vec::new(), Vec::new());
        for (&root, cost) in roots.iter().zip(costs) {
            waiting.push(egraph.find(root));
            let mut term = 0;
            while let Some(class) = waiting.pop() {
                if let Some(known) = copied[class.index()] {
                    term = known;
                    continue;
                }
                let node = best_node(class)?;
                children.clear();
                children.extend(node.children.iter().map_while(|child| copied[child.index()]));
                if children.len() < node.children.len() {
                    waiting.extend([class].iter().chain(node.children));
                    continue;
                }
                term = best.terms.push(node.op.clone(), &children)?;
                copied[class.index()] = Some(term);
            }
            best.roots.push((term, cost));
        }
        Ok(best)
    }

    pub fn cost(&self, root: usize) -> u32 {
        self.roots[root].1
    }

    pub fn term(&self, root: usize) -> Term<Op> {
        self.terms.build(self.roots[root].0)
    }

    /// The term of `op` over some of the roots.
    pub fn joined_by(&mut self, op: &Op, roots: std::ops::Range<usize>) -> Result<Term<Op>> {
        let children: Vec<usize> = self.roots[roots].iter().map(|&(term, _)| term).collect();
        let top = self.terms.push(op.clone(), &children)?;
        Ok(self.terms.build(top))
    }
}
