//! The search for a point at which a rule is wrong.

use std::fmt;
use std::sync::Arc;

use eqsat_engine::term::{PatternOp, excerpt};
use eqsat_engine::{Error, ErrorKind, Pattern, Result, Rewrite, Symbol};

use super::evaluate::{Value, evaluate, has_meaning};
use super::guards::Guards;
use super::points::Points;
use crate::numbers::Operator;
use crate::theory::{Math, MathAnalysis, Numbers, Options, Rules, Theory, variadic};

/// Random points are tried until this many have given both sides a value.
const RANDOM_POINTS: usize = 500;
/// A narrow guard lets few points through, so the search for them ends after this many tries.
const MAX_RANDOM_TRIALS: usize = 10_000;
/// The most nodes that are evaluated for one rule, which is about a second's work.
const MAX_EVALUATED_NODES: usize = 1 << 22;

/// What evaluating a rule showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// The sides differ at some point, or the right one has no value where the left has one.
    Wrong,
    /// At some point only the left side lacks a value. Such a merge can still join two constants.
    Warning,
    /// No point gave both sides a value.
    Unchecked,
    /// The sides agree at a sample of points.
    Sampled,
    /// The sides agree at every point that there is.
    Exhausted,
}

impl Finding {
    /// The finding's fixed name, such as `wrong`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Wrong => "wrong",
            Self::Warning => "warning",
            Self::Unchecked => "unchecked",
            Self::Sampled => "sampled",
            Self::Exhausted => "exhausted",
        }
    }
}

/// The outcome for one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleCheck {
    /// The rule's name.
    pub rule: String,
    /// What was found.
    pub finding: Finding,
    /// The point and what each side is there, or why the rule is unchecked, or how many points agreed.
    pub detail: String,
    /// For a wrong rule or a warning, the value of each variable.
    pub values: Vec<(Symbol, Math)>,
}

impl fmt::Display for RuleCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: rule `{}`: {}", self.finding.name(), excerpt(&self.rule), self.detail)
    }
}

/// Evaluates both sides of each rule where its guard holds. A rule is called wrong only where exact arithmetic or
/// disjoint enclosures make that certain. Of the options this reads the interrupt.
///
/// ```
/// use eqsat::math::{Finding, Options, check_rules};
///
/// let checks = check_rules(&"root: (sqrt (* ?a ?a)) => ?a".parse()?, &Options::default())?;
/// assert_eq!(checks[0].finding, Finding::Wrong);
/// assert_eq!(checks[0].detail, "at ?a = -1, the left side is 1 and the right side is -1");
/// # Ok::<(), eqsat::Error>(())
/// ```
pub fn check_rules(rules: &Rules, options: &Options) -> Result<Vec<RuleCheck>> {
    let check = |rule| Search { theory: rules.theory(), rule, options }.run();
    rules.compiled()?.rules().iter().map(check).collect()
}

/// The search for one rule.
struct Search<'a> {
    theory: &'a Arc<Theory>,
    rule: &'a Rewrite<Math, MathAnalysis>,
    options: &'a Options,
}

