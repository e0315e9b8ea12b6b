//! The atoms in which values are written, and what is known of them.
//!
//! An atom is a fixed function of the variables. Its range and its relations hold wherever it has a value, among the
//! points under consideration. So knowledge only grows, and nothing that was derived earlier becomes false.
//!
//! "Every point" means every point of the case at hand, and a *total* atom is one that has a value at every point. A
//! product is *tidy* if no replacement or other relation that keeps it a product applies to it.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::polynomial::{AtomId, Monomial, Polynomial, Product, Spans};
use super::require;
use super::work::Work;
use crate::numbers::{Range, Rational};
use crate::theory::Math;

/// How deep the table's methods may call one another, which bounds the stack.
const MAX_DEPTH: usize = 24;

/// What an atom stands for.
///
/// An atom may have a fractional exponent only if it is never negative, or if it is a `Rotation` or a `Turn`. Those
/// two kinds are the only complex ones, and each defines what its powers mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The value of the application with this number: a variable, or a function of which no law is known.
    Opaque(usize),
    /// Zero exactly where the arguments of the application with this number are outside its domain.
    Domain(usize),
    /// The condition of what has no value anywhere.
    Zero,
    /// A real sum with no common factor, whose leading coefficient is 1.
    Sum(Polynomial),
    /// An integer above 1 that is coprime to the other integer atoms, as far as is known. Its powers are roots.
    Integer(Rational),
    /// The absolute value of the atom.
    Magnitude(AtomId),
    /// The negation of an atom that is never positive, which it replaces.
    Opposite(AtomId),
    /// -1 where the atom is negative, and otherwise 1.
    Sign(AtomId),
    /// The logarithm of the atom's magnitude.
    Logarithm(AtomId),
    /// `exp(p)`.
    Exponential(Polynomial),
    /// To the power `q`, this is `exp(i q p)`.
    Rotation(Polynomial),
    /// To the power `q`, whose denominator is a power of this prime, this is `exp(2 π i q)`.
    Turn(i64),
}

#[derive(Clone)]
pub(super) struct Atom {
    pub(super) kind: Kind,
    /// Holds its value wherever it has one. For a `Rotation`, this is the range of the angle.
    pub(super) range: Range,
    /// An equal product, which replaces it everywhere.
    pub(super) replacement: Option<Product>,
    pub(super) relation: Option<Relation>,
    /// Whether it was met in a value that exists at every point.
    pub(super) is_total: bool,
}

/// Says that an atom to the power `degree` is `value`. Expanding uses it to lower the atom's exponent.
#[derive(Clone)]
pub(super) struct Relation {
    pub(super) degree: Rational,
    pub(super) value: Polynomial,
}

/// What a term comes to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    /// The term's value, wherever it has one. All the atoms of the product have values there too.
    pub(super) product: Product,
    /// The term has a value exactly where each of these atoms has one other than zero.
    pub(super) conditions: BTreeSet<AtomId>,
}

/// An operator over arguments. Uses of one operator with equal arguments share one application, and so one atom.
#[derive(Clone)]
pub(super) struct Application {
    pub(super) op: Math,
    pub(super) arguments: Vec<Value>,
    /// What it came to in this reading.
    pub(super) product: Option<Product>,
}

/// A sum, prepared for dividing by it.
#[derive(Clone)]
pub(super) struct Divisor {
    pub(super) atom: AtomId,
    pub(super) spans: Spans,
    /// The inverse of the algebraic number that multiplies its leading variables.
    pub(super) inverse: Inverse,
}

/// The inverse of an algebraic number, which is sought at most once.
#[derive(Clone)]
pub(super) enum Inverse {
    NotSought,
    Found(Polynomial),
    GaveUp,
}

/// How an equation is read. Either way is sound, and each proves some equations that the other does not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Approach {
    /// With every law.
    Laws,
    /// The difference in each comparison is searched for repeated factors. Sines and cosines stay unknowns, since only
    /// a sum of real atoms can be searched.
    RepeatedFactors,
}

/// The atoms of one case, and all that is known of them. The sibling modules each add the methods for one topic.
///
/// Methods give `None` where they give up. That loses a conclusion, and never leads to a wrong one.
#[derive(Clone)]
pub(super) struct AtomTable<'a> {
    pub(super) work: &'a Work<'a>,
    /// The work for one expansion or division. What takes more stays as it is.
    pub(super) effort: usize,
    pub(super) approach: Approach,
    atoms: Vec<Atom>,
    ids: FxHashMap<Kind, AtomId>,
    pub(super) applications: Vec<Application>,
    /// The place in `applications` of each spelling that has been met.
    pub(super) application_numbers: FxHashMap<(Math, Vec<Value>), usize>,
    /// The places in `applications` of each operator's uses.
    pub(super) applications_of: FxHashMap<Math, Vec<usize>>,
    /// One for each `Sum` atom, the oldest first.
    pub(super) divisors: Vec<Divisor>,
    /// The monomials that took more than the effort to multiply out, which are not tried again.
    pub(super) too_large: FxHashSet<Monomial>,
    /// The ranges of sums without their constant terms.
    pub(super) bounds: FxHashMap<Polynomial, Range>,
    /// Pairwise coprime integers with no small factor.
    pub(super) large_factors: Vec<BigInt>,
    /// The monomials that angles and exponents were split into. Each has a value at every point.
    pub(super) plain_summands: BTreeSet<Monomial>,
    /// Likewise the summands that have more than one spelling, such as fractions. They last for one reading.
    pub(super) other_summands: Vec<Polynomial>,
    /// Whether what is known can hold at no point.
    pub(super) is_contradictory: bool,
    /// How many calls of `nested` are running.
    depth: usize,
}

