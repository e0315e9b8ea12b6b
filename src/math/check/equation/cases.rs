//! Reads the two sides of an equation and compares them, case by case where they depend on a sign.

use std::collections::BTreeSet;

use super::field::{Field, Kind, Value};
use super::polynomial::{AtomId, Polynomial, Product};
use super::problem::{Known, Problem, is_sum};
use super::signs::zero;
use crate::math::Operator::*;
use crate::math::Range;

/// What one reading learns of signs and factors serves the next. A fourth has not been seen to help.
const READINGS: usize = 3;

/// The points where the premises hold, and some atoms have given signs.
#[derive(Clone)]
struct Case<'a> {
    field: Field<'a>,
    known: Vec<Known>,
}

/// Whether the sides have values at the same points and the same values there, wherever the premises hold.
pub(super) fn holds(problem: &Problem, is_read: &[bool], field: Field<'_>) -> Option<()> {
    let mut first = Case { field, known: problem.given.clone() };
    problem.propagate(&mut first.known, first.field.work)?;
    let mut cases = vec![first];
    'cases: while let Some(mut case) = cases.pop() {
        let mut obstacles = Vec::new();
        for _ in 0..READINGS {
            let outcome = case.compare(problem, is_read);
            if case.field.is_contradictory || outcome == Some(None) {
                continue 'cases;
            }
            obstacles = outcome??;
            case.field.relate_angles();
        }
        cases.extend(case.split(obstacles)?);
    }
    Some(())
}

impl<'a> Case<'a> {
    /// Reads the nodes. Unless the sides then agree, gives the atoms in which they differ.
    fn compare(&mut self, problem: &Problem, is_read: &[bool]) -> Option<Option<Vec<AtomId>>> {
        problem.propagate(&mut self.known, self.field.work)?;
        self.field.is_contradictory |=
            self.known.iter().any(|known| known.has_value && known.range.is_empty());
        self.field.start_reading();
        let mut values: Vec<Option<Value>> = Vec::with_capacity(is_read.len());
        for (node, &is_read) in is_read.iter().enumerate() {
            (!self.field.is_contradictory).then(|| problem.infer(node, &mut self.known))?;
            values.push(if is_read { Some(self.read(problem, node, &values)?) } else { None });
        }
        let [left, right] = problem.sides.map(|side| self.sum(problem, side, &values));
        let ((mut difference, left), (subtracted, right)) = (left?, right?);
        difference.add_multiple(&Product::number(-1), &subtracted, self.field.work)?;
        let (left, right) = (self.field.open_conditions(left)?, self.field.open_conditions(right)?);
        let mut obstacles: Vec<AtomId> = left.symmetric_difference(&right).copied().collect();
        obstacles.iter().for_each(|&atom| self.field.rule_out_zero(atom));
        // Sides that have no value anywhere agree.
        let has_no_value =
            |open: &BTreeSet<AtomId>| open.iter().any(|&atom| self.field[atom].range == zero());
        if has_no_value(&left) && has_no_value(&right) {
            return Some(None);
        }
        let difference = self.field.factor(&difference)?;
        if difference.is_zero() && obstacles.is_empty() {
            return Some(None);
        }
        for atom in difference.monomial.atoms() {
            self.field.attempt(|field| field.factor_cofactors(atom));
            obstacles.push(atom);
        }
        Some(Some(obstacles))
    }

    /// The summands of a node added up, and all their conditions.
    fn sum(
        &self,
        problem: &Problem,
        node: usize,
        values: &[Option<Value>],
    ) -> Option<(Polynomial, BTreeSet<AtomId>)> {
        let (mut sum, mut conditions) = (Polynomial::default(), BTreeSet::new());
        for (summand, amount) in problem.summands(node, self.field.work)? {
            let value = values[summand].as_ref()?;
            self.field.work.spend(value.product.weight() + value.conditions.len())?;
            sum.add(value.product.times(&Product::number(amount))?)?;
            conditions.extend(&value.conditions);
        }
        Some((sum, conditions))
    }

