//! Seeded random expressions keep their values.

use eqsat::math::{Assumptions, Math, MathAnalysis, RuleGroups, Simplifier, parse_rules};
use eqsat::{EGraph, Extractor, Limits, RuleSet, Runner, Term, TreeSize};

use crate::support::random::Random;
use crate::support::reference::{Point, Tally, Value, apply, evaluate};
use crate::term;

/// `count` generators. `EQSAT_TEST_SCALE=100` gives a hundred times as many.
pub fn seeds(count: u64) -> impl Iterator<Item = Random> {
    let scale = std::env::var("EQSAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).map(Random::new)
}

/// Simplifies the expressions in one call, and describes each result that changed a value.
fn changes(
    simplifier: &Simplifier,
    inputs: &[Term<Math>],
    points: &[Point],
    tally: &mut Tally,
) -> Vec<String> {
    let outcomes = inputs.iter().zip(simplifier.simplify_all(inputs));
    let change = |(input, outcome): (&Term<Math>, eqsat::Result<eqsat::math::Simplified>)| match outcome {
        Ok(result) if result.term.tree_size() > input.tree_size() => {
            Some(format!("{input} grew to {}", result.term))
        }
        Ok(result) => tally.find_change(input, &result.term, points),
        Err(error) => Some(format!("{input}: {error}")),
    };
    outcomes.filter_map(change).collect()
}

fn changes_in_batches(simplifier: &Simplifier, batches: u64) -> Vec<String> {
    let mut tally = Tally::default();
    let batch = |mut random: Random| {
        let inputs: Vec<_> = (0..10).map(|_| random.expression()).collect();
        changes(simplifier, &inputs, &random.expression_points(), &mut tally)
    };
    let faults = seeds(batches).flat_map(batch).collect();
    tally.assert_mostly_decided();
    faults
}

#[track_caller]
pub fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(10)].join("\n"));
}

#[test]
fn expressions_keep_their_values_alone() {
    assert_none(&changes_in_batches(&Simplifier::new(), 100));
}

#[test]
fn expressions_keep_their_values_in_a_shared_graph() {
    assert_none(&changes_in_batches(&Simplifier::new().with_shared_graph(true), 30));
}

#[test]
fn expressions_keep_their_values_with_fused_operators_and_without_folding() {
    assert_none(&changes_in_batches(&Simplifier::new().with_groups(RuleGroups::ALL), 10));
    assert_none(&changes_in_batches(&Simplifier::new().with_fold(false), 10));
}

#[test]
fn expressions_keep_their_values_under_assumptions() {
    let mut tally = Tally::default();
    let trial = |mut random: Random| {
        let conditions = [random.condition(), random.condition()];
        let mut points = random.points(&["x", "y", "z"], 200);
        points
            .retain(|point| conditions.iter().all(|text| evaluate(&term(text), point) == Value::Truth(true)));
        points.truncate(40);
        let inputs: Vec<_> = (0..4).map(|_| random.expression()).collect();
        let faults = match Assumptions::parse(&conditions) {
            _ if points.is_empty() => Vec::new(),
            Ok(assumptions) => {
                let simplifier =
                    Simplifier::new().with_assumptions(assumptions).with_shared_graph(random.below(3) == 0);
                changes(&simplifier, &inputs, &points, &mut tally)
            }
            Err(error) => vec![error.to_string()],
        };
        faults.into_iter().map(move |fault| format!("given {conditions:?}: {fault}"))
    };
    assert_none(&seeds(100).flat_map(trial).collect::<Vec<_>>());
    tally.assert_mostly_decided();
}

#[test]
fn the_property_catches_a_wrong_rule() {
    let rules = RuleSet::new(parse_rules("wrong: (fabs ?a) => ?a").unwrap()).unwrap();
    assert!(!changes_in_batches(&Simplifier::new().with_rules(rules), 30).is_empty());
}

/// Describes a class whose nodes disagree at `point`, or whose facts are false there.
fn find_false_claim(
    egraph: &EGraph<Math, MathAnalysis>,
    best: &[Option<Term<Math>>],
    point: &Point,
) -> Option<String> {
    let value_of =
        |term: &Option<Term<Math>>| term.as_ref().map_or(Value::Unsure, |term| evaluate(term, point));
    let values: Vec<Value> = best.iter().map(value_of).collect();
    egraph.all_nodes().find_map(|node| {
        let arguments: Vec<Value> = node.children.iter().map(|child| values[child.index()].clone()).collect();
        let (value, facts) = (apply(node.op, &arguments, point), egraph.data(node.class));
        let range = facts.range();
        let is_outside = |(middle, radius): (f64, f64)| {
            middle + 8.0 * radius < range.low()
                || middle - 8.0 * radius > range.high()
                || (radius == 0.0 && !range.contains(middle))
        };
        let is_false = value.differs_from(&values[node.class.index()])
            || (facts.is_defined() && value == Value::Undefined)
            || value.ball().is_some_and(is_outside);
        let describe = || {
            format!(
                "at {point:?}, `{}` over {arguments:?} is {value:?} in the class of {:?}: {facts:?}",
                node.op,
                best[node.class.index()].as_ref().map(Term::to_string)
            )
        };
        is_false.then(describe)
    })
}

#[test]
fn a_host_graph_holds_only_true_equalities_and_facts() {
    let rules = RuleGroups::ALL.rules().unwrap();
    let trial = |mut random: Random| {
        let mut egraph = EGraph::<Math, MathAnalysis>::default();
        let inputs = [random.expression(), random.expression()];
        for input in &inputs {
            egraph.add_term(input).unwrap();
        }
        let limits = Limits::NONE.with_iterations(5).with_nodes(250);
        Runner::new().with_limits(limits).run(&mut egraph, &rules).unwrap();
        let extractor = Extractor::new(&egraph, TreeSize).unwrap();
        let mut best = vec![None; egraph.id_limit()];
        egraph.classes().for_each(|class| best[class.index()] = extractor.term(class).ok());
        let points = random.points(&["x", "y", "z"], 6);
        let claim = points.iter().find_map(|point| find_false_claim(&egraph, &best, point));
        claim.map(|claim| format!("from {} and {}: {claim}", inputs[0], inputs[1]))
    };
    assert_none(&seeds(200).filter_map(trial).collect::<Vec<_>>());
}
