//! Reads the parts of a rule, and runs its code on one match, for a client that checks rules or proofs.

use super::template::Template;
use super::{Action, Expansion, Match, Rewrite, Roots, Variables};
use crate::{Analysis, EGraph, Language, Pattern, Result, Signature, Symbol};

/// The patterns of a rule as terms, and the top node of each.
type WrittenOut<L> = (Expansion<L>, Roots);

impl<L: Language, A: Analysis<L>> Rewrite<L, A> {
    /// The patterns of the left side, each with the variable that names its class. The first is the one rewritten.
    pub fn left_patterns(&self) -> &[(Option<Symbol>, Pattern<L>)] {
        &self.equation.left
    }

    /// The pairs of patterns that `if A = B` compares.
    pub fn equalities(&self) -> &[[Pattern<L>; 2]] {
        &self.equalities
    }

    /// What it does besides merging its two sides.
    pub fn actions(&self) -> &[Action<Pattern<L>>] {
        &self.actions
    }

    /// Every variable, with the runs, the operators and those of its `where` clauses.
    pub fn all_variables(&self) -> &Variables {
        &self.variables
    }

    /// The variadic operators under which it was read.
    pub fn signature(&self) -> &Signature<L> {
        &self.preamble.signature
    }

    /// Whether it subsumes the node that it matches.
    pub fn subsumes(&self) -> bool {
        self.subsumes
    }

    /// Whether it has a guard or another condition.
    pub fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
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

    /// A function that writes out the rule's patterns for a match, and gives the top node of each. It checks no condition.
    ///
    /// It gives `None` if the match does not suit the left side or an `if A = B`, as when runs that are repeated together
    /// differ in length. Where only what the rule builds is at fault, or a `where` clause has no value, the roots have
    /// no right side and no action.
    pub fn expander(&self) -> impl Fn(&EGraph<L, A>, &Match<'_>) -> Result<Option<WrittenOut<L>>> {
        let template = Template::of_rule(self);
        move |egraph, found| {
            let (mut expansion, is_computed) = self.bind(egraph, found)?;
            let mut expand = |mut roots: Roots| -> Result<Option<Roots>> {
                for root in roots.iter_mut() {
                    let Some(tree) = expansion.expand(&template, *root)? else { return Ok(None) };
                    *root = tree.end - 1;
                }
                Ok(Some(roots))
            };
            let Roots { left, right, actions, equalities } = template.roots.clone();
            let Some(matched) = expand(Roots { left, equalities, ..Roots::default() })? else {
                return Ok(None);
            };
            let built =
                if is_computed { expand(Roots { right, actions, ..Roots::default() })? } else { None };
            let Roots { right, actions, .. } = built.unwrap_or_default();
            Ok(Some((expansion, Roots { right, actions, ..matched })))
        }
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
