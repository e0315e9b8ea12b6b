//! What this release added to `eqsat::proof`.

use eqsat::proof::{FlatStep, Reason};

use crate::api::is;

variants! {
    Reason: Algebra, Reordering
}

fn flat_step_fields<L>(value: FlatStep<L>) {
    let FlatStep { needs_value, .. } = value;
    is::<bool>(needs_value);
}
methods! {
    for[L] impl FlatStep<L> {
        fn justification(this: &FlatStep<L>) -> String;
    }
}
