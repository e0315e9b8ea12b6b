//! `eqsat run`: reads the problem, picks the lightest graph that can hold it, and saturates.

use std::collections::HashMap;
use std::mem::ManuallyDrop;

use eqsat::extract::FlatGraph;
use eqsat::math::{Math, RuleGroups};
use eqsat::term::{PatternOp, excerpt};
use eqsat::{EGraph, Error, ErrorKind, Pattern, Report, Result, RuleSet, StopReason};
use serde_json::Value;

use crate::arguments::Run;
use crate::console::{Console, Status};
use crate::engine::Engine;
use crate::input::Source;
use crate::problem::{Posed, Problem, json_report, show_conflict};
use crate::progress::run_with_progress;
use crate::results::{Described, Results};
use crate::rules::Rules;

struct Job<'a> {
    arguments: &'a Run,
    engine: &'a Engine,
    problem: Problem,
    /// For each root or bad expression in order, what stands for it among the results if it is bad.
    failures: Vec<Option<Value>>,
    pattern: Option<Pattern<Math>>,
}

pub fn run(arguments: &Run, engine: &Engine, console: &mut Console) -> Result<()> {
    let rules = arguments.rules.read(RuleGroups::NONE, console)?;
    // The process is about to end, which frees a large graph faster than its destructor would.
    let job = ManuallyDrop::new(Job::read(arguments, engine, &rules, console)?);
    let needs_analysis = engine.folds() || !job.problem.assumptions.is_empty();
    if let Some(rules) = (!needs_analysis).then(|| rules.compile_unguarded()).flatten() {
        let mut posed = ManuallyDrop::new(job.problem.pose(EGraph::new(()))?);
        let report = job.saturate(&mut posed, &rules, |_| (), console)?;
        job.warn_of_merged_numbers(&posed.egraph, &rules, console);
        return job.finish(&mut posed, &report, None, console);
    }

    let rules = rules.compile()?;
    let mut posed = ManuallyDrop::new(job.problem.pose_with_math(engine, false)?);
    let report = job.saturate(&mut posed, &rules, |egraph| job.problem.tidy(egraph), console)?;
    let conflict = matches!(report.stop_reason, StopReason::Unsound(_)).then(|| {
        console.fail(Status::Negative, &report.stop_reason);
        show_conflict(job.problem.find_conflict(&rules, engine), &arguments.notation, console)
    });
    job.finish(&mut posed, &report, conflict, console)
}

impl<'a> Job<'a> {
    fn read(arguments: &'a Run, engine: &'a Engine, rules: &Rules, console: &mut Console) -> Result<Self> {
        let notation = &arguments.notation;
        let mut problem = Problem::new(rules, arguments.rules.assumptions(notation, console)?);
        if let Some(path) = &arguments.load {
            let source = Source::file(path)?;
            problem.saved =
                Some(FlatGraph::from_json(&source.text).map_err(|error| error.in_source(source.name))?);
        }
        for pair in arguments.equal.chunks_exact(2) {
            let mut read =
                |text: &str| rules.read_term(&Source::argument("--equal", text).whole(), notation, console);
            problem.equalities.push([read(&pair[0])?, read(&pair[1])?]);
        }
        let pattern = arguments.search.as_deref().map(Pattern::parse).transpose();
        let pattern = pattern.map_err(|error| error.in_source("--search"))?;

        let mut failures = vec![None; problem.saved.as_ref().map_or(0, |saved| saved.roots().len())];
        let is_only_loaded = problem.saved.is_some() && arguments.inputs.is_empty();
        for source in if is_only_loaded { Vec::new() } else { arguments.inputs.sources(console)? } {
            if source.is_fpcore() {
                let message = "this is FPCore, which only `eqsat simplify` reads";
                return Err(Error::new(ErrorKind::InvalidArgument, message).in_source(source.name));
            }
            for item in source.items() {
                let added = rules.read_term(&item, notation, console).map(|term| problem.terms.push(term));
                failures.push(added.err().map(|error| console.failed_item(&error)));
            }
        }
        Ok(Self { arguments, engine, problem, failures, pattern })
    }

    fn saturate<A: Described>(
        &self,
        posed: &mut Posed<A>,
        rules: &RuleSet<Math, A>,
        tidy: impl Fn(&mut EGraph<Math, A>),
        console: &mut Console,
    ) -> Result<Report> {
        let report = run_with_progress(&mut self.engine.runner(), &mut posed.egraph, rules, tidy)?;
        if self.arguments.report {
            console.aside(&report);
        }
        Ok(report)
    }

    /// With no analysis numbers are plain symbols, so the run went on; but it is seldom what the rules meant.
    fn warn_of_merged_numbers(&self, egraph: &EGraph<Math>, rules: &RuleSet<Math>, console: &mut Console) {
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

    /// Prints the results and writes the files. `conflict` is the chain of an unsound run, whose terms mean nothing.
    fn finish<A: Described>(
        &self,
        posed: &mut Posed<A>,
        report: &Report,
        conflict: Option<Value>,
        console: &mut Console,
    ) -> Result<()> {
        let matches = self.pattern.as_ref().map(|pattern| posed.egraph.search(pattern)).transpose()?;
        let is_silent = conflict.is_some() && !console.json;
        let mut answer = json_report(report, self.arguments.report);
        if let Some(conflict) = conflict {
            answer["conflict"] = conflict;
        }
        let results = Results::new(self.arguments, self.engine, posed, self.problem.saved.as_ref())?;
        results.deliver(&self.failures, matches.as_ref(), (!is_silent).then_some(answer), console)
    }
}
