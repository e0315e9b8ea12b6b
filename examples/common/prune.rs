//! Keeps rules away from classes whose value is known.

use eqsat::{Analysis, EGraph, Language};

/// Hides all but the leaves of each constant class. No other form of it can be better, and through them
/// associativity and distributivity would generate constants without end.
pub fn prune_constants<L: Language, A: Analysis<L>>(egraph: &mut EGraph<L, A>) {
    egraph.prune(|egraph, node| {
        !node.children.is_empty() && egraph.analysis.constant(egraph.data(node.class)).is_some()
    });
}
