//! The search for a point at which a rule is wrong.

use std::fmt;
use std::sync::Arc;

use eqsat_engine::dialect::{Action, Expansion, Role, Roots};
use eqsat_engine::term::{PatternOp, excerpt, spell};
use eqsat_engine::{Error, ErrorKind, Id, Pattern, Result, Rewrite, Symbol};

use super::case::Case;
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
    /// For a wrong rule or a warning, the value of each variable. A run has an entry for each member.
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
/// After the rules come the laws of each variadic operator that has a value, under names such as `+ is commutative`.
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
    let laws = laws_as_rules(rules.theory())?;
    rules.compiled()?.rules().iter().chain(&laws).map(check).collect()
}

/// Rules that say what the `variadic` lines do. Evaluation takes terms as they are written, so these are not trivial.
fn laws_as_rules(theory: &Arc<Theory>) -> Result<Vec<Rewrite<Math, MathAnalysis>>> {
    let mut rules = Vec::new();
    for (op, laws) in theory.signature().operators().iter().filter(|(op, _)| has_meaning(theory, op, 0)) {
        let stated = [
            (laws.is_associative(), "associative", "(OP ?a (OP ?b ?c))", "(OP ?a ?b ?c)"),
            (laws.is_commutative(), "commutative", "(OP ?a ?b ?rest...)", "(OP ?b ?rest... ?a)"),
            (laws.is_idempotent(), "idempotent", "(OP ?a ?a ?rest...)", "(OP ?a ?rest...)"),
        ];
        for (_, law, left, right) in stated.into_iter().filter(|&(holds, ..)| holds) {
            let [left, right] = [left, right].map(|side| side.replace("OP", &spell(op, 0)));
            rules.push(theory.rule(&format!("{op} is {law}"), &left, Some(&right), None)?);
        }
    }
    Ok(rules)
}

/// The search for one rule.
struct Search<'a> {
    theory: &'a Arc<Theory>,
    rule: &'a Rewrite<Math, MathAnalysis>,
    options: &'a Options,
}

/// What the points so far have shown, short of a wrong one.
#[derive(Default)]
struct Tally {
    /// The points that pass the guard and give both sides the same value.
    agreed: usize,
    /// Whether some point was not tried, or showed nothing.
    has_gaps: bool,
    warning: Option<RuleCheck>,
}

/// The terms of a rule for one match.
struct Terms {
    expansion: Expansion<Math>,
    roots: Roots,
    /// The class of each unknown.
    classes: Vec<Id>,
}

impl Terms {
    /// The pairs of nodes that the rule makes equal.
    fn equations(&self) -> impl Iterator<Item = [usize; 2]> {
        let merges = self
            .roots
            .actions
            .iter()
            .filter_map(|action| if let Action::Merge(sides) = action { Some(*sides) } else { None });
        self.roots.right.map(|right| [self.roots.left[0].1, right]).into_iter().chain(merges)
    }
}

