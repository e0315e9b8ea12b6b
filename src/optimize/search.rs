//! The order of the optimizer's steps, and how much work each one gets.
//!
//! Work is counted and never timed, and each job has a seed of its own, so the result is the same on any machine and
//! any number of threads.

use std::borrow::Cow;
use std::ops::ControlFlow;

use eqsat_engine::workers::Workers;
use eqsat_engine::{Result, StopReason};

use super::anneal::anneal;
use super::choose::choose;
use super::context::Context;
use super::contract::contract_angles;
use super::dag::Dag;
use super::forms::{Draft, Expansion};
use super::mend::mend;
use super::merge::merge_equal_nodes;
use super::powers::relate_powers;
use super::split::split_calls;
use super::sums::share_partial_sums;
use super::symmetry::drop_idle_angles;
use crate::accuracy::Screen;

/// The terms that the search for an order of variables may visit for each node of the program, and in all.
const ORDERING_WORK_FOR_EACH: usize = 35;
const MAX_ORDERING_WORK: usize = 2_000_000;
/// The most forms that are annealed. Annealing seldom makes up for a start that is dearer than the best by half.
const MAX_FORMS: usize = 4;
const MAX_HANDICAP: f64 = 1.5;
/// The attempts on each node: for a form alone, and in each round for the best of all.
const FIRST_SWEEPS: usize = 32;
const ROUND_SWEEPS: usize = 48;
/// The heat at which a form is first annealed, and those of the rounds in turn. Small models gain from a hot round,
/// which spoils a long polynomial; mixing undoes the harm, and a cool round then finds what is near.
const FIRST_HEAT: f64 = 0.05;
const ROUND_HEATS: [f64; 2] = [0.3, 0.02];
/// A program with more nodes gets fewer sweeps, so that its time grows more slowly than its size.
const FULL_EFFORT_NODES: usize = 10_000;
/// A program with more nodes than this gets half the forms, and its sums are regrouped only once. Its graphs no longer
/// fit a cache, and each form takes some tens of megabytes.
const LARGE_NODES: usize = 30_000;
/// The share of the time, in percent, that is gone after each stage before the rounds.
const STAGE_ENDS: [usize; 3] = [5, 30, 45];

/// Hears the share of the work that is done, in percent, and the lowest cost so far.
pub(super) type Report<'a> = &'a mut dyn FnMut(usize, f64) -> ControlFlow<()>;

pub(super) struct Search<'a> {
    pub context: &'a Context<'a>,
    pub workers: &'a Workers,
    /// What the best form must pass, unless the search is over the reals.
    pub screen: Option<&'a Screen>,
    pub report: Report<'a>,
    pub rounds: usize,
    /// The most nodes that the forms may have together.
    pub room: usize,
    /// Equal programs with their costs, cheapest first.
    pub forms: Vec<(f64, Dag)>,
    /// With a screen, the last form that was the cheapest and passed it.
    pub screened: Dag,
}

