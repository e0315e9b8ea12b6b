//! Decides a condition from others that are known to hold or to fail.

use eqsat_engine::Term;

use super::Conditions;
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// The most cases into which alternatives are split. Further alternatives are ignored.
const MAX_CASES: usize = 16;

/// That a condition holds, or that it fails. The condition has a value everywhere.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Claim {
    pub(super) node: usize,
    pub(super) holds: bool,
}

impl Claim {
    fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }
}

/// What some claims say about a condition.
enum Implication {
    Always(bool),
    /// The claims are right at no point.
    Impossible,
}

impl Conditions<'_> {
    /// The truth of a condition with no connective, if it is the same wherever the `context` is right.
    pub(super) fn decide(&mut self, node: usize, context: &[Claim]) -> Option<bool> {
        let mut shared = None;
        for case in self.cases(self.related(node, context)?)? {
            let Implication::Always(truth) = self.implication(node, &case)? else { continue };
            if shared == Some(!truth) {
                return None;
            }
            shared = Some(truth);
        }
        // Where no case is possible, either answer is right.
        Some(shared.unwrap_or(false))
    }

    /// The claims that have a name in common with a node, or with another such claim.
    fn related(&self, node: usize, context: &[Claim]) -> Option<Vec<Claim>> {
        let names_of = |claim: &Claim| self.summaries[claim.node].names;
        let mut names = self.summaries[node].names;
        loop {
            self.subdomain.copies.spend(context.len())?;
            let related: Vec<Claim> =
                context.iter().copied().filter(|it| names_of(it) & names != 0).collect();
            let more = related.iter().fold(names, |names, claim| names | names_of(claim));
            if more == names {
                return Some(related);
            }
            names = more;
        }
    }

    /// The disjunctive normal form of the claims: cases, each a list of claims with no connective. Wherever the given
    /// claims are right, so are all the claims of some case.
    fn cases(&self, claims: Vec<Claim>) -> Option<Vec<Vec<Claim>>> {
        let (mut unfinished, mut cases) = (vec![(claims, Vec::new())], Vec::new());
        while let Some((mut waiting, mut case)) = unfinished.pop() {
            while let Some(claim @ Claim { node, holds }) = waiting.pop() {
                self.subdomain.copies.spend(1)?;
                let operand = |place: usize| Claim { node: self.pool.children(node)[place], holds };
                match (self.pool.op(node).as_operator(), holds) {
                    (Some(Not), _) => waiting.push(operand(0).opposite()),
                    (Some(And), true) | (Some(Or), false) => waiting.extend([operand(0), operand(1)]),
                    (Some(And | Or), _) if cases.len() + unfinished.len() + 1 >= MAX_CASES => {}
                    (Some(And | Or), _) => {
                        unfinished.push(([&waiting[..], &[operand(1)]].concat(), case.clone()));
                        waiting.push(operand(0));
                    }
                    _ => case.push(claim),
                }
            }
            cases.push(case);
        }
        Some(cases)
    }

    /// Gives `None` if the claims of the `case` are not seen to settle the condition.
    fn implication(&mut self, node: usize, case: &[Claim]) -> Option<Implication> {
        if case.iter().any(|claim| case.contains(&claim.opposite())) {
            return Some(Implication::Impossible);
        }
        if let Some(claim) = case.iter().find(|claim| claim.node == node) {
            return Some(Implication::Always(claim.holds));
        }
        let comparisons: Vec<Term<Math>> =
            case.iter().filter_map(|&claim| self.as_comparison(claim)).collect();
        if comparisons.is_empty() {
            return None;
        }
        let premises = self.subdomain.assuming(&comparisons)?;
        if premises.are_contradictory() {
            return Some(Implication::Impossible);
        }
        let [holding, failing] = [true, false].map(|holds| self.as_comparison(Claim { node, holds }));
        let (holding, failing) = (holding?, failing?);
        let inner = self.subdomain.within(&premises);
        if let Some(truth) = inner.smallest_form(&holding).and_then(|form| form.op(form.root()).as_truth()) {
            return Some(Implication::Always(truth));
        }
        // The other way round: `x^2 <= 4` does not bound `x`, but `x > 3` bounds `x^2`.
        for (denial, truth) in [(failing, true), (holding, false)] {
            if inner.assuming(&[denial])?.are_contradictory() {
                return Some(Implication::Always(truth));
            }
        }
        None
    }

    /// A claim about a comparison, as a comparison that holds.
    fn as_comparison(&mut self, Claim { node, holds }: Claim) -> Option<Term<Math>> {
        let negated = self.pool.op(node).as_operator().and_then(Operator::negated_comparison)?;
        let operands = self.pool.children(node).to_vec();
        let comparison = if holds { node } else { self.push(negated, &operands)? };
        Some(self.pool.term(comparison))
    }
}
