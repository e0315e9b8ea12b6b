//! The optimizer's interface.

use std::ops::ControlFlow;
use std::sync::OnceLock;
use std::time::Instant;

use eqsat_engine::extract::Weights;
use eqsat_engine::memory::check_room;
use eqsat_engine::term::excerpt;
use eqsat_engine::workers::Workers;
use eqsat_engine::{Error, ErrorKind, Result, StopReason};

use super::accurate::{self, Priced};
use super::context::Context;
use super::costs::Prices;
use super::fingerprint::Fingerprinter;
use super::job::Job;
use super::listing::Program;
use super::respell::respell;
use super::search::Report;
use crate::accuracy::{Deadline, Screen};
use crate::codegen;
use crate::numbers::Random;
use crate::theory::Options;

/// The rounds of choosing and annealing. Doubling them makes typical results about 1.5% cheaper.
const ROUNDS: usize = 2;
/// The memory of a search for each node of its input, estimated from above.
const BYTES_FOR_EACH_NODE: usize = 4096;
/// Pairs of the most nodes that a program has, and the points of its screen. The screen then takes about a tenth of
/// the search's time, or some milliseconds.
const SCREEN_POINTS: [(usize, usize); 3] = [(128, 8192), (512, 4096), (8192, 2048)];
/// The points for a program that is larger than any of those.
const FEWEST_SCREEN_POINTS: usize = 1024;

/// Makes a [`Program`] cheaper to compute. Wherever one of its outputs has a real value and the assumptions hold,
/// that of the result has the same. Samples also hold the result to bring in no overflow, NaN or gross cancellation in
/// doubles. [`Options::reals_only`] gives up both for the outputs' values where all of them have one.
///
/// The result never costs more than the input. Unless a time limit or an interrupt ends the search, it is the same on
/// any machine and any number of threads.
///
/// ```
/// use eqsat::math::{Optimizer, Options, Program};
///
/// let program = Program::new(&["(+ (* a x) (* a y))", "(/ (+ y x) b)"])?;
/// let optimized = Optimizer::with(Options::default()).optimize(&program)?;
/// assert_eq!(optimized.program.to_text()?, "(let ((t0 (+ x y))) (roots (* a t0) (/ t0 b)))");
/// assert_eq!((optimized.cost_before, optimized.cost_after), (8.0, 6.0));
/// # Ok::<(), eqsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Optimizer {
    options: Options,
}

/// An optimized program.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimized {
    /// The cheapest equal program that was found, which is the input unless one costs less.
    pub program: Program,
    /// The [cost](Program::cost) of the input; infinite if it has a forbidden operator.
    pub cost_before: f64,
    /// The cost of the result.
    pub cost_after: f64,
    /// `Saturated` if the search ran to its end, and otherwise what cut it short.
    pub stop_reason: StopReason,
    /// The result as a function in C or Python, if the options ask for one.
    pub code: Option<String>,
}

