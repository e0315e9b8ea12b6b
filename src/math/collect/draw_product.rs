//! The search for a small spelling of a monomial, by sharing powers, roots and absolute values among its factors.

use num_integer::Integer;

use super::Collector;
use super::polynomial::{Factor, Monomial, WHOLE};
use super::sketch::Drawing;
use crate::math::Operator::*;
use crate::math::Rational;

const HALF: i32 = WHOLE / 2;
const THIRD: i32 = WHOLE / 3;
/// How many variables are tried, one at a time, inside a sum that they multiply.
const MAX_COMPANIONS: usize = 2;

fn inverses(factors: &[Factor]) -> Vec<Factor> {
    factors.iter().map(|factor| factor.inverse()).collect()
}

fn is_denominator(factors: &[Factor]) -> bool {
    factors.iter().all(|factor| factor.exponent < 0)
}

impl Collector {
    pub(super) fn draw_monomial(&mut self, monomial: &Monomial) -> Option<Drawing> {
        if monomial.factors.is_empty() {
            return self.sketch.number(&monomial.coefficient);
        }
        let (factors, flip) = self.with_signs_placed(&monomial.factors)?;
        let magnitude = monomial.coefficient.abs();
        let drawing = if magnitude.is_one() {
            self.draw_product(&factors)
        } else {
            self.draw_multiple(&magnitude, &factors)
        };
        Some(drawing?.negated_if(flip != monomial.coefficient.is_negative()))
    }

    /// Whether a factor has a sign that neither an odd power nor a cube root of its base would give it.
    fn has_stray_sign(factor: Factor) -> bool {
        factor.signed && !(factor.exponent % THIRD == 0 && factor.exponent / THIRD % 2 != 0)
    }

    /// Removes stray signs, through a known relation or else by splitting off the base itself. Also says whether
    /// that negated the product. A base may occur twice in the result.
    fn with_signs_placed(&self, factors: &[Factor]) -> Option<(Vec<Factor>, bool)> {
        let (mut factors, mut flip) = (factors.to_vec(), false);
        let awkwardness =
            |f: Factor| 2 * i32::from(Self::has_stray_sign(f)) + i32::from(f.is_odd() && !f.signed);
        for (bases, negative) in &self.relations {
            let related = || factors.iter().filter(|factor| bases.contains(&factor.base));
            let gain: i32 =
                related().map(|&f| awkwardness(f) - awkwardness(Factor { signed: !f.signed, ..f })).sum();
            if gain > 0 && related().count() == bases.len() {
                factors.iter_mut().for_each(|factor| factor.signed ^= bases.contains(&factor.base));
                flip ^= negative;
            }
        }
        let mut placed = Vec::with_capacity(factors.len());
        for factor in factors {
            if !Self::has_stray_sign(factor) {
                placed.extend(Some(factor).filter(|factor| factor.exponent != 0));
                continue;
            }
            if (1..WHOLE).contains(&factor.exponent) && !self.bases[factor.base].nonzero {
                return None;
            }
            let step = if factor.exponent < 0 { -WHOLE } else { WHOLE };
            placed.push(Factor { exponent: step, ..factor });
            placed.push(Factor { exponent: factor.exponent - step, signed: false, ..factor });
        }
        Some((placed, flip))
    }

