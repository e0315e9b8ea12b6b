//! Runs one workload on egglog.

mod multisets;
mod program;

use std::collections::HashSet;
use std::process::ExitCode;

use anyhow::{Result, anyhow, ensure};
use clap::Parser;
use egglog::{EGraph, RawValues, Value, Write};
use worker::{Engine, Measurement, Size, Task, Workload};

use program::{LEAF, LIST_CLASSES, Node, Program, REWRITES};

// egglog's own command line runs on this allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs one workload on egglog, on one thread, and prints the time, memory and graph size as JSON.
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    task: Task,
    /// Turn off the tree decomposition of queries
    #[arg(long)]
    no_decomp: bool,
    /// Turn off semi-naive evaluation
    #[arg(long)]
    naive: bool,
}

struct Egglog<'a> {
    program: Program,
    arguments: &'a Arguments,
}

impl Egglog<'_> {
    fn add_terms(&self, graph: &mut EGraph) -> Result<(), egglog::Error> {
        graph.update(|mut tables| {
            let mut classes: Vec<Value> = Vec::with_capacity(self.program.nodes.len());
            for node in &self.program.nodes {
                classes.push(match node {
                    Node::Leaf(number) => tables.add(LEAF, (*number,))?,
                    Node::Call(constructor, children) => tables.add(
                        constructor,
                        RawValues(children.iter().map(|&child| classes[child]).collect()),
                    )?,
                });
            }
            Ok(())
        })
    }
}

impl Engine for Egglog<'_> {
    type Graph = EGraph;

    fn empty_graph(&self) -> Result<EGraph> {
        let mut graph = EGraph::new(1);
        graph.no_decomp = self.arguments.no_decomp;
        graph.seminaive = !self.arguments.naive;
        graph.parse_and_run_program(None, &self.program.source).map_err(describe)?;
        Ok(graph)
    }

    fn saturate(&self, mut graph: EGraph, iteration_limit: usize) -> Result<EGraph> {
        self.add_terms(&mut graph).map_err(describe)?;
        for _ in 0..iteration_limit {
            if self.program.lists_classes {
                graph.step_rules(LIST_CLASSES).map_err(describe)?;
            }
            if !graph.step_rules(REWRITES).map_err(describe)?.updated {
                break;
            }
        }
        Ok(graph)
    }

    fn size(&self, graph: &EGraph) -> Result<Size> {
        let mut nodes = 0;
        let mut classes: HashSet<Value> = HashSet::new();
        for (constructor, _) in self.program.constructors() {
            let count = |node: egglog::Enode<'_>| {
                nodes += 1;
                classes.insert(node.eclass);
            };
            graph.constructor_enodes(constructor, count).map_err(describe)?;
        }
        Ok(Size { nodes, classes: classes.len() })
    }
}

fn describe(error: egglog::Error) -> anyhow::Error {
    anyhow!("egglog: {error}")
}

fn run(arguments: &Arguments) -> Result<Measurement> {
    ensure!(!arguments.task.fold, "egglog's worker cannot fold");
    let workload = Workload::read(&arguments.task)?;
    if workload.proves {
        return worker::measure(&multisets::Sums::new(&workload.terms)?, &arguments.task);
    }
    let program = Program::translate(&workload)?;
    worker::measure(&Egglog { program, arguments }, &arguments.task)
}

fn main() -> ExitCode {
    worker::finish(run(&Arguments::parse()))
}
