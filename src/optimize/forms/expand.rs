//! Turns a program into nested sums of products, multiplying out as much as it is asked to.

use rustc_hash::FxHashMap;

use super::circle::{Circle, normal_form, shortest};
use super::divisors::Divisors;
use super::monomial::{Factor, Monomial, collect, common_exponent, content, merge, multiply};
use super::system::System;
use crate::numbers::Budget;
use crate::numbers::Operator::*;
use crate::optimize::dag::{Dag, Edge, Op};

/// A sum that multiplying out would make longer than this stays as it is: nesting it again would seldom pay.
const MAX_TERMS: usize = 128;
/// A product may have this many terms on the way, before its like terms are collected.
const MAX_UNCOLLECTED_TERMS: usize = 8 * MAX_TERMS;
/// The products of two terms that each node of the program pays for, which keeps the time linear.
const WORK_FOR_EACH_NODE: usize = 20;
/// The nodes between two calls of `stop`.
const NODES_BETWEEN_STOPS: usize = 1024;

/// Which products of sums are multiplied out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::optimize) enum Expansion {
    /// None. Like terms and factors are still collected.
    Nothing,
    /// Those where the sum has no other use.
    Unshared,
    /// Those where so much cancels that no more terms are left than went in.
    Shrinking,
    /// All, over a common denominator, and with the factors that divisors have cancelled.
    Everything,
}

impl Expansion {
    /// Those that suit a large program come first.
    pub const ALL: [Self; 4] = [Self::Unshared, Self::Shrinking, Self::Nothing, Self::Everything];
}

/// The program as a system. `None` where it divides by zero, or `stop` says so.
pub(super) fn expand(dag: &Dag, expansion: Expansion, stop: &dyn Fn() -> bool) -> Option<System> {
    let uses = dag.uses();
    let is_sum = |node: usize| dag.op(node).operator() == Some(Add);
    // A sum that is used only as a term of another gets no base: its terms join those of the other.
    let mut is_partial_sum = vec![false; dag.len()];
    for (_, _, terms) in dag.nodes().filter(|&(node, ..)| is_sum(node) && uses[node] > 0) {
        for term in terms.iter().map(|term| term.node()) {
            is_partial_sum[term] = is_sum(term) && uses[term] == 1;
        }
    }
    let mut expander = Expander {
        system: System::default(),
        expansion,
        is_closed: Vec::new(),
        circles: FxHashMap::default(),
        angles: FxHashMap::default(),
        divisors: Divisors::new(dag.len()),
        budget: Budget::new(WORK_FOR_EACH_NODE * dag.len(), None),
    };
    let mut values = vec![Monomial::product(Vec::new()); dag.len()];
    let value = |values: &[Monomial], edge: Edge| values[edge.node()].clone().negated_if(edge.is_negated());
    for (node, op, arguments) in dag.nodes().filter(|&(node, ..)| uses[node] > 0 && !is_partial_sum[node]) {
        if node % NODES_BETWEEN_STOPS == 0 && stop() {
            return None;
        }
        let (mut parts, mut waiting) = (Vec::new(), arguments.iter().rev().copied().collect::<Vec<_>>());
        while let Some(edge) = waiting.pop() {
            if is_partial_sum[edge.node()] {
                waiting
                    .extend(dag.arguments(edge.node()).iter().map(|term| term.negated_if(edge.is_negated())));
            } else {
                parts.push(value(&values, edge));
            }
        }
        values[node] = expander.apply(op, parts)?;
        if uses[node] > 1 && expansion == Expansion::Unshared {
            expander.close(&values[node]);
        }
    }
    expander.system.roots = dag.roots.iter().map(|&root| value(&values, root)).collect();
    Some(expander.system)
}

struct Expander {
    system: System,
    expansion: Expansion,
    /// Marks the sums that are not to be multiplied out. It may be shorter than the list of bases.
    is_closed: Vec<bool>,
    /// For each sine and cosine whose partner has been met, the two.
    circles: FxHashMap<u32, Circle>,
    /// The first sine or cosine of each angle.
    angles: FxHashMap<Monomial, u32>,
    divisors: Divisors,
    /// In products of two terms.
    budget: Budget,
}

