//! Finding, building and starting the programs that jobs need.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use worker::Measurement;

use crate::job::{Case, Engine, Job};
use crate::results::Sample;

const PEERS: &str = env!("CARGO_MANIFEST_DIR");

pub struct Launcher {
    /// The folder of public data, with `workloads/` and `corpus/`.
    shared: PathBuf,
}

impl Launcher {
    /// Reads public data from `shared`, or else from the folder of that name beside the repository.
    pub fn new(shared: Option<PathBuf>) -> Self {
        Self { shared: shared.unwrap_or_else(|| repository().join("../shared")) }
    }

    pub fn has_public_workloads(&self) -> bool {
        self.shared.join("workloads").is_dir()
    }

    /// Brings the release builds of these engines up to date, and no others.
    pub fn build(engines: &BTreeSet<Engine>) -> Result<()> {
        for &engine in engines {
            let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
            cargo.args(["build", "--release", "--target-dir", "target"]);
            if engine == Engine::Eqsat {
                succeed(cargo.current_dir(repository()))?;
                succeed(&mut compile_worker())?;
            } else {
                // One package at a time: built together, they would turn on features in each other's dependencies.
                succeed(cargo.current_dir(PEERS).args([
                    "--examples",
                    "--package",
                    &format!("{engine}-worker"),
                ]))?;
            }
        }
        Ok(())
    }

    /// Takes one sample of `job`, in a process of its own.
    pub fn run(&self, job: Job) -> Result<Sample> {
        let mut command = self.command(job);
        if job.case().is_none() {
            let start = Instant::now();
            let output = output_of(&mut command)?;
            return Ok(Sample::Text { seconds: start.elapsed().as_secs_f64(), output });
        }
        let mut best = report_of(&mut command)?;
        // Neither of egglog's two ways to plan queries wins everywhere, so it gets the better.
        if job.engine() == Engine::Egglog {
            let other = report_of(command.arg("--no-decomp"))?;
            ensure!(other.size == best.size, "{job} gave {:?} and {:?}", best.size, other.size);
            if other.cpu_seconds < best.cpu_seconds {
                best = other;
            }
        }
        Ok(Sample::Graph(best))
    }

    fn command(&self, job: Job) -> Command {
        let mut command = Command::new(if job.case().is_some() {
            worker(job.engine())
        } else {
            eqsat_build().join("eqsat")
        });
        if let Some(case) = job.case() {
            command.args([self.workload_file(case, "rules"), self.workload_file(case, "terms")]);
            command.args(case.iterations.map(|iterations| format!("--iterations={iterations}")));
        }
        match job {
            Job::Plain(case, Engine::Eqsat) if case.folds => command.args(["--analysis=on", "--fold=on"]),
            Job::Plain(case, _) => command.args(case.folds.then_some("--fold")),
            Job::Analyzed(_) => command.arg("--analysis=on"),
            Job::Threaded(_, threads) => command.arg(format!("--threads={threads}")),
            Job::Proving(_) => command.arg("--proofs=on"),
            Job::Corpus(threads) => command
                .args(["simplify", &format!("--threads={threads}"), "--file"])
                .arg(self.shared.join("corpus/expressions.txt")),
        };
        command
    }

    fn workload_file(&self, case: Case, extension: &str) -> PathBuf {
        let name = format!("{}.{extension}", case.workload);
        let own = repository().join("benches/workloads").join(&name);
        if own.exists() { own } else { self.shared.join("workloads").join(name) }
    }
}

fn output_of(command: &mut Command) -> Result<Vec<u8>> {
    let output =
        command.stderr(Stdio::inherit()).output().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed ({})", output.status);
    Ok(output.stdout)
}

fn report_of(worker: &mut Command) -> Result<Measurement> {
    serde_json::from_slice(&output_of(worker)?)
        .with_context(|| format!("cannot read the report of {worker:?}"))
}

fn repository() -> PathBuf {
    Path::new(PEERS).join("../..")
}

/// The folder of the library and the command line, built as their users get them.
pub fn eqsat_build() -> PathBuf {
    repository().join("target/release")
}

pub fn worker(engine: Engine) -> PathBuf {
    match engine {
        Engine::Eqsat => eqsat_build().join("eqsat-worker"),
        peer => Path::new(PEERS).join(format!("target/release/examples/{peer}-worker")),
    }
}

fn compile_worker() -> Command {
    let mut cc = Command::new(env::var_os("CC").unwrap_or_else(|| "cc".into()));
    cc.arg("-O2").arg(Path::new(PEERS).join("eqsat/worker.c")).arg("-I").arg(repository().join("include"));
    cc.arg("-L").arg(eqsat_build()).args(["-Wl,-rpath,$ORIGIN", "-leqsat", "-o"]).arg(worker(Engine::Eqsat));
    cc
}

fn succeed(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}
