//! What a handle of options holds, and how that sets up the engine.

use std::collections::{BTreeMap, HashSet};
use std::ffi::c_void;
use std::sync::Arc;

use eqsat_engine::extract::IlpOptions;
use eqsat_engine::run::{Backoff, BackoffSettings};
use eqsat_engine::{Error, ErrorKind, Result};

use super::callback::Callback;
use super::error::eqsat_status;
use super::graph::{Functions, Hosted, eqsat_egraph, eqsat_id};
use super::handle::{Versioned, borrow_optional, handle_type};
use crate::theory::{Options, Rules, Schedule};

/// Settings for making a graph, running, simplifying and exact extraction. Each call reads those that concern it.
#[derive(Default)]
pub struct eqsat_options(pub(super) Versioned<Settings>);
handle_type!(eqsat_options, 7);

/// The library's options, and what only a host behind the ABI can give.
#[derive(Clone, Default)]
pub(super) struct Settings {
    pub(super) options: Options,
    /// These are kept apart from the schedule, because the setters work in any order.
    pub(super) backoff: Option<BackoffSettings>,
    pub(super) backoff_by_rule: BTreeMap<String, BackoffSettings>,
    pub(super) goals: Vec<[eqsat_id; 2]>,
    pub(super) hook: Option<Callback<Hook>>,
    pub(super) progress: Option<Callback<Progress>>,
    pub(super) analysis: Option<Callback<Functions>>,
}

type Hook = unsafe extern "C-unwind" fn(*mut c_void, *mut eqsat_egraph, usize, *mut bool) -> eqsat_status;
type Progress = unsafe extern "C-unwind" fn(*mut c_void, usize, *mut bool) -> eqsat_status;

/// The settings that the caller means, which for NULL are the defaults.
pub(super) unsafe fn settings(options: *const eqsat_options) -> Result<Arc<Settings>> {
    Ok(borrow_optional(options)?.map_or_else(Arc::default, |options| options.0.current()))
}

impl Settings {
    /// The options, with the backoff settings for these rules.
    pub(super) fn options_for(&self, rules: &Rules<Hosted>) -> Result<Options> {
        let mut options = self.options.clone();
        if matches!(options.schedule, Schedule::Simple)
            || (self.backoff.is_none() && self.backoff_by_rule.is_empty())
        {
            return Ok(options);
        }
        let mut backoff = Backoff::new(self.backoff.unwrap_or_default());
        let names: HashSet<&str> = rules.compiled()?.rules().iter().map(|rule| rule.name()).collect();
        for (name, &settings) in &self.backoff_by_rule {
            if !names.contains(name.as_str()) {
                let message =
                    format!("the options have backoff settings for `{name}`, but no rule has that name");
                return Err(Error::new(ErrorKind::NotFound, message));
            }
            backoff = backoff.with_rule(name, settings);
        }
        options.schedule = Schedule::Backoff(backoff);
        Ok(options)
    }

    pub(super) fn ilp_options(&self) -> IlpOptions {
        let mut options = IlpOptions::default();
        options.time_limit = self.options.time_limit.or(options.time_limit);
        options.interrupt = self.options.interrupt.clone();
        options
    }
}
