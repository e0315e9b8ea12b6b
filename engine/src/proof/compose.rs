//! Makes one proof of several. The marks on rewrites that need a value are not carried over.

use super::check::Shapes;
use super::{Chain, Proof, Reason, Step};
use crate::{Error, ErrorKind, Language, Result, Signature, Term, TermBuilder};

impl<L: Language> Proof<L> {
    /// A proof of one step that nobody has checked, for tests of a checker.
    #[doc(hidden)]
    pub fn claim(
        sides: [&Term<L>; 2],
        reason: Reason,
        assumptions: &impl AsRef<[Term<L>]>,
        needs_value: bool,
    ) -> Result<Self> {
        let mut proof = Self::starting_at(sides[0], assumptions.as_ref())?;
        proof.rewrite_to(sides[1], reason)?;
        proof.needing_value.extend(needs_value.then_some((proof.main_chain().from, proof.main_chain().to())));
        Ok(proof)
    }

    /// The proof that a term equals itself, from which others go on.
    pub fn starting_at(term: &Term<L>, assumptions: &[Term<L>]) -> Result<Self> {
        let mut terms = TermBuilder::new();
        let chains = vec![Chain { from: terms.push_term(term)?, steps: Vec::new() }];
        let assumptions = Some(assumptions.to_vec());
        Ok(Self { terms, chains, rewrite_count: 0, assumptions, needing_value: Default::default() })
    }

    fn main_steps(&mut self) -> &mut Vec<Step> {
        let main = self.chains.len() - 1;
        &mut self.chains[main].steps
    }

    /// Goes on to another term, unless the proof ends there already. Two reorderings in a row become one.
    pub fn rewrite_to(&mut self, term: &Term<L>, reason: Reason) -> Result<()> {
        let to = self.terms.push_term(term)?;
        let is_repeat = |last: &mut Step| {
            reason == Reason::Reordering && matches!(last, Step::Rewrite { reason: Reason::Reordering, .. })
        };
        let removed = self.main_steps().pop_if(is_repeat).is_some();
        let is_needed = to != self.main_chain().to();
        self.main_steps().extend(is_needed.then_some(Step::Rewrite { reason, backward: false, to }));
        self.rewrite_count = self.rewrite_count.saturating_add(is_needed.into()) - u64::from(removed);
        Ok(())
    }

    /// The proof of one step that two terms are the same under the laws of their variadic operators, if they are.
    pub(super) fn by_laws(signature: &Signature<L>, from: &Term<L>, to: &Term<L>) -> Result<Option<Self>> {
        if signature.is_empty() {
            return Ok(None);
        }
        let mut proof = Self { assumptions: None, ..Self::starting_at(from, &[])? };
        proof.rewrite_to(to, Reason::Reordering)?;
        let Chain { from, .. } = *proof.main_chain();
        let are_same = Shapes::new(&proof.terms, signature).are_same(from, proof.main_chain().to());
        Ok(are_same.then_some(proof))
    }

    /// The same proof between two terms that are reorderings of its ends.
    pub(super) fn reordered_at_ends(mut self, from: &Term<L>, to: &Term<L>) -> Result<Self> {
        self.rewrite_to(to, Reason::Reordering)?;
        let mut backward = self.reversed();
        backward.rewrite_to(from, Reason::Reordering)?;
        Ok(backward.reversed())
    }

    /// Goes on by a proof that starts where this one ends.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        let Chain { from, steps } = self.import(other)?;
        self.expect_end(from)?;
        self.main_steps().extend(steps);
        Ok(())
    }

    /// Goes on by a proof about the first child of the term at which this one ends.
    pub fn append_in_first_child(&mut self, other: &Self) -> Result<()> {
        let (lemma, end) = (self.import(other)?, self.main_chain().to());
        let (op, mut children) = (self.terms.op(end).clone(), self.terms.children(end).to_vec());
        if children.first() != Some(&lemma.from) {
            return Err(misfit());
        }
        children[0] = lemma.to();
        let (to, place) = (self.terms.push(op, &children)?, self.chains.len() - 1);
        self.chains.insert(place, lemma);
        let children = (0..children.len()).map(|child| (child == 0).then_some(place)).collect();
        self.main_steps().push(Step::Congruence { children, to });
        Ok(())
    }

    fn expect_end(&self, term: usize) -> Result<()> {
        if term == self.main_chain().to() { Ok(()) } else { Err(misfit()) }
    }

    /// Takes in the terms and lemmas of another proof, and gives its main chain in terms of them.
    fn import(&mut self, other: &Self) -> Result<Chain> {
        let mut numbers: Vec<usize> = Vec::new();
        numbers.try_reserve_exact(other.terms.node_count())?;
        for node in 0..other.terms.node_count() {
            let children: Vec<usize> =
                other.terms.children(node).iter().map(|&child| numbers[child]).collect();
            numbers.push(self.terms.push(other.terms.op(node).clone(), &children)?);
        }
        let first_lemma = self.chains.len() - 1;
        let renumber = |chain: &Chain| {
            let mut steps = chain.steps.clone();
            for step in &mut steps {
                if let Step::Congruence { children, .. } = step {
                    children.iter_mut().flatten().for_each(|lemma| *lemma += first_lemma);
                }
                let (Step::Rewrite { to, .. } | Step::Congruence { to, .. }) = step;
                *to = numbers[*to];
            }
            Chain { from: numbers[chain.from], steps }
        };
        self.chains.try_reserve(other.chains.len())?;
        self.chains
            .splice(first_lemma..first_lemma, other.chains[..other.chains.len() - 1].iter().map(renumber));
        self.rewrite_count = self.rewrite_count.saturating_add(other.rewrite_count);
        Ok(renumber(other.main_chain()))
    }

    /// The same proof from its end to its start. Algebra and reordering have no direction.
    pub fn reversed(mut self) -> Self {
        for chain in &mut self.chains {
            for step in &mut chain.steps {
                if let Step::Rewrite { reason, backward, .. } = step {
                    *backward = !*backward && !matches!(reason, Reason::Algebra | Reason::Reordering);
                }
                let (Step::Rewrite { to, .. } | Step::Congruence { to, .. }) = step;
                std::mem::swap(to, &mut chain.from);
            }
            chain.steps.reverse();
        }
        self
    }

    /// Makes algebraic steps of the assertions with this label.
    pub fn with_algebra_for(mut self, label: &str) -> Self {
        for step in self.chains.iter_mut().flat_map(|chain| &mut chain.steps) {
            if let Step::Rewrite { reason, backward, .. } = step
                && matches!(reason, Reason::Assertion(name) if name.as_str() == label)
            {
                (*reason, *backward) = (Reason::Algebra, false);
            }
        }
        self
    }
}

fn misfit() -> Error {
    Error::new(ErrorKind::NotFound, "the parts of the proof do not fit together")
}
