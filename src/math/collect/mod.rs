//! Collects like terms and like factors, in one step where rewriting would need a long chain of regroupings.
//!
//! Each subterm that has a value everywhere is brought into a sum of products of powers. That sum, multiplied out
//! or over one denominator if it helps, is then spelled in as few nodes as a short search finds. Any step may give
//! up with `None`, which leaves that subterm as it was.

mod bases;
mod circular;
mod draw_product;
mod draw_sum;
mod factor;
mod polynomial;
mod reshape;
mod sketch;

use rustc_hash::FxHashMap;

use super::Operator::{self, *};
use super::{Facts, Math, Range, Rational, RuleGroup, RuleGroups};
use crate::Term;
use bases::{Base, Contents, SignRelation};
use polynomial::{Factor, Monomial, Sum, WHOLE};
use sketch::{Drawing, Sketch};

/// Steps of search for a whole term: some tens of milliseconds. A count keeps results repeatable where a clock
/// would not.
const MAX_STEPS: usize = 60_000;
/// How deep the search may nest, which bounds the stack that it uses.
const MAX_DEPTH: usize = 40;
/// A sum with more terms is searched only once it is complete, and not again for each term that it gains.
const MAX_PARTIAL_TERMS: usize = 8;

/// The groups that have the laws of sums, products, powers and signs.
const ALGEBRA: [RuleGroup; 5] = [
    RuleGroup::Arithmetic,
    RuleGroup::Fractions,
    RuleGroup::Polynomials,
    RuleGroup::Powers,
    RuleGroup::Absolute,
];

/// A term with the same value and domain as `term`, and no more nodes. `facts` are those of each of its nodes.
///
/// Gives `None` unless `groups` has all those whose work this does.
pub(crate) fn collect<'a>(
    term: &Term<Math>,
    facts: impl Iterator<Item = &'a Facts>,
    groups: RuleGroups,
) -> Option<Term<Math>> {
    if !ALGEBRA.iter().all(|&group| groups.contains(group)) {
        return None;
    }
    let mut collector =
        Collector { knows_trigonometry: groups.contains(RuleGroup::Trigonometry), ..Collector::default() };
    let mut parts: Vec<Part> = Vec::with_capacity(term.node_count());
    let mut is_partial_sum = vec![true; term.node_count()];
    is_partial_sum[term.root()] = false;
    for (_, children) in term.nodes().filter(|(op, _)| !matches!(op, Math::Operator(Add | Sub))) {
        children.iter().for_each(|&child| is_partial_sum[child] = false);
    }
    for (((op, children), facts), is_partial_sum) in term.nodes().zip(facts).zip(is_partial_sum) {
        let children: Vec<&Part> = children.iter().map(|&child| &parts[child]).collect();
        parts.push(collector.part(op, &children, facts, is_partial_sum)?);
    }
    Some(collector.sketch.term(parts.last()?.drawing))
}

/// What has been worked out for one subterm.
struct Part {
    drawing: Drawing,
    /// Absent if the subterm may lack a value somewhere, since cancelling it would then change the domain.
    form: Option<Sum>,
    range: Range,
}

#[derive(Default)]
struct Collector {
    sketch: Sketch,
    bases: Vec<Base>,
    /// The monomials of the bases that are not sums, by the node of their drawing.
    atoms: FxHashMap<usize, Monomial>,
    /// The monomials of the bases that are sums.
    sums: FxHashMap<Sum, Monomial>,
    relations: Vec<SignRelation>,
    /// The form of a base as one quotient, where that has been asked for.
    quotients: FxHashMap<usize, Option<Monomial>>,
    drawn_sums: FxHashMap<Sum, Drawing>,
    drawn_products: FxHashMap<Vec<Factor>, Drawing>,
    knows_trigonometry: bool,
    steps: usize,
    depth: usize,
}

