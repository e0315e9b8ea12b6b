//! Sums, products and quotients in lowest terms.
//!
//! Only true polynomial factors are cancelled. What is left of a denominator therefore divides one of the input's,
//! and is not zero anywhere.

use super::product::{FactorId, Product};
use super::ring::{GeneratorKind, Ring};
use crate::algebra::polynomial::{Polynomial, find_divisor, gcd};
use crate::numbers::Rational;
use FractionSide::{Above, Below};

/// A longer argument of `exp` or `sin` is kept whole. Each part doubles the terms of a sine.
const MAX_LINEAR_PARTS: usize = 8;
/// Enough to multiply out any numerator that has no more parts than that.
const STEPS_FOR_LINEAR_PARTS: usize = 32 * MAX_LINEAR_PARTS.pow(2);

/// One side of a fraction. The discriminant is the sign of the exponents there.
#[derive(Clone, Copy)]
enum FractionSide {
    Above = 1,
    Below = -1,
}

impl Ring<'_> {
    pub(super) fn multiply(&mut self, a: &Product, b: &Product) -> Option<Product> {
        self.lowest_terms(a.times(b)?)
    }

    /// The divisor must be known not to be zero.
    pub(super) fn divide(&mut self, a: &Product, divisor: &Product) -> Option<Product> {
        self.mark_nonzero(divisor);
        self.lowest_terms(a.over(divisor)?)
    }

    /// With a negative exponent, the base must be known not to be zero.
    pub(super) fn raise(&mut self, base: &Product, exponent: i32) -> Option<Product> {
        if exponent < 0 {
            self.mark_nonzero(base);
        }
        self.lowest_terms(base.pow(exponent)?)
    }

    pub(super) fn subtract(&mut self, a: &Product, b: &Product) -> Option<Product> {
        self.add(a, &b.negated())
    }

    /// The sum in lowest terms. The denominators are first split until their factors are equal or coprime, so the sum
    /// is formed over their least common multiple. Factors that both operands have are not multiplied out.
    pub(super) fn add(&mut self, a: &Product, b: &Product) -> Option<Product> {
        if a.is_zero() || b.is_zero() {
            return Some(if a.is_zero() { b } else { a }.clone());
        }
        let (mut a, mut b) = (self.refresh(a.clone())?, self.refresh(b.clone())?);
        while self.split_a_pair(&self.sums_in(&a, Below), &self.sums_in(&b, Below))? {
            a = self.refresh(a)?;
            b = self.refresh(b)?;
        }
        let common = a.common_part(&b);
        let sum = self.expand(&a.over(&common)?)?.plus(&self.expand(&b.over(&common)?)?, self.budget)?;
        let sum = self.as_product(sum)?;
        self.multiply(&sum, &common)
    }

    /// Cancels every common factor of the numerator and the denominator.
    pub(super) fn lowest_terms(&mut self, mut product: Product) -> Option<Product> {
        loop {
            product = self.refresh(product)?;
            if !self.split_a_pair(&self.sums_in(&product, Below), &self.sums_in(&product, Above))? {
                return Some(product);
            }
        }
    }

    /// Splits the factors as far as contents and square-free parts reach.
    pub(super) fn factored(&mut self, mut product: Product) -> Option<Product> {
        loop {
            product = self.refresh(product)?;
            let unsearched = product.factors.iter().find(|&&(factor, _)| !self.factors[factor].is_searched);
            let Some(&(factor, _)) = unsearched else { return Some(product) };
            self.factors[factor].is_searched = true;
            let budget = self.budget;
            let Some(divisor) =
                budget.portion(usize::MAX, || find_divisor(&self.factors[factor].polynomial, budget))
            else {
                continue;
            };
            self.split(factor, &divisor);
            // A repeated factor divides both parts.
            let Some(mut parts) = self.factors[factor].parts.clone() else { continue };
            while self.split_a_pair(&self.sums_in(&parts, Above), &self.sums_in(&parts, Above))? {
                parts = self.refresh(parts)?;
            }
        }
    }

    /// The factors on one side of the fraction that have several terms.
    fn sums_in(&self, product: &Product, side: FractionSide) -> Vec<FactorId> {
        let on_side = product.factors.iter().filter(|(_, exponent)| exponent.signum() == side as i32);
        on_side
            .map(|&(factor, _)| factor)
            .filter(|&factor| self.factors[factor].polynomial.len() > 1)
            .collect()
    }

    /// Looks for a factor from each list with a common divisor, and says whether it split such a pair.
    fn split_a_pair(&mut self, left: &[FactorId], right: &[FactorId]) -> Option<bool> {
        let budget = self.budget;
        budget.spend(left.len() * right.len())?;
        for (a, b) in left.iter().flat_map(|&a| right.iter().map(move |&b| (a.min(b), a.max(b)))) {
            if a == b || !self.coprime.insert((a, b)) {
                continue;
            }
            let (first, second) = (&self.factors[a].polynomial, &self.factors[b].polynomial);
            if let Some(divisor) = budget.portion(usize::MAX, || gcd(first, second, budget))
                && divisor.len() > 1
            {
                self.split(a, &divisor);
                self.split(b, &divisor);
                return Some(true);
            }
        }
        Some(false)
    }

    /// Records the parts of a factor, if `divisor` is a proper divisor of it.
    fn split(&mut self, factor: FactorId, divisor: &Polynomial) -> Option<()> {
        let cofactor = self.factors[factor].polynomial.over(divisor, self.budget)?;
        if cofactor.as_number().is_none() {
            let parts = self.as_product(cofactor)?.times(&self.as_product(divisor.clone())?)?;
            self.learn(&parts, self.factors[factor].range);
            self.factors[factor].parts = Some(parts);
        }
        Some(())
    }

    /// Replaces each factor that has been split by its parts, and each whole power of a root by its radicand.
    pub(super) fn refresh(&mut self, mut product: Product) -> Option<Product> {
        loop {
            self.budget.spend(product.factors.len())?;
            // `factor^degree` equals `value`, and the product has that power `count` times.
            let replacement = product.factors.iter().find_map(|&(factor, exponent)| {
                let (degree, value) = match (&self.factors[factor].parts, self.kind_of(factor)) {
                    (Some(parts), _) => (1, parts.clone()),
                    (_, Some(GeneratorKind::Root { radicand, degree, .. })) => {
                        (*degree as i32, radicand.clone())
                    }
                    (_, Some(GeneratorKind::Magnitude(value))) => (2, value.pow(2)?),
                    _ => return None,
                };
                let count = exponent.div_euclid(degree);
                (count != 0).then_some((factor, degree, value, count))
            });
            let Some((factor, degree, value, count)) = replacement else { return Some(product) };
            if self.factors[factor].range.is_nonzero() {
                self.mark_nonzero(&value);
            }
            product =
                product.times(&Product::power_of(factor, -degree * count))?.times(&value.pow(count)?)?;
        }
    }

    /// A value as a sum of parts, each with its rational amount: `(2x + 3y)/z` is 2 of `x/z` and 3 of `y/z`. A value
    /// with a long numerator stays one part.
    pub(super) fn linear_parts(&mut self, value: &Product) -> Option<Vec<(Product, Rational)>> {
        let (above, below) = value.as_fraction();
        let budget = self.budget;
        let numerator = budget.portion(STEPS_FOR_LINEAR_PARTS, || self.expand(&above));
        let Some(numerator) = numerator.filter(|numerator| numerator.len() <= MAX_LINEAR_PARTS) else {
            return Some(vec![(value.without_coefficient(), value.coefficient.clone())]);
        };
        let part = |(powers, amount): &(_, Rational)| {
            let part = self.refresh(self.product_of(powers).over(&below)?)?;
            Some((part.without_coefficient(), part.coefficient.checked_mul(amount)?))
        };
        numerator.terms().iter().map(part).collect()
    }
}
