//! Tells equal nodes apart from unequal ones by their values at random points: polynomial identity testing.
//!
//! Arithmetic is exact, modulo two random primes. The sine and cosine of an angle are a random point of the unit
//! circle, and any other function is a hash of its arguments. Two nodes with the same fingerprint are then the same
//! rational function of those unknowns, unless both points are roots of their difference. For degree `d`, the chance
//! of that is about `(d / 2^62)^2` (Schwartz and Zippel).

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::dag::{Dag, Edge, Op};
use crate::numbers::Operator::*;
use crate::numbers::Parity;
use crate::numbers::PrimeField;
use crate::numbers::Random;
use crate::numbers::Rational;
use crate::theory::Math;

/// A value in each of the two fields.
pub(super) type Fingerprint = [u64; 2];

/// Computes fingerprints. Its two fields also fix the random points, since a variable's value is a hash in each.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fingerprinter {
    pub fields: [PrimeField; 2],
}

impl Fingerprinter {
    pub fn new(random: &mut Random) -> Self {
        Self { fields: from_fn(|_| PrimeField::random(random)) }
    }

    pub fn number(&self, number: &Rational) -> Fingerprint {
        self.fields.map(|field| field.number(number))
    }

    pub fn add(&self, a: Fingerprint, b: Fingerprint) -> Fingerprint {
        from_fn(|lane| self.fields[lane].add(a[lane], b[lane]))
    }

    pub fn mul(&self, a: Fingerprint, b: Fingerprint) -> Fingerprint {
        from_fn(|lane| self.fields[lane].mul(a[lane], b[lane]))
    }

    fn inverse(&self, a: Fingerprint) -> Fingerprint {
        from_fn(|lane| self.fields[lane].inverse(a[lane]))
    }

    pub fn negated_if(&self, a: Fingerprint, negated: bool) -> Fingerprint {
        from_fn(|lane| self.fields[lane].negated_if(a[lane], negated))
    }

    /// A fingerprint that `a` and `-a` have in common, and whether it is the latter.
    pub fn magnitude(&self, a: Fingerprint) -> (Fingerprint, bool) {
        let negation = self.negated_if(a, true);
        (a.min(negation), negation < a)
    }

    pub fn of_edge(&self, edge: Edge, values: &[Fingerprint]) -> Fingerprint {
        self.negated_if(values[edge.node()], edge.is_negated())
    }

    /// The fingerprint of each node.
    pub fn values(&self, dag: &Dag) -> Vec<Fingerprint> {
        let mut values = Vec::with_capacity(dag.len());
        for (_, op, arguments) in dag.nodes() {
            values.push(self.of_node(op, arguments, &values));
        }
        values
    }

    /// The fingerprint of a node, given those of the nodes before it.
    pub fn of_node(&self, op: &Op, arguments: &[Edge], values: &[Fingerprint]) -> Fingerprint {
        let argument = |position: usize| self.of_edge(arguments[position], values);
        match (&op.math, op.operator(), op.parity()) {
            (Math::Number(number), ..) => self.number(number),
            (_, Some(Add), _) => self.add(argument(0), argument(1)),
            (_, Some(Mul), _) => self.mul(argument(0), argument(1)),
            (_, Some(Div), _) => self.mul(argument(0), self.inverse(argument(1))),
            (_, Some(Cos), _) => self.cosine_and_sine(argument(0))[0],
            (_, Some(Sin), _) => self.cosine_and_sine(argument(0))[1],
            (.., Some(parity)) => {
                let (magnitude, negated) = self.magnitude(argument(0));
                self.negated_if(self.unknown(op, [magnitude].into_iter()), parity == Parity::Odd && negated)
            }
            // These are kept, and so are unknown functions but for the symmetries that `Dag::push` uses.
            (Math::Operator(Add), ..) => {
                let [(a, a_negated), (b, b_negated)] =
                    [0, 1].map(|position| self.magnitude(argument(position)));
                let (first, negated) = if a <= b { (a, a_negated) } else { (b, b_negated) };
                let second = self.negated_if(a.max(b), a_negated != b_negated);
                self.negated_if(self.unknown(op, [first, second].into_iter()), negated)
            }
            (Math::Operator(operator @ (Mul | Div)), ..) => {
                let [(a, a_negated), (b, b_negated)] =
                    [0, 1].map(|position| self.magnitude(argument(position)));
                let operands = if *operator == Mul { [a.min(b), a.max(b)] } else { [a, b] };
                self.negated_if(self.unknown(op, operands.into_iter()), a_negated != b_negated)
            }
            // A variable, or a function that is treated as unknown.
            _ => self.unknown(op, (0..arguments.len()).map(argument)),
        }
    }

    /// A point of the unit circle that depends only on the angle, and is mirrored when the angle is negated.
    pub fn cosine_and_sine(&self, angle: Fingerprint) -> [Fingerprint; 2] {
        let (magnitude, negated) = self.magnitude(angle);
        // The tangent of half the angle gives both. In these fields `1 + t^2` is never zero.
        let t = if angle == [0; 2] { angle } else { self.unknown(&"half-tangent", [magnitude].into_iter()) };
        let (one, square) = (self.fields.map(|field| field.one()), self.mul(t, t));
        let scale = self.inverse(self.add(one, square));
        let above = [self.add(one, self.negated_if(square, true)), self.negated_if(self.add(t, t), negated)];
        above.map(|above| self.mul(above, scale))
    }

    /// The value of a function about which nothing is known.
    pub fn unknown(
        &self,
        name: &impl std::hash::Hash,
        arguments: impl Iterator<Item = Fingerprint>,
    ) -> Fingerprint {
        let mix = |state: Fingerprint, argument: Fingerprint| -> Fingerprint {
            from_fn(|lane| self.fields[lane].scramble(state[lane].rotate_left(32) ^ argument[lane]))
        };
        let named = from_fn(|lane| {
            self.fields[lane].scramble(Random::seeded_by(&(self.fields[lane].one(), name)).next())
        });
        arguments.fold(named, mix)
    }

    /// Whether two programs have the same outputs.
    pub fn agree(&self, a: &Dag, b: &Dag) -> bool {
        let outputs = |dag: &Dag| {
            let values = self.values(dag);
            dag.roots.iter().map(|&root| self.of_edge(root, &values)).collect::<Vec<_>>()
        };
        outputs(a) == outputs(b)
    }
}

/// Finds an edge by its fingerprint.
pub(super) struct ByValue {
    fingerprinter: Fingerprinter,
    edges: FxHashMap<Fingerprint, Edge>,
}

impl ByValue {
    pub fn new(fingerprinter: Fingerprinter) -> Self {
        Self { fingerprinter, edges: FxHashMap::default() }
    }

    pub fn get(&self, value: Fingerprint) -> Option<Edge> {
        let (magnitude, negated) = self.fingerprinter.magnitude(value);
        Some(self.edges.get(&magnitude)?.negated_if(negated))
    }

    /// The edge that has this value: `edge`, unless another came first.
    pub fn get_or_insert(&mut self, value: Fingerprint, edge: Edge) -> Edge {
        let (magnitude, negated) = self.fingerprinter.magnitude(value);
        self.edges.entry(magnitude).or_insert(edge.negated_if(negated)).negated_if(negated)
    }
}
