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

/// The terms that the search for an order of variables may visit for each node of the program.
const ORDERING_WORK_FOR_EACH: usize = 35;
/// The most terms that it may visit, however large the program.
const MAX_ORDERING_WORK: usize = 2_000_000;
/// The most forms that are annealed.
const MAX_FORMS: usize = 4;
/// A form that costs more than this many times the best is not annealed, since that seldom makes up the difference.
const MAX_HANDICAP: f64 = 1.5;
/// The attempts to rewrite each node when a form is first annealed.
const FIRST_SWEEPS: usize = 32;
/// Those attempts in each later round, which anneals only the cheapest form.
const ROUND_SWEEPS: usize = 48;
/// The heat at which a form is first annealed.
const FIRST_HEAT: f64 = 0.05;
/// The heats of the rounds in turn. Small models gain from a hot round, which spoils a long polynomial; mixing undoes
/// the harm, and a cool round then finds what is near.
const ROUND_HEATS: [f64; 2] = [0.3, 0.02];
/// A program with more nodes gets fewer sweeps, so that its time grows more slowly than its size.
const FULL_EFFORT_NODES: usize = 10_000;
/// A program with more nodes than this gets half the forms, and its sums are regrouped only once. Its graphs no longer
/// fit a cache, and each form takes some tens of megabytes.
const LARGE_NODES: usize = 30_000;
/// The share of the time, in percent, that is typically gone when each stage begins.
const PERCENT_BEFORE_HORNER: usize = 5;
const PERCENT_BEFORE_ANNEALING: usize = 30;
const PERCENT_BEFORE_ROUNDS: usize = 45;

/// Hears the share of the work that is done, in percent, and the lowest cost so far.
pub(super) type Report<'a> = &'a mut dyn FnMut(usize, f64) -> ControlFlow<()>;

/// One of the equal programs that a search holds.
pub(super) struct Form {
    cost: f64,
    dag: Dag,
}

