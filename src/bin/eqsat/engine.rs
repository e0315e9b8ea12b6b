//! The options that bound and steer a run.

use std::time::Duration;

use clap::{Args, ValueEnum, value_parser};
use eqsat::math::{Schedule, Simplifier};
use eqsat::run::EveryRule;
use eqsat::{Limits, Runner};

#[derive(Args)]
#[command(next_help_heading = "Engine")]
pub struct Engine {
    /// The most iterations; 0 lifts the limit
    #[arg(long, global = true, value_name = "N")]
    iter_limit: Option<usize>,
    /// The most e-nodes in a graph; 0 lifts the limit
    #[arg(long, global = true, value_name = "N")]
    node_limit: Option<usize>,
    /// The longest time for a graph; 0 lifts the limit
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// The most memory for a graph; 0 lifts the limit
    #[arg(long, global = true, value_name = "MB")]
    memory_limit: Option<usize>,
    /// Whether rules that match too often are held back
    #[arg(long, global = true, default_value = "backoff")]
    scheduler: Scheduler,
    /// The number of threads; 0 is one for each core
    #[arg(long, global = true, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(..=1024))]
    threads: u16,
    /// Do no arithmetic on constants
    #[arg(long, global = true)]
    no_fold: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Scheduler {
    Backoff,
    Simple,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse::<f64>() {
        Ok(0.0) => Ok(Duration::ZERO),
        // A limit too short to represent must not become the zero that lifts it.
        Ok(seconds) if seconds > 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX).max(Duration::from_nanos(1)))
        }
        _ => Err("expected a number of seconds that is not negative, such as 10 or 0.5"),
    }
}

/// The limit that an option sets, which is none for zero.
pub fn unless_zero<T: Default + PartialEq>(limit: T) -> Option<T> {
    (limit != T::default()).then_some(limit)
}

impl Engine {
    pub fn folds(&self) -> bool {
        !self.no_fold
    }

    pub fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads.into(),
        }
    }

    pub fn time_limit_or(&self, default: Option<Duration>) -> Option<Duration> {
        self.time_limit.map_or(default, unless_zero)
    }

    fn memory_bytes(&self) -> Option<usize> {
        self.memory_limit.and_then(unless_zero).map(|megabytes| megabytes.saturating_mul(1 << 20))
    }

    pub fn runner(&self) -> Runner {
        let defaults = Limits::default();
        let limits = defaults
            .with_iterations(self.iter_limit.map_or(defaults.iterations, unless_zero))
            .with_nodes(self.node_limit.map_or(defaults.nodes, unless_zero))
            .with_time(self.time_limit_or(defaults.time))
            .with_memory(self.memory_bytes());
        let runner = Runner::new().with_limits(limits).with_threads(self.threads());
        if self.scheduler == Scheduler::Simple { runner.with_scheduler(EveryRule) } else { runner }
    }

    /// A simplifier that chooses for itself each limit that was not given.
    pub fn simplifier(&self) -> Simplifier {
        let mut simplifier = Simplifier::new()
            .with_time_limit(self.time_limit_or(None))
            .with_memory_limit(self.memory_bytes())
            .with_fold(self.folds())
            .with_threads(self.threads());
        if let Some(limit) = self.iter_limit {
            simplifier = simplifier.with_iteration_limit(unless_zero(limit));
        }
        if let Some(limit) = self.node_limit {
            simplifier = simplifier.with_node_limit(unless_zero(limit));
        }
        if self.scheduler == Scheduler::Simple {
            simplifier.with_schedule(Schedule::Simple)
        } else {
            simplifier
        }
    }
}
