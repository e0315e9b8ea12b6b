//! Decides whether two terms have values at the same points, and the same values there.
//!
//! This verifies the simplifier's algebra, and shares with it only terms, exact numbers and interval arithmetic. It is
//! exact, and works another way: sines and cosines become complex exponentials, roots become fractional exponents,
//! sums are divided by one another and seldom factored, a condition is tried as true and as false, and an unknown sign
//! as negative, zero and positive.

mod angle_sums;
mod angles;
mod cases;
mod conditions;
mod expand;
mod factor;
mod field;
mod functions;
mod linear;
mod numbers;
mod polynomial;
mod powers;
mod problem;
mod signs;
mod span;
mod splits;
mod squares;
mod summands;
mod values;
mod work;

use eqsat_engine::{Interrupt, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::numbers::Operator;
use crate::theory::Math;
use field::{Approach, Field};
use problem::Problem;
use work::Work;

/// The work for one expansion or division. Most equations need little, and would spend more on sums that are merely
/// carried along.
const EFFORTS: [usize; 2] = [20_000, 4_000_000];

/// Where an equation is to hold.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) terms: &'a TermBuilder<Math>,
    /// Conditions that hold, none of them a conjunction.
    pub(super) assumptions: &'a [Term<Math>],
    /// Nodes of `terms` that have values.
    pub(super) valued: &'a [usize],
    pub(super) interrupt: Option<&'a Interrupt>,
}

/// What came of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    Holds,
    /// It is false, or true for a reason beyond the laws that are known here.
    NotShown,
    OutOfWork,
}

/// Where an equation is cut into smaller ones.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    /// At the outermost conditions, if the sides differ nowhere else.
    Conditions,
    /// At the outermost `if`s, if the sides differ nowhere else.
    Ifs,
    /// At the first `if`, or the first node with several children that differ.
    Fork,
}

impl Scope<'_> {
    /// Decides the equation between two nodes, in at most `limit` units of work.
    pub(super) fn decide(self, sides: [usize; 2], limit: usize) -> Decision {
        let work = Work::new(limit, self.interrupt);
        let parts = |cut| self.differing_parts(sides, cut, &work);
        // Each list of equations implies this one.
        let mut lists: Vec<Vec<[usize; 2]>> =
            [parts(Cut::Conditions), parts(Cut::Ifs).or_else(|| parts(Cut::Fork)), Some(vec![sides])]
                .into_iter()
                .flatten()
                .collect();
        lists.dedup();
        for effort in EFFORTS {
            let holds = |&sides: &[usize; 2]| self.holds(sides, effort, &work).is_some();
            let share = if effort == EFFORTS[0] { limit / 4 } else { limit };
            if work.portion(share, || lists.iter().any(|list| list.iter().all(holds))) {
                return Decision::Holds;
            }
            if !work.has_run_short() {
                break;
            }
        }
        if work.is_spent() { Decision::OutOfWork } else { Decision::NotShown }
    }

    /// The terms that have values are first used only for the ranges of their subterms, since they may be far larger.
    fn holds(self, sides: [usize; 2], effort: usize, work: &Work<'_>) -> Option<()> {
        let problem = Problem::new(self.terms, sides, self.assumptions, self.valued, work)?;
        let mut readings = vec![problem.nodes_to_read(false), problem.nodes_to_read(true)];
        readings.dedup();
        let holds = |approach| {
            readings
                .iter()
                .find_map(|is_read| cases::holds(&problem, is_read, Field::new(work, effort, approach)))
        };
        let has_comparisons = !problem.differences.is_empty();
        holds(Approach::Laws).or_else(|| has_comparisons.then(|| holds(Approach::RepeatedFactors))?)
    }

    /// Smaller equations from which this one follows by congruence. The numbers of their cases add up and do not
    /// multiply.
    fn differing_parts(self, sides: [usize; 2], cut: Cut, work: &Work<'_>) -> Option<Vec<[usize; 2]>> {
        let (mut waiting, mut seen, mut parts) = (vec![sides], FxHashSet::default(), Vec::new());
        while let Some([a, b]) = waiting.pop() {
            let (own, other) = (self.terms.children(a), self.terms.children(b));
            work.spend(1 + own.len())?;
            let mut differing: Vec<[usize; 2]> =
                own.iter().zip(other).filter(|(a, b)| a != b).map(|(a, b)| [*a, *b]).collect();
            differing.dedup();
            let is_alike = self.terms.op(a) == self.terms.op(b) && own.len() == other.len();
            let operator = self.terms.op(a).as_operator();
            let is_part = match cut {
                Cut::Conditions => operator.is_some_and(Operator::is_condition),
                Cut::Ifs => operator == Some(Operator::If),
                Cut::Fork => operator == Some(Operator::If) || differing.len() > 1 || !is_alike,
            };
            if is_part {
                parts.push([a, b]);
            } else if is_alike {
                waiting.extend(differing.into_iter().filter(|&pair| seen.insert(pair)));
            } else {
                return None;
            }
        }
        Some(parts)
    }
}
