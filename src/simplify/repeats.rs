//! Writes a repeated operand once, as a double or a square. That saves no node, so extraction does not do it.

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::FxHashSet;

use crate::numbers::Operator::*;
use crate::numbers::Rational;
use crate::theory::Math;

/// Longer sums are searched only in parts, which also bounds the work on a shared term.
const MAX_SUMMANDS: usize = 16;

/// A term of a sum.
#[derive(Clone, Copy, PartialEq)]
struct Summand {
    node: usize,
    is_subtracted: bool,
}

/// `term` with `2*n + 1` for `n + (n + 1)`.
pub(super) fn with_doubles(term: &Term<Math>) -> Result<Term<Math>> {
    let mut builder = TermBuilder::<Math>::new();
    let root = term.try_fold(|op, children: &[usize]| -> Result<usize> {
        let node = builder.push(op.clone(), children)?;
        let Some(mut summands) = summands(&builder, node) else { return Ok(node) };
        let Some((first, second)) = first_repeat(&builder, &summands) else { return Ok(node) };
        let two = builder.push(Rational::from(2).into(), &[])?;
        summands[first].node = builder.push(Mul.into(), &[two, summands[first].node])?;
        summands.remove(second);
        // The leftmost summand is never subtracted.
        summands[1..].iter().try_fold(summands[0].node, |sum, next| {
            builder.push(if next.is_subtracted { Sub } else { Add }.into(), &[sum, next.node])
        })
    })?;
    builder.try_build(root)
}

/// The positions of the first two summands that are the same, and not numbers.
fn first_repeat(builder: &TermBuilder<Math>, summands: &[Summand]) -> Option<(usize, usize)> {
    for (second, summand) in summands.iter().enumerate() {
        // Numbers that were kept apart have a sum that is too long, or overflows.
        if let Some(first) = summands[..second].iter().position(|earlier| earlier == summand)
            && builder.op(summand.node).as_number().is_none()
        {
            return Some((first, second));
        }
    }
    None
}

/// The terms of the sum at `node` from left to right, unless they are too many.
fn summands(builder: &TermBuilder<Math>, node: usize) -> Option<Vec<Summand>> {
    let (mut found, mut waiting) = (Vec::new(), vec![Summand { node, is_subtracted: false }]);
    while let Some(next @ Summand { node, is_subtracted }) = waiting.pop() {
        if let (Some(operator @ (Add | Sub)), &[left, right]) =
            (builder.op(node).as_operator(), builder.children(node))
        {
            waiting.push(Summand { node: right, is_subtracted: is_subtracted != (operator == Sub) });
            waiting.push(Summand { node: left, is_subtracted });
        } else {
            found.push(next);
        }
        if found.len() + waiting.len() > MAX_SUMMANDS {
            return None;
        }
    }
    Some(found)
}

/// `term` with `x^2` for `x*x`, unless `input` has that square as a product and not as a power. The factors of each
/// product must be in order.
pub(super) fn with_squares(term: &Term<Math>, input: &Term<Math>) -> Result<Term<Math>> {
    // With the input in the same builder, equal subterms of the two are one node.
    let mut builder = TermBuilder::<Math>::new();
    let two = builder.push(Rational::from(2).into(), &[])?;
    let (mut as_product, mut as_power) = (FxHashSet::default(), FxHashSet::default());
    input.try_fold(|op, children: &[usize]| {
        match (op, children) {
            (Math::Operator(Pow), &[base, exponent]) if exponent == two => as_power.extend([base]),
            _ => as_product.extend(square_at_end(&builder, op, children).map(|square| square.base)),
        }
        builder.push(op.clone(), children)
    })?;
    let root = term.try_fold(|op, children: &[usize]| {
        let square = square_at_end(&builder, op, children);
        let Some(Square { others, base }) =
            square.filter(|Square { base, .. }| as_power.contains(base) || !as_product.contains(base))
        else {
            return builder.push(op.clone(), children);
        };
        let power = builder.push(Pow.into(), &[base, two])?;
        others.map_or(Ok(power), |others| builder.push(Mul.into(), &[others, power]))
    })?;
    builder.try_build(root)
}

/// The product `others * base * base`.
struct Square {
    others: Option<usize>,
    base: usize,
}

/// A node as a [`Square`], if it is a product whose last two factors are the same, and not numbers.
fn square_at_end(builder: &TermBuilder<Math>, op: &Math, children: &[usize]) -> Option<Square> {
    let (Math::Operator(Mul), &[left, last]) = (op, children) else { return None };
    match (builder.op(left), builder.children(left)) {
        _ if builder.op(last).as_number().is_some() => None,
        _ if left == last => Some(Square { others: None, base: last }),
        (Math::Operator(Mul), &[others, previous]) if previous == last => {
            Some(Square { others: Some(others), base: last })
        }
        _ => None,
    }
}
