//! Sums of products of powers, as plain data.
//!
//! An operation gives `None` where a coefficient, an exponent or the number of terms would be too large.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::numbers::Rational;

/// Exponents are stored multiplied by this. It is 6!, so that the roots in common use, and roots of those, have
/// integer exponents.
pub(super) const EXPONENT_SCALE: i32 = 720;
/// Leaves room to add or negate exponents without overflow.
const MAX_EXPONENT: i32 = 1 << 29;
/// The most terms in a sum. Operations copy a sum whole, so this bounds the time of any one of them.
const MAX_TERMS: usize = 256;
/// The most factors in a monomial, for the same reason.
const MAX_FACTORS: usize = 64;
/// Enough for any double, and short enough that no single step takes long.
const MAX_COEFFICIENT_BITS: u64 = 2048;
/// A coefficient too long for machine integers counts as one step of work for each this many bits.
const BITS_PER_STEP: usize = 8;

/// `|base|^exponent`, times the sign of the base if `signed`.
///
/// With the sign kept apart, the laws of exponents hold for any base: `x` is signed, `(fabs x)` is not, and
/// `(cbrt x)` is a signed third. An exponent of zero or less occurs only with a base that is never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Factor {
    /// An index into the collector's bases.
    pub(super) base: usize,
    /// Multiplied by [`EXPONENT_SCALE`].
    pub(super) exponent: i32,
    pub(super) signed: bool,
}

impl Factor {
    pub(super) fn has_integer_exponent(self) -> bool {
        self.exponent % EXPONENT_SCALE == 0
    }

    /// Whether the exponent is an odd integer.
    pub(super) fn is_odd(self) -> bool {
        self.has_integer_exponent() && self.exponent / EXPONENT_SCALE % 2 != 0
    }

    pub(super) fn inverse(self) -> Self {
        Self { exponent: -self.exponent, ..self }
    }
}

/// Most products are short, and the algebra makes very many.
pub(super) type Factors = SmallVec<[Factor; 4]>;

/// A number times factors with distinct bases, in the order of those bases.
///
/// The polynomial's `Powers` cannot serve: it holds only positive integer exponents, and no signs apart from them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Monomial {
    pub(super) coefficient: Rational,
    pub(super) factors: Factors,
}

/// Pairs up the factors of two monomials by base; a missing factor counts as the zeroth power.
fn aligned<'a>(mut left: &'a [Factor], mut right: &'a [Factor]) -> impl Iterator<Item = (Factor, Factor)> {
    std::iter::from_fn(move || {
        let base = left.first().into_iter().chain(right.first()).map(|factor| factor.base).min()?;
        let take = |factors: &mut &'a [Factor]| match factors.split_first() {
            Some((&first, rest)) if first.base == base => {
                *factors = rest;
                first
            }
            _ => Factor { base, exponent: 0, signed: false },
        };
        Some((take(&mut left), take(&mut right)))
    })
}

impl Monomial {
    pub(super) fn number(coefficient: Rational) -> Self {
        Self { coefficient, factors: Factors::new() }
    }

    pub(super) fn product_of(factors: Factors) -> Self {
        Self { coefficient: Rational::ONE, factors }
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let coefficient = self.coefficient.checked_mul(&other.coefficient)?;
        let factors: Factors = aligned(&self.factors, &other.factors)
            .map(|(a, b)| Factor {
                base: a.base,
                exponent: a.exponent + b.exponent,
                signed: a.signed != b.signed,
            })
            .filter(|factor| factor.exponent != 0 || factor.signed)
            .collect();
        let fits = coefficient.bits() <= MAX_COEFFICIENT_BITS
            && factors.len() <= MAX_FACTORS
            && factors.iter().all(|factor| factor.exponent.abs() <= MAX_EXPONENT);
        fits.then_some(Self { coefficient, factors })
    }

    /// The steps that handling this monomial counts as. Arithmetic on a big coefficient is far slower.
    pub(super) fn steps(&self) -> usize {
        if self.coefficient.to_small().is_some() {
            1
        } else {
            self.coefficient.bits() as usize / BITS_PER_STEP
        }
    }

    pub(super) fn inverse(&self) -> Option<Self> {
        let factors = self.factors.iter().map(|factor| factor.inverse()).collect();
        Some(Self { coefficient: self.coefficient.recip()?, factors })
    }

    /// The factors of this monomial's magnitude to a power, with their signs if `signed`.
    pub(super) fn raised_factors(&self, exponent: i32, signed: bool) -> Option<Factors> {
        let mut factors = Factors::with_capacity(self.factors.len());
        for factor in &self.factors {
            let product = i64::from(factor.exponent) * i64::from(exponent);
            if product % i64::from(EXPONENT_SCALE) != 0 {
                return None;
            }
            let exponent = i32::try_from(product / i64::from(EXPONENT_SCALE)).ok()?;
            if !(-MAX_EXPONENT..=MAX_EXPONENT).contains(&exponent) {
                return None;
            }
            if exponent != 0 || (signed && factor.signed) {
                factors.push(Factor { base: factor.base, exponent, signed: signed && factor.signed });
            }
        }
        Some(factors)
    }

