//! The value of a subterm: a number times integer powers of polynomials.

use crate::numbers::Rational;

/// The place of a polynomial in a ring's table of factors.
pub(super) type FactorId = usize;

/// Arithmetic on the coefficient is not counted as work, so it must stay quick.
const MAX_COEFFICIENT_BITS: u64 = 4096;
/// Leaves room to add two exponents, and to double one, without overflow.
const MAX_EXPONENT: i32 = 1 << 28;

/// A number times integer powers of a ring's factors, such as `3 x (x + 1)^-2`.
///
/// Keeping the factors apart makes products, quotients and powers cheap. Only a sum multiplies them out. A factor
/// with a negative exponent is never zero.
///
/// It is not a [`Powers`](crate::algebra::polynomial::Powers), which holds at most twelve variables and no negative
/// exponent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub(super) coefficient: Rational,
    /// In ascending order, with no exponent zero. The number zero has none.
    pub(super) factors: Vec<(FactorId, i32)>,
}

impl Product {
    pub(super) fn number(number: impl Into<Rational>) -> Self {
        Self { coefficient: number.into(), factors: Vec::new() }
    }

    pub(super) fn power_of(factor: FactorId, exponent: i32) -> Self {
        let factors = if exponent == 0 { Vec::new() } else { vec![(factor, exponent)] };
        Self { coefficient: Rational::ONE, factors }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub(super) fn as_number(&self) -> Option<&Rational> {
        self.factors.is_empty().then_some(&self.coefficient)
    }

    pub(super) fn exponent(&self, factor: FactorId) -> i32 {
        self.factors
            .binary_search_by_key(&factor, |&(factor, _)| factor)
            .map_or(0, |place| self.factors[place].1)
    }

    /// The factors that pass `test`, without the coefficient.
    pub(super) fn only(&self, test: impl Fn(FactorId, i32) -> bool) -> Self {
        let factors = self.factors.iter().copied().filter(|&(factor, exponent)| test(factor, exponent));
        Self { coefficient: Rational::ONE, factors: factors.collect() }
    }

    pub(super) fn without_coefficient(&self) -> Self {
        self.only(|_, _| true)
    }

    pub(super) fn negated(&self) -> Self {
        Self { coefficient: -&self.coefficient, factors: self.factors.clone() }
    }

    pub(super) fn negated_if(self, negate: bool) -> Self {
        if negate { self.negated() } else { self }
    }

    pub(super) fn scaled(&self, number: &Rational) -> Option<Self> {
        self.times(&Self::number(number.clone()))
    }

    /// Adds exponents, and looks no further into the factors.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let coefficient = self
            .coefficient
            .checked_mul(&other.coefficient)
            .filter(|product| product.bits() <= MAX_COEFFICIENT_BITS)?;
        if coefficient.is_zero() {
            return Some(Self::number(0));
        }
        let mut factors = [&self.factors[..], &other.factors].concat();
        factors.sort_by_key(|&(factor, _)| factor);
        factors.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 += next.1;
            }
            is_same
        });
        factors.retain(|&(_, exponent)| exponent != 0);
        factors
            .iter()
            .all(|&(_, exponent)| exponent.abs() <= MAX_EXPONENT)
            .then_some(Self { coefficient, factors })
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        self.times(&divisor.pow(-1)?)
    }

    pub(super) fn pow(&self, exponent: i32) -> Option<Self> {
        if exponent == 0 {
            return Some(Self::number(1));
        }
        let least_bits = self.coefficient.bits().saturating_sub(1) * u64::from(exponent.unsigned_abs());
        if least_bits > MAX_COEFFICIENT_BITS {
            return None;
        }
        let raise = |&(factor, own): &(FactorId, i32)| {
            Some((factor, own.checked_mul(exponent).filter(|new| new.unsigned_abs() <= MAX_EXPONENT as u32)?))
        };
        let factors = self.factors.iter().map(raise).collect::<Option<_>>()?;
        Some(Self { coefficient: self.coefficient.checked_powi(exponent.into())?, factors })
    }

    /// The factors above the line with the coefficient, and those below it with positive exponents.
    pub(super) fn as_fraction(&self) -> (Self, Self) {
        let mut below = self.only(|_, exponent| exponent < 0);
        for (_, exponent) in &mut below.factors {
            *exponent = -*exponent;
        }
        let above = Self { coefficient: self.coefficient.clone(), ..self.only(|_, exponent| exponent > 0) };
        (above, below)
    }

    /// Each factor to the lower of its two exponents, so that neither quotient by this has a denominator.
    pub(super) fn common_part(&self, other: &Self) -> Self {
        let lower =
            |&(factor, _): &(FactorId, i32)| (factor, self.exponent(factor).min(other.exponent(factor)));
        let mut factors: Vec<_> = self
            .factors
            .iter()
            .chain(&other.factors)
            .map(lower)
            .filter(|&(_, exponent)| exponent != 0)
            .collect();
        factors.sort_unstable();
        factors.dedup();
        Self { coefficient: Rational::ONE, factors }
    }
}
