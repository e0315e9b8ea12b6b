//! Reads the two sides of an equation and compares them, case by case where they depend on a condition or a sign.

use std::collections::BTreeSet;

use super::field::{Approach, Field, Value};
use super::polynomial::{AtomId, Polynomial, Product};
use super::problem::{Known, Problem, is_sum};
use super::signs::zero;
use crate::numbers::Operator::*;
use crate::numbers::Range;

/// What one reading learns of signs and factors serves the next. A fourth has not been seen to help.
const READINGS: usize = 3;

/// The points where the premises hold, some conditions are true or false, and some atoms have given signs.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) field: Field<'a>,
    pub(super) known: Vec<Known>,
    /// The comparison by which a case was last split on the way to this one.
    pub(super) last_comparison: Option<usize>,
}

/// What came of one pass over the nodes.
#[derive(Default)]
pub(super) struct Reading {
    /// The value of each node that was read.
    pub(super) values: Vec<Option<Value>>,
    /// The atoms in which the sides differ.
    pub(super) obstacles: Vec<AtomId>,
}

enum Comparison {
    Agree,
    Differ(Reading),
}

/// Whether the sides have values at the same points and the same values there, wherever the premises hold.
pub(super) fn holds(problem: &Problem, is_read: &[bool], field: Field<'_>) -> Option<()> {
    let mut first = Case { field, known: problem.given.clone(), last_comparison: None };
    problem.propagate(&mut first.known, first.field.work)?;
    let mut cases = vec![first];
    'cases: while let Some(mut case) = cases.pop() {
        let mut last = Reading::default();
        for _ in 0..READINGS {
            match case.compare(problem, is_read) {
                _ if case.field.is_contradictory => continue 'cases,
                Some(Comparison::Agree) => continue 'cases,
                Some(Comparison::Differ(reading)) => last = reading,
                None => return None,
            }
            case.field.relate_angles();
        }
        cases.extend(case.split(problem, &last)?);
    }
    Some(())
}

impl Case<'_> {
    /// Reads the nodes, and compares the sides.
    fn compare(&mut self, problem: &Problem, is_read: &[bool]) -> Option<Comparison> {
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
            return Some(Comparison::Agree);
        }
        let difference = self.field.factor(&difference)?;
        if difference.is_zero() && obstacles.is_empty() {
            return Some(Comparison::Agree);
        }
        for atom in difference.monomial.atoms() {
            self.field.attempt(|field| field.factor_cofactors(atom));
            obstacles.push(atom);
        }
        Some(Comparison::Differ(Reading { values, obstacles }))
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
        if self.field.approach == Approach::RepeatedFactors
            && problem.differences.values().any(|&it| it == node)
        {
            self.field.split_off_repeated_factors(&product);
        }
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
        if let Some(holds) = known.truth.filter(|_| value.conditions.is_empty()) {
            self.assume(&value, holds);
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
}
