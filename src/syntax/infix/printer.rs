//! Writes terms as infix, with only the brackets that their shape needs.

use eqsat_engine::memory::check_room;
use eqsat_engine::term::MAX_PRINTED_BYTES;
use eqsat_engine::{Error, ErrorKind, Result, Term};

use super::syntax::{Level, form};
use crate::numbers::Operator;
use crate::theory::Math;

/// A stretch of one node's text.
enum Piece<'a> {
    Text(&'a str),
    Child(usize),
}

/// Prints a term of operators that have signs, and of symbols that hold the very text of a leaf or function.
pub(super) fn print(term: &Term<Math>, power_sign: &str) -> Result<String> {
    check_room(term.node_count(), 384)?;
    let layouts: Vec<Vec<Piece<'_>>> =
        (0..term.node_count()).map(|node| layout(term, node, power_sign)).collect();

    let mut lengths: Vec<usize> = Vec::with_capacity(layouts.len());
    for pieces in &layouts {
        let length = |piece: &Piece<'_>| match piece {
            Piece::Text(text) => text.len(),
            Piece::Child(child) => lengths[*child],
        };
        lengths.push(pieces.iter().map(length).fold(0, usize::saturating_add));
    }
    if lengths[term.root()] > MAX_PRINTED_BYTES {
        let limit = MAX_PRINTED_BYTES >> 20;
        let message = format!("as infix this term is longer than {limit} MiB; ask for an s-expression");
        return Err(Error::new(ErrorKind::Limit, message));
    }

    let mut text = String::new();
    text.try_reserve_exact(lengths[term.root()])?;
    check_room(term.node_count(), 64)?;
    let mut open = vec![layouts[term.root()].iter()];
    while let Some(pieces) = open.last_mut() {
        match pieces.next() {
            Some(Piece::Text(piece)) => text.push_str(piece),
            Some(Piece::Child(child)) => open.push(layouts[*child].iter()),
            None => drop(open.pop()),
        }
    }
    Ok(text)
}

fn level(op: &Math) -> Level {
    op.as_operator().and_then(form).map_or(Level::Atom, |(level, _)| level)
}

fn layout<'a>(term: &'a Term<Math>, node: usize, power_sign: &'a str) -> Vec<Piece<'a>> {
    let (op, children) = (term.op(node), term.children(node));
    let text = Piece::Text;
    let Some((own, sign)) = op.as_operator().and_then(form) else {
        let mut pieces =
            Vec::from_iter(if let Math::Symbol(name) = op { Some(text(name.as_str())) } else { None });
        for (position, &child) in children.iter().enumerate() {
            pieces.extend([text(if position == 0 { "(" } else { ", " }), Piece::Child(child)]);
        }
        pieces.extend((!children.is_empty()).then(|| text(")")));
        return pieces;
    };
    let sign = if own == Level::Power { power_sign } else { sign };
    let mut pieces = Vec::new();
    for (position, &child) in children.iter().enumerate() {
        let (is_last, inner) = (position + 1 == children.len(), level(term.op(child)));
        // Of two forms at one level, the one that the grammar would group this way needs no brackets.
        let groups_this_way = match own {
            Level::Comparison | Level::Sign | Level::Denial => false,
            Level::Power => is_last,
            _ => !is_last,
        };
        let is_signed_exponent = *op == Operator::Pow.into() && is_last && inner == Level::Sign;
        pieces.extend(is_last.then(|| text(sign)));
        if inner > own || (inner == own && groups_this_way) || is_signed_exponent {
            pieces.push(Piece::Child(child));
        } else {
            pieces.extend([text("("), Piece::Child(child), text(")")]);
        }
    }
    pieces
}
