//! Equality saturation: the runner, its schedulers, limits and reports.

mod apply;
mod interrupt;
mod limits;
mod report;
mod runner;
mod saturation;
mod scheduler;
mod state;
mod turn;
mod wave;

pub use interrupt::Interrupt;
pub use limits::Limits;
pub use report::{IterationReport, Report, RuleReport, StopReason};
pub use runner::Runner;
pub use scheduler::{Allowance, Backoff, BackoffSettings, EveryRule, Scheduler, Turn};
