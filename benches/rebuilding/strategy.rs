//! One loop of equality saturation, with the moment of rebuilding as its only parameter.
//!
//! A runner applies matches as it finds them, so its conditions would see the two strategies' graphs differ
//! within an iteration. Here rules only note their matches, and a hook applies all of them afterwards.

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use eqsat::{Analysis, EGraph, Id, Language, Limits, Match, Result, Rewrite, RuleSet, Runner};

/// The most iterations of one run.
const MAX_ITERATIONS: usize = 100;

/// When to rebuild.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// After every merge.
    Eager,
    /// Once in each iteration.
    Deferred,
}

/// The totals of a run at the end of one of its iterations.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The matches applied.
    pub rewrites: usize,
    /// The time spent applying matches and rebuilding.
    pub congruence: Duration,
    /// That time, and the time spent searching.
    pub overall: Duration,
}

/// Saturates until an iteration ends with more than `node_limit` nodes.
pub fn saturate<L: Language, A: Analysis<L>>(
    egraph: &mut EGraph<L, A>,
    rules: &[Rewrite<L, A>],
    strategy: Strategy,
    node_limit: usize,
) -> Result<Vec<Progress>> {
    let (sender, noted) = mpsc::channel::<(usize, Id, Vec<Id>)>();
    let noting = RuleSet::new(rules.iter().enumerate().map(|(number, rule)| {
        let sender = sender.clone();
        rule.clone().with_applier(move |_, found| {
            sender
                .send((number, found.class(), found.values().to_vec()))
                .expect("the receiver outlives the run");
            Ok(None)
        })
    }))?;

    let (mut history, mut progress) = (Vec::new(), Progress::default());
    let mut runner = Runner::new().with_limits(Limits::NONE.with_iterations(MAX_ITERATIONS));
    let run_start = Instant::now();
    runner.run_with_hook(egraph, &noting, |egraph, _| {
        let matches: Vec<_> = noted.try_iter().collect();
        let start = Instant::now();
        for (number, class, values) in &matches {
            let rule = &rules[*number];
            if let Some(result) = rule.build(egraph, &Match::new(*class, rule.variables(), values))?
                && egraph.union(*class, result)?
                && strategy == Strategy::Eager
            {
                egraph.rebuild()?;
            }
        }
        egraph.rebuild()?;
        progress.congruence += start.elapsed();
        progress.overall = run_start.elapsed();
        progress.rewrites += matches.len();
        history.push(progress);
        Ok(if egraph.node_count() > node_limit { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    })?;
    Ok(history)
}
