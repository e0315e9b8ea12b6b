//! The samples taken so far: that they agree, and their medians.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use worker::{Measurement, Size, median};

use crate::job::Job;
use crate::rows::Metric;

/// The outcome of running a job once.
pub enum Sample {
    /// A worker's report.
    Graph(Measurement),
    /// The wall-clock time and the output of a whole process.
    Text { seconds: f64, output: Vec<u8> },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Clock {
    /// Elapsed time
    Wall,
    /// Processor time, which is steadier on a busy machine
    Cpu,
}

pub struct Results {
    clock: Clock,
    /// No list is empty.
    samples: BTreeMap<Job, Vec<Sample>>,
}

impl Results {
    pub fn new(clock: Clock) -> Self {
        Self { clock, samples: BTreeMap::new() }
    }

    /// Adds a sample, unless its result differs from an earlier one for the same input: a time for
    /// different work compares nothing.
    pub fn record(&mut self, job: Job, sample: Sample) -> Result<()> {
        if let Some((other, samples)) = self.samples.iter().find(|(other, _)| other.case() == job.case()) {
            match (&sample, &samples[0]) {
                (Sample::Graph(new), Sample::Graph(old)) if new.size != old.size => {
                    bail!("{job} gave {:?}, but {other} gave {:?}", new.size, old.size)
                }
                (Sample::Text { output: new, .. }, Sample::Text { output: old, .. }) if new != old => {
                    bail!("{job} printed other results than {other}")
                }
                _ => {}
            }
        }
        self.samples.entry(job).or_default().push(sample);
        Ok(())
    }

    pub fn jobs(&self) -> impl Iterator<Item = Job> {
        self.samples.keys().copied()
    }

    /// The size of the graph, if `job` was run and builds one.
    pub fn size(&self, job: Job) -> Option<Size> {
        match &self.samples.get(&job)?[0] {
            Sample::Graph(measurement) => Some(measurement.size),
            Sample::Text { .. } => None,
        }
    }

    /// The median over all samples, if `job` was run and has that metric.
    pub fn median(&self, job: Job, metric: Metric) -> Option<f64> {
        let values = self.samples.get(&job)?.iter().map(|sample| self.value(sample, metric));
        values.collect::<Option<_>>().map(median)
    }

    /// The median of `job` divided by that of `other`.
    pub fn ratio(&self, job: Job, other: Job, metric: Metric) -> Option<f64> {
        Some(self.median(job, metric)? / self.median(other, metric)?)
    }

    fn value(&self, sample: &Sample, metric: Metric) -> Option<f64> {
        let measurement = match sample {
            Sample::Graph(measurement) => measurement,
            Sample::Text { seconds, .. } => return matches!(metric, Metric::WallTime).then_some(*seconds),
        };
        let time = match self.clock {
            Clock::Wall => measurement.seconds,
            Clock::Cpu => measurement.cpu_seconds,
        };
        Some(match metric {
            Metric::Time => time,
            Metric::WallTime => measurement.seconds,
            Metric::TimePerNode => time / measurement.size.nodes as f64,
            Metric::PeakMemory => measurement.peak_mib,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::{Case, Engine};

    const CASE: Case = Case::stopped("example", 3);

    fn graph(seconds: f64, nodes: usize) -> Sample {
        let size = Size { nodes, classes: 1 };
        Sample::Graph(Measurement { seconds, cpu_seconds: seconds, peak_mib: 1.0, size, runs: 1 })
    }

    #[test]
    fn ratios_are_of_medians() {
        let mut results = Results::new(Clock::Wall);
        let (ours, theirs) = (CASE.on(Engine::Eqsat), CASE.on(Engine::Egg));
        for (job, seconds) in [(ours, 90.0), (ours, 1.0), (ours, 2.0), (theirs, 5.0), (theirs, 7.0)] {
            results.record(job, graph(seconds, 10)).unwrap();
        }
        assert_eq!(results.ratio(theirs, ours, Metric::Time), Some(3.0));
        assert_eq!(results.ratio(CASE.on(Engine::Egglog), ours, Metric::Time), None);
    }

    #[test]
    fn different_results_for_one_input_are_refused() {
        let mut results = Results::new(Clock::Wall);
        results.record(CASE.on(Engine::Egg), graph(1.0, 10)).unwrap();
        results.record(Case::stopped("example", 4).on(Engine::Egg), graph(1.0, 11)).unwrap();
        assert!(results.record(Job::Threaded(CASE, 2), graph(1.0, 11)).is_err());

        let text = |output: &str| Sample::Text { seconds: 1.0, output: output.into() };
        results.record(Job::Corpus(1), text("x")).unwrap();
        assert!(results.record(Job::Corpus(2), text("y")).is_err());
    }
}
