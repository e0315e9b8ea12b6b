//! Puts the operands of commutative operators in the order in which a person would write them.

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::FxHashMap;

use crate::numbers::Operator::{self, *};
use crate::theory::{Math, variadic};

/// Longer products keep their grouping, which also bounds the work on a shared term.
const MAX_FACTORS: usize = 8;

/// The rank of a subterm that has none of the input's variables. Those count from 1, in order of first appearance.
const UNRANKED: usize = 0;

/// Where a factor goes: numbers first, then negations, then names and their powers, then the rest. Each kind but
/// `Number` holds the rank of the factor's earliest variable, which orders the factors of that kind.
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
            Self::Number | Self::Negation(UNRANKED) | Self::Name(UNRANKED) | Self::Compound(UNRANKED) => None,
            Self::Negation(rank) | Self::Name(rank) | Self::Compound(rank) => Some(rank),
        }
    }

    /// The place of a power whose base has this place: the same, but no earlier than the names.
    fn of_power(self) -> Self {
        self.max(Self::Name(UNRANKED))
    }

    /// The place of a compound with these operands.
    fn above<'a>(operands: impl IntoIterator<Item = &'a Operand>) -> Self {
        Self::Compound(
            operands.into_iter().filter_map(|operand| operand.place.rank()).min().unwrap_or(UNRANKED),
        )
    }
}

/// A subterm that has been put in order, as a node of the new term.
#[derive(Clone)]
struct Operand {
    node: usize,
    place: Place,
    /// For a product that may still be regrouped, the place and the node of each factor. Otherwise empty.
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
            (_, []) => Place::Name(ranks.get(op).copied().unwrap_or(UNRANKED)),
            (Math::Operator(Neg), [a]) => Place::Negation(a.place.rank().unwrap_or(UNRANKED)),
            (Math::Operator(Pow), [base, exponent]) if exponent.place == Place::Number => {
                base.place.of_power()
            }
            (Math::Operator(Mul), [a, b]) if a.node == b.node => a.place.of_power(),
            (Math::Operator(Mul), [a, b]) => return product(&mut builder, a, b),
            (Math::Operator(operator), [a, b]) if should_swap(*operator, a.place, b.place) => {
                nodes.reverse();
                Place::above(children)
            }
            // Any other function, known or not, keeps the order of its arguments.
            _ => Place::above(children),
        };
        Ok(Operand { node: builder.push(op.clone(), &nodes)?, place, factors: Vec::new() })
    })?;
    Ok(builder.build(root.node))
}

/// Whether to exchange the operands of a commutative operator other than `*`: a number goes last, and two names go in
/// the input's order.
fn should_swap(operator: Operator, left: Place, right: Place) -> bool {
    matches!(operator, Add | Fmin | Fmax | Hypot | Equal | NotEqual)
        && match (left, right) {
            (Place::Number, _) => right != Place::Number,
            (Place::Name(left), Place::Name(right)) => left > right,
            _ => false,
        }
}

/// The product of two operands with all their factors sorted, and a number in front of the product of the others.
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
        // Walk down the left operands to the first factor, and keep what is applied to it, outermost first.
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
