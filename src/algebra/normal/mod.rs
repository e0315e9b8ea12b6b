//! A normal form for rational functions of variables, roots, exponentials, logarithms, sines and cosines.
//!
//! Each subterm that has a value everywhere becomes a [`Product`] of polynomials in the generators of one [`Ring`].
//! Shared subterms are computed once. A subterm that the ring cannot express, or only at too great a cost, becomes a
//! generator itself. A value that the ring's relations make zero comes out as zero, and a fraction in lowest terms.
//!
//! This is a partially factored rational normal form, over a polynomial ring modulo a triangular set of relations:
//! each relation rewrites a power of one generator in lower powers and earlier generators.
//!
//! Take `sin(x)^2 / (1 + cos(x))`, where the divisor is not zero. The generators are `c = cos(x)` and `s = sin(x)`,
//! with the relation `s^2 = 1 - c^2`, and the value is read as `s^2 (c + 1)^-1`. To make proposals, the numerator is
//! multiplied out and reduced to `1 - c^2`. That shares the factor `c + 1` with the denominator, which leaves
//! `1 - cos(x)`.
//!
//! The laws call one another (a logarithm factors its argument, a root may be an exponential, a new generator needs
//! its argument written out), so they are all methods of `Ring`. Each file holds one subject.
//!
//! | stage | file | holds |
//! |---|---|---|
//! | data | `product` | a value: a number times powers of factors |
//! | | `ring` | the tables of generators and factors; multiplying out, and reducing by the relations |
//! | | `units` | which of `exp(x)` and `exp(x/2)` is the generator, and the hints for reading a term again |
//! | reading | `read` | which law each operator goes to; unknown functions |
//! | | `arithmetic` | sums, products and quotients in lowest terms; square-free factors |
//! | | `signs` | the ranges of factors |
//! | | `radicals` | rational powers and absolute values |
//! | | `numbers` | roots of numbers, and denesting |
//! | | `exponentials` | exponentials, logarithms, hyperbolic functions and the gamma function |
//! | | `circular` | the addition formulas of sine and cosine |
//! | | `cyclotomic` | cosines of rational multiples of π |
//! | | `inverses` | sums of inverse functions, such as `atan(1/2) + atan(1/3) = π/4` |
//! | | `screen` | a guess at whether a term that ran out of steps is a constant |
//! | writing | `propose` | which forms of a value, or of a comparison, are offered |
//! | | `write` | a product or a polynomial as an expression |
//! | | `write_factor` | the shortest expression for one factor |
//! | | `series` | a factor in functions of multiple angles |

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
#[cfg(test)]
mod tests;
mod units;
mod write;
mod write_factor;

use rustc_hash::FxHashSet;

use super::laws::{LawSet, Laws};
use super::pool::Pool;
use crate::numbers::Budget;
use crate::numbers::Operator::*;
use crate::numbers::{Operator, Range};
use crate::theory::{Facts, Math};
use product::Product;
use ring::Ring;
use units::{Hints, Units};

/// Each reading settles the units of one more level of nested functions.
const MAX_READINGS: usize = 4;
/// The steps that the proposals for any subterm get, however small it is.
const STEPS_FOR_PROPOSALS: usize = 2_000;
/// The further steps that they get for each node of the subterm.
const PROPOSAL_STEPS_FOR_EACH_NODE: usize = 400;
/// Multiple angles shorten a polynomial greatly, but one with this many terms for each node of its subterm is hopeless.
const MAX_TERMS_FOR_EACH_NODE: usize = 4;

/// The values of the first nodes of a pool.
pub(super) struct NormalForms<'a> {
    ring: Ring<'a>,
    /// `None` for a condition, a node that may lack a value, and one that the budget did not reach.
    values: Vec<Option<Product>>,
    /// Whether each node's value took no more than the laws of a field.
    is_rational: Vec<bool>,
}

