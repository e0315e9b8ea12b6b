//! Direct algebra: equal forms that rewriting would reach only through a long chain of regroupings, or never.
//!
//! The simplifier adds each form to the e-graph, where it competes with what the rules find.
//!
//! | module | job |
//! |---|---|
//! | `order` | puts the terms of sums in a fixed order |
//! | `branches` | applies the others inside each branch of an `if` |
//! | `conditions` | removes the operands of `and` and `or` that the other operands decide |
//! | `scope` | holds what those two know from conditions |
//! | `forms` | picks for each subterm the better of the next two |
//! | `normal` | decides zero and cancels, on top of `polynomial` |
//! | `collect` | collects like terms and powers, and searches for a small way to write a sum |

mod branches;
mod collect;
mod conditions;
mod forms;
mod normal;
mod order;
pub(crate) mod polynomial;
mod pool;
mod scope;
pub(crate) mod style;
mod theories;

use eqsat_engine::{EGraph, Id, Interrupt, Term};

use crate::numbers::Budget;
use crate::theory::{Facts, Math, MathAnalysis, RuleGroup, RuleGroups};
use conditions::with_simpler_conditions;
use forms::Budgets;
use scope::Scope;
use style::Numerals;
use theories::{Theories, Theory};

/// The groups that hold the laws of sums, products, powers and signs. A caller who leaves one out does not want
/// those laws applied, so the algebra does not run.
const REQUIRED_GROUPS: [RuleGroup; 5] = [
    RuleGroup::Arithmetic,
    RuleGroup::Fractions,
    RuleGroup::Polynomials,
    RuleGroup::Powers,
    RuleGroup::Absolute,
];
/// The groups that allow each further theory.
const OPTIONAL_GROUPS: [(RuleGroup, Theory); 5] = [
    (RuleGroup::Exponentials, Theory::Exponential),
    (RuleGroup::Exponentials, Theory::Gamma),
    (RuleGroup::Hyperbolics, Theory::Hyperbolic),
    (RuleGroup::Trigonometry, Theory::Circular),
    (RuleGroup::Conditions, Theory::Order),
];

/// The steps for one term. Each is some tens of milliseconds, and most terms use a thousandth of it.
const COLLECTOR_STEPS: usize = 60_000;
const NORMAL_FORM_STEPS: usize = 1_000_000;
/// About a second. It is spent only where evaluation shows that it will pay.
const CONSTANT_STEPS: usize = 30_000_000;
/// The nodes that may be copied for the branches of one term: enough for some dozens of small `if`s.
const BRANCH_COPIES: usize = 50_000;
/// The nodes that may be copied for its conditions: enough for some dozens of comparisons of one variable.
const CONDITION_COPIES: usize = 100_000;

/// The algebra, limited to the laws of some groups of rules.
#[derive(Clone, Copy)]
pub(crate) struct Algebra<'a> {
    allowed: Theories,
    numerals: Numerals,
    avoids_overflow: bool,
    interrupt: Option<&'a Interrupt>,
}

impl<'a> Algebra<'a> {
    /// Gives `None` if the groups leave out one that the algebra cannot do without.
    pub(crate) fn new(groups: RuleGroups, interrupt: Option<&'a Interrupt>) -> Option<Self> {
        let chosen = OPTIONAL_GROUPS.into_iter().filter(|&(group, _)| groups.contains(group));
        let allowed = chosen.fold(Theories::NONE.with(Theory::Radical), |all, (_, theory)| all.with(theory));
        REQUIRED_GROUPS.iter().all(|&group| groups.contains(group)).then_some(Self {
            allowed,
            numerals: Numerals::default(),
            avoids_overflow: true,
            interrupt,
        })
    }

    /// Says how numbers will be written, which decides what a form's count for.
    pub(crate) fn with_numerals(self, numerals: Numerals) -> Self {
        Self { numerals, ..self }
    }

    /// Says whether a form that overflows where its term does not is passed over.
    pub(crate) fn avoiding_overflow(self, avoids_overflow: bool) -> Self {
        Self { avoids_overflow, ..self }
    }

    /// `term` with the terms of its sums in a fixed order, unless it has that already. The value and the domain stay.
    pub(crate) fn reordered(self, term: &Term<Math>) -> Option<Term<Math>> {
        order::with_sums_in_order(term).filter(|ordered| ordered != term)
    }

    /// Other terms with the value and the domain of `term`, whose nodes are in `classes` of `egraph`.
    pub(crate) fn forms(
        self,
        egraph: &EGraph<Math, MathAnalysis>,
        term: &Term<Math>,
        classes: &[Id],
    ) -> Vec<Term<Math>> {
        let (allowed, budget) = (self.allowed, |steps| Budget::new(steps, self.interrupt));
        let budgets = || Budgets {
            collector: budget(COLLECTOR_STEPS),
            normal_form: budget(NORMAL_FORM_STEPS),
            constant: budget(CONSTANT_STEPS),
        };
        let facts: Vec<Facts> = classes.iter().map(|&class| egraph.data(class).clone()).collect();
        let whole = forms::smallest_form(
            &[(term, facts.clone())],
            allowed,
            self.numerals,
            self.avoids_overflow,
            &budgets(),
        );
        let mut forms = Vec::from_iter(whole);
        if allowed.contains(Theory::Order) {
            let scope = Scope {
                egraph,
                differences: &[],
                allowed,
                numerals: self.numerals,
                avoids_overflow: self.avoids_overflow,
                budgets: &budgets(),
                copies: &budget(BRANCH_COPIES),
                depth: 0,
            };
            forms.extend(scope.with_simpler_branches(term));
            let scope = Scope { budgets: &budgets(), copies: &budget(CONDITION_COPIES), ..scope };
            forms.extend(with_simpler_conditions(&scope, term, &facts));
        }
        forms.retain(|form| form != term);
        forms
    }
}
