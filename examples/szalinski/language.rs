//! The operators of flat models, and of the programs that they turn into.

use std::fmt;
use std::sync::Arc;

use eqsat::{Atom, Literal, Symbol, Term, define_language};

define_language! {
    /// Without children, a transform or a boolean operator names itself as an argument of `Fold` or `Map2`.
    pub enum Cad {
        Cube = "Cube",
        Sphere = "Sphere",
        Cylinder = "Cylinder",
        Hexagon = "Hexagon",
        Pentagon = "Pentagon",
        Empty = "Empty",
        Hull = "Hull" / 1,
        Translate = "Translate" / _,
        Rotate = "Rotate" / _,
        Scale = "Scale" / _,
        Union = "Union" / _,
        Inter = "Inter" / _,
        Diff = "Diff" / _,

        Vector = "Vector" / 3,
        Add = "+" / 2,
        Subtract = "-" / 2,
        Multiply = "*" / 2,
        Divide = "/" / 2,
        Sin = "sin" / 1,
        Cos = "cos" / 1,

        List = "List" / _,
        Repeat = "Repeat" / 2,
        /// Over `Loops` and a body.
        Tabulate = "Tabulate" / 2,
        /// Over an index and its count for each loop, outermost first.
        Loops = "Loops" / _,
        Map2 = "Map2" / 3,
        /// Over one list of lists.
        Concat = "Concat" / 1,
        Fold = "Fold" / 2,

        /// Reorders a list by a permutation. It lives only in the e-graph, as does its inverse.
        Sort = "Sort" / 2,
        Unsort = "Unsort" / 2,

        Number(Number),
        Permutation(Permutation),
        Index(Symbol),
    }
}

/// The value of a `Vector`.
pub type Point = [f64; 3];

/// The operators over a vector and a solid.
pub const TRANSFORMS: [Cad; 3] = [Cad::Translate, Cad::Rotate, Cad::Scale];

impl Cad {
    /// The literal for a value, unless that is infinite or NaN.
    pub fn number(value: f64) -> Option<Self> {
        Number::new(value).map(Self::Number)
    }

    /// For a transform, the coordinate of the vector with which it does nothing.
    pub fn neutral(&self) -> Option<f64> {
        match self {
            Self::Translate | Self::Rotate => Some(0.0),
            Self::Scale => Some(1.0),
            _ => None,
        }
    }

    pub fn is_transform(&self) -> bool {
        self.neutral().is_some()
    }

    /// Whether the order and grouping of the operands are free.
    pub fn is_commutative(&self) -> bool {
        matches!(self, Self::Union | Self::Inter)
    }
}

/// The children of a node, where a `Union` in a `Union` or an `Inter` in an `Inter` gives way to its own.
pub fn operands(term: &Term<Cad>, node: usize) -> Vec<usize> {
    let op = term.op(node);
    let mut operands = Vec::new();
    let mut pending: Vec<usize> = term.children(node).iter().rev().copied().collect();
    while let Some(child) = pending.pop() {
        if op.is_commutative() && term.op(child) == op {
            pending.extend(term.children(child).iter().rev());
        } else {
            operands.push(child);
        }
    }
    operands
}

/// A finite number of twelve significant digits, so that 0.1 + 0.2 and 0.3 are one e-node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number(u64);

impl Number {
    pub fn new(value: f64) -> Option<Self> {
        let rounded: f64 = format!("{value:.11e}").parse().ok()?;
        // Adding zero turns -0 into 0.
        rounded.is_finite().then(|| Self((rounded + 0.0).to_bits()))
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Literal for Number {
    fn from_atom(atom: Atom<'_>) -> Option<Self> {
        Self::new(atom.text.parse().ok()?)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value() {
            value if value == 0.0 || (1e-6..1e15).contains(&value.abs()) => write!(f, "{value}"),
            value => write!(f, "{value:e}"),
        }
    }
}

/// For each place in a sorted list, the place that its item had before.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Permutation(pub Arc<[usize]>);

impl Literal for Permutation {
    /// Only solvers make permutations: no text spells one.
    fn from_atom(_: Atom<'_>) -> Option<Self> {
        None
    }
}

impl fmt::Display for Permutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.0)
    }
}
