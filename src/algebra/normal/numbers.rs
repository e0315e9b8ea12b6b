//! Roots of numbers: splitting a number into primes, and denesting roots of surds.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::product::Product;
use super::radicals::Radicand;
use super::ring::{GeneratorKind, Ring};
use super::signs::has_sign;
use crate::algebra::polynomial::{Polynomial, Variable};
use crate::numbers::Rational;

/// Trial division goes this far. What is left is split only by its common divisors with other numbers.
const MAX_TRIAL_DIVISOR: u32 = 1000;
/// The primes for which what is left is tested for being a perfect power.
const ROOT_DEGREES: [u32; 4] = [2, 3, 5, 7];

pub(super) fn half() -> Rational {
    Rational::new(1, 2).unwrap_or(Rational::ONE)
}

impl Ring<'_> {
    /// A positive number as powers of integers that are prime, or at least coprime to those found so far.
    pub(super) fn prime_powers(&mut self, number: &Rational) -> Option<Vec<(Rational, i64)>> {
        let (numerator, denominator) = number.to_big();
        let mut powers = Vec::new();
        for (mut rest, sign) in [(numerator, 1), (denominator, -1)] {
            let steps = 1 + rest.bits() as usize / 64;
            let mut divide_out = |rest: &mut BigInt, divisor: &BigInt| {
                let mut exponent = 0;
                loop {
                    self.budget.spend(steps)?;
                    if !(&*rest % divisor).is_zero() {
                        break;
                    }
                    *rest = &*rest / divisor;
                    exponent += sign;
                }
                if exponent != 0
                    && let Some(divisor) = Rational::from_big(divisor.clone(), BigInt::one())
                {
                    powers.push((divisor, exponent));
                }
                Some(())
            };
            for divisor in [2].into_iter().chain((3..MAX_TRIAL_DIVISOR).step_by(2)) {
                if rest < BigInt::from(divisor * divisor) {
                    break;
                }
                divide_out(&mut rest, &divisor.into())?;
            }
            for known in self.units.hints.divisors.iter().chain(&self.large_factors) {
                divide_out(&mut rest, &known.to_big().0)?;
            }
            if !rest.is_one() {
                let (base, exponent) = self.large_factor(rest)?;
                powers.push((base, sign * exponent));
            }
        }
        Some(powers)
    }

    /// Records an integer that trial division left, and returns it as a base and an exponent. A divisor that it
    /// shares with an earlier one becomes a hint, so that the next reading splits both.
    fn large_factor(&mut self, integer: BigInt) -> Option<(Rational, i64)> {
        let (mut base, mut exponent) = (Rational::from_big(integer, BigInt::one())?, 1);
        if base < i64::from(MAX_TRIAL_DIVISOR).into() {
            return Some((base, exponent));
        }
        self.budget.spend((base.bits() as usize).pow(2) / 64 * (1 + self.large_factors.len()))?;
        for degree in ROOT_DEGREES {
            while let Some(root) = base.root(degree) {
                base = root;
                exponent *= i64::from(degree);
            }
        }
        for known in &self.large_factors {
            let common = known.to_big().0.gcd(&base.to_big().0);
            if !common.is_one() {
                self.units.hints.divisors.push(Rational::from_big(common, BigInt::one())?);
                self.units.is_stale = true;
            }
        }
        self.large_factors.push(base.clone());
        Some((base, exponent))
    }

    /// A positive number to a rational power.
    pub(super) fn power_of_number(&mut self, number: &Rational, exponent: &Rational) -> Option<Product> {
        if let Some(exact) = number.checked_pow(exponent) {
            return Some(Product::number(exact));
        }
        self.prime_powers(number)?.into_iter().try_fold(Product::number(1), |product, (prime, own)| {
            let exponent = exponent.checked_mul(&own.into())?;
            let power = match (self.cyclotomic_root(&prime), exponent.to_small()?) {
                (Some(root), (halves, 2)) => {
                    let whole = prime.checked_powi(halves.div_euclid(2))?;
                    self.as_product(root.scaled(&whole)?)?
                }
                _ => self.root_power(&Product::number(prime), &exponent, Radicand::Nonnegative)?,
            };
            self.multiply(&product, &power)
        })
    }

    /// The radicand of a generator that is a square root.
    fn square_of(&self, variable: Variable) -> Option<&Product> {
        match &self.generator(variable).kind {
            GeneratorKind::Root { radicand, degree: 2, .. } => Some(radicand),
            _ => None,
        }
    }

    /// A value multiplied out, if it is a sum of square roots of numbers.
    fn as_surd(&self, value: &Product) -> Option<Polynomial> {
        let is_surd = |variable| self.square_of(variable).is_some_and(|square| square.as_number().is_some());
        let has_only_surds = |&(factor, _): &(usize, i32)| {
            self.factors[factor].polynomial.variables().into_iter().all(is_surd)
        };
        if !value.factors.iter().all(has_only_surds) {
            return None;
        }
        self.expand(value).filter(|surd| surd.len() > 1)
    }

    /// The square root of a sum of surds, as another such sum or as a multiple of an earlier generator.
    pub(super) fn denested_root(&mut self, radicand: &Product) -> Option<Product> {
        let surd = self.as_surd(radicand)?;
        if let Some(root) = self.positive_root(&surd) {
            return Some(root);
        }
        self.budget.spend(self.generators.len())?;
        (0..self.generators.len() as Variable).find_map(|earlier| {
            let product = self.as_surd(self.square_of(earlier)?)?.times(&surd, self.budget)?;
            let root = self.positive_root(&self.reduce(product)?)?;
            self.divide(&root, &self.power_of(earlier, 1))
        })
    }

    /// The cube root of `a + b √c` as `u + v √c`, with rational `u` and `v`. Floats suggest them, and cubing confirms.
    pub(super) fn denested_cube_root(&mut self, radicand: &Product) -> Option<Product> {
        let surd = self.as_surd(radicand)?;
        let [(powers, b), (one, a)] = surd.terms() else { return None };
        let squares = powers.iter().map(|(variable, _)| Some(self.square_of(variable)?.coefficient.to_f64()));
        let root = squares.product::<Option<f64>>().filter(|_| one.is_one())?.sqrt();
        let [plus, minus] = [root, -root].map(|root| libm::cbrt(a.to_f64() + b.to_f64() * root));
        // Scaled by the denominators of `a` and `b`, the root is an algebraic integer. So `u` and `v` are then
        // multiples of 1/2.
        let denominator = a.to_small()?.1.checked_mul(b.to_small()?.1)?.checked_mul(2)?;
        let nearest = |value: f64| Rational::new((value * denominator as f64).round() as i64, denominator);
        let guess =
            vec![(*powers, nearest((plus - minus) / (2.0 * root))?), (*one, nearest((plus + minus) / 2.0)?)];
        let guess = Polynomial::sum_of(guess)?;
        let cube = self.reduce(guess.pow(3, self.budget)?)?;
        if cube == surd { self.as_product(guess) } else { None }
    }

    /// The positive square root of a sum of surds, if it is another such sum and its range shows its sign.
    fn positive_root(&mut self, surd: &Polynomial) -> Option<Product> {
        let root = self.some_root(surd)?;
        let root = self.as_product(root)?;
        let range = self.range_of(&root);
        (has_sign(range) && range.is_nonzero()).then(|| root.negated_if(range.is_nonpositive()))
    }

    /// A sum of surds whose square is `surd`. If `a^2 - b^2 c` is a square `d^2` without `√c`, then the root of
    /// `a + b √c` is `√((a + d) / 2) ± √((a - d) / 2)`.
    fn some_root(&mut self, surd: &Polynomial) -> Option<Polynomial> {
        let (budget, mut others) = (self.budget, surd.variables());
        let Some(top) = others.pop() else {
            let root =
                self.power_of_number(&surd.as_number().filter(|number| !number.is_negative())?, &half())?;
            return self.expand(&root);
        };
        self.square_of(top)?;
        let conjugate = surd.coefficient(top, 0).scaled(&2.into())?.minus(surd, budget)?;
        let norm = self.reduce(surd.times(&conjugate, budget)?)?;
        let d = self.nested(|ring| ring.some_root(&norm))?;
        if !d.variables().iter().all(|variable| others.contains(variable)) {
            return None;
        }
        let mut root_of_mean = |d: &Polynomial| {
            let mean = surd.coefficient(top, 0).plus(d, budget)?.scaled(&half())?;
            self.nested(|ring| ring.some_root(&mean))
        };
        let (u, v) = (root_of_mean(&d)?, root_of_mean(&d.negated())?);
        let is_root = |root: &Polynomial| {
            root.times(root, budget).and_then(|square| self.reduce(square)).as_ref() == Some(surd)
        };
        [u.plus(&v, budget)?, u.minus(&v, budget)?].into_iter().find(is_root)
    }
}
