//! Finds the outputs of a program that are ruined in doubles at a point where those of its input work.
//!
//! An error is a distance divided by the larger of 1 and the value. The input *works* where its own error is small,
//! which runs with added noise tell. A candidate is *ruined* there if it is not finite, or far from the input. This
//! seldom needs true values, so it can afford thousands of points.

use std::array::from_fn;
use std::cell::{LazyCell, OnceCell};

use eqsat_engine::Result;
use eqsat_engine::memory::check_room;
use fastrand::Rng;

use super::Tape;
use super::edges::{Crossing, edges};
use super::lanes::{LANES, Lanes};
use super::noise::{Zeros, where_stable};
use super::points::{BoundTape, PointSource};
use super::precise::Oracle;
use super::probes::Probes;
use crate::numbers::Format;
use crate::theory::Assumptions;

/// A larger error is ruin. An input that noise moves by more does not work: its real error is above about 1e-9.
const MAX_ERROR: f64 = 1e-5;
/// A program with exponentials gets one more point at an edge for this many that are drawn.
const POINTS_FOR_EACH_EDGE: usize = 4;
/// The draws for each point, since the assumptions may rule out most.
const ATTEMPTS: usize = 8;

/// An output that is ruined, and the number of the first point at which it is.
pub(crate) struct Fault {
    pub output: usize,
    pub point: usize,
}

/// [`LANES`] points.
struct Block {
    /// By coordinate.
    points: Vec<Lanes>,
    /// The input's outputs.
    outputs: Vec<Lanes>,
    /// For each output, where the input is stable. It is worked out when a candidate first differs here.
    works: OnceCell<Vec<[bool; LANES]>>,
}

/// An input, with its outputs at the points where candidates are tested.
pub(crate) struct Screen {
    input: BoundTape,
    source: PointSource,
    blocks: Vec<Block>,
}

impl Screen {
    /// A screen with about `count` points, which lie within the assumptions. The same input always gets the same.
    pub fn new(input: Tape, assumptions: &Assumptions, count: usize) -> Result<Self> {
        check_room(count, (2 * input.variables.len() + input.outputs.len()) * size_of::<f64>())?;
        let mut source = PointSource::new(&input, assumptions, Format::DOUBLE)?;
        let input = source.bind(input);
        let mut probes = Probes::new(&input, source.coordinate_count());
        let drawn = (0..ATTEMPTS * count).filter_map(|_| source.fit(probes.next())).take(count);
        let mut blocks = into_blocks(&input, drawn);

        if input.tape.has_exponential() {
            let crossings = crossings(&blocks).take(count / POINTS_FOR_EACH_EDGE).collect();
            let near_edges = edges(&input, crossings).into_iter().filter_map(|point| source.fit(point));
            blocks.extend(into_blocks(&input, near_edges));
        }
        Ok(Self { input, source, blocks })
    }

    /// The outputs of `candidate` that are ruined at a point where the input is stable.
    pub fn faults(&self, candidate: Tape) -> Vec<Fault> {
        self.find_faults(candidate, None)
    }

    /// Those outputs, and the ones that differ from the input where it is right by luck, unless they are stable there.
    /// Nothing but the input's very operations is sure to have the same luck.
    pub fn ruined_outputs(&self, candidate: Tape) -> Vec<usize> {
        let faults = self.find_faults(candidate, Some(Luck::new(&self.input)));
        faults.into_iter().map(|fault| fault.output).collect()
    }

    /// With `luck`, the points at which the input is right by luck count too.
    fn find_faults(&self, candidate: Tape, mut luck: Option<Luck<'_>>) -> Vec<Fault> {
        let (candidate, mut values) = (self.source.bind(candidate), Vec::new());
        let mut first_points = vec![None; candidate.tape.outputs.len()];
        for (number, block) in self.blocks.iter().enumerate() {
            candidate.run_lanes(&block.points, &mut values);
            // Noise is slow, and few blocks need it.
            let stable = |program: &BoundTape, zeros| where_stable(program, &block.points, zeros);
            let may_be_lucky = LazyCell::new(|| stable(&self.input, Zeros::Kept));
            let candidate_works = LazyCell::new(|| stable(&candidate, Zeros::Disturbed));
            let mut is_ruin = |output: usize, lane: usize| {
                block.works.get_or_init(|| stable(&self.input, Zeros::Disturbed))[output][lane]
                    || luck.as_mut().is_some_and(|luck| {
                        luck.can_ask_about(output)
                            && may_be_lucky[output][lane]
                            && !candidate_works[output][lane]
                            && luck.is_right(output, block, lane)
                    })
            };
            for (output, first_point) in first_points.iter_mut().enumerate() {
                let (got, wanted) = (&values[candidate.tape.outputs[output]], &block.outputs[output]);
                let differs = |lane: usize| is_far(got[lane], wanted[lane]);
                // A fold has no branch, and so is several times as fast as a search.
                if first_point.is_none() && (0..LANES).fold(false, |any, lane| any | differs(lane)) {
                    let lane = (0..LANES).find(|&lane| differs(lane) && is_ruin(output, lane));
                    *first_point = lane.map(|lane| number * LANES + lane);
                }
            }
        }
        let faults = first_points.into_iter().enumerate();
        faults.filter_map(|(output, point)| Some(Fault { output, point: point? })).collect()
    }

