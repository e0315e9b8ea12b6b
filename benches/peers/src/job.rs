//! The things that can be measured.

use std::fmt;

/// An engine in the comparison.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd, clap::ValueEnum)]
pub enum Engine {
    Eqsat,
    Egg,
    Egglog,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Eqsat, Self::Egg, Self::Egglog];
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Eqsat => "eqsat",
            Self::Egg => "egg",
            Self::Egglog => "egglog",
        })
    }
}

/// A workload and how far to run it, which together fix the resulting e-graph.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Case {
    /// The stem of a `.rules` and a `.terms` file.
    pub workload: &'static str,
    /// `None` runs until saturated.
    pub iterations: Option<u32>,
    /// Whether constants are folded, and guards checked.
    pub folds: bool,
}

impl Case {
    pub const fn stopped(workload: &'static str, iterations: u32) -> Self {
        Self { workload, iterations: Some(iterations), folds: false }
    }

    pub const fn saturated(workload: &'static str) -> Self {
        Self { workload, iterations: None, folds: false }
    }

    pub const fn folding(self) -> Self {
        Self { folds: true, ..self }
    }

    pub const fn on(self, engine: Engine) -> Job {
        Job::Plain(self, engine)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.iterations {
            Some(iterations) => write!(formatter, "{}-{iterations}", self.workload),
            None => formatter.write_str(self.workload),
        }
    }
}

/// One process to run and time.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Job {
    /// A case on one thread, without proofs.
    Plain(Case, Engine),
    /// A case on eqsat, with this many threads.
    Threaded(Case, u32),
    /// A case on eqsat, recording proofs.
    Proving(Case),
    /// A case on eqsat with the math analysis, which folds nothing and so leaves the graph the same.
    Analyzed(Case),
    /// `eqsat simplify` on the corpus of expressions, with this many threads.
    Corpus(u32),
}

impl Job {
    pub fn engine(self) -> Engine {
        match self {
            Self::Plain(_, engine) => engine,
            Self::Threaded(..) | Self::Proving(_) | Self::Analyzed(_) | Self::Corpus(_) => Engine::Eqsat,
        }
    }

    /// Jobs with the same answer here must give the same result.
    pub fn case(self) -> Option<Case> {
        match self {
            Self::Plain(case, _) | Self::Threaded(case, _) | Self::Proving(case) | Self::Analyzed(case) => {
                Some(case)
            }
            Self::Corpus(_) => None,
        }
    }
}

impl fmt::Display for Job {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Plain(case, engine) => write!(formatter, "{case} on {engine}"),
            Self::Threaded(case, threads) => write!(formatter, "{case} on eqsat with --threads {threads}"),
            Self::Proving(case) => write!(formatter, "{case} on eqsat with proofs"),
            Self::Analyzed(case) => write!(formatter, "{case} on eqsat with the analysis"),
            Self::Corpus(threads) => write!(formatter, "the corpus on eqsat with --threads {threads}"),
        }
    }
}
