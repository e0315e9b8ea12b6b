//! Applies the atoms' relations to a polynomial, which decides whether it is zero.

use super::field::{Field, Kind};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use crate::numbers::{Range, Rational};

/// Expanding can bring new denominators only through replacements, so this many rounds clear them in practice.
const MAX_CLEARINGS: usize = 4;

const HALF: Rational = Rational::HALF;

impl Field<'_> {
    /// Applies the relations that keep a product a product.
    pub(super) fn tidy(&mut self, mut product: Product) -> Option<Product> {
        let mut place = 0;
        self.work.spend(product.weight())?;
        while let Some((atom, exponent)) = product.monomial.powers().get(place).cloned() {
            place += 1;
            if let Some(power) = self.tidy_power(atom, &exponent) {
                product.monomial = product.monomial.only(|other, _| other != atom);
                (product, place) = (product.times(&power?)?, 0);
                self.work.spend(product.weight())?;
            }
        }
        Some(product)
    }

    /// `None` if the power is tidy, and otherwise the attempt to rewrite it.
    fn tidy_power(&mut self, atom: AtomId, exponent: &Rational) -> Option<Option<Product>> {
        if let Some(replacement) = self[atom].replacement.clone() {
            let is_whole = exponent.is_integer();
            return Some(if is_whole {
                replacement.pow(exponent)
            } else {
                self.magnitude(&replacement, exponent)
            });
        }
        // With `atom^period = base`, brings the exponent between 0 and the period.
        let reduced = |period: &Rational, base: Product| {
            (exponent.is_negative() || exponent >= period).then(|| {
                let count = exponent.checked_div(period)?.floor();
                base.pow(&count)?
                    .times(&Product::power(atom, exponent.checked_sub(&count.checked_mul(period)?)?))
            })
        };
        match self[atom].kind {
            Kind::Integer(ref integer) => reduced(&Rational::ONE, Product::number(integer.clone())),
            Kind::Turn(2) => reduced(&HALF, Product::number(-1)),
            Kind::Turn(_) => reduced(&Rational::ONE, Product::number(1)),
            Kind::Sign(inner) => match self[inner].range {
                range if range.is_nonnegative() => reduced(&Rational::ONE, Product::number(1)),
                range if range.is_within(Range::POSITIVE.neg()) => {
                    reduced(&Rational::ONE, Product::number(-1))
                }
                _ => reduced(&2.into(), Product::number(1)),
            },
            Kind::Magnitude(inner)
                if self[inner].range.is_nonnegative() || self[inner].replacement.is_some() =>
            {
                let base = self[inner].replacement.clone().unwrap_or(Product::power(inner, 1));
                Some(self.magnitude(&base, exponent))
            }
            Kind::Magnitude(inner) if exponent.is_negative() || *exponent >= Rational::ONE => {
                let is_nonpositive = self[inner].range.is_nonpositive();
                let sign = if is_nonpositive { Product::number(-1) } else { self.sign(inner) };
                reduced(&Rational::ONE, sign.times(&Product::power(inner, 1))?)
            }
            // With its sign, a power of an unknown gives the unknown itself.
            Kind::Opaque(_) => {
                let ((degree, power), range) = (self[atom].relation.as_ref()?, self[atom].range);
                let power =
                    power.as_product().filter(|_| range.is_nonnegative() || range.is_nonpositive())?;
                let root = self.magnitude(&power, &exponent.checked_div(degree)?)?;
                Some(Some(if exponent.is_odd() && !range.is_nonnegative() { root.negated() } else { root }))
            }
            _ => None,
        }
    }

    pub(super) fn tidy_terms(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        let mut tidy = Polynomial::default();
        polynomial.terms().try_for_each(|term| tidy.add(self.tidy(term)?)).map(|()| tidy)
    }

    /// Multiplies out the sums, and applies all other relations.
    pub(super) fn expand(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        let mut polynomial = self.tidy_terms(polynomial)?;
        loop {
            let (mut expanded, mut changed) = (Polynomial::default(), false);
            let roots = self.roots_among_turns(&polynomial)?;
            for term in polynomial.terms() {
                self.work.spend(term.weight())?;
                match self.expand_term(&term, &roots) {
                    Some(terms) => {
                        (changed, ()) = (true, terms.terms().try_for_each(|term| expanded.add(term))?)
                    }
                    None => expanded.add(term)?,
                }
            }
            if !changed {
                return Some(expanded);
            }
            polynomial = expanded;
        }
    }

    /// `None` if no relation applies, or if they take too long. `roots` are further relations, each of a square root.
    fn expand_term(&mut self, term: &Product, roots: &[(AtomId, Polynomial)]) -> Option<Polynomial> {
        let (mut rest, mut factors) = (term.clone(), Vec::new());
        for (atom, exponent) in term.monomial.powers() {
            let root = roots.iter().find(|(root, _)| root == atom).map(|(_, value)| (&HALF, value));
            let relation = self[*atom].relation.as_ref().map(|(period, value)| (period, value));
            if let Some((period, value)) = root.or(relation).filter(|(period, _)| exponent >= period) {
                let count = exponent.checked_div(period)?.floor();
                rest = rest.times(&Product::power(*atom, -&count.checked_mul(period)?))?;
                factors.push((value.clone(), count.to_i64()?));
            }
        }
        (!factors.is_empty() && !self.too_large.contains(&term.monomial)).then_some(())?;
        let multiply_out = |field: &mut Self| {
            let mut factors = factors.iter().flat_map(|(value, count)| (0..*count).map(move |_| value));
            factors.try_fold(rest.into(), |product: Polynomial, value| {
                field.work.spend(1)?;
                field.tidy_terms(&product.times(value, field.work)?)
            })
        };
        // One sum is no more than a copy, however long it is.
        let is_copy = matches!(factors[..], [(_, 1)]);
        let expanded = if is_copy { multiply_out(self) } else { self.attempt(multiply_out) };
        if expanded.is_none() && !self.work.is_spent() {
            self.too_large.insert(term.monomial.clone());
        }
        expanded
    }

    /// A polynomial as a monomial in real atoms, times an expanded polynomial with no such factor.
    pub(super) fn split_content(&mut self, polynomial: &Polynomial) -> Option<(Monomial, Polynomial)> {
        let (mut content, mut rest) = (Monomial::default(), self.tidy_terms(polynomial)?);
        for round in 0..MAX_CLEARINGS {
            let common = rest.content(|atom| self.is_real(atom));
            if round > 0 && common.powers().is_empty() {
                return Some((content, rest));
            }
            rest = self.expand(&rest.scaled(&common.inverse().into(), self.work)?)?;
            rest = self.without_hidden_zeros(rest)?;
            content = content.times(&common)?;
        }
        None
    }

    pub(super) fn are_equal(&mut self, a: &Product, b: &Product) -> bool {
        let difference = || Polynomial::sum([a.clone(), b.negated()]);
        a == b
            || difference().and_then(|sum| self.split_content(&sum)).is_some_and(|(_, rest)| rest.is_zero())
    }
}
