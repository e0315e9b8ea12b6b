//! Finds evenly spaced runs among points in any order, and from them lattices and repeated clusters.

use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::formula::INDICES;
use super::{Solver, dot, mean, minus, reach};
use crate::language::Point;

/// How many points are asked for the steps to how many of their neighbours, and how many steps are followed.
const SAMPLED_POINTS: usize = 24;
const NEIGHBOURS: usize = 4;
const FOLLOWED_STEPS: usize = 3;

/// The most points that a repeated cluster can have nearer to its first point than the next copy is.
const MAX_CLUSTER: usize = 64;

/// How many points of about one height are searched for the next of a run. Without a bound, a heap of
/// coincident points would take quadratic time.
const MAX_CROWD: usize = 512;

/// A list that is copies of the points at the places in `cluster`, one moved by each offset.
pub struct Period {
    pub cluster: Vec<usize>,
    pub offsets: Vec<Point>,
}

/// The position along a direction that no usual step is square to. It changes by no more than a coordinate does.
fn height(point: Point) -> f64 {
    dot(point, [0.577_215, 0.301_529, 0.121_256])
}

impl Solver {
    /// How far apart two steps may be and still be the same. Each has the noise of two points.
    fn step_slack(&self) -> f64 {
        2.0 * self.slack
    }

    /// Up to `count` of the shortest steps between a point and others, each turned to go upwards.
    fn steps_from(&self, start: usize, count: usize, is_alike: impl Fn(usize) -> bool) -> Vec<Point> {
        let others = (0..self.points.len()).filter(|&other| is_alike(other));
        let steps = others.map(|other| minus(self.points[other], self.points[start]));
        let mut steps: Vec<Point> = steps.filter(|&step| reach(step) > 2.0 * self.step_slack()).collect();
        let by_length = |a: &Point, b: &Point| dot(*a, *a).total_cmp(&dot(*b, *b));
        if steps.len() > count {
            steps.select_nth_unstable_by(count, by_length);
            steps.truncate(count);
        }
        steps.sort_by(by_length);
        steps.into_iter().map(|step| step.map(|coordinate| coordinate * height(step).signum())).collect()
    }

    fn common_steps(&self) -> Vec<Point> {
        let mut tally: Vec<(Point, usize)> = Vec::new();
        for start in (0..self.points.len()).step_by(self.points.len().div_ceil(SAMPLED_POINTS)) {
            for step in self.steps_from(start, NEIGHBOURS, |_| true) {
                match tally.iter_mut().find(|(known, _)| reach(minus(*known, step)) <= self.step_slack()) {
                    Some((_, votes)) => *votes += 1,
                    None => tally.push((step, 1)),
                }
            }
        }
        tally.sort_by_key(|&(_, votes)| Reverse(votes));
        tally.into_iter().take(FOLLOWED_STEPS).map(|(step, _)| step).collect()
    }

    /// Divides the points into the longest runs of alike ones that are a step apart. `rising` has the places
    /// in order of height.
    fn runs(
        &self,
        rising: &[usize],
        step: Point,
        are_alike: impl Fn(usize, usize) -> bool,
    ) -> impl Iterator<Item = Vec<usize>> {
        let mut is_free = vec![true; rising.len()];
        let slack = self.step_slack();
        rising.iter().filter_map(move |&start| {
            let (mut run, mut next) = (Vec::new(), is_free[start].then_some(start));
            while let Some(last) = next {
                is_free[last] = false;
                run.push(last);
                let target: Point = from_fn(|axis| self.points[last][axis] + step[axis]);
                let above = |place: usize| height(self.points[place]) - height(target);
                let window = rising[rising.partition_point(|&place| above(place) < -slack)..].iter().copied();
                next = window.take(MAX_CROWD).take_while(|&place| above(place) <= slack).find(|&place| {
                    is_free[place]
                        && are_alike(last, place)
                        && reach(minus(self.points[place], target)) <= slack
                });
            }
            (!run.is_empty()).then_some(run)
        })
    }

    /// The places of the largest lattice found among the points, in the order of its loops.
    pub(super) fn largest_lattice(&self) -> Vec<usize> {
        self.lattice(INDICES.len())
    }

    /// A lattice is runs of one length, whose first points are a lattice of one dimension less.
    fn lattice(&self, dimensions: usize) -> Vec<usize> {
        let mut best = vec![0];
        if dimensions == 0 {
            return best;
        }
        let rising = self.sorted_by(height);
        for step in self.common_steps() {
            let mut by_length: BTreeMap<usize, Vec<Vec<usize>>> = BTreeMap::new();
            for run in self.runs(&rising, step, |_, _| true).filter(|run| run.len() > 1) {
                by_length.entry(run.len()).or_default().push(run);
            }
            let mut families: Vec<_> =
                by_length.into_iter().map(|(length, runs)| (length * runs.len(), runs)).collect();
            families.sort_by_key(|&(points, _)| Reverse(points));
            for (points, runs) in families.into_iter().take(2) {
                if points > best.len() {
                    let starts: Vec<usize> = runs.iter().map(|run| run[0]).collect();
                    let rows = self.select(&starts).lattice(dimensions - 1);
                    let lattice: Vec<usize> = rows.into_iter().flat_map(|row| runs[row].clone()).collect();
                    best = if lattice.len() > best.len() { lattice } else { best };
                }
            }
        }
        best
    }

    /// The list as the most copies of a cluster of several points, where a copy of a point has the same label
    /// and has moved only along `axes`.
    pub fn period<Label: PartialEq>(&self, labels: &[Label], axes: [bool; 3]) -> Option<Period> {
        let rising = self.sorted_by(height);
        // The lowest point is in the first copy, so the step leads from it to some other point.
        let mut steps = self.steps_from(rising[0], MAX_CLUSTER, |other| labels[other] == labels[rising[0]]);
        steps.retain(|step| (0..3).all(|axis| axes[axis] || step[axis].abs() <= self.step_slack()));
        let divisions = steps.into_iter().filter_map(|step| {
            let runs = self.runs(&rising, step, |a, b| labels[a] == labels[b]);
            let runs = runs.map(|run| (run.len() > 1).then_some(run)).collect::<Option<Vec<_>>>()?;
            let copies = runs.iter().map(Vec::len).fold(0, num_integer::gcd);
            (1 < copies && copies < rising.len()).then(|| (copies, runs.concat()))
        });
        let (copies, places) = divisions.min_by_key(|&(copies, _)| Reverse(copies))?;

        let offset = |copy: usize, axis: usize| {
            let moves =
                places.chunks(copies).map(|run| self.points[run[copy]][axis] - self.points[run[0]][axis]);
            if axes[axis] { mean(moves) } else { 0.0 }
        };
        Some(Period {
            cluster: places.iter().step_by(copies).copied().collect(),
            offsets: (0..copies).map(|copy| from_fn(|axis| offset(copy, axis))).collect(),
        })
    }
}
