//! The fast search for a cheap shared term.

use super::anneal::anneal;
use super::bottom_up::{dijkstra, greedy};
use super::problem::{Problem, Solution};
use super::reduce::{Reduction, reduce};

/// The nodes and edges that local search visits for each one in the problem, and at most in all.
const WORK_PER_NODE_OR_EDGE: usize = 2_000;
const MAX_WORK: usize = 20_000_000;
/// Even the largest problem gets this many passes, which is a few sweeps.
const MIN_PASSES: usize = 8;
/// Taking a problem apart costs some twenty passes over it, too many for a heuristic past this size.
const LARGEST_TO_DECOMPOSE: usize = 1_000_000;

/// A problem taken apart, with a good choice for each part.
pub(super) struct Decomposition {
    pub forced: Solution,
    pub parts: Vec<(Problem, Vec<usize>)>,
}

/// A cheap solution, and the decomposition that it came from unless the problem was too large for one.
pub(super) fn heuristic(problem: &Problem, stop: &dyn Fn() -> bool) -> (Solution, Option<Decomposition>) {
    let mut choice = greedy(problem).choice;
    if problem.size() > LARGEST_TO_DECOMPOSE {
        anneal(problem, &mut choice, 2 * problem.size() + MAX_WORK / 4, stop);
        return (problem.solution(&choice), None);
    }
    let mut best = problem.solution(&choice);
    let decomposition = Decomposition::new(problem.clone(), stop)
        .inspect(|decomposition| best.keep_cheaper(decomposition.solution()));
    (best, decomposition)
}

impl Decomposition {
    /// Gives up if `stop` comes before the problem is taken apart.
    pub fn new(problem: Problem, stop: &dyn Fn() -> bool) -> Option<Self> {
        let Reduction { forced, parts } = reduce(problem, stop)?;
        let size: usize = parts.iter().map(Problem::size).sum();
        let work_for_each = (MAX_WORK / size.max(1)).clamp(MIN_PASSES, WORK_PER_NODE_OR_EDGE);
        let with_choice = |part: Problem| {
            let choice = search(&part, part.size() * work_for_each, stop);
            (part, choice)
        };
        Some(Self { forced, parts: parts.into_iter().map(with_choice).collect() })
    }

    fn solution(&self) -> Solution {
        let mut whole = self.forced.clone();
        self.parts.iter().for_each(|(part, choice)| whole.absorb(part.solution(choice)));
        whole
    }
}

/// Anneals from two starts that err in opposite ways, and keeps the cheaper result.
fn search(problem: &Problem, work: usize, stop: &dyn Fn() -> bool) -> Vec<usize> {
    let mut best = greedy(problem).choice;
    anneal(problem, &mut best, work / 2, stop);
    if !stop() {
        anneal_rival(problem, &mut best, with_shared_prices(problem), work / 2, stop);
    }
    best
}

/// Anneals `rival`, and lets it replace `best` if it ends up cheaper.
pub(super) fn anneal_rival(
    problem: &Problem,
    best: &mut Vec<usize>,
    mut rival: Vec<usize>,
    work: usize,
    stop: &dyn Fn() -> bool,
) {
    anneal(problem, &mut rival, work, stop);
    if problem.solution(&rival).cost < problem.solution(best).cost {
        *best = rival;
    }
}

/// Chooses as if every class that could use a child did, and they split its price. This finds the
/// costly subterm that pays off only when many use it, which no single change leads to.
fn with_shared_prices(problem: &Problem) -> Vec<usize> {
    let parent_classes = |class: usize| {
        problem.parents[class].chunk_by(|&a, &b| problem.nodes[a].class == problem.nodes[b].class).count()
    };
    let sharers: Vec<f64> = (0..problem.class_count()).map(|class| parent_classes(class) as f64).collect();
    let shared = dijkstra(problem, |node, found| {
        let shares = problem.children[node].iter().map(|&child| found.prices[child] / sharers[child]);
        Some(problem.nodes[node].cost + shares.sum::<f64>())
    });
    shared.choice
}
