//! Decides whether two terms differ only in the order and grouping of operands, or in how many an operator is given.
//!
//! This is equality modulo associativity and commutativity. Each nest of sums, products or the like is flattened to a
//! multiset of operands. Subterms are then numbered from the leaves up, so that equal numbers mean the same *shape*.

use std::collections::BTreeMap;

use eqsat_engine::Term;
use rustc_hash::FxHashMap;

use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::{Math, variadic};

/// Flattening visits a shared sum once for each use. This many visits for each node bound the work.
const VISITS_FOR_EACH_NODE: usize = 64;

#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Operand {
    /// The number of its shape.
    shape: usize,
    is_subtracted: bool,
    /// How often it occurs. Shared subterms can make this exponential in the number of nodes.
    count: Rational,
}

impl Operand {
    fn once(shape: usize) -> Self {
        Self { shape, is_subtracted: false, count: Rational::ONE }
    }
}

/// A node or a shape, and whether it is subtracted.
type Signed = (usize, bool);
/// A number for each distinct operator over a list of operands.
type Shapes = FxHashMap<(Math, Vec<Operand>), usize>;

/// Whether two terms have the same shape. Terms that take too long to flatten count as different.
pub(crate) fn is_reordering(a: &Term<Math>, b: &Term<Math>) -> bool {
    let mut shapes = Shapes::default();
    let [a, b] = [a, b].map(|term| {
        let spelled = variadic::spell_out_except(term, |_, _| false, false).ok()?;
        shape(spelled.as_ref().unwrap_or(term), &mut shapes)
    });
    a.is_some() && a == b
}

/// The associative and commutative operator that a node is a use of.
fn family(op: &Math) -> Option<Operator> {
    match op.as_operator()? {
        Add | Sub | Neg => Some(Add),
        associative @ (Mul | Fmin | Fmax | And | Or) => Some(associative),
        _ => None,
    }
}

/// The number of a term's shape, or `None` if flattening takes too long.
fn shape(term: &Term<Math>, shapes: &mut Shapes) -> Option<usize> {
    // A node that is only ever an inner part of a nest of its own family needs no shape.
    let mut is_whole = vec![false; term.node_count()];
    is_whole[term.root()] = true;
    for (op, children) in term.nodes() {
        let is_operand = |child| family(op).is_none() || family(op) != family(term.op(child));
        for &child in children {
            is_whole[child] |= is_operand(child);
        }
    }
    let mut numbers = vec![0; term.node_count()];
    let mut visits = VISITS_FOR_EACH_NODE * term.node_count();
    for (node, (op, children)) in term.nodes().enumerate().filter(|&(node, _)| is_whole[node]) {
        let key = if let Some(family) = family(op) {
            (family.into(), flattened(term, node, &numbers, &mut visits)?)
        } else {
            let mut operands: Vec<Operand> =
                children.iter().map(|&child| Operand::once(numbers[child])).collect();
            if matches!(op.as_operator(), Some(Hypot | Equal | NotEqual)) {
                operands.sort();
            }
            (op.clone(), operands)
        };
        let next = shapes.len();
        numbers[node] = match key.1[..] {
            // A nest that comes to one operand, as `(neg (neg x))` does, is that operand.
            [Operand { shape, is_subtracted: false, count: Rational::ONE }] if family(op).is_some() => shape,
            _ => *shapes.entry(key).or_insert(next),
        };
    }
    numbers.last().copied()
}

/// The operands of the nest of one family that starts at `root`. Nothing cancels, as an operand may have no value.
/// `numbers` has the shapes of the earlier nodes, and `visits` is counted down.
fn flattened(term: &Term<Math>, root: usize, numbers: &[usize], visits: &mut usize) -> Option<Vec<Operand>> {
    let mut waiting = BTreeMap::from([((root, false), Rational::ONE)]);
    let mut operands = BTreeMap::new();
    let add = |counts: &mut BTreeMap<Signed, Rational>, key, count: &Rational| {
        let total = counts.entry(key).or_insert(Rational::ZERO);
        *total = total.checked_add(count)?;
        Some(())
    };
    while let Some(((node, is_subtracted), count)) = waiting.pop_last() {
        *visits = visits.checked_sub(1)?;
        if family(term.op(node)) != family(term.op(root)) {
            add(&mut operands, (numbers[node], is_subtracted), &count)?;
            continue;
        }
        for (place, &child) in term.children(node).iter().enumerate() {
            let flips = matches!((term.op(node).as_operator(), place), (Some(Sub), 1) | (Some(Neg), _));
            add(&mut waiting, (child, is_subtracted != flips), &count)?;
        }
    }
    Some(
        operands
            .into_iter()
            .map(|((shape, is_subtracted), count)| Operand { shape, is_subtracted, count })
            .collect(),
    )
}
