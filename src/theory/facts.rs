//! What is known about an expression's value.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::declarations::{Declared, FewDeclared, Small};
use super::enclosure::Enclosure;
use super::{Math, Value};
use crate::numbers::{Operator, Range, Rational};

/// The most arguments that an [`Operator`] takes, which `if` and `fma` do.
const MAX_ARITY: usize = 3;

/// What holds for a class at every point where the assumptions hold.
///
/// Rules that give an operator a meaning of their own, such as `(/ 7 2) => 3`, make facts contradict each other.
/// The class then keeps only its constant, and the classes above it work out their facts anew.
#[derive(Clone, Debug)]
pub struct Facts(Repr);

/// Most classes have just one kind of fact, which then needs no allocation.
#[derive(Clone, Debug)]
enum Repr {
    Enclosure(Enclosure),
    Declared(FewDeclared),
    All(Box<AllFacts>),
}

#[derive(Clone, Debug, PartialEq)]
struct AllFacts {
    enclosure: Enclosure,
    /// The constant, which is never a [`Math::Symbol`], or else the least of the class's symbols.
    leaf: Option<Math>,
    declared: Declared,
}

impl PartialEq for Facts {
    fn eq(&self, other: &Self) -> bool {
        // The same facts may be kept in different forms, so both sides are brought to the general one.
        self.clone().all_mut() == other.clone().all_mut()
    }
}

impl Facts {
    /// Nothing known.
    pub(crate) const NONE: Self = Self(Repr::Enclosure(Enclosure::NONE));
    /// Nothing known but that there is a value everywhere.
    pub(crate) const ANY_VALUE: Self = Self(Repr::Enclosure(Enclosure::new(Range::ALL, true, 0)));

    /// The value, if it is a known number, `TRUE` or `FALSE`.
    #[inline]
    pub fn constant(&self) -> Option<&Math> {
        self.leaf().filter(|leaf| !matches!(leaf, Math::Symbol(_)))
    }

    /// The value, if it is a known number.
    #[inline]
    pub fn number(&self) -> Option<&Rational> {
        self.leaf()?.as_number()
    }

    /// The constant, or else a symbol of the class.
    #[inline]
    pub(crate) fn leaf(&self) -> Option<&Math> {
        if let Repr::All(all) = &self.0 { all.leaf.as_ref() } else { None }
    }

