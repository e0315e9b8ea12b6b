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
    /// Its shortest form, and the size of that.
    node: usize,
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
    let root = term.try_fold(|op, children| {
        match op.as_number().map(|number| (shortest.get(number), shortest.get(&-number))) {
            Some((Some(&node), _)) => Ok(node),
            Some((_, Some(&opposite))) => builder.push(Neg.into(), &[opposite]),
            _ => builder.push(op.clone(), children),
        }
    })?;
    builder.try_build(root)
}