    /// Between 1 and [`LANES`] of the points, by number.
    pub fn witnesses(&self, numbers: &[usize]) -> Witnesses<'_> {
        let value = |coordinate: usize, lane: usize| {
            let number = numbers[lane % numbers.len()];
            self.blocks[number / LANES].points[coordinate][number % LANES]
        };
        let column = |coordinate| from_fn(|lane| value(coordinate, lane));
        Witnesses { source: &self.source, points: (0..self.source.coordinate_count()).map(column).collect() }
    }
}

/// Asks true values whether the input is right where large terms cancel to the last bit. They are slow, so only a few
/// points get them.
struct Luck<'a> {
    input: &'a BoundTape,
    oracle: Oracle,
    points_left: usize,
    /// For each output, the points at which it has turned out wrong.
    misses: Vec<usize>,
}

impl<'a> Luck<'a> {
    /// The operations of the input at all points that get true values, so that a longer program gets fewer points.
    const OPERATIONS: usize = 20_000;
    /// The fewest such points, however long the program.
    const MIN_POINTS: usize = 2;
    /// The most such points, however short the program.
    const MAX_POINTS: usize = 32;
    /// An output that was wrong this often is taken to have no luck.
    const MAX_MISSES: usize = 4;

    fn new(input: &'a BoundTape) -> Self {
        let points = Self::OPERATIONS / input.tape.instructions.len().max(1);
        Self {
            input,
            oracle: Oracle::default(),
            points_left: points.clamp(Self::MIN_POINTS, Self::MAX_POINTS),
            misses: vec![0; input.tape.outputs.len()],
        }
    }

    fn can_ask_about(&self, output: usize) -> bool {
        self.points_left > 0 && self.misses[output] < Self::MAX_MISSES
    }

    /// Whether an output of the input is near its true value at one point. This uses up one of the points.
    fn is_right(&mut self, output: usize, block: &Block, lane: usize) -> bool {
        let point: Vec<f64> = block.points.iter().map(|values| values[lane]).collect();
        let truth =
            self.oracle.true_values(self.input, &point, &|| Ok(())).map_or(f64::NAN, |all| all[output]);
        let is_right = truth.is_finite() && !is_far(block.outputs[output][lane], truth);
        self.points_left -= 1;
        self.misses[output] += usize::from(!is_right);
        is_right
    }
}

/// Pairs each point with the one in the same lane of the next block, and picks an output that is finite at just one.
fn crossings(blocks: &[Block]) -> impl Iterator<Item = Crossing> {
    let mut random = Rng::with_seed(0);
    let pairs = blocks.windows(2).flat_map(|pair| (0..LANES).map(move |lane| (&pair[0], &pair[1], lane)));
    pairs.filter_map(move |(first, second, lane)| {
        let is_finite = |block: &Block, output: usize| block.outputs[output][lane].is_finite();
        let changes = |&output: &usize| is_finite(first, output) != is_finite(second, output);
        let output = random.choice((0..first.outputs.len()).filter(changes).collect::<Vec<_>>())?;
        let ends = if is_finite(first, output) { [first, second] } else { [second, first] };
        let [inside, outside] = ends.map(|block| block.points.iter().map(|values| values[lane]).collect());
        Some(Crossing { output, inside, outside })
    })
}

/// Runs the input at `points`. The last block is filled up with copies of its first point.
fn into_blocks(input: &BoundTape, mut points: impl Iterator<Item = Vec<f64>>) -> Vec<Block> {
    let (mut blocks, mut values) = (Vec::new(), Vec::new());
    loop {
        let batch: Vec<Vec<f64>> = points.by_ref().take(LANES).collect();
        let Some(first) = batch.first() else { return blocks };
        let column = |coordinate| from_fn(|lane| batch.get(lane).unwrap_or(first)[coordinate]);
        let points: Vec<Lanes> = (0..first.len()).map(column).collect();
        input.run_lanes(&points, &mut values);
        let outputs = input.tape.outputs.iter().map(|&output| values[output]).collect();
        blocks.push(Block { points, outputs, works: OnceCell::new() });
    }
}

/// Nothing is far from a value that is not finite, and what is not finite is far from every other.
#[inline]
pub(super) fn is_far(got: f64, wanted: f64) -> bool {
    let is_near = (got - wanted).abs() <= MAX_ERROR * wanted.abs().max(1.0);
    wanted.is_finite() & !is_near
}

/// Points of a screen at which to look into a fault.
pub(crate) struct Witnesses<'a> {
    source: &'a PointSource,
    points: Vec<Lanes>,
}

impl Witnesses<'_> {
    /// Appends to `values` those of the instructions that it lacks.
    pub fn compute_rest(&self, tape: &Tape, values: &mut Vec<Lanes>) {
        let variable = |variable: usize| self.points.get(self.source.coordinate(&tape.variables[variable]));
        tape.run_lanes(values, values.len(), variable, |_, _, _| ());
    }
}
