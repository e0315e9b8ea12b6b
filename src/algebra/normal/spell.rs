//! The shortest way to write one factor: as it is, in sines for cosines, or in functions of multiple angles.

use super::product::{FactorId, Product};
use super::ring::{Exponentials, Kind, Ring, Spelling};
use crate::algebra::polynomial::{Polynomial, Variable};
use crate::numbers::Operator::*;
use crate::numbers::Rational;

impl Ring<'_> {
    pub(super) fn spell(&mut self, factor: FactorId, exponentials: Exponentials) -> Option<Spelling> {
        if let Some(variable) =
            self.as_variable(factor).filter(|_| !matches!(self.kind_of(factor), Some(Kind::Cyclotomic)))
        {
            return Some(Spelling::plain(self.generator(variable).node));
        }
        if let Some(known) = self.spellings.get(&(factor, exponentials)) {
            return Some(known.clone());
        }
        let polynomial = self.factors[factor].polynomial.clone();
        let spelling = match exponentials {
            Exponentials::Rising => None,
            Exponentials::Falling => self.in_falling_exponentials(&polynomial),
            Exponentials::Hyperbolic => self.in_hyperbolics(&polynomial),
        };
        let spelling = spelling.or_else(|| self.shortest_spelling(factor, &polynomial))?;
        let range = self.factors[factor].range.signs();
        self.pool.narrow(spelling.node, if spelling.scale.is_negative() { range.neg() } else { range });
        self.spellings.insert((factor, exponentials), spelling.clone());
        Some(spelling)
    }

    /// A polynomial as the highest power of each of its exponentials, times a sum in their reciprocals.
    fn in_falling_exponentials(&mut self, polynomial: &Polynomial) -> Option<Spelling> {
        let (mut highest, mut exponent) = (Product::number(1), Product::number(0));
        for variable in polynomial.variables() {
            let Kind::Exponential(unit) = &self.generator(variable).kind else { continue };
            let degree = i32::try_from(polynomial.degree(variable)).ok()?;
            exponent = self.add(&exponent, &unit.scaled(&i64::from(degree).into())?)?;
            highest = highest.times(&self.power_of(variable, degree))?;
        }
        highest.factors.first()?;
        let node = self.write_polynomial_over(polynomial, &highest)?;
        Some(Spelling { exponent, ..Spelling::plain(node) })
    }

    fn shortest_spelling(&mut self, factor: FactorId, polynomial: &Polynomial) -> Option<Spelling> {
        if let Some(variable) = self.as_variable(factor) {
            return self
                .as_constant(factor, polynomial)
                .or(Some(Spelling::plain(self.generator(variable).node)));
        }
        // People write `a - b`, where the ring's order of terms makes `b` the positive one.
        let earliest = polynomial.terms().iter().rev().find(|term| !term.0.is_one())?;
        let sign = Rational::from(if earliest.1.is_negative() { -1 } else { 1 });
        let written = self.write_polynomial(&polynomial.scaled(&sign)?);
        let mut options = vec![written.map(|node| Spelling { scale: sign, ..Spelling::plain(node) })];
        if !self.angles_in(polynomial).is_empty() {
            let in_sines = self.in_sines(polynomial, true).filter(|other| other != polynomial);
            options.push(in_sines.and_then(|other| self.write_polynomial(&other)).map(Spelling::plain));
            options.push(self.in_multiple_angles(polynomial));
            options.push(self.as_constant(factor, polynomial));
        }
        for sign in [1, -1] {
            let known = self.subterms.get(&Product::power_of(factor, 1).negated_if(sign < 0));
            options.push(known.map(|&node| Spelling { scale: sign.into(), ..Spelling::plain(node) }));
        }
        let size = |spelling: &Spelling| (self.pool.size(spelling.node), !spelling.scale.abs().is_one());
        options.into_iter().flatten().min_by_key(size)
    }

    /// The cosines, and the cyclotomic generator, of the angles that a polynomial has.
    pub(super) fn angles_in(&self, polynomial: &Polynomial) -> Vec<Variable> {
        let cosine = |variable: Variable| match self.generator(variable).kind {
            Kind::Cosine(_) | Kind::Cyclotomic => Some(variable),
            Kind::Sine => Some(variable - 1),
            _ => None,
        };
        let mut angles: Vec<Variable> = polynomial.variables().into_iter().filter_map(cosine).collect();
        angles.dedup();
        angles
    }

    /// Trades the squares of cosines for those of sines: of all angles, or only `where_shorter`.
    pub(super) fn in_sines(&self, polynomial: &Polynomial, where_shorter: bool) -> Option<Polynomial> {
        let angles = self.angles_in(polynomial).into_iter();
        let mut cosines = angles.filter(|&cosine| matches!(self.generator(cosine).kind, Kind::Cosine(_)));
        cosines.try_fold(polynomial.clone(), |best, cosine| {
            let square = Polynomial::constant(1).minus(&Polynomial::power_of(cosine + 1, 2)?, self.budget)?;
            let traded = best.clone().reduce(cosine, 2, &square, self.budget)?;
            Some(if where_shorter && traded.len() >= best.len() { best } else { traded })
        })
    }

    /// A polynomial in the cyclotomic generator alone, as a multiple of a square root or of one cosine.
    fn as_constant(&mut self, factor: FactorId, polynomial: &Polynomial) -> Option<Spelling> {
        let [variable] = polynomial.variables()[..] else { return None };
        matches!(self.generator(variable).kind, Kind::Cyclotomic).then_some(())?;
        let range = self.range_of_factor(factor);
        if let Some(square) = self.reduce(polynomial.pow(2, self.budget)?)?.as_number()
            && range.is_nonnegative() != range.is_nonpositive()
        {
            let odd_powers = self.prime_powers(&square)?.into_iter().filter(|power| power.1 % 2 != 0);
            let radicand = odd_powers
                .into_iter()
                .try_fold(Rational::ONE, |product, power| product.checked_mul(&power.0))?;
            let scale = square.checked_div(&radicand)?.root(2)?;
            let radicand = self.pool.number(radicand)?;
            let scale = if range.is_nonpositive() { -&scale } else { scale };
            return Some(Spelling { scale, ..Spelling::plain(self.pool.push(Sqrt, &[radicand])?) });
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
        Some(Spelling {
            scale: Rational::from(2).checked_div(&content)?,
            ..Spelling::plain(self.pool.push(Cos, &[angle])?)
        })
    }
}
