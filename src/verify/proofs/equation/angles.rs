//! Sines and cosines, through Euler's formula.

use num_integer::Integer;

use super::atom_table::{AtomTable, Kind, Relation};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use super::require;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};

/// The most parts of a turn. A prime number of parts has a relation with as many terms.
const MAX_TURN_PARTS: i64 = 1 << 12;

impl AtomTable<'_> {
    /// The sine or cosine of an angle, by `cos(a) = (exp(i a) + exp(-i a)) / 2`. `function` is `Sin` or `Cos`, and
    /// `is_total` says whether the angle has a value at every point.
    pub(super) fn circular(
        &mut self,
        function: Operator,
        angle: &Product,
        is_total: bool,
    ) -> Option<Product> {
        let (summands, mut sum) = (self.summands(angle, is_total)?, Polynomial::default());
        for direction in [1, -1] {
            // The sine lags a quarter turn behind the cosine.
            let lag = self.turn(&Rational::new(if function == Sin { -direction } else { 0 }, 4)?)?;
            let mut wave = Polynomial::from(lag);
            for (summand, amount) in &summands {
                let rotation = self.rotation(summand, &amount.checked_mul(&direction.into())?, is_total)?;
                wave = self.tidy_terms(&wave.times(&rotation, self.work)?)?;
            }
            sum.add_multiple(&Product::number(Rational::HALF), &wave, self.work)?;
        }
        self.factor(&sum)
    }

    /// `exp(i amount summand)`. It is algebraic if the summand is π or an inverse circular function, and otherwise a
    /// power of an atom.
    fn rotation(&mut self, summand: &Polynomial, amount: &Rational, is_total: bool) -> Option<Polynomial> {
        let algebraic = |table: &mut Self| {
            let Kind::Opaque(number) = table[summand.as_product()?.monomial.as_atom()?].kind else {
                return None;
            };
            let application = &table.applications[number];
            let arguments: Vec<Product> = application.arguments.iter().map(|it| it.product.clone()).collect();
            match application.op.as_operator()? {
                Pi => table.turn(&amount.checked_mul(&Rational::HALF)?).map(Polynomial::from),
                inverse => table.rotation_by_inverse(inverse, &arguments, amount.to_i64()?, is_total),
            }
        };
        self.attempt(algebraic).or_else(|| {
            let range = self.range_of_sum(summand)?;
            Some(Product::power(self.atom(Kind::Rotation(summand.clone()), range), amount.clone()).into())
        })
    }

    /// The rotation by `count` times an inverse function, from the sides of its triangle.
    fn rotation_by_inverse(
        &mut self,
        function: Operator,
        arguments: &[Product],
        count: i64,
        is_total: bool,
    ) -> Option<Polynomial> {
        let (one, two) = (Product::number(1), Rational::from(2));
        let (first, second) = (arguments.first()?, arguments.get(1).unwrap_or(&one));
        let [cosine, sine] = match function {
            Asin | Acos => {
                let square = self.add(&one, &first.pow(&two)?.negated())?;
                if is_total {
                    self.learn(&square, Range::NONNEGATIVE)?;
                }
                let other = self.root(&square, &Rational::HALF)?;
                if function == Asin { [other, first.clone()] } else { [first.clone(), other] }
            }
            Atan | Atan2 => {
                let square = self.add(&first.pow(&two)?, &second.pow(&two)?)?;
                // At the origin the angle may have a value, but there is no triangle.
                require([first, second, &square].iter().any(|side| self.range_of(side).is_nonzero()))?;
                if is_total {
                    self.learn(&square, Range::POSITIVE)?;
                }
                let length = self.root(&square, &Rational::HALF)?;
                [second.over(&length)?, first.over(&length)?]
            }
            // An unknown function, whose rotation becomes an atom.
            _ => return None,
        };
        let once = Polynomial::sum([cosine, sine.times(&self.turn(&Rational::new(count.signum(), 4)?)?)?])?;
        (0..count.unsigned_abs()).try_fold(one.into(), |power: Polynomial, _| {
            self.work.spend(1)?;
            self.tidy_terms(&power.times(&once, self.work)?)
        })
    }

    /// `exp(2 π i turns)`, as a product with one root of unity for each prime in the denominator of `turns`. The
    /// exponents are its partial fractions: 5/6 is 1/2 + 1/3.
    fn turn(&mut self, turns: &Rational) -> Option<Product> {
        let (count, parts) =
            turns.checked_sub(&turns.floor())?.to_small().filter(|it| it.1 <= MAX_TURN_PARTS)?;
        let (mut product, mut rest) = (Product::number(1), parts);
        while let Some(prime) = (2..=rest).find(|prime| rest % prime == 0) {
            let mut power = 1;
            while rest % prime == 0 {
                rest /= prime;
                power *= prime;
            }
            self.work.spend(prime as usize)?;
            let atom = self.atom(Kind::Turn(prime), Range::ALL);
            if prime > 2 && self[atom].relation.is_none() {
                // The roots of unity of a prime order add up to zero.
                let others =
                    (0..prime - 1).map(|k| Some(Product::power(atom, Rational::new(k, prime)?).negated()));
                let others = Polynomial::sum(others.collect::<Option<Vec<_>>>()?)?;
                self[atom].relation =
                    Some(Relation { degree: Rational::new(prime - 1, prime)?, value: others });
            }
            let share = count * (parts / power).extended_gcd(&power).x;
            product = product.times(&Product::power(atom, Rational::new(share.rem_euclid(power), power)?))?;
        }
        Some(product)
    }

    /// Writes `sqrt(2)`, `sqrt(3)` and `sqrt(5)` as sums of roots of unity, each only if `polynomial` has roots of
    /// unity for that prime. Gives the atom of each prime, with that sum.
    pub(super) fn roots_among_turns(&mut self, polynomial: &Polynomial) -> Option<Vec<(AtomId, Polynomial)>> {
        // A prime, the parts of a turn, and those multiples of one part whose doubled cosines add up to its root.
        const GAUSS_SUMS: [(i64, i64, &[i64]); 3] = [(2, 8, &[1]), (3, 12, &[1]), (5, 10, &[1, 2])];
        let mut roots = Vec::new();
        for (prime, parts, multiples) in GAUSS_SUMS {
            let (Some(root), Some(turn)) =
                (self.find(&Kind::Integer(prime.into())), self.find(&Kind::Turn(prime)))
            else {
                continue;
            };
            // A quarter turn is just `i`.
            let is_fine =
                |monomial: &Monomial| monomial.exponent(turn).to_small().is_some_and(|it| 4 % it.1 != 0);
            if polynomial.monomials().any(is_fine) {
                let waves =
                    multiples.iter().flat_map(|k| [*k, -k]).map(|k| self.turn(&Rational::new(k, parts)?));
                roots.push((root, Polynomial::sum(waves.collect::<Option<Vec<_>>>()?)?));
            }
        }
        Some(roots)
    }
}