impl<'a> AtomTable<'a> {
    pub(super) fn new(work: &'a Work<'a>, effort: usize, approach: Approach) -> Self {
        Self {
            work,
            effort,
            approach,
            atoms: Vec::new(),
            ids: FxHashMap::default(),
            applications: Vec::new(),
            application_numbers: FxHashMap::default(),
            applications_of: FxHashMap::default(),
            divisors: Vec::new(),
            too_large: FxHashSet::default(),
            bounds: FxHashMap::default(),
            large_factors: Vec::new(),
            plain_summands: BTreeSet::new(),
            other_summands: Vec::new(),
            is_contradictory: false,
            depth: 0,
        }
    }

    /// Forgets the choices of the last reading, which the next can make with more knowledge.
    pub(super) fn start_reading(&mut self) {
        self.applications.iter_mut().for_each(|application| application.product = None);
        self.other_summands.clear();
    }

    /// The units of work in a copy.
    pub(super) fn weight(&self) -> usize {
        let weight = |atom: &Atom| if let Kind::Sum(sum) = &atom.kind { 8 * sum.len() } else { 4 };
        self.atoms.iter().map(weight).sum::<usize>() + 8 * self.applications.len()
    }

    /// Runs `step` one level deeper. All recursion passes through here.
    pub(super) fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.work.spend(1)?;
        require(self.depth < MAX_DEPTH)?;
        self.depth += 1;
        let outcome = step(self);
        self.depth -= 1;
        outcome
    }

    /// Runs a step that may well fail, within the effort.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.work.portion(self.effort, || self.nested(step))
    }

    pub(super) fn kinds(&self) -> impl Iterator<Item = &Kind> {
        self.atoms.iter().map(|atom| &atom.kind)
    }

    pub(super) fn find(&self, kind: &Kind) -> Option<AtomId> {
        self.ids.get(kind).copied()
    }

    /// Finds or makes the atom of a kind, and records that its values are in `range`.
    pub(super) fn atom(&mut self, kind: Kind, range: Range) -> AtomId {
        if let Some(atom) = self.find(&kind) {
            self[atom].range = self[atom].range.intersect(range);
            return atom;
        }
        let is_variable = match &kind {
            Kind::Integer(_) | Kind::Turn(_) => false,
            Kind::Magnitude(inner) => inner.is_variable,
            Kind::Sum(sum) => sum.atoms().any(|atom| atom.is_variable),
            _ => true,
        };
        let relation = match &kind {
            Kind::Sum(sum) => Some(Relation { degree: Rational::ONE, value: sum.clone() }),
            _ => None,
        };
        let atom = AtomId { is_variable, index: self.atoms.len() };
        self.ids.insert(kind.clone(), atom);
        self.atoms.push(Atom { kind, range, replacement: None, relation, is_total: !is_variable });
        atom
    }

    pub(super) fn is_real(&self, atom: AtomId) -> bool {
        !matches!(self[atom].kind, Kind::Rotation(_) | Kind::Turn(_))
    }

    /// For a sum, a magnitude or a sign, the atoms that it is made of. It has a value exactly where they all do.
    /// Other kinds have no components.
    pub(super) fn components(&self, atom: AtomId) -> Vec<AtomId> {
        match &self[atom].kind {
            Kind::Sum(sum) => sum.atoms().collect(),
            Kind::Magnitude(inner) | Kind::Sign(inner) => vec![*inner],
            _ => Vec::new(),
        }
    }

    /// Records that some atoms have values at every point, and so have those that they are made of.
    pub(super) fn mark_total(&mut self, atoms: impl IntoIterator<Item = AtomId>) {
        let mut waiting = Vec::from_iter(atoms);
        while let Some(atom) = waiting.pop() {
            if !self[atom].is_total {
                self[atom].is_total = true;
                waiting.extend(self.components(atom));
            }
        }
    }

    /// Whether an atom is known to have a value at every point.
    pub(super) fn is_total(&self, atom: AtomId) -> bool {
        if self[atom].is_total {
            return true;
        }
        let components = self.components(atom);
        !components.is_empty() && components.iter().all(|&inner| self[inner].is_total)
    }
}

impl Index<AtomId> for AtomTable<'_> {
    type Output = Atom;

    fn index(&self, atom: AtomId) -> &Atom {
        &self.atoms[atom.index]
    }
}

impl IndexMut<AtomId> for AtomTable<'_> {
    fn index_mut(&mut self, atom: AtomId) -> &mut Atom {
        &mut self.atoms[atom.index]
    }
}