pub(super) struct Search<'a> {
    pub context: &'a Context<'a>,
    pub workers: &'a Workers,
    /// What the best form must pass, unless the search is over the reals.
    pub screen: Option<&'a Screen>,
    pub report: Report<'a>,
    pub rounds: usize,
    /// The most nodes that the forms may have together.
    pub room: usize,
    /// Cheapest first.
    pub forms: Vec<Form>,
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
        let size = self.forms[0].dag.len();
        let sweeps =
            |full: usize| (full as f64 * (FULL_EFFORT_NODES as f64 / size as f64).sqrt().min(1.0)) as usize;

        if self.proceed(0) {
            let split = split_calls(context, &self.forms[0].dag).map(|split| merged(&split));
            let starts = self.forms.drain(..).map(|start| start.dag).chain(split).collect();
            self.admit(self.each(starts, |start| drop_idle_angles(context, start)));
        }
        if self.proceed(PERCENT_BEFORE_HORNER) {
            self.admit(self.horner_forms(size));
        }
        if self.proceed(PERCENT_BEFORE_ANNEALING) {
            let limit = self.forms[0].cost * MAX_HANDICAP;
            let forms = self.forms.iter().filter(|form| form.cost <= limit).take(form_count(size));
            let polished = self.each(forms.collect(), |form| {
                polish(context, &with_shared_sums(context, &form.dag), sweeps(FIRST_SWEEPS), FIRST_HEAT, 0)
            });
            self.forms.truncate(1);
            self.admit(polished);
        }
        self.mix()?;
        for round in 0..self.rounds {
            if !self.proceed(PERCENT_BEFORE_ROUNDS + (100 - PERCENT_BEFORE_ROUNDS) * round / self.rounds) {
                break;
            }
            let heat = ROUND_HEATS[round % ROUND_HEATS.len()];
            let best = &self.forms[0].dag;
            let best = if size > LARGE_NODES { Cow::Borrowed(best) } else { with_shared_sums(context, best) };
            self.admit(vec![polish(context, &best, sweeps(ROUND_SWEEPS), heat, round as u64 + 1)]);
            self.mix()?;
        }
        Ok(self.forms.swap_remove(0).dag)
    }

    /// Horner forms: by several expansions of the best start, and by one of each other start.
    fn horner_forms(&self, size: usize) -> Vec<Dag> {
        let (context, others) = (self.context, self.forms.iter().skip(1));
        let stop = || context.is_stopped();
        let jobs = Expansion::ALL
            .into_iter()
            .take(form_count(size))
            .map(|expansion| (&self.forms[0].dag, expansion));
        let jobs = jobs.chain(others.map(|start| (&start.dag, Expansion::Unshared)));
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
            let chosen = choose(self.context, &self.forms.iter().map(|form| &form.dag).collect::<Vec<_>>())?;
            self.admit(vec![merge_equal_nodes(self.context, &chosen)]);
        }
        Ok(())
    }

    /// Adds forms. Two of the same cost and size are taken for the same. The cheapest stays whatever the room.
    fn admit(&mut self, forms: Vec<Dag>) {
        self.forms.extend(forms.into_iter().map(|dag| Form { cost: self.context.cost(&dag), dag }));
        self.forms.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if let Some(screen) = self.screen {
            self.screen_cheapest(screen);
        }
        self.forms.dedup_by_key(|form| (form.cost, form.dag.len()));
        if self.forms.iter().map(|form| form.dag.len()).sum::<usize>() > self.room {
            self.context.stop(StopReason::NodeLimit);
        }
    }

    /// Mends forms until the cheapest has passed the screen. The others may wait until they, or their parts, come first.
    fn screen_cheapest(&mut self, screen: &Screen) {
        let mut have_passed = vec![false; self.forms.len()];
        while !have_passed[0] && self.forms[0].dag != self.screened {
            let form = self.forms.remove(0).dag;
            have_passed.remove(0);
            let mended = mend(self.context, screen, form, &self.screened);
            let cost = self.context.cost(&mended);
            let place = self.forms.partition_point(|other| other.cost < cost);
            self.forms.insert(place, Form { cost, dag: mended });
            have_passed.insert(place, true);
        }
        self.screened.clone_from(&self.forms[0].dag);
    }

    /// Reports progress, and says whether to go on.
    fn proceed(&mut self, percent: usize) -> bool {
        if !self.context.is_stopped() && (self.report)(percent, self.forms[0].cost).is_break() {
            self.context.stop(StopReason::Hook);
        }
        !self.context.is_stopped() && self.forms[0].cost > 0.0
    }

    /// Does `work` on all items in parallel, and gives the results in the order of the items.
    fn each<T: Send, R: Send>(&self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        let mut jobs: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        self.workers.for_each_while(&mut jobs, |(item, result)| *result = item.take().map(&work), || ());
        jobs.into_iter().filter_map(|(_, result)| result).collect()
    }
}

/// How many forms are made and annealed for a program of `size` nodes.
fn form_count(size: usize) -> usize {
    if size > LARGE_NODES { MAX_FORMS / 2 } else { MAX_FORMS }
}

/// The program with its sums regrouped to share pairs of terms, if that is cheaper.
fn with_shared_sums<'a>(context: &Context<'_>, dag: &'a Dag) -> Cow<'a, Dag> {
    let regrouped = share_partial_sums(dag).map(|regrouped| merge_equal_nodes(context, &regrouped));
    regrouped
        .filter(|regrouped| context.cost(regrouped) < context.cost(dag))
        .map_or(Cow::Borrowed(dag), Cow::Owned)
}

/// Anneals a program, and then calls the sines and cosines of sums that it has multiplied out, where that is cheaper.
fn polish(context: &Context<'_>, dag: &Dag, sweeps: usize, heat: f64, seed: u64) -> Dag {
    let annealed = anneal(context, dag, sweeps, heat, seed);
    contract_angles(context, &annealed).unwrap_or(annealed)
}
