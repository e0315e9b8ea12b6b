//! The ring in which the subterms of one term are computed: its generators, their relations, and its factors.

use rustc_hash::{FxHashMap, FxHashSet};

use super::product::{FactorId, Product};
use super::units::Units;
use crate::algebra::laws::LawSet;
use crate::algebra::polynomial::{Polynomial, Powers, Variable};
use crate::algebra::pool::Pool;
use crate::numbers::Budget;
use crate::numbers::{Operator, Range, Rational};
use crate::theory::Math;

/// How deep one function may be expressed through another, which bounds the stack.
const MAX_DEPTH: usize = 16;

/// What a variable of the polynomials stands for. It has a value everywhere.
pub(super) struct Generator {
    pub(super) kind: GeneratorKind,
    /// An expression for it, in the pool.
    pub(super) node: usize,
    /// The factor that is this variable alone.
    pub(super) factor: FactorId,
    pub(super) relation: Option<Relation>,
}

/// Says that a generator to the power of `degree` equals `value`, as `sin(x)^2` equals `1 - cos(x)^2`.
pub(super) struct Relation {
    pub(super) degree: u32,
    /// It has only lower powers of the generator, and earlier generators, so reducing comes to an end.
    pub(super) value: Polynomial,
}

#[derive(Clone)]
pub(super) enum GeneratorKind {
    /// A variable, or a function that the ring cannot look into.
    Opaque,
    /// The cosine of this angle. The next generator is its sine.
    Cosine(Product),
    /// The sine of the previous generator's angle.
    Sine,
    /// Twice the cosine of the angle of which the term's other rational multiples of π are multiples.
    Cyclotomic,
    /// The exponential of this exponent.
    Exponential(Product),
    /// The logarithm of this positive value.
    Logarithm(Product),
    /// The real root of this radicand, which is written as `node`.
    Root { radicand: Product, degree: u32, node: usize },
    /// The absolute value of this.
    Magnitude(Product),
    /// An inverse circular or hyperbolic function of these arguments.
    Inverse(Operator, Vec<Product>),
}

/// A polynomial with coprime integer coefficients, the first of them positive.
pub(super) struct RingFactor {
    pub(super) polynomial: Polynomial,
    /// What has been learned of its values.
    pub(super) range: Range,
    /// The same value in smaller factors, once some are known.
    pub(super) parts: Option<Product>,
    /// Whether a search for a content or a repeated factor has been made.
    pub(super) is_searched: bool,
}

/// What makes two applications of a function the same generator: each argument's numerator and denominator.
pub(super) type AtomKey = (Math, Vec<Polynomial>);

/// A generator that is a gamma function.
pub(super) struct Gamma {
    pub(super) value: Product,
    /// The constant term of its argument.
    pub(super) shift: Rational,
    /// The node of the input for which it was made.
    pub(super) node: usize,
    /// The constant term of that node's argument, which may be higher than `shift`.
    pub(super) shift_of_node: Rational,
}

/// How a sum of exponentials is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ExponentialForm {
    /// As the ring has it: `exp(2x) - 1`.
    Rising,
    /// With its highest power taken out: `exp(2x) (1 - exp(-2x))`.
    Falling,
    /// With its middle power taken out: `2 exp(x) sinh(x)`.
    Hyperbolic,
}

/// Says that a factor equals `scale * exp(exponent) * node`.
#[derive(Clone)]
pub(super) struct WrittenFactor {
    pub(super) scale: Rational,
    pub(super) exponent: Product,
    pub(super) node: usize,
}

impl WrittenFactor {
    /// The factor is just `node`.
    pub(super) fn plain(node: usize) -> Self {
        Self { scale: Rational::ONE, exponent: Product::number(0), node }
    }
}

