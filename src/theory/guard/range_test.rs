//! A compiled guard, and its proof from the facts of the matched classes.

use std::borrow::Cow;

use eqsat_engine::{EGraph, Id};

use crate::numbers::{Operator, Range, Rational};
use crate::theory::{ContainsMath, Facts, Math};

/// A guard with its negations pushed down to the leaves, because failing to prove something does not disprove it.
pub(crate) enum RangeTest {
    All(Vec<RangeTest>),
    Any(Vec<RangeTest>),
    Compare {
        comparison: Operator,
        left: Operand,
        right: Operand,
        /// Whether both operands must have values everywhere, as they must outside `where-defined`.
        needs_values: bool,
    },
    /// The operand has a value everywhere.
    Defined(Operand),
    /// Whether the operand is a known number is `expected`.
    Known {
        operand: Operand,
        expected: bool,
    },
    /// The operand is a known number, for which `property` is `expected`.
    Number {
        operand: Operand,
        property: fn(&Rational) -> bool,
        expected: bool,
    },
}

/// A term that a test is about. It need not be in the graph.
pub(crate) enum Operand {
    /// A position among the match's values.
    Variable(usize),
    /// A constant, with its facts worked out once.
    Constant(Math, Facts),
    Node(Math, Vec<Operand>),
}

impl Operand {
    fn for_each_node(&self, visit: &mut impl FnMut(&Math, usize)) {
        match self {
            Self::Variable(_) => {}
            Self::Constant(op, _) => visit(op, 0),
            Self::Node(op, children) => {
                visit(op, children.len());
                children.iter().for_each(|child| child.for_each_node(visit));
            }
        }
    }

    /// The operand's class, if the graph has it. A guard never adds to the graph.
    fn class<A: ContainsMath>(&self, egraph: &EGraph<Math, A>, values: &[Id]) -> Option<Id> {
        match self {
            Self::Variable(position) => Some(values[*position]),
            Self::Constant(op, _) => egraph.lookup(op, &[]),
            // In the graph this operator means what a fold says, but in a guard it keeps its meaning over the reals.
            Self::Node(op, _) if egraph.analysis.math().redefines(op) => None,
            Self::Node(op, children) => {
                let children = children.iter().map(|child| child.class(egraph, values));
                egraph.lookup(op, &children.collect::<Option<Vec<_>>>()?)
            }
        }
    }

    /// What follows from the facts of the operand's parts, and from those of its own class if the graph has one.
    fn facts<'a, A: ContainsMath>(&'a self, egraph: &'a EGraph<Math, A>, values: &[Id]) -> Cow<'a, Facts> {
        match self {
            Self::Variable(position) => Cow::Borrowed(A::facts(egraph.data(values[*position]))),
            Self::Constant(_, facts) => Cow::Borrowed(facts),
            Self::Node(op, children) => {
                let twins =
                    matches!(children[..], [Self::Variable(a), Self::Variable(b)] if values[a] == values[b]);
                let children: Vec<_> = children.iter().map(|child| child.facts(egraph, values)).collect();
                let mut facts = Facts::of_node(op, children.iter().map(AsRef::as_ref), twins, true);
                if egraph.analysis.math().redefines(op) {
                    facts = facts.only_constant();
                } else if facts.constant().is_none()
                    && let Some(class) = self.class(egraph, values)
                {
                    facts.absorb(A::facts(egraph.data(class)));
                }
                Cow::Owned(facts)
            }
        }
    }
}

impl RangeTest {
    /// Visits the operator and arity of each node whose value the test needs to know something of.
    pub(super) fn for_each_valued_node(&self, visit: &mut impl FnMut(&Math, usize)) {
        match self {
            Self::All(tests) | Self::Any(tests) => {
                tests.iter().for_each(|test| test.for_each_valued_node(visit))
            }
            Self::Compare { left, right, .. } => {
                left.for_each_node(visit);
                right.for_each_node(visit);
            }
            Self::Known { operand, .. } | Self::Number { operand, .. } => operand.for_each_node(visit),
            Self::Defined(_) => {}
        }
    }

    /// Whether the test is proved, where `values` are the classes of the rule's variables.
    pub(crate) fn holds<A: ContainsMath>(&self, egraph: &EGraph<Math, A>, values: &[Id]) -> bool {
        match self {
            Self::All(tests) => tests.iter().all(|test| test.holds(egraph, values)),
            Self::Any(tests) => tests.iter().any(|test| test.holds(egraph, values)),
            Self::Defined(operand) => operand.facts(egraph, values).is_defined(),
            Self::Known { operand, expected } => {
                operand.facts(egraph, values).number().is_some() == *expected
            }
            Self::Number { operand, property, expected } => {
                operand.facts(egraph, values).number().is_some_and(|number| property(number) == *expected)
            }
            Self::Compare { comparison, left, right, needs_values } => {
                let (a, b) = (left.facts(egraph, values), right.facts(egraph, values));
                // An empty range lies within every other, so it would pass a comparison and its opposite alike.
                let is_usable =
                    |facts: &Facts| !facts.range().is_empty() && (facts.is_defined() || !needs_values);
                if !is_usable(&a) || !is_usable(&b) {
                    return false;
                }
                let wanted = Range::of_difference(*comparison);
                match (a.number(), b.number()) {
                    (Some(a), Some(b)) => comparison.compare(a, b),
                    (_, Some(b)) if b.is_zero() => a.range().is_within(wanted),
                    _ if a.range().sub(b.range()).is_within(wanted) => true,
                    _ => match (left.class(egraph, values), right.class(egraph, values)) {
                        (Some(a), Some(b)) => difference_is_within(egraph, a, b, wanted),
                        _ => false,
                    },
                }
            }
        }
    }
}

/// Asks the class of `a - b`, which is where an assumption that relates the two leaves its mark.
fn difference_is_within<A: ContainsMath>(egraph: &EGraph<Math, A>, a: Id, b: Id, wanted: Range) -> bool {
    if egraph.are_equal(a, b) {
        return wanted.contains(0.0);
    }
    let minus = Operator::Sub.into();
    let difference = egraph.lookup(&minus, &[a, b]).filter(|_| !egraph.analysis.math().redefines(&minus));
    let range = difference.map(|class| A::facts(egraph.data(class)).range());
    range.is_some_and(|range| !range.is_empty() && range.is_within(wanted))
}
