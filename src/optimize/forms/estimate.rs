//! Counts the operations of a system's Horner schemes without building them, several times as fast.
//!
//! Sums and products are known by hashes, and coefficients as floats. A mistake can only cost a better order.

use rustc_hash::FxHashSet;

use super::horner::{Planner, Step};
use super::monomial::{Factor, Monomial, common_exponent};
use super::system::System;

/// A partial result of a scheme: the product of a coefficient, some factors, and perhaps a sum.
struct Partial {
    coefficient: f64,
    /// Where its factors begin in [`Estimator::factors`]. They end where those of the next one begin.
    start: usize,
    /// The hash of the sum, or 0 if there is none.
    inner: u64,
}

#[derive(Default)]
pub(super) struct Estimator {
    /// The hashes of the distinct operations so far.
    operations: FxHashSet<u64>,
    /// The stack on which the steps of a scheme work.
    partials: Vec<Partial>,
    factors: Vec<Factor>,
}

fn mix(state: u64, word: u64) -> u64 {
    let product = (state.rotate_left(23) ^ word).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 29
}

/// Leaves out the last bits, in which two ways to one quotient may differ.
fn hash_of_number(number: f64) -> u64 {
    (number as f32).to_bits().into()
}

impl Estimator {
    /// The operations, if each product shares only its powers and its first factors with others.
    pub fn count(&mut self, system: &System, used: &[usize], planner: &mut Planner) -> usize {
        self.operations.clear();
        for base in used.iter().map(|&base| &system.bases[base]) {
            if base.op.is_some() {
                base.parts.iter().for_each(|argument| self.count_product(argument));
                continue;
            }
            planner.plan(&base.parts, |step| {
                match step {
                    Step::Term(term) => self.push(&base.parts[term]),
                    Step::Add => self.add()?,
                }
                Some(())
            });
            self.finish();
        }
        system.roots.iter().for_each(|root| self.count_product(root));
        self.operations.len()
    }

    fn count_product(&mut self, monomial: &Monomial) {
        self.push(monomial);
        self.finish();
    }

    fn push(&mut self, term: &Monomial) {
        self.partials.push(Partial {
            coefficient: term.coefficient.to_f64(),
            start: self.factors.len(),
            inner: 0,
        });
        self.factors.extend(&term.factors);
    }

    /// Counts the multiplications of the one partial result that is left at the end of a scheme.
    fn finish(&mut self) {
        if let Some(whole) = self.partials.pop() {
            product(&mut self.operations, whole.coefficient, &self.factors, whole.inner);
        }
        self.factors.clear();
    }

    /// Replaces the last two partial sums by their common factors, times the sum of what is left of them.
    fn add(&mut self) -> Option<()> {
        let (right, left) = (self.partials.pop()?, self.partials.pop()?);
        let (end, mut other) = (self.factors.len(), right.start);
        for own in left.start..right.start {
            let Factor { base, exponent } = self.factors[own];
            other += self.factors[other..end].iter().take_while(|factor| factor.base < base).count();
            if other < end && self.factors[other].base == base {
                let common = common_exponent(exponent, self.factors[other].exponent);
                self.factors[own].exponent -= common;
                self.factors[other].exponent -= common;
                self.factors.push(Factor { base, exponent: common });
            }
        }
        let scale = left.coefficient.abs().min(right.coefficient.abs()).copysign(left.coefficient);
        let sides = [(&left, left.start..right.start), (&right, right.start..end)];
        let [a, b] = sides.map(|(side, range)| {
            product(&mut self.operations, side.coefficient / scale, &self.factors[range], side.inner)
        });
        let inner = mix(mix(a, b), u64::from(right.coefficient / scale < 0.0));
        self.operations.insert(inner);
        self.factors.drain(left.start..end);
        self.partials.push(Partial { coefficient: scale, start: left.start, inner });
        Some(())
    }
}

/// Notes the multiplications of a product, and returns its hash up to sign.
fn product(operations: &mut FxHashSet<u64>, coefficient: f64, factors: &[Factor], inner: u64) -> u64 {
    let mut whole = 0;
    let mut multiply = |operations: &mut FxHashSet<u64>, factor: u64| {
        let is_first = whole == 0;
        whole = mix(whole, factor);
        if !is_first {
            operations.insert(whole);
        }
    };
    for &Factor { base, exponent } in factors.iter().filter(|factor| factor.exponent != 0) {
        let power = u64::from(base) << 32 | u64::from(exponent as u32);
        if exponent != 1 {
            operations.insert(power);
        }
        multiply(operations, power);
    }
    if inner != 0 {
        multiply(operations, inner);
    }
    if coefficient.abs() != 1.0 {
        multiply(operations, hash_of_number(coefficient.abs()));
    }
    whole
}
