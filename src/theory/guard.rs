//! The guards of rule files: conditions that must be provable from the facts of the matched classes.

use std::borrow::Cow;

use eqsat_engine::term::{PatternOp, excerpt};
use eqsat_engine::{EGraph, Error, ErrorKind, Id, Pattern, Result, Rewrite, Symbol, Term};

use super::{ContainsMath, Facts, Math, MathAnalysis, Theory, guard_warnings};
use crate::numbers::{Operator, Range, Rational};

/// How deep a guard may nest, which bounds the recursion in this file.
const MAX_DEPTH: usize = 32;

/// Reads a rule file whose guards speak of ranges, definedness and numbers.
///
/// ```
/// use eqsat::math::{MathAnalysis, parse_rules};
///
/// let rules = parse_rules::<MathAnalysis>("divide-self: (/ ?a ?a) => 1 if (!= ?a 0)")?;
/// assert_eq!(rules[0].name(), "divide-self");
/// # Ok::<(), eqsat::Error>(())
/// ```
pub fn parse_rules<A: ContainsMath>(text: &str) -> Result<Vec<Rewrite<Math, A>>> {
    Theory::read_plain_rules(text)
}

/// Makes a rule apply only where `guard` is known to hold. What keeps it from ever passing goes into the rule's
/// [`warnings`](Rewrite::warnings).
pub fn add_guard<A: ContainsMath>(rule: Rewrite<Math, A>, guard: &Pattern<Math>) -> Result<Rewrite<Math, A>> {
    let term = guard.term();
    let test = Test::new(guard, rule.variables(), false)?;
    let mut warnings = Vec::new();
    let matched: Vec<_> = rule
        .left_patterns()
        .iter()
        .map(|(_, pattern)| pattern)
        .chain(rule.equalities().iter().flatten())
        .collect();
    test.for_each_valued_node(&mut |op, arity| {
        let warning = guard_warnings::in_operand(op, arity, rule.variables(), &matched);
        warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
    });
    let is_closed = term.nodes().all(|(op, children)| match op {
        PatternOp::Op(op) => op.is_constant() || !children.is_empty(),
        PatternOp::Variable(_) => false,
    });
    if is_closed && warnings.is_empty() && !test.holds(&EGraph::<Math, MathAnalysis>::default(), &[]) {
        warnings.push("the guard has only numbers, and they do not make it pass".into());
    }
    let rule = warnings.into_iter().map(refusal).fold(rule, Rewrite::with_warning);
    Ok(rule.when(move |egraph, found| match egraph.analysis.math().is_on() {
        true => Ok(test.holds(egraph, found.values())),
        false => Err(Error::new(
            ErrorKind::InvalidArgument,
            "guards need the analysis, which is off in this graph",
        )),
    }))
}

/// Negations are pushed down to the leaves, because failing to prove something does not disprove it.
pub(crate) enum Test {
    All(Vec<Test>),
    Any(Vec<Test>),
    Compare {
        comparison: Operator,
        left: Operand,
        right: Operand,
        needs_values: bool,
    },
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

pub(crate) enum Operand {
    /// A position among the match's values.
    Variable(usize),
    Leaf(Math, Facts),
    Node(Math, Vec<Operand>),
}

#[derive(Clone, Copy)]
struct Mode {
    negated: bool,
    /// Whether a comparison's operands must have values everywhere.
    needs_values: bool,
}

struct Compiler<'a> {
    term: &'a Term<PatternOp<Math>>,
    variables: &'a [Symbol],
}

fn refusal(message: String) -> Error {
    Error::new(ErrorKind::Rule, message)
}

