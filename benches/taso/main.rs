//! Times the TASO example beside Z3, on the same axioms and equations.
//!
//! `cargo bench --bench taso -- [EQUATIONS]` needs `z3` on the path.

mod smt;
#[path = "../../examples/taso"]
mod taso {
    pub mod equations;
    pub mod language;
    pub mod prove;
}

use std::process::Command;
use std::time::Instant;

use eqsat::export::{read_text, write_atomically};
use eqsat::{Error, ErrorKind, Result, RuleSet};

use taso::equations::{Equation, parse_equations};
use taso::prove::{AXIOMS, NODE_LIMIT, Prover};

/// The time that Z3 gets for one equation.
const Z3_TIMEOUT_MS: u32 = 10_000;
const REPEATS: usize = 3;

/// The equations that `prove` proves, and its shortest time in seconds.
fn measure(mut prove: impl FnMut() -> Result<usize>) -> Result<(usize, f64)> {
    let mut best = (0, f64::INFINITY);
    for _ in 0..REPEATS {
        let start = Instant::now();
        best = (prove()?, start.elapsed().as_secs_f64().min(best.1));
    }
    Ok(best)
}

fn run_z3(script: &str) -> Result<usize> {
    let failure = |cause: String| Error::new(ErrorKind::Io, format!("cannot run z3: {cause}"));
    let output = Command::new("z3").arg(script).output().map_err(|error| failure(error.to_string()))?;
    let answers = String::from_utf8_lossy(&output.stdout);
    if !output.status.success() {
        return Err(failure(
            answers.lines().find(|line| line.starts_with("(error")).unwrap_or("it failed").into(),
        ));
    }
    Ok(answers.lines().filter(|&line| line == "unsat").count())
}

fn main() -> Result<()> {
    let default_path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/workloads/taso.terms");
    let path = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let text = read_text(path.as_deref().unwrap_or(default_path))?;
    let equations = parse_equations(&text)?;
    let script = concat!(env!("CARGO_TARGET_TMPDIR"), "/taso.smt2");
    write_atomically(script, smt::script(&RuleSet::parse(AXIOMS)?, &equations, Z3_TIMEOUT_MS).as_bytes())?;

    // Z3's time includes reading its input, so ours does too.
    let ours = |mode: fn(&mut Prover, &[Equation]) -> Result<Vec<bool>>| {
        measure(|| {
            let verdicts =
                mode(&mut Prover::new(RuleSet::parse(AXIOMS)?, NODE_LIMIT), &parse_equations(&text)?)?;
            Ok(verdicts.iter().filter(|&&proved| proved).count())
        })
    };
    let z3 = measure(|| run_z3(script))?;
    println!("prover       proved of {}  seconds  times faster than Z3", equations.len());
    for (name, (proved, seconds)) in
        [("Z3", z3), ("one by one", ours(Prover::one_by_one)?), ("batched", ours(Prover::batched)?)]
    {
        println!("{name:12} {proved:13} {seconds:8.3} {:21.1}", z3.1 / seconds);
    }
    Ok(())
}
