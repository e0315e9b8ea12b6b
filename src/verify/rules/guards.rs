//! Asks a rule's guards and `where` clauses about one point, by the very code that a run calls.

use std::sync::Arc;

use eqsat_engine::{EGraph, Id, Match, Result, Rewrite};

use crate::theory::{Facts, Math, MathAnalysis, Theory};

/// The graph is thrown away at this size, while it still fits in the cache.
const MAX_NODES: usize = 1 << 12;

pub(super) struct Guards {
    /// Never rebuilt, so nothing that one point adds changes another.
    egraph: EGraph<Math, MathAnalysis>,
}

impl Guards {
    pub(super) fn new(theory: &Arc<Theory>) -> Self {
        Self { egraph: EGraph::new(MathAnalysis::default().with_theory(Arc::clone(theory))) }
    }

    /// If the rule fires where its variables have the values `leaves`, gives the values of those that its `where`
    /// clauses compute.
    ///
    /// The variables in the bit set `hidden` are shown to the rule as symbols. A symbol may have any value, so what
    /// the rule does then must be right for these leaves too.
    pub(super) fn admit(
        &mut self,
        rule: &Rewrite<Math, MathAnalysis>,
        leaves: &[Math],
        hidden: u64,
    ) -> Result<Option<Vec<Math>>> {
        if !rule.has_conditions() && rule.computed_variables().is_empty() {
            return Ok(Some(Vec::new()));
        }
        if self.egraph.node_count() > MAX_NODES {
            self.egraph = EGraph::new(self.egraph.analysis.clone());
        }
        let mut values = Vec::new();
        for (position, (leaf, name)) in leaves.iter().zip(rule.variables()).enumerate() {
            let shown = self.egraph.add(leaf, &[])?;
            let is_hidden = hidden.checked_shr(position as u32).is_some_and(|bits| bits & 1 == 1);
            if is_hidden {
                let symbol = self.egraph.add(&Math::Symbol(name.clone()), &[])?;
                values.push(if self.may_stand_for(symbol, shown) { symbol } else { shown });
            } else {
                values.push(shown);
            }
        }
        let left = rule.add_left(&mut self.egraph, &values)?;
        let found = Match::new(left, rule.variables(), &values);
        if !rule.conditions_hold(&self.egraph, &found)? {
            return Ok(None);
        }
        Ok(rule.compute(&self.egraph, &found))
    }

    /// Whether a constant is one of the values that a symbol may have. It must have each fact that the theory assumes
    /// of every symbol.
    fn may_stand_for(&self, symbol: Id, constant: Id) -> bool {
        let [symbol, constant]: [&Facts; 2] = [symbol, constant].map(|class| self.egraph.data(class));
        (0..self.egraph.analysis.theory().fact_names().len())
            .all(|fact| symbol.declared(fact).is_none_or(|assumed| constant.declared(fact) == Some(assumed)))
    }
}
