//! A small computer algebra system: differentiation, integration and simplification.

mod analysis;
#[path = "../common/mod.rs"]
mod common;
mod cost;
#[path = "../common/guards.rs"]
mod guards;
mod language;
#[path = "../common/prune.rs"]
mod prune;
mod rules;
mod sample;
mod solve;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eqsat::Result;

use common::{exit_status, map_terms, print_line, with_file};
use solve::{Solver, is_solved};

/// Works out the derivatives and integrals in each expression of a file, and prints a small form of it.
#[derive(Parser)]
struct Arguments {
    /// A file of expressions
    file: PathBuf,
}

fn run(arguments: &Arguments) -> Result<bool> {
    let mut solver = Solver::new()?;
    let solved = with_file(&arguments.file, |text| {
        map_terms(text, |expression| {
            let result = solver.solve(&expression)?;
            print_line(&result).map(|()| is_solved(&result))
        })
    })?;
    Ok(!solved.contains(&false))
}

fn main() -> ExitCode {
    exit_status(run(&Arguments::parse()))
}