impl<'a> NormalForms<'a> {
    /// Reads as many nodes as there are `facts`, with the `allowed` laws.
    ///
    /// A reading may find that it chose a generator badly. It then leaves hints, and all is read again in a new ring.
    pub(super) fn read(pool: &'a mut Pool, facts: &[Facts], allowed: LawSet, budget: &'a Budget) -> Self {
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
            pool = forms.ring.pool;
            hints = forms.ring.units.hints;
            readings += 1;
        }
    }

    /// Appends the value of the next node. `is_related` is the node's entry in [`related_angles`].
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
            let mut applied = None;
            if let (Some(operator), Some(arguments)) = (operator, arguments.as_deref()) {
                let laws = read::laws_of(operator, arguments);
                if laws.is_none_or(|laws| ring.allowed.contains(laws)) {
                    applied =
                        budget.portion(usize::MAX, || ring.apply(operator, arguments, node, is_related));
                }
                if applied.is_some() && laws.is_some() {
                    is_rational = false;
                }
            }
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
        let has_no_denominator = |value: &Product| value.factors.iter().all(|&(_, exponent)| exponent > 0);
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

    /// The proposals for a node whose tree has `size` nodes, unsorted and with repeats.
    fn all_proposals(&mut self, node: usize, size: usize) -> Option<Vec<usize>> {
        let (ring, values) = (&mut self.ring, &self.values);
        if let (Some(comparison), &[a, b]) = (ring.pool.op(node).as_operator(), ring.pool.children(node))
            && comparison.is_comparison()
        {
            if !ring.allowed.contains(Laws::Order) {
                return None;
            }
            let (a, b) = (values[a].as_ref()?, values[b].as_ref()?);
            return Some(vec![ring.propose_comparison(comparison, a, b)?]);
        }
        let value = values[node].as_ref().filter(|_| size > 1)?;
        if let Some(number) = value.as_number() {
            return Some(vec![ring.pool.number(number.clone())?]);
        }
        let terms: usize =
            value.factors.iter().map(|&(factor, _)| ring.factors[factor].polynomial.len()).sum();
        let mut proposals = vec![*ring.subterms.get(value)?];
        if terms <= size.saturating_mul(MAX_TERMS_FOR_EACH_NODE) {
            proposals.extend(ring.propose(value).into_iter().flatten());
        }
        Some(proposals)
    }
}

/// For each of the first `count` nodes, whether it is a sine, cosine or tangent whose angle is related to another such
/// angle. Two different angles are related if they share a variable, or if both are constant.
fn related_angles(pool: &Pool, count: usize) -> Vec<bool> {
    // Sets of variables are bits. Variables share the bits below this one, which stands for an angle with no variable.
    const CONSTANT_BIT: usize = 63;
    let or_constant = |bits: u64| if bits == 0 { 1 << CONSTANT_BIT } else { bits };
    let angle_of =
        |node| matches!(pool.op(node).as_operator(), Some(Sin | Cos | Tan)).then(|| pool.children(node)[0]);
    let (mut variables, mut variable_count) = (Vec::<u64>::with_capacity(count), 0);
    let mut is_counted = vec![false; count];
    let (mut in_one_angle, mut in_two_angles) = (0, 0);
    for node in 0..count {
        let is_variable = matches!(pool.op(node), Math::Symbol(_));
        variable_count += usize::from(is_variable);
        let own = u64::from(is_variable) << (variable_count % CONSTANT_BIT);
        variables.push(pool.children(node).iter().fold(own, |bits, &child| bits | variables[child]));
        if let Some(angle) = angle_of(node)
            && !is_counted[angle]
        {
            is_counted[angle] = true;
            in_two_angles |= in_one_angle & or_constant(variables[angle]);
            in_one_angle |= or_constant(variables[angle]);
        }
    }
    let is_related = |angle: usize| in_two_angles & or_constant(variables[angle]) != 0;
    (0..count).map(|node| angle_of(node).is_some_and(is_related)).collect()
}
