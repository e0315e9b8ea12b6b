//! Runs the same workloads on eqsat, egg and egglog, side by side.

mod job;
mod launch;
mod plot;
mod results;
mod rows;
mod sums;
mod tables;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;

use job::{Case, Engine, Job};
use launch::Launcher;
use results::{Clock, Results};
use rows::Row;

/// Runs the same workloads on eqsat, egg and egglog, checks that they build graphs of the same size,
/// and prints the median times as Markdown.
#[derive(Parser)]
struct Arguments {
    /// The rows to run: names from --list, `own` or `public`; `taso` also selects `taso-3` [default: all]
    rows: Vec<String>,
    /// Print the names of the rows, and stop
    #[arg(long)]
    list: bool,
    /// In place of the rows, prove long sums equal in any order
    #[arg(long, conflicts_with_all = ["rows", "list", "plot"])]
    sums: bool,
    /// The engines to run
    #[arg(long, value_delimiter = ',', default_value = "eqsat,egg,egglog")]
    engines: Vec<Engine>,
    /// How many processes each median is over
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// What times are measured by; rows about threads always use the wall clock
    #[arg(long, default_value = "wall")]
    clock: Clock,
    /// Also run `calculus` (or else `polynomial`) to each iteration, and plot time against size
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// The folder of public workloads [default: `shared`, beside the repository]
    #[arg(long, value_name = "DIR")]
    shared: Option<PathBuf>,
}

/// The rows that `wanted` names, in the table's order.
fn select(wanted: &[String], has_public_workloads: bool) -> Result<Vec<Row>> {
    let selects = |name: &str, group: &str, row: &Row| {
        name == group
            || row.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let mut rows: Vec<(&str, Row)> = rows::own().into_iter().map(|row| ("own", row)).collect();
    if has_public_workloads {
        rows.splice(0..0, rows::public().into_iter().map(|row| ("public", row)));
    } else {
        eprintln!("note: the public workloads are absent (see --shared), so only the project's own can run");
    }
    if let Some(name) = wanted.iter().find(|name| !rows.iter().any(|(group, row)| selects(name, group, row)))
    {
        bail!("there is no row `{name}`; --list names them");
    }
    rows.retain(|(group, row)| wanted.is_empty() || wanted.iter().any(|name| selects(name, group, row)));
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}

/// Every engine at each iteration on the way to `last`.
fn growth(last: Case) -> impl Iterator<Item = Job> {
    let cases =
        (1..=last.iterations.unwrap_or(0)).map(move |iterations| Case::stopped(last.workload, iterations));
    cases.flat_map(|case| Engine::ALL.map(|engine| case.on(engine)))
}

fn measure(jobs: &BTreeSet<Job>, launcher: &Launcher, arguments: &Arguments) -> Result<Results> {
    let mut results = Results::new(arguments.clock);
    // Each round runs every job, and the engines of one case in a row, so that a slow spell of the
    // machine falls on all of them alike.
    for round in 1..=arguments.repeats {
        for &job in jobs {
            eprintln!("round {round} of {}: {job}", arguments.repeats);
            results.record(job, launcher.run(job)?)?;
        }
    }
    Ok(results)
}

fn run(arguments: &Arguments) -> Result<()> {
    if arguments.sums {
        return sums::compare(&arguments.engines, arguments.repeats);
    }
    let launcher = Launcher::new(arguments.shared.clone());
    let rows = select(&arguments.rows, launcher.has_public_workloads())?;
    if arguments.list {
        rows.iter().for_each(|row| println!("{}", row.name));
        return Ok(());
    }

    let plotted = rows::plotted(launcher.has_public_workloads());
    let mut jobs: BTreeSet<Job> = rows.iter().flat_map(|row| &row.jobs).copied().collect();
    if arguments.plot.is_some() {
        jobs.extend(growth(plotted));
    }
    jobs.retain(|job| arguments.engines.contains(&job.engine()));
    ensure!(!jobs.is_empty(), "none of these rows runs on these engines");

    Launcher::build(&jobs.iter().map(|job| job.engine()).collect())?;
    let results = measure(&jobs, &launcher, arguments)?;
    print!("{}{}", tables::engines(&rows, &results), tables::goals(&rows, &results));
    if let Some(path) = &arguments.plot {
        plot::draw(path, plotted.workload, &results)
            .with_context(|| format!("cannot draw {}", path.display()))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