impl Collector {
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps += steps;
        (self.steps <= MAX_STEPS).then_some(())
    }

    /// Runs a step of the search that may lead to others. Every cycle of calls passes through here.
    fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    /// `is_partial_sum` says that the node is only ever added to something.
    fn part(&mut self, op: &Math, children: &[&Part], facts: &Facts, is_partial_sum: bool) -> Option<Part> {
        let range = facts.range();
        if let Some(number) = facts.number() {
            let form = Sum::of(vec![Monomial::number(number.clone())]);
            return Some(Part { drawing: self.sketch.number(number)?, form, range });
        }
        let drawing = self.draw_as_written(op, children)?;
        if !facts.is_defined() || self.spend(1).is_none() {
            return Some(Part { drawing, form: None, range });
        }
        let form = op.as_operator().and_then(|operator| self.form(operator, children));
        if let Some(long) =
            form.as_ref().filter(|form| is_partial_sum && form.terms().len() > MAX_PARTIAL_TERMS)
        {
            return Some(Part { drawing, form: self.spend(long.steps() / 8).and(form), range });
        }
        let (form, drawing) = match form.and_then(|form| self.smallest_form(form)) {
            Some((form, collected)) => {
                let best = self.sketch.best(drawing, Some(collected));
                self.drawn_sums.insert(form.clone(), best);
                (Some(form), best)
            }
            None => {
                let contents = match (op, children) {
                    (&Math::Operator(function @ (Sin | Cos | Tan)), [angle]) if self.knows_trigonometry => {
                        Contents::Circular { function, angle: angle.drawing.plus, negated: false }
                    }
                    _ => Contents::Opaque,
                };
                (Sum::of(vec![self.atom(drawing, contents, range)]), drawing)
            }
        };
        Some(Part { drawing, form, range })
    }

    /// The node over its children's best drawings. Only signs move, which changes no domain.
    fn draw_as_written(&mut self, op: &Math, children: &[&Part]) -> Option<Drawing> {
        match (op.as_operator(), children) {
            (Some(Neg), [a]) => Some(a.drawing.negated()),
            (Some(Add), [a, b]) => self.sketch.add(a.drawing, b.drawing),
            (Some(Sub), [a, b]) => self.sketch.add(a.drawing, b.drawing.negated()),
            (Some(operator @ (Mul | Div)), [a, b]) => self.sketch.combine(operator, a.drawing, b.drawing),
            _ => {
                let nodes: Vec<usize> = children.iter().map(|child| child.drawing.plus).collect();
                self.sketch.opaque(op.clone(), &nodes)
            }
        }
    }

    /// The form of a node that has a value everywhere, if its operator is algebraic.
    fn form(&mut self, operator: Operator, children: &[&Part]) -> Option<Sum> {
        let product = match (operator, children) {
            (Neg, [a]) => return Some(a.form.as_ref()?.negated()),
            (Add, [a, b]) => return a.form.as_ref()?.plus(b.form.as_ref()?),
            (Sub, [a, b]) => return a.form.as_ref()?.plus(&b.form.as_ref()?.negated()),
            (Mul, [a, b]) => self.power(a, WHOLE, true)?.times(&self.power(b, WHOLE, true)?)?,
            (Div, [a, b]) => self.power(a, WHOLE, true)?.times(&self.power(b, -WHOLE, true)?)?,
            (Fabs, [a]) => self.power(a, WHOLE, false)?,
            (Sqrt, [a]) => self.power(a, WHOLE / 2, false)?,
            (Cbrt, [a]) => self.power(a, WHOLE / 3, true)?,
            (Pow, [a, b]) => {
                let exponent = b.form.as_ref()?.as_number().filter(|exponent| !exponent.is_zero())?;
                let counted = exponent.checked_mul(&Rational::from(i64::from(WHOLE)))?.to_i64()?;
                self.power(a, i32::try_from(counted).ok().filter(|&n| n != i32::MIN)?, exponent.is_odd())?
            }
            _ => return None,
        };
        self.settle(vec![product])
    }

    fn power(&mut self, part: &Part, exponent: i32, signed: bool) -> Option<Monomial> {
        let product = self.as_product(part.form.as_ref()?, part.range)?;
        if exponent == WHOLE && signed { Some(product) } else { self.raise(&product, exponent, signed) }
    }

    /// Of the forms equal to `form`, the one with the best drawing, and the best drawing of each sign.
    fn smallest_form(&mut self, form: Sum) -> Option<(Sum, Drawing)> {
        let mut best = (form.clone(), self.draw_sum(&form)?);
        for other in self.other_forms(&form) {
            let Some(drawing) = self.draw_sum(&other) else { continue };
            if self.sketch.cost(drawing).size < self.sketch.cost(best.1).size {
                best.0 = other;
            }
            best.1 = self.sketch.best(best.1, Some(drawing));
        }
        Some(best)
    }
}
