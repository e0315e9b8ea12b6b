//! Where each node has a value, so that no output takes on the poles of another.
//!
//! Equal fingerprints say that two nodes are equal where both have a value. `y / (x * y)` equals `1 / x`, but an output
//! that has only the second must not be computed from the first, which fails at `y = 0`. So one node stands for
//! another only if its [`Domain`] covers the other's.

use std::hash::Hash;
use std::rc::Rc;

use super::context::Context;
use super::dag::{Dag, Edge};
use super::fingerprint::Fingerprint;
use crate::numbers::Operator::{Div, If, Mul};
use crate::numbers::Random;

/// A domain with more conditions gets one name that stands for them all, which bounds time and memory.
const MAX_CONDITIONS: usize = 128;
/// The parts of one divisor that are taken apart. Any further ones count as single factors.
const MAX_OPENED_PARTS: usize = 64;

/// A set of points, as the sorted names of the conditions that hold there: that a value is not zero, or that a call
/// has a value. The default has no condition, and is everywhere.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Domain(Option<Rc<[u64]>>);

/// A divisor, or a part of one.
pub(super) struct Divisor<'a> {
    /// The magnitude of its value in the first field.
    pub name: u64,
    /// If they are known, the nodes of which one must be zero for this one to be. A number has none.
    pub factors: Option<&'a [Edge]>,
}

impl Domain {
    fn new(mut conditions: Vec<u64>) -> Self {
        conditions.sort_unstable();
        conditions.dedup();
        match conditions.len() {
            0 => Self::default(),
            1..=MAX_CONDITIONS => Self(Some(conditions.into())),
            _ => Self::named(&conditions),
        }
    }

    /// A domain of one condition, which is the same only for an equal `description`.
    fn named(description: &impl Hash) -> Self {
        Self::new(vec![Random::seeded_by(description).next()])
    }

    /// Where `divisor` is not zero, with one condition for each of its factors. `describe` tells those of a node.
    pub fn where_nonzero<'a>(divisor: Edge, describe: impl Fn(usize) -> Divisor<'a>) -> Self {
        let (mut waiting, mut names, mut opened) = (vec![divisor], Vec::new(), 0);
        while let Some(part) = waiting.pop().map(|edge| describe(edge.node())) {
            match part.factors {
                Some(factors) if opened < MAX_OPENED_PARTS => waiting.extend(factors),
                _ => names.push(part.name),
            }
            opened += 1;
        }
        Self::new(names)
    }

    fn conditions(&self) -> &[u64] {
        self.0.as_deref().unwrap_or_default()
    }

    fn has(&self, condition: &u64) -> bool {
        self.conditions().binary_search(condition).is_ok()
    }

    pub fn is_everywhere(&self) -> bool {
        self.0.is_none()
    }

    /// Whether this is known to have every point of `other`.
    pub fn covers(&self, other: &Self) -> bool {
        let is_same = std::ptr::eq(self.conditions(), other.conditions());
        is_same || self.conditions().iter().all(|condition| other.has(condition))
    }

    pub fn intersect(&self, other: &Self) -> Self {
        if self.covers(other) {
            other.clone()
        } else if other.covers(self) {
            self.clone()
        } else {
            Self::new([self.conditions(), other.conditions()].concat())
        }
    }

    /// This domain, less the conditions that are `granted`.
    pub fn given(self, granted: &Self) -> Self {
        if granted.is_everywhere() {
            return self;
        }
        Self::new(self.conditions().iter().copied().filter(|condition| !granted.has(condition)).collect())
    }
}

/// The domains of a program's nodes, among the points where at least one output has a value.
pub(super) struct Domains {
    pub of_nodes: Vec<Domain>,
    /// The conditions that every output has. No node's domain lists them.
    pub granted: Domain,
}

impl Domains {
    /// `values` are the nodes' fingerprints. Over the reals, a result has to hold only where all outputs have a value,
    /// so there every domain is everywhere.
    pub fn new(context: &Context<'_>, dag: &Dag, values: &[Fingerprint]) -> Self {
        if !context.is_for_doubles {
            return Self { of_nodes: vec![Domain::default(); dag.len()], granted: Domain::default() };
        }
        let all = Self::given(context, dag, values, Domain::default());
        let mut outputs = dag.roots.iter().map(|root| &all.of_nodes[root.node()]);
        let mut common = outputs.next().map_or(Vec::new(), |first| first.conditions().to_vec());
        outputs.for_each(|output| common.retain(|condition| output.has(condition)));
        if common.is_empty() { all } else { Self::given(context, dag, values, Domain::new(common)) }
    }

    /// The domain of each node, with the `granted` conditions left out.
    fn given(context: &Context<'_>, dag: &Dag, values: &[Fingerprint], granted: Domain) -> Self {
        let name = |node: usize| context.fingerprinter.fields[0].magnitude(values[node][0]);
        let describe = |node: usize| {
            let factors = match dag.op(node).operator() {
                Some(Mul) => Some(dag.arguments(node)),
                Some(Div) => Some(&dag.arguments(node)[..1]),
                _ => dag.op(node).math.as_number().map(|_| &[][..]),
            };
            Divisor { name: name(node), factors }
        };
        let mut domains: Vec<Domain> = Vec::with_capacity(dag.len());
        for (node, op, arguments) in dag.nodes() {
            let operands = arguments.iter().map(|argument| &domains[argument.node()]);
            let inherited = operands.clone().fold(Domain::default(), |all, next| all.intersect(next));
            let with = |own: Domain| inherited.intersect(&own.given(&granted));
            domains.push(match op.math.as_operator() {
                _ if arguments.is_empty() => Domain::default(),
                Some(operator) if operator.is_condition() => Domain::default(),
                Some(If) if inherited.is_everywhere() => Domain::default(),
                // It has a value at more points than its branches have in common, so their conditions are not its own.
                Some(If) => Domain::named(&(name(node), operands.collect::<Vec<_>>())).given(&granted),
                Some(Div) if !op.is_kept => with(Domain::where_nonzero(arguments[1], describe)),
                Some(operator) if operator.is_total() => inherited,
                // Treated as an unknown function, which may lack a value anywhere.
                _ => with(Domain::named(&name(node))),
            });
        }
        Self { of_nodes: domains, granted }
    }
}

/// A fingerprint of a value and a domain together. Like the value's own, it changes its sign with the value.
pub(super) fn identity(context: &Context<'_>, value: Fingerprint, domain: &Domain) -> Fingerprint {
    if domain.is_everywhere() {
        return value;
    }
    context.fingerprinter.mul(value, context.fingerprinter.unknown(domain, std::iter::empty()))
}

/// The [`identity`] of each node. Nodes with the same one may stand for each other, also across programs.
pub(super) fn identities(context: &Context<'_>, dag: &Dag) -> Vec<Fingerprint> {
    let values = context.fingerprinter.values(dag);
    let domains = Domains::new(context, dag, &values).of_nodes;
    values.iter().zip(&domains).map(|(&value, domain)| identity(context, value, domain)).collect()
}
