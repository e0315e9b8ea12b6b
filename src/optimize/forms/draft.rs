//! The search for the order of bases in which Horner schemes share the most.

use std::cmp::Reverse;

use super::estimate::Estimator;
use super::expand::{Expansion, expand};
use super::horner::{Planner, nest};
use super::lower::lower;
use super::system::System;
use crate::numbers::Random;
use crate::optimize::dag::Dag;

/// With this many trials for each base, half of them go to two short climbs: from the most frequent base first, and
/// from the rarest. The latter wins by a quarter on some long polynomials. With fewer trials, one climb does better.
const TRIALS_FOR_TWO_STARTS: usize = 10;

/// A program as sums of products, with the best order of its bases so far.
pub(in crate::optimize) struct Draft {
    system: System,
    /// The bases that the outputs need.
    used: Vec<usize>,
    /// The bases that recur in sums, in the order in which they are taken out.
    order: Vec<usize>,
    estimate: usize,
    planner: Planner,
    estimator: Estimator,
}

impl Draft {
    /// Starts with the most frequent base first. `None` where the program divides by zero, or `stop` says so.
    pub fn new(dag: &Dag, expansion: Expansion, stop: &dyn Fn() -> bool) -> Option<Self> {
        let system = expand(dag, expansion, stop)?;
        let used: Vec<usize> = system.used_bases().map(|(number, _)| number).collect();
        // Two terms have only one scheme.
        let sums = used.iter().filter_map(|&base| system.terms(base as u32)).filter(|terms| terms.len() > 2);
        let mut counts = vec![0_usize; system.bases.len()];
        sums.flatten().flat_map(|term| &term.factors).for_each(|factor| counts[factor.base as usize] += 1);
        let mut order: Vec<usize> = (0..counts.len()).filter(|&base| counts[base] > 1).collect();
        order.sort_by_key(|&base| Reverse(counts[base]));
        let (planner, estimator) = Default::default();
        let mut draft = Self { system, used, order: order.clone(), estimate: 0, planner, estimator };
        draft.estimate = draft.estimate_for(&order);
        Some(draft)
    }

    /// About how many operations the program will have.
    pub fn estimate(&self) -> usize {
        self.estimate
    }

    fn estimate_for(&mut self, order: &[usize]) -> usize {
        self.planner.set_order(order, self.system.bases.len());
        self.estimator.count(&self.system, &self.used, &mut self.planner)
    }

    /// The program in the best order that is found by visiting about `work` terms.
    pub fn finish(mut self, work: usize, stop: &dyn Fn() -> bool) -> Option<Dag> {
        // A few bases have few orders.
        let enough = self.order.len().saturating_sub(1).saturating_pow(3);
        let mut trials = (work / self.system.used_monomials().count().max(1)).min(enough);
        let mut random = Random::new(0);
        if trials > TRIALS_FOR_TWO_STARTS * self.order.len() {
            for start in [self.order.clone(), self.order.iter().rev().copied().collect()] {
                self.climb(start, trials / 4, &mut random, stop);
            }
            trials /= 2;
        }
        self.climb(self.order.clone(), trials, &mut random, stop);
        self.planner.set_order(&self.order, self.system.bases.len());
        Some(lower(&nest(&self.system, &mut self.planner)?))
    }

    /// Moves one base of `order` at a time, keeps each move that costs nothing, and notes the result if it is best.
    fn climb(&mut self, mut order: Vec<usize>, trials: usize, random: &mut Random, stop: &dyn Fn() -> bool) {
        let mut estimate = self.estimate_for(&order);
        for _ in (0..trials).take_while(|_| !stop()) {
            let (mut other, from) = (order.clone(), random.below(order.len()));
            let moved = other.remove(from);
            other.insert((from + 1 + random.below(order.len() - 1)) % order.len(), moved);
            let other_estimate = self.estimate_for(&other);
            if other_estimate <= estimate {
                order = other;
                estimate = other_estimate;
            }
        }
        if estimate <= self.estimate {
            self.order = order;
            self.estimate = estimate;
        }
    }
}
