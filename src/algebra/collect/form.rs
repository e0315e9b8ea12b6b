//! The sum of products that a node stands for, and the smallest expression for it.

use super::arena::SignedExpr;
use super::state::Collector;
use super::sum::{EXPONENT_SCALE, Monomial, Sum};
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::{Facts, Math};

/// A longer sum is searched once, when it is complete. A search after each added term would take quadratic time.
const MAX_PARTIAL_TERMS: usize = 8;
/// Merging a term into a sum is about this many times cheaper than emitting that sum.
const MERGES_PER_EMISSION: usize = 8;

/// What has been worked out for one subterm.
#[derive(Clone)]
pub(super) struct Part {
    /// The smallest expression found for it.
    pub(super) expr: SignedExpr,
    /// Absent if the subterm may lack a value somewhere, since cancelling it would then change the domain.
    form: Option<Sum>,
    pub(super) facts: Facts,
}

/// Whether the collector searches for a smaller expression for a node.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::algebra) enum Search {
    Never,
    /// Only if its form has at most [`MAX_PARTIAL_TERMS`] terms. This is for a part of a longer sum.
    IfShort,
    Always,
}

impl Search {
    fn covers(self, form: &Sum) -> bool {
        match self {
            Self::Never => false,
            Self::IfShort => form.terms().len() <= MAX_PARTIAL_TERMS,
            Self::Always => true,
        }
    }
}

impl Collector<'_> {
    /// Works out one node from its children.
    pub(super) fn part(
        &mut self,
        op: &Math,
        children: &[&Part],
        facts: Facts,
        search: Search,
    ) -> Option<Part> {
        if let Some(number) = facts.number() {
            let form = Sum::of(vec![Monomial::number(number.clone())]);
            return Some(Part { expr: self.arena.number(number)?, form, facts });
        }
        let expr = self.emit_as_written(op, children)?;
        if !facts.is_defined() || self.spend(1).is_none() {
            return Some(Part { expr, form: None, facts });
        }
        let form = op.as_operator().and_then(|operator| self.form(operator, children));
        if let Some(sum) = &form
            && !search.covers(sum)
        {
            let is_paid_for = self.spend(sum.steps() / MERGES_PER_EMISSION).is_some();
            return Some(Part { expr, form: if is_paid_for { form } else { None }, facts });
        }
        let Some((form, collected)) = form.and_then(|form| self.smallest_form(form)) else {
            // The node is not algebraic, or too large. It becomes a base, which its parents can still collect.
            return Some(Part { expr, form: Sum::of(vec![self.atom(expr, None, facts.range())]), facts });
        };
        let best = self.arena.best(expr, Some(collected));
        self.emitted_sums.insert(form.clone(), best);
        Some(Part { expr: best, form: Some(form), facts })
    }

    /// The node over its children's best expressions. Only signs move, which changes no domain.
    fn emit_as_written(&mut self, op: &Math, children: &[&Part]) -> Option<SignedExpr> {
        match (op.as_operator(), children) {
            (Some(Neg), [a]) => Some(a.expr.negated()),
            (Some(Add), [a, b]) => self.arena.add(a.expr, b.expr),
            (Some(Sub), [a, b]) => self.arena.add(a.expr, b.expr.negated()),
            (Some(operator @ (Mul | Div)), [a, b]) => self.arena.combine(operator, a.expr, b.expr),
            // Anything else is treated as an unknown function, through which no sign moves.
            _ => {
                let nodes: Vec<usize> = children.iter().map(|child| child.expr.positive).collect();
                self.arena.opaque(op.clone(), &nodes)
            }
        }
    }

    /// The form of a node that has a value everywhere, if its operator is algebraic.
    fn form(&mut self, operator: Operator, children: &[&Part]) -> Option<Sum> {
        let product = match (operator, children) {
            (Neg, [a]) => return Some(a.form.as_ref()?.negated()),
            (Add, [a, b]) => return a.form.as_ref()?.plus(b.form.as_ref()?),
            (Sub, [a, b]) => return a.form.as_ref()?.plus(&b.form.as_ref()?.negated()),
            (Mul, [a, b]) => {
                self.power(a, EXPONENT_SCALE, true)?.times(&self.power(b, EXPONENT_SCALE, true)?)?
            }
            (Div, [a, b]) => {
                self.power(a, EXPONENT_SCALE, true)?.times(&self.power(b, -EXPONENT_SCALE, true)?)?
            }
            (Fabs, [a]) => self.power(a, EXPONENT_SCALE, false)?,
            (Sqrt, [a]) => self.power(a, EXPONENT_SCALE / 2, false)?,
            (Cbrt, [a]) => self.power(a, EXPONENT_SCALE / 3, true)?,
            (Pow, [a, b]) => {
                let exponent = b.form.as_ref()?.as_number().filter(|exponent| !exponent.is_zero())?;
                let scaled = exponent.checked_mul(&Rational::from(i64::from(EXPONENT_SCALE)))?.to_i64()?;
                // An exponent may be negated later, which `i32::MIN` cannot be.
                let scaled = i32::try_from(scaled).ok().filter(|&scaled| scaled != i32::MIN)?;
                self.power(a, scaled, exponent.is_odd())?
            }
            // Any other operator is treated as an unknown function.
            _ => return None,
        };
        self.normalize(vec![product])
    }

    /// The magnitude of `part` to a scaled exponent, times its sign if `signed`.
    fn power(&mut self, part: &Part, exponent: i32, signed: bool) -> Option<Monomial> {
        let product = self.as_product(part.form.as_ref()?, part.facts.range())?;
        if exponent == EXPONENT_SCALE && signed {
            Some(product)
        } else {
            self.raise(&product, exponent, signed)
        }
    }

    /// Of the forms equal to `form`, the one with the best expression, and the best expression of each sign.
    fn smallest_form(&mut self, form: Sum) -> Option<(Sum, SignedExpr)> {
        let mut best_form = form.clone();
        let mut best_expr = self.emit_sum(&form)?;
        for other in self.other_forms(&form) {
            let Some(expr) = self.emit_sum(&other) else { continue };
            if self.arena.cost(expr).size < self.arena.cost(best_expr).size {
                best_form = other;
            }
            best_expr = self.arena.best(best_expr, Some(expr));
        }
        Some((best_form, best_expr))
    }
}
