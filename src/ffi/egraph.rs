//! Making a graph and adding to it.

use std::ffi::c_char;

use eqsat_engine::term::{PatternOp, excerpt};

use super::access::{free_handle, new_handle, read, write};
use super::error::{Outcome, eqsat_error, eqsat_status, invalid};
use super::graph::{Access, Graph, Hosted, check_ids, eqsat_egraph, eqsat_id, raw_ids};
use super::guard::guard;
use super::handle::borrow;
use super::operator::{eqsat_op_kind, read_operator};
use super::pointers::{Output, put, put_all, read_array, read_optional_text, read_text, read_texts};
use super::settings::{Settings, eqsat_options, settings};
use super::term_list::eqsat_terms;
use super::theory::numbers_of;
use crate::theory::Assumptions;

pub(super) unsafe fn new_graph(settings: &Settings, with_proofs: bool) -> Outcome<*mut eqsat_egraph> {
    let analysis = Hosted::new(settings.options.new_analysis(), settings.analysis.clone());
    let handle = new_handle(if with_proofs { Graph::with_proofs(analysis) } else { Graph::new(analysis) });
    // The host's analysis sees the assumptions, so the graph needs its handle first.
    if let Err(failure) = write(handle, Access::Own, |graph| settings.options.assumptions.apply(graph)) {
        free_handle(handle)?;
        return Err(failure);
    }
    Ok(handle)
}

/// Makes an empty graph. Of the options it reads folding, proofs, "theory", both analyses and the assumptions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_new(
    options: *const eqsat_options,
    egraph: *mut *mut eqsat_egraph,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(egraph, "egraph")?;
        let settings = settings(options)?;
        put(egraph, new_graph(&settings, settings.options.proofs)?);
        Ok(())
    })
}

/// Makes an independent copy, in which all ids mean the same. It shares the analysis and its values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_copy(
    egraph: *mut eqsat_egraph,
    copy: *mut *mut eqsat_egraph,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        Output::required(copy, "copy")?;
        put(copy, new_handle(read(egraph, Access::Rebuild, |_| Ok(()), Graph::try_clone)?));
        Ok(())
    })
}

/// Frees a graph. While a call is using it, this does nothing and returns `EQSAT_ERROR_BUSY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_free(egraph: *mut eqsat_egraph) -> eqsat_status {
    guard(std::ptr::null_mut(), || free_handle(egraph))
}

/// Adds the term that an s-expression spells, and gives its class. Bad text adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_add_expr(
    egraph: *mut eqsat_egraph,
    text: *const c_char,
    id: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        put(id, write(egraph, Access::Write, |graph| graph.add_expr(read_text(text, "text")?))?.into());
        Ok(())
    })
}

/// Adds every node of a list of terms, and writes the class of each item to the caller's array `ids`. If an item
/// is an error, the call fails with it and adds nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_add_terms(
    egraph: *mut eqsat_egraph,
    terms: *const eqsat_terms,
    ids: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let terms = borrow(terms)?.list().in_numbers(numbers_of(egraph)?)?;
        let add = |graph: &mut Graph| {
            let classes = if graph.signature().is_empty() {
                terms.fold(|op, children| graph.add(op, children))?
            } else {
                terms.whole_terms()?.iter().map(|term| graph.add_term(term)).collect::<Result<_, _>>()?
            };
            Ok(raw_ids(graph, &classes))
        };
        put_all(ids, &write(egraph, Access::Write, add)?);
        Ok(())
    })
}

/// Adds one node over classes of the graph, and gives its class.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_add_node(
    egraph: *mut eqsat_egraph,
    kind: eqsat_op_kind,
    op: *const c_char,
    children: *const eqsat_id,
    arity: usize,
    id: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let op = read_operator(kind, read_text(op, "op")?, arity, numbers_of(egraph)?)?;
        let children = read_array(children, arity, "children")?;
        put(id, write(egraph, Access::Write, |graph| graph.add(&op, &check_ids(graph, children)?))?.into());
        Ok(())
    })
}

/// Adds a pattern with the class `values[i]` in place of each `variables[i]`, such as "?x", and gives its class.
/// An applier can pass on the arrays that it was given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_add_pattern(
    egraph: *mut eqsat_egraph,
    pattern: *const c_char,
    variables: *const *const c_char,
    values: *const eqsat_id,
    count: usize,
    id: *mut eqsat_id,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let pattern = numbers_of(egraph)?.parse_pattern(read_text(pattern, "pattern")?)?;
        let (variables, values) =
            (read_texts(variables, count, "variables")?, read_array(values, count, "values")?);
        let position = |name: &str| {
            let unbound =
                || invalid(format!("the pattern uses {}, which is not among the variables", excerpt(name)));
            variables.iter().rposition(|&variable| variable == name).ok_or_else(unbound)
        };
        pattern.variables().try_for_each(|name| position(name.as_str()).map(drop))?;
        let add = |graph: &mut Graph| {
            let values = check_ids(graph, values)?;
            pattern.term().try_fold(|op, children| match op {
                PatternOp::Variable(name) => Ok(graph.find(values[position(name.as_str())?])),
                PatternOp::Op(op) => graph.add(op, children),
            })
        };
        put(id, write(egraph, Access::Write, add)?.into());
        Ok(())
    })
}

/// Asserts that two classes are equal, and says whether they were apart. Proofs call this step `reason`, which
/// may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_union(
    egraph: *mut eqsat_egraph,
    a: eqsat_id,
    b: eqsat_id,
    reason: *const c_char,
    merged: *mut bool,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        let union = |graph: &mut Graph| match read_optional_text(reason, "reason")? {
            Some(reason) => graph.union_because(graph.id(a)?, graph.id(b)?, reason),
            None => graph.union(graph.id(a)?, graph.id(b)?),
        };
        put(merged, write(egraph, Access::Write, union)?);
        Ok(())
    })
}

/// Assumes a condition such as "(> x 0)" for good. One that contradicts what the graph knows is an error, but
/// stays in the graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn eqsat_egraph_assume(
    egraph: *mut eqsat_egraph,
    condition: *const c_char,
    error: *mut *mut eqsat_error,
) -> eqsat_status {
    guard(error, || {
        write(egraph, Access::Rebuild, |graph| {
            Assumptions::parse([read_text(condition, "condition")?])?.apply(graph)
        })
    })
}
