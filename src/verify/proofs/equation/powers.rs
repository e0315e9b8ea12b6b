//! Absolute values, roots, logarithms and exponentials.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::atom_table::{AtomTable, Kind};
use super::polynomial::{AtomId, Polynomial, Product};
use super::require;
use super::signs::image;
use crate::numbers::Operator::{Exp, Fabs, Log};
use crate::numbers::{Range, Rational};

/// Trial division goes this far. What it leaves is split only by its common divisors with other numbers.
const MAX_TRIAL_DIVISOR: u32 = 1 << 10;
/// The roots that are sought of sums and of large integers.
const ROOT_DEGREES: [u32; 4] = [2, 3, 5, 7];

impl AtomTable<'_> {
    /// -1 where the atom is negative, and otherwise 1.
    pub(super) fn sign(&mut self, atom: AtomId) -> Product {
        let unit = Range::around(&Rational::ONE);
        Product::power(self.atom(Kind::Sign(atom), unit.hull(unit.neg())), 1)
    }

    /// The absolute value of a real product to a power, not yet tidy.
    pub(super) fn magnitude(&mut self, base: &Product, exponent: &Rational) -> Option<Product> {
        let size = base.coefficient.abs();
        let (mut result, integers) = match size.checked_pow(exponent) {
            Some(exact) => (Product::number(exact), Vec::new()),
            None => (Product::number(1), self.integer_powers(&size)?),
        };
        for (atom, own) in integers.iter().chain(base.monomial.powers()) {
            let (range, exponent) = (self[*atom].range, own.checked_mul(exponent)?);
            self.work.spend(result.weight())?;
            require(self.is_real(*atom))?;
            let base = match self[*atom].kind {
                Kind::Sign(_) => continue,
                _ if range.is_nonnegative() || exponent.is_even() => *atom,
                _ => self.atom(Kind::Magnitude(*atom), image(Fabs, range)),
            };
            result = result.times(&Product::power(base, exponent))?;
        }
        Some(result)
    }

    /// As [`magnitude`](Self::magnitude), after looking for sums whose root is a polynomial.
    pub(super) fn root(&mut self, base: &Product, exponent: &Rational) -> Option<Product> {
        for (atom, own) in base.monomial.powers() {
            let exponent = own.checked_mul(exponent)?;
            let degrees = ROOT_DEGREES.map(i64::from).into_iter();
            for degree in
                degrees.filter(|degree| exponent.to_small().is_some_and(|(_, below)| below % degree == 0))
            {
                self.attempt(|table| {
                    if atom.is_variable { table.take_root(*atom, degree) } else { table.denest(*atom) }
                });
            }
        }
        let power = self.magnitude(base, exponent)?;
        self.tidy(power)
    }

    /// For the magnitude of an unknown `y` that is never positive, writes `y` as `-m`. Its whole powers and the roots of
    /// its magnitude are then powers of the one atom `m`, and their common factors show.
    pub(super) fn remove_magnitude(&mut self, atom: AtomId) -> Option<()> {
        let Kind::Magnitude(inner) = self[atom].kind else { return None };
        let is_unknown = self.components(inner).is_empty() && self[inner].relation.is_none();
        let range = self[inner].range;
        require(is_unknown && self.is_total(inner) && range.is_nonpositive())?;
        let opposite = self.atom(Kind::Opposite(inner), range.neg());
        self.replace(inner, Product::power(opposite, 1).negated())
    }

    /// The cube root of the magnitude, times the sign of each factor that has an odd exponent.
    pub(super) fn cube_root(&mut self, base: &Product) -> Option<Product> {
        let root = self.root(base, &Rational::new(1, 3)?)?;
        let root = if base.coefficient.is_negative() { root.negated() } else { root };
        let mut odd = base.monomial.powers().iter().filter(|(_, exponent)| exponent.is_odd());
        odd.try_fold(root, |root, &(atom, _)| match self[atom].kind {
            Kind::Sign(_) => root.times(&Product::power(atom, 1)),
            // Where the atom is zero, so is the root.
            _ if self[atom].range.is_nonpositive() => Some(root.negated()),
            _ => root.times(&self.sign(atom)),
        })
    }

    /// A positive number as powers of integer atoms.
    fn integer_powers(&mut self, number: &Rational) -> Option<Vec<(AtomId, Rational)>> {
        require(number.is_positive())?;
        let (numerator, denominator) = number.to_big();
        let mut powers = Vec::new();
        for (mut rest, sign) in [(numerator, 1), (denominator, -1)] {
            let words = 1 + rest.bits() as usize / 64;
            for divisor in 2..MAX_TRIAL_DIVISOR {
                if rest.is_one() {
                    break;
                }
                let divisor = BigInt::from(divisor);
                let count = self.divide_out(&mut rest, &divisor, words)?;
                if count != 0 {
                    powers.push((self.integer_atom(divisor)?, Rational::from(sign * count)));
                }
            }
            self.refine_large_factors(&rest)?;
            for divisor in self.large_factors.clone() {
                let count = self.divide_out(&mut rest, &divisor, words)?;
                if count != 0 {
                    powers.push((self.integer_atom(divisor)?, Rational::from(sign * count)));
                }
            }
            require(rest.is_one())?;
        }
        Some(powers)
    }

    /// Divides `rest` by `divisor` as often as that is exact, and says how often. Each try costs `units` of work.
    fn divide_out(&self, rest: &mut BigInt, divisor: &BigInt, units: usize) -> Option<i64> {
        let mut count = 0;
        loop {
            self.work.spend(units)?;
            if !(&*rest % divisor).is_zero() {
                return Some(count);
            }
            *rest = &*rest / divisor;
            count += 1;
        }
    }

    fn integer_atom(&mut self, integer: BigInt) -> Option<AtomId> {
        let integer = Rational::from_big(integer, BigInt::one())?;
        let range = Range::around(&integer);
        Some(self.atom(Kind::Integer(integer), range))
    }

    /// Keeps the large factors coprime and free of small roots, and makes `integer` a product of them.
    fn refine_large_factors(&mut self, integer: &BigInt) -> Option<()> {
        let mut waiting = vec![integer.clone()];
        while let Some(next) = waiting.pop() {
            if next.is_one() || self.large_factors.contains(&next) {
                continue;
            }
            self.work.spend((1 + next.bits() as usize / 32).pow(2) * (4 + self.large_factors.len()))?;
            let is_root = |degree: &u32| next.nth_root(*degree).pow(*degree) == next;
            if let Some(degree) = ROOT_DEGREES.into_iter().find(is_root) {
                waiting.push(next.nth_root(degree));
            } else if let Some(place) = self.large_factors.iter().position(|known| !known.gcd(&next).is_one())
            {
                let known = self.large_factors.remove(place);
                let common = known.gcd(&next);
                waiting.extend([known / &common, next / &common, common]);
            } else {
                self.large_factors.push(next);
            }
        }
        Some(())
    }

    /// The logarithm of the absolute value.
    pub(super) fn logarithm(&mut self, product: &Product) -> Option<Product> {
        let mut sum = Polynomial::default();
        let integers = self.integer_powers(&product.coefficient.abs())?;
        for (atom, exponent) in integers.iter().chain(product.monomial.powers()) {
            let logarithm = match self[*atom].kind.clone() {
                Kind::Sign(_) => continue,
                Kind::Exponential(exponent) => exponent,
                Kind::Magnitude(inner) => self.logarithm_of_atom(inner)?,
                _ => self.logarithm_of_atom(*atom)?,
            };
            sum.add_multiple(&Product::number(exponent.clone()), &logarithm, self.work)?;
        }
        self.factor(&sum)
    }

    fn logarithm_of_atom(&mut self, atom: AtomId) -> Option<Polynomial> {
        require(self.is_real(atom))?;
        let range = image(Log, image(Fabs, self[atom].range));
        Some(Product::power(self.atom(Kind::Logarithm(atom), range), 1).into())
    }

    /// `exp(exponent)`, as a product with one factor for each summand of the exponent. `is_total` says whether the
    /// exponent has a value at every point.
    pub(super) fn exponential(&mut self, exponent: &Product, is_total: bool) -> Option<Product> {
        let mut product = Product::number(1);
        for (summand, amount) in self.summands(exponent, is_total)? {
            let sole_atom = summand.as_product().and_then(|term| term.monomial.as_atom());
            let power = match sole_atom.map(|atom| &self[atom].kind) {
                Some(&Kind::Logarithm(base)) => self.root(&Product::power(base, 1), &amount)?,
                _ => {
                    let range = image(Exp, self.range_of_sum(&summand)?);
                    Product::power(self.atom(Kind::Exponential(summand), range), amount)
                }
            };
            product = product.times(&power)?;
        }
        self.tidy(product)
    }
}
