//! Solvers that find closed forms for lists of points. They know nothing of e-graphs.

mod formula;
mod lattice;
mod order;
mod parts;
mod polar;
mod polynomial;
mod table;

use std::array::from_fn;

use crate::language::Point;

/// What rounding alone may change a coordinate by, as a fraction of the largest in its list.
const ROUNDING: f64 = 1e-9;

/// A list of points, which is not empty. Solvers refer to a point by its place in the list.
pub struct Solver {
    points: Vec<Point>,
    rounding: f64,
    /// How far a formula may miss a coordinate, with rounding.
    slack: f64,
}

impl Solver {
    pub fn new(points: &[Point], slack: f64) -> Self {
        let rounding = ROUNDING * points.iter().map(|&point| reach(point)).fold(0.0, f64::max);
        Self { points: points.to_vec(), rounding, slack: slack + rounding }
    }

    /// The list of the points at these places.
    fn select(&self, places: &[usize]) -> Self {
        Self { points: places.iter().map(|&place| self.points[place]).collect(), ..*self }
    }

    fn places(&self) -> Vec<usize> {
        (0..self.points.len()).collect()
    }

    /// The places, in ascending order of a number for each point.
    fn sorted_by(&self, key: impl Fn(Point) -> f64) -> Vec<usize> {
        let keys: Vec<f64> = self.points.iter().map(|&point| key(point)).collect();
        let mut places = self.places();
        places.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        places
    }

    /// The places that share each value of a coordinate, in ascending order of that value.
    fn layers(&self, axis: usize) -> Vec<Vec<usize>> {
        let is_level = |&a: &usize, &b: &usize| self.points[b][axis] - self.points[a][axis] <= self.slack;
        self.sorted_by(|point| point[axis]).chunk_by(is_level).map(<[_]>::to_vec).collect()
    }
}

/// Rounds to a number of decimal places.
pub fn round(value: f64, digits: i32) -> f64 {
    let scale = 10f64.powi(digits);
    let rounded = (value * scale).round() / scale;
    if rounded.is_finite() { rounded } else { value }
}

fn minus(a: Point, b: Point) -> Point {
    from_fn(|axis| a[axis] - b[axis])
}

fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

/// The largest coordinate, without its sign.
fn reach(point: Point) -> f64 {
    point.iter().fold(0.0, |reach, coordinate| coordinate.abs().max(reach))
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}
