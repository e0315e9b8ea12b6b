//! The things that monomials are powers of, and what is known of their signs.

use super::Collector;
use super::polynomial::{Factor, Monomial, Sum, WHOLE};
use super::sketch::Drawing;
use crate::math::{Operator, Range, Rational};

/// The primes that are taken out of a number under a root, so that `(sqrt 8)` and `(sqrt 2)` are like terms.
const SMALL_PRIMES: [i64; 6] = [2, 3, 5, 7, 11, 13];

/// A value that exists everywhere. One known to be at most zero is stored negated.
pub(super) struct Base {
    pub(super) drawing: Drawing,
    pub(super) contents: Contents,
    pub(super) nonnegative: bool,
    pub(super) nonzero: bool,
}

pub(super) enum Contents {
    /// A variable or a function's result.
    Opaque,
    /// A positive number under a root.
    Number(Rational),
    /// Two or more terms with no common factor.
    Sum(Sum),
    /// The sine, cosine or tangent of a node of the sketch, or its negation.
    Circular { function: Operator, angle: usize, negated: bool },
}

/// The bases of a product of signs, and whether that product is negative wherever none of them is zero.
pub(super) type SignRelation = (Vec<usize>, bool);

impl Collector {
    /// Adds a base, and returns the monomial that equals its value.
    fn add_base(&mut self, drawing: Drawing, contents: Contents, range: Range) -> Monomial {
        let flip = range.is_nonpositive() && !range.is_nonnegative();
        let nonnegative = flip || range.is_nonnegative();
        let contents = match contents {
            Contents::Sum(sum) if flip => Contents::Sum(sum.negated()),
            Contents::Circular { function, angle, .. } => {
                Contents::Circular { function, angle, negated: flip }
            }
            other => other,
        };
        let factors = vec![Factor { base: self.bases.len(), exponent: WHOLE, signed: !nonnegative }];
        self.bases.push(Base {
            drawing: drawing.negated_if(flip),
            contents,
            nonnegative,
            nonzero: range.is_nonzero(),
        });
        Monomial { coefficient: if flip { (-1).into() } else { Rational::ONE }, factors }
    }

    /// The monomial for a value that algebra cannot look into.
    pub(super) fn atom(&mut self, drawing: Drawing, contents: Contents, range: Range) -> Monomial {
        if let Some(known) = self.atoms.get(&drawing.plus) {
            return known.clone();
        }
        let monomial = self.add_base(drawing, contents, range);
        self.atoms.insert(drawing.plus, monomial.clone());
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

    fn sum_base(&mut self, sum: Sum, range: Range) -> Option<Monomial> {
        if let Some(known) = self.sums.get(&sum) {
            return Some(known.clone());
        }
        let mut signs = sum.terms().iter().map(|term| self.signs_of(term));
        let first = signs.next()?;
        let range = range.intersect(signs.fold(first, Range::add));
        let drawing = self.draw_sum(&sum)?;
        // Drawing a sum may itself have needed that sum as a base.
        if let Some(known) = self.sums.get(&sum).cloned() {
            self.bases[known.factors[0].base].drawing = drawing.negated_if(known.coefficient.is_negative());
            return Some(known);
        }
        let monomial = self.add_base(drawing, Contents::Sum(sum.clone()), range);
        self.sums.insert(sum, monomial.clone());
        Some(monomial)
    }

    fn signs_of(&self, monomial: &Monomial) -> Range {
        let signed = monomial.factors.iter().any(|factor| factor.signed);
        let nonzero = monomial.factors.iter().all(|factor| self.bases[factor.base].nonzero);
        let signs = if signed { Range::ALL } else { Range::NONNEGATIVE }.without_zero_if(nonzero);
        if monomial.coefficient.is_negative() { signs.neg() } else { signs }
    }

    pub(super) fn mark_nonzero(&mut self, monomial: &Monomial) {
        for factor in &monomial.factors {
            self.bases[factor.base].nonzero = true;
        }
    }

    fn learn_signs(&mut self, monomial: &Monomial, range: Range) {
        if range.is_nonzero() {
            self.mark_nonzero(monomial);
        }
        // Where an unsigned factor is zero, the product's sign says nothing about the others.
        let is_informative =
            monomial.factors.iter().all(|factor| factor.signed || self.bases[factor.base].nonzero);
        let bases: Vec<usize> =
            monomial.factors.iter().filter(|f| f.signed).map(|factor| factor.base).collect();
        if is_informative && !bases.is_empty() && range.is_nonnegative() != range.is_nonpositive() {
            let relation = (bases, range.is_nonpositive() != monomial.coefficient.is_negative());
            if !self.relations.contains(&relation) {
                self.relations.push(relation);
            }
        }
    }

    /// Whether a factor is an integer power of its base itself, with no absolute value.
    pub(super) fn is_plain(&self, factor: Factor) -> bool {
        factor.is_whole() && (self.bases[factor.base].nonnegative || factor.signed == factor.is_odd())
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
        let coefficient = match magnitude.checked_pow(&Rational::new(exponent.into(), WHOLE.into())?) {
            Some(exact) => Monomial::number(exact),
            None if exponent % WHOLE == 0 => return None,
            None => self.radical(magnitude, exponent)?,
        };
        rest.times(&coefficient)
    }

    /// A positive number to a power that leaves it irrational.
    fn radical(&mut self, number: Rational, exponent: i32) -> Option<Monomial> {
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
                    powers.extend((rest > 1).then(|| (rest.into(), exponent)));
                }
            }
            None => powers.push((number, exponent)),
        }
        powers.into_iter().try_fold(Monomial::number(Rational::ONE), |product, (number, exponent)| {
            let drawing = self.sketch.number(&number)?;
            let base = self.atom(drawing, Contents::Number(number), Range::POSITIVE);
            product.times(&Monomial::product_of(base.raised_factors(exponent, false)?))
        })
    }
}
