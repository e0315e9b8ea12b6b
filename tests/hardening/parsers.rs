//! Gives one input to every parser. Each must refuse it with a place inside it, or read something that survives
//! printing. The fuzz target `parsers` and the seeded test both call [`read_every_way`].

use std::fmt::Debug;
use std::ops::ControlFlow;

use eqsat::export::{DotOptions, decode_text};
use eqsat::extract::FlatGraph;
use eqsat::math::{
    Assumptions, Math, MathAnalysis, Operator, Options, Rules, Simplifier, fpcore, infix, parse_rules,
    saturate, spell_out,
};
use eqsat::term::split_expressions;
use eqsat::{
    EGraph, ErrorKind, Extractor, Language, Pattern, Position, Result, RuleSet, Runner, StopReason, Symbol,
    Term, TreeSize,
};

/// A few lines of `let` spell a tree of any size, and printing it would take all the time.
const LARGEST_PRINTED_TREE: u64 = 2000;
const LARGEST_SIMPLIFIED_TREE: u64 = 40;

/// Returns how many of the parsers accepted the input.
pub fn read_every_way(bytes: &[u8]) -> usize {
    let text = match decode_text(bytes.to_vec()) {
        Ok(text) => text,
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Syntax);
            return 0;
        }
    };
    expression_file(&text);
    let parsers = [
        prefix::<Symbol>,
        prefix::<Math>,
        pattern::<Symbol>,
        pattern::<Math>,
        math_prefix,
        math_infix,
        rule_file,
        theory_file,
        fpcore_file,
        json::<Symbol>,
        json::<Math>,
    ];
    parsers.iter().filter(|parser| parser(&text).is_some()).count()
}

/// What a parser read, if anything. An error must say something, and its place must be a true one.
#[track_caller]
fn accepted<T>(text: &str, result: Result<T>) -> Option<T> {
    let inspect = |error: &eqsat::Error| {
        assert!(!error.message().is_empty());
        assert!(error.position().is_some() || error.kind() != ErrorKind::Syntax, "no place: {error}");
        if let Some(position) = error.position() {
            assert!(text.is_char_boundary(position.offset), "{error:?}");
            assert_eq!(position, Position::locate(text, position.offset), "{error}");
        }
    };
    result.inspect_err(inspect).ok()
}

#[track_caller]
fn reads_back<T: PartialEq + Debug>(printed: &str, parse: impl Fn(&str) -> Result<T>, original: &T) {
    assert_eq!(parse(printed).as_ref(), Ok(original), "printed as {printed:?}");
}

fn prefix<L: Language>(text: &str) -> Option<()> {
    let term = accepted(text, Term::<L>::parse(text))?;
    reads_back(&term.to_shared_text(), Term::parse, &term);
    if term.tree_size() <= LARGEST_PRINTED_TREE {
        reads_back(&term.to_text().unwrap(), Term::parse, &term);
    }
    Some(())
}

fn pattern<L: Language>(text: &str) -> Option<()> {
    let pattern = accepted(text, Pattern::<L>::parse(text))?;
    let parse = |text: &str| Pattern::parse(text).map(|pattern| pattern.term().clone());
    reads_back(&pattern.to_string(), parse, pattern.term());
    Some(())
}

fn expression_file(text: &str) {
    for passage in split_expressions(text) {
        assert!(text[passage.start.offset..].starts_with(passage.text));
        accepted(text, Term::<Math>::parse(passage.text).map_err(|error| passage.place(error)));
    }
}

fn simplifier() -> Simplifier {
    limited(Simplifier::new())
}

fn limited(simplifier: Simplifier) -> Simplifier {
    simplifier.with_node_limit(120).with_iteration_limit(2)
}

fn math_prefix(text: &str) -> Option<()> {
    accepted(text, infix::parse_prefix(text)).map(|term| use_math(&term))
}

fn math_infix(text: &str) -> Option<()> {
    accepted(text, infix::parse(text)).map(|term| use_math(&term))
}

/// Whether a term negates or divides literals, which infix reads back as one number.
fn spells_a_number(term: &Term<Math>) -> bool {
    term.nodes().any(|(op, children)| {
        matches!(op.as_operator(), Some(Operator::Neg | Operator::Div))
            && children.iter().all(|&child| term.op(child).as_number().is_some())
    })
}

fn use_math(term: &Term<Math>) {
    // Infix writes `(+ a b c)` as two sums. This fails where an operator has the wrong number of arguments.
    let spelled_out = spell_out(term);
    if term.tree_size() <= LARGEST_PRINTED_TREE {
        let (printed, binary) = (infix::to_text(term).unwrap(), spelled_out.clone().ok().flatten());
        let (again, binary) = (infix::parse(&printed).unwrap(), binary.as_ref().unwrap_or(term));
        assert!(again == *binary || spells_a_number(binary), "{term} printed as {printed} reads as {again}");
    }
    let is_core = term.op(term.root()).to_string() == "FPCore";
    if term.tree_size() <= LARGEST_SIMPLIFIED_TREE && spelled_out.is_ok() && !is_core {
        // The built-in rules are sound, so nothing else may fail.
        let result = simplifier().simplify(term).unwrap().term;
        assert!(result.tree_size() <= term.tree_size(), "{term} grew to {result}");
        reads_back(&result.to_shared_text(), Term::parse, &result);
        if let Ok(assumptions) = Assumptions::new([term.clone()]) {
            simplifier().with_assumptions(assumptions).simplify("(+ (sqrt (* x x)) (/ y y))").unwrap();
        }
    }
}

