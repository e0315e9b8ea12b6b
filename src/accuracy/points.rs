//! Draws values for the variables, within the assumptions. The same input always gets the same points.

use eqsat_engine::{EGraph, Result, Symbol, Term};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::lanes::Lanes;
use super::tape::Tape;
use crate::numbers::{Format, Operator, Range};
use crate::theory::{Assumptions, Math, MathAnalysis};

/// The draws for one variable, before it is moved into its range instead.
const DRAWS_FOR_A_RANGE: usize = 8;
/// The highest power of 2 in [`Region::AnyMagnitude`], which is about 1e20.
const ANY_MAGNITUDE_EXPONENT: f64 = 67.0;
/// The highest power of 2 in [`Region::Moderate`].
const MODERATE_EXPONENT: f64 = 4.0;
/// The largest magnitude in [`Region::Large`].
const LARGE: f64 = 1000.0;

/// A kind of point. Each shows a failure that the others would average away.
#[derive(Clone, Copy)]
pub(super) enum Region {
    /// From 2^-67 to 2^67 or so, where a small term is absorbed by a large one.
    AnyMagnitude,
    /// Up to 1,000, where exponentials overflow.
    Large,
    /// From 1/16 to 16, where most functions have a value.
    Moderate,
    /// All magnitudes close to one number, so that sums and differences cancel.
    Clustered,
    /// Any number of the format, where squares overflow.
    Extreme,
    /// Close to the large numbers of the input, where a shift by one cancels.
    NearNumbers,
}

impl Region {
    pub const ALL: [Self; 6] =
        [Self::Moderate, Self::Clustered, Self::Large, Self::AnyMagnitude, Self::Extreme, Self::NearNumbers];

    /// The bits of accuracy that an output may lose here, on average.
    pub fn tolerance(self) -> f64 {
        // At the extremes any two orders of multiplying overflow at different points, about a tenth of them all.
        if matches!(self, Self::Extreme) { 12.0 } else { 1.0 }
    }
}

/// A tape, and the coordinate of a point that each of its variables reads.
pub(super) struct BoundTape {
    pub tape: Tape,
    pub coordinates: Vec<usize>,
}

impl BoundTape {
    /// The outputs at one point.
    pub fn run(&self, point: &[f64]) -> Vec<f64> {
        self.tape.run(|variable| point.get(self.coordinates[variable]).copied().unwrap_or(f64::NAN))
    }

    /// Leaves in `values` those of all instructions, in doubles, at several points that are given by coordinate.
    pub fn run_lanes(&self, points: &[Lanes], values: &mut Vec<Lanes>) {
        self.tape.run_lanes(values, 0, |variable| points.get(self.coordinates[variable]), |_, _, _| ());
    }
}

/// A variable that an assumption sets equal to a term. Random values never meet `(== x (* 2 y))`, so `x` is computed.
struct Definition {
    coordinate: usize,
    value: BoundTape,
}

/// Draws points, which have a coordinate for each variable of the input and of the assumptions.
pub(super) struct PointSource {
    coordinates: FxHashMap<Symbol, usize>,
    /// By coordinate.
    ranges: Vec<Range>,
    conditions: Vec<BoundTape>,
    definitions: Vec<Definition>,
    large_numbers: Vec<f64>,
    format: Format,
    random: Rng,
}

impl PointSource {
    pub fn new(input: &Tape, assumptions: &Assumptions, format: Format) -> Result<Self> {
        let conditions = assumptions.conditions().iter().map(Tape::of_term).collect::<Result<Vec<_>>>()?;
        let mut egraph = EGraph::<Math, MathAnalysis>::default();
        assumptions.apply(&mut egraph)?;
        let (mut coordinates, mut ranges) = (FxHashMap::default(), Vec::new());
        for name in [input].into_iter().chain(&conditions).flat_map(|tape| &tape.variables) {
            if !coordinates.contains_key(name) {
                coordinates.insert(name.clone(), ranges.len());
                let class = egraph.add(&Math::Symbol(name.clone()), &[])?;
                ranges.push(egraph.data(class).range());
            }
        }
        let mut source = Self {
            coordinates,
            ranges,
            conditions: Vec::new(),
            definitions: Vec::new(),
            large_numbers: input.large_numbers(),
            format,
            random: Rng::with_seed(0),
        };
        source.conditions = conditions.into_iter().map(|tape| source.bind(tape)).collect();
        for condition in assumptions.conditions() {
            if let Some(definition) = source.definition_in(condition)? {
                source.definitions.push(definition);
            }
        }
        Ok(source)
    }