/// All that one reading of a term has found. The table in [the parent module](super) says where its methods are.
pub(super) struct Ring<'a> {
    pub(super) pool: &'a mut Pool,
    pub(super) budget: &'a Budget,
    pub(super) allowed: LawSet,
    pub(super) generators: Vec<Generator>,
    pub(super) factors: Vec<RingFactor>,
    pub(super) units: Units,
    /// The generator for each application of a function that has been met.
    pub(super) atoms: FxHashMap<AtomKey, Product>,
    /// The pairs of factors that are not to be searched for a common divisor again.
    pub(super) coprime: FxHashSet<(FactorId, FactorId)>,
    /// The ranges of primitive polynomials with no constant term, through which `x - y > 1` bounds `x - y + 2`.
    pub(super) bounds: FxHashMap<Polynomial, Range>,
    /// Whether the term compares values. If not, `bounds` is not worth keeping.
    pub(super) compares: bool,
    /// The smallest subterm of the input that has each value.
    pub(super) subterms: FxHashMap<Product, usize>,
    /// Pairwise coprime integers, over which numbers with no small prime factor are split.
    pub(super) large_factors: Vec<Rational>,
    /// `2 cos(k π / n)` for `k` from 0 to `n / 2`, in the cyclotomic generator. Empty if there is none.
    pub(super) cosines: Vec<Polynomial>,
    /// For each class of arguments that differ by integers, the gamma function in which the others are expressed.
    pub(super) gammas: FxHashMap<[Polynomial; 3], Gamma>,
    /// The expression that has been chosen for a factor, for each way to write exponentials.
    pub(super) written_factors: FxHashMap<(FactorId, ExponentialForm), WrittenFactor>,
    /// The inverse of `factors`, so that equal polynomials are one factor.
    ids: FxHashMap<Polynomial, FactorId>,
    /// The calls of [`nested`](Self::nested) that are under way.
    depth: usize,
}

impl<'a> Ring<'a> {
    pub(super) fn new(pool: &'a mut Pool, budget: &'a Budget, allowed: LawSet, units: Units) -> Self {
        Self {
            pool,
            budget,
            allowed,
            units,
            generators: Vec::new(),
            factors: Vec::new(),
            atoms: FxHashMap::default(),
            coprime: FxHashSet::default(),
            bounds: FxHashMap::default(),
            compares: false,
            subterms: FxHashMap::default(),
            large_factors: Vec::new(),
            cosines: Vec::new(),
            gammas: FxHashMap::default(),
            written_factors: FxHashMap::default(),
            ids: FxHashMap::default(),
            depth: 0,
        }
    }

    /// Runs `step` one level deeper, or gives `None` at the depth limit. All recursion passes through here.
    pub(super) fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.budget.spend(1)?;
        if self.depth >= MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    /// The generator for a function of these arguments. If it is new, `make` gives its kind, its expression and its
    /// range.
    pub(super) fn atom(
        &mut self,
        key: AtomKey,
        make: impl FnOnce(&mut Self) -> Option<(GeneratorKind, usize, Range)>,
    ) -> Option<Product> {
        if let Some(known) = self.atoms.get(&key) {
            return Some(known.clone());
        }
        let (kind, node, range) = make(self)?;
        let variable = self.add_generator(kind, node, range)?;
        self.atoms.insert(key, self.power_of(variable, 1));
        Some(self.power_of(variable, 1))
    }

    pub(super) fn pi(&mut self) -> Option<Product> {
        self.atom((Operator::Pi.into(), Vec::new()), |ring| {
            let node = ring.pool.push(Operator::Pi, &[])?;
            Some((GeneratorKind::Opaque, node, Range::image(Operator::Pi, [Range::ALL; 3])))
        })
    }

    pub(super) fn add_generator(
        &mut self,
        kind: GeneratorKind,
        node: usize,
        range: Range,
    ) -> Option<Variable> {
        let variable = Variable::try_from(self.generators.len()).ok()?;
        let factor = self.factor_id(Polynomial::power_of(variable, 1)?);
        self.factors[factor].range = range;
        self.pool.narrow(node, range);
        self.generators.push(Generator { kind, node, factor, relation: None });
        Some(variable)
    }

    pub(super) fn generator(&self, variable: Variable) -> &Generator {
        &self.generators[usize::from(variable)]
    }

