//! Finds points just short of those at which an output overflows, by bisection.
//!
//! A form that overflows a little sooner than its input fails only in a thin strip there, which random points miss.

use std::array::from_fn;

use super::lanes::{LANES, Lanes};
use super::points::BoundTape;

/// Each step halves the distance. This many bring two values that start 2,000 apart to within about 0.03.
const STEPS: usize = 16;

/// Two points, of which an output is finite at only the first.
pub(super) struct Crossing {
    pub output: usize,
    pub inside: Vec<f64>,
    pub outside: Vec<f64>,
}

/// For each crossing, a point between its two at which the output is only just finite.
pub(super) fn edges(program: &BoundTape, mut crossings: Vec<Crossing>) -> Vec<Vec<f64>> {
    let mut values = Vec::new();
    for batch in crossings.chunks_mut(LANES) {
        for _ in 0..STEPS {
            let halfway = |coordinate: usize, lane: usize| {
                let Crossing { inside, outside, .. } = &batch[lane.min(batch.len() - 1)];
                inside[coordinate].midpoint(outside[coordinate])
            };
            let column = |coordinate| from_fn(|lane| halfway(coordinate, lane));
            let middles: Vec<Lanes> = (0..batch[0].inside.len()).map(column).collect();
            program.run_lanes(&middles, &mut values);
            for (lane, crossing) in batch.iter_mut().enumerate() {
                let is_inside = values[program.tape.outputs[crossing.output]][lane].is_finite();
                let end = if is_inside { &mut crossing.inside } else { &mut crossing.outside };
                end.iter_mut().zip(&middles).for_each(|(value, middle)| *value = middle[lane]);
            }
        }
    }
    crossings.into_iter().map(|crossing| crossing.inside).collect()
}
