//! The distinct rewrites of a proof, in the order in which it first needs them.

use eqsat_engine::Proof;
use eqsat_engine::proof::{Reason, Step};
use rustc_hash::FxHashSet;

use crate::theory::Math;

/// One use of a reason. Terms are numbered as in [`Proof::terms`].
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub(super) reason: &'a Reason,
    /// Whether the reason is used from its right side to its left.
    pub(super) backward: bool,
    pub(super) before: usize,
    pub(super) after: usize,
    /// How many terms of the main chain come before this rewrite. The earlier rewrites alone show that those terms
    /// have values wherever the input has one, so relying on that here is not circular.
    pub(super) reached: usize,
}

impl Use<'_> {
    /// The terms that stand for the left and the right side of the reason.
    pub(super) fn sides(&self) -> [usize; 2] {
        if self.backward { [self.after, self.before] } else { [self.before, self.after] }
    }
}

/// Walks the main chain, and under each congruence the chains that it cites. Each chain is entered once.
pub(super) fn rewrites(proof: &Proof<Math>) -> Vec<Use<'_>> {
    let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
    let mut is_visited = vec![false; proof.chains().len()];
    for (reached, transition) in (1..).zip(proof.main_chain().transitions()) {
        let mut waiting = vec![transition];
        while let Some((before, step)) = waiting.pop() {
            match step {
                &Step::Rewrite { ref reason, backward, to: after }
                    if seen.insert((reason, before, after)) =>
                {
                    uses.push(Use { reason, backward, before, after, reached });
                }
                Step::Rewrite { .. } => {}
                Step::Congruence { children, .. } => {
                    for &lemma in children.iter().flatten() {
                        if !is_visited[lemma] {
                            is_visited[lemma] = true;
                            waiting.extend(proof.chains()[lemma].transitions());
                        }
                    }
                }
            }
        }
    }
    uses
}
