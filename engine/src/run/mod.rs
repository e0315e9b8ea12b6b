//! Equality saturation: the runner, its schedulers, limits and reports.

mod apply;
mod backtracking;
mod interrupt;
mod limits;
mod progress;
mod report;
mod restart;
mod runner;
mod saturation;
mod scheduler;
mod state;
mod steering;
mod turn;
mod wave;

pub use interrupt::Interrupt;
pub use limits::Limits;
pub use report::{IterationReport, Report, RuleReport, StopReason};
pub use runner::Runner;
pub use scheduler::{Allowance, Backoff, BackoffSettings, EveryRule, Scheduler, Turn};
pub use steering::Steering;
