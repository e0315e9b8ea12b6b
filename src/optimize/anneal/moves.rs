//! Random other forms of one gate, by the associative, commutative and distributive laws.

use super::netlist::{Kind, Netlist};
use super::parts::{MAX_OPENED, Part, Parts};
use crate::numbers::Random;
use crate::optimize::dag::Edge;

/// Only constants up to this length are taken out of a sum, so that repeating the move does not make them grow.
const MAX_SCALE_BITS: u64 = 16;

// The chances of the moves' choices, tuned on models from mechanics and physics. Only multiplying out matters much:
// with a tenth as much of it, results cost 3% more.
/// That a sum is regrouped, and not factored.
const REGROUPED_SUMS: f64 = 0.4;
/// That a product with a sum among its factors is multiplied out, and not regrouped.
const DISTRIBUTED_PRODUCTS: f64 = 0.5;
/// That such a product is multiplied out first, where it is a term of a sum that is to be factored.
const DISTRIBUTED_TERMS: f64 = 0.7;
/// That a gate with other users is taken apart, which frees nothing.
const OPENED_SHARED: f64 = 0.35;
/// That regrouping starts with a random pair, and not with one that costs nothing.
const FORCED_PAIRS: f64 = 0.75;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    Sum,
    Product,
}

pub(super) struct Moves<'a, 'b> {
    pub netlist: &'a mut Netlist<'b>,
    pub random: &'a mut Random,
}

impl Moves<'_, '_> {
    /// Another form of a sum, product or quotient, if the move that is drawn applies to it.
    pub fn propose(&mut self, target: Edge) -> Option<Edge> {
        match self.netlist.gate(target).kind {
            Kind::Add if self.random.chance(REGROUPED_SUMS) => self.regroup(Group::Sum, target),
            Kind::Add => self.factor(target),
            _ if self.random.chance(DISTRIBUTED_PRODUCTS) => match self.distribute(target) {
                Some([a, b]) => Some(self.netlist.make(Kind::Add, a, b)),
                None => self.regroup(Group::Product, target),
            },
            _ => self.regroup(Group::Product, target),
        }
    }

    /// The operands of a part, if it is a sum or a product as `group` says.
    fn open(&self, group: Group, part: Part) -> Option<[Part; 2]> {
        let (gate, negated) = (self.netlist.gate(part.edge), part.edge.is_negated());
        let [a, b] = gate.operands;
        let first = Part { edge: a.negated_if(negated), ..part };
        match (group, gate.kind) {
            (Group::Sum, Kind::Add) => Some([first, b.negated_if(negated).into()]),
            (Group::Product, Kind::Mul) => Some([first, Part { edge: b, ..part }]),
            (Group::Product, Kind::Div) => Some([first, Part { edge: b, ..part }.inverse()]),
            _ => None,
        }
    }

    /// Takes `whole` apart into at most `limit` parts.
    fn gather(&mut self, group: Group, whole: Edge, limit: usize) -> Parts {
        let (mut waiting, mut parts) = (Parts::of(whole), Parts::default());
        while !waiting.is_empty() {
            let part = waiting.swap_remove(self.random.below(waiting.len()));
            match self.open(group, part).filter(|_| parts.len() + waiting.len() + 2 <= limit) {
                Some(operands)
                    if part.edge == whole
                        || self.netlist.gate(part.edge).uses <= 1
                        || self.random.chance(OPENED_SHARED) =>
                {
                    operands.into_iter().for_each(|operand| waiting.push(operand));
                }
                _ => parts.push(part),
            }
        }
        parts
    }

    /// Joins the same parts in another way.
    fn regroup(&mut self, group: Group, target: Edge) -> Option<Edge> {
        let limit = 3 + self.random.below(4);
        let mut parts = self.gather(group, target, limit);
        if parts.len() == 2 {
            // A quotient may become a product with a reciprocal, which other quotients can then share.
            let divisor = parts.iter_mut().find(|part| part.is_inverted)?;
            *divisor = self.netlist.make(Kind::Div, Edge::ONE, divisor.edge).into();
        } else if self.random.chance(FORCED_PAIRS) {
            let a = parts.swap_remove(self.random.below(parts.len()));
            let b = parts.swap_remove(self.random.below(parts.len()));
            parts.push(self.join(group, a, b));
        }
        Some(self.assemble(group, parts))
    }

    /// Turns `a*b + a*c` among the terms of a sum into `a*(b + c)`. It may first multiply a term out, which leads
    /// from `a*(b + c) + b*d` to `b*(a + d) + a*c` with no dearer step between.
    fn factor(&mut self, target: Edge) -> Option<Edge> {
        let mut terms = self.gather(Group::Sum, target, MAX_OPENED);
        let mut first = terms.swap_remove(self.random.below(terms.len())).edge;
        let others = terms.len();
        if self.random.chance(DISTRIBUTED_TERMS)
            && let Some([a, b]) = self.distribute(first)
        {
            first = a;
            terms.push(b);
        }
        let factors = self.gather(Group::Product, first, MAX_OPENED);
        let start = self.random.below(others);
        let shared = (start..others).chain(0..start).find_map(|position| {
            let (mut left, mut right) =
                (factors, self.gather(Group::Product, terms[position].edge, MAX_OPENED));
            let common = take_common(&mut left, &mut right);
            (!common.is_empty()).then_some((position, common, left, right))
        });
        // The other term's position, the factors that are taken out, and those that are left of each term.
        let (position, common, left, right) = match shared {
            Some(shared) => shared,
            None => {
                // A constant or a divisor can be taken out of a term that lacks it.
                let mut left = factors;
                let taken = left.swap_remove(left.iter().position(|&part| self.is_invertible(part))?);
                let right = self.gather(Group::Product, terms[start].edge, MAX_OPENED);
                (start, Parts::of(taken), left, right.with(taken.inverse()))
            }
        };
        terms.swap_remove(position);
        let [left, right] = [left, right].map(|factors| self.assemble(Group::Product, factors));
        let sum = self.netlist.make(Kind::Add, left, right);
        let product = self.assemble(Group::Product, common.with(sum));
        Some(self.assemble(Group::Sum, terms.with(product)))
    }

