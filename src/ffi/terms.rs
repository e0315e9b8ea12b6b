//! Terms in and out, as text and as flat arrays.

use std::ffi::c_char;

use eqsat_engine::memory::check_room;
use eqsat_engine::{Result, Term};
use rustc_hash::FxHashMap;

use super::error::{eqsat_error, eqsat_status, invalid, unknown};
use super::guard::guard;
use super::handle::{borrow, free};
use super::operator::{EQSAT_OP_AUTO, eqsat_op_kind, read_operator};
use super::pointers::{Buffer, Output, item, put, read_array, read_text, read_texts};
use super::report::eqsat_stop_reason;
use super::term_list::{Item, Origin, TermList, eqsat_terms};
use crate::syntax::infix;
use crate::syntax::infix::Spelling;
use crate::theory::{Math, Numbers};

/// One of `EQSAT_SYNTAX_*`: how a term is written.
pub type eqsat_syntax = u32;

/// An s-expression, such as "(* (+ a b) (+ a b))". Printing a tree of more than 256 MiB is refused.
pub const EQSAT_SYNTAX_SEXP: eqsat_syntax = 0;
/// An s-expression that prints each repeated subterm once, under `let`. It is read as the one above is.
pub const EQSAT_SYNTAX_SHARED: eqsat_syntax = 1;
/// Infix, such as "(a + b)^2".
pub const EQSAT_SYNTAX_INFIX: eqsat_syntax = 2;

fn parse_prefix(text: &str) -> Result<(Term<Math>, Item)> {
    match infix::parse_prefix(text) {
        Ok(term) => Ok((term, Item::default())),
        Err(hint) => match Term::parse(text) {
            Ok(term) => Ok((term, Item { infix_hint: Some(hint), ..Item::default() })),
            Err(_) => Err(hint),
        },
    }
}

fn parse_infix(text: &str) -> Result<(Term<Math>, Item)> {
    infix::parse_spelled(text).map(|(term, spelling)| (term, Item { spelling, ..Item::default() }))
}

pub(super) unsafe fn parse_list(texts: &[*const c_char], syntax: eqsat_syntax) -> Result<TermList> {
    let parse = match syntax {
        EQSAT_SYNTAX_SEXP | EQSAT_SYNTAX_SHARED => parse_prefix,
        EQSAT_SYNTAX_INFIX => parse_infix,
        _ => return Err(unknown("eqsat_syntax", syntax)),
    };
    let (mut list, mut copies) = (TermList::default(), Vec::new());
    copies.try_reserve_exact(texts.len())?;
    for &text in texts {
        let text = read_text(text, "text");
        check_room(text.as_ref().map_or(0, |text| text.len()), 1)?;
        copies.push(text.clone().ok().map(str::to_owned));
        match text.and_then(parse) {
            Ok((term, details)) => list.push(&term, details)?,
            Err(error) => list.items.push(Err(error)),
        }
    }
    Ok(TermList { origin: Origin::Texts { texts: copies, is_infix: syntax == EQSAT_SYNTAX_INFIX }, ..list })
}

pub(super) fn print(term: &Term<Math>, spelling: &Spelling, syntax: eqsat_syntax) -> Result<Buffer<c_char>> {
    Buffer::text(&match syntax {
        EQSAT_SYNTAX_SEXP => spelling.to_s_expression(term, false)?,
        EQSAT_SYNTAX_SHARED => spelling.to_s_expression(term, true)?,
        EQSAT_SYNTAX_INFIX => spelling.to_infix(term)?,
        _ => return Err(unknown("eqsat_syntax", syntax)),
    })
}

/// Reads a list of texts. A bad one does not fail the call, but makes its item an error. A graph or rules with
/// other numbers than the reals read the texts again, so for them "0xff" is fine, or "2.0" is not "2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_parse(
    texts: *const *const c_char,
    count: usize,
    syntax: eqsat_syntax,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(terms, "terms")?;
        output.give(parse_list(read_array(texts, count, "texts")?, syntax)?.into());
        Ok(())
    })
}