    fn read(&mut self, problem: &Problem, node: usize, values: &[Option<Value>]) -> Option<Value> {
        let (op, children) = (problem.terms.op(node), problem.terms.children(node));
        let Value { product, conditions } = if is_sum(op) {
            let (sum, conditions) = self.sum(problem, node, values)?;
            Value { product: self.field.factor(&sum)?, conditions }
        } else {
            let arguments = children.iter().map(|&child| self.field.refreshed(values[child].as_ref()?));
            let arguments: Vec<Value> = arguments.collect::<Option<_>>()?;
            if op.as_operator() == Some(If)
                && let Some(holds) = self.field.truth(&arguments[0])
            {
                self.known[children[if holds { 1 } else { 2 }]].has_value |= self.known[node].has_value;
            }
            let ranges = problem.argument_ranges(node, &self.known);
            self.field.apply(op, &arguments, ranges, self.known[node].has_value)?
        };
        let (field, known) = (&mut self.field, &mut self.known[node]);
        let mut conditions = field.open_conditions(conditions)?;
        known.has_value |= conditions.is_empty();
        if known.has_value {
            field.mark_total(conditions.iter().copied());
            std::mem::take(&mut conditions)
                .into_iter()
                .try_for_each(|atom| field.narrow(atom, Range::NONZERO))?;
            field.learn(&product, known.range)?;
            field.use_zeros(product.monomial.atoms());
            let (low, high) = (known.range.low(), known.range.high());
            if low == high && low == f64::from(low as i32) && low != 0.0 && product.as_number().is_none() {
                let gap = field.add(&product, &Product::number(-(low as i64)))?;
                field.learn(&gap, zero())?;
                field.use_zeros(gap.monomial.atoms());
            }
        }
        known.range = known.range.intersect(field.range_of(&product));
        let value = Value { product, conditions };
        if problem.truths.contains(&node) && value.conditions.is_empty() {
            self.assume(&value, true);
        }
        Some(value)
    }

    fn assume(&mut self, condition: &Value, holds: bool) {
        match (self.field.truth(condition), condition.product.monomial.as_atom()) {
            (Some(truth), _) => self.field.is_contradictory |= truth != holds,
            (None, Some(atom)) if condition.product.coefficient.is_one() => {
                let truth = self.field.constant(if holds { True } else { False });
                self.field.replace(atom, truth);
            }
            (None, _) => {}
        }
    }

    /// Cases that together cover this one, on the earliest atom that could remove an obstacle.
    fn split(self, obstacles: Vec<AtomId>) -> Option<Vec<Self>> {
        let field = &self.field;
        let (mut waiting, mut seen) = (obstacles.clone(), BTreeSet::new());
        let (mut signs, mut tests) = (Vec::new(), Vec::new());
        while let Some(atom) = waiting.pop() {
            field.work.spend(1)?;
            if !seen.insert(atom) {
                continue;
            }
            waiting.extend(field.components(atom));
            match &field[atom].kind {
                Kind::Sign(inner) | Kind::Magnitude(inner) => signs.push(*inner),
                Kind::Logarithm(inner) => waiting.push(*inner),
                Kind::Exponential(argument) | Kind::Rotation(argument) => waiting.extend(argument.atoms()),
                Kind::Opaque(number) | Kind::Domain(number) => {
                    signs.extend(field[atom].relation.as_ref().map(|_| atom));
                    let application = &field.applications[*number];
                    let atoms = application.arguments.iter().flat_map(|it| it.product.monomial.atoms());
                    waiting.extend(atoms.clone());
                    let is_domain = matches!(field[atom].kind, Kind::Domain(_));
                    match application.op.as_operator() {
                        Some(If | And | Or | Not | True | False) | None => {}
                        Some(operator) if is_domain || operator.is_comparison() => signs.extend(atoms),
                        Some(Copysign | Atan2 | Pow) => signs.extend(atoms),
                        Some(operator) => tests.extend(operator.is_condition().then_some(atom)),
                    }
                }
                _ => {}
            }
        }
        let choices = [Range::POSITIVE, Range::POSITIVE.neg(), zero()];
        let is_open = |&atom: &AtomId| {
            let is_decided = choices.iter().any(|&sign| field[atom].range.is_within(sign));
            let has_sign = field.is_real(atom) && !matches!(field[atom].kind, Kind::Domain(_));
            has_sign && !is_decided && field.is_total(atom) && field[atom].replacement.is_none()
        };
        field.work.spend(choices.len() * (field.weight() + self.known.len()))?;
        let test = tests.into_iter().find(is_open);
        let may_be_zero = |atom: &AtomId| test.is_none() && !field[*atom].range.is_nonzero();
        let last_resort = || obstacles.into_iter().filter(may_be_zero).filter(is_open).min();
        if let Some(atom) = signs.into_iter().filter(is_open).min().or_else(last_resort) {
            let with_sign = |sign| {
                let mut case = self.clone();
                case.field.learn(&Product::power(atom, 1), sign)?;
                case.field.use_zeros([atom]);
                Some(case)
            };
            return choices.into_iter().rev().map(with_sign).collect();
        }
        let test = Value { product: Product::power(test?, 1), conditions: BTreeSet::new() };
        let mut cases = vec![self.clone(), self];
        cases.iter_mut().zip([true, false]).for_each(|(case, holds)| case.assume(&test, holds));
        Some(cases)
    }
}
