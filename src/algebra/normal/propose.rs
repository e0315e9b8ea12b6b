//! The forms that are proposed for a value, and for a comparison.

use super::product::{FactorId, Product};
use super::ring::{ExponentialForm, GeneratorKind, Relation, Ring};
use super::signs::has_sign;
use super::write_factor::SquareTrade;
use crate::algebra::laws::Laws;
use crate::algebra::polynomial::{Polynomial, eliminators};
use crate::numbers::Operator::{self, *};
use crate::numbers::Range;

/// A row of the extended Euclidean algorithm: modulo a relation, the denominator times `multiplier` is `remainder`.
struct EuclidRow {
    remainder: Polynomial,
    multiplier: Polynomial,
}

impl Ring<'_> {
    /// Whether a factor has a generator of a kind that passes `test`.
    pub(super) fn mentions(&self, factor: FactorId, test: impl Fn(&GeneratorKind) -> bool) -> bool {
        let mut powers = self.factors[factor].polynomial.terms().iter().flat_map(|(powers, _)| powers.iter());
        powers.any(|(variable, _)| test(&self.generator(variable).kind))
    }

    fn is_sum(&self, factor: FactorId) -> bool {
        self.factors[factor].polynomial.len() > 1
    }

    fn has_sum_of_exponentials(&self, value: &Product) -> bool {
        let is_exponential = |kind: &GeneratorKind| matches!(kind, GeneratorKind::Exponential(_));
        value.factors.iter().any(|&(factor, _)| self.is_sum(factor) && self.mentions(factor, is_exponential))
    }

    /// Expressions for a value.
    ///
    /// Lowest terms are unique only where no generator has a relation. So the factors with roots, sines, cosines and
    /// the like are also multiplied out, in several ways.
    pub(super) fn propose(&mut self, value: &Product) -> Option<Vec<usize>> {
        let value = self.factored(value.clone())?;
        let is_related = |kind: &GeneratorKind| {
            !matches!(kind, GeneratorKind::Opaque | GeneratorKind::Logarithm(_) | GeneratorKind::Inverse(..))
        };
        let related = value.only(|factor, _| self.mentions(factor, is_related));
        let can_reduce = |&(factor, _): &(FactorId, i32)| {
            self.is_sum(factor) || matches!(self.kind_of(factor), Some(GeneratorKind::Cyclotomic))
        };
        let mut forms = vec![value.clone()];
        if related.factors.iter().any(can_reduce) {
            self.push_multiplied_out(&value.over(&related)?, &related, &mut forms);
        }
        let mut nodes = Vec::new();
        for (place, form) in forms.iter().enumerate() {
            if forms[..place].contains(form) {
                continue;
            }
            nodes.extend(self.write_product(form, ExponentialForm::Rising));
            if self.allowed.contains(Laws::Hyperbolic) && self.has_sum_of_exponentials(form) {
                nodes.extend(self.write_product(form, ExponentialForm::Hyperbolic));
            }
        }
        // Last, so that they lose a tie.
        nodes.extend(self.with_remainder(&value));
        if self.has_sum_of_exponentials(&value) {
            nodes.extend(self.write_product(&value, ExponentialForm::Falling));
        }
        Some(nodes)
    }

    /// Adds forms of `rest * related` with `related` multiplied out: as it then is, cancelled again, cancelled in
    /// sines for cosines, and with its denominator rationalized.
    fn push_multiplied_out(
        &mut self,
        rest: &Product,
        related: &Product,
        forms: &mut Vec<Product>,
    ) -> Option<()> {
        let [above, below] = self.expand_fraction(related)?;
        let whole = self.as_one_factor(&above)?.over(&self.as_one_factor(&below)?)?;
        forms.push(whole.times(rest)?);
        let in_sines =
            self.in_sines(&above, SquareTrade::Always).zip(self.in_sines(&below, SquareTrade::Always));
        let in_sines =
            in_sines.filter(|(other_above, other_below)| *other_above != above || *other_below != below);
        for (above, below) in [(above.clone(), below.clone())].into_iter().chain(in_sines) {
            let (above, below) = (self.as_product(above)?.times(rest)?, self.as_product(below)?);
            let quotient = self.divide(&above, &below)?;
            forms.push(self.factored(quotient)?);
        }
        forms.push(self.rationalized(rest, above, below)?);
        Some(())
    }

    /// `rest * above / below`, with no generator that has a relation left in its denominator.
    ///
    /// This multiplies by conjugates, which can be zero. So it gives `None` unless what is left of them is not.
    fn rationalized(
        &mut self,
        rest: &Product,
        mut above: Polynomial,
        mut below: Polynomial,
    ) -> Option<Product> {
        let budget = self.budget;
        let last_related = |ring: &Self, polynomial: &Polynomial| {
            polynomial.variables().into_iter().rfind(|&variable| ring.generator(variable).relation.is_some())
        };
        // With no such generator there is nothing to rationalize.
        last_related(self, &below)?;
        while let Some(variable) = last_related(self, &below) {
            let Relation { degree, value } = self.generator(variable).relation.as_ref()?;
            // Euclid's algorithm on the relation and the denominator, until a remainder is free of the generator.
            let relation = Polynomial::power_of(variable, *degree)?.minus(value, budget)?;
            let mut high = EuclidRow { remainder: relation, multiplier: Polynomial::default() };
            let mut low = EuclidRow { remainder: below, multiplier: Polynomial::constant(1) };
            while low.remainder.degree(variable) > 0 {
                while let Some((p, q)) = eliminators(&high.remainder, &low.remainder, variable, budget) {
                    let combine = |a: &Polynomial, b: &Polynomial| {
                        a.times(&p, budget)?.minus(&b.times(&q, budget)?, budget)
                    };
                    high = EuclidRow {
                        remainder: combine(&high.remainder, &low.remainder)?,
                        multiplier: combine(&high.multiplier, &low.multiplier)?,
                    };
                }
                budget.spend(1)?;
                // The elimination also stops when it runs out of steps.
                if high.remainder.degree(variable) >= low.remainder.degree(variable) {
                    return None;
                }
                let (content, remainder) = high.remainder.primitive()?;
                let multiplier = high.multiplier.scaled(&content.recip()?)?;
                high = low;
                low = EuclidRow { remainder, multiplier };
            }
            above = self.reduce(above.times(&low.multiplier, budget)?)?;
            below = self.reduce(low.remainder)?;
        }
        let quotient = self.as_product(above)?.times(rest)?.over(&self.as_product(below)?)?;
        let quotient = self.lowest_terms(quotient)?;
        let is_safe =
            |&(factor, exponent): &(FactorId, i32)| exponent > 0 || self.range_of_factor(factor).is_nonzero();
        if quotient.factors.iter().all(is_safe) { self.factored(quotient) } else { None }
    }

    /// A fraction as a quotient plus a shorter remainder over the denominator.
    fn with_remainder(&mut self, value: &Product) -> Option<usize> {
        let (above, below) = value.as_fraction();
        let is_one_sum =
            |side: &Product| matches!(side.only(|factor, _| self.is_sum(factor)).factors[..], [(_, 1)]);
        if !is_one_sum(&above) || !is_one_sum(&below) {
            return None;
        }
        let above = self.expand(&above)?;
        let (quotient, remainder) = above.divide(&self.expand(&below)?, self.budget)?;
        if quotient.is_zero() || quotient.len() + remainder.len() > above.len() {
            return None;
        }
        let (quotient, remainder) = (self.as_product(quotient)?, self.as_product(remainder)?);
        let parts = [self.factored(quotient)?, self.factored(remainder.over(&below)?)?];
        let parts = [self.write(&parts[0])?, self.write(&parts[1])?];
        self.pool.push(Add, &parts)
    }

    /// `(comparison a b)` without the factors of `a - b` that cannot change the answer.
    pub(super) fn propose_comparison(
        &mut self,
        comparison: Operator,
        a: &Product,
        b: &Product,
    ) -> Option<usize> {
        let difference = self.subtract(a, b)?;
        let difference = self.factored(difference)?;
        let range = self.range_of(&difference);
        for (truth, holding) in [(True, comparison), (False, comparison.negated_comparison()?)] {
            if !range.is_empty() && range.is_within(Range::of_difference(holding)) {
                return self.pool.push(truth, &[]);
            }
        }
        let ignores_sign = matches!(comparison, Equal | NotEqual);
        let (mut kept, mut is_reversed) = (Product::number(1), difference.coefficient.is_negative());
        for &(factor, exponent) in &difference.factors {
            let (range, is_even) = (self.range_of_factor(factor), exponent % 2 == 0);
            if range.is_nonzero() && (ignores_sign || is_even || has_sign(range)) {
                is_reversed ^= !is_even && range.is_nonpositive();
            } else {
                kept.factors.push((factor, if is_even && !ignores_sign { 2 } else { 1 }));
            }
        }
        let sides = match kept.factors[..] {
            [(factor, 1)] if self.is_sum(factor) => {
                self.write_sides(&self.factors[factor].polynomial.clone())?
            }
            _ => [self.write(&kept)?, self.pool.number(0)?],
        };
        // A number stays on the right. Otherwise the comparison stays as it was written.
        if is_reversed && self.pool.op(sides[1]).as_number().is_none() {
            return self.pool.push(comparison, &[sides[1], sides[0]]);
        }
        let reversed = match comparison {
            Less => Greater,
            Greater => Less,
            LessEqual => GreaterEqual,
            GreaterEqual => LessEqual,
            symmetric => symmetric,
        };
        self.pool.push(if is_reversed { reversed } else { comparison }, &sides)
    }

    /// Two expressions whose difference is a positive multiple of a factor: its constant and its negative terms go
    /// to the right.
    fn write_sides(&mut self, factor: &Polynomial) -> Option<[usize; 2]> {
        let factor = match factor.terms() {
            [(_, leading), (last, _)] if last.is_one() => factor.scaled(&leading.recip()?)?,
            _ => factor.clone(),
        };
        let (left, right) = factor
            .terms()
            .iter()
            .cloned()
            .partition(|(powers, number)| number.is_positive() && !powers.is_one());
        let (left, right) = (Polynomial::sum_of(left)?, Polynomial::sum_of(right)?.negated());
        let right = match right.as_number() {
            Some(number) => self.pool.number(number),
            None => self.write_polynomial(&right),
        };
        Some([self.write_polynomial(&left)?, right?])
    }
}
