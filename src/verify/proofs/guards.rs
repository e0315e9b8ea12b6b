//! Evaluates the guards of a proof's rules again, on a graph that has merged nothing but the assumptions.

use eqsat_engine::{EGraph, Id, Match, Proof, Result, Rewrite};
use rustc_hash::FxHashMap;

use crate::numbers::Range;
use crate::theory::domain::{add_nodes, assume_within};
use crate::theory::{Math, MathAnalysis};

pub(super) struct Guards<'a> {
    proof: &'a Proof<Math>,
    egraph: EGraph<Math, MathAnalysis>,
    /// The class of each of the proof's terms that has been added.
    classes: FxHashMap<usize, Id>,
    /// How many terms have been declared to the graph as having values.
    valued_count: usize,
}

impl<'a> Guards<'a> {
    /// `egraph` holds the assumptions.
    pub(super) fn new(proof: &'a Proof<Math>, egraph: EGraph<Math, MathAnalysis>) -> Self {
        Self { proof, egraph, classes: FxHashMap::default(), valued_count: 0 }
    }

    /// Tells the graph that these terms of the proof have values. `valued` must extend the list of the previous call,
    /// since only the new terms at its end are read.
    pub(super) fn assume_values(&mut self, valued: &[usize]) -> Result<()> {
        for &node in valued.iter().skip(self.valued_count) {
            let term = self.proof.terms().try_build(node)?;
            let classes = add_nodes(&mut self.egraph, &term)?;
            assume_within(&mut self.egraph, &term, &classes, Range::ALL)?;
            self.valued_count += 1;
        }
        Ok(())
    }

    /// Whether a term of the proof is known to have a value everywhere.
    pub(super) fn is_defined(&mut self, node: usize) -> Result<bool> {
        self.class(node).map(|class| self.egraph.data(class).is_defined())
    }

    /// Whether two terms are the sides of a rule that has one pattern on each, and its conditions hold.
    pub(super) fn allow(
        &mut self,
        rule: &Rewrite<Math, MathAnalysis>,
        [left, right]: [usize; 2],
    ) -> Result<bool> {
        let mut bound = FxHashMap::default();
        let is_instance = matches!(rule.left_patterns()[..], [(None, _)])
            && rule.equalities().is_empty()
            && rule.all_variables().names() == rule.variables()
            && self.proof.matches(rule.left(), left, &mut bound)
            && rule.right().is_some_and(|pattern| self.proof.matches(pattern, right, &mut bound));
        if !is_instance {
            return Ok(false);
        }
        let nodes: Option<Vec<usize>> =
            rule.variables().iter().map(|name| bound.get(name).copied()).collect();
        let Some(nodes) = nodes else { return Ok(false) };
        // The left side goes in before the rebuild, so that what the assumptions say reaches its subterms.
        self.class(left)?;
        self.egraph.rebuild()?;
        let values: Vec<Id> = nodes.iter().map(|&node| self.class(node)).collect::<Result<_>>()?;
        let found = Match::new(self.class(left)?, rule.variables(), &values);
        Ok(rule.conditions_hold(&self.egraph, &found) == Ok(true))
    }

    /// The class of one of the proof's terms. It is added with its subterms if it is new, without recursion.
    fn class(&mut self, root: usize) -> Result<Id> {
        let (terms, mut waiting) = (self.proof.terms(), vec![root]);
        while let Some(&node) = waiting.last() {
            let depth = waiting.len();
            waiting.extend(terms.children(node).iter().filter(|child| !self.classes.contains_key(child)));
            if waiting.len() == depth {
                let children: Vec<Id> =
                    terms.children(node).iter().map(|child| self.classes[child]).collect();
                self.classes.insert(node, self.egraph.add(terms.op(node), &children)?);
                waiting.pop();
            }
        }
        Ok(self.classes[&root])
    }
}
