//! Runs one workload on eqsat, with operators and rules given at run time.

use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Parser;
use eqsat::run::EveryRule;
use eqsat::{EGraph, Limits, RuleSet, Runner, StopReason, Symbol, Term};
use worker::{Engine, Measurement, Size, Task, read_file};

/// Runs one workload on eqsat, and prints the time, memory and graph size as JSON.
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    task: Task,
    /// How many threads the runner uses
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// Record what proofs need
    #[arg(long)]
    proofs: bool,
}

struct Eqsat {
    rules: RuleSet<Symbol, ()>,
    terms: Vec<Term<Symbol>>,
    threads: usize,
    proofs: bool,
}

impl Engine for Eqsat {
    type Graph = EGraph<Symbol>;

    fn empty_graph(&self) -> Result<Self::Graph> {
        Ok(if self.proofs { EGraph::with_proofs(()) } else { EGraph::new(()) })
    }

    fn saturate(&self, mut graph: Self::Graph, iteration_limit: usize) -> Result<Self::Graph> {
        for term in &self.terms {
            graph.add_term(term)?;
        }
        // A new runner each time, as the peers get: no run inherits the buffers or threads of another.
        let mut runner = Runner::new()
            .with_limits(Limits::NONE.with_iterations(iteration_limit))
            .with_scheduler(EveryRule)
            .with_threads(self.threads);
        let reason = runner.run(&mut graph, &self.rules)?.stop_reason;
        let finished = matches!(reason, StopReason::Saturated | StopReason::IterationLimit);
        ensure!(finished, "the run stopped early: {}", reason.name());
        Ok(graph)
    }

    fn size(&self, graph: &Self::Graph) -> Result<Size> {
        Ok(Size { nodes: graph.node_count(), classes: graph.class_count() })
    }
}

fn parse_terms(text: &str) -> eqsat::Result<Vec<Term<Symbol>>> {
    let mut parser = eqsat::term::Parser::new(text);
    let mut terms = Vec::new();
    while !parser.lexer.at_end() {
        terms.push(parser.term()?);
    }
    Ok(terms)
}

fn run(Arguments { task, threads, proofs }: Arguments) -> Result<Measurement> {
    let rules = RuleSet::parse(&read_file(&task.rules)?)
        .map_err(|error| error.in_source(task.rules.to_string_lossy()))?;
    let terms = parse_terms(&read_file(&task.terms)?)
        .map_err(|error| error.in_source(task.terms.to_string_lossy()))?;
    worker::measure(&Eqsat { rules, terms, threads: threads.into(), proofs }, &task)
}

fn main() -> ExitCode {
    worker::finish(run(Arguments::parse()))
}