    /// The value of a declared fact, by its place among the theory's [`fact_names`](super::Theory::fact_names).
    #[inline]
    pub fn declared(&self, fact: usize) -> Option<Cow<'_, Value>> {
        match &self.0 {
            Repr::Enclosure(_) => None,
            Repr::Declared(few) => few.get(fact).map(Cow::Owned),
            Repr::All(all) => all.declared.get(fact).map(Cow::Borrowed),
        }
    }

    /// Encloses the value wherever there is one.
    #[inline]
    pub fn range(&self) -> Range {
        self.enclosure().range()
    }

    /// Whether there is known to be a value everywhere.
    #[inline]
    pub fn is_defined(&self) -> bool {
        self.enclosure().is_defined
    }

    #[inline(always)]
    fn enclosure(&self) -> &Enclosure {
        match &self.0 {
            Repr::Enclosure(enclosure) => enclosure,
            Repr::Declared(_) => &Enclosure::NONE,
            Repr::All(all) => &all.enclosure,
        }
    }

    #[inline]
    fn enclosure_mut(&mut self) -> &mut Enclosure {
        match self {
            Self(Repr::Enclosure(enclosure)) => enclosure,
            _ => &mut self.all_mut().enclosure,
        }
    }

    /// Changes to the form that has room for every kind of fact.
    fn all_mut(&mut self) -> &mut AllFacts {
        // The second turn returns. The borrow checker refuses an early return of the reference without the loop.
        loop {
            let declared = match self.0 {
                Repr::All(ref mut all) => return all,
                Repr::Enclosure(_) => Declared::default(),
                Repr::Declared(few) => few.into(),
            };
            self.0 = Repr::All(Box::new(AllFacts { enclosure: *self.enclosure(), leaf: None, declared }));
        }
    }

    /// About how many bytes these point to.
    #[inline(always)]
    pub(crate) fn heap_bytes(&self) -> usize {
        if let Repr::All(all) = &self.0 { size_of::<AllFacts>() + all.declared.heap_bytes() } else { 0 }
    }

    fn with_leaf(leaf: Math, enclosure: Enclosure) -> Self {
        Self(Repr::All(Box::new(AllFacts { enclosure, leaf: Some(leaf), declared: Declared::default() })))
    }

    /// A value everywhere, inside `range`.
    pub(crate) fn defined_within(range: Range) -> Self {
        Self(Repr::Enclosure(Enclosure::new(range, true, 0)))
    }

    pub(crate) fn of_constant(constant: Math) -> Self {
        let enclosure = Enclosure::of_constant(Some(&constant));
        Self::with_leaf(constant, enclosure)
    }

    /// A constant or a symbol outside the reals, where there are no ranges.
    pub(crate) fn of_leaf(leaf: Math) -> Self {
        let is_defined = !matches!(leaf, Math::Symbol(_));
        Self::with_leaf(leaf, Enclosure::new(Range::ALL, is_defined, 0))
    }

    /// These facts, with a value everywhere only if there is a constant.
    pub(crate) fn maybe_undefined(mut self) -> Self {
        self.enclosure_mut().is_defined = self.constant().is_some();
        self
    }

    /// The constant if there is one, and otherwise nothing.
    pub(crate) fn only_constant(self) -> Self {
        if self.constant().is_some() { self } else { Self::NONE }
    }

    /// Whether [`of_node`](Self::of_node) is sure to give no more than definedness for a node over two different
    /// classes: one of them may be any real, or the function is uninterpreted. Most nodes of a large graph are such.
    #[inline(always)]
    pub(crate) fn is_unbounded(op: &Math, a: &Self, b: &Self) -> bool {
        // A sum or product with any real is again any real, unless the other range is empty or only 0.
        let spreads = |range: Range| (range.low() < range.high()) | range.is_nonzero() & !range.is_empty();
        let (a, b) = (a.enclosure(), b.enclosure());
        (a.epoch | b.epoch) == 0
            && match op {
                Math::Operator(Operator::Add | Operator::Sub | Operator::Mul) => {
                    (a.range().is_all() | b.range().is_all()) & spreads(a.range()) & spreads(b.range())
                }
                _ => matches!(op, Math::Symbol(_)),
            }
    }

    /// The facts of a node, from those of its children. `twins` says that the first two are one class, which
    /// makes a product a square. With `fold`, an operator over constants gives a constant.
    pub(crate) fn of_node<'a>(
        op: &Math,
        children: impl Iterator<Item = &'a Self>,
        twins: bool,
        fold: bool,
    ) -> Self {
        if op.is_constant() {
            return Self::of_constant(op.clone());
        }
        let mut ranges = [Range::ALL; MAX_ARITY];
        // `op` only fills the places that have no constant. If a child has none, nothing here is read.
        let mut constants = [op; MAX_ARITY];
        let mut defined = true;
        let mut foldable = fold;
        let mut epoch = 0;
        let mut is_leaf = true;
        for (position, child) in children.enumerate() {
            let enclosure = child.enclosure();
            is_leaf = false;
            defined &= enclosure.is_defined;
            epoch = epoch.max(enclosure.epoch);
            foldable &= child.constant().is_some();
            if position < ranges.len() {
                ranges[position] = enclosure.range();
                constants[position] = child.leaf().unwrap_or(op);
            }
        }
        let Some(operator) = op.as_operator() else {
            let enclosure = Enclosure::new(Range::ALL, defined, epoch);
            return if is_leaf {
                Self::with_leaf(op.clone(), enclosure)
            } else {
                Self(Repr::Enclosure(enclosure))
            };
        };
        if foldable && let Some(constant) = op.evaluate(&constants[..operator.arity()]) {
            return Self::of_constant(constant);
        }
        let is_square = twins && operator == Operator::Mul;
        let range = if is_square { ranges[0].square() } else { Range::image(operator, ranges) };
        Self(Repr::Enclosure(Enclosure::new(range, defined && Range::is_in_domain(operator, ranges), epoch)))
    }

    /// Whether joining `other` is sure to change nothing, which is the usual outcome.
    #[inline(always)]
    pub(crate) fn implies(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (_, Repr::Enclosure(other)) => self.enclosure().implies(other) & !self.is_impossible(),
            (Repr::Declared(own), Repr::Declared(other)) => own == other,
            _ => false,
        }
    }

    /// Adds what `other` knows of the value, and says whether anything changed. Of two constants, this one stays.
    pub(crate) fn absorb(&mut self, other: &Self) -> bool {
        let (own, mut offered) = (*self.enclosure(), *other.enclosure());
        if own.is_retracted || offered.is_retracted {
            let learns = self.adopt_constant(other);
            self.retract(own.epoch.max(offered.epoch));
            return learns || *self.enclosure() != own;
        }
        let order = offered.epoch.cmp(&own.epoch);
        match order {
            Ordering::Equal => {}
            // The facts of the earlier epoch may rest on what was retracted, so only their constant is believed.
            Ordering::Less => offered = Enclosure::of_constant(other.constant()),
            Ordering::Greater => self.start_epoch(offered.epoch),
        }
        let narrows = self.enclosure_mut().narrow(&offered, other.constant().is_some());
        self.adopt_constant(other) | narrows | order.is_gt()
    }

    /// Forgets the range and the definedness, as far as the constant does not give them.
    fn start_epoch(&mut self, epoch: u32) {
        let mut kept = Enclosure::of_constant(self.constant());
        kept.epoch = epoch;
        *self.enclosure_mut() = kept;
    }

    /// Drops all but the constant. `epoch` marks the facts that are made from these from now on.
    pub(crate) fn retract(&mut self, epoch: u32) {
        self.start_epoch(epoch);
        self.enclosure_mut().is_retracted = true;
    }

    /// Takes the constant of `other` if this has none, and says whether it did.
    #[inline]
    pub(crate) fn adopt_constant(&mut self, other: &Self) -> bool {
        let learns = self.constant().is_none() && other.constant().is_some();
        if learns {
            let all = self.all_mut();
            all.leaf = other.leaf().cloned();
            all.enclosure.is_defined = true;
        }
        learns
    }

    /// Takes the symbol of `other` if this has no constant and no lesser symbol, and says whether it did.
    #[inline]
    pub(crate) fn adopt_symbol(&mut self, other: &Self) -> bool {
        let learns = match (self.leaf(), other.leaf()) {
            (None, Some(Math::Symbol(_))) => true,
            (Some(Math::Symbol(own)), Some(Math::Symbol(other))) => other < own,
            _ => false,
        };
        if learns {
            self.all_mut().leaf = other.leaf().cloned();
        }
        learns
    }

    /// Whether these facts can hold at no point.
    #[inline]
    pub(crate) fn is_impossible(&self) -> bool {
        self.enclosure().is_impossible()
    }

    /// A [declared](Self::declared) fact as a machine integer.
    #[inline(always)]
    pub(crate) fn declared_small(&self, fact: usize) -> Small {
        match &self.0 {
            Repr::Declared(few) => few.small(fact),
            Repr::Enclosure(_) => Small::NONE,
            Repr::All(all) => all.declared.get(fact).map_or(Small::NONE, Small::of_value),
        }
    }

    /// Gives a declared fact a value.
    pub(crate) fn declare(&mut self, fact: usize, value: Value) {
        if matches!(&self.0, Repr::Enclosure(enclosure) if *enclosure == Enclosure::NONE) {
            self.0 = Repr::Declared(FewDeclared::NONE);
        }
        if let Repr::Declared(few) = &mut self.0
            && few.try_set(fact, &value)
        {
            return;
        }
        self.all_mut().declared.set(fact, value);
    }

    /// Some declared facts, and nothing else.
    pub(crate) fn of_declared(few: FewDeclared) -> Self {
        Self(Repr::Declared(few))
    }

    /// How often the known value of a declared fact has changed.
    pub(crate) fn declared_changes(&mut self) -> &mut u16 {
        match self {
            Self(Repr::Declared(few)) => &mut few.changes,
            _ => &mut self.all_mut().declared.changes,
        }
    }
}
