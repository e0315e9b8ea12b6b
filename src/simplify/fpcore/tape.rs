//! A body as the operations that it stands for, each in the precision of its context.

use eqsat_engine::{Atom, Language, Term};
use rustc_hash::FxHashMap;

use crate::accuracy::Tape;
use crate::numbers::Operator;
use crate::syntax::fpcore::context::{Contexts, name_and_context, value_of, values_of};
use crate::syntax::fpcore::opaque::is_marker;
use crate::theory::Math;

pub(super) fn tape_of(body: &Term<Math>, contexts: &Contexts<'_>) -> Tape {
    let (mut tape, mut images, mut last) = (Tape::default(), FxHashMap::default(), 0);
    for (node, context) in values_of(body) {
        let (op, children, format) = (body.op(node), body.children(node), contexts.rounding(context).format);
        let operands: Vec<usize> =
            children.iter().map(|&child| images[&value_of(body, child, context)]).collect();
        last = match (name_and_context(op), &operands[..]) {
            (Some(("!", _)), &[value]) => value,
            (Some(("cast", _)), &[value]) => tape.push(&Operator::Fmax.into(), &[value, value], format),
            (Some((name, _)), _) => {
                let known = Math::parse(Atom::bare(name), operands.len()).ok();
                tape.push(known.as_ref().unwrap_or(op), &operands, format)
            }
            (None, &[_, value, _]) if is_marker(op, body.op(children[0])) => value,
            _ => tape.push(op, &operands, format),
        };
        images.insert((node, context), last);
    }
    tape.outputs.push(last);
    tape
}