impl Search<'_> {
    fn run(&self) -> Result<RuleCheck> {
        let rule = self.rule;
        let merged =
            rule.actions().iter().filter(|action| matches!(action, Action::Merge(_))).flat_map(Action::sides);
        let built: Vec<&Pattern<Math>> = rule.right().into_iter().chain(merged).collect();
        let lefts = rule.left_patterns().iter().map(|(_, pattern)| pattern);
        let patterns: Vec<&Pattern<Math>> =
            lefts.chain(built.iter().copied()).chain(rule.equalities().iter().flatten()).collect();
        let obstacle = match (built.is_empty(), rule.actions().is_empty()) {
            (true, true) => Some("it has code of its own".into()),
            (true, false) => Some("it only adds terms".into()),
            (false, _) => self.meaningless_operator(&patterns),
        };
        if let Some(detail) = obstacle {
            return Ok(self.outcome(Finding::Unchecked, detail));
        }

        let cases = Case::all(rule.all_variables());
        let mut tally = Tally { has_gaps: cases.len() > 1, ..Tally::default() };
        for case in &cases {
            if let Some(wrong) = self.try_case(case, &patterns, cases.len(), &mut tally)? {
                return Ok(wrong);
            }
        }
        let Tally { agreed, has_gaps, warning } = tally;
        Ok(warning.unwrap_or_else(|| match agreed {
            0 => self.outcome(
                Finding::Unchecked,
                "no point that was tried passes its guard and gives it a value".into(),
            ),
            _ if !has_gaps && self.is_exact(&patterns) => {
                self.outcome(Finding::Exhausted, format!("it holds at every point, {agreed} in all"))
            }
            _ => self.outcome(Finding::Sampled, format!("it holds at a sample of points, {agreed} in all")),
        }))
    }

    /// Why some operator of the rule cannot be evaluated, if so.
    fn meaningless_operator(&self, patterns: &[&Pattern<Math>]) -> Option<String> {
        let variables = self.rule.all_variables();
        if let Some(slot) =
            (0..variables.matched_count()).find(|&slot| variables.role(slot) == Role::Operator)
        {
            return Some(format!("{} may be any operator", excerpt(variables.names()[slot].as_str())));
        }
        patterns.iter().flat_map(|pattern| pattern.term().nodes()).find_map(|(op, children)| {
            let PatternOp::Op(op) = op else { return None };
            let is_misfit = variadic::misfit(op, children.len()).is_some();
            let operands =
                if is_misfit { format!(" with {} operands", children.len()) } else { String::new() };
            (!has_meaning(self.theory, op, children.len()))
                .then(|| format!("no fold gives `{}` a value{operands}", excerpt(&op.to_string())))
        })
    }

    /// Tries the points of one of `case_count` cases, and gives the first at which the rule is wrong.
    fn try_case(
        &self,
        case: &Case<'_>,
        patterns: &[&Pattern<Math>],
        case_count: usize,
        tally: &mut Tally,
    ) -> Result<Option<RuleCheck>> {
        let Self { theory, rule, .. } = *self;
        let (mut points, mut guards) =
            (Points::new(theory, rule, patterns, &case.names()), Guards::new(theory));
        let (names, expander) = (case.distinct_names(), rule.expander());
        let terms_for = |guards: &mut Guards, classes: Vec<Id>| -> Result<Option<Terms>> {
            let (captures, placeholder) = (case.captures(&classes), guards.any_class()?);
            let expanded = expander(&guards.egraph, &case.as_match(placeholder, &classes, &captures))?;
            Ok(expanded.map(|(expansion, roots)| Terms { expansion, roots, classes }))
        };
        // These serve every point, but for the values of `where` clauses.
        let symbols = guards.symbols(&names)?;
        let Some(symbolic) = terms_for(&mut guards, symbols)? else { return Ok(None) };
        let computes = rule.all_variables().names().len() > rule.all_variables().matched_count();

        let wanted_trials = points.planned_count() + if points.is_whole { 0 } else { MAX_RANDOM_TRIALS };
        let node_count: usize = patterns.iter().map(|pattern| pattern.term().node_count()).sum();
        let trials = wanted_trials
            .min(MAX_EVALUATED_NODES / node_count.max(symbolic.expansion.node_count()) / case_count);
        tally.has_gaps |= !points.is_whole || trials < wanted_trials;
        let mut agreed_at_random = 0;
        for trial in 0..trials {
            if self.options.is_interrupted() {
                return Err(Error::new(ErrorKind::Interrupted, "interrupted before the rules were checked"));
            }
            let mut point = points.point(trial);
            if !self.meets_left_side(&symbolic, &mut point) {
                continue;
            }
            // A guard such as `(not (number ?a))` passes only where it cannot see the value. So it is asked with no
            // variable hidden, with all hidden, and with two random sets of them.
            let mut seen = None;
            for hidden in [0, u64::MAX, points.subset(), points.subset()] {
                if seen.is_none() && rule.has_conditions() {
                    seen = guards.admit(rule, (case, &names), &point, hidden)?;
                }
            }
            let computed = match seen {
                None if rule.has_conditions() => continue,
                Some(classes) if computes => terms_for(&mut guards, classes)?,
                _ => None,
            };
            let agreed_before = tally.agreed;
            if let Some(wrong) =
                self.compare_sides(computed.as_ref().unwrap_or(&symbolic), case, &point, tally)
            {
                return Ok(Some(wrong));
            }
            agreed_at_random += usize::from(tally.agreed > agreed_before && trial >= points.planned_count());
            if agreed_at_random == RANDOM_POINTS.div_ceil(case_count) {
                break;
            }
        }
        Ok(None)
    }

    /// Evaluates what the rule makes equal at a point that passes its guard, and gives the finding if that is wrong.
    fn compare_sides(
        &self,
        terms: &Terms,
        case: &Case<'_>,
        point: &[Math],
        tally: &mut Tally,
    ) -> Option<RuleCheck> {
        let values = evaluate(self.theory, &terms.expansion, &terms.classes, point);
        if !terms.roots.equalities.iter().all(|&[a, b]| values[a].is_surely(&values[b])) {
            return None;
        }
        let mut agrees = false;
        for sides in terms.equations().map(|sides| sides.map(|node| &values[node])) {
            match sides {
                [left, right] if left.differs_from(right) || (left.exists() && *right == Value::Absent) => {
                    return Some(self.at_point(Finding::Wrong, case, point, sides));
                }
                [left, right] if left.exists() && right.exists() => agrees = true,
                [Value::Absent, right] if right.exists() => {
                    // The search goes on, since the rule may yet turn out wrong.
                    tally.warning.get_or_insert_with(|| self.at_point(Finding::Warning, case, point, sides));
                }
                [Value::Absent, Value::Absent] => {}
                _ => tally.has_gaps = true,
            }
        }
        tally.agreed += usize::from(agrees);
        None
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
    fn meets_left_side(&self, terms: &Terms, point: &mut [Math]) -> bool {
        let named = || terms.roots.left.iter().filter_map(|&(slot, root)| Some((slot?, root)));
        let value = |root: usize, point: &[Math]| {
            evaluate(self.theory, &terms.expansion, &terms.classes, point).swap_remove(root)
        };
        for (slot, root) in named() {
            if let Value::Exact(leaf) = value(root, point) {
                point[slot] = leaf;
            }
        }
        named().all(|(slot, root)| value(root, point) == Value::Exact(point[slot].clone()))
    }

    fn outcome(&self, finding: Finding, detail: String) -> RuleCheck {
        RuleCheck { rule: self.rule.name().to_owned(), finding, detail, values: Vec::new() }
    }

    /// A finding that names a point, and what each side is there.
    fn at_point(
        &self,
        finding: Finding,
        case: &Case<'_>,
        point: &[Math],
        [left, right]: [&Value; 2],
    ) -> RuleCheck {
        let (values, place) =
            (case.names().into_iter().zip(point.iter().cloned()).collect(), case.describe(point));
        let at = if place.is_empty() { "" } else { "at " };
        let detail = format!("{at}{place}the left side {left} and the right side {right}");
        RuleCheck { values, ..self.outcome(finding, detail) }
    }
}
