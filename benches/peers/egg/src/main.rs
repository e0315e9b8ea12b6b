//! Runs one workload on egg.

mod folding;
mod languages;

use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
use clap::Parser;
use egg::{
    Analysis, ConditionalApplier, EGraph, FromOp, Id, Pattern, RecExpr, Rewrite, Runner, SimpleScheduler,
    SymbolLang,
};
use worker::{Engine, Measurement, Rule, Sexp, Size, Task, Workload};

use folding::{Folding, Fraction};
use languages::{Arithmetic, Datapath, Instruction, Logic, Tensor, Word};

/// Runs one workload on egg, and prints the time, memory and graph size as JSON.
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    task: Task,
}

struct Egg<L, A> {
    rules: Vec<Rewrite<L, A>>,
    terms: Vec<RecExpr<L>>,
    proves: bool,
}

fn pattern<L: FromOp>(side: &Sexp) -> Result<Pattern<L>> {
    side.to_string().parse().map_err(|error| anyhow!("{side}: {error:?}"))
}

fn plain_rule<L: FromOp + Send + Sync + 'static, A: Analysis<L>>(rule: &Rule) -> Result<Rewrite<L, A>> {
    Rewrite::new(&rule.name, pattern(&rule.left)?, pattern(&rule.right)?).map_err(anyhow::Error::msg)
}

fn guarded_rule(rule: &Rule) -> Result<Rewrite<Fraction, Folding>> {
    let Some(guard) = &rule.guard else { return plain_rule(rule) };
    let applier =
        ConditionalApplier { condition: folding::condition(guard)?, applier: pattern(&rule.right)? };
    Rewrite::new(&rule.name, pattern(&rule.left)?, applier).map_err(anyhow::Error::msg)
}

impl<L: FromOp, A> Egg<L, A> {
    fn parse(workload: &Workload, rewrite: fn(&Rule) -> Result<Rewrite<L, A>>) -> Result<Self> {
        let rules = workload.rules.iter().map(rewrite);
        let terms = workload
            .terms
            .iter()
            .map(|term| term.to_string().parse().map_err(|error| anyhow!("{term}: {error:?}")));
        Ok(Self {
            rules: rules.collect::<Result<_>>()?,
            terms: terms.collect::<Result<_>>()?,
            proves: workload.proves,
        })
    }
}

impl<L: FromOp + 'static, A: Analysis<L> + Default + 'static> Engine for Egg<L, A> {
    type Graph = EGraph<L, A>;

    fn empty_graph(&self) -> Result<Self::Graph> {
        Ok(EGraph::default())
    }

    fn saturate(&self, mut graph: Self::Graph, iteration_limit: usize) -> Result<Self::Graph> {
        let roots: Vec<Id> = self.terms.iter().map(|term| graph.add_expr(term)).collect();
        let are_equal =
            move |graph: &Self::Graph| roots.iter().all(|&root| graph.find(root) == graph.find(roots[0]));
        let mut runner = Runner::<L, A>::default()
            .with_egraph(graph)
            .with_scheduler(SimpleScheduler)
            .with_iter_limit(iteration_limit)
            .with_node_limit(usize::MAX)
            .with_time_limit(Duration::MAX);
        if self.proves {
            let is_done = are_equal.clone();
            runner = runner
                .with_hook(move |runner| if is_done(&runner.egraph) { Err("proved".into()) } else { Ok(()) });
        }
        let graph = runner.run(&self.rules).egraph;
        ensure!(!self.proves || are_equal(&graph), "the terms are not equal");
        Ok(graph)
    }

    fn size(&self, graph: &Self::Graph) -> Result<Size> {
        Ok(Size { nodes: graph.total_number_of_nodes(), classes: graph.number_of_classes() })
    }
}

/// Measures the workload in `L`, unless `L` lacks one of its operators.
fn measure_in<L: FromOp + Send + Sync + 'static>(
    workload: &Workload,
    task: &Task,
) -> Option<Result<Measurement>> {
    Egg::<L, ()>::parse(workload, plain_rule).ok().map(|egg| worker::measure(&egg, task))
}

fn run(task: &Task) -> Result<Measurement> {
    let workload = Workload::read(task)?;
    if task.fold {
        return worker::measure(&Egg::parse(&workload, guarded_rule)?, task);
    }
    let narrowest_first = [
        measure_in::<Word>,
        measure_in::<Arithmetic>,
        measure_in::<Logic>,
        measure_in::<Instruction>,
        measure_in::<Tensor>,
        measure_in::<Datapath>,
    ];
    narrowest_first.iter().find_map(|measure| measure(&workload, task)).unwrap_or_else(|| {
        let egg = Egg::<SymbolLang, ()>::parse(&workload, plain_rule)?;
        eprintln!("warning: no enum in languages.rs has these operators; egg runs on its slower SymbolLang");
        worker::measure(&egg, task)
    })
}

fn main() -> ExitCode {
    worker::finish(run(&Arguments::parse().task))
}
