//! Writes roots of products as people do, where the graph's cost cannot see enough of the term to ask for that.

use eqsat_engine::{Result, Term, TermBuilder};

use crate::algebra::style::{Readable, split_radicand};
use crate::numbers::Operator::*;
use crate::numbers::Rational;
use crate::theory::Math;

/// `term` with `10*sqrt(2*x)` for `sqrt(200*x)` and `1/sqrt(x)` for `x^(-1/2)`, unless the input itself has the
/// `200` or the `-1/2`.
pub(super) fn with_usual_roots(term: &Term<Math>, readable: &Readable) -> Result<Term<Math>> {
    let mut builder = TermBuilder::<Math>::new();
    let root = term.try_fold(|op, children: &[usize]| {
        let new_number =
            |node: usize| builder.op(node).as_number().filter(|number| !readable.is_written(number));
        match (op, children) {
            (Math::Operator(Pow), &[base, exponent])
                if new_number(exponent) == Rational::new(-1, 2).as_ref() =>
            {
                let operands =
                    [builder.push(Rational::ONE.into(), &[])?, builder.push(Sqrt.into(), &[base])?];
                return builder.push(Div.into(), &operands);
            }
            (Math::Operator(root @ (Sqrt | Cbrt)), &[radicand]) => {
                let degree = if *root == Sqrt { 2 } else { 3 };
                if let (&Math::Operator(operator @ (Mul | Div)), &[coefficient, rest]) =
                    (builder.op(radicand), builder.children(radicand))
                    && let Some((outside @ 2.., inside)) =
                        new_number(coefficient).and_then(|number| split_radicand(number, degree))
                {
                    // A factor of 1 is left out, but a dividend of 1 must stay.
                    let mut radicand = rest;
                    if (operator, inside) != (Mul, 1) {
                        let inside = builder.push(Rational::from(inside).into(), &[])?;
                        radicand = builder.push(operator.into(), &[inside, rest])?;
                    }
                    let outside = builder.push(Rational::from(outside).into(), &[])?;
                    let root = builder.push(op.clone(), &[radicand])?;
                    return builder.push(Mul.into(), &[outside, root]);
                }
            }
            _ => {}
        }
        builder.push(op.clone(), children)
    })?;
    builder.try_build(root)
}
