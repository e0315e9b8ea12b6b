//! Times the TASO example beside Z3, on the same axioms and equations.
//!
//! Z3 does not finish some equations, and their time would only measure its timeout. So all provers
//! are timed on the equations that it proves.
//!
//! `cargo bench --bench taso -- [EQUATIONS]` needs `z3` on the path.

mod smt;
#[path = "../../examples/taso"]
mod taso {
    pub mod equations;
    pub mod language;
    pub mod prove;
}

use std::fmt::Display;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Instant;

use eqsat::export::{read_text, write_atomically};
use eqsat::{Error, ErrorKind, Result, RuleSet};

use taso::equations::{Equation, parse_equations};
use taso::prove::{AXIOMS, NODE_LIMIT, Prover};

/// The time that Z3 gets for one equation.
const Z3_TIMEOUT_MS: u32 = 1000;
const SCRIPT: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/taso.smt2");

type Mode = fn(&mut Prover, &[Equation]) -> Result<Vec<bool>>;

/// Whether each equation was proved, and the seconds that it took.
type Outcome = (Vec<bool>, f64);

/// Z3's verdicts, and the time that it spent on the equations that it proved.
fn run_z3(equations: &[Equation]) -> Result<Outcome> {
    write_atomically(SCRIPT, smt::script(&RuleSet::parse(AXIOMS)?, equations, Z3_TIMEOUT_MS).as_bytes())?;
    let failure = |cause: &dyn Display| Error::new(ErrorKind::Io, format!("cannot run z3: {cause}"));
    let mut last_answer = Instant::now();
    let mut z3 =
        Command::new("z3").arg(SCRIPT).stdout(Stdio::piped()).spawn().map_err(|error| failure(&error))?;
    let (mut verdicts, mut seconds) = (Vec::new(), 0.0);
    for answer in
        z3.stdout.take().into_iter().flat_map(|output| BufReader::new(output).lines().map_while(Result::ok))
    {
        let taken = std::mem::replace(&mut last_answer, Instant::now()).elapsed();
        seconds += if answer == "unsat" { taken.as_secs_f64() } else { 0.0 };
        verdicts.push(answer == "unsat");
    }
    let status = z3.wait().map_err(|error| failure(&error))?;
    if status.success() { Ok((verdicts, seconds)) } else { Err(failure(&format!("{status} on {SCRIPT}"))) }
}

/// The fastest of ten runs. Z3's time includes reading its input, so this does too.
fn run_ours(equations: &[Equation], mode: Mode) -> Result<Outcome> {
    let text: String = equations.iter().flatten().map(|side| side.to_string() + "\n").collect();
    let mut best = (Vec::new(), f64::INFINITY);
    for _ in 0..10 {
        let start = Instant::now();
        let verdicts = mode(&mut Prover::new(RuleSet::parse(AXIOMS)?, NODE_LIMIT), &parse_equations(&text)?)?;
        best = (verdicts, start.elapsed().as_secs_f64().min(best.1));
    }
    Ok(best)
}

fn count(verdicts: &[bool]) -> usize {
    verdicts.iter().filter(|&&proved| proved).count()
}

fn main() -> Result<()> {
    let default_path = concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/workloads/taso.terms");
    let path = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let equations = parse_equations(&read_text(path.as_deref().unwrap_or(default_path))?)?;
    let (verdicts, z3_seconds) = run_z3(&equations)?;
    let finished: Vec<Equation> = equations
        .iter()
        .zip(&verdicts)
        .filter(|(_, proved)| **proved)
        .map(|(sides, _)| sides.clone())
        .collect();
    println!("{} equations; seconds are for those that Z3 proved", equations.len());
    println!("prover      proved  seconds  times faster than Z3");
    println!("Z3         {:7} {z3_seconds:8.4}", count(&verdicts));
    for (name, mode) in [("one by one", Prover::one_by_one as Mode), ("batched", Prover::batched)] {
        let (proved, seconds) = (count(&run_ours(&equations, mode)?.0), run_ours(&finished, mode)?.1);
        println!("{name:10} {proved:7} {seconds:8.4} {:21.1}", z3_seconds / seconds);
    }
    Ok(())
}