impl Optimizer {
    /// An optimizer with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// An optimizer that reads these options: the assumptions, the weights among the costs, the rounds, the threads,
    /// the interrupt, the limits, `keep_accuracy`, `reals_only` and `emit`. By default it has no limit.
    pub fn with(options: Options) -> Self {
        Self { options }
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Optimizes a program. A limit or an interrupt is no error, and leaves the best result so far. Fails if no form
    /// without a forbidden operator is found, or if the code that is asked for cannot be written.
    pub fn optimize(&self, program: &Program) -> Result<Optimized> {
        self.optimize_with_progress(program, |_, _| ControlFlow::Continue(()))
    }

    /// As [`optimize`](Self::optimize), telling `progress` the share of the work that is done, in percent, and about
    /// what the best program so far costs. It is called on the caller's thread, and ends the search if it breaks.
    pub fn optimize_with_progress(
        &self,
        program: &Program,
        mut progress: impl FnMut(usize, f64) -> ControlFlow<()>,
    ) -> Result<Optimized> {
        let settings = &self.options.emit;
        // The input's variables, so that the signature does not depend on what the search removes.
        let arguments = settings.arguments_for(program.as_term())?;
        let deadline = Deadline::new(&self.options, Instant::now());
        let screen = self.screen(program)?;
        let mut optimized = if self.options.keep_accuracy {
            self.search_accurately(program, screen.as_ref(), deadline, &mut progress)?
        } else {
            match self.search(program, &[], screen.as_ref(), deadline, &mut progress) {
                // A ban is the caller's own demand, so it outranks the default care for doubles.
                Err(error) if error.kind() == ErrorKind::NotFound && screen.is_some() => {
                    self.search(program, &[], None, deadline, &mut progress)?
                }
                outcome => outcome?,
            }
        };
        let write = |target| codegen::write(optimized.program.as_term(), &arguments, target, settings);
        optimized.code = settings.target.map(write).transpose()?;
        Ok(optimized)
    }

    /// The test in doubles that forms of `program` must pass. `None` for a search over the reals.
    fn screen(&self, program: &Program) -> Result<Option<Screen>> {
        let Options { keep_accuracy, reals_only, assumptions, .. } = &self.options;
        if *reals_only && !keep_accuracy {
            return Ok(None);
        }
        let tier = SCREEN_POINTS.into_iter().find(|&(nodes, _)| program.nodes().len() <= nodes);
        let count = tier.map_or(FEWEST_SCREEN_POINTS, |(_, points)| points);
        Screen::new(program.tape(), assumptions, count).map(Some)
    }

    /// Searches repeatedly, within one time limit, for a program that is about as accurate as the input.
    fn search_accurately(
        &self,
        program: &Program,
        screen: Option<&Screen>,
        deadline: Deadline,
        report: Report<'_>,
    ) -> Result<Optimized> {
        let weights = self.weights()?;
        let (mut stop_reason, cost_before) = (StopReason::Saturated, program.cost(&weights));
        let mut attempt = |kept: &[bool], report: Report<'_>| {
            let found = self.search(program, kept, screen, deadline, report)?;
            stop_reason = found.stop_reason;
            let has_ended =
                matches!(stop_reason, StopReason::Interrupted | StopReason::TimeLimit | StopReason::Hook);
            Ok((!has_ended).then_some(Priced { program: found.program, cost: found.cost_after }))
        };
        let mut best = Priced { program: program.clone(), cost: cost_before };
        match accurate::search(program, &self.options, deadline, &mut attempt, report, &mut best) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {
                let is_late = deadline.has_passed() && !self.options.is_interrupted();
                stop_reason = if is_late { StopReason::TimeLimit } else { StopReason::Interrupted };
            }
            outcome => outcome?,
        }
        if best.cost.is_infinite() {
            return Err(forbidden(program, &weights).context("with keep-accuracy"));
        }
        Ok(Optimized { program: best.program, cost_before, cost_after: best.cost, stop_reason, code: None })
    }

    /// Optimizes all but the nodes of `program` that `kept` marks. Each of those stays the same operation on operands
    /// of the same real values, and still gains from the steps that change no rounding: sharing, commuting and moving
    /// signs. Only a weight or a ban can change how it is spelled.
    fn search(
        &self,
        program: &Program,
        kept: &[bool],
        screen: Option<&Screen>,
        deadline: Deadline,
        report: Report<'_>,
    ) -> Result<Optimized> {
        let (options, weights) = (&self.options, self.weights()?);
        let context = Context {
            prices: Prices::new(&weights),
            // Primes that depend on the input cannot be among its coefficients but by chance.
            fingerprinter: Fingerprinter::new(&mut Random::seeded_by(&program.nodes().collect::<Vec<_>>())),
            assumptions: &options.assumptions,
            is_for_doubles: screen.is_some(),
            interrupt: options.interrupt.as_ref(),
            deadline,
            stop_reason: OnceLock::new(),
        };
        check_room(program.nodes().len(), BYTES_FOR_EACH_NODE)?;
        let memory_limit = options.memory_limit.or(None);
        if memory_limit.is_some_and(|bytes| bytes / BYTES_FOR_EACH_NODE < program.nodes().len()) {
            context.stop(StopReason::MemoryLimit);
        }
        let wanted_rounds = options.rounds.map_or(ROUNDS, usize::from);
        let rounds = options.iteration_limit.or(None).map_or(wanted_rounds, |limit| limit.min(wanted_rounds));
        let job = Job {
            context: &context,
            workers: Workers::new(options.thread_count()),
            options,
            weights: &weights,
            rounds,
        };
        let mut best = job.run(program, kept, screen, report)?;
        if weights != Weights::default() {
            let respelled = respell(&context, best.clone(), program, &weights)?;
            let ruined = screen.map_or(Vec::new(), |screen| screen.ruined_outputs(respelled.tape()));
            let mended = respelled.with_outputs_of(&best, &ruined)?;
            best = if mended.cost(&weights).is_finite() { mended } else { respelled };
        }
        if rounds < wanted_rounds {
            context.stop(StopReason::IterationLimit);
        }

        let (cost_before, cost) = (program.cost(&weights), best.cost(&weights));
        if cost_before.min(cost).is_infinite() {
            return Err(forbidden(&best, &weights));
        }
        Ok(Optimized {
            program: if cost < cost_before { best } else { program.clone() },
            cost_before,
            cost_after: cost.min(cost_before),
            stop_reason: context.stop_reason.into_inner().unwrap_or(StopReason::Saturated),
            code: None,
        })
    }

    fn weights(&self) -> Result<Weights> {
        match &self.options.costs {
            Some(costs) if costs.is_depth || costs.function.is_some() => Err(Error::new(
                ErrorKind::InvalidArgument,
                "a program costs the sum of its distinct operations, so give weights, not a depth or a cost function",
            )),
            costs => Ok(costs.as_ref().map(|costs| costs.weights.clone()).unwrap_or_default()),
        }
    }
}

/// The error that names the first forbidden operator of `program`.
fn forbidden(program: &Program, weights: &Weights) -> Error {
    let culprit =
        program.node_costs(weights).position(f64::is_infinite).map(|node| program.op(node).to_string());
    let message =
        format!("found no equal program without the forbidden `{}`", excerpt(&culprit.unwrap_or_default()));
    Error::new(ErrorKind::NotFound, message)
}
