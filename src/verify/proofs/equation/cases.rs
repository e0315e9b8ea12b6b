//! Reads the two sides of an equation and compares them, case by case where they depend on a condition or a sign.

use std::collections::BTreeSet;

use super::atom_table::{Approach, AtomTable, Value};
use super::polynomial::{AtomId, Polynomial, Product};
use super::problem::{Known, Problem, is_sum};
use super::require;
use super::signs::zero;
use crate::numbers::Operator::*;
use crate::numbers::Range;

/// How often a case is read before it is split. What one reading learns of signs and factors serves the next. A
/// fourth has not been seen to help.
const READINGS: usize = 3;

/// The points where the premises hold, some conditions are true or false, and some atoms have given signs.
#[derive(Clone)]
pub(super) struct Case<'a> {
    pub(super) table: AtomTable<'a>,
    /// What is known of each node of the problem.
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

/// Gives `Some` if, wherever the premises hold, the sides have values at the same points and the same values there.
/// `is_read` says for each node whether its value is needed.
///
/// A case is closed when the sides agree in it, or when it turns out to have no points. Any other case is split.
pub(super) fn prove(problem: &Problem, is_read: &[bool], table: AtomTable<'_>) -> Option<()> {
    let mut first = Case { table, known: problem.given.clone(), last_comparison: None };
    problem.propagate(&mut first.known, first.table.work)?;
    let mut cases = vec![first];
    'cases: while let Some(mut case) = cases.pop() {
        let mut last = Reading::default();
        for _ in 0..READINGS {
            let comparison = case.compare(problem, is_read);
            // A contradiction closes the case even if it made the reading give up.
            if case.table.is_contradictory {
                continue 'cases;
            }
            match comparison? {
                Comparison::Agree => continue 'cases,
                Comparison::Differ(reading) => last = reading,
            }
            case.table.relate_angles();
        }
        cases.extend(case.split(problem, &last)?);
    }
    Some(())
}

impl Case<'_> {
    /// Reads the nodes, and compares the sides.
    fn compare(&mut self, problem: &Problem, is_read: &[bool]) -> Option<Comparison> {
        problem.propagate(&mut self.known, self.table.work)?;
        self.table.is_contradictory |=
            self.known.iter().any(|known| known.has_value && known.range.is_empty());
        self.table.start_reading();
        let mut values: Vec<Option<Value>> = Vec::with_capacity(is_read.len());
        for (node, &is_read) in is_read.iter().enumerate() {
            require(!self.table.is_contradictory)?;
            problem.infer(node, &mut self.known);
            values.push(if is_read { Some(self.read(problem, node, &values)?) } else { None });
        }
        let [left, right] = problem.sides.map(|side| self.sum(problem, side, &values));
        let (mut difference, left_conditions) = left?;
        let (subtracted, right_conditions) = right?;
        difference.add_multiple(&Product::number(-1), &subtracted, self.table.work)?;
        let left = self.table.open_conditions(left_conditions)?;
        let right = self.table.open_conditions(right_conditions)?;
        // A condition of only one side is an obstacle. If it is shown to hold, the next reading drops it.
        let mut obstacles: Vec<AtomId> = left.symmetric_difference(&right).copied().collect();
        for &atom in &obstacles {
            self.table.rule_out_zero(atom);
        }
        // Sides that have no value anywhere agree.
        let has_no_value =
            |open: &BTreeSet<AtomId>| open.iter().any(|&atom| self.table[atom].range == zero());
        if has_no_value(&left) && has_no_value(&right) {
            return Some(Comparison::Agree);
        }
        let difference = self.table.factor(&difference)?;
        if difference.is_zero() && obstacles.is_empty() {
            return Some(Comparison::Agree);
        }
        for atom in difference.monomial.atoms() {
            self.table.attempt(|table| table.factor_cofactors(atom));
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
        for (summand, amount) in problem.summands(node, self.table.work)? {
            let value = values[summand].as_ref()?;
            self.table.work.spend(value.product.weight() + value.conditions.len())?;
            sum.add(value.product.times(&Product::number(amount))?)?;
            conditions.extend(&value.conditions);
        }
        Some((sum, conditions))
    }

    /// The value of a node, from the `values` of the earlier ones. What is known of the node is passed on to its
    /// atoms, and the range of its value is passed back to the node.
    fn read(&mut self, problem: &Problem, node: usize, values: &[Option<Value>]) -> Option<Value> {
        let (op, children) = (problem.terms.op(node), problem.terms.children(node));
        let Value { product, conditions } = if is_sum(op) {
            let (sum, conditions) = self.sum(problem, node, values)?;
            Value { product: self.table.factor(&sum)?, conditions }
        } else {
            let arguments = children.iter().map(|&child| self.table.refreshed(values[child].as_ref()?));
            let arguments: Vec<Value> = arguments.collect::<Option<_>>()?;
            if op.as_operator() == Some(If)
                && let Some(holds) = self.table.truth(&arguments[0])
            {
                let branch = if holds { children[1] } else { children[2] };
                self.known[branch].has_value |= self.known[node].has_value;
            }
            let ranges = problem.argument_ranges(node, &self.known);
            self.table.apply(op, &arguments, ranges, self.known[node].has_value)?
        };
        if self.table.approach == Approach::RepeatedFactors
            && problem.differences.values().any(|&it| it == node)
        {
            self.table.split_off_repeated_factors(&product);
        }
        let (table, known) = (&mut self.table, &mut self.known[node]);
        let mut conditions = table.open_conditions(conditions)?;
        known.has_value |= conditions.is_empty();
        if known.has_value {
            table.mark_total(conditions.iter().copied());
            for atom in std::mem::take(&mut conditions) {
                table.narrow(atom, Range::NONZERO)?;
            }
            table.learn(&product, known.range)?;
            table.use_zeros(product.monomial.atoms());
            // A range that holds just one integer `n` gives the equation `product - n = 0`.
            let (low, high) = (known.range.low(), known.range.high());
            let is_one_integer = low == high && low == f64::from(low as i32);
            if is_one_integer && low != 0.0 && product.as_number().is_none() {
                let gap = table.add(&product, &Product::number(-(low as i64)))?;
                table.learn(&gap, zero())?;
                table.use_zeros(gap.monomial.atoms());
            }
        }
        known.range = known.range.intersect(table.range_of(&product));
        let value = Value { product, conditions };
        if let Some(holds) = known.truth.filter(|_| value.conditions.is_empty()) {
            self.assume(&value, holds);
        }
        Some(value)
    }

    /// Records that a condition is true, or false, at every point.
    fn assume(&mut self, condition: &Value, holds: bool) {
        match (self.table.truth(condition), condition.product.monomial.as_atom()) {
            (Some(truth), _) => self.table.is_contradictory |= truth != holds,
            (None, Some(atom)) if condition.product.coefficient.is_one() => {
                let truth = self.table.constant(if holds { True } else { False });
                self.table.replace(atom, truth);
            }
            (None, _) => {}
        }
    }
}
