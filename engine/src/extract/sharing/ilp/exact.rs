//! The search for a cheapest shared term, and for the proof that it is one.

use std::time::Duration;

use super::bound::Bound;
use super::clock::Clock;
use super::program::Program;
use super::solver::{Verdict, solve};
use crate::extract::Optimality;
use crate::extract::sharing::bottom_up::cheapest_trees;
use crate::extract::sharing::heuristic::{Decomposition, anneal_rival};
use crate::extract::sharing::lists::Lists;
use crate::extract::sharing::marks::Marks;
use crate::extract::sharing::problem::{Problem, Solution};

/// Costs that differ by less than this share count as equal: the solver works in floating point.
const TOLERANCE: f64 = 1e-7;
/// The most coefficients that the solver is given. It looks at the clock only every thousand
/// pivots, so a larger program could not be stopped promptly.
const LARGEST_PROGRAM: usize = 20_000;
/// The nodes and edges visited in annealing a guess, for each one in the problem.
const ANNEAL_WORK: usize = 100;
/// The time for one region of a part that is too hard as a whole.
const REGION_TIME: Duration = Duration::from_millis(100);
/// The classes in the first region. Regions grow while they are solved in time, and otherwise shrink.
const FIRST_REGION: usize = 32;
/// The search by regions gives up once it has covered the classes this many times for no gain.
const FRUITLESS_COVERS: usize = 8;
/// A large prime, so that successive regions lie far apart.
const REGION_STRIDE: usize = 1_000_003;
/// A variable of the solver counts as 1 above this.
const NEARLY_ONE: f64 = 0.999;

/// Whether a part that resists a proof is then improved region by region.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Regions {
    Search,
    Skip,
}

/// Improves each part of `decomposition` until it is proved cheapest or the clock runs out. With no decomposition,
/// because time ran out in making it, the solution is an empty one of infinite cost.
pub(super) fn solve_exactly(
    decomposition: Option<Decomposition>,
    clock: Clock,
    regions: Regions,
) -> (Solution, Optimality) {
    let Some(decomposition) = decomposition else {
        return (Solution { origins: Vec::new(), cost: f64::INFINITY }, Optimality::TimeLimit);
    };
    let mut whole = decomposition.forced;
    let mut optimality = Optimality::Proved;
    let mut parts = decomposition.parts.into_iter().peekable();
    while let Some((problem, best)) = parts.next() {
        // Small parts come first. A hard one must leave time for those after it.
        let clock = if parts.peek().is_some() { clock.half() } else { clock };
        let (solution, verdict) = Part { problem: &problem, best, clock }.solve_exactly(regions);
        whole.absorb(solution);
        optimality = optimality.max(verdict);
    }
    (whole, optimality)
}

struct Part<'a> {
    problem: &'a Problem,
    best: Vec<usize>,
    clock: Clock<'a>,
}