    /// A positive number other than 1, times factors.
    fn draw_multiple(&mut self, magnitude: &Rational, factors: &[Factor]) -> Option<Drawing> {
        let (number, product) = (self.sketch.number(magnitude)?, self.draw_product(factors)?);
        let mut best = self.sketch.combine(Mul, number, product)?;
        let reciprocal = magnitude.recip()?;
        if reciprocal.is_integer() {
            let divisor = self.sketch.number(&reciprocal)?;
            let quotient = self.sketch.combine(Div, product, divisor);
            best = self.sketch.best(best, quotient);
        }
        if is_denominator(factors) {
            let quotient = self.attach(number, factors);
            best = self.sketch.best(best, quotient);
        }
        for (position, &factor) in factors.iter().enumerate() {
            if factor.exponent.abs() != WHOLE || self.sum_under(factor).is_none() {
                continue;
            }
            // A variable that goes in with the number may raise a power that is there already.
            let is_variable = |other: Factor| {
                other.exponent == factor.exponent && self.is_plain(other) && self.is_leaf(other)
            };
            let companions: Vec<usize> =
                (0..factors.len()).filter(|&other| is_variable(factors[other])).collect();
            let scale = if factor.exponent < 0 { &reciprocal } else { magnitude };
            for companion in [None].into_iter().chain(companions.into_iter().map(Some).take(MAX_COMPANIONS)) {
                let absorbed =
                    self.nested(|this| this.draw_with_scaled_sum(factors, position, scale, companion));
                best = self.sketch.best(best, absorbed);
            }
        }
        Some(best)
    }

    fn is_leaf(&self, factor: Factor) -> bool {
        self.sketch.cost(self.bases[factor.base].drawing).size == 1
    }

    /// The product of `factors`, with the sum at `position` multiplied through by `scale` and by the base at
    /// `companion`, which has the same exponent as the sum.
    fn draw_with_scaled_sum(
        &mut self,
        factors: &[Factor],
        position: usize,
        scale: &Rational,
        companion: Option<usize>,
    ) -> Option<Drawing> {
        let is_left = |&(index, _): &(usize, Factor)| index != position && Some(index) != companion;
        let others: Vec<Factor> =
            factors.iter().copied().enumerate().filter(is_left).map(|(_, factor)| factor).collect();
        let absorbed = companion.map(|index| Factor { exponent: WHOLE, ..factors[index] });
        let multiplier = Monomial { coefficient: scale.clone(), factors: absorbed.into_iter().collect() };
        let scaled = self.sum_under(factors[position])?.times(&[multiplier])?;
        let scaled = self.draw_sum(&scaled)?;
        if factors[position].exponent > 0 {
            return self.attach(scaled, &others);
        }
        let others = self.draw_product(&others)?;
        self.sketch.combine(Div, others, scaled)
    }

    /// `drawing` times the factors.
    fn attach(&mut self, drawing: Drawing, factors: &[Factor]) -> Option<Drawing> {
        if factors.is_empty() {
            return Some(drawing);
        }
        let (operator, other) = if is_denominator(factors) {
            (Div, self.draw_product(&inverses(factors))?)
        } else {
            (Mul, self.draw_product(factors)?)
        };
        self.sketch.combine(operator, drawing, other)
    }

    /// The factors have no stray signs and no zero exponents.
    fn draw_product(&mut self, factors: &[Factor]) -> Option<Drawing> {
        match factors {
            [] => return self.sketch.number(&Rational::ONE),
            &[factor] if factor.exponent == WHOLE && self.is_plain(factor) => {
                return Some(self.bases[factor.base].drawing);
            }
            _ => {}
        }
        if let Some(&known) = self.drawn_products.get(factors) {
            return Some(known);
        }
        self.spend(factors.len())?;
        let best = self.nested(|this| {
            let candidates =
                [this.draw_as_quotient(factors), this.draw_in_groups(factors), this.draw_as_power(factors)];
            candidates.into_iter().flatten().reduce(|best, other| this.sketch.best(best, Some(other)))
        })?;
        self.drawn_products.insert(factors.to_vec(), best);
        Some(best)
    }

    fn draw_as_quotient(&mut self, factors: &[Factor]) -> Option<Drawing> {
        let (below, above): (Vec<Factor>, Vec<Factor>) =
            factors.iter().partition(|factor| factor.exponent < 0);
        below.first()?;
        let above = self.draw_product(&above)?;
        self.attach(above, &below)
    }

    /// Factors with the same key may share one power, root or absolute value.
    fn group_key(&self, factor: Factor) -> (bool, i32) {
        let plain = self.is_plain(factor);
        (plain, if plain { factor.exponent.abs() } else { factor.exponent.gcd(&WHOLE) })
    }