fn rule_file(text: &str) -> Option<()> {
    accepted(text, RuleSet::<Symbol>::parse(text));
    accepted(text, parse_rules::<MathAnalysis>(text).and_then(RuleSet::new));
    let rules: Rules = accepted(text, text.parse())?;
    let has_rules = !accepted(text, rules.compiled())?.rules().is_empty();
    let simplifier = Simplifier::with(rules, simplifier().options().clone());
    if let Err(error) = simplifier.simplify("(* (+ (f a) 1) (/ (g x x) 2))") {
        assert_is_the_theorys_fault(&error);
    }
    has_rules.then_some(())
}

/// A rule file with declarations, whose folds, facts and guards are then evaluated.
fn theory_file(text: &str) -> Option<()> {
    let rules: Rules = accepted(text, text.parse())?;
    accepted(text, rules.compiled())?;
    let declarations = rules.theory().to_string();
    reads_back(&declarations, |text| Ok(text.parse::<Rules>()?.theory().to_string()), &declarations);

    let term = "(g (* (+ (f a) 1) (/ (g x x) 2)) (f (+ (/ -7 0) (g 200 (f 3)))))";
    prove_a_run(&rules, term);
    let simplifier = limited(Simplifier::with(rules, Options::default()));
    if let Err(error) = simplifier.simplify(term) {
        assert_is_the_theorys_fault(&error);
    }
    (!declarations.is_empty()).then_some(())
}

/// Rules may subsume every node of a class, a fact may never settle, and a cost may be negative.
fn assert_is_the_theorys_fault(error: &eqsat::Error) {
    let is_about_cost = error.kind() == ErrorKind::InvalidArgument && error.message().contains("cost");
    assert!(
        is_about_cost || matches!(error.kind(), ErrorKind::Unsound | ErrorKind::NotFound | ErrorKind::Limit),
        "{error}"
    );
}

/// A run must leave the graph whole, and one that is sound must have a proof of its result that checks.
fn prove_a_run(rules: &Rules, term: &str) {
    let mut options = simplifier().options().clone();
    options.set("iter-limit", "4").unwrap();
    let mut egraph = EGraph::with_proofs(MathAnalysis::default().with_theory(rules.theory().clone()));
    let term = egraph.parse_term(term).unwrap();
    let root = egraph.add_term(&term).unwrap();
    let report =
        saturate(&mut egraph, rules, &options, &mut Runner::new(), |_, _| Ok(ControlFlow::Continue(())));
    assert_eq!(egraph.check_invariants(), Ok(()));
    let Ok(report) = report.inspect_err(assert_is_the_theorys_fault) else { return };
    if !matches!(report.stop_reason, StopReason::Unsound(_))
        && let Ok(best) = Extractor::new(&egraph, TreeSize).unwrap().term(root)
    {
        rules.check_proof(&egraph.explain(&term, &best).unwrap()).unwrap();
    }
}

fn fpcore_file(text: &str) -> Option<()> {
    let good_cores = |text: &str| {
        let output = fpcore::simplify(text, &simplifier());
        let good = output.cores.iter().filter(|core| {
            assert_eq!(core.position, Position::locate(text, core.position.offset));
            accepted(text, core.error.clone().map_or(Ok(()), Err)).is_some()
        });
        good.map(|core| output.text[core.span.clone()].to_owned()).collect::<Vec<_>>()
    };
    let cores = good_cores(text);
    cores.iter().for_each(|core| assert_eq!(good_cores(core).len(), 1, "written as {core:?}"));
    (!cores.is_empty()).then_some(())
}

fn json<L: Language>(text: &str) -> Option<()> {
    let graph = accepted(text, FlatGraph::<L>::from_json(text))?;
    let written = graph.to_json().unwrap();
    reads_back(&written, |text| FlatGraph::<L>::from_json(text)?.to_json(), &written);
    let (tree, shared) = (graph.extract_tree(), graph.extract_dag());
    assert_eq!(tree.is_ok(), shared.is_ok());
    let options = shared.iter().fold(DotOptions::default().with_max_nodes(5), DotOptions::with_marked);
    graph.to_dot(&options).unwrap();
    if let Err(error) = graph.add_to(&mut EGraph::<L>::default()) {
        assert_eq!(error.kind(), ErrorKind::NotFound, "{error}");
    }
    Some(())
}