impl Expander {
    /// The value of a node whose arguments have the values `parts`. A sum may have any number of them.
    fn apply(&mut self, op: &Op, parts: Vec<Monomial>) -> Option<Monomial> {
        match (op.math.as_number(), op.operator(), &parts[..]) {
            (Some(number), ..) => Some(Monomial::number(number.clone())),
            (_, Some(Add), _) => self.add(parts),
            (_, Some(Mul), [a, b]) => self.times(a, b, 1),
            (_, Some(Div), [a, b]) => {
                let quotient = self.times(a, b, -1).filter(|_| !b.coefficient.is_zero())?;
                if self.expansion != Expansion::Everything {
                    return Some(quotient);
                }
                self.note_divisor(b);
                Some(self.cancel(quotient))
            }
            (_, Some(function @ (Sin | Cos)), [angle]) => {
                let call = self.system.atom(Some(op.clone()), parts.clone());
                let base = call.factors[0].base;
                let first = *self.angles.entry(angle.clone()).or_insert(base);
                if first != base {
                    let circle = if function == Cos { [base, first] } else { [first, base] };
                    self.circles.extend(circle.map(|base| (base, circle)));
                }
                Some(call)
            }
            // A variable, or a function that is treated as unknown.
            _ => Some(self.system.atom(Some(op.clone()), parts)),
        }
    }

    /// `a` times `b` to a power. Where that is too large for a monomial, each becomes a base of its own.
    fn times(&mut self, a: &Monomial, b: &Monomial, exponent: i32) -> Option<Monomial> {
        if let Some(product) = a.times_power(b, exponent) {
            return Some(self.without_squared_roots(product));
        }
        let [a, b] = [a, b].map(|monomial| self.system.atom(None, vec![monomial.clone()]));
        [&a, &b].into_iter().for_each(|monomial| self.close(monomial));
        a.times_power(&b, exponent)
    }

    /// Replaces each square of a square root by the radicand.
    fn without_squared_roots(&self, monomial: Monomial) -> Monomial {
        let reduce = |product: &Monomial, &Factor { base, exponent }: &Factor| {
            let root = &self.system.bases[base as usize];
            // `sqrt(u) / u` shares its division with the other powers of `u`, but alone `1 / sqrt(u)` is cheaper.
            let stays = exponent == 1 || (exponent == -1 && self.expansion == Expansion::Nothing);
            if stays || root.op.as_ref()?.operator() != Some(Sqrt) {
                return None;
            }
            let squares = exponent.div_euclid(2);
            product.times_power(&Monomial::power(base, 2), -squares)?.times_power(&root.parts[0], squares)
        };
        let mut reduced = None;
        for factor in &monomial.factors {
            if let Some(product) = reduce(reduced.as_ref().unwrap_or(&monomial), factor) {
                reduced = Some(product);
            }
        }
        reduced.unwrap_or(monomial)
    }

    /// Marks the bases of a monomial as not to be multiplied out.
    fn close(&mut self, monomial: &Monomial) {
        self.is_closed.resize(self.system.bases.len(), false);
        monomial.factors.iter().for_each(|factor| self.is_closed[factor.base as usize] = true);
    }

    /// The terms of a base, if it is a sum that may be multiplied out.
    fn open_terms(&self, base: u32) -> Option<&[Monomial]> {
        self.system.terms(base).filter(|_| self.is_closed.get(base as usize) != Some(&true))
    }

    /// The angles of which `terms` have a squared sine or cosine.
    fn circles_in(&self, terms: &[Monomial]) -> Vec<Circle> {
        let squares = terms.iter().flat_map(|term| &term.factors).filter(|factor| factor.exponent >= 2);
        let mut circles: Vec<Circle> =
            squares.filter_map(|factor| self.circles.get(&factor.base).copied()).collect();
        circles.sort_unstable();
        circles.dedup();
        circles
    }

    /// Remembers the sums among the factors of a divisor, so that later sums can cancel against them.
    fn note_divisor(&mut self, divisor: &Monomial) {
        for &Factor { base, .. } in divisor.factors.iter().filter(|factor| factor.exponent > 0) {
            if let Some(terms) = self.open_terms(base)
                && !self.divisors.has(base)
                && terms.len() <= MAX_TERMS
                && let Some(normal) = normal_form(terms, &self.circles_in(terms), MAX_TERMS)
            {
                self.divisors.add(base, &normal);
            }
        }
    }

