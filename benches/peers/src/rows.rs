//! The benchmark's rows: what each runs, and the goals that it is held to.

use crate::job::Engine::{Egg, Egglog, Eqsat};
use crate::job::{Case, Engine, Job};

/// A quantity that each job has.
#[derive(Clone, Copy)]
pub enum Metric {
    /// Seconds, on the clock that the user chose.
    Time,
    /// Seconds by the wall clock; processor time says nothing of what threads gain.
    WallTime,
    TimePerNode,
    PeakMemory,
}

#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// The metric of one job, divided by that of another if there is one.
pub struct Figure {
    pub label: String,
    pub metric: Metric,
    pub of: Job,
    pub over: Option<Job>,
    pub goal: Option<Goal>,
}

/// The unit that the user selects by name.
pub struct Row {
    pub name: String,
    pub jobs: Vec<Job>,
    pub figures: Vec<Figure>,
}

impl Row {
    fn new(name: String) -> Self {
        Self { name, jobs: Vec::new(), figures: Vec::new() }
    }

    fn on_all_engines(case: Case) -> Self {
        Self { jobs: Engine::ALL.map(|engine| case.on(engine)).to_vec(), ..Self::new(case.to_string()) }
    }

    fn with(mut self, label: &str, metric: Metric, of: Job, over: Option<Job>, goal: Option<Goal>) -> Self {
        self.jobs.push(of);
        self.jobs.extend(over);
        self.figures.push(Figure { label: label.to_owned(), metric, of, over, goal });
        self
    }

    fn with_speedup(self, case: Case, peer: Engine, factor: f64) -> Self {
        let label = format!("speed-up over {peer}");
        self.with(&label, Metric::Time, case.on(peer), Some(case.on(Eqsat)), Some(Goal::AtLeast(factor)))
    }

    fn against_egg(case: Case, factor: f64) -> Self {
        Self::on_all_engines(case).with_speedup(case, Egg, factor)
    }

    fn two_threads(name: String, one: Job, two: Job, goal: Option<Goal>) -> Self {
        Self::new(name).with("speed-up of two threads over one", Metric::WallTime, one, Some(two), goal)
    }

    fn threads(case: Case, goal: Option<Goal>) -> Self {
        Self::two_threads(format!("threads-{case}"), case.on(Eqsat), Job::Threaded(case, 2), goal)
    }

    fn analysis(case: Case, goal: Option<Goal>) -> Self {
        let (with, without) = (Job::Analyzed(case), Some(case.on(Eqsat)));
        Self::new(format!("analysis-{case}"))
            .with("time with the analysis over time without", Metric::Time, with, without, goal)
            .with("peak memory with the analysis over that without", Metric::PeakMemory, with, without, goal)
    }

    fn proofs(case: Case, goal: Option<Goal>) -> Self {
        let label = "time with proofs over time without";
        Self::new(format!("proofs-{case}")).with(
            label,
            Metric::Time,
            Job::Proving(case),
            Some(case.on(Eqsat)),
            goal,
        )
    }
}

const POLYNOMIAL: Case = Case::stopped("polynomial", 12);

/// The rows on workloads from other projects.
pub fn public() -> Vec<Row> {
    let calculus = |iterations: u32| Case::stopped("calculus", iterations);
    let (large, huge, sum) = (calculus(11), calculus(12), Case::saturated("sum"));
    let at_least = |bound: f64| Some(Goal::AtLeast(bound));
    let at_most = |bound: f64| Some(Goal::AtMost(bound));
    vec![
        Row::against_egg(calculus(8), 5.0),
        Row::against_egg(calculus(10), 3.0),
        Row::against_egg(large, 5.0).with_speedup(large, Egglog, 3.0).with(
            "peak memory over egg's",
            Metric::PeakMemory,
            large.on(Eqsat),
            Some(large.on(Egg)),
            at_most(1.0 / 3.0),
        ),
        // egg sits this one out: the graph is fifteen times that of the row above.
        Row::new(huge.to_string())
            .with_speedup(huge, Egglog, 2.0)
            .with("peak memory in MiB", Metric::PeakMemory, huge.on(Eqsat), None, at_most(2048.0))
            .with(
                "time for each node over that at 11 iterations",
                Metric::TimePerNode,
                huge.on(Eqsat),
                Some(large.on(Eqsat)),
                at_most(2.0),
            ),
        Row::against_egg(sum, 10.0),
        Row::against_egg(Case::stopped("taso", 3), 3.0),
        Row::against_egg(Case::stopped("taso", 4), 5.0),
        Row::threads(large, at_least(1.4)),
        Row::threads(huge, at_least(1.4)),
        Row::threads(sum, at_least(1.4)),
        Row::two_threads("threads-corpus".to_owned(), Job::Corpus(1), Job::Corpus(2), at_least(1.8)),
        Row::analysis(large, at_most(1.3)),
        Row::proofs(calculus(10), at_most(1.5)),
    ]
}

/// The rows on the workloads in `benches/workloads`.
pub fn own() -> Vec<Row> {
    let cases = [
        Case::stopped("boolean", 8),
        POLYNOMIAL,
        Case::saturated("deep"),
        Case::stopped("wide", 10),
        Case::saturated("joins"),
        Case::saturated("braid"),
    ];
    // egglog sits this one out: it has no e-class analyses to compare.
    let fractions = Case::saturated("fractions").folding();
    let folding = Row {
        jobs: [Eqsat, Egg].map(|engine| fractions.on(engine)).to_vec(),
        ..Row::new(fractions.to_string())
    };
    let variations = [folding, Row::threads(POLYNOMIAL, None), Row::proofs(POLYNOMIAL, None)];
    cases.into_iter().map(Row::on_all_engines).chain(variations).collect()
}

/// The case whose growth is plotted, iteration by iteration.
pub fn plotted(has_public_workloads: bool) -> Case {
    if has_public_workloads { Case::stopped("calculus", 11) } else { POLYNOMIAL }
}
