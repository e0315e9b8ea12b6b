//! `eqsat run`: reads the problem, saturates, and reports.

use std::collections::HashMap;
use std::mem::ManuallyDrop;

use eqsat::extract::FlatGraph;
use eqsat::math::{Math, MathAnalysis, Numbers, RuleGroups, Rules};
use eqsat::term::{PatternOp, excerpt};
use eqsat::{Analysis, EGraph, Error, ErrorKind, Fault, Pattern, Result, RuleSet, StopReason, Term};
use serde_json::Value;

use crate::arguments::Run;
use crate::console::{Console, Status};
use crate::engine::{Engine, apply_costs};
use crate::input::{Item, Source};
use crate::notation::Vocabulary;
use crate::problem::Problem;
use crate::report::{json_report, show_conflict};
use crate::results::Results;

struct Job {
    problem: Problem,
    /// For each root or bad expression in order, what stands for it among the results if it is bad.
    failures: Vec<Option<Value>>,
    pattern: Option<Pattern<Math>>,
}

pub fn run(arguments: &Run, engine: &Engine, console: &mut Console) -> Result<()> {
    let rules = arguments.rules.read(RuleGroups::NONE, console)?;
    let mut options = arguments.rules.options(&rules, engine, &arguments.notation, console)?;
    options.until = arguments.until.read(&rules, &arguments.notation, console)?;
    apply_costs(&mut options, arguments.costs.settings(), arguments.notation.is_infix())?;
    // The process is about to end, which frees a large graph faster than its destructor would.
    let job = ManuallyDrop::new(Job::read(arguments, &rules, console)?);
    let spares_analysis = options.analysis.is_none() && !rules.needs_analysis(&options) && !options.fold;
    if spares_analysis {
        options.analysis = Some(false);
    }
    let mut solved = ManuallyDrop::new(job.problem.solve(&rules, &options)?);
    if arguments.report {
        console.aside(&solved.report);
    }
    if let Some(Fault::Unsettled(why)) = solved.egraph.analysis.fault() {
        console.note(format_args!("warning: the run stopped because {why}"));
    }
    if let Some(skipped) = solved.report.stop_reason.describe_skipped(&solved.report.skipped_phases) {
        console.note(format_args!("warning: {skipped}"));
    }
    if spares_analysis && rules.theory().numbers() != Numbers::None {
        job.warn_of_merged_numbers(&solved.egraph, rules.compiled()?, console);
    }

    let mut answer = json_report(&solved.report, arguments.report);
    let is_unsound = matches!(solved.report.stop_reason, StopReason::Unsound(_));
    if is_unsound {
        console.fail(Status::Negative, &solved.report.stop_reason);
        let replay = job.problem.solve(&rules, &options.for_replay());
        let chain = replay.and_then(|mut replay| replay.egraph.explain_conflict());
        answer["conflict"] = show_conflict(chain, &arguments.notation, console);
    }
    let matches = job.pattern.as_ref().map(|pattern| solved.egraph.search(pattern)).transpose()?;
    // The terms of an unsound run mean nothing, so only JSON has them.
    let answer = (!is_unsound || console.json).then_some(answer);
    let results = Results::new(
        arguments,
        &options,
        &solved,
        job.problem.saved.as_ref(),
        spares_analysis && console.json,
    );
    results.deliver(&job.failures, matches.as_ref(), answer, console)
}

impl Job {
    fn read(arguments: &Run, rules: &Rules, console: &mut Console) -> Result<Self> {
        let read_term = |item: &Item<'_>, console: &mut Console| -> Result<Term<Math>> {
            let term = arguments.notation.read(item, Vocabulary::of(rules), console)?;
            Ok(rules.prepare(&term).map_err(|error| item.place(error))?.unwrap_or(term))
        };
        let (mut problem, numbers) = (Problem::default(), rules.theory().numbers());
        if let Some(path) = &arguments.load {
            let source = Source::file(path)?;
            problem.saved = Some(
                FlatGraph::from_json_with(&source.text, |atom, arity| numbers.read(atom, arity))
                    .map_err(|error| error.in_source(source.name))?,
            );
        }
        for pair in arguments.equal.chunks_exact(2) {
            let mut read = |text: &str| read_term(&Source::argument("--equal", text).whole(), console);
            problem.equalities.push([read(&pair[0])?, read(&pair[1])?]);
        }
        let read_pattern = |text| {
            rules.theory().signature().parse_pattern_with(text, |atom, arity| numbers.read(atom, arity))
        };
        let pattern = arguments.search.as_deref().map(read_pattern).transpose();
        let pattern = pattern.map_err(|error| error.in_source("--search"))?;
        if let Some(warning) = arguments.search.as_deref().and_then(|text| numbers.warning_for(text)) {
            console.note(warning.in_source("--search").context("warning"));
        }

        let mut failures = vec![None; problem.saved.as_ref().map_or(0, |saved| saved.roots().len())];
        let is_only_loaded = problem.saved.is_some() && arguments.inputs.is_empty();
        for source in if is_only_loaded { Vec::new() } else { arguments.inputs.sources(console)? } {
            if source.is_fpcore() {
                let message = "this is FPCore, which only `eqsat simplify` reads";
                return Err(Error::new(ErrorKind::InvalidArgument, message).in_source(source.name));
            }
            for item in source.items() {
                let added = read_term(&item, console).map(|term| problem.terms.push(term));
                failures.push(added.err().map(|error| console.failed_item(&error)));
            }
        }
        Ok(Self { problem, failures, pattern })
    }

    /// With no analysis numbers are plain symbols, so the run went on; but it is seldom what the rules meant.
    fn warn_of_merged_numbers(
        &self,
        egraph: &EGraph<Math, MathAnalysis>,
        rules: &RuleSet<Math, MathAnalysis>,
        console: &mut Console,
    ) {
        let Problem { saved, terms, equalities, .. } = &self.problem;
        let in_terms =
            terms.iter().chain(equalities.iter().flatten()).flat_map(|term| term.nodes().map(|(op, _)| op));
        let right_sides =
            rules.rules().iter().filter_map(|rule| rule.right()).flat_map(|right| right.term().nodes());
        let in_rules =
            right_sides.filter_map(|(op, _)| if let PatternOp::Op(op) = op { Some(op) } else { None });
        let ops = in_terms.chain(in_rules).chain(saved.iter().flat_map(FlatGraph::operators));
        let mut first_of_class = HashMap::new();
        for number in ops.filter(|op| op.as_number().is_some()) {
            let first = egraph
                .lookup(number, &[])
                .map_or(number, |class| *first_of_class.entry(class).or_insert(number));
            if first != number {
                let [a, b] = [first, number].map(|number| excerpt(&number.to_string()).into_owned());
                return console.note(format!(
                    "warning: {a} and {b} were made equal; without --no-fold, the run shows how"
                ));
            }
        }
    }
}