    /// The order of the terms of a sum: lexicographic with the highest powers first, and then signed before unsigned.
    fn order(&self, other: &Self) -> Ordering {
        let pairs = || aligned(&self.factors, &other.factors);
        let by_exponent = pairs().map(|(a, b)| b.exponent.cmp(&a.exponent));
        let by_sign = pairs().map(|(a, b)| b.signed.cmp(&a.signed));
        by_exponent.chain(by_sign).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

/// Monomials with distinct factors and non-zero coefficients, in a fixed order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sum(Vec<Monomial>);

impl Sum {
    /// Collects like terms.
    pub(super) fn of(mut terms: Vec<Monomial>) -> Option<Self> {
        terms.sort_by(Monomial::order);
        let mut fits = true;
        // Like terms are now neighbours. Each is added to the first of its run, and dropped.
        terms.dedup_by(|term, kept| {
            if kept.factors != term.factors {
                return false;
            }
            match kept.coefficient.checked_add(&term.coefficient) {
                Some(sum) => kept.coefficient = sum,
                None => fits = false,
            }
            true
        });
        terms.retain(|term| !term.coefficient.is_zero());
        fits &= terms.iter().all(|term| term.coefficient.bits() <= MAX_COEFFICIENT_BITS);
        (fits && terms.len() <= MAX_TERMS).then_some(Self(terms))
    }

    pub(super) fn terms(&self) -> &[Monomial] {
        &self.0
    }

    /// The steps that handling this sum counts as.
    pub(super) fn steps(&self) -> usize {
        self.0.iter().map(Monomial::steps).sum()
    }

    pub(super) fn as_number(&self) -> Option<Rational> {
        match self.terms() {
            [] => Some(Rational::ZERO),
            [term] if term.factors.is_empty() => Some(term.coefficient.clone()),
            _ => None,
        }
    }

    pub(super) fn plus(&self, other: &Self) -> Option<Self> {
        Self::of([self.terms(), other.terms()].concat())
    }

    pub(super) fn negated(&self) -> Self {
        let negate =
            |term: &Monomial| Monomial { coefficient: -&term.coefficient, factors: term.factors.clone() };
        Self(self.0.iter().map(negate).collect())
    }

    /// The product with a sum of monomials, multiplied out.
    pub(super) fn times(&self, others: &[Monomial]) -> Option<Self> {
        if self.0.len() * others.len() > MAX_TERMS {
            return None;
        }
        let products = others.iter().flat_map(|other| self.0.iter().map(|term| term.times(other)));
        Self::of(products.collect::<Option<_>>()?)
    }

    /// Each term divided by `divisor`.
    pub(super) fn over(&self, divisor: &Monomial) -> Option<Self> {
        self.times(&[divisor.inverse()?])
    }

    /// The terms that pass `test`, and the others.
    pub(super) fn split(&self, test: impl Fn(&Monomial) -> bool) -> (Self, Self) {
        let (passed, failed) = self.0.iter().cloned().partition(test);
        (Self(passed), Self(failed))
    }

    /// Factors that divide every term without putting any base on the other side of a fraction line.
    pub(super) fn common_factors(&self) -> Factors {
        let Some(first) = self.0.first() else { return Factors::new() };
        let in_all_terms = |candidate: Factor| {
            let of_base =
                |term: &Monomial| term.factors.iter().find(|factor| factor.base == candidate.base).copied();
            let factors = self.0.iter().map(of_base).collect::<Option<Vec<_>>>()?;
            let common = *factors.iter().min_by_key(|factor| factor.exponent.abs())?;
            // Taking |x| out of x would leave a sign, which has no value at zero.
            let divides = |factor: &Factor| {
                factor.exponent.signum() == common.exponent.signum()
                    && (factor.exponent != common.exponent || factor.signed == common.signed)
            };
            factors.iter().all(divides).then_some(common)
        };
        first.factors.iter().copied().filter_map(in_all_terms).collect()
    }

    /// Factors that clear every negative exponent.
    pub(super) fn common_denominator(&self) -> Factors {
        let negative = self.0.iter().flat_map(|term| &term.factors).filter(|factor| factor.exponent < 0);
        let mut factors: Factors = negative.map(|factor| factor.inverse()).collect();
        // Of each base, the highest power is kept.
        factors.sort_by_key(|factor| (factor.base, -factor.exponent));
        factors.dedup_by_key(|factor| factor.base);
        factors
    }

    /// The number to divide by so that as many coefficients as possible become 1 or -1, and the first is positive.
    /// All multiples of a sum give the same quotient, and so share a base.
    pub(super) fn scale(&self) -> Rational {
        let variable_terms = self.0.iter().filter(|term| !term.factors.is_empty());
        let mut magnitudes: Vec<Rational> = variable_terms.map(|term| term.coefficient.abs()).collect();
        magnitudes.sort();
        // Of magnitudes that are equally common, the smallest wins.
        let commonest = magnitudes.chunk_by(|a, b| a == b).rev().max_by_key(|run| run.len());
        let magnitude = commonest.map_or(Rational::ONE, |run| run[0].clone());
        if self.0.first().is_some_and(|term| term.coefficient.is_negative()) {
            -&magnitude
        } else {
            magnitude
        }
    }
}