    pub(super) fn power_of(&self, variable: Variable, exponent: i32) -> Product {
        Product::power_of(self.generator(variable).factor, exponent)
    }

    /// The generator that a factor is, if it is one.
    pub(super) fn as_variable(&self, factor: FactorId) -> Option<Variable> {
        let [(powers, _)] = self.factors[factor].polynomial.terms() else { return None };
        let (variable, _) = powers.iter().next()?;
        (self.generator(variable).factor == factor).then_some(variable)
    }

    /// The kind of the generator that a factor is, if it is one.
    pub(super) fn kind_of(&self, factor: FactorId) -> Option<&GeneratorKind> {
        Some(&self.generator(self.as_variable(factor)?).kind)
    }

    /// The generator that `product` is a multiple of, if there is one.
    pub(super) fn sole_generator(&self, product: &Product) -> Option<&Generator> {
        let [(factor, 1)] = product.factors[..] else { return None };
        Some(self.generator(self.as_variable(factor)?))
    }

    fn factor_id(&mut self, polynomial: Polynomial) -> FactorId {
        *self.ids.entry(polynomial).or_insert_with_key(|polynomial| {
            let polynomial = polynomial.clone();
            self.factors.push(RingFactor { polynomial, range: Range::ALL, parts: None, is_searched: false });
            self.factors.len() - 1
        })
    }

    /// A polynomial as a number times at most one factor.
    pub(super) fn as_one_factor(&mut self, polynomial: &Polynomial) -> Option<Product> {
        if let Some(number) = polynomial.as_number() {
            return Some(Product::number(number));
        }
        let (coefficient, primitive) = polynomial.primitive()?;
        Some(Product { coefficient, factors: vec![(self.factor_id(primitive), 1)] })
    }

    /// A polynomial as a number times powers of generators times at most one sum.
    pub(super) fn as_product(&mut self, polynomial: Polynomial) -> Option<Product> {
        let (powers, rest) = polynomial.without_common_powers();
        self.as_one_factor(&rest)?.times(&self.product_of(&powers))
    }

    /// A monomial as a product of the factors that its generators are.
    pub(super) fn product_of(&self, powers: &Powers) -> Product {
        let factors =
            powers.iter().map(|(variable, exponent)| (self.generator(variable).factor, exponent as i32));
        let mut factors: Vec<_> = factors.collect();
        factors.reverse();
        Product { coefficient: Rational::ONE, factors }
    }

    /// Applies the relations until every power is below its generator's degree. Two polynomials that the relations
    /// make equal then have the same terms.
    pub(super) fn reduce(&self, mut polynomial: Polynomial) -> Option<Polynomial> {
        loop {
            let is_high = |&(variable, exponent): &(Variable, u32)| {
                self.generator(variable).relation.as_ref().is_some_and(|relation| exponent >= relation.degree)
            };
            let high = polynomial.terms().iter().flat_map(|(powers, _)| powers.iter()).filter(is_high).max();
            let Some((variable, _)) = high else { return Some(polynomial) };
            let Relation { degree, value } = self.generator(variable).relation.as_ref()?;
            polynomial = polynomial.reduce(variable, *degree, value, self.budget)?;
        }
    }

    /// Multiplies out a product with no denominator, and reduces it.
    pub(super) fn expand(&self, product: &Product) -> Option<Polynomial> {
        let mut expanded = Polynomial::constant(product.coefficient.clone());
        for &(factor, exponent) in &product.factors {
            let polynomial = &self.factors[factor].polynomial;
            expanded = match u32::try_from(exponent).ok()? {
                1 => expanded.times(polynomial, self.budget)?,
                exponent => expanded.times(&polynomial.pow(exponent, self.budget)?, self.budget)?,
            };
        }
        self.reduce(expanded)
    }

    /// The numerator and the denominator, each multiplied out.
    pub(super) fn expand_fraction(&self, product: &Product) -> Option<[Polynomial; 2]> {
        let (above, below) = product.as_fraction();
        Some([self.expand(&above)?, self.expand(&below)?])
    }
}
