//! How far each of the simplifier's runs may go where the caller sets no limit.

use eqsat_engine::run::BackoffSettings;
use eqsat_engine::{EGraph, Limits};

use crate::numbers::Rational;
use crate::theory::{Math, MathAnalysis, Rules};

/// The rounds with the built-in rules. Few inputs still gain in the last.
pub(super) const ROUNDS: usize = 6;
/// The iterations of one run. A longer chain of rewrites is found sooner by the next round, which starts without the
/// forms that led nowhere.
const ITERATIONS: usize = 8;
/// The iterations of one run where the algebra leads, since it does what long chains of rewrites would. Twice as many
/// make results under 0.1% smaller.
const ITERATIONS_AFTER_ALGEBRA: usize = 4;
/// The nodes that the rules may add for each term, however small. Five times as many, here and for each node, would
/// make typical results about 0.5% smaller.
const NODES_FOR_EACH_TERM: usize = 200;
/// The further nodes that the rules may add for each node that the terms and their forms start with.
const NODES_FOR_EACH_NODE: usize = 20;
/// The matches for each term, beyond one for each node, at which backoff bans a rule. It is low enough that the rules
/// which regroup sums and products leave room for the others in so small a graph.
const MATCHES_FOR_EACH_TERM: usize = 60;
/// The iterations for which a rule is first banned.
const BAN_LENGTH: usize = 2;
/// The most nodes that [`NODES_FOR_EACH_NODE`] may come to, which keeps the time linear in the size of the input.
const MAX_GROWTH: usize = 50_000;
/// Folding slows down as numbers get longer. So the nodes that the input's size earns are halved if its longest number
/// has this many bits, divided by three if it has twice as many, and so on.
const BITS_FOR_FEWER_NODES: u64 = 128;
/// The nodes that the caller's rules may add by themselves: room to unfold a recursive definition, and few enough
/// that rules which never saturate cost some milliseconds.
const NODES_FOR_OWN_RULES: usize = 10_000;

/// The limits and the scheduler's settings for one run. Any that the caller sets take their place.
pub(super) struct Allowance {
    pub(super) limits: Limits,
    pub(super) backoff: BackoffSettings,
}

impl Allowance {
    /// For rules of which nothing is known: the engine's defaults, but no clock, so that results do not depend on
    /// the machine.
    pub(super) fn general(rules: &Rules) -> Self {
        Self { limits: rules.default_limits().with_time(None), backoff: BackoffSettings::default() }
    }

    /// For the caller's rules, before the built-in ones join them.
    pub(super) fn head_start(rules: &Rules, egraph: &EGraph<Math, MathAnalysis>) -> Self {
        let general = Self::general(rules);
        Self { limits: general.limits.with_nodes(egraph.node_count() + NODES_FOR_OWN_RULES), ..general }
    }

    /// For the built-in rules on a graph of `terms` terms, in which `assumed` nodes belong to the assumptions.
    pub(super) fn tuned(
        egraph: &EGraph<Math, MathAnalysis>,
        terms: usize,
        assumed: usize,
        after_algebra: bool,
    ) -> Self {
        let nodes = egraph.node_count();
        let longest_bits =
            egraph.leaves().filter_map(|node| node.op.as_number()).map(Rational::bits).max().unwrap_or(0);
        let earned = (NODES_FOR_EACH_NODE * nodes.saturating_sub(assumed)).min(MAX_GROWTH);
        let growth =
            NODES_FOR_EACH_TERM * terms + earned / (1 + longest_bits / BITS_FOR_FEWER_NODES) as usize;
        Self {
            limits: Limits::NONE
                .with_iterations(if after_algebra { ITERATIONS_AFTER_ALGEBRA } else { ITERATIONS })
                .with_nodes(nodes + growth),
            backoff: BackoffSettings {
                match_limit: MATCHES_FOR_EACH_TERM * terms + nodes,
                ban_length: BAN_LENGTH,
            },
        }
    }
}
