//! Reads the parts of a rule, and runs its code on one match, for a client that checks rules or proofs.

use super::{Match, Rewrite};
use crate::{Analysis, EGraph, Id, Language, Pattern, Result, Symbol};

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// The patterns of the left side, each with the variable that names its class. The first is the one rewritten.
    pub fn left_patterns(&self) -> &[(Option<Symbol>, Pattern<L>)] {
        &self.equation.left
    }

    /// The pairs of patterns that `if A = B` compares.
    pub fn equalities(&self) -> &[[Pattern<L>; 2]] {
        &self.equalities
    }

    /// The variables of its `where` clauses.
    pub fn computed_variables(&self) -> &[Symbol] {
        &self.equation.computed
    }

    /// Whether it subsumes the node that it matches.
    pub fn subsumes(&self) -> bool {
        self.subsumes
    }

    /// Whether it has a guard or another condition.
    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// Adds the first pattern of the left side, with a class for each of the [variables](Self::variables).
    pub fn add_left(&self, egraph: &mut EGraph<L, A>, values: &[Id]) -> Result<Id> {
        // Instantiating reads only the variables of a match, and not its class.
        Match::new(Id(0), self.variables(), values).instantiate(egraph, self.left())
    }

    /// Whether every condition holds of a match. They are tried in order, until one does not.
    pub fn conditions_hold(&self, egraph: &EGraph<L, A>, found: &Match<'_>) -> Result<bool> {
        for condition in &self.conditions {
            if !condition.holds(egraph, found)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A leaf for each of the [computed variables](Self::computed_variables) of a match, unless one has no value.
    pub fn compute(&self, egraph: &EGraph<L, A>, found: &Match<'_>) -> Option<Vec<L>> {
        self.computation.as_ref().map_or(Some(Vec::new()), |code| (code.compute)(egraph, found))
    }

    /// The constants in the text of its guards, as far as its dialect has [noted](Self::note_guard_constants) them.
    pub fn guard_constants(&self) -> &[L] {
        &self.guard_constants
    }

    /// Adds to the [constants of its guards](Self::guard_constants), near which a check of the rule looks for faults.
    pub fn note_guard_constants(&mut self, constants: impl IntoIterator<Item = L>) {
        self.guard_constants.extend(constants);
    }
}
