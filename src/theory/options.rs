//! The settings that every front end gives to the library.

use std::num::{NonZeroU8, NonZeroUsize};
use std::sync::Arc;
use std::time::Duration;

use eqsat_engine::run::Backoff;
use eqsat_engine::{EGraph, Error, ErrorKind, Interrupt, Limits, Result};

use super::{Assumptions, Costs, Emit, Math, MathAnalysis, Theory};

/// More threads than this are a negative or stray number, and starting them would stall the host.
pub const MAX_THREADS: usize = 1024;
/// Constant terms are worked out in doubles, which have this many sure digits.
pub(crate) const MAX_DIGITS: u8 = f64::DIGITS as u8;
/// How much more time and memory than a run its repetition with proofs may take.
const PROOF_OVERHEAD: u32 = 4;

/// One limit, as the caller set it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Limit<T> {
    /// The call chooses.
    #[default]
    Default,
    /// There is no limit.
    Lifted,
    /// This much at most.
    At(T),
}

impl<T> Limit<T> {
    /// The limit in force, where the call's own is `default`.
    pub fn or(self, default: Option<T>) -> Option<T> {
        match self {
            Self::Default => default,
            Self::Lifted => None,
            Self::At(limit) => Some(limit),
        }
    }

    /// The limit that a host means by a number, where zero lifts it.
    pub fn unless_zero(limit: T) -> Self
    where
        T: Default + PartialEq,
    {
        if limit == T::default() { Self::Lifted } else { Self::At(limit) }
    }
}

impl<T> From<Option<T>> for Limit<T> {
    fn from(limit: Option<T>) -> Self {
        limit.map_or(Self::Lifted, Self::At)
    }
}

/// Which scheduler each run gets.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Schedule {
    /// Backoff, with settings that suit the rules and the size of the input.
    #[default]
    Automatic,
    /// Backoff, with the caller's settings.
    Backoff(Backoff),
    /// Every match of every rule, in every iteration.
    Simple,
}

/// Settings for making a graph, running, simplifying and proving. A field that is `None` is the call's to choose.
///
/// ```
/// use eqsat::math::{Limit, Options};
///
/// let mut options = Options::default();
/// options.set("node-limit", "1000")?.set("forbid", "pow")?;
/// assert_eq!(options.node_limit, Limit::At(1000));
/// assert!(options.set("rounds", "none").is_err());
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The iterations of each run.
    pub iteration_limit: Limit<usize>,
    /// The e-nodes of each graph.
    pub node_limit: Limit<usize>,
    /// The time of a run, or of simplifying one expression.
    pub time_limit: Limit<Duration>,
    /// The bytes of each graph.
    pub memory_limit: Limit<usize>,
    /// The scheduler.
    pub schedule: Schedule,
    /// Whether a run keeps the scheduler and the bans of its runner's last run, which had the same rules.
    pub resume: bool,
    /// Whether a large run that reads no facts may stop keeping them, and leave them to the graph's next
    /// [`rebuild`](EGraph::rebuild). It still stops as unsound, at the end of the iteration. This is for a caller whose
    /// analysis is the math one alone, and who rebuilds before reading facts, in a hook too.
    pub defers_analysis: bool,
    /// The number of threads, counting the caller's; 0 is one for each core.
    pub threads: usize,
    /// Stops the work while it is raised.
    pub interrupt: Option<Interrupt>,
    /// Whether a graph keeps constants and ranges. Without them numbers are plain symbols, and there can be no
    /// folding, guards or assumptions, but a run is faster and smaller.
    pub analysis: Option<bool>,
    /// The theory of a new graph. A call that makes its own graphs uses that of its rules instead.
    pub theory: Option<Arc<Theory>>,
    /// Whether the analysis does arithmetic on constants.
    pub fold: bool,
    /// Whether a graph records why its terms are equal.
    pub proofs: bool,
    /// What holds of the variables.
    pub assumptions: Assumptions,
    /// Whether a class that has a constant keeps only its leaves.
    pub prune: Option<bool>,
    /// S-expressions, to be read in the rules' numbers. The work on an expression ends once it equals one of them.
    pub until: Vec<String>,
    /// The most times that the simplifier starts a new graph from its last result.
    pub rounds: Option<NonZeroUsize>,
    /// Whether the simplifier also does algebra directly, without rules.
    pub algebra: Option<bool>,
    /// Whether the simplifier and the optimizer refuse a form that samples show to be less accurate in floating point.
    pub keep_accuracy: bool,
    /// Whether the optimizer and the simplifier may use any identity of the reals, even one that ruins the result in
    /// doubles. This is `keep-accuracy` set to `off`, and `keep_accuracy` outranks it.
    pub reals_only: bool,
    /// The code that the optimizer writes its result as.
    pub emit: Emit,
    /// Whether the simplifier puts a list into one graph.
    pub shared_graph: bool,
    /// What the simplifier minimizes, if not size.
    pub costs: Option<Costs>,
    /// Whether the simplifier's results are written with exact decimals in place of fractions.
    pub decimals: Option<bool>,
    /// The significant digits, 15 at most, to which the simplifier rounds its results. Without this they are exact.
    pub digits: Option<NonZeroU8>,
    /// Whether the simplifier's results will be written as FPCore.
    pub(crate) is_fpcore: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            iteration_limit: Limit::Default,
            node_limit: Limit::Default,
            time_limit: Limit::Default,
            memory_limit: Limit::Default,
            schedule: Schedule::Automatic,
            resume: false,
            defers_analysis: false,
            threads: 1,
            interrupt: None,
            analysis: None,
            theory: None,
            fold: true,
            proofs: false,
            assumptions: Assumptions::default(),
            prune: None,
            until: Vec::new(),
            rounds: None,
            algebra: None,
            keep_accuracy: false,
            reals_only: false,
            emit: Emit::default(),
            shared_graph: false,
            costs: None,
            decimals: None,
            digits: None,
            is_fpcore: false,
        }
    }
}

