//! Making bases, learning their signs, and raising monomials to powers.

use smallvec::smallvec;

use super::arena::SignedExpr;
use super::state::{Base, Collector, Contents, ProductSign};
use super::sum::{EXPONENT_SCALE, Factor, Monomial, Sum};
use crate::numbers::{Range, Rational};

/// The primes that are taken out of a number under a root, so that `(sqrt 8)` and `(sqrt 2)` are like terms.
const SMALL_PRIMES: [i64; 6] = [2, 3, 5, 7, 11, 13];

impl Collector<'_> {
    /// Adds a base, and returns the monomial that equals its value.
    fn add_base(&mut self, expr: SignedExpr, contents: Contents, range: Range) -> Monomial {
        // A value that is at most zero is stored negated.
        let flip = range.is_nonpositive() && !range.is_nonnegative();
        let nonnegative = flip || range.is_nonnegative();
        let contents = match contents {
            Contents::Sum(sum) if flip => Contents::Sum(sum.negated()),
            other => other,
        };
        let factors =
            smallvec![Factor { base: self.bases.len(), exponent: EXPONENT_SCALE, signed: !nonnegative }];
        self.bases.push(Base {
            expr: expr.negated_if(flip),
            contents,
            nonnegative,
            nonzero: range.is_nonzero(),
        });
        Monomial { coefficient: if flip { (-1).into() } else { Rational::ONE }, factors }
    }

    /// The monomial for a value that is not a sum: a `number` under a root, or else something opaque.
    pub(super) fn atom(&mut self, expr: SignedExpr, number: Option<Rational>, range: Range) -> Monomial {
        if let Some(known) = self.atoms.get(&expr.positive) {
            return known.clone();
        }
        let monomial = self.add_base(expr, number.map_or(Contents::Opaque, Contents::Number), range);
        self.atoms.insert(expr.positive, monomial.clone());
        monomial
    }

    /// Writes a sum, whose values are in `range`, as one monomial: its common factors times a base for the rest.
    pub(super) fn as_product(&mut self, sum: &Sum, range: Range) -> Option<Monomial> {
        let product = match sum.terms() {
            [] => return Some(Monomial::number(Rational::ZERO)),
            [term] => term.clone(),
            _ => {
                let outer = Monomial { coefficient: sum.scale(), factors: sum.common_factors() };
                let rest = sum.over(&outer)?;
                if range.is_nonzero() {
                    self.mark_nonzero(&outer);
                }
                let outer_signs = self.signs_of(&outer);
                let implied =
                    if outer_signs.is_nonzero() { range.signs().div(outer_signs) } else { Range::ALL };
                self.sum_base(rest, implied)?.times(&outer)?
            }
        };
        self.learn_signs(&product, range);
        Some(product)
    }

    /// The monomial for a sum whose terms have no common factor.
    fn sum_base(&mut self, sum: Sum, range: Range) -> Option<Monomial> {
        if let Some(known) = self.sums.get(&sum) {
            return Some(known.clone());
        }
        let mut signs = sum.terms().iter().map(|term| self.signs_of(term));
        let first = signs.next()?;
        let range = range.intersect(signs.fold(first, Range::add));
        let expr = self.emit_sum(&sum)?;
        // Emitting the sum may already have made it a base, with a worse expression.
        if let Some(known) = self.sums.get(&sum).cloned() {
            self.bases[known.factors[0].base].expr = expr.negated_if(known.coefficient.is_negative());
            return Some(known);
        }
        let monomial = self.add_base(expr, Contents::Sum(sum.clone()), range);
        self.sums.insert(sum, monomial.clone());
        Some(monomial)
    }

    /// The signs that a monomial can take.
    fn signs_of(&self, monomial: &Monomial) -> Range {
        let signed = monomial.factors.iter().any(|factor| factor.signed);
        let nonzero = monomial.factors.iter().all(|factor| self.bases[factor.base].nonzero);
        let signs = if signed { Range::ALL } else { Range::NONNEGATIVE }.without_zero_if(nonzero);
        if monomial.coefficient.is_negative() { signs.neg() } else { signs }
    }

    /// Records that a monomial is never zero, and so none of its bases is.
    pub(super) fn mark_nonzero(&mut self, monomial: &Monomial) {
        for factor in &monomial.factors {
            self.bases[factor.base].nonzero = true;
        }
    }

    /// Records what follows for the bases from the monomial's values being in `range`.
    fn learn_signs(&mut self, monomial: &Monomial, range: Range) {
        if range.is_nonzero() {
            self.mark_nonzero(monomial);
        }
        // Where an unsigned factor is zero, the product's sign says nothing about the others.
        let is_informative =
            monomial.factors.iter().all(|factor| factor.signed || self.bases[factor.base].nonzero);
        let bases: Vec<usize> =
            monomial.factors.iter().filter(|f| f.signed).map(|factor| factor.base).collect();
        let has_one_sign = range.is_nonnegative() != range.is_nonpositive();
        if is_informative && !bases.is_empty() && has_one_sign {
            let negative = range.is_nonpositive() != monomial.coefficient.is_negative();
            let sign = ProductSign { bases, negative };
            if !self.product_signs.contains(&sign) {
                self.product_signs.push(sign);
            }
        }
    }

    /// Whether a factor is an integer power of its base itself, with no absolute value.
    pub(super) fn is_plain(&self, factor: Factor) -> bool {
        factor.has_integer_exponent()
            && (self.bases[factor.base].nonnegative || factor.signed == factor.is_odd())
    }

    /// The magnitude of `monomial` to a power, times its sign if `signed`. The result must have a value.
    pub(super) fn raise(&mut self, monomial: &Monomial, exponent: i32, signed: bool) -> Option<Monomial> {
        if monomial.coefficient.is_zero() {
            return (exponent > 0).then(|| Monomial::number(Rational::ZERO));
        }
        if exponent < 0 {
            self.mark_nonzero(monomial);
        }
        let sign = if signed && monomial.coefficient.is_negative() { (-1).into() } else { Rational::ONE };
        let rest = Monomial { coefficient: sign, factors: monomial.raised_factors(exponent, signed)? };
        let magnitude = monomial.coefficient.abs();
        let coefficient = match magnitude.checked_pow(&Rational::new(exponent.into(), EXPONENT_SCALE.into())?)
        {
            Some(exact) => Monomial::number(exact),
            // An integer power is rational, so it failed for its length.
            None if exponent % EXPONENT_SCALE == 0 => return None,
            None => self.radical(magnitude, exponent)?,
        };
        rest.times(&coefficient)
    }

    /// A positive number to a power that leaves it irrational.
    fn radical(&mut self, number: Rational, exponent: i32) -> Option<Monomial> {
        // Numbers with their exponents, whose product is the result.
        let mut powers = Vec::new();
        match number.to_small() {
            Some((numerator, denominator)) => {
                for (mut rest, exponent) in [(numerator, exponent), (denominator, -exponent)] {
                    for prime in SMALL_PRIMES {
                        while rest % prime == 0 {
                            powers.push((prime.into(), exponent));
                            rest /= prime;
                        }
                    }
                    if rest > 1 {
                        powers.push((rest.into(), exponent));
                    }
                }
            }
            None => powers.push((number, exponent)),
        }
        let mut product = Monomial::number(Rational::ONE);
        for (number, exponent) in powers {
            let expr = self.arena.number(&number)?;
            let base = self.atom(expr, Some(number), Range::POSITIVE);
            product = product.times(&Monomial::product_of(base.raised_factors(exponent, false)?))?;
        }
        Some(product)
    }
}
