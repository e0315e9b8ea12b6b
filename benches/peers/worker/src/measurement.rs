//! Timing an engine from inside its process.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};

use crate::{Task, read_file};

/// An engine that has parsed its workload. Only [`saturate`](Self::saturate) is timed.
pub trait Engine {
    /// The e-graph, with whatever else a run needs.
    type Graph;

    /// Makes an e-graph with no terms. An engine that compiles rules for each graph does so here.
    fn empty_graph(&self) -> Result<Self::Graph>;

    /// Adds the terms, and runs the rules until saturation or the iteration limit.
    fn saturate(&self, graph: Self::Graph, iteration_limit: usize) -> Result<Self::Graph>;

    /// Counts what the run left.
    fn size(&self, graph: &Self::Graph) -> Result<Size>;
}

/// The size of a rebuilt e-graph, which is the same for every correct engine.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub struct Size {
    /// Distinct canonical e-nodes.
    pub nodes: usize,
    /// E-classes.
    pub classes: usize,
}

/// What a worker prints.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Measurement {
    /// Wall-clock time of a run, by the median.
    pub seconds: f64,
    /// User and system time of a run over all threads, by the median.
    pub cpu_seconds: f64,
    /// The process's peak resident memory at the end of the first run.
    pub peak_mib: f64,
    /// The size of the e-graph.
    #[serde(flatten)]
    pub size: Size,
    /// How many runs the medians are over.
    pub runs: usize,
}

/// Runs `task` on `engine`, several times over if it is short.
pub fn measure(engine: &impl Engine, task: &Task) -> Result<Measurement> {
    let began = Instant::now();
    let (mut wall_times, mut cpu_times) = (Vec::new(), Vec::new());
    let mut first_run: Option<(f64, Size)> = None;
    loop {
        let graph = engine.empty_graph()?;
        let (wall_start, cpu_start) = (Instant::now(), cpu_seconds());
        let graph = engine.saturate(graph, task.iteration_limit())?;
        wall_times.push(wall_start.elapsed().as_secs_f64());
        cpu_times.push(cpu_seconds() - cpu_start);

        // Counting may allocate, and later runs may fragment the heap: neither belongs in the peak.
        let peak_mib = first_run.map_or_else(peak_resident_mib, |(peak, _)| Ok(peak))?;
        let size = engine.size(&graph)?;
        let (_, first_size) = *first_run.get_or_insert((peak_mib, size));
        ensure!(size == first_size, "one run gave {first_size:?} and another {size:?}");

        if began.elapsed() >= Duration::from_millis(task.repeat_for) {
            let runs = wall_times.len();
            return Ok(Measurement {
                seconds: median(wall_times),
                cpu_seconds: median(cpu_times),
                peak_mib,
                size,
                runs,
            });
        }
    }
}

/// The median of `values`, which must not be empty.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

fn cpu_seconds() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

// `getrusage` would do on other systems too, but its peak starts from that of the parent process.
fn peak_resident_mib() -> Result<f64> {
    let status = read_file(Path::new("/proc/self/status")).context("measuring memory needs Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kib: f64 = peak.context("/proc/self/status gives no peak memory")?.trim().parse()?;
    Ok(kib / 1024.0)
}
