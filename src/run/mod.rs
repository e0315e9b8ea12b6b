//! Equality saturation: the runner, its schedulers, limits and reports.

mod iteration;
mod limits;
mod report;
mod runner;
mod scheduler;
mod wave;
mod workers;

pub use limits::{Interrupt, Limits};
pub use report::{IterationReport, Report, RuleReport, StopReason};
pub use runner::Runner;
pub use scheduler::{Allowance, Backoff, BackoffSettings, EveryRule, Scheduler, Turn};
