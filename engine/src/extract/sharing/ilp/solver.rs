//! Runs the solver in short slices on the calling thread, so that it can be stopped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use microlp::{Error, ResumeOptions, SolveOptions};

use super::clock::Clock;
use super::program::Program;

/// How long the solver runs between two looks at the interrupt.
const SLICE: Duration = Duration::from_millis(20);
/// The solver takes up a branch that a slice cut short from its start again, so slices grow, up to
/// this length, while they finish no branch.
const LONGEST_SLICE: Duration = Duration::from_millis(320);
/// Each open branch keeps a basis, so the product of branches and variables bounds the solver's bytes.
const MAX_BRANCH_BYTES: u64 = 1 << 30;

/// What the solver made of a program. Values are in the order of the program's variables.
pub(super) enum Verdict {
    /// Nothing satisfies the program.
    Infeasible,
    Optimal(Vec<f64>),
    /// The clock ran out, with the best values found by then.
    Unfinished(Option<Vec<f64>>),
    TooManyBranches,
    /// The solver reported an error or panicked.
    Failed,
}

/// Solves [`Program::model`] of `whole` and `cutoff`.
pub(super) fn solve(program: &Program, whole: bool, cutoff: f64, clock: Clock) -> Verdict {
    let most_branches = MAX_BRANCH_BYTES / program.size() as u64;
    let attempt = || solve_in_slices(program.model(whole, cutoff).as_inner(), most_branches, clock);
    // The closure shares nothing that it changes, so a panic leaves no broken state behind.
    match catch_unwind(AssertUnwindSafe(attempt)) {
        Ok(Ok(verdict)) => verdict,
        Ok(Err(Error::Infeasible)) => Verdict::Infeasible,
        Ok(Err(_)) | Err(_) => Verdict::Failed,
    }
}

/// `good_lp` can only solve in one go, so this resumes the solver's own model.
fn solve_in_slices(model: &microlp::Problem, most_branches: u64, clock: Clock) -> Result<Verdict, Error> {
    let mut options = SolveOptions::default();
    options.time_limit = clock.at_most(SLICE).remaining();
    let mut outcome = model.solve_with(options)?;
    let (mut slice, mut overrun) = (SLICE, Duration::ZERO);
    // The solver looks at the clock only now and then, so it gets no slice that may end too late.
    while !outcome.is_optimal() && !clock.is_up() && clock.remaining().is_none_or(|left| left > 2 * overrun) {
        let (before, started) = (outcome.stats(), Instant::now());
        if before.nodes_solved > most_branches {
            return Ok(Verdict::TooManyBranches);
        }
        let mut options = ResumeOptions::default();
        options.time_limit = clock.at_most(slice).remaining();
        outcome = outcome.resume_with(options)?;
        overrun = overrun.max(started.elapsed().saturating_sub(slice));
        let stuck = before.best_bound.is_some() && outcome.stats().nodes_solved == before.nodes_solved;
        slice = if stuck { LONGEST_SLICE.min(slice * 2) } else { SLICE };
    }
    let values = outcome.solution().map(|solution| solution.iter().map(|(_, value)| value).collect());
    Ok(match values {
        Some(values) if outcome.is_optimal() => Verdict::Optimal(values),
        values => Verdict::Unfinished(values),
    })
}
