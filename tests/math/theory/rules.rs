//! Every built-in rule keeps value and domain wherever its guard holds.

use std::cell::RefCell;
use std::collections::HashSet;

use eqsat::math::{Finding, Math, Operator, Options, RuleGroup, RuleGroups, check_rules};
use eqsat::term::PatternOp;
use eqsat::{Pattern, Rewrite, Term};

use crate::support::random::{Random, SPECIAL_VALUES};
use crate::support::reference::{Point, Value, apply};

/// The variables that stand for conditions, by the convention of the rule files.
const CONDITION_VARIABLES: [&str; 3] = ["?p", "?q", "?r"];

fn value_of(pattern: &Term<PatternOp<Math>>, point: &Point) -> Value {
    pattern.fold(|op, arguments| match op {
        PatternOp::Variable(name) => apply(&Math::Symbol(name.clone()), &[], point),
        PatternOp::Op(op) => apply(op, arguments, point),
    })
}

/// Whether the analysis could prove the guard of an expression with these values.
fn allows(guard: &Term<PatternOp<Math>>, point: &Point, needs_values: bool) -> bool {
    let parts: Vec<_> = guard.children(guard.root()).iter().map(|&child| guard.subterm(child)).collect();
    let values = || parts.iter().map(|part| value_of(part, point)).collect::<Vec<_>>();
    match guard.op(guard.root()).to_string().as_str() {
        "and" => parts.iter().all(|part| allows(part, point, needs_values)),
        "or" => parts.iter().any(|part| allows(part, point, needs_values)),
        "where-defined" => allows(&parts[0], point, false),
        // An expression with any value may fail to be a known number.
        "not" if parts[0].op(parts[0].root()).to_string() == "number" => true,
        "defined" => values()[0].exists(),
        "number" => matches!(values()[0], Value::Exact(_)),
        "integer" => matches!(&values()[0], Value::Exact(number) if number.is_integer()),
        "even" => matches!(&values()[0], Value::Exact(number) if number.is_even()),
        "odd" => matches!(&values()[0], Value::Exact(number) if number.is_odd()),
        name => values().windows(2).all(|pair| {
            match apply(&Operator::from_name(name).unwrap().into(), pair, point) {
                Value::Undefined => !needs_values,
                verdict => verdict == Value::Truth(true),
            }
        }),
    }
}

/// Every pair of special values for the first two variables, and random ones for the rest. Having no value is
/// one of the special values.
fn points_for(rule: &Rewrite<Math>, random: &mut Random) -> Vec<Point> {
    let mut special: Vec<Value> = SPECIAL_VALUES.iter().map(|&(n, d)| Value::ratio(n, d)).collect();
    special.push(Value::Undefined);
    let truths = [Value::Truth(true), Value::Truth(false), Value::Undefined];
    let pairs = special.len().pow(2);
    let count = if rule.variables().is_empty() { 1 } else { pairs * rule.variables().len().pow(2) + 100 };
    let mut value = |trial: usize, position: usize, name: &str| match position {
        _ if CONDITION_VARIABLES.contains(&name) => random.pick(&truths),
        _ if trial + 100 >= count => random.value(),
        0 => special[trial % special.len()].clone(),
        1 => special[trial / special.len() % special.len()].clone(),
        _ => random.pick(&special),
    };
    let names = || rule.variables().iter().map(|name| name.as_str()).enumerate();
    (0..count)
        .map(|trial| {
            names().map(|(position, name)| (name.to_owned(), value(trial, position, name))).collect()
        })
        .collect()
}

/// What is wrong with each wrong rule of a rule file.
fn faults(text: &str) -> Vec<String> {
    faults_by(text, Value::differs_from)
}

fn faults_by(text: &str, is_fault: impl Fn(&Value, &Value) -> bool) -> Vec<String> {
    let guards: RefCell<Vec<(String, Pattern<Math>)>> = RefCell::default();
    let rules = Rewrite::<Math>::parse_all(text, |rule, guard| {
        guards.borrow_mut().push((rule.name().to_owned(), guard.clone()));
        Ok(rule)
    });
    let mut random = Random::new(1);
    let fault = |rule: &Rewrite<Math>| {
        let guards = guards.borrow();
        let own_guards = || guards.iter().filter(|(name, _)| name == rule.name());
        let mut is_exercised = false;
        for point in points_for(rule, &mut random) {
            if own_guards().all(|(_, guard)| allows(guard.term(), &point, true)) {
                let (left, right) =
                    (value_of(rule.left().term(), &point), value_of(rule.right()?.term(), &point));
                if is_fault(&left, &right) {
                    return Some(format!("{}: at {point:?}, {left:?} becomes {right:?}", rule.name()));
                }
                is_exercised |= left.exists() && right.exists();
            }
        }
        (!is_exercised).then(|| format!("{}: no point gives it a value under its guard", rule.name()))
    };
    rules.unwrap().iter().filter_map(fault).collect()
}

