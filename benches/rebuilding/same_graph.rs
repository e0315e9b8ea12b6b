//! Whether two e-graphs differ only in their ids.

use std::collections::HashSet;

use eqsat::{Analysis, EGraph, Id, Language};

/// Whether some one-to-one map of classes takes the nodes of `a` to those of `b`. Both must be rebuilt.
pub fn are_the_same<L: Language, A: Analysis<L>>(a: &EGraph<L, A>, b: &EGraph<L, A>) -> bool {
    let mut images: Vec<Option<Id>> = vec![None; a.id_limit()];
    let mut waiting: Vec<_> = a.all_nodes().collect();
    // Each class has a finite term, so each pass maps some node.
    while !waiting.is_empty() {
        for node in std::mem::take(&mut waiting) {
            let Some(children) =
                node.children.iter().map(|child| images[child.index()]).collect::<Option<Vec<_>>>()
            else {
                waiting.push(node);
                continue;
            };
            let Some(image) = b.lookup(node.op, &children) else { return false };
            if *images[node.class.index()].get_or_insert(image) != image {
                return false;
            }
        }
    }
    let distinct: HashSet<&Id> = images.iter().flatten().collect();
    distinct.len() == a.class_count()
        && (a.node_count(), a.class_count()) == (b.node_count(), b.class_count())
}