impl Part<'_> {
    fn solve_exactly(mut self, regions: Regions) -> (Solution, Optimality) {
        let problem = self.problem;
        if problem.nodes.len() == problem.class_count() {
            return self.finish(Optimality::Proved);
        }
        if self.clock.is_up() {
            return self.finish(Optimality::TimeLimit);
        }
        if !(problem.solution(&self.best).cost + problem.rebate).is_finite() {
            return self.finish(Optimality::SolverFailed);
        }
        if problem.rebate > 0.0 {
            return self.search_with_solver(&Lists::new(), regions);
        }
        let for_the_bound = self.clock.half();
        let bound = Bound::new(problem, self.cutoff(), &|| for_the_bound.is_up());
        if bound.value <= self.cutoff() && !self.clock.is_up() {
            self.try_guess(|node| bound.reduced_costs[node] + TOLERANCE * problem.nodes[node].cost);
        }
        if bound.value > self.cutoff() {
            return self.finish(Optimality::Proved);
        }
        if self.clock.is_up() {
            return self.finish(Optimality::TimeLimit);
        }

        let narrowed = self.without_hopeless_nodes(&bound);
        // Each level of this recursion is a tenth smaller, so there are few of them.
        if narrowed.nodes.len() * 10 <= problem.nodes.len() * 9 {
            let clock = self.clock;
            let (found, optimality) =
                solve_exactly(Decomposition::new(narrowed, &|| clock.is_up()), clock, regions);
            let mut solution = problem.solution(&self.best);
            solution.keep_cheaper(found);
            return (solution, optimality);
        }
        drop(narrowed);
        self.search_with_solver(&bound.landmarks, regions)
    }

    fn search_with_solver(mut self, landmarks: &Lists, regions: Regions) -> (Solution, Optimality) {
        let problem = self.problem;
        if problem.size() > LARGEST_PROGRAM {
            self.improve_regions(regions);
            return self.finish(Optimality::TooLarge);
        }
        let mut program = Program::new(problem, landmarks);
        if regions == Regions::Search {
            let first_try = self.solve_program(&mut program, self.clock.half().half());
            if first_try != Optimality::Proved {
                self.improve_regions(regions);
            }
            if first_try != Optimality::TimeLimit {
                return self.finish(first_try);
            }
        }
        let optimality = self.solve_program(&mut program, self.clock);
        self.finish(optimality)
    }

    fn finish(&self, optimality: Optimality) -> (Solution, Optimality) {
        (self.problem.solution(&self.best), optimality)
    }

    /// The most that a solution better than the best can cost. Always less than the best does.
    fn cutoff(&self) -> f64 {
        let cost = self.problem.solution(&self.best).cost;
        let tolerance = (cost + self.problem.rebate).max(self.problem.rebate) * TOLERANCE;
        // With whole costs, a better solution is a whole step cheaper. The 0.99 leaves the solver room to round.
        (cost - tolerance.max(cost_step(self.problem) * 0.99 - tolerance)).min(cost.next_down())
    }

    /// The problem without the nodes that `bound` shows to be in no better solution. The best
    /// choice stays, so that every class keeps a term.
    fn without_hopeless_nodes(&self, bound: &Bound) -> Problem {
        let (bounds, cutoff) = (bound.bounds_by_node(self.problem), self.cutoff());
        self.problem
            .retain(|node| bounds[node] <= cutoff || self.best[self.problem.nodes[node].class] == node)
    }

    /// Asks the solver for something better than the best, until there is nothing. It first gets
    /// the linear relaxation, where cycles are much cheaper to find and ban.
    fn solve_program(&mut self, program: &mut Program, clock: Clock) -> Optimality {
        let mut whole = false;
        while !clock.is_up() {
            let cutoff = self.cutoff();
            if cutoff + self.problem.rebate <= 0.0 {
                return Optimality::Proved;
            }
            if program.size() > LARGEST_PROGRAM {
                return Optimality::TooLarge;
            }
            match solve(program, whole, cutoff, clock) {
                Verdict::Infeasible => return Optimality::Proved,
                Verdict::TooManyBranches => return Optimality::TooLarge,
                Verdict::Failed => return Optimality::SolverFailed,
                Verdict::Unfinished(values) => {
                    values.inspect(|values| self.round(values));
                    break;
                }
                Verdict::Optimal(values) => {
                    self.round(&values);
                    let least: f64 = self.problem.nodes.iter().zip(&values).map(|(n, x)| n.cost * x).sum();
                    if least > self.cutoff() {
                        return Optimality::Proved;
                    }
                    if !program.ban_cycles(&values) && std::mem::replace(&mut whole, true) {
                        // Whole values with no cycle are a solution, which rounding has just adopted.
                        return Optimality::SolverFailed;
                    }
                }
            }
        }
        Optimality::TimeLimit
    }

    /// Solves one region after another with the rest held fixed, which is a large-neighbourhood search.
    fn improve_regions(&mut self, regions: Regions) {
        if regions == Regions::Skip {
            return;
        }
        let problem = self.problem;
        let mut region = Marks::new(problem.class_count());
        let (mut size, mut covered_in_vain) = (FIRST_REGION, 0);
        for turn in 0_usize.. {
            let mut open = problem.needed_classes(&self.best);
            open.retain(|&class| problem.nodes_of(class).len() > 1);
            if self.clock.is_up()
                || open.is_empty()
                || covered_in_vain > FRUITLESS_COVERS * problem.class_count()
            {
                return;
            }
            problem.mark_region(open[turn.wrapping_mul(REGION_STRIDE) % open.len()], size, &mut region);
            let local = problem.retain(|node| {
                let class = problem.nodes[node].class;
                region.contains(class) || self.best[class] == node
            });
            let clock = self.clock.at_most(REGION_TIME);
            let (mut found, verdict) =
                solve_exactly(Decomposition::new(local, &|| clock.is_up()), clock, Regions::Skip);
            covered_in_vain += size;
            let cutoff = self.cutoff();
            if found.cost <= cutoff {
                found.origins.sort_unstable();
                let is_found = |node: usize| found.origins.binary_search(&problem.nodes[node].origin).is_ok();
                self.try_guess(|node| if is_found(node) { 0.0 } else { 1.0 });
            }
            if self.cutoff() < cutoff {
                covered_in_vain = 0;
            }
            size = if verdict == Optimality::Proved { size + size / 8 } else { 8 + size * 3 / 4 };
            size = size.min(problem.class_count());
        }
    }

    /// Turns the solver's values, which may be fractions or form cycles, into a solution. Whole
    /// values with no cycle come through unchanged.
    fn round(&mut self, values: &[f64]) {
        let problem = self.problem;
        let toll = (self.cutoff() + problem.rebate) * TOLERANCE;
        let doubt = |node: usize| if values[node] > NEARLY_ONE { 0.0 } else { 1.0 - values[node] };
        self.try_guess(|node| (problem.nodes[node].cost.abs() + toll) * doubt(node));
    }

    /// Anneals the cheapest trees under `cost`, and keeps the result if it is the best so far.
    fn try_guess(&mut self, cost: impl Fn(usize) -> f64) {
        let (problem, clock) = (self.problem, self.clock);
        let guess = cheapest_trees(problem, cost).choice;
        anneal_rival(problem, &mut self.best, guess, ANNEAL_WORK * problem.size(), &|| clock.is_up());
    }
}

/// The greatest common divisor of the costs if they are all whole numbers, or else 0.
fn cost_step(problem: &Problem) -> f64 {
    let whole = |cost: f64| (cost as u64 as f64 == cost).then_some(cost as u64);
    let step =
        problem.nodes.iter().try_fold(0, |step, node| Some(num_integer::gcd(step, whole(node.cost.abs())?)));
    step.unwrap_or(0) as f64
}
