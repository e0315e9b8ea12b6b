//! The values at which a rule is tried.

use eqsat_engine::term::PatternOp;
use eqsat_engine::{Pattern, Rewrite, Symbol};
use fastrand::Rng;

use crate::numbers::Rational;
use crate::theory::{Math, MathAnalysis, Numbers, Theory};

/// The most points of a space that is tried whole: two variables of eight bits.
const MAX_WHOLE_SPACE: usize = 1 << 16;
/// The most combinations of special values that are all tried: three variables.
const MAX_SPECIAL_POINTS: usize = 1 << 12;
/// The most numbers of a rule and its theory whose surroundings are tried.
const MAX_LANDMARKS: usize = 64;
/// Operators with more operands are not examined for which of them are conditions.
const MAX_PROBED_ARITY: usize = 4;
/// The values that are tried first, as numerators and denominators. Edges of domains lead, so that a counterexample
/// is the simplest. Outside the reals the fractions drop out.
const SPECIAL: [(i64, i64); 13] = [
    (0, 1),
    (1, 1),
    (-1, 1),
    (2, 1),
    (-2, 1),
    (1, 2),
    (-1, 2),
    (3, 1),
    (-3, 1),
    (3, 2),
    (1, 3),
    (4, 1),
    (-4, 1),
];

/// The points for one rule, in a fixed order: each combination of listed values, then random points with one variable
/// at an edge, then wholly random points.
pub(super) struct Points {
    numbers: Numbers,
    /// For each variable, whether it stands for a condition.
    is_condition: Vec<bool>,
    /// For each variable, its special values, or all of them if the space is small.
    listed: Vec<Vec<Math>>,
    /// The number of combinations of those that are tried first.
    listed_count: usize,
    /// The numbers at and beside those that the rule or its theory mentions. Each variable takes each of them next.
    edges: Vec<Math>,
    /// Whether the combinations of listed values are every point that there is.
    pub(super) is_whole: bool,
    random: Rng,
}

impl Points {
    pub(super) fn new(
        theory: &Theory,
        rule: &Rewrite<Math, MathAnalysis>,
        patterns: &[&Pattern<Math>],
        variables: &[Symbol],
    ) -> Self {
        let (numbers, conditions) = (theory.numbers(), condition_variables(theory, patterns));
        let is_condition: Vec<bool> = variables.iter().map(|name| conditions.contains(&name)).collect();
        // The values of each variable, and the number of their combinations unless that overflows.
        let lists = |values: Vec<Rational>| -> (Vec<Vec<Math>>, Option<usize>) {
            let values: Vec<Math> = values.into_iter().map(Math::from).collect();
            let list =
                |&is_condition: &bool| if is_condition { theory.truths().to_vec() } else { values.clone() };
            let lists: Vec<_> = is_condition.iter().map(list).collect();
            let count = lists.iter().try_fold(1_usize, |count, list| count.checked_mul(list.len()));
            (lists, count)
        };
        let number_count = is_condition.iter().filter(|&&is_condition| !is_condition).count();
        let every_number = match numbers {
            _ if number_count == 0 => Some(Vec::new()),
            Numbers::Bits(width)
                if width.get() as usize * number_count <= MAX_WHOLE_SPACE.ilog2() as usize =>
            {
                Some((0..1_i64 << width.get()).map(Rational::from).collect())
            }
            _ => None,
        };
        let whole =
            every_number.map(lists).filter(|(_, count)| count.is_some_and(|count| count <= MAX_WHOLE_SPACE));
        let is_whole = whole.is_some();
        let (listed, count) = whole.unwrap_or_else(|| lists(special_values(numbers)));
        let listed_count = count.filter(|&count| is_whole || count <= MAX_SPECIAL_POINTS).unwrap_or(0);
        let in_rule = patterns.iter().flat_map(|pattern| pattern.operators()).chain(rule.guard_constants());
        let edges =
            if is_whole { Vec::new() } else { edges(numbers, in_rule.cloned().chain(theory.numerals())) };
        Self { numbers, is_condition, listed, listed_count, edges, is_whole, random: Rng::with_seed(1) }
    }

    /// The number of points that come before the wholly random ones.
    pub(super) fn planned_count(&self) -> usize {
        self.listed_count + (self.edges.len() * self.listed.len()).min(MAX_SPECIAL_POINTS)
    }

    /// The point numbered `trial`, for trials in ascending order.
    pub(super) fn point(&mut self, trial: usize) -> Vec<Math> {
        if trial < self.listed_count {
            // The digits of `trial`, in a mixed radix, pick the values.
            let mut rest = trial;
            let mut point = Vec::with_capacity(self.listed.len());
            for list in &self.listed {
                point.push(list[rest % list.len()].clone());
                rest /= list.len();
            }
            return point;
        }
        let mut point = Vec::new();
        for variable in 0..self.listed.len() {
            let is_listed = self.is_condition[variable] || self.random.u8(..4) == 0;
            let number = if is_listed { None } else { self.random_number(&point) };
            let list = &self.listed[variable];
            point.push(number.map_or_else(|| list[self.random.usize(..list.len())].clone(), Math::from));
        }
        if trial < self.planned_count() {
            let place = trial - self.listed_count;
            let (edge, variable) = (place / point.len(), place % point.len());
            if !self.is_condition[variable] {
                point[variable] = self.edges[edge].clone();
            }
        }
        point
    }

