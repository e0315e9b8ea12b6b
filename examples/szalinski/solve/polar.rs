//! The polar solver. Each coordinate of points evenly spaced round a circle is a sine wave in the index, so
//! fitting one coordinate at a time also covers arcs, ellipses, tilted rings and helices.

use std::array::from_fn;

use super::formula::{Column, Form, Formula, MAX_DIGITS};
use super::{Solver, dot, mean, minus, round};
use crate::language::Point;

/// A wave has four numbers, so it takes five values to be evidence of one.
const MIN_POINTS: usize = 5;

/// How many circles are tried in the search for a ring among other points.
const CIRCLE_TRIALS: usize = 96;

pub fn fit(column: &Column<'_>) -> Option<Formula> {
    let values = &column.values;
    if column.counts.len() > 1 || values.len() < MIN_POINTS {
        return None;
    }
    let estimate = estimate_step(values, column.slack)?;
    // Values that alternate have no sine part, which leaves the first angle of a general wave arbitrary.
    let zigzag = vec![values[0].midpoint(values[1]), (values[0] - values[1]) / 2.0, 0.0, 180.0];
    for guess in [Formula { form: Form::Cosine, numbers: zigzag }, wave(values, 360.0 / values.len() as f64)]
    {
        if let Some(room) = column.room(&guess) {
            return Some(column.shorten(guess, room));
        }
    }
    let step = refine_step(column, estimate);
    let room = column.room(&wave(values, step))?;
    let steps = (0..=MAX_DIGITS).map(|digits| round(step, digits)).chain([step]);
    let formula = steps.map(|step| wave(values, step)).find(|formula| column.is_within(formula, room))?;
    Some(column.shorten(formula, room))
}

