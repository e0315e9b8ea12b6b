//! Proves an equation with the simplifier: both sides come to one term, or their difference comes to zero.
//!
//! The prover may not assume that a side has a value, but the simplifier gets further if it does. So that is tried
//! first, and the proof counts only if none of its steps needs the assumption, or if the checker accepts one step of
//! algebra from side to side. Failing that, the sides are simplified again with no value assumed.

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
    let groups = match options.algebra {
        Some(true) => RuleGroups::ALL,
        Some(false) => RuleGroups::NONE,
        None => rules.groups(),
    };
    if Algebra::new(groups, None).is_none() || !options.fold || rules.theory().numbers() != Numbers::Real {
        return None;
    }
    // The limits on iterations and nodes are not passed on, since they are meant for the prover's one large graph.
    let mut own = Options::default();
    own.assumptions.clone_from(&options.assumptions);
    own.algebra = options.algebra;
    own.proofs = true;
    own.time_limit = options.time_limit;
    own.memory_limit = options.memory_limit;
    own.interrupt.clone_from(&options.interrupt);
    let rules = rules.for_simplifier().cloned().unwrap_or_else(|_| rules.groups().into());
    Prover { simplifier: Simplifier::with(rules, own) }.prove(from, to)
}

struct Prover {
    simplifier: Simplifier,
}

/// A proof that was joined from the simplifications of the two sides.
struct Meeting {
    proof: Proof<Math>,
    /// Whether a step needs one of the sides to have a value.
    assumes_value: bool,
}

impl Prover {
    fn prove(&self, from: &Term<Math>, to: &Term<Math>) -> Option<Proof<Math>> {
        // `down` leads from `from` to its smallest form. `up` does so from `to`, and will be walked backward.
        let mut down = self.simplify(from, true)?;
        let mut up = self.simplify(to, true)?;
        let meeting = self.meet(&down, &up);
        let is_likely = meeting.is_some() || self.difference(from, to).is_some();
        let valid_proof = meeting.filter(|meeting| !meeting.assumes_value).map(|meeting| meeting.proof);
        // One step of algebra is shorter than several, with a detour through the smallest form.
        let is_by_rules = valid_proof.as_ref().is_some_and(|proof| !has_algebra(proof));
        if is_likely && !is_by_rules && self.follows(from, to) {
            return self.join(&self.start(from)?, &self.start(to)?, Reason::Algebra);
        }
        if valid_proof.is_some() {
            return valid_proof;
        }
        if down.assumes_value() {
            down = self.simplify(from, false)?;
        }
        if up.assumes_value() {
            up = self.simplify(to, false)?;
        }
        self.meet(&down, &up).map(|meeting| meeting.proof).or_else(|| self.by_difference(down, &up))
    }

    /// The proof from a term to its smallest form.
    fn simplify(&self, term: &Term<Math>, assumes_value: bool) -> Option<Proof<Math>> {
        // In a shared graph no term is assumed to have a value.
        self.simplifier.clone().with_shared_graph(!assumes_value).simplify(term).ok()?.proof().ok().cloned()
    }

    /// The proof of no steps at `term`.
    fn start(&self, term: &Term<Math>) -> Option<Proof<Math>> {
        Proof::starting_at(term, self.simplifier.assumptions().conditions()).ok()
    }

    /// Whether the checker accepts one step of algebra from `a` to `b`.
    fn follows(&self, a: &Term<Math>, b: &Term<Math>) -> bool {
        let Options { assumptions, interrupt, .. } = self.simplifier.options();
        follows_by_algebra([a, b], assumptions, interrupt.as_ref())
    }

    /// The first proof, a step to the end of the second, and that one backward.
    fn join(&self, down: &Proof<Math>, up: &Proof<Math>, reason: Reason) -> Option<Proof<Math>> {
        let mut proof = down.clone();
        proof.rewrite_to(&up.to(), reason).ok()?;
        proof.append(&up.clone().reversed()).ok()?;
        Some(proof)
    }

    /// Joins two proofs if either end of one is, but for order, an end of the other. A way that assumes no value is
    /// preferred.
    fn meet(&self, down: &Proof<Math>, up: &Proof<Math>) -> Option<Meeting> {
        let (from, to) = (self.start(&down.from())?, self.start(&up.from())?);
        let pairs = [(&from, &to), (down, &to), (&from, up), (down, up)].into_iter();
        let met = pairs.filter(|(a, b)| is_reordering(&a.to(), &b.to()));
        let (a, b) = met.min_by_key(|(a, b)| a.assumes_value() || b.assumes_value())?;
        Some(Meeting {
            proof: self.join(a, b, Reason::Reordering)?,
            assumes_value: a.assumes_value() || b.assumes_value(),
        })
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
