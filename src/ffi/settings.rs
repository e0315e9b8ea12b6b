//! What a handle of options holds, and how that sets up the engine.

use std::collections::{BTreeMap, HashSet};
use std::ffi::c_void;
use std::sync::Arc;
use std::time::Duration;

use super::access::eqsat_egraph;
use super::analysis::Functions;
use super::callback::Callback;
use super::egraph::eqsat_id;
use super::error::eqsat_status;
use super::handle::{Versioned, borrow_optional, handle_type};
use super::rule_list::RuleList;
use crate::extract::IlpOptions;
use crate::math::{Assumptions, Schedule, Simplifier};
use crate::run::{Backoff, BackoffSettings, EveryRule};
use crate::{Error, ErrorKind, Interrupt, Limits, Result, Runner};

/// Settings for making a graph, running, simplifying and exact extraction. Each call reads those that concern it.
#[derive(Default)]
pub struct eqsat_options(pub(super) Versioned<Settings>);
handle_type!(eqsat_options, 7);

#[derive(Clone)]
pub(super) struct Settings {
    /// For these three limits, the outer `None` leaves the default of the call, and the inner lifts the limit.
    pub(super) iteration_limit: Option<Option<usize>>,
    pub(super) node_limit: Option<Option<usize>>,
    pub(super) time_limit: Option<Option<Duration>>,
    pub(super) memory_limit: Option<usize>,
    pub(super) threads: usize,
    pub(super) backs_off: bool,
    pub(super) backoff: Option<BackoffSettings>,
    pub(super) backoff_by_rule: BTreeMap<String, BackoffSettings>,
    pub(super) fold: bool,
    pub(super) proofs: bool,
    pub(super) shares_graph: bool,
    pub(super) assumptions: Assumptions,
    pub(super) goals: Vec<[eqsat_id; 2]>,
    pub(super) interrupt: Interrupt,
    pub(super) hook: Option<Callback<Hook>>,
    pub(super) progress: Option<Callback<Progress>>,
    pub(super) analysis: Option<Callback<Functions>>,
}

type Hook = unsafe extern "C" fn(*mut c_void, *mut eqsat_egraph, usize, *mut bool) -> eqsat_status;
type Progress = unsafe extern "C" fn(*mut c_void, usize, *mut bool) -> eqsat_status;

impl Default for Settings {
    fn default() -> Self {
        Self {
            iteration_limit: None,
            node_limit: None,
            time_limit: None,
            memory_limit: None,
            threads: 1,
            backs_off: true,
            backoff: None,
            backoff_by_rule: BTreeMap::new(),
            fold: true,
            proofs: false,
            shares_graph: false,
            assumptions: Assumptions::default(),
            goals: Vec::new(),
            interrupt: Interrupt::new(),
            hook: None,
            progress: None,
            analysis: None,
        }
    }
}

/// The settings that the caller means, which for NULL are the defaults.
pub(super) unsafe fn settings(options: *const eqsat_options) -> Result<Arc<Settings>> {
    Ok(borrow_optional(options)?.map_or_else(Arc::default, |options| options.0.current()))
}

impl Settings {
    fn backoff(&self, rules: &RuleList) -> Result<Backoff> {
        let mut backoff = Backoff::new(self.backoff.unwrap_or_default());
        if self.backoff_by_rule.is_empty() {
            return Ok(backoff);
        }
        let names: HashSet<&str> = rules.for_graphs()?.rules().iter().map(|rule| rule.name()).collect();
        for (name, &settings) in &self.backoff_by_rule {
            if !names.contains(name.as_str()) {
                let message =
                    format!("the options have backoff settings for `{name}`, but no rule has that name");
                return Err(Error::new(ErrorKind::NotFound, message));
            }
            backoff = backoff.with_rule(name, settings);
        }
        Ok(backoff)
    }

    /// Gives a runner a scheduler that remembers nothing.
    pub(super) fn schedule(&self, runner: Runner, rules: &RuleList) -> Result<Runner> {
        Ok(if self.backs_off {
            runner.with_scheduler(self.backoff(rules)?)
        } else {
            runner.with_scheduler(EveryRule)
        })
    }

    pub(super) fn limit(&self, runner: Runner) -> Runner {
        let defaults = Limits::default();
        let limits = defaults
            .with_iterations(self.iteration_limit.unwrap_or(defaults.iterations))
            .with_nodes(self.node_limit.unwrap_or(defaults.nodes))
            .with_time(self.time_limit.unwrap_or(defaults.time))
            .with_memory(self.memory_limit);
        runner.with_limits(limits).with_threads(self.threads).with_interrupt(self.interrupt.clone())
    }

    pub(super) fn simplifier(&self, rules: &RuleList) -> Result<Simplifier> {
        let schedule = if !self.backs_off {
            Schedule::Simple
        } else if self.backoff.is_none() && self.backoff_by_rule.is_empty() {
            Schedule::Automatic
        } else {
            Schedule::Backoff(self.backoff(rules)?)
        };
        let mut simplifier = rules
            .simplifier()?
            .with_assumptions(self.assumptions.clone())
            .with_time_limit(self.time_limit.flatten())
            .with_memory_limit(self.memory_limit)
            .with_schedule(schedule)
            .with_fold(self.fold)
            .with_threads(self.threads)
            .with_shared_graph(self.shares_graph)
            .with_interrupt(self.interrupt.clone());
        if let Some(limit) = self.iteration_limit {
            simplifier = simplifier.with_iteration_limit(limit);
        }
        if let Some(limit) = self.node_limit {
            simplifier = simplifier.with_node_limit(limit);
        }
        Ok(simplifier)
    }

    pub(super) fn ilp_options(&self) -> IlpOptions {
        let time_limit = self.time_limit.unwrap_or(IlpOptions::default().time_limit);
        IlpOptions { time_limit, interrupt: Some(self.interrupt.clone()) }
    }
}
