//! Writes a comparison of maxima and minima as plain comparisons, joined by `and` and `or`.
//!
//! `max(a, b) + 1 > c` holds exactly where `a + 1 > c` or `b + 1 > c` does. The same goes for any comparison that can
//! turn only one way as the extreme grows.

use rustc_hash::FxHashSet;

use crate::algebra::pool::Pool;
use crate::numbers::Budget;
use crate::numbers::Operator::{self, *};

/// A node that was reached from the comparison.
#[derive(Clone, Copy)]
struct MonotoneVisit {
    node: usize,
    /// Whether a greater value of the node favours the comparison.
    is_rising: bool,
    /// The comparison itself has none.
    parent: Option<ParentLink>,
}

/// How a node was reached.
#[derive(Clone, Copy)]
struct ParentLink {
    /// The parent's index in the list of visits.
    visit: usize,
    /// The node's place among the parent's children.
    place: usize,
}

/// `And` or `Or`, and the two comparisons that it must join to replace `comparison`. In each, one operand of an
/// extreme stands for that extreme. Gives `None` if the comparison has no such extreme.
pub(super) fn split_at_extreme(
    pool: &mut Pool,
    comparison: usize,
    budget: &Budget,
) -> Option<(Operator, [usize; 2])> {
    // A breadth-first search, through the operators that are monotone in the child that it follows.
    let mut visits = vec![MonotoneVisit { node: comparison, is_rising: true, parent: None }];
    let (mut seen, mut current) = (FxHashSet::default(), 0);
    while let Some(&MonotoneVisit { node, is_rising, .. }) = visits.get(current) {
        budget.spend(1)?;
        if let (Some(extreme @ (Fmax | Fmin)), &[a, b]) = (pool.op(node).as_operator(), pool.children(node)) {
            let [with_a, with_b] = [a, b].map(|operand| replaced(pool, &visits, current, operand));
            let connective = if (extreme == Fmax) == is_rising { Or } else { And };
            return Some((connective, [with_a?, with_b?]));
        }
        for (place, &child) in pool.children(node).iter().enumerate() {
            if let Some(rises) = rises_with_child(pool, node, place)
                && seen.insert(child)
            {
                let parent = Some(ParentLink { visit: current, place });
                visits.push(MonotoneVisit { node: child, is_rising: is_rising == rises, parent });
            }
        }
        current += 1;
    }
    None
}

/// Whether a node rises or falls as one child grows, if it keeps to one direction. A comparison rises from false to
/// true.
fn rises_with_child(pool: &Pool, node: usize, place: usize) -> Option<bool> {
    let other_is_positive = || Some(pool.op(pool.children(node)[1 - place]).as_number()?.is_positive());
    match (pool.op(node).as_operator()?, place) {
        (Add, _) => Some(true),
        (Neg, _) => Some(false),
        (Sub | Greater | GreaterEqual, _) => Some(place == 0),
        (Less | LessEqual, _) => Some(place == 1),
        (Mul, _) | (Div, 0) => other_is_positive(),
        // Any other operator counts as an unknown function, with no direction.
        _ => None,
    }
}

/// The comparison, with `replacement` for the node of one visit.
fn replaced(
    pool: &mut Pool,
    visits: &[MonotoneVisit],
    mut visit: usize,
    mut replacement: usize,
) -> Option<usize> {
    while let Some(ParentLink { visit: parent, place }) = visits[visit].parent {
        let node = visits[parent].node;
        let mut children = pool.children(node).to_vec();
        children[place] = replacement;
        replacement = pool.push(pool.op(node).clone(), &children)?;
        visit = parent;
    }
    Some(replacement)
}