/// The mean of a series, and the series without it.
fn centred(values: impl Iterator<Item = f64>) -> (f64, Vec<f64>) {
    let values: Vec<f64> = values.collect();
    let average = mean(values.iter().copied());
    (average, values.into_iter().map(|value| value - average).collect())
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// On a wave, the neighbours of a value add up to 2 cos(step) times that value, plus a constant.
fn estimate_step(values: &[f64], slack: f64) -> Option<f64> {
    let (_, middles) = centred(values.windows(3).map(|three| three[1]));
    let (_, sums) = centred(values.windows(3).map(|three| three[0] + three[2]));
    let ratio = inner(&middles, &sums) / inner(&middles, &middles);
    let holds = middles.iter().zip(&sums).all(|(middle, sum)| (sum - ratio * middle).abs() <= 8.0 * slack);
    holds.then(|| (ratio / 2.0).clamp(-1.0, 1.0).acos().to_degrees())
}

/// The best step near an estimate, by ternary search. Within a quarter turn over the whole list, the error has
/// one minimum.
fn refine_step(column: &Column<'_>, estimate: f64) -> f64 {
    let error = |step| column.misses(&wave(&column.values, step)).map(|miss| miss * miss).sum::<f64>();
    let margin = 90.0 / column.values.len() as f64;
    let (mut low, mut high) = ((estimate - margin).max(0.0), (estimate + margin).min(180.0));
    for _ in 0..64 {
        let third = (high - low) / 3.0;
        if error(low + third) < error(high - third) { high -= third } else { low += third }
    }
    low.midpoint(high)
}

/// The least-squares wave with a given step, in the form that has the smallest first angle.
fn wave(values: &[f64], step: f64) -> Formula {
    let angles = || (0..values.len()).map(|index| (step * index as f64).to_radians());
    let (cos_mean, cos) = centred(angles().map(f64::cos));
    let (sin_mean, sin) = centred(angles().map(f64::sin));
    let (average, values) = centred(values.iter().copied());
    let (cc, ss, cs) = (inner(&cos, &cos), inner(&sin, &sin), inner(&cos, &sin));
    let (cv, sv, determinant) = (inner(&cos, &values), inner(&sin, &values), cc * ss - cs * cs);
    let (a, b) = ((cv * ss - sv * cs) / determinant, (sv * cc - cv * cs) / determinant);

    let (radius, angle) = (a.hypot(b), (-b).atan2(a).to_degrees());
    let quarters = (angle / 90.0).round();
    let (form, radius) = match (quarters as i32).rem_euclid(4) {
        0 => (Form::Cosine, radius),
        1 => (Form::Sine, -radius),
        2 => (Form::Cosine, -radius),
        _ => (Form::Sine, radius),
    };
    Formula {
        form,
        numbers: vec![average - a * cos_mean - b * sin_mean, radius, angle - 90.0 * quarters, step],
    }
}

impl Solver {
    /// The orders that a full ring and an arc would have: round the centroid, from the first axis and from the
    /// widest gap. The centroid of an arc is not its centre, but it sees the points in the same order.
    pub(super) fn ring_orders(&self) -> Vec<Vec<usize>> {
        let count = self.points.len();
        if count < MIN_POINTS {
            return Vec::new();
        }
        let centroid: Point = from_fn(|axis| mean(self.points.iter().map(|point| point[axis])));
        let offsets = || self.points.iter().map(|&point| minus(point, centroid));
        // The plane of two axes in which the points spread over the largest area.
        let moment = |u: usize, v: usize| offsets().map(|offset| offset[u] * offset[v]).sum::<f64>();
        let area = |&(u, v): &(usize, usize)| moment(u, u) * moment(v, v) - moment(u, v).powi(2);
        let planes = [(1, 2), (0, 2), (0, 1)];
        let (u, v) = planes.into_iter().max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(planes[2]);
        let ring = self.sorted_by(|point| {
            let offset = minus(point, centroid);
            (offset[v] + 2.0 * self.slack).atan2(offset[u]).rem_euclid(std::f64::consts::TAU)
        });

        let gap = |&place: &usize| {
            let chord = minus(self.points[ring[place]], self.points[ring[(place + count - 1) % count]]);
            dot(chord, chord)
        };
        let mut arc = ring.clone();
        arc.rotate_left((0..count).max_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0));
        vec![ring, arc]
    }

    /// The places of the most points found on one circle, among the circles through some triples of them.
    pub(super) fn largest_circle(&self) -> Vec<usize> {
        // Multiples of these irrational numbers scatter the triples evenly, and alike in every run.
        let strides = [0.819_172_513_396, 0.671_043_606_704, 0.549_700_477_902];
        let circles = (1..=CIRCLE_TRIALS).map(|trial| {
            let place = |stride: f64| ((trial as f64 * stride).fract() * self.points.len() as f64) as usize;
            self.on_circle(strides.map(|stride| self.points[place(stride)]))
        });
        circles.max_by_key(Vec::len).unwrap_or_default()
    }

    /// Three points that are nearly in a line have no circle, and give no places.
    fn on_circle(&self, [a, b, c]: [Point; 3]) -> Vec<usize> {
        let (u, v) = (minus(b, a), minus(c, a));
        let (uu, uv, vv) = (dot(u, u), dot(u, v), dot(v, v));
        let determinant = uu * vv - uv * uv;
        let (s, t) = (vv * (uu - uv) / (2.0 * determinant), uu * (vv - uv) / (2.0 * determinant));
        let centre: Point = from_fn(|axis| s * u[axis] + t * v[axis]);
        let normal: Point = from_fn(|axis| {
            let (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            (u[next] * v[last] - u[last] * v[next]) / determinant.sqrt()
        });
        let radius = dot(centre, centre).sqrt();
        let mut places = self.places();
        places.retain(|&place| {
            let spoke = minus(minus(self.points[place], a), centre);
            let misses = [dot(spoke, spoke).sqrt() - radius, dot(spoke, normal)];
            misses.iter().all(|miss| miss.abs() <= 4.0 * self.slack) && determinant > 1e-6 * uu * vv
        });
        places
    }
}