#[test]
fn every_built_in_rule_keeps_value_and_domain() {
    let alternatives = include_str!("../../../src/theory/rules/alternatives.rules");
    let texts = RuleGroup::ALL.iter().map(|group| group.text()).chain([alternatives]);
    let faults: Vec<String> = texts.flat_map(faults).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_check_catches_wrong_rules() {
    for rule in [
        "wrong-at-zero: (/ ?a ?a) => 1",
        "wrong-when-negative: (sqrt (* ?a ?a)) => ?a",
        "wrong-when-equal: (< ?a ?b) => (not (> ?a ?b))",
        "wrong-for-fractions: (pow (pow ?a 2) ?n) => (pow ?a (* 2 ?n))",
        "drops-a-domain: (* 0 ?a) => 0",
        "narrows-a-domain: (log (* ?a ?b)) => (+ (log ?a) (log ?b))",
        "weak-guard: (exp (log ?a)) => ?a if (>= ?a 0)",
        "slightly-off: (sin (* 1/4 PI)) => 0.70710678",
        "never-applies: (f ?a) => ?a if (< ?a ?a)",
    ] {
        assert_eq!(faults(rule).len(), 1, "{rule}");
    }
}

/// Copies of a rule, on one line and in one direction, that each lack the guard or differ in a word of the right side.
/// `pairs` has the words that stand in for each other.
pub(crate) fn mutants(rule: &str, pairs: &str) -> Vec<String> {
    let swaps: Vec<_> = pairs.split(',').filter_map(|pair| pair.split_once(' ')).collect();
    let (left, rest) = rule.split_once(" => ").unwrap();
    let (right, guard) = rest.split_at(rest.find(" if ").unwrap_or(rest.len()));
    let spaced = right.replace('(', "( ").replace(')', " )");
    let words: Vec<&str> = spaced.split(' ').collect();
    let mut mutants: Vec<String> =
        (!guard.is_empty()).then(|| format!("{left} => {right}")).into_iter().collect();
    for (position, word) in words.iter().enumerate() {
        let other = swaps.iter().find_map(|&(a, b)| (*word == a).then_some(b).or((*word == b).then_some(a)));
        if let Some(other) = other.filter(|other| !other.starts_with('?') || left.contains(other)) {
            let changed = [&words[..position], &[other], &words[position + 1..]].concat();
            mutants.push(format!("{left} => {}{guard}", changed.join(" ")));
        }
    }
    mutants
}

#[test]
fn check_refutes_false_mutants_and_no_true_ones() {
    let text: String =
        RuleGroup::ALL.iter().map(|group| group.text().replace("\n    ", " ").replace("<=>", "=>")).collect();
    let pairs = "+ -,* /,sin cos,sinh cosh,exp log,fmin fmax,< <=,> >=,and or,1 2,0 1,?a ?b,neg fabs,sqrt cbrt,tan tanh";
    let (mut false_count, mut missed, mut alarms) = (0, Vec::new(), Vec::new());
    for mutant in text
        .lines()
        .filter(|line| !line.starts_with(';') && !line.is_empty())
        .flat_map(|rule| mutants(rule, pairs))
    {
        let faults = faults_by(&mutant, |left, right| left.exists() && left.differs_from(right));
        let is_false = faults.iter().any(|fault| fault.contains(" becomes "));
        let check = check_rules(&mutant.parse().unwrap(), &Options::default()).unwrap().remove(0);
        false_count += usize::from(is_false);
        match (is_false, check.finding == Finding::Wrong) {
            (true, false) => missed.push(format!("{mutant}: {check}")),
            (false, true) => alarms.push(format!("{mutant}: {check}")),
            _ => {}
        }
    }
    println!("{false_count} false mutants, of which {} were missed:\n{}", missed.len(), missed.join("\n"));
    assert!(alarms.is_empty(), "\n{}", alarms.join("\n"));
    assert!(false_count >= 400 && missed.len() * 50 <= false_count);
}

#[test]
fn rule_names_are_distinct() {
    let rules = RuleGroups::ALL.rules().unwrap();
    let mut seen = HashSet::new();
    let repeated: Vec<&str> =
        rules.rules().iter().map(Rewrite::name).filter(|&name| !seen.insert(name)).collect();
    assert_eq!(repeated, [""; 0]);
}

#[test]
fn only_the_fused_group_introduces_fused_operators() {
    for rule in RuleGroups::default().rules().unwrap().rules() {
        let mut names = rule.right().unwrap().term().nodes().map(|(op, _)| op.to_string());
        assert!(!names.any(|name| ["fma", "hypot", "expm1", "log1p"].contains(&name.as_str())), "{rule:?}");
    }
}

#[test]
fn groups_are_picked_by_name() {
    let picked: RuleGroups = "powers, arithmetic".parse().unwrap();
    assert_eq!(picked, [RuleGroup::Arithmetic, RuleGroup::Powers].into_iter().collect());
    assert_eq!("all".parse(), Ok(RuleGroups::ALL));
    assert_eq!(RuleGroups::ALL.to_string().parse(), Ok(RuleGroups::ALL));
    let error = "trig".parse::<RuleGroups>().unwrap_err();
    assert!(error.message().contains("`trig`") && error.message().contains("trigonometry"), "{error}");
}
