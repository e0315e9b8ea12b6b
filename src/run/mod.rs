//! Equality saturation: the runner, its schedulers, limits and reports.

mod apply;
mod iteration;
mod limits;
mod pass;
mod report;
mod runner;
mod scheduler;
mod state;
mod wave;

pub use limits::{Interrupt, Limits};
pub use report::{IterationReport, Report, RuleReport, StopReason};
pub use runner::Runner;
pub use scheduler::{Allowance, Backoff, BackoffSettings, EveryRule, Scheduler, Turn};
