//! Greedy extraction of common pairs: the pair of items that most lists hold becomes an item, again and again.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::dag::Edge;

/// Two items with the sign of the first taken out of both, since a list may hold a pair or its negation.
fn pair_of(a: Edge, b: Edge) -> [Edge; 2] {
    [a.unsigned(), b.negated_if(a.is_negated())]
}

/// Replaces the pairs that recur in `lists`. Each list is sorted, and holds distinct items below `item_count`, each
/// with a sign. The pair at position `n` of the result is the item `item_count + n`.
pub(super) fn extract_pairs(lists: &mut [Vec<Edge>], item_count: usize) -> Vec<[Edge; 2]> {
    // Each pair that is not yet counted, with the number of a list that holds it.
    let mut occurrences = Vec::new();
    for (list, number) in lists.iter().zip(0_u32..) {
        for (position, &b) in list.iter().enumerate() {
            occurrences.extend(list[..position].iter().map(|&a| (pair_of(a, b), number)));
        }
    }
    // For each pair that recurs, the lists that held it. A count in the queue can only be too high, and is corrected
    // when its turn comes.
    let (mut holders, mut queue) = (FxHashMap::<[Edge; 2], Vec<u32>>::default(), BinaryHeap::new());
    let mut pairs = Vec::new();
    loop {
        occurrences.sort_unstable();
        for run in occurrences.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
            queue.push((run.len(), Reverse(run[0].0)));
            holders.insert(run[0].0, run.iter().map(|&(_, list)| list).collect());
        }
        occurrences.clear();
        let Some((count, Reverse(pair))) = queue.pop() else { return pairs };
        let find = |list: &[Edge], item: Edge| list.iter().copied().find(|other| other.node() == item.node());
        let mut holding = holders.remove(&pair).unwrap_or_default();
        holding.retain(|&list| pair.iter().all(|&item| find(&lists[list as usize], item).is_some()));
        if holding.len() < count {
            // Some lists have lost an item of the pair since it was counted, so another pair may now be commoner.
            if holding.len() > 1 {
                queue.push((holding.len(), Reverse(pair)));
            }
            holders.insert(pair, holding);
            continue;
        }
        for number in holding {
            let list = &mut lists[number as usize];
            let item = Edge::to(item_count + pairs.len()).negated_if(find(list, pair[0]) != Some(pair[0]));
            list.retain(|other| pair.iter().all(|part| part.node() != other.node()));
            occurrences.extend(list.iter().map(|&other| (pair_of(other, item), number)));
            list.push(item);
        }
        pairs.push(pair);
    }
}
