//! Proves two random bracketings and orders of one sum equal, on each engine, for longer and longer sums.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use worker::{Measurement, median};

use crate::job::Engine;
use crate::launch::{self, Launcher};

const LENGTHS: [usize; 7] = [6, 8, 10, 12, 100, 1000, 10_000];
/// An engine that takes longer than this is not given the longer sums.
const TIME_LIMIT: &str = "20s";
/// The status with which `timeout` says that the time ran out.
const TIMED_OUT: i32 = 124;

const LAWS: &str = "variadic + associative commutative";
const RULES: &str = "commute: (+ ?a ?b) => (+ ?b ?a)\nassociate: (+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)";

fn random_sum(length: usize, random: &mut fastrand::Rng) -> String {
    let mut parts: Vec<String> = (0..length).map(|number| format!("x{number}")).collect();
    while parts.len() > 1 {
        let [a, b] = [(); 2].map(|()| parts.swap_remove(random.usize(..parts.len())));
        parts.push(format!("(+ {a} {b})"));
    }
    parts.remove(0)
}

/// The seconds that one process takes for the proof, or `None` if it runs out of time.
fn prove(engine: Engine, sums: &[String; 2], folder: &Path) -> Result<Option<f64>> {
    let (rules, terms) = (folder.join("sums.rules"), folder.join("sums.terms"));
    fs::write(&rules, if engine == Engine::Eqsat { LAWS } else { RULES })?;
    fs::write(&terms, sums.join("\n"))?;
    let mut command = Command::new("timeout");
    command.arg(TIME_LIMIT).stderr(Stdio::inherit());
    if engine == Engine::Eqsat {
        command.arg(launch::eqsat_build().join("eqsat")).args(["prove", "--rules"]).arg(rules).args(sums);
    } else {
        command.arg(launch::worker(engine)).args([rules, terms]).args(["--prove", "--repeat-for=0"]);
    }
    let start = Instant::now();
    let output = command.output()?;
    let whole_process = start.elapsed().as_secs_f64();
    if output.status.code() == Some(TIMED_OUT) {
        return Ok(None);
    }
    ensure!(output.status.success(), "{engine} found no proof ({})", output.status);
    Ok(Some(match engine {
        Engine::Eqsat => whole_process,
        _ => serde_json::from_slice::<Measurement>(&output.stdout)?.seconds,
    }))
}

/// Prints a Markdown table of the median times, each over `repeats` pairs of sums.
pub fn compare(engines: &[Engine], repeats: u32) -> Result<()> {
    let mut remaining: BTreeSet<Engine> = engines.iter().copied().collect();
    Launcher::build(&remaining)?;
    let (folder, mut random) = (launch::eqsat_build(), fastrand::Rng::with_seed(1));
    let header: String = engines.iter().map(|engine| format!(" {engine} (ms) |")).collect();
    println!("| terms |{header}\n|--:|{}", "--:|".repeat(engines.len()));
    for length in LENGTHS {
        let pairs = Vec::from_iter((0..repeats).map(|_| [(); 2].map(|()| random_sum(length, &mut random))));
        let mut row = format!("| {length} |");
        for &engine in engines {
            if !remaining.contains(&engine) {
                row += " |";
                continue;
            }
            let times = pairs.iter().map(|sums| prove(engine, sums, &folder).transpose());
            match times.collect::<Option<Result<Vec<f64>>>>().transpose()? {
                Some(times) => row += &format!(" {:.1} |", 1e3 * median(times)),
                None => {
                    row += &format!(" over {TIME_LIMIT} |");
                    remaining.remove(&engine);
                }
            }
        }
        println!("{row}");
    }
    Ok(())
}