    /// The sum of `terms`, multiplied out if the expansion asks for that and the result is short enough.
    fn add(&mut self, terms: Vec<Monomial>) -> Option<Monomial> {
        let terms = collect(terms)?;
        if self.expansion == Expansion::Nothing || terms.len() <= 1 {
            return self.system.sum(terms);
        }
        if let Some(expanded) = self.multiply_out(&terms) {
            return Some(expanded);
        }
        let sum = self.system.sum(terms)?;
        if self.expansion != Expansion::Shrinking {
            self.close(&sum);
        }
        Some(sum)
    }

    /// The sum of `terms` with their open sums multiplied out. `None` if it gets too long, or the budget runs out.
    fn multiply_out(&mut self, terms: &[Monomial]) -> Option<Monomial> {
        // The lowest exponent of each base clears the denominators.
        let is_one_fraction = self.expansion == Expansion::Everything && terms.len() <= MAX_TERMS;
        let mut outer =
            Monomial::product(content(terms, if is_one_fraction { i32::min } else { common_exponent }));
        let (mut expanded, mut terms_in) = (Vec::new(), 0);
        for term in terms {
            let term = term.over(&outer)?;
            let sums = term
                .factors
                .iter()
                .filter(|factor| factor.exponent > 0)
                .filter_map(|f| self.open_terms(f.base));
            terms_in += sums.map(<[_]>::len).sum::<usize>().max(1);
            for term in self.multiply_out_term(term)? {
                match self.without_squared_roots(term.clone()) {
                    reduced if reduced == term => expanded.push(term),
                    reduced => expanded.extend(self.multiply_out_term(reduced)?),
                }
            }
        }
        let mut sum = collect(expanded)?;
        let (circles, max_terms) = (self.circles_in(&sum), MAX_TERMS.max(terms.len()));
        self.budget.spend(circles.len() * sum.len() / 2)?;
        if let Some(mut normal) = normal_form(&sum, &circles, MAX_UNCOLLECTED_TERMS) {
            let cancelled =
                if is_one_fraction { self.divisors.cancel(&mut self.system, &normal, &outer) } else { None };
            let has_factor = cancelled.is_some();
            if let Some(cancelled) = cancelled {
                (normal, outer) = cancelled;
            }
            let short = shortest(normal, &circles);
            if has_factor || short.len() < sum.len() {
                sum = short;
            }
        }
        let limit = if self.expansion == Expansion::Shrinking { terms_in } else { max_terms };
        if sum.len() > limit {
            return None;
        }
        let sum = self.system.sum(sum)?;
        Some(self.without_squared_roots(sum.times(&outer)?))
    }

    /// The terms of one product, once each of its factors that is an open sum is multiplied out.
    fn multiply_out_term(&mut self, term: Monomial) -> Option<Vec<Monomial>> {
        let is_open = |factor: &Factor| factor.exponent > 0 && self.open_terms(factor.base).is_some();
        let sums: Vec<_> = term.factors.iter().copied().filter(is_open).collect();
        let factors = merge(&term.factors, &sums, |all, taken| all - taken);
        let mut product = vec![Monomial { factors, ..term }];
        for base in sums.into_iter().flat_map(|Factor { base, exponent }| (0..exponent).map(move |_| base)) {
            let terms = self.system.terms(base)?;
            let work = product.len() * terms.len();
            if work > MAX_UNCOLLECTED_TERMS {
                return None;
            }
            self.budget.spend(work)?;
            product = multiply(&product, terms)?;
        }
        Some(product)
    }

    /// A quotient without the factors that its sums share with its divisors.
    fn cancel(&mut self, mut quotient: Monomial) -> Monomial {
        for factor in quotient.factors.clone().into_iter().filter(|factor| factor.exponent > 0) {
            if let Some(cancelled) = self.cancel_sum(&quotient, factor.base) {
                quotient = cancelled;
            }
        }
        quotient
    }

    /// As [`cancel`](Self::cancel), for one base above the line. `None` if it is no open sum, or nothing cancels.
    fn cancel_sum(&mut self, quotient: &Monomial, base: u32) -> Option<Monomial> {
        let terms = self.open_terms(base)?;
        let outer = quotient.over(&Monomial::power(base, 1))?;
        let circles = self.circles_in(terms);
        let normal = normal_form(terms, &circles, MAX_TERMS).filter(|normal| normal.len() <= MAX_TERMS)?;
        let (rest, outer) = self.divisors.cancel(&mut self.system, &normal, &outer)?;
        self.system.sum(shortest(rest, &circles))?.times(&outer)
    }
}
