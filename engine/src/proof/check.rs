//! Replays a proof against rules. This uses no e-graph, and nothing of the code that builds proofs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::brief;
use super::{Proof, Reason, Step};
use crate::term::PatternOp;
use crate::{Analysis, Error, ErrorKind, Language, Pattern, Result, Rewrite, Symbol};

/// How far a step could be checked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Wrong,
    Trusted,
    Verified,
}

impl<L: Language> Proof<L> {
    /// Checks that each rewrite is an instance of a rule of its name, and that the steps fit together. The first
    /// step that fails is an error of the kind [`Unsound`](ErrorKind::Unsound).
    ///
    /// `fold` gives the constant that an operator has over some children, if any. It sees each child that is a
    /// leaf, and `None` for the others.
    ///
    /// Returns what had to be taken on trust, in order of first use: assertions, algebra and reordering (which
    /// `eqsat::math::Rules::check_proof` verifies), and rules that have a condition,
    /// a further pattern or a right side from code. The patterns of such rules are still checked, and so are the
    /// values of `where` clauses that read only constants.
    pub fn check<'r, A: Analysis<L> + 'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rewrite<L, A>>,
        fold: impl FnMut(&L, &[Option<&L>]) -> Option<L>,
    ) -> Result<Vec<Reason>> {
        self.check_or_trust(rules, fold, |_, _| false)
    }

    /// As [`check`](Self::check), but a fold that `fold` does not confirm is trusted if `needs_graph` says so of its
    /// operator and arity.
    pub fn check_or_trust<'r, A: Analysis<L> + 'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rewrite<L, A>>,
        mut fold: impl FnMut(&L, &[Option<&L>]) -> Option<L>,
        needs_graph: impl Fn(&L, usize) -> bool,
    ) -> Result<Vec<Reason>> {
        let mut rules_by_name: FxHashMap<&str, Vec<&Rewrite<L, A>>> = FxHashMap::default();
        rules.into_iter().for_each(|rule| rules_by_name.entry(rule.name()).or_default().push(rule));
        let (mut trusted, mut seen) = (Vec::new(), FxHashSet::default());
        for (number, chain) in self.chains.iter().enumerate() {
            for (before, step) in chain.transitions() {
                let (reason, backward, after) = match step {
                    Step::Rewrite { reason, backward, to } => (reason, *backward, *to),
                    Step::Congruence { children, to }
                        if self.is_congruence(before, *to, children, number) =>
                    {
                        continue;
                    }
                    Step::Congruence { to, .. } => return Err(self.wrong_step("congruence", before, *to)),
                };
                let (left, right) = if backward { (after, before) } else { (before, after) };
                let verdict = match reason {
                    Reason::Assertion(_) | Reason::Algebra | Reason::Reordering => Verdict::Trusted,
                    Reason::Fold => {
                        let may_trust = self.leaf(right).is_some()
                            && needs_graph(self.terms.op(left), self.terms.children(left).len());
                        self.judge_fold(left, right, &mut fold).max(if may_trust {
                            Verdict::Trusted
                        } else {
                            Verdict::Wrong
                        })
                    }
                    Reason::Rule(name) => {
                        let Some(named) = rules_by_name.get(name.as_str()) else {
                            let message =
                                format!("the proof uses the rule `{name}`, which is not among the rules");
                            return Err(Error::new(ErrorKind::Unsound, message));
                        };
                        named
                            .iter()
                            .map(|rule| self.judge_rule(rule, left, right))
                            .fold(Verdict::Wrong, Verdict::max)
                    }
                };
                match verdict {
                    Verdict::Wrong => return Err(self.wrong_step(&reason.to_string(), left, right)),
                    Verdict::Trusted if seen.insert(reason) => trusted.push(reason.clone()),
                    Verdict::Trusted | Verdict::Verified => {}
                }
            }
        }
        Ok(trusted)
    }

    /// Whether the chains, all earlier than the one numbered `user`, change the one term into the other.
    fn is_congruence(&self, before: usize, after: usize, chains: &[Option<usize>], user: usize) -> bool {
        let (old, new) = (self.terms.children(before), self.terms.children(after));
        let leads = |((&old, &new), chain): ((&usize, &usize), &Option<usize>)| match *chain {
            None => old == new,
            Some(chain) => chain < user && (self.chains[chain].from, self.chains[chain].to()) == (old, new),
        };
        self.terms.op(before) == self.terms.op(after)
            && old.len() == new.len()
            && old.len() == chains.len()
            && old.iter().zip(new).zip(chains).all(leads)
    }

    fn leaf(&self, term: usize) -> Option<&L> {
        self.terms.children(term).is_empty().then(|| self.terms.op(term))
    }

    fn judge_fold(
        &self,
        left: usize,
        right: usize,
        fold: &mut impl FnMut(&L, &[Option<&L>]) -> Option<L>,
    ) -> Verdict {
        let arguments: Vec<Option<&L>> =
            self.terms.children(left).iter().map(|&child| self.leaf(child)).collect();
        match fold(self.terms.op(left), &arguments) {
            Some(value) if self.leaf(right) == Some(&value) => Verdict::Verified,
            _ => Verdict::Wrong,
        }
    }

    fn judge_rule<A: Analysis<L>>(&self, rule: &Rewrite<L, A>, left: usize, right: usize) -> Verdict {
        let mut bound = FxHashMap::default();
        if !self.matches(rule.left(), left, &mut bound)
            || rule.right().is_some_and(|pattern| !self.matches(pattern, right, &mut bound))
        {
            return Verdict::Wrong;
        }
        let is_one_pattern = matches!(rule.equation.left[..], [(None, _)]);
        let has_guards = rule.conditions.len() > usize::from(rule.computation.is_some());
        let is_plain = is_one_pattern && !has_guards && rule.equalities.is_empty() && rule.right().is_some();
        self.judge_computed(rule, &bound).min(if is_plain { Verdict::Verified } else { Verdict::Trusted })
    }

    fn judge_computed<A: Analysis<L>>(
        &self,
        rule: &Rewrite<L, A>,
        bound: &FxHashMap<&Symbol, usize>,
    ) -> Verdict {
        let Some(computation) = &rule.computation else { return Verdict::Verified };
        let leaves: Vec<_> = rule.variables().iter().map(|name| self.leaf(*bound.get(name)?)).collect();
        let Some(replayed) = (computation.replay)(&leaves) else { return Verdict::Trusted };
        let agrees =
            |(name, value): (&Symbol, &L)| bound.get(name).is_none_or(|&term| self.leaf(term) == Some(value));
        let is_right = replayed.is_some_and(|values| rule.equation.computed.iter().zip(&values).all(agrees));
        if is_right { Verdict::Verified } else { Verdict::Wrong }
    }

    /// Whether a term is an instance of a pattern, whose variables are entered in `bound` or must agree with it.
    pub fn matches<'p>(
        &self,
        pattern: &'p Pattern<L>,
        term: usize,
        bound: &mut FxHashMap<&'p Symbol, usize>,
    ) -> bool {
        let pattern = pattern.term();
        let mut pairs = vec![(pattern.root(), term)];
        while let Some((node, term)) = pairs.pop() {
            let (parts, children) = (pattern.children(node), self.terms.children(term));
            match pattern.op(node) {
                PatternOp::Variable(name) if *bound.entry(name).or_insert(term) == term => {}
                PatternOp::Op(op) if op == self.terms.op(term) && parts.len() == children.len() => {
                    pairs.extend(parts.iter().copied().zip(children.iter().copied()));
                }
                _ => return false,
            }
        }
        true
    }

    fn wrong_step(&self, reason: &str, from: usize, to: usize) -> Error {
        let [from, to] = [from, to].map(|term| brief(&self.terms.build(term)));
        Error::new(ErrorKind::Unsound, format!("`{reason}` does not lead from `{from}` to `{to}`"))
    }
}
