//! Keeps values that overflow or underflow their precision out of a result.
//!
//! The simplifier's numbers are exact, so `(* (* x 1e300) 1e300)` is `(* 1e600 x)` to it, which no `binary64` holds.

use eqsat_engine::{Result, Term, TermBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::numbers::Rational;
use crate::syntax::fpcore::context::{Context, Contexts, Value, values_of};
use crate::theory::{Facts, Math};

/// A number whose magnitude is within this factor of 1 is tame: it stays in view when the extreme ones are hidden.
const MAX_TAME_FACTOR: i64 = 16;

/// Whether `result` computes something that its context cannot hold, and that `body` did not compute there.
pub(super) fn is_brought_in(body: &Term<Math>, result: &Term<Math>, contexts: &Contexts<'_>) -> Result<bool> {
    // In one builder, equal subterms of the two are one node.
    let mut both = TermBuilder::new();
    let new = misfits(result, contexts, &mut both)?;
    Ok(!new.is_empty() && !new.is_subset(&misfits(body, contexts, &mut both)?))
}

/// The subterms that are sure to overflow or underflow though their operands are not, as nodes of `builder`, each
/// with its context.
fn misfits(
    term: &Term<Math>,
    contexts: &Contexts<'_>,
    builder: &mut TermBuilder<Math>,
) -> Result<FxHashSet<(usize, Context)>> {
    let (mut facts, mut nodes): (Vec<Facts>, Vec<usize>) = (Vec::new(), Vec::new());
    for (op, children) in term.nodes() {
        facts.push(Facts::of_node(op, children.iter().map(|&child| &facts[child]), false, true));
        // A sign that moves into or out of a number does not make it a new one.
        let op = op.as_number().map_or_else(|| op.clone(), |number| number.abs().into());
        nodes.push(builder.push(op, &Vec::from_iter(children.iter().map(|&child| nodes[child])))?);
    }
    let is_misfit = |(node, context): Value| contexts.rounding(context).cannot_hold(&facts[node]);
    let misfits = values_of(term).into_iter().filter(|&(node, context)| {
        is_misfit((node, context)) && !term.children(node).iter().any(|&child| is_misfit((child, context)))
    });
    Ok(misfits.map(|(node, context)| (nodes[node], context)).collect())
}

/// Gives `simplify` the term with its large and small numbers as variables, so that it cannot combine them.
pub(super) fn with_extremes_hidden(
    term: &Term<Math>,
    simplify: impl FnOnce(&Term<Math>) -> Result<Term<Math>>,
) -> Result<Term<Math>> {
    let is_tame = |number: &Rational| number.abs() <= MAX_TAME_FACTOR.into();
    let is_extreme =
        |number: &Rational| !is_tame(number) || number.recip().is_some_and(|recip| !is_tame(&recip));
    let mut numbers = FxHashMap::default();
    let hidden = map_operators(term, |op| match op {
        Math::Number(number) if is_extreme(number) => {
            // Its name is a serial number, which cannot clash, since no argument's name starts with a digit.
            let name = Math::Symbol(numbers.len().to_string().as_str().into());
            numbers.insert(name.clone(), op.clone());
            name
        }
        _ => op.clone(),
    })?;
    map_operators(&simplify(&hidden)?, |op| numbers.get(op).unwrap_or(op).clone())
}

fn map_operators(term: &Term<Math>, mut map: impl FnMut(&Math) -> Math) -> Result<Term<Math>> {
    let mut builder = TermBuilder::new();
    let root = term.try_fold(|op, children| builder.push(map(op), children))?;
    builder.try_build(root)
}
