//! Applies the atoms' relations to a polynomial, which decides whether it is zero.

use super::atom_table::{AtomTable, Kind, Relation};
use super::polynomial::{AtomId, Monomial, Polynomial, Product};
use super::require;
use crate::numbers::{Range, Rational};

/// Expanding can bring new denominators only through replacements, so this many rounds clear them in practice.
const MAX_CLEARINGS: usize = 4;

/// What tidying does to one power of an atom.
enum Tidying {
    /// It stays as it is.
    Keep,
    Rewrite(Product),
    /// It should be rewritten, but a number grew too large or the work ran out.
    GaveUp,
}

impl Tidying {
    fn rewrite(attempt: Option<Product>) -> Self {
        attempt.map_or(Self::GaveUp, Self::Rewrite)
    }
}

/// Given `atom^period = base`, brings the exponent to at least 0 and below the period.
fn reduce_exponent(atom: AtomId, exponent: &Rational, period: &Rational, base: Product) -> Tidying {
    if !exponent.is_negative() && exponent < period {
        return Tidying::Keep;
    }
    let reduce = || {
        let count = exponent.checked_div(period)?.floor();
        let rest = exponent.checked_sub(&count.checked_mul(period)?)?;
        base.pow(&count)?.times(&Product::power(atom, rest))
    };
    Tidying::rewrite(reduce())
}

impl AtomTable<'_> {
    /// Applies the relations that keep a product a product.
    pub(super) fn tidy(&mut self, mut product: Product) -> Option<Product> {
        let mut place = 0;
        self.work.spend(product.weight())?;
        while let Some((atom, exponent)) = product.monomial.powers().get(place).cloned() {
            match self.tidy_power(atom, &exponent) {
                Tidying::Keep => place += 1,
                Tidying::Rewrite(power) => {
                    product.monomial = product.monomial.only(|other, _| other != atom);
                    product = product.times(&power)?;
                    self.work.spend(product.weight())?;
                    // The new factors may change any exponent, so all are looked at again.
                    place = 0;
                }
                Tidying::GaveUp => return None,
            }
        }
        Some(product)
    }

    fn tidy_power(&mut self, atom: AtomId, exponent: &Rational) -> Tidying {
        if let Some(replacement) = self[atom].replacement.clone() {
            let is_whole = exponent.is_integer();
            return Tidying::rewrite(if is_whole {
                replacement.pow(exponent)
            } else {
                self.magnitude(&replacement, exponent)
            });
        }
        let reduced = |period: &Rational, base: Product| reduce_exponent(atom, exponent, period, base);
        match self[atom].kind {
            Kind::Integer(ref integer) => reduced(&Rational::ONE, Product::number(integer.clone())),
            Kind::Turn(2) => reduced(&Rational::HALF, Product::number(-1)),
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
                Tidying::rewrite(self.magnitude(&base, exponent))
            }
            Kind::Magnitude(inner) if exponent.is_negative() || *exponent >= Rational::ONE => {
                let is_nonpositive = self[inner].range.is_nonpositive();
                let sign = if is_nonpositive { Product::number(-1) } else { self.sign(inner) };
                match sign.times(&Product::power(inner, 1)) {
                    Some(base) => reduced(&Rational::ONE, base),
                    None => Tidying::Keep,
                }
            }
            Kind::Opaque(_) => self.power_by_relation(atom, exponent).map_or(Tidying::Keep, Tidying::Rewrite),
            _ => Tidying::Keep,
        }
    }

    /// A power of an unknown whose sign is known, and whose relation has one term: if `y^2 = 2` and `y <= 0`, then `y`
    /// is `-sqrt(2)`.
    fn power_by_relation(&mut self, atom: AtomId, exponent: &Rational) -> Option<Product> {
        let Relation { degree, value } = self[atom].relation.as_ref()?;
        let range = self[atom].range;
        require(range.is_nonnegative() || range.is_nonpositive())?;
        let root = self.magnitude(&value.as_product()?, &exponent.checked_div(degree)?)?;
        Some(if exponent.is_odd() && !range.is_nonnegative() { root.negated() } else { root })
    }

    pub(super) fn tidy_terms(&mut self, polynomial: &Polynomial) -> Option<Polynomial> {
        let mut tidy = Polynomial::default();
        for term in polynomial.terms() {
            tidy.add(self.tidy(term)?)?;
        }
        Some(tidy)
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
                        changed = true;
                        for term in terms.terms() {
                            expanded.add(term)?;
                        }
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

    /// Applies the relations of a term's atoms once. Gives `None` if none applies, or if they take too long. `roots`
    /// are further relations: each is an atom and the value of its square root.
    fn expand_term(&mut self, term: &Product, roots: &[(AtomId, Polynomial)]) -> Option<Polynomial> {
        let (mut rest, mut factors) = (term.clone(), Vec::new());
        for (atom, exponent) in term.monomial.powers() {
            let root = roots.iter().find(|(root, _)| root == atom).map(|(_, value)| (&Rational::HALF, value));
            let relation = self[*atom].relation.as_ref().map(|Relation { degree, value }| (degree, value));
            if let Some((period, value)) = root.or(relation).filter(|(period, _)| exponent >= period) {
                let count = exponent.checked_div(period)?.floor();
                rest = rest.times(&Product::power(*atom, -&count.checked_mul(period)?))?;
                factors.push((value.clone(), count.to_i64()?));
            }
        }
        require(!factors.is_empty() && !self.too_large.contains(&term.monomial))?;
        let multiply_out = |table: &mut Self| {
            let mut factors = factors.iter().flat_map(|(value, count)| (0..*count).map(move |_| value));
            factors.try_fold(rest.into(), |product: Polynomial, value| {
                table.work.spend(1)?;
                table.tidy_terms(&product.times(value, table.work)?)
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

    /// Whether the difference of two products is shown to be zero.
    pub(super) fn are_equal(&mut self, a: &Product, b: &Product) -> bool {
        let difference = || Polynomial::sum([a.clone(), b.negated()]);
        a == b
            || difference().and_then(|sum| self.split_content(&sum)).is_some_and(|(_, rest)| rest.is_zero())
    }
}
