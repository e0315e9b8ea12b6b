//! Divides a case in which the sides were not seen to agree: by the truth of a condition, or the sign of an atom.

use std::collections::BTreeSet;

use super::atom_table::{AtomTable, Kind};
use super::cases::{Case, Reading};
use super::polynomial::{AtomId, Product};
use super::problem::Problem;
use super::require;
use super::signs::zero;
use crate::numbers::Operator::{self, *};
use crate::numbers::Range;

/// What some atoms depend on.
#[derive(Default)]
struct Dependencies {
    /// The atoms themselves, and all that they are made of.
    atoms: BTreeSet<AtomId>,
    /// Those among them whose sign decides the value or the domain of another.
    signs: Vec<AtomId>,
}

/// The ranges of the three signs, which cover the reals.
fn signs() -> [Range; 3] {
    [zero(), Range::POSITIVE.neg(), Range::POSITIVE]
}

/// The factors of `a - b`, for each of some comparisons of `a` and `b`.
fn compared_atoms(
    problem: &Problem,
    reading: &Reading,
    comparisons: impl IntoIterator<Item = usize>,
) -> Vec<AtomId> {
    let values =
        comparisons.into_iter().filter_map(|node| reading.values[problem.differences[&node]].as_ref());
    values.flat_map(|value| value.product.monomial.atoms()).collect()
}

impl Case<'_> {
    /// Cases that together cover this one, or `None` if nothing is left to try. No cases mean that this one has no
    /// points, and a single case is this one with more known of it.
    ///
    /// Splits that could remove an obstacle come first. After those, the case can only be closed by a contradiction.
    pub(super) fn split(mut self, problem: &Problem, reading: &Reading) -> Option<Vec<Self>> {
        self.table.work.spend(signs().len() * (self.table.weight() + self.known.len()))?;
        let needed = self.table.dependencies(&reading.obstacles)?;
        let open = self.open_conditions(problem, reading);
        if let Some(&(node, _)) = open.iter().find(|(_, atom)| needed.atoms.contains(atom)) {
            return Some(self.by_truth(problem, node));
        }
        // The last comparison is the likeliest to be impossible. The signs in the others would multiply its cases.
        let in_last = self.table.dependencies(&compared_atoms(problem, reading, self.last_comparison))?.signs;
        if let Some(atom) = self.table.first_with_open_sign(needed.signs.into_iter().chain(in_last)) {
            return self.by_sign(atom);
        }
        if self.has_contradictory_bounds(problem, reading) {
            return Some(Vec::new());
        }
        let decided = problem.differences.keys().copied().filter(|&node| self.known[node].truth.is_some());
        let compared = compared_atoms(problem, reading, decided);
        if let Some(atom) = self.table.first_with_open_sign(self.table.dependencies(&compared)?.signs) {
            return self.by_sign(atom);
        }
        if self.record_truths(problem, reading) {
            return Some(vec![self]);
        }
        if let Some(atom) = self.obstacle_that_may_be_zero(problem, reading) {
            return self.by_sign(atom);
        }
        for &atom in &needed.atoms {
            if self.table.remove_magnitude(atom).is_some() {
                return Some(vec![self]);
            }
        }
        if let Some(&(node, _)) = open.first() {
            return Some(self.by_truth(problem, node));
        }
        // A difference that is known to be zero no longer shows the signs in it.
        require(!problem.differences.is_empty())?;
        let under_signs = self.table.kinds().filter_map(|kind| match kind {
            Kind::Sign(inner) | Kind::Magnitude(inner) => Some(*inner),
            _ => None,
        });
        self.by_sign(self.table.first_with_open_sign(under_signs.chain(compared))?)
    }

    /// Whether the ranges of the sums and of the compared differences are impossible together.
    fn has_contradictory_bounds(&mut self, problem: &Problem, reading: &Reading) -> bool {
        let with_range = |&node: &usize| {
            let (value, known) = (reading.values[node].as_ref()?, self.known[node]);
            known.has_value.then_some((&value.product, known.range))
        };
        self.table.has_contradictory_sums(problem.differences.values().filter_map(with_range))
    }

    /// An obstacle whose being zero or not is worth a split.
    fn obstacle_that_may_be_zero(&self, problem: &Problem, reading: &Reading) -> Option<AtomId> {
        // The difference of two conditions has no sign that could tell anything.
        if problem.terms.op(problem.sides[0]).as_operator().is_some_and(Operator::is_condition) {
            return None;
        }
        let may_be_zero = |atom: &AtomId| !self.table[*atom].range.is_nonzero();
        self.table.first_with_open_sign(reading.obstacles.iter().copied().filter(may_be_zero))
    }

    /// Notes the truths that the reading found, from which ranges may follow. Says whether one of them is new.
    fn record_truths(&mut self, problem: &Problem, reading: &Reading) -> bool {
        let mut is_new = false;
        for &node in &problem.conditions {
            if let (None, Some(value)) = (self.known[node].truth, &reading.values[node]) {
                self.known[node].truth = self.table.truth(value);
                is_new |= self.known[node].truth.is_some();
            }
        }
        is_new
    }

    /// The conditions that have a value everywhere and may be true or false, each with the atom that is its value.
    fn open_conditions(&mut self, problem: &Problem, reading: &Reading) -> Vec<(usize, AtomId)> {
        let with_atom = |&node: &usize| {
            let value = self.table.refreshed(reading.values[node].as_ref()?)?;
            let is_decided = self.known[node].truth.is_some() || self.table.truth(&value).is_some();
            (value.conditions.is_empty() && !is_decided).then_some((node, value.product.monomial.as_atom()?))
        };
        problem.conditions.iter().filter_map(with_atom).collect()
    }

    /// The cases in which a condition is false and true.
    fn by_truth(&self, problem: &Problem, node: usize) -> Vec<Self> {
        let with_truth = |holds| {
            let mut case = self.clone();
            case.known[node].truth = Some(holds);
            if problem.differences.contains_key(&node) {
                case.last_comparison = Some(node);
            }
            case
        };
        [false, true].map(with_truth).into()
    }

    /// The cases for the signs of an atom, which must be real and total.
    fn by_sign(&self, atom: AtomId) -> Option<Vec<Self>> {
        let with_sign = |sign| {
            let mut case = self.clone();
            case.table.learn(&Product::power(atom, 1), sign)?;
            case.table.use_zeros([atom]);
            Some(case)
        };
        // Zero seldom needs a case of its own. If it does, the next split gives it one.
        let range = self.table[atom].range;
        if !range.is_nonnegative() && !range.is_nonpositive() {
            return [Range::NONNEGATIVE, Range::POSITIVE.neg()].into_iter().map(with_sign).collect();
        }
        signs().into_iter().filter(|sign| !range.intersect(*sign).is_empty()).map(with_sign).collect()
    }
}

