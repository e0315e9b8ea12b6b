//! Proves an equation with the simplifier: both sides come to one term, or their difference comes to zero.
//!
//! The simplifier gets further where it may assume a value. What it finds so counts only if no step turns out to need
//! that, or if the checker accepts a step between the sides themselves.

use eqsat_engine::proof::{Reason, Step};
use eqsat_engine::{Proof, Term, TermBuilder};

use crate::algebra::Algebra;
use crate::numbers::{Operator, Rational};
use crate::simplify::Simplifier;
use crate::theory::{ContainsMath, Math, Numbers, Options, RuleGroups, Rules};
use crate::verify::proofs::{follows_by_algebra, is_reordering};

/// `None` if the algebra is off, or finds no proof for whatever reason. The rules then go on alone.
pub(super) fn prove<A: ContainsMath>(
    [from, to]: [&Term<Math>; 2],
    rules: &Rules<A>,
    options: &Options,
) -> Option<Proof<Math>> {
    let groups = options
        .algebra
        .map_or(rules.groups(), |is_on| if is_on { RuleGroups::ALL } else { RuleGroups::NONE });
    Algebra::new(groups, None).filter(|_| options.fold && rules.theory().numbers() == Numbers::Real)?;
    // The limits on iterations and nodes are for the prover's one large graph.
    let mut own = Options::default();
    (own.assumptions, own.algebra, own.proofs) = (options.assumptions.clone(), options.algebra, true);
    (own.time_limit, own.memory_limit) = (options.time_limit, options.memory_limit);
    own.interrupt.clone_from(&options.interrupt);
    let rules = rules.for_simplifier().cloned().unwrap_or_else(|_| rules.groups().into());
    Prover { simplifier: Simplifier::with(rules, own) }.prove(from, to)
}

struct Prover {
    simplifier: Simplifier,
}

impl Prover {
    fn prove(&self, from: &Term<Math>, to: &Term<Math>) -> Option<Proof<Math>> {
        let [mut down, mut up] = [self.simplify(from, true)?, self.simplify(to, true)?];
        let found = self.meet(&down, &up);
        let is_likely = found.is_some() || self.difference(from, to).is_some();
        // One step of algebra is shorter than several, with a detour through the smallest form.
        let is_by_rules = found.as_ref().is_some_and(|(proof, is_sound)| *is_sound && !has_algebra(proof));
        if is_likely && !is_by_rules && self.follows(from, to) {
            return self.join(&self.start(from)?, &self.start(to)?, Reason::Algebra);
        }
        if let Some((proof, true)) = found {
            return Some(proof);
        }
        for (proof, term) in [(&mut down, from), (&mut up, to)].into_iter().filter(|it| it.0.assumes_value())
        {
            *proof = self.simplify(term, false)?;
        }
        self.meet(&down, &up).map(|(proof, _)| proof).or_else(|| self.by_difference(down, &up))
    }

    fn simplify(&self, term: &Term<Math>, assumes_value: bool) -> Option<Proof<Math>> {
        self.simplifier.clone().with_shared_graph(!assumes_value).simplify(term).ok()?.proof().ok().cloned()
    }

    fn start(&self, term: &Term<Math>) -> Option<Proof<Math>> {
        Proof::starting_at(term, self.simplifier.assumptions().conditions()).ok()
    }

    fn follows(&self, a: &Term<Math>, b: &Term<Math>) -> bool {
        let Options { assumptions, interrupt, .. } = self.simplifier.options();
        follows_by_algebra([a, b], assumptions, interrupt.as_ref())
    }

    /// The first proof, a step to the end of the second, and that one backward.
    fn join(&self, down: &Proof<Math>, up: &Proof<Math>, reason: Reason) -> Option<Proof<Math>> {
        let mut proof = down.clone();
        proof.rewrite_to(&up.to(), reason).ok()?;
        proof.append(&up.clone().reversed()).ok().map(|()| proof)
    }

    /// Joins two proofs if an end of one is an end of the other, and says whether that needs no value.
    fn meet(&self, down: &Proof<Math>, up: &Proof<Math>) -> Option<(Proof<Math>, bool)> {
        let (from, to) = (self.start(&down.from())?, self.start(&up.from())?);
        let pairs = [(&from, &to), (down, &to), (&from, up), (down, up)].into_iter();
        let met = pairs.filter(|(a, b)| is_reordering(&a.to(), &b.to()));
        let (a, b) = met.min_by_key(|(a, b)| a.assumes_value() || b.assumes_value())?;
        Some((self.join(a, b, Reason::Reordering)?, !a.assumes_value() && !b.assumes_value()))
    }

    /// The proof that `a - b` is zero where it has a value.
    fn difference(&self, a: &Term<Math>, b: &Term<Math>) -> Option<Proof<Math>> {
        let proof = self.simplify(&binary(Operator::Sub, a, b)?, true)?;
        (*proof.terms().op(proof.main_chain().to()) == Rational::ZERO.into()).then_some(proof)
    }

    /// With `a` and `b` the ends of the two proofs: `a = (a - b) + b = 0 + b = b`, if `b` has a value.
    fn by_difference(&self, mut down: Proof<Math>, up: &Proof<Math>) -> Option<Proof<Math>> {
        let (a, b) = (down.to(), up.to());
        let zero = self.difference(&a, &b)?;
        if !self.follows(&a, &b) {
            let sum = binary(Operator::Add, &zero.from(), &b)
                .filter(|sum| !zero.assumes_value() && self.follows(&a, sum))?;
            down.rewrite_to(&sum, Reason::Algebra).ok()?;
            down.append_in_first_child(&zero).ok()?;
        }
        self.join(&down, up, Reason::Algebra)
    }
}

fn binary(operator: Operator, a: &Term<Math>, b: &Term<Math>) -> Option<Term<Math>> {
    let mut builder = TermBuilder::new();
    let operands = [builder.push_term(a).ok()?, builder.push_term(b).ok()?];
    let root = builder.push(operator.into(), &operands).ok()?;
    Some(builder.build(root))
}

fn has_algebra(proof: &Proof<Math>) -> bool {
    let mut steps = proof.chains().iter().flat_map(|chain| &chain.steps);
    steps.any(|step| matches!(step, Step::Rewrite { reason: Reason::Algebra, .. }))
}
