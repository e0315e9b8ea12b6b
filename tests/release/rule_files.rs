//! Each rule of the first release's rule files is read, and means what it meant.

use eqsat::math::{Math, MathAnalysis, parse_rules};
use eqsat::{EGraph, RuleSet, Runner, StopReason};

use crate::record::Record;

/// A rule's name, a term that it rewrites, and the result.
type Use = (&'static str, &'static str, &'static str);

/// Every rule of `syntax.rules`, in order.
const SYNTAX: &[Use] = &[
    ("plain", "(plain a)", "(done a)"),
    ("both-ways", "(there a b)", "(back b a)"),
    ("both-ways-rev", "(back c d)", "(there d c)"),
    ("over-lines", "(lines a b)", "(done b)"),
    ("one", "(one c)", "(done c)"),
    ("two", "(two d)", "(done d)"),
    ("spaced", "(spaced e)", "(done e)"),
    ("quoted name", "(|a b| a)", r"(|c\|d\n| a |?b| |2|)"),
    ("λ→μ", "(λ a)", "(μ a)"),
    ("a:b", "(colon: f)", "(done f)"),
    ("square", "(square (inner g))", "(done g)"),
    ("leaf", "here", "there"),
    ("repeated", "(same a a)", "a"),
    ("literals", "(literals 3 -0.5 1/10 1/1000 -4)", "(done PI E TRUE)"),
    ("negation", "(negation (neg a))", "(done (neg a))"),
    ("shared", "(shared (part a) (part a))", "(pair (pair (done a) (done a)) (pair (done a) (done a)))"),
    ("own-let", "(let a b h)", "(done h)"),
    ("joined", "(parent a b)", "(grandparent a c)"),
    ("named", "(named a)", "(done (mention (named a)))"),
    ("equal", "(equal i (same i i))", "(done i)"),
    ("less", "(less -1)", "(done -1)"),
    ("greater", "(greater (exp a))", "(done (exp a))"),
    ("at-least", "(at-least 0)", "(done 0)"),
    ("chain", "(chain 1/2)", "(done 1/2)"),
    ("is-six", "(is-six 3)", "(done 3)"),
    ("nonzero", "(nonzero PI)", "(done PI)"),
    ("has-value", "(has-value j)", "(done j)"),
    ("if-value", "(if-value (sqrt a))", "(done (sqrt a))"),
    ("known", "(known 1/3)", "(done 1/3)"),
    ("unknown", "(unknown k)", "(done k)"),
    ("whole", "(whole 7)", "(done 7)"),
    ("logic", "(logic 11)", "(done 11)"),
    ("clauses", "(clauses 1 1)", "(sesualc 1 1)"),
    ("clauses-rev", "(sesualc 2 2)", "(clauses 2 2)"),
    ("fold", "(fold a)", "(done a fold)"),
    ("fact", "(fact a)", "(done a fact)"),
    ("where", "(where a)", "(done a where)"),
    ("phase", "(phase a)", "(done a phase)"),
    ("numbers", "(numbers a)", "(done a numbers)"),
    ("prune", "(prune a)", "(done a prune)"),
    ("subsume", "(subsume a)", "(done a subsume)"),
    ("by", "(by a)", "(done a by)"),
    ("if", "(conditional (if p a b))", "(done p if)"),
    ("and", "(conjunction (and p q))", "(done p and)"),
    ("primitives", "(primitives 1 2)", "(quot (bvadd 1 2) (min 1 2))"),
    ("like-guards", "(like-guards l l)", "(done l)"),
];

/// What the rules `joined` and `named` need besides their own terms.
const CONTEXT: [&str; 2] = ["(parent b c)", "(mention (named a))"];

/// Terms that a rule of `syntax.rules` nearly rewrites, and what they would become.
const NEAR_MISSES: &[[&str; 2]] = &[
    ["(same a b)", "a"],
    ["(parent b c)", "(grandparent b c)"],
    ["(named b)", "(done (mention (named a)))"],
    ["(equal a b)", "(done a)"],
    ["(less 0)", "(done 0)"],
    ["(greater a)", "(done a)"],
    ["(at-least (sqrt a))", "(done (sqrt a))"],
    ["(chain 3)", "(done 3)"],
    ["(is-six 7)", "(done 7)"],
    ["(nonzero a)", "(done a)"],
    ["(has-value (sqrt a))", "(done (sqrt a))"],
    ["(if-value a)", "(done a)"],
    ["(known a)", "(done a)"],
    ["(unknown 3)", "(done 3)"],
    ["(whole 1/2)", "(done 1/2)"],
    ["(logic 7)", "(done 7)"],
    ["(clauses 0 0)", "(sesualc 0 0)"],
    ["(clauses 1 2)", "(sesualc 2 1)"],
    ["(sesualc 7 7)", "(clauses 7 7)"],
    ["(like-guards a b)", "(done a)"],
];

/// Every rule of `keywords.rules`, in order.
const KEYWORDS: &[Use] = &[
    ("numbers", "integer", "none"),
    ("prune", "constants", "subsume"),
    ("subsume", "(subsume a)", "where"),
    ("where", "(where 1)", "(done 1)"),
    ("fold", "(fold a b)", "fold"),
    ("fact", "low", "by"),
    ("phase", "expand", "phase"),
];

/// Runs a file through the library, with the results of `uses` left for its rules to build.
fn check_library(file: &str, uses: &[Use], near_misses: &[[&str; 2]]) {
    let rules = parse_rules::<MathAnalysis>(&Record::FIRST.read(file)).unwrap();
    let names: Vec<&str> = rules.iter().map(|rule| rule.name()).collect();
    assert_eq!(names, uses.iter().map(|&(name, ..)| name).collect::<Vec<_>>());

    let mut egraph = EGraph::<Math, MathAnalysis>::default();
    let inputs = uses.iter().map(|&(_, from, _)| from).chain(near_misses.iter().map(|[from, _]| *from));
    for input in inputs.chain(CONTEXT) {
        egraph.add_expr(input).unwrap();
    }
    let report = Runner::new().run(&mut egraph, &RuleSet::new(rules).unwrap()).unwrap();
    assert_eq!(report.stop_reason, StopReason::Saturated);

    let class = |text: &str| egraph.lookup_term(&text.parse().unwrap());
    for &(name, from, to) in uses {
        assert!(class(from).is_some() && class(from) == class(to), "{name} must make {from} equal to {to}");
    }
    for [from, to] in near_misses {
        assert_ne!(class(from), class(to), "{from} must differ from {to}");
    }
}

fn check_command_line(file: &str, uses: &[Use]) {
    // The results are added after the run, so that a reversed rule cannot make up for a lost one.
    let shell = Record::FIRST.shell();
    let mut arguments = vec!["run", "--rules", file, "--save", "after.json"];
    arguments.extend(uses.iter().map(|&(_, from, _)| from).chain(CONTEXT));
    assert_eq!(shell.eqsat(&arguments).status, 0);

    let mut arguments = vec!["run", "--load", "after.json", "--json"];
    arguments.extend(uses.iter().map(|&(_, _, to)| to));
    let answer = shell.eqsat(&arguments).json();
    let results = answer["results"].as_array().unwrap();
    let (inputs, outputs) = results.split_at(uses.len() + CONTEXT.len());
    assert_eq!(outputs.len(), uses.len());
    for ((input, output), (name, from, to)) in inputs.iter().zip(outputs).zip(uses) {
        assert!(
            input["class"].is_u64() && input["class"] == output["class"],
            "{name} must make {from} equal to {to}"
        );
    }
}

#[test]
fn every_part_of_the_syntax_keeps_its_meaning() {
    check_library("syntax.rules", SYNTAX, NEAR_MISSES);
    check_command_line("syntax.rules", SYNTAX);
}

#[test]
fn a_rule_may_have_a_keyword_for_its_name() {
    check_library("keywords.rules", KEYWORDS, &[["(where 0)", "(done 0)"]]);
    check_command_line("keywords.rules", KEYWORDS);
}