impl AtomTable<'_> {
    /// Follows some atoms down to the variables.
    fn dependencies(&self, atoms: &[AtomId]) -> Option<Dependencies> {
        let (mut waiting, mut found) = (atoms.to_vec(), Dependencies::default());
        while let Some(atom) = waiting.pop() {
            self.work.spend(1)?;
            if !found.atoms.insert(atom) {
                continue;
            }
            waiting.extend(self.components(atom));
            match &self[atom].kind {
                Kind::Sign(inner) | Kind::Magnitude(inner) => found.signs.push(*inner),
                Kind::Logarithm(inner) | Kind::Opposite(inner) => waiting.push(*inner),
                Kind::Exponential(argument) | Kind::Rotation(argument) => waiting.extend(argument.atoms()),
                Kind::Opaque(number) | Kind::Domain(number) => {
                    // A relation gives a power of the atom, and its sign then gives the atom itself.
                    if self[atom].relation.is_some() {
                        found.signs.push(atom);
                    }
                    let application = &self.applications[*number];
                    let atoms = application.arguments.iter().flat_map(|it| it.product.monomial.atoms());
                    waiting.extend(atoms.clone());
                    let is_domain = matches!(self[atom].kind, Kind::Domain(_));
                    let signs_matter = match application.op.as_operator() {
                        Some(If | And | Or | Not) | None => false,
                        Some(Copysign | Atan2 | Pow) => true,
                        // Any other is an unknown function, though signs may decide its domain.
                        Some(operator) => is_domain || operator.is_comparison(),
                    };
                    if signs_matter {
                        found.signs.extend(atoms);
                    }
                }
                _ => {}
            }
        }
        Some(found)
    }

    /// The earliest of some atoms that has a sign at every point, but not one that is known.
    fn first_with_open_sign(&self, atoms: impl IntoIterator<Item = AtomId>) -> Option<AtomId> {
        let is_open = |&atom: &AtomId| {
            let is_decided = signs().iter().any(|&sign| self[atom].range.is_within(sign));
            let has_sign = self.is_real(atom) && !matches!(self[atom].kind, Kind::Domain(_));
            has_sign && !is_decided && self.is_total(atom) && self[atom].replacement.is_none()
        };
        atoms.into_iter().filter(is_open).min()
    }
}
