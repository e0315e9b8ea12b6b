//! Decides whether two terms have values at the same points, and the same values there.
//!
//! This verifies the simplifier's algebra, and shares with it only terms, exact numbers and interval arithmetic. It is
//! exact, and works another way: sines and cosines become complex exponentials, roots become fractional exponents,
//! sums are divided by one another and seldom factored, a condition is tried as true and as false, and an unknown sign
//! as negative, zero and positive.
//!
//! # Method
//!
//! It is zero testing by normal forms, with case splits. Whatever is not a product, such as a variable, a sum or a
//! logarithm, is named by an *atom*. *Reading* a term gives its *value*: a rational times powers of atoms, together
//! with its *conditions*, the atoms that must not be zero for the term to have a value. The sides agree if their
//! difference expands to zero and they have the same conditions, apart from those that are known to hold. If they do
//! not agree, the points are divided into cases, and each case is read again with what is known in it.
//!
//! # Example
//!
//! Take `(/ (- (* x x) 1) (- x 1))` and `(+ x 1)`.
//!
//! 1. The numerator becomes an atom `A = x^2 - 1`, and the denominator an atom `B = x - 1`.
//! 2. Each new sum is compared with the earlier ones. `B` divides `A`, so `A` is replaced by `B C`, with `C = x + 1`.
//! 3. The left side is then `C`, on the condition that `B` is not zero. The right side is `x + 1`, with no condition.
//! 4. The difference expands to zero, but the conditions differ, so the equation is refused. Given the premise that
//!    the left side has a value, or that `x > 1`, `B` is known not to be zero, and the equation holds.
//!
//! # Modules
//!
//! | modules | job |
//! |---|---|
//! | `problem`, `conditions` | number the nodes of the equation and its premises, and find their ranges |
//! | `cases`, `splits` | compare the sides in one case, and divide a case |
//! | `values`, `functions` | read one node |
//! | `powers`, `angles`, `angle_sums`, `summands` | the laws of roots, exponentials and circular functions |
//! | `expand`, `factor`, `squares`, `numbers` | multiply out, divide, and compute with algebraic numbers |
//! | `signs`, `linear` | ranges of atoms, and contradictions among them |
//! | `atom_table` | the atoms, and what is known of each |
//! | `polynomial`, `span`, `work` | formal arithmetic, Gaussian elimination, and the bound on work |

mod angle_sums;
mod angles;
mod atom_table;
mod cases;
mod conditions;
mod expand;
mod factor;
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
#[cfg(test)]
mod tests;
mod values;
mod work;

use eqsat_engine::{Interrupt, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::numbers::Operator;
use crate::theory::Math;
use atom_table::{Approach, AtomTable};
use problem::{Problem, Roots};
use work::Work;

/// The units of work for one expansion or division in the first pass. Most equations need little, and would spend
/// more on sums that are merely carried along.
const LOW_EFFORT: usize = 20_000;
/// The same for the second pass, which is made only if the first gave something up for lack of work.
const HIGH_EFFORT: usize = 4_000_000;

/// The premises of an equation, which need only hold at the points where they all do.
#[derive(Clone, Copy)]
pub(super) struct Hypotheses<'a> {
    /// The nodes of the sides, and of the terms that have values.
    pub(super) terms: &'a TermBuilder<Math>,
    /// Conditions that hold, none of them a conjunction.
    pub(super) assumptions: &'a [Term<Math>],
    /// Nodes of `terms` that have values.
    pub(super) valued: &'a [usize],
    pub(super) interrupt: Option<&'a Interrupt>,
}

/// Gives up, with `?`, unless a condition holds.
#[must_use]
fn require(holds: bool) -> Option<()> {
    if holds { Some(()) } else { None }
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

impl Hypotheses<'_> {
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
        // The first pass leaves most of the work for the second.
        for (effort, share) in [(LOW_EFFORT, limit / 4), (HIGH_EFFORT, limit)] {
            let holds = |&sides: &[usize; 2]| self.prove(sides, effort, &work).is_some();
            if work.portion(share, || lists.iter().any(|list| list.iter().all(holds))) {
                return Decision::Holds;
            }
            if !work.has_run_short() {
                break;
            }
        }
        if work.is_spent() { Decision::OutOfWork } else { Decision::NotShown }
    }

    /// Tries each way to read one equation, and gives `Some` if one of them proves it.
    fn prove(self, sides: [usize; 2], effort: usize, work: &Work<'_>) -> Option<()> {
        let problem = Problem::new(self.terms, sides, self.assumptions, self.valued, work)?;
        // The terms that have values may be far larger than the sides, so at first only their ranges are used.
        let mut selections =
            vec![problem.nodes_to_read(Roots::Sides), problem.nodes_to_read(Roots::SidesAndValued)];
        selections.dedup();
        let prove_by = |approach| {
            selections
                .iter()
                .find_map(|is_read| cases::prove(&problem, is_read, AtomTable::new(work, effort, approach)))
        };
        let has_comparisons = !problem.differences.is_empty();
        match prove_by(Approach::Laws) {
            None if has_comparisons => prove_by(Approach::RepeatedFactors),
            outcome => outcome,
        }
    }

    /// Smaller equations from which this one follows by congruence, or `None` if the sides differ above the cut. Each
    /// is split into cases on its own, so the numbers of their cases add up and do not multiply.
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
                for pair in differing {
                    if seen.insert(pair) {
                        waiting.push(pair);
                    }
                }
            } else {
                return None;
            }
        }
        Some(parts)
    }
}
