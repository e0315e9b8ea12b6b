//! Puts back the constant terms of an input whose values are longer than they are, such as `2^100`.
//!
//! A graph cannot offer them, since a class that has a constant keeps only its leaves.

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::FxHashMap;

use crate::algebra::style::Readable;
use crate::numbers::Operator::Neg;
use crate::numbers::Rational;
use crate::theory::Math;

/// A result that is one number of up to this many digits stays so, since the input asked for just that arithmetic.
const MAX_ANSWER_DIGITS: u64 = 40;

/// A constant subterm of the input.
#[derive(Clone)]
struct Constant {
    value: Math,
    /// Its shortest form: the value, or the operator on the shortest forms of its children.
    node: usize,
    /// The size of that form, in which a long number counts for several nodes.
    size: u64,
}

/// Whether a term is a number that answers its input, whatever their sizes.
pub(super) fn is_answer(term: &Term<Math>) -> bool {
    term.op(term.root()).as_number().is_some_and(|number| number.fraction_digits() <= MAX_ANSWER_DIGITS)
}

/// `term` with each number replaced by a term for it that `input` has, unless that is longer.
pub(super) fn with_constants_of(
    input: &Term<Math>,
    term: &Term<Math>,
    readable: &Readable,
) -> Result<Term<Math>> {
    let is_long = |op: &Math| op.as_number().is_some_and(|number| readable.size_of_number(number) > 1);
    if is_answer(term) || !term.nodes().any(|(op, _)| is_long(op)) {
        return Ok(term.clone());
    }
    let mut builder = TermBuilder::new();
    let shortest = terms_for_numbers(input, readable, &mut builder)?;
    let root = term.try_fold(|op, children| {
        if let Some(number) = op.as_number() {
            if let Some(&node) = shortest.get(number) {
                return Ok(node);
            }
            if let Some(&opposite) = shortest.get(&-number) {
                return builder.push(Neg.into(), &[opposite]);
            }
        }
        builder.push(op.clone(), children)
    })?;
    builder.try_build(root)
}

/// For each number that a compound subterm of `input` gives in no more space than the number takes, the first such
/// subterm, as a node of `builder`.
fn terms_for_numbers(
    input: &Term<Math>,
    readable: &Readable,
    builder: &mut TermBuilder<Math>,
) -> Result<FxHashMap<Rational, usize>> {
    let mut shortest: FxHashMap<Rational, usize> = FxHashMap::default();
    input.try_fold(|op, children: &[Option<Constant>]| -> Result<_> {
        let Some(children) = children.iter().map(Option::as_ref).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let values: Vec<&Math> = children.iter().map(|child| &child.value).collect();
        let Some(value) = op.is_constant().then(|| op.clone()).or_else(|| op.evaluate(&values)) else {
            return Ok(None);
        };
        let folded_size = value.as_number().map_or(1, |number| readable.size_of_number(number));
        let size = children.iter().map(|child| child.size).fold(1, u64::saturating_add);
        let Some(number) = value.as_number().filter(|_| !children.is_empty() && size <= folded_size) else {
            return Ok(Some(Constant { node: builder.push(value.clone(), &[])?, size: folded_size, value }));
        };
        let node = builder.push(op.clone(), &Vec::from_iter(children.iter().map(|child| child.node)))?;
        shortest.entry(number.clone()).or_insert(node);
        Ok(Some(Constant { value, node, size }))
    })?;
    Ok(shortest)
}