impl Search<'_> {
    /// The cheapest program that is found from `starts`, which are equal. The first is the input's own form.
    pub fn run(mut self, starts: Vec<Dag>) -> Result<Dag> {
        let context = self.context;
        let merged = |dag: &Dag| merge_equal_nodes(context, dag);
        if self.screen.is_some() {
            self.screened = starts[0].clone();
        }
        self.admit(starts.iter().map(|start| merged(&relate_powers(context, merged(start)))).collect());
        drop(starts);
        let size = self.forms[0].1.len();
        let sweeps =
            |full: usize| (full as f64 * (FULL_EFFORT_NODES as f64 / size as f64).sqrt().min(1.0)) as usize;

        if self.proceed(0) {
            let split = split_calls(context, &self.forms[0].1).map(|split| merged(&split));
            let starts = self.forms.drain(..).map(|(_, start)| start).chain(split).collect();
            self.admit(self.each(starts, |start| drop_idle_angles(context, start)));
        }
        if self.proceed(STAGE_ENDS[0]) {
            self.admit(self.reshaped(size));
        }
        if self.proceed(STAGE_ENDS[1]) {
            let limit = self.forms[0].0 * MAX_HANDICAP;
            let forms = self.forms.iter().filter(|form| form.0 <= limit).take(form_count(size));
            let polished = self.each(forms.collect(), |(_, form)| {
                polish(context, &with_shared_sums(context, form), sweeps(FIRST_SWEEPS), FIRST_HEAT, 0)
            });
            self.forms.truncate(1);
            self.admit(polished);
        }
        self.mix()?;
        for round in 0..self.rounds {
            if !self.proceed(STAGE_ENDS[2] + (100 - STAGE_ENDS[2]) * round / self.rounds) {
                break;
            }
            let heat = ROUND_HEATS[round % ROUND_HEATS.len()];
            let best = &self.forms[0].1;
            let best = if size > LARGE_NODES { Cow::Borrowed(best) } else { with_shared_sums(context, best) };
            self.admit(vec![polish(context, &best, sweeps(ROUND_SWEEPS), heat, round as u64 + 1)]);
            self.mix()?;
        }
        Ok(self.forms.swap_remove(0).1)
    }

    /// Horner forms: by several expansions of the best start, and by one of each other start.
    fn reshaped(&self, size: usize) -> Vec<Dag> {
        let (context, others) = (self.context, self.forms.iter().skip(1));
        let stop = || context.is_stopped();
        let jobs =
            Expansion::ALL.into_iter().take(form_count(size)).map(|expansion| (&self.forms[0].1, expansion));
        let jobs = jobs.chain(others.map(|(_, start)| (start, Expansion::Unshared)));
        let drafts = self.each(jobs.collect(), |(start, expansion)| Draft::new(start, expansion, &stop));
        let mut drafts: Vec<Draft> = drafts.into_iter().flatten().collect();
        drafts.sort_by_key(Draft::estimate);
        drafts.dedup_by_key(|draft| draft.estimate());
        let work = (ORDERING_WORK_FOR_EACH * size).min(MAX_ORDERING_WORK);
        drafts.truncate(form_count(size));
        let forms = self.each(drafts, |draft| Some(merge_equal_nodes(context, &draft.finish(work, &stop)?)));
        forms.into_iter().flatten().collect()
    }

    /// Adds the extractor's choice among the nodes of the cheapest forms.
    fn mix(&mut self) -> Result<()> {
        self.forms.truncate(MAX_FORMS + 1);
        if self.forms.len() > 1 && !self.context.is_stopped() {
            let chosen = choose(self.context, &self.forms.iter().map(|(_, form)| form).collect::<Vec<_>>())?;
            self.admit(vec![merge_equal_nodes(self.context, &chosen)]);
        }
        Ok(())
    }

    /// Adds forms. Two of the same cost and size are taken for the same. The cheapest stays whatever the room.
    fn admit(&mut self, forms: Vec<Dag>) {
        self.forms.extend(forms.into_iter().map(|form| (self.context.cost(&form), form)));
        self.forms.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some(screen) = self.screen {
            self.screen_cheapest(screen);
        }
        self.forms.dedup_by_key(|(cost, form)| (*cost, form.len()));
        if self.forms.iter().map(|(_, form)| form.len()).sum::<usize>() > self.room {
            self.context.stop(StopReason::NodeLimit);
        }
    }

    /// Mends forms until the cheapest has passed the screen. The others may wait until they, or their parts, come first.
    fn screen_cheapest(&mut self, screen: &Screen) {
        let mut have_passed = vec![false; self.forms.len()];
        while !have_passed[0] && self.forms[0].1 != self.screened {
            let (_, form) = self.forms.remove(0);
            have_passed.remove(0);
            let mended = mend(self.context, screen, form, &self.screened);
            let cost = self.context.cost(&mended);
            let place = self.forms.partition_point(|other| other.0 < cost);
            self.forms.insert(place, (cost, mended));
            have_passed.insert(place, true);
        }
        self.screened.clone_from(&self.forms[0].1);
    }

    /// Reports progress, and says whether to go on.
    fn proceed(&mut self, percent: usize) -> bool {
        if !self.context.is_stopped() && (self.report)(percent, self.forms[0].0).is_break() {
            self.context.stop(StopReason::Hook);
        }
        !self.context.is_stopped() && self.forms[0].0 > 0.0
    }

    fn each<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let mut jobs: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        self.workers.for_each_while(&mut jobs, |(item, result)| *result = item.take().map(&work), || ());
        jobs.into_iter().filter_map(|(_, result)| result).collect()
    }
}

fn form_count(size: usize) -> usize {
    if size > LARGE_NODES { MAX_FORMS / 2 } else { MAX_FORMS }
}

fn with_shared_sums<'a>(context: &Context<'_>, dag: &'a Dag) -> Cow<'a, Dag> {
    let regrouped = share_partial_sums(dag).map(|regrouped| merge_equal_nodes(context, &regrouped));
    regrouped
        .filter(|regrouped| context.cost(regrouped) < context.cost(dag))
        .map_or(Cow::Borrowed(dag), Cow::Owned)
}

fn polish(context: &Context<'_>, dag: &Dag, sweeps: usize, heat: f64, seed: u64) -> Dag {
    let annealed = anneal(context, dag, sweeps, heat, seed);
    contract_angles(context, &annealed).unwrap_or(annealed)
}
