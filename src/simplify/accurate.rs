//! Holds the simplifier's results to the accuracy of their inputs.

use std::ops::ControlFlow;
use std::time::Instant;

use eqsat_engine::{Error, ErrorKind, Result, StopReason, Term};

use super::batch::{self, Progress};
use super::input::{Expression, Input};
use super::ranking::check_allowed;
use super::rounds::Simplified;
use crate::accuracy::{Deadline, Tape, accurate_form};
use crate::numbers::Format;
use crate::theory::{Math, Numbers, Options, Rules};

/// Refuses what `keep-accuracy` cannot be combined with.
pub(super) fn check_measurable(rules: &Rules, options: &Options) -> Result<()> {
    let numbers = rules.theory().numbers();
    let message = if numbers != Numbers::Real {
        format!(
            "keep-accuracy is about real numbers in floating point, and these rules have `numbers {numbers}`"
        )
    } else if options.digits.is_some() {
        "rounding to digits gives up the accuracy that keep-accuracy keeps; leave out one of the two".into()
    } else if options.proofs {
        "keep-accuracy may piece a result together from several runs, so it has no proof; leave out one of the two".into()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::InvalidArgument, message))
}

/// Simplifies a list. Where a result is less accurate than its input, only the harmless parts are simplified.
pub(super) fn simplify_all(
    rules: &Rules,
    options: &Options,
    expressions: &[impl Expression],
    progress: Progress<'_>,
) -> Vec<Result<Simplified>> {
    if let Err(error) = check_measurable(rules, options) {
        return vec![Err(error); expressions.len()];
    }
    let review = |index: usize, started: Instant, mut result: Simplified| {
        let (input, _) = Input::parse(rules, &expressions[index])?;
        let deadline = Deadline::new(options, started);
        let simplify_part = |part: &Term<Math>| {
            let options = Options { time_limit: deadline.as_limit(), ..options.clone() };
            let mut go_on = |_| ControlFlow::Continue(());
            let mut results =
                batch::simplify(rules, &options, &[part], &|_, _, result| Ok(result), &mut go_on);
            Ok(results.swap_remove(0)?.term)
        };
        let precision = (Format::DOUBLE, &Tape::of_term as _);
        result.term = accurate_form(&input, result.term, precision, (options, deadline), &simplify_part)?;
        if deadline.has_passed() {
            result.stop_reason = StopReason::TimeLimit;
        }
        check_allowed(options.costs.as_ref(), &result.term)
            .map_err(|error| error.context("with keep-accuracy"))?;
        Ok(result)
    };
    batch::simplify(rules, options, expressions, &review, progress)
}
