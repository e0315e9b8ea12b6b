//! Rebuilding after every merge against rebuilding once an iteration, on the lambda and algebra examples.
//!
//! `cargo bench --bench rebuilding -- [PLOT.svg]` measures; `cargo test` only compares small graphs.

#[path = "../../examples/algebra"]
#[allow(dead_code, reason = "the example uses more of these modules")]
mod algebra {
    pub mod analysis;
    pub mod language;
    pub mod rules;
    pub mod sample;
}
#[path = "../../examples/common/mod.rs"]
#[allow(dead_code, reason = "the examples use more of this module")]
mod common;
#[path = "../../examples/common/guards.rs"]
mod guards;
#[path = "../../examples/lambda"]
mod lambda {
    pub mod analysis;
    pub mod language;
    pub mod rules;
}
mod locality;
mod plot;
mod same_graph;
mod strategy;

use std::time::Duration;

use eqsat::export::write_atomically;
use eqsat::{Analysis, EGraph, Language, Result, Rewrite};

use algebra::rules::{ARITHMETIC, DERIVATIVES, IDENTITIES, INTEGRALS, REPEATED_PARTS};
use common::map_terms;
use plot::{Series, plot};
use same_graph::are_the_same;
use strategy::{Progress, Strategy, saturate};

#[derive(Clone, Copy)]
struct Scale {
    node_limit: usize,
    /// How often each strategy runs; each iteration counts at its fastest.
    repeats: usize,
}

/// One problem under both strategies.
struct Trial {
    nodes: usize,
    eager: Vec<Progress>,
    deferred: Vec<Progress>,
}

fn ratio(eager: Duration, deferred: Duration) -> f64 {
    eager.as_secs_f64() / deferred.as_secs_f64()
}

fn totals(history: &[Progress]) -> Progress {
    history.last().copied().unwrap_or_default()
}

/// The run made of the faster of each iteration of two like runs, which leaves out most interruptions.
fn faster(a: &[Progress], b: &[Progress]) -> Vec<Progress> {
    let (mut total, mut before) = (Progress::default(), [Progress::default(); 2]);
    let step = |(&a, &b): (&Progress, &Progress)| {
        total.rewrites = a.rewrites;
        total.congruence += (a.congruence - before[0].congruence).min(b.congruence - before[1].congruence);
        total.overall += (a.overall - before[0].overall).min(b.overall - before[1].overall);
        before = [a, b];
        total
    };
    a.iter().zip(b).map(step).collect()
}

/// Runs both strategies in turn, and panics unless they agree on every count and on the graph.
fn trial<L: Language, A: Analysis<L, Data: Clone> + Clone>(
    start: &EGraph<L, A>,
    rules: &[Rewrite<L, A>],
    scale: Scale,
) -> Result<Trial> {
    let mut trials = Vec::new();
    for _ in 0..scale.repeats {
        let (mut eager_graph, mut deferred_graph) = (start.clone(), start.clone());
        let eager = saturate(&mut eager_graph, rules, Strategy::Eager, scale.node_limit)?;
        let deferred = saturate(&mut deferred_graph, rules, Strategy::Deferred, scale.node_limit)?;
        let rewrites =
            |history: &[Progress]| history.iter().map(|progress| progress.rewrites).collect::<Vec<_>>();
        assert_eq!(rewrites(&eager), rewrites(&deferred), "the strategies applied different rewrites");
        assert!(are_the_same(&eager_graph, &deferred_graph), "{eager_graph:?} is not {deferred_graph:?}");
        assert!(!are_the_same(start, &deferred_graph), "no rule applied");
        trials.push(Trial { nodes: eager_graph.node_count(), eager, deferred });
    }
    let best = trials.into_iter().reduce(|a, b| Trial {
        nodes: a.nodes,
        eager: faster(&a.eager, &b.eager),
        deferred: faster(&a.deferred, &b.deferred),
    });
    Ok(best.expect("a scale has a repeat"))
}

fn lambda_trials(scale: Scale) -> Result<Vec<Trial>> {
    let rules = lambda::rules::rules()?;
    map_terms(include_str!("../../examples/lambda/inputs/programs.lambda"), |program| {
        let mut egraph = EGraph::default();
        egraph.add_term(&program)?;
        trial(&egraph, &rules, scale)
    })
}

fn algebra_trials(scale: Scale) -> Result<Vec<Trial>> {
    let rules = algebra::rules::rules(&[IDENTITIES, DERIVATIVES, INTEGRALS, REPEATED_PARTS, ARITHMETIC])?;
    let problems = concat!(
        include_str!("../../examples/algebra/inputs/derivatives.algebra"),
        include_str!("../../examples/algebra/inputs/integrals.algebra"),
    );
    // The rules integrate families of functions, which the example's solver would put in place of each `i`.
    map_terms(&problems.replace("(i ", "(antiderivatives "), |problem| {
        trial(&algebra::analysis::graph_of(&problem)?.0, &rules, scale)
    })
}

fn print_table(suites: &[(&str, Vec<Trial>)]) {
    println!("problem       iterations  rewrites    nodes  eager ms  deferred ms  congruence  overall");
    let mut speed_ups = Vec::new();
    for (name, trials) in suites {
        for (number, trial) in (1..).zip(trials) {
            let (eager, deferred) = (totals(&trial.eager), totals(&trial.deferred));
            let both = [ratio(eager.congruence, deferred.congruence), ratio(eager.overall, deferred.overall)];
            let [eager_ms, deferred_ms] = [eager, deferred].map(|total| total.congruence.as_secs_f64() * 1e3);
            println!(
                "{name:8} {number:2} {:12} {:9} {:8} {eager_ms:9.2} {deferred_ms:12.2} {:10.2}x {:7.2}x",
                trial.eager.len(),
                eager.rewrites,
                trial.nodes,
                both[0],
                both[1],
            );
            speed_ups.push(both);
        }
    }
    let [congruence, overall] = [0, 1].map(|which| {
        (speed_ups.iter().map(|both| both[which].ln()).sum::<f64>() / speed_ups.len() as f64).exp()
    });
    println!(
        "geometric mean of {} problems: congruence {congruence:.2}x, overall {overall:.2}x",
        speed_ups.len()
    );
}

fn curve(trial: &Trial) -> Vec<(f64, f64)> {
    let pairs = trial.eager.iter().zip(&trial.deferred).filter(|(eager, _)| eager.rewrites > 0);
    pairs
        .map(|(eager, deferred)| (eager.rewrites as f64, ratio(eager.congruence, deferred.congruence)))
        .collect()
}

fn main() -> Result<()> {
    let (flags, paths): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    let is_benchmark = flags.iter().any(|flag| flag == "--bench");
    let scale = if is_benchmark {
        Scale { node_limit: 20_000, repeats: 5 }
    } else {
        Scale { node_limit: 1000, repeats: 1 }
    };
    let suites = [("lambda", lambda_trials(scale)?), ("algebra", algebra_trials(scale)?)];
    println!("both strategies gave the same graphs");
    if !is_benchmark {
        return Ok(());
    }
    print_table(&suites);
    for bystanders in [1_000, 1_000_000] {
        println!(
            "one merge and rebuild beside {bystanders} other nodes: {:?}",
            locality::time_of_one_merge(bystanders)?
        );
    }
    let path = paths.first().map_or(concat!(env!("CARGO_TARGET_TMPDIR"), "/rebuilding.svg"), String::as_str);
    let series = suites.map(|(name, trials)| Series { name, runs: trials.iter().map(curve).collect() });
    write_atomically(path, plot(&series).as_bytes())?;
    println!("plot: {path}");
    Ok(())
}