    /// Whether a factor may be taken out of a term that lacks it: a divisor, or a short constant other than 0 and 1.
    fn is_invertible(&self, part: Part) -> bool {
        let is_scale =
            self.netlist.as_number(part.edge).is_some_and(|number| number.bits() <= MAX_SCALE_BITS);
        part.is_inverted || (is_scale && part.edge.node() > Edge::ONE.node())
    }

    /// The two terms of a product when one of its factors that is a sum is multiplied out.
    fn distribute(&mut self, product: Edge) -> Option<[Edge; 2]> {
        self.open(Group::Product, product.into())?;
        let limit = 2 + self.random.below(3);
        let mut factors = self.gather(Group::Product, product, limit);
        let is_sum = |part: &Part| !part.is_inverted && self.netlist.gate(part.edge).kind == Kind::Add;
        let sum = factors.swap_remove(factors.iter().position(is_sum)?);
        let mut terms = self.open(Group::Sum, sum)?;
        terms.rotate_left(self.random.below(2));
        Some(terms.map(|term| {
            let inner = self.gather(Group::Product, term.edge, 3);
            self.assemble(Group::Product, inner.iter().copied().fold(factors, Parts::with))
        }))
    }

    /// The sum or product of parts, which joins first those pairs that cost nothing.
    fn assemble(&mut self, group: Group, mut parts: Parts) -> Edge {
        while parts.len() > 1 {
            let (i, j) = self.free_pair(group, &parts).unwrap_or((0, 1));
            let (b, a) = (parts.swap_remove(j), parts.swap_remove(i));
            parts.push(self.join(group, a, b));
        }
        match parts.first() {
            None => Edge::ONE,
            Some(part) if part.is_inverted => self.netlist.make(Kind::Div, Edge::ONE, part.edge),
            Some(part) => part.edge,
        }
    }

    /// The positions, in order, of two parts that are both constants or that some gate already joins.
    fn free_pair(&mut self, group: Group, parts: &Parts) -> Option<(usize, usize)> {
        if parts.len() == 2 {
            return None;
        }
        let field = self.netlist.field;
        for (j, &b) in parts.iter().enumerate() {
            for (i, &a) in parts[..j].iter().enumerate() {
                let mut value = |part: Part| match part.is_inverted && a.is_inverted != b.is_inverted {
                    true => self.netlist.inverse(part.edge),
                    false => self.netlist.value(part.edge),
                };
                let (x, y) = (value(a), value(b));
                let joined = if group == Group::Sum { field.add(x, y) } else { field.mul(x, y) };
                let is_number = |part: Part| self.netlist.gate(part.edge).kind == Kind::Number;
                if (is_number(a) && is_number(b)) || self.netlist.find(joined).is_some() {
                    return Some((i, j));
                }
            }
        }
        None
    }

    /// The sum or product of two parts. A quotient uses a reciprocal where that is a constant or is computed already.
    fn join(&mut self, group: Group, a: Part, b: Part) -> Part {
        let (a, b) = if a.is_inverted { (b, a) } else { (a, b) };
        if group == Group::Sum {
            return self.netlist.make(Kind::Add, a.edge, b.edge).into();
        }
        if a.is_inverted == b.is_inverted {
            return Part { edge: self.times(a.edge, b.edge), ..a };
        }
        if a.edge.unsigned() == Edge::ONE {
            return Part { edge: b.edge.negated_if(a.edge.is_negated()), ..b };
        }
        let inverse = self.netlist.inverse(b.edge);
        if self.netlist.gate(b.edge).kind == Kind::Number || self.netlist.find(inverse).is_some() {
            let reciprocal = self.netlist.make(Kind::Div, Edge::ONE, b.edge);
            return self.times(a.edge, reciprocal).into();
        }
        self.netlist.make(Kind::Div, a.edge, b.edge).into()
    }

    /// A product, with no gate for a factor of 1 or -1.
    fn times(&mut self, a: Edge, b: Edge) -> Edge {
        match [a.min(b), a.max(b)] {
            [one, other] if one.unsigned() == Edge::ONE => other.negated_if(one.is_negated()),
            _ => self.netlist.make(Kind::Mul, a, b),
        }
    }
}

/// Removes the factors that two products have in common, and returns them. Both products keep their signs.
fn take_common(left: &mut Parts, right: &mut Parts) -> Parts {
    let mut common = Parts::default();
    for position in (0..left.len()).rev() {
        let part = left[position];
        let is_same =
            |other: &Part| other.edge.node() == part.edge.node() && other.is_inverted == part.is_inverted;
        if let Some(other) = right.iter().position(is_same).filter(|_| part.edge.unsigned() != Edge::ONE) {
            common.push(left.swap_remove(position));
            if right.swap_remove(other) != part {
                // The two had opposite signs, so the rest of `right` takes the difference.
                match right.first_mut() {
                    Some(first) => first.edge = -first.edge,
                    None => right.push(-Edge::ONE),
                }
            }
        }
    }
    common
}
