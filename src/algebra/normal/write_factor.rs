//! The shortest way to write one factor: as it is, in sines for cosines, or in functions of multiple angles.

use super::product::{FactorId, Product};
use super::ring::{ExponentialForm, GeneratorKind, Ring, WrittenFactor};
use crate::algebra::polynomial::{Polynomial, Variable};
use crate::numbers::Operator::*;
use crate::numbers::Rational;

/// For which angles `cos^2` is replaced by `1 - sin^2`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SquareTrade {
    Always,
    /// Only where that leaves fewer terms.
    IfShorter,
}

impl Ring<'_> {
    /// An expression for a factor, with its sums of exponentials in the given form. The choice is remembered.
    pub(super) fn write_factor(
        &mut self,
        factor: FactorId,
        exponentials: ExponentialForm,
    ) -> Option<WrittenFactor> {
        if let Some(variable) = self.as_variable(factor)
            && !matches!(self.generator(variable).kind, GeneratorKind::Cyclotomic)
        {
            return Some(WrittenFactor::plain(self.generator(variable).node));
        }
        if let Some(known) = self.written_factors.get(&(factor, exponentials)) {
            return Some(known.clone());
        }
        let polynomial = self.factors[factor].polynomial.clone();
        let written = match exponentials {
            ExponentialForm::Rising => None,
            ExponentialForm::Falling => self.in_falling_exponentials(&polynomial),
            ExponentialForm::Hyperbolic => self.in_hyperbolics(&polynomial),
        };
        let written = written.or_else(|| self.shortest_writing(factor, &polynomial))?;
        let range = self.factors[factor].range.signs();
        self.pool.narrow(written.node, if written.scale.is_negative() { range.neg() } else { range });
        self.written_factors.insert((factor, exponentials), written.clone());
        Some(written)
    }

    /// A polynomial as the highest power of each of its exponentials, times a sum in their reciprocals.
    fn in_falling_exponentials(&mut self, polynomial: &Polynomial) -> Option<WrittenFactor> {
        let (mut highest, mut exponent) = (Product::number(1), Product::number(0));
        for variable in polynomial.variables() {
            let GeneratorKind::Exponential(unit) = &self.generator(variable).kind else { continue };
            let degree = i32::try_from(polynomial.degree(variable)).ok()?;
            exponent = self.add(&exponent, &unit.scaled(&i64::from(degree).into())?)?;
            highest = highest.times(&self.power_of(variable, degree))?;
        }
        if highest.factors.is_empty() {
            return None;
        }
        let node = self.write_polynomial_over(polynomial, &highest)?;
        Some(WrittenFactor { exponent, ..WrittenFactor::plain(node) })
    }

    /// The smallest of the polynomial term by term, its trigonometric rewritings, and the subterms of the input that
    /// equal it up to sign.
    fn shortest_writing(&mut self, factor: FactorId, polynomial: &Polynomial) -> Option<WrittenFactor> {
        if let Some(variable) = self.as_variable(factor) {
            return self
                .as_constant(factor, polynomial)
                .or(Some(WrittenFactor::plain(self.generator(variable).node)));
        }
        // People write `a - b`, where the ring's order of terms makes `b` the positive one.
        let earliest = polynomial.terms().iter().rev().find(|(powers, _)| !powers.is_one())?;
        let sign = Rational::from(if earliest.1.is_negative() { -1 } else { 1 });
        let written = self.write_polynomial(&polynomial.scaled(&sign)?);
        let mut options =
            vec![written.map(|node| WrittenFactor { scale: sign, ..WrittenFactor::plain(node) })];
        if !self.angles_in(polynomial).is_empty() {
            let in_sines =
                self.in_sines(polynomial, SquareTrade::IfShorter).filter(|other| other != polynomial);
            options.push(in_sines.and_then(|other| self.write_polynomial(&other)).map(WrittenFactor::plain));
            options.push(self.in_multiple_angles(polynomial));
            options.push(self.as_constant(factor, polynomial));
        }
        for sign in [1, -1] {
            let known = self.subterms.get(&Product::power_of(factor, 1).negated_if(sign < 0));
            options
                .push(known.map(|&node| WrittenFactor { scale: sign.into(), ..WrittenFactor::plain(node) }));
        }
        let size = |written: &WrittenFactor| (self.pool.size(written.node), !written.scale.abs().is_one());
        options.into_iter().flatten().min_by_key(size)
    }

    /// The cosines, and the cyclotomic generator, of the angles that a polynomial has.
    pub(super) fn angles_in(&self, polynomial: &Polynomial) -> Vec<Variable> {
        let cosine = |variable: Variable| match self.generator(variable).kind {
            GeneratorKind::Cosine(_) | GeneratorKind::Cyclotomic => Some(variable),
            GeneratorKind::Sine => Some(variable - 1),
            _ => None,
        };
        let mut angles: Vec<Variable> = polynomial.variables().into_iter().filter_map(cosine).collect();
        angles.dedup();
        angles
    }

    /// Trades the squares of cosines for those of sines, one angle at a time.
    pub(super) fn in_sines(&self, polynomial: &Polynomial, trade: SquareTrade) -> Option<Polynomial> {
        let angles = self.angles_in(polynomial).into_iter();
        let mut cosines =
            angles.filter(|&cosine| matches!(self.generator(cosine).kind, GeneratorKind::Cosine(_)));
        cosines.try_fold(polynomial.clone(), |best, cosine| {
            let square = Polynomial::constant(1).minus(&Polynomial::power_of(cosine + 1, 2)?, self.budget)?;
            let traded = best.clone().reduce(cosine, 2, &square, self.budget)?;
            Some(if trade == SquareTrade::IfShorter && traded.len() >= best.len() { best } else { traded })
        })
    }

    /// A polynomial in the cyclotomic generator alone, as a multiple of a square root or of one cosine.
    fn as_constant(&mut self, factor: FactorId, polynomial: &Polynomial) -> Option<WrittenFactor> {
        let [variable] = polynomial.variables()[..] else { return None };
        if !matches!(self.generator(variable).kind, GeneratorKind::Cyclotomic) {
            return None;
        }
        let range = self.range_of_factor(factor);
        if let Some(square) = self.reduce(polynomial.pow(2, self.budget)?)?.as_number()
            && range.is_nonnegative() != range.is_nonpositive()
        {
            let mut radicand = Rational::ONE;
            for (prime, exponent) in self.prime_powers(&square)? {
                if exponent % 2 != 0 {
                    radicand = radicand.checked_mul(&prime)?;
                }
            }
            let scale = square.checked_div(&radicand)?.root(2)?;
            let radicand = self.pool.number(radicand)?;
            let scale = if range.is_nonpositive() { -&scale } else { scale };
            return Some(WrittenFactor { scale, ..WrittenFactor::plain(self.pool.push(Sqrt, &[radicand])?) });
        }
        let (k, content) = self.cosines.iter().enumerate().find_map(|(k, cosine)| {
            self.budget.spend(cosine.steps())?;
            cosine
                .primitive()
                .filter(|(_, primitive)| primitive == polynomial)
                .map(|(content, _)| (k, content))
        })?;
        let angle = self.pi()?.scaled(&Rational::new(k as i64, self.half_turn_parts())?)?;
        let angle = self.write(&angle)?;
        Some(WrittenFactor {
            scale: Rational::from(2).checked_div(&content)?,
            ..WrittenFactor::plain(self.pool.push(Cos, &[angle])?)
        })
    }
}
