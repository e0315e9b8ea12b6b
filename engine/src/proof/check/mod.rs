//! Replays a proof against rules. This uses no e-graph, and nothing of the code that builds proofs.

mod laws;
mod matching;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::brief;
use super::{Proof, Reason, Step};
use crate::rewrite::template::Template;
use crate::rewrite::{Action, Replay};
use crate::term::Form;
use crate::{Analysis, Error, ErrorKind, Language, Pattern, Result, Rewrite, Signature, Symbol};
use matching::{Bound, Matcher};

pub(super) use laws::Shapes;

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
    /// Returns what had to be taken on trust, in order of first use: assertions, algebra and a reordering that the
    /// rules' variadic operators do not explain (which `eqsat::math::Rules::check_proof` verifies), and rules that have a condition,
    /// a further pattern or a right side from code. The patterns of such rules are still checked, and so are the
    /// values of `where` clauses that read only constants.
    pub fn check<'r, A: Analysis<L> + 'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rewrite<L, A>>,
        fold: impl FnMut(&L, &[Option<&L>]) -> Option<L>,
    ) -> Result<Vec<Reason>> {
        let (rules, mut signature) = (Vec::from_iter(rules), Signature::default());
        rules.iter().try_for_each(|rule| signature.extend(rule.signature()))?;
        self.check_or_trust(rules, &signature, fold, |_, _| false)
    }

    /// As [`check`](Self::check), but under the laws of `signature`, and a fold that `fold` does not confirm is trusted if `needs_graph` says so of its
    /// operator and arity.
    pub fn check_or_trust<'r, A: Analysis<L> + 'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rewrite<L, A>>,
        signature: &Signature<L>,
        mut fold: impl FnMut(&L, &[Option<&L>]) -> Option<L>,
        needs_graph: impl Fn(&L, usize) -> bool,
    ) -> Result<Vec<Reason>> {
        let mut rules_by_name: FxHashMap<&str, Vec<&Rewrite<L, A>>> = FxHashMap::default();
        rules.into_iter().for_each(|rule| rules_by_name.entry(rule.name()).or_default().push(rule));
        let (mut shapes, mut templates) = (Shapes::new(&self.terms, signature), FxHashMap::default());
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
                    Reason::Reordering if shapes.are_same(left, right) => Verdict::Verified,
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
                        let templates: &Vec<_> = templates
                            .entry(name)
                            .or_insert_with(|| named.iter().map(|rule| Template::of_rule(rule)).collect());
                        let verdicts = named
                            .iter()
                            .zip(templates)
                            .map(|(rule, template)| self.judge_rule(rule, template, [left, right]));
                        verdicts.fold(Verdict::Wrong, Verdict::max)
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

    /// A step may be by the rule's two sides, or by one of its merges. Those hold only where its left side matches,
    /// which a step does not show.
    fn judge_rule<A: Analysis<L>>(
        &self,
        rule: &Rewrite<L, A>,
        template: &Template<L>,
        sides: [usize; 2],
    ) -> Verdict {
        let fit = |roots: &[usize], at_best: Verdict| {
            let slots = rule.all_variables().names().len();
            let mut matcher = Matcher::new(template, slots, roots, &self.terms, &sides);
            let mut verdict = Verdict::Wrong;
            while verdict < at_best
                && let Some(bound) = matcher.next()
            {
                verdict = verdict.max(self.judge_computed(rule, &bound).min(at_best));
            }
            if matcher.gave_up() { verdict.max(Verdict::Trusted) } else { verdict }
        };
        let is_one_pattern = matches!(rule.equation.left[..], [(None, _)]);
        let has_guards = rule.conditions.len() > usize::from(rule.computation.is_some());
        let is_plain = is_one_pattern && !has_guards && rule.equalities.is_empty();
        let (left, right) = (template.roots.left[0].1, template.roots.right);
        let by_sides = match right {
            Some(right) => fit(&[left, right], if is_plain { Verdict::Verified } else { Verdict::Trusted }),
            None if rule.is_dynamic() => fit(&[left], Verdict::Trusted),
            None => Verdict::Wrong,
        };
        let by_action = |action: &Action<usize>| match action {
            Action::Merge(roots) => fit(roots, Verdict::Trusted),
            Action::Add(_) => Verdict::Wrong,
        };
        template.roots.actions.iter().map(by_action).fold(by_sides, Verdict::max)
    }

    fn judge_computed<A: Analysis<L>>(&self, rule: &Rewrite<L, A>, bound: &Bound) -> Verdict {
        let Some(computation) = &rule.computation else { return Verdict::Verified };
        let (matched, computed) = bound.split_at(rule.all_variables().matched_count());
        let leaves_of = |terms: &[Option<usize>]| Vec::from_iter(terms.iter().map(|&term| self.leaf(term?)));
        // A run that the step does not show has no known length, so nothing can be computed from it.
        let is_shown =
            |(slot, terms): (usize, &Option<_>)| terms.is_some() || !rule.all_variables().role(slot).is_run();
        if !matched.iter().enumerate().all(is_shown) {
            return Verdict::Trusted;
        }
        let leaves: Vec<_> =
            matched.iter().map(|terms| leaves_of(terms.as_deref().unwrap_or(&[None]))).collect();
        let values = match (computation.replay)(&leaves) {
            Replay::Gives(values) => values,
            Replay::NoValue => return Verdict::Wrong,
            Replay::CannotTell => return Verdict::Trusted,
        };
        // A computed name may stand as an operator, and then its term is no leaf.
        let is_value = |term: &Option<usize>, value: &L| {
            term.is_none_or(|term| match self.terms.children(term).len() {
                0 => self.terms.op(term) == value,
                arity => value.with_arity(arity).as_ref() == Some(self.terms.op(term)),
            })
        };
        let agrees = |(terms, values): (&Option<Vec<Option<usize>>>, &Vec<L>)| {
            terms.as_ref().is_none_or(|terms| {
                terms.len() == values.len()
                    && terms.iter().zip(values).all(|(term, value)| is_value(term, value))
            })
        };
        if computed.iter().zip(&values).all(agrees) { Verdict::Verified } else { Verdict::Wrong }
    }

    /// Whether a term is an instance of a plain pattern, whose variables are entered in `bound` or must agree with it.
    pub fn matches<'p>(
        &self,
        pattern: &'p Pattern<L>,
        term: usize,
        bound: &mut FxHashMap<&'p Symbol, usize>,
    ) -> bool {
        let mut pairs = vec![(pattern.term().root(), term)];
        while let Some((node, term)) = pairs.pop() {
            let (parts, children) = (pattern.term().children(node), self.terms.children(term));
            match pattern.form(node) {
                Form::Variable(name) if *bound.entry(name).or_insert(term) == term => {}
                Form::Op(op) if op == self.terms.op(term) && parts.len() == children.len() => {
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
