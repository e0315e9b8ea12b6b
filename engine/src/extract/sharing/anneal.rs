//! Simulated annealing: changes one class's node at a time, at its exact effect on the shared cost.

use super::bottom_up::dijkstra;
use super::cycles::strong_components;
use super::marks::Marks;
use super::problem::Problem;

/// Sweeps in the first round of cooling. Each later round is half as long again.
const FIRST_ROUND: usize = 4;
/// The noise that rounds start from in turn, in units of the mean cost of a chosen node.
const TEMPERATURES: [f64; 4] = [1.5, 4.0, 0.5, 10.0];
/// The noise falls over this share of a round. The rest is plain descent, to the nearest local minimum...
const COOLING_SHARE: f64 = 0.75;
/// ...with just enough noise to drift among ties.
const LEAST_TEMPERATURE: f64 = 1e-7;
/// Keeps the noise finite at the highest temperature.
const MAX_MEAN_COST: f64 = f64::MAX / 16.0;

/// Improves `choice`, which has a node for every class and no cycle, and keeps it so.
///
/// It stops after visiting about `work` nodes and edges, not by the clock, so the result is the
/// same on every machine.
pub(super) fn anneal(problem: &Problem, choice: &mut Vec<usize>, work: usize, stop: &dyn Fn() -> bool) {
    if stop() {
        return;
    }
    let start = problem.solution(choice);
    let mut best_cost = start.cost;
    let magnitude: f64 =
        problem.needed_classes(choice).iter().map(|&class| problem.nodes[choice[class]].cost.abs()).sum();
    let mean_cost = (magnitude / start.origins.len() as f64).min(MAX_MEAN_COST);
    let mut search = Search::new(problem, choice.clone(), work);
    let mut sweeps = FIRST_ROUND;
    // The first round has no noise, so a small budget goes to plain descent.
    for temperature in std::iter::once(0.0).chain(TEMPERATURES.into_iter().cycle()) {
        for sweep in 1..=sweeps {
            if search.work_left == 0 || stop() {
                return;
            }
            let cooling = (1.0 - sweep as f64 / (COOLING_SHARE * sweeps as f64)).max(0.0);
            search.sweep(mean_cost * (temperature * cooling + LEAST_TEMPERATURE));
            let cost = problem.solution(&search.choice).cost;
            if cost < best_cost {
                best_cost = cost;
                choice.clone_from(&search.choice);
            }
        }
        search.choice.clone_from(choice);
        sweeps += sweeps / 2;
    }
}

struct Search<'a> {
    problem: &'a Problem,
    /// A node for every class, in use or not, with no cycle anywhere.
    choice: Vec<usize>,
    /// For each class, how many roots and chosen nodes in use refer to it.
    references: Vec<u32>,
    strong_components: Vec<usize>,
    work_left: usize,
    random: u64,
    seen: Marks,
    stack: Vec<usize>,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, choice: Vec<usize>, work: usize) -> Self {
        Self {
            problem,
            choice,
            references: vec![0; problem.class_count()],
            strong_components: strong_components(problem, |_| true),
            work_left: work,
            random: 1,
            seen: Marks::new(problem.class_count()),
            stack: Vec::new(),
        }
    }

    /// Reconsiders each class in use once.
    fn sweep(&mut self, noise: f64) {
        let problem = self.problem;
        self.references.fill(0);
        self.acquire(&problem.roots);
        self.prepare_unused_classes(noise);
        for class in 0..problem.class_count() {
            if self.references[class] > 0 && problem.nodes_of(class).len() > 1 && self.work_left > 0 {
                self.reconsider(class, noise);
            }
        }
    }

    /// Gives each class that is not in use the node that adds least to those that are.
    fn prepare_unused_classes(&mut self, noise: f64) {
        let problem = self.problem;
        let prepared = dijkstra(problem, |node, found| {
            let class = problem.nodes[node].class;
            if self.references[class] > 0 {
                return (self.choice[class] == node).then_some(0.0);
            }
            Some(problem.nodes[node].cost + found.total(&problem.children[node]) + noise * self.uniform())
        });
        self.choice = prepared.choice;
        self.spend(2 * problem.size());
    }

    /// Moves `class` to the node that costs least once each has had up to `noise` added.
    fn reconsider(&mut self, class: usize, noise: f64) {
        let problem = self.problem;
        let current = self.choice[class];
        let freed = problem.nodes[current].cost + self.release(&problem.children[current]);
        let (mut best, mut best_score) = (current, freed + noise * self.uniform());
        for node in problem.nodes_of(class).filter(|&node| node != current) {
            let own = problem.nodes[node].cost + noise * self.uniform();
            let score = own + self.added_cost(&problem.children[node], best_score - own);
            if score < best_score && !self.closes_cycle(node) {
                (best, best_score) = (node, score);
            }
        }
        self.choice[class] = best;
        self.acquire(&problem.children[best]);
    }

    /// Refers to each of `classes` once more, bringing into use whatever they need.
    fn acquire(&mut self, classes: &[usize]) {
        self.stack.extend(classes);
        while let Some(class) = self.stack.pop() {
            self.references[class] += 1;
            if self.references[class] == 1 {
                self.descend(class);
            }
        }
    }

    /// Undoes [`acquire`](Self::acquire), and gives the cost of the nodes that fell out of use.
    fn release(&mut self, classes: &[usize]) -> f64 {
        let mut freed = 0.0;
        self.stack.extend(classes);
        while let Some(class) = self.stack.pop() {
            self.references[class] -= 1;
            if self.references[class] == 0 {
                freed += self.descend(class);
            }
        }
        freed
    }

    /// What bringing `classes` into use would cost, or maybe infinity if that is `limit` or more.
    fn added_cost(&mut self, classes: &[usize], limit: f64) -> f64 {
        let mut added = 0.0;
        self.seen.clear();
        self.stack.extend(classes);
        while let Some(class) = self.stack.pop() {
            if added >= limit + self.problem.rebate || self.work_left == 0 {
                self.stack.clear();
                return f64::INFINITY;
            }
            if self.references[class] == 0 && self.seen.insert(class) {
                added += self.descend(class);
            }
        }
        added
    }

    /// Whether the chosen nodes lead from `node` back to its class. A search cut short says yes.
    fn closes_cycle(&mut self, node: usize) -> bool {
        let target = self.problem.nodes[node].class;
        self.seen.clear();
        self.stack.extend(&self.problem.children[node]);
        while let Some(class) = self.stack.pop() {
            if class == target || self.work_left == 0 {
                self.stack.clear();
                return true;
            }
            if self.strong_components[class] == self.strong_components[target] && self.seen.insert(class) {
                self.descend(class);
            }
        }
        false
    }

    /// Stacks the children of the node chosen for `class`, and gives that node's cost.
    fn descend(&mut self, class: usize) -> f64 {
        let (problem, node) = (self.problem, self.choice[class]);
        self.stack.extend(&problem.children[node]);
        self.spend(1 + problem.children[node].len());
        problem.nodes[node].cost
    }

    fn spend(&mut self, work: usize) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// The next number in `0.0..1.0` of a fixed sequence: the top bits of Knuth's linear congruential generator.
    fn uniform(&mut self) -> f64 {
        self.random = self.random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        f64::from((self.random >> 32) as u32) / 4294967296.0
    }
}
