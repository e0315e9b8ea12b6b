//! Asks a rule's guards about one point, by the very code that a run calls.

use std::sync::Arc;

use eqsat_engine::{EGraph, Id, Result, Rewrite, Symbol};

use super::case::Case;
use crate::theory::{Facts, Math, MathAnalysis, Theory};

/// The graph is thrown away at this size, while it still fits in the cache.
const MAX_NODES: usize = 1 << 12;

pub(super) struct Guards {
    /// Never rebuilt, so nothing that one point adds changes another.
    pub egraph: EGraph<Math, MathAnalysis>,
}

impl Guards {
    pub(super) fn new(theory: &Arc<Theory>) -> Self {
        Self { egraph: EGraph::new(MathAnalysis::default().with_theory(Arc::clone(theory))) }
    }

    /// A class for each of some names, with nothing in it but that symbol.
    pub(super) fn symbols(&mut self, names: &[Symbol]) -> Result<Vec<Id>> {
        names.iter().map(|name| self.egraph.add(&Math::Symbol(name.clone()), &[])).collect()
    }

    /// If the rule's conditions hold where the unknowns have the values `leaves`, gives the class that it saw for each.
    ///
    /// The unknowns in the bit set `hidden` are shown to the rule as the symbols `names`. A symbol may have any value, so
    /// what the rule does then must be right for these leaves too.
    pub(super) fn admit(
        &mut self,
        rule: &Rewrite<Math, MathAnalysis>,
        (case, names): (&Case<'_>, &[Symbol]),
        leaves: &[Math],
        hidden: u64,
    ) -> Result<Option<Vec<Id>>> {
        if self.egraph.node_count() > MAX_NODES {
            self.egraph = EGraph::new(self.egraph.analysis.clone());
        }
        let mut classes = Vec::new();
        for (position, (leaf, name)) in leaves.iter().zip(names).enumerate() {
            let shown = self.egraph.add(leaf, &[])?;
            let is_hidden = hidden.checked_shr(position as u32).is_some_and(|bits| bits & 1 == 1);
            if is_hidden {
                let symbol = self.egraph.add(&Math::Symbol(name.clone()), &[])?;
                classes.push(if self.may_stand_for(symbol, shown) { symbol } else { shown });
            } else {
                classes.push(shown);
            }
        }
        let (captures, placeholder) = (case.captures(&classes), self.any_class()?);
        let left =
            case.as_match(placeholder, &classes, &captures).instantiate(&mut self.egraph, rule.left())?;
        let holds = rule.conditions_hold(&self.egraph, &case.as_match(left, &classes, &captures))?;
        Ok(holds.then_some(classes))
    }

    /// For a match whose own class nothing reads.
    pub(super) fn any_class(&mut self) -> Result<Id> {
        self.egraph.id(0).or_else(|_| self.egraph.add(&Math::Symbol("?".into()), &[]))
    }

    /// Whether a constant is one of the values that a symbol may have. It must have each fact that the theory assumes
    /// of every symbol.
    fn may_stand_for(&self, symbol: Id, constant: Id) -> bool {
        let [symbol, constant]: [&Facts; 2] = [symbol, constant].map(|class| self.egraph.data(class));
        (0..self.egraph.analysis.theory().fact_names().len())
            .all(|fact| symbol.declared(fact).is_none_or(|assumed| constant.declared(fact) == Some(assumed)))
    }
}
