//! Decompiles a flat CSG model into a short program with loops. `docs/examples/szalinski.md` is the manual.

#[path = "../common/mod.rs"]
#[allow(dead_code, reason = "each example uses a part of it")]
mod common;

mod analysis;
mod compare;
mod cost;
mod decompile;
mod denoise;
mod language;
mod openscad;
mod printer;
mod reader;
mod rules;
mod solve;
#[cfg(test)]
mod tests;
mod unroll;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use eqsat::Result;

use common::{exit_status, print_line, print_note, with_file};
use decompile::{DEFAULT_TOLERANCE, decompile};

/// Decompiles a flat CSG model into a short program with loops.
#[derive(Parser)]
struct Arguments {
    /// The model.
    file: PathBuf,
    /// Write OpenSCAD.
    #[arg(long)]
    openscad: bool,
    /// Expand the loops of a program instead of looking for any.
    #[arg(long)]
    unroll: bool,
    /// How far a point may move along each axis.
    #[arg(long, default_value_t = DEFAULT_TOLERANCE, value_parser = parse_tolerance)]
    tolerance: f64,
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    let tolerance = text.parse().ok().filter(|tolerance| (0.0..f64::INFINITY).contains(tolerance));
    tolerance.ok_or("expected a number that is 0 or more")
}

fn main() -> ExitCode {
    exit_status(run(&Arguments::parse()).map(|()| true))
}

fn run(arguments: &Arguments) -> Result<()> {
    let mut program = unroll::unroll(&with_file(&arguments.file, reader::read)?)
        .map_err(|error| error.in_source(arguments.file.display().to_string()))?;
    if !arguments.unroll {
        let result = decompile(&program, arguments.tolerance)?;
        if let Some(shortfall) = result.shortfall {
            print_note(format!("{shortfall}, so a shorter program may exist"));
        }
        program = result.program;
    }
    print_line(if arguments.openscad { openscad::write(&program)? } else { printer::print(&program) })
}