impl Options {
    /// The limits in force, where the call's own are `defaults`.
    pub fn limits(&self, defaults: Limits) -> Limits {
        defaults
            .with_iterations(self.iteration_limit.or(defaults.iterations))
            .with_nodes(self.node_limit.or(defaults.nodes))
            .with_time(self.time_limit.or(defaults.time))
            .with_memory(self.memory_limit.or(defaults.memory))
    }

    /// The number of threads, with 0 replaced by the number of cores.
    pub fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// The digits to round to, if any.
    pub(crate) fn rounding(&self) -> Option<u8> {
        self.digits.map(|digits| digits.get().min(MAX_DIGITS))
    }

    /// Whether there is an interrupt, and it is raised.
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(Interrupt::is_raised)
    }

    /// The analysis for a new graph.
    pub fn new_analysis(&self) -> MathAnalysis {
        let analysis =
            if self.analysis == Some(false) { MathAnalysis::off() } else { MathAnalysis::new(self.fold) };
        match &self.theory {
            Some(theory) => analysis.with_theory(Arc::clone(theory)),
            None => analysis,
        }
    }

    /// A graph that holds the assumptions and nothing else.
    pub fn new_graph(&self) -> Result<EGraph<Math, MathAnalysis>> {
        let analysis = self.new_analysis();
        let mut egraph = if self.proofs { EGraph::with_proofs(analysis) } else { EGraph::new(analysis) };
        self.assumptions.apply(&mut egraph)?;
        Ok(egraph)
    }

    /// These options, for repeating an unsound run to learn why. Runs are deterministic, so the first need not
    /// have paid for proofs.
    #[must_use]
    pub fn for_replay(&self) -> Self {
        let mut replay = Self { proofs: true, ..self.clone() };
        if let Limit::At(time) = &mut replay.time_limit {
            *time = time.saturating_mul(PROOF_OVERHEAD);
        }
        if let Limit::At(bytes) = &mut replay.memory_limit {
            *bytes = bytes.saturating_mul(PROOF_OVERHEAD as usize);
        }
        replay
    }
}

/// Refuses more than [`MAX_THREADS`].
pub(crate) fn check_threads(threads: usize) -> Result<usize> {
    if threads > MAX_THREADS {
        let message = format!("there may be {MAX_THREADS} threads at most, not {threads}");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(threads)
}