    /// The first factor's group times the others, or each factor in turn if all are in one group.
    fn draw_in_groups(&mut self, factors: &[Factor]) -> Option<Drawing> {
        let key = self.group_key(*factors.first()?);
        let (group, others): (Vec<Factor>, Vec<Factor>) =
            factors.iter().partition(|&&f| self.group_key(f) == key);
        if others.is_empty() {
            let (first, rest) = factors.split_first().filter(|(_, rest)| !rest.is_empty())?;
            return rest
                .iter()
                .try_fold(self.draw_product(&[*first])?, |product, &next| self.attach(product, &[next]));
        }
        let (first, second) = if is_denominator(&group) { (others, group) } else { (group, others) };
        let first = self.draw_product(&first)?;
        self.attach(first, &second)
    }

    /// One power, root or absolute value of a product.
    fn draw_as_power(&mut self, factors: &[Factor]) -> Option<Drawing> {
        let common = factors.iter().fold(0, |common, factor| common.gcd(&factor.exponent));
        let common = if is_denominator(factors) { -common } else { common };
        let unit = common.gcd(&WHOLE);
        let as_root = if unit != common && unit != WHOLE { self.draw_raised(factors, unit) } else { None };
        match self.draw_raised(factors, common) {
            Some(power) => Some(self.sketch.best(power, as_root)),
            None => as_root,
        }
    }

    /// The factors as some product to the power `exponent`, which divides all their exponents.
    fn draw_raised(&mut self, factors: &[Factor], exponent: i32) -> Option<Drawing> {
        let mut inner = Vec::with_capacity(factors.len());
        for factor in factors {
            let whole = Factor { exponent: (factor.exponent / exponent).checked_mul(WHOLE)?, ..*factor };
            inner.push(Factor { signed: whole.is_odd() && !self.bases[factor.base].nonnegative, ..whole });
        }
        let keeps_signs = inner.iter().zip(factors).all(|(inner, outer)| inner.signed == outer.signed);
        let is_odd = exponent == THIRD || exponent % (2 * WHOLE) == WHOLE || exponent % (2 * WHOLE) == -WHOLE;
        if (exponent == WHOLE && keeps_signs)
            || (!(is_odd && keeps_signs) && factors.iter().any(|f| f.signed))
        {
            return None;
        }
        let product = self.draw_product(&inner)?;
        let power = self.sketch.number(&Rational::new(exponent.into(), WHOLE.into())?)?.plus;
        if is_odd && keeps_signs {
            return if exponent == THIRD {
                self.sketch.odd(Cbrt, product, None)
            } else {
                self.sketch.odd(Pow, product, Some(power))
            };
        }
        if exponent % (2 * WHOLE) == 0 {
            let base = self.sketch.magnitude(product);
            let as_power = self.sketch.opaque(Pow.into(), &[base, power])?;
            let as_square =
                if exponent == 2 * WHOLE { self.sketch.combine(Mul, product, product) } else { None };
            return Some(self.sketch.best(as_power, as_square));
        }
        let magnitude = self.draw_magnitude(product, &inner)?;
        match exponent {
            WHOLE => Some(magnitude),
            HALF => self.sketch.opaque(Sqrt.into(), &[magnitude.plus]),
            THIRD => self.sketch.odd(Cbrt, magnitude, None),
            _ => self.sketch.opaque(Pow.into(), &[magnitude.plus, power]),
        }
    }

    /// The absolute value of `product`, which is a drawing of `factors`.
    fn draw_magnitude(&mut self, product: Drawing, factors: &[Factor]) -> Option<Drawing> {
        let signed: Vec<usize> =
            factors.iter().filter(|factor| factor.signed).map(|factor| factor.base).collect();
        if signed.is_empty() {
            return Some(product);
        }
        match self.relations.iter().find(|(bases, _)| *bases == signed) {
            Some(&(_, negative)) => Some(product.negated_if(negative)),
            None => self.sketch.opaque(Fabs.into(), &[self.sketch.magnitude(product)]),
        }
    }
}
