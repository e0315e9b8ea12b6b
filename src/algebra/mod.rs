//! Direct algebra: equal forms that rewriting would reach only through a long chain of regroupings, or never.
//!
//! The method is that of a computer algebra system: compute a rational normal form of each subterm, and write it back
//! in several ways. The simplifier adds each form to the e-graph, where it competes with what the rules find.
//!
//! Take `(x^2 - 1)/(x - 1)`. The algebra works only on subterms that the e-graph knows to have a value, and the
//! simplifier has told it that this one has. `normal` finds that both sides of the fraction have the factor `x - 1`,
//! and proposes `x + 1`. `collect` looks for a smaller way to write that, and finds none. [`Algebra::forms`] returns it.
//!
//! | module | job |
//! |---|---|
//! | `order` | puts the terms of sums in a fixed order |
//! | `forms` | picks for each subterm the better of what `normal` and `collect` give |
//! | `normal` | decides zero and cancels |
//! | `polynomial` | the arithmetic and the greatest common divisors under `normal` |
//! | `collect` | collects like terms and powers, and searches for a small way to write a sum |
//! | `branches` | applies `forms` inside each branch of an `if` |
//! | `conditions` | removes the operands of `and` and `or` that the other operands decide |
//! | `subdomain` | holds what `branches` and `conditions` know where some conditions hold |
//! | `laws` | names the kinds of identity that a caller can leave out |
//! | `pool` | stores the nodes of the input and of the proposals |
//! | `style` | ranks forms by how readable they are |

mod branches;
mod collect;
mod conditions;
mod forms;
mod laws;
mod normal;
mod order;
pub(crate) mod polynomial;
mod pool;
pub(crate) mod style;
mod subdomain;

use eqsat_engine::{EGraph, Id, Interrupt, Term};

use crate::numbers::Budget;
use crate::theory::{Facts, Math, MathAnalysis, RuleGroup, RuleGroups};
use conditions::with_simpler_conditions;
use forms::Budgets;
use laws::{LawSet, Laws};
use style::Numerals;
use subdomain::Subdomain;

/// The groups that hold the laws of sums, products, powers and signs. A caller who leaves one out does not want
/// those laws applied, so the algebra does not run.
const REQUIRED_GROUPS: [RuleGroup; 5] = [
    RuleGroup::Arithmetic,
    RuleGroup::Fractions,
    RuleGroup::Polynomials,
    RuleGroup::Powers,
    RuleGroup::Absolute,
];
/// The group that allows each further kind of law.
const OPTIONAL_GROUPS: [(RuleGroup, Laws); 5] = [
    (RuleGroup::Exponentials, Laws::Exponential),
    (RuleGroup::Exponentials, Laws::Gamma),
    (RuleGroup::Hyperbolics, Laws::Hyperbolic),
    (RuleGroup::Trigonometry, Laws::Circular),
    (RuleGroup::Conditions, Laws::Order),
];

/// The collector's steps for one term. They take some tens of milliseconds, and most terms use a thousandth of them.
const COLLECTOR_STEPS: usize = 60_000;
/// The normal form's steps for one term, which take about as long as the collector's.
const NORMAL_FORM_STEPS: usize = 1_000_000;
/// The steps for a second try at the normal form, about a second's worth. They are spent only on a term that looks
/// like a constant when it is evaluated.
const CONSTANT_STEPS: usize = 30_000_000;
/// The nodes that may be copied for the branches of one term: enough for some dozens of small `if`s.
const BRANCH_COPIES: usize = 50_000;
/// The nodes that may be copied for the conditions of one term: enough for some dozens of comparisons of one variable.
const CONDITION_COPIES: usize = 100_000;

/// The algebra, limited to the laws of some groups of rules.
#[derive(Clone, Copy)]
pub(crate) struct Algebra<'a> {
    allowed: LawSet,
    numerals: Numerals,
    avoids_overflow: bool,
    interrupt: Option<&'a Interrupt>,
}

impl<'a> Algebra<'a> {
    /// Gives `None` if the groups leave out one that the algebra cannot do without.
    pub(crate) fn new(groups: RuleGroups, interrupt: Option<&'a Interrupt>) -> Option<Self> {
        if !REQUIRED_GROUPS.iter().all(|&group| groups.contains(group)) {
            return None;
        }
        let mut allowed = LawSet::NONE.with(Laws::Radical);
        for (group, laws) in OPTIONAL_GROUPS {
            if groups.contains(group) {
                allowed = allowed.with(laws);
            }
        }
        Some(Self { allowed, numerals: Numerals::default(), avoids_overflow: true, interrupt })
    }

    /// Says how numbers will be written, which decides how much each number adds to the cost of a form.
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
        let allowed = self.allowed;
        let budget = |steps| Budget::new(steps, self.interrupt);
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
        if allowed.contains(Laws::Order) {
            let subdomain = Subdomain {
                egraph,
                differences: &[],
                allowed,
                numerals: self.numerals,
                avoids_overflow: self.avoids_overflow,
                budgets: &budgets(),
                copies: &budget(BRANCH_COPIES),
                depth: 0,
            };
            forms.extend(subdomain.with_simpler_branches(term));
            let subdomain = Subdomain { budgets: &budgets(), copies: &budget(CONDITION_COPIES), ..subdomain };
            forms.extend(with_simpler_conditions(&subdomain, term, &facts));
        }
        forms.retain(|form| form != term);
        forms
    }
}
