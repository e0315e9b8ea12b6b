//! What this release added to `eqsat::export`.

use eqsat::export::NodeCosts;

methods! {
    impl NodeCosts {
        fn has_negative(this: &NodeCosts) -> bool;
    }
}
