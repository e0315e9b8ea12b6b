//! A body as the operations that it stands for, each in the precision of its context.

use eqsat_engine::{Atom, Language, Term};
use rustc_hash::FxHashMap;

use crate::accuracy::Tape;
use crate::numbers::Operator;
use crate::syntax::fpcore::context::{Contexts, name_and_context, value_of, values_of};
use crate::syntax::fpcore::opaque::is_marker;
use crate::theory::Math;

/// The tape that computes `body`. A subterm that is used in several contexts is computed once in each.
pub(super) fn tape_of(body: &Term<Math>, contexts: &Contexts<'_>) -> Tape {
    let mut tape = Tape::default();
    // The place on the tape of each node in each context.
    let mut images = FxHashMap::default();
    let mut last = 0;
    for (node, context) in values_of(body) {
        let (op, children) = (body.op(node), body.children(node));
        let format = contexts.rounding(context).format;
        let operands: Vec<usize> =
            children.iter().map(|&child| images[&value_of(body, child, context)]).collect();
        last = match (name_and_context(op), &operands[..]) {
            // An annotation only sets the context of its operand.
            (Some(("!", _)), &[value]) => value,
            // A cast only rounds, as the greater of a value and itself does.
            (Some(("cast", _)), &[value]) => tape.push(&Operator::Fmax.into(), &[value, value], format),
            (Some((name, _)), _) => {
                let known = Math::parse(Atom::bare(name), operands.len()).ok();
                tape.push(known.as_ref().unwrap_or(op), &operands, format)
            }
            // The `if` that marks an argument as possibly NaN computes nothing.
            (None, &[_, value, _]) if is_marker(op, body.op(children[0])) => value,
            _ => tape.push(op, &operands, format),
        };
        images.insert((node, context), last);
    }
    tape.outputs.push(last);
    tape
}
