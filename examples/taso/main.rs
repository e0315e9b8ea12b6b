//! Verifies equations between tensor graphs, as TASO does for the substitutions that it generates.

#[path = "../common/mod.rs"]
#[allow(dead_code, reason = "terms are read in pairs here, so `map_terms` is not used")]
mod common;
mod equations;
mod language;
mod prove;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eqsat::{Result, RuleSet};

use common::{exit_status, print_line, print_note, with_file};
use equations::parse_equations;
use prove::{AXIOMS, NODE_LIMIT, Prover};

/// Prints `proved` or `not proved` for each equation of a file.
#[derive(Parser)]
struct Arguments {
    /// A file of terms, each two of which are an equation
    file: PathBuf,
    /// Prove all equations in one e-graph
    #[arg(long)]
    batch: bool,
    /// A rule file to use in place of the built-in axioms
    #[arg(long, value_name = "FILE")]
    axioms: Option<PathBuf>,
    /// The most e-nodes in one e-graph
    #[arg(long, default_value_t = NODE_LIMIT)]
    node_limit: usize,
}

fn run(arguments: &Arguments) -> Result<bool> {
    let axioms = match &arguments.axioms {
        Some(path) => with_file(path, RuleSet::parse)?,
        None => RuleSet::parse(AXIOMS)?,
    };
    let equations = with_file(&arguments.file, parse_equations)?;
    let mut prover = Prover::new(axioms, arguments.node_limit);
    let verdicts =
        if arguments.batch { prover.batched(&equations)? } else { prover.one_by_one(&equations)? };
    verdicts.iter().try_for_each(|&proved| print_line(if proved { "proved" } else { "not proved" }))?;
    let proved = verdicts.iter().filter(|&&proved| proved).count();
    print_note(format_args!("{proved} of {} proved", verdicts.len()));
    Ok(proved == verdicts.len())
}

fn main() -> ExitCode {
    exit_status(run(&Arguments::parse()))
}
