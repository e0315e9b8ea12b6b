//! A normal form for rational functions of variables, roots, exponentials, logarithms, sines and cosines.
//!
//! Each subterm that has a value everywhere becomes a [`Product`] of polynomials in the generators of one [`Ring`].
//! Shared subterms are computed once. A subterm that the ring cannot express, or only at too great a cost, becomes a
//! generator itself. A value that the ring's relations make zero comes out as zero, and a fraction in lowest terms.

mod arithmetic;
mod circular;
mod cyclotomic;
mod exponentials;
mod inverses;
mod numbers;
mod product;
mod propose;
mod radicals;
mod read;
mod ring;
mod screen;
mod series;
mod signs;
mod spell;
mod units;
mod write;

use rustc_hash::FxHashSet;

use super::pool::Pool;
use super::theories::{Theories, Theory};
use crate::numbers::Budget;
use crate::numbers::Operator::*;
use crate::numbers::{Operator, Range};
use crate::theory::{Facts, Math};
use product::Product;
use ring::Ring;
use units::{Hints, Units};

/// Each reading settles the units of one more level of nested functions.
const MAX_READINGS: usize = 4;
/// The steps for the proposals for one subterm: a fixed share, and one for each node of the subterm.
const STEPS_FOR_PROPOSALS: usize = 2_000;
const PROPOSAL_STEPS_FOR_EACH_NODE: usize = 400;
/// Multiple angles shorten a polynomial greatly, but one with this many terms for each node of its subterm is hopeless.
const MAX_TERMS_FOR_EACH_NODE: usize = 4;

/// The values of the first nodes of a pool.
pub(super) struct NormalForms<'a> {
    ring: Ring<'a>,
    values: Vec<Option<Product>>,
    /// Whether each node's value took no more than the laws of a field.
    is_rational: Vec<bool>,
}

impl<'a> NormalForms<'a> {
    /// Reads as many nodes as there are `facts`, with the identities of the `allowed` theories.
    pub(super) fn read(pool: &'a mut Pool, facts: &[Facts], allowed: Theories, budget: &'a Budget) -> Self {
        let related = related_angles(pool, facts.len());
        let orders = |operator: Operator| operator.is_comparison() || matches!(operator, Fmin | Fmax);
        let compares = (0..facts.len()).any(|node| pool.op(node).as_operator().is_some_and(orders));
        let (mut pool, mut hints, mut readings) = (pool, Hints::default(), 1);
        loop {
            let ring = Ring::new(pool, budget, allowed, Units::new(hints));
            let mut forms = Self { ring, values: Vec::new(), is_rational: Vec::new() };
            forms.ring.compares = compares;
            forms.ring.add_cyclotomic_generator();
            for (node, facts) in facts.iter().enumerate() {
                forms.read_node(node, facts, related[node]);
            }
            if !forms.ring.units.is_stale || readings == MAX_READINGS {
                return forms;
            }
            (pool, hints, readings) = (forms.ring.pool, forms.ring.units.hints, readings + 1);
        }
    }

    fn read_node(&mut self, node: usize, facts: &Facts, is_related: bool) {
        let (budget, ring, range) = (self.ring.budget, &mut self.ring, facts.range());
        let (operator, children) = (ring.pool.op(node).as_operator(), ring.pool.children(node));
        let mut is_rational = children.iter().all(|&child| self.is_rational[child]);
        let arguments: Option<Vec<&Product>> =
            children.iter().map(|&child| self.values[child].as_ref()).collect();
        ring.units.start_node(node);
        let value = if let Some(number) = facts.number() {
            Some(Product::number(number.clone()))
        } else if !facts.is_defined()
            || operator.is_some_and(Operator::is_condition)
            || budget.spend(1).is_none()
        {
            None
        } else if range == Range::of_difference(Equal) {
            Some(Product::number(0))
        } else {
            let applied = operator.zip(arguments.as_deref()).and_then(|(operator, arguments)| {
                let theory = read::theory_of(operator, arguments);
                theory.is_none_or(|theory| ring.allowed.contains(theory)).then_some(())?;
                let value =
                    budget.portion(usize::MAX, || ring.apply(operator, arguments, node, is_related))?;
                is_rational &= theory.is_none();
                Some(value)
            });
            applied.or_else(|| ring.opaque(node, arguments.as_deref(), range))
        };
        let related = operator
            .zip(value.as_ref())
            .and_then(|(operator, value)| ring.with_inverses_related(operator, value));
        is_rational &= related.is_none();
        let value = related
            .or(value)
            .filter(|value| value.factors.is_empty() || budget.spend(value.factors.len()).is_some());
        if let Some(value) = value.as_ref().filter(|value| value.as_number().is_none()) {
            ring.learn(value, range);
            ring.pool.narrow(node, range);
            let known = ring.subterms.entry(value.clone()).or_insert(node);
            *known = ring.pool.smaller(*known, Some(node));
        }
        self.values.push(value);
        self.is_rational.push(is_rational);
    }

