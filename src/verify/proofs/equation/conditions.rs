//! The order in which conditions are tried as true and as false. Any order is sound, but a poor one takes long.

use eqsat_engine::TermBuilder;

use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// How a node is reached from the sides and the assumptions.
#[derive(Clone, Copy)]
struct Reach {
    /// The fewest operators above it. A nest of one connective counts once, and `not` does not count.
    depth: usize,
    /// Whether it is in the left side, and whether in the right.
    is_in_side: [bool; 2],
    /// Whether an operator uses it as a condition, which is the only sign that a name is one.
    is_tested: bool,
}

/// The conditions in the `sides` and in the assumed `truths`, the outermost first.
///
/// A connective is listed only if both sides have it. It is then decided as a whole, and the cases of its operands do
/// not multiply those of the rest.
pub(super) fn conditions_in_order(
    terms: &TermBuilder<Math>,
    sides: [usize; 2],
    truths: &[usize],
) -> Vec<usize> {
    let unreached = Reach { depth: usize::MAX, is_in_side: [false; 2], is_tested: false };
    let mut reach = vec![unreached; terms.node_count()];
    for &root in sides.iter().chain(truths) {
        reach[root].depth = 0;
    }
    for (side, root) in sides.into_iter().enumerate() {
        reach[root].is_in_side[side] = true;
    }

    let mut conditions = Vec::new();
    for node in (0..terms.node_count()).rev() {
        let (own, operator) = (reach[node], terms.op(node).as_operator());
        if own.depth == unreached.depth {
            continue;
        }
        let is_connective = operator.is_some_and(Operator::is_connective);
        let is_listed = match operator {
            _ if is_connective => own.is_in_side == [true; 2],
            Some(operator) => operator.is_condition(),
            None => own.is_tested,
        };
        if is_listed {
            conditions.push(node);
        }
        for (place, &child) in terms.children(node).iter().enumerate() {
            let is_level = operator == Some(Not) || (is_connective && terms.op(child) == terms.op(node));
            let child = &mut reach[child];
            child.depth = child.depth.min(own.depth + usize::from(!is_level));
            child.is_in_side = [0, 1].map(|side| child.is_in_side[side] || own.is_in_side[side]);
            child.is_tested |= is_connective || (operator == Some(If) && place == 0);
        }
    }
    conditions.sort_by_key(|&node| (reach[node].depth, node));
    conditions
}