    /// The definition that a condition makes, if it is an equation with a variable alone on one side.
    fn definition_in(&self, condition: &Term<Math>) -> Result<Option<Definition>> {
        let root = condition.root();
        let (Math::Operator(Operator::Equal), &[a, b]) = (condition.op(root), condition.children(root))
        else {
            return Ok(None);
        };
        for (variable, value) in [(a, b), (b, a)] {
            if let Math::Symbol(name) = condition.op(variable)
                && condition.children(variable).is_empty()
                && let Some(&coordinate) = self.coordinates.get(name)
            {
                let value = self.bind(Tape::of_term(&condition.subterm(value))?);
                return Ok(Some(Definition { coordinate, value }));
            }
        }
        Ok(None)
    }

    pub fn coordinate_count(&self) -> usize {
        self.ranges.len()
    }

    /// A variable that neither the input nor an assumption has gets a coordinate that no point has, and reads as NaN.
    pub fn coordinate(&self, name: &Symbol) -> usize {
        self.coordinates.get(name).copied().unwrap_or(usize::MAX)
    }

    pub fn bind(&self, tape: Tape) -> BoundTape {
        BoundTape { coordinates: tape.variables.iter().map(|name| self.coordinate(name)).collect(), tape }
    }

    /// One attempt at a point of a region where the assumptions hold.
    pub fn draw(&mut self, region: Region) -> Option<Vec<f64>> {
        if matches!(region, Region::NearNumbers) && self.large_numbers.is_empty() {
            return None;
        }
        let centre = if self.random.bool() { 1.0 } else { self.number(Region::Moderate, 0.0).abs() };
        let point =
            (0..self.ranges.len()).map(|index| self.within(self.ranges[index], region, centre)).collect();
        self.accept(point)
    }

    /// One attempt at a point like the given one where the assumptions hold.
    pub fn fit(&mut self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        for (index, value) in point.iter_mut().enumerate() {
            let range = self.ranges[index];
            let inside = [*value, -*value].into_iter().find(|&value| range.contains(value));
            *value = inside.unwrap_or_else(|| self.moved_into(range, *value));
        }
        self.accept(point)
    }

    /// The point with its defined variables computed, if the assumptions then hold.
    fn accept(&self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        for Definition { coordinate, value } in &self.definitions {
            point[*coordinate] = self.format.round(value.run(&point)[0]);
        }
        let holds = |condition: &BoundTape| condition.run(&point)[0] != 0.0;
        (point.iter().all(|value| value.is_finite()) && self.conditions.iter().all(holds)).then_some(point)
    }

    /// A value in `range`, which is from `region` too if a few draws find one.
    fn within(&mut self, range: Range, region: Region, centre: f64) -> f64 {
        let mut value = 0.0;
        for _ in 0..DRAWS_FOR_A_RANGE {
            value = self.format.round(self.number(region, centre));
            if range.contains(value) {
                return value;
            }
        }
        self.moved_into(range, value)
    }

    /// A value in `range`, in place of one outside it: a random one if the range has two ends, and otherwise one that is
    /// further from its end the larger `value` is.
    fn moved_into(&mut self, range: Range, value: f64) -> f64 {
        let (low, high) = (range.low(), range.high());
        self.format.round(match (low.is_finite(), high.is_finite()) {
            (true, true) => {
                let share = self.random.f64();
                low * (1.0 - share) + high * share
            }
            (true, false) => low + value.abs() * low.abs().max(1.0),
            _ => high - value.abs() * high.abs().max(1.0),
        })
    }

    /// A random number of a region. `centre` is the magnitude around which the values of a clustered point lie.
    fn number(&mut self, region: Region, centre: f64) -> f64 {
        let signed = 2.0 * self.random.f64() - 1.0;
        let sign = if self.random.u8(..3) == 0 { -1.0 } else { 1.0 };
        // In a narrow format, a product of a few values must still fit.
        let widest = f64::from(self.format.max_exponent / 4).min(ANY_MAGNITUDE_EXPONENT);
        match region {
            Region::AnyMagnitude => sign * libm::exp2(widest * signed),
            Region::Large => libm::exp2(widest).min(LARGE) * signed,
            Region::Moderate => sign * libm::exp2(widest.min(MODERATE_EXPONENT) * signed),
            Region::Extreme => sign * libm::exp2(f64::from(self.format.max_exponent) * signed),
            Region::NearNumbers if self.random.bool() => self.number(Region::Moderate, centre),
            Region::NearNumbers => {
                let number = self.large_numbers[self.random.usize(..self.large_numbers.len())];
                sign * number + self.number(Region::Moderate, centre)
            }
            Region::Clustered => {
                let closeness = f64::from(self.format.precision) * (0.1 + 0.5 * signed.abs());
                sign * centre * (1.0 + libm::exp2(-closeness).copysign(signed))
            }
        }
    }
}
