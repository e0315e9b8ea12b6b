//! What is known at the points where some conditions hold, and the algebra's forms at those points.

use eqsat_engine::{EGraph, Term, TermBuilder};

use super::forms::{Budgets, smallest_form};
use super::laws::LawSet;
use super::style::Numerals;
use crate::numbers::Budget;
use crate::numbers::Operator;
use crate::theory::assumptions::{assume, take_apart};
use crate::theory::domain::add_nodes;
use crate::theory::{Facts, Math, MathAnalysis};

/// The points where some conditions hold, with the limits on the work that is done for them.
pub(super) struct Subdomain<'a> {
    pub(super) egraph: &'a EGraph<Math, MathAnalysis>,
    /// `a - b` for each comparison of `a` and `b` among the conditions.
    pub(super) differences: &'a [Term<Math>],
    pub(super) allowed: LawSet,
    pub(super) numerals: Numerals,
    pub(super) avoids_overflow: bool,
    pub(super) budgets: &'a Budgets,
    /// Counts the nodes of the graphs and terms that are copied for narrower subdomains.
    pub(super) copies: &'a Budget,
    /// How many subdomains lie around this one.
    pub(super) depth: usize,
}

/// The facts that a narrower [`Subdomain`] borrows.
pub(super) struct Premises {
    pub(super) egraph: EGraph<Math, MathAnalysis>,
    differences: Vec<Term<Math>>,
}

impl Premises {
    /// Whether they are seen to hold at no point.
    pub(super) fn are_contradictory(&self) -> bool {
        self.egraph.analysis.is_contradictory()
    }
}

impl Subdomain<'_> {
    /// The facts of this subdomain and those of further conditions.
    ///
    /// Gives `None` unless each condition has a value everywhere. In floating point a condition on something with no
    /// value is true or false all the same, and tells nothing about its operands.
    pub(super) fn assuming(&self, conditions: &[Term<Math>]) -> Option<Premises> {
        self.copies.spend(self.egraph.node_count())?;
        let (mut egraph, mut differences) = (self.egraph.try_clone().ok()?, self.differences.to_vec());
        for condition in conditions {
            let class = egraph.add_term(condition).ok()?;
            if !egraph.data(class).is_defined() {
                return None;
            }
            for part in take_apart(condition).ok()? {
                self.copies.spend(part.node_count())?;
                assume(&mut egraph, &part).ok()?;
                if part.op(part.root()).as_operator().is_some_and(Operator::is_comparison) {
                    differences.push(difference_of_operands(&part)?);
                }
                if egraph.analysis.is_contradictory() {
                    return Some(Premises { egraph, differences });
                }
            }
        }
        Some(Premises { egraph, differences })
    }

    /// The subdomain of premises that came from [`assuming`](Self::assuming).
    pub(super) fn within<'b>(&'b self, premises: &'b Premises) -> Subdomain<'b> {
        Subdomain {
            egraph: &premises.egraph,
            differences: &premises.differences,
            depth: self.depth + 1,
            ..*self
        }
    }

    /// The algebra's form for a term, on a share of the budgets.
    pub(super) fn smallest_form(&self, term: &Term<Math>) -> Option<Term<Math>> {
        self.copies.spend(self.egraph.node_count() + term.node_count())?;
        let (budgets, mut egraph) = (self.budgets, self.egraph.try_clone().ok()?);
        let mut facts_of = |term: &Term<Math>| -> Option<Vec<Facts>> {
            let classes = add_nodes(&mut egraph, term).ok()?;
            Some(classes.into_iter().map(|class| egraph.data(class).clone()).collect())
        };
        let terms: Vec<_> = self
            .differences
            .iter()
            .chain([term])
            .map(|term| Some((term, facts_of(term)?)))
            .collect::<Option<_>>()?;
        let search = || smallest_form(&terms, self.allowed, self.numerals, self.avoids_overflow, budgets);
        budgets.collector.portion(usize::MAX, || budgets.normal_form.portion(usize::MAX, search))
    }
}

fn difference_of_operands(comparison: &Term<Math>) -> Option<Term<Math>> {
    let mut builder = TermBuilder::new();
    let root = builder.push_term(comparison).ok()?;
    let operands = builder.children(root).to_vec();
    let difference = builder.push(Operator::Sub.into(), &operands).ok()?;
    Some(builder.build(difference))
}
