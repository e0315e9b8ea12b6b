//! What every engine's worker shares, so that all are given the same work and timed the same way.
//!
//! A worker puts all terms of a workload into one e-graph, applies every rule in every iteration,
//! and prints one [`Measurement`] as JSON.

mod measurement;
mod workload;

use std::process::ExitCode;

pub use measurement::{Engine, Measurement, Size, measure, median};
pub use symbolic_expressions::Sexp;
pub use workload::{Rule, Task, Workload, read_file};

/// Prints a worker's outcome, and gives its exit status.
pub fn finish(outcome: anyhow::Result<Measurement>) -> ExitCode {
    match outcome.and_then(|measurement| Ok(serde_json::to_string(&measurement)?)) {
        Ok(json) => {
            println!("{json}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}