impl Compiler<'_> {
    fn test(&self, node: usize, mode: Mode) -> Result<Test> {
        let name = self.term.op(node).to_string();
        let children = self.term.children(node);
        let join = |tests, is_conjunction| {
            if is_conjunction != mode.negated { Test::All(tests) } else { Test::Any(tests) }
        };
        let number = |&child: &usize, property| {
            Ok(Test::Number { operand: self.operand(child)?, property, expected: !mode.negated })
        };
        match (name.as_str(), children) {
            ("and" | "or", [_, ..]) => {
                let tests = children.iter().map(|&child| self.test(child, mode));
                Ok(join(tests.collect::<Result<_>>()?, name == "and"))
            }
            ("not", &[child]) => self.test(child, Mode { negated: !mode.negated, ..mode }),
            ("where-defined", &[child]) => self.test(child, Mode { needs_values: false, ..mode }),
            ("defined", &[child]) if !mode.negated => Ok(Test::Defined(self.operand(child)?)),
            ("defined", [_]) => {
                Err(refusal("`defined` cannot be negated: nothing is known to lack a value".into()))
            }
            ("number", &[child]) => {
                Ok(Test::Known { operand: self.operand(child)?, expected: !mode.negated })
            }
            ("integer", [child]) => number(child, Rational::is_integer),
            ("even", [child]) => number(child, Rational::is_even),
            ("odd", [child]) => number(child, Rational::is_odd),
            ("<" | ">" | "<=" | ">=" | "==", [_, _, ..]) | ("!=", [_, _]) => {
                let tests = children.windows(2).map(|pair| self.comparison(&name, pair[0], pair[1], mode));
                Ok(join(tests.collect::<Result<_>>()?, true))
            }
            _ => Err(refusal(format!(
                "`{}` with {} arguments is not a guard; use a comparison such as (!= ?a 0), or defined, number, \
                 integer, even, odd, where-defined, and, or, not, symbol, distinct",
                excerpt(&name),
                children.len()
            ))),
        }
    }

    fn comparison(&self, name: &str, left: usize, right: usize, mode: Mode) -> Result<Test> {
        let comparison = Operator::from_name(name)
            .and_then(
                |comparison| if mode.negated { comparison.negated_comparison() } else { Some(comparison) },
            )
            .ok_or_else(|| refusal(format!("`{name}` is not a comparison")))?;
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        Ok(Test::Compare { comparison, left, right, needs_values: mode.needs_values })
    }

    fn operand(&self, node: usize) -> Result<Operand> {
        match (self.term.op(node), self.term.children(node)) {
            (PatternOp::Variable(name), _) => match self.variables.iter().position(|bound| bound == name) {
                Some(position) => Ok(Operand::Variable(position)),
                None => Err(refusal(format!("the guard uses {name}, but the left side does not bind it"))),
            },
            (PatternOp::Op(op), []) if op.is_constant() => {
                Ok(Operand::Leaf(op.clone(), Facts::of_node(op, std::iter::empty(), false, true)))
            }
            (PatternOp::Op(op), children) => {
                let children = children.iter().map(|&child| self.operand(child));
                Ok(Operand::Node(op.clone(), children.collect::<Result<_>>()?))
            }
        }
    }
}

impl Operand {
    fn for_each_node(&self, visit: &mut impl FnMut(&Math, usize)) {
        match self {
            Self::Variable(_) => {}
            Self::Leaf(op, _) => visit(op, 0),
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
            Self::Leaf(op, _) => egraph.lookup(op, &[]),
            // The graph's node has the meaning of a fold, which the guard's has not.
            Self::Node(op, _) if egraph.analysis.math().redefines(op) => None,
            Self::Node(op, children) => {
                let children = children.iter().map(|child| child.class(egraph, values));
                egraph.lookup(op, &children.collect::<Option<Vec<_>>>()?)
            }
        }
    }

    fn facts<'a, A: ContainsMath>(&'a self, egraph: &'a EGraph<Math, A>, values: &[Id]) -> Cow<'a, Facts> {
        match self {
            Self::Variable(position) => Cow::Borrowed(A::facts(egraph.data(values[*position]))),
            Self::Leaf(_, facts) => Cow::Borrowed(facts),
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

impl Test {
    /// The tests of one argument.
    pub(crate) const NAMES: [&str; 6] = ["defined", "where-defined", "number", "integer", "even", "odd"];

    /// The test that proves a guard, or with `negated` its opposite.
    pub(crate) fn new(guard: &Pattern<Math>, variables: &[Symbol], negated: bool) -> Result<Self> {
        let term = guard.term();
        if term.fold(|_, depths: &[usize]| 1 + depths.iter().max().unwrap_or(&0)) > MAX_DEPTH {
            return Err(Error::new(ErrorKind::Limit, format!("a guard may nest {MAX_DEPTH} deep at most")));
        }
        Compiler { term, variables }.test(term.root(), Mode { negated, needs_values: true })
    }

    /// Visits the operator and arity of each node whose value the test needs to know something of.
    fn for_each_valued_node(&self, visit: &mut impl FnMut(&Math, usize)) {
        match self {
            Self::All(tests) | Self::Any(tests) => {
                tests.iter().for_each(|test| test.for_each_valued_node(visit))
            }
            Self::Compare { left, right, .. } => {
                [left, right].iter().for_each(|side| side.for_each_node(visit))
            }
            Self::Known { operand, .. } | Self::Number { operand, .. } => operand.for_each_node(visit),
            Self::Defined(_) => {}
        }
    }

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
                    _ => (left.class(egraph, values).zip(right.class(egraph, values)))
                        .is_some_and(|(a, b)| difference_is_within(egraph, a, b, wanted)),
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
