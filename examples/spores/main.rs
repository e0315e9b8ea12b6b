//! An optimiser of linear algebra that rewrites in relational algebra, after Spores (Wang et al., VLDB 2020).

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/guards.rs"]
mod guards;
mod linear;
mod numeric;
mod optimize;
#[path = "../common/prune.rs"]
mod prune;
mod relational;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eqsat::{Result, Term};

use common::{exit_status, map_terms, print_line, with_file};
use linear::estimate::total_work;
use linear::language::Linear;
use linear::matrices::Matrices;
use numeric::evaluate::compare;
use optimize::Optimizer;

/// The e-nodes that the identities may fill, unless the command line says otherwise.
const NODE_LIMIT: usize = 30_000;
/// How often `--evaluate` runs each side, to keep the shortest time.
const REPEATS: usize = 5;

/// Prints the cheapest plan that it finds for each expression of a file.
#[derive(Parser)]
struct Arguments {
    /// A file of matrix declarations and expressions
    file: PathBuf,
    /// Run each expression and its plan on random matrices, and compare their results and times
    #[arg(long)]
    evaluate: bool,
    /// The most e-nodes for the identities
    #[arg(long, default_value_t = NODE_LIMIT)]
    node_limit: usize,
}

/// Calls `work` on each expression of a text, with the matrices declared before it.
fn map_expressions<T>(
    text: &str,
    mut work: impl FnMut(Term<Linear>, &Matrices) -> Result<T>,
) -> Result<Vec<T>> {
    let mut matrices = Matrices::default();
    let results = map_terms(text, |term| match term.op(term.root()) {
        Linear::Declare => matrices.declare(&term).map(|()| None),
        _ => work(term, &matrices).map(Some),
    })?;
    Ok(results.into_iter().flatten().collect())
}

fn run(arguments: &Arguments) -> Result<bool> {
    let optimizer = Optimizer::new(arguments.node_limit)?;
    let report = |input: Term<Linear>, matrices: &Matrices| {
        let plan = optimizer.optimize(&input, matrices)?;
        let (before, after) = (total_work(&input, matrices)?, total_work(&plan, matrices)?);
        let line = format!("{plan} ; work {before:.2e} -> {after:.2e}");
        if !arguments.evaluate {
            return print_line(line).map(|()| true);
        }
        let comparison = compare([&input, &plan], matrices, REPEATS)?;
        let [before, after] = comparison.times.map(|time| time.as_secs_f64() * 1e3);
        let (ratio, error) = (before / after, comparison.error);
        print_line(format_args!(
            "{line}, time {before:.2} -> {after:.2} ms ({ratio:.1}x), error {error:.0e}"
        ))?;
        Ok(comparison.agrees())
    };
    Ok(!with_file(&arguments.file, |text| map_expressions(text, report))?.contains(&false))
}

fn main() -> ExitCode {
    exit_status(run(&Arguments::parse()))
}