    pub(super) fn pool(&self) -> &Pool {
        self.ring.pool
    }

    fn is_constant(&self, node: usize) -> bool {
        self.values[node].as_ref().is_some_and(|value| value.as_number().is_some())
    }

    /// Whether a node that was not found to be a constant may yet be, given more steps.
    pub(super) fn hides_constant(&self, node: usize) -> bool {
        self.ring.budget.has_refused()
            && !self.is_constant(node)
            && self.ring.looks_constant(&self.values, node)
    }

    /// Whether a node's value is a polynomial in opaque generators.
    pub(super) fn is_polynomial(&self, node: usize) -> bool {
        let has_no_denominator = |value: &Product| value.factors.iter().all(|entry| entry.1 > 0);
        self.is_rational[node] && self.values[node].as_ref().is_some_and(has_no_denominator)
    }

    /// Other expressions for a node that are smaller than it is, the smallest first.
    pub(super) fn proposals(&mut self, node: usize) -> Vec<usize> {
        let (size, budget) = (self.pool().size(node), self.ring.budget);
        let nodes = usize::try_from(size).unwrap_or(usize::MAX);
        let steps = nodes.saturating_mul(PROPOSAL_STEPS_FOR_EACH_NODE).saturating_add(STEPS_FOR_PROPOSALS);
        let mut proposals = budget.portion(steps, || self.all_proposals(node, nodes)).unwrap_or_default();
        proposals.sort_by_key(|&proposal| self.pool().size(proposal));
        let mut seen = FxHashSet::default();
        proposals.retain(|&proposal| self.pool().size(proposal) < size && seen.insert(proposal));
        proposals
    }

    fn all_proposals(&mut self, node: usize, size: usize) -> Option<Vec<usize>> {
        let (ring, values) = (&mut self.ring, &self.values);
        if let (Some(comparison), &[a, b]) = (ring.pool.op(node).as_operator(), ring.pool.children(node))
            && comparison.is_comparison()
        {
            ring.allowed.contains(Theory::Order).then_some(())?;
            return Some(vec![ring.propose_comparison(
                comparison,
                values[a].as_ref()?,
                values[b].as_ref()?,
            )?]);
        }
        let value = values[node].as_ref().filter(|_| size > 1)?;
        if let Some(number) = value.as_number() {
            return Some(vec![ring.pool.number(number.clone())?]);
        }
        let terms: usize = value.factors.iter().map(|entry| ring.factors[entry.0].polynomial.len()).sum();
        let mut proposals = vec![*ring.subterms.get(value)?];
        if terms <= size.saturating_mul(MAX_TERMS_FOR_EACH_NODE) {
            proposals.extend(ring.propose(value).into_iter().flatten());
        }
        Some(proposals)
    }
}

/// For each sine, cosine and tangent among the first `count` nodes, whether another has a different argument with a
/// variable in common, or also with none.
fn related_angles(pool: &Pool, count: usize) -> Vec<bool> {
    // A bit for each variable, modulo 63, and the last bit for an angle with no variable.
    let (mut variables, mut seen) = (Vec::<u64>::with_capacity(count), 0);
    let (mut is_angle, mut once, mut twice) = (vec![false; count], 0, 0);
    let angle_of =
        |node| matches!(pool.op(node).as_operator(), Some(Sin | Cos | Tan)).then(|| pool.children(node)[0]);
    let or_constant = |bits: u64| if bits == 0 { 1 << 63 } else { bits };
    for node in 0..count {
        let is_variable = matches!(pool.op(node), Math::Symbol(_));
        seen += usize::from(is_variable);
        let own = u64::from(is_variable) << (seen % 63);
        variables.push(pool.children(node).iter().fold(own, |bits, &child| bits | variables[child]));
        if let Some(angle) = angle_of(node).filter(|&angle| !std::mem::replace(&mut is_angle[angle], true)) {
            twice |= once & or_constant(variables[angle]);
            once |= or_constant(variables[angle]);
        }
    }
    (0..count)
        .map(|node| angle_of(node).is_some_and(|angle| twice & or_constant(variables[angle]) != 0))
        .collect()
}
