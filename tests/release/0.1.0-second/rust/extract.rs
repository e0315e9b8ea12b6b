//! What this release added to `eqsat::extract`.

use eqsat::extract::FlatGraph;
use eqsat::{Analysis, Atom, EGraph, ENode, Id, Language, Result};

methods! {
    for[L: Language] impl FlatGraph<L> {
        fn from_json_with(json: &str, read_atom: impl Fn(Atom<'_>, usize) -> Result<L, String>) ->
            Result<FlatGraph<L>>;
        fn with_signed_costs[A: Analysis<L>](egraph: &EGraph<L, A>, roots: &[Id], cost: impl FnMut(ENode<'_,
            L>) -> Result<f64>) -> Result<FlatGraph<L>>;
    }
}