/// Makes a list from flat arrays, with an item for each of `roots`. A child is the number of an earlier node.
/// `kinds` may be NULL, which means `EQSAT_OP_AUTO` throughout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_from_arrays(
    operator_count: usize,
    kinds: *const eqsat_op_kind,
    texts: *const *const c_char,
    node_count: usize,
    operators: *const u32,
    child_starts: *const u32,
    children: *const u32,
    root_count: usize,
    roots: *const u32,
    terms: *mut *mut eqsat_terms,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let output = Output::required(terms, "terms")?;
        let kinds = read_array(kinds, if kinds.is_null() { 0 } else { operator_count }, "kinds")?;
        let texts = read_texts(texts, operator_count, "texts")?;
        let operators = read_array(operators, node_count, "operators")?;
        let starts = read_array(child_starts, node_count + usize::from(node_count > 0), "child_starts")?;
        if let Some(node) = starts.windows(2).position(|pair| pair[0] > pair[1]) {
            return Err(invalid(format!("node {node}: its children end before they start")).into());
        }
        let children = read_array(children, starts.last().map_or(0, |&end| end as usize), "children")?;

        let roots = read_array(roots, root_count, "roots")?;
        // Gives the list, and whether some operator now prints otherwise than it was given.
        let build = |numbers| -> Result<(TermList, bool)> {
            // The list stores equal nodes once, so it numbers them anew.
            let (mut list, mut nodes, mut known) = (TermList::default(), Vec::new(), FxHashMap::default());
            for (node, (&operator, range)) in operators.iter().zip(starts.windows(2)).enumerate() {
                let mut add = || {
                    let earlier = |&child: &u32| item(&nodes, child as usize, "earlier node").copied();
                    let children = children[range[0] as usize..range[1] as usize].iter().map(earlier);
                    let children = children.collect::<Result<Vec<_>>>()?;
                    let text = item(&texts, operator as usize, "operator")?;
                    let kind = kinds.get(operator as usize).copied().unwrap_or(EQSAT_OP_AUTO);
                    let op = known.entry((operator, children.len()));
                    let op =
                        op.or_insert_with(|| read_operator(kind, text, children.len(), numbers)).clone()?;
                    list.nodes.push(op, &children)
                };
                let number = add().map_err(|error| error.context(format!("node {node}")))?;
                nodes.push(number);
            }
            for &root in roots {
                list.items
                    .push(Ok(Item { root: *item(&nodes, root as usize, "root node")?, ..Item::default() }));
            }
            let is_respelled = |(&(operator, _), op): (&(u32, usize), &Result<Math>)| {
                op.as_ref().is_ok_and(|op| {
                    !matches!(op, Math::Symbol(_)) && op.to_string() != texts[operator as usize]
                })
            };
            Ok((list, known.iter().any(is_respelled)))
        };
        let (mut list, is_respelled) = build(Numbers::Real)?;
        if is_respelled {
            list.origin = Origin::Spelled(build(Numbers::None)?.0.into());
        }
        output.give(list.into());
        Ok(())
    })
}

/// The number of items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_count(
    terms: *const eqsat_terms,
    count: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(count, borrow(terms)?.list().items.len());
        Ok(())
    })
}

/// The list as flat arrays, with children before their parents and each distinct subterm once. `roots` has each
/// item's node, or `EQSAT_NO_ID` where the item is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_arrays(
    terms: *const eqsat_terms,
    operator_count: *mut usize,
    kinds: *mut *const eqsat_op_kind,
    texts: *mut *const *const c_char,
    node_count: *mut usize,
    operators: *mut *const u32,
    child_starts: *mut *const u32,
    children: *mut *const u32,
    roots: *mut *const u32,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (arrays, root_nodes) = borrow(terms)?.arrays()?;
        arrays.put_operators(operator_count, kinds, texts);
        arrays.put_nodes(node_count, operators, child_starts, children);
        put(roots, root_nodes.as_ptr());
        Ok(())
    })
}

/// Prints one item. In infix, an item that came from infix has the numerals and names of that text. A result of
/// `eqsat_simplify_terms` also follows the options `decimals` and `digits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_text(
    terms: *const eqsat_terms,
    index: usize,
    syntax: eqsat_syntax,
    text: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, list) = (Output::required(text, "text")?, borrow(terms)?.list());
        output.give_buffer(print(&list.term(index)?, &list.item(index)?.spelling, syntax)?);
        Ok(())
    })
}

/// What one item costs as a tree: under the cost that it was extracted with, or else its number of nodes. With
/// `cost` NULL, this is the cheapest way to get an item's error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_cost(
    terms: *const eqsat_terms,
    index: usize,
    cost: *mut f64,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let list = borrow(terms)?.list();
        let item = list.item(index)?;
        if !cost.is_null() {
            put(cost, item.cost.map_or_else(|| list.term(index).map(|term| term.tree_size() as f64), Ok)?);
        }
        Ok(())
    })
}

/// For a result of `eqsat_simplify_terms`: why its last run stopped, the iterations of all its runs, and the nodes
/// of its largest graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_outcome(
    terms: *const eqsat_terms,
    index: usize,
    reason: *mut eqsat_stop_reason,
    iterations: *mut usize,
    nodes: *mut usize,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let outcome = borrow(terms)?.list().item(index)?.outcome;
        let outcome = outcome.ok_or_else(|| invalid("these terms are not the results of simplifying"))?;
        put(reason, outcome.0);
        put(iterations, outcome.1);
        put(nodes, outcome.2);
        Ok(())
    })
}

/// For a result of `eqsat_simplify_terms`: advice on its input, such as FPCore's name for `abs`. It is empty if there
/// is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_note(
    terms: *const eqsat_terms,
    index: usize,
    note: *mut *mut c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let (output, list) = (Output::required(note, "note")?, borrow(terms)?.list());
        output.give_buffer(Buffer::text(list.item(index)?.note.as_deref().unwrap_or_default())?);
        Ok(())
    })
}

/// Frees a list of terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_terms_free(terms: *mut eqsat_terms) {
    free(terms);
}
