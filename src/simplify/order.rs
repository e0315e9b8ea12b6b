//! Puts the operands of commutative operators in the order in which a person would write them.

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::FxHashMap;

use crate::numbers::Operator::{self, *};
use crate::theory::{Math, variadic};

/// Longer products keep their grouping, which also bounds the work on a shared term.
const MAX_FACTORS: usize = 8;

/// Where a factor goes: numbers first, then negations, then names and their powers, then the rest. Within each of the
/// last three kinds, the rank of the earliest variable decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Number,
    Negation(usize),
    Name(usize),
    Compound(usize),
}

impl Place {
    fn rank(self) -> Option<usize> {
        match self {
            Self::Number | Self::Negation(0) | Self::Name(0) | Self::Compound(0) => None,
            Self::Negation(rank) | Self::Name(rank) | Self::Compound(rank) => Some(rank),
        }
    }

    fn above<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Self {
        Self::Compound(operands.into_iter().filter_map(|operand| operand.place.rank()).min().unwrap_or(0))
    }
}

#[derive(Clone)]
struct Operand {
    node: usize,
    place: Place,
    /// For a product, its factors.
    factors: Vec<(Place, usize)>,
}

/// `term` with the same size and value, and its names in the order in which `input` first has them.
pub(super) fn ordered_like(term: &Term<Math>, input: &Term<Math>) -> Result<Term<Math>> {
    let variables =
        input.nodes().filter(|(op, children)| matches!(op, Math::Symbol(_)) && children.is_empty());
    let ranks: FxHashMap<&Math, usize> = variables.map(|(op, _)| op).zip(1..).collect();
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, children: &[Operand]| {
        let mut nodes: Vec<usize> = children.iter().map(|child| child.node).collect();
        let place = match (op, children) {
            (Math::Number(_), _) => Place::Number,
            (_, []) => Place::Name(ranks.get(op).copied().unwrap_or(0)),
            (Math::Operator(Neg), [a]) => Place::Negation(a.place.rank().unwrap_or(0)),
            (Math::Operator(Pow), [base, exponent]) if exponent.place == Place::Number => {
                base.place.max(Place::Name(0))
            }
            (Math::Operator(Mul), [a, b]) if a.node == b.node => a.place.max(Place::Name(0)),
            (Math::Operator(Mul), [a, b]) => return product(&mut builder, a, b),
            (Math::Operator(operator), [a, b]) if should_swap(*operator, a.place, b.place) => {
                nodes.reverse();
                Place::above(children)
            }
            _ => Place::above(children),
        };
        Ok(Operand { node: builder.push(op.clone(), &nodes)?, place, factors: Vec::new() })
    })?;
    Ok(builder.build(root.node))
}

fn should_swap(operator: Operator, left: Place, right: Place) -> bool {
    matches!(operator, Add | Fmin | Fmax | Hypot | Equal | NotEqual)
        && match (left, right) {
            (Place::Number, _) => right != Place::Number,
            (Place::Name(left), Place::Name(right)) => left > right,
            _ => false,
        }
}

fn product(builder: &mut TermBuilder<Math>, a: &Operand, b: &Operand) -> Result<Operand> {
    let factors_of = |operand: &Operand| match &operand.factors[..] {
        [] => vec![(operand.place, operand.node)],
        factors => factors.to_vec(),
    };
    let mut factors = [factors_of(a), factors_of(b)].concat();
    // Numbers that were kept apart have a product that is too long, or overflows.
    if factors.iter().filter(|&&(place, _)| place == Place::Number).count() > 1 {
        let node = builder.push(Mul.into(), &[a.node, b.node])?;
        return Ok(Operand { node, place: Place::above([a, b]), factors: Vec::new() });
    }
    factors.sort_by_key(|&(place, _)| place);
    let nodes: Vec<usize> = factors.iter().map(|&(_, node)| node).collect();
    let node = if factors[0].0 == Place::Number {
        let rest = variadic::push(builder, Mul, &nodes[1..])?;
        builder.push(Mul.into(), &[nodes[0], rest])?
    } else {
        variadic::push(builder, Mul, &nodes)?
    };
    if factors.len() > MAX_FACTORS {
        factors.clear();
    }
    Ok(Operand { node, place: Place::above([a, b]), factors })
}

/// `term` with each coefficient joined to the first factor, so that infix needs no brackets: `2*x/y` for `2*(x/y)`.
pub(super) fn with_coefficients_inside(term: &Term<Math>) -> Result<Term<Math>> {
    let mut builder = TermBuilder::<Math>::new();
    let root = term.try_fold(|op, children: &[usize]| {
        let is_number = |node: usize| builder.op(node).as_number().is_some();
        let (Math::Operator(Mul), &[coefficient, mut first]) = (op, children) else {
            return builder.push(op.clone(), children);
        };
        let mut rest = Vec::new();
        while let (&Math::Operator(operator @ (Mul | Div)), &[left, right]) =
            (builder.op(first), builder.children(first))
            && rest.len() < MAX_FACTORS
        {
            rest.push((operator, right));
            first = left;
        }
        if !is_number(coefficient) || is_number(first) {
            return builder.push(op.clone(), children);
        }
        let start = builder.push(Mul.into(), &[coefficient, first])?;
        rest.into_iter()
            .rev()
            .try_fold(start, |left, (operator, right)| builder.push(operator.into(), &[left, right]))
    })?;
    builder.try_build(root)
}
