//! The integer program of a problem, with its ban on cycles added as needed.

use std::collections::BTreeMap;

use good_lp::solvers::microlp::MicroLpProblem;
use good_lp::{Expression, ProblemVariables, SolverModel, Variable, variable};

use super::bound::exits;
use crate::extract::sharing::cycles::strong_components;
use crate::extract::sharing::lists::Lists;
use crate::extract::sharing::marks::Marks;
use crate::extract::sharing::problem::Problem;

/// A value this close to 0 counts as 0.
const SLACK: f64 = 1e-6;
/// The solver's tolerances are absolute, so costs are scaled to put the cutoff here.
const SCALED_CUTOFF: f64 = 100.0;
/// Cycles are sought first among the nodes that the relaxation mostly chose, since those give the strongest cuts.
const CYCLE_THRESHOLDS: [f64; 3] = [0.6, 0.3, SLACK];
/// A cut is added only if the values violate it by this much, and only a few for one cycle, to keep the program small.
const LEAST_VIOLATION: f64 = 0.01;
const CUTS_PER_CYCLE: usize = 3;

/// The `upper` variables sum to at least the `lower` ones, or to exactly that if `tight`.
/// No `lower` variables stands for the constant 1.
struct Constraint {
    upper: Vec<usize>,
    lower: Vec<usize>,
    tight: bool,
}

/// Variable `n` says whether node `n` is chosen, and the variables after those whether each class is
/// used. Every solution satisfies the rows, but so may a choice with a cycle not yet banned.
pub(super) struct Program<'a> {
    problem: &'a Problem,
    rows: Vec<Constraint>,
}

impl<'a> Program<'a> {
    pub fn new(problem: &'a Problem, landmarks: &Lists) -> Self {
        let mut program = Self { problem, rows: Vec::new() };
        let is_root = |class: usize| problem.roots.binary_search(&class).is_ok();
        for class in 0..problem.class_count() {
            let nodes = problem.nodes_of(class);
            let used = program.used(class);
            program.rows.push(Constraint { upper: nodes.clone().collect(), lower: vec![used], tight: true });
            // One row for all the nodes of a class that share a child is far tighter than one each.
            let mut parents: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            for node in nodes {
                for &child in problem.children[node].iter().filter(|&&child| !is_root(child)) {
                    parents.entry(child).or_default().push(node);
                }
            }
            for (child, lower) in parents {
                program.rows.push(Constraint { upper: vec![program.used(child)], lower, tight: false });
            }
            // Where using a class can pay, it must not count as used unless a chosen node needs it.
            if problem.rebate > 0.0 && !is_root(class) {
                program.rows.push(Constraint {
                    upper: problem.parents[class].to_vec(),
                    lower: vec![used],
                    tight: false,
                });
            }
        }
        let row =
            |landmark: &[usize]| Constraint { upper: landmark.to_vec(), lower: Vec::new(), tight: false };
        program.rows.extend(landmarks.iter().map(row));
        program
    }

    fn used(&self, class: usize) -> usize {
        self.problem.nodes.len() + class
    }

    /// How many coefficients the rows have.
    pub fn size(&self) -> usize {
        self.rows.iter().map(|row| row.upper.len() + row.lower.len()).sum()
    }

    /// Bans the cycles that `values` rely on, and says whether there were any. It always finds one
    /// if the values are whole and the chosen nodes have a cycle.
    pub fn ban_cycles(&mut self, values: &[f64]) -> bool {
        let problem = self.problem;
        let rows_before = self.rows.len();
        let mut inside = Marks::new(problem.class_count());
        for threshold in CYCLE_THRESHOLDS {
            let groups = strong_components(problem, |node| values[node] > threshold);
            let members = Lists::grouped(groups.len(), groups.iter().copied().zip(0..));
            for classes in members.iter().filter(|classes| classes.len() > 1) {
                inside.clear();
                classes.iter().for_each(|&class| _ = inside.insert(class));
                let upper: Vec<usize> = exits(problem, classes, &inside).collect();
                let leaving: f64 = upper.iter().map(|&node| values[node]).sum();
                let mut used: Vec<usize> = classes.iter().map(|&class| self.used(class)).collect();
                used.retain(|&used| values[used] > leaving + LEAST_VIOLATION);
                used.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
                let row =
                    |&used: &usize| Constraint { upper: upper.clone(), lower: vec![used], tight: false };
                self.rows.extend(used.iter().take(CUTS_PER_CYCLE).map(row));
            }
            if self.rows.len() > rows_before {
                return true;
            }
        }
        false
    }

    /// States the program, or if not `whole` its linear relaxation, for solutions that cost at most
    /// `cutoff`, which is above the sum of the negative costs.
    pub fn model(&self, whole: bool, cutoff: f64) -> MicroLpProblem {
        let problem = self.problem;
        let mut pool = ProblemVariables::new();
        let mut variables: Vec<Variable> = Vec::new();
        let mut declare = |least: bool, most: bool| {
            let kind = if whole { variable().integer() } else { variable() };
            variables.push(pool.add(kind.min(u8::from(least)).max(u8::from(most))));
        };
        let dearest = cutoff + problem.rebate;
        problem.nodes.iter().for_each(|node| declare(false, node.cost <= dearest));
        (0..problem.class_count())
            .for_each(|class| declare(problem.roots.binary_search(&class).is_ok(), true));
        // A node that alone costs too much is held at 0, and must not spoil the scale.
        let scale = dearest.max(problem.rebate);
        let costs = problem.nodes.iter().map(|node| (node.cost / scale).min(1.0) * SCALED_CUTOFF);
        let objective: Expression = costs.zip(&variables).map(|(cost, &chosen)| cost * chosen).sum();

        let mut model = pool.minimise(&objective).using(good_lp::microlp);
        if whole {
            // The dense row slows the simplex method, and only prunes when there are branches.
            model.add_constraint(objective.leq(cutoff / scale * SCALED_CUTOFF));
        }
        let sum = |indices: &[usize]| indices.iter().map(|&index| variables[index]).sum::<Expression>();
        for row in &self.rows {
            let lower = if row.lower.is_empty() { Expression::from(1.0) } else { sum(&row.lower) };
            let upper = sum(&row.upper);
            model.add_constraint(if row.tight { upper.eq(lower) } else { upper.geq(lower) });
        }
        model
    }
}
