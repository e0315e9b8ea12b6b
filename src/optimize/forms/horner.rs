//! Multivariate Horner schemes.
//!
//! Once the terms of a sum are sorted by an order of their bases, its scheme is to add first the neighbours that agree
//! in the most leading factors, and to take out of each sum what its two terms share.

use super::monomial::{Factor, Monomial, collect, lexicographic};
use super::system::System;

/// A step of a scheme, in postfix order.
pub(super) enum Step {
    /// Takes the term of this number.
    Term(usize),
    /// Adds the last two sums.
    Add,
}

/// A term of the sum that is being planned.
struct KeyedTerm {
    /// Its position in the sum.
    number: usize,
    /// Where its sort key lies in [`Planner::keys`].
    start: usize,
    end: usize,
}

/// Plans the schemes of sums under one order of the bases.
#[derive(Default)]
pub(super) struct Planner {
    /// For each base, its place in the order.
    ranks: Vec<u32>,
    /// The sort keys of all terms, end to end. A term's key is its factors, with ranks in place of bases, sorted.
    keys: Vec<Factor>,
    terms: Vec<KeyedTerm>,
    /// For each partial sum that waits for the next, how tightly it binds to that, as an operator's precedence does:
    /// 2 for each leading factor that they share, and 1 more if their next factors are powers of one base.
    bindings: Vec<usize>,
}

impl Planner {
    /// The bases of `order` are taken out first, and then the others as they are numbered.
    pub fn set_order(&mut self, order: &[usize], base_count: usize) {
        self.ranks.clear();
        self.ranks.extend((0..base_count).map(|base| (order.len() + base) as u32));
        order.iter().zip(0..).for_each(|(&base, rank)| self.ranks[base] = rank);
    }

    /// Gives `step` the steps of the scheme for `sum`. Ends with `None` as soon as `step` gives that.
    pub fn plan(&mut self, sum: &[Monomial], mut step: impl FnMut(Step) -> Option<()>) -> Option<()> {
        let Self { ranks, keys, terms, bindings } = self;
        keys.clear();
        terms.clear();
        bindings.clear();
        for (number, term) in sum.iter().enumerate() {
            let start = keys.len();
            keys.extend(
                term.factors
                    .iter()
                    .map(|&Factor { base, exponent }| Factor { base: ranks[base as usize], exponent }),
            );
            keys[start..].sort_unstable_by_key(|factor| factor.base);
            terms.push(KeyedTerm { number, start, end: keys.len() });
        }
        let key = |term: &KeyedTerm| &keys[term.start..term.end];
        terms.sort_unstable_by(|a, b| lexicographic(key(a), key(b)));
        for (position, term) in terms.iter().enumerate() {
            step(Step::Term(term.number))?;
            let binding = terms.get(position + 1).map(|next| {
                let (own, next) = (key(term), key(next));
                let same = own.iter().zip(next).take_while(|(a, b)| a == b).count();
                2 * same + usize::from(own.get(same).map(|f| f.base) == next.get(same).map(|f| f.base))
            });
            // Powers of one base nest from the highest down, and different bases from the last up.
            while bindings.pop_if(|left| binding.is_none_or(|right| *left + *left % 2 > right)).is_some() {
                step(Step::Add)?;
            }
            bindings.extend(binding);
        }
        Some(())
    }
}

/// The system in which every sum has two terms. `None` where a number or an exponent grows too large.
pub(super) fn nest(system: &System, planner: &mut Planner) -> Option<System> {
    let (mut new, mut images) = (System::default(), vec![Monomial::product(Vec::new()); system.bases.len()]);
    for (number, base) in system.used_bases() {
        let mut parts = base.parts.iter().map(|part| substitute(part, &images)).collect::<Vec<_>>();
        if base.op.is_none() {
            let mut sums = Vec::new();
            planner.plan(&base.parts, |step| {
                let sum = match step {
                    Step::Term(term) => parts[term].clone(),
                    Step::Add => new.sum(collect(sums.split_off(sums.len() - 2))?)?,
                };
                sums.push(sum);
                Some(())
            })?;
            parts = sums;
        }
        // Anything more than a sign and a base could grow with each level of users.
        let is_plain = |sum: &Monomial| {
            sum.coefficient.abs().is_one() && matches!(sum.factors[..], [Factor { exponent: 1, .. }])
        };
        images[number] = match base.op {
            None if is_plain(&parts[0]) => parts.swap_remove(0),
            _ => new.atom(base.op.clone(), parts),
        };
    }
    new.roots = system.roots.iter().map(|root| substitute(root, &images)).collect();
    Some(new)
}

/// The monomial with each base replaced by its image, which must be one base with a sign.
fn substitute(monomial: &Monomial, images: &[Monomial]) -> Monomial {
    let image = |factor: &Factor| &images[factor.base as usize];
    let flips = monomial
        .factors
        .iter()
        .filter(|factor| factor.exponent % 2 != 0 && image(factor).coefficient.is_negative());
    let mut factors: Vec<Factor> = monomial
        .factors
        .iter()
        .map(|factor| Factor { base: image(factor).factors[0].base, ..*factor })
        .collect();
    factors.sort_unstable();
    // Two bases may have turned out to be one.
    let power = |run: &[Factor]| Factor {
        base: run[0].base,
        exponent: run.iter().map(|factor| factor.exponent).sum(),
    };
    let factors =
        factors.chunk_by(|a, b| a.base == b.base).map(power).filter(|factor| factor.exponent != 0).collect();
    Monomial { coefficient: monomial.coefficient.clone(), factors }.negated_if(flips.count() % 2 == 1)
}
