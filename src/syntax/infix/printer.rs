//! Writes terms as infix, with only the brackets that their shape needs.

use eqsat_engine::memory::check_room;
use eqsat_engine::term::MAX_PRINTED_BYTES;
use eqsat_engine::{Error, ErrorKind, Result, Term};

use super::syntax::{Level, form};
use crate::numbers::Operator;
use crate::theory::Math;

// Estimates from above of the memory for each node.
const BYTES_TO_LAY_OUT: usize = 384;
const BYTES_ON_THE_STACK: usize = 64;

/// A stretch of one node's text.
enum Piece<'a> {
    Text(&'a str),
    Child(usize),
}

/// Prints a term of tokens: each node is an operator that has a sign, or a symbol whose name is the text to print.
pub(super) fn print(term: &Term<Math>, power_sign: &str) -> Result<String> {
    check_room(term.node_count(), BYTES_TO_LAY_OUT)?;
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
    check_room(term.node_count(), BYTES_ON_THE_STACK)?;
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
    let Some((own, sign)) = op.as_operator().and_then(form) else { return layout_of_call(op, children) };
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

/// `f(a, b)`, or a leaf.
fn layout_of_call<'a>(op: &'a Math, arguments: &[usize]) -> Vec<Piece<'a>> {
    let mut pieces = Vec::new();
    if let Math::Symbol(name) = op {
        pieces.push(Piece::Text(name.as_str()));
    }
    for (position, &argument) in arguments.iter().enumerate() {
        pieces.extend([Piece::Text(if position == 0 { "(" } else { ", " }), Piece::Child(argument)]);
    }
    if !arguments.is_empty() {
        pieces.push(Piece::Text(")"));
    }
    pieces
}