    /// A set of variables to hide from the guards, as bits.
    pub(super) fn subset(&mut self) -> u64 {
        self.random.u64(..)
    }

    /// A number that is small, of any size, or close to one of the `earlier` ones, since guards relate variables.
    fn random_number(&mut self, earlier: &[Math]) -> Option<Rational> {
        let random = &mut self.random;
        if !self.edges.is_empty() && random.u8(..8) == 0 {
            return self.edges[random.usize(..self.edges.len())].as_number().cloned();
        }
        let mut number = match (random.u8(..4), self.numbers) {
            (0, _) if !earlier.is_empty() => {
                let other = earlier[random.usize(..earlier.len())].as_number()?;
                let (factor, offset) = [(1, 0), (1, 0), (-1, 0), (1, 1), (1, -1), (2, 0)][random.usize(..6)];
                return self.numbers.admit(&other.checked_mul(&factor.into())?.checked_add(&offset.into())?);
            }
            (1, Numbers::Bits(width)) => {
                Rational::from_u128(random.u128(..) >> (127 - random.u32(..width.get())))
            }
            (1, _) => (random.i64(..) >> random.u32(24..63)).into(),
            _ => random.i64(-16..=16).into(),
        };
        if self.numbers == Numbers::Real && random.bool() {
            // A power of ten reaches the guards that ask for a small number.
            let divisor =
                if random.u8(..4) == 0 { 10_i64.pow(random.u32(2..=6)) } else { random.i64(2..=16) };
            number = number.checked_div(&divisor.into())?;
        }
        self.numbers.admit(&number)
    }
}

/// Those of [`SPECIAL`] that the theory has. Bit vectors add the values around the sign bit, and the width.
fn special_values(numbers: Numbers) -> Vec<Rational> {
    let mut candidates: Vec<Rational> = SPECIAL.iter().filter_map(|&(n, d)| Rational::new(n, d)).collect();
    if let Numbers::Bits(width) = numbers {
        let (bits, sign) = (u128::from(width.get()), 1_u128 << (width.get() - 1));
        candidates.extend([sign, sign - 1, sign + 1, bits, bits - 1].map(Rational::from_u128));
    }
    let mut values = Vec::new();
    for value in candidates.iter().filter_map(|number| numbers.admit(number)) {
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

/// Each number among `leaves` with its neighbours, under both signs, apart from the special values.
fn edges(numbers: Numbers, leaves: impl Iterator<Item = Math>) -> Vec<Math> {
    let (mut known, mut landmarks) = (special_values(numbers), Vec::new());
    for number in leaves.filter_map(|leaf| leaf.as_number().cloned()) {
        if landmarks.len() < MAX_LANDMARKS && !landmarks.contains(&number) {
            landmarks.push(number);
        }
    }
    let special_count = known.len();
    let around =
        |number: Rational| [0, 1, -1].map(|offset: i64| numbers.admit(&number.checked_add(&offset.into())?));
    for edge in landmarks.into_iter().flat_map(|number| [-&number, number]).flat_map(around).flatten() {
        if !known.contains(&edge) {
            known.push(edge);
        }
    }
    known.drain(special_count..).map(Math::from).collect()
}

/// The variables that are an operand for which the theory wants a truth value.
fn condition_variables<'a>(theory: &Theory, patterns: &[&'a Pattern<Math>]) -> Vec<&'a Symbol> {
    let mut conditions = Vec::new();
    for term in patterns.iter().map(|pattern| pattern.term()) {
        for (op, children) in term.nodes().filter(|(_, children)| children.len() <= MAX_PROBED_ARITY) {
            for (position, &child) in children.iter().enumerate() {
                let child = if term.op(child).is_dots() { term.children(child)[0] } else { child };
                if let (PatternOp::Op(op), PatternOp::Variable(name)) = (op, term.op(child))
                    && prefers_truth(theory, op, children.len(), position)
                {
                    conditions.push(name);
                }
            }
        }
    }
    conditions
}

/// Folds declare no types, so this counts whether the operator folds more often with a truth value in that place.
fn prefers_truth(theory: &Theory, op: &Math, arity: usize, position: usize) -> bool {
    let [no, yes] = theory.truths().clone();
    let probes = [Rational::ZERO.into(), Rational::ONE.into(), no, yes];
    let (mut with_number, mut with_truth) = (0, 0);
    for combination in 0..probes.len().pow(arity as u32) {
        let probe = |position: usize| combination / probes.len().pow(position as u32) % probes.len();
        let operands: Vec<_> = (0..arity).map(|position| Some(&probes[probe(position)])).collect();
        if theory.fold(op, &operands).is_some() {
            // The first two probes are the numbers.
            if probe(position) < 2 {
                with_number += 1;
            } else {
                with_truth += 1;
            }
        }
    }
    with_truth > with_number
}
