//! A partial evaluator for the lambda calculus, by explicit substitution.

mod analysis;
mod check;
#[path = "../common/mod.rs"]
mod common;
mod evaluate;
#[path = "../common/guards.rs"]
mod guards;
mod language;
#[path = "../common/prune.rs"]
mod prune;
mod rules;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eqsat::Result;

use common::{exit_status, map_terms, print_line, print_note, with_file};
use evaluate::Evaluator;

/// Evaluates each program of a file as far as it can, and prints what is left of it.
#[derive(Parser)]
struct Arguments {
    /// A file of programs
    file: PathBuf,
    /// The most e-nodes for one program
    #[arg(long, default_value_t = 50_000)]
    node_limit: usize,
}

fn run(arguments: &Arguments) -> Result<bool> {
    let mut evaluator = Evaluator::new(arguments.node_limit)?;
    let mut number = 0;
    with_file(&arguments.file, |text| {
        map_terms(text, |program| {
            number += 1;
            let (residual, limit) = evaluator.evaluate(&program)?;
            if let Some(limit) = limit {
                print_note(format_args!("program {number}: stopped at the {limit}; more may be possible"));
            }
            print_line(residual)
        })
    })?;
    Ok(true)
}

fn main() -> ExitCode {
    exit_status(run(&Arguments::parse()))
}