impl Search<'_> {
    fn run(&self) -> Result<RuleCheck> {
        let Self { theory, rule, .. } = *self;
        let Some(right) = rule.right() else {
            return Ok(self.outcome(Finding::Unchecked, "it has code of its own".into()));
        };
        let lefts = rule.left_patterns().iter().map(|(_, pattern)| pattern);
        let patterns: Vec<&Pattern<Math>> =
            lefts.chain([right]).chain(rule.equalities().iter().flatten()).collect();
        let nodes = || patterns.iter().flat_map(|pattern| pattern.term().nodes());
        for (op, children) in nodes() {
            if let PatternOp::Op(op) = op
                && !has_meaning(theory, op, children.len())
            {
                let is_misfit = variadic::misfit(op, children.len()).is_some();
                let operands =
                    if is_misfit { format!(" with {} operands", children.len()) } else { String::new() };
                let detail = format!("no fold gives `{}` a value{operands}", excerpt(&op.to_string()));
                return Ok(self.outcome(Finding::Unchecked, detail));
            }
        }

        let (mut points, mut guards) = (Points::new(theory, rule, &patterns), Guards::new(theory));
        let wanted_trials = points.planned_count() + if points.is_whole { 0 } else { MAX_RANDOM_TRIALS };
        let trials = wanted_trials.min(MAX_EVALUATED_NODES / nodes().count());
        let variables = [rule.variables(), rule.computed_variables()].concat();
        // Counts of the points that pass the guard.
        let (mut agreed, mut agreed_at_random, mut undecided) = (0, 0, 0);
        let mut warning = None;
        for trial in 0..trials {
            if self.options.is_interrupted() {
                return Err(Error::new(ErrorKind::Interrupted, "interrupted before the rules were checked"));
            }
            let mut point = points.point(trial);
            if !self.meets_left_side(&mut point) {
                continue;
            }
            // A guard such as `(not (number ?a))` passes only where it cannot see the value. So it is asked with no
            // variable hidden, with all hidden, and with two random sets of them.
            let mut computed = None;
            for hidden in [0, u64::MAX, points.subset(), points.subset()] {
                if computed.is_none() {
                    computed = guards.admit(rule, &point, hidden)?;
                }
            }
            let Some(computed) = computed else { continue };
            point.extend(computed);
            let value = |pattern| evaluate(theory, pattern, &variables, &point);
            if !rule.equalities().iter().all(|[a, b]| value(a).is_surely(&value(b))) {
                continue;
            }
            let sides = [value(rule.left()), value(right)];
            match &sides {
                [left, right] if left.differs_from(right) || (left.exists() && *right == Value::Absent) => {
                    return Ok(self.at_point(Finding::Wrong, &point, &sides));
                }
                [left, right] if left.exists() && right.exists() => {
                    agreed += 1;
                    agreed_at_random += usize::from(trial >= points.planned_count());
                }
                [Value::Absent, right] if right.exists() => {
                    // The search goes on, since the rule may yet turn out wrong.
                    warning.get_or_insert_with(|| self.at_point(Finding::Warning, &point, &sides));
                }
                [Value::Absent, Value::Absent] => {}
                _ => undecided += 1,
            }
            if agreed_at_random == RANDOM_POINTS {
                break;
            }
        }
        let is_proved =
            points.is_whole && trials == wanted_trials && undecided == 0 && self.is_exact(&patterns);
        Ok(warning.unwrap_or_else(|| match agreed {
            0 => self.outcome(
                Finding::Unchecked,
                "no point that was tried passes its guard and gives it a value".into(),
            ),
            _ if is_proved => {
                self.outcome(Finding::Exhausted, format!("it holds at every point, {agreed} in all"))
            }
            _ => self.outcome(Finding::Sampled, format!("it holds at a sample of points, {agreed} in all")),
        }))
    }

    /// Whether agreement is equality. Over the reals it may only be that two enclosures overlap.
    fn is_exact(&self, patterns: &[&Pattern<Math>]) -> bool {
        self.theory.numbers() != Numbers::Real
            || patterns.iter().flat_map(|pattern| pattern.operators()).all(|op| {
                op.is_constant() || op.as_operator().is_some_and(|op| op.is_condition() || op == Operator::If)
            })
    }

    /// For a left side with parts such as `?p = (mul ?x ?a)`, sets `?p` in the point to the value of its pattern.
    /// Says whether all such equations then hold.
    fn meets_left_side(&self, point: &mut [Math]) -> bool {
        let variables = self.rule.variables();
        let named = || {
            let position = |name: &Symbol| variables.iter().position(|variable| variable == name);
            self.rule
                .left_patterns()
                .iter()
                .filter_map(move |(name, pattern)| Some((position(name.as_ref()?)?, pattern)))
        };
        for (position, pattern) in named() {
            if let Value::Exact(leaf) = evaluate(self.theory, pattern, variables, point) {
                point[position] = leaf;
            }
        }
        named().all(|(position, pattern)| {
            evaluate(self.theory, pattern, variables, point) == Value::Exact(point[position].clone())
        })
    }

    fn outcome(&self, finding: Finding, detail: String) -> RuleCheck {
        RuleCheck { rule: self.rule.name().to_owned(), finding, detail, values: Vec::new() }
    }

    /// A finding that names a point, and what each side is there.
    fn at_point(&self, finding: Finding, point: &[Math], [left, right]: &[Value; 2]) -> RuleCheck {
        let values: Vec<_> = self.rule.variables().iter().cloned().zip(point.iter().cloned()).collect();
        let place: String =
            values.iter().map(|(name, value)| format!("{} = {value}, ", name.as_str())).collect();
        let at = if place.is_empty() { "" } else { "at " };
        let detail = format!("{at}{place}the left side {left} and the right side {right}");
        RuleCheck { values, ..self.outcome(finding, detail) }
    }
}
