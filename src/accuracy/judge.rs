//! Compares the rounding errors of a candidate with those of the input, at the same points.

use std::time::{Duration, Instant};

use eqsat_engine::memory::check_room;
use eqsat_engine::{Error, ErrorKind, Result};

use super::points::{BoundTape, PointSource, Region};
use super::precise::Oracle;
use super::tape::Tape;
use crate::numbers::Format;
use crate::theory::{Limit, Options};

/// A rare, large loss makes the mean uncertain, so it has to be this many standard errors below the tolerance.
const STANDARD_ERRORS: f64 = 2.0;
/// The operations of the input at all points of one region, so that a longer program gets fewer points.
const OPERATIONS_FOR_A_REGION: usize = 400_000;
/// The fewest points of a region, however long the program.
const MIN_POINTS: usize = 24;
/// The most points of a region, however short the program.
const MAX_POINTS: usize = 256;
/// The draws for each point, since the assumptions or the input's domain may rule out most.
const ATTEMPTS: usize = 16;
/// An output that has a value at fewer points than this, in all regions together, cannot be judged.
const MIN_EVIDENCE: usize = 8;

/// When the caller's time limit runs out, if there is one.
#[derive(Clone, Copy)]
pub(crate) struct Deadline(pub Option<Instant>);

impl Deadline {
    pub fn new(options: &Options, started: Instant) -> Self {
        Self(options.time_limit.or(None).and_then(|limit| started.checked_add(limit)))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time that is left, as a limit for a part of the work.
    pub fn as_limit(self) -> Limit<Duration> {
        self.0.map(|deadline| deadline.saturating_duration_since(Instant::now())).into()
    }
}

struct Sample {
    point: Vec<f64>,
    /// The input's outputs in floating point.
    rounded: Vec<f64>,
    /// Their true values, once they have been needed. NaN stands for none.
    exact: Option<Vec<f64>>,
}

/// What the samples show of one output of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It is about as accurate as the input's.
    Accurate,
    Inaccurate,
    /// The input has a value at too few points to tell.
    TooFewPoints,
}

/// An input, and the points at which candidates are compared with it.
pub(crate) struct Judge<'a> {
    input: BoundTape,
    format: Format,
    options: &'a Options,
    deadline: Deadline,
    source: PointSource,
    oracle: Oracle,
    /// The samples of each of [`Region::ALL`].
    regions: Vec<Vec<Sample>>,
}

impl<'a> Judge<'a> {
    /// `format` is that of the variables and the outputs. Reads the assumptions and the interrupt of `options`.
    /// Once that is raised or the deadline has passed, this and [`verdicts`](Self::verdicts) fail as interrupted.
    pub fn new(input: Tape, format: Format, options: &'a Options, deadline: Deadline) -> Result<Self> {
        let count = (OPERATIONS_FOR_A_REGION / input.instructions.len().max(1)).clamp(MIN_POINTS, MAX_POINTS);
        let numbers_for_each_point = input.variables.len() + 3 * input.outputs.len();
        check_room(Region::ALL.len() * count, numbers_for_each_point * size_of::<f64>())?;
        let mut source = PointSource::new(&input, &options.assumptions, format)?;
        let (input, mut regions) = (source.bind(input), Vec::new());
        for region in Region::ALL {
            let mut samples = Vec::new();
            for _ in 0..ATTEMPTS * count {
                check_stop(options, deadline)?;
                let Some(point) = source.draw(region) else { continue };
                let rounded = input.run(&point);
                // Where the input fails altogether, nothing can be worse.
                if rounded.iter().any(|value| value.is_finite()) {
                    samples.push(Sample { point, rounded, exact: None });
                }
                if samples.len() == count {
                    break;
                }
            }
            regions.push(samples);
        }
        Ok(Self { input, format, options, deadline, source, oracle: Oracle::default(), regions })
    }

    /// The verdict on each output of `candidate`.
    pub fn verdicts(&mut self, candidate: Tape) -> Result<Vec<Verdict>> {
        let (candidate, format) = (self.source.bind(candidate), self.format);
        let count = candidate.tape.outputs.len();
        let mut is_accurate = vec![true; count];
        // For each output, the points at which the input has a value.
        let mut evidence = vec![0; count];
        for (samples, region) in self.regions.iter_mut().zip(Region::ALL) {
            let run = |sample: &Sample| {
                check_stop(self.options, self.deadline).map(|()| candidate.run(&sample.point))
            };
            let results = samples.iter().map(run).collect::<Result<Vec<_>>>()?;
            for output in 0..count {
                // The candidate loses no more bits than lie between it and the input, which often settles it.
                let pairs =
                    samples.iter().zip(&results).map(|(sample, new)| (sample.rounded[output], new[output]));
                let bounds: Vec<f64> = pairs
                    .filter(|(old, _)| old.is_finite())
                    .map(|(old, new)| format.bits_between(old, new))
                    .collect();
                evidence[output] += bounds.len();
                if !is_accurate[output] || is_tolerable(&bounds, region) {
                    continue;
                }
                let mut losses = Vec::new();
                for (sample, new) in samples.iter_mut().zip(&results) {
                    let (old, new) = (sample.rounded[output], new[output]);
                    if old == new || !(old.is_finite() || new.is_finite()) {
                        if old.is_finite() {
                            losses.push(0.0);
                        }
                        continue;
                    }
                    if sample.exact.is_none() {
                        let go_on = || check_stop(self.options, self.deadline);
                        sample.exact = Some(self.oracle.true_values(&self.input, &sample.point, &go_on)?);
                    }
                    if let Some(exact) = sample.exact.as_ref().map(|exact| exact[output])
                        && exact.is_finite()
                    {
                        losses.push(format.bits_between(new, exact) - format.bits_between(old, exact));
                    }
                }
                is_accurate[output] = !losses.is_empty() && is_tolerable(&losses, region);
            }
        }
        let verdict = |output: usize| {
            if !is_accurate[output] {
                Verdict::Inaccurate
            } else if evidence[output] < MIN_EVIDENCE {
                Verdict::TooFewPoints
            } else {
                Verdict::Accurate
            }
        };
        Ok((0..count).map(verdict).collect())
    }
}

/// Whether the mean of `losses`, in bits, is safely within the region's tolerance.
fn is_tolerable(losses: &[f64], region: Region) -> bool {
    let count = losses.len().max(1) as f64;
    let mean = losses.iter().sum::<f64>() / count;
    let squares: f64 = losses.iter().map(|loss| (loss - mean) * (loss - mean)).sum();
    mean + STANDARD_ERRORS * squares.sqrt() / count <= region.tolerance()
}

fn check_stop(options: &Options, deadline: Deadline) -> Result<()> {
    if options.is_interrupted() || deadline.has_passed() {
        return Err(Error::new(ErrorKind::Interrupted, "interrupted while accuracy was measured"));
    }
    Ok(())
}
